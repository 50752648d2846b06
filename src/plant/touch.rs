//! What hands do to a plant: limbs that are pulled and let go, and limbs that have been cut and fall. Each is a closed
//! formula of the seconds since then.

use std::f32::consts::TAU;

use glam::{DQuat, DVec3, FloatExt, Vec3};

use super::beam::Beam;
use super::rig::{Bone, BonePose};
use crate::motion::smoothstep;

/// A hand pulls through a spring of so many newtons a metre, for each metre that the plant reaches.
const HAND_N_PER_M2: f32 = 130.0;
/// No hand bends one bone further.
const MOST_RADIANS: f32 = 0.7;
/// This acceleration stirs leaves as a stream of 1 does.
const STIRRING_MPS2: f32 = 40.0;
const GRAVITY_MPS2: f32 = 9.81;
/// A fallen limb lies for so long, and takes so long to sink away.
const LYING_SECONDS: f32 = 0.35;
const SINKING_SECONDS: f32 = 0.6;

#[derive(Clone, Copy, Debug)]
pub struct Pull {
    /// 0 for the scene's own, and then its neighbours. And the hash of the bone.
    pub tree: usize,
    pub bone: u64,
    /// The share of the way along it at which it is held, where that is at rest, and the way from there to the hand.
    pub at: f32,
    pub point: Vec3,
    pub by: Vec3,
    /// Seconds since it was let go.
    pub released: Option<f32>,
}

/// A limb of the scene's own tree that has been cut at the head of the bone with this hash, so many seconds ago.
#[derive(Clone, Copy, Debug)]
pub struct Fall {
    pub bone: u64,
    pub seconds: f32,
    /// Of its head, and how far it reaches.
    pub height_m: f32,
    pub reach_m: f32,
}

#[derive(Clone, Debug, Default)]
pub struct Touches {
    pub pulls: Vec<Pull>,
    pub falls: Vec<Fall>,
}

/// Accelerations over space, as a rigid body has them.
#[derive(Clone, Copy, Default)]
struct Field {
    angular: Vec3,
    at_origin: Vec3,
}

impl Field {
    fn turned(self, angular: Vec3, pivot: Vec3) -> Self {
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
    /// By bone, the bends at which the limb and the hand's spring are in balance.
    fn balance(&self, held: usize, bones: &[Bone], beams: &[Beam], unit_m: f32) -> Vec<Vec3> {
        let mut path: Vec<usize> = std::iter::successors(Some(held), |index| {
            Some(bones[*index].parent as usize).filter(|it| *it > 0)
        })
        .collect();
        path.reverse();
        let (way, distance) = (self.by.normalize_or_zero(), self.by.length() * unit_m);
        let mut bends = vec![Vec3::ZERO; bones.len()];
        // From the root out. Each bone turns no further than toward the hand, so a limp twig passes the force on.
        let mut bend = |newtons: f32| {
            let (mut turn, mut moved) = (glam::Quat::IDENTITY, Vec3::ZERO);
            for (step, index) in path.iter().copied().enumerate() {
                let (bone, beam) = (&bones[index], &beams[index]);
                let used = path.get(step + 1).map_or(self.at, |next| bones[*next].at);
                let used = if bone.is_supple { used } else { 1.0 };
                let pivot = bone.head + bone.chord * if bone.is_supple { f64::from(used) / 2.0 } else { 0.0 };
                let arm = turn * (self.point - pivot.as_vec3()) * unit_m;
                // Near the hand, the moment falls off along the bone, and its base takes more than its middle says.
                let uneven = 1.0
                    + ((beam.length * used).powi(2) / (12.0 * arm.length_squared() + 1e-12)).min(1.0 / 3.0);
                let [give, torque] =
                    [beam.flexibility * beam.length * uneven * newtons, arm.cross(way).length()];
                let radians =
                    (give * torque).atan2(1.0 + give * used * arm.dot(way).max(0.0)).min(MOST_RADIANS);
                let axis = arm.cross(way).normalize_or_zero() * radians;
                let own = glam::Quat::from_scaled_axis(axis * used);
                bends[index] = turn.inverse() * axis;
                (turn, moved) = (own * turn, moved + own * arm - arm);
            }
            moved.dot(way)
        };
        let spring = HAND_N_PER_M2 * beams[path[0]].reach;
        let (mut least, mut most) = (0.0, spring * distance);
        for _ in 0..24 {
            let newtons = f32::midpoint(least, most);
            if newtons < spring * (distance - bend(newtons)) { least = newtons } else { most = newtons }
        }
        bend(least);
        bends
    }
}

/// Lets the `bends` of a pull ring, and adds them to `sums` with how they shake all that they carry.
fn ring(
    bends: &[Vec3],
    seconds: f32,
    plant: (&[Bone], &[Beam]),
    (unit_m, leafiness): (f32, f32),
    sums: &mut [(Vec3, Vec3)],
) {
    let (bones, beams) = plant;
    // By bone: what is left of its bend, the square of its angular frequency, and their product. Then how it
    // accelerates what it carries: at the first instant, and now.
    let mut states = vec![(Vec3::ZERO, [Field::default(); 2]); bones.len()];
    for (index, (bone, beam)) in bones.iter().zip(beams).enumerate().skip(1) {
        let (outer, fields) = states[bone.parent as usize];
        let (left, square) = (beam.ringing(leafiness, seconds), (TAU * beam.hertz(leafiness)).powi(2));
        let share =
            if bone.parent > 0 { beam.sail / (beams[bone.parent as usize].sail + 1e-30) } else { 0.0 };
        let own = Vec3::new(left, square, left * square).lerp(outer, share.min(1.0));
        let head = bone.head.as_vec3() * unit_m;
        let [first, now] = fields.map(|field| field.at(head + beam.lever * beam.reach / 2.0));
        let jolt = if bends[index] == Vec3::ZERO { now - first * own.x } else { Vec3::ZERO };
        sums[index].0 += bends[index] * own.x
            + beam.lever.cross(jolt.normalize_or_zero()) * beam.bend(beam.heft * jolt.length());
        sums[index].1 += ((now - first * left).with_y(0.0) / STIRRING_MPS2).clamp_length_max(1.0);
        states[index] = (
            own,
            [fields[0].turned(bends[index] * own.y, head), fields[1].turned(bends[index] * own.z, head)],
        );
    }
}

impl Touches {
    pub fn is_empty(&self) -> bool {
        self.pulls.is_empty() && self.falls.is_empty()
    }

