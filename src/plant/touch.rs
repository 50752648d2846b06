//! The user's interaction with a plant: limbs that are pulled and released, and limbs that have been cut and fall. Each
//! motion is a closed-form function of the time since the event, so there is no simulation state.
//!
//! The "hand" is the point to which the pointer has dragged a held limb.

use std::f32::consts::TAU;

use glam::{DQuat, DVec3, FloatExt, Vec3};

use super::beam::Beam;
use super::rig::{Bone, BonePose};
use crate::motion::smoothstep;

/// The hand pulls through a spring. This is its stiffness in N/m, per metre of the plant's reach.
const HAND_N_PER_M2: f32 = 130.0;
/// Greatest angle by which a pull bends one bone.
const MAX_BEND_RADIANS: f32 = 0.7;
/// The acceleration that moves leaves as much as an airflow of magnitude 1 does (see `Air::stream`).
const STIRRING_MPS2: f32 = 40.0;
const GRAVITY_MPS2: f32 = 9.81;
/// Time for which a fallen limb lies on the ground.
const LYING_SECONDS: f32 = 0.35;
/// Time that a fallen limb takes to sink out of sight.
const SINKING_SECONDS: f32 = 0.6;

/// A limb that is being pulled, or that still oscillates after its release.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pull {
    /// Which tree is pulled: 0 is the scene's main tree, and higher numbers are its neighbours.
    pub tree: usize,
    /// Hash of the held bone.
    pub bone: u64,
    /// Where the bone is held, from 0 at its head to 1 at its tip.
    pub at: f32,
    /// Rest position of the held point, in skeleton units.
    pub point: Vec3,
    /// Vector from `point` to the hand, in skeleton units.
    pub by: Vec3,
    /// Seconds since the release. `None` while the limb is held.
    pub released: Option<f32>,
}

/// A limb that has been cut from the scene's main tree.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Fall {
    /// Hash of the bone at whose head the cut was made.
    pub bone: u64,
    /// Time since the cut.
    pub seconds: f32,
    /// Height of the cut above the ground.
    pub height_m: f32,
    /// Length of the limb with its subtree.
    pub reach_m: f32,
}

/// All the interactions that are in progress at one moment.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Touches {
    pub pulls: Vec<Pull>,
    pub falls: Vec<Fall>,
}

/// The acceleration field of a rigid body, without the centripetal term.
#[derive(Clone, Copy, Default)]
struct AccelerationField {
    angular: Vec3,
    at_origin: Vec3,
}

impl AccelerationField {
    /// Adds an angular acceleration about `pivot`.
    fn plus_angular(self, angular: Vec3, pivot: Vec3) -> Self {
        Self { angular: self.angular + angular, at_origin: self.at_origin - angular.cross(pivot) }
    }

    fn at(self, point: Vec3) -> Vec3 {
        self.at_origin + self.angular.cross(point)
    }
}

impl Fall {
    fn falling_seconds(self) -> f32 {
        (2.0 * self.height_m.max(self.reach_m) / GRAVITY_MPS2).sqrt()
    }

    pub fn is_over(self) -> bool {
        self.seconds > self.falling_seconds() + LYING_SECONDS + SINKING_SECONDS
    }
}

impl Pull {
    /// Solves for static equilibrium between the limb and the hand's spring, by bisection on the force. `held` is the
    /// index of the held bone. Returns each bone's bend as a rotation vector in its rest frame.
    fn equilibrium(&self, held: usize, bones: &[Bone], beams: &[Beam], unit_m: f32) -> Vec<Vec3> {
        let mut path: Vec<usize> = std::iter::successors(Some(held), |index| {
            Some(bones[*index].parent as usize).filter(|it| *it > 0)
        })
        .collect();
        path.reverse();
        let (direction, distance) = (self.by.normalize_or_zero(), self.by.length() * unit_m);
        let mut bends = vec![Vec3::ZERO; bones.len()];
        // Fills `bends` for a given force, from the root outward, and returns how far the held point moves toward the
        // hand. No bone turns past the direction of the hand, so a limp twig passes the force on to its parent.
        let mut bend = |newtons: f32| {
            let (mut turn, mut moved) = (glam::Quat::IDENTITY, Vec3::ZERO);
            for (step, index) in path.iter().copied().enumerate() {
                let (bone, beam) = (&bones[index], &beams[index]);
                let span = path.get(step + 1).map_or(self.at, |next| bones[*next].at);
                let span = if bone.is_flexible { span } else { 1.0 };
                let pivot =
                    bone.head + bone.chord * if bone.is_flexible { f64::from(span) / 2.0 } else { 0.0 };
                let arm = turn * (self.point - pivot.as_vec3()) * unit_m;
                // Near the hand the bending moment falls off along the bone, so the base bends more than the moment at
                // the midpoint predicts.
                let uneven = 1.0
                    + ((beam.length * span).powi(2) / (12.0 * arm.length_squared() + 1e-12)).min(1.0 / 3.0);
                let [bend_per_m, moment_arm] =
                    [beam.flexibility * beam.length * uneven * newtons, arm.cross(direction).length()];
                let radians = (bend_per_m * moment_arm)
                    .atan2(1.0 + bend_per_m * span * arm.dot(direction).max(0.0))
                    .min(MAX_BEND_RADIANS);
                let axis = arm.cross(direction).normalize_or_zero() * radians;
                let rotation = glam::Quat::from_scaled_axis(axis * span);
                bends[index] = turn.inverse() * axis;
                (turn, moved) = (rotation * turn, moved + rotation * arm - arm);
            }
            moved.dot(direction)
        };
        let spring = HAND_N_PER_M2 * beams[path[0]].reach;
        let (mut low, mut high) = (0.0, spring * distance);
        for _ in 0..24 {
            let newtons = f32::midpoint(low, high);
            if newtons < spring * (distance - bend(newtons)) { low = newtons } else { high = newtons }
        }
        bend(low);
        bends
    }
}

