//! The leaves, petals and snow that leave a twig, tumble downwind and come to rest.

use std::f32::consts::TAU;

use glam::{Quat, Vec3, Vec3A, Vec3Swizzles};

use super::land::Land;
use super::mesh::change::ChangeTexels;
use super::mesh::foliage::{LeafTexels, long, short, stalk};
use super::mesh::meshlet::{snorm, unorm};
use super::select::Placed;
use crate::hash::{self, Purpose};
use crate::motion::{Moment, smoothstep};
use crate::plant::touch::Pull;

/// Each twig lets one go so often. It falls for up to the first share of that time, and withers in the last.
pub const CYCLE_SECONDS: f64 = 11.0;
const FALLING: f32 = 0.7;
const WITHERING: f32 = 0.1;
/// So many of a tree's leaves are in the air at once, but no more than this share of them.
const MOST: f32 = 256.0;
const MOST_FALLING_SHARE: f32 = 0.25;
/// One leaf alone must be a little larger than life to be seen: at least this share of the tree.
const LEAST_LENGTH: f32 = 0.006;

/// A limb that is let go shakes what is within this share of the plant's radius, for so many seconds.
const SHAKEN: (f32, f32) = (0.3, 1.2);

/// What a shaken limb drops, and how readily, from 0 to 1.
#[derive(Clone, Copy)]
pub enum Loose {
    Leaves(f32),
    Snow(f32),
}

/// A young tree is far smaller than the land's unit.
fn least_length(plant: &Placed, land: &Land) -> f32 {
    LEAST_LENGTH * (2.0 * plant.mesh.top * plant.scale * land.scale).min(1.0)
}

fn leaf_length(plant: &Placed, land: &Land) -> f32 {
    (1.3 * plant.mesh.leaf_length * plant.scale * land.scale).max(least_length(plant, land))
}

/// Adds what a limb that has been let go shakes down, in ground space.
pub fn shake(
    plants: &[Placed],
    land: &Land,
    pull: &Pull,
    loose: Loose,
    wind: Vec3,
    leaves: &mut Vec<LeafTexels>,
) {
    let (Some(plant), Some(seconds)) = (plants.get(pull.tree), pull.released) else { return };
    let (mesh, least) = (&plant.mesh, least_length(plant, land));
    let (most, pace, length) = match loose {
        Loose::Leaves(share) => (500.0 * share, 1.0, leaf_length(plant, land)),
        Loose::Snow(share) => (2500.0 * share, 1.8, 0.45 * least),
    };
    let count = most * (8.0 * pull.by.length() / mesh.radius).min(1.0);
    let twigs = mesh.wood.iter().map(|segment| segment.extent().center);
    let near = twigs.filter(|place| place.distance(pull.point) < SHAKEN.0 * mesh.radius).take(count as usize);
    let near: Vec<Vec3> = near.collect();
    // A few twigs hold only so much.
    for (index, place) in (0..).zip(near.iter().cycle().take((count as usize).min(6 * near.len()))) {
        let hash = hash::child(pull.bone, index);
        let since = seconds - SHAKEN.1 * (hash::unit(hash, Purpose::Delay) as f32).powi(2);
        let age = pace * since / CYCLE_SECONDS as f32;
        if (0.0..1.0).contains(&age) {
            leaves.push(tumble(plant, land, *place, hash, age, length, wind / pace));
        }
    }
}

/// Adds those of one plant, in ground space. `rate` is from 0 to 1, and `wind` how far they drift for each unit of fall.
pub fn shed(
    plant: &Placed,
    land: &Land,
    rate: f32,
    wind: Vec3,
    moment: Moment,
    leaves: &mut Vec<LeafTexels>,
) {
    let length = leaf_length(plant, land);
    let borne: f32 = plant.mesh.tufts.iter().take(MOST as usize).map(|tuft| long(tuft.leaves)).sum();
    let (count, cycles) = (
        MOST.min(MOST_FALLING_SHARE * borne) * rate * plant.presence,
        moment.cycles(CYCLE_SECONDS).fract() as f32,
    );
    for (index, tuft) in plant.mesh.tufts.iter().cycle().enumerate().take(count.ceil() as usize) {
        let hash = hash::child(u64::from(tuft.lot.to_bits() ^ plant.turn.x.to_bits()), index as u64);
        let (age, presence) =
            ((cycles + hash::unit(hash, Purpose::Delay) as f32).fract(), (count - index as f32).min(1.0));
        leaves.push(tumble(plant, land, tuft.center.into(), hash, age, length * presence, wind));
    }
}

/// One that has left a place on a plant, at an `age` that is a share of the cycle.
fn tumble(
    plant: &Placed,
    land: &Land,
    place: Vec3,
    hash: u64,
    age: f32,
    length: f32,
    wind: Vec3,
) -> LeafTexels {
    let (random, start) =
        (|purpose| hash::unit(hash, purpose) as f32, land.to_ground(plant.at_rest(place.into())));
    let drop = (start.y - land.to_ground(plant.foot).y).max(1e-3);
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
        hang: 0,
        leaves: short(1.0),
        lot: stalk(Vec3::ZERO, true),
        change: ChangeTexels::along(None, 0.0),
        length: short(length * smoothstep(0.0, 0.02, age) * smoothstep(1.0, 1.0 - WITHERING, age)),
    }
}

#[cfg(test)]
mod tests {
    use glam::{UVec2, Vec3};

    use crate::motion::Moment;
    use crate::plant::touch::Pull;
    use crate::render::{detail::Detail, frame::Frame, region::Region};
    use crate::scene::Scene;
    use crate::shot::director::Director;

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
            let mut frame = Frame::default();
            frame.compose(&shot, Region::whole(size), Detail::exact(false));
            frame.scenery.unwrap().plants[1..].iter().map(|loose| loose.mesh.leaves.len()).sum::<usize>()
        };
        assert_eq!([falling(0.5, Some(1.5)), falling(0.7, None), falling(0.0, None)], [0; 3]);
        assert!(falling(0.7, Some(1.5)) > 20 && falling(0.0, Some(1.5)) > 20);
    }
}
