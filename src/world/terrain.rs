//! The ground's gentle hills, and the camera's way over them.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3};

use super::noise;
use crate::motion::{Moment, smoothstep};
use crate::scene::settings::Settings;

/// The radius of the camera's circle, in tree sizes.
const CIRCLE: f64 = 4.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Terrain {
    pub relief: f64,
    pub has_hills: bool,
    /// The tree's size in scene units.
    pub unit: f64,
}

impl Terrain {
    pub fn new(settings: &Settings, unit: f64) -> Self {
        let rolls =
            settings.camera.lens > 0.0 && settings.style.ground.w > 0.0 && settings.style.pot.w == 0.0;
        Self {
            relief: if rolls { settings.ground.relief } else { 0.0 },
            has_hills: settings.style.hills,
            unit,
        }
    }

    /// In scene units. It is level about the tree, and never lower than there.
    pub fn height(&self, place: DVec2) -> f64 {
        self.unit * f64::from(self.rise((place / self.unit).as_vec2()))
    }

    /// In tree sizes. Twin of `rise` in `shaders/volume/land.wgsl`.
    #[inline]
    pub fn rise(&self, place: glam::Vec2) -> f32 {
        let distance = place.length();
        let hills = if self.has_hills && distance > 45.0 {
            (noise::at(place / 2600.0).x + 0.22).max(0.0)
                * 0.06
                * distance.min(500.0)
                * smoothstep(45.0, 300.0, distance)
        } else {
            0.0
        };
        if self.relief == 0.0 {
            return hills;
        }
        let waves = (0.83 * place.x + 0.37 * place.y + 1.0).sin()
            + (0.29 * place.x - 0.61 * place.y).sin()
            + 1.5 * (0.13 * place.x + 0.23 * place.y + 4.0).sin();
        hills
            + self.relief as f32
                * 0.05
                * (waves + 3.5)
                * smoothstep(0.7, 6.0, distance)
                * smoothstep(60.0, 30.0, distance)
    }
}

/// Where `camera.drift` has taken the camera, in tree sizes. In a loop its circle is as long as the loop allows.
pub fn drift(speed: f64, moment: Moment) -> DVec3 {
    let radius = moment.period.map_or(CIRCLE, |period| speed.abs() * period / TAU);
    if speed == 0.0 {
        return DVec3::ZERO;
    }
    let (sin, cos) = (speed * moment.seconds / radius % TAU).sin_cos();
    DVec3::new(sin, 0.0, cos - 1.0) * radius
}
