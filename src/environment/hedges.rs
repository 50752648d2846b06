//! Places the bushes of hedges along a warped grid of fields, and rows of distant trees on the skyline. Lengths are in
//! sizes of the scene's main tree, which stands at the origin.

use std::f32::consts::TAU;

use glam::Vec2;

use super::fields::Fields;
use super::forest::{Plant, Role};
use crate::hash::{self, Purpose};

/// Hedges extend to this distance from the origin.
const HEDGES_REACH: f32 = 20.0;
/// Distance between neighbouring bushes along a hedge.
const BUSH_SPACING: f32 = 0.07;

/// The bushes of all hedges within `HEDGES_REACH`.
pub fn bushes(fields: Fields, seed: u64) -> impl Iterator<Item = Plant> {
    let (lines, steps) = ((HEDGES_REACH / fields.side).ceil() as i32, (HEDGES_REACH / BUSH_SPACING) as i32);
    let lines = (-lines..=lines).flat_map(|line| [(false, line), (true, line)]);
    let sites = lines.flat_map(move |line| (-steps..=steps).map(move |step| (line, step)));
    sites.filter_map(move |((is_across, line), step)| {
        let row = hash::child(seed ^ u64::from(is_across), line as u64);
        let bush_hash = hash::child(row, step as u64);
        let random = |purpose| hash::unit(bush_hash, purpose) as f32;
        let place = fields.point(is_across, line as f32, step as f32 * BUSH_SPACING)
            + (Vec2::new(random(Purpose::Angle), random(Purpose::Bow)) - 0.5) * 0.05;
        // Far away, every other bush is left out and the rest are larger.
        let is_far = place.length() > 0.4 * HEDGES_REACH;
        // Each section of four bushes shares a random number that varies their size and may leave a gate.
        let section = hash::unit(hash::child(!row, step.div_euclid(4) as u64), Purpose::LodRank) as f32;
        // The 12th power makes a rare bush up to twice as large as the rest.
        let size = (0.15 + 0.05 * section + 0.16 * random(Purpose::Length).powi(12))
            * if is_far { 1.35 } else { 1.0 };
        ((0.08..HEDGES_REACH).contains(&place.length()) && section > 0.012 && (!is_far || step % 2 == 0))
            .then_some(Plant {
                place,
                role: Role::Hedge,
                age: 1.0,
                kind: 0,
                seed: bush_hash,
                size,
                sunk: 0.33 + 0.12 * random(Purpose::Fall),
            })
    })
}

/// Rows of trees around the horizon, far enough away not to compete with the main tree. The furthest rows are woods on
/// the hills.
pub fn skyline(seed: u64) -> impl Iterator<Item = Plant> {
    const ROWS: u64 = 110;
    const TREES_IN_ROW: u64 = 22;
    (0..ROWS * TREES_IN_ROW).map(move |index| {
        let (row, tree_hash) = (index / TREES_IN_ROW, hash::child(seed, !index));
        let [row_random, random] =
            [hash::child(!seed, row), tree_hash].map(|hash| move |purpose| hash::unit(hash, purpose) as f32);
        let bearing = Vec2::from_angle(TAU * (row as f32 + row_random(Purpose::Angle)) / ROWS as f32);
        // Rows alternate between near and far. Far rows have larger trees.
        let distance = if row % 2 == 0 {
            20.0 + 18.0 * row_random(Purpose::Length)
        } else {
            42.0 + 70.0 * row_random(Purpose::Length)
        };
        let largest = 0.75 + distance / 130.0;
        // The vector from one end of the row to the other: across the line of sight, turned by up to 0.8 radians.
        let along = Vec2::from_angle(1.6 * row_random(Purpose::Roll) - 0.8).rotate(bearing.perp())
            * largest
            * (4.0 + 4.0 * row_random(Purpose::Bow));
        let share = ((index % TREES_IN_ROW) as f32 + random(Purpose::Angle)) / TREES_IN_ROW as f32;
        // The exponent makes a row either a low hedge with a few tall trees, or a wood.
        let size = 0.33
            + 0.67
                * random(Purpose::Length)
                    .powf(0.5 + 5.0 * row_random(Purpose::Fall) * f32::from(distance < 40.0));
        Plant {
            place: bearing * (distance + 0.7 * random(Purpose::Bow)) + along * (share - 0.5),
            role: Role::Skyline,
            age: 1.0,
            kind: 0,
            seed: tree_hash,
            size: size * largest,
            sunk: 0.38 - 0.26 * size * random(Purpose::Fall),
        }
    })
}
