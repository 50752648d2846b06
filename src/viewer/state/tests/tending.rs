//! Controls leave alone what the user did not mean to change, and say what is wrong before it is too late.

use super::*;
use crate::scene::edit::Edit;

#[test]
fn a_season_keeps_the_hour_but_a_sunset_stays_one() {
    let mut app = open(&preset("field-oak"), Today::default());
    for season in [0.765, 0.04, 0.3, 0.49] {
        app.slide(&day::SEASON, season);
        assert!(app.reading(&day::HOUR).starts_with("16:10"), "{season}: {}", app.reading(&day::HOUR));
    }
    app.slide(&day::HOUR, 0.82);
    let elevation = app.scene().settings().light.elevation;
    app.slide(&day::SEASON, 0.04);
    assert!(
        app.reading(&day::HOUR).ends_with("sunset") && app.scene().settings().light.elevation == elevation
    );
}

#[test]
fn another_tree_comes_without_the_users_cuts_but_a_pollard_stays_one() {
    for (name, own) in [("field-oak", 0), ("pollard", 6)] {
        let mut app = open(&preset(name), Today::default());
        app.edit(&[Edit::Insert(format!("life.cuts.{own}"), "{ year = 5, above = 100 }".parse().unwrap())]);
        assert!(app.document.is_modified());
        app.reseed();
        assert_eq!(app.scene().settings().life.as_ref().unwrap().cuts.len(), own);
    }
}

#[test]
fn a_finger_is_told_of_no_key() {
    let (mut app, mut renderer) =
        (open(&preset("field-oak"), Today::default()), Renderer::with(&choice()).unwrap());
    (app.input.is_touch, app.picture.is_blank) = (true, true);
    for key in ["B", "N", "Up", "Ctrl+Z", "Shift+F"] {
        let told = press(&mut app, key, &mut renderer).1.concat() + &app.hints().concat();
        assert!(!["Enter", "W ", "F ", "click", "arrows"].iter().any(|word| told.contains(word)), "{told}");
        assert!(app.notices.headline().is_none_or(|(headline, _)| headline.keys.is_empty()), "{key}");
    }
}

#[test]
fn a_figure_that_cannot_be_drawn_whole_says_so() {
    let branches = "[{ angle = -90, scale = 0.99 }, { angle = 90, scale = 0.99 }]";
    let scene =
        Scene::from_toml("mine", &format!("[tree]\ndepth = 'infinite'\nbranches = {branches}")).unwrap();
    let (mut app, mut renderer) = (open(&scene, Today::default()), Renderer::with(&choice()).unwrap());
    while app.next_frame(std::time::Duration::ZERO).is_some() {
        app.draw(&mut renderer, UVec2::new(640, 480));
    }
    assert!(app.hints().concat().contains("lower ratio"), "{:?}", app.hints());
}

#[test]
fn a_film_that_would_be_still_or_too_long_is_known_before_it_starts() {
    let [classic, oak] = ["classic", "oak"].map(|name| Scene::preset(name).unwrap());
    let is_still = |kind, scene: &Scene| ExportOptions::new(kind).is_motionless(scene.settings());
    assert!(
        is_still(Kind::Gif, &classic) && !is_still(Kind::Gif, &oak) && !is_still(Kind::TimeLapse, &classic)
    );
    let obstacle = |seconds| {
        ExportOptions { seconds, ..ExportOptions::new(Kind::Clip) }
            .obstacle(UVec2::new(1000, 1000), 400_000_000)
    };
    assert!(obstacle(60.0).unwrap().contains("13.3 seconds") && obstacle(13.3).is_none());
}