/// Evaluates the damped oscillation of a pull's `bends` at `seconds` after the release, and the shaking that it causes
/// in the limbs and leaves that those bones carry. Adds each bone's bend and leaf airflow to `sums`.
fn oscillate(
    bends: &[Vec3],
    seconds: f32,
    plant: (&[Bone], &[Beam]),
    (unit_m, leafiness): (f32, f32),
    sums: &mut [(Vec3, Vec3)],
) {
    let (bones, beams) = plant;
    // Per bone, a vector of: the fraction of its bend that remains, its squared angular frequency, and their product.
    // Beside that, the acceleration fields that the bone imposes on its subtree: at the release, and at `seconds`.
    let mut states = vec![(Vec3::ZERO, [AccelerationField::default(); 2]); bones.len()];
    for (index, (bone, beam)) in bones.iter().zip(beams).enumerate().skip(1) {
        let (inherited, fields) = states[bone.parent as usize];
        let (remaining, omega_squared) =
            (beam.ringing(leafiness, seconds), (TAU * beam.hertz(leafiness)).powi(2));
        let share = if bone.parent > 0 {
            beam.drag_area / (beams[bone.parent as usize].drag_area + 1e-30)
        } else {
            0.0
        };
        let response =
            Vec3::new(remaining, omega_squared, remaining * omega_squared).lerp(inherited, share.min(1.0));
        let head = bone.head.as_vec3() * unit_m;
        let [initial, current] = fields.map(|field| field.at(head + beam.lever * beam.reach / 2.0));
        // A bone that was not pulled is shaken by the acceleration of the bones that carry it.
        let jolt = if bends[index] == Vec3::ZERO { current - initial * response.x } else { Vec3::ZERO };
        sums[index].0 += bends[index] * response.x
            + beam.lever.cross(jolt.normalize_or_zero())
                * beam.bend(beam.curvature_per_acceleration * jolt.length());
        sums[index].1 += ((current - initial * remaining).with_y(0.0) / STIRRING_MPS2).clamp_length_max(1.0);
        states[index] = (
            response,
            [
                fields[0].plus_angular(bends[index] * response.y, head),
                fields[1].plus_angular(bends[index] * response.z, head),
            ],
        );
    }
}

impl Touches {
    pub fn is_empty(&self) -> bool {
        self.pulls.is_empty() && self.falls.is_empty()
    }

    /// The interactions that affect one tree, numbered as in [`Pull::tree`].
    pub fn of_tree(&self, tree: usize) -> Self {
        Self {
            pulls: self.pulls.iter().filter(|pull| pull.tree == tree).copied().collect(),
            falls: if tree == 0 { self.falls.clone() } else { Vec::new() },
        }
    }

    /// For each bone: the bend that pulls cause, as a rotation vector in its rest frame, and the airflow that stirs its
    /// leaves. Empty if none of the bones is pulled.
    pub fn bends(&self, bones: &[Bone], beams: &[Beam], unit_m: f32, leafiness: f32) -> Vec<(Vec3, Vec3)> {
        let mut sums = Vec::new();
        for pull in &self.pulls {
            let Some(held) = (1..bones.len()).find(|index| bones[*index].hash == pull.bone) else { continue };
            sums.resize(bones.len(), (Vec3::ZERO, Vec3::ZERO));
            let bends = pull.equilibrium(held, bones, beams, unit_m);
            oscillate(&bends, pull.released.unwrap_or(0.0), (bones, beams), (unit_m, leafiness), &mut sums);
        }
        sums
    }

