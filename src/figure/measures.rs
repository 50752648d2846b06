//! Measures a `[tree]`, grown and at rest: its levels, branches, length, height, width and dimension.
//!
//! A regular tree has closed formulas, which are geometric series. Any other is traversed branch by branch, up to a
//! limit.

use glam::DVec3;

use super::count::Count;
use super::fractal::Fractal;
use super::limbs::{FlatLimbs, Limbs, SpatialLimbs};
use crate::error::Result;
use crate::flat::pose::Pose;
use crate::rules::plan::ENDLESS;
use crate::rules::tiers::Tiers;
use crate::scene::settings::{Bearer, Tree};

/// The nodes that the search for the deepest level may place before it settles for the deepest so far.
const LEVEL_SEARCH_NODES: usize = 60_000;
/// The number of paths that the beam search for an outermost tip keeps.
const BEAM_WIDTH: usize = 96;
/// The search for an outermost tip ends at limbs whose size over the trunk's has this logarithm, or at this level.
const NEGLIGIBLE_LOG_SIZE: f64 = -16.0;
const DEEPEST_SEARCHED_LEVEL: u32 = 400;

/// A tree in which every branch bears the same children, so that each level is the last one multiplied.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Series {
    pub branches_per_tip: usize,
    /// The factor by which the total length of a level exceeds that of the one before.
    pub scale_sum: f64,
    /// `tree.length`, in scene units.
    pub unit_length: f64,
    /// The trunk's length over `unit_length`.
    pub trunk_stretch: f64,
}

/// 1 + q + … + q^levels.
fn geometric_sum(ratio: f64, levels: u32) -> f64 {
    match levels {
        ENDLESS if ratio < 1.0 => 1.0 / (1.0 - ratio),
        ENDLESS => f64::INFINITY,
        _ => (0..levels).fold(1.0, |sum, _| 1.0 + ratio * sum),
    }
}

impl Series {
    /// The series of `tree`, or `None` if chance, a bearer or a crown's limits decide which branches grow, or how long
    /// they are.
    fn of(tree: &Tree) -> Option<Self> {
        let is_certain = tree
            .branches
            .iter()
            .all(|own| own.probability == 1.0 && own.on == Bearer::All && own.scale > 0.0);
        let limits = [tree.crown_width, tree.crown_height, tree.clearance, tree.hollow];
        let is_free = !tree.volume || limits == [0.0; 4];
        (is_certain && is_free && tree.absence == 0.0 && tree.length_jitter == 0.0).then(|| Self {
            branches_per_tip: tree.branches.len(),
            scale_sum: tree.branches.iter().map(|branch| branch.scale).sum(),
            unit_length: tree.length,
            trunk_stretch: tree.trunk,
        })
    }

    pub fn branches(self, levels: u32) -> f64 {
        geometric_sum(self.branches_per_tip as f64, levels)
    }

