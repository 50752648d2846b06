//! Rigs a trace for the wind, with a small hierarchy of hinges to which all its items are bound rigidly. The number of
//! hinges is bounded, however many lines the trace has.

use glam::{DAffine3, DVec3, Vec3Swizzles};

use super::{Hinge, Mount, Trace};
use crate::hash;
use crate::motion::wind::{Joint, Wind};
use crate::rules::curve::rotation;

const MOST: usize = 700;
/// The spacing of the hinges along a stem, as a fraction of the longest path.
const SPACING: f32 = 0.05;
/// The share of a tree's bend that a branch has at its base, and that a stem has over its whole length.
const GIVE: (f32, f32) = (0.55, 0.8);

impl Trace {
    /// Chooses the hinges and binds each item to one. `tips` holds the path length at which each line's subtree ends,
    /// as a fraction of the longest path.
    pub(super) fn articulate(&mut self, tips: &[f32], seed: u64) {
        self.joints = vec![Hinge::default()];
        if !self.is_branched {
            return;
        }
        let lines = &self.lines;
        let starts_axis = |mount: &Mount| {
            lines.get(mount.bearer as usize).is_none_or(|bearer| bearer.mount.nesting != mount.nesting)
        };
        let crosses =
            |index: usize| (lines[index].mount.way / SPACING) as u32 != (lines[index].end / SPACING) as u32;
        let span = |index: usize| tips[index] - lines[index].mount.way;
        let mut chosen: Vec<usize> =
            (0..lines.len()).filter(|index| starts_axis(&lines[*index].mount) || crosses(*index)).collect();
        if chosen.len() > MOST {
            chosen.select_nth_unstable_by(MOST, |a, b| span(*b).total_cmp(&span(*a)).then(a.cmp(b)));
            chosen.truncate(MOST);
            chosen.sort_unstable();
        }
        let hinge = |index: usize| (index, starts_axis(&lines[index].mount), span(index).max(1e-6));
        let mut chosen = chosen.into_iter().map(hinge).collect::<Vec<_>>().into_iter().peekable();
        let joint_of = |lines: &[super::Line], mount: &Mount| {
            lines.get(mount.bearer as usize).map_or(0, |line| line.mount.joint)
        };
        for index in 0..self.lines.len() {
            let line = self.lines[index];
            let parent = joint_of(&self.lines, &line.mount);
            self.lines[index].mount.joint = parent;
            let Some((_, is_new, span)) = chosen.next_if(|hinge| hinge.0 == index) else { continue };
            let outer = self.joints[usize::from(parent)];
            // The pieces of one axis share a swing, or their turns would cancel.
            let (log_smallness, hash) = if is_new {
                (-span.ln(), hash::child(seed, index as u64))
            } else {
                (outer.log_smallness, outer.hash)
            };
            let along = ((line.end - line.mount.way).max(SPACING) * log_smallness.exp()).min(0.5) * GIVE.1;
            self.lines[index].mount.joint = self.joints.len() as u16;
            self.joints.push(Hinge {
                parent,
                pivot: line.ends[0],
                direction: (line.ends[1] - line.ends[0]).normalize_or_zero(),
                give: if is_new && line.mount.nesting > 0 { GIVE.0 } else { along },
                log_smallness,
                hash,
            });
        }
        let holds = self
            .leaf_sites
            .iter_mut()
            .map(|leaf_site| &mut leaf_site.mount)
            .chain(self.faces.iter_mut().map(|face| &mut face.mount));
        holds.for_each(|mount| mount.joint = joint_of(&self.lines, mount));
    }

    /// The rigid transform of each hinge in the wind. With volume, it only gives the margin that a fitted view leaves
    /// for the motion.
    pub fn posed(&self, wind: &Wind, focus: f64) -> Vec<DAffine3> {
        let mut poses = vec![DAffine3::IDENTITY; self.joints.len()];
        for (index, hinge) in self.joints.iter().enumerate().skip(1).filter(|_| !wind.is_still()) {
            let outer = poses[usize::from(hinge.parent)];
            let direction = outer.transform_vector3(hinge.direction).as_vec3();
            let log_smallness = (0.9 + 0.8 * hinge.log_smallness).min(2.8) + focus as f32;
            let axis = if self.has_volume {
                wind.leeway(log_smallness, direction).as_dvec3()
            } else {
                let joint = Joint {
                    hash: hinge.hash,
                    level: (2.6 * hinge.log_smallness) as u32,
                    downwind: (1.5 * hinge.pivot / self.size).as_vec3().dot(wind.toward.extend(0.0)),
                    direction: direction.xy(),
                    log_smallness,
                };
                DVec3::Z * f64::from(wind.turn(joint))
            };
            let (turn, pivot) = (rotation(axis * f64::from(hinge.give)), outer.transform_point3(hinge.pivot));
            poses[index] = DAffine3::from_rotation_translation(turn, pivot - turn * pivot) * outer;
        }
        poses
    }
}
