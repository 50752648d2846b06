//! The dive that D starts: a steady zoom that keeps to a place where there is something to see.
//!
//! The inside of a dense flat figure is one plain colour, so the dive follows its edge. It keeps a probe in the empty
//! space beside the figure, and heads for the part that is nearest the probe. The disc about the probe that reaches
//! that part is empty. As the view closes in, the probe moves toward the part, and its disc stays within the last one.

use std::f64::consts::{LN_2, TAU};

use glam::DVec2;

use super::{Navigator, middle_of};
use crate::shot::Shot;
use crate::shot::camera::anchor::{self, Surroundings};

const DOUBLINGS_PER_SECOND: f64 = 1.2;
/// The least and the greatest distance of the probe from the figure, as shares of the picture's shorter side.
const PROBE_CLEARANCE: (f64, f64) = (0.07, 0.3);
/// A place for the probe is sought on so many rings about the target, each in so many directions.
const SEARCH_RINGS: u32 = 7;
const SEARCH_DIRECTIONS: u32 = 8;
/// The distance between those rings, as a share of the picture's shorter side.
const RING_SPACING: f64 = 0.11;
/// A part counts as large from the first share of that side, and the dive keeps the second away from it.
const LARGE_PART: (f64, f64) = (0.06, 0.025);
const MOST_LARGE_PARTS: usize = 3000;
/// After a search in vain, the next one waits for so long.
const SEARCH_PAUSE_SECONDS: f64 = 1.0;

/// Points are pixels from the middle of the picture.
#[derive(Clone, Copy)]
pub struct Dive {
    /// The fixed point of the zoom.
    target: DVec2,
    probe: Option<DVec2>,
    seconds_until_search: f64,
}

impl Dive {
    pub fn at(target: DVec2) -> Self {
        Self { target, probe: None, seconds_until_search: 0.0 }
    }
}

/// Whether a limb or a tile that is much larger than the dive's goal lies at or near any of `points`. The dive would
/// end with that filling the picture.
fn is_near_large_part(shot: &Shot, points: [DVec2; 2]) -> bool {
    let (pose, plan, side) = (shot.pose(), &shot.figure.plan, f64::from(shot.size.min_element()));
    let (margin, mut is_near) = (LARGE_PART.1 * side, false);
    let mut open: Vec<_> =
        Surroundings::new(shot, 400).starts.iter().map(|start| (start.node, start.is_opened)).collect();
    for _ in 0..MOST_LARGE_PARTS {
        let Some((node, is_opened)) = open.pop() else { break };
        let reach = shot.figure.summary(&node).radius * node.size + margin;
        if node.size > LARGE_PART.0 * side && points.iter().any(|point| point.distance(node.origin) < reach) {
            pose.primitives(&node, |drawn| {
                drawn.sample(plan, margin, |place, _| {
                    is_near |= points.iter().any(|point| point.distance(place) < margin);
                });
            });
            pose.children(&node, |_, child| open.extend((!is_opened).then_some((*child, false))));
        }
    }
    is_near
}

/// The empty place that is nearest `point`, if there is one in view.
fn find_empty_place(shot: &Shot, point: DVec2) -> Option<DVec2> {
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
        // Beyond the picture, nothing is known of a figure that does not fit into it.
        let is_known = |place: &DVec2| {
            ring == 0 || shot.log_zoom < LN_2 || place.abs().cmple(shot.size.as_dvec2() / 2.0).all()
        };
        let best =
            places.filter(is_known).map(|place| (clearance(place), place)).max_by(|a, b| a.0.total_cmp(&b.0));
        best.filter(|(clearance, _)| *clearance > 1.5 * PROBE_CLEARANCE.0 * side).map(|(_, place)| place)
    })
}

impl Navigator {
    /// Returns why the dive has come to rest, if it just has.
    pub(super) fn dive_on(&mut self, shot: &Shot, mut dive: Dive, elapsed: f64) -> Option<&'static str> {
        // A growing figure has no place that will stay where it is.
        if shot.progress < 1.0 {
            return None;
        }
        dive.seconds_until_search -= elapsed;
        if shot.stage.is_none() && dive.probe.is_none() && dive.seconds_until_search <= 0.0 {
            (dive.probe, dive.seconds_until_search) =
                (find_empty_place(shot, dive.target), SEARCH_PAUSE_SECONDS);
        }
        let Some((toward, room)) = self.anchor_near(shot, dive.probe.unwrap_or(dive.target), 0.5 * elapsed)
        else {
            self.dive = None;
            return Some("There is nothing smaller here to dive into");
        };
        let target = dive.target.lerp(toward, 1.0 - (-3.0 * elapsed).exp());
        // The dive waits for a target that has got near the picture's edge, or is still on its way to the figure.
        let side = f64::from(shot.size.min_element());
        let stray = (toward.length() / side - 0.35).max(toward.distance(target) / side - 0.1).max(0.0);
        let pace = room.clamp(0.0, 1.0) * (1.0 - 6.0 * stray).max(0.0);
        let drift = target * (1.0 - (-(0.5 + 1.5 * (1.0 - pace)) * elapsed).exp());
        let log_factor = DOUBLINGS_PER_SECOND * LN_2 * pace * elapsed;
        self.magnify(shot, log_factor, target);
        self.pan(shot, -drift);

        let moved = |point: DVec2| target + (point - target) * log_factor.exp() - drift;
        let probe = dive.probe.filter(|probe| probe.distance(toward) > PROBE_CLEARANCE.0 * side);
        let probe = probe.map(|probe| {
            moved(toward) + (moved(probe) - moved(toward)).clamp_length_max(PROBE_CLEARANCE.1 * side)
        });
        let has_arrived = room < 0.1 && toward.length() < 0.08 * side;
        self.dive = (!has_arrived).then_some(Dive { target: target - drift, probe, ..dive });
        has_arrived.then_some(if shot.is_endless() {
            "A grammar cannot be seen any closer than this"
        } else {
            "This is the last detail: the figure ends here. More levels would add to it"
        })
    }
}
