//! Opens and closes the mathematics panel, and keeps its facts up to date with the figure.

use std::sync::Arc;

use super::Mathematics;
use super::facts::{self, Fact};
use crate::figure::fractal::Fractal;
use crate::motion::keyframes;
use crate::rules::recipe::Recipe;
use crate::scene::settings::Settings;
use crate::viewer::state::app::App;

/// Limits on counting an irregular tree's branches one by one: while it is changing, and at rest.
const MAX_COUNTED_CHANGING: usize = 10_000;
const MAX_COUNTED_AT_REST: usize = 400_000;

impl App {
    pub(in crate::viewer::state) fn toggle_mathematics(&mut self) {
        if self.scene().settings().life.is_some() {
            return self.notices.tell("A living tree has no formula. The fractal tree has one".into());
        }
        self.mathematics = Mathematics { is_open: !self.mathematics.is_open, is_calm: true, known: None };
        if self.mathematics.is_open {
            self.chrome.shows_panel = false;
            if self.scene().settings().tree.is_some() {
                self.notices.tell("Point at a branch for its address and its length".into());
            }
        }
    }

    /// The exact (not eased) settings at the current time, with keyframes applied.
    pub fn present_settings(&self) -> Arc<Settings> {
        keyframes::apply(self.scene().settings(), self.clock.moment)
    }

    /// The facts about the current figure, cached until it changes.
    pub fn facts(&mut self) -> Arc<[Fact]> {
        let settings = self.present_settings();
        let is_changing = self.tuning.easing.is_moving()
            || self.navigator.is_steadied
            || keyframes::is_running(&settings, self.clock.moment.seconds);
        let max_counted = if is_changing { MAX_COUNTED_CHANGING } else { MAX_COUNTED_AT_REST };
        let source = (Recipe::new(&settings, self.picture.shot.seed), self.picture.shot.seed, max_counted);
        let known =
            self.mathematics.known.take().filter(|(known, _)| *known == source).map(|(_, facts)| facts);
        let facts = known.unwrap_or_else(|| {
            let figure = Fractal::compile(&source.0);
            figure
                .map(|figure| facts::of(&settings, &source.0, &figure, source.1, max_counted))
                .unwrap_or_default()
                .into()
        });
        self.mathematics.known.insert((source, facts)).1.clone()
    }
}
