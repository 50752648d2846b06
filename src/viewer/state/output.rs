//! The state of all that leaves the viewer: exports and recordings, their options, and links to the scene.

use super::exports::{Exports, RecordFormat};
use super::launch::Launch;
use super::notices::Notices;
use super::save_dialog::SaveDialog;
use crate::error::{Error, Result};
use crate::export::film::has_alpha;
use crate::scene::Scene;

#[derive(Default)]
pub struct Output {
    pub exports: Exports,
    pub save_dialog: SaveDialog,
    /// The user's choice of format for live recordings.
    pub record_format: Option<RecordFormat>,
    /// Base URL of shared links. May be empty.
    pub site: String,
    /// Text that the UI has yet to put on the clipboard.
    pub copied: Option<String>,
    /// The inputs from which the browser's URL was last built.
    url_source: String,
    /// Whether an export failed while the viewer was waiting to close.
    has_lost_file: bool,
}

impl Output {
    pub fn new(launch: &Launch) -> Self {
        Self { record_format: launch.record_format, site: launch.site.clone(), ..Self::default() }
    }

    pub fn is_recording(&self) -> bool {
        self.exports.recording.is_some()
    }

    /// The format for a live recording of `scene`: the user's choice, or else MP4 if it is available and the scene has
    /// no transparency.
    pub fn format_for(&self, scene: &Scene) -> RecordFormat {
        let is_video = || !has_alpha(scene) && RecordFormat::has_video();
        self.record_format.unwrap_or_else(|| if is_video() { RecordFormat::Mp4 } else { RecordFormat::Png })
    }

    /// Chooses the recording format that follows the one in use for `scene`.
    pub fn next_format(&mut self, scene: &Scene) {
        self.record_format = Some(self.format_for(scene).next());
    }

    /// Records the inputs of the browser's URL. Returns whether they differ from the last ones.
    pub fn is_new_url_source(&mut self, source: String) -> bool {
        std::mem::replace(&mut self.url_source, source) != self.url_source
    }

    /// Reports the exports that have finished. Returns whether there is an outcome or progress to show.
    pub fn poll(&mut self, notices: &mut Notices, is_closing: bool) -> bool {
        let outcomes = self.exports.outcomes(false);
        let is_new = !outcomes.is_empty() || self.exports.running() > 0;
        for outcome in outcomes {
            self.has_lost_file |= is_closing && outcome.is_err();
            notices.report(outcome);
        }
        is_new
    }

    /// Waits for all exports. Fails if any has failed since the viewer began to close.
    pub fn finish(&mut self, notices: &mut Notices) -> Result<()> {
        let has_lost_file = std::mem::take(&mut self.has_lost_file);
        let mut outcome =
            if has_lost_file { Err(Error::new("a file could not be finished")) } else { Ok(()) };
        for ended in self.exports.outcomes(true) {
            outcome = outcome.and(ended.map(|message| notices.report(Ok(message))));
        }
        outcome
    }
}
