//! Status messages that stay over the viewport while their condition holds. On a touch screen they name no keys.
//!
//! A "dive" is the automatic zoom into a figure.

use super::app::App;
use super::exports::FPS;

impl App {
    fn with_key(&self, text: &str, key: &str) -> String {
        if self.input.is_touch { text.into() } else { format!("{text}. {key}") }
    }

    pub fn recording_status(&self) -> Option<String> {
        let recording = self.output.exports.recording.as_ref()?;
        let length = format!("Recording {}, {:.1} s", recording.format.name(), recording.frames as f64 / FPS);
        Some(if self.picture.shot.is_behind {
            format!("{length}. It waits while the tree grows again: year {:.0}", self.picture.shot.age)
        } else {
            self.with_key(&length, "R stops")
        })
    }

    pub fn hints(&self) -> Vec<String> {
        let writing = self.output.exports.progress().map(|left| match () {
            () if self.chrome.is_closing => format!("Closing after {left}"),
            () if self.output.exports.can_cancel() => {
                self.with_key(&format!("Writing {left}"), "Escape cancels")
            }
            () => "Finishing the recording".into(),
        });
        let hints = [
            writing,
            self.picture.is_blank.then(|| self.with_key("Nothing is in view", "F returns")),
            self.picture.shot.is_dive_ending.then(|| self.with_key("The dive rests here, as the figure ends", "Up adds more")),
            self.pacer.governor.is_incomplete.then(|| {
                let remedy = if self.picture.shot.settings.life.is_some() { "Fewer or smaller leaves" } else { "A lower ratio or fewer levels" };
                format!("This figure has too many parts to draw live, so some are left out. {remedy} would show it whole")
            }),
            self.editing.is_open.then(|| self.picture.shot.settings.family().rules().editor_hint().into()),
        ];
        hints.into_iter().flatten().collect()
    }
}
