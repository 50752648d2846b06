//! The things that people make, each with its own options.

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

/// The longer side of a clip, on a desktop and in a page, and of a small GIF.
const CLIP_PX: [u32; 2] = [1280, 960];
const GIF_PX: u32 = 480;
/// A GIF counts its time in hundredths of a second.
const GIF_FPS: f64 = 12.5;
/// A time-lapse grows for this share of its length, and then rests.
const GROWING_SHARE: f64 = 0.85;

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

    /// Their extensions, the usual one first.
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
pub struct Order {
    pub kind: Kind,
    pub format: &'static str,
    /// Until the user gives one, it follows the window or the screen.
    pub size: Option<UVec2>,
    pub seconds: f64,
    /// Of a clip. For a model, whether it has the wind as an animation.
    pub is_loop: bool,
    pub plays_once: bool,
    pub modelling: Modelling,
    pub printing: Printing,
    pub plotting: Plotting,
    /// An index into the papers.
    pub paper: usize,
    pub is_landscape: bool,
}

impl Order {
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

    /// In pixels.
    pub fn size(&self, window: UVec2, screen: Option<UVec2>) -> UVec2 {
        let shaped = |longer: u32| {
            let halves = window.as_dvec2() * f64::from(longer / 2) / f64::from(window.max_element());
            2 * halves.round().as_uvec2().max(UVec2::ONE)
        };
        self.size.unwrap_or_else(|| match self.kind {
            Kind::Picture | Kind::Model => window,
            Kind::Wallpaper => screen.unwrap_or(window),
            Kind::Clip | Kind::TimeLapse => shaped(CLIP_PX[usize::from(!ABILITIES.has_threads)]),
            Kind::Gif => shaped(GIF_PX),
            Kind::Plot => self.plotting().size().unwrap_or(window),
        })
    }

    /// `None` if it is of one moment.
    pub fn film(&self, size: UVec2) -> Option<Film> {
        let fps = match self.kind {
            Kind::Gif => GIF_FPS,
            Kind::Clip | Kind::TimeLapse => FPS,
            Kind::Model if self.is_loop && self.format == "glb" => FPS,
            _ => return None,
        };
        let count = (self.seconds * fps).round().max(1.0) as u64;
        Some(Film { size, fps, count, frames: 0..count, is_loop: self.is_loop, blur: 1 })
    }

    pub fn still(&self, size: UVec2) -> Still {
        let plotting = (self.kind == Kind::Plot).then(|| self.plotting());
        Still { size, plotting, modelling: self.modelling, printing: self.printing, ..Still::default() }
    }

    /// Whether it is a film whose frames would all be alike.
    pub fn is_motionless(&self, settings: &Settings) -> bool {
        let camera = &settings.camera;
        let grows = self.kind == Kind::TimeLapse || settings.growth.seconds > 0.0 || camera.dive > 0.0;
        let moves = settings.wind.strength > 0.0
            || !settings.animate.is_empty()
            || (settings.has_volume()
                && (camera.orbit != 0.0 || camera.drift != 0.0 || settings.season.falling > 0.0));
        matches!(self.kind, Kind::Clip | Kind::Gif | Kind::TimeLapse) && !moves && (self.is_loop || !grows)
    }

    /// Why it cannot be made at this size where a film may have only `most_pixels` in all its frames.
    pub fn obstacle(&self, size: UVec2, most_pixels: u64) -> Option<String> {
        let film = self.film(size).filter(|_| self.kind != Kind::Model)?;
        let most_frames = most_pixels / size.as_u64vec2().element_product();
        (film.count > most_frames).then(|| {
            let seconds = (10.0 * most_frames as f64 / film.fps).floor() / 10.0;
            format!("A browser holds {seconds} seconds at this size. Make it shorter or smaller")
        })
    }

    /// What of the scene it will not have.
    pub fn note(&self, settings: &Settings) -> Option<String> {
        let form = match self.format {
            "glb" if self.is_loop => Form::Swaying,
            "glb" => Form::Still,
            "stl" => Form::Solid,
            _ => return None,
        };
        omissions::note(settings, form)
    }

    /// What it makes of the scene that is shown.
    pub fn scene(&self, shown: Scene) -> Scene {
        let seconds = Edit::number(key!(growth.seconds), tidy(GROWING_SHARE * self.seconds, 2));
        let edits =
            (self.kind == Kind::TimeLapse).then(|| [seconds, Edit::Remove(key!(growth.repeat).into())]);
        edits.and_then(|edits| shown.edited(&edits).ok()).unwrap_or(shown)
    }

    /// That of the frame which stands for it: a still's own, a loop's first, and for another film the grown figure.
    pub fn moment(&self, scene: &Scene, shown: Moment) -> Moment {
        match self.film(UVec2::ONE) {
            None => shown,
            Some(film) if film.is_loop => film.moment(0.0),
            Some(_) if self.kind == Kind::Clip => Moment::at(self.seconds),
            Some(_) => Moment::at(scene.settings().growth.seconds),
        }
    }
}
