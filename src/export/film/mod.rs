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

use super::file::Output;
use super::model::{self, Modelling};
use super::studio::Studio;
use crate::color::Gradient;
use crate::error::{Error, Result};
use crate::interrupt;
use crate::motion::Moment;
use crate::platform::ABILITIES;
use crate::render::{Renderer, detail::Pacing};
use crate::scene::{Scene, key};
use encoder::Encoder;
use sink::{Clip, Picture, Sink};

/// The share of a frame's time for which the shutter is open.
const SHUTTER: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct Film {
    pub size: UVec2,
    pub fps: f64,
    /// The number of frames in the whole film.
    pub count: u64,
    /// The part to record.
    pub frames: Range<u64>,
    pub is_loop: bool,
    /// Moments that are averaged into each frame.
    pub blur: u32,
    /// Frames are drawn as the viewer draws them, with temporal antialiasing, so each depends on those before it.
    pub is_live: bool,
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

    pub fn moment(&self, frame: f64) -> Moment {
        Moment { seconds: frame / self.fps, period: self.is_loop.then_some(self.count as f64 / self.fps) }
    }

    /// Writes a model whose animation has this film's frames.
    pub async fn model(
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
        model::write(studio, scene, &moments, modelling, &mut output, on_frame).await?;
        output.commit()
    }

    /// `on_frame` is called as each frame is handed to the encoder.
    pub async fn record(
        &self,
        renderer: &mut Renderer,
        scene: &Scene,
        sink: Box<dyn Sink>,
        on_frame: impl FnMut(),
    ) -> Result<()> {
        if !ABILITIES.holds_film(self.frames.end - self.frames.start, self.size) {
            return Err(Error::new(
                "this film is too large for a browser's memory. Make it smaller or shorter",
            ));
        }
        let mut camera =
            Camera { film: self, scene, encoder: Encoder::start(sink), sums: Vec::new(), taken: 0, on_frame };
        match camera.shoot(renderer).await {
            Ok(()) => camera.encoder.finish().await,
            // No adapter is left. What was drawn before that is worth more than the file that it replaces.
            Err(fault) if camera.taken > 0 && renderer.canvas.gpu.check().is_err() => {
                let ended =
                    Error::new(format!("{fault}. The film ends after its first {} frames", camera.taken));
                camera.encoder.finish().await.and(Err(ended))
            }
            Err(error) => Err(error),
        }
    }
}

/// A frame's number, and that of one of its moments.
type Exposure = (u64, u32);

/// A film while it is being made.
struct Camera<'a, F> {
    film: &'a Film,
    scene: &'a Scene,
    encoder: Encoder,
    /// The running sums of a motion-blurred frame's samples.
    sums: Vec<u16>,
    taken: u64,
    on_frame: F,
}

impl<F: FnMut()> Camera<'_, F> {
    async fn shoot(&mut self, renderer: &mut Renderer) -> Result<()> {
        let (film, mut in_flight) = (self.film, None);
        let pacing =
            if film.is_live { Pacing::live_film(film.fps * f64::from(film.blur)) } else { Pacing::default() };
        for exposure in
            film.frames.clone().flat_map(|index| (0..film.blur).map(move |sample| (index, sample)))
        {
            interrupt::check()?;
            let frame = exposure.0 as f64 + SHUTTER * f64::from(exposure.1) / f64::from(film.blur);
            let shot = renderer.director.shot(self.scene, film.moment(frame), film.size)?;
            let is_whole = renderer.walk_paced(&shot, pacing);
            if is_whole {
                renderer.request(&shot);
            }
            self.collect(renderer, std::mem::replace(&mut in_flight, is_whole.then_some(exposure))).await?;
            if !is_whole {
                self.expose(exposure, renderer.premultiplied(&shot).await?)?;
            }
        }
        self.collect(renderer, in_flight).await
    }

    async fn collect(&mut self, renderer: &mut Renderer, requested: Option<Exposure>) -> Result<()> {
        let Some(exposure) = requested else { return Ok(()) };
        let mut pixels = self.encoder.buffer();
        renderer.receive(&mut pixels).await?;
        self.expose(exposure, pixels)
    }

    fn expose(&mut self, (index, sample): Exposure, mut pixels: Vec<u8>) -> Result<()> {
        let Film { blur, size, .. } = *self.film;
        if blur > 1 {
            self.sums.resize(pixels.len(), 0);
            self.sums.iter_mut().zip(&pixels).for_each(|(sum, byte)| *sum += u16::from(*byte));
            if sample + 1 < blur {
                return Ok(());
            }
            let mean = |sum: u16| ((u32::from(sum) + blur / 2) / blur) as u8;
            pixels.iter_mut().zip(self.sums.drain(..)).for_each(|(byte, sum)| *byte = mean(sum));
        }
        (self.on_frame)();
        self.taken += 1;
        let (scene, moment) = (self.scene.clone(), self.film.moment(index as f64));
        self.encoder.add(Picture { index, size, pixels, scene, moment })
    }
}
