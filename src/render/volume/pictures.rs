//! The pictures that are made for the sheet of tufts. Each fills a column, in the channels that tufts have.

use glam::{UVec2, Vec2, Vec3};

use super::tuft::{self, FINE, SHEET, Tuft};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::world::forest::patchiness;

/// The columns before these are those of the specimens.
pub const GRASS: u8 = 8;
pub const CLOUDS: u8 = 9;
pub const COLUMNS: u32 = 10;
/// Columns stand so many abreast, and then in a second row. Twin of `ABREAST` in `shaders/sheet.wgsl`.
pub const ABREAST: u32 = 5;
pub const CLOUD_VARIANTS: u32 = 6;
pub const CLOUD: UVec2 = UVec2::new(SHEET.x, SHEET.y / CLOUD_VARIANTS);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Picture {
    Tufts(Tuft),
    Grass,
    Clouds,
}

impl Picture {
    /// One of its variants at its finest, row by row.
    pub fn variant(&self, variant: u32) -> Vec<Vec3> {
        match self {
            Self::Tufts(tuft) => tuft.draw(&tuft.mask(), variant),
            Self::Grass => grass(variant),
            Self::Clouds => cloud(variant).map(|texel| crate::color::from_bytes(texel).truncate()).collect(),
        }
    }

    /// Row by row.
    pub fn texels(&self) -> Vec<[u8; 4]> {
        match self {
            Self::Tufts(tuft) => tuft.sheet(),
            Self::Grass => tuft::reduced(grass),
            Self::Clouds => (0..CLOUD_VARIANTS).flat_map(cloud).collect(),
        }
    }
}

/// Blades that spring from the bottom edge, dark at the foot.
fn grass(variant: u32) -> Vec<Vec3> {
    let mut texels = vec![Vec3::ZERO; FINE * FINE];
    for blade in 0..52 {
        let random = |purpose| hash::signed(hash::child(u64::from(variant) + 99, blade), purpose) as f32;
        let (foot, height) = (0.34 * random(Purpose::Angle), 0.7 + 0.29 * random(Purpose::Length));
        let (lean, shade) = (0.1 * foot + 0.11 * random(Purpose::Bow), random(Purpose::Tint));
        let start = 0.06 + 0.06 * random(Purpose::Delay);
        for row in (start * FINE as f32) as usize..(height * FINE as f32) as usize {
            let along = row as f32 / FINE as f32 / height;
            let (middle, half) =
                ((0.5 + foot + lean * along * along) * FINE as f32, 1.7 * (1.0 - along * along) + 0.3);
            let light = (1.3 * along - 0.65 + 0.45 * shade).clamp(-1.0, 1.0);
            for column in (middle - half).round() as usize..((middle + half).round() as usize).min(FINE) {
                texels[row * FINE + column] = Vec3::new(1.0, 0.5 + 0.5 * light, 0.5 + 0.5 * shade);
            }
        }
    }
    texels
}

/// A heap of balls on a flat base, with smaller ones on them. Its direction is that of its surface.
fn cloud(variant: u32) -> impl Iterator<Item = [u8; 4]> {
    let size = CLOUD.as_vec2();
    let mut thickness = vec![0f32; CLOUD.element_product() as usize];
    let mut balls: Vec<(Vec2, f32)> = Vec::new();
    for index in 0..420 {
        let random =
            |purpose| hash::signed(hash::child(u64::from(variant) + 999, index as u64), purpose) as f32;
        let (center, radius) = if index < 12 {
            let x = random(Purpose::Angle);
            let radius = (33.0 - 20.0 * x.abs()) * (0.85 + 0.25 * random(Purpose::Length));
            (Vec2::new(size.x / 2.0 + 78.0 * x, 22.0 + radius * (0.6 + 0.4 * random(Purpose::Bow))), radius)
        } else {
            let (parent, radius) = balls[(index - 12) / 5];
            (
                parent + Vec2::from_angle(1.57 + 2.1 * random(Purpose::Angle)) * radius * 0.8,
                radius * (0.45 + 0.13 * random(Purpose::Length)),
            )
        };
        balls.push((center, radius));
        let [low, high] = [-radius, radius].map(|reach| (center + reach).as_uvec2().min(CLOUD - 1));
        for (x, y) in (low.y..=high.y).flat_map(|y| (low.x..=high.x).map(move |x| (x, y))) {
            let inside =
                (1.0 - UVec2::new(x, y).as_vec2().distance_squared(center) / (radius * radius)).max(0.0);
            thickness[(y * CLOUD.x + x) as usize] += inside * inside * radius.powf(0.8);
        }
    }
    (0..CLOUD.element_product()).map(move |index| {
        let at = UVec2::new(index % CLOUD.x, index / CLOUD.x);
        let depth = |x: i32, y: i32| {
            let at = at.saturating_add_signed(glam::IVec2::new(x, y)).min(CLOUD - 1);
            thickness[(at.y * CLOUD.x + at.x) as usize].sqrt()
        };
        let edge = at.min(CLOUD - 1 - at).min_element() as f32;
        let octave = |cells: Vec2| patchiness(at.as_vec2() / cells, variant.into()) - 0.5;
        // Its edges fray, and its base trails off in streaks.
        let frayed =
            1.5 * octave(Vec2::splat(17.0)) + 1.1 * octave(Vec2::splat(7.3)) + 0.6 * octave(Vec2::splat(3.1));
        let around = (depth(-7, 0) + depth(7, 0) + depth(0, 5) + depth(0, -5)) / 4.0;
        let cover = smoothstep(0.2, 3.6, 0.6 * depth(0, 0) + around * (0.4 + 0.3 * frayed))
            * smoothstep(
                12.0,
                32.0,
                at.y as f32 + 0.8 * depth(0, 8) + 9.0 * octave(Vec2::new(40.0, 4.0)) + 3.0 * frayed,
            )
            * smoothstep(1.0, 6.0, edge);
        let slope = |step: i32| Vec2::new(depth(-step, 0) - depth(step, 0), depth(0, -step) - depth(0, step));
        let facing = (0.2 * slope(3)
            + 0.09 * slope(10)
            + 0.12 * frayed
            + Vec2::Y * ((at.y as f32 - 36.0) / 45.0).min(0.5))
        .clamp_length_max(1.0);
        (Vec3::new(1.0, 0.5 + 0.5 * facing.x, 0.5 + 0.5 * facing.y) * cover * 255.0 + 0.5)
            .extend(0.0)
            .to_array()
            .map(|value| value as u8)
    })
}
