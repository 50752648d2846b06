//! Wind on flat figures: a steady lean, gusts that travel across the crown, and each limb's own swing. Plants with
//! volume stand in its [`Air`].
//!
//! All phases are wrapped here, in f64 and once a frame, so hour ten is as smooth as second one and
//! a branch costs table look-ups rather than sines.

use std::f64::consts::TAU;
use std::sync::{Arc, LazyLock};

use glam::{DMat2, DVec2, FloatExt, Vec2, Vec3};

use super::air::{self, Air};
pub use super::phase::radians;
use super::{Moment, smoothstep};
use crate::hash::{self, Purpose};
use crate::scene::settings::{self, Settings};

/// The swing frequency of each level. Twigs are quicker than limbs, and the levels that only a deep zoom shows at any
/// size are calm again.
const LEVEL_HERTZ: [f64; 16] =
    [0.21, 0.27, 0.34, 0.43, 0.54, 0.67, 0.82, 0.98, 1.12, 1.2, 1.2, 1.1, 0.9, 0.7, 0.5, 0.4];
const FLUTTER_HERTZ: f64 = 2.3;
/// The frequency in hertz and the weight of each sine of the gusts. No two frequencies have a simple ratio, so the
/// gusts never seem to repeat.
const GUSTS: [(f64, f64); 3] = [(0.071, 0.45), (0.163, 0.35), (0.347, 0.2)];
/// The gust table spans delays from minus this to plus this.
const GUST_SECONDS: f32 = 3.0;
const GUST_SAMPLES: usize = 96;
const CROSSING_SECONDS: f32 = 1.1;
const LAG_SECONDS_PER_LEVEL: f32 = 0.06;
const LEAN_RADIANS: f32 = 0.36;
const SWING_RADIANS: f32 = 0.16;
const VOICES: usize = 8;

static PHASES: LazyLock<[Vec2; 256]> =
    LazyLock::new(|| std::array::from_fn(|index| Vec2::from_angle((index as f64 / 256.0 * TAU) as f32)));

/// The wind at one moment.
#[derive(Clone, Debug, PartialEq)]
pub struct Wind {
    strength: f32,
    pub toward: Vec2,
    /// The gusts' pressure from 0 to 1, tabulated by delay.
    pressures: [f32; GUST_SAMPLES + 1],
    /// A unit phasor for each level and voice; the last row is the leaves'.
    swings: [[Vec2; VOICES]; LEVEL_HERTZ.len() + 1],
    /// A swing that every joint shares.
    bias: f32,
    air: Option<Arc<Air>>,
}

/// The joint on which the wind acts.
#[derive(Clone, Copy)]
pub struct Joint {
    pub hash: u64,
    pub level: u32,
    /// Distance downwind of the root, over the figure's size.
    pub downwind: f32,
    /// Where the limb points.
    pub direction: Vec2,
    /// The logarithm of how much smaller the limb is than a trunk that would fit the view.
    pub log_smallness: f32,
}

impl Wind {
    pub const STILL: Self = Self {
        strength: 0.0,
        toward: Vec2::X,
        pressures: [0.0; GUST_SAMPLES + 1],
        swings: [[Vec2::ZERO; VOICES]; LEVEL_HERTZ.len() + 1],
        bias: 0.0,
        air: None,
    };

    pub fn at(settings: &Settings, moment: Moment) -> Self {
        let wind = &settings.wind;
        if settings.has_volume() {
            let plain = Self::steady(wind, 0.0, 0.0);
            return Self { air: Some(Air::at(settings, plain.along_ground(), moment).into()), ..plain };
        }
        let (radians, gustiness) = (|hertz: f64| radians(wind, moment, hertz), wind.gustiness);
        let gusts = GUSTS.map(|(hertz, weight)| (radians(hertz), hertz * TAU, weight));
        let pressure = |sample: usize| {
            let delay = f64::from(GUST_SECONDS) * (2.0 * sample as f64 / GUST_SAMPLES as f64 - 1.0);
            let wave: f64 =
                gusts.iter().map(|(now, rate, weight)| weight * (now - rate * (delay + 9.0)).sin()).sum();
            0.5.lerp((0.5 + 0.5 * wave).powf(1.5), gustiness) as f32
        };
        let voices = |level: usize| {
            let hertz = LEVEL_HERTZ.get(level).unwrap_or(&FLUTTER_HERTZ);
            std::array::from_fn(|voice| {
                Vec2::from_angle(radians(hertz * (0.74 + 0.0757 * voice as f64)) as f32)
            })
        };
        Self {
            pressures: std::array::from_fn(pressure),
            swings: std::array::from_fn(voices),
            ..Self::steady(wind, 0.0, 0.0)
        }
    }

    /// Poses between which the motion stays, for fitting the view. Saved scenes depend on them for their views.
    pub fn extremes(wind: &settings::Wind) -> Vec<Self> {
        if wind.strength == 0.0 {
            return vec![Self::STILL];
        }
        let gust = wind.gustiness as f32 / 2.0;
        let poses = [(0.5 + gust, 0.55), (0.5 + gust, -0.55), (0.5 - gust, 0.55), (0.5 - gust, -0.55)];
        poses
            .iter()
            .map(|&(pressure, bias)| Self::steady(wind, pressure, bias))
            .chain([Self::STILL])
            .collect()
    }

