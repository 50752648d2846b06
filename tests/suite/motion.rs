//! Wind, growth, keyframes and the fitted view.

use fractree::{Scene, Shape, ShapeKind};
use glam::DVec2;

use crate::support::{changed, ends, points, preset, preset_names, render, scene, youth};

fn length(shape: &Shape) -> f64 {
    ends(shape)[0].distance(ends(shape)[1])
}

fn windy_tree() -> Scene {
    scene("[tree]\ndepth = 8\ncrook = 20\nangle_jitter = 10\n[wind]\nstrength = 1\n[growth]\nseconds = 3")
}

#[test]
fn the_root_is_fixed_and_joints_hold_while_it_grows_and_sways() {
    for seconds in [0.3, 1.0, 2.2, 5.0, 36_000.0] {
        let (mut tips, shapes) = (vec![DVec2::ZERO], windy_tree().shapes(seconds).unwrap());
        assert!(!shapes.is_empty());
        for shape in shapes {
            tips.truncate(shape.level as usize + 1);
            assert!(ends(&shape)[0].distance(tips[shape.level as usize]) < 1e-9, "{seconds} s");
            tips.push(ends(&shape)[1]);
        }
    }
}

#[test]
fn wind_stretches_nothing_and_moves_tips_more_than_the_trunk() {
    for windy in [windy_tree(), preset("weed", "wind.strength=1")] {
        let still = changed(windy.clone(), "wind.strength=0").shapes(9.0).unwrap();
        let blown = windy.shapes(9.0).unwrap();
        assert_eq!(still.len(), blown.len());
        assert!(still.iter().zip(&blown).all(|(a, b)| (length(a) - length(b)).abs() < 1e-9));
        let moved: Vec<f64> =
            still.iter().zip(&blown).map(|(a, b)| ends(a)[1].distance(ends(b)[1])).collect();
        assert!(moved[0] > 0.0 && moved.iter().sum::<f64>() / moved.len() as f64 > 3.0 * moved[0]);
    }
}

#[test]
fn a_swaying_l_system_stays_in_one_piece() {
    let shapes = preset("weed", "wind.strength=1 lsystem.order=4").shapes(11.3).unwrap();
    assert!(shapes.len() > 100);
    let mut reached = vec![DVec2::ZERO];
    for [start, end] in shapes.iter().map(ends) {
        assert!(reached.iter().any(|point| point.distance(start) < 1e-9));
        reached.push(end);
    }
}

#[test]
fn squares_stay_square_and_joined_in_the_wind() {
    let tree = preset("pythagoras", "wind.strength=1 pythagoras.depth=6");
    assert_ne!(tree.shapes(5.0).unwrap(), tree.shapes(6.0).unwrap());
    for seconds in [1.5, 5.0, 17.0] {
        let mut parents: Vec<Vec<DVec2>> = Vec::new();
        for shape in tree.shapes(seconds).unwrap() {
            let corners = points(&shape);
            let up = (corners[1] - corners[0]).perp();
            assert!(corners[2].distance(corners[1] + up) + corners[3].distance(corners[0] + up) < 1e-9);
            parents.truncate(shape.level as usize);
            assert!(parents.last().is_none_or(|parent| {
                parent[3].distance(corners[0]).min(parent[2].distance(corners[1])) < 1e-9
            }));
            parents.push(corners);
        }
    }
}

#[test]
fn no_point_jumps_and_nothing_pops_in() {
    let tree = preset("oak", "tree.depth=5 wind.strength=1");
    for seconds in (0..120).map(|step| f64::from(step) * 0.05).chain([36_000.0, 36_000.7]) {
        let (before, after) = (tree.shapes(seconds).unwrap(), tree.shapes(seconds + 1.0 / 240.0).unwrap());
        for (shapes, others) in [(&before, &after), (&after, &before)] {
            for shape in shapes.iter().filter(|shape| length(shape) > 1.0) {
                let is_same = |other: &Shape| {
                    other.level == shape.level
                        && ends(other).iter().zip(ends(shape)).all(|(a, b)| a.distance(b) < 3.0)
                };
                assert!(others.iter().any(is_same), "{seconds} s: {shape:?}");
            }
        }
    }
}

