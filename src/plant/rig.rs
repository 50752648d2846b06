//! The bones at which the wind bends a plant. There are few, however much wood it has, and all else rides on them.

use glam::{DQuat, DVec3, Vec2, Vec3, Vec3Swizzles};

use super::skeleton::Skeleton;
use crate::motion::wind::{Joint, Wind};
use crate::rules::curve::rotation;

/// Of the scene's own tree, in a picture.
pub const MOST_BONES: usize = 2500;

/// The bone with which a part moves, and the shares of the way along it at which the part's two ends are held.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Grip {
    pub bone: u32,
    pub at: [f32; 2],
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Bone {
    /// It comes earlier. This one starts `at` a share of the way along it, as its child number `index`.
    pub parent: u32,
    pub at: f32,
    pub index: u32,
    pub head: DVec3,
    pub chord: DVec3,
    /// The shares of the wind's bend by which it turns at its head, and curves along its length.
    pub hinge: f32,
    pub flex: f32,
    /// These are as in [`Joint`]. Its distance downwind is `lever` along the wind.
    pub hash: u64,
    pub level: u32,
    pub log_smallness: f32,
    pub lever: Vec3,
}

/// Where a bone is at one moment.
#[derive(Clone, Copy, Debug)]
pub struct BonePose {
    pub head: DVec3,
    /// From how it is at rest, at its head.
    pub turn: DQuat,
    /// The axis about which it curves, times the radians that its tip is turned by.
    pub flex: DVec3,
    pub scale: f64,
}

/// Where a plant stands in the wind.
#[derive(Clone, Copy, Default)]
pub struct Exposure {
    /// From its own axes to the scene's.
    pub facing: DQuat,
    /// Added to each bone's distance downwind, and to its smallness.
    pub downwind: f32,
    pub focus: f32,
    pub is_flat: bool,
}

impl Grip {
    pub fn along(self, share: f32) -> f32 {
        self.at[0] + (self.at[1] - self.at[0]) * share
    }

    /// Of something that is held at one point of this part.
    pub fn point(self, share: f32) -> Self {
        Self { bone: self.bone, at: [self.along(share); 2] }
    }
}

impl BonePose {
    pub const GROUND: Self = Self { head: DVec3::ZERO, turn: DQuat::IDENTITY, flex: DVec3::ZERO, scale: 1.0 };

    /// Where a point of the bone's centre line goes, which is held `at` a share of the way along it.
    pub fn carry(&self, bone: &Bone, point: DVec3, at: f64) -> DVec3 {
        let aside = self.flex.cross(self.turn * bone.chord);
        self.head
            + self.turn * (point - bone.head)
            + (aside / 2.0 + self.flex.cross(aside) * (at / 6.0)) * (at * at)
    }

    /// The one rotation that takes the bone's tip to where it is.
    pub fn rigid_turn(&self, bone: &Bone) -> DQuat {
        let (straight, curved) =
            (self.turn * bone.chord, self.carry(bone, bone.head + bone.chord, 1.0) - self.head);
        let bend = DQuat::from_rotation_arc(straight.normalize_or(DVec3::Y), curved.normalize_or(DVec3::Y));
        (bend * self.turn).normalize()
    }
}

