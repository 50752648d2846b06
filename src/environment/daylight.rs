//! Lighting for one elevation of the sun: direct sunlight or moonlight, a sky-view lookup table with its mean as
//! ambient light, and automatic exposure. Colours are linear RGB.

use glam::{UVec2, Vec2, Vec3A};

use super::atmosphere;
use crate::motion::smoothstep;

/// Size of the sky-view table: columns of azimuth from the sun, and rows of elevation from the horizon.
pub const SKY_TABLE: UVec2 = UVec2::new(20, 32);
/// Elevation of the sun at and below which the moon casts the shadows instead.
pub const MOONRISE_DEGREES: f64 = -3.0;
/// Elevation of the moon, whose azimuth is opposite the sun's.
pub const MOON_DEGREES: f64 = 21.0;
/// Elevation of the sun at which night is complete.
const FULL_NIGHT_DEGREES: f32 = -11.0;
/// Moonlight relative to sunlight. Far brighter than the real moon, and tinted as blue as moonlight looks to the eye.
const MOONLIGHT: Vec3A = Vec3A::new(1.3e-4, 2.1e-4, 3.6e-4);
/// White point of a camera balanced for daylight. All light is divided by it.
const WHITE_POINT: Vec3A = Vec3A::new(1.0, 0.95, 0.88);
/// Exposure at a metered luminance of 1.
const EXPOSURE: f32 = 3.0;
/// Fraction of a change in luminance, in stops, that the exposure compensates for.
const ADAPTATION: f32 = 0.74;
/// Rec. 709 luminance weights, rounded.
const LUMINANCE: Vec3A = Vec3A::new(0.21, 0.72, 0.07);
/// Tint of an overcast sky.
const OVERCAST_TINT: Vec3A = Vec3A::new(0.95, 1.0, 1.1);
/// Fraction of the daylight that an overcast sky lets through.
const OVERCAST_TRANSMITTANCE: f32 = 0.4;

/// The light at one time of day. Each light is given as the radiance that a white diffuse surface facing it would
/// reflect.
#[derive(Clone, Debug)]
pub struct Daylight {
    /// Direct light from the sun, or by night from the moon.
    pub direct: Vec3A,
    /// Ambient light: the weighted mean of `table`.
    pub sky: Vec3A,
    /// Multiplier that is applied to light before tone mapping.
    pub exposure: f32,
    /// 0 by day, rising to 1 at night.
    pub night: f32,
    /// Sky radiance, row-major, of size [`SKY_TABLE`]. [`atmosphere::direction`] gives each texel's direction.
    pub table: Vec<Vec3A>,
}

impl Daylight {
    /// `elevation_degrees` is the sun's. `overcast` runs from 0 for a clear sky to 1 for full cloud.
    pub fn new(elevation_degrees: f64, overcast: f32) -> Self {
        let toward = |degrees: f64| Vec3A::from((Vec2::from_angle(degrees.to_radians() as f32), 0.0));
        let (sun, moon) = (toward(elevation_degrees), toward(180.0 - MOON_DEGREES));
        let night = smoothstep(MOONRISE_DEGREES as f32, FULL_NIGHT_DEGREES, elevation_degrees as f32);
        let direction_of = |index: u32| {
            atmosphere::direction(
                UVec2::new(index % SKY_TABLE.x, index / SKY_TABLE.x).as_vec2() / (SKY_TABLE - 1).as_vec2(),
            )
        };
        let radiance = |index: u32| {
            let moonlit = if night > 0.0 {
                atmosphere::radiance(direction_of(index), Vec3A::Y) * 0.3 * MOONLIGHT * night
            } else {
                Vec3A::ZERO
            };
            (atmosphere::radiance(direction_of(index), sun) + moonlit) / WHITE_POINT
        };
        let mut table: Vec<Vec3A> = (0..SKY_TABLE.element_product()).map(radiance).collect();
        // Weight each texel by its solid angle, and low ones a little less, because most surfaces face up.
        let weight = |index: u32| {
            let (up, column) = (direction_of(index).y, (index % SKY_TABLE.x) as f32 / SKY_TABLE.x as f32);
            up.sqrt() * (0.35 + up) / (1.0 - column * column).sqrt()
        };
        let total: f32 = (0..SKY_TABLE.element_product()).map(weight).sum();
        let mean = |table: &[Vec3A]| {
            (0..).zip(table).map(|(index, light)| *light * weight(index)).sum::<Vec3A>() / total
        };
        let (direct, sine) = if elevation_degrees > MOONRISE_DEGREES {
            (atmosphere::sunlight(sun.y) / WHITE_POINT, sun.y.max(0.0))
        } else {
            (atmosphere::sunlight(moon.y) * MOONLIGHT * night / WHITE_POINT, moon.y)
        };
        // An overcast sky is the light that falls on top of the clouds, mostly desaturated, and brightest overhead.
        let above = direct * sine + mean(&table);
        let grey = above.lerp(OVERCAST_TINT * above.dot(LUMINANCE), 0.8) * OVERCAST_TRANSMITTANCE;
        for (index, light) in (0..).zip(&mut table) {
            *light = light.lerp(grey * (0.75 + 0.45 * direction_of(index).y), smoothstep(0.0, 0.9, overcast));
        }
        let (direct, sky) = (direct * (1.0 - overcast).powi(2), mean(&table));
        // The exposure meters a typical surface, which gets more of the direct light the higher its source stands.
        let metered = (direct * (0.35 + 0.65 * sine) + 1.5 * sky).dot(LUMINANCE);
        Self { direct, sky, exposure: EXPOSURE / metered.max(1e-6).powf(ADAPTATION), night, table }
    }

    /// Samples the sky-view table bilinearly along the unit vector `ray`. Only the azimuth of `sun` is used.
    pub fn radiance(&self, ray: Vec3A, sun: Vec3A) -> Vec3A {
        let horizontal = |ray: Vec3A| ray.with_y(0.0).normalize_or_zero();
        let texel = Vec2::new(0.5 - 0.5 * horizontal(ray).dot(horizontal(sun)), ray.y)
            .clamp(Vec2::ZERO, Vec2::splat(0.9999))
            .sqrt();
        let texel = texel * (SKY_TABLE - 1).as_vec2();
        let first = (texel.y as u32 * SKY_TABLE.x + texel.x as u32) as usize;
        let row = |index: usize| self.table[index].lerp(self.table[index + 1], texel.x.fract());
        row(first).lerp(row(first + SKY_TABLE.x as usize), texel.y.fract())
    }
}
