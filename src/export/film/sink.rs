//! Where the frames of a film go.

use glam::UVec2;

use crate::error::Result;
use crate::motion::Moment;
use crate::scene::Scene;

#[derive(Clone, Debug)]
pub struct Clip {
    pub size: UVec2,
    pub fps: f64,
    pub has_alpha: bool,
    /// GIF, APNG and WebP otherwise start again for ever.
    pub plays_once: bool,
    /// WebP quality, from 1 to 100.
    pub quality: Option<u8>,
}

pub struct Picture {
    pub index: u64,
    pub size: UVec2,
    /// Premultiplied RGBA.
    pub pixels: Vec<u8>,
    pub scene: Scene,
    pub moment: Moment,
}

/// A film format. Dropped without `finish`, it leaves no unfinished file.
pub trait Sink: Send {
    /// It may change or take the pixels.
    fn add(&mut self, picture: &mut Picture) -> Result<()>;
    /// After the last picture, does a little of what is left. Returns whether there is more.
    fn settle(&mut self) -> Result<bool> {
        Ok(false)
    }
    fn finish(self: Box<Self>) -> Result<()>;
}
