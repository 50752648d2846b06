//! Places the trees about the scene's own: its forest, the hedges, and the woods on the skyline.

use std::collections::HashMap;
use std::f32::consts::TAU;

use glam::{Vec2, Vec3, Vec3A, Vec3Swizzles};

use super::hiding;
use super::nursery::{Nursery, Order};
use super::select::Placed;
use super::stand::{FEWEST_TUFTS, Stand};
use super::view::Viewpoint;
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::plant::growth::life::SAPLING;
use crate::plant::touch::Touches;
use crate::shot::life::SAPLING_AGES;
use crate::world::forest::{Plant, Role};

/// So many trees nearest the scene's own are grown from their own seeds. The rest share a few of each species.
const INDIVIDUALS: u32 = 32;
const VARIANTS: usize = 2;
/// Trees that share a mesh, and are turned within the same share of a circle, share their limbs' sway too.
const FACINGS: f32 = 3.0;
/// A young tree that is a grown one made smaller has this share of its size, and this share of that under the ground.
const SAPLING_SHARES: (f32, f32) = (0.24, 0.12);
/// In a closed canopy in leaf, a tree that keeps its limbs whole gives up this share of its twigs' detail.
const TWIGS_SPARED: f32 = 0.6;

impl Stand<'_> {
    /// How much of a tree is left where it would hide the scene's own from the fitted view. Zooming and panning do not
    /// change that, and on foot all are there.
    fn presence(&self, foot: Vec3A, radius: f32, height: f32) -> f32 {
        let (camera, fitted, unit) = (self.camera, &self.shot.fitted, self.stage.terrain.unit);
        if camera.inverse_distance == 0.0 || self.stage.standpoint.is_some() {
            return 1.0;
        }
        let center = ((fitted.point() + self.stage.carried) / unit).as_vec3a();
        let (own, place) =
            (camera.seen(Vec3A::Y * 0.5 - center), camera.seen(foot + Vec3A::Y * 0.5 * height - center));
        let eye = (fitted.height / unit) as f32 / camera.inverse_distance;
        // Seen from the eye, its crown and the scene's own are discs, which must barely overlap.
        let (near, own_radius) =
            ((eye - place.z).max(1e-3) / (eye - own.z).max(1e-3), (self.stage.hull.radius() / unit) as f32);
        let offset = place.truncate() - own.truncate() * near;
        let gap =
            (offset.x.abs() / (radius + own_radius * near)).max(offset.y.abs() / (0.5 * height + 0.5 * near));
        1.0 - smoothstep(0.82, 0.72, gap)
            * smoothstep(0.0, 0.15, place.z - own.z)
            * smoothstep(0.6, 0.4, place.z - eye)
    }

    /// Hedges and far woods are of the last species if the scene's own is a living tree.
    fn kind(&self, plant: &Plant) -> usize {
        let last = self.stage.species.len() - 1;
        let is_filler = matches!(plant.role, Role::Hedge | Role::Skyline) && self.shot.figure.lives.is_some();
        if is_filler { last } else { plant.kind.min(last) }
    }

    /// The mesh that it shares with others, and what its size and the share of it that is under the ground become.
    fn shared(&self, plant: &Plant) -> (Order, f32, f32) {
        let kind = self.kind(plant);
        let (figure, age) = (&self.stage.species[kind], self.stage.ages[kind]);
        let variant = (plant.seed % figure.lives.as_ref().map_or(VARIANTS, |lives| lives.variants()) as u64)
            as usize
            + 1;
        let (grove, age, (size, sunk)) = match (plant.role, &figure.lives) {
            (Role::Sapling, Some(_)) => {
                (SAPLING, SAPLING_AGES[(plant.seed >> 20) as usize % SAPLING_AGES.len()].min(age), (1.0, 0.0))
            }
            (Role::Sapling, None) => (variant, age, SAPLING_SHARES),
            _ => (variant, age, (1.0, plant.sunk)),
        };
        (Order { seed: grove as u64, ..self.order(figure, (grove, 0), age, 1.0) }, size, sunk)
    }

    /// The distance from the eye at which one of a forest's trees is no longer drawn.
    fn horizon(&self, plant: &Plant) -> f32 {
        self.land.forest_horizon * if plant.role == Role::Sapling { 0.7 } else { 1.0 }
    }

    /// Those that can be seen or cast a shadow that can, each with its foot in ground space.
    fn wanted(&self) -> Vec<(&Plant, Vec3A)> {
        let (land, camera) = (self.land, self.camera.whole());
        let (eye, is_tree) = (land.eye(&camera), self.shot.figure.plan.roots() > 0.0);
        let leafiness = self.palettes[super::TINTS / 2].leafiness();
        let is_there = |plant: &&Plant| match plant.role {
            Role::Skyline => {
                is_tree
                    && camera.inverse_distance > 0.0
                    && plant.place.length() < 25.0 + 2.0 * self.quality.forest_rows
                    && !land.is_behind_roof(
                        land.point(plant.place) + Vec3A::Y * 1.3 * plant.size,
                        eye,
                        leafiness,
                    )
            }
            Role::Hedge => true,
            Role::Sapling | Role::Tree(_) => plant.place.distance(eye.xz()) < self.horizon(plant),
        };
        let is_wanted = |plant: &&Plant| {
            let center = land.to_view(Vec3A::new(plant.place.x, 0.5, plant.place.y));
            let radius =
                (plant.size + 0.35 * land.terrain.relief as f32 + 0.004 * plant.place.length()) / land.scale;
            camera.sees(center, radius)
                || (plant.role != Role::Skyline
                    && self.sun.sees(center, 0.5 * radius)
                    && center.distance(self.sun.center) * land.scale < 5.0)
        };
        self.stage
            .woodland
            .plants
            .iter()
            .filter(is_there)
            .filter(is_wanted)
            .map(|plant| (plant, land.point(plant.place)))
            .collect()
    }

    /// The nearest first.
    pub fn others(&self, nursery: &mut Nursery) -> Vec<Placed> {
        let (land, camera, plants) = (self.land, self.camera.whole(), self.wanted());
        let (mut orders, mut slots) = (Vec::<(Order, f32)>::new(), Vec::new());
        for (plant, foot) in &plants {
            let (middle, (order, size, sunk)) = (land.to_view(foot + Vec3A::Y * 0.5), self.shared(plant));
            let (is_seen, mut scale) = (
                camera.sees(middle, 0.75 / land.scale),
                size * plant.size * plant.stature(self.shot.swelling()) / self.stage.height as f32,
            );
            let least_leaf = if is_seen && plant.role != Role::Skyline {
                self.least_leaf(middle, 0.4 / land.scale, scale)
            } else {
                f32::MAX
            };
            let is_individual =
                matches!(plant.role, Role::Tree(..INDIVIDUALS)) && order.living.is_none() && is_seen;
            let order = if is_individual {
                Order { seed: plant.seed, stature: plant.age.into(), ..order }
            } else {
                order
            };
            scale /= if is_individual { plant.age } else { 1.0 };
            let index = orders.iter().position(|(known, _)| known.is(&order));
            let index = index.unwrap_or_else(|| (orders.push((order, f32::MAX)), orders.len() - 1).1);
            orders[index].1 = orders[index].1.min(least_leaf);
            slots.push((index, is_individual, scale, sunk));
        }
        let (meshes, mut sways, eye) = (nursery.meshes(&orders), HashMap::new(), land.eye(&camera).xz());
        let place = |((plant, foot), (index, is_individual, scale, sunk)): (
            &(&Plant, Vec3A),
            (usize, bool, f32, f32),
        )| {
            let (mesh, turn, metres) = (meshes[index].clone(), plant.turn(), Vec3::from(*foot) * land.unit_m);
            let height = mesh.top * scale * land.scale;
            let crown =
                (mesh.radius.powi(2) - 0.16 * mesh.top.powi(2)).max(0.0).sqrt().min(0.8 * mesh.radius);
            let vigour = vigour(plant, land.cover(plant.place), orders[index].0.living.is_some());
            let presence = vigour * self.presence(*foot, crown * scale * land.scale, height.min(1.0));
            // The furthest go down behind the horizon, or into the roof that stands for those beyond.
            let setting = if matches!(plant.role, Role::Hedge | Role::Skyline) {
                0.0
            } else {
                smoothstep(0.92, 1.0, plant.place.distance(eye) / self.horizon(plant))
            };
            let foot = land.to_view(foot - Vec3A::Y * height * sunk.max(setting));
            let palette = self.kind(plant) * super::TINTS + (7.0 * turn) as usize % super::TINTS;
            let mut placed =
                Placed { turn: Vec2::from_angle(turn), palette, presence, ..Placed::new(mesh, foot, scale) };
            if presence * scale == 0.0 {
                return None;
            }
            placed.leafiness = self.palettes[palette].leafiness();
            placed.is_seen = camera.sees(placed.ball().0, placed.ball().1 * 1.1);
            (placed.casts_shadow, placed.thins_faces) = (plant.role != Role::Skyline, !self.is_exact);
            if is_individual {
                self.pose(&mut placed, turn, metres, &Touches::default());
            } else if plant.role != Role::Skyline {
                let facing = (turn / TAU * FACINGS).floor();
                let (poses, slack) = sways.entry((index, facing as u8)).or_insert_with(|| {
                    let mut model = Placed::new(placed.mesh.clone(), foot, 1.0);
                    let place = Vec3::new(9.0 * facing, 0.0, 7.0 * orders[index].0.seed as f32);
                    self.pose(&mut model, (facing + 0.5) * TAU / FACINGS, place, &Touches::default());
                    (model.poses, model.slack)
                });
                (placed.poses, placed.slack) = (poses.clone(), *slack * scale);
                // No two living trees of a stand are upright alike.
                let crook =
                    0.06 * f32::from(orders[index].0.living.is_some()) * (plant.seed >> 8 & 255) as f32
                        / 255.0;
                placed.lean = Vec2::from_angle(13.0 * turn) * crook / placed.mesh.top.max(1e-9);
                self.lean(&mut placed, metres, plant.seed, 0.4);
            }
            Some(placed)
        };
        let mut placed: Vec<Placed> = plants.iter().zip(slots).filter_map(place).collect();
        placed.sort_by(|a, b| camera.depth(a.foot).total_cmp(&camera.depth(b.foot)));
        hiding::coarsen(&mut placed, &camera, self.quality.hidden_detail);
        for plant in &mut placed {
            self.spare(plant);
        }
        placed
    }

    /// Lowers the detail of a tree in a closed canopy, but not so far that it loses its form.
    fn spare(&self, plant: &mut Placed) {
        let (land, camera) = (self.land, self.camera);
        let (cover, scale) =
            (land.cover(land.to_ground(plant.foot).xz()), camera.scale(camera.seen(plant.foot).z));
        plant.bareness = 1.0 - (1.0 - self.quality.forest_detail) * cover;
        plant.prominence *= plant.bareness.sqrt();
        let earned = plant.prominence;
        plant.keep_form(FEWEST_TUFTS[2], camera, scale);
        // Among other trees, that is for its tufts alone.
        plant.bareness *= (earned / plant.prominence).powf(cover);
        if plant.mesh.stout.is_some() {
            plant.bareness *= 1.0 - TWIGS_SPARED * cover * plant.leafiness;
            plant.keep_limbs(camera, scale);
        }
    }
}

