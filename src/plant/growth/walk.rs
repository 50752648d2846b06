//! Budgeted traversal of a branching figure, which adds its nodes to a skeleton. The largest nodes become bones.
//!
//! A subtree that is too small for the budget or for the view is not expanded. It is importance sampled instead
//! (stochastic LOD): one random path is followed through it, and each node on that path is weighted by the inverse of
//! its probability, which preserves the expected area of leaves and twigs.
//!
//! A node's "generation" is its depth below the roots, and its "seat" is its `ParentLink`.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use glam::DVec3;

use crate::error::Result;
use crate::plant::rig::{Bone, SkinBinding};
use crate::plant::skeleton::Skeleton;
use crate::{hash, interrupt};

/// A sampled path ends when a node's weighted area falls below this fraction of its first node's.
const MIN_PATH_AREA_FRACTION: f64 = 0.01;
/// The maximum length of a sampled path, in generations.
const MAX_PATH_LENGTH: u64 = 24;

/// Given the centre and radius of a subtree's bounding sphere, returns the smallest node size that is worth expanding
/// there, or `None` to cull the subtree.
pub type CullPredicate<'a> = &'a (dyn Fn(DVec3, f64) -> Option<f64> + Sync);

/// Budgets and culling that limit how much of a plant goes into its skeleton.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// The number of nodes that are expanded in full. Sampled paths add more.
    pub max_nodes: usize,
    /// The bone budget, including the ground's bone.
    pub max_bones: usize,
    /// The budget of leaves, and of each other kind of organ. If the plant has more, each twig lists only its first
    /// few.
    pub max_leaves: usize,
    /// If set, all wood has this width.
    pub pen: Option<f64>,
    pub cull: Option<CullPredicate<'a>>,
}

impl Scope<'_> {
    /// All wood and leaves, with no bones to animate them.
    pub const WHOLE: Self =
        Self { max_nodes: usize::MAX, max_bones: 0, max_leaves: usize::MAX, pen: None, cull: None };
}

/// A node's attachment, and the values that it inherits from its parent.
#[derive(Clone, Copy)]
pub struct ParentLink {
    /// Index in `Skeleton::wood` of the piece that bears the node.
    pub parent: Option<u32>,
    /// Where the node starts along that piece, from 0 to 1.
    pub at: f32,
    pub binding: SkinBinding,
    /// The smallest size of any node from the root to here, so that a child never outranks its parent.
    pub importance: f64,
    /// How many nodes this one represents: 1, except on a sampled path.
    pub weight: f32,
}

impl ParentLink {
    /// The seat of a node that has no parent piece and is skinned to `binding`.
    pub fn on(binding: SkinBinding) -> Self {
        Self { parent: None, at: 1.0, binding, importance: f64::MAX, weight: 1.0 }
    }
}

/// A tree of nodes, possibly infinite, that [`gather`] can traverse.
pub trait Branching {
    type Node: Copy;
    /// Calls `visit` with each child's index, the child, and where it starts along `parent` (0 to 1).
    fn children(&self, parent: &Self::Node, visit: impl FnMut(usize, &Self::Node, f32));
    fn size(&self, node: &Self::Node) -> f64;
    /// The centre and radius of a sphere that bounds the node's whole subtree.
    fn reach(&self, node: &Self::Node) -> (DVec3, f64);
    fn hash(&self, node: &Self::Node) -> u64;
    /// The node as a bone. The traversal fills in `parent`, `at` and `index`.
    fn bone(&self, node: &Self::Node) -> Bone;
    /// Whether the node is too large for the wind to move in this view, so that it stays with the ground's bone.
    fn is_rigid(&self, _: &Self::Node) -> bool {
        false
    }
    /// Whether the node is larger, compared with this view, than a trunk is compared with its whole tree.
    fn dwarfs_view(&self, _: &Self::Node) -> bool {
        false
    }
    /// Appends the node's own wood and leaves to the skeleton, without its children.
    fn add(&mut self, node: &Self::Node, seat: ParentLink, skeleton: &mut Skeleton);
}

