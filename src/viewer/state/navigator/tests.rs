//! Tests of the camera controller: zooming, diving and first-person walking.

use glam::UVec2;

use super::*;
use crate::motion::Moment;
use crate::platform::block_on;
use crate::render::Renderer;
use crate::render::detail::Detail;
use crate::render::frame::Frame;
use crate::render::region::Region;
use crate::scene::Scene;
use crate::shot::camera::anchor::VisibleRoots;
use crate::shot::director::Director;
use crate::shot::overrides::Overrides;

fn shot(director: &mut Director, scene: &Scene, navigator: &Navigator, seconds: f64) -> Shot {
    let overrides = Overrides { view: navigator.view(), deepens: navigator.deepens, ..Overrides::default() };
    director.shot_with(scene, Moment::at(seconds), UVec2::new(400, 300), &overrides).unwrap()
}

#[test]
fn a_dive_stays_on_the_swaying_tree_and_zooming_out_returns() {
    let (scene, mut director, mut navigator) =
        (Scene::preset("moonlit").unwrap(), Director::default(), Navigator::default());
    navigator.toggle_dive(DVec2::new(40.0, 90.0));
    let mut last = shot(&mut director, &scene, &navigator, 10.0);
    for step in 1..=700 {
        navigator.advance(&last, 0.2);
        last = shot(&mut director, &scene, &navigator, 10.0 + 0.2 * f64::from(step));
        assert!(
            VisibleRoots::new(&last.flat().unwrap(), 400).starts.iter().any(|start| !start.is_opened),
            "lost at step {step}"
        );
    }
    assert!(last.log_zoom > 45.0 * 10f64.ln(), "{}", last.log_zoom);
    while last.log_zoom > 0.0 {
        navigator.zoom(-0.5, DVec2::ZERO);
        navigator.advance(&last, 1.0);
        last = shot(&mut director, &scene, &navigator, 150.0);
    }
    assert!(last.view.anchor.is_empty() && last.bounds.touches(last.view.center, 0.0));
}

/// The fraction of the rendered pixels that differ clearly from their left neighbour.
fn share_of_edges(renderer: &mut Renderer, shot: &Shot) -> f64 {
    let mut pixels = Vec::new();
    renderer.walk_whole(shot);
    renderer.request(shot);
    block_on(renderer.receive(&mut pixels)).unwrap();
    let is_edge = |(pixel, left): &(&[u8], &[u8])| pixel.iter().zip(*left).any(|(a, b)| a.abs_diff(*b) > 12);
    pixels.chunks(4).skip(1).zip(pixels.chunks(4)).filter(is_edge).count() as f64 / (pixels.len() / 4) as f64
}