/// What a plant's girth and its leaves' area are multiplied by. What has grown in shade is thin and airy, and in a living
/// stand some trees have got the better of others.
fn vigour(plant: &Plant, cover: f32, is_living: bool) -> f32 {
    match plant.role {
        Role::Sapling => 1.0 - 0.5 * cover,
        Role::Tree(_) if is_living => {
            1.0 + cover * (hash::unit(plant.seed, Purpose::Swing).powi(2) as f32 - 0.33)
        }
        _ => 1.0,
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use crate::motion::Moment;
    use crate::render::{detail::Detail, frame::Frame, region::Region};
    use crate::scene::Scene;
    use crate::shot::director::Director;

    #[test]
    fn the_skyline_is_left_out_only_where_a_forests_roof_hides_it() {
        let on_skyline = |changes: &[(&str, &str)]| {
            let (mut scene, size) = (Scene::preset("beech-wood").unwrap(), UVec2::new(96, 54));
            for (key, value) in [("life.age", "30"), ("forest.undergrowth", "0")].iter().chain(changes) {
                scene.set(key, value).unwrap();
            }
            let (shot, mut frame) =
                (Director::default().shot(&scene, Moment::usual(&scene), size).unwrap(), Frame::default());
            frame.compose(&shot, Region::whole(size), Detail::exact(false));
            frame.scenery.unwrap().plants.iter().filter(|plant| !plant.casts_shadow).count()
        };
        // A few stand on hills that rise above it.
        assert!(on_skyline(&[("forest.clearings", "0")]) < 20);
        assert!(on_skyline(&[("forest.count", "30")]) > 50);
        assert!(on_skyline(&[("camera.eye", "[0, 4000, -3000]"), ("camera.center", "[0, 3500, 3000]")]) > 50);
    }
}
