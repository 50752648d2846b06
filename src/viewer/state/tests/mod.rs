//! The viewer's state under its keys, with no window.

mod controls;
mod fractal;
mod keeping;
mod lifetime;
mod tending;

use glam::UVec2;
use winit::keyboard::ModifiersState;

use super::actions::{Action, bindings};
use super::app::App;
use super::controls::{day, describe, land, living};
use super::launch::Launch;
use super::save_dialog::estimate::{self, Sample};
use super::save_dialog::options::{ExportOptions, Kind};
use crate::almanac::today::{Now, Today};
use crate::export::film::format;
use crate::export::studio::Studio;
use crate::formats::Collection;
use crate::motion::Moment;
use crate::platform::block_on;
use crate::render::Renderer;
use crate::render::gpu::adapters::AdapterChoice;
use crate::scene::{Scene, presets};
use crate::shot::Shot;
use crate::world::level::Level;

const SIZE: UVec2 = UVec2::new(128, 96);

fn choice() -> AdapterChoice {
    AdapterChoice { level: Some(Level::Low), ..AdapterChoice::default() }
}

fn open(scene: &Scene, today: Today) -> App {
    let collection = Collection::presets();
    let index = collection.choose(Some(scene.name())).unwrap_or(0);
    let launch = Launch {
        seconds: Some(Moment::usual(scene).seconds),
        choice: choice(),
        is_paused: true,
        today,
        ..Launch::plain(collection, index, scene.clone(), SIZE)
    };
    let mut app = App::new(launch).unwrap();
    (app.picture.director.time_budget, app.tuning.rng) = (None, rand::SeedableRng::seed_from_u64(1));
    app
}

/// A living tree is young, and a forest small, which is quick to grow.
fn preset(name: &str) -> Scene {
    let mut scene = Scene::preset(name).unwrap();
    if scene.settings().life.is_some() {
        scene.set("life.age", "9").unwrap();
    }
    if scene.settings().forest.count > 12 {
        scene.set("forest.count", "12").unwrap();
    }
    scene
}

/// Returns all that the viewer then says.
fn press(app: &mut App, key: &str, renderer: &mut Renderer) -> (String, Vec<String>) {
    let (_, action) = bindings().flat_map(|binding| binding.keys).find(|(name, _)| *name == key).unwrap();
    app.notices = super::notices::Notices::default();
    app.document.end_gesture();
    app.perform(*action, ModifiersState::empty(), renderer);
    assert!(app.notices.current().all(|notice| !notice.is_error), "{} after {key}", app.document.name());
    // What is said fades with time, so it is read before a tree is grown.
    let mut told: Vec<String> = app.notices.current().map(|notice| notice.text.clone()).collect();
    let said = app.notices.headline().map(|(headline, _)| headline.words.clone()).unwrap_or_default();
    app.picture.shot = app.picture.director.shot(&app.staged(), app.clock.moment, SIZE).unwrap();
    told.extend(crate::notes::of(app.scene(), &app.picture.shot));
    (said, told)
}

/// Why a tree no longer looks like one, if it does not.
fn unsound(shot: &Shot) -> Option<&'static str> {
    let shot = shot.fractal()?;
    let (plan, [low, high]) = (&shot.figure.plan, [shot.bounds.low, shot.bounds.high]);
    let leaf = plan.foliage().filter(|_| shot.figure.tiers.last < 100);
    let leaf = leaf.map_or(0.0, |foliage| {
        foliage.size * plan.root_size * shot.figure.tiers.shrinkage(shot.figure.tiers.last)
    });
    match () {
        () if shot.settings.tree.is_none() => None,
        () if low.y < -0.3 * high.y => Some("it has toppled"),
        () if leaf > 0.3 * high.y => Some("its leaves are giant"),
        () => None,
    }
}

