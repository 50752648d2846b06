//! What the viewer says and offers about a living tree's life: its span, its size, its growth and its version.

use std::time::Duration;

use super::*;
use crate::scene::edit::Edit;

fn age(app: &App) -> f64 {
    app.scene().settings().life.as_ref().unwrap().age
}

#[test]
fn the_age_control_ends_at_the_species_span() {
    for (name, span) in [("downy-birch", 110.0), ("field-oak", 450.0)] {
        let mut app = open(&preset(name), Today::default());
        app.slide(&living::AGE, 1.0);
        assert_eq!(age(&app), span);
        app.turn(&living::AGE, 1, false);
        assert_eq!(age(&app), span);
        assert!(app.notices.current().any(|notice| notice.text.contains("end of its span")));
    }
}

#[test]
fn the_size_is_told_and_long_growth_shows_its_progress() {
    let (mut app, mut renderer) =
        (open(&preset("field-oak"), Today::default()), Renderer::with(&choice()).unwrap());
    app.draw(&mut renderer, SIZE);
    while app.picture.shot.is_behind {
        app.draw(&mut renderer, SIZE);
    }
    let size = app.tree_size().unwrap();
    assert!(["m tall", "m wide", "trunk", "m²"].iter().all(|word| size.contains(word)), "{size}");
    app.edit(&[Edit::number("life.age", 300.0)]);
    app.picture.director.time_budget = Some(Duration::ZERO);
    app.picture.shot = app.picture.director.shot(&app.scene().clone(), app.clock.moment, SIZE).unwrap();
    assert_eq!(app.hints(), [format!("Growing: year {} of 300", app.picture.shot.age)]);
}

#[test]
fn an_old_scene_is_offered_the_upgrade_and_changes_only_when_asked() {
    let mut renderer = Renderer::with(&choice()).unwrap();
    let mut old = Scene::preset_in("beech", 1).unwrap();
    old.set("life.age", "6").unwrap();
    let version = |app: &App| app.scene().settings().version;
    let mut app = open(&old, Today::default());
    assert!(app.offers_upgrade() && version(&app) == 1);
    app.perform(Action::Upgrade, ModifiersState::empty(), &mut renderer);
    assert!(!app.offers_upgrade() && version(&app) == 2);
    app.perform(Action::Undo, ModifiersState::empty(), &mut renderer);
    app.perform(Action::KeepVersion, ModifiersState::empty(), &mut renderer);
    assert!(!app.offers_upgrade() && app.scene().text() == old.text());

    let mut wood = preset("english-oak");
    assert!(!open(&wood, Today::default()).offers_upgrade());
    wood.set("forest.species", "['beech']").unwrap();
    assert!(open(&wood, Today::default()).offers_upgrade());
    // Until then, its forest has the beech of version 1.
    let species =
        crate::rules::recipe::Recipe::of_species(wood.settings(), &wood.settings().forest.species[0])
            .unwrap();
    assert_eq!((species.version, &species.leaves), (1, &old.settings().leaves));
}
