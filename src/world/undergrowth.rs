//! Scatters instances of ferns, fallen wood and dead leaves over a forest floor, on a jittered grid around the camera,
//! as far out as they can be discerned.
//!
//! Positions are in ground space, whose unit is the tree's size. The meshes are in centimetres, and `LAND_CM` of them
//! make that unit, whatever the tree. Each `Purpose` here is only a salt, which draws another independent number from a
//! spot's hash.

use std::f32::consts::TAU;
use std::sync::Arc;

use glam::{I64Vec2, Vec2, Vec3Swizzles};

use super::World;
use super::instance::Instance;
use super::mesh::{Mesh, MeshOptions};
use super::palette::Palette;
use super::view::Viewpoint;
use crate::environment::noise;
use crate::hash::{self, Purpose};
use crate::motion::season::TimeOfYear;
use crate::motion::smoothstep;
use crate::plant::floor;
use crate::rules::plan::foliage::Foliage;
use crate::rules::plan::site::LAND_CM;
use crate::scene::settings::{Bark, LeafShape};
use crate::shot::Shot;

/// Fraction of the spots that have fallen wood, when `forest.undergrowth` is 0.5.
const STICKS_SHARE: f32 = 0.7;
/// Fraction of the spots whose fallen wood includes a log, when `forest.undergrowth` is 0.5.
const LOG_SHARE: f32 = 0.06;
const MESH_OPTIONS: MeshOptions = MeshOptions {
    cells: 20,
    window: None,
    sight: None,
    roots: 0.0,
    gloss: 0.0,
    is_simplified: true,
    has_spurs: false,
    ranks_faces: false,
};

/// The undergrowth's meshes, which are kept between frames.
pub struct Undergrowth {
    /// Two beds of ferns, two sets of sticks, and a log.
    meshes: [Arc<Mesh>; 5],
    /// A heap of dead leaves, rebuilt when the shape of the tree's leaves changes.
    heap: Option<Arc<Mesh>>,
}

/// One point of the jittered grid.
struct Spot {
    /// The x and z in ground space, whose unit is the tree's size.
    position: Vec2,
    hash: u64,
    /// Fades in from 0 to 1 as the canopy closes overhead and as the camera approaches.
    share: f32,
}

/// The spots within `reach` tree sizes of the camera, about `gap_cm` apart, nearest first.
fn spots(world: &World, seed: u64, gap_cm: f32, reach: f32) -> Vec<Spot> {
    let (land, side) = (&world.land, gap_cm / LAND_CM as f32);
    let eye = land.eye(&world.camera);
    let [low, high] = [-reach, reach].map(|offset| ((eye.xz() + offset) / side).floor().as_i64vec2());
    let spot = |cell: I64Vec2| {
        let hash = hash::child(seed ^ (cell.x << 32) as u64, cell.y as u64);
        let position = (cell.as_vec2()
            + Vec2::from([Purpose::Angle, Purpose::Bow].map(|purpose| hash::unit(hash, purpose) as f32)))
            * side;
        let share = smoothstep(0.3, 0.65, land.cover(position))
            * smoothstep(1.0, 0.7, land.point(position).distance(eye) / reach);
        (share > 0.0).then_some(Spot { position, hash, share })
    };
    let mut all: Vec<Spot> = (low.y..=high.y)
        .flat_map(|y| (low.x..=high.x).map(move |x| I64Vec2::new(x, y)))
        .filter_map(spot)
        .collect();
    all.sort_by(|a, b| a.position.distance(eye.xz()).total_cmp(&b.position.distance(eye.xz())));
    all
}

/// Adds an instance of `mesh` at `spot`, unless it is tiny or out of view. It uses the palette that was pushed last.
/// `size` multiplies the mesh's natural size. `distance_fade`, from 0 to 1, scales the area of its leaves and the girth
/// of its wood, and so can stand for an amount as well as for a distance.
fn put(world: &mut World, mesh: &Arc<Mesh>, spot: &Spot, size: f32, distance_fade: f32) {
    let land = &world.land;
    let instance = Instance {
        turn: Vec2::from_angle(TAU * hash::unit(spot.hash, Purpose::Roll) as f32),
        palette: world.palettes.len() - 1,
        casts_shadow: world.quality.has_floor_shadows,
        distance_fade,
        ..Instance::new(
            mesh.clone(),
            land.to_view(land.point(spot.position)),
            size / LAND_CM as f32 / land.scale,
        )
    };
    if size * distance_fade > 0.02
        && world.camera.may_see(instance.bounding_sphere().0, 1.5 * instance.bounding_sphere().1)
    {
        world.plants.push(instance);
    }
}

