//! The anatomy of a tree with volume, and of a turtle's trace.

use std::ops::ControlFlow;

use glam::{DQuat, DVec3, Vec2};

use super::anatomy::{Anatomy, Bone, Branching, Leaf, Limb, MOST_LEAVES, Patch, Posture, Seat, Skin};
use super::flat;
use crate::figure::count::Count;
use crate::figure::plan::{Attachment, Mark};
use crate::figure::pose::drawn::Drawn;
use crate::figure::trace::{NO_LINE, Trace, mass::Standing};
use crate::figure::volume::stance::{Stance, stature};
use crate::figure::volume::stem::Stem;
use crate::frame::shot::Shot;
use crate::motion::wind::{FLUTTERS, Wind};

pub struct Tree<'a> {
    stance: Stance<'a>,
    flutters: [Vec2; FLUTTERS],
    pen: Option<f64>,
    /// The share of each twig's leaves that are taken.
    taken: f32,
}

impl<'a> Tree<'a> {
    pub fn new(shot: &Shot, stance: Stance<'a>) -> Self {
        let taken = match shot.figure.count_leaves(shot.seed, 2 * MOST_LEAVES) {
            Count::Exactly(count) if count < (2 * MOST_LEAVES) as f64 => {
                (MOST_LEAVES as f64 / count.max(1.0)).min(1.0) as f32
            }
            _ => 0.1,
        };
        Self { stance: stance.unzoomed(), flutters: shot.wind.flutters(), pen: flat::pen(shot), taken }
    }

    fn add_leaves(&self, stem: &Stem, seat: Seat, anatomy: &mut Anatomy) {
        let stance = &self.stance;
        let Some((foliage, sprig)) =
            stance.plan.foliage().and_then(|foliage| Some((foliage, stance.sprig(stem, foliage)?)))
        else {
            return;
        };
        let phase = foliage.phase(stance.season, sprig.tint);
        let all = if phase.unfurled > 0.0 { (foliage.count as f32 * phase.kept).round() } else { 0.0 };
        let count = (all * self.taken).ceil();
        for index in 0..count as u32 {
            let blade = sprig.blade(foliage, &self.flutters, index);
            let (base, length) = (stem.base.now + blade.base.as_dvec3(), blade.length * phase.unfurled);
            anatomy.leaves.push(Leaf {
                base: base.with_y(base.y.max(stem.floor + f64::from(length))),
                axis: (blade.axis * length).into(),
                normal: blade.normal.into(),
                color: foliage.color_in(stance.season, sprig.tint(index)),
                weight: seat.weight * all / count,
                skin: seat.skin.toward(seat.bone, blade.at.into()),
            });
        }
    }
}

impl Branching for Tree<'_> {
    type Node = Stem;
    const MAX_BONES: usize = 1000;

    fn children(&self, parent: &Stem, visit: &mut dyn FnMut(usize, &Stem, f64)) {
        let rules = &self.stance.plan.rule(parent.rule).children;
        self.stance.children(parent, |index, child| {
            visit(
                index,
                child,
                if let Attachment::Limb { at, .. } = rules[index].attachment { at } else { 1.0 },
            );
        });
    }

    fn head_and_size(&self, stem: &Stem) -> (DVec3, f64) {
        (stem.base.now, stem.size * stem.swell)
    }

    fn add(&self, stem: &Stem, seat: Seat, anatomy: &mut Anatomy) {
        let (stance, [first, second, _]) = (&self.stance, stem.curve.0);
        let points = [DVec3::ZERO, first / 3.0, (2.0 * first + second) / 3.0, stem.curve.chord()]
            .map(|point| stem.base.now + point);
        anatomy.limbs.push(Limb {
            points: points.map(|point| point.with_y(point.y.max(stem.floor))),
            radii: [0.0, 1.0]
                .map(|at| self.pen.map_or_else(|| stance.plain_radius(stem, at), |pen| pen / 2.0)),
            flare: if let Some(Mark::Limb { flare, .. }) = stance.plan.rule(stem.rule).marks.first() {
                *flare
            } else {
                0.0
            },
            colors: stem.tones.map(|tone| stance.plan.gradient.at(tone)),
            skin: seat.skin,
            bone: seat.bone,
            importance: seat.importance,
            bearer: seat.bearer,
        });
        self.add_leaves(stem, seat, anatomy);
    }
}

/// Each bone takes its limb's tip to where the wind has it.
pub fn pose_tree(bones: &[Bone], stance: Stance, seed: u64, wind: &Wind) -> Vec<Posture> {
    let stance = Stance { wind, ..stance.unzoomed() };
    let (mut stems, still) =
        (vec![stance.root(seed); 2], Posture { place: DVec3::ZERO, turn: DQuat::IDENTITY, scale: 1.0 });
    for bone in bones.iter().skip(2) {
        let parent = stems[bone.parent];
        stems.push(stance.child(&parent, bone.index).unwrap_or(parent));
    }
    let posture = |stem: &Stem| {
        let (rest, now) = (stem.sway * stem.rest_curve.chord(), stem.point(1.0) - stem.base.now);
        let bend = DQuat::from_rotation_arc(rest.normalize_or(DVec3::Y), now.normalize_or(DVec3::Y));
        Posture { place: stem.base.now, turn: (bend * stem.sway).normalize(), scale: 1.0 }
    };
    [still].into_iter().chain(stems[1..].iter().map(posture)).collect()
}

