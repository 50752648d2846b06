//! Particles for the leaves, petals and snow that leave a twig, tumble downwind and settle on the ground.
//!
//! The particles are stateless: each one's pose is a closed-form function of a hash and the time. They are output in
//! ground space, whose origin is the foot of the scene's tree and whose unit is the tree's size.

use std::f32::consts::TAU;

use glam::{Quat, Vec3, Vec3A, Vec3Swizzles};

use super::instance::Instance;
use super::land::Land;
use super::mesh::change::ChangeTexels;
use super::mesh::foliage::{LeafTexels, stalk, to_bf16};
use super::mesh::meshlet::{snorm, unorm};
use crate::hash::{self, Purpose};
use crate::motion::{Moment, smoothstep};
use crate::plant::touch::Pull;

/// A particle's lifetime, and the period at which each emitting twig releases one.
pub const CYCLE_SECONDS: f64 = 11.0;
/// The longest that a fall takes, as a fraction of the cycle.
const FALLING: f32 = 0.7;
/// The final fraction of the cycle, during which a particle shrinks to nothing.
const WITHERING: f32 = 0.1;
/// The most particles that one tree sheds at a time.
const MAX_FALLING: f32 = 256.0;
/// The most particles that one tree sheds at a time, as a fraction of its leaves.
const MAX_FALLING_SHARE: f32 = 0.25;
/// Minimum length of a falling leaf, as a fraction of the tree's size. A lone leaf must be a little larger than life to
/// be visible.
const MIN_LENGTH: f32 = 0.006;

/// A released limb shakes the twigs within this fraction of the plant's bounding radius.
const SHAKE_REACH: f32 = 0.3;
/// How long a released limb keeps dropping particles.
const SHAKE_SECONDS: f32 = 1.2;

/// What a shaken limb drops, and how readily, from 0 to 1.
#[derive(Clone, Copy)]
pub enum Loose {
    Leaves(f32),
    Snow(f32),
}

/// `MIN_LENGTH` in ground space, reduced for a young tree, which is far smaller than that space's unit.
fn min_length(plant: &Instance, land: &Land) -> f32 {
    MIN_LENGTH * (2.0 * plant.mesh.top * plant.scale * land.scale).min(1.0)
}

fn leaf_length(plant: &Instance, land: &Land) -> f32 {
    (1.3 * plant.mesh.leaf_length * plant.scale * land.scale).max(min_length(plant, land))
}

/// Appends the particles that a pulled limb shakes down once it is released.
pub fn shake(
    plants: &[Instance],
    land: &Land,
    pull: &Pull,
    loose: Loose,
    wind: Vec3,
    leaves: &mut Vec<LeafTexels>,
) {
    let (Some(plant), Some(seconds)) = (plants.get(pull.tree), pull.released) else { return };
    let (mesh, least) = (&plant.mesh, min_length(plant, land));
    // The number of particles that a hard pull drops, their speed over a leaf's, and their length.
    let (most, pace, length) = match loose {
        Loose::Leaves(share) => (500.0 * share, 1.0, leaf_length(plant, land)),
        Loose::Snow(share) => (2500.0 * share, 1.8, 0.45 * least),
    };
    let count = most * (8.0 * pull.by.length() / mesh.radius).min(1.0);
    let twigs = mesh.wood.iter().map(|segment| segment.extent().center);
    let near =
        twigs.filter(|twig| twig.distance(pull.point) < SHAKE_REACH * mesh.radius).take(count as usize);
    let near: Vec<Vec3> = near.collect();
    // At most six particles per segment, so that a few twigs do not drop a shower.
    for (index, twig) in (0..).zip(near.iter().cycle().take((count as usize).min(6 * near.len()))) {
        let hash = hash::child(pull.bone, index);
        let since = seconds - SHAKE_SECONDS * (hash::unit(hash, Purpose::Delay) as f32).powi(2);
        let age = pace * since / CYCLE_SECONDS as f32;
        if (0.0..1.0).contains(&age) {
            leaves.push(tumble(plant, land, *twig, hash, age, length, wind / pace));
        }
    }
}

