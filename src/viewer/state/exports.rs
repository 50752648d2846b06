//! Live recording of the viewport, with pipelined GPU readback, and exports that run as background tasks.

use std::collections::VecDeque;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock};

use glam::UVec2;

use super::autosave;
use crate::error::{Error, Result};
use crate::export::film::{
    encoder::Encoder,
    format,
    sink::{Clip, Picture},
    video,
};
use crate::interrupt::Token;
use crate::motion::Moment;
use crate::platform::reservation::{self, Reservation};
use crate::platform::{ABILITIES, Shelf, Task, block_on, files};
use crate::render::Renderer;
use crate::render::gpu::device::Gpu;
use crate::render::gpu::readback::Readback;
use crate::scene::Scene;
use crate::shot::Shot;

pub const FPS: f64 = 30.0;
/// No more frames are drawn while this many are waiting for GPU readback.
const MAX_IN_FLIGHT: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordFormat {
    /// A folder of numbered images.
    Png,
    Gif,
    Apng,
    Mp4,
    Webm,
    Avi,
    Mov,
    Webp,
}

impl RecordFormat {
    pub const ALL: [Self; 8] =
        [Self::Png, Self::Gif, Self::Apng, Self::Mp4, Self::Webm, Self::Avi, Self::Mov, Self::Webp];

    pub fn extension(self) -> &'static str {
        ["png", "gif", "apng", "mp4", "webm", "avi", "mov", "webp"][self as usize]
    }

    pub fn name(self) -> String {
        if self == Self::Png { "numbered pictures".into() } else { self.extension().to_uppercase() }
    }

    /// Whether MP4 can be written on this machine. ffmpeg is probed only once.
    pub fn has_video() -> bool {
        static HAS_VIDEO: LazyLock<bool> =
            LazyLock::new(|| ABILITIES.has_system && video::check("mp4").is_ok());
        *HAS_VIDEO
    }

    /// The formats that are offered on this platform.
    pub fn offered() -> impl Iterator<Item = Self> + Clone {
        Self::ALL
            .into_iter()
            .filter(|format| ABILITIES.has_system || matches!(format, Self::Gif | Self::Apng))
    }

    pub fn next(self) -> Self {
        Self::offered().chain(Self::offered()).skip_while(|format| *format != self).nth(1).unwrap_or(self)
    }
}

pub struct Recording {
    encoder: Encoder,
    name: Reservation,
    pub format: RecordFormat,
    /// Frame size in pixels. It does not change when the window is resized.
    pub size: UVec2,
    pub frames: u64,
    /// The frames that have been submitted to the GPU and not yet read back, oldest first.
    in_flight: VecDeque<(Scene, Moment, Shot)>,
}

impl Recording {
    /// Draws the frame that `renderer` last prepared, and encodes the one before it.
    pub fn capture(
        &mut self,
        renderer: &mut Renderer,
        scene: Scene,
        moment: Moment,
        shot: &Shot,
    ) -> Result<()> {
        renderer.request(shot);
        self.in_flight.push_back((scene, moment, shot.clone()));
        self.receive(renderer, 1)
    }

    /// Whether drawing must wait for the GPU to catch up.
    pub fn is_waiting(&self, renderer: &Renderer) -> bool {
        self.in_flight.len() >= MAX_IN_FLIGHT && !renderer.can_receive()
    }

    /// Whether the recording has reached the longest length that this platform can hold.
    pub fn is_full(&self) -> bool {
        !ABILITIES.holds_film(self.frames + self.in_flight.len() as u64 + 1, self.size)
    }

    /// Encodes all but the last `left` frames in flight, as far as their pixels are available.
    fn receive(&mut self, renderer: &mut Renderer, left: usize) -> Result<()> {
        while self.in_flight.len() > left && renderer.can_receive() {
            let mut pixels = self.encoder.buffer();
            block_on(renderer.receive(&mut pixels))?;
            self.encode(pixels)?;
        }
        Ok(())
    }

    /// Resubmits the frames that were in flight when the GPU device was lost.
    pub fn resume(&self, renderer: &mut Renderer) {
        for (.., shot) in &self.in_flight {
            renderer.walk_whole(shot);
            renderer.request(shot);
        }
    }

    /// Encodes the remaining frames asynchronously, as a browser cannot block on readback.
    async fn drain(&mut self, mut readback: Readback, gpu: &Gpu) -> Result<()> {
        while !self.in_flight.is_empty() {
            let mut pixels = vec![0; 4 * self.size.element_product() as usize];
            readback.receive(gpu, &mut pixels, 4 * self.size.x as usize).await?;
            self.encode(pixels)?;
        }
        Ok(())
    }

    /// Encodes `pixels` as the oldest frame in flight.
    fn encode(&mut self, pixels: Vec<u8>) -> Result<()> {
        let Some((scene, moment, _)) = self.in_flight.pop_front() else { return Ok(()) };
        self.frames += 1;
        self.encoder.add(Picture { index: self.frames - 1, size: self.size, pixels, scene, moment })
    }
}

/// A background task that writes a file.
struct Job {
    /// Yields a message for the user.
    task: Task<Result<String>>,
    /// False for a live recording, which cannot be made again.
    can_cancel: bool,
}

#[derive(Default)]
pub struct Exports {
    pub recording: Option<Recording>,
    jobs: Vec<Job>,
    /// Cancels the jobs that have `can_cancel`.
    token: Token,
    /// Frames still to be rendered, summed over all running video exports, out of `frames` in total.
    pub frames_left: Arc<AtomicU64>,
    pub frames: u64,
    /// The last export's final message, and whether it is an error.
    pub last: Option<(String, bool)>,
}

