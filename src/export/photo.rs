//! JPEG and WebP stills. Their encoders need the whole picture at once.

use super::file::Output;
use super::still::Still;
use crate::error::{Error, Result, say};
use crate::render::Renderer;
use crate::shot::Shot;

/// A0 at 300 dpi has fewer.
const MAX_PIXELS: u64 = 150_000_000;
const WEBP_SIDE: u32 = 16_383;
const JPEG_QUALITY: u8 = 92;

fn check(shot: &Shot, format: &str, side: u32) -> Result<()> {
    if shot.size.max_element() <= side && shot.size.as_u64vec2().element_product() <= MAX_PIXELS {
        return Ok(());
    }
    Err(Error::new(format!(
        "a {format} may have {side} pixels a side, and 150 million in all. A .png may be larger"
    )))
}

pub async fn write_jpeg(
    renderer: &mut Renderer,
    shot: &Shot,
    still: &Still,
    output: &mut Output,
) -> Result<()> {
    check(shot, "JPEG", u16::MAX.into())?;
    let (mut pixels, mut is_opaque) = (Vec::new(), true);
    renderer
        .bands(shot, |band| {
            for [red, green, blue, alpha] in band.as_chunks::<4>().0 {
                pixels.extend([red, green, blue].map(|channel| channel.saturating_add(!alpha)));
                is_opaque &= *alpha == u8::MAX;
            }
            Ok(())
        })
        .await?;
    if !is_opaque {
        say("note: JPEG has no transparency, so the picture lies on white. .png and .webp keep it");
    }
    let blame = output.blame();
    let mut encoder = jpeg_encoder::Encoder::new(&mut output.writer, still.quality.unwrap_or(JPEG_QUALITY));
    if let Some(dpi) = still.dpi {
        encoder.set_density(jpeg_encoder::PixelDensity::dpi(dpi.round() as u16));
    }
    encoder
        .encode(&pixels, shot.size.x as u16, shot.size.y as u16, jpeg_encoder::ColorType::Rgb)
        .map_err(blame)
}

/// Without loss.
pub async fn write_webp(renderer: &mut Renderer, shot: &Shot, output: &mut Output) -> Result<()> {
    check(shot, "WebP", WEBP_SIDE)?;
    let (pixels, blame) = (renderer.pixels(shot).await?, output.blame());
    let encoder = image_webp::WebPEncoder::new(&mut output.writer);
    encoder.encode(&pixels, shot.size.x, shot.size.y, image_webp::ColorType::Rgba8).map_err(blame)
}
