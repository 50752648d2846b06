//! Computes a 2D figure's bounding box, by branch and bound over its nodes. Including several poses in one box makes
//! it hold the figure through all its motion.

use std::collections::VecDeque;

use glam::DVec2;

use crate::figure::fractal::Fractal;
use crate::flat::pose::Pose;
use crate::motion::wind::Wind;
use crate::rules::plan::ENDLESS;
use crate::rules::system::sample::AttractorBounds;
use crate::scene::param::MAX_DEPTH;
use crate::shot::bounds::Bounds;

/// The most nodes placed for one pose. Beyond that, precomputed convex hulls stand in for subtrees.
const NODE_BUDGET: usize = 12_000;
/// A figure that never shrinks has no finite bounds, so only this many nodes are bounded, breadth first.
const ENDLESS_BUDGET: usize = 2_000;
/// A subtree smaller than this fraction of the box is bounded by its convex hull at rest.
const MIN_FRACTION: f64 = 0.015;

/// The bounds of the fully grown figure without wind, in scene units. An empty figure gives a point at the origin.
pub fn at_rest(figure: &Fractal, seed: u64) -> Bounds {
    let mut bounds = Bounds::EMPTY;
    include(&mut bounds, figure, &Wind::STILL, seed);
    if bounds.low.is_finite() { bounds } else { Bounds { low: DVec2::ZERO, high: DVec2::ZERO } }
}

/// Expands `bounds` to hold the fully grown figure as posed in `wind`.
pub fn include(bounds: &mut Bounds, figure: &Fractal, wind: &Wind, seed: u64) {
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
fn include_pose(bounds: &mut Bounds, figure: &Fractal, pose: &Pose, seed: u64) {
    let root = pose.root(seed);
    let is_endless = figure.summary(&root).radius.is_infinite() && !figure.plan.rule(0).is_flexible;
    let is_chain =
        figure.plan.rules.iter().all(|rule| rule.children.len() <= 1) && figure.plan.depth != ENDLESS;
    let mut budget = match (is_endless, is_chain) {
        (true, true) => MAX_DEPTH + 1,
        (true, false) => ENDLESS_BUDGET,
        (false, _) => NODE_BUDGET,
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
        if budget > 0 && summary.extent * node.size >= MIN_FRACTION * bounds.size().max_element() {
            pose.primitives(&node, |drawn| {
                drawn.hull(|center, radius| bounds.include(center, radius));
            });
            pose.children(&node, |_, child| queue.push_back(*child));
            budget = budget.saturating_sub(figure.plan.rule(node.rule).children.len());
        } else if !is_endless {
            // The convex hull ignores line width, so half the node's line width is added.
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

/// Returns `bounds`, or a square about their centre if they are empty or too small for a view to be fitted to them.
pub fn usable(bounds: Bounds) -> Bounds {
    let center = if bounds.low.is_finite() { bounds.low.midpoint(bounds.high) } else { DVec2::ZERO };
    if bounds.size().max_element() > 1e-12 * center.length().max(1e-200) {
        bounds
    } else {
        let radius = 1f64.max(1e-6 * center.length());
        Bounds { low: center - radius, high: center + radius }
    }
}