/// Reserves a file name in the user's folder for that kind of file. An empty extension means a folder of frames.
pub fn reserve(name: &str, extension: &str) -> Reservation {
    let folder = files::output_folder(match extension {
        "png" | "jpg" | "webp" | "svg" | "gif" | "apng" => Shelf::Pictures,
        "" | "mp4" | "webm" | "avi" | "mov" => Shelf::Videos,
        _ => Shelf::Documents,
    });
    Reservation::new(&folder, name, extension)
}

impl Exports {
    /// Recovers the recordings that a crashed viewer left as hidden files, by giving them proper names.
    pub fn recover_abandoned(&mut self) {
        for abandoned in reservation::abandoned_recordings(&autosave::folder()) {
            let task = Task::spawn(async move || match abandoned.recover() {
                Ok(Some(path)) => {
                    Ok(format!("An interrupted recording is in {}. It may lack its end", absolute(&path)))
                }
                Ok(None) => Ok("An interrupted recording had written nothing".into()),
                Err(error) => Err(Error::new(format!("cannot recover an interrupted recording: {error}"))),
            });
            self.jobs.push(Job { task, can_cancel: false });
        }
    }

    /// Reserves an output path, and runs `write` on it as a background task.
    pub fn spawn(
        &mut self,
        name: &str,
        extension: &str,
        write: impl AsyncFnOnce(&Path) -> Result<()> + Send + 'static,
    ) {
        let (name, token) = (reserve(name, extension), self.token.clone());
        let task = Task::spawn(async move || match token.clone().govern(write(&name.path())).await {
            Ok(()) => Ok(format!("Saved {}", absolute(&name.path()))),
            Err(_) if token.is_cancelled() => Ok(format!("Cancelled {}", absolute(&name.path()))),
            Err(error) => Err(error),
        });
        self.jobs.push(Job { task, can_cancel: true });
    }

    pub fn can_cancel(&self) -> bool {
        self.jobs.iter().any(|job| job.can_cancel)
    }

    /// Cancels the running exports, and discards their output.
    pub fn cancel(&mut self) {
        std::mem::take(&mut self.token).cancel();
        (self.frames_left, self.frames) = Default::default();
    }

    pub fn start(
        &mut self,
        mut name: Reservation,
        format: RecordFormat,
        size: UVec2,
        has_alpha: bool,
    ) -> Result<()> {
        let size = (size.as_dvec2()
            * (f64::from(ABILITIES.recording_side) / f64::from(size.max_element())).min(1.0))
        .round()
        .as_uvec2()
        .max(UVec2::ONE);
        let target = if format == RecordFormat::Png { name.path().join("%04d.png") } else { name.path() };
        let encoder = Encoder::start(format::open(
            &target,
            &Clip { size, fps: FPS, has_alpha, plays_once: false, quality: None },
        )?);
        // Without a journal the recording still works, but its file stays hidden after a crash.
        let _ = name.keep_journal(&autosave::folder());
        self.recording =
            Some(Recording { encoder, name, format, size, frames: 0, in_flight: VecDeque::new() });
        Ok(())
    }

    /// Stops recording, and finishes the file in the background. Without `renderer`, the frames in flight are lost.
    pub fn stop(&mut self, renderer: Option<&mut Renderer>) {
        let Some(mut recording) = self.recording.take() else { return };
        let pending = renderer.map(|renderer| {
            let received = recording.receive(renderer, 0);
            (received, renderer.take_requests(), renderer.canvas.gpu.clone())
        });
        let task = Task::spawn(async move || {
            let last = match pending {
                Some((Ok(()), readback, gpu)) => recording.drain(readback, &gpu).await,
                Some((failure, ..)) => failure,
                None => Ok(()),
            };
            if recording.frames == 0 {
                return last.map(|()| "The recording stopped before its first frame".into());
            }
            let finished = recording.encoder.finish().await;
            last.and(finished).map(|()| {
                format!("Recorded {} frames to {}", recording.frames, absolute(&recording.name.path()))
            })
        });
        self.jobs.push(Job { task, can_cancel: false });
    }

    /// Describes what is still being written, such as "a file, 20 frames to go".
    pub fn progress(&self) -> Option<String> {
        let files = match self.running() {
            0 => return None,
            1 => "a file".into(),
            count => format!("{count} files"),
        };
        Some(match self.frames_left.load(Ordering::Relaxed) {
            0 => files,
            left => format!("{files}, {left} frames to go"),
        })
    }

    /// Progress of the video exports, from 0 to 1.
    pub fn share_done(&self) -> Option<f32> {
        (self.frames > 0).then(|| 1.0 - self.frames_left.load(Ordering::Relaxed) as f32 / self.frames as f32)
    }

    pub fn running(&self) -> usize {
        self.jobs.len()
    }

    /// Takes the results of the jobs that have finished. With `waits`, blocks until all have.
    pub fn outcomes(&mut self, waits: bool) -> Vec<Result<String>> {
        if self.jobs.is_empty() {
            (self.frames_left, self.frames) = Default::default();
        }
        let ended = self.jobs.extract_if(.., |job| waits || job.task.is_finished());
        let outcomes: Vec<_> = ended
            .map(|job| job.task.join().unwrap_or_else(|| Err(Error::new("an export stopped unexpectedly"))))
            .collect();
        if let Some(last) = outcomes.last() {
            crate::platform::release_free_memory();
            self.last = Some(
                last.as_ref().map_or_else(|error| (error.to_string(), true), |text| (text.clone(), false)),
            );
        }
        outcomes
    }
}

fn absolute(path: &Path) -> String {
    std::path::absolute(path).as_deref().unwrap_or(path).display().to_string()
}
