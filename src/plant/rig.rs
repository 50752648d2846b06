//! The bones at which the wind bends a plant. There are few, however much wood it has, and all else rides on them.

use glam::{DQuat, DVec3, Vec3};

use super::beam::{Beam, Stance, Swing};
use super::skeleton::{Leaf, Skeleton};
use super::touch::Touches;
use crate::motion::air::Air;
use crate::rules::curve::{Curve, rotation};
use crate::rules::plan::site::{WOOD_CLEARANCE_CM, Wall, stopped_by_walls};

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
    /// It comes earlier. This one starts `at` a share of the way along it, as its child number `index`. In a living
    /// tree that is the id of its first piece.
    pub parent: u32,
    pub at: f32,
    pub index: u32,
    pub head: DVec3,
    pub chord: DVec3,
    /// It curves along its length. Otherwise it turns at its head.
    pub is_supple: bool,
    /// It is the same at every age, and no other bone's.
    pub hash: u64,
    /// The logarithm of the whole plant's size over its limb's.
    pub log_smallness: f32,
    /// As a year starts and as it ends.
    pub beams: [Beam; 2],
}

/// What a plant's bones need to know of the rest of it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Build {
    /// The length of its unit, and of the longest strand that hangs from it.
    pub unit_m: f32,
    pub hanging_m: f32,
    pub is_evergreen: bool,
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
    /// About its leaves, along the scene's axes: see [`Air::stream`].
    pub stream: Vec3,
}

/// Where and when a plant stands in the air.
#[derive(Clone, Copy, Default)]
pub struct Exposure {
    /// From its own axes to the scene's, and where its foot is, in metres.
    pub facing: DQuat,
    pub foot: Vec3,
    /// It is added to each bone's smallness.
    pub focus: f32,
    /// How much of its year it has grown.
    pub year_share: f32,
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
    pub const GROUND: Self =
        Self { head: DVec3::ZERO, turn: DQuat::IDENTITY, flex: DVec3::ZERO, scale: 1.0, stream: Vec3::ZERO };

