//! Lists the nodes of a figure that branches, within a budget. The largest become bones.
//!
//! A subtree that is too small for the budget or for the view is not opened. One random way is followed through it
//! instead, and what lies on that way is weighted by the ways that were not taken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::DVec3;

use crate::error::Result;
use crate::plant::rig::{Bone, Grip};
use crate::plant::skeleton::Skeleton;
use crate::{hash, interrupt};

/// A random way ends after so many generations, or when one has this share of the area of its first.
const LEAST_SHARE: f64 = 0.01;
const LONGEST_WAY: u64 = 24;

/// For a subtree within a distance of a point: the least size that is worth opening there, or `None` to leave it out.
pub type Sieve<'a> = &'a (dyn Fn(DVec3, f64) -> Option<f64> + Sync);

/// How much of a plant is wanted.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    pub most_nodes: usize,
    pub most_bones: usize,
    /// With more, each twig lists only its first few.
    pub most_leaves: usize,
    /// A width that replaces that of all wood.
    pub pen: Option<f64>,
    pub sieve: Option<Sieve<'a>>,
}

impl Scope<'_> {
    pub const WHOLE: Self =
        Self { most_nodes: usize::MAX, most_bones: 0, most_leaves: usize::MAX, pen: None, sieve: None };
}

/// What a node takes from where it grows.
#[derive(Clone, Copy)]
pub struct Seat {
    pub parent: Option<u32>,
    pub at: f32,
    pub grip: Grip,
    pub importance: f64,
    pub weight: f32,
}

impl Seat {
    pub fn on(grip: Grip) -> Self {
        Self { parent: None, at: 1.0, grip, importance: f64::MAX, weight: 1.0 }
    }
}

pub trait Branching {
    type Node: Copy;
    /// Each with its index, and the share of the way along their parent at which it stands.
    fn children(&self, parent: &Self::Node, visit: impl FnMut(usize, &Self::Node, f32));
    fn size(&self, node: &Self::Node) -> f64;
    /// A point, and a distance from it that holds all of the node's subtree.
    fn reach(&self, node: &Self::Node) -> (DVec3, f64);
    fn hash(&self, node: &Self::Node) -> u64;
    /// Without its place among the others.
    fn bone(&self, node: &Self::Node) -> Bone;
    fn add(&mut self, node: &Self::Node, seat: Seat, skeleton: &mut Skeleton);
}

/// Nodes count by their importance, and equal ones by their generation.
type Rank = (u64, Reverse<u32>);

/// Lets the nodes of the highest ranks pass, up to a number.
struct Quota {
    least: Rank,
    equals_left: usize,
}