    fn steady(wind: &settings::Wind, pressure: f32, bias: f32) -> Self {
        Self {
            strength: wind.strength as f32,
            toward: Vec2::from_angle((wind.direction % 360.0).to_radians() as f32),
            pressures: [pressure; GUST_SAMPLES + 1],
            bias,
            ..Self::STILL
        }
    }

    pub fn is_still(&self) -> bool {
        self.strength == 0.0
    }

    /// Radians by which a joint is turned.
    pub fn turn(&self, joint: Joint) -> f32 {
        // Limbs far larger than the view hold still, or they would sweep it at an absurd speed. Twigs
        // far smaller only ride on their parents, which lets the ink pass draw them as one piece.
        let size = joint.log_smallness;
        let give = (0.2 * smoothstep(-2.5, -0.5, size) + 0.8 * smoothstep(-0.3, 2.6, size))
            * smoothstep(4.6, 2.8, size);
        if give == 0.0 {
            return 0.0;
        }
        let pressure = self.pressure(joint);
        let lean = joint.direction.perp_dot(self.toward) * pressure * LEAN_RADIANS;
        let swing = self.swing((joint.level as usize).min(LEVEL_HERTZ.len() - 1), joint.hash);
        self.strength * give * (lean + swing * (0.45 + pressure) * SWING_RADIANS)
    }

    /// Radians by which a leaf is turned.
    pub fn flutter(&self, joint: Joint) -> f32 {
        let pressure = self.pressure(joint);
        let stream = joint.direction.perp_dot(self.toward) * pressure;
        self.strength * (stream + self.swing(LEVEL_HERTZ.len(), joint.hash) * (0.2 + 0.9 * pressure))
    }

    /// The direction in which the wind blows, in 3D.
    pub fn along_ground(&self) -> Vec3 {
        Vec3::new(self.toward.x, 0.0, -self.toward.y)
    }

    pub fn air(&self) -> &Air {
        self.air.as_deref().unwrap_or(&air::STILL)
    }

    /// Whether this wind is one of the `extremes`, which stand for any air.
    pub fn is_extreme(&self) -> bool {
        self.air.is_none() && !self.is_still()
    }

    /// The bend that one of the `extremes` gives a limb in 3D, as a rotation vector: the axis times the angle in
    /// radians.
    pub fn leeway(&self, log_smallness: f32, direction: Vec3) -> Vec3 {
        let give = 0.2 * smoothstep(-2.5, -0.5, log_smallness) + 0.8 * smoothstep(-0.3, 2.6, log_smallness);
        let (pressure, toward) = (self.pressures[0], self.along_ground());
        let swing = toward * self.bias + (toward.cross(Vec3::Y) * 0.6 + Vec3::Y * 0.7) * self.bias;
        direction.cross(toward * pressure * LEAN_RADIANS + swing * (0.45 + pressure) * 1.3 * SWING_RADIANS)
            * (self.strength * give)
    }

    fn pressure(&self, joint: Joint) -> f32 {
        let delay = joint.downwind * CROSSING_SECONDS + joint.level.min(12) as f32 * LAG_SECONDS_PER_LEVEL;
        let place = (delay / GUST_SECONDS * 0.5 + 0.5).clamp(0.0, 0.9999) * GUST_SAMPLES as f32;
        let index = place as usize;
        self.pressures[index].lerp(self.pressures[index + 1], place - index as f32)
    }

    /// A joint's swing from -1 to 1: the sum of two voices of a row, each at a phase that the joint's hash chooses.
    fn swing(&self, row: usize, hash: u64) -> f32 {
        let bits = (hash::unit(hash, Purpose::Swing) * f64::from(1 << 24)) as usize;
        let voice = |bits: usize| self.swings[row][bits % VOICES].dot(PHASES[(bits / VOICES) % 256]);
        0.65 * voice(bits) + 0.35 * voice(bits >> 12) + self.bias
    }
}

/// The rotation by which the wind, or a limb's stray, turns a joint: rigid, and cheaper than a sine.
///
/// The angle is `radians` only while that is small, and falls short more and more: by 0.1° at 90°, and 180°
/// gives 161°. Saved scenes depend on these angles.
pub fn rotation(radians: f32) -> DMat2 {
    let half = tangent(f64::from(radians) / 2.0);
    let unit = DVec2::new(1.0 - half * half, 2.0 * half) / (1.0 + half * half);
    DMat2::from_cols(unit, unit.perp())
}

/// A polynomial that follows the tangent up to about 45°.
pub fn tangent(x: f64) -> f64 {
    let square = x * x;
    x * (1.0 + square * (1.0 / 3.0 + square * (2.0 / 15.0 + square * 0.08)))
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_rotation_falls_short_as_documented() {
        let short = |degrees: f32| {
            f64::from(degrees) - super::rotation(degrees.to_radians()).x_axis.to_angle().to_degrees()
        };
        assert!(short(30.0).abs() < 1e-3 && short(90.0).abs() < 0.1 && (short(180.0) - 19.0).abs() < 0.5);
    }
}
