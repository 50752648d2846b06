//! A flat figure as a skeleton, for a model. It stays in its plane, with round limbs.

use std::ops::ControlFlow;

use glam::{DQuat, DVec2, DVec3, Vec3};

use super::pose::Pose;
use super::pose::drawn::{self, Geometry};
use super::pose::node::Node;
use crate::color::{self, Fill};
use crate::error::Result;
use crate::motion::wind::Wind;
use crate::plant::growth::grammar;
use crate::plant::growth::walk::{self, Branching, ParentLink, Scope};
use crate::plant::lifespan::Lifespan;
use crate::plant::organs::set::{Cluster, Leaf, LeafPaint, OrganSet};
use crate::plant::rig::{Bone, BonePose, SkinBinding};
use crate::plant::skeleton::{Face, Piece, Skeleton};
use crate::rules::curve::Curve;
use crate::rules::plan::{Attachment, Stroke};
use crate::rules::trace::Trace;
use crate::scene::settings::Bark;

/// A budget of triangles is spent long before either.
const MAX_CORNERS: usize = 6_000_000;
const MAX_LEAVES: usize = 3_000_000;

struct Flat<'a>(Pose<'a>);

pub fn of(pose: &Pose, seed: u64, scope: &Scope) -> Result<Skeleton> {
    let (plan, pose) = (pose.plan, Pose { pen: scope.pen, ..*pose });
    if let Some(trace) = plan.trace() {
        return Ok(of_trace(&pose, trace, seed));
    }
    let bark = if plan.form().is_round { Bark::Smooth } else { Bark::None };
    let is_branch = |attachment| matches!(attachment, Attachment::Turtle(link) if link.to_exit.is_none());
    let mut skeleton = Skeleton {
        is_flat: true,
        is_turtle_path: plan.is_traced(),
        is_curve: plan.is_traced() && !plan.children().any(|child| is_branch(child.attachment)),
        organs: Vec::from_iter(plan.foliage().cloned().map(OrganSet::leaves)),
        ..Skeleton::new(plan.gradient.clone(), bark)
    };
    // Any of a turtle's steps may be the stem, so none can be left out.
    let scope = Scope { max_nodes: if plan.is_traced() { usize::MAX } else { scope.max_nodes }, ..*scope };
    walk::gather(&mut Flat(pose), &[pose.root(seed)], &scope, &mut skeleton)?;
    Ok(skeleton)
}

fn of_trace(pose: &Pose, trace: &Trace, seed: u64) -> Skeleton {
    let mut skeleton =
        grammar::leafless(trace, pose.plan, pose.wind, pose.focus, pose.pen).at(trace.front(pose.progress));
    skeleton.organs.extend(pose.plan.foliage().cloned().map(OrganSet::leaves));
    pose.children(&pose.root(seed), |index, child| {
        let seat = ParentLink::on(SkinBinding { bone: trace.root_joints[index].into(), at: [1.0; 2] });
        let _ = pose.depth_first::<()>(*child, |node| {
            pose.primitives(node, |drawn| {
                if let Geometry::Leaf(leaf) = drawn {
                    add_leaf(leaf, seat, &mut skeleton);
                }
            });
            ControlFlow::Continue(pose.plan.foliage().is_some())
        });
    });
    skeleton
}

fn add_leaf(leaf: &drawn::Leaf, seat: ParentLink, skeleton: &mut Skeleton) {
    let Some(leaves) = skeleton.organs.first_mut() else { return };
    let (first, length) = (leaves.items.len(), leaf.axis.length());
    if first == MAX_LEAVES {
        return;
    }
    leaves.items.push(Leaf {
        hang: 0.0,
        offset: Vec3::ZERO,
        axis: leaf.axis.normalize_or_zero().as_vec2().extend(0.0),
        normal: Vec3::Z,
        length: length as f32,
        at: 1.0,
        paint: LeafPaint::Fixed(color::bytes(leaf.color)),
    });
    leaves.clusters.push(Cluster {
        origin: leaf.base.extend(f64::from(leaf.nearness) * length),
        chord: Vec3::ZERO,
        radius: length as f32,
        items: first as u32..first as u32 + 1,
        twig: None,
        level: 0,
        tint: 0.5,
        weight: seat.weight,
        lod_rank: 0.0,
        binding: seat.binding,
        lifespan: Lifespan::ALWAYS,
    });
}

