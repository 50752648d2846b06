//! The table of controls: every entry works from its definition alone, and each family's dock has its order.

use super::*;
use crate::scene::key;
use crate::viewer::state::controls::widget::Tier;
use crate::viewer::state::controls::{self, control::Control};
use crate::viewer::state::focus::TabStop;
use crate::viewer::state::quantity::{Number, Unit};

/// Scenes that between them have every control, with enough maps and constants to fill both series.
fn scenes() -> Vec<Scene> {
    let constants = (0..16).map(|index| format!("c{index:02} = 2")).collect::<Vec<_>>().join(", ");
    let grammar = format!("[lsystem]\naxiom = 'F'\nrules = {{ F = 'F+F' }}\nconstants = {{ {constants} }}");
    let presets = ["fractal-tree", "sakura", "field-oak", "sierpinski-carpet"].map(preset);
    presets.into_iter().chain([Scene::from_toml("mine", &grammar).unwrap()]).collect()
}

#[test]
fn every_control_is_reached_by_tab_announced_stepped_slid_and_typed_into() {
    let (scenes, mut renderer) = (scenes(), Renderer::with(&choice()).unwrap());
    for control in controls::all() {
        assert_eq!(controls::all().filter(|other| *other == control).count(), 1, "{control:?}");
        let scene = scenes.iter().find(|scene| controls::of(scene.settings()).contains(&control));
        let scene = scene.unwrap_or_else(|| panic!("no scene has {control:?}"));
        let (mut app, mut said) = (open(scene, Today::default()), String::new());
        for _ in controls::of(scene.settings()) {
            if app.input.focus.chosen != Some(TabStop::Control(control)) {
                said = press(&mut app, "Tab", &mut renderer).0;
            }
        }
        let (name, first) = (control.name(scene.settings()), app.reading(control));
        assert!(
            !name.is_empty() && !first.is_empty() && said == format!("{name}: {first}"),
            "{control:?}: {said}"
        );

        let said = press(&mut app, "+", &mut renderer).0;
        let stepped = app.reading(control);
        assert!(stepped != first && said.ends_with(&stepped), "{control:?}: {first}, then {said}");
        if control.takes_typing() {
            press(&mut app, "Ctrl+Z", &mut renderer);
            assert_eq!(app.reading(control), first, "{control:?}");
            app.type_value(control, &stepped).unwrap();
            assert_eq!(app.reading(control), stepped, "{control:?}");
        }
        if let Some(position) = app.read(|reader| control.position(reader)) {
            let before = app.reading(control);
            app.slide(control, if position < 0.25 { 0.4 } else { 0.1 });
            assert_ne!(app.reading(control), before, "{control:?}");
        }
    }
}

#[test]
fn a_slider_for_a_scene_key_needs_only_its_definition() {
    const MIST: Control = Control::number(
        "mist",
        |settings| settings.has_volume().then_some(Tier::More),
        |settings, _| Number::of_key("Mist", key!(ground.mist), settings.ground.mist, Unit::Plain),
    );
    let mut app = open(&preset("field-oak"), Today::default());
    let mist = |app: &App| app.scene().settings().ground.mist;
    app.type_value(&MIST, "3/2").unwrap();
    app.turn(&MIST, 2, false);
    let (headline, _) = app.notices.headline().unwrap();
    assert_eq!((mist(&app), &*headline.words, &*headline.keys), (1.6, "Mist: 1.6", "ground.mist = 1.6"));
    app.slide(&MIST, 0.5);
    assert_eq!(mist(&app), 2.5);
    assert_eq!(app.type_value(&MIST, "6"), Err("Mist must be from 0 to 5".into()));
}

#[test]
fn each_family_has_its_controls_in_its_order() {
    for (name, expected) in [
        ("field-oak", "Tree Age Time Season Wind Place Hand | | "),
        (
            "fractal-tree",
            "Tree Angle Ratio Levels Branches | Wind Leaves Colours Shape | Lean Balance Curl Randomness Thickness",
        ),
        (
            "sakura",
            "Tree Angle Ratio Levels Branches | Time Season Wind Place Shape | Lean Balance Curl Randomness Thickness Twist",
        ),
        ("pythagoras", "Tree Angle Levels Wind Colours | | "),
        ("koch", "Tree Angle Order Wind Colours Shape | | "),
    ] {
        let scene = preset(name);
        let tiered = controls::tiered(scene.settings());
        for (tier, names) in [Tier::Always, Tier::Wide, Tier::More].into_iter().zip(expected.split('|')) {
            let shown = tiered.iter().filter(|(own, _)| *own == tier);
            let shown: Vec<_> = shown.map(|(_, control)| control.name(scene.settings())).collect();
            assert_eq!(shown.join(" "), names.trim(), "{name}: {tier:?}");
        }
    }
}
