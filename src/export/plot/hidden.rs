//! Removes the stretches of line that lie behind something.

use glam::{DVec2, UVec2};
use rayon::prelude::*;

use super::drawing::{Drawing, Solid};
use super::segment::Segment;
use crate::error::Result;
use crate::interrupt;
use crate::rules::plan::outline::edges;

/// The map of what is in front has so many cells to a pixel, but no more than so many in all.
const CELLS_PER_PX: f64 = 4.0;
const MAX_CELLS: f64 = 40e6;
/// What is left of a line is not worth lowering the pen for, if it is shorter than this.
const SHORTEST_PX: f64 = 0.8;

pub fn remove(drawing: &Drawing, size: DVec2) -> Result<Vec<Segment>> {
    let scale = (MAX_CELLS / size.element_product()).sqrt().min(CELLS_PER_PX);
    let cells = (size * scale).ceil().as_uvec2();
    let mut front = vec![0u32; cells.element_product() as usize];
    for (index, solid) in (0..).zip(&drawing.solids) {
        interrupt::check()?;
        let corners: Vec<DVec2> = outline(solid).iter().map(|corner| *corner * scale).collect();
        fill(&corners, cells, |run| front[run].fill(index));
    }
    let shows = |segment: &Segment, point: DVec2| {
        let cell = (point * scale).as_uvec2().min(cells - 1);
        let other = front[(cell.y * cells.x + cell.x) as usize];
        other <= segment.owner
            || are_joined(&drawing.solids[segment.owner as usize], &drawing.solids[other as usize])
    };
    let visible = |segment: &Segment| {
        let ([from, to], mut parts, mut done) = (segment.ends, Vec::new(), 0);
        let count = (from.distance(to) * scale).ceil().max(1.0) as usize;
        let point = |at: f64| if at == count as f64 { to } else { from.lerp(to, at / count as f64) };
        let samples: Vec<bool> = (0..count).map(|index| shows(segment, point(index as f64 + 0.5))).collect();
        for run in samples.chunk_by(|a, b| a == b) {
            let ends = [done, done + run.len()].map(|at| point(at as f64));
            if run[0] && (run.len() == count || ends[0].distance(ends[1]) > SHORTEST_PX) {
                parts.push(Segment { ends, ..*segment });
            }
            done += run.len();
        }
        parts
    };
    Ok(drawing.segments.par_iter().flat_map_iter(visible).collect())
}

/// Limbs that touch at an end do not hide each other's middle lines, or every fork would be a gap.
fn are_joined(one: &Solid, other: &Solid) -> bool {
    let (Solid::Capsule(ends, radii), Solid::Capsule(other_ends, other_radii)) = (one, other) else {
        return false;
    };
    let reach = radii[0].max(other_radii[0]) + 0.5;
    let is_near = |point: DVec2, [from, to]: [DVec2; 2]| {
        let at = (point - from).dot(to - from) / from.distance_squared(to).max(1e-30);
        point.distance(from.lerp(to, at.clamp(0.0, 1.0))) < reach
    };
    is_near(ends[0], *other_ends) || is_near(other_ends[0], *ends)
}

fn outline(solid: &Solid) -> Vec<DVec2> {
    match solid {
        Solid::Polygon(corners) => corners.clone(),
        Solid::Capsule([from, to], [first, last]) => {
            let across = (to - from).perp().normalize_or_zero();
            vec![from + across * first, to + across * last, to - across * last, from - across * first]
        }
    }
}

/// Gives `take` the runs of cells inside a polygon, by the even-odd rule.
fn fill(corners: &[DVec2], cells: UVec2, mut take: impl FnMut(std::ops::Range<usize>)) {
    let (low, high) = corners
        .iter()
        .fold((f64::MAX, f64::MIN), |(low, high), corner| (low.min(corner.y), high.max(corner.y)));
    let mut crossings = Vec::new();
    for row in low.round() as u32..(high.round() as u32).min(cells.y) {
        let y = f64::from(row) + 0.5;
        let crossing =
            |(a, b): (DVec2, DVec2)| ((a.y < y) != (b.y < y)).then(|| a.lerp(b, (y - a.y) / (b.y - a.y)).x);
        crossings.clear();
        crossings.extend(
            edges(corners)
                .filter_map(crossing)
                .map(|x| (row * cells.x + (x.round() as u32).min(cells.x)) as usize),
        );
        crossings.sort_unstable();
        crossings.chunks_exact(2).for_each(|span| take(span[0]..span[1]));
    }
}
