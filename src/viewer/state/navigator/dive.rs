//! The dive: an automatic, steady zoom that steers toward visible detail.
//!
//! The inside of a dense flat figure is one plain colour, so the dive follows its edge. It keeps a probe point in the
//! empty space beside the figure, and heads for the part nearest the probe. The disc around the probe that reaches that
//! part is empty. As the view zooms in, the probe moves toward the part, so that each disc lies within the previous
//! one.

use std::f64::consts::{LN_2, TAU};

use glam::DVec2;

use crate::flat::pose::node::Node;
use crate::shot::Shot;
use crate::shot::camera::anchor::{self, VisibleRoots};
use crate::shot::fractal::FractalShot;

const DOUBLINGS_PER_SECOND: f64 = 1.2;
/// Limits on the probe's distance from the figure, as fractions of the viewport's shorter side.
const MIN_CLEARANCE: f64 = 0.07;
const MAX_CLEARANCE: f64 = 0.3;
/// The search for a probe position samples this many rings around the target, each in `SEARCH_DIRECTIONS` directions.
const SEARCH_RINGS: u32 = 7;
const SEARCH_DIRECTIONS: u32 = 8;
/// The distance between search rings, as a fraction of the viewport's shorter side.
const RING_SPACING: f64 = 0.11;
/// A part counts as large above this size, and the dive keeps `LARGE_PART_MARGIN` away from it. Both are fractions of
/// the viewport's shorter side.
const LARGE_PART_SIZE: f64 = 0.06;
const LARGE_PART_MARGIN: f64 = 0.025;
const MAX_VISITED_NODES: usize = 3000;
/// The wait after a failed search before the next one.
const SEARCH_PAUSE_SECONDS: f64 = 1.0;

/// A dive in progress. Positions are in pixels from the centre of the viewport.
#[derive(Clone, Copy)]
pub struct Dive {
    /// The fixed point of the zoom.
    target: DVec2,
    probe: Option<DVec2>,
    seconds_until_search: f64,
}

/// The camera's motion in one frame of a dive.
pub struct DiveStep {
    /// The fixed point of the zoom.
    pub target: DVec2,
    /// The natural logarithm of the zoom factor.
    pub log_factor: f64,
    /// The distance by which the view's centre moves toward the target.
    pub drift: DVec2,
    /// The dive after this frame. `None` once it has reached the last detail.
    pub next: Option<Dive>,
}

impl Dive {
    pub fn at(target: DVec2) -> Self {
        Self { target, probe: None, seconds_until_search: 0.0 }
    }

    /// The point near which to look for detail. In a flat figure this searches for a probe if there is none.
    pub fn lookout(&mut self, shot: &Shot, elapsed: f64) -> DVec2 {
        self.seconds_until_search -= elapsed;
        if shot.stage.is_none() && self.probe.is_none() && self.seconds_until_search <= 0.0 {
            (self.probe, self.seconds_until_search) =
                (shot.fractal().and_then(|flat| find_probe(&flat, self.target)), SEARCH_PAUSE_SECONDS);
        }
        self.probe.unwrap_or(self.target)
    }

    /// Steers for `elapsed` seconds at the detail at `toward`, which ends after a zoom of `exp(log_zoom_left)`.
    pub fn step(self, shot: &Shot, toward: DVec2, log_zoom_left: f64, elapsed: f64) -> DiveStep {
        let target = self.target.lerp(toward, 1.0 - (-3.0 * elapsed).exp());
        // Slow the zoom while the target is near the viewport's edge, or is still on its way to the figure.
        let side = f64::from(shot.size.min_element());
        let stray = (toward.length() / side - 0.35).max(toward.distance(target) / side - 0.1).max(0.0);
        let pace = log_zoom_left.clamp(0.0, 1.0) * (1.0 - 6.0 * stray).max(0.0);
        // The target drifts to the viewport's centre, up to four times as fast while the zoom is slowed.
        let drift = target * (1.0 - (-(0.5 + 1.5 * (1.0 - pace)) * elapsed).exp());
        let log_factor = DOUBLINGS_PER_SECOND * LN_2 * pace * elapsed;

        let moved = |point: DVec2| target + (point - target) * log_factor.exp() - drift;
        let probe = self.probe.filter(|probe| probe.distance(toward) > MIN_CLEARANCE * side);
        let probe = probe.map(|probe| {
            moved(toward) + (moved(probe) - moved(toward)).clamp_length_max(MAX_CLEARANCE * side)
        });
        let has_arrived = log_zoom_left < 0.1 && toward.length() < 0.08 * side;
        let next = (!has_arrived).then_some(Self { target: target - drift, probe, ..self });
        DiveStep { target, log_factor, drift, next }
    }
}

/// The centre of a flat node's subtree, in the space that the node is posed in.
pub fn middle_of(shot: &FractalShot, node: &Node) -> DVec2 {
    let attractor = shot.figure.plan.system().map(|system| system.attractor);
    node.point(
        attractor.map_or(shot.figure.summary(node).centroid, |bounds| bounds.low.midpoint(bounds.high)),
    )
}

/// Whether a limb or tile much larger than the dive's goal lies at or near any of `points`. Such a part would end up
/// filling the viewport.
fn is_near_large_part(shot: &FractalShot, points: [DVec2; 2]) -> bool {
    let (pose, plan, side) = (shot.pose(), &shot.figure.plan, f64::from(shot.size.min_element()));
    let (margin, mut is_near) = (LARGE_PART_MARGIN * side, false);
    let mut stack: Vec<_> =
        VisibleRoots::new(shot, 400).starts.iter().map(|start| (start.node, start.is_opened)).collect();
    for _ in 0..MAX_VISITED_NODES {
        let Some((node, is_opened)) = stack.pop() else { break };
        let reach = shot.figure.summary(&node).radius * node.size + margin;
        if node.size > LARGE_PART_SIZE * side
            && points.iter().any(|point| point.distance(node.origin) < reach)
        {
            pose.primitives(&node, |drawn| {
                drawn.sample(plan, margin, |place, _| {
                    is_near |= points.iter().any(|point| point.distance(place) < margin);
                });
            });
            pose.children(&node, |_, child| stack.extend((!is_opened).then_some((*child, false))));
        }
    }
    is_near
}

/// The screen position nearest `point` that is clear of the figure, if there is one in view.
fn find_probe(shot: &FractalShot, point: DVec2) -> Option<DVec2> {
    let side = f64::from(shot.size.min_element());
    let clearance = |place: DVec2| {
        let nearest = anchor::rebased(shot, place).map(|(_, node)| middle_of(shot, &node));
        nearest
            .filter(|nearest| !is_near_large_part(shot, [place, *nearest]))
            .map_or(0.0, |nearest| nearest.distance(place))
    };
    (0..=SEARCH_RINGS).find_map(|ring| {
        let (count, radius) =
            (if ring == 0 { 1 } else { SEARCH_DIRECTIONS }, f64::from(ring) * RING_SPACING * side);
        let places = (0..count)
            .map(|step| point + DVec2::from_angle(TAU * f64::from(step) / f64::from(count)) * radius);
        // Once zoomed in, nothing is known about the figure outside the viewport.
        let is_known = |place: &DVec2| {
            ring == 0 || shot.log_zoom < LN_2 || place.abs().cmple(shot.size.as_dvec2() / 2.0).all()
        };
        let best =
            places.filter(is_known).map(|place| (clearance(place), place)).max_by(|a, b| a.0.total_cmp(&b.0));
        best.filter(|(clearance, _)| *clearance > 1.5 * MIN_CLEARANCE * side).map(|(_, place)| place)
    })
}
