//! Status messages that stay over the viewport while their condition holds. On a touch screen they name no keys.
//!
//! A "dive" is the automatic zoom into a figure.

use super::app::App;
use super::exports::FPS;
use super::words;
use crate::motion::growth;

/// A simulation that is less far behind than this catches up too soon for a message to be read.
const NOTICED_LAG_YEARS: f64 = 5.0;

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

    /// How far the simulation has come, while it is years behind the age that is to be shown.
    fn growth_progress(&self) -> Option<String> {
        let shot = &self.picture.shot;
        let wanted = growth::age(shot.settings.life.as_ref()?.age, shot.progress);
        // In a forest, the other trees of the scene's own species may be further behind.
        let reached = shot.stage.as_ref()?.ages[0].min(shot.age);
        (shot.is_behind && wanted - reached > NOTICED_LAG_YEARS && !self.output.is_recording())
            .then(|| format!("Growing: year {reached:.0} of {wanted:.0}"))
    }

    /// The size of the living tree that is on screen.
    pub fn tree_size(&self) -> Option<String> {
        let world = self.picture.world.as_ref().filter(|world| world.shot.settings.life.is_some())?;
        world.plants.first()?.mesh.dimensions.filter(|size| size.height_m > 0.0).map(words::dimensions)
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
            self.growth_progress(),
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
