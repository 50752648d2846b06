//! Where the frames of a film go. Encoding runs on a thread of its own, behind a short queue.

use std::io::Write;
use std::path::Path;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::thread::JoinHandle;

use glam::UVec2;

use super::apng::Apng;
use super::file::Output;
use super::gif::Gif;
use super::pattern::Pattern;
use super::png::Sequence;
use super::renderer::straighten;
use super::video::{self, Video};
use crate::error::{Error, Result};
use crate::formats::extension;
use crate::frame::Region;
use crate::motion::Moment;
use crate::scene::Scene;

/// A frame is held whole, several times over, while it is encoded.
const MAX_FRAME_PIXELS: u64 = 8192 * 8192;

#[derive(Clone, Debug)]
pub struct Clip {
    pub size: UVec2,
    pub fps: f64,
    pub has_alpha: bool,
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
    fn finish(self: Box<Self>) -> Result<()>;
}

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
                "cannot tell the format of {}: `record` writes frames/%04d.png, .gif, .apng, .mp4, .webm, .avi, \
                 or - for raw RGBA",
                path.display()
            )));
        }
    })
}

struct Stdout;

impl Sink for Stdout {
    fn add(&mut self, picture: &mut Picture) -> Result<()> {
        straighten(&mut picture.pixels);
        let mut stdout = std::io::stdout().lock();
        stdout.write_all(&picture.pixels).and_then(|()| stdout.flush()).map_err(|error| Error::stdout(&error))
    }

    fn finish(self: Box<Self>) -> Result<()> {
        Ok(())
    }
}

/// A sink on its own thread.
pub struct Encoder {
    /// `None` in the queue says that the film is complete.
    queue: Option<SyncSender<Option<Picture>>>,
    spare: Receiver<Vec<u8>>,
    thread: Option<JoinHandle<Result<()>>>,
}

impl Encoder {
    pub fn start(mut sink: Box<dyn Sink>) -> Self {
        let (queue, pictures) = sync_channel::<Option<Picture>>(1);
        let (give_back, spare) = channel();
        let thread = std::thread::spawn(move || {
            for picture in pictures {
                let Some(mut picture) = picture else { return sink.finish() };
                sink.add(&mut picture)?;
                // Nobody is left to take it if the film has been given up.
                let _ = give_back.send(picture.pixels);
            }
            Ok(())
        });
        Self { queue: Some(queue), spare, thread: Some(thread) }
    }

    /// Memory for the next picture.
    pub fn buffer(&self) -> Vec<u8> {
        self.spare.try_recv().unwrap_or_default()
    }

    /// Waits while the queue is full.
    pub fn add(&mut self, picture: Picture) -> Result<()> {
        if self.send(Some(picture)) { Ok(()) } else { self.join() }
    }

    pub fn finish(mut self) -> Result<()> {
        self.send(None);
        self.join()
    }

    fn send(&self, message: Option<Picture>) -> bool {
        self.queue.as_ref().is_some_and(|queue| queue.send(message).is_ok())
    }

    fn join(&mut self) -> Result<()> {
        self.queue = None;
        self.thread
            .take()
            .and_then(|thread| thread.join().ok())
            .unwrap_or_else(|| Err(Error::new("the encoder has stopped")))
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        // Whatever made the film be given up is the error that is reported.
        let _ = self.join();
    }
}

/// The smallest rectangle that holds every pixel for which `is_changed`, and at least one pixel.
pub fn changed_region(size: UVec2, is_changed: impl Fn(usize) -> bool) -> Region {
    let (mut low, mut high) = (size, UVec2::ZERO);
    for y in 0..size.y {
        let changed = |x: &u32| is_changed(y as usize * size.x as usize + *x as usize);
        if let (Some(first), Some(last)) = ((0..size.x).find(changed), (0..size.x).rfind(changed)) {
            (low, high) = (low.min(UVec2::new(first, y)), high.max(UVec2::new(last, y)));
        }
    }
    Region { corner: low.min(high), size: high.saturating_sub(low) + 1 }
}

pub fn crop<T: Copy>(pixels: &[T], size: UVec2, region: Region) -> Vec<T> {
    let rows = pixels.chunks(size.x as usize).skip(region.corner.y as usize).take(region.size.y as usize);
    rows.flat_map(|row| &row[region.corner.x as usize..][..region.size.x as usize]).copied().collect()
}