    /// Where a point goes that is held `at` a share of the way along the bone. Twin of `point_in` in
    /// `shaders/volume/plant.wgsl`.
    pub fn carry(&self, bone: &Bone, point: DVec3, at: f64) -> DVec3 {
        let (arm, half) = (self.turn * (point - bone.head), self.flex * (at / 2.0));
        let aside = half.cross(arm);
        self.head + arm + aside + half.cross(aside) * (2.0 / 3.0)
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
pub fn pose(bones: &[Bone], build: Build, air: &Air, exposure: Exposure, touches: &Touches) -> Vec<BonePose> {
    let (Exposure { facing, foot, focus, year_share }, leafiness) =
        (exposure, air.leafiness(build.is_evergreen));
    let beams: Vec<Beam> = bones.iter().map(|bone| bone.beams[0].lerp(&bone.beams[1], year_share)).collect();
    let pulled = touches.bends(bones, &beams, build.unit_m, leafiness);
    let (mut poses, mut swings) = (Vec::with_capacity(bones.len()), Vec::with_capacity(bones.len()));
    poses.push(BonePose { stream: air.stream(foot, build.hanging_m, 0), ..BonePose::GROUND });
    swings.push(Swing::default());
    for (index, (bone, beam)) in bones.iter().zip(&beams).enumerate().skip(1) {
        let (outer, at): (BonePose, _) = (poses[bone.parent as usize], f64::from(bone.at));
        let turn = rotation(outer.flex * at) * outer.turn;
        let stance = Stance {
            hash: bone.hash,
            place: foot + (facing * bone.head).as_vec3() * build.unit_m,
            direction: (facing * turn).as_quat() * beam.lever,
            leafiness,
            log_smallness: bone.log_smallness + focus,
        };
        let (blown, swing) = beam.sway(air, stance, swings[bone.parent as usize]);
        let (by_hand, stir) = pulled.get(index).copied().unwrap_or_default();
        let axis = facing.inverse() * blown.as_dvec3() + turn * by_hand.as_dvec3();
        let mut pose = BonePose {
            head: outer.carry(&bones[bone.parent as usize], bone.head, at),
            turn: if bone.is_supple { turn } else { rotation(axis) * turn },
            flex: if bone.is_supple { axis } else { DVec3::ZERO },
            scale: 1.0,
            stream: air.stream(stance.place, build.hanging_m, bone.hash) + stir,
        };
        touches.drop(bone, beam, build.unit_m, &mut pose);
        poses.push(pose);
        swings.push(swing);
    }
    poses
}

/// A plant of straight pieces, as the air has it and as far as `walls` let it go. It has no bones left.
pub fn posed(mut skeleton: Skeleton, air: &Air, focus: f32, walls: &[Wall]) -> Skeleton {
    let bones = skeleton.bones.split_off(0);
    let poses =
        pose(&bones, skeleton.build(), air, Exposure { focus, ..Exposure::default() }, &Touches::default());
    let carry = |grip: Grip, end: usize, point: DVec3| {
        poses[grip.bone as usize].carry(&bones[grip.bone as usize], point, grip.at[end].into())
    };
    let carry_wood = |grip: Grip, end: usize, point: DVec3| {
        let moved = carry(grip, end, point);
        let stopped = stopped_by_walls(walls, point.as_vec3(), moved.as_vec3(), WOOD_CLEARANCE_CM);
        moved + (stopped - moved.as_vec3()).as_dvec3()
    };
    for piece in &mut skeleton.wood {
        let (grip, ends) = (std::mem::take(&mut piece.grip), [piece.base, piece.base + piece.curve.chord()]);
        piece.base = carry_wood(grip, 0, ends[0]);
        piece.curve = Curve([carry_wood(grip, 1, ends[1]) - piece.base, DVec3::ZERO, DVec3::ZERO]);
    }
    for face in &mut skeleton.faces {
        let grip = std::mem::take(&mut face.grip);
        face.corners.iter_mut().chain([&mut face.base]).for_each(|point| *point = carry(grip, 1, *point));
    }
    for cluster in &mut skeleton.clusters {
        let grip = std::mem::take(&mut cluster.grip);
        let pose = &poses[grip.bone as usize];
        let turn = (rotation(pose.flex * f64::from(grip.along(0.5))) * pose.turn).as_quat();
        let origin_at_rest = cluster.origin.as_vec3();
        (cluster.origin, cluster.chord) = (carry_wood(grip, 0, cluster.origin), turn * cluster.chord);
        for leaf in &mut skeleton.leaves[cluster.leaves.start as usize..cluster.leaves.end as usize] {
            let middle = |origin: Vec3, leaf: &Leaf| origin + leaf.offset + leaf.axis * leaf.length / 2.0;
            let rest = middle(origin_at_rest, leaf);
            (leaf.offset, leaf.axis, leaf.normal) =
                (turn * leaf.offset, turn * leaf.axis, turn * leaf.normal);
            let moved = middle(cluster.origin.as_vec3(), leaf);
            leaf.offset += stopped_by_walls(walls, rest, moved, leaf.length) - moved;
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
            "[tree]\nvolume = true\ndepth = 6\ncrook = 30\nroll_jitter = 90\nbranches = [{ angle = 20 }, { angle = 50, at = 0.6 }]\n[leaves]\nshape = 'leaf'",
            "[lsystem]\naxiom = 'A'\nrules = 'A -> F[&FA]/(120)[&FA]F'\nangle = 30",
        ] {
            let (still, blown) = (skeleton(toml), skeleton_in(&figure(toml), &gale(), &Scope::WHOLE));
            let poses =
                pose(&still.bones, still.build(), gale().air(), Exposure::default(), &Touches::default());
            let mut moved = 0.0;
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
            assert!(moved > 0.02 * still.wood.len() as f64, "{}", moved / still.wood.len() as f64);
        }
    }
}