#[test]
fn a_dive_goes_on_with_something_to_see_in_every_preset_that_can_gain_levels_and_rests_in_the_others() {
    let (mut renderer, mut faults) = (Renderer::new().unwrap(), Vec::new());
    let presets = crate::scene::presets::ALL
        .iter()
        .filter(|preset| preset.name != "dive")
        .map(|preset| (preset.name, None));
    for (name, endless_key) in
        presets.chain([("pythagoras", Some("pythagoras.depth")), ("fractal-tree", Some("tree.depth"))])
    {
        let mut scene = Scene::preset(name).unwrap();
        scene.set("growth.seconds", "0").unwrap();
        if let Some(key) = endless_key {
            scene.set(key, "infinite").unwrap();
        }
        if scene.settings().life.is_some() {
            scene.set("life.age", "14").unwrap();
        }
        // A dive starts from a view of the whole tree, not from first-person mode.
        if scene.settings().camera.eye.is_some() {
            scene = scene
                .edited(&[key!(camera.eye), key!(camera.center)].map(|key| Edit::Remove(key.into())))
                .unwrap();
        }
        let (mut director, mut navigator, mut reason) = (Director::default(), Navigator::default(), None);
        let is_flat = !scene.settings().has_volume();
        navigator.toggle_dive(if endless_key.is_some() {
            DVec2::new(15.0, 40.0)
        } else {
            DVec2::new(-170.0, 120.0)
        });
        let mut last = shot(&mut director, &scene, &navigator, 0.0);
        for step in 1..=if is_flat { 150 } else { 120 } {
            reason = reason.or(navigator.advance(&last, 0.15));
            last = shot(&mut director, &scene, &navigator, 0.15 * f64::from(step));
            if step % if is_flat { 10 } else { 40 } == 0 {
                renderer.walk(&last, Detail { coarseness: 3.0, ..Detail::exact(true) });
                faults.extend(renderer.frame.is_blank().then(|| format!("{name} is blank at step {step}")));
            }
        }
        let settings = scene.settings();
        // These L-systems are random or are expanded in full, and the blossom's sprouts have a last level.
        let has_end = settings.life.is_some()
            || (settings.lsystem.is_some() && settings.has_volume())
            || ["bush", "wildflower", "kelp", "blossom"].contains(&name);
        let edges = if is_flat { share_of_edges(&mut renderer, &last) } else { 1.0 };
        if reason.is_some() != has_end || last.log_zoom < if has_end { 0.5 } else { 9.0 } || edges < 0.001 {
            faults.push(format!("{name}: {reason:?} at e^{:.1}, with {edges:.4} of edges", last.log_zoom));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn zooming_out_stops_and_an_empty_view_is_noticed() {
    let (scene, mut director, mut navigator) =
        (Scene::preset("oak").unwrap(), Director::default(), Navigator::default());
    let (mut last, mut frame) = (shot(&mut director, &scene, &navigator, 9.0), Frame::default());
    for (log_factor, zoom, is_blank) in [(-1.0, 0.25, false), (0.4, 0.25 * 4f64.exp(), true)] {
        for _ in 0..10 {
            navigator.zoom(log_factor, DVec2::new(190.0, 140.0));
            navigator.advance(&last, 9.0);
            last = shot(&mut director, &scene, &navigator, 9.0);
        }
        frame.compose(&last, None, Region::whole(last.size), Detail::exact(true));
        assert!(
            (last.log_zoom.exp() / zoom - 1.0).abs() < 0.1 && frame.is_blank() == is_blank,
            "{}",
            last.log_zoom
        );
    }
}

#[test]
fn the_point_under_the_pointer_stays_there() {
    let mut scene = Scene::preset("moonlit").unwrap();
    scene.set("wind.strength", "0").unwrap();
    let (mut director, mut navigator, pointer) =
        (Director::default(), Navigator::default(), DVec2::new(30.0, 80.0));
    let under_pointer = |shot: &Shot| {
        let view = shot.unanchored_view();
        view.center + pointer * view.height / 300.0
    };
    let mut last = shot(&mut director, &scene, &navigator, 10.0);
    let before = under_pointer(&last);
    for _ in 0..20 {
        navigator.zoom(0.4, pointer);
        navigator.advance(&last, 1.0);
        last = shot(&mut director, &scene, &navigator, 10.0);
    }
    assert!(last.log_zoom > 7.0 && !last.view.anchor.is_empty());
    assert!(under_pointer(&last).distance(before) < 1e-9);
}

#[test]
fn a_walker_follows_the_land_and_goes_round_a_trunk() {
    let toml = "[life]\nage = 3\n[style]\nground = 'green'\n[ground]\nrelief = 2\n[camera]\neye = [0, 170, 900]\ncenter = [0, 170, 0]";
    let scene = Scene::from_toml("test", toml).unwrap();
    let (shot, mut navigator) =
        (shot(&mut Director::default(), &scene, &Navigator::default(), 0.0), Navigator::default());
    let (terrain, mut highest) = (shot.stage.as_ref().unwrap().terrain, 0f64);
    for _ in 0..1500 {
        assert!(navigator.step(&shot, DVec2::Y));
        navigator.walk_on(&shot, 0.03, || vec![(DVec2::ZERO, 50.0)]);
        let eye = navigator.walker.unwrap().standpoint().eye;
        let place = DVec2::new(eye.x, eye.z);
        assert!(place.length() > 79.9 && (eye.y - terrain.height(place) - 170.0).abs() < 0.01, "{eye}");
        highest = highest.max(eye.y);
    }
    assert!(navigator.walker.unwrap().standpoint().eye.z < -10_000.0 && highest > 400.0, "{highest}");
}
