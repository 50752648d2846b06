//! Colours a flat figure: finds each node's *tone*, its position in the trunk-to-tips gradient, and accumulates a
//! stylised sunlight down the tree.

use glam::Vec2;

use super::Pose;
use super::node::{Node, Shade, State};
use crate::color::Fill;
use crate::hash::{self, Purpose};

/// The direction to the sun.
const SUN: Vec2 = Vec2::new(-0.55, 0.835);

impl Pose<'_> {
    /// A node's light and depth, from its parent's. Each fork adds its own, so that every bough is a mass with a sunny
    /// side.
    pub(super) fn shade(&self, parent: &Node, node: &Node) -> Shade {
        let outer = parent.shade();
        if self.plan.foliage().is_none() {
            return outer;
        }
        let weight = (0.3 * (node.log_size - self.focus).min(0.0) as f32).exp();
        Shade {
            light: 0.88 * outer.light + 0.55 * weight * SUN.dot(node.direction() - 0.55 * parent.direction()),
            nearness: outer.nearness + 0.6 * weight * hash::signed(node.hash, Purpose::Nearness) as f32,
        }
    }

    /// The position in the gradient of what lies `deeper` than a node: x in levels, and y as the logarithm of the
    /// shrinkage.
    pub fn tone(&self, node: &Node, deeper: Vec2) -> f32 {
        if let State::Step(way, _) = node.state {
            return way.start + way.span / 2.0;
        }
        if self.refinement > 0.0 {
            let level = f64::from(node.level) - self.tiers.generations_in(self.refinement);
            return self
                .tiers
                .tone(
                    level as f32 + deeper.x,
                    node.log_size + self.refinement - f64::from(deeper.y),
                    (self.focus + self.refinement).min(0.0),
                )
                .max(0.0);
        }
        self.tiers.tone(node.level as f32 + deeper.x, node.log_size - f64::from(deeper.y), self.focus)
    }

    /// The fill of what has no colour of its own, in a node or `deeper` in it.
    pub fn inherited(&self, node: &Node, deeper: Vec2) -> Fill {
        let palette = self.plan.palette();
        match node.state {
            State::Piece(share) if self.plan.system().is_some_and(|system| system.colors_by_map) => {
                Fill::Tone(share.tone)
            }
            State::Piece(_) => Fill::Tone(1.0),
            State::Step(way, _) if way.color.is_absolute && !palette.is_empty() => {
                Fill::Color(palette[usize::from(way.color.index) % palette.len()])
            }
            _ => Fill::Tone(self.tone(node, deeper)),
        }
    }
}