/// A node's priority: the bits of its importance (non-negative floats sort as their bits do), then its generation.
/// Among equally important nodes the earlier generation wins.
type Rank = (u64, Reverse<u32>);

/// A rank threshold that admits a limited number of the highest-ranking nodes, in any order of traversal.
struct Quota {
    /// The lowest rank that is admitted.
    least: Rank,
    /// How many more nodes of exactly that rank may be admitted.
    equals_left: usize,
}

impl Quota {
    /// Finds the threshold for up to `most` nodes by a best-first search from `roots`.
    fn new<B: Branching>(
        figure: &B,
        roots: &[B::Node],
        most: usize,
        cull: Option<CullPredicate>,
    ) -> Result<Self> {
        let mut quota =
            Self { least: (if most == 0 { u64::MAX } else { 0 }, Reverse(u32::MAX)), equals_left: 0 };
        if most == 0 || most == usize::MAX {
            return Ok(quota);
        }
        let mut nodes = roots.to_vec();
        let rank = |(index, node)| ((figure.size(node).to_bits(), Reverse(0)), index);
        let mut queue: BinaryHeap<(Rank, usize)> = roots.iter().enumerate().map(rank).collect();
        for _ in 0..most {
            interrupt::check()?;
            let Some((rank, index)) = queue.pop() else { return Self::new(figure, roots, usize::MAX, None) };
            quota = Self {
                least: rank,
                equals_left: if rank == quota.least { quota.equals_left + 1 } else { 1 },
            };
            figure.children(&{ nodes[index] }, |_, child, _| {
                if min_size(figure, child, cull).is_some_and(|least| figure.size(child) >= least) {
                    queue.push((
                        (figure.size(child).to_bits().min(rank.0), Reverse(rank.1.0 + 1)),
                        nodes.len(),
                    ));
                    nodes.push(*child);
                }
            });
            // Limit the frontier too: a node may have many children, and each unexpanded one costs a sampled path.
            if queue.len() >= most + roots.len() {
                break;
            }
        }
        Ok(quota)
    }

    fn admits(&mut self, rank: Rank) -> bool {
        let is_equal = rank == self.least && self.equals_left > 0;
        self.equals_left -= usize::from(is_equal);
        is_equal || rank > self.least
    }
}

/// Chooses the nodes that become bones, which are the largest.
///
/// The bounding spheres of thousands of large nodes may reach into a close view. Only the few that bear something there
/// become bones, so that the budget lasts for the limbs that are seen.
struct BoneChoice {
    /// The hashes of the chosen nodes among those that dwarf the view. `None` if the whole figure is walked.
    large: Option<HashSet<u64>>,
    small: Quota,
}

impl BoneChoice {
    fn new<B: Branching>(figure: &B, roots: &[B::Node], scope: &Scope) -> Result<Self> {
        let most = scope.max_bones.saturating_sub(1);
        if most == 0 || scope.cull.is_none() {
            return Ok(Self { large: None, small: Quota::new(figure, roots, most, scope.cull)? });
        }
        // A breadth-first search down to the first small nodes. Each entry has the index of its parent.
        let mut found: Vec<(B::Node, Option<usize>)> = roots.iter().map(|root| (*root, None)).collect();
        let (mut large, mut small_roots, mut next) = (HashSet::new(), Vec::new(), 0);
        while let Some(&(node, mut ancestor)) = found.get(next).filter(|_| next < scope.max_nodes) {
            interrupt::check()?;
            let is_culled = min_size(figure, &node, scope.cull).is_none();
            if !is_culled && figure.dwarfs_view(&node) {
                figure.children(&node, |_, child, _| found.push((*child, Some(next))));
            } else if !is_culled {
                small_roots.push(node);
                while let Some((limb, parent)) = ancestor.map(|index| &found[index]) {
                    let is_new =
                        large.len() < most && !figure.is_rigid(limb) && large.insert(figure.hash(limb));
                    ancestor = parent.filter(|_| is_new);
                }
            }
            next += 1;
        }
        let small = Quota::new(figure, &small_roots, most - large.len(), scope.cull)?;
        Ok(Self { large: Some(large), small })
    }

