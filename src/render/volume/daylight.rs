//! The colour that the sun and the sky give to a surface. Light is added linearly.

use glam::{Vec2, Vec3A, Vec4};

use crate::color::Color;
use crate::color::linear;
use crate::motion::smoothstep;
use crate::plant::growth::recursive::sprig::unit;

/// What a leaf lets through is yellower than what it throws back.
const GLOW: Vec3A = Vec3A::new(1.25, 1.05, 0.4);

/// Its albedo.
pub const SNOW: Vec3A = Vec3A::new(0.72, 0.76, 0.82);

/// Directions are in one space, in which z points at the eye.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Daylight {
    pub to_sun: Vec3A,
    pub up: Vec3A,
    pub sun: Vec3A,
    pub sky: Vec3A,
    /// What comes back from the ground.
    pub bounce: Vec3A,
    /// Between the sun and the eye.
    halfway: Vec3A,
}

impl Daylight {
    /// `height` is the sine of the sun's elevation. Where it has set, `to_sun` is toward the moon.
    pub fn new(to_sun: Vec3A, up: Vec3A, height: f32, ground: Color) -> Self {
        // The air takes the blue out of a low sun.
        let air = 1.0 / (height.max(0.0) + 0.07);
        // The eye opens wider for it.
        let sun = (3.0 + 1.6 * smoothstep(0.45, 0.05, height))
            * smoothstep(-0.05, 0.03, height)
            * (-air * Vec3A::new(0.035, 0.095, 0.2)).exp()
            + Vec3A::new(0.36, 0.52, 0.95) * smoothstep(-0.055, -0.2, height);
        let dusk =
            Vec3A::new(0.06, 0.09, 0.22).lerp(Vec3A::new(0.4, 0.36, 0.47), smoothstep(-0.2, 0.05, height));
        let sky = dusk.lerp(Vec3A::new(0.62, 0.76, 1.0), smoothstep(0.03, 0.4, height));
        let floor = Vec3A::splat(0.15).lerp(linear(ground), 0.7 * ground.w);
        Self {
            to_sun,
            up,
            sun,
            sky,
            bounce: floor * (sun * to_sun.dot(up).max(0.0) + sky),
            halfway: unit(to_sun + Vec3A::Z),
        }
    }

    /// `light` holds the shares of the sun and the sky that arrive. Twin of `wood` in `shaders/bark.wgsl`.
    #[inline]
    pub fn wood(&self, albedo: Vec3A, normal: Vec3A, light: Vec2) -> Vec3A {
        let upward = 0.5 + 0.5 * normal.dot(self.up);
        let around = self.bounce.lerp(self.sky, upward) * (0.18 + 0.82 * light.y);
        albedo * (self.sun * (normal.dot(self.to_sun).max(0.0) * light.x) + around)
    }

    /// Either face of a leaf may be the one that is seen.
    #[inline]
    pub fn leaf(&self, albedo: Vec3A, normal: Vec3A, light: Vec2, gloss: f32) -> Vec3A {
        let normal = normal * normal.z.signum();
        let facing = normal.dot(self.to_sun);
        // A pale petal is no yellower from behind.
        let glow = GLOW.lerp(Vec3A::splat(0.7), (3.0 * albedo.z).min(1.0));
        let direct = glow * (-0.62 * facing).max(0.0) + facing.max(0.0) + 0.1;
        let upward = 0.5 + 0.5 * normal.dot(self.up);
        // What the leaves about it pass on has their colour.
        let passed = self.sun * albedo * (0.6 * light.y.sqrt() * light.y.sqrt().sqrt().max(albedo.z));
        let around = (self.bounce + 0.4 * self.sky * glow).lerp(self.sky, upward) * (0.06 + 0.94 * light.y);
        let mirror = normal.dot(self.halfway).max(0.0).powi(24) * (4.0 * facing).clamp(0.0, 1.0);
        let sheen = self.sky * (light.y * upward * (0.015 + 0.12 * (1.0 - normal.z).powi(3)));
        albedo * (self.sun * direct * light.x + around + passed)
            + (self.sun * (0.13 * mirror * light.x) + sheen) * gloss
    }

    pub fn ground(&self, light: Vec2) -> Vec3A {
        self.sun * (self.to_sun.dot(self.up).max(0.0).powf(0.7) * 0.85 * light.x) + self.sky * 0.8 * light.y
    }
}

/// The share of light that a surface throws back, if it has this colour in plain daylight.
#[inline]
pub fn albedo(color: Color) -> Vec3A {
    linear(color) * 0.72
}

/// From light to sRGB, with a shoulder where it would burn out. Twin of `exposed` in `shaders/space.wgsl`.
#[inline]
pub fn exposed(light: Vec3A) -> Vec3A {
    let light = light / (1.0 + light * light).sqrt();
    let root = light.max(Vec3A::ZERO).sqrt();
    (root * 0.75 + root.sqrt() * 0.39 - light * 0.055 - 0.085).clamp(Vec3A::ZERO, Vec3A::ONE)
}

#[inline]
pub fn packed(color: Vec3A, alpha: f32) -> [u8; 4] {
    let scaled: Vec4 = color.extend(alpha) * 255.0 + 0.5;
    scaled.to_array().map(|channel| channel as u8)
}
