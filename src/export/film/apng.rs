//! Animated PNG. Each frame stores only the rectangle that changed.

use std::io::{BufWriter, Read, Seek, SeekFrom, Write};

use super::changes::{changed_region, crop};
use super::sink::{Clip, Picture, Sink};
use crate::error::Result;
use crate::export::file::Output;
use crate::platform::files::File;
use crate::render::unpremultiply;

/// The number of frames is not known until a live recording stops, so this stands in for it.
const UNKNOWN_COUNT: u32 = i32::MAX as u32;

pub struct Apng {
    /// Made when the first frame brings the scene.
    writer: Option<png::Writer<BufWriter<File>>>,
    output: Output,
    fps: f64,
    /// 0 is for ever.
    plays: u32,
    previous: Vec<u8>,
    count: u32,
}

impl Apng {
    pub fn new(output: Output, clip: &Clip) -> Self {
        Self {
            writer: None,
            output,
            fps: clip.fps,
            plays: clip.plays_once.into(),
            previous: Vec::new(),
            count: 0,
        }
    }

    fn write(&mut self, picture: &Picture) -> Result<(), png::EncodingError> {
        let Some(writer) = &mut self.writer else {
            let file = BufWriter::new(self.output.writer.get_ref().try_clone()?);
            let mut encoder =
                crate::export::png::encoder(file, picture.size, &picture.scene, picture.moment)?;
            encoder.set_deflate_compression(png::DeflateCompression::Level(2));
            encoder.set_animated(UNKNOWN_COUNT, 0)?;
            let most = (65_535.0 / self.fps).floor().min(10_000.0);
            let is_exact =
                |parts: &f64| *parts <= most && (self.fps * parts - (self.fps * parts).round()).abs() < 1e-6;
            let parts = [1.0, 1001.0].into_iter().find(is_exact).unwrap_or(most);
            encoder.set_frame_delay(parts as u16, (self.fps * parts).round() as u16)?;
            return self.writer.insert(encoder.write_header()?).write_image_data(&picture.pixels);
        };
        let (now, before) = (picture.pixels.as_chunks::<4>().0, self.previous.as_chunks::<4>().0);
        let region = changed_region(picture.size, |index| now[index] != before[index]);
        writer.reset_frame_position()?;
        writer.set_frame_dimension(region.size.x, region.size.y)?;
        writer.set_frame_position(region.corner.x, region.corner.y)?;
        writer.write_image_data(crop(now, picture.size, region).as_flattened())
    }

    /// Puts the real number of frames into the `acTL` chunk.
    fn write_count(&mut self) -> std::io::Result<()> {
        let file = self.output.writer.get_mut();
        let mut head = [0; 8];
        file.seek(SeekFrom::Start(8))?;
        file.read_exact(&mut head)?;
        while !head.ends_with(b"acTL") {
            file.seek_relative(i64::from(u32::from_be_bytes([head[0], head[1], head[2], head[3]])) + 4)?;
            file.read_exact(&mut head)?;
        }
        let chunk = [*b"acTL", self.count.to_be_bytes(), self.plays.to_be_bytes()].concat();
        file.write_all(&[&chunk[4..], &crc32fast::hash(&chunk).to_be_bytes()].concat())
    }
}

impl Sink for Apng {
    fn add(&mut self, picture: &mut Picture) -> Result<()> {
        unpremultiply(&mut picture.pixels);
        self.write(picture).map_err(self.output.blame())?;
        self.count += 1;
        std::mem::swap(&mut self.previous, &mut picture.pixels);
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> Result<()> {
        self.writer.take().map_or(Ok(()), png::Writer::finish).map_err(self.output.blame())?;
        self.write_count().map_err(self.output.blame())?;
        self.output.commit()
    }
}
