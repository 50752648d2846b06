//! Chooses a film's format by the name of its file.

use std::path::Path;

use super::apng::Apng;
use super::gif::Gif;
use super::raw::{Sequence, Stdout};
use super::sink::{Clip, Sink};
use super::video::{self, Video};
use crate::error::{Error, Result};
use crate::export::file::Output;
use crate::export::pattern::Pattern;
use crate::formats::extension;

/// A frame is held whole, several times over, while it is encoded.
const MAX_FRAME_PIXELS: u64 = 8192 * 8192;

/// The sink for the format that `path` names.
pub fn open(path: &Path, clip: &Clip) -> Result<Box<dyn Sink>> {
    if clip.size.as_u64vec2().element_product() > MAX_FRAME_PIXELS {
        return Err(Error::new(
            "a film's frames may have as many pixels as 8192x8192; `render --time` draws larger ones",
        ));
    }
    let extension = extension(path);
    Ok(match (extension.as_str(), Pattern::find(path)) {
        _ if path == Path::new("-") => Box::new(Stdout),
        ("png", Some(pattern)) => Box::new(Sequence(pattern)),
        ("png", None) => {
            return Err(Error::usage(format!(
                "{} has no place for the frame's number: write frames/%04d.png, or use .apng for one file",
                path.display()
            )));
        }
        ("apng", _) => Box::new(Apng::new(Output::create(path)?, clip)),
        ("gif", _) => {
            Gif::check(clip)?;
            Box::new(Gif::new(Output::create(path)?, clip)?)
        }
        (container, _) if video::CONTAINERS.contains(&container) => {
            let encoder = video::check(container)?;
            Box::new(Video::new(Output::create(path)?, clip, container, encoder)?)
        }
        _ => {
            return Err(Error::usage(format!(
                "cannot tell the format of {}: `record` writes frames/%04d.png, .gif, .apng, .webp, .mp4, .webm, .mov, \
                 .avi, .glb, or - for raw RGBA",
                path.display()
            )));
        }
    })
}
