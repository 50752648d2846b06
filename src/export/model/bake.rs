//! The pictures of bark and leaves. They are nearly grey, as the
//! vertices have the colours.

use glam::{UVec2, Vec2, Vec3};

use crate::color::bytes;
use crate::error::{Error, Result};
use crate::hash::{self, Purpose};
use crate::render::{Renderer, volume::spray::covers};
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::Bark;

/// The bark's picture goes once round a limb, and so many radii along it. Twin of `shaders/volume/tubes.wgsl`.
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
    // The shader gives half of each factor.
    let pixels = renderer.swatch(bark, BARK).await?;
    let mut levels: Vec<u8> = pixels.iter().skip(1).step_by(4).copied().collect();
    levels.sort_unstable();
    let top = f32::from(levels[levels.len() * 97 / 100]).max(1.0);
    let encode = |byte: &u8| ((f32::from(*byte) / top).min(1.0).powf(1.0 / 2.2) * 255.0).round() as u8;
    let colors: Vec<u8> = pixels.chunks(4).flat_map(|pixel| pixel[..3].iter().map(encode)).collect();
    Ok((png(&colors, BARK, png::ColorType::Rgb)?, 2.0 * top / 255.0))
}

/// A PNG of so many leaves, and the share of it that they cover.
pub fn leaves(foliage: &Foliage, count: u32) -> Result<(Vec<u8>, f32)> {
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
        (base, axis, -axis.perp() * width, grey)
    };
    // What is clear has the leaves' colour too, or their edges would darken from afar.
    let mut texels = vec![bytes(Vec3::splat(LEAF_GREY).extend(0.0)); LEAVES.element_product() as usize];
    let (outline, side) = (foliage.shape.polygon(), LEAVES.x as usize);
    for (base, axis, across, grey) in (0..count).map(leaf) {
        for (index, texel) in texels.iter_mut().enumerate() {
            let offset = Vec2::new((index % side) as f32 + 0.5, (side - index / side) as f32 - 0.5)
                / side as f32
                - base;
            let place = Vec2::new(
                offset.dot(across) / across.length_squared(),
                offset.dot(axis) / axis.length_squared(),
            );
            if covers(&outline, place) {
                let midrib = 0.1 * (1.0 - 45.0 * place.x.abs()).max(0.0);
                *texel = bytes(Vec3::splat(grey + midrib).extend(1.0));
            }
        }
    }
    let coverage = texels.iter().filter(|texel| texel[3] > 127).count() as f32 / texels.len() as f32;
    Ok((png(texels.as_flattened(), LEAVES, png::ColorType::Rgba)?, coverage.max(0.01)))
}
