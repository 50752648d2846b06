//! The forest about a grove. Its trees are taken to be copies of the grove's first, each turned another way, so a
//! whole stand costs little more than one tree.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::maths::{chance, turn};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;

const NEIGHBOURS: u8 = 6;
/// Only one in so many of their twigs is counted, with the area of all.
const THINNING: u8 = 3;

/// Where the neighbours' leaves are, as far as they can shade the grove, and the area that they show.
pub fn leaves(own: &[(Vec3, f32)], gap: f32, seed: u64) -> Vec<(Vec3, f32)> {
    let mut all = Vec::new();
    for number in 0..NEIGHBOURS {
        let random = |purpose| chance(hash::child(!seed, u64::MAX - u64::from(number)), purpose);
        let bearing = (f32::from(number) + 0.6 * random(Purpose::Angle)) * 360.0 / f32::from(NEIGHBOURS);
        let foot = turn(bearing) * gap * (0.9 + 0.5 * random(Purpose::Length));
        let (facing, size) = (turn(360.0 * random(Purpose::Roll)), 0.9 + 0.12 * random(Purpose::Fall));
        let copy = |(place, area): &(Vec3, f32)| {
            let level: Vec2 = foot + facing.rotate(place.xz());
            (*area > 0.0 && level.length() < 1.5 * gap)
                .then(|| (Vec3::new(level.x, place.y * size, level.y), area * f32::from(THINNING)))
        };
        all.extend(own.iter().skip((number % THINNING).into()).step_by(THINNING.into()).filter_map(copy));
    }
    all
}

/// From 0 for a tree in the open to 1.
pub fn crowding(height: f32, gap: f32) -> f32 {
    smoothstep(0.7, 2.0, height / gap)
}
