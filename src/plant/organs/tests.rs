//! Follows a kind of organ that nothing else knows of, the berries, from each generator to the world and the exports.

use std::sync::Arc;

use glam::{UVec2, Vec3};

use super::berries::{PALE_WITH_BERRIES, RED};
use crate::export::file::Output;
use crate::export::model::{self, Modelling};
use crate::export::studio::Studio;
use crate::motion::Moment;
use crate::plant::growth::walk::Scope;
use crate::platform::block_on;
use crate::render::Renderer;
use crate::render::gpu::adapters::AdapterChoice;
use crate::scene::Scene;
use crate::shot::{Shot, director::Director};
use crate::world::{World, builder::WorldBuilder, instance::Instance, level::Lod};

const RECURSIVE: &str = "[tree]\nvolume = true\ndepth = 6\nroll_jitter = 90";
const GRAMMAR: &str = "[lsystem]\naxiom = 'A'\nrules = 'A -> F[&FLA]/(120)[&FLA]F'\nangle = 30\norder = 4";
const LIVING: &str = "[life]\nage = 10";
const PLANTS: [&str; 3] = [RECURSIVE, GRAMMAR, LIVING];
const SUMMER: f64 = 0.5;
const MIDWINTER: f64 = 0.0;

/// A grey plant with green leaves and berries. `tables` holds the plant's table and any others.
fn scene(tables: &str, season: f64) -> Scene {
    let style = "[style]\ntrunk = '#555555'\ntips = '#555555'";
    let leaves = format!("[leaves]\nshape = 'leaf'\ncolor = ['#208020']\npale = {PALE_WITH_BERRIES}");
    Scene::from_toml("test", &format!("{tables}\n{style}\n{leaves}\n[season]\ntime = {season}")).unwrap()
}

fn shot(scene: &Scene) -> Shot {
    Director::default().shot(scene, Moment::at(3.0), UVec2::splat(400)).unwrap()
}

fn world(scene: &Scene) -> Arc<World> {
    WorldBuilder::default().build(&shot(scene), Lod::MEDIUM).unwrap()
}

fn berries(world: &World) -> Vec<&Instance> {
    world
        .plants
        .iter()
        .filter(|plant| world.palettes[plant.palette].at(128).0.abs_diff_eq(RED, 1e-3))
        .collect()
}

#[test]
fn an_organ_is_in_the_world_in_its_season_only_and_is_no_tree() {
    for plant in PLANTS {
        for (season, count) in [(0.3, 0), (SUMMER, 0), (0.8, 1), (MIDWINTER, 1)] {
            let world = world(&scene(plant, season));
            assert_eq!(
                [berries(&world).len(), world.own_trees, world.trees],
                [count, 1, 1],
                "{plant} at {season}"
            );
        }
    }
}

#[test]
fn each_tree_of_a_forest_has_its_organs_in_its_own_place() {
    let world = world(&scene(&format!("{RECURSIVE}\n[forest]\ncount = 12"), MIDWINTER));
    let places = |plants: Vec<&Instance>| {
        plants.iter().map(|plant| (plant.foot, plant.turn, plant.scale)).collect::<Vec<_>>()
    };
    assert!(world.trees > 3);
    assert_eq!(places(berries(&world)), places(world.plants[..world.trees].iter().collect()));
}

#[test]
fn an_organ_stays_on_its_twig_in_the_wind() {
    for plant in PLANTS {
        let scene = scene(&format!("{plant}\n[wind]\nstrength = 1"), MIDWINTER);
        // A berry has no stalk, so in an export it touches the axis of a piece of wood.
        let blown = shot(&scene).skeleton(&Scope::WHOLE).unwrap();
        let axes: Vec<_> = (blown.wood.iter())
            .flat_map(|piece| (0..=100).map(|step| blown.point(piece, f64::from(step) / 100.0)))
            .collect();
        let set = &blown.organs[1];
        let bases: Vec<_> =
            set.clusters.iter().flat_map(|cluster| set.blades(cluster, None, f64::MIN)).collect();
        assert!(bases.len() > 20);
        for berry in &bases {
            let gap = axes.iter().map(|point| point.distance(berry.base)).fold(f64::MAX, f64::min);
            assert!(gap < 0.5 * f64::from(berry.length), "{plant}: {gap} for {}", berry.length);
        }

        // In the world, a berry moves about as the nearest leaf does.
        let world = world(&scene);
        let motions = |plant: &Instance| -> Vec<(Vec3, Vec3)> {
            let pairs =
                plant.mesh.leaves.iter().map(|leaf| (plant.center(leaf), plant.at_rest(leaf.center.into())));
            pairs.map(|(posed, rest)| (rest.into(), (posed - rest).into())).collect()
        };
        let (of_leaves, mut moved, mut strayed) = (motions(&world.plants[0]), 0.0, 0.0);
        for (rest, shift) in motions(berries(&world)[0]) {
            let nearest =
                of_leaves.iter().min_by(|a, b| a.0.distance(rest).total_cmp(&b.0.distance(rest))).unwrap();
            (moved, strayed) = (moved + shift.length(), strayed + shift.distance(nearest.1));
        }
        assert!(moved > 0.0 && strayed < 0.5 * moved, "{plant}: {strayed} of {moved}");
    }
}

#[test]
fn an_organ_is_drawn_and_exported_in_its_season_only() {
    let (folder, mut studio) = (tempfile::tempdir().unwrap(), Studio::new(AdapterChoice::default()));
    let mut renderer = Renderer::with(&AdapterChoice::default()).unwrap();
    for plant in PLANTS {
        for (season, is_there) in [(SUMMER, false), (MIDWINTER, true)] {
            let (scene, path) = (scene(plant, season), folder.path().join("plant.glb"));
            let shapes = scene.shapes(0.0).unwrap();
            assert_eq!(shapes.iter().any(|shape| shape.color == [255, 0, 0, 255]), is_there, "{plant}");

            let (mut output, modelling) = (Output::create(&path).unwrap(), Modelling::default());
            block_on(model::write(&mut studio, &scene, &[Moment::at(0.0)], &modelling, &mut output, || ()))
                .unwrap();
            output.commit().unwrap();
            let model = gltf::Gltf::from_slice_without_validation(&std::fs::read(&path).unwrap()).unwrap();
            assert_eq!(
                model.materials().any(|material| material.name() == Some("test_berries")),
                is_there,
                "{plant}"
            );

            let image = renderer.render(&scene, 0.0, 200, 200).unwrap();
            let is_red = |pixel: &[u8; 4]| pixel[0] > 60 && pixel[0] / 2 > pixel[1].max(pixel[2]);
            assert_eq!(image.pixels.as_chunks().0.iter().any(is_red), is_there, "{plant}");
        }
    }
}
