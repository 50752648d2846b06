//! Finds a box that holds a figure through all its motion.

use std::collections::VecDeque;

use glam::DVec2;

use crate::figure::Figure;
use crate::flat::pose::Pose;
use crate::motion::wind::Wind;
use crate::rules::plan::ENDLESS;
use crate::rules::system::sample::AttractorBounds;
use crate::scene::param::MAX_DEPTH;
use crate::shot::bounds::Bounds;

/// Nodes that are placed for one pose, beyond which outlines stand in for subtrees.
const BUDGET: usize = 12_000;
/// A figure that never shrinks is fitted by this many of its first nodes.
const ENDLESS_BUDGET: usize = 2_000;
/// A subtree smaller than this share of the box is taken by its outline at rest.
const FINE_ENOUGH: f64 = 0.015;

pub fn at_rest(figure: &Figure, seed: u64) -> Bounds {
    let mut bounds = Bounds::EMPTY;
    include(&mut bounds, figure, &Wind::STILL, seed);
    if bounds.low.is_finite() { bounds } else { Bounds { low: DVec2::ZERO, high: DVec2::ZERO } }
}

pub fn include(bounds: &mut Bounds, figure: &Figure, wind: &Wind, seed: u64) {
    if let Some(system) = figure.plan.system() {
        let bent =
            (!wind.is_still()).then(|| AttractorBounds::new(&system.bent_maps(wind, 1.0), system.projection));
        let attractor = bent.flatten().unwrap_or(system.attractor);

        let (low, high) = if system.is_framed { attractor.frame() } else { (attractor.low, attractor.high) };
        bounds.include(low, 0.0);
        bounds.include(high, 0.0);
        if system.plays_chaos_game {
            return;
        }
    }
    include_pose(bounds, figure, &figure.pose(wind, 1.0), seed);
}

/// Branch and bound: a subtree that cannot leave the box is not opened.
fn include_pose(bounds: &mut Bounds, figure: &Figure, pose: &Pose, seed: u64) {
    let root = pose.root(seed);
    let is_endless = figure.summary(&root).radius.is_infinite() && !figure.plan.rule(0).is_supple;
    let is_chain =
        figure.plan.rules.iter().all(|rule| rule.children.len() <= 1) && figure.plan.depth != ENDLESS;
    let mut budget = match (is_endless, is_chain) {
        (true, true) => MAX_DEPTH + 1,
        (true, false) => ENDLESS_BUDGET,
        (false, _) => BUDGET,
    };
    let mut queue = VecDeque::from([root]);
    while let Some(node) = queue.pop_front() {
        let summary = figure.summary(&node);

        let clearance = (node.origin - bounds.low).min(bounds.high - node.origin).min_element();
        if summary.radius * node.size + summary.margin(pose, &node) <= clearance
            || node.size > 1e12 * figure.plan.root_size
        {
            continue;
        }
        if budget > 0 && summary.extent * node.size >= FINE_ENOUGH * bounds.size().max_element() {
            pose.primitives(&node, |drawn| {
                drawn.hull(|center, radius| bounds.include(center, radius));
            });
            pose.children(&node, |_, child| queue.push_back(*child));
            budget = budget.saturating_sub(figure.plan.rule(node.rule).children.len());
        } else if !is_endless {
            // The outline at rest is that of hairlines, so the node's own half width is added.
            let half_width = summary.margin(pose, &node) / summary.widest
                * pose.slenderness(node.way().beyond + node.way().span);
            summary
                .hull
                .iter()
                .flatten()
                .for_each(|point| bounds.include(node.point(point.as_dvec2()), half_width));
        }
    }
}

/// A box that a view can be fitted to, even about nothing or a single point.
pub fn usable(bounds: Bounds) -> Bounds {
    let center = if bounds.low.is_finite() { bounds.low.midpoint(bounds.high) } else { DVec2::ZERO };
    if bounds.size().max_element() > 1e-12 * center.length().max(1e-200) {
        bounds
    } else {
        let reach = 1f64.max(1e-6 * center.length());
        Bounds { low: center - reach, high: center + reach }
    }
}
