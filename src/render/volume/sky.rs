//! The sky's colours through the day, and its clouds.

use std::f64::consts::TAU;

use glam::{DVec2, Vec2, Vec3, Vec3A};

use super::daylight::{exposed, packed};
use super::instances::{Batch, Sheet};
use super::land::Land;
use super::pictures::{CLOUD_VARIANTS, CLOUDS};
use super::sight::Sight;
use crate::color::{self, Color, Gradient};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::scene::settings::Settings;
use crate::shot::stage::Stage;

/// The sun's elevations, falling, each with the sky from high up to the horizon. Above the first it is noon.
const HOURS: [(f32, [[u8; 3]; 4]); 4] = [
    (11.0, [[66, 112, 178], [122, 160, 200], [205, 200, 190], [250, 220, 165]]),
    (2.0, [[52, 72, 128], [130, 122, 156], [232, 158, 122], [255, 186, 104]]),
    (-5.0, [[18, 28, 70], [48, 52, 102], [120, 82, 112], [205, 116, 78]]),
    (-14.0, [[4, 8, 22], [8, 16, 40], [15, 27, 58], [30, 44, 78]]),
];
const NOON: f32 = 26.0;
/// Clouds float at a height of 1 over a square that reaches so far each way, and repeats.
const REACH: f64 = 15.0;
const MOST_CLOUDS: f64 = 700.0;

pub fn gradient(settings: &Settings) -> Gradient {
    let (noon, elevation) = (Gradient::new(&settings.style.background), settings.light.elevation as f32);
    if !settings.sky.natural || elevation >= NOON {
        return noon;
    }
    let stop = |index: usize| {
        let own = noon.at(index as f32 / 3.0);
        let step = |(above, color): (f32, Color), (below, stops): &(f32, [[u8; 3]; 4])| {
            let [red, green, blue] = stops[index];
            (
                *below,
                color::mix(
                    color,
                    color::from_bytes([red, green, blue, 255]).with_w(own.w),
                    smoothstep(above, *below, elevation),
                ),
            )
        };
        HOURS.iter().fold((NOON, own), step).1
    };
    Gradient::new(&[0, 1, 2, 3].map(stop))
}

pub fn paint_clouds(sight: &Sight, stage: &Stage, land: &Land, batch: &mut Batch) {
    let settings = &sight.shot.settings;
    if sight.inverse_distance == 0.0 || !sight.has_tufts || land.sky.opacity() == 0.0 {
        return;
    }
    // In a loop they go to and fro.
    let seconds = stage
        .moment
        .period
        .map_or(stage.moment.seconds, |period| period / TAU * (TAU * stage.moment.seconds / period).sin());
    let toward = sight.spatial.wind.along_ground();
    let drift = DVec2::new(toward.x.into(), toward.z.into())
        * seconds
        * settings.wind.speed
        * (0.004 + 0.04 * settings.wind.strength);
    let (count, daylight) = (MOST_CLOUDS * settings.sky.clouds, &sight.daylight);
    let focal = sight.px / sight.inverse_distance;
    for index in 0..count.ceil() as u64 {
        let hash = hash::child(hash::child(settings.seed, u64::MAX - 2), index);
        let random = |purpose| hash::unit(hash, purpose);
        let place = (DVec2::new(random(Purpose::Angle), random(Purpose::Bow)) * 2.0 * REACH + drift)
            .rem_euclid(DVec2::splat(2.0 * REACH))
            - REACH;
        let way = sight.turn
            * Vec3A::from(Vec3::new(
                place.x as f32,
                0.8 + 0.5 * random(Purpose::Roll) as f32,
                place.y as f32,
            ));
        let distance = place.length() as f32;
        let fade = smoothstep(REACH as f32, 0.7 * REACH as f32, distance)
            * smoothstep(2.0, 3.4, distance)
            * (count - index as f64).min(1.0) as f32;
        if way.z > -0.3 || fade == 0.0 {
            continue;
        }
        let (pixel, scale) = (way.truncate() * focal / -way.z + sight.middle, focal / -way.z);
        let width = scale * (0.55 + 1.9 * random(Purpose::Length).powi(3)) as f32;
        let height = width * (0.26 + 0.16 * random(Purpose::Fall) as f32);
        if (pixel + width).min_element() < 0.0 || (pixel - width).cmpgt(sight.region).any() {
            continue;
        }
        let air = Vec3A::from_vec4(land.sky.at(1.0 - 1.8 / distance));
        let night = 1.0 - 0.65 * smoothstep(-3.0, -10.0, settings.light.elevation as f32);
        let shades = [
            0.5 * daylight.sky + 0.12 * daylight.sun + 0.06 * daylight.sky.z,
            1.2 * daylight.sky + 1.5 * daylight.sun,
        ];
        let sun =
            daylight.to_sun.truncate() - way.normalize().truncate() * daylight.to_sun.dot(way.normalize());
        let sheet = Sheet {
            base: pixel.into(),
            axis: (Vec2::Y * height).into(),
            across: [width, sun.y.atan2(sun.x)],
            // As far as GL can tell from nothing.
            depths: [1e-6; 2],
            colors: shades.map(|shade| {
                packed(exposed(shade * night).lerp(air, 0.1 + 0.035 * distance), fade * land.sky.opacity())
            }),
            kind: Sheet::CLOUD,
            detail: (hash % u64::from(CLOUD_VARIANTS)) as u8,
            fullness: CLOUDS,
            shape: 0,
        };
        batch.add(-1e20 * distance, sheet);
    }
}