/// Appends the leaves that one plant is shedding. `rate` is from 0 to 1, and `wind` is the drift per unit of fall.
pub fn shed(
    plant: &Instance,
    land: &Land,
    rate: f32,
    wind: Vec3,
    moment: Moment,
    leaves: &mut Vec<LeafTexels>,
) {
    let length = leaf_length(plant, land);
    let (sources, borne) = (&plant.mesh.leaves, plant.mesh.leaves.len() as f32);
    let (count, cycles) = (
        MAX_FALLING.min(MAX_FALLING_SHARE * borne) * rate * plant.distance_fade,
        moment.cycles(CYCLE_SECONDS).fract() as f32,
    );
    for index in 0..count.ceil() as usize {
        // The golden-ratio sequence spreads the sources over the crown, however many there are.
        let source = &sources[((index as f32 * 0.618_034).fract() * borne) as usize % sources.len()];
        let hash = hash::child(plant.turn.x.to_bits().into(), index as u64);
        // The last particle is scaled by the fractional part of `count`, so that it does not pop in.
        let (age, fade) =
            ((cycles + hash::unit(hash, Purpose::Delay) as f32).fract(), (count - index as f32).min(1.0));
        leaves.push(tumble(plant, land, source.center.into(), hash, age, length * fade, wind));
    }
}

/// The particle that was released from `source`, in the plant's mesh space. `age` is a fraction of the cycle.
fn tumble(
    plant: &Instance,
    land: &Land,
    source: Vec3,
    hash: u64,
    age: f32,
    length: f32,
    wind: Vec3,
) -> LeafTexels {
    let (random, start) =
        (|purpose| hash::unit(hash, purpose) as f32, land.to_ground(plant.at_rest(source.into())));
    let drop = (start.y - land.to_ground(plant.foot).y).max(1e-3);
    // The fraction of the drop that is behind the particle. At 1 it lies on the ground.
    let fallen = (age / (FALLING * (drop * (1.0 + 0.5 * random(Purpose::Fall))).min(1.0))).min(1.0);
    let spin = TAU * (random(Purpose::Roll) + fallen * drop * (4.0 + 5.0 * random(Purpose::Swing)));
    let swirl = Vec3A::new(spin.cos(), 0.0, (0.7 * spin).sin()) * 0.025 * (8.0 * fallen).min(1.0);
    let point = start + Vec3A::from(wind) * drop * fallen + swirl;
    let aloft = smoothstep(1.0, 0.93, fallen);
    let tumble = Quat::from_rotation_y(0.6 * spin)
        * Quat::from_rotation_x(0.3 + aloft * 1.3 * spin.sin())
        * Quat::from_rotation_z(aloft * (1.7 * spin).sin());
    LeafTexels {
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
        hang: 0.0,
        stalk: stalk(Vec3::ZERO, true),
        change: ChangeTexels::along(None, 0.0),
        length: to_bf16(length * smoothstep(0.0, 0.02, age) * smoothstep(1.0, 1.0 - WITHERING, age)),
    }
}

#[cfg(test)]
mod tests {
    use glam::{UVec2, Vec3};

    use crate::motion::Moment;
    use crate::plant::touch::Pull;
    use crate::scene::Scene;
    use crate::shot::director::Director;
    use crate::world::{builder::WorldBuilder, level::Lod};

    #[test]
    fn a_limb_that_is_let_go_drops_leaves_in_autumn_and_snow_in_winter() {
        let falling = |season: f64, released: Option<f32>| {
            let toml = format!(
                "[tree]\nvolume = true\ndepth = 7\n[leaves]\nshape = 'leaf'\n[season]\ntime = {season}"
            );
            let (scene, size) = (Scene::from_toml("test", &toml).unwrap(), UVec2::splat(100));
            let mut shot = Director::default().shot(&scene, Moment::at(0.0), size).unwrap();
            let point = Vec3::new(150.0, 420.0, 0.0);
            shot.touches.pulls.push(Pull { tree: 0, bone: 0, at: 1.0, point, by: Vec3::X * 100.0, released });
            WorldBuilder::default().build(&shot, Lod::MEDIUM).unwrap().plants[1..]
                .iter()
                .map(|loose| loose.mesh.leaves.len())
                .sum::<usize>()
        };
        assert_eq!([falling(0.5, Some(1.5)), falling(0.7, None), falling(0.0, None)], [0; 3]);
        assert!(falling(0.7, Some(1.5)) > 20 && falling(0.0, Some(1.5)) > 20);
    }
}
