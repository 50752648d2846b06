//! Screensaver mode: grows one preset tree after another, each from a random seed.

use super::app::App;
use super::document::Document;
use super::variation::new_seed;
use crate::error::Error;
use crate::formats::Collection;
use crate::motion::{Moment, growth};
use crate::scene::edit::Edit;
use crate::scene::{Scene, key};

const GROWING_SECONDS: f64 = 9.0;
const HOLDING_SECONDS: f64 = 14.0;

impl App {
    /// How long the screensaver shows the current tree. `None` outside the screensaver, and for a tree with a planting
    /// date, which stays.
    pub fn screensaver_seconds(&self) -> Option<f64> {
        let settings = self.scene().settings();
        (self.chrome.is_screensaver && !settings.is_planted())
            .then(|| growth::cycle_seconds(&settings.growth))
    }

    /// Starts the first suitable preset at least `steps` after the current one, with a new seed.
    pub fn next_in_screensaver(&mut self, steps: usize) {
        let (presets, needs_sun) = (Collection::presets(), self.calendar.today.now.is_some());
        let start = presets.choose(Some(self.document.name())).unwrap_or(0) + steps;
        let is_plain_tree = |scene: &Scene| {
            let settings = scene.settings();
            (settings.tree.is_some() || settings.life.is_some())
                && ((settings.growth.seconds > 0.0 && !needs_sun) || settings.has_volume())
                && settings.camera.dive == 0.0
        };
        let edits = [
            new_seed(&mut self.tuning.rng),
            Edit::Set(key!(growth.repeat).into(), true.into()),
            Edit::number(key!(growth.seconds), GROWING_SECONDS),
            Edit::number(key!(growth.hold), HOLDING_SECONDS),
        ];
        let mut trees = (start..start + presets.entries.len()).map(|index| index % presets.entries.len());
        let next = trees.find_map(|index| {
            Some((index, presets.scene(index).ok().filter(is_plain_tree)?.edited(&edits).ok()?))
        });
        match next {
            Some((index, scene)) => {
                self.document = Document::new(presets, index, scene);
                self.start_scene(Moment::default());
            }
            None => self.notices.report(Err(Error::new("no preset is a tree that grows"))),
        }
    }
}
