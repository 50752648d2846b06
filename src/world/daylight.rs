//! The sun, the sky and the exposure at one hour.

use glam::{UVec2, Vec2, Vec3A};

use super::atmosphere;
use crate::motion::smoothstep;

/// Of the table of the sky: round from the sun, and up from the horizon.
pub const SKY_TABLE: UVec2 = UVec2::new(20, 32);
/// Once the sun is this far down, the moon casts the shadows.
pub const MOONRISE_DEGREES: f64 = -3.0;
pub const MOON_DEGREES: f64 = 21.0;
/// It is far brighter than the real one, and as blue as eyes find that.
const MOON: Vec3A = Vec3A::new(1.3e-4, 2.1e-4, 3.6e-4);
/// A camera balanced for daylight takes this for white.
const WHITE: Vec3A = Vec3A::new(1.0, 0.95, 0.88);
/// The exposure for a light of 1, and the share of a change of light, in stops, that it makes up for.
const EXPOSURE: f32 = 3.0;
const ADAPTATION: f32 = 0.74;
const LUMINANCE: Vec3A = Vec3A::new(0.21, 0.72, 0.07);
/// The colour of an overcast sky, and the share of the daylight that it lets through.
const CLOUD: Vec3A = Vec3A::new(0.95, 1.0, 1.1);
const THROUGH_CLOUD: f32 = 0.4;

/// Light is given as what a white surface that faces it would throw back.
#[derive(Clone, Debug)]
pub struct Daylight {
    /// Of the sun, or by night of the moon.
    pub direct: Vec3A,
    /// The mean of the sky.
    pub sky: Vec3A,
    pub exposure: f32,
    /// From 0 by day to 1.
    pub night: f32,
    /// Row by row, by the places of [`atmosphere::direction`].
    pub table: Vec<Vec3A>,
}

impl Daylight {
    pub fn new(elevation_degrees: f64, overcast: f32) -> Self {
        let toward = |degrees: f64| Vec3A::from((Vec2::from_angle(degrees.to_radians() as f32), 0.0));
        let (sun, moon) = (toward(elevation_degrees), toward(180.0 - MOON_DEGREES));
        let night = smoothstep(MOONRISE_DEGREES as f32, -11.0, elevation_degrees as f32);
        let way = |index: u32| {
            atmosphere::direction(
                UVec2::new(index % SKY_TABLE.x, index / SKY_TABLE.x).as_vec2() / (SKY_TABLE - 1).as_vec2(),
            )
        };
        let radiance = |index: u32| {
            let moonlit = if night > 0.0 {
                atmosphere::radiance(way(index), Vec3A::Y) * 0.3 * MOON * night
            } else {
                Vec3A::ZERO
            };
            (atmosphere::radiance(way(index), sun) + moonlit) / WHITE
        };
        let mut table: Vec<Vec3A> = (0..SKY_TABLE.element_product()).map(radiance).collect();
        // Each cell counts by its solid angle, and the low ones a little less, as most surfaces face up.
        let weight = |index: u32| {
            let (up, column) = (way(index).y, (index % SKY_TABLE.x) as f32 / SKY_TABLE.x as f32);
            up.sqrt() * (0.35 + up) / (1.0 - column * column).sqrt()
        };
        let total: f32 = (0..SKY_TABLE.element_product()).map(weight).sum();
        let mean = |table: &[Vec3A]| {
            (0..).zip(table).map(|(index, light)| *light * weight(index)).sum::<Vec3A>() / total
        };
        let (direct, sine) = if elevation_degrees > MOONRISE_DEGREES {
            (atmosphere::sunlight(sun.y) / WHITE, sun.y.max(0.0))
        } else {
            (atmosphere::sunlight(moon.y) * MOON * night / WHITE, moon.y)
        };
        let above = direct * sine + mean(&table);
        let grey = above.lerp(CLOUD * above.dot(LUMINANCE), 0.8) * THROUGH_CLOUD;
        for (index, light) in (0..).zip(&mut table) {
            *light = light.lerp(grey * (0.75 + 0.45 * way(index).y), smoothstep(0.0, 0.9, overcast));
        }
        let (direct, sky) = (direct * (1.0 - overcast).powi(2), mean(&table));
        let metered = (direct * (0.35 + 0.65 * sine) + 1.5 * sky).dot(LUMINANCE);
        Self { direct, sky, exposure: EXPOSURE / metered.max(1e-6).powf(ADAPTATION), night, table }
    }

    /// The sky's radiance along a unit vector, if the sun lies along `sun`.
    pub fn radiance(&self, way: Vec3A, sun: Vec3A) -> Vec3A {
        let level = |way: Vec3A| way.with_y(0.0).normalize_or_zero();
        let place = Vec2::new(0.5 - 0.5 * level(way).dot(level(sun)), way.y)
            .clamp(Vec2::ZERO, Vec2::splat(0.9999))
            .sqrt();
        let place = place * (SKY_TABLE - 1).as_vec2();
        let first = (place.y as u32 * SKY_TABLE.x + place.x as u32) as usize;
        let row = |index: usize| self.table[index].lerp(self.table[index + 1], place.x.fract());
        row(first).lerp(row(first + SKY_TABLE.x as usize), place.y.fract())
    }
}
