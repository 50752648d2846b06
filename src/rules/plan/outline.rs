//! A closed outline of lines and circular arcs, with its flattened polygon and scan-line samples of its interior.

use glam::DVec2;

use crate::scene::settings::{Point, Segment};

#[derive(Clone, Copy, Debug)]
pub struct Corner {
    pub at: DVec2,
    /// The radius of the arc that ends at this corner: positive if clockwise, at least half the chord, and 0 for a
    /// line.
    pub radius: f64,
}

/// An arc of at most half a turn.
#[derive(Clone, Copy, Debug)]
pub struct Arc {
    pub center: DVec2,
    /// The angle of the arc in radians, positive if counter-clockwise.
    pub sweep: f64,
}

impl Arc {
    /// The arc between two points, or `None` where the segment is straight. A radius under half the chord is raised to
    /// half the chord.
    pub fn between(from: DVec2, to: DVec2, radius: f64) -> Option<Self> {
        let half = from.distance(to) / 2.0;
        if radius == 0.0 || half == 0.0 {
            return None;
        }
        let length = radius.abs().max(half);
        let rise = ((length - half) * (length + half)).sqrt();
        Some(Self {
            center: from.midpoint(to) - (to - from).perp() / (2.0 * half) * rise * radius.signum(),
            sweep: -2.0 * (half / length).asin() * radius.signum(),
        })
    }

    /// The point `share` of the way from `from`.
    pub fn point(self, from: DVec2, share: f64) -> DVec2 {
        self.center + DVec2::from_angle(self.sweep * share).rotate(from - self.center)
    }
}

/// A closed outline, in coordinates relative to its reference point.
#[derive(Clone, Debug, Default)]
pub struct Outline {
    pub corners: Vec<Corner>,
    /// Where the reference point lies in the scene.
    pub origin: DVec2,
    /// The outline with its arcs cut into short lines.
    pub polygon: Vec<DVec2>,
    /// Sample points of the interior, each with the area for which it stands.
    pub samples: Vec<(DVec2, f64)>,
    pub area: f64,
    pub perimeter: f64,
}

impl Outline {
    pub fn new(points: &[Point], reference: DVec2, unit: f64) -> Self {
        let corner = |point: &Point| Corner {
            at: (point.at - reference) / unit,
            radius: if point.segment == Segment::Arc { point.radius / unit } else { 0.0 },
        };
        let corners = points.iter().map(corner).collect();
        let mut outline = Self { corners, origin: reference, ..Self::default() };
        let flatten = |(from, to, arc): (DVec2, DVec2, Option<Arc>)| {
            let count = arc.map_or(1, |arc| (arc.sweep.abs() * 5.0).ceil() as usize);
            (1..count)
                .filter_map(move |index| Some(arc?.point(from, index as f64 / count as f64)))
                .chain([to])
        };
        outline.polygon = outline.segments().flat_map(flatten).collect();
        outline.perimeter = edges(&outline.polygon).map(|(from, to)| from.distance(to)).sum();
        outline.samples = inside(&outline.polygon);
        outline.area = outline.samples.iter().map(|sample| sample.1).sum();
        outline
    }

    /// Start, end and arc of the segment that ends at each corner.
    pub fn segments(&self) -> impl Iterator<Item = (DVec2, DVec2, Option<Arc>)> + '_ {
        let previous = self.corners.iter().cycle().skip(self.corners.len().saturating_sub(1));
        previous
            .zip(&self.corners)
            .map(|(from, to)| (from.at, to.at, Arc::between(from.at, to.at, to.radius)))
    }

    /// The outline's bounding radius about the reference point.
    pub fn reach(&self) -> f64 {
        1.01 * self.polygon.iter().map(|point| point.length()).fold(0.0, f64::max)
    }
}

/// The edges of a closed polygon.
pub fn edges(polygon: &[DVec2]) -> impl Iterator<Item = (DVec2, DVec2)> + '_ {
    polygon.iter().copied().zip(polygon.iter().copied().cycle().skip(1))
}

/// Samples the even-odd interior along scan lines.
fn inside(polygon: &[DVec2]) -> Vec<(DVec2, f64)> {
    const ROWS: usize = 16;
    let low = polygon.iter().copied().fold(DVec2::INFINITY, DVec2::min);
    let size = polygon.iter().copied().fold(DVec2::NEG_INFINITY, DVec2::max) - low;
    let mut samples = Vec::new();
    for row in 0..ROWS {
        let y = low.y + size.y * (row as f64 + 0.5) / ROWS as f64;
        let crossing =
            |(a, b): (DVec2, DVec2)| ((a.y < y) != (b.y < y)).then(|| a.lerp(b, (y - a.y) / (b.y - a.y)).x);
        let mut crossings: Vec<f64> = edges(polygon).filter_map(crossing).collect();
        crossings.sort_by(f64::total_cmp);
        for span in crossings.chunks_exact(2) {
            let count = ((span[1] - span[0]) / size.max_element() * ROWS as f64).ceil();
            let step = (span[1] - span[0]) / count;
            let sample =
                |index| (DVec2::new(span[0] + step * (index as f64 + 0.5), y), step * size.y / ROWS as f64);
            samples.extend((0..count as usize).map(sample));
        }
    }
    samples
}