    /// Animates `pose` if `bone` has been cut: the limb tips over as it falls, lies for a moment, and sinks into the
    /// ground.
    pub fn drop(&self, bone: &Bone, beam: &Beam, unit_m: f32, pose: &mut BonePose) {
        let Some(fall) = self.falls.iter().find(|fall| fall.bone == bone.hash) else { return };
        let landing = fall.falling_seconds();
        let sunk =
            smoothstep(0.0, SINKING_SECONDS, fall.seconds - landing - LYING_SECONDS) * 0.6 * beam.reach;
        let dropped = (0.5 * GRAVITY_MPS2 * fall.seconds * fall.seconds).min(fall.height_m) + sunk;
        let outward =
            (beam.lever + bone.head.as_vec3().normalize_or_zero() * 0.3).with_y(0.0).normalize_or(Vec3::X);
        // Fraction of the fall that has elapsed. The limb is horizontal by the time it lands.
        let share = (fall.seconds / (landing + 1e-3)).min(1.0);
        // The limb tips over slowly at first, through its whole angle above the horizontal.
        let tipped = beam.lever.normalize_or(Vec3::Y).y.asin() * share.lerp(share * share, 0.7);
        pose.turn = DQuat::from_scaled_axis((Vec3::Y.cross(outward) * tipped).as_dvec3()) * pose.turn;
        pose.head += ((outward * 0.12 * dropped.min(fall.height_m) - Vec3::Y * dropped) / unit_m).as_dvec3();
        pose.flex = pose.flex.lerp(DVec3::ZERO, share.into());
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::motion::air::STILL;
    use crate::plant::posing::{WindPlacement, pose};
    use crate::plant::samples::skeleton;
    use crate::plant::skeleton::Skeleton;

    fn tip(bone: &Bone) -> DVec3 {
        bone.head + bone.chord
    }

    /// Displacement of the tip of the held bone.
    fn moved(plant: &Skeleton, held: usize, by: Vec3, released: Option<f32>) -> DVec3 {
        let bone = &plant.bones[held];
        pulled(plant, held, by, released)[held].skin_point(bone, tip(bone), 1.0) - tip(bone)
    }

    fn pulled(plant: &Skeleton, held: usize, by: Vec3, released: Option<f32>) -> Vec<BonePose> {
        let (bone, point) = (plant.bones[held].hash, tip(&plant.bones[held]).as_vec3());
        let touches =
            Touches { pulls: vec![Pull { tree: 0, bone, at: 1.0, point, by, released }], falls: Vec::new() };
        pose(&plant.bones, plant.build(), &STILL, WindPlacement::default(), &touches)
    }

    #[test]
    fn a_pulled_pole_bends_and_rings_as_a_cantilever_does() {
        // The pole is 8 m tall and 8 cm in radius.
        let pole = skeleton("[tree]\nvolume = true\ndepth = 0\nlength = 800\nthickness = 0.02\ntaper = 0");
        let (rigidity, kg_per_m) = (10e9 * PI * 0.08f64.powi(4) / 4.0, 900.0 * PI * 0.08 * 0.08);
        let (pole_spring, hand_spring) = (3.0 * rigidity / 512.0, 130.0 * 8.0);
        let held = moved(&pole, 1, Vec3::X * 50.0, None).x;
        assert!((held / (50.0 * hand_spring / (hand_spring + pole_spring)) - 1.0).abs() < 0.05, "{held}");
        let period = 2.0 * PI / (3.516 * (rigidity / (kg_per_m * 4096.0)).sqrt());
        let at = |periods: f64| moved(&pole, 1, Vec3::X * 50.0, Some((periods * period) as f32)).x / held;
        assert!(at(0.0) == 1.0 && at(0.5) < -0.8 && at(40.0).abs() < 1e-3);
        // The pole passes its rest position for the tenth time within 5% of the time that the formula predicts.
        assert!(at(4.75 * 0.95) < 0.0 && at(4.75 * 1.05) > 0.0);
    }

    #[test]
    fn a_twig_follows_the_hand_a_trunk_does_not_and_letting_go_shakes_the_rest() {
        let tree = skeleton("[tree]\nvolume = true\ndepth = 7\nthickness = 0.1\ntaper = 1\nthinning = 0.5");
        let (by, far) =
            (Vec3::Z * 30.0, (3..tree.bones.len()).find(|index| tree.bones[*index].parent == 1).unwrap());
        assert!(moved(&tree, 8, by, None).z > 20.0 && moved(&tree, 1, by, None).z < 2.0);
        assert_eq!(moved(&tree, 8, by, Some(0.0)), moved(&tree, 8, by, None));
        // The bough on the far side only rides on the trunk, until another is let go.
        let bend = |seconds: f32| pulled(&tree, 4, 5.0 * by, Some(seconds))[far].flex.length();
        assert!(bend(0.0) < 1e-7 && (1..10).any(|step| bend(0.1 * step as f32) > 1e-4));
    }
}