    /// Whether `node` becomes a bone, unless it is rigid. Each node may be asked about once.
    fn admits<B: Branching>(&mut self, figure: &B, node: &B::Node, rank: Rank) -> bool {
        match &self.large {
            Some(large) if figure.dwarfs_view(node) => {
                figure.is_rigid(node) || large.contains(&figure.hash(node))
            }
            _ => self.small.admits(rank),
        }
    }
}

/// The smallest size at which `node` is worth expanding, or `None` if it is culled.
fn min_size<B: Branching>(figure: &B, node: &B::Node, cull: Option<CullPredicate>) -> Option<f64> {
    cull.map_or(Some(0.0), |cull| {
        let (point, reach) = figure.reach(node);
        cull(point, reach)
    })
}

/// Adds everything that grows from `roots` to the skeleton, depth first, each node before its children.
pub fn gather<B: Branching>(
    figure: &mut B,
    roots: &[B::Node],
    scope: &Scope,
    skeleton: &mut Skeleton,
) -> Result<()> {
    let mut nodes = Quota::new(figure, roots, scope.max_nodes, scope.cull)?;
    let mut bones = BoneChoice::new(figure, roots, scope)?;
    // Entries are (node, seat, generation, child index). The index is `None` unless the parent is a bone, because only
    // a bone's children can become bones.
    let mut stack: Vec<_> =
        roots.iter().rev().map(|root| (*root, ParentLink::on(SkinBinding::default()), 0, Some(0))).collect();
    while let Some((node, mut seat, generation, index)) = stack.pop() {
        interrupt::check()?;
        let Some(least) = min_size(figure, &node, scope.cull) else { continue };
        seat.importance = seat.importance.min(figure.size(&node));
        let rank = (seat.importance.to_bits(), Reverse(generation));
        if figure.size(&node) < least || !nodes.admits(rank) {
            sample_path(figure, node, seat, skeleton);
            continue;
        }
        let bone_index = index.filter(|_| bones.admits(figure, &node, rank));
        if let Some(index) = bone_index.filter(|_| !figure.is_rigid(&node)) {
            skeleton.bones.push(Bone {
                parent: seat.binding.bone,
                at: seat.binding.at[0],
                index,
                ..figure.bone(&node)
            });
            seat.binding = SkinBinding { bone: skeleton.bones.len() as u32 - 1, at: [0.0, 1.0] };
        }
        let (parent, first) = (add(figure, &node, seat, skeleton), stack.len());
        figure.children(&node, |index, child, at| {
            let seat = ParentLink { parent, at, binding: seat.binding.point(at), ..seat };
            stack.push((*child, seat, generation + 1, bone_index.map(|_| index as u32)));
        });
        stack[first..].reverse();
    }
    Ok(())
}

/// Adds one node. Returns the index of the piece that bears its children: its own, or its parent's if it has no wood.
fn add<B: Branching>(
    figure: &mut B,
    node: &B::Node,
    seat: ParentLink,
    skeleton: &mut Skeleton,
) -> Option<u32> {
    let count = skeleton.wood.len();
    figure.add(node, seat, skeleton);
    (skeleton.wood.len() > count).then_some(count as u32).or(seat.parent)
}

