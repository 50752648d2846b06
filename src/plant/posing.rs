//! Skeletal animation of a plant: forward kinematics for bones that bend under wind and under the user's pulls.
//! Positions are in the skeleton's space and units unless stated otherwise.

use glam::{DQuat, DVec3, Vec3};

use super::beam::{Beam, LimbPlacement, Swing};
use super::organs::set::{Leaf, OrganSet};
use super::rig::{Bone, BonePose, RigProperties, SkinBinding};
use super::skeleton::Skeleton;
use super::touch::Touches;
use crate::motion::air::Air;
use crate::rules::curve::{Curve, rotation};
use crate::rules::plan::site::{WOOD_CLEARANCE_CM, Wall, stopped_by_walls};

/// The placement of one plant instance in the wind field, and its stage of growth.
#[derive(Clone, Copy, Default)]
pub struct WindPlacement {
    /// Rotation from the plant's axes to the scene's.
    pub facing: DQuat,
    /// Position of the plant's base in the scene, in metres.
    pub foot: Vec3,
    /// Logarithm of the fraction of the plant that the view takes in: 0 for all of it, negative when zoomed in. Added
    /// to each bone's `log_smallness`.
    pub focus: f32,
    /// Progress through the current year of growth, from 0 to 1.
    pub year_share: f32,
}

/// Poses every bone under the wind and the user's `touches`, parents first. `bones` must have been built in still air.
pub fn pose(
    bones: &[Bone],
    build: RigProperties,
    air: &Air,
    exposure: WindPlacement,
    touches: &Touches,
) -> Vec<BonePose> {
    let (WindPlacement { facing, foot, focus, year_share }, leafiness) =
        (exposure, air.leafiness(build.is_evergreen));
    // Each bone has a beam (its bending properties) for the start and for the end of the year.
    let beams: Vec<Beam> = bones.iter().map(|bone| bone.beams[0].lerp(&bone.beams[1], year_share)).collect();
    let pulled = touches.bends(bones, &beams, build.unit_m, leafiness);
    let (mut poses, mut swings) = (Vec::with_capacity(bones.len()), Vec::with_capacity(bones.len()));
    poses.push(BonePose { stream: air.stream(foot, build.hanging_m, 0), ..BonePose::GROUND });
    swings.push(Swing::default());
    for (index, (bone, beam)) in bones.iter().zip(&beams).enumerate().skip(1) {
        let (parent, at): (BonePose, _) = (poses[bone.parent as usize], f64::from(bone.at));
        let turn = rotation(parent.flex * at) * parent.turn;
        let stance = LimbPlacement {
            hash: bone.hash,
            place: foot + (facing * bone.head).as_vec3() * build.unit_m,
            direction: (facing * turn).as_quat() * beam.lever,
            leafiness,
            log_smallness: bone.log_smallness + focus,
        };
        let (wind_bend, swing) = beam.sway(air, stance, swings[bone.parent as usize]);
        // `stir` is the airflow that a released limb adds about its leaves.
        let (pull_bend, stir) = pulled.get(index).copied().unwrap_or_default();
        let axis = facing.inverse() * wind_bend.as_dvec3() + turn * pull_bend.as_dvec3();
        let mut pose = BonePose {
            head: parent.skin_point(&bones[bone.parent as usize], bone.head, at),
            turn: if bone.is_flexible { turn } else { rotation(axis) * turn },
            flex: if bone.is_flexible { axis } else { DVec3::ZERO },
            scale: 1.0,
            stream: air.stream(stance.place, build.hanging_m, bone.hash) + stir,
        };
        touches.drop(bone, beam, build.unit_m, &mut pose);
        poses.push(pose);
        swings.push(swing);
    }
    poses
}

