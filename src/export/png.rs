//! PNG: stills of any size, streamed to disk.

use std::io::Write;

use glam::UVec2;

use super::file::Output;
use super::still::Still;

use crate::render::{Renderer, unpremultiply};

use crate::error::Result;
use crate::formats::picture;
use crate::motion::Moment;
use crate::scene::Scene;

/// An encoder of 8-bit RGBA whose file will carry `scene`.
pub fn encoder<W: Write>(
    writer: W,
    size: UVec2,
    scene: &Scene,
    moment: Moment,
) -> Result<png::Encoder<'static, W>, png::EncodingError> {
    let mut info = png::Info::with_size(size.x, size.y);
    (info.color_type, info.bit_depth) = (png::ColorType::Rgba, png::BitDepth::Eight);
    info.utf8_text = picture::chunks(scene, moment);
    let mut encoder = png::Encoder::with_info(writer, info)?;
    encoder.set_source_srgb(png::SrgbRenderingIntent::Perceptual);
    encoder.set_compression(png::Compression::Fast);
    encoder.set_filter(png::Filter::Up);
    Ok(encoder)
}

pub async fn write_still(
    renderer: &mut Renderer,
    scene: &Scene,
    moment: Moment,
    still: &Still,
    output: &mut Output,
) -> Result<()> {
    let shot = renderer.director.shot(scene, moment, still.size)?;
    let (blame, blame_io) = (output.blame(), output.blame());
    let mut encoder = encoder(&mut output.writer, still.size, scene, moment).map_err(&blame)?;
    encoder.set_deflate_compression(png::DeflateCompression::Level(if still.size.max_element() > 4096 {
        2
    } else {
        4
    }));
    encoder.set_pixel_dims(still.dpi.map(|dpi| {
        let per_meter = (dpi / 0.0254).round() as u32;
        png::PixelDimensions { xppu: per_meter, yppu: per_meter, unit: png::Unit::Meter }
    }));
    let mut writer = encoder.write_header().map_err(&blame)?;
    let mut stream = writer.stream_writer_with_size(1 << 18).map_err(&blame)?;
    renderer
        .bands(&shot, |band| {
            unpremultiply(band);
            stream.write_all(band).map_err(&blame_io)
        })
        .await?;
    stream.finish().map_err(&blame)?;
    writer.finish().map_err(blame)
}
