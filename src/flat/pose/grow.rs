//! The growth animation of a flat figure: derives each node's progress and scale from the progress of the whole.

use glam::FloatExt;

use super::Pose;
use super::node::{Node, State};
use crate::hash::{self, Purpose};
use crate::motion::{growth, smoothstep};
use crate::rules::plan::Child;
use crate::rules::tiers::thinning_kept;
use crate::rules::trace::UNFOLDING;

impl Pose<'_> {
    pub(super) fn swell(&self, node: &mut Node, at: f32) {
        if node.progress < 1.0 {
            let delay = self.tiers.delay
                * (0.4 + 0.6 * at)
                * (1.0 + 0.6 * hash::signed(node.hash, Purpose::Delay) as f32);
            node.progress = (node.progress - delay) / (1.0 - delay);
            let swell = f64::from(growth::swell(node.progress));
            node.linear *= swell;
            node.size *= swell;
        }
    }

    /// The share of the last level that has yet to grow out, whether a zoom or a key is adding it.
    pub(super) fn ungrown_fraction(&self) -> f64 {
        let by_zoom = if self.refinement > 0.0 {
            f64::from(self.tiers.added()) - self.tiers.generations_in(self.refinement)
        } else {
            0.0
        };
        by_zoom.max(self.tiers.deepening.ungrown_fraction)
    }

    /// Shrinks a node of the last level while that level grows out.
    #[inline]
    pub(super) fn sprout(&self, node: &mut Node) {
        let is_sprouting =
            (self.refinement > 0.0 || self.tiers.deepening.ungrown_fraction > 0.0) && !self.is_boundless;
        if is_sprouting && self.tiers.remaining(node.level, node.log_size).0 == 0 {
            let share = f64::from(smoothstep(1.0, 0.0, self.ungrown_fraction() as f32)).max(1e-6);
            (node.linear, node.size) = (node.linear * share, node.size * share);
        }
    }

    /// Shrinks the twigs that a zoom adds, and thickens the limbs that it has made into boughs.
    pub(super) fn follow_zoom(&self, parent: &Node, node: &mut Node, child: &Child) {
        if self.tiers.generations_after(parent.level, parent.log_size) <= f64::from(self.tiers.added()) {
            let share = child.zoomed_share;
            (node.length, node.log_size) = (node.length * share, node.log_size + share.ln());
            (node.linear, node.size) = (node.linear * share, node.size * share);
        }
        if self.refinement > 0.0 {
            let thinned = thinning_kept(parent.log_size, node.log_size, -self.refinement);
            node.girth = parent.girth * 1.0.lerp(child.girth, thinned);
        }
    }

    /// The front of growth of a turtle's figure, as a fraction of the longest path from the root.
    pub fn front(&self) -> f32 {
        let has_faces = self.plan.trace().is_some_and(|trace| !trace.faces.is_empty());
        self.progress * if self.plan.foliage().is_some() || has_faces { 1.0 + UNFOLDING } else { 1.0 }
    }

    /// How far a node's leaves have opened, from 0 to 1.
    pub fn unfolding(&self, node: &Node) -> f32 {
        match node.state {
            _ if self.progress >= 1.0 => 1.0,
            State::Step(way, _) => smoothstep(0.0, UNFOLDING, self.front() - way.start),
            _ => smoothstep(0.25, 1.0, node.progress) * smoothstep(0.45, 1.0, self.progress),
        }
    }
}
