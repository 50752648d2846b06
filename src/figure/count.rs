//! Counts a figure's shapes, by a recurrence over its rules where it is regular and otherwise by traversal, and finds
//! its similarity dimension.

use std::ops::ControlFlow;

use super::fractal::Fractal;
use crate::flat::pose::Pose;
use crate::flat::pose::drawn::Geometry;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::rules::plan::{ENDLESS, Primitive, Rule};
use crate::rules::system::estimate::similarity_dimension;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Count {
    /// The whole count, which is rounded above 2^53 and may be infinite.
    Exactly(f64),
    /// The figure is irregular, so its shapes had to be counted one by one, and counting stopped here.
    MoreThan(usize),
}

impl Count {
    pub fn exceeds(self, limit: usize) -> bool {
        match self {
            Self::Exactly(count) => count > limit as f64,
            Self::MoreThan(_) => true,
        }
    }
}

impl Fractal {
    /// How many shapes the grown figure has. Counting one by one stops at `limit`.
    pub fn count(&self, seed: u64, limit: usize) -> Count {
        self.tally(seed, limit, false)
    }

    /// How many of the grown figure's shapes are leaves. Counting one by one stops at `limit`.
    pub fn count_leaves(&self, seed: u64, limit: usize) -> Count {
        if self.plan.foliage().is_some() { self.tally(seed, limit, true) } else { Count::Exactly(0.0) }
    }

    fn tally(&self, seed: u64, limit: usize, only_leaves: bool) -> Count {
        if let Some(trace) = self.plan.trace() {
            let leaves =
                trace.leaf_sites.len() * self.plan.foliage().map_or(0, |foliage| foliage.count as usize);
            return Count::Exactly(
                (leaves + if only_leaves { 0 } else { trace.lines.len() + trace.faces.len() }) as f64,
            );
        }
        if let Some(count) = self.count_by_rules(only_leaves) {
            return Count::Exactly(count);
        }
        let (mut limbs, mut leaves, mut nodes) = (0, 0, 0);
        let mut add = |rule: u32, level: u32, own_limbs: usize, own_leaves: usize| {
            (limbs, leaves) = (limbs + own_limbs, leaves + own_leaves);
            // Counting the children as they are placed bounds the memory too.
            nodes += self.plan.rule(rule).children.len();
            let is_too_deep = level > 200_000 || (nodes > 4 * limit && level > 1000);
            if limbs + leaves > limit || is_too_deep {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(true)
            }
        };
        let outcome = if let Some(spatial) = self.spatial() {
            spatial.depth_first(&spatial.root(seed), |stem| {
                let foliage = self.plan.foliage().filter(|foliage| SpatialPose::opening(stem, foliage) > 0.0);
                add(stem.rule, stem.level, 1, foliage.map_or(0, |foliage| foliage.count as usize))
            })
        } else {
            let pose = Pose::at_rest(&self.plan, &self.tiers);
            pose.depth_first(pose.root(seed), |node| {
                let mut own = [0; 2];
                pose.primitives(node, |drawn| own[usize::from(matches!(drawn, Geometry::Leaf(_)))] += 1);
                add(node.rule, node.level, own[0], own[1])
            })
        };
        let count = if only_leaves { leaves } else { limbs + leaves };
        if outcome.is_break() { Count::MoreThan(count.min(limit)) } else { Count::Exactly(count as f64) }
    }

    fn count_by_rules(&self, only_leaves: bool) -> Option<f64> {
        let plan = &self.plan;
        let is_uncertain = plan.children().any(|child| child.chance > 0.0 && child.chance < 1.0);
        let is_pruned = plan.habit().is_some_and(|habit| habit.clearance > 0.0);
        if is_uncertain || is_pruned || plan.form().absence > 0.0 || plan.form().min_length > 0.0 {
            return None;
        }
        let own = |rule: &Rule, level: u32| {
            let count = |primitive: &Primitive| match (primitive, plan.foliage()) {
                (Primitive::Leaves { .. }, Some(foliage))
                    if self.tiers.last.saturating_sub(level) < foliage.levels =>
                {
                    foliage.count
                }
                (Primitive::Leaves { .. }, _) => 0,
                (Primitive::Piece { .. }, _) => (level == plan.depth).into(),
                _ => (!only_leaves).into(),
            };
            f64::from(rule.primitives.iter().map(count).sum::<u32>())
        };
        let mut uses = vec![0.0; plan.rules.len()];
        uses[0] = 1.0;
        let mut total = 0.0;
        for level in 0..=plan.depth.min(100_001) {
            let mut next = vec![0.0; plan.rules.len()];
            for (index, rule) in plan.rules.iter().enumerate() {
                let count: f64 = uses[index];
                total += if own(rule, level) > 0.0 { count * own(rule, level) } else { 0.0 };
                let into = if plan.is_traced() { &mut uses } else { &mut next };
                for child in rule
                    .children
                    .iter()
                    .filter(|child| count > 0.0 && child.chance > 0.0 && child.grows_at(level + 1))
                {
                    into[child.rule as usize] += count;
                }
            }
            if next.iter().all(|count| *count == 0.0) {
                return Some(total);
            }
            if level < plan.depth && next.iter().any(|count| count.is_infinite()) {
                return Some(f64::INFINITY);
            }
            uses = next;
        }
        Some(if plan.depth == ENDLESS { f64::INFINITY } else { total })
    }

    /// The similarity dimension of the tips, where the figure has one.
    pub fn dimension(&self) -> Option<f64> {
        let plan = &self.plan;
        if let Some(system) = plan.system() {
            return system.dimension();
        }
        let recurring = plan
            .rule(0)
            .children
            .iter()
            .filter(|child| child.levels.1 == ENDLESS && !plan.rule(child.rule).children.is_empty());
        let ratios: Vec<_> =
            recurring.map(|child| (child.scale, child.chance * (1.0 - plan.form().absence))).collect();
        similarity_dimension(&ratios).filter(|_| !plan.is_traced() && plan.trace().is_none())
    }
}
