//! The hinges at which the wind bends a trace. There are few, however many lines it has, and all else rides on them.

use glam::{DAffine3, DQuat, DVec3, Vec2, Vec3Swizzles};

use super::{Hold, Trace};
use crate::figure::volume::curve::rotation;
use crate::hash;
use crate::motion::wind::{Joint, Wind};

const MOST: usize = 700;
/// A stem has a hinge after each such share of the longest way.
const SPACING: f32 = 0.05;
/// The share of a tree's bend that a branch has at its base, and that a stem has over its whole length.
const GIVE: (f32, f32) = (0.55, 0.8);

/// The first stands for the ground.
#[derive(Clone, Copy, Debug, Default)]
pub struct Hinge {
    /// It comes earlier.
    pub parent: u16,
    pub pivot: DVec3,
    direction: DVec3,
    give: f32,
    /// Of its whole axis: the logarithm of the longest way over its own, and what chooses its swing.
    smallness: f32,
    hash: u64,
}

impl Trace {
    /// `tips` holds the share of the longest way at which all that each line bears has ended.
    pub(super) fn articulate(&mut self, tips: &[f32], seed: u64) {
        self.joints = vec![Hinge::default()];
        if !self.is_branched {
            return;
        }
        let lines = &self.lines;
        let starts_axis = |hold: &Hold| {
            lines.get(hold.bearer as usize).is_none_or(|bearer| bearer.hold.nesting != hold.nesting)
        };
        let crosses =
            |index: usize| (lines[index].hold.way / SPACING) as u32 != (lines[index].end / SPACING) as u32;
        let span = |index: usize| tips[index] - lines[index].hold.way;
        let mut chosen: Vec<usize> =
            (0..lines.len()).filter(|index| starts_axis(&lines[*index].hold) || crosses(*index)).collect();
        if chosen.len() > MOST {
            chosen.select_nth_unstable_by(MOST, |a, b| span(*b).total_cmp(&span(*a)).then(a.cmp(b)));
            chosen.truncate(MOST);
            chosen.sort_unstable();
        }
        let hinge = |index: usize| (index, starts_axis(&lines[index].hold), span(index).max(1e-6));
        let mut chosen = chosen.into_iter().map(hinge).collect::<Vec<_>>().into_iter().peekable();
        let joint_of = |lines: &[super::Line], hold: &Hold| {
            lines.get(hold.bearer as usize).map_or(0, |line| line.hold.joint)
        };
        for index in 0..self.lines.len() {
            let line = self.lines[index];
            let parent = joint_of(&self.lines, &line.hold);
            self.lines[index].hold.joint = parent;
            let Some((_, is_new, span)) = chosen.next_if(|hinge| hinge.0 == index) else { continue };
            let outer = self.joints[usize::from(parent)];
            // The pieces of one axis share a swing, or their turns would cancel.
            let (smallness, hash) = if is_new {
                (-span.ln(), hash::child(seed, index as u64))
            } else {
                (outer.smallness, outer.hash)
            };
            let along = ((line.end - line.hold.way).max(SPACING) * smallness.exp()).min(0.5) * GIVE.1;
            self.lines[index].hold.joint = self.joints.len() as u16;
            self.joints.push(Hinge {
                parent,
                pivot: line.ends[0],
                direction: (line.ends[1] - line.ends[0]).normalize_or_zero(),
                give: if is_new && line.hold.nesting > 0 { GIVE.0 } else { along },
                smallness,
                hash,
            });
        }
        let holds = self
            .fronds
            .iter_mut()
            .map(|frond| &mut frond.hold)
            .chain(self.faces.iter_mut().map(|face| &mut face.hold));
        holds.for_each(|hold| hold.joint = joint_of(&self.lines, hold));
    }

    /// How each hinge has moved what rides on it, in a plant that is turned by `facing` and stands `lee` downwind.
    pub fn posed(&self, wind: &Wind, focus: f64, facing: DQuat, lee: f32) -> Vec<DAffine3> {
        let mut poses = vec![DAffine3::IDENTITY; self.joints.len()];
        for (index, hinge) in self.joints.iter().enumerate().skip(1).filter(|_| !wind.is_still()) {
            let outer = poses[usize::from(hinge.parent)];
            let direction = (facing * outer.transform_vector3(hinge.direction)).as_vec3();
            let toward = if self.has_volume { wind.along_ground() } else { wind.toward.extend(0.0) };
            let joint = Joint {
                hash: hinge.hash,
                level: (2.6 * hinge.smallness) as u32,
                downwind: lee + 1.5 * (facing * hinge.pivot / self.size).as_vec3().dot(toward),
                direction: if self.has_volume { Vec2::Y } else { direction.xy() },
                smallness: (0.9 + 0.8 * hinge.smallness).min(2.8) + focus as f32,
            };
            let axis = if self.has_volume {
                facing.inverse() * wind.bend(joint, direction).as_dvec3()
            } else {
                DVec3::Z * f64::from(wind.turn(joint))
            };
            let (turn, pivot) = (rotation(axis * f64::from(hinge.give)), outer.transform_point3(hinge.pivot));
            poses[index] = DAffine3::from_rotation_translation(turn, pivot - turn * pivot) * outer;
        }
        poses
    }
}
