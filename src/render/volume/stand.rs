//! Places the trees of a frame: the scene's own, its forest, and the woods on the skyline.

use std::sync::Arc;

use glam::{DQuat, UVec2, Vec2, Vec3, Vec3A, Vec3Swizzles};

use super::land::{Land, NEARBY};
use super::nursery::{Member, Nursery, Order};
use super::select::Placed;
use super::view::{CameraView, SunView, Viewpoint};
use crate::figure::Figure;
use crate::motion::smoothstep;
use crate::plant::beam::{Stance, Swing};
use crate::plant::growth::life::{VARIANTS, skeleton::year_of};
use crate::plant::growth::recursive::spatial::stature;
use crate::plant::rig::{self, Exposure};
use crate::plant::touch::Touches;
use crate::shot::Shot;
use crate::shot::stage::Stage;
use crate::world::forest::{self, HORIZON, Plant};

/// So many trees nearest the scene's own are grown from their own seeds. The rest share a few of each species.
const INDIVIDUALS: u32 = 32;
/// A younger living tree is so small that it is made anew for each frame.
const YEARLY_AGE: f64 = 12.0;
/// However coarse the picture, trees keep their form with about so many tufts: the scene's own, a living neighbour, and
/// any other.
const FEWEST_TUFTS: [f32; 3] = [1500.0, 500.0, 26.0];
/// Cells of the grid in which crowns hide one another.
const COVER: UVec2 = UVec2::new(48, 27);

pub struct Stand<'a> {
    pub shot: &'a Shot,
    pub stage: &'a Stage,
    pub land: &'a Land,
    pub camera: &'a CameraView,
    pub sun: &'a SunView,
    /// Each mesh is to be as it is at this moment, with nothing left for the GPU to change.
    pub is_exact: bool,
}

