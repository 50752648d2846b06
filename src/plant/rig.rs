//! The rig of a plant: its bones, their poses, and skinning. `posing.rs` computes the poses.
//!
//! Only the largest limbs are bones, however much wood there is. Every other part is skinned to a single bone.
//! Positions are in the skeleton's space and units unless stated otherwise.

use glam::{DQuat, DVec3, Vec3};

use super::beam::Beam;

/// Bone budget for rendering the scene's main tree.
pub const MAX_BONES: usize = 2500;

/// Binds a part of the plant to the one bone that moves it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct SkinBinding {
    pub bone: u32,
    /// Where the part's base and tip are attached along the bone, each from 0 at its head to 1 at its tip.
    pub at: [f32; 2],
}

/// A bone in its rest pose.
#[derive(Clone, Copy, Debug, Default)]
pub struct Bone {
    /// Index of the parent bone, which comes earlier in the list.
    pub parent: u32,
    /// Where this bone starts along its parent, from 0 to 1.
    pub at: f32,
    /// This bone's number among its parent's children. In a living (simulated) tree, the id of its first piece.
    pub index: u32,
    /// Position of the bone's base.
    pub head: DVec3,
    /// Vector from the head to the tip.
    pub chord: DVec3,
    /// Whether the bone curves along its length. Otherwise it rotates rigidly about its head.
    pub is_flexible: bool,
    /// Identifier that is unique to this bone and stays the same at every age.
    pub hash: u64,
    /// Natural logarithm of the whole plant's size divided by this limb's size.
    pub log_smallness: f32,
    /// Mechanical properties at the start and at the end of the current year of growth.
    pub beams: [Beam; 2],
}

/// The properties of a whole plant that posing its bones needs.
#[derive(Clone, Copy, Debug, Default)]
pub struct RigProperties {
    /// Metres per skeleton unit.
    pub unit_m: f32,
    /// Length of the longest hanging strand of leaves, in metres.
    pub hanging_m: f32,
    pub is_evergreen: bool,
}

/// The transform of a bone at one moment.
#[derive(Clone, Copy, Debug)]
pub struct BonePose {
    pub head: DVec3,
    /// Rotation from the rest pose, at the bone's head.
    pub turn: DQuat,
    /// Bend along the bone as a rotation vector: the axis, times the angle in radians between head and tip.
    pub flex: DVec3,
    pub scale: f64,
    /// Airflow around the bone's leaves, in scene axes. See [`Air::stream`].
    pub stream: Vec3,
}

impl SkinBinding {
    /// Converts a fraction along the bound part to a fraction along the bone.
    pub fn along(self, share: f32) -> f32 {
        self.at[0] + (self.at[1] - self.at[0]) * share
    }

    /// The binding for something that is attached at the fraction `share` along this part.
    pub fn point(self, share: f32) -> Self {
        Self { bone: self.bone, at: [self.along(share); 2] }
    }
}

impl BonePose {
    pub const GROUND: Self =
        Self { head: DVec3::ZERO, turn: DQuat::IDENTITY, flex: DVec3::ZERO, scale: 1.0, stream: Vec3::ZERO };

    /// Skins a rest-pose `point` that is attached at the fraction `at` along the bone. The bend is a circular arc,
    /// approximated to second order in its angle.
    ///
    /// Must match the shader function `point_in`.
    pub fn skin_point(&self, bone: &Bone, point: DVec3, at: f64) -> DVec3 {
        let (arm, half) = (self.turn * (point - bone.head), self.flex * (at / 2.0));
        let sideways = half.cross(arm);
        self.head + arm + sideways + half.cross(sideways) * (2.0 / 3.0)
    }

    /// The rigid rotation about the head that aims the bone at its bent tip.
    pub fn rigid_turn(&self, bone: &Bone) -> DQuat {
        let (straight, curved) =
            (self.turn * bone.chord, self.skin_point(bone, bone.head + bone.chord, 1.0) - self.head);
        let bend = DQuat::from_rotation_arc(straight.normalize_or(DVec3::Y), curved.normalize_or(DVec3::Y));
        (bend * self.turn).normalize()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bent_bone_follows_the_arc_of_a_circle() {
        let bone = Bone { chord: DVec3::Y, ..Bone::default() };
        let tip = BonePose { flex: DVec3::Z * 0.3, ..BonePose::GROUND }.skin_point(&bone, DVec3::Y, 1.0);
        assert!(tip.distance(DVec3::new(0.3f64.cos() - 1.0, 0.3f64.sin(), 0.0) / 0.3) < 0.002, "{tip}");
    }
}
