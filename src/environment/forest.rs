//! Places the trees of a forest on a jittered sunflower (Vogel) spiral about the scene's main tree, at the origin. Each
//! tree depends only on the seed and its index on the spiral. Lengths are in sizes of the main tree.

use glam::Vec2;

use super::fields::Fields;
use crate::hash::{self, Purpose};
use crate::plant::growth::recursive::spatial::stature;
use crate::scene::settings::Forest;

/// Longest delay before a tree starts to grow, as a fraction of the growth animation.
const MAX_DELAY: f64 = 0.55;

/// The part that a plant plays in the landscape.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// A forest tree, with the number of trees that come before it on the spiral and so stand nearer the main tree.
    Tree(u32),
    /// A young tree in a gap, or under the others.
    Sapling,
    /// A bush in a hedge.
    Hedge,
    /// A tree of the distant woods.
    Skyline,
}

/// The placement of one tree or bush.
#[derive(Clone, Copy, Debug)]
pub struct Plant {
    /// Ground position (x, z) of the trunk's base, in sizes of the main tree.
    pub place: Vec2,
    pub role: Role,
    /// Stature at the end of the growth animation, where 1 is fully grown.
    pub age: f32,
    /// Species: 0 for that of the main tree, otherwise 1 plus an index into the forest's `species`.
    pub kind: usize,
    pub seed: u64,
    /// Uniform scale factor.
    pub size: f32,
    /// Fraction of the plant's height that is buried, which brings its foliage down to the ground.
    pub sunk: f32,
}

impl Plant {
    /// Random rotation about the vertical axis, in radians.
    pub fn turn(&self) -> f32 {
        std::f32::consts::TAU * hash::unit(self.seed, Purpose::Roll) as f32
    }

    /// Size relative to a fully grown tree, at a `progress` from 0 to 1 through the growth animation. Each tree starts
    /// after a random delay. Hedges and the skyline do not grow.
    pub fn stature(&self, progress: f64) -> f32 {
        if progress >= 1.0 || matches!(self.role, Role::Hedge | Role::Skyline) {
            return self.age;
        }
        let delay = MAX_DELAY * f64::from(hash::unit(self.seed, Purpose::Delay) as f32);
        self.age * stature((progress - delay) / (1.0 - delay)) as f32
    }
}

/// Value noise on a unit lattice, with its contrast stretched so that it is roughly uniform in [0, 1].
fn patchiness(position: Vec2, seed: u64) -> f32 {
    let (cell, within) = (position.floor().as_i64vec2(), position - position.floor());
    let corner = |x: i64, y: i64| {
        hash::unit(hash::child(seed ^ ((cell.x + x) << 32) as u64, (cell.y + y) as u64), Purpose::LodRank)
            as f32
    };
    let fade = within * within * (3.0 - 2.0 * within);
    let row = |y: i64| corner(0, y) + (corner(1, y) - corner(0, y)) * fade.x;
    (0.5 + 1.45 * (row(0) + (row(1) - row(0)) * fade.y - 0.5)).clamp(0.0, 1.0)
}

/// Returns the plants within `reach` of `middle`, and the radius up to which the spiral was generated. With `fields`,
/// each tree moves into a nearby hedge.
///
/// The spiral keeps trees apart, and a higher count only adds trees further out.
pub fn plants(
    forest: &Forest,
    seed: u64,
    fields: Option<Fields>,
    middle: Vec2,
    reach: f32,
) -> (Vec<Plant>, f32) {
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    let (spacing, variety) = (forest.spacing as f32, forest.variety as f32);
    let total: f64 = forest.species.iter().map(|species| species.share).sum();
    let seed = hash::child(seed, u64::MAX - 1);
    let (mut direction, rotation) = (glam::DVec2::X, glam::DVec2::from_angle(GOLDEN_ANGLE));
    let (mut plants, mut count, mut radius) = (Vec::new(), 0, 0.0);
    // Saplings thin out quickly once trees stand more than 0.55 apart, and there are none among fields.
    let sapling_chance =
        forest.undergrowth as f32 * (0.55 / spacing).powi(4).min(1.0) * f32::from(fields.is_none());
    for site in 0.. {
        if count == forest.count || radius > middle.length() + reach + spacing {
            break;
        }
        // Each site on the spiral takes an area of `spacing` squared, outside the open glade about the main tree.
        radius = ((forest.glade as f32).powi(2)
            + spacing * spacing * (site as f32 + 0.5) / std::f32::consts::PI)
            .sqrt();
        direction = rotation.rotate(direction);
        let hash = hash::child(seed, site);
        let random = |purpose| hash::unit(hash, purpose) as f32;
        let place = direction.as_vec2() * radius
            + (Vec2::new(random(Purpose::Angle), random(Purpose::Bow)) - 0.5) * 0.5 * spacing;
        let is_gap = patchiness(place / (4.0 * spacing), seed) < forest.clearings as f32;
        count += u32::from(!is_gap);
        if place.distance(middle) > reach {
            continue;
        }
        let mut choice = total * f64::from(random(Purpose::Tint));
        let species = forest.species.iter().position(|species| {
            choice -= species.share;
            choice < 0.0
        });
        let tree = Plant {
            place: fields.map_or(place, |fields| fields.nearest(place)),
            role: Role::Tree(count.saturating_sub(1)),
            kind: species.map_or(0, |index| index + 1),
            // The cube leaves most trees nearly full-grown, and a few young.
            age: 1.0 - variety * random(Purpose::Fall).powi(3),
            seed: hash,
            size: species.map_or(1.0, |index| forest.species[index].size as f32)
                * (1.0 + 0.4 * variety * (2.0 * random(Purpose::Length) - 1.0)),
            sunk: 0.0,
        };
        let is_in_glade = fields.is_some() && tree.place.length() < forest.glade as f32;
        plants.extend((!is_gap && !is_in_glade).then_some(tree));
        // Saplings come up in patches, most of all in the light of clearings, and they close the forest's edge.
        let is_edge = forest.count - count < (8.0 * (count as f32).sqrt()) as u32 && count > 60;
        let chance = sapling_chance
            * if is_gap || is_edge { 2.0 } else { 1.2 * patchiness(place / (2.5 * spacing), !seed).powi(3) };
        for seed in (0..2).map(|number| hash::child(!hash, number)) {
            let random = |purpose| hash::unit(seed, purpose) as f32;
            plants.extend((random(Purpose::LodRank) < chance).then(|| Plant {
                place: place
                    + Vec2::from_angle(std::f32::consts::TAU * random(Purpose::Angle)) * 0.45 * spacing,
                role: Role::Sapling,
                age: 1.0,
                seed,
                size: tree.size * (0.6 + 0.6 * random(Purpose::Length)),
                ..tree
            }));
        }
    }
    (plants, radius)
}
