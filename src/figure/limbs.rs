//! One interface for traversing the limbs of a recursive tree, whether it is flat or has volume.

use glam::{DVec2, DVec3};

use super::fractal::Fractal;
use crate::flat::pose::{Pose, node::Node};
use crate::plant::growth::recursive::{spatial::SpatialPose, stem::Stem};
use crate::rules::plan::{Primitive, Rule};

/// A limb's place in the tree, and its line in scene units.
#[derive(Clone, Copy, Debug)]
pub struct Limb {
    pub level: u32,
    pub rule: u32,
    /// The unit length of the limb's rule, in scene units. It is 0 for a limb whose length was rounded down to nothing.
    pub size: f64,
    /// The natural logarithm of the limb's size over the trunk's.
    pub log_size: f64,
    pub base: DVec3,
    pub tip: DVec3,
}

impl Limb {
    /// The straight distance from the limb's base to its tip.
    pub fn length(&self) -> f64 {
        self.base.distance(self.tip)
    }
}

pub trait Limbs {
    type Node: Copy;

    fn trunk(&self) -> Self::Node;

    /// Calls `visit` with the index and the node of each child that exists.
    fn children(&self, parent: &Self::Node, visit: impl FnMut(usize, &Self::Node));

    fn limb(&self, node: &Self::Node) -> Limb;

    /// The point that lies a share `at` of the way along the limb's curve.
    fn point(&self, node: &Self::Node, at: f64) -> DVec3;

    /// The centre and the radius of an approximate bounding sphere of the node's subtree.
    fn crown(&self, node: &Self::Node) -> (DVec3, f64);

    /// An estimate of the greatest dot product of `direction` with a point of the node's subtree.
    fn support(&self, node: &Self::Node, direction: DVec3) -> f64 {
        let (center, radius) = self.crown(node);
        center.dot(direction) + radius
    }
}

pub struct FlatLimbs<'a> {
    pub figure: &'a Fractal,
    pub pose: Pose<'a>,
    pub seed: u64,
}

fn own_length(rule: &Rule) -> f64 {
    if let Some(Primitive::Limb { length, .. }) = rule.primitives.first() { *length } else { 1.0 }
}

impl Limbs for FlatLimbs<'_> {
    type Node = Node;

    fn trunk(&self) -> Node {
        self.pose.root(self.seed)
    }

    fn children(&self, parent: &Node, visit: impl FnMut(usize, &Node)) {
        self.pose.children(parent, visit);
    }

    fn limb(&self, node: &Node) -> Limb {
        let Node { level, rule, size, log_size, .. } = *node;
        Limb { level, rule, size, log_size, base: node.origin.extend(0.0), tip: self.point(node, 1.0) }
    }

    fn point(&self, node: &Node, at: f64) -> DVec3 {
        node.point(node.along_limb(at, own_length(self.figure.plan.rule(node.rule)))).extend(0.0)
    }

    fn crown(&self, node: &Node) -> (DVec3, f64) {
        let summary = self.figure.summary(node);
        (node.point(summary.center).extend(0.0), summary.extent * node.size)
    }

    fn support(&self, node: &Node, direction: DVec3) -> f64 {
        let hull = self.figure.summary(node).hull.iter().flatten().copied().map(glam::Vec2::as_dvec2);
        hull.chain([DVec2::ZERO])
            .map(|point| node.point(point).dot(direction.truncate()))
            .fold(f64::MIN, f64::max)
    }
}

pub struct SpatialLimbs<'a> {
    pub pose: SpatialPose<'a>,
    pub seed: u64,
}

impl Limbs for SpatialLimbs<'_> {
    type Node = Stem;

    fn trunk(&self) -> Stem {
        self.pose.root(self.seed)
    }

    fn children(&self, parent: &Stem, visit: impl FnMut(usize, &Stem)) {
        self.pose.children(parent, visit);
    }

    fn limb(&self, stem: &Stem) -> Limb {
        let Stem { level, rule, size, log_size, .. } = *stem;
        Limb { level, rule, size, log_size, base: stem.point(0.0), tip: stem.point(1.0) }
    }

    fn point(&self, stem: &Stem, at: f64) -> DVec3 {
        stem.point(at)
    }

    fn crown(&self, stem: &Stem) -> (DVec3, f64) {
        // Standard deviations of the foliage that the sphere spans. A summary has the foliage's mean and deviation, and
        // the sphere has to hold the limb too.
        const DEVIATIONS: f64 = 2.0;
        let summary = self.pose.summaries.about(self.pose.tiers, stem)[0];
        let offset = stem.sway * stem.frame * summary.center.as_dvec3() * stem.size;
        let radius = (DEVIATIONS * f64::from(summary.spread) * stem.size).max(offset.length()).max(stem.size);
        (stem.base.now + offset, radius)
    }
}