impl Stand<'_> {
    /// The length in its own unit from which a plant's leaves are seen one by one.
    fn least_leaf(&self, center: Vec3A, radius: f32, scale: f32) -> f32 {
        let of = |view: &dyn Viewpoint| view.thresholds().leaf_px / (view.scales(center, radius)[0] * scale);
        of(self.camera).min(of(self.sun))
    }

    /// Where the air and hands have its bones. It is turned by `radians`, and its foot is in metres.
    fn pose(&self, plant: &mut Placed, radians: f32, foot: Vec3, touches: &Touches) {
        let (shot, build) = (self.shot, plant.mesh.build);
        if plant.mesh.bones.is_empty() || (shot.wind.is_still() && touches.is_empty()) {
            return;
        }
        let facing = DQuat::from_rotation_y(radians.into());
        let exposure = Exposure { facing, foot, focus: shot.focus as f32, year_share: year_of(shot.age).1 };
        plant.poses = rig::pose(&plant.mesh.bones, build, shot.wind.air(), exposure, touches);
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

    /// A tree that shares its mesh bends as one beam.
    fn lean(&self, plant: &mut Placed, foot: Vec3, hash: u64) {
        let (Some(trunk), air) = (plant.mesh.bones.get(1), self.shot.wind.air()) else { return };
        let leafiness = air.leafiness(plant.mesh.build.is_evergreen);
        let stance = Stance { hash, place: foot, direction: Vec3::Y, leafiness, log_smallness: 0.0 };
        let (bend, _) = trunk.beams[1].whole().sway(air, stance, Swing::default());
        plant.lean = 0.5 * bend.cross(Vec3::Y).xz() / plant.mesh.top.max(1e-9);
        plant.slack = plant.lean.length() * plant.mesh.top.powi(2) * plant.scale;
    }

    /// At an age that the scene's own tree has too, a large living tree is made only once a year.
    fn order(&self, figure: &Arc<Figure>, (grove, tree): (usize, usize), age: f64, stature: f64) -> Order {
        let is_yearly = !self.is_exact && age == self.shot.age && age.fract() > 0.0 && age > YEARLY_AGE;
        let living = figure.lives.as_ref().map(|_| Member { grove, tree, is_yearly });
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
            plant
        };
        nursery
            .meshes(&(0..count).map(order).collect::<Vec<_>>())
            .into_iter()
            .enumerate()
            .map(place)
            .collect()
    }

    /// How much of a tree is left, as it nears the eye or the horizon, or comes before the scene's own tree.
    fn presence(&self, plant: &Plant, radius: f32) -> f32 {
        let (camera, land) = (self.camera, self.land);
        let seen = |point: Vec3A| camera.seen(land.to_view(point)) * land.scale;
        let own = seen(Vec3A::Y * 0.5);
        let place = seen(Vec3A::from(plant.place) + Vec3A::Y * 0.5);
        let far = if plant.is_skyline {
            1.0
        } else {
            smoothstep(HORIZON.1, HORIZON.0, land.eye_distance - place.z)
        };
        if camera.inverse_distance == 0.0 {
            return far;
        }
        let eye = Vec3A::Z * land.scale / camera.inverse_distance;
        // Seen from the eye, its crown and the scene's own are discs, which must barely overlap.
        let (near, own_radius) = (
            (eye.z - place.z).max(1e-3) / (eye.z - own.z).max(1e-3),
            (self.stage.hull.radius() / self.stage.terrain.unit) as f32,
        );
        let offset = place.truncate() - own.truncate() * near;
        let gap = (offset.x.abs() / (radius + own_radius * near)).max(offset.y.abs() / (0.5 + 0.5 * near));
        let in_the_way = smoothstep(0.82, 0.72, gap) * smoothstep(0.0, 0.15, place.z - own.z);
        far * smoothstep(0.3, 0.5, eye.z - place.z) * (1.0 - in_the_way)
    }

    /// The nearest first.
    pub fn others(&self, nursery: &mut Nursery) -> Vec<Placed> {
        let (shot, stage, land, camera) = (self.shot, self.stage, self.land, self.camera.whole());
        let eye = land.origin
            + camera.axes.z_axis * land.eye_distance.min(NEARBY) * f32::from(camera.inverse_distance > 0.0);
        let is_wanted = |place: Vec2| {
            let center = land.to_view(Vec3A::new(place.x, 0.5, place.y));
            camera.sees(center, 2.5 / land.scale) || center.distance(self.sun.center) * land.scale < 4.0
        };
        let mut plants =
            forest::plants(&shot.settings, shot.seed, shot.swelling(), &stage.terrain, eye.xz(), is_wanted);
        let is_tree = shot.figure.plan.habit().is_some_and(|habit| habit.roots > 0.0);
        if is_tree
            && shot.settings.forest.count == 0
            && land.has_hills
            && land.has_ground()
            && land.floor == 0.0
            && camera.inverse_distance > 0.0
        {
            let skyline =
                forest::skyline(shot.seed, &stage.terrain).filter(|plant| is_wanted(plant.place.xz()));
            plants.extend(skyline.map(|plant| Plant { kind: stage.species.len() - 1, ..plant }));
        }
        let figure = |plant: &Plant| &stage.species[plant.kind.min(stage.species.len() - 1)];
        let shared = |plant: &Plant| {
            let (seed, age) =
                (plant.seed % VARIANTS as u64 + 1, stage.ages[plant.kind.min(stage.species.len() - 1)]);
            Order { seed, ..self.order(figure(plant), (seed as usize, 0), age, 1.0) }
        };
        let unit = stage.height.recip() as f32;
        let size = |plant: &Plant| plant.size * plant.stature * unit;
        let foot = |plant: &Plant| land.to_view(plant.place.into());

        let (mut orders, mut slots) = (Vec::<(Order, f32)>::new(), Vec::new());
        for plant in &plants {
            let middle = foot(plant) + Vec3A::Y * 0.5 / land.scale;
            let least_leaf = if plant.is_skyline {
                f32::MAX
            } else {
                self.least_leaf(middle, 0.4 / land.scale, size(plant))
            };
            let is_individual = plant.number < INDIVIDUALS
                && figure(plant).lives.is_none()
                && camera.sees(middle, 0.75 / land.scale)
                && self.presence(plant, 0.1) > 0.0;
            let order = if is_individual {
                Order { seed: plant.seed, stature: plant.age.into(), ..shared(plant) }
            } else {
                shared(plant)
            };
            let least_leaf = if camera.sees(middle, 0.75 / land.scale) { least_leaf } else { f32::MAX };
            let index = orders
                .iter()
                .position(|(known, _)| known.seed == order.seed && Arc::ptr_eq(&known.figure, &order.figure));
            let index = index.unwrap_or_else(|| (orders.push((order, f32::MAX)), orders.len() - 1).1);
            orders[index].1 = orders[index].1.min(least_leaf);
            slots.push((index, is_individual));
        }
        let meshes = nursery.meshes(&orders);
        let place = |(plant, (index, is_individual)): (&Plant, (usize, bool))| {
            let mesh = meshes[index].clone();
            let scale = size(plant) / if is_individual { plant.age } else { 1.0 };
            let crown =
                (mesh.radius.powi(2) - 0.16 * mesh.top.powi(2)).max(0.0).sqrt().min(0.8 * mesh.radius)
                    * scale
                    * land.scale;
            let mut placed = Placed {
                turn: Vec2::from_angle(plant.turn),
                palette: plant.kind.min(stage.species.len() - 1) * super::TINTS
                    + (plant.turn / std::f32::consts::TAU * super::TINTS as f32) as usize % super::TINTS,
                presence: self.presence(plant, crown),
                ..Placed::new(mesh, foot(plant), scale)
            };
            placed.is_seen = camera.sees(placed.ball().0, placed.ball().1 * 1.1);
            if is_individual {
                self.pose(&mut placed, plant.turn, plant.place * land.unit_m, &Touches::default());
            } else {
                self.lean(&mut placed, plant.place * land.unit_m, plant.seed);
            }
            (placed.presence > 0.0).then_some(placed)
        };
        let mut placed: Vec<Placed> = plants.iter().zip(slots).filter_map(place).collect();
        placed.sort_by(|a, b| camera.depth(a.foot).total_cmp(&camera.depth(b.foot)));
        hide(&mut placed, &camera);
        for plant in &mut placed {
            plant.keep_form(FEWEST_TUFTS[2], &camera, camera.scale(camera.seen(plant.foot).z));
        }
        placed
    }
}