pub fn add_trace(shot: &Shot, trace: &Trace, anatomy: &mut Anatomy) {
    let (plan, poses, pen) =
        (&shot.figure.plan, trace.posed(&shot.wind, 0.0, DQuat::IDENTITY, 0.0), flat::pen(shot));
    let front = trace.front(if trace.has_volume { stature(shot.progress) } else { shot.progress } as f32);
    anatomy.is_curve = !trace.is_branched;
    anatomy.bones.extend(trace.joints.iter().map(|hinge| Bone {
        parent: hinge.parent.into(),
        index: 0,
        head: hinge.pivot,
    }));
    let mut numbers = vec![NO_LINE; trace.lines.len()];
    for (index, line) in
        trace.lines.iter().enumerate().filter_map(|(index, line)| Some((index, line.grown(front)?)))
    {
        let [base, tip] = line.ends.map(|end| poses[usize::from(line.hold.joint)].transform_point3(end));
        numbers[index] = anatomy.limbs.len() as u32;
        anatomy.limbs.push(Limb {
            points: [0.0, 1.0, 2.0, 3.0].map(|third| base.lerp(tip, third / 3.0)),
            radii: line.widths.map(|width| pen.unwrap_or(width) / 2.0),
            flare: 0.0,
            colors: line.fills(plan.palette()).map(|fill| fill.color(&plan.gradient)),
            skin: Skin::of(line.hold.joint),
            bone: None,
            importance: base.distance(tip),
            bearer: numbers.get(line.hold.bearer as usize).copied().filter(|number| *number != NO_LINE),
        });
    }
    for index in (0..anatomy.limbs.len()).rev() {
        let Limb { importance, bearer, .. } = anatomy.limbs[index];
        if let Some(limb) = bearer.map(|bearer| &mut anatomy.limbs[bearer as usize]) {
            limb.importance = limb.importance.max(importance + limb.points[0].distance(limb.points[3]));
        }
    }
    for (index, face) in trace.faces.iter().enumerate().filter(|(_, face)| face.hold.way < front) {
        // In the plane, each lies a little before the last.
        let lift = DVec3::Z * f64::from(!trace.has_volume) * 2e-3 * trace.size * index as f64
            / trace.faces.len() as f64;
        let place = |corner: &DVec3| {
            poses[usize::from(face.hold.joint)]
                .transform_point3(face.base.lerp(*corner, face.hold.unfolding(front)))
                + lift
        };
        let (corners, triangles) =
            (trace.corners_of(face).iter().map(place).collect(), trace.triangles_of(face).into());
        anatomy.patches.push(Patch {
            corners,
            triangles,
            color: face.color,
            skin: Skin::of(face.hold.joint),
            is_leaf: true,
        });
    }
    let seat =
        |joint: u16| Seat { skin: Skin::of(joint), bone: None, bearer: None, importance: 0.0, weight: 1.0 };
    if let Some(stance) = shot.stance() {
        let (tree, standing) =
            (Tree::new(shot, stance), Standing::new(trace, &stance, &stance.root(shot.seed), true));
        for (index, frond) in (0..).zip(&trace.fronds) {
            standing.twig(index, 1.0).inspect(|twig| tree.add_leaves(twig, seat(frond.hold.joint), anatomy));
        }
    } else if plan.foliage().is_some() {
        let pose = shot.pose();
        pose.children(&pose.root(shot.seed), |index, child| {
            let _ = pose.depth_first::<()>(*child, |node| {
                pose.marks(node, |drawn| {
                    if let (Drawn::Leaf(leaf), true) = (drawn, anatomy.leaves.len() < 2 * MOST_LEAVES) {
                        anatomy.leaves.push(flat::leaf(leaf, seat(trace.root_joints[index])));
                    }
                });
                ControlFlow::Continue(true)
            });
        });
    }
}

pub fn pose_trace(trace: &Trace, wind: &Wind) -> Vec<Posture> {
    let poses = trace.posed(wind, 0.0, DQuat::IDENTITY, 0.0);
    let posture = |(pose, hinge): (&glam::DAffine3, &crate::figure::trace::joints::Hinge)| Posture {
        place: pose.transform_point3(hinge.pivot),
        turn: DQuat::from_mat3(&pose.matrix3).normalize(),
        scale: 1.0,
    };
    poses.iter().zip(&trace.joints).map(posture).collect()
}
