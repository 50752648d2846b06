//! The roots that run out from the ridges of a living tree's trunk, and sink into the turf.

use std::f32::consts::TAU;

use glam::{Quat, Vec3};

use super::ring::Ring;
use crate::hash::{self, Purpose};
use crate::plant::roots;

/// A root's course. Each point is its distance from the trunk's axis, its height and its radius, in radii of the trunk.
const PROFILE: [[f32; 3]; 6] = [
    [0.45, 0.6, 0.4],
    [1.0, 0.14, 0.36],
    [1.45, -0.03, 0.26],
    [1.9, -0.07, 0.19],
    [2.4, -0.11, 0.15],
    [2.9, -0.3, 0.1],
];
/// How far a root strays to either side for each radius of the trunk that it runs out, in radians.
const MEANDER_RADIANS: f32 = 0.13;
/// The `Ring::slenderness` of a root.
const SLENDERNESS: f32 = 2.0;

/// The rings of each root of the trunk that starts with `foot`. They come out of the ground as `emergence` rises from 0
/// to 1.
pub fn rings(foot: Ring, emergence: f32, seed: u64) -> impl Iterator<Item = [Ring; PROFILE.len()]> {
    (0..roots::RIDGES).map(move |number| {
        let turns = roots::ridge_turns(number);
        // The ridges that stand out furthest have the largest roots.
        let is_before_hollow = number == 0 || number == roots::RIDGES - 1;
        let size = emergence
            * (1.0 - 0.6 * foot.hollow * f32::from(is_before_hollow))
            * (0.6 + 0.35 * (roots::buttress(1.0, turns) as f32 - 1.0));
        let mut radians = (turns as f32 - 0.5) * TAU;
        let mut step = 0;
        let points = PROFILE.map(|[distance, height, _]| {
            step += 1;
            let luck = hash::signed(hash::child(seed, u64::from(number) * 16 + step), Purpose::Snake) as f32;
            radians += MEANDER_RADIANS * luck * f32::from(distance > 1.5);
            let outward = Quat::from_rotation_y(radians) * foot.seam.with_y(0.0).normalize_or(Vec3::NEG_Z);
            let distance = distance.min(1.0) + (distance - 1.0).max(0.0) * size;
            foot.point + (outward * distance + Vec3::Y * height * size) * foot.radius
        });
        let mut grain = f32::from(number) * 3.0;
        std::array::from_fn(|index| {
            let [before, after] =
                [index.saturating_sub(1), (index + 1).min(points.len() - 1)].map(|index| points[index]);
            let (tangent, radius) =
                ((after - before).normalize_or(Vec3::X), PROFILE[index][2] * size * foot.radius);
            grain += before.distance(points[index]) / radius;
            Ring {
                point: points[index],
                radius,
                tangent,
                seam: Vec3::NEG_Y.reject_from_normalized(tangent).normalize_or(Vec3::X),
                grain,
                slenderness: SLENDERNESS,
                ..Ring::default()
            }
        })
    })
}
