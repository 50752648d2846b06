//! Builds the world of each frame, and keeps the meshes that the next frame can use again.

use std::sync::Arc;

use super::World;
use super::close_up::CloseUps;
use super::instance::Instance;
use super::instancer::Instancer;
use super::level::Lod;
use super::mesh_cache::MeshCache;
use super::props::Props;
use super::undergrowth::Undergrowth;
use crate::motion::smoothstep;
use crate::shot::Shot;

/// Beyond this zoom factor, only the part of a recursive tree that shows is meshed.
const CLOSE_UP_ZOOM: f64 = 12.0;
/// The same, for a tree that had too many parts for one mesh of the whole.
const THINNED_CLOSE_UP_ZOOM: f64 = 1.5;
/// In a view that is lower than this, in ground space, nothing but the main plant is built.
const MIN_LAND_VIEW: f64 = 1e-3;

#[derive(Default)]
pub struct WorldBuilder {
    mesh_cache: MeshCache,
    close_ups: CloseUps,
    props: Props,
    undergrowth: Option<Undergrowth>,
    is_exact: bool,
}

impl WorldBuilder {
    /// Builds meshes that are complete on the CPU, with nothing left for the vertex shaders to interpolate or thin.
    pub fn exact() -> Self {
        Self { is_exact: true, ..Self::default() }
    }

    /// `None` for a flat figure.
    pub fn build(&mut self, shot: &Shot, lod: Lod) -> Option<Arc<World>> {
        let stage = shot.stage.as_ref()?;
        let mut world = World::unplanted(shot, stage, lod);
        self.mesh_cache.begin_frame();
        let mut plants = self.own_trees(&world, lod.is_live);
        world.own_trees = plants.len();
        let shows_land = stage.height > MIN_LAND_VIEW * stage.terrain.unit;
        if shows_land {
            plants.extend(Instancer::new(&world, self.is_exact).others(&mut self.mesh_cache));
        }
        world.trees = plants.len();
        if shows_land {
            plants.extend(self.props.instances(shot, &world.land));
        }
        for plant in &mut plants {
            // Tint 128 is that of an average leaf, and the entry's second part is its seasonal state.
            let leafiness = world.palettes[plant.palette].at(128).1.leafiness();
            plant.twig_lod_bias *= twig_visibility(plant, leafiness, world.quality.bare_twig_detail);
        }
        world.plants = plants;
        world.add_organs();
        if shows_land {
            world.scatter(shot, stage);
            let has_forest_floor =
                world.land.has_forest() && world.land.has_ground() && world.land.floor == 0.0;
            if has_forest_floor && shot.settings.forest.undergrowth > 0.0 {
                self.undergrowth.get_or_insert_with(Undergrowth::new).add_to(&mut world, shot);
            }
        }
        Some(Arc::new(world))
    }

    /// The main plant and its companions (its planted neighbours), or in a close view of a recursive tree only the part
    /// that shows.
    fn own_trees(&mut self, world: &World, is_live: bool) -> Vec<Instance> {
        let (shot, mesh_cache) = (&world.shot, &mut self.mesh_cache);
        let mut whole = || Instancer::new(world, self.is_exact).own(mesh_cache);
        // A plant with no rules, or one that a turtle has traced, is always meshed whole.
        let mut plants =
            match shot.fractal().zip(shot.spatial()).filter(|(_, pose)| pose.plan.trace().is_none()) {
                None => whole(),
                Some((shot, pose)) => (shot.refinement == 0.0 && shot.log_zoom < CLOSE_UP_ZOOM.ln())
                    .then(whole)
                    .filter(|own| !own[0].mesh.is_thinned || shot.log_zoom < THINNED_CLOSE_UP_ZOOM.ln())
                    .unwrap_or_else(|| vec![self.close_ups.instance(&shot, &pose, world, is_live)]),
            };
        for plant in &mut plants {
            plant.leafiness = world.palettes[plant.palette].leafiness();
        }
        plants
    }
}

/// The LOD bias of a plant's twigs, by how much of them shows through its leaves. It is `bare_detail` if it has none.
fn twig_visibility(plant: &Instance, leafiness: f32, bare_detail: f32) -> f32 {
    let [leaf_area, wood_area] = plant.mesh.areas;
    let occlusion = leafiness * leaf_area / (3.0 * wood_area + 1e-30);
    // On the skyline, nothing of the twigs shows through a crown in leaf.
    let is_distant = !plant.casts_shadow && !plant.mesh.leaves.is_empty();
    let shown = 1.0 / (1.0 + occlusion);
    (0.15 + 0.85 * shown + (bare_detail - 1.0) * shown * shown)
        * if is_distant { smoothstep(0.7, 0.3, leafiness) } else { 1.0 }
}
