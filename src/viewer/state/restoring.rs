//! Schedules the autosave of unsaved edits, together with the playback time and the camera, and restores them.

use std::path::Path;

use super::app::App;
use super::autosave::{self, Session};
use super::document::Playback;
use super::navigator::walker::Walker;
use crate::error::Result;
use crate::formats::Collection;
use crate::motion::{MAX_SECONDS, Moment};
use crate::scene::Scene;
use crate::scene::edit::{Edit, tidy};

/// The file or preset that a session had open. `None` if the file has changed since, so that it is not overwritten.
fn source(session: &Session) -> Option<(Collection, usize)> {
    let collection = match &session.source {
        Some((path, _)) => Collection::open(path).ok()?,
        None => Collection::presets(),
    };
    let index = collection.choose(Some(&session.name)).ok()?;
    let crc = crc32fast::hash(collection.scene(index).ok()?.text().as_bytes());
    session.source.as_ref().is_none_or(|(_, known)| *known == crc).then_some((collection, index))
}

impl App {
    /// The playback time at which the scene should reopen. `None` means fully grown; a paused scene always has a time.
    pub(super) fn resumed_seconds(&self) -> Option<f64> {
        let (settings, seconds) = (self.scene().settings(), self.clock.moment.seconds);
        match () {
            () if self.clock.is_paused => Some(seconds),
            // Rounding to whole seconds avoids rewriting the autosave and the browser's URL on every frame.
            () if settings.life.is_some() && !settings.growth.repeat && self.clock.is_growing(settings) => {
                Some(seconds.ceil())
            }
            () => None,
        }
    }

    /// Copies the camera and the playback state to the document, for its next autosave.
    pub(super) fn note_playback(&mut self) {
        let navigator = &self.navigator;
        let moved = navigator.moved.iter().filter(|_| !navigator.is_steadied);
        let view = moved
            .flat_map(|view| navigator.camera_edits(view))
            .chain(navigator.numbers().map(|(number, value)| Edit::number(number.key(), tidy(value, 2))))
            .chain(navigator.walker.iter().flat_map(Walker::edits));
        self.document.playback = Playback {
            view: view.collect(),
            seconds: self.resumed_seconds(),
            is_paused: self.clock.is_paused,
        };
    }

    pub fn write_draft_if_due(&mut self) {
        // A closing viewer has paused itself, which must not be saved as the user's choice.
        if self.stash.is_autosave_due() && !self.chrome.is_closing {
            self.note_playback();
            let outcome = self.document.write_draft();
            self.stash.schedule_autosave(outcome.is_ok());
            self.notices.check(outcome);
        }
    }

    /// Writes the autosave and the browser's URL at once, as the program may get no other chance.
    pub fn flush(&mut self) {
        self.note_playback();
        let outcome = self.document.flush_draft().map(drop);
        self.notices.check(outcome);
        self.update_address();
    }

    /// Offers to restore the last run's unsaved edits, and recovers the recordings that it left unfinished.
    pub fn offer_lost_work(&mut self) {
        self.stash.offer = autosave::offer();
        self.output.exports.recover_abandoned();
    }

    /// The file of unsaved edits that the user has yet to restore or decline.
    pub fn offer(&self) -> Option<&Path> {
        self.stash.offer.as_deref()
    }

    /// Opens the unsaved edits that are on offer.
    pub(super) fn restore_offer(&mut self) {
        let Some(path) = self.stash.offer.take() else {
            let advice = "Nothing is on offer. All settings lists older edits under \"Unsaved edits\"";
            return self.notices.tell(advice.into());
        };
        self.open(&path);
    }

    /// Opens the autosave file `kept` as an edited version of the file or preset that it came from.
    pub(super) fn restore(&mut self, kept: &Path) -> Result<()> {
        let text = autosave::read(kept)?;
        let (toml, session) = Session::split_from(&text, kept);
        let scene = Scene::from_toml(&session.name, toml)?;
        let found = source(&session);
        let has_source = found.is_some();
        let (collection, index) =
            found.unwrap_or_else(|| (Collection::single(&session.name, scene.clone()), 0));
        let scene = scene.renamed(collection.scene(index)?.name());
        let seconds = session.seconds.unwrap_or(Moment::usual(&scene).seconds);
        self.show_scene(collection.into(), index, scene);
        self.clock.restart(self.document.scene().settings(), Moment::at(seconds.clamp(0.0, MAX_SECONDS)));
        self.clock.is_paused = session.is_paused;
        self.stash.offer.take_if(|offer| offer == kept);
        self.note_playback();
        self.document.take_over(kept, has_source)
    }
}
