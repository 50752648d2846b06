//! The pictures of bark and leaves. They are nearly grey, as the vertices have the colours.

use glam::{DVec2, UVec2, Vec2, Vec3, Vec3A};

use crate::color::{bytes, encoded_exactly};
use crate::error::{Error, Result};
use crate::hash::{self, Purpose};
use crate::render::Renderer;
use crate::rules::plan::foliage::Foliage;
use crate::rules::plan::outline::edges;
use crate::scene::settings::Bark;

/// The bark's texture goes once round a limb, and this many radii along it. Must match
/// `shaders/volume/passes/bark_swatch.wgsl`.
pub const BARK_RADII: f64 = 12.0;
const BARK: UVec2 = UVec2::new(256, 512);
/// So many rows from beyond its end fade out over its start, so that it repeats without a seam.
const OVERLAP_ROWS: u32 = 64;
const LEAVES: UVec2 = UVec2::splat(384);
/// A leaf is drawn in this grey, which leaves room for its veins, and its colour is multiplied by the inverse.
const LEAF_GREY: f32 = 0.86;
pub const LEAF_GAIN: f32 = 1.4;

/// Even-odd test of whether `point` is inside a leaf's outline, which spans x from -0.5 to 0.5 and y from 0 to 1.
fn covers(outline: &[DVec2], point: Vec2) -> bool {
    let point = point.as_dvec2();
    let crosses = |(a, b): &(DVec2, DVec2)| {
        (a.y < point.y) != (b.y < point.y) && a.lerp(*b, (point.y - a.y) / (b.y - a.y)).x < point.x
    };
    point.x.abs() < 0.5 && (0.0..1.0).contains(&point.y) && edges(outline).filter(crosses).count() % 2 == 1
}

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

/// Two PNGs.
pub struct BarkPictures {
    pub colors: Vec<u8>,
    pub normals: Vec<u8>,
    /// What the bark's colour is to be multiplied by.
    pub gain: f32,
}

/// Each of their pixels is the mean of a square of the full pictures' with this side.
pub async fn bark(renderer: &mut Renderer, bark: Bark, reduction: u32) -> Result<BarkPictures> {
    // The shader gives half of each factor, and beside that the normals.
    let (width, size) = (2 * BARK.x, BARK / reduction);
    let pixels = renderer.swatch(bark, UVec2::new(width, BARK.y + OVERLAP_ROWS)).await?;
    let pixel = |x: u32, y: u32| {
        Vec3A::from([0, 1, 2].map(|part| f32::from(pixels[4 * (y * width + x) as usize + part]) / 255.0))
    };
    let seamless = |x: u32, y: u32| match y {
        ..OVERLAP_ROWS => pixel(x, y + BARK.y).lerp(pixel(x, y), y as f32 / OVERLAP_ROWS as f32),
        _ => pixel(x, y),
    };
    let half = |left: u32| -> Vec<Vec3A> {
        let mean = |index: u32| {
            let corner = UVec2::new(index % size.x, index / size.x) * reduction;
            let square = (0..reduction * reduction)
                .map(|at| seamless(left + corner.x + at % reduction, corner.y + at / reduction));
            square.sum::<Vec3A>() / (reduction * reduction) as f32
        };
        (0..size.element_product()).map(mean).collect()
    };
    let encode = |texels: &mut dyn Iterator<Item = Vec3A>| {
        let bytes: Vec<u8> =
            texels.flat_map(|texel| texel.to_array().map(|part| (part * 255.0).round() as u8)).collect();
        png(&bytes, size, png::ColorType::Rgb)
    };
    let tints = half(0);
    let mut levels: Vec<f32> = tints.iter().map(|tint| tint.y).collect();
    levels.sort_unstable_by(f32::total_cmp);
    let top = levels[levels.len() * 97 / 100].max(1e-3);
    Ok(BarkPictures {
        colors: encode(&mut tints.iter().map(|tint| (*tint / top).map(encoded_exactly)))?,
        normals: encode(
            &mut half(BARK.x).into_iter().map(|normal| (normal - 0.5).normalize_or(Vec3A::Z) / 2.0 + 0.5),
        )?,
        gain: 2.0 * top,
    })
}

/// A PNG of so many leaves, which side by side would cover the share `density` of it, and the share that they do cover.
pub fn leaves(foliage: &Foliage, count: u32, density: f32) -> Result<(Vec<u8>, f32)> {
    let length = (density / (count as f32 * foliage.area())).sqrt().min(0.62);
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
