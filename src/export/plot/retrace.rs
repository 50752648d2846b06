//! Removes the stretches of line that another has drawn already, in whole or in part.

use std::collections::{BTreeMap, HashMap};
use std::f64::consts::PI;

use glam::DVec2;

use super::segment::Segment;

/// Lines are one if their directions are about this near in radians, and their places in pixels.
const NEAR: DVec2 = DVec2::new(1e-5, 1e-2);
/// Places along a line are whole numbers of this.
const UNIT_PX: f64 = 1e-3;
/// Directions wrap round at this angle, which no figure favours.
const SEAM: f64 = 0.123_456;

/// What has been drawn of one straight line: from where, to where.
struct Covered {
    direction: DVec2,
    spans: BTreeMap<i64, i64>,
}

/// Removes duplicate segments. Where two coincide the later stays, as it is the one in front.
pub fn once(segments: &[Segment]) -> Vec<Segment> {
    let (mut lines, mut kept) = (HashMap::<(i64, i64), Covered>::new(), Vec::new());
    for segment in segments.iter().rev() {
        let [from, to] = segment.ends;
        let angle = ((to - from).to_angle() - SEAM).rem_euclid(PI) + SEAM;
        let direction = DVec2::from_angle(angle);
        let place = DVec2::new(angle, direction.perp_dot(from)) / NEAR;
        let keys = [(0.0, 0.0), (0.5, 0.5), (0.5, -0.5), (-0.5, 0.5), (-0.5, -0.5)]
            .map(|(x, y)| ((place.x + x).floor() as i64, (place.y + y).floor() as i64));
        let key = keys.into_iter().find(|key| lines.contains_key(key)).unwrap_or(keys[0]);
        let line = lines.entry(key).or_insert_with(|| Covered { direction, spans: BTreeMap::new() });
        let [first, last] = [from, to].map(|end| (end.dot(line.direction) / UNIT_PX).round() as i64);
        let point = |at: i64| {
            if at == last { to } else { from.lerp(to, (at - first) as f64 / (last - first) as f64) }
        };
        line.cover(first.min(last), first.max(last), |start, end| {
            kept.push(Segment { ends: [start, end].map(point), ..*segment });
        });
    }
    kept.reverse();
    kept
}

impl Covered {
    /// Gives `take` the parts that were bare.
    fn cover(&mut self, start: i64, end: i64, mut take: impl FnMut(i64, i64)) {
        let (mut whole, mut bare_to) = ((start, end), end);
        while let Some((&from, &to)) = self.spans.range(..=end).next_back().filter(|(_, to)| **to >= start) {
            if bare_to - to > 2 {
                take(to, bare_to);
            }
            (whole, bare_to) = ((whole.0.min(from), whole.1.max(to)), from);
            self.spans.remove(&from);
        }
        if bare_to - start > 2 {
            take(start, bare_to);
        }
        self.spans.insert(whole.0, whole.1);
    }
}
