//! Frames with nothing round them: numbered PNG files, or raw RGBA on standard output.

use std::io::Write;

use super::sink::{Picture, Sink};
use crate::error::{Error, Result};
use crate::export::file::Output;
use crate::export::pattern::Pattern;
use crate::export::png::encoder;
use crate::render::unpremultiply;

pub struct Sequence(pub Pattern);

impl Sink for Sequence {
    fn add(&mut self, picture: &mut Picture) -> Result<()> {
        unpremultiply(&mut picture.pixels);
        let mut output = Output::create(&self.0.path(picture.index))?;
        let write = |encoder: png::Encoder<_>| {
            let mut writer = encoder.write_header()?;
            writer.write_image_data(&picture.pixels)?;
            writer.finish()
        };
        let blame = output.blame();
        encoder(&mut output.writer, picture.size, &picture.scene, picture.moment)
            .and_then(write)
            .map_err(blame)?;
        output.commit()
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

pub struct Stdout;

impl Sink for Stdout {
    fn add(&mut self, picture: &mut Picture) -> Result<()> {
        unpremultiply(&mut picture.pixels);
        let mut stdout = std::io::stdout().lock();
        stdout.write_all(&picture.pixels).and_then(|()| stdout.flush()).map_err(|error| Error::stdout(&error))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}
