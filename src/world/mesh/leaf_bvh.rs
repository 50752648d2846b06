//! A bounding volume hierarchy (BVH) over a mesh's leaves, for culling and LOD.
//!
//! Leaves lie in Morton order, so the tree is implicit: a node at height h holds a run of `ITEMS << h` leaves, and its
//! children hold the two halves of that run.

use std::ops::Range;

use glam::{Vec3A, Vec4};

use super::foliage::LeafTexels;
use super::meshlet::{self, ITEMS, Meshlet};

#[derive(Clone, Copy)]
pub struct LeafNode {
    pub bounds: Meshlet,
    /// The mean transmittance from the node's leaves out of the crown, as a linear function of the direction: a vector
    /// in xyz, and the constant in w.
    visibility: Vec4,
}

impl LeafNode {
    /// Estimates the fraction of the node's leaves that the rest of the crown leaves in view from a `direction` in mesh
    /// space.
    pub fn transmittance(&self, direction: Vec3A) -> f32 {
        self.visibility.dot(direction.extend(1.0))
    }

    /// This node and another together.
    fn merged(self, other: &Self) -> Self {
        let (one, two) = (self.bounds, other.bounds);
        let gap = one.center.distance(two.center);
        let radius = ((gap + one.radius + two.radius) / 2.0).max(one.radius).max(two.radius);
        let center =
            one.center.lerp(two.center, ((radius - one.radius) / gap.max(f32::MIN_POSITIVE)).min(1.0));
        Self {
            bounds: Meshlet {
                center,
                radius,
                area: one.area + two.area,
                longest: one.longest.max(two.longest),
                ..one
            },
            visibility: self.visibility.midpoint(other.visibility),
        }
    }
}

#[derive(Default)]
pub struct LeafBvh {
    /// The nodes at each height, from the meshlets up to the root. Empty if there are no leaves.
    levels: Vec<Vec<LeafNode>>,
    leaf_count: usize,
}

/// Identifies a node.
#[derive(Clone, Copy)]
pub struct NodeId {
    height: usize,
    index: usize,
}

impl LeafBvh {
    /// `area` is that of a leaf of length 1.
    pub fn new(leaves: &[LeafTexels], area: f32) -> Self {
        let node = |(bounds, leaves): (Meshlet, &[LeafTexels])| {
            let visibility = leaves[0].visibility().midpoint(leaves[leaves.len() - 1].visibility());
            LeafNode { bounds, visibility }
        };
        let meshlets: Vec<_> = meshlet::of(leaves, |leaf| leaf.extent(area))
            .into_iter()
            .zip(leaves.chunks(ITEMS))
            .map(node)
            .collect();
        let parents = |nodes: &Vec<LeafNode>| {
            let parent = |pair: &[LeafNode]| pair[1..].iter().fold(pair[0], LeafNode::merged);
            (nodes.len() > 1).then(|| nodes.chunks(2).map(parent).collect())
        };
        let first = Some(meshlets).filter(|meshlets| !meshlets.is_empty());
        Self { levels: std::iter::successors(first, parents).collect(), leaf_count: leaves.len() }
    }

    pub fn root(&self) -> Option<NodeId> {
        Some(NodeId { height: self.levels.len().checked_sub(1)?, index: 0 })
    }

    pub fn node(&self, node: NodeId) -> &LeafNode {
        &self.levels[node.height][node.index]
    }

    /// The indexes of a node's leaves.
    pub fn leaves(&self, node: NodeId) -> Range<usize> {
        let size = ITEMS << node.height;
        node.index * size..((node.index + 1) * size).min(self.leaf_count)
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        let height = node.height.saturating_sub(1);
        let count = if node.height > 0 { self.levels[height].len() } else { 0 };
        (2 * node.index..(2 * node.index + 2).min(count)).map(move |index| NodeId { height, index })
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec3;

    use super::*;
    use crate::hash::{self, Purpose};
    use crate::world::mesh::foliage::to_bf16;

    #[test]
    fn each_node_bounds_its_leaves_and_its_children_share_them_out() {
        let point = |index| {
            let purposes = [Purpose::Angle, Purpose::Roll, Purpose::Bow];
            Vec3::from(purposes.map(|purpose| hash::unit(hash::child(7, index), purpose) as f32))
        };
        let mut points: Vec<Vec3> = (0..1234).map(point).collect();
        points.sort_by_key(|point| meshlet::morton_code(*point, [Vec3::ZERO, Vec3::ONE]));
        let leaf = |point: &Vec3| LeafTexels {
            center: (*point).into(),
            length: to_bf16(1.0 / 64.0),
            ..bytemuck::Zeroable::zeroed()
        };
        let bvh = LeafBvh::new(&points.iter().map(leaf).collect::<Vec<_>>(), 1.0);
        let mut stack = vec![bvh.root().unwrap()];
        assert_eq!(bvh.leaves(stack[0]), 0..points.len());
        while let Some(node) = stack.pop() {
            let (bounds, leaves) = (bvh.node(node).bounds, bvh.leaves(node));
            assert_eq!(bounds.area, leaves.len() as f32 / 8192.0);
            assert!(
                points[leaves.clone()]
                    .iter()
                    .all(|point| point.distance(bounds.center.into()) + 0.0156 < bounds.radius)
            );
            assert!(
                leaves.len() <= ITEMS || bvh.children(node).flat_map(|child| bvh.leaves(child)).eq(leaves)
            );
            stack.extend(bvh.children(node));
        }
    }
}
