//! Draws a small leafy subtree of a flat tree as a few leaves that cover what it would.

use glam::{DVec2, Vec2};

use super::instances::Instances;
use super::painter::Painter;
use crate::color::Fill;
use crate::flat::lod::summary::Summary;
use crate::flat::pose::drawn::{Geometry, Leaf};
use crate::flat::pose::node::Node;
use crate::hash::{self, Purpose};

/// A clump has one leaf for each so many pixels of its reach, up to two.
const PX_PER_LEAF: f64 = 2.0;
/// A clump's leaves are at least so much nearer than its twig.
pub const LEAF_NEARNESS: f32 = 0.25;

impl Painter<'_> {
    /// It lies `behind` its own place among the leaves by so much nearness.
    pub fn clump(&self, node: &Node, summary: &Summary, opacity: f32, behind: f32, out: &mut Instances) {
        let (plan, pose) = (&self.figure.plan, &self.pose);
        let Some(foliage) = plan.foliage() else { return };
        let reach = summary.extent * node.size;
        let wood = summary.ink.wood * node.size * pose.line_width(node);
        // A tree without a last generation is all leaves in the end.
        let leaves =
            if self.figure.has_no_tips() { 3.0 * wood } else { summary.ink.leaves * node.size * node.size };
        let leaves = leaves * f64::from(pose.unfolding(node).powi(2));
        let room = 1.7 * reach * reach;
        let area = room * (1.0 - (-(leaves + wood) / room.max(1e-300)).exp());
        let count = if reach > PX_PER_LEAF { 2 } else { 1 };
        let length = (area / f64::from(count) / f64::from(foliage.area())).sqrt();
        let bark = Fill::color(pose.inherited(node, summary.deeper), &plan.gradient);
        for index in 0..count {
            let hash = hash::child(!node.hash, index as u64);
            let random = |purpose| hash::signed(hash, purpose) as f32;
            let aside = f64::from(2 * index + 1 - count);
            let axis = Vec2::from_angle(0.6 * (random(Purpose::Angle) - aside as f32))
                .rotate(node.direction())
                .as_dvec2();
            let center = node.point(summary.centroid + DVec2::X * aside * 0.35 * summary.extent);
            let color = foliage.color(node.sunlight() + 0.12 * axis.y as f32, 0.6 * random(Purpose::Tint));
            let leaf = Leaf {
                base: center - axis * length / 2.0,
                axis: axis * length,
                width: foliage.width,
                color: color.lerp(bark, (wood / (wood + 2.0 * leaves).max(1e-300)) as f32),
                nearness: node.shade().nearness + LEAF_NEARNESS - behind + 0.15 * random(Purpose::Nearness),
            };
            self.draw(&Geometry::Leaf(leaf), opacity, out);
        }
    }
}
