//! Tuning a fractal tree: its keys, their easing, and its mathematics.

use std::collections::BTreeSet;

use glam::{DVec2, DVec3};
use winit::keyboard::{KeyCode, ModifiersState, PhysicalKey};

use super::{SIZE, choice, open, press};
use crate::almanac::today::Today;
use crate::export::shapes::{Shape, ShapeKind};
use crate::family::tree::symmetric::{Contact, Symmetric};
use crate::motion::Moment;
use crate::render::Renderer;
use crate::scene::Scene;
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::controls::{self, figure, numbers};
use crate::viewer::state::held::HeldKeys;
use crate::viewer::state::mathematics::places::PLACES;
use crate::viewer::state::mathematics::pointing;
use crate::viewer::state::quantity::{Quantity, tree::TipDrag};

struct Viewer {
    app: App,
    renderer: Renderer,
}

impl Viewer {
    /// `changes` are `key=value`, separated by spaces. There is no wind.
    fn on(name: &str, changes: &str) -> Self {
        let mut scene = Scene::preset(name).unwrap();
        for (key, value) in
            changes.split_whitespace().chain(["wind.strength=0"]).map(|own| own.split_once('=').unwrap())
        {
            scene.set(key, value).unwrap();
        }
        Self { app: open(&scene, Today::default()), renderer: Renderer::with(&choice()).unwrap() }
    }

    /// Returns what the last key says.
    fn keys(&mut self, keys: &str) -> String {
        keys.split_whitespace().map(|key| press(&mut self.app, key, &mut self.renderer).0).last().unwrap()
    }

    fn branches(&self) -> Vec<Shape> {
        let shapes = self.app.scene().shapes(99.0).unwrap();
        shapes.into_iter().filter(|shape| shape.kind == ShapeKind::Branch).collect()
    }

    /// The angle and the scale of each of the tree's branches.
    fn fan(&self) -> Vec<[f64; 2]> {
        self.app
            .scene()
            .settings()
            .tree
            .as_ref()
            .unwrap()
            .branches
            .iter()
            .map(|own| [own.angle, own.scale])
            .collect()
    }

    fn value(&self, quantity: Quantity) -> f64 {
        quantity.of(self.app.scene().settings()).unwrap().value
    }

    /// The total length of the branches that are shown after the easing has gone on for so long.
    fn shown_length_after(&mut self, seconds: f64) -> f64 {
        let Self { app, .. } = self;
        app.tuning.easing.advance(app.document.scene(), seconds, app.clock.moment);
        app.update_shot(SIZE);
        let (pose, mut length) = (app.picture.shot.flat().unwrap().pose(), 0.0);
        let _ = pose.depth_first::<()>(pose.root(0), |node| {
            length += node.size;
            std::ops::ControlFlow::Continue(true)
        });
        length
    }
}

fn ends(shape: &Shape) -> [DVec3; 2] {
    [0, shape.points.len() - 1]
        .map(|at| DVec2::from(shape.points[at]).extend(shape.z.get(at).copied().unwrap_or(0.0)))
}

#[test]
fn each_up_draws_one_level_more_and_the_number_shown_is_the_number_drawn() {
    let trees = [
        ("classic", ""),
        ("classic", "tree.depth=14"),
        ("curly", "tree.min_length=3"),
        ("oak", ""),
        ("english-oak", "tree.min_length=40"),
    ];
    for (name, changes) in trees {
        let mut viewer = Viewer::on(name, changes);
        let drawn = |viewer: &Viewer| viewer.branches().iter().map(|shape| shape.level).max().unwrap();
        let first = drawn(&viewer);
        assert_eq!(viewer.app.reading(&figure::DEPTH), first.to_string(), "{name}");
        for (key, gained) in
            [("Up", 1), ("Up", 2), ("Up", 3), ("Down", 2), ("Down", 1), ("Down", 0), ("Down", -1)]
        {
            let expected = first.strict_add_signed(gained);
            assert_eq!(
                (viewer.keys(key), drawn(&viewer)),
                (format!("Levels: {expected}"), expected),
                "{name} {changes}"
            );
        }
    }
    let mut classic = Viewer::on("classic", "");
    assert_eq!(classic.branches().len(), 2047);
    classic.keys("Up Up Up Up");
    assert_eq!(classic.branches().len(), 32_767);
    assert_eq!(classic.keys(&"Up ".repeat(11)), "Levels: endless");
    assert_eq!(classic.keys("Down"), "Levels: 24");
}

