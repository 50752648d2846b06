//! A tiling RGBA8 texture with four independent channels of fractal gradient (Perlin) noise, used for clouds, hills and
//! turf. The CPU and the shaders sample the same texels.

use std::sync::LazyLock;

use glam::{UVec2, Vec2, Vec4};

use crate::hash::{self, Purpose};

/// Width and height of the texture, in texels.
pub const SIDE: u32 = 256;
/// Per channel: the number of lattice cells across the coarsest octave, and the persistence (each octave's amplitude
/// over that of the octave before).
const CHANNELS: [(u32, f32); 4] = [(8, 0.45), (8, 0.62), (8, 0.55), (16, 0.75)];

/// The texture, row-major. The middle of the byte range encodes 0.
pub static TEXELS: LazyLock<Vec<[u8; 4]>> = LazyLock::new(|| {
    let mut sums = vec![Vec4::ZERO; (SIDE * SIDE) as usize];
    for (channel, (coarsest, persistence)) in CHANNELS.into_iter().enumerate() {
        // The first amplitude is normalised so that the variance hardly depends on the persistence.
        let mut amplitude = 0.85 * (1.0 - persistence * persistence).sqrt();
        for cells in
            std::iter::successors(Some(coarsest), |cells| Some(2 * cells)).take_while(|cells| *cells < SIDE)
        {
            let gradient = |index: u32| {
                let turns =
                    hash::unit(hash::child(u64::from(cells) + channel as u64, index.into()), Purpose::Angle);
                Vec2::from_angle(std::f32::consts::TAU * turns as f32)
            };
            let gradients: Vec<Vec2> = (0..cells * cells).map(gradient).collect();
            for (index, sum) in (0..).zip(&mut sums) {
                let position =
                    (UVec2::new(index % SIDE, index / SIDE).as_vec2() + 0.5) * cells as f32 / SIDE as f32;
                let (cell, within) = (position.as_uvec2(), position.fract());
                let corner = |step: UVec2| {
                    let at = (cell + step) & (cells - 1);
                    gradients[(at.y * cells + at.x) as usize].dot(within - step.as_vec2())
                };
                let fade = within * within * (3.0 - 2.0 * within);
                let row =
                    |y: u32| corner(UVec2::new(0, y)) * (1.0 - fade.x) + corner(UVec2::new(1, y)) * fade.x;
                sum[channel] += amplitude * (row(0) * (1.0 - fade.y) + row(1) * fade.y);
            }
            amplitude *= persistence;
        }
    }
    sums.iter().map(|sum| crate::color::bytes(*sum * 0.8 + 0.5)).collect()
});

/// Samples the texture with bilinear filtering and wrapping, as the shaders do. Each channel is in [-0.5, 0.5] and
/// centred on 0, and repeats after a distance of 1.
pub fn at(uv: Vec2) -> Vec4 {
    let position = (uv.rem_euclid(Vec2::ONE) + 1.0) * SIDE as f32 - 0.5;
    let texel = |step: UVec2| {
        let at = (position.as_uvec2() + step) % SIDE;
        crate::color::from_bytes(TEXELS[(at.y * SIDE + at.x) as usize])
    };
    let row = |y: u32| texel(UVec2::new(0, y)).lerp(texel(UVec2::new(1, y)), position.x.fract());
    row(0).lerp(row(1), position.y.fract()) - 0.5
}
