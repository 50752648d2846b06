//! A layer of cumulus that drifts with the wind.

use std::f64::consts::TAU;

use glam::{DVec2, Vec2, Vec3A, Vec3Swizzles};

use super::noise;
use crate::hash::{self, Purpose};
use crate::motion::{Moment, smoothstep};
use crate::scene::settings::Settings;

#[derive(Clone, Copy, Debug, Default)]
pub struct Clouds {
    /// Where in the noise the zenith is.
    pub offset: Vec2,
    /// The level of the noise above which there is cloud. `None` for a clear sky.
    pub threshold: Option<f32>,
}

/// Of the layer, in the units of the noise.
const DEPTH: f32 = 0.042;

/// Twin of `cloud_bulk` in `shaders/volume/sky.wgsl`, without the threshold.
fn bulk(point: Vec3A, nearness: f32) -> f32 {
    let height = point.y / DEPTH;
    let billows = noise::at(Vec2::new(point.x + 0.9 * point.y, point.z - 0.7 * point.y) * 3.0).w
        + noise::at(Vec2::new(point.x - point.z, 1.6 * point.y + 0.3 * point.z) * 5.0).y;
    noise::at(point.xz()).x - 0.25 * height * height + billows * nearness * (0.15 + 0.2 * height)
        - 0.1 * (1.0 - 12.0 * height).clamp(0.0, 1.0)
}

impl Clouds {
    pub fn new(settings: &Settings, moment: Moment) -> Self {
        // In a loop they go to and fro.
        let seconds = moment
            .period
            .map_or(moment.seconds, |period| period / TAU * (TAU * moment.seconds / period).sin());
        let (wind, cover) = (&settings.wind, settings.sky.clouds as f32);
        let drift = DVec2::from_angle(-wind.direction.to_radians())
            * seconds
            * wind.speed
            * (2e-4 + 2e-3 * wind.strength);
        let start = [Purpose::Angle, Purpose::Bow]
            .map(|purpose| hash::unit(hash::child(settings.seed, u64::MAX - 2), purpose));
        Self {
            offset: (DVec2::from(start) - drift).rem_euclid(DVec2::ONE).as_vec2(),
            threshold: (cover > 0.0 && (settings.camera.lens > 0.0 || settings.camera.eye.is_some()))
                .then(|| 0.42 - 0.5 * cover.sqrt()),
        }
    }

    /// The share of the sun that they leave to a place. The scene's own tree always keeps most of it. Twin of
    /// `between_clouds` in `shaders/volume/shade.wgsl`.
    pub fn sunlit(&self, place: Vec2) -> f32 {
        let Some(threshold) = self.threshold else { return 1.0 };
        let thickness = noise::at(place * 0.011 + self.offset).x - threshold;
        1.0 - smoothstep(-0.07, 0.0, thickness) * (0.25 + 0.62 * smoothstep(1.0, 4.0, place.length()))
    }

    /// Their opacity along a unit vector, and that times how sunlit they are. Twin of `clouds` in `shaders/volume/sky.wgsl`.
    pub fn seen(&self, way: Vec3A, sun: Vec3A, slices: u32) -> Vec2 {
        let Some(threshold) = self.threshold.filter(|_| way.y > 0.0) else { return Vec2::ZERO };
        let (slope, mut sum) = (way.xz() / (way.y + 0.07), Vec2::ZERO);
        let rags = 0.13 * noise::at(way.xz() / (way.y + 0.75) * 3.3 + 9.0 * self.offset).y - 0.02;
        let (against, step) = (
            smoothstep(0.6, 1.0, way.dot(sun)),
            (21.0 + 2.6 * slices as f32) * (1.0 + slope.length_squared()).powf(0.25) / slices as f32,
        );
        let nearness = slices as f32 / (slices as f32 + 2.0 * slope.length_squared());
        for slice in 0..slices {
            let height = (slice as f32 + 0.5) / slices as f32;
            let point = Vec3A::from((slope * (0.11 + DEPTH * height) + self.offset, DEPTH * height)).xzy();
            let inside = bulk(point, nearness) - threshold + rags;
            if inside > 0.0 {
                let depth = (bulk(point + sun * 0.005, nearness) - threshold + 0.3 * rags + 0.01).max(0.0);
                let lit = (0.65 + 2.5 * against) * (-38.0 * depth).exp()
                    + (0.35 - 0.2 * against) * (-9.0 * depth).exp();
                sum += Vec2::new(1.0, lit * (0.28 + 1.1 * height.sqrt()))
                    * (1.0 - (-inside * step).exp())
                    * (1.0 - sum.x);
            }
        }
        sum * smoothstep(0.0, 0.16, way.y)
    }
}
