//! Places ferns, fallen wood and dead leaves on the floor of a forest, as far from the eye as they can be made out.

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::{I64Vec2, Vec2, Vec3Swizzles};

use super::Scenery;
use super::mesh::{Making, Mesh};
use super::palette::Palette;
use super::select::Placed;
use super::view::Viewpoint;
use crate::hash::{self, Purpose};
use crate::motion::season::TimeOfYear;
use crate::motion::smoothstep;
use crate::plant::floor;
use crate::rules::plan::foliage::Foliage;
use crate::rules::plan::site::LAND_CM;
use crate::scene::settings::{Bark, LeafShape};
use crate::shot::Shot;
use crate::world::noise;

/// The share of the places that have sticks, and of those that have a log too.
const STICKS: (f32, f32) = (0.7, 0.06);
/// Dead leaves stand out from the ground within this share of the floor's reach.
const HEAPS_REACH: f32 = 0.22;
const MAKING: Making = Making {
    least_leaf: 0.0,
    cells: 20,
    window: None,
    sight: None,
    roots: 0.0,
    gloss: 0.0,
    is_sparing: true,
    has_spurs: false,
    ranks_faces: false,
};

pub struct Undergrowth {
    /// Two beds of ferns, two sets of sticks, and a log.
    meshes: [Arc<Mesh>; 5],
    heap: Option<Arc<Mesh>>,
}

/// One place on the floor.
struct Spot {
    place: Vec2,
    hash: u64,
    /// From 0 to 1: it comes up as the crowns close over it, and as the eye nears.
    share: f32,
}

/// They are about `gap_cm` apart, and `reach` is in tree sizes. The nearest come first.
fn spots(scenery: &Scenery, seed: u64, gap_cm: f32, reach: f32) -> Vec<Spot> {
    let (land, side) = (&scenery.land, gap_cm / LAND_CM as f32);
    let eye = land.eye(&scenery.camera);
    let [low, high] = [-reach, reach].map(|offset| ((eye.xz() + offset) / side).floor().as_i64vec2());
    let spot = |cell: I64Vec2| {
        let hash = hash::child(seed ^ (cell.x << 32) as u64, cell.y as u64);
        let place = (cell.as_vec2()
            + Vec2::from([Purpose::Angle, Purpose::Bow].map(|purpose| hash::unit(hash, purpose) as f32)))
            * side;
        let share = smoothstep(0.3, 0.65, land.cover(place))
            * smoothstep(1.0, 0.7, land.point(place).distance(eye) / reach);
        (share > 0.0).then_some(Spot { place, hash, share })
    };
    let mut all: Vec<Spot> = (low.y..=high.y)
        .flat_map(|y| (low.x..=high.x).map(move |x| I64Vec2::new(x, y)))
        .filter_map(spot)
        .collect();
    all.sort_by(|a, b| a.place.distance(eye.xz()).total_cmp(&b.place.distance(eye.xz())));
    all
}

/// With the last of the palettes.
fn put(scenery: &mut Scenery, mesh: &Arc<Mesh>, spot: &Spot, size: f32, presence: f32) {
    let land = &scenery.land;
    let placed = Placed {
        turn: Vec2::from_angle(TAU * hash::unit(spot.hash, Purpose::Roll) as f32),
        palette: scenery.palettes.len() - 1,
        casts_shadow: scenery.quality.shadow_taps > 1,
        presence,
        ..Placed::new(mesh.clone(), land.to_view(land.point(spot.place)), size / LAND_CM as f32 / land.scale)
    };
    if size * presence > 0.02 && scenery.camera.whole().sees(placed.ball().0, 1.5 * placed.ball().1) {
        scenery.plants.push(placed);
    }
}

impl Undergrowth {
    pub fn new() -> Self {
        let wood = |seed, has_log| floor::fallen_wood(seed, has_log, Bark::Furrowed);
        let skeletons = [floor::ferns(1), floor::ferns(2), wood(3, false), wood(4, false), wood(5, true)];
        Self { meshes: skeletons.map(|skeleton| Mesh::new(&skeleton, MAKING).into()), heap: None }
    }

    pub fn add_to(&mut self, scenery: &mut Scenery, shot: &Shot) {
        let foliage = floor::fern_foliage();
        let palette = Palette::new(foliage.as_ref(), TimeOfYear::of(&shot.settings), 0.0);
        scenery.palettes.push(palette.fluttering(foliage.as_ref(), shot.wind.air()));
        let amount = shot.settings.forest.undergrowth as f32 * shot.progress as f32;
        let unburied = smoothstep(0.8, 0.3, scenery.shading.snow);
        for spot in spots(scenery, shot.seed, 1.5 * floor::BED_CM, scenery.quality.floor_reach) {
            let random = |purpose| hash::unit(spot.hash, purpose) as f32;
            let (size, variant) =
                (spot.share * (0.75 + 0.5 * random(Purpose::Length)), spot.hash as usize % 2);
            let bed = smoothstep(-0.04, 0.06, noise::at(spot.place * 0.13).y + 0.3 * amount - 0.22)
                * (4.0 * amount).min(1.0);
            put(scenery, &self.meshes[variant], &spot, size * bed * unburied, 1.0);
            let lot = random(Purpose::Presence) / (2.0 * amount);
            if lot < if scenery.quality.has_small_litter { STICKS.0 } else { STICKS.1 } {
                put(scenery, &self.meshes[if lot < STICKS.1 { 4 } else { 2 + variant }], &spot, size, 1.0);
            }
        }
        let is_shed = |foliage: &&Foliage| !foliage.is_evergreen && foliage.shape != LeafShape::Blossom;
        if let Some(own) =
            shot.figure.plan.foliage().filter(is_shed).filter(|_| scenery.quality.has_small_litter)
        {
            self.add_heaps(scenery, own, shot.seed, unburied * scenery.land.lushness * shot.progress as f32);
        }
    }

    fn add_heaps(&mut self, scenery: &mut Scenery, own: &Foliage, seed: u64, amount: f32) {
        let foliage = floor::dead_foliage(own.shape, own.width);
        scenery.palettes.push(Palette::new(foliage.as_ref(), None, 0.0));
        let known = self.heap.take().filter(|mesh| {
            mesh.spray.is_some_and(|spray| (spray.shape, spray.width) == (own.shape, own.width))
        });
        // They lie too flat for tufts.
        let make =
            || Mesh { tufts: Vec::new(), ..Mesh::new(&floor::heap(foliage), MAKING) }.finished().into();
        let mesh = self.heap.insert(known.unwrap_or_else(make));
        for spot in spots(scenery, !seed, 1.2 * floor::HEAP_CM, HEAPS_REACH * scenery.quality.floor_reach) {
            // The wind sweeps them into drifts.
            let drift = smoothstep(-0.12, 0.05, noise::at(spot.place * 0.7).z);
            put(scenery, mesh, &spot, 1.0, spot.share * amount * (0.2 + 0.8 * drift));
        }
    }
}