#[test]
fn the_ratio_moves_all_branches_and_the_digits_fan_them_evenly() {
    let mut viewer = Viewer::on("classic", "");
    assert_eq!(viewer.keys(&"Shift+Down ".repeat(8)), "Ratio: 0.59");
    assert_eq!(viewer.fan(), [[-45.0, 0.59], [45.0, 0.59]]);
    assert_eq!(viewer.keys("4"), "Branches: 4");
    assert_eq!(viewer.fan(), [[-45.0, 0.59], [-15.0, 0.59], [15.0, 0.59], [45.0, 0.59]]);
    assert_eq!(viewer.keys("Right Right Right"), "Angle: 48°");
    assert_eq!(viewer.fan(), [[-48.0, 0.59], [-16.0, 0.59], [16.0, 0.59], [48.0, 0.59]]);

    // With volume they stand evenly round their parent, so the mean of their tips is on its axis.
    let mut viewer = Viewer::on("classic", "tree.volume=true tree.depth=1");
    viewer.keys("5");
    let tips: Vec<DVec3> = viewer.branches()[1..].iter().map(|shape| ends(shape)[1].with_y(0.0)).collect();
    assert!(
        tips.len() == 5 && tips.iter().sum::<DVec3>().length() < 1e-3 && tips[0].length() > 90.0,
        "{tips:?}"
    );
}

#[test]
fn every_number_takes_what_is_typed_and_leaves_the_others_as_they_were() {
    use Quantity::{Angle, Balance, Curl, Lean, Randomness, Ratio, Thickness, Twist};
    let typed =
        [(Angle, "61,5", 61.5), (Ratio, "2/3", 2.0 / 3.0), (Lean, "7° left", -7.0), (Balance, "12%", 0.12)];
    let more = [(Curl, "20", 20.0), (Randomness, "9", 9.0), (Thickness, ".2", 0.2), (Twist, "75", 75.0)];
    for (name, count) in [("fractal-tree", "2"), ("fractal-tree", "5"), ("sakura", "3")] {
        let mut viewer = Viewer::on(name, "");
        viewer.keys(count);
        let own = [typed, more]
            .concat()
            .into_iter()
            .filter(|(quantity, ..)| *quantity != Twist || name == "sakura");
        for (quantity, text, _) in own.clone() {
            let id = format!("{quantity:?}").to_lowercase();
            viewer.app.type_value(controls::all().find(|control| control.id == id).unwrap(), text).unwrap();
        }
        for (quantity, _, value) in own {
            assert!(
                (viewer.value(quantity) - value).abs() < 1e-4,
                "{name}: {quantity:?} is {}",
                viewer.value(quantity)
            );
        }
    }
    let mut viewer = Viewer::on("fractal-tree", "");
    viewer.app.type_value(&numbers::RATIO, "0.6180339887").unwrap();
    assert!(viewer.app.scene().text().contains("scale = 0.6180339887 }"));
    assert_eq!(viewer.app.type_value(&numbers::RATIO, "7"), Err("Ratio must be from 0.01 to 1".into()));
    // Leaning right takes the crown to the right, and so do curling and balancing that way.
    for key in ["Shift+L", "Shift+V", "Shift+O"] {
        let mut viewer = Viewer::on("fractal-tree", "");
        assert!(viewer.keys(key).ends_with("right"));
        assert!(viewer.branches().iter().map(|shape| ends(shape)[1].x).sum::<f64>() > 1000.0, "{key}");
    }
}

