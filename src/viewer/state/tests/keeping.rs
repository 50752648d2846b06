//! The viewer loses no work: unsaved edits, typed text and recordings.

use super::super::autosave;
use super::super::exports::RecordFormat;
use super::super::typed_grammar::TypedGrammar;
use super::*;
use crate::platform::reservation::Reservation;
use crate::scene::edit::Edit;

fn restored() -> App {
    let mut app = open(&Scene::preset("classic").unwrap(), Today::default());
    app.restore(&autosave::offer().unwrap()).unwrap();
    app
}

#[test]
fn edits_are_offered_at_each_visit_with_their_moment_view_and_name_until_they_are_dismissed() {
    let mut app = open(&Scene::preset("field-oak").unwrap(), Today::default());
    app.clock.seek(3.5);
    app.navigator.orbit(&app.picture.shot, glam::DVec2::X * 32.0);
    app.edit(&[Edit::number("life.angle", 50.0)]);
    let turn = app.scene_as_shown().settings().camera.turn;
    app.flush();
    for _ in 0..3 {
        let app = restored();
        assert_eq!((app.title().as_str(), app.clock.moment.seconds), ("field-oak* - fractree", 3.5));
        assert!(app.clock.is_paused && app.scene().settings().camera.turn == turn && turn != 0.0);
        assert!(app.scene().text().contains("angle = 50") && !app.scene().text().contains("session"));
        assert_eq!(autosave::recent().len(), 1);
    }
    app.stash.offer = autosave::offer();
    app.stash.dismiss_offer();
    assert_eq!((autosave::offer(), autosave::recent().len()), (None, 1));
}

#[test]
fn two_viewers_keep_their_edits_apart() {
    let mut first = open(&Scene::preset("oak").unwrap(), Today::default());
    first.edit(&[Edit::number("seed", 111.0)]);
    first.flush();
    let mut second = restored();
    for (app, seed) in [(&mut second, 222.0), (&mut first, 333.0)] {
        app.edit(&[Edit::number("seed", seed)]);
        app.flush();
    }
    let mut seeds: Vec<u64> =
        autosave::recent().iter().map(|path| Scene::open(path).unwrap().settings().seed).collect();
    seeds.sort_unstable();
    assert_eq!(seeds, [222, 333]);
}

#[test]
fn restored_edits_are_saved_to_their_own_file_unless_that_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("t.toml");
    std::fs::write(&path, "[tree]\n").unwrap();
    let mut app = open(&Scene::preset("classic").unwrap(), Today::default());
    app.open(&path);
    app.edit(&[Edit::number("tree.depth", 3.0)]);
    app.flush();
    assert_eq!(restored().document.save_path(), path);
    std::fs::write(&path, "[tree]\ndepth = 9\n").unwrap();
    assert!(restored().document.save_path().ends_with("t-001.toml"));
}

#[test]
fn a_link_to_a_changed_living_tree_opens_it_as_it_was() {
    let mut app = open(&Scene::preset("field-oak").unwrap(), Today::default());
    app.clock.is_paused = false;
    app.slide(&living::AGE, 0.115);
    let mut visitor = open(&Scene::preset("classic").unwrap(), Today::default());
    visitor.clock.is_paused = false;
    let pruned = preset("field-oak")
        .edited(&[Edit::Set("life.cuts".into(), "[{ year = 5, above = 200 }]".parse().unwrap())]);
    let bare_link = crate::formats::link::write(&pruned.unwrap(), "field-oak", None, Today::default(), &[]);
    for (fragment, age) in [(app.fragment(), "7 years"), (bare_link, "10 years")] {
        visitor.open_link(&format!("http://localhost/{}", fragment.unwrap())).unwrap();
        visitor.update_shot(SIZE);
        visitor.turn(&living::AGE, 1, false);
        assert_eq!(visitor.reading(&living::AGE), age);
    }
}

#[test]
fn a_recording_waits_for_a_tree_that_grows_again_and_the_window_goes_on() {
    let folder = tempfile::tempdir().unwrap();
    let mut scene = preset("field-oak");
    scene.set("life.age", "45").unwrap();
    let (mut app, mut renderer) = (open(&scene, Today::default()), Renderer::with(&choice()).unwrap());
    app.output
        .exports
        .start(Reservation::new(folder.path(), "a", "apng"), RecordFormat::Apng, SIZE, false)
        .unwrap();
    let (seconds, mut waits) = (app.clock.moment.seconds, 0);
    app.clock.is_paused = false;
    app.draw(&mut renderer, SIZE);
    while app.picture.shot.is_behind {
        assert!(app.recording_status().unwrap().contains("grows again: year"));
        assert!(
            app.output.exports.recording.as_ref().unwrap().frames == 0
                && app.clock.moment.seconds < seconds + 0.04
        );
        app.draw(&mut renderer, SIZE);
        waits += 1;
    }
    assert!(waits > 0 && app.picture.shot.age == 45.0);
    app.output.exports.stop(Some(&mut renderer));
    assert!(!app.output.exports.can_cancel() && app.hints() == ["Finishing the recording"]);
    assert!(app.output.exports.outcomes(true)[0].as_ref().unwrap().starts_with("Recorded 1 frames"));
}

#[test]
fn typed_rules_are_drawn_as_soon_as_they_can_be_and_never_lost() {
    let typed = |name: &str, rules: &str| {
        let (mut app, mut typed) = (open(&preset(name), Today::default()), TypedGrammar::default());
        typed.synchronise(&mut app);
        typed.rules = rules.into();
        for _ in 0..2 {
            typed.synchronise(&mut app);
        }
        assert_eq!(typed.rules, rules);
        (app, typed)
    };
    let (dragon, _) = typed("dragon-curve", "F -> FF-[-F+F+F]+[+F-F-F]\nX -> F(1)X");
    assert!(
        dragon.scene().text().contains("F(1)X")
            && dragon.scene().settings().lsystem.as_ref().unwrap().order < 8
    );
    let (mut weed, mut text) = typed("weed", "X -> F[+(a)X][-(a)X]FX");
    assert!(!weed.document.is_modified());
    weed.edit(&[Edit::number("lsystem.constants.a", 20.0)]);
    text.synchronise(&mut weed);
    assert!(weed.scene().text().contains("+(a)X"));
    weed.document.step(true);
    text.synchronise(&mut weed);
    assert!(!text.rules.contains("(a)") && !weed.document.is_modified());
}