/// Of bones that were made in still air.
pub fn pose(bones: &[Bone], wind: &Wind, exposure: Exposure) -> Vec<BonePose> {
    let Exposure { facing, downwind, focus, is_flat } = exposure;
    let toward = if is_flat { wind.toward.extend(0.0) } else { wind.along_ground() };
    let (lever_axis, mut poses) = (facing.inverse().as_quat() * toward, Vec::with_capacity(bones.len()));
    poses.push(BonePose::GROUND);
    for bone in &bones[1..] {
        let (outer, at): (BonePose, _) = (poses[bone.parent as usize], f64::from(bone.at));
        let turn = rotation(outer.flex * at) * outer.turn;
        let direction = (facing * (turn * bone.chord)).normalize_or_zero().as_vec3();
        let joint = Joint {
            hash: bone.hash,
            level: bone.level,
            downwind: downwind + bone.lever.dot(lever_axis),
            direction: if is_flat { direction.xy() } else { Vec2::Y },
            log_smallness: bone.log_smallness + focus,
        };
        let axis = if is_flat {
            DVec3::Z * f64::from(wind.turn(joint))
        } else {
            facing.inverse() * wind.bend(joint, direction).as_dvec3()
        };
        poses.push(BonePose {
            head: outer.carry(&bones[bone.parent as usize], bone.head, at),
            turn: rotation(axis * f64::from(bone.hinge)) * turn,
            flex: axis * f64::from(bone.flex),
            scale: 1.0,
        });
    }
    poses
}

/// A plant whose bones only turn at their heads, as the wind has it. It has no bones left.
pub fn posed(mut skeleton: Skeleton, wind: &Wind) -> Skeleton {
    let bones = skeleton.bones.split_off(0);
    let poses = pose(&bones, wind, Exposure::default());
    let carry = |grip: &mut Grip, point: &mut DVec3| {
        let bone = std::mem::take(grip).bone as usize;
        *point = poses[bone].carry(&bones[bone], *point, 0.0);
        poses[bone].turn
    };
    for piece in &mut skeleton.wood {
        let turn = carry(&mut piece.grip, &mut piece.base);
        piece.curve = piece.curve.map(|factor| turn * factor);
    }
    for cluster in &mut skeleton.clusters {
        let turn = carry(&mut cluster.grip, &mut cluster.origin).as_quat();
        cluster.chord = turn * cluster.chord;
        for leaf in &mut skeleton.leaves[cluster.leaves.start as usize..cluster.leaves.end as usize] {
            (leaf.offset, leaf.axis, leaf.normal) =
                (turn * leaf.offset, turn * leaf.axis, turn * leaf.normal);
        }
    }
    Skeleton { bones: vec![Bone::default()], ..skeleton }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::plant::growth::walk::Scope;
    use crate::plant::samples::{figure, gale, skeleton, skeleton_in};

    #[test]
    fn a_bent_bone_follows_the_arc_of_a_circle() {
        let bone = Bone { chord: DVec3::Y, ..Bone::default() };
        let tip = BonePose { flex: DVec3::Z * 0.3, ..BonePose::GROUND }.carry(&bone, DVec3::Y, 1.0);
        assert!(tip.distance(DVec3::new(0.3f64.cos() - 1.0, 0.3f64.sin(), 0.0) / 0.3) < 0.002, "{tip}");
    }

    #[test]
    fn posed_bones_take_the_wood_to_where_its_rules_have_it_in_the_wind() {
        for toml in [
            "[tree]\nvolume = true\ndepth = 6\ncrook = 30\nroll_jitter = 90\nbranches = [{ angle = 20 }, { angle = 50, at = 0.6 }]",
            "[lsystem]\naxiom = 'A'\nrules = 'A -> F[&FA]/(120)[&FA]F'\nangle = 30",
        ] {
            let (still, blown) = (skeleton(toml), skeleton_in(&figure(toml), &gale(), &Scope::WHOLE));
            let (poses, mut moved) = (pose(&still.bones, &gale(), Exposure::default()), 0.0);
            for (still_piece, blown_piece) in still.wood.iter().zip(&blown.wood) {
                let (bone, rest, truth) = (
                    still_piece.grip.bone as usize,
                    still.point(still_piece, 1.0),
                    blown.point(blown_piece, 1.0),
                );
                let found = poses[bone].carry(&still.bones[bone], rest, still_piece.grip.at[1].into());
                assert!(found.distance(truth) < 1e-4 * rest.length(), "{found} is not {truth}");
                moved += rest.distance(truth) / rest.length();
            }
            assert!(moved > 0.02 * still.wood.len() as f64);
        }
    }
}
