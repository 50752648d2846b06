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
        let bulk = |place: Vec2, height: f32| noise::at(place).x - threshold - 0.2 * height * height;
        let dome = way.xz() / (way.y + 0.75) * 2.2 + 6.0 * self.offset;
        let billow = noise::at(dome).y;
        let relief = billow - noise::at(dome + 0.006 * (sun.xz() - way.xz() * (sun.dot(way) + sun.y))).y;
        for slice in 0..slices {
            let height = (slice as f32 + 0.5) / slices as f32;
            let place = slope * (1.0 + 0.22 * height) * 0.11 + self.offset;
            let lump = noise::at(place * 2.0 + height * Vec2::new(0.03, 0.02)).z;
            let inside = bulk(place, height) + 0.2 * lump + (0.1 + 0.3 * height) * billow
                - 0.04 * (1.0 - 8.0 * height).max(0.0);
            if inside > 0.0 {
                let shading =
                    bulk(place + sun.xz() * 0.008, height + 0.3 * sun.y) + 0.05 - 0.3 * (lump + relief);
                let lit = (-9.0 * shading.max(0.0)).exp() * (0.45 + 0.55 * height);
                sum += Vec2::new(1.0, lit) * (1.0 - (-inside * 75.0 / slices as f32).exp()) * (1.0 - sum.x);
            }
        }
        sum * smoothstep(0.0, 0.16, way.y)
    }
}
