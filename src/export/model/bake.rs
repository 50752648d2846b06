//! The pictures of bark and leaves, drawn by the shaders that draw them on screen. They are nearly grey, as the
//! vertices have the colours.

use glam::{UVec2, Vec2, Vec3A};

use crate::error::{Error, Result};
use crate::hash::{self, Purpose};
use crate::render::volume::Scenery;
use crate::render::volume::daylight::packed;
use crate::render::volume::instances::Sheet;
use crate::render::{Renderer, straighten};
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::Bark;

/// The bark's picture goes once round a limb, and so many radii along it. Twin of `shaders/bark.wgsl`.
pub const BARK_RADII: f64 = 12.0;
const BARK: UVec2 = UVec2::new(256, 512);
const LEAVES: UVec2 = UVec2::splat(384);
/// A leaf is drawn in this grey, which leaves room for its veins, and its colour is multiplied by the inverse.
const LEAF_GREY: f32 = 0.86;
pub const LEAF_GAIN: f32 = 1.4;
/// The leaves of a sprig would cover so much of its card, side by side.
const DENSITY: f32 = 0.5;

fn png(pixels: &[u8], size: UVec2, color: png::ColorType) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, size.x, size.y);
    encoder.set_color(color);
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(pixels))
        .map_err(|error| Error::new(error.to_string()))?;
    Ok(bytes)
}

/// A PNG, and what the bark's colour is to be multiplied by.
pub async fn bark(renderer: &mut Renderer, bark: Bark) -> Result<(Vec<u8>, f32)> {
    let mut scenery = Scenery::default();
    scenery.swatch = Some(bark);
    // The shader gives half of each factor.
    let pixels = renderer.swatch(scenery, BARK).await?;
    let mut levels: Vec<u8> = pixels.iter().skip(1).step_by(4).copied().collect();
    levels.sort_unstable();
    let top = f32::from(levels[levels.len() * 97 / 100]).max(1.0);
    let encode = |byte: &u8| ((f32::from(*byte) / top).min(1.0).powf(1.0 / 2.2) * 255.0).round() as u8;
    let colors: Vec<u8> = pixels.chunks(4).flat_map(|pixel| pixel[..3].iter().map(encode)).collect();
    Ok((png(&colors, BARK, png::ColorType::Rgb)?, 2.0 * top / 255.0))
}

/// A PNG of so many leaves, and the share of it that they cover.
pub async fn leaves(renderer: &mut Renderer, foliage: &Foliage, count: u32) -> Result<(Vec<u8>, f32)> {
    let length = (DENSITY / (count as f32 * foliage.area())).sqrt().min(0.62);
    let leaf = |index: u32| {
        let random = |purpose| hash::signed(hash::child(11, index.into()), purpose) as f32;
        let ring = Vec2::from_angle(2.4 * index as f32 + 0.5 * random(Purpose::Roll));
        let turn = (0.9 * random(Purpose::Angle) - 1.2 * ring.x) * (1.0 - 0.8 * foliage.droop);
        let axis = Vec2::from_angle(turn).perp() * length * (0.9 + 0.1 * random(Purpose::Length));
        let center = 0.5 + ring * ((index as f32 + 0.5) / count as f32).sqrt() * (0.49 - 0.52 * length);
        let grey = LEAF_GREY + 0.09 * random(Purpose::Tint);
        let (base, axis, width, grey) = if count == 1 {
            (Vec2::X / 2.0, Vec2::Y, 1.0, LEAF_GREY)
        } else {
            (center - axis / 2.0, axis, foliage.width, grey)
        };
        let [base, axis, across] =
            [base, axis, -axis.perp() * width].map(|vector| (vector * LEAVES.as_vec2()).to_array());
        Sheet {
            base,
            axis,
            across,
            depths: [0.5; 2],
            colors: [packed(Vec3A::splat(grey), 1.0); 2],
            kind: Sheet::LEAF,
            detail: u8::MAX,
            fullness: 0,
            shape: foliage.shape as u8,
        }
    };
    let mut scenery = Scenery::default();
    scenery.sheets = (0..count).map(leaf).collect();
    let mut pixels = renderer.swatch(scenery, LEAVES).await?;
    straighten(&mut pixels);
    // What is clear has the leaves' colour too, or their edges would darken from afar.
    let texels = pixels.as_chunks_mut::<4>().0;
    texels
        .iter_mut()
        .filter(|texel| texel[3] < 32)
        .for_each(|texel| *texel = packed(Vec3A::splat(LEAF_GREY), 0.0));
    let coverage = texels.iter().filter(|texel| texel[3] > 127).count() as f32 / texels.len() as f32;
    Ok((png(&pixels, LEAVES, png::ColorType::Rgba)?, coverage.max(0.01)))
}
