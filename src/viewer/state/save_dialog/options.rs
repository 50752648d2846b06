//! The kinds of export in the save dialog. An `ExportOptions` is one kind with its options, and converts them for the
//! exporters.

use glam::{DVec2, UVec2};

use crate::export::Still;
use crate::export::film::Film;
use crate::export::model::Modelling;
use crate::export::model::omissions::{self, Form};
use crate::export::plot::{PAPERS, Plotting};
use crate::export::stl::Printing;
use crate::motion::Moment;
use crate::platform::ABILITIES;
use crate::scene::edit::{Edit, tidy};
use crate::scene::{Scene, key, settings::Settings};
use crate::viewer::state::exports::{FPS, RecordFormat};

/// Default longer side of a video, as `[desktop, browser]`, and of a small GIF.
const CLIP_PX: [u32; 2] = [1280, 960];
const GIF_PX: u32 = 480;
/// A GIF's frame delays are whole hundredths of a second, and this rate gives exactly 8.
const GIF_FPS: f64 = 12.5;
/// A time-lapse shows growth for this fraction of its length, and then holds.
const GROWING_FRACTION: f64 = 0.85;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Kind {
    #[default]
    Picture,
    Wallpaper,
    Clip,
    Gif,
    TimeLapse,
    Model,
    Plot,
}

impl Kind {
    pub const ALL: [Self; 7] =
        [Self::Picture, Self::Wallpaper, Self::Clip, Self::Gif, Self::TimeLapse, Self::Model, Self::Plot];