/// Adds one random path through the subtree of `node`, weighted to represent the whole subtree.
fn sample_path<B: Branching>(
    figure: &mut B,
    mut node: B::Node,
    mut seat: ParentLink,
    skeleton: &mut Skeleton,
) {
    let least = MIN_PATH_AREA_FRACTION * figure.size(&node).powi(2) * f64::from(seat.weight);
    for step in 0..MAX_PATH_LENGTH {
        if figure.size(&node).powi(2) * f64::from(seat.weight) < least {
            return;
        }
        let (parent, seed) = (add(figure, &node, seat, skeleton), hash::child(!figure.hash(&node), step));
        // Weighted reservoir sampling picks a child in proportion to its area, which keeps the weighted areas even.
        let (mut chosen, mut total, size) = (None, 0.0, figure.size(&node).max(f64::MIN_POSITIVE));
        figure.children(&node, |index, child, at| {
            let share = (figure.size(child) / size).powi(2);
            total += share;
            if hash::unit(hash::child(seed, index as u64), hash::Purpose::LodRank) * total < share {
                chosen = Some((*child, at, share));
            }
        });
        let Some((child, at, share)) = chosen else { return };
        let (importance, weight) =
            (seat.importance.min(figure.size(&child)), seat.weight * (total / share) as f32);
        (node, seat) =
            (child, ParentLink { parent, at, binding: seat.binding.point(at), importance, weight });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::motion::wind::Wind;
    use crate::plant::samples::{figure, skeleton_in};

    const TREE: &str = "[tree]\nvolume = true\nroll_jitter = 180\nbranches = [{ angle = 25, scale = 0.8 }, { angle = 50, scale = 0.6 }]";

    #[test]
    fn a_budget_keeps_the_largest_as_bones_and_the_area_of_the_leaves() {
        let tree = figure(&format!("{TREE}\ndepth = 14\n[leaves]\nshape = 'leaf'\nvariety = 0"));
        let plant = skeleton_in(tree, &Wind::STILL, &Scope { max_nodes: 500, max_bones: 8, ..Scope::WHOLE });
        let mut lengths: Vec<_> =
            plant.bones[1..].iter().map(|bone| bone.chord.length().round() as u32).collect();
        lengths.sort_unstable();
        assert_eq!(lengths, [96, 96, 102, 120, 128, 160, 200]);
        let leaves = &plant.organs[0];
        let area = |cluster| {
            leaves.items_of(cluster).iter().map(|leaf| leaf.length.powi(2)).sum::<f32>() * cluster.weight
        };
        // The squares of the scales add up to 1, so the last twigs' squares add up to the trunk's.
        let ratio = leaves.clusters.iter().map(area).sum::<f32>() / (3.0 * 200.0 * 200.0);
        assert!((ratio - 1.0).abs() < 0.01 && plant.wood.len() < 8000, "{ratio}");
    }

    #[test]
    fn a_view_of_an_endless_tree_has_what_is_in_it_down_to_its_least_size() {
        let (endless, deep) =
            (figure(&format!("{TREE}\ndepth = 'infinite'")), figure(&format!("{TREE}\ndepth = 17")));
        let whole = skeleton_in(deep, &Wind::STILL, &Scope::WHOLE);
        let center = whole.wood[12].base;
        let cull = |point: DVec3, reach: f64| (point.distance(center) < reach + 30.0).then_some(5.0);
        let part = skeleton_in(endless, &Wind::STILL, &Scope { cull: Some(&cull), ..Scope::WHOLE });
        let within = |plant: &Skeleton| {
            let is_wanted = |piece: &&crate::plant::skeleton::Piece| {
                piece.base.distance(center) < 30.0 && piece.importance >= 5.0
            };
            plant.wood.iter().filter(is_wanted).map(|piece| piece.base).collect::<Vec<_>>()
        };
        assert!(
            within(&part) == within(&whole)
                && within(&part).len() > 5
                && part.wood.len() < whole.wood.len() / 10
        );
    }

    #[test]
    fn it_holds_a_quarter_of_a_million_pieces_and_half_a_million_leaves() {
        let plant = skeleton_in(
            figure(&format!("{TREE}\ndepth = 17\n[leaves]\nshape = 'leaf'\ncount = 4")),
            &Wind::STILL,
            &Scope::WHOLE,
        );
        let leaves = &plant.organs[0];
        assert_eq!([plant.wood.len(), leaves.items.len()], [(1 << 18) - 1, 1 << 19]);
        assert!(
            size_of_val(&plant.wood[..]) + size_of_val(&leaves.items[..]) + size_of_val(&leaves.clusters[..])
                < 100 << 20
        );
    }
}
