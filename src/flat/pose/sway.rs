//! Applies the wind to a flat figure, by rotating its joints, bending stems of turtle steps, and changing the angles of
//! a Pythagoras tree's triangles.

use glam::DAffine2;

use super::Pose;
use super::node::Node;
use crate::hash;
use crate::motion::wind::{Joint, rotation};
use crate::rules::plan::{Attachment, Link, angle_play};

impl Pose<'_> {
    pub fn joint(&self, node: &Node) -> Joint {
        let log_smallness = (self.focus - node.log_size) as f32;
        Joint {
            hash: node.hash,
            level: node.level + 2 * u32::from(node.way().nesting),
            downwind: node.downwind * if self.plan.is_traced() { 1.0 } else { 0.3 },
            direction: node.direction(),
            log_smallness,
        }
    }

    pub(super) fn sway(&self, node: &Node) -> f32 {
        if self.wind.is_still() { 0.0 } else { self.tiers.give * self.wind.turn(self.joint(node)) }
    }

    /// Bends a stem: each stiff piece turns a little, and carries along all that follows it. Returns
    /// the rigid motion of the stem's end.
    pub(super) fn chain(&self, parent: &Node, visit: &mut dyn FnMut(usize, &Node)) -> DAffine2 {
        const STEM_GIVE: f32 = 1.4;
        let mut carried = DAffine2::IDENTITY;
        if let Some(trace) = self.plan.trace() {
            self.hinges(trace, parent, visit);
            return carried;
        }
        for (index, child) in self.plan.rule(parent.rule).children.iter().enumerate() {
            let mut node = self.place(parent, child, hash::child(parent.hash, index as u64));
            node.origin = carried.transform_point2(node.origin);
            node.linear = carried.matrix2 * node.linear;
            if let Attachment::Turtle(Link { to_exit: Some(_), stride, .. }) = child.attachment {
                if self.plan.rule(node.rule).is_flexible {
                    carried = self.chain(&node, &mut |_, _| {}) * carried;
                } else {
                    // All pieces of the main stem share one swing, or their turns would cancel.
                    let nesting = node.way().nesting;
                    let joint = Joint {
                        hash: nesting.into(),
                        log_smallness: 1.7 + self.focus as f32,
                        ..self.joint(&node)
                    };
                    let share = stride * node.log_size.exp() as f32;
                    let turn = rotation(self.wind.turn(joint) * STEM_GIVE * share.min(1.0));
                    node.linear = turn * node.linear;
                    carried =
                        DAffine2::from_mat2_translation(turn, node.origin - turn * node.origin) * carried;
                }
            }
            visit(index, &node);
        }
        carried
    }

    /// The angle of the triangle on a square, in the wind.
    pub fn gable_angle(&self, square: &Node, angle: f64) -> f64 {
        let turn = 8.0 * f64::from(self.sway(square));
        angle + angle_play(angle) * turn / (1.0 + turn * turn).sqrt()
    }
}