impl Quota {
    fn new<B: Branching>(figure: &B, roots: &[B::Node], most: usize, sieve: Option<Sieve>) -> Result<Self> {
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
                if least_size(figure, child, sieve).is_some_and(|least| figure.size(child) >= least) {
                    queue.push((
                        (figure.size(child).to_bits().min(rank.0), Reverse(rank.1.0 + 1)),
                        nodes.len(),
                    ));
                    nodes.push(*child);
                }
            });
            // A node may have many children, and each of those that are left costs a way.
            if queue.len() > most {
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

fn least_size<B: Branching>(figure: &B, node: &B::Node, sieve: Option<Sieve>) -> Option<f64> {
    sieve.map_or(Some(0.0), |sieve| {
        let (point, reach) = figure.reach(node);
        sieve(point, reach)
    })
}

/// Adds all that grows from `roots`, each node before its children.
pub fn gather<B: Branching>(
    figure: &mut B,
    roots: &[B::Node],
    scope: &Scope,
    skeleton: &mut Skeleton,
) -> Result<()> {
    let mut nodes = Quota::new(figure, roots, scope.most_nodes, scope.sieve)?;
    let mut bones = Quota::new(figure, roots, scope.most_bones.saturating_sub(1), None)?;
    // Each with its generation, and if its parent is a bone, its index there.
    let mut stack: Vec<_> =
        roots.iter().rev().map(|root| (*root, Seat::on(Grip::default()), 0, Some(0))).collect();
    while let Some((node, mut seat, generation, index)) = stack.pop() {
        interrupt::check()?;
        let Some(least) = least_size(figure, &node, scope.sieve) else { continue };
        seat.importance = seat.importance.min(figure.size(&node));
        let rank = (seat.importance.to_bits(), Reverse(generation));
        if figure.size(&node) < least || !nodes.admits(rank) {
            follow(figure, node, seat, skeleton);
            continue;
        }
        let own = index.filter(|_| bones.admits(rank));
        if let Some(index) = own {
            skeleton.bones.push(Bone {
                parent: seat.grip.bone,
                at: seat.grip.at[0],
                index,
                ..figure.bone(&node)
            });
            seat.grip = Grip { bone: skeleton.bones.len() as u32 - 1, at: [0.0, 1.0] };
        }
        let (parent, first) = (add(figure, &node, seat, skeleton), stack.len());
        figure.children(&node, |index, child, at| {
            let seat = Seat { parent, at, grip: seat.grip.point(at), ..seat };
            stack.push((*child, seat, generation + 1, own.map(|_| index as u32)));
        });
        stack[first..].reverse();
    }
    Ok(())
}

/// Returns the piece that bears the node's children.
fn add<B: Branching>(figure: &mut B, node: &B::Node, seat: Seat, skeleton: &mut Skeleton) -> Option<u32> {
    let count = skeleton.wood.len();
    figure.add(node, seat, skeleton);
    (skeleton.wood.len() > count).then_some(count as u32).or(seat.parent)
}

fn follow<B: Branching>(figure: &mut B, mut node: B::Node, mut seat: Seat, skeleton: &mut Skeleton) {
    let least = LEAST_SHARE * figure.size(&node).powi(2) * f64::from(seat.weight);
    for step in 0..LONGEST_WAY {
        if figure.size(&node).powi(2) * f64::from(seat.weight) < least {
            return;
        }
        let (parent, seed) = (add(figure, &node, seat, skeleton), hash::child(!figure.hash(&node), step));
        // A child is chosen as often as it is large, which keeps the weights even.
        let (mut chosen, mut total, size) = (None, 0.0, figure.size(&node).max(f64::MIN_POSITIVE));
        figure.children(&node, |index, child, at| {
            let share = (figure.size(child) / size).powi(2);
            total += share;
            if hash::unit(hash::child(seed, index as u64), hash::Purpose::Presence) * total < share {
                chosen = Some((*child, at, share));
            }
        });
        let Some((child, at, share)) = chosen else { return };
        let (importance, weight) =
            (seat.importance.min(figure.size(&child)), seat.weight * (total / share) as f32);
        (node, seat) = (child, Seat { parent, at, grip: seat.grip.point(at), importance, weight });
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
        let plant =
            skeleton_in(&tree, &Wind::STILL, &Scope { most_nodes: 500, most_bones: 8, ..Scope::WHOLE });
        let mut lengths: Vec<_> =
            plant.bones[1..].iter().map(|bone| bone.chord.length().round() as u32).collect();
        lengths.sort_unstable();
        assert_eq!(lengths, [96, 96, 102, 120, 128, 160, 200]);
        let area = |cluster| {
            plant.leaves_of(cluster).iter().map(|leaf| leaf.length.powi(2)).sum::<f32>() * cluster.weight
        };
        // The squares of the scales add up to 1, so the last twigs' squares add up to the trunk's.
        let ratio = plant.clusters.iter().map(area).sum::<f32>() / (3.0 * 200.0 * 200.0);
        assert!((ratio - 1.0).abs() < 0.01 && plant.wood.len() < 8000, "{ratio}");
    }

    #[test]
    fn a_view_of_an_endless_tree_has_what_is_in_it_down_to_its_least_size() {
        let (endless, deep) =
            (figure(&format!("{TREE}\ndepth = 'infinite'")), figure(&format!("{TREE}\ndepth = 17")));
        let whole = skeleton_in(&deep, &Wind::STILL, &Scope::WHOLE);
        let center = whole.wood[12].base;
        let sieve = |point: DVec3, reach: f64| (point.distance(center) < reach + 30.0).then_some(5.0);
        let part = skeleton_in(&endless, &Wind::STILL, &Scope { sieve: Some(&sieve), ..Scope::WHOLE });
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
            &figure(&format!("{TREE}\ndepth = 17\n[leaves]\nshape = 'leaf'\ncount = 4")),
            &Wind::STILL,
            &Scope::WHOLE,
        );
        assert_eq!([plant.wood.len(), plant.leaves.len()], [(1 << 18) - 1, 1 << 19]);
        assert!(
            size_of_val(&plant.wood[..]) + size_of_val(&plant.leaves[..]) + size_of_val(&plant.clusters[..])
                < 100 << 20
        );
    }
}
