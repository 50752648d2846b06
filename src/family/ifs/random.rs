//! Generates random iterated function systems from a seed, for data sets, and rejects those that are nearly empty.

use std::f64::consts::TAU;

use glam::{DMat2, DVec2};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::rules::system::map::{Map, Projection, weighted};
use crate::rules::system::sample::AttractorBounds;

/// A result is near-empty if less than this share of its frame holds points.
const MIN_FULLNESS: f64 = 0.12;
const TRIES: usize = 64;

/// The first of the seed's systems that is not near-empty, or failing that the fullest.
pub fn maps(seed: u64, count: usize, are_rects: bool) -> Vec<Map> {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let mut best = (f64::NEG_INFINITY, Vec::new());
    for _ in 0..TRIES {
        let maps = weighted((0..count).map(|_| map(&mut rng, count, are_rects)).collect());
        let fullness = AttractorBounds::new(&maps, Projection(None)).map_or(0.0, |attractor| {
            let size = attractor.high - attractor.low;
            let frame = if are_rects { 1.0 } else { size.max_element() };
            attractor.fullness * size.element_product() / (frame * frame)
        });
        if fullness >= MIN_FULLNESS {
            return maps;
        }
        if fullness > best.0 || best.1.is_empty() {
            best = (fullness, maps);
        }
    }
    best.1
}

fn map(rng: &mut Xoshiro256PlusPlus, count: usize, is_rect: bool) -> Map {
    // Numbers are rounded, so that a data set's table holds them exactly.
    let round = |number: f64| (number * 1e4).round() / 1e4;
    let mut pair = |low: f64, high: f64| DVec2::new(rng.random_range(low..high), rng.random_range(low..high));
    let typical = (count as f64).sqrt().recip();
    let size = pair(0.55 * typical, 1.2 * typical).map(round);
    if is_rect {
        let corner = pair(-0.25, 1.25).clamp(DVec2::ZERO, DVec2::ONE) * (1.0 - size);
        return Map::flat([size.x, 0.0, 0.0, size.y], corner.map(round), f64::NAN);
    }
    let (turns, mirror) = (pair(0.0, TAU), pair(-1.0, 1.0).signum());
    let linear =
        DMat2::from_angle(turns.x) * DMat2::from_diagonal(size * mirror) * DMat2::from_angle(turns.y);
    Map::flat(linear.transpose().to_cols_array().map(round), pair(-1.0, 1.0).map(round), f64::NAN)
}
