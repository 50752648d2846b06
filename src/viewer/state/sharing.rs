//! Starts exports and live recordings of the displayed scene, and writes and opens links that encode a scene.

use std::path::Path;
use std::sync::atomic::Ordering;

use glam::UVec2;

use super::app::App;
use super::exports::{self, RecordFormat};
use super::save_dialog::options::ExportOptions;
use crate::error::{Error, Result, excerpt};
use crate::export::Still;
use crate::export::film::{Film, format, has_alpha, sink::Clip};
use crate::export::studio::Studio;
use crate::formats::link;
use crate::motion::growth;
use crate::motion::{Moment, growth::Progress};
use crate::platform::{ABILITIES, window};
use crate::render::Renderer;
use crate::render::gpu::adapters::AdapterChoice;
use crate::render::gpu::device::Gpu;
use crate::scene::{Scene, edit::Edit, presets};
use crate::shot::overrides::LiveNumber;

impl App {
    pub fn export_still(&mut self, extension: &str, still: Still, gpu: &Gpu) {
        let (scene, moment, choice) = (self.scene_as_shown(), self.clock.moment, AdapterChoice::beside(gpu));
        self.output.exports.spawn(self.document.name(), extension, async move |path: &Path| {
            still.write(&scene, moment, path, &mut Studio::new(choice)).await
        });
    }

    /// Starts the export that is set up in the save dialog.
    pub fn export(&mut self, gpu: &Gpu) {
        let options = self.output.save_dialog.options().clone();
        let size = options.size(self.chrome.window_px, self.chrome.screen_px);
        self.output.exports.last = None;
        match options.film(size) {
            Some(film) => {
                let shown = self.scene_as_shown();
                let aged = self
                    .age_of_loop()
                    .and_then(|(number, age)| shown.edited(&[Edit::number(number.key(), age)]).ok());
                self.export_film(aged.unwrap_or(shown), &options, film, gpu);
            }
            None => self.export_still(options.format, options.still(size), gpu),
        }
    }

    /// The `life.age` override for exporting a loop while a living tree is growing. Nothing grows in a loop, so the
    /// tree keeps the age that it has reached.
    pub(super) fn age_of_loop(&self) -> Option<(LiveNumber, f64)> {
        let scene = self.staged();
        let share = Progress::of(scene.settings(), self.clock.moment).share;
        let is_loop = self.output.save_dialog.options().film(UVec2::ONE).is_some_and(|film| film.is_loop);
        let last = scene.settings().life.as_ref().filter(|_| is_loop && share < 1.0)?.age;
        Some((LiveNumber::Age, growth::age(last, share).floor().max(1.0)))
    }

    pub(super) fn export_film(&mut self, scene: Scene, options: &ExportOptions, film: Film, gpu: &Gpu) {
        let (scene, choice, left) =
            (options.scene(scene), AdapterChoice::beside(gpu), self.output.exports.frames_left.clone());
        let (extension, modelling, plays_once) = (options.format, options.modelling, options.plays_once);
        left.fetch_add(film.count, Ordering::Relaxed);
        self.output.exports.frames += film.count;
        self.output.exports.spawn(self.document.name(), extension, async move |path: &Path| {
            let (mut studio, on_frame) = (Studio::new(choice), || {
                let _ = left.fetch_update(Ordering::Relaxed, Ordering::Relaxed, |left| left.checked_sub(1));
            });
            if crate::formats::extension(path) == "glb" {
                return film.model(&mut studio, &scene, &modelling, path, on_frame).await;
            }
            let sink = format::open(path, &Clip { plays_once, ..film.clip(&scene) })?;
            film.record(studio.renderer()?, &scene, sink, on_frame).await
        });
    }

    pub(super) fn toggle_recording(&mut self, format: Option<RecordFormat>, renderer: &mut Renderer) {
        if self.output.is_recording() {
            return self.output.exports.stop(Some(renderer));
        }
        if format.is_some_and(|format| RecordFormat::offered().all(|other| other != format)) {
            return self.notices.tell("A browser cannot write a folder of pictures. R records a GIF".into());
        }
        if format.or(self.output.record_format).is_none() && !RecordFormat::has_video() {
            self.notices
                .tell("With ffmpeg installed, R would make an MP4. V chooses a GIF, which needs none".into());
        }
        self.output.save_dialog.forget_sample(renderer);
        let (format, has_alpha) =
            (format.unwrap_or_else(|| self.output.format_for(self.scene())), has_alpha(self.scene()));
        let name = exports::reserve(
            self.document.name(),
            if format == RecordFormat::Png { "" } else { format.extension() },
        );
        let started = self.output.exports.start(name, format, self.chrome.window_px, has_alpha);
        self.notices.check(started);
    }

    /// The URL fragment that encodes the scene with the user's camera. A scene that follows the real-time clock keeps
    /// doing so.
    pub fn fragment(&self) -> Result<String> {
        let flags = self.clock.is_paused.then_some(link::PAUSED);
        let scene = self.with_view(self.scene().clone());
        link::write(
            &scene,
            self.document.name(),
            self.linked_seconds(),
            self.calendar.today,
            flags.as_slice(),
        )
    }

    fn linked_seconds(&self) -> Option<f64> {
        // A link skips the growth animation if the user has placed the camera, which frames the grown figure, or has
        // changed a living tree.
        let is_placed = self.navigator.moved.is_some() || self.scene().pictured().is_some();
        let is_tended = self.scene().settings().life.is_some()
            && presets::find(self.document.name())
                .is_none_or(|preset| preset.text_in(self.scene().settings().version) != self.scene().text());
        (self.clock.is_paused || is_placed || is_tended)
            .then(|| self.resumed_seconds().unwrap_or_else(|| Moment::usual(self.scene()).seconds))
    }

    pub fn copy_link(&mut self) {
        let (site, message) = match self.output.site.trim() {
            "" => (link::NO_SITE, "The link is copied. Paste it into any fractree to open this scene"),
            site => (site, "The link is copied"),
        };
        let link = self.fragment().and_then(|fragment| link::join(site, &fragment));
        self.output.copied = link.as_ref().ok().cloned();
        self.notices.report(link.map(|_| message.into()));
    }

    pub fn open_link(&mut self, address: &str) -> Result<()> {
        if !link::is_address(address.trim()) {
            return Err(Error::new(format!("\"{}\" is not a link", excerpt(address))));
        }
        self.show_entry(link::read(address)?.into(), 0)?;
        self.clock.is_paused |= link::has(address, link::PAUSED);
        self.calendar.today = link::today(address)?;
        Ok(())
    }

    /// Keeps the browser's URL in step with the scene.
    pub fn update_address(&mut self) {
        // `has_system` is true on a desktop, which has no URL.
        if self.chrome.hides_controls || ABILITIES.has_system {
            return;
        }
        let (name, time) =
            (self.document.name(), (self.linked_seconds(), self.clock.is_paused, self.calendar.today));
        let source = format!("{name} {time:?} {:?} {}", self.edits_as_shown(), self.scene().text());
        if self.output.is_new_url_source(source) {
            window::show_address(&self.fragment().unwrap_or_default());
        }
    }
}
