//! LOD for 2D foliage: draws a small leafy subtree as a *clump* of one or two leaves with the same coverage.

use glam::{DVec2, Vec2};

use super::instances::Instances;
use super::painter::Painter;
use crate::color::Fill;
use crate::flat::lod::summary::Summary;
use crate::flat::pose::drawn::{Geometry, Leaf};
use crate::flat::pose::node::Node;
use crate::hash::{self, Purpose};

/// A clump with a larger radius than this, in pixels, has two leaves instead of one.
const PX_PER_LEAF: f64 = 2.0;
/// Mean offset of a clump's leaves toward the camera from their twig, in nearness (the leaves' depth sort key).
pub const LEAF_NEARNESS: f32 = 0.25;
/// Area that a subtree's leaves spread over, divided by the square of its bounding radius.
const FOOTPRINT_AREA: f64 = 1.7;

impl Painter<'_> {
    /// Draws the subtree of `node` as a clump. `behind` is subtracted from its nearness, to push it back among the
    /// leaves.
    pub fn clump(&self, node: &Node, summary: &Summary, opacity: f32, behind: f32, out: &mut Instances) {
        let (plan, pose) = (&self.figure.plan, &self.pose);
        let Some(foliage) = plan.foliage() else { return };
        let radius = summary.extent * node.size;
        let wood = summary.ink.wood * node.size * pose.line_width(node);
        // A tree of unlimited depth has no leaves of its own to sum, but is all foliage in the limit.
        let leaves =
            if self.figure.has_no_tips() { 3.0 * wood } else { summary.ink.leaves * node.size * node.size };
        let leaves = leaves * f64::from(pose.unfolding(node).powi(2));
        let footprint = FOOTPRINT_AREA * radius * radius;
        // Parts that overlap at random cover 1 - exp(-optical depth) of the footprint.
        let area = footprint * (1.0 - (-(leaves + wood) / footprint.max(1e-300)).exp());
        let count = if radius > PX_PER_LEAF { 2 } else { 1 };
        let length = (area / f64::from(count) / f64::from(foliage.area())).sqrt();
        let bark = Fill::color(pose.inherited(node, summary.deeper), &plan.gradient);
        for index in 0..count {
            let hash = hash::child(!node.hash, index as u64);
            let random = |purpose| hash::signed(hash, purpose) as f32;
            let side = f64::from(2 * index + 1 - count);
            let axis = Vec2::from_angle(0.6 * (random(Purpose::Angle) - side as f32))
                .rotate(node.direction())
                .as_dvec2();
            let center = node.point(summary.centroid + DVec2::X * side * 0.35 * summary.extent);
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
