//! Places the trees about the main plant: its forest, the hedges, and the woods on the skyline. Most of them instance
//! a few shared meshes, and share those meshes' poses too.
//!
//! The main plant's companions, the neighbours that are planted beside a living tree, are placed by `instancer.rs`.
//! Ground space has the main plant's foot as its origin and a
//! tree's size as its unit.

use std::collections::HashMap;
use std::f32::consts::TAU;

use glam::{FloatExt, Vec2, Vec3, Vec3A, Vec3Swizzles};
use rayon::prelude::*;

use super::instance::{Identity, Instance};
use super::instancer::Instancer;
use super::mesh_cache::{MeshCache, MeshKey};
use super::occlusion;
use super::palette::TINTS;
use super::view::Viewpoint;
use crate::environment::forest::{Plant, Role};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::plant::source::{ForestHabit, Member, Specimen};
use crate::plant::touch::Touches;

/// Where a species has individuals, this many trees nearest the main plant are built from their own seeds.
const INDIVIDUALS: u32 = 32;
/// Trees that share a mesh, and whose yaw is in the same one of this many sectors, share a pose too.
const FACINGS: f32 = 3.0;
/// Where a grown tree stands in for a sapling, it is scaled by this.
const SAPLING_SCALE: f32 = 0.24;
/// The fraction of such a tree's height that is sunk into the ground, which hides its bare bole.
const SAPLING_SUNK: f32 = 0.12;
/// The seed of the saplings' shared specimen, which sets where in the wind field their pose is taken.
const SAPLING_SEED: u64 = 5;
/// Saplings are drawn to this fraction of `Land::forest_horizon`.
const SAPLING_HORIZON: f32 = 0.7;
/// The heights of the camera, over that of the canopy, between which it comes to overlook a forest.
const OVERLOOK_HEIGHTS: [f32; 2] = [0.5, 1.0];
/// The share of an overlooked forest's trees that is drawn falls with the distance to this power, beyond its horizon.
const FAR_THINNING_POWER: f32 = 2.5;
/// The LOD bias of the trees on the skyline, when they are in leaf.
const SKYLINE_DETAIL: f32 = 0.6;
/// In a closed canopy in leaf, a tree with a simplified mesh gives up this fraction of its twigs' LOD.
const TWIGS_SPARED: f32 = 0.6;

