//! Records a scene. While one frame is encoded, the next is read back and a third is drawn.

mod apng;
mod changes;
pub mod encoder;
pub mod format;
mod gif;
mod palette;
mod raw;
pub mod sink;
pub mod video;

use std::ops::Range;
use std::path::Path;

use glam::UVec2;

use super::model::{self, Modelling};
use super::{Studio, file::Output};
use crate::color::Gradient;
use crate::error::{Error, Result};
use crate::interrupt;
use crate::motion::Moment;
use crate::renderer::Renderer;
use crate::scene::{Scene, key};
use encoder::Encoder;
use sink::{Clip, Picture, Sink};

/// The share of a frame's time for which the shutter is open.
const SHUTTER: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct Film {
    pub size: UVec2,
    pub fps: f64,
    /// Of the whole film.
    pub count: u64,
    /// The part to record.
    pub frames: Range<u64>,
    pub is_loop: bool,
    /// Moments that are averaged into each frame.
    pub blur: u32,
}

/// Whether any of the background can be seen through, at any time.
pub fn has_alpha(scene: &Scene) -> bool {
    let settings = scene.settings();
    settings.is_animated(key!(style.background)) || !Gradient::new(&settings.style.background).is_opaque()
}

impl Film {
    pub fn clip(&self, scene: &Scene) -> Clip {
        Clip { size: self.size, fps: self.fps, has_alpha: has_alpha(scene), plays_once: false, quality: None }
    }

    fn moment(&self, frame: f64) -> Moment {
        Moment { seconds: frame / self.fps, period: self.is_loop.then_some(self.count as f64 / self.fps) }
    }

    /// Writes a model whose animation has this film's frames.
    pub fn model(
        &self,
        studio: &mut Studio,
        scene: &Scene,
        modelling: &Modelling,
        path: &Path,
        on_frame: impl FnMut(),
    ) -> Result<()> {
        let mut output = Output::create(path)?;
        let film = Self { is_loop: true, ..self.clone() };
        let moments: Vec<Moment> =
            (0..=self.count.min(100_000)).map(|frame| film.moment(frame as f64)).collect();
        model::write(studio, scene, &moments, modelling, &mut output, on_frame)?;
        output.commit()
    }

    /// `on_frame` is called as each frame is handed to the encoder.
    pub fn record(
        &self,
        renderer: &mut Renderer,
        scene: &Scene,
        sink: Box<dyn Sink>,
        mut on_frame: impl FnMut(),
    ) -> Result<()> {
        let mut encoder = Encoder::start(sink);
        let mut taken = 0;
        let mut sums: Vec<u16> = Vec::new();
        let mut expose = |(index, sample): (u64, u32), fill: &mut dyn FnMut(&mut Vec<u8>) -> Result<()>| {
            let mut pixels = encoder.buffer();
            fill(&mut pixels)?;
            if self.blur > 1 {
                sums.resize(pixels.len(), 0);
                sums.iter_mut().zip(&pixels).for_each(|(sum, byte)| *sum += u16::from(*byte));
                if sample + 1 < self.blur {
                    return Ok(());
                }
                let mean = |sum: u16| ((u32::from(sum) + self.blur / 2) / self.blur) as u8;
                pixels.iter_mut().zip(sums.drain(..)).for_each(|(byte, sum)| *byte = mean(sum));
            }
            on_frame();
            taken += 1;
            encoder.add(Picture {
                index,
                size: self.size,
                pixels,
                scene: scene.clone(),
                moment: self.moment(index as f64),
            })
        };
        let mut in_flight = None;
        let mut shoot = || {
            for exposure in
                self.frames.clone().flat_map(|index| (0..self.blur).map(move |sample| (index, sample)))
            {
                interrupt::check()?;
                let frame = exposure.0 as f64 + SHUTTER * f64::from(exposure.1) / f64::from(self.blur);
                let shot = renderer.director.shot(scene, self.moment(frame), self.size)?;
                let is_whole = renderer.walk_whole(&shot);
                if is_whole {
                    renderer.request(&shot);
                }
                if let Some(earlier) = std::mem::replace(&mut in_flight, is_whole.then_some(exposure)) {
                    expose(earlier, &mut |pixels| renderer.receive(pixels))?;
                }
                if !is_whole {
                    expose(exposure, &mut |pixels| {
                        renderer.premultiplied(&shot).map(|drawn| *pixels = drawn)
                    })?;
                }
            }
            if let Some(last) = in_flight {
                expose(last, &mut |pixels| renderer.receive(pixels))?;
            }
            Ok(())
        };
        match shoot() {
            Ok(()) => encoder.finish(),
            // No adapter is left. What was drawn before that is worth more than the file that it replaces.
            Err(fault) if taken > 0 && renderer.canvas.gpu.check().is_err() => encoder
                .finish()
                .and(Err(Error::new(format!("{fault}. The film ends after its first {taken} frames")))),
            Err(error) => Err(error),
        }
    }
}