    /// From 0 to 1, how far they may have opened the crown.
    pub fn disturbance(&self) -> f32 {
        let pulls = self.pulls.iter().map(|pull| smoothstep(4.0, 1.0, pull.released.unwrap_or(0.0)));
        pulls.fold(f32::from(!self.falls.is_empty()), f32::max)
    }

    pub fn of_tree(&self, tree: usize) -> Self {
        Self {
            pulls: self.pulls.iter().filter(|pull| pull.tree == tree).copied().collect(),
            falls: if tree == 0 { self.falls.clone() } else { Vec::new() },
        }
    }

    /// By bone, or empty: the axis of its bend at rest times the radians, and the stream that stirs its leaves.
    pub fn bends(&self, bones: &[Bone], beams: &[Beam], unit_m: f32, leafiness: f32) -> Vec<(Vec3, Vec3)> {
        let mut sums = Vec::new();
        for pull in &self.pulls {
            let Some(held) = (1..bones.len()).find(|index| bones[*index].hash == pull.bone) else { continue };
            sums.resize(bones.len(), (Vec3::ZERO, Vec3::ZERO));
            let bends = pull.balance(held, bones, beams, unit_m);
            ring(&bends, pull.released.unwrap_or(0.0), (bones, beams), (unit_m, leafiness), &mut sums);
        }
        sums
    }

    /// A limb that has been cut tips over as it falls, lies a moment, and sinks into the ground.
    pub fn drop(&self, bone: &Bone, beam: &Beam, unit_m: f32, pose: &mut BonePose) {
        let Some(fall) = self.falls.iter().find(|fall| fall.bone == bone.hash) else { return };
        let landing = fall.falling_seconds();
        let sunk =
            smoothstep(0.0, SINKING_SECONDS, fall.seconds - landing - LYING_SECONDS) * 0.6 * beam.reach;
        let dropped = (0.5 * GRAVITY_MPS2 * fall.seconds * fall.seconds).min(fall.height_m) + sunk;
        let outward =
            (beam.lever + bone.head.as_vec3().normalize_or_zero() * 0.3).with_y(0.0).normalize_or(Vec3::X);
        let share = (fall.seconds / (landing + 1e-3)).min(1.0);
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
    use crate::plant::rig::{Exposure, pose};
    use crate::plant::samples::skeleton;
    use crate::plant::skeleton::Skeleton;

    fn tip(bone: &Bone) -> DVec3 {
        bone.head + bone.chord
    }

    /// How far the tip of the bone that is held has gone.
    fn moved(plant: &Skeleton, held: usize, by: Vec3, released: Option<f32>) -> DVec3 {
        let bone = &plant.bones[held];
        pulled(plant, held, by, released)[held].carry(bone, tip(bone), 1.0) - tip(bone)
    }

    fn pulled(plant: &Skeleton, held: usize, by: Vec3, released: Option<f32>) -> Vec<BonePose> {
        let (bone, point) = (plant.bones[held].hash, tip(&plant.bones[held]).as_vec3());
        let touches =
            Touches { pulls: vec![Pull { tree: 0, bone, at: 1.0, point, by, released }], falls: Vec::new() };
        pose(&plant.bones, plant.build(), &STILL, Exposure::default(), &touches)
    }

    #[test]
    fn a_pulled_pole_bends_and_rings_as_a_cantilever_does() {
        // 8 m tall, and 8 cm in radius.
        let pole = skeleton("[tree]\nvolume = true\ndepth = 0\nlength = 800\nthickness = 0.02\ntaper = 0");
        let (rigidity, kg_per_m) = (10e9 * PI * 0.08f64.powi(4) / 4.0, 900.0 * PI * 0.08 * 0.08);
        let (pole_spring, hand_spring) = (3.0 * rigidity / 512.0, 130.0 * 8.0);
        let held = moved(&pole, 1, Vec3::X * 50.0, None).x;
        assert!((held / (50.0 * hand_spring / (hand_spring + pole_spring)) - 1.0).abs() < 0.05, "{held}");
        let period = 2.0 * PI / (3.516 * (rigidity / (kg_per_m * 4096.0)).sqrt());
        let at = |periods: f64| moved(&pole, 1, Vec3::X * 50.0, Some((periods * period) as f32)).x / held;
        assert!(at(0.0) == 1.0 && at(0.5) < -0.8 && at(40.0).abs() < 1e-3);
        // It passes its place at rest for the tenth time within 5% of when the formula says.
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
