//! A skeleton and its animation. At rest no bone is turned, so each is bound by its place alone.
//!
//! Poses are added one frame at a time and kept about as compactly as the file has them.

use glam::{DQuat, DVec3, Vec3};

use crate::plant::rig::{Bone, BonePose};

/// A bone's place and scale are animated only where they stray by more than this share of the figure.
const SLACK: f64 = 4e-4;
/// The value of a normalized 16-bit number that stands for 1.
const SHORT_ONE: f64 = 32_767.0;

pub struct Joint {
    /// An index into the joints, before its own. The first is the ground, and its own parent.
    pub parent: usize,
    bone: usize,
    pub head: DVec3,
    /// Its place in its parent's space, at rest.
    pub offset: DVec3,
    /// Its transform at each time, in its parent's space once the rig is finished. The last two may then be empty.
    pub turns: Vec<[i16; 4]>,
    pub places: Vec<Vec3>,
    pub scales: Vec<f32>,
}

fn packed(turn: DQuat) -> [i16; 4] {
    let turn = turn.normalize();
    (if turn.w < 0.0 { -turn } else { turn }).to_array().map(|part| (part * SHORT_ONE).round() as i16)
}

impl Joint {
    fn turn(&self, frame: usize) -> DQuat {
        DQuat::from_array(self.turns[frame].map(f64::from)).normalize()
    }

    /// Where a joint's origin would be that rides on this one at `offset`, while both are still in the model's space.
    fn carry(&self, frame: usize, offset: DVec3) -> Vec3 {
        self.places[frame] + (self.turn(frame) * offset).as_vec3() * self.scales[frame]
    }
}

pub struct Rig {
    pub times: Vec<f32>,
    pub joints: Vec<Joint>,
    /// For each bone, its own joint or the nearest toward the ground.
    pub numbers: Vec<usize>,
    /// No vertex follows the ground, so that is no joint of the skin.
    pub is_ground_idle: bool,
}

impl Rig {
    /// Only the bones that `is_used` marks become joints. It has no poses yet.
    pub fn new(bones: &[Bone], is_used: &[bool], times: Vec<f32>) -> Self {
        let (mut joints, mut numbers) = (Vec::<Joint>::new(), Vec::new());
        for (index, bone) in bones.iter().enumerate() {
            let parent = numbers.get(bone.parent as usize).copied().unwrap_or(0);
            let is_joint = index == 0 || is_used[index];
            numbers.push(if is_joint { joints.len() } else { parent });
            if is_joint {
                joints.push(Joint {
                    parent,
                    bone: index,
                    head: bone.head,
                    offset: bone.head - joints.get(parent).map_or(DVec3::ZERO, |joint| joint.head),
                    turns: Vec::with_capacity(times.len()),
                    places: Vec::with_capacity(times.len()),
                    scales: Vec::with_capacity(times.len()),
                });
            }
        }
        Self { times, joints, numbers, is_ground_idle: !is_used[0] }
    }

    /// Adds the pose of each bone at the next time.
    pub fn add(&mut self, bones: &[Bone], poses: &[BonePose]) {
        for joint in &mut self.joints {
            let pose = &poses[joint.bone];
            joint.turns.push(packed(pose.rigid_turn(&bones[joint.bone])));
            joint.places.push(pose.head.as_vec3());
            joint.scales.push(pose.scale as f32);
        }
    }

    /// Takes each joint into its parent's space, and drops the places and scales that a figure of this size can do without.
    pub fn finished(mut self, size: f64) -> Self {
        let (frames, mut is_animated) = (0..self.times.len(), vec![[false; 2]; self.joints.len()]);
        // Where a track is dropped, the joint is put where it will really be, so that errors do not add up.
        for (index, is_animated) in is_animated.iter_mut().enumerate().skip(1) {
            let (before, [joint, ..]) = self.joints.split_at_mut(index) else { continue };
            let parent = &before[joint.parent];
            let riding: Vec<Vec3> = frames.clone().map(|frame| parent.carry(frame, joint.offset)).collect();
            *is_animated = [
                riding.iter().zip(&joint.places).any(|(a, b)| f64::from(a.distance(*b)) >= SLACK * size),
                parent.scales.iter().zip(&joint.scales).any(|(a, b)| f64::from(b / a - 1.0).abs() >= SLACK),
            ];
            if !is_animated[0] {
                joint.places = riding;
            }
            if !is_animated[1] {
                joint.scales.clone_from(&parent.scales);
            }
        }
        for (index, [has_places, has_scales]) in is_animated.into_iter().enumerate().rev() {
            let (before, [joint, ..]) = self.joints.split_at_mut(index) else { continue };
            for (frame, parent) in frames.clone().filter_map(|frame| Some((frame, before.get(joint.parent)?)))
            {
                let (back, scale) = (parent.turn(frame).inverse(), parent.scales[frame]);
                joint.turns[frame] = packed(back * joint.turn(frame));
                joint.places[frame] = back.as_quat() * (joint.places[frame] - parent.places[frame]) / scale;
                joint.scales[frame] /= scale;
            }
            if !has_places {
                joint.places = Vec::new();
            }
            if !has_scales {
                joint.scales = Vec::new();
            }
        }
        self
    }
}
