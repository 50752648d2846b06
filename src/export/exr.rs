//! `OpenEXR`: linear light, before exposure and the film curve, premultiplied.

use std::io::{Cursor, Write};

use exr::prelude::{Image, SpecificChannels, Vec2, WritableImage, f16};

use super::file::Output;
use crate::error::{Error, Result};
use crate::render::{Renderer, WHOLE_PIXELS, too_dense};
use crate::shot::Shot;

pub async fn write(renderer: &mut Renderer, shot: &Shot, output: &mut Output) -> Result<()> {
    if shot.stage.is_none() {
        return Err(Error::new(
            "an .exr holds light, and a flat figure has none. Set tree.volume or lsystem.volume, or use .png",
        ));
    }
    if shot.size.as_u64vec2().element_product() > WHOLE_PIXELS || shot.size.max_element() > 4096 {
        return Err(Error::usage("an .exr may be as large as 4096x2304"));
    }
    if !renderer.walk_whole(shot) {
        return Err(too_dense(shot));
    }
    let (bytes, width) = (renderer.linear().await?, shot.size.x as usize);
    let pixel = |Vec2(x, y): Vec2<usize>| {
        let channel = |index: usize| f16::from_le_bytes(bytes.as_chunks().0[4 * (y * width + x) + index]);
        (channel(0), channel(1), channel(2), channel(3))
    };
    let (image, mut file) = (
        Image::from_channels((width, shot.size.y as usize), SpecificChannels::rgba(pixel)),
        Cursor::new(Vec::new()),
    );
    image.write().non_parallel().to_buffered(&mut file).map_err(output.blame())?;
    output.writer.write_all(file.get_ref()).map_err(output.blame())
}
