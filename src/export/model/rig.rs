//! A skeleton and its animation. At rest no bone is turned, so each is bound by its place alone.

use glam::{DQuat, DVec3};

use crate::motion::Moment;
use crate::plant::rig::{Bone, BonePose};

/// A bone's place and scale are animated only where they stray by more than this share of the figure.
const SLACK: f64 = 4e-4;

pub struct Joint {
    pub bone: Bone,
    /// In its parent's space: at rest, and then at each time. The last two may be empty.
    pub offset: DVec3,
    pub turns: Vec<DQuat>,
    pub places: Vec<DVec3>,
    pub scales: Vec<f64>,
}

pub struct Rig {
    pub times: Vec<f32>,
    pub joints: Vec<Joint>,
}

impl Rig {
    /// `poses` holds each bone's posture at each moment. The last moment is the first again.
    pub fn new(bones: &[Bone], poses: &[Vec<BonePose>], moments: &[Moment], size: f64) -> Self {
        let mut joints = Vec::new();
        // Where the animation really takes each bone, so that what is left out does not add up.
        let mut reached: Vec<Vec<BonePose>> = Vec::new();
        for (index, bone) in bones.iter().enumerate() {
            let ground = BonePose::GROUND;
            let parent = |frame: usize| {
                reached.get(bone.parent as usize).map_or(ground, |parent: &Vec<BonePose>| parent[frame])
            };
            let local = |frame: usize| {
                let (outer, own) = (parent(frame), poses[frame % (poses.len() - 1)][index]);
                let turn = (outer.turn.inverse() * own.rigid_turn(bone)).normalize();
                let place = outer.turn.inverse() * (own.head - outer.head) / outer.scale;
                (if turn.w < 0.0 { -turn } else { turn }, (place, own.scale / outer.scale))
            };
            let (turns, (mut places, mut scales)): (Vec<_>, (Vec<_>, Vec<_>)) =
                (0..poses.len()).map(local).unzip();
            let offset = bone.head - bones[bone.parent as usize].head;
            if places.iter().all(|place| place.distance(offset) < SLACK * size) {
                places.clear();
            }
            if scales.iter().all(|scale| (scale - 1.0).abs() < SLACK) {
                scales.clear();
            }
            let whole = |frame: usize| {
                let outer = parent(frame);
                BonePose {
                    head: outer.head + outer.turn * places.get(frame).unwrap_or(&offset) * outer.scale,
                    turn: outer.turn * turns[frame],
                    scale: outer.scale * scales.get(frame).unwrap_or(&1.0),
                    ..ground
                }
            };
            let own = (0..poses.len()).map(whole).collect();
            reached.push(own);
            joints.push(Joint { bone: *bone, offset, turns, places, scales });
        }
        Self { times: moments.iter().map(|moment| moment.seconds as f32).collect(), joints }
    }
}
