//! The hedges between fields, and the copses and woods on the skyline.

use std::f32::consts::TAU;

use glam::Vec2;

use super::forest::{Plant, Role};
use crate::hash::{self, Purpose};

/// In tree sizes: hedges go so far from the scene's own tree, and their bushes stand so far apart.
const HEDGES_REACH: f32 = 20.0;
const BUSH_GAP: f32 = 0.07;
/// The way in which the nearest hedge runs.
const BEARING: Vec2 = Vec2::new(0.85, -0.527);

/// A grid whose lines wander. One of them runs through the origin.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fields {
    pub side: f32,
}

impl Fields {
    /// The point that lies so far `along` one of the lines that run with the first hedge, or across it.
    fn point(self, is_across: bool, line: f32, along: f32) -> Vec2 {
        let wander = 0.07 * self.side * ((2.3 * along / self.side + 1.7 * line).sin() - (1.7 * line).sin());
        let own = Vec2::new(along, (line + 0.5 * f32::from(is_across)) * self.side + wander);
        BEARING.rotate(if is_across { Vec2::new(own.y, own.x) } else { own })
    }

    /// The place in a hedge that is about the nearest.
    pub fn nearest(self, place: Vec2) -> Vec2 {
        let own = (BEARING * Vec2::new(1.0, -1.0)).rotate(place);
        let one = self.point(false, (own.y / self.side).round(), own.x);
        let other = self.point(true, (own.x / self.side).floor(), own.y);
        if one.distance(place) < other.distance(place) { one } else { other }
    }

    pub fn bushes(self, seed: u64) -> impl Iterator<Item = Plant> {
        let (lines, steps) = ((HEDGES_REACH / self.side).ceil() as i32, (HEDGES_REACH / BUSH_GAP) as i32);
        let lines = (-lines..=lines).flat_map(|line| [(false, line), (true, line)]);
        let sites = lines.flat_map(move |line| (-steps..=steps).map(move |step| (line, step)));
        sites.filter_map(move |((is_across, line), step)| {
            let row = hash::child(seed ^ u64::from(is_across), line as u64);
            let own = hash::child(row, step as u64);
            let random = |purpose| hash::unit(own, purpose) as f32;
            let place = self.point(is_across, line as f32, step as f32 * BUSH_GAP)
                + (Vec2::new(random(Purpose::Angle), random(Purpose::Bow)) - 0.5) * 0.05;
            // Far off, every other bush is left out and the rest are larger. Here and there is a gate.
            let is_far = place.length() > 0.4 * HEDGES_REACH;
            let stretch = hash::unit(hash::child(!row, step.div_euclid(4) as u64), Purpose::Presence) as f32;
            let size = (0.15 + 0.05 * stretch + 0.16 * random(Purpose::Length).powi(12))
                * if is_far { 1.35 } else { 1.0 };
            ((0.08..HEDGES_REACH).contains(&place.length()) && stretch > 0.012 && (!is_far || step % 2 == 0))
                .then_some(Plant {
                    place,
                    role: Role::Hedge,
                    age: 1.0,
                    kind: 0,
                    seed: own,
                    size,
                    sunk: 0.33 + 0.12 * random(Purpose::Fall),
                })
        })
    }
}

/// Rows of trees, far enough off to leave the picture to the scene's own. The furthest are woods on the hills.
pub fn skyline(seed: u64) -> impl Iterator<Item = Plant> {
    const ROWS: u64 = 110;
    const TREES_IN_ROW: u64 = 22;
    (0..ROWS * TREES_IN_ROW).map(move |index| {
        let (number, own) = (index / TREES_IN_ROW, hash::child(seed, !index));
        let [of_row, random] =
            [hash::child(!seed, number), own].map(|hash| move |purpose| hash::unit(hash, purpose) as f32);
        let bearing = Vec2::from_angle(TAU * (number as f32 + of_row(Purpose::Angle)) / ROWS as f32);
        let distance = if number % 2 == 0 {
            20.0 + 18.0 * of_row(Purpose::Length)
        } else {
            42.0 + 70.0 * of_row(Purpose::Length)
        };
        let largest = 0.75 + distance / 130.0;
        let along = Vec2::from_angle(1.6 * of_row(Purpose::Roll) - 0.8).rotate(bearing.perp())
            * largest
            * (4.0 + 4.0 * of_row(Purpose::Bow));
        let share = ((index % TREES_IN_ROW) as f32 + random(Purpose::Angle)) / TREES_IN_ROW as f32;
        // A row is a hedge with a few tall trees, or a wood.
        let size = 0.33
            + 0.67
                * random(Purpose::Length)
                    .powf(0.5 + 5.0 * of_row(Purpose::Fall) * f32::from(distance < 40.0));
        Plant {
            place: bearing * (distance + 0.7 * random(Purpose::Bow)) + along * (share - 0.5),
            role: Role::Skyline,
            age: 1.0,
            kind: 0,
            seed: own,
            size: size * largest,
            sunk: 0.38 - 0.26 * size * random(Purpose::Fall),
        }
    })
}
