//! Paints the leaves and petals that leave a twig, tumble downwind and come to rest.

use std::f32::consts::TAU;

use glam::{Quat, Vec2, Vec3, Vec3A, Vec3Swizzles};

use super::instances::{Batch, Sheet};
use super::sight::Sight;
use crate::hash::{self, Purpose};
use crate::motion::{season, smoothstep};
use crate::shot::stage::Stage;
use crate::world::forest::Plant;

/// Each twig lets one go so often. It falls for up to the first share of that time, and withers in the last.
const CYCLE_SECONDS: f64 = 11.0;
const FALLING: f32 = 0.7;
const WITHERING: f32 = 0.1;
const MOST: f32 = 256.0;

pub fn paint(sights: &[Sight], stage: &Stage, plants: &[Plant], batch: &mut Batch) {
    let own = &sights[0];
    let own = Plant {
        place: Vec3::ZERO,
        kind: 0,
        seed: own.shot.seed,
        turn: 0.0,
        size: 1.0,
        stature: own.spatial.stature as f32,
    };
    for plant in plants.iter().chain([&own]).filter(|_| sights[0].tree_size < 1e3) {
        shed(&sights[plant.kind], stage, plant, batch);
    }
}

fn shed(sight: &Sight, stage: &Stage, plant: &Plant, batch: &mut Batch) {
    let (settings, plan) = (&sight.shot.settings, &sight.figure.plan);
    let Some(foliage) = plan.foliage().filter(|foliage| !foliage.is_evergreen) else { return };
    let seasonal = sight.spatial.season.map_or(0.0, |time| season::falling(time, foliage.blossom.is_some()));
    let rate =
        seasonal.max(settings.season.falling as f32 * foliage.phase(sight.spatial.season, 0.5).leafiness());
    let unit = (plan.root_size / stage.terrain.unit) as f32;
    let seen =
        |point: Vec3| sight.view((point.as_dvec3() * stage.terrain.unit - stage.center) / stage.height);
    // One leaf alone needs to be a little larger than life to be seen.
    let length = (1.3
        * unit
        * plant.size
        * (foliage.size * sight.figure.tiers.shrinkage(sight.figure.tiers.last)) as f32)
        .max(0.006);
    let z = seen(plant.place).z;
    let count = MOST
        * rate
        * plant.stature.powi(3)
        * smoothstep(0.0015, 0.005, length * sight.tree_size * sight.scale(z) / sight.px);
    let (placing, cycles) = (plant.placing(unit), stage.moment.cycles(CYCLE_SECONDS).fract() as f32);
    let wind = sight.spatial.wind.along_ground() * (0.1 + 1.2 * settings.wind.strength as f32);
    for (index, twig) in sight.specimen.points.iter().enumerate().take(count.ceil() as usize) {
        let hash = hash::child(!plant.seed, index as u64);
        let random = |purpose| hash::unit(hash, purpose) as f32;
        let (age, start) = ((cycles + random(Purpose::Delay)).fract(), placing(*twig));
        let drop = (start.y - plant.place.y).max(1e-3);
        let fallen = (age / (FALLING * (drop * (1.0 + 0.5 * random(Purpose::Fall))).min(1.0))).min(1.0);
        let spin = TAU * (random(Purpose::Roll) + fallen * drop * (4.0 + 5.0 * random(Purpose::Swing)));
        let mut point = start
            + wind * drop * fallen
            + Vec3::new(spin.cos(), 0.0, (0.7 * spin).sin()) * 0.025 * (8.0 * fallen).min(1.0);
        point.y =
            start.y + (stage.terrain.rise(point.xz()) + 0.3 * length - start.y) * fallen * fallen.powf(0.15);
        let base = seen(point);
        let size = smoothstep(0.0, 0.02, age)
            * smoothstep(1.0, 1.0 - WITHERING, age)
            * (count - index as f32).min(1.0);
        let px = length * sight.tree_size * sight.scale(base.z) * size * sight.presence(base.z).0;
        if px < 0.05 || !sight.shows(base, length * sight.tree_size) {
            continue;
        }
        let aloft = smoothstep(1.0, 0.93, fallen);
        let tumble = Quat::from_rotation_y(0.6 * spin)
            * Quat::from_rotation_x(aloft * 1.3 * spin.sin())
            * Quat::from_rotation_z(aloft * (1.7 * spin).sin());
        let [across, normal, axis] = [Vec3A::X, Vec3A::Y, Vec3A::Z].map(|own| sight.turn * (tumble * own));
        let (albedo, alpha) = sight.fallen(random(Purpose::Tint));
        let light = sight.daylight.leaf(
            albedo,
            normal,
            Vec2::new(0.35 + 0.5 * random(Purpose::Nearness), 0.8),
            foliage.gloss,
        );
        let sheet = Sheet {
            base: (base.truncate() * sight.scale(base.z) + sight.middle - axis.truncate() * px / 2.0).into(),
            axis: (axis.truncate() * px).into(),
            across: (across.truncate() * px * foliage.width).into(),
            depths: [sight.depth(base.z); 2],
            colors: [sight.shown(light, sight.haziness(base.z), alpha * sight.presence(base.z).1); 2],
            kind: Sheet::LEAF,
            detail: (255.0 * smoothstep(7.0, 14.0, px)) as u8,
            fullness: (255.0 * foliage.shape.fullness()) as u8,
            shape: foliage.shape as u8,
        };
        batch.add(base.z, sheet);
    }
}
