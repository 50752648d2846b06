//! A living tree's bones. Where their joints lie depends on the past alone, so the wind goes on as it was from year
//! to year.

use glam::Vec3;

use super::stretches::Stretch;
use super::tree::Shoot;
use crate::motion::smoothstep;
use crate::plant::beam;
use crate::plant::rig::{Bone, Grip};
use crate::plant::skeleton::Skeleton;

/// A limb has a joint after this share of its way from the root, or this length.
const RUN: (f32, f32) = (0.35, 200.0);
/// Of a limb's radius, so much is bark, which adds little to its stiffness.
const BARK_SHARE: f32 = 0.2;

/// A tree's wood at one age, with the area of the leaves on each piece, in square centimetres.
pub struct State {
    pub stretches: Vec<Stretch>,
    pub leaves: Vec<f32>,
}

/// Gives the skeleton's pieces their grips. `states` are one for its age, or two for the ends of its year.
pub fn articulate(skeleton: &mut Skeleton, shoots: &[Shoot], states: &[State], most: usize) {
    let (Skeleton { wood, bones, unit_m, .. }, last) = (skeleton, &states[states.len() - 1].stretches);
    // A limb's bone comes and goes with its share of the tree's pipes.
    let weight = |state: &State, place: usize| {
        smoothstep(0.6, 1.2, state.stretches[place].pipes / (state.stretches[0].pipes + 1e-9) * most as f32)
    };
    // By piece: its ways from the root and from the last joint, and the bone that it is a part of.
    let mut runs = Vec::<(f32, f32, u32)>::with_capacity(wood.len());
    // By bone: its length, and its first piece.
    let mut spans = vec![(1.0, 0)];
    for place in 0..wood.len() {
        let (piece, Stretch { ends, at, .. }) = (wood[place], last[place]);
        let (shoot, parent) = (&shoots[piece.id as usize], piece.parent.map(|parent| parent as usize));
        let ((way, run, mut bone), grip) =
            parent.map_or_else(Default::default, |parent| (runs[parent], wood[parent].grip.point(at)));
        let is_joint = shoot.is_first || run > (RUN.0 * way).min(RUN.1) || parent.is_none();
        if is_joint {
            let is_borne = bones.len() < most && states.iter().any(|state| weight(state, place) > 0.0);
            bone = if is_borne { bones.len() as u32 } else { 0 };
        }
        if is_joint && bone > 0 {
            spans.push((0.0, place));
            bones.push(Bone {
                parent: grip.bone,
                at: grip.at[0],
                index: piece.id,
                head: ends[0].as_dvec3(),
                is_supple: true,
                hash: shoot.hash,
                ..Bone::default()
            });
        }
        wood[place].grip = if bone > 0 {
            let (own, length) = (&mut bones[bone as usize], &mut spans[bone as usize].0);
            let before = std::mem::replace(length, *length + ends[0].distance(ends[1]));
            own.chord = ends[1].as_dvec3() - own.head;
            Grip { bone, at: [before, *length] }
        } else {
            grip
        };
        let length = shoot.chord.length();
        runs.push((way + length, length + if is_joint { 0.0 } else { run }, bone));
    }
    let share = |bone: u32, length: f32| length / (spans[bone as usize].0 + 1e-9);
    for Grip { bone, at } in wood.iter_mut().map(|piece| &mut piece.grip) {
        *at = at.map(|length| share(*bone, length));
    }
    let weigh = |state: &State| {
        beam::beams(bones.len(), if bones.len() > 1 { wood.len() } else { 0 }, |place| {
            let Stretch { ends, radii, .. } = state.stretches[place];
            beam::Stretch {
                parent: wood[place].parent,
                ends: ends.map(|end: Vec3| end * *unit_m),
                radius: radii[0].midpoint(radii[1]) * (1.0 - BARK_SHARE) * *unit_m,
                leaves: state.leaves[place] * *unit_m * *unit_m,
                bone: runs[place].2,
            }
        })
    };
    let (first, second) = rayon::join(|| weigh(&states[0]), || states.get(1).map(weigh));
    let ends = [(&first, &states[0]), (second.as_ref().unwrap_or(&first), &states[states.len() - 1])];
    for (index, bone) in bones.iter_mut().enumerate().skip(1) {
        bone.at = share(bone.parent, bone.at);
        bone.beams = ends.map(|(beams, state)| beams[index].braced(weight(state, spans[index].1)));
        bone.log_smallness = (ends[1].0[1].reach / (bone.beams[1].reach + 1e-9) + 1e-9).ln();
    }
}