#[test]
fn a_held_key_repeats_at_one_rate_whatever_the_frame_rate_and_is_one_step_of_undo() {
    let key = PhysicalKey::Code(KeyCode::ArrowRight);
    for fps in [4, 12, 60, 144] {
        let mut held = HeldKeys::default();
        held.press(key, Action::Angle(1), ModifiersState::empty(), 25.0);
        let repeats = (0..2 * fps).flat_map(|_| held.advance(Some(f64::from(fps).recip())));
        assert_eq!(repeats.map(|repeat| repeat.count).sum::<u32>(), 43, "at {fps} frames a second");
    }
    let Viewer { mut app, mut renderer } = Viewer::on("fractal-tree", "");
    let before = app.scene().to_toml();
    app.press(key, Action::Angle(1), ModifiersState::empty(), &mut renderer);
    while Quantity::Angle.of(app.scene().settings()).unwrap().value < 33.0 {
        app.draw(&mut renderer, SIZE);
    }
    app.input.held.release(key);
    press(&mut app, "Ctrl+Z", &mut renderer);
    assert!(app.scene().text() == before && !app.document.can_step(true));
}

#[test]
fn a_change_eases_in_and_out_while_the_exact_value_is_what_is_saved() {
    for (name, key) in ["Shift+Up", "Up", "Down", "3", "Ctrl+Z"]
        .map(|key| ("fractal-tree", key))
        .into_iter()
        .chain([("pythagoras", "Up"), ("oak", "Up")])
    {
        let mut viewer = Viewer::on(name, if name == "oak" { "" } else { "growth.seconds=0" });
        if key == "Ctrl+Z" {
            viewer.app.type_value(&figure::DEPTH, "4").unwrap();
            viewer.keys("4");
        } else if key == "3" {
            viewer.app.type_value(&figure::DEPTH, "5").unwrap();
        }
        let first = viewer.shown_length_after(9.0);
        viewer.keys(key);
        let saved = viewer.app.scene_as_shown().to_toml();
        let lengths: Vec<f64> = (0..90).map(|_| viewer.shown_length_after(1.0 / 60.0)).collect();
        let change = lengths[89] - first;
        let steps = [first]
            .iter()
            .chain(&lengths)
            .zip(&lengths)
            .map(|(before, after)| (after - before) / change)
            .collect::<Vec<_>>();
        assert!(steps.iter().all(|share| (-1e-9..0.25).contains(share)), "{name} {key}: {steps:.2?}");
        assert!(
            !viewer.app.is_easing() && saved == viewer.app.scene().text() && change.abs() > 0.05 * first,
            "{name} {key}"
        );
    }
}

#[test]
fn a_dragged_tip_comes_under_the_pointer_and_the_tree_stays_symmetric() {
    let mut viewer = Viewer::on("fractal-tree", "tree.depth=1");
    let (base, arm) = (DVec2::new(0.0, 200.0), DVec2::from_angle(26f64.to_radians()).perp() * 150.0);
    let wanted = DVec2::new(-110.0, 40.0);
    let drag = TipDrag {
        index: 1,
        turn_degrees: arm.angle_to(wanted).to_degrees(),
        roll_degrees: 0.0,
        stretch: wanted.length() / 150.0,
    };
    viewer.app.drag_tip(drag, false);
    let tips: Vec<DVec2> = viewer.branches().iter().map(|shape| ends(shape)[1].truncate() - base).collect();
    assert!(tips[2].distance(wanted) < 0.2 && tips[1].distance(wanted.with_x(110.0)) < 0.2, "{tips:?}");
}

#[test]
fn the_other_families_say_their_numbers() {
    for (name, key, said) in [
        ("pythagoras", "Right", "Angle: 46°"),
        ("pythagoras", "Up", "Levels: 11"),
        ("pythagoras", "C", "Colours: spring"),
        ("fern", "Up Up", "Rounds: 5"),
        ("fern", "Right", "Twist: 3.7° right"),
        ("fern", &"Tab ".repeat(9), "Map 2 angle: 2.7° right"),
        ("fern", &("Tab ".repeat(10) + "+"), "Map 2 scale: 0.861"),
        ("sierpinski-carpet", "Left", "Twist: 1° left"),
        ("koch", "Left", "Angle: 59°"),
        ("koch", "Down", "Order: 4"),
    ] {
        assert_eq!(Viewer::on(name, "").keys(key), said, "{name}");
    }
    let mut honda = Viewer::on("honda", "");
    let (name, _) =
        honda.app.scene().settings().lsystem.as_ref().unwrap().constants.first_key_value().unwrap();
    let (name, place) = (
        name.clone(),
        controls::of(honda.app.scene().settings())
            .iter()
            .position(|control| **control == numbers::CONSTANTS[0]),
    );
    assert!(honda.keys(&"Tab ".repeat(place.unwrap() + 1)).starts_with(&format!("{name}: ")));

    let mut squares = Viewer::on("pythagoras", "");
    squares.keys("C");
    assert!(squares.app.scene().settings().pythagoras.as_ref().unwrap().fill.is_empty());
}

