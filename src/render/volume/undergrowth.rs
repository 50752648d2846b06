//! Places ferns and fallen wood on the floor of a forest, as far from the eye as they can be made out.

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::{I64Vec2, Vec2, Vec3Swizzles};

use super::Scenery;
use super::mesh::{Making, Mesh};
use super::palette::Palette;
use super::select::Placed;
use super::view::Viewpoint;
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::plant::floor;
use crate::rules::plan::site::LAND_CM;
use crate::scene::settings::Bark;
use crate::shot::{Shot, stage};
use crate::world::noise;

/// Each square of this side, in tree sizes, may hold a bed of ferns and some wood.
const CELL: f32 = 1.5 * floor::BED_CM / LAND_CM as f32;
/// The share of those that have sticks, and of those that have a log too.
const STICKS: (f32, f32) = (0.5, 0.05);

/// Two beds of ferns, two sets of sticks, and a log.
pub struct Undergrowth([Arc<Mesh>; 5]);

impl Undergrowth {
    pub fn new() -> Self {
        let making =
            Making { least_leaf: 0.0, cells: 20, window: None, roots: 0.0, gloss: 0.0, is_sparing: false };
        let wood = |seed, has_log| floor::fallen_wood(seed, has_log, Bark::Furrowed);
        let skeletons = [floor::ferns(1), floor::ferns(2), wood(3, false), wood(4, false), wood(5, true)];
        Self(skeletons.map(|skeleton| Mesh::new(&skeleton, making).into()))
    }

    pub fn add_to(&self, scenery: &mut Scenery, shot: &Shot) {
        let Scenery { land, camera, quality, shading, plants, palettes, .. } = scenery;
        let (eye, foliage) = (land.eye(camera), floor::fern_foliage());
        let palette = Palette::new(foliage.as_ref(), stage::time_of_year(&shot.settings), 0.0);
        palettes.push(palette.fluttering(foliage.as_ref(), shot.wind.air()));
        let amount = shot.settings.forest.undergrowth as f32 * shot.progress as f32;
        let [low, high] =
            [-1.0, 1.0].map(|side| ((eye.xz() + side * quality.floor_reach) / CELL).floor().as_i64vec2());
        let first = plants.len();
        for cell in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| I64Vec2::new(x, y))) {
            let hash = hash::child(shot.seed ^ (cell.x << 32) as u64, cell.y as u64);
            let random = |purpose| hash::unit(hash, purpose) as f32;
            let place = (cell.as_vec2() + Vec2::new(random(Purpose::Angle), random(Purpose::Bow))) * CELL;
            let (foot, closure) = (land.point(place), smoothstep(0.25, 0.6, land.woodland.cover(place)));
            let nearness = smoothstep(1.0, 0.7, foot.distance(eye) / quality.floor_reach);
            let bed = smoothstep(0.0, 0.05, noise::at(place * 0.13).y + 0.3 * amount - 0.22)
                * (4.0 * amount).min(1.0);
            let (lot, ferns) =
                (random(Purpose::Presence) / (2.0 * amount), bed * smoothstep(0.8, 0.3, shading.snow));
            let wood = if lot < STICKS.1 { 4 } else { 2 + hash as usize % 2 };
            for (mesh, size) in [(hash as usize % 2, ferns), (wood, f32::from(lot < STICKS.0))] {
                let scale = size * closure * nearness * (0.75 + 0.5 * random(Purpose::Length));
                let placed = Placed {
                    turn: Vec2::from_angle(TAU * random(Purpose::Roll)),
                    palette: palettes.len() - 1,
                    casts_shadow: quality.shadow_taps > 1,
                    ..Placed::new(
                        self.0[mesh].clone(),
                        land.to_view(foot),
                        scale / LAND_CM as f32 / land.scale,
                    )
                };
                plants.extend(
                    (scale > 0.02 && camera.whole().sees(placed.ball().0, 1.5 * placed.ball().1))
                        .then_some(placed),
                );
            }
        }
        plants[first..].sort_by(|a, b| camera.depth(a.foot).total_cmp(&camera.depth(b.foot)));
    }
}