    pub fn name(self) -> &'static str {
        ["Picture", "Wallpaper", "Clip", "GIF", "Time-lapse", "3D model", "Plot"][self as usize]
    }

    pub fn about(self) -> &'static str {
        [
            "This moment. A PNG opens here again as this scene",
            "This moment, at the size of your screen",
            "A video of the wind in it",
            "A small loop, for messages and web pages",
            "Its whole life, from the seed",
            "For Blender, game engines and 3D printers, or as data",
            "Lines alone, for a pen plotter or a laser cutter",
        ][self as usize]
    }

    /// The file extensions offered for this kind, with the default first.
    pub fn formats(self) -> &'static [&'static str] {
        match self {
            Self::Picture => &["png", "jpg", "webp", "svg"],
            Self::Wallpaper => &["png", "jpg"],
            Self::Clip | Self::TimeLapse if RecordFormat::has_video() => {
                &["mp4", "webm", "mov", "avi", "webp", "gif", "apng"]
            }
            Self::Clip | Self::TimeLapse => &["gif", "apng"],
            Self::Gif => &["gif"],
            Self::Model => &["glb", "stl", "json", "csv"],
            Self::Plot => &["svg"],
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ExportOptions {
    pub kind: Kind,
    pub format: &'static str,
    /// Output size in pixels. With `None` it follows the window or the screen.
    pub size: Option<UVec2>,
    pub seconds: f64,
    /// Whether a video loops seamlessly. For a model, whether it includes the wind as an animation.
    pub is_loop: bool,
    pub plays_once: bool,
    pub modelling: Modelling,
    pub printing: Printing,
    pub plotting: Plotting,
    /// Index into `PAPERS`.
    pub paper: usize,
    pub is_landscape: bool,
}

impl ExportOptions {
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            format: kind.formats()[0],
            size: None,
            seconds: match kind {
                Kind::Gif => 4.0,
                Kind::TimeLapse => 12.0,
                _ => 6.0,
            },
            is_loop: kind != Kind::TimeLapse,
            plays_once: false,
            modelling: Modelling::default(),
            printing: Printing::default(),
            plotting: Plotting::default(),
            // A4.
            paper: 2,
            is_landscape: false,
        }
    }

    fn plotting(&self) -> Plotting {
        let paper = DVec2::from(PAPERS[self.paper].1);
        Plotting {
            paper: Some(if self.is_landscape { DVec2::new(paper.y, paper.x) } else { paper }),
            ..self.plotting
        }
    }

    /// The output size in pixels. A video's default size has the window's aspect ratio and even sides.
    pub fn size(&self, window: UVec2, screen: Option<UVec2>) -> UVec2 {
        let shaped = |longer: u32| {
            let halves = window.as_dvec2() * f64::from(longer / 2) / f64::from(window.max_element());
            2 * halves.round().as_uvec2().max(UVec2::ONE)
        };
        self.size.unwrap_or_else(|| match self.kind {
            Kind::Picture | Kind::Model => window,
            Kind::Wallpaper => screen.unwrap_or(window),
            // Only a browser lacks threads.
            Kind::Clip | Kind::TimeLapse => shaped(CLIP_PX[usize::from(!ABILITIES.has_threads)]),
            Kind::Gif => shaped(GIF_PX),
            Kind::Plot => self.plotting().size().unwrap_or(window),
        })
    }

    /// The timing of an animated export. `None` for a still.
    pub fn film(&self, size: UVec2) -> Option<Film> {
        let fps = match self.kind {
            Kind::Gif => GIF_FPS,
            Kind::Clip | Kind::TimeLapse => FPS,
            Kind::Model if self.is_loop && self.format == "glb" => FPS,
            _ => return None,
        };
        let count = (self.seconds * fps).round().max(1.0) as u64;
        Some(Film { size, fps, count, frames: 0..count, is_loop: self.is_loop, blur: 1, is_live: false })
    }

    pub fn still(&self, size: UVec2) -> Still {
        let plotting = (self.kind == Kind::Plot).then(|| self.plotting());
        Still { size, plotting, modelling: self.modelling, printing: self.printing, ..Still::default() }
    }

    /// Whether this is a video whose frames would all be identical.
    pub fn is_motionless(&self, settings: &Settings) -> bool {
        let camera = &settings.camera;
        let grows = self.kind == Kind::TimeLapse || settings.growth.seconds > 0.0 || camera.dive > 0.0;
        let moves = settings.wind.strength > 0.0
            || !settings.animate.is_empty()
            || (settings.has_volume()
                && (camera.orbit != 0.0 || camera.drift != 0.0 || settings.season.falling > 0.0));
        matches!(self.kind, Kind::Clip | Kind::Gif | Kind::TimeLapse) && !moves && (self.is_loop || !grows)
    }

    /// Why the export cannot be made at `size`, if a video may have only `max_pixels` over all its frames.
    pub fn obstacle(&self, size: UVec2, max_pixels: u64) -> Option<String> {
        let film = self.film(size).filter(|_| self.kind != Kind::Model)?;
        let max_frames = max_pixels / size.as_u64vec2().element_product();
        (film.count > max_frames).then(|| {
            let seconds = (10.0 * max_frames as f64 / film.fps).floor() / 10.0;
            format!("A browser holds {seconds} seconds at this size. Make it shorter or smaller")
        })
    }

    /// A note on what the chosen model format leaves out of the scene.
    pub fn note(&self, settings: &Settings) -> Option<String> {
        let form = match self.format {
            "glb" if self.is_loop => Form::Swaying,
            "glb" => Form::Still,
            "stl" => Form::Solid,
            _ => return None,
        };
        omissions::note(settings, form)
    }

    /// The scene to export, given the displayed one. A time-lapse retimes the growth to fit its length.
    pub fn scene(&self, shown: Scene) -> Scene {
        let seconds = Edit::number(key!(growth.seconds), tidy(GROWING_FRACTION * self.seconds, 2));
        let edits =
            (self.kind == Kind::TimeLapse).then(|| [seconds, Edit::Remove(key!(growth.repeat).into())]);
        edits.and_then(|edits| shown.edited(&edits).ok()).unwrap_or(shown)
    }

    /// The time of the preview frame: the displayed time for a still, the first frame of a loop, the end of a clip, and
    /// otherwise the end of growth.
    pub fn moment(&self, scene: &Scene, shown: Moment) -> Moment {
        match self.film(UVec2::ONE) {
            None => shown,
            Some(film) if film.is_loop => film.moment(0.0),
            Some(_) if self.kind == Kind::Clip => Moment::at(self.seconds),
            Some(_) => Moment::at(scene.settings().growth.seconds),
        }
    }
}
