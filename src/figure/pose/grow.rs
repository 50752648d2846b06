//! Growth: how far each node has come when the whole figure has come so far.

use super::Pose;
use super::node::{Node, State};
use crate::hash::{self, Purpose};
use crate::motion::{growth, smoothstep};

/// The share of a traced figure's growth in which only its last leaves unfold.
const UNFOLDING: f32 = 0.15;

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

    /// How far along the way a traced figure has grown.
    pub fn front(&self) -> f32 {
        self.progress * if self.plan.foliage().is_some() { 1.0 + UNFOLDING } else { 1.0 }
    }

    /// How far a node's leaves have opened.
    pub fn unfolding(&self, node: &Node) -> f32 {
        match node.state {
            _ if self.progress >= 1.0 => 1.0,
            State::Step(way, _) => smoothstep(0.0, UNFOLDING, self.front() - way.start),
            _ => smoothstep(0.25, 1.0, node.progress) * smoothstep(0.45, 1.0, self.progress),
        }
    }
}
