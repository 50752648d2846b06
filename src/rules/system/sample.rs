//! Plays a short chaos game on the CPU, to estimate the bounds and the box-counting dimension of a system's attractor.

use glam::{DMat3, DVec2, DVec3};

use super::map::{Map, Projection, contract};
use crate::hash::{self, Purpose};

const POINTS: usize = 12_000;
const SHORT_GAME: usize = 300;
const GRID: usize = 48;

/// The points of one chaos game, with the index of the map that gave each.
pub fn orbit(maps: &[Map], seed: u64) -> impl Iterator<Item = (DVec3, usize)> + '_ {
    orbit_from(DVec3::new(0.3, 0.4, 0.0), maps, seed).skip(400)
}

fn orbit_from(start: DVec3, maps: &[Map], seed: u64) -> impl Iterator<Item = (DVec3, usize)> + '_ {
    let running = |sum: &mut f64, map: &Map| {
        *sum += map.weight;
        Some(*sum)
    };
    let sums: Vec<f64> = maps.iter().scan(0.0, running).collect();
    let step = move |point: &mut DVec3, count: u64| {
        let draw = hash::unit(hash::child(seed, count), Purpose::LodRank);
        let index = sums.partition_point(|sum| *sum <= draw).min(maps.len() - 1);
        *point = maps[index].transform.transform_point3(*point);
        Some((*point, index))
    };
    (0..).scan(start, step)
}

#[derive(Clone, Copy, Debug)]
pub struct AttractorBounds {
    /// The lower corner of the projected figure's bounding box, which leaves out stray far points.
    pub low: DVec2,
    pub high: DVec2,
    /// The fraction of the cells of a 48 by 48 grid over the bounding box that hold points.
    pub fullness: f64,
    /// The box-counting dimension: how fast the count of occupied cells grows as the cells shrink.
    pub box_dimension: f64,
}

impl AttractorBounds {
    /// Samples the attractor of `maps`, or returns `None` if the points do not stay finite.
    pub fn new(maps: &[Map], projection: Projection) -> Option<Self> {
        let project = |point: DVec3| projection.apply(point);
        let mut points: Vec<DVec2> = orbit(maps, 0).take(POINTS).map(|(point, _)| project(point)).collect();
        if !points.iter().all(|point| point.abs().max_element() < 1e18 && point.is_finite()) {
            return None;
        }
        let contracts = contract(maps, projection);
        if !contracts {
            // Maps that only turn and shift wander without end, so the box is that of games as short as
            // the GPU's.
            let start = orbit(maps, 0).next()?.0;
            let game =
                |seed| orbit_from(start, maps, seed as u64).take(SHORT_GAME).map(|(point, _)| project(point));
            points = (0..POINTS / SHORT_GAME).flat_map(game).filter(|point| point.is_finite()).collect();
        }
        let [(left, right), (bottom, top)] =
            [0, 1].map(|axis| span(points.iter().map(|point| point[axis]), contracts));
        let (mut low, mut high) = (DVec2::new(left, bottom), DVec2::new(right, top));
        if contracts {
            // The corners of a figure are mostly fixed points and their images, which a game seldom reaches.
            let used = || maps.iter().filter(|map| map.weight > 0.0);
            let fixed =
                |map: &Map| (DMat3::IDENTITY - map.transform.matrix3).inverse() * map.transform.translation;
            for point in used().map(fixed).take(64) {
                for image in used().map(|map| map.transform.transform_point3(point).truncate()) {
                    (low, high) = (low.min(image), high.max(image));
                }
            }
        }
        let cells = |side: usize| {
            let mut is_hit = vec![false; side * side];
            for place in points.iter().map(|point| (*point - low) / (high - low).max(DVec2::splat(1e-300))) {
                let [x, y] = place.to_array().map(|share| ((share * side as f64) as usize).min(side - 1));
                is_hit[y * side + x] = true;
            }
            is_hit.iter().filter(|is_hit| **is_hit).count() as f64
        };
        let fine = cells(GRID);
        Some(Self {
            low,
            high,
            fullness: fine / (GRID * GRID) as f64,
            box_dimension: (fine / cells(GRID / 4)).log(4.0),
        })
    }

    /// What the first round starts from: the unit square if the figure belongs in it, or else its box.
    pub fn frame(&self) -> (DVec2, DVec2) {
        let fits = self.low.min_element() > -1e-3 && self.high.max_element() < 1.001;
        if fits { (DVec2::ZERO, DVec2::ONE) } else { (self.low, self.high) }
    }

    /// About how many pixels are lit when the bounding box covers `area` pixels.
    pub fn lit_pixels(&self, area: f64) -> f64 {
        let cells = (GRID * GRID) as f64;
        (self.fullness * cells * (area / cells).powf(self.box_dimension / 2.0)).clamp(1.0, area.max(1.0))
    }
}

/// The range of `coordinates`. Where the maps do not all contract, it leaves out the far tails.
fn span(coordinates: impl Iterator<Item = f64>, is_bounded: bool) -> (f64, f64) {
    let mut sorted: Vec<f64> = coordinates.collect();
    sorted.sort_unstable_by(f64::total_cmp);
    let at = |share: f64| sorted[(share * (sorted.len() - 1) as f64) as usize];
    if is_bounded {
        return (at(0.0), at(1.0));
    }
    let bulk = at(0.93) - at(0.07);
    let body = at(0.99) - at(0.01);
    let reach = |tail: f64, inner: f64, core: f64| {
        let tail = inner + (tail - inner).clamp(-0.25 * body, 0.25 * body);
        if bulk > 1e-3 * body { core + (tail - core).clamp(-1.2 * bulk, 1.2 * bulk) } else { tail }
    };
    (reach(at(0.0), at(0.01), at(0.07)), reach(at(1.0), at(0.99), at(0.93)))
}