#[test]
fn one_key_leads_to_the_fractal_tree_and_back_and_finds_each_as_it_was_left() {
    let mut viewer = Viewer::on("classic", "");
    viewer.keys("Right");
    let [classic, tree] = ["Home 3", "Home"].map(|keys| {
        let left = viewer.app.scene().to_toml();
        viewer.keys(keys);
        left
    });
    assert!(viewer.app.scene().text() == classic && viewer.app.title() == "classic* - fractree");
    viewer.keys("0");
    assert!(viewer.app.scene().text() == tree && viewer.fan().len() == 3);
    assert!(Viewer::on("fractal-tree", "").keys("Home") == "Field oak");
}

#[test]
fn the_panel_fills_in_each_formula() {
    let mut viewer = Viewer::on("fractal-tree", "");
    viewer.keys("3");
    viewer.app.type_value(&numbers::RATIO, "0.25").unwrap();
    let lines = |app: &mut App| {
        app.facts()
            .iter()
            .map(|fact| format!("{}: {}", fact.value, fact.working.join("; ")))
            .collect::<Vec<_>>()
    };
    let facts = lines(&mut viewer.app);
    assert_eq!(facts[0], "88,573: (3^{11} − 1) / (3 − 1), with the trunk");
    assert_eq!(facts[1], "766.2: 200 × (1 + 0.75 + 0.75^{2} + … + 0.75^{10}); Converges to 800, as 0.75 < 1");
    assert_eq!(facts[3], "0.792: log 3 / log (1 / 0.25)");
    viewer.app.visit(&PLACES[0]);
    assert_eq!(lines(&mut viewer.app)[3], "1.440: log 2 / log (1 / 0.618)");
    assert!(lines(&mut Viewer::on("oak", "").app)[3].contains("estimate"));
    for place in &PLACES {
        viewer.app.visit(place);
        let expected = if place.name.starts_with('L') { Contact::Crosses } else { Contact::Touches };
        assert_eq!(viewer.app.symmetric().and_then(Symmetric::contact), Some(expected), "{}", place.name);
    }
}

#[test]
fn a_grammar_has_the_dimension_of_its_growth_and_a_figure_without_one_says_why() {
    let dimension = |name, changes| Viewer::on(name, changes).app.facts().last().unwrap().clone();
    for (name, expected) in [("koch", 4f64.ln() / 3f64.ln()), ("dragon-curve", 2.0), ("hilbert", 2.0)] {
        assert_eq!(dimension(name, "").value, format!("about {expected:.2}"), "{name}");
    }
    for (name, changes) in [("fern", ""), ("fractal-tree", "tree.branches.0.scale=1")] {
        let fact = dimension(name, changes);
        assert!(fact.value == "none" && fact.working[0].contains("shrink"), "{fact:?}");
    }
}

#[test]
fn a_tree_of_few_levels_has_no_giant_leaves() {
    for changes in
        ["tree.depth=1", "tree.depth=3 tree.volume=true", "tree.depth=6 tree.branches.0.scale=0.98"]
    {
        let scene = Viewer::on("fractal-tree", &format!("{changes} leaves.variety=0")).app.scene().clone();
        let leaves = scene.shapes(99.0).unwrap().into_iter().filter(|shape| shape.kind == ShapeKind::Leaf);
        let span = |leaf: Shape| {
            let point =
                |at: usize| DVec2::from(leaf.points[at]).extend(leaf.z.get(at).copied().unwrap_or(0.0));
            (0..leaf.points.len()).map(|at| point(at).distance(point(0))).fold(0.0, f64::max)
        };
        let (longest, limit) = (leaves.map(span).fold(0.0, f64::max), 0.16 * 200.0);
        assert!((longest / limit - 1.0).abs() < 0.02, "{changes}: {longest}");
    }
}