impl Instancer<'_> {
    /// Fades out a tree that would hide the main plant in the fitted view. Zooming and panning do not change the
    /// result, and the first-person camera sees every tree.
    fn distance_fade(&self, foot: Vec3A, radius: f32, height: f32) -> f32 {
        let (camera, fitted, unit) = (self.camera, &self.shot.fitted, self.stage.terrain.unit);
        if camera.inverse_distance == 0.0 || self.stage.standpoint.is_some() {
            return 1.0;
        }
        let center = ((fitted.point() + self.stage.carried) / unit).as_vec3a();
        let (own, place) = (
            camera.in_camera_axes(Vec3A::Y * 0.5 - center),
            camera.in_camera_axes(foot + Vec3A::Y * 0.5 * height - center),
        );
        let eye = (fitted.height / unit) as f32 / camera.inverse_distance;
        // On screen, this crown and the main plant's are discs, which may barely overlap.
        let (near, own_radius) =
            ((eye - place.z).max(1e-3) / (eye - own.z).max(1e-3), (self.stage.hull.radius() / unit) as f32);
        let offset = place.truncate() - own.truncate() * near;
        let gap =
            (offset.x.abs() / (radius + own_radius * near)).max(offset.y.abs() / (0.5 * height + 0.5 * near));
        // The tree fades if it overlaps the main plant, is nearer than it, and is not well behind the camera.
        1.0 - smoothstep(0.82, 0.72, gap)
            * smoothstep(0.0, 0.15, place.z - own.z)
            * smoothstep(0.6, 0.4, place.z - eye)
    }

    /// The index of a tree's species in `Stage::species`.
    fn species(&self, plant: &Plant) -> usize {
        let filler = self.stage.filler.filter(|_| matches!(plant.role, Role::Hedge | Role::Skyline));
        filler.unwrap_or(plant.kind.min(self.stage.species.len() - 1))
    }

    fn habit(&self, plant: &Plant) -> &ForestHabit {
        &self.stage.species[self.species(plant)].profile().forest
    }

    /// The key of the mesh that a tree shares with others, the scale of that mesh, and the fraction of its height that
    /// is sunk into the ground.
    fn shared(&self, plant: &Plant) -> (MeshKey, f32, f32) {
        let (species, habit) = (self.species(plant), self.habit(plant));
        let variant = (plant.seed % habit.variants as u64) as usize + 1;
        let grown = Specimen {
            member: Member::Forest(variant),
            age: self.stage.ages[species],
            ..Specimen::grown(variant as u64)
        };
        let (specimen, scale, sunk) = match (plant.role, habit.sapling_ages) {
            (Role::Sapling, []) => (grown, SAPLING_SCALE, SAPLING_SUNK),
            (Role::Sapling, ages) => {
                let age = ages[(plant.seed >> 20) as usize % ages.len()].min(grown.age);
                (Specimen { member: Member::Sapling, age, ..Specimen::grown(SAPLING_SEED) }, 1.0, 0.0)
            }
            _ => (grown, 1.0, plant.sunk),
        };
        // With no forest and no hedges, only someone on foot can come near to any of these trees.
        let settings = &self.shot.settings;
        let is_distant =
            settings.forest.count == 0 && settings.ground.hedges == 0.0 && self.stage.standpoint.is_none();
        (MeshKey { is_distant, ..self.key(&self.stage.species[species], specimen) }, scale, sunk)
    }

    /// From 0 to 1, as the camera rises from under a forest's canopy to above it.
    fn overlook(&self) -> f32 {
        let eye = self.land.eye(self.camera);
        let height = (eye.y - self.land.point(eye.xz()).y) / self.land.canopy_height;
        smoothstep(OVERLOOK_HEIGHTS[0], OVERLOOK_HEIGHTS[1], height)
    }

    /// The distance from the camera at which a forest's tree is no longer drawn, in ground space.
    /// With an `overlook`, a thinning share of the trees goes on beyond `Land::forest_horizon`. They stand in
    /// the roof that takes over there, which then shows only as the shade between their crowns.
    fn horizon(&self, plant: &Plant, overlook: f32) -> f32 {
        if plant.role == Role::Sapling {
            return SAPLING_HORIZON * self.land.forest_horizon;
        }
        if overlook == 0.0 {
            return self.land.forest_horizon;
        }
        let rank = hash::unit(plant.seed, Purpose::LodRank) as f32;
        self.land.forest_horizon * rank.max(f32::MIN_POSITIVE).powf(-overlook / FAR_THINNING_POWER)
    }

    /// The trees that may be visible or cast a visible shadow, each with its foot in ground space.
    fn wanted(&self) -> Vec<(&Plant, Vec3A)> {
        let (land, camera) = (self.land, self.camera);
        let (eye, is_tree) = (land.eye(camera), self.shot.roots() > 0.0);
        let (leafiness, overlook) = (self.palettes[TINTS / 2].leafiness(), self.overlook());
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
            Role::Sapling | Role::Tree(_) => plant.place.distance(eye.xz()) < self.horizon(plant, overlook),
        };
        let is_wanted = |plant: &&Plant| {
            let center = land.to_view(Vec3A::new(plant.place.x, 0.5, plant.place.y));
            let radius =
                (plant.size + 0.35 * land.terrain.relief as f32 + 0.004 * plant.place.length()) / land.scale;
            camera.may_see(center, radius)
                || (plant.role != Role::Skyline
                    && self.sun.may_see(center, 0.5 * radius)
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

    /// The instances of all trees but the main plant and its companions, nearest first.
    pub fn others(&self, mesh_cache: &mut MeshCache) -> Vec<Instance> {
        let (land, camera, plants) = (self.land, self.camera, self.wanted());
        // `keys` has each distinct mesh. `slots` has an entry for each tree, which starts with its index in `keys`.
        let (mut keys, mut slots) = (Vec::<MeshKey>::new(), Vec::new());
        for (plant, foot) in &plants {
            let (middle, (key, size, sunk)) = (land.to_view(foot + Vec3A::Y * 0.5), self.shared(plant));
            let (is_seen, mut scale) = (
                camera.may_see(middle, 0.75 / land.scale),
                size * plant.size * plant.stature(self.shot.swelling()) / self.stage.height as f32,
            );
            let is_individual = matches!(plant.role, Role::Tree(..INDIVIDUALS))
                && self.habit(plant).has_individuals
                && is_seen;
            // `plant.age` is a fraction of the full size. An individual is built at that size, and not scaled to it.
            let key = if is_individual {
                MeshKey {
                    specimen: Specimen { seed: plant.seed, stature: plant.age.into(), ..key.specimen },
                    ..key
                }
            } else {
                key
            };
            scale /= if is_individual { plant.age } else { 1.0 };
            let index = keys.iter().position(|known| *known == key);
            let index = index.unwrap_or_else(|| (keys.push(key), keys.len() - 1).1);
            slots.push((index, is_individual, scale, sunk));
        }
        let (meshes, mut sways, eye) = (mesh_cache.meshes(&keys), HashMap::new(), land.eye(camera).xz());
        let overlook = self.overlook();
        let place = |((plant, foot), (index, is_individual, scale, sunk)): (
            &(&Plant, Vec3A),
            (usize, bool, f32, f32),
        )| {
            let (mesh, turn, metres) = (meshes[index].clone(), plant.turn(), Vec3::from(*foot) * land.unit_m);
            let height = mesh.top * scale * land.scale;
            // The crown's horizontal radius, estimated from the bounding sphere and the height.
            let crown =
                (mesh.radius.powi(2) - 0.16 * mesh.top.powi(2)).max(0.0).sqrt().min(0.8 * mesh.radius);
            let vigour = vigour(plant, land.cover(plant.place), self.habit(plant).unevenness);
            let distance_fade =
                vigour * self.distance_fade(*foot, crown * scale * land.scale, height.min(1.0));
            // The furthest trees sink into the ground, where the canopy's roof on the ground mesh takes over.
            let setting = if matches!(plant.role, Role::Hedge | Role::Skyline) {
                0.0
            } else {
                smoothstep(0.92, 1.0, plant.place.distance(eye) / self.horizon(plant, overlook))
            };
            let foot = land.to_view(foot - Vec3A::Y * height * sunk.max(setting));
            // The tree's random yaw doubles as the random number that picks its tint, and below its lean.
            let palette = self.species(plant) * TINTS + (7.0 * turn) as usize % TINTS;
            let mut placed = Instance {
                identity: Identity::Other(plant.seed),
                turn: Vec2::from_angle(turn),
                palette,
                distance_fade,
                ..Instance::new(mesh, foot, scale)
            };
            if distance_fade * scale == 0.0 {
                return None;
            }
            placed.leafiness = self.palettes[palette].leafiness();
            placed.is_seen = camera.may_see(placed.bounding_sphere().0, placed.bounding_sphere().1 * 1.1);
            (placed.casts_shadow, placed.thins_faces) = (plant.role != Role::Skyline, !self.is_exact);
            if !is_individual && plant.role != Role::Skyline {
                let facing = (turn / TAU * FACINGS).floor();
                let (poses, bounds_padding) = sways.entry((index, facing as u8)).or_insert_with(|| {
                    let mut model = Instance::new(placed.mesh.clone(), foot, 1.0);
                    // An arbitrary place in the wind field, so that the shared poses differ from one another.
                    let place = Vec3::new(9.0 * facing, 0.0, 7.0 * keys[index].specimen.seed as f32);
                    self.pose(&mut model, (facing + 0.5) * TAU / FACINGS, place, &Touches::default());
                    (model.poses, model.bounds_padding)
                });
                (placed.poses, placed.bounds_padding) = (poses.clone(), *bounds_padding * scale);
                let crook = self.habit(plant).max_lean * (plant.seed >> 8 & 255) as f32 / 255.0;
                placed.lean = Vec2::from_angle(13.0 * turn) * crook / placed.mesh.top.max(1e-9);
                self.lean(&mut placed, metres, plant.seed, 0.4);
            }
            Some((placed, is_individual.then_some((turn, metres))))
        };
        let (mut placed, own_poses): (Vec<Instance>, Vec<_>) =
            plants.iter().zip(slots).filter_map(place).unzip();
        let individuals: Vec<_> =
            placed.iter_mut().zip(own_poses).filter_map(|(plant, pose)| Some((plant, pose?))).collect();
        individuals
            .into_par_iter()
            .for_each(|(plant, (turn, metres))| self.pose(plant, turn, metres, &Touches::default()));
        placed.sort_by(|a, b| camera.depth(a.foot).total_cmp(&camera.depth(b.foot)));
        occlusion::coarsen(&mut placed, camera, self.quality.hidden_detail);
        for plant in &mut placed {
            self.simplify(plant);
        }
        placed
    }

    /// Lowers the detail of a tree in a closed canopy, but not so far that it loses its form.
    fn simplify(&self, plant: &mut Instance) {
        let (land, camera) = (self.land, self.camera);
        let (cover, scale) =
            (land.cover(land.to_ground(plant.foot).xz()), camera.scale(camera.in_camera_axes(plant.foot).z));
        let detail = 1.0 - (1.0 - self.quality.forest_detail) * cover;
        plant.twig_lod_bias *= detail;
        // The skyline, which alone casts no shadow, is many trees deep and lies in the haze.
        plant.lod_bias *=
            detail.sqrt() * if plant.casts_shadow { 1.0 } else { 1.0.lerp(SKYLINE_DETAIL, plant.leafiness) };
        if plant.mesh.limb_radius.is_some() {
            plant.twig_lod_bias *= 1.0 - TWIGS_SPARED * cover * plant.leafiness;
            plant.keep_min_twigs(camera, scale);
        }
    }
}

/// The factor on a tree's girth and leaf area. A sapling in shade is thin and airy, and in an uneven stand some trees
/// have outgrown others. `cover` is the canopy's closure over the tree.
fn vigour(plant: &Plant, cover: f32, unevenness: f32) -> f32 {
    match plant.role {
        Role::Sapling => 1.0 - 0.5 * cover,
        Role::Tree(_) => {
            1.0 + unevenness * cover * (hash::unit(plant.seed, Purpose::Swing).powi(2) as f32 - 0.33)
        }
        _ => 1.0,
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use crate::motion::Moment;
    use crate::scene::Scene;
    use crate::shot::director::Director;
    use crate::world::{builder::WorldBuilder, level::Lod};

    #[test]
    fn the_skyline_is_left_out_only_where_a_forests_roof_hides_it() {
        let on_skyline = |changes: &[(&str, &str)]| {
            let (mut scene, size) = (Scene::preset("beech-wood").unwrap(), UVec2::new(96, 54));
            for (key, value) in [("life.age", "30"), ("forest.undergrowth", "0")].iter().chain(changes) {
                scene.set(key, value).unwrap();
            }
            let shot = Director::default().shot(&scene, Moment::usual(&scene), size).unwrap();
            WorldBuilder::default()
                .build(&shot, Lod::MEDIUM)
                .unwrap()
                .plants
                .iter()
                .filter(|plant| !plant.casts_shadow)
                .count()
        };
        // A few stand on hills that rise above it.
        assert!(on_skyline(&[("forest.clearings", "0")]) < 20);
        assert!(on_skyline(&[("forest.count", "30")]) > 50);
        assert!(on_skyline(&[("camera.eye", "[0, 4000, -3000]"), ("camera.center", "[0, 3500, 3000]")]) > 50);
    }
}
