//! A figure as a model needs it, in scene units and before any budget: limbs, leaves, patches and bones.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DQuat, DVec3, Vec3};

use super::{flat, spatial};
use crate::color::Color;
use crate::error::Result;
use crate::frame::shot::Shot;
use crate::hash;
use crate::motion::wind::Wind;

/// So many nodes are opened, and more for a large budget. Under the rest, one way each is followed to its leaves.
const NODES: usize = 120_000;
/// With more leaves than this, a few stand for those beside them.
pub const MOST_LEAVES: usize = 1_500_000;

/// Up to four bones, with weights that add up to 1.
#[derive(Clone, Copy, Debug)]
pub struct Skin(pub [(u16, f32); 4]);

impl Skin {
    pub fn of(bone: u16) -> Self {
        Self([(bone, 1.0), (0, 0.0), (0, 0.0), (0, 0.0)])
    }

    /// With `share` of the weight given to one more bone.
    pub fn toward(self, bone: Option<u16>, share: f64) -> Self {
        let Some(bone) = bone.filter(|_| share > 0.0) else { return self };
        let mut bones = self.0.map(|(other, weight)| (other, weight * (1.0 - share as f32)));
        let slot = bones.iter().position(|(other, weight)| *other == bone && *weight > 0.0).unwrap_or(3);
        bones[slot] = (bone, bones[slot].1 + share as f32);
        bones.sort_by(|a, b| b.1.total_cmp(&a.1));
        Self(bones)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Limb {
    /// Of a cubic Bézier curve.
    pub points: [DVec3; 4],
    pub radii: [f64; 2],
    pub flare: f64,
    pub colors: [Color; 2],
    /// That of its base. Toward its tip that passes to its own bone, if it has one.
    pub skin: Skin,
    pub bone: Option<u16>,
    /// No more than that of the limb that bears it. The least go first.
    pub importance: f64,
    /// The index of that limb, which comes earlier.
    pub bearer: Option<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub base: DVec3,
    /// To its point.
    pub axis: Vec3,
    pub normal: Vec3,
    pub color: Color,
    /// How many it stands for.
    pub weight: f32,
    pub skin: Skin,
}

#[derive(Clone, Debug)]
pub struct Patch {
    pub corners: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    pub color: Color,
    pub skin: Skin,
    /// One of many alike, which may be made larger to stand for others. Otherwise the smallest are dropped.
    pub is_leaf: bool,
}

/// Where a bone is at one moment.
#[derive(Clone, Copy, Debug)]
pub struct Posture {
    pub place: DVec3,
    /// From how it is at rest.
    pub turn: DQuat,
    pub scale: f64,
}

/// The first is the root, and a parent comes earlier.
#[derive(Clone, Copy, Debug)]
pub struct Bone {
    pub parent: usize,
    /// Among the children of its parent's node.
    pub index: usize,
    /// At rest.
    pub head: DVec3,
}

#[derive(Default)]
pub struct Anatomy {
    pub limbs: Vec<Limb>,
    pub leaves: Vec<Leaf>,
    pub patches: Vec<Patch>,
    pub bones: Vec<Bone>,
    /// Its lines are one curve, of which none can be left out.
    pub is_curve: bool,
}

/// What a node takes from where it grows.
#[derive(Clone, Copy)]
pub struct Seat {
    pub skin: Skin,
    pub bone: Option<u16>,
    pub bearer: Option<u32>,
    pub importance: f64,
    /// How many nodes it stands for. Above 1, only its leaves count.
    pub weight: f32,
}

/// A figure whose nodes bear nodes.
pub trait Branching {
    type Node: Copy;
    const MAX_BONES: usize;
    /// With the share of the way along their parent at which they stand, or 1 if they ride on all of it.
    fn children(&self, parent: &Self::Node, visit: &mut dyn FnMut(usize, &Self::Node, f64));
    fn head_and_size(&self, node: &Self::Node) -> (DVec3, f64);
    fn add(&self, node: &Self::Node, seat: Seat, anatomy: &mut Anatomy);
}

impl Limb {
    pub fn point(&self, at: f64) -> DVec3 {
        let [a, b, c, d] = self.points;
        let (left, middle) = (a.lerp(b, at), b.lerp(c, at));
        left.lerp(middle, at).lerp(middle.lerp(c.lerp(d, at), at), at)
    }

    pub fn radius(&self, at: f64) -> f64 {
        self.radii[0] * (1.0 - at + self.flare * (1.0 - at).powi(6)) + self.radii[1] * at
    }
}

impl Anatomy {
    pub fn of(shot: &Shot, budget: usize) -> Result<Self> {
        let mut anatomy = Self::default();
        match (shot.figure.plan.trace(), shot.stance()) {
            (Some(trace), _) => spatial::add_trace(shot, trace, &mut anatomy),
            (_, Some(stance)) => {
                anatomy.gather(&spatial::Tree::new(shot, stance), stance.root(shot.seed), budget)?;
            }
            _ => flat::add(shot, budget, &mut anatomy)?,
        }
        Ok(anatomy)
    }

    /// Each bone in this wind.
    pub fn posed(&self, shot: &Shot, wind: &Wind) -> Vec<Posture> {
        match (shot.figure.plan.trace(), shot.stance()) {
            (Some(trace), _) => spatial::pose_trace(trace, wind),
            (_, Some(stance)) => spatial::pose_tree(&self.bones, stance, shot.seed, wind),
            _ => flat::pose(&self.bones, shot, wind),
        }
    }

    pub fn bounds(&self) -> Option<[DVec3; 2]> {
        let limbs = self.limbs.iter().flat_map(|limb| [limb.points[0], limb.points[3]]);
        let leaves = self.leaves.iter().map(|leaf| leaf.base + leaf.axis.as_dvec3());
        let points =
            limbs.chain(leaves).chain(self.patches.iter().flat_map(|patch| patch.corners.iter().copied()));
        points.map(|point| [point; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    /// Opens the largest nodes first, and makes the first of them bones.
    pub fn gather<B: Branching>(&mut self, figure: &B, root: B::Node, budget: usize) -> Result<()> {
        let seat = Seat { skin: Skin::of(0), bone: None, bearer: None, importance: f64::MAX, weight: 1.0 };
        // Each with its parent's bone and its index there.
        let mut nodes = vec![(root, seat, Some(0), 0)];
        let mut queue = BinaryHeap::from([(0u64, Reverse(0))]);
        self.bones.push(Bone { parent: 0, index: 0, head: DVec3::ZERO });
        let most = NODES.max(budget / 2);
        while let Some((_, Reverse(at))) = queue.pop() {
            crate::interrupt::check()?;
            let (node, mut seat, parent, index) = nodes[at];
            let (head, size) = figure.head_and_size(&node);
            seat.importance = seat.importance.min(size);
            if nodes.len() > 2 * most {
                self.follow(figure, node, seat, at as u64);
                continue;
            }
            if let Some(parent) = parent.filter(|_| self.bones.len() < B::MAX_BONES) {
                seat.bone = Some(self.bones.len() as u16);
                self.bones.push(Bone { parent: parent.into(), index, head });
            }
            let count = self.limbs.len();
            figure.add(&node, seat, self);
            let bearer = (self.limbs.len() > count).then_some(count as u32).or(seat.bearer);
            figure.children(&node, &mut |index, child, share| {
                queue.push((figure.head_and_size(child).1.to_bits(), Reverse(nodes.len())));
                nodes.push((
                    *child,
                    Seat { skin: seat.skin.toward(seat.bone, share), bone: None, bearer, ..seat },
                    seat.bone,
                    index,
                ));
            });
        }
        Ok(())
    }

    /// Takes a node, and the leaves along one random way from it.
    fn follow<B: Branching>(&mut self, figure: &B, mut node: B::Node, mut seat: Seat, seed: u64) {
        const DEEPEST: u64 = 24;
        let mut children = Vec::new();
        for step in 0..DEEPEST {
            let counts = (self.limbs.len(), self.patches.len());
            figure.add(&node, seat, self);
            if step > 0 {
                self.limbs.truncate(counts.0);
                self.patches.truncate(counts.1);
            }
            children.clear();
            figure.children(&node, &mut |_, child, _| children.push(*child));
            if children.is_empty() || (step > 8 && self.leaves.is_empty() && !seed.is_multiple_of(64)) {
                return;
            }
            (node, seat.weight) = (
                children[(hash::child(seed, step) % children.len() as u64) as usize],
                seat.weight * children.len() as f32,
            );
        }
    }
}