impl Branching for Flat<'_> {
    type Node = Node;

    fn children(&self, parent: &Node, mut visit: impl FnMut(usize, &Node, f32)) {
        self.0.children(parent, |index, child| visit(index, child, 1.0));
    }

    fn size(&self, node: &Node) -> f64 {
        node.size
    }

    fn reach(&self, node: &Node) -> (DVec3, f64) {
        (node.origin.extend(0.0), f64::INFINITY)
    }

    fn hash(&self, node: &Node) -> u64 {
        node.hash
    }

    fn bone(&self, node: &Node) -> Bone {
        Bone { head: node.origin.extend(0.0), ..Bone::default() }
    }

    fn add(&mut self, node: &Node, seat: ParentLink, skeleton: &mut Skeleton) {
        let plan = self.0.plan;
        let face = |corners: Vec<DVec2>, fill: &Fill, stroke: &Stroke| {
            let (mut indexes, own) = (Vec::<u32>::new(), fill.color(&plan.gradient));
            let local = corners.iter().map(|corner| ((corner - node.origin) / node.size).to_array());
            earcut::Earcut::new().earcut(local, &[], &mut indexes);
            // Each level lies a little before the last, and within it each node has a place of its own.
            let lift =
                1e-3 * plan.root_size * (f64::from(node.level.min(200)) + (node.hash >> 40) as f64 / 2e7);
            Face {
                base: node.origin.extend(lift),
                corners: corners.iter().map(|corner| corner.extend(lift)).collect(),
                triangles: indexes.as_chunks().0.into(),
                color: if own.w > 0.0 { own } else { stroke.color },
                level: node.level,
                is_leaf: false,
                binding: seat.binding,
                lifespan: Lifespan::ALWAYS,
            }
        };
        self.0.primitives(node, |drawn| match drawn {
            Geometry::Leaf(leaf) => add_leaf(leaf, seat, skeleton),
            _ if seat.weight > 1.0 => {}
            Geometry::Limb(limb) => {
                let (way, chord) = (node.way(), limb.tip - limb.base);
                skeleton.wood.push(Piece {
                    id: skeleton.wood.len() as u32,
                    parent: seat.parent,
                    at: seat.at,
                    base: limb.base.extend(0.0),
                    curve: Curve::new(chord.extend(0.0), (-chord.perp() * limb.bow).extend(0.0), DVec3::ZERO),
                    radii: limb.widths.map(|width| width / 2.0),
                    flare: limb.flare as f32,
                    fills: limb.fills,
                    level: node.rank(),
                    importance: if plan.is_traced() {
                        f64::from(way.span + way.beyond) * plan.root_size
                    } else {
                        seat.importance
                    },
                    weight: 1.0,
                    lod_rank: 0.0,
                    binding: seat.binding,
                    lifespan: Lifespan::ALWAYS,
                });
            }
            Geometry::Tile(tile) => {
                skeleton.faces.push(face(tile.polygon().into(), &tile.fill, &tile.stroke));
            }
            Geometry::Outline { outline, place, fill, stroke, .. }
                if skeleton.faces.len() * outline.polygon.len() < MAX_CORNERS =>
            {
                let corners = outline.polygon.iter().map(|point| place.transform_point2(*point));
                skeleton.faces.push(face(corners.collect(), fill, stroke));
            }
            Geometry::Outline { .. } | Geometry::Polygon(_) => {}
        });
    }
}

/// The wind does more to a flat figure than bones can say, so their nodes are placed again. They were made in `pose`.
pub fn pose_bones(bones: &[Bone], pose: &Pose, seed: u64, wind: &Wind) -> Vec<BonePose> {
    if let Some(trace) = pose.plan.trace() {
        let posed = |(bone, moved): (&Bone, glam::DAffine3)| BonePose {
            head: moved.transform_point3(bone.head),
            turn: DQuat::from_mat3(&moved.matrix3),
            ..BonePose::GROUND
        };
        return bones.iter().zip(trace.posed(wind, pose.focus)).map(posed).collect();
    }
    let [rest, now] = [pose.wind, wind].map(|wind| {
        let pose = Pose { wind, ..*pose };
        let mut nodes = vec![pose.root(seed); 2];
        for bone in bones.iter().skip(2) {
            let parent = nodes[bone.parent as usize];
            nodes.push(pose.child(&parent, bone.index as usize).unwrap_or(parent));
        }
        nodes
    });
    let posed = |(rest, now): (&Node, &Node)| BonePose {
        head: now.origin.extend(0.0),
        turn: DQuat::from_rotation_z(
            rest.linear.y_axis.perp_dot(now.linear.y_axis).atan2(rest.linear.y_axis.dot(now.linear.y_axis)),
        ),
        scale: now.size / rest.size.max(1e-300),
        ..BonePose::GROUND
    };
    [BonePose::GROUND].into_iter().chain(rest.iter().zip(&now).skip(1).map(posed)).collect()
}
