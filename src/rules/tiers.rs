//! Groups a figure's levels into *tiers* of like subtrees, by which LOD summaries are kept, and holds all else that
//! depends on a node's level alone.
//!
//! Subtrees differ by level only near an *event*: the last level, or the end of a sprout's range. Each level near an
//! event has its own tier, and any other level shares the next tier after it. So a depth of 100,000 needs no more
//! tables than one of 400.

use super::deepening::Deepening;
use super::plan::{ENDLESS, Plan};

/// The size over the root's at which the gradient ends, whatever the depth.
const SMALLEST_TONE: f64 = 1e-3;

/// The logarithm of the least scale that counts. It stands in where nothing recurs.
const MIN_LOG_SCALE: f64 = -7.0;
/// The approximate total of children that are summarised, which bounds the time to compile.
const SUMMARY_BUDGET: usize = 100_000;
/// The least and the greatest number of levels before an event that get tiers of their own, whatever `SUMMARY_BUDGET`
/// allows.
const LEAD: (usize, usize) = (12, 400);
/// The logarithm of a relative size, under a millionth, below which a subtree adds nothing to a summary.
const NEGLIGIBLE_LOG_SIZE: f64 = -14.0;
/// The number of generations that count as visible in a figure whose parts do not shrink.
const UNSHRINKING_GENERATIONS: f64 = 200.0;
/// The fraction of the growth animation that is left when the last generation starts.
const LAST_GROWTH_SHARE: f32 = 0.3;
/// A joint bends fully in the wind if its children shrink by the first number, a logarithm, or if the figure has no
/// more generations than the second.
const FULL_GIVE: (f32, f32) = (0.3, 8.0);
/// With more levels than this, no view shows all of them at once.
const MAX_LEVELS_IN_VIEW: u32 = 40;
/// A margin on a node's logarithmic size that puts it far from any shortest length.
const FAR_FROM_CUT: f64 = 40.0;

/// The logarithm of a bough's size over the root's. Larger limbs are never renewed.
pub const BOUGH: f64 = -1.3;
/// The least logarithmic shrinkage per generation that a zoom assumes when it adds and removes generations.
const MIN_SHRINKING: f64 = 0.02;

/// The share of its thinning that a child keeps, when a zoom has renewed the tree by the logarithm `renewal`.
/// Limbs that have become boughs pass none on, so twigs look the same at any zoom.
#[inline]
pub fn thinning_kept(parent_log_size: f64, log_size: f64, renewal: f64) -> f64 {
    if renewal >= 0.0 || log_size >= parent_log_size {
        return 1.0;
    }
    let renewed = parent_log_size.min(BOUGH) - log_size.max(BOUGH + renewal);
    1.0 - (renewed / (parent_log_size - log_size)).clamp(0.0, 1.0)
}

#[derive(Debug)]
pub struct Tiers {
    /// The level of each tier, in ascending order.
    pub levels: Vec<u32>,
    /// The last level at which anything can be seen.
    pub last: u32,
    /// The last tier that any level maps to.
    steady: usize,
    /// If the figure has a shortest length: the logarithm of that length over the root's, and the logarithm of the
    /// largest scale.
    cut: Option<(f64, f64)>,
    largest: f64,
    log_largest: f64,
    depth: u32,
    pub deepening: Deepening,
    tone_per_level: f32,
    tone_per_log_size: f64,
    /// The share of its growth that a parent has done when its children start.
    pub delay: f32,
    /// Scales the wind, so that a long chain of like joints bends no more than a short one.
    pub give: f32,
}

impl Tiers {
    /// The tiers of `plan`, whose depth already includes the levels that `deepening` has added.
    pub fn new(plan: &Plan, deepening: Deepening) -> Self {
        let recurring = plan.children().filter(|child| !plan.rule(child.rule).children.is_empty());
        let largest = recurring.map(|child| child.log_scale).fold(MIN_LOG_SCALE, f64::max);
        let shortest = plan.form().min_length.max(if plan.form().whole_lengths { 1.0 } else { 0.0 });
        let cut = (shortest > 0.0 && largest < 0.0).then(|| ((shortest / plan.root_size).ln(), largest));
        let by_length = cut.map_or(ENDLESS, |(shortest, largest)| (shortest / largest + 1e-9) as u32);
        let further = deepening.added.filter(|_| !plan.is_traced()).unwrap_or(0);
        // Colour and motion go by the tree's own end, so that they stay as the zoom puts out more.
        let (own_cut, own_last) =
            (cut, (plan.depth - if plan.depth == ENDLESS { 0 } else { further }).min(by_length));
        let cut = cut.map(|(shortest, largest)| (shortest + f64::from(further) * largest, largest));
        let last = if plan.is_traced() { 0 } else { own_last.saturating_add(further) };

        let ends = plan.children().flat_map(|child| [child.levels.0, child.levels.1.saturating_add(1)]);
        let mut events: Vec<u32> = ends.filter(|level| (1..last).contains(level)).collect();
        events.sort_unstable();
        events.dedup();
        let settled = events.last().copied().unwrap_or(0);
        let lead = (SUMMARY_BUDGET / (plan.children().count() + 1) / (events.len() + 1)).clamp(LEAD.0, LEAD.1)
            as u32;
        let lead = lead.min(if largest < 0.0 && last == ENDLESS {
            (NEGLIGIBLE_LOG_SIZE / largest) as u32 + LEAD.0 as u32
        } else {
            lead
        });
        events.push(if last == ENDLESS { settled + lead } else { last });
        let mut levels: Vec<u32> =
            events.iter().flat_map(|event| event.saturating_sub(lead)..=*event).collect();
        levels.sort_unstable();
        levels.dedup();
        let steady = levels.partition_point(|level| *level < if last == ENDLESS { settled } else { last });

        let visible = if largest < 0.0 { SMALLEST_TONE.ln() / largest } else { UNSHRINKING_GENERATIONS };
        let generations = f64::from(last - further.min(last)).min(visible).max(1.0) as f32;
        Self {
            levels,
            last,
            steady,
            cut,
            largest: largest.exp().min(1.0),
            log_largest: largest.min(0.0),
            depth: plan.depth,
            deepening,
            tone_per_level: 1.0 / (own_last as f32 - deepening.ungrown_fraction as f32).max(1.0),
            tone_per_log_size: 1.0 / own_cut.map_or(f64::MIN, |cut| cut.0).clamp(SMALLEST_TONE.ln(), -0.1),
            delay: (1.0 - LAST_GROWTH_SHARE.powf(1.0 / generations)).min(0.4),
            give: if plan.is_traced() {
                1.0
            } else {
                (-largest as f32 / FULL_GIVE.0).clamp(0.1, 1.0).max(FULL_GIVE.1 / generations).min(1.0)
            },
        }
    }

