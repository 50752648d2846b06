//! What the viewer writes: live recordings, and exports that run while it goes on.

use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use glam::UVec2;

use crate::error::{Error, Result};
use crate::export::film::{
    encoder::Encoder,
    format,
    sink::{Clip, Picture},
};
use crate::motion::Moment;
use crate::renderer::Renderer;
use crate::scene::Scene;

pub const FPS: f64 = 30.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordFormat {
    /// A folder of numbered pictures
    Png,
    Gif,
    Apng,
    Mp4,
    Webm,
    Avi,
}

impl RecordFormat {
    pub const ALL: [Self; 6] = [Self::Png, Self::Gif, Self::Apng, Self::Mp4, Self::Webm, Self::Avi];

    pub fn extension(self) -> &'static str {
        ["png", "gif", "apng", "mp4", "webm", "avi"][self as usize]
    }

    pub fn next(self) -> Self {
        Self::ALL[(self as usize + 1) % Self::ALL.len()]
    }
}

/// `folder/name-001.extension`, with the first number that no file has.
pub fn unused_name(folder: &Path, name: &str, extension: &str) -> PathBuf {
    let name: String =
        name.chars().take(60).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
    let numbered = |number: u32| folder.join(format!("{name}-{number:03}")).with_extension(extension);
    (1..u32::MAX).map(numbered).find(|path| path.symlink_metadata().is_err()).unwrap_or_else(|| numbered(0))
}

pub struct Recording {
    encoder: Encoder,
    path: PathBuf,
    /// It stays the same when the window is resized.
    pub size: UVec2,
    pub frames: u64,
    /// The frame that the GPU is still drawing.
    in_flight: Option<(Scene, Moment)>,
}

impl Recording {
    /// Draws the frame that `renderer` last walked, and encodes the one before it.
    pub fn capture(&mut self, renderer: &mut Renderer, scene: Scene, moment: Moment) -> Result<()> {
        renderer.request();
        let outcome = self.collect(renderer);
        self.in_flight = Some((scene, moment));
        outcome
    }

    fn collect(&mut self, renderer: &mut Renderer) -> Result<()> {
        let Some((scene, moment)) = self.in_flight.take() else { return Ok(()) };
        let mut pixels = self.encoder.buffer();
        renderer.receive(&mut pixels)?;
        self.frames += 1;
        self.encoder.add(Picture { index: self.frames - 1, size: self.size, pixels, scene, moment })
    }
}

#[derive(Default)]
pub struct Exports {
    pub recording: Option<Recording>,
    /// Each ends with what to tell the user.
    jobs: Vec<JoinHandle<Result<String>>>,
    /// The names given out, as an unfinished file does not have its name yet.
    taken: Vec<PathBuf>,
}

impl Exports {
    /// A name in the current folder that no file has or is about to have.
    pub fn new_path(&mut self, name: &str, extension: &str) -> PathBuf {
        let mut path = unused_name(Path::new(""), name, extension);
        for again in 2.. {
            if !self.taken.contains(&path) {
                break;
            }
            path = unused_name(Path::new(""), &format!("{again}-{name}"), extension);
        }
        self.taken.push(path.clone());
        path
    }

    /// Runs `write` on a thread of its own, with a path for it.
    pub fn spawn(
        &mut self,
        name: &str,
        extension: &str,
        write: impl FnOnce(&Path) -> Result<()> + Send + 'static,
    ) {
        let path = self.new_path(name, extension);
        self.jobs.push(std::thread::spawn(move || write(&path).map(|()| format!("Saved {}", shown(&path)))));
    }

    pub fn start(&mut self, name: &str, format: RecordFormat, size: UVec2, has_alpha: bool) -> Result<()> {
        let is_folder = format == RecordFormat::Png;
        let path = self.new_path(name, if is_folder { "" } else { format.extension() });
        let target = if is_folder { path.join("%04d.png") } else { path.clone() };
        let encoder = Encoder::start(format::open(&target, &Clip { size, fps: FPS, has_alpha })?);
        self.recording = Some(Recording { encoder, path, size, frames: 0, in_flight: None });
        Ok(())
    }

    /// Finishes the file with the frames that it has. Without `renderer`, the last one is lost.
    pub fn stop(&mut self, renderer: Option<&mut Renderer>) {
        let Some(mut recording) = self.recording.take() else { return };
        let last = renderer.map_or(Ok(()), |renderer| recording.collect(renderer));
        self.jobs.push(std::thread::spawn(move || {
            if recording.frames == 0 {
                return last.map(|()| "The recording stopped before its first frame".into());
            }
            let finished = recording.encoder.finish();
            last.and(finished)
                .map(|()| format!("Recorded {} frames to {}", recording.frames, shown(&recording.path)))
        }));
    }

    pub fn running(&self) -> usize {
        self.jobs.len()
    }

    /// The outcomes of the jobs that have ended, or with `waits`, of all.
    pub fn outcomes(&mut self, waits: bool) -> Vec<Result<String>> {
        let ended = self.jobs.extract_if(.., |job| waits || job.is_finished());
        ended
            .map(|job| job.join().unwrap_or_else(|_| Err(Error::new("an export stopped unexpectedly"))))
            .collect()
    }
}

fn shown(path: &Path) -> String {
    std::path::absolute(path).as_deref().unwrap_or(path).display().to_string()
}