impl Undergrowth {
    pub fn new() -> Self {
        let wood = |seed, has_log| floor::fallen_wood(seed, has_log, Bark::Furrowed);
        let skeletons = [floor::ferns(1), floor::ferns(2), wood(3, false), wood(4, false), wood(5, true)];
        Self { meshes: skeletons.map(|skeleton| Mesh::new(&skeleton, MESH_OPTIONS).into()), heap: None }
    }

    /// Adds this frame's ferns, fallen wood and heaps of leaves to `world`, with their palettes.
    pub fn add_to(&mut self, world: &mut World, shot: &Shot) {
        let foliage = floor::fern_foliage();
        let palette = Palette::new(foliage.as_ref(), TimeOfYear::of(&shot.settings), 0.0);
        world.palettes.push(palette.fluttering(foliage.as_ref(), shot.wind.air()));
        let amount = shot.settings.forest.undergrowth as f32 * shot.progress as f32;
        let unburied = smoothstep(0.8, 0.3, world.shading.snow);
        for spot in spots(world, shot.seed, 1.5 * floor::BED_CM, world.quality.floor_reach) {
            let random = |purpose| hash::unit(spot.hash, purpose) as f32;
            let (size, variant) =
                (spot.share * (0.75 + 0.5 * random(Purpose::Length)), spot.hash as usize % 2);
            // Ferns grow in beds, where a slow noise exceeds a threshold that falls as `amount` rises. The last factor
            // shrinks them to nothing as `amount` nears 0.
            let bed = smoothstep(-0.04, 0.06, noise::at(spot.position * 0.13).y + 0.3 * amount - 0.22)
                * (4.0 * amount).min(1.0);
            put(world, &self.meshes[variant], &spot, size * bed * unburied, 1.0);
            // The spots of the lowest rank get the log, which is mesh 4, and the next ones get sticks, mesh 2 or 3.
            let random_rank = random(Purpose::LodRank) / (2.0 * amount);
            if random_rank < if world.quality.litter_reach > 0.0 { STICKS_SHARE } else { LOG_SHARE } {
                put(
                    world,
                    &self.meshes[if random_rank < LOG_SHARE { 4 } else { 2 + variant }],
                    &spot,
                    size,
                    1.0,
                );
            }
        }
        let is_shed = |foliage: &&Foliage| !foliage.is_evergreen && foliage.shape != LeafShape::Blossom;
        if let Some(crown) = shot
            .figure
            .plant()
            .and_then(|plant| plant.profile().foliage())
            .filter(is_shed)
            .filter(|_| world.quality.litter_reach > 0.0)
        {
            self.add_heaps(world, crown, shot.seed, unburied * world.land.lushness * shot.progress as f32);
        }
    }

    /// Adds heaps of dead leaves in the shape of the `crown`'s. `amount`, from 0 to 1, scales the leaves' area.
    fn add_heaps(&mut self, world: &mut World, crown: &Foliage, seed: u64, amount: f32) {
        let foliage = floor::dead_foliage(crown.shape, crown.width);
        world.palettes.push(Palette::new(foliage.as_ref(), None, 0.0));
        let known = self.heap.take().filter(|mesh| {
            mesh.leaf_form.is_some_and(|form| (form.shape, form.width) == (crown.shape, crown.width))
        });
        let make = || Mesh::new(&floor::heap(foliage), MESH_OPTIONS).into();
        let mesh = self.heap.insert(known.unwrap_or_else(make));
        for spot in spots(world, !seed, 1.2 * floor::HEAP_CM, world.quality.litter_reach) {
            // Noise gathers the leaves into drifts, as the wind would.
            let drift = smoothstep(-0.12, 0.05, noise::at(spot.position * 0.7).z);
            put(world, mesh, &spot, 1.0, spot.share * amount * (0.2 + 0.8 * drift));
        }
    }
}