    /// How many more generations can be seen after a node, and whether its length is what ends them.
    pub fn remaining(&self, level: u32, log_size: f64) -> (u32, bool) {
        let by_level = self.last.saturating_sub(level);
        match self.cut.map(|(shortest, largest)| ((shortest - log_size) / largest + 1e-9) as u32) {
            Some(by_length) if by_length <= by_level => (by_length, true),
            _ => (by_level, false),
        }
    }

    /// The levels that a zoom has added to the figure's own.
    #[inline]
    pub fn added(&self) -> u32 {
        self.deepening.added.unwrap_or(0)
    }

    /// Whether there are too many levels to see at once.
    pub fn is_bottomless(&self) -> bool {
        self.last.saturating_sub(self.added()) > MAX_LEVELS_IN_VIEW
    }

    /// An upper bound, at most 1, on the factor by which a size changes over `generations`.
    pub fn shrinkage(&self, generations: u32) -> f64 {
        self.largest.powi(generations as i32)
    }

    /// Like [`Self::shrinkage`], for a fractional number of generations.
    #[inline]
    pub fn shrinkage_over(&self, generations: f64) -> f64 {
        if generations == 0.0 { 1.0 } else { (self.log_largest * generations).exp() }
    }

    /// The number of generations over which sizes shrink by the logarithm `log_factor`.
    #[inline]
    pub fn generations_in(&self, log_factor: f64) -> f64 {
        log_factor / (-self.log_largest).max(MIN_SHRINKING)
    }

    /// The generations that follow a node, like [`Self::remaining`], but negative for a node that lies beyond the end.
    #[inline]
    pub fn generations_after(&self, level: u32, log_size: f64) -> f64 {
        let by_length =
            self.cut.map_or(f64::INFINITY, |(shortest, largest)| (shortest - log_size) / largest + 1e-9);
        by_length.floor().min(f64::from(self.depth) - f64::from(level))
    }

    /// If a node's length is what ends its subtree: by how much of a generation it is longer than need be.
    #[inline]
    pub fn part_of_generation(&self, level: u32, log_size: f64) -> Option<f64> {
        let by_length = self.cut.map(|(shortest, largest)| (shortest - log_size) / largest + 1e-9)?;
        (by_length < f64::from(self.depth) - f64::from(level) + 1.0).then(|| by_length - by_length.floor())
    }

    pub fn of(&self, level: u32, log_size: f64) -> usize {
        let level = if self.cut.is_some() { self.last - self.remaining(level, log_size).0 } else { level };
        if self.levels.get(level as usize) == Some(&level) {
            return self.steady.min(level as usize);
        }
        self.levels[..self.steady].partition_point(|tier| *tier < level)
    }

    /// Whether the tier also stands for levels that are further from the next event.
    pub fn is_open(&self, tier: usize) -> bool {
        let first = tier.checked_sub(1).map_or(0, |before| self.levels[before] + 1);
        self.levels[tier] > first || (self.last == ENDLESS && tier + 1 == self.levels.len())
    }

    /// A logarithm of size typical of a node in `tier`: one that its length ends, or one that it
    /// does not.
    pub fn typical_log_size(&self, tier: usize, is_cut: bool) -> f64 {
        let remaining = f64::from(self.last - self.levels[tier]);
        self.cut.map_or(0.0, |(shortest, largest)| {
            shortest - (remaining + 0.5) * largest + if is_cut { 0.0 } else { FAR_FROM_CUT }
        })
    }

    /// A node's position in the gradient, from 0 at the trunk to 1 at the tips. Where there are too many levels to see
    /// at once, the gradient follows the view.
    pub fn tone(&self, level: f32, log_size: f64, focus: f64) -> f32 {
        let log_size = if self.is_bottomless() && self.cut.is_none() { log_size - focus } else { log_size };
        (level * self.tone_per_level).max((log_size * self.tone_per_log_size) as f32).min(1.0)
    }
}
