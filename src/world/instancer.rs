//! Places and poses the main plant and its companions, the neighbours that are planted beside a living tree.
//! `surroundings.rs` does the same for the other trees.
//!
//! View space is defined in `view.rs`.

use std::sync::Arc;

use glam::{DQuat, Vec3, Vec3Swizzles};

use super::World;
use super::instance::{Identity, Instance};
use super::land::Land;
use super::level::Quality;
use super::mesh_cache::{MeshCache, MeshKey};
use super::palette::{Palette, TINTS};
use super::view::{CameraView, SunView};
use crate::plant::beam::{LimbPlacement, Swing};
use crate::plant::growth::life::skeleton::year_of;
use crate::plant::posing::{self, WindPlacement};
use crate::plant::source::{Member, PlantSource, Specimen};
use crate::plant::touch::Touches;
use crate::shot::Shot;
use crate::shot::stage::Stage;

/// From this age, a growing plant is meshed once a year. A younger one is so small that it is meshed for each frame.
const YEARLY_AGE: f64 = 12.0;

pub struct Instancer<'a> {
    pub shot: &'a Shot,
    pub stage: &'a Stage,
    pub land: &'a Land,
    pub camera: &'a CameraView,
    pub sun: &'a SunView,
    pub quality: &'a Quality,
    pub palettes: &'a [Palette],
    /// Each mesh is to be as it is at this moment, with nothing left for the GPU to interpolate.
    pub is_exact: bool,
}

impl<'a> Instancer<'a> {
    pub fn new(world: &'a World, is_exact: bool) -> Self {
        let World { shot, stage, land, camera, sun, quality, palettes, .. } = world;
        Self { shot, stage, land, camera, sun, quality, palettes, is_exact }
    }

    /// Poses a plant's bones for the wind and the user's `touches` (pulls and cuts), and pads its bounds to match. The
    /// plant is turned by `radians` about the vertical. `foot` is its place in the wind field, in metres, whereas
    /// `Instance::foot` is in view space.
    pub fn pose(&self, plant: &mut Instance, radians: f32, foot: Vec3, touches: &Touches) {
        let (shot, build) = (self.shot, plant.mesh.build);
        if plant.mesh.bones.is_empty() || (shot.wind.is_still() && touches.is_empty()) {
            return;
        }
        let facing = DQuat::from_rotation_y(radians.into());
        // The second value of `year_of` is the fraction of this year's growth that is done.
        let placement =
            WindPlacement { facing, foot, focus: shot.focus as f32, year_share: year_of(shot.age).1 };
        plant.poses = posing::pose(&plant.mesh.bones, build, shot.wind.air(), placement, touches).into();
        let moved = plant
            .poses
            .iter()
            .zip(&plant.mesh.bones)
            .map(|(pose, bone)| pose.head.distance_squared(bone.head));
        // The padding is the furthest that any bone's head has moved, with margins for the wood beyond the heads, plus
        // the longest strand of hanging leaves.
        plant.bounds_padding = (1.5 * moved.fold(0.0, f64::max).sqrt() as f32
            + 0.04 * plant.mesh.radius
            + build.hanging_m / build.unit_m)
            * plant.scale;
    }

    /// Bends the whole plant as one beam, by the fraction `share` of what the wind at `foot`, in metres, would do. This
    /// makes instances that share a pose sway differently.
    pub fn lean(&self, plant: &mut Instance, foot: Vec3, hash: u64, share: f32) {
        // Bone 0 is the ground, and bone 1 the trunk.
        let (Some(trunk), air) = (plant.mesh.bones.get(1), self.shot.wind.air()) else { return };
        let leafiness = air.leafiness(plant.mesh.build.is_evergreen);
        let limb = LimbPlacement { hash, place: foot, direction: Vec3::Y, leafiness, log_smallness: 0.0 };
        // `beams[1]` is the trunk at the end of this year's growth, and `whole` extends it over all that it bears.
        let (bend, _) = trunk.beams[1].whole().sway(air, limb, Swing::default());
        // A beam that bends evenly by an angle is displaced at height y by angle * y^2 / (2 * top).
        plant.lean += 0.5 * share * bend.cross(Vec3::Y).xz() / plant.mesh.top.max(1e-9);
        plant.bounds_padding += plant.lean.length() * plant.mesh.top.powi(2) * plant.scale;
    }

    /// The key of a specimen's mesh. A plant that is growing with the scene's own gets one mesh for the whole year.
    pub fn key(&self, source: &Arc<dyn PlantSource>, specimen: Specimen) -> MeshKey {
        let (profile, age) = (source.profile(), specimen.age);
        let spans_year = !self.is_exact && age == self.shot.age && age.fract() > 0.0 && age > YEARLY_AGE;
        // Spurs, the short shoots that bear leaves, are meshed only for a tree that the seasons can strip.
        let may_be_bare = self.shot.settings.season.time.is_some()
            && profile.foliage().is_some_and(|foliage| !foliage.is_evergreen);
        MeshKey {
            source: source.clone(),
            specimen: Specimen { age: if spans_year { age.ceil() } else { age }, spans_year, ..specimen },
            pen: None,
            has_spurs: profile.has_spurs && may_be_bare,
            is_distant: false,
        }
    }

    /// The main plant, whole, and then its companions.
    pub fn own(&self, mesh_cache: &mut MeshCache) -> Vec<Instance> {
        let (shot, stage, profile) = (self.shot, self.stage, self.stage.main().profile());
        let (foot, scale) = ((-stage.center / stage.height).as_vec3a(), stage.height.recip() as f32);
        let key = |tree: usize| {
            let key = self.key(stage.main(), Specimen { member: Member::Own(tree), ..shot.specimen() });
            // With a pen, all wood is drawn as lines of one width in pixels.
            MeshKey { pen: shot.pen_in_units(0.0), ..key }
        };
        let place = |(tree, mesh)| {
            // The palettes are `TINTS` for each species, the main plant's species first, and then one for each
            // companion. Tree 0 is the main plant, which takes the middle tint.
            let palette = if tree == 0 { TINTS / 2 } else { stage.species.len() * TINTS + tree - 1 };
            let mut plant =
                Instance { identity: Identity::Own(tree), palette, ..Instance::new(mesh, foot, scale) };
            self.pose(&mut plant, 0.0, Vec3::ZERO, &shot.touches.of_tree(tree));
            if !plant.poses.is_empty() {
                plant.walls.clone_from(&profile.walls);
            }
            plant
        };
        // The profile has one look (colours, leaves and bark) for the main plant and for each companion.
        let keys: Vec<_> = (0..profile.looks.len()).map(key).collect();
        mesh_cache.meshes(&keys).into_iter().enumerate().map(place).collect()
    }
}
