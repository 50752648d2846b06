//! Clips primitives that are far larger than the view, as in a deep zoom, while their coordinates are still f64.
//!
//! Curves are flattened by adaptive subdivision, and the polygons are clipped by the Sutherland-Hodgman algorithm.

use glam::DVec2;

use crate::color::Fill;
use crate::flat::pose::drawn::{Ends, Geometry, Limb};
use crate::rules::plan::outline::{Arc, edges};
use crate::rules::plan::{Plan, Stroke};
use crate::shot::bounds::Bounds;

/// Beyond this size, f32 cannot place an edge to a hundredth of a pixel.
pub const HUGE_PX: f64 = 40_000.0;
/// Largest error allowed when a curve is flattened.
const TOLERANCE_PX: f64 = 0.08;

/// Calls `fill` with polygons inside `view` that together paint what `drawn` paints there.
pub fn polygons(drawn: &Geometry, plan: &Plan, view: &Bounds, fill: &mut dyn FnMut(&[DVec2], Fill)) {
    let mut clipper = Clipper { view, fill };
    match drawn {
        Geometry::Limb(limb) => clipper.limb(limb, 0.0, 1.0),
        Geometry::Tile(tile) => {
            clipper.polygon(tile.polygon().to_vec(), tile.fill);
            edges(tile.polygon()).for_each(|(from, to)| clipper.side(from, to, &tile.stroke));
        }
        Geometry::Outline { outline, place, fill, stroke, .. } => {
            let mut polygon = Vec::new();
            for (from, to, arc) in outline.segments() {
                let curve = |share| {
                    place.transform_point2(arc.map_or(from.lerp(to, share), |arc| arc.point(from, share)))
                };
                clipper.flatten(&curve, (0.0, 1.0), stroke.width, &mut polygon);
            }
            clipper.polygon(polygon.clone(), *fill);
            for (from, to) in edges(&polygon).filter(|_| stroke.is_visible()) {
                clipper.capsule([from, to], [stroke.width / 2.0; 2], Fill::Color(stroke.color));
            }
        }
        Geometry::Polygon(polygon) => clipper.polygon(polygon.corners.to_vec(), Fill::Color(polygon.color)),
        Geometry::Leaf(leaf) => {
            let shape = plan.foliage().map(|foliage| foliage.shape).unwrap_or_default();
            clipper.polygon(
                shape.polygon().into_iter().map(|point| leaf.point(point)).collect(),
                Fill::Color(leaf.color),
            );
        }
    }
}

struct Clipper<'a> {
    view: &'a Bounds,
    fill: &'a mut dyn FnMut(&[DVec2], Fill),
}

impl Clipper<'_> {
    /// Bisects the part of a curved limb between two parameters in 0..=1, until each piece is straight or out of view.
    fn limb(&mut self, limb: &Limb, from: f64, to: f64) {
        let (ends, middle) = ([from, to].map(|at| limb.point(at)), f64::midpoint(from, to));
        let radii = [from, to].map(|at| limb.width(at) / 2.0);
        if !self.view.touches(limb.point(middle), ends[0].distance(ends[1]) + radii[0].max(radii[1])) {
            return;
        }
        let error = limb.point(middle).distance(ends[0].midpoint(ends[1]));
        let error = error + (limb.width(middle) - radii[0] - radii[1]).abs();
        if error > TOLERANCE_PX.max(1e-3 * radii[0]) && to - from > 1e-6 {
            self.limb(limb, from, middle);
            self.limb(limb, middle, to);
        } else if limb.ends == Ends::Square {
            let across = (ends[1] - ends[0]).perp().normalize_or_zero() * radii[0];
            self.polygon(
                vec![ends[0] - across, ends[1] - across, ends[1] + across, ends[0] + across],
                limb.fill(middle),
            );
        } else {
            let floor = if limb.ends == Ends::Footed { limb.base.y } else { f64::NEG_INFINITY };
            let view = Bounds { low: self.view.low.with_y(self.view.low.y.max(floor)), ..*self.view };
            Clipper { view: &view, fill: self.fill }.capsule(ends, radii, limb.fill(middle));
        }
    }

    /// Strokes one side of a tile, with a rectangle for each dash.
    fn side(&mut self, from: DVec2, to: DVec2, stroke: &Stroke) {
        let along = (to - from).normalize_or_zero() * stroke.width / 2.0;
        for (start, end) in stroke.dash_spans().filter(|_| stroke.is_visible()) {
            let start = if start == 0.0 { from - along } else { from.lerp(to, start) };
            let end = if end == 1.0 { to + along } else { from.lerp(to, end) };
            let corners =
                vec![start - along.perp(), end - along.perp(), end + along.perp(), start + along.perp()];
            self.polygon(corners, Fill::Color(stroke.color));
        }
    }

    fn capsule(&mut self, ends: [DVec2; 2], radii: [f64; 2], fill: Fill) {
        let across = (ends[1] - ends[0]).perp().normalize_or(DVec2::X);
        let mut polygon = Vec::new();
        for (center, start) in [(ends[0], across * radii[0]), (ends[1], -across * radii[1])] {
            let cap = Arc { center, sweep: std::f64::consts::PI };
            polygon.push(center + start);
            self.flatten(&|share| cap.point(center + start, share), (0.0, 1.0), 0.0, &mut polygon);
        }
        self.polygon(polygon, fill);
    }

    /// Appends points along a curve that bends by at most half a turn. The curve is subdivided finely only where it is
    /// within `margin` pixels of the view.
    fn flatten(
        &self,
        curve: &dyn Fn(f64) -> DVec2,
        (from, to): (f64, f64),
        margin: f64,
        points: &mut Vec<DVec2>,
    ) {
        let middle = f64::midpoint(from, to);
        let (start, peak, end) = (curve(from), curve(middle), curve(to));
        let is_bent =
            peak.distance(start.midpoint(end)) > TOLERANCE_PX.max(1e-3 * margin).max(1e-14 * peak.length());
        if is_bent && to - from > 1e-9 && self.view.touches(peak, start.distance(peak) + margin) {
            self.flatten(curve, (from, middle), margin, points);
            self.flatten(curve, (middle, to), margin, points);
        } else {
            points.push(end);
        }
    }

    /// Clips a polygon against each side of the view in turn (Sutherland-Hodgman), and emits what is left.
    fn polygon(&mut self, mut polygon: Vec<DVec2>, fill: Fill) {
        for (axis, sign, limit) in
            [0, 1].map(|axis| [(axis, 1.0, self.view.low[axis]), (axis, -1.0, self.view.high[axis])]).concat()
        {
            let inset = |point: DVec2| (point[axis] - limit) * sign;
            let mut kept = Vec::new();
            for (from, to) in edges(&polygon) {
                if (inset(from) < 0.0) != (inset(to) < 0.0) {
                    let mut crossing = from.lerp(to, inset(from) / (inset(from) - inset(to)));
                    crossing[axis] = limit;
                    kept.push(crossing);
                }
                kept.extend((inset(to) >= 0.0).then_some(to));
            }
            polygon = kept;
        }
        if polygon.len() > 2 && polygon.iter().all(|point| point.is_finite()) {
            (self.fill)(&polygon, fill);
        }
    }
}