/// The presets are shared out among so many tests, which run side by side.
fn press_every_tuning_key(part: usize) {
    let (mut renderer, mut faults) = (Renderer::with(&choice()).unwrap(), Vec::new());
    for scene in presets::ALL.iter().skip(part).step_by(3).map(|own| preset(own.name)) {
        let mut app = open(&scene, Today::default());
        // The viewer opens on a seedling, without waiting for a living tree to grow.
        app.picture.shot = app.picture.director.shot(&scene, app.clock.moment, SIZE).unwrap();
        let first = block_on(renderer.pixels(&app.picture.shot)).unwrap();
        let keys = [
            "Up",
            "Down",
            "Left",
            "Right",
            "I",
            "T",
            "N",
            "M",
            "C",
            "K",
            "Y",
            ",",
            ".",
            "A",
            "Shift+Down",
            "3",
        ];
        for (key, presses) in keys.map(|key| (key, 1)).into_iter().chain([("Down", 14)]) {
            let (said, reasons) = (0..presses).map(|_| press(&mut app, key, &mut renderer)).last().unwrap();
            let is_edited = app.document.can_step(true);
            let picture =
                if is_edited { block_on(renderer.pixels(&app.picture.shot)) } else { Ok(first.clone()) };
            let changed = picture.iter().flatten().zip(&first).filter(|(a, b)| a.abs_diff(**b) > 8).count();
            let fault = match () {
                () if picture.is_err() || (is_edited && renderer.frame.is_blank() && reasons.is_empty()) => {
                    Some("nothing is drawn")
                }
                () if reasons.is_empty() && said.is_empty() => Some("nothing is said"),
                () if reasons.is_empty() && changed < 12 => Some("nothing changes"),
                () => unsound(&app.picture.shot),
            };
            faults.extend(fault.map(|fault| format!("{} after {presses} of {key}: {fault}", scene.name())));
            while app.document.can_step(true) {
                app.document.step(true);
            }
            app.picture.shot = app.picture.director.shot(&scene, app.clock.moment, SIZE).unwrap();
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_tuning_key_gives_a_sound_picture_or_a_reason_on_the_first_third_of_the_presets() {
    press_every_tuning_key(0);
}

#[test]
fn every_tuning_key_gives_a_sound_picture_or_a_reason_on_the_second_third() {
    press_every_tuning_key(1);
}

#[test]
fn every_tuning_key_gives_a_sound_picture_or_a_reason_on_the_last_third() {
    press_every_tuning_key(2);
}

#[test]
fn tab_visits_the_controls_first_and_each_key_says_what_it_did_in_plain_words() {
    let (mut app, mut renderer) =
        (open(&preset("field-oak"), Today::default()), Renderer::with(&choice()).unwrap());
    let mut said =
        |keys: &[&str]| keys.iter().map(|key| press(&mut app, key, &mut renderer).0).collect::<Vec<_>>();
    assert_eq!(
        said(&["Tab"; 8]),
        [
            "Tree: Field oak",
            "Age: 9 years",
            "Time: 16:10",
            "Season: June",
            "Wind: moderate breeze",
            "Place: alone",
            "Hand: pull",
            "Age: 9"
        ]
    );
    assert_eq!(
        said(&["Y", "Y", "K", "K", "K", ".", "Ctrl+Z", "Up"]),
        [
            "Season: September",
            "Season: October",
            "Time: 17:10, sunset",
            "Time: 18:00, dusk",
            "Time: 0:00, night",
            "Wind: fresh breeze",
            "Undone. Wind: moderate breeze",
            "Age: 10 years"
        ]
    );
    assert!(said(&["M"])[0].starts_with("A near relative. Angle from 60 to "));
}

#[test]
fn a_slider_reads_back_where_it_was_put_and_a_flattened_tree_comes_back_whole() {
    let scene = preset("sugar-maple");
    let (mut app, mut renderer) = (open(&scene, Today::default()), Renderer::with(&choice()).unwrap());
    for _ in 0..2 {
        press(&mut app, "T", &mut renderer);
    }
    assert_eq!((app.scene().text(), &*app.reading(&day::SEASON)), (scene.text(), "October"));
    for control in [&day::SEASON, &day::HOUR, &land::WIND] {
        for position in [0.03, 0.18, 0.4, 0.82, 0.5] {
            app.slide(control, position);
            assert!(
                (app.read(|reader| control.position(reader)).unwrap() - position).abs() < 0.01,
                "{control:?}, {position}"
            );
        }
    }
    let leaves = &app.scene().settings().leaves;
    assert!(
        leaves.autumn == scene.settings().leaves.color && leaves.color.iter().all(|color| color.y > color.x)
    );
}

#[test]
fn another_species_takes_the_place_of_the_last_but_a_wood_is_its_own_place() {
    let mut app = open(&Scene::preset("field-oak").unwrap(), Today::default());
    app.slide(&day::SEASON, 0.765);
    app.slide(&day::HOUR, 0.82);
    app.turn(&land::FOREST, 1, false);
    let readings = |app: &App| [&day::SEASON, &day::HOUR, &land::FOREST].map(|control| app.reading(control));
    let (before, all) = (readings(&app), std::sync::Arc::new(Collection::presets()));
    for name in ["downy-birch", "beech"] {
        app.pick_entry(all.clone(), all.choose(Some(name)).unwrap()).unwrap();
        assert_eq!((app.document.name(), readings(&app)), (name, before.clone()));
    }
    app.pick_entry(all.clone(), all.choose(Some("beech-wood")).unwrap()).unwrap();
    assert_eq!(app.scene().text(), Scene::preset("beech-wood").unwrap().text());
}

#[test]
fn a_loop_that_is_saved_while_the_tree_grows_has_the_age_that_is_shown() {
    let mut app = open(&preset("field-oak"), Today::default());
    app.clock.seek(11.0);
    let shown = app.picture.director.shot(&app.staged(), app.clock.moment, SIZE).unwrap().age;
    for (kind, age) in [(Kind::Gif, Some(shown.floor())), (Kind::TimeLapse, None), (Kind::Picture, None)] {
        app.output.save_dialog.kind = kind;
        assert_eq!(app.age_of_loop().map(|(_, age)| age), age);
    }
    assert!((2.0..8.0).contains(&shown));
}

#[test]
fn a_cut_that_is_undone_is_said_in_few_words() {
    let [before, after] = ["age = 24.01\ncuts = [{ year = 24, at = [1, 200, 3] }]", "age = 24"]
        .map(|keys| Scene::from_toml("mine", &format!("[life]\n{keys}")).unwrap());
    let app = open(&after, Today::default());
    assert_eq!(describe::change(app.reader_of(&before), app.reader_of(&after)), "it has no cuts");
}

#[test]
fn what_is_saved_names_no_date_but_a_link_follows_the_clock_until_a_control_is_turned() {
    let scene = Scene::from_toml("mine", "[life]\nplanted = 2026-10-14").unwrap();
    let mut app = open(&scene, Today { now: Now::parse("2026-10-20T12:00").ok(), ..Today::default() });
    let saved = app.scene_as_shown();
    assert!(saved.text().contains("age = 6.5") && !saved.text().contains("2026"), "{}", saved.text());
    assert!(app.fragment().unwrap().contains("now=2026-10-20T12") && app.scene().text() == scene.text());
    app.slide(&day::HOUR, 0.82);
    assert!(!app.fragment().unwrap().contains("now=") && app.reading(&day::SEASON) == "October");
    app.perform(Action::CopyLink, ModifiersState::empty(), &mut Renderer::with(&choice()).unwrap());
    let linked = crate::formats::link::read(&app.output.copied.clone().unwrap()).unwrap().scene(0).unwrap();
    assert_eq!(linked.text(), app.scene().text());
}

#[test]
fn a_files_size_is_foretold_within_a_factor_of_three() {
    let (folder, mut studio, mut faults) = (tempfile::tempdir().unwrap(), Studio::new(choice()), Vec::new());
    for scene in ["downy-birch", "oak", "pythagoras-garden", "fern"].map(|name| Scene::preset(name).unwrap())
    {
        let (renderer, moment, small) =
            (studio.renderer().unwrap(), Moment::usual(&scene), UVec2::new(400, 225));
        let shot = renderer.director.shot(&scene, moment, small).unwrap();
        let sample =
            Sample::of(&block_on(renderer.premultiplied(&shot)).unwrap(), small, estimate::shapes(&shot));
        let pictures =
            [(Kind::Wallpaper, "png"), (Kind::Picture, "jpg"), (Kind::Gif, "gif"), (Kind::Clip, "mp4")];
        let shapes = [(Kind::Plot, "svg"), (Kind::Model, "glb"), (Kind::Model, "json")];
        for (kind, extension) in
            pictures.into_iter().chain(shapes.into_iter().filter(|_| scene.settings().ifs.is_none()))
        {
            let options = ExportOptions { format: extension, seconds: 0.7, ..ExportOptions::new(kind) };
            let size = options.size(UVec2::new(1280, 720), None) / if kind == Kind::Clip { 2 } else { 1 };
            let path = folder.path().join("a").with_extension(extension);
            let outcome = match options.film(size).filter(|_| kind != Kind::Model) {
                Some(film) => {
                    let sink = format::open(&path, &film.clip(&scene)).unwrap();
                    block_on(film.record(studio.renderer().unwrap(), &scene, sink, || {}))
                }
                None => block_on(options.still(size).write(&scene, moment, &path, &mut studio)),
            };
            outcome.unwrap();
            let ratio =
                path.metadata().unwrap().len() as f64 / sample.bytes(&options, size, scene.settings());
            faults.extend(
                (!(1.0 / 3.0..3.0).contains(&ratio))
                    .then(|| format!("{} as {extension}: {ratio:.2}", scene.name())),
            );
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}
