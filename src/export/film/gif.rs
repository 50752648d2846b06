//! GIF. The palette must suit the whole clip, so frames wait in a nameless file until the last has come.

use std::io::{self, Read, Seek, Write};

use glam::UVec2;
use rayon::prelude::*;

use super::changes::{changed_region, crop};
use super::palette::{CLEAR, Histogram, Palette};
use super::sink::{Clip, Picture, Sink};
use crate::error::{Error, Result};
use crate::export::file::Output;
use crate::interrupt;
use crate::platform::files::File;
use crate::render::unpremultiply;

pub const MAX_FPS: f64 = 50.0;

/// The encoder, what it has shown, and how many frames that is.
type Playback = (gif::Encoder<Vec<u8>>, Screen, u64);

pub struct Gif {
    output: Output,
    clip: Clip,
    histogram: Histogram,
    /// Each frame as its length and a quickly compressed PNG.
    spool: File,
    count: u64,
    /// Once the last frame has come.
    playback: Option<Playback>,
}

impl Gif {
    pub fn check(clip: &Clip) -> Result<()> {
        if clip.fps <= MAX_FPS {
            return Ok(());
        }
        Err(Error::new(format!(
            "a GIF cannot play at {} fps: its delays are whole hundredths of a second, and players slow down \
             any under two. Use --fps 50 or less, or .apng, .mp4 or .webm",
            clip.fps
        )))
    }

    pub fn new(output: Output, clip: &Clip) -> Result<Self> {
        let spool = output.draft.scratch().map_err(output.blame())?;
        Ok(Self { output, clip: clip.clone(), histogram: Histogram::new(), spool, playback: None, count: 0 })
    }

    fn store(&mut self, pixels: &[u8]) -> io::Result<()> {
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.clip.size.x, self.clip.size.y);
        encoder.set_color(png::ColorType::Rgba);
        encoder.set_compression(png::Compression::Fastest);
        encoder.write_header()?.write_image_data(pixels)?;
        self.spool.write_all(&(bytes.len() as u64).to_le_bytes())?;
        self.spool.write_all(&bytes)
    }

    /// Encodes one frame. Returns whether there was one.
    fn encode(&mut self) -> Result<bool, Box<dyn std::error::Error>> {
        let (mut encoder, mut screen, index) =
            if let Some(playback) = self.playback.take() { playback } else { self.rewind()? };
        if index == self.count {
            self.output.writer.write_all(&encoder.into_inner()?)?;
            return Ok(false);
        }
        let mut length = [0; 8];
        self.spool.read_exact(&mut length)?;
        let mut bytes = vec![0; u64::from_le_bytes(length) as usize];
        self.spool.read_exact(&mut bytes)?;
        let mut pixels = vec![0; 4 * self.clip.size.element_product() as usize];
        png::Decoder::new(io::Cursor::new(bytes)).read_info()?.next_frame(&mut pixels)?;
        // Rounding each frame's start, and not its length, keeps the playing time true.
        let start = |index: u64| (100.0 * index as f64 / self.clip.fps).round() as u64;
        let delay = (start(index + 1) - start(index)) as u16;
        encoder.write_lzw_pre_encoded_frame(&gif::Frame { delay, ..screen.next(pixels.as_chunks().0) })?;
        self.output.writer.write_all(&std::mem::take(encoder.get_mut()))?;
        self.playback = Some((encoder, screen, index + 1));
        Ok(true)
    }

    fn rewind(&mut self) -> Result<Playback, gif::EncodingError> {
        self.spool.rewind()?;
        let size = self.clip.size;
        let screen = Screen::new(size, self.histogram.palette(), self.histogram.has_transparency);
        let mut encoder =
            gif::Encoder::new(Vec::new(), size.x as u16, size.y as u16, &screen.palette.bytes())?;
        if !self.clip.plays_once {
            encoder.set_repeat(gif::Repeat::Infinite)?;
        }
        Ok((encoder, screen, 0))
    }
}

impl Sink for Gif {
    fn add(&mut self, picture: &mut Picture) -> Result<()> {
        unpremultiply(&mut picture.pixels);
        self.histogram.add(picture.pixels.as_chunks().0);
        self.count += 1;
        self.store(&picture.pixels).map_err(self.output.blame())
    }

    fn settle(&mut self) -> Result<bool> {
        interrupt::check()?;
        self.encode().map_err(self.output.blame())
    }

    fn finish(self: Box<Self>) -> Result<()> {
        self.output.commit()
    }
}

/// What a player shows after the frames so far.
struct Screen {
    size: UVec2,
    palette: Palette,
    /// With transparency, each frame is wiped before the next, as nothing else can make a pixel clear again.
    has_transparency: bool,
    shown: Vec<u8>,
    /// The pixels from which `shown` was made.
    source: Vec<[u8; 4]>,
}

impl Screen {
    fn new(size: UVec2, palette: Palette, has_transparency: bool) -> Self {
        let count = size.x as usize * size.y as usize;
        Self { size, palette, has_transparency, shown: vec![CLEAR; count], source: vec![[0; 4]; count] }
    }

    /// The frame, compressed.
    fn next(&mut self, pixels: &[[u8; 4]]) -> gif::Frame<'static> {
        let width = self.size.x as usize;
        let mut changes = vec![CLEAR; pixels.len()];
        for (at, pixel) in pixels.iter().enumerate().filter(|(at, pixel)| **pixel != self.source[*at]) {
            let index = self.palette.index(*pixel, at % width, at / width);
            if std::mem::replace(&mut self.shown[at], index) != index {
                changes[at] = index;
            }
        }
        self.source.copy_from_slice(pixels);
        let stored = if self.has_transparency { &self.shown } else { &changes };
        let region = changed_region(self.size, |at| stored[at] != CLEAR);
        let compressed = |indexes: Vec<u8>| {
            let mut frame = gif::Frame {
                dispose: if self.has_transparency {
                    gif::DisposalMethod::Background
                } else {
                    gif::DisposalMethod::Keep
                },
                transparent: Some(CLEAR),
                left: region.corner.x as u16,
                top: region.corner.y as u16,
                width: region.size.x as u16,
                height: region.size.y as u16,
                buffer: indexes.into(),
                ..gif::Frame::default()
            };
            frame.make_lzw_pre_encoded();
            frame
        };
        // An unchanged pixel may be left clear or drawn again. Which compresses better depends on the scene.
        let (sparse, whole) = (crop(stored, self.size, region), crop(&self.shown, self.size, region));
        let mut runs = sparse.clone();
        for at in 1..runs.len() {
            if runs[at - 1] == whole[at] {
                runs[at] = whole[at];
            }
        }
        let ways = if self.has_transparency { vec![sparse] } else { vec![sparse, runs, whole] };
        ways.into_par_iter().map(compressed).min_by_key(|frame| frame.buffer.len()).unwrap_or_default()
    }
}