    /// The total length of `levels` levels, in scene units. It is infinite for an endless tree whose series diverges.
    pub fn length(self, levels: u32) -> f64 {
        self.unit_length * (self.trunk_stretch - 1.0 + geometric_sum(self.scale_sum, levels))
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Measures {
    /// The deepest level that has a branch. The trunk is level 0, and an endless tree has [`ENDLESS`].
    pub levels: u32,
    /// The formulas of this tree's branching, if it is regular.
    pub series: Option<Series>,
    /// Whether `branches` and `total_length` are the series' sums. They are not where a shortest length or whole
    /// lengths cut the tree.
    pub follows_series: bool,
    pub branches: Count,
    /// The sum of the branches' lengths from base to tip, in scene units. `None` if there are too many to add up.
    pub total_length: Option<f64>,
    /// The width, height and depth of the box about the branches' ends. `None` if the tree grows without bound.
    pub size: Option<DVec3>,
    /// Whether `size` is from a search that may have missed the outermost tip by a visible amount.
    pub is_size_estimate: bool,
    /// The similarity dimension of the endless tree's tips.
    pub dimension: Option<f64>,
    /// Whether `dimension` is only that of an average tree, or of one without this tree's limits.
    pub is_dimension_estimate: bool,
}

impl Measures {
    /// Measures `tree`, from which `figure` was compiled. An irregular tree is traversed for at most `max_branches`.
    pub fn of(tree: &Tree, figure: &Fractal, seed: u64, max_branches: usize) -> Self {
        let tree = &*tree.resolved();
        match figure.spatial() {
            Some(pose) => Self::by(&SpatialLimbs { pose, seed }, tree, figure, max_branches),
            None => Self::by(&flat_at_rest(figure, seed), tree, figure, max_branches),
        }
    }

    fn by(limbs: &impl Limbs, tree: &Tree, figure: &Fractal, max_branches: usize) -> Self {
        let (levels, series) = (deepest_level(limbs, &figure.tiers), Series::of(tree));
        let smallest = tree.branches.iter().map(|branch| branch.scale).fold(f64::MAX, f64::min);
        let is_uncut = tree.min_length <= tree.length * smallest.powf(levels.into()) && !tree.whole_lengths;
        let sums = series.filter(|_| is_uncut);
        let is_walkable =
            levels != ENDLESS && sums.is_none_or(|sums| sums.branches(levels) <= max_branches as f64);
        let walked = is_walkable.then(|| walk(limbs, max_branches)).flatten();
        let is_bounded = levels <= DEEPEST_SEARCHED_LEVEL || figure.tiers.shrinkage(1) < 1.0;
        let is_flat_and_regular = figure.plan.irregularity() == 0.0 && !tree.volume;
        Self {
            levels,
            series,
            follows_series: sums.is_some(),
            branches: match (sums, walked) {
                (Some(sums), _) => Count::Exactly(sums.branches(levels)),
                (None, Some(totals)) => Count::Exactly(totals.branches as f64),
                (None, None) if levels == ENDLESS => Count::Exactly(f64::INFINITY),
                (None, None) => Count::MoreThan(max_branches),
            },
            total_length: sums.map(|sums| sums.length(levels)).or(walked.map(|totals| totals.length)),
            size: walked
                .map(|totals| totals.high - totals.low)
                .or_else(|| is_bounded.then(|| search_size(limbs, tree.volume))),
            is_size_estimate: walked.is_none()
                && !(is_flat_and_regular && figure.tiers.shrinkage(DEEPEST_SEARCHED_LEVEL) < 1e-6),
            dimension: figure.dimension(),
            is_dimension_estimate: series.is_none(),
        }
    }
}

fn flat_at_rest(figure: &Fractal, seed: u64) -> FlatLimbs<'_> {
    FlatLimbs { figure, pose: Pose::at_rest(&figure.plan, &figure.tiers), seed }
}

/// The deepest level of a `[tree]` that has a branch, whatever it is that ends the tree. `compile` gives its figure,
/// and is not called where `tree.depth` is the answer.
pub fn levels(tree: &Tree, seed: u64, compile: impl FnOnce() -> Result<Fractal>) -> Result<u32> {
    if Series::of(tree).is_some() && tree.min_length == 0.0 && !tree.whole_lengths {
        return Ok(tree.depth);
    }
    let figure = compile()?;
    Ok(match figure.spatial() {
        Some(pose) => deepest_level(&SpatialLimbs { pose, seed }, &figure.tiers),
        None => deepest_level(&flat_at_rest(&figure, seed), &figure.tiers),
    })
}

/// Finds the deepest level by branch and bound, depth first and the largest child first, so that most trees need only
/// one descent.
fn deepest_level(limbs: &impl Limbs, tiers: &Tiers) -> u32 {
    let sought = if tiers.last == ENDLESS { DEEPEST_SEARCHED_LEVEL } else { tiers.last };
    let (mut stack, mut deepest) = (vec![(limbs.trunk(), limbs.limb(&limbs.trunk()))], 0);
    for _ in 0..LEVEL_SEARCH_NODES + sought as usize {
        let Some((node, limb)) = stack.pop() else { break };
        if limb.size == 0.0 {
            continue;
        }
        deepest = deepest.max(limb.level);
        // Lengths that have underflowed are no end of the tree.
        if deepest == sought || limb.log_size < f64::MIN_POSITIVE.ln() / 2.0 {
            return tiers.last;
        }
        if limb.level.saturating_add(tiers.remaining(limb.level, limb.log_size).0) > deepest {
            let first = stack.len();
            limbs.children(&node, |_, child| stack.push((*child, limbs.limb(child))));
            stack[first..].sort_by(|(_, a), (_, b)| a.log_size.total_cmp(&b.log_size));
        }
    }
    deepest
}

#[derive(Clone, Copy)]
struct Totals {
    branches: usize,
    length: f64,
    low: DVec3,
    high: DVec3,
}

/// Sums over every branch of the tree, or returns `None` if it has more than `max_branches`.
fn walk(limbs: &impl Limbs, max_branches: usize) -> Option<Totals> {
    let mut totals = Totals { branches: 0, length: 0.0, low: DVec3::INFINITY, high: DVec3::NEG_INFINITY };
    let mut stack = vec![limbs.trunk()];
    while let Some(node) = stack.pop() {
        let limb = limbs.limb(&node);
        totals.branches += 1;
        totals.length += limb.length();
        totals.low = totals.low.min(limb.base).min(limb.tip);
        totals.high = totals.high.max(limb.base).max(limb.tip);
        if totals.branches > max_branches {
            return None;
        }
        limbs.children(&node, |_, child| stack.push(*child));
    }
    Some(totals)
}

fn search_size(limbs: &impl Limbs, has_volume: bool) -> DVec3 {
    let span = |axis: DVec3| outermost(limbs, axis) + outermost(limbs, -axis);
    DVec3::new(span(DVec3::X), span(DVec3::Y), if has_volume { span(DVec3::Z) } else { 0.0 })
}

/// The furthest that a limb's end lies along `direction`, by a beam search over the subtrees that reach furthest.
fn outermost(limbs: &impl Limbs, direction: DVec3) -> f64 {
    let (mut beam, mut furthest) = (vec![(0.0, limbs.trunk())], 0f64);
    for _ in 0..=DEEPEST_SEARCHED_LEVEL {
        let mut next = Vec::new();
        for (_, node) in &beam {
            let limb = limbs.limb(node);
            furthest = furthest.max(limb.tip.dot(direction));
            if limb.log_size > NEGLIGIBLE_LOG_SIZE {
                limbs.children(node, |_, child| next.push((limbs.support(child, direction), *child)));
            }
        }
        next.sort_by(|a, b| b.0.total_cmp(&a.0));
        next.truncate(BEAM_WIDTH);
        beam = next;
    }
    furthest
}
