//! Four fields of fractal noise in one picture that repeats. Clouds and turf are made of them.

use std::sync::LazyLock;

use glam::{UVec2, Vec2, Vec4};

use crate::hash::{self, Purpose};

pub const SIDE: u32 = 256;
/// For each field, the cells across its coarsest octave, and the strength of each octave over the last.
const FIELDS: [(u32, f32); 4] = [(8, 0.45), (8, 0.62), (8, 0.55), (16, 0.75)];

/// Row by row. The middle of the range stands for 0.
pub static TEXELS: LazyLock<Vec<[u8; 4]>> = LazyLock::new(|| {
    let mut sums = vec![Vec4::ZERO; (SIDE * SIDE) as usize];
    for (field, (first, persistence)) in FIELDS.into_iter().enumerate() {
        let mut strength = 0.85 * (1.0 - persistence * persistence).sqrt();
        for cells in
            std::iter::successors(Some(first), |cells| Some(2 * cells)).take_while(|cells| *cells < SIDE)
        {
            let slope = |index: u32| {
                let turns =
                    hash::unit(hash::child(u64::from(cells) + field as u64, index.into()), Purpose::Angle);
                Vec2::from_angle(std::f32::consts::TAU * turns as f32)
            };
            let slopes: Vec<Vec2> = (0..cells * cells).map(slope).collect();
            for (index, sum) in (0..).zip(&mut sums) {
                let place =
                    (UVec2::new(index % SIDE, index / SIDE).as_vec2() + 0.5) * cells as f32 / SIDE as f32;
                let (cell, within) = (place.as_uvec2(), place.fract());
                let corner = |step: UVec2| {
                    let at = (cell + step) & (cells - 1);
                    slopes[(at.y * cells + at.x) as usize].dot(within - step.as_vec2())
                };
                let share = within * within * (3.0 - 2.0 * within);
                let row =
                    |y: u32| corner(UVec2::new(0, y)) * (1.0 - share.x) + corner(UVec2::new(1, y)) * share.x;
                sum[field] += strength * (row(0) * (1.0 - share.y) + row(1) * share.y);
            }
            strength *= persistence;
        }
    }
    sums.iter().map(|sum| crate::color::bytes(*sum * 0.8 + 0.5)).collect()
});

/// Each field lies about 0, and repeats after a distance of 1.
pub fn at(place: Vec2) -> Vec4 {
    let place = (place.rem_euclid(Vec2::ONE) + 1.0) * SIDE as f32 - 0.5;
    let texel = |step: UVec2| {
        let at = (place.as_uvec2() + step) % SIDE;
        crate::color::from_bytes(TEXELS[(at.y * SIDE + at.x) as usize])
    };
    let row = |y: u32| texel(UVec2::new(0, y)).lerp(texel(UVec2::new(1, y)), place.x.fract());
    row(0).lerp(row(1), place.y.fract()) - 0.5
}
