//! A skeleton and its animation. At rest no bone is turned, so each is bound by its place alone.

use glam::{DQuat, DVec3};

use crate::motion::Moment;
use crate::plant::rig::{Bone, BonePose};

/// A bone's place and scale are animated only where they stray by more than this share of the figure.
const SLACK: f64 = 4e-4;

pub struct Joint {
    /// An index into the joints, before its own. The first is the ground, and its own parent.
    pub parent: usize,
    pub head: DVec3,
    /// In its parent's space: at rest, and then at each time. The last two may be empty.
    pub offset: DVec3,
    pub turns: Vec<DQuat>,
    pub places: Vec<DVec3>,
    pub scales: Vec<f64>,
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
    /// `poses` holds each bone's posture at each moment. The last moment is the first again.
    /// Only the bones that `is_used` marks become joints.
    pub fn new(
        bones: &[Bone],
        is_used: &[bool],
        poses: &[Vec<BonePose>],
        moments: &[Moment],
        size: f64,
    ) -> Self {
        let (mut joints, mut numbers) = (Vec::<Joint>::new(), Vec::new());
        // Where the animation really takes each joint, so that what is left out does not add up.
        let mut reached: Vec<Vec<BonePose>> = Vec::new();
        for (index, bone) in bones.iter().enumerate() {
            let bearer = numbers.get(bone.parent as usize).copied().unwrap_or(0);
            let is_joint = index == 0 || is_used[index];
            numbers.push(if is_joint { joints.len() } else { bearer });
            if !is_joint {
                continue;
            }
            let ground = BonePose::GROUND;
            let parent =
                |frame: usize| reached.get(bearer).map_or(ground, |parent: &Vec<BonePose>| parent[frame]);
            let local = |frame: usize| {
                let (outer, own) = (parent(frame), poses[frame % (poses.len() - 1)][index]);
                let turn = (outer.turn.inverse() * own.rigid_turn(bone)).normalize();
                let place = outer.turn.inverse() * (own.head - outer.head) / outer.scale;
                (if turn.w < 0.0 { -turn } else { turn }, (place, own.scale / outer.scale))
            };
            let (turns, (mut places, mut scales)): (Vec<_>, (Vec<_>, Vec<_>)) =
                (0..poses.len()).map(local).unzip();
            let offset = bone.head - joints.get(bearer).map_or(DVec3::ZERO, |joint| joint.head);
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
            joints.push(Joint { parent: bearer, head: bone.head, offset, turns, places, scales });
        }
        Self {
            times: moments.iter().map(|moment| moment.seconds as f32).collect(),
            joints,
            numbers,
            is_ground_idle: !is_used[0],
        }
    }
}