/// Bakes the wind's pose into a skeleton of straight pieces. `walls` stop wood and organs from moving through them. The
/// result has only the ground bone.
pub fn posed(mut skeleton: Skeleton, air: &Air, focus: f32, walls: &[Wall]) -> Skeleton {
    let bones = skeleton.bones.split_off(0);
    let poses = pose(
        &bones,
        skeleton.build(),
        air,
        WindPlacement { focus, ..WindPlacement::default() },
        &Touches::default(),
    );
    // Moves a point with its bone. `end` is 0 for the base of the bound part, and 1 for its tip.
    let carry = |binding: SkinBinding, end: usize, point: DVec3| {
        poses[binding.bone as usize].skin_point(&bones[binding.bone as usize], point, binding.at[end].into())
    };
    let carry_wood = |binding: SkinBinding, end: usize, point: DVec3| {
        let moved = carry(binding, end, point);
        let stopped = stopped_by_walls(walls, point.as_vec3(), moved.as_vec3(), WOOD_CLEARANCE_CM);
        moved + (stopped - moved.as_vec3()).as_dvec3()
    };
    for piece in &mut skeleton.wood {
        let (binding, ends) =
            (std::mem::take(&mut piece.binding), [piece.base, piece.base + piece.curve.chord()]);
        piece.base = carry_wood(binding, 0, ends[0]);
        piece.curve = Curve([carry_wood(binding, 1, ends[1]) - piece.base, DVec3::ZERO, DVec3::ZERO]);
    }
    for face in &mut skeleton.faces {
        let binding = std::mem::take(&mut face.binding);
        face.corners.iter_mut().chain([&mut face.base]).for_each(|point| *point = carry(binding, 1, *point));
    }
    for OrganSet { clusters, items, .. } in &mut skeleton.organs {
        for cluster in clusters {
            let binding = std::mem::take(&mut cluster.binding);
            let pose = &poses[binding.bone as usize];
            let turn = (rotation(pose.flex * f64::from(binding.along(0.5))) * pose.turn).as_quat();
            let origin_at_rest = cluster.origin.as_vec3();
            (cluster.origin, cluster.chord) = (carry_wood(binding, 0, cluster.origin), turn * cluster.chord);
            for leaf in &mut items[cluster.items.start as usize..cluster.items.end as usize] {
                let middle = |origin: Vec3, leaf: &Leaf| origin + leaf.offset + leaf.axis * leaf.length / 2.0;
                let rest = middle(origin_at_rest, leaf);
                (leaf.offset, leaf.axis, leaf.normal) =
                    (turn * leaf.offset, turn * leaf.axis, turn * leaf.normal);
                let moved = middle(cluster.origin.as_vec3(), leaf);
                leaf.offset += stopped_by_walls(walls, rest, moved, leaf.length) - moved;
            }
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
    fn posed_bones_take_the_wood_to_where_its_rules_have_it_in_the_wind() {
        for toml in [
            "[tree]\nvolume = true\ndepth = 6\ncrook = 30\nroll_jitter = 90\nbranches = [{ angle = 20 }, { angle = 50, at = 0.6 }]\n[leaves]\nshape = 'leaf'",
            "[lsystem]\naxiom = 'A'\nrules = 'A -> F[&FA]/(120)[&FA]F'\nangle = 30",
        ] {
            let (still, blown) = (skeleton(toml), skeleton_in(figure(toml), &gale(), &Scope::WHOLE));
            let poses = pose(
                &still.bones,
                still.build(),
                gale().air(),
                WindPlacement::default(),
                &Touches::default(),
            );
            let mut moved = 0.0;
            for (still_piece, blown_piece) in still.wood.iter().zip(&blown.wood) {
                let (bone, rest, truth) = (
                    still_piece.binding.bone as usize,
                    still.point(still_piece, 1.0),
                    blown.point(blown_piece, 1.0),
                );
                let found =
                    poses[bone].skin_point(&still.bones[bone], rest, still_piece.binding.at[1].into());
                assert!(found.distance(truth) < 1e-4 * rest.length(), "{found} is not {truth}");
                moved += rest.distance(truth) / rest.length();
            }
            assert!(moved > 0.02 * still.wood.len() as f64, "{}", moved / still.wood.len() as f64);
        }
    }
}
