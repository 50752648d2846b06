//! Approximates the shade of the forest around a simulated tree. The neighbours are rotated copies of the grove's first
//! tree, so a whole stand costs little more than one tree.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::maths::{random_unit, turn};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::rules::plan::site::{Seedling, Traits};

const NEIGHBOURS: u8 = 6;
/// Only one in this many of a neighbour's twigs is counted, with its area scaled up to compensate.
const THINNING: u8 = 3;

/// Each neighbour's leaves that are near enough to shade the grove, as pairs of position and projected area. They are
/// copied from `source`, the first tree's leaves.
///
/// `gap` is the distance between trees, in centimetres. The copies stand a little further off than the drawn forest's
/// trees do, so that the crowns meet however each is rotated.
pub fn leaves(source: &[(Vec3, f32)], gap: f32, seed: u64) -> Vec<Vec<(Vec3, f32)>> {
    let mut all = Vec::new();
    for number in 0..NEIGHBOURS {
        let random = |purpose| random_unit(hash::child(!seed, u64::MAX - u64::from(number)), purpose);
        // The neighbours stand in a jittered ring. Each is turned at random, and a little lower than the original.
        let bearing = (f32::from(number) + 0.6 * random(Purpose::Angle)) * 360.0 / f32::from(NEIGHBOURS);
        let foot = turn(bearing) * gap * (1.35 + 0.6 * random(Purpose::Length));
        let (facing, size) = (turn(360.0 * random(Purpose::Roll)), 0.84 + 0.14 * random(Purpose::Fall));
        let copy = |(point, area): &(Vec3, f32)| {
            let xz: Vec2 = foot + facing.rotate(point.xz());
            (*area > 0.0 && xz.length() < 1.7 * gap)
                .then(|| (Vec3::new(xz.x, point.y * size, xz.y), area * f32::from(THINNING)))
        };
        all.push(
            source
                .iter()
                .skip((number % THINNING).into())
                .step_by(THINNING.into())
                .filter_map(copy)
                .collect(),
        );
    }
    all
}

/// Adapts a seedling to the understorey, where a young tree spreads a few long boughs in flat layers. Species with
/// whorled branches are unchanged.
pub fn in_shade(seedling: Seedling) -> Seedling {
    let base = seedling.traits;
    let traits = Traits {
        sides: base.sides.max(0.72),
        angle: base.angle.max(70.0),
        rise: base.rise.min(8.0),
        sprays: base.sprays.max(0.85),
        tolerance: 0.6 * base.tolerance,
        twig: 1.4 * base.twig,
        ..base
    };
    if base.whorl > 0 { seedling } else { Seedling { traits, ..seedling } }
}

/// How crowded a tree of this height is by neighbours `gap` away: from 0 in the open to 1 in a dense stand.
pub fn crowding(height: f32, gap: f32) -> f32 {
    smoothstep(0.7, 2.0, height / gap)
}
