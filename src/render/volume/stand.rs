//! Places and poses the scene's own tree and its living neighbours.

use std::sync::Arc;

use glam::{DQuat, Vec3, Vec3A, Vec3Swizzles};

use super::land::Land;
use super::level::Quality;
use super::nursery::{Member, Nursery, Order};
use super::palette::Palette;
use super::select::Placed;
use super::view::{CameraView, SunView, Viewpoint};
use crate::figure::Figure;
use crate::plant::beam::{Stance, Swing};
use crate::plant::growth::life::skeleton::year_of;
use crate::plant::growth::recursive::spatial::stature;
use crate::plant::rig::{self, Exposure};
use crate::plant::touch::Touches;
use crate::shot::Shot;
use crate::shot::stage::Stage;

/// A younger living tree is so small that it is made anew for each frame.
const YEARLY_AGE: f64 = 12.0;
/// However coarse the picture, trees keep their form with about so many tufts: the scene's own, a living neighbour, and
/// any other.
pub const FEWEST_TUFTS: [f32; 3] = [1500.0, 500.0, 26.0];

pub struct Stand<'a> {
    pub shot: &'a Shot,
    pub stage: &'a Stage,
    pub land: &'a Land,
    pub camera: &'a CameraView,
    pub sun: &'a SunView,
    pub quality: &'a Quality,
    pub palettes: &'a [Palette],
    /// Each mesh is to be as it is at this moment, with nothing left for the GPU to change.
    pub is_exact: bool,
}

impl Stand<'_> {
    /// The length in its own unit from which a plant's leaves are seen one by one.
    pub fn least_leaf(&self, center: Vec3A, radius: f32, scale: f32) -> f32 {
        let of = |view: &dyn Viewpoint| view.thresholds().leaf_px / (view.scales(center, radius)[0] * scale);
        of(self.camera).min(of(self.sun))
    }

    /// Where the air and hands have its bones. It is turned by `radians`, and its foot is in metres.
    pub fn pose(&self, plant: &mut Placed, radians: f32, foot: Vec3, touches: &Touches) {
        let (shot, build) = (self.shot, plant.mesh.build);
        if plant.mesh.bones.is_empty() || (shot.wind.is_still() && touches.is_empty()) {
            return;
        }
        let facing = DQuat::from_rotation_y(radians.into());
        let exposure = Exposure { facing, foot, focus: shot.focus as f32, year_share: year_of(shot.age).1 };
        plant.poses = rig::pose(&plant.mesh.bones, build, shot.wind.air(), exposure, touches).into();
        let moved = plant
            .poses
            .iter()
            .zip(&plant.mesh.bones)
            .map(|(pose, bone)| pose.head.distance_squared(bone.head));
        plant.slack = (1.5 * moved.fold(0.0, f64::max).sqrt() as f32
            + 0.04 * plant.mesh.radius
            + build.hanging_m / build.unit_m)
            * plant.scale;
    }

    /// Bends it as one beam, by a share of what the air where it stands would.
    pub fn lean(&self, plant: &mut Placed, foot: Vec3, hash: u64, share: f32) {
        let (Some(trunk), air) = (plant.mesh.bones.get(1), self.shot.wind.air()) else { return };
        let leafiness = air.leafiness(plant.mesh.build.is_evergreen);
        let stance = Stance { hash, place: foot, direction: Vec3::Y, leafiness, log_smallness: 0.0 };
        let (bend, _) = trunk.beams[1].whole().sway(air, stance, Swing::default());
        plant.lean += 0.5 * share * bend.cross(Vec3::Y).xz() / plant.mesh.top.max(1e-9);
        plant.slack += plant.lean.length() * plant.mesh.top.powi(2) * plant.scale;
    }

    /// At an age that the scene's own tree has too, a large living tree is made only once a year.
    pub fn order(
        &self,
        figure: &Arc<Figure>,
        (grove, tree): (usize, usize),
        age: f64,
        stature: f64,
    ) -> Order {
        let is_yearly = !self.is_exact && age == self.shot.age && age.fract() > 0.0 && age > YEARLY_AGE;
        let has_spurs = self.shot.settings.season.time.is_some()
            && figure.plan.foliage().is_some_and(|foliage| !foliage.is_evergreen);
        let living = figure.lives.as_ref().map(|_| Member { grove, tree, is_yearly, has_spurs });
        let stature = living.map_or(stature, |_| if is_yearly { age.ceil() } else { age });
        Order { figure: figure.clone(), seed: self.shot.seed, stature, pen: None, is_own: false, living }
    }

    /// The scene's own tree, whole, and then its living neighbours.
    pub fn own(&self, nursery: &mut Nursery) -> Vec<Placed> {
        let (shot, stage) = (self.shot, self.stage);
        let (foot, scale) = ((-stage.center / stage.height).as_vec3a(), stage.height.recip() as f32);
        let size = stage.hull.size() as f32 * scale;
        let least_leaf = self.least_leaf(foot + Vec3A::Y * size / 2.0, size, scale);
        let count = shot.figure.plan.living().map_or(1, |living| living.looks.len());
        let order = |tree: usize| {
            let order = self.order(&shot.figure, (0, tree), shot.age, stature(shot.progress));
            (Order { pen: shot.pen_in_units(0.0), is_own: tree < 3, ..order }, least_leaf)
        };
        let place = |(tree, mesh)| {
            let palette =
                if tree == 0 { super::TINTS / 2 } else { stage.species.len() * super::TINTS + tree - 1 };
            let mut plant = Placed { palette, ..Placed::new(mesh, foot, scale) };
            plant.keep_form(FEWEST_TUFTS[usize::from(tree > 0)], self.camera, self.camera.px);
            self.pose(&mut plant, 0.0, Vec3::ZERO, &shot.touches.of_tree(tree));
            if let Some(living) = shot.figure.plan.living().filter(|_| !plant.poses.is_empty()) {
                plant.walls.clone_from(&living.site.walls);
            }
            plant
        };
        nursery
            .meshes(&(0..count).map(order).collect::<Vec<_>>())
            .into_iter()
            .enumerate()
            .map(place)
            .collect()
    }
}