#[test]
fn leaves_unfold_last_and_growth_can_start_again() {
    let tree = preset("oak", "growth.repeat=true growth.hold=3 wind.strength=0");
    let has = |seconds: f64, kind| {
        tree.shapes(seconds).unwrap().iter().any(|shape| shape.kind == kind && length(shape) > 0.0)
    };
    assert!(
        !has(0.0, ShapeKind::Branch)
            && has(2.0, ShapeKind::Branch)
            && !has(2.0, ShapeKind::Leaf)
            && has(5.0, ShapeKind::Leaf)
    );
    // It grows for 5 s, holds for 3 and withdraws in 2.
    assert_eq!(tree.shapes(16.0).unwrap(), changed(tree.clone(), "seed=20").shapes(6.0).unwrap());
}

#[test]
fn siblings_do_not_swing_in_step() {
    let twins = scene("[tree]\ndepth = 1\nbranches = [{ angle = 0 }, { angle = 0 }]\n[wind]\nstrength = 1");
    let gap = |step: u8| {
        twins.shapes(step.into()).map(|shapes| ends(&shapes[1])[1].distance(ends(&shapes[2])[1])).unwrap()
    };
    assert!((0..20).map(gap).sum::<f64>() > 20.0);
}

#[test]
fn the_fitted_view_never_clips_a_preset() {
    const SIDE: usize = 160;
    let mut clipped = Vec::new();
    for name in preset_names()
        .iter()
        .filter(|name| !["dive", "endless-oak"].contains(&name.as_str()))
        // A camera on foot fits nothing.
        .filter(|name| !preset(name, "").to_toml().contains("\neye = "))
    {
        // Falling leaves and petals may blow out of the picture, so the trees that shed keep hold of theirs.
        let season = match name.as_str() {
            "wild-cherry" => "season.time=0.29",
            "autumn-wood" | "a-year" => "season.falling=0 season.strength=0",
            _ => "season.falling=0",
        };
        let bare =
            preset(name, &format!("style.background=transparent forest.count=0 {season} {}", youth(name)));
        for seconds in [2.0, 5.0, 8.3, 13.1, 21.7, 34.9, 55.2, 89.6, 144.4, 36_000.0] {
            // The view starts close on the first seed, and its neighbours come in over the border as it widens.
            if bare.to_toml().contains("\nneighbours = ") && seconds < 20.0 {
                continue;
            }
            let pixels = render(&bare, seconds, SIDE as u32, SIDE as u32);
            let on_border = (0..SIDE)
                .flat_map(|along| [along, SIDE * (SIDE - 1) + along, SIDE * along, SIDE * along + SIDE - 1]);
            let is_clipped = on_border.into_iter().any(|pixel| pixels[4 * pixel + 3] > 0);
            clipped.extend(is_clipped.then(|| format!("{name} at {seconds} s")));
            assert!(seconds < 8.0 || pixels.chunks(4).any(|pixel| pixel[3] > 0), "{name} is blank");
        }
    }
    assert!(clipped.is_empty(), "{clipped:?}");
}

#[test]
fn keyframes_ease_numbers_colours_and_the_camera() {
    let angle = |seconds: f64| {
        let triangle = points(&preset("pythagoras-sweep", "pythagoras.depth=0").shapes(seconds).unwrap()[1]);
        (triangle[2] - triangle[0]).to_angle().to_degrees()
    };
    for (seconds, expected) in
        [(0.0, 20.0), (1.0, 20.0 + 50.0 * 0.156_25), (2.0, 45.0), (4.0, 70.0), (8.0, 20.0), (12.0, 70.0)]
    {
        assert!((angle(seconds) - expected).abs() < 1e-9, "{seconds} s");
    }
    let track =
        |key: &str, values: &str| format!("[[animate]]\nkey = '{key}'\ntimes = [0, 2]\nvalues = {values}\n");
    let animated = scene(&format!(
        "[tree]\n{}{}",
        track("style.background", "['red', 'blue']"),
        track("camera.height", "[400, 1600]")
    ));
    assert_eq!(
        render(&animated, 3.0, 64, 64),
        render(&scene("[tree]\n[style]\nbackground = 'blue'\n[camera]\nheight = 1600"), 0.0, 64, 64)
    );
}
