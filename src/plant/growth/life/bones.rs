//! Rigs a simulated tree for the wind: groups its shoots into bones, skins each piece of wood to one, and gives each
//! bone a cantilever beam. Joint positions depend only on earlier growth, so the motion is continuous from year to
//! year.
//!
//! A `Stretch` is one shoot as a tapered segment, and a "slot" is its index in `Skeleton::wood`. Bone 0 is the ground.

use glam::Vec3;

use super::stretches::Stretch;
use super::tree::Shoot;
use crate::motion::smoothstep;
use crate::plant::beam;
use crate::plant::rig::{Bone, SkinBinding};
use crate::plant::skeleton::Skeleton;

/// A new joint starts once the length since the last one exceeds this fraction of the path length from the root.
const MAX_BONE_FRACTION: f32 = 0.35;
/// A new joint also starts once the length since the last one exceeds this.
const MAX_BONE_CM: f32 = 200.0;
/// The fraction of a limb's radius that is bark, which adds little to its stiffness.
const BARK_SHARE: f32 = 0.2;

/// A tree's wood at one age, with the area of the leaves on each piece, in square centimetres.
pub struct State {
    pub stretches: Vec<Stretch>,
    pub leaves: Vec<f32>,
}

/// Creates the skeleton's bones, up to `most` in all, and sets each piece's skin binding. `states` holds one state for
/// a single age, or two for the start and the end of a year.
pub fn articulate(skeleton: &mut Skeleton, shoots: &[Shoot], states: &[State], most: usize) {
    let (Skeleton { wood, bones, unit_m, .. }, last) = (skeleton, &states[states.len() - 1].stretches);
    // A bone's flexibility fades in and out with its share of the trunk's pipes (roughly, of its cross-section).
    let weight = |state: &State, slot: usize| {
        smoothstep(0.6, 1.2, state.stretches[slot].pipes / (state.stretches[0].pipes + 1e-9) * most as f32)
    };
    // For each piece: the path lengths to its tip from the root and from the last joint, and the bone that it is part
    // of (0 if it only rides on one).
    let mut runs = Vec::<(f32, f32, u32)>::with_capacity(wood.len());
    // For each bone: its length, and the index of its first piece.
    let mut spans = vec![(1.0, 0)];
    for slot in 0..wood.len() {
        let (piece, Stretch { ends, at, .. }) = (wood[slot], last[slot]);
        let (shoot, parent) = (&shoots[piece.id as usize], piece.parent.map(|parent| parent as usize));
        let ((path_length, run, mut bone), binding) =
            parent.map_or_else(Default::default, |parent| (runs[parent], wood[parent].binding.point(at)));
        let is_joint = shoot.starts_branch
            || run > (MAX_BONE_FRACTION * path_length).min(MAX_BONE_CM)
            || parent.is_none();
        if is_joint {
            let is_borne = bones.len() < most && states.iter().any(|state| weight(state, slot) > 0.0);
            bone = if is_borne { bones.len() as u32 } else { 0 };
        }
        if is_joint && bone > 0 {
            spans.push((0.0, slot));
            bones.push(Bone {
                parent: binding.bone,
                at: binding.at[0],
                index: piece.id,
                head: ends[0].as_dvec3(),
                is_flexible: true,
                hash: shoot.hash,
                ..Bone::default()
            });
        }
        wood[slot].binding = if bone > 0 {
            let (current, length) = (&mut bones[bone as usize], &mut spans[bone as usize].0);
            let before = std::mem::replace(length, *length + ends[0].distance(ends[1]));
            current.chord = ends[1].as_dvec3() - current.head;
            SkinBinding { bone, at: [before, *length] }
        } else {
            binding
        };
        let length = shoot.chord.length();
        runs.push((path_length + length, length + if is_joint { 0.0 } else { run }, bone));
    }
    // Positions along bones are lengths up to here. Normalize them to the range 0 to 1.
    let share = |bone: u32, length: f32| length / (spans[bone as usize].0 + 1e-9);
    for SkinBinding { bone, at } in wood.iter_mut().map(|piece| &mut piece.binding) {
        *at = at.map(|length| share(*bone, length));
    }
    let weigh = |state: &State| {
        beam::beams(bones.len(), if bones.len() > 1 { wood.len() } else { 0 }, |slot| {
            let Stretch { ends, radii, .. } = state.stretches[slot];
            beam::Stretch {
                parent: wood[slot].parent,
                ends: ends.map(|end: Vec3| end * *unit_m),
                radius: radii[0].midpoint(radii[1]) * (1.0 - BARK_SHARE) * *unit_m,
                leaves: state.leaves[slot] * *unit_m * *unit_m,
                bone: runs[slot].2,
            }
        })
    };
    let (first, second) = rayon::join(|| weigh(&states[0]), || states.get(1).map(weigh));
    // The beams and the state, at the year's start and at its end. For a single age the two are the same.
    let ends = [(&first, &states[0]), (second.as_ref().unwrap_or(&first), &states[states.len() - 1])];
    for (index, bone) in bones.iter_mut().enumerate().skip(1) {
        bone.at = share(bone.parent, bone.at);
        bone.beams = ends.map(|(beams, state)| beams[index].braced(weight(state, spans[index].1)));
        // The reach of the trunk (bone 1) over that of this limb, both at the year's end.
        bone.log_smallness = (ends[1].0[1].reach / (bone.beams[1].reach + 1e-9) + 1e-9).ln();
    }
}
