//! The forest about a grove. Its trees are taken to be copies of the grove's first, each turned another way, so a
//! whole stand costs little more than one tree.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::maths::{chance, turn};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::rules::plan::site::{Seedling, Traits};

const NEIGHBOURS: u8 = 6;
/// Only one in so many of their twigs is counted, with the area of all.
const THINNING: u8 = 3;

/// Where the neighbours' leaves are, as far as they can shade the grove, and the area that they show. They stand a
/// little further off than the forest's do, so that the crowns meet whichever way each is turned.
pub fn leaves(own: &[(Vec3, f32)], gap: f32, seed: u64) -> Vec<(Vec3, f32)> {
    let mut all = Vec::new();
    for number in 0..NEIGHBOURS {
        let random = |purpose| chance(hash::child(!seed, u64::MAX - u64::from(number)), purpose);
        let bearing = (f32::from(number) + 0.6 * random(Purpose::Angle)) * 360.0 / f32::from(NEIGHBOURS);
        let foot = turn(bearing) * gap * (1.35 + 0.6 * random(Purpose::Length));
        let (facing, size) = (turn(360.0 * random(Purpose::Roll)), 0.84 + 0.14 * random(Purpose::Fall));
        let copy = |(place, area): &(Vec3, f32)| {
            let level: Vec2 = foot + facing.rotate(place.xz());
            (*area > 0.0 && level.length() < 1.7 * gap)
                .then(|| (Vec3::new(level.x, place.y * size, level.y), area * f32::from(THINNING)))
        };
        all.extend(own.iter().skip((number % THINNING).into()).step_by(THINNING.into()).filter_map(copy));
    }
    all
}

/// Under other trees, a young one spreads a few long boughs in flat layers.
pub fn in_shade(seedling: Seedling) -> Seedling {
    let own = seedling.traits;
    let traits = Traits {
        sides: own.sides.max(0.72),
        angle: own.angle.max(70.0),
        rise: own.rise.min(8.0),
        sprays: own.sprays.max(0.85),
        tolerance: 0.6 * own.tolerance,
        twig: 1.4 * own.twig,
        ..own
    };
    if own.whorl > 0 { seedling } else { Seedling { traits, ..seedling } }
}

/// From 0 for a tree in the open to 1.
pub fn crowding(height: f32, gap: f32) -> f32 {
    smoothstep(0.7, 2.0, height / gap)
}
