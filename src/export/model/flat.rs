//! The anatomy of a flat figure. It stays in its plane, with round limbs.

use glam::{DQuat, DVec2, DVec3, Vec3};

use super::anatomy::{Anatomy, Bone, Branching, Leaf, Limb, Patch, Posture, Seat};
use crate::error::{Error, Result};
use crate::figure::plan::{Attachment, Stroke};
use crate::figure::pose::drawn::{self, Drawn, Fill};
use crate::figure::pose::{Pose, node::Node};
use crate::frame::shot::Shot;
use crate::motion::wind::Wind;

/// All of a turtle's steps must be looked at, as any may be the stem.
const MOST_STEPS: usize = 300_000;

struct Flat<'a>(Pose<'a>);

/// The width in scene units of lines that have theirs in pixels.
pub fn pen(shot: &Shot) -> Option<f64> {
    shot.figure.plan.pen_px().map(|pen| pen.max(2.0) * shot.fitted.height / f64::from(shot.size.y))
}

pub fn add(shot: &Shot, budget: usize, anatomy: &mut Anatomy) -> Result<()> {
    let (pose, plan) = (Pose { pen: pen(shot), ..shot.pose() }, &shot.figure.plan);
    if plan.is_traced() && shot.figure.count(shot.seed, MOST_STEPS).exceeds(MOST_STEPS) {
        return Err(Error::new(format!(
            "it has more than {MOST_STEPS} lines and leaves. Lower lsystem.order"
        )));
    }
    anatomy.is_curve = plan.is_traced()
        && !plan
            .children()
            .any(|child| matches!(child.attachment, Attachment::Turtle(link) if link.to_exit.is_none()));
    anatomy.gather(&Flat(pose), pose.root(shot.seed), if plan.is_traced() { 8 * MOST_STEPS } else { budget })
}

pub fn leaf(leaf: &drawn::Leaf, seat: Seat) -> Leaf {
    Leaf {
        base: leaf.base.extend(f64::from(leaf.nearness) * leaf.axis.length()),
        axis: leaf.axis.as_vec2().extend(0.0),
        normal: Vec3::Z,
        color: leaf.color,
        weight: seat.weight,
        skin: seat.skin.toward(seat.bone, 1.0),
    }
}

impl Branching for Flat<'_> {
    type Node = Node;
    /// The wind may also move and scale these, which takes four times the bytes.
    const MAX_BONES: usize = 400;

    fn children(&self, parent: &Node, visit: &mut dyn FnMut(usize, &Node, f64)) {
        self.0.children(parent, |index, child| visit(index, child, 1.0));
    }

    fn head_and_size(&self, node: &Node) -> (DVec3, f64) {
        (node.origin.extend(0.0), node.size)
    }

    fn add(&self, node: &Node, seat: Seat, anatomy: &mut Anatomy) {
        let (plan, skin) = (self.0.plan, seat.skin.toward(seat.bone, 1.0));
        let patch = |corners: Vec<DVec2>, fill: &Fill, stroke: &Stroke| {
            let (mut indexes, own) = (Vec::<u32>::new(), fill.color(&plan.gradient));
            earcut::Earcut::new().earcut(
                corners.iter().map(|corner| ((corner - node.origin) / node.size).to_array()),
                &[],
                &mut indexes,
            );
            // Each level lies a little before the last, and within it each node has a place of its own.
            let lift =
                1e-3 * plan.root_size * (f64::from(node.level.min(200)) + (node.hash >> 40) as f64 / 2e7);
            Patch {
                corners: corners.iter().map(|corner| corner.extend(lift)).collect(),
                triangles: indexes.as_chunks().0.into(),
                color: if own.w > 0.0 { own } else { stroke.color },
                skin,
                is_leaf: false,
            }
        };
        self.0.marks(node, |drawn| match drawn {
            Drawn::Limb(limb) => {
                let (way, control) = (node.way(), 2.0 * limb.point(0.5) - limb.base.midpoint(limb.tip));
                let points = [
                    limb.base,
                    control.lerp(limb.base, 1.0 / 3.0),
                    control.lerp(limb.tip, 1.0 / 3.0),
                    limb.tip,
                ];
                anatomy.limbs.push(Limb {
                    points: points.map(|point| point.extend(0.0)),
                    radii: limb.widths.map(|width| width / 2.0),
                    flare: limb.flare,
                    colors: limb.fills.map(|fill| fill.color(&plan.gradient)),
                    skin,
                    bone: None,
                    importance: if plan.is_traced() {
                        f64::from(way.span + way.beyond) * plan.root_size
                    } else {
                        seat.importance
                    },
                    bearer: seat.bearer,
                });
            }
            Drawn::Leaf(own) => anatomy.leaves.push(leaf(own, seat)),
            Drawn::Tile(tile) => anatomy.patches.push(patch(tile.polygon().into(), &tile.fill, &tile.stroke)),
            Drawn::Outline { outline, place, fill, stroke, .. } => {
                let corners = outline.polygon.iter().map(|point| place.transform_point2(*point));
                // A budget is spent long before this.
                if anatomy.patches.len() * outline.polygon.len() < 6_000_000 {
                    anatomy.patches.push(patch(corners.collect(), fill, stroke));
                }
            }
            Drawn::Polygon(_) => {}
        });
    }
}

pub fn pose(bones: &[Bone], shot: &Shot, wind: &Wind) -> Vec<Posture> {
    let [rest, now] = [&shot.wind, wind].map(|wind| {
        let pose = Pose { wind, ..shot.pose() };
        let mut nodes = vec![pose.root(shot.seed); 2];
        for bone in bones.iter().skip(2) {
            let parent = nodes[bone.parent];
            nodes.push(pose.child(&parent, bone.index).unwrap_or(parent));
        }
        nodes
    });
    let posture = |(rest, now): (&Node, &Node)| Posture {
        place: now.origin.extend(0.0),
        turn: DQuat::from_rotation_z(
            rest.linear.y_axis.perp_dot(now.linear.y_axis).atan2(rest.linear.y_axis.dot(now.linear.y_axis)),
        ),
        scale: now.size / rest.size.max(1e-300),
    };
    let still = Posture { place: DVec3::ZERO, turn: DQuat::IDENTITY, scale: 1.0 };
    [still].into_iter().chain(rest.iter().zip(&now).skip(1).map(posture)).collect()
}
