//! What leaves the viewer, and comes back: exports and links.

use std::path::Path;
use std::sync::atomic::Ordering;

use super::app::App;
use crate::error::{Error, Result, excerpt};
use crate::export::Still;
use crate::export::film::{Film, format, sink::Clip};
use crate::export::model::Modelling;
use crate::export::studio::Studio;
use crate::formats::link;
use crate::motion::Moment;
use crate::platform::{ABILITIES, window};
use crate::render::gpu::adapters::Choice;
use crate::render::gpu::device::Gpu;

impl App {
    pub fn export_still(&mut self, extension: &str, still: Still, gpu: &Gpu) {
        let (scene, moment, choice) = (self.scene_as_shown(), self.clock.moment, Choice::beside(gpu));
        self.exports.spawn(self.document.name(), extension, async move |path: &Path| {
            still.write(&scene, moment, path, &mut Studio::new(choice)).await
        });
    }

    pub fn export_film(
        &mut self,
        extension: &str,
        film: Film,
        modelling: Modelling,
        plays_once: bool,
        gpu: &Gpu,
    ) {
        let (scene, choice, left) =
            (self.scene_as_shown(), Choice::beside(gpu), self.exports.frames_left.clone());
        left.fetch_add(film.count, Ordering::Relaxed);
        self.exports.spawn(self.document.name(), extension, async move |path: &Path| {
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

    /// The part of a link that holds the scene as it is seen.
    pub fn fragment(&self) -> Result<String> {
        let options = self.clock.is_paused.then_some(link::PAUSED);
        link::write(&self.scene_as_shown(), self.document.name(), self.linked_seconds(), options.as_slice())
    }

    fn linked_seconds(&self) -> Option<f64> {
        // A view that the user has chosen is one of the grown figure.
        let is_placed = self.navigator.moved.is_some() || self.scene().pictured().is_some();
        if self.clock.is_paused {
            Some(self.clock.moment.seconds)
        } else {
            is_placed.then(|| Moment::usual(self.scene()).seconds)
        }
    }

    pub fn copy_link(&mut self) {
        let link = if self.site.trim().is_empty() {
            Err(Error::new("a link needs a site: name it under \"Link\" in the panel, or with --site"))
        } else {
            self.fragment().and_then(|fragment| link::join(&self.site, &fragment))
        };
        self.copied = link.as_ref().ok().cloned();
        self.notices.report(link.map(|_| "The link is copied".into()));
    }

    pub fn open_link(&mut self, address: &str) -> Result<()> {
        if !link::is_address(address.trim()) {
            return Err(Error::new(format!("\"{}\" is not a link", excerpt(address))));
        }
        self.show_entry(link::read(address)?.into(), 0)?;
        self.clock.is_paused |= link::has(address, link::PAUSED);
        Ok(())
    }

    /// Keeps a browser's address up to date.
    pub fn update_address(&mut self) {
        if self.hides_controls || ABILITIES.has_system {
            return;
        }
        let (name, time) = (self.document.name(), (self.linked_seconds(), self.clock.is_paused));
        let source = format!("{name} {time:?} {:?} {}", self.edits_as_shown(), self.scene().text());
        if source != self.addressed {
            self.addressed = source;
            window::show_address(&self.fragment().unwrap_or_default());
        }
    }
}