/// Gives less detail to the trees that those before them hide. Each crown is taken for a ball of even haze.
fn hide(plants: &mut [Placed], camera: &CameraView) {
    let (mut depths, cells) = (vec![0f32; COVER.element_product() as usize], COVER.as_vec2());
    for plant in plants.iter_mut().filter(|plant| plant.is_seen) {
        let (center, radius) = plant.ball();
        let scale = cells / (2.0 * camera.half * camera.px);
        let middle = camera.project(center) * scale + cells / 2.0;
        let radii = (Vec2::new(0.55, 0.8) * radius * camera.scale(camera.seen(center).z) * scale)
            .max(Vec2::splat(1.0));
        let shown = plant.mesh.areas.iter().sum::<f32>()
            * (plant.scale * camera.scale(camera.seen(center).z)).powi(2)
            * scale.element_product();
        let thickness = (shown * plant.presence / (1.57 * radii.element_product())).min(3.0);
        let [low, high] =
            [(middle - radii).floor(), (middle + radii).ceil()].map(|corner| corner.as_uvec2().min(COVER));
        let (mut seen, mut all) = (0.0, 1e-6);
        for cell in (low.y..high.y).flat_map(|y| (low.x..high.x).map(move |x| UVec2::new(x, y))) {
            let weight = (1.0 - ((cell.as_vec2() + 0.5 - middle) / radii).length_squared()).max(0.0);
            let depth = &mut depths[(cell.y * COVER.x + cell.x) as usize];
            (seen, all) = (seen + weight / (1.0 + *depth * *depth), all + weight);
            *depth += weight * thickness;
        }
        plant.prominence = if all > 0.5 { (0.25 + 0.75 * (seen / all).sqrt()).min(1.0) } else { 1.0 };
    }
}