#[test]
fn pointing_at_a_branch_gives_its_address_its_length_and_its_copy() {
    let mut viewer = Viewer::on("classic", "tree.depth=6");
    let shot =
        viewer.app.picture.director.shot(viewer.app.document.scene(), Moment::default(), 8 * SIZE).unwrap();
    let px = |point: DVec2| (point - shot.view.center) * f64::from(shot.size.y) / shot.view.height;
    let (mut tip, mut heading, mut middle) = (DVec2::new(0.0, 200.0), 0f64, DVec2::ZERO);
    for (turn, length) in [(45.0, 134.0), (-45.0, 89.0), (-45.0, 59.0), (45.0, 39.0)] {
        heading += turn;
        let step = DVec2::from_angle(heading.to_radians()).perp() * length;
        (middle, tip) = (tip + step / 2.0, tip + step);
    }
    let pointed = pointing::pointed(&shot, px(middle) + 1.0, 10.0).unwrap();
    assert_eq!((&*pointed.address, pointed.length.round(), pointed.limbs.len()), ("L R R L", 39.0, 7));
    assert!(
        pointed.way[0].distance(px(DVec2::ZERO)) < 1e-6
            && pointed.way.last().unwrap().distance(px(tip)) < 1e-6
    );
    let sides = || pointed.outline.iter().zip(pointed.outline.iter().cycle().skip(1));
    assert!(
        pointed
            .limbs
            .iter()
            .flatten()
            .all(|end| sides().all(|(from, to)| (to - from).perp_dot(end - from) >= 0.0))
    );
    assert!(pointing::pointed(&shot, px(DVec2::new(300.0, 20.0)), 10.0).is_none());

    // The golden tree's halves meet on the axis, where the nearest of the exported tips is.
    viewer.app.visit(&PLACES[0]);
    viewer.app.type_value(&figure::DEPTH, "14").unwrap();
    let shot =
        viewer.app.picture.director.shot(viewer.app.document.scene(), Moment::default(), 8 * SIZE).unwrap();
    let mark = pointing::contact_point(&shot, PLACES[0].tree).unwrap() * shot.view.height
        / f64::from(shot.size.y)
        + shot.view.center;
    let nearest = viewer
        .branches()
        .iter()
        .map(|shape| ends(shape)[1].truncate().distance(mark))
        .fold(f64::MAX, f64::min);
    assert!(mark.x.abs() < 1e-6 && nearest < 0.5, "{mark} is {nearest} from a tip");
}

#[test]
fn the_sweep_goes_on_from_the_present_angle_and_keeps_the_halves_just_touching() {
    let mut viewer = Viewer::on("fractal-tree", "tree.depth=13 leaves.shape=none");
    viewer.app.visit(&PLACES[0]);
    viewer.app.type_value(&figure::DEPTH, "13").unwrap();
    viewer.keys("Shift+H");
    assert!((viewer.app.symmetric().unwrap().angle_degrees - 60.0).abs() < 1e-6);
    let (start, mut angles) = (viewer.app.clock.moment.seconds, BTreeSet::new());
    for seconds in (0..8).map(|step| start + 0.7 * f64::from(step)) {
        // The shapes are in the order of a depth-first walk, so the right half comes first.
        let shapes = viewer.app.scene().shapes(seconds).unwrap();
        let gap = shapes[1..=shapes.len() / 2].iter().map(|shape| ends(shape)[1].x).fold(f64::MAX, f64::min);
        assert!((-1e-6..4.0).contains(&gap), "{gap} at {seconds}");
        angles.insert(shapes[1].points[1].map(|coordinate| coordinate.round() as i32));
    }
    assert_eq!(angles.len(), 8);

    // An arrow takes the angle by hand along the curve, and a ratio lets go of it.
    viewer.app.clock.seek(start + 1.0);
    let angle_degrees = viewer.app.symmetric().unwrap().angle_degrees + 1.0;
    viewer.keys("Right");
    let (held, touching) = (viewer.app.symmetric().unwrap(), Symmetric::touching(angle_degrees));
    assert!(!viewer.app.is_sweeping() && (held.ratio - touching.ratio).abs() < 1e-6);
    viewer.keys("Shift+Up");
    assert!(
        (viewer.fan()[1][1] - touching.ratio - 0.01).abs() < 1e-6
            && !viewer.app.scene().text().contains("touching")
    );
}
