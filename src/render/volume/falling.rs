//! The leaves and petals that leave a twig, tumble downwind and come to rest.

use std::f32::consts::TAU;

use glam::{Quat, Vec3, Vec3A, Vec3Swizzles};

use super::land::Land;
use super::mesh::change::ChangeTexels;
use super::mesh::foliage::{LeafTexels, short};
use super::mesh::meshlet::{snorm, unorm};
use super::select::Placed;
use crate::hash::{self, Purpose};
use crate::motion::{Moment, smoothstep};

/// Each twig lets one go so often. It falls for up to the first share of that time, and withers in the last.
const CYCLE_SECONDS: f64 = 11.0;
const FALLING: f32 = 0.7;
const WITHERING: f32 = 0.1;
const MOST: f32 = 256.0;
/// One leaf alone must be a little larger than life to be seen: at least this share of the tree.
const LEAST_LENGTH: f32 = 0.006;

/// Adds those of one plant, in ground space. `rate` is from 0 to 1, and `wind` how far they drift for each unit of fall.
pub fn shed(
    plant: &Placed,
    land: &Land,
    rate: f32,
    wind: Vec3,
    moment: Moment,
    leaves: &mut Vec<LeafTexels>,
) {
    let length = (1.3 * plant.mesh.leaf_length * plant.scale * land.scale).max(LEAST_LENGTH);
    let (count, cycles) = (MOST * rate * plant.presence, moment.cycles(CYCLE_SECONDS).fract() as f32);
    for (index, tuft) in plant.mesh.tufts.iter().cycle().enumerate().take(count.ceil() as usize) {
        let hash = hash::child(u64::from(tuft.lot.to_bits() ^ plant.turn.x.to_bits()), index as u64);
        let random = |purpose| hash::unit(hash, purpose) as f32;
        let (age, start) =
            ((cycles + random(Purpose::Delay)).fract(), land.to_ground(plant.at_rest(tuft.center.into())));
        let drop = (start.y - land.to_ground(plant.foot).y).max(1e-3);
        let fallen = (age / (FALLING * (drop * (1.0 + 0.5 * random(Purpose::Fall))).min(1.0))).min(1.0);
        let spin = TAU * (random(Purpose::Roll) + fallen * drop * (4.0 + 5.0 * random(Purpose::Swing)));
        let swirl = Vec3A::new(spin.cos(), 0.0, (0.7 * spin).sin()) * 0.025 * (8.0 * fallen).min(1.0);
        let point = start + Vec3A::from(wind) * drop * fallen + swirl;
        let aloft = smoothstep(1.0, 0.93, fallen);
        let tumble = Quat::from_rotation_y(0.6 * spin)
            * Quat::from_rotation_x(0.3 + aloft * 1.3 * spin.sin())
            * Quat::from_rotation_z(aloft * (1.7 * spin).sin());
        leaves.push(LeafTexels {
            center: point
                .with_y(start.y + (land.point(point.xz()).y + 0.3 * length - start.y) * fallen.powf(1.15))
                .into(),
            bone: 0,
            at: 0,
            tint: unorm(random(Purpose::Tint)),
            normal: snorm((tumble * Vec3::Y).extend(0.0)),
            axis: snorm((tumble * Vec3::Z).extend(0.0)),
            ambient: [110, 90, 90, 110],
            lean: [0; 2],
            leaves: 1.0,
            lot: 1.0,
            change: ChangeTexels::along(None, 0.0),
            length: short(
                length
                    * smoothstep(0.0, 0.02, age)
                    * smoothstep(1.0, 1.0 - WITHERING, age)
                    * (count - index as f32).min(1.0),
            ),
        });
    }
}
