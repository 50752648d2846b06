//! The mathematics panel's state: a figure's numbers, the branch under the pointer, and the map of symmetric trees.

pub mod facts;
pub mod places;
pub mod pointing;
pub mod touching;

use std::sync::Arc;

use super::app::App;
use crate::figure::Figure;
use crate::motion::keyframes;
use crate::rules::recipe::Recipe;
use crate::scene::settings::Settings;
use facts::Fact;

/// An irregular tree's branches are counted one by one up to so many: while it is being tuned, and at rest.
const MOST_COUNTED: (usize, usize) = (10_000, 400_000);

/// All that the facts depend on: the recipe, the seed and the limit of counting.
type Source = (Recipe, u64, usize);

#[derive(Default)]
pub struct Mathematics {
    pub is_open: bool,
    /// The wind drops while the panel is open, so that the picture is the one that the formulas describe, until the
    /// user asks for wind.
    pub is_calm: bool,
    known: Option<(Source, Arc<[Fact]>)>,
}

impl Mathematics {
    pub fn calms_wind(&self) -> bool {
        self.is_open && self.is_calm
    }
}

impl App {
    pub(super) fn toggle_mathematics(&mut self) {
        if self.scene().settings().life.is_some() {
            return self.notices.tell("A living tree has no formula. The fractal tree has one".into());
        }
        self.mathematics = Mathematics { is_open: !self.mathematics.is_open, is_calm: true, known: None };
        if self.mathematics.is_open {
            self.shows_panel = false;
            if self.scene().settings().tree.is_some() {
                self.notices.tell("Point at a branch for its address and its length".into());
            }
        }
    }

    /// The exact settings at this moment, with their keyframes applied.
    pub fn present_settings(&self) -> Arc<Settings> {
        keyframes::apply(self.scene().settings(), self.clock.moment)
    }

    /// What the panel says of the figure as it is now.
    pub fn facts(&mut self) -> Arc<[Fact]> {
        let settings = self.present_settings();
        let is_changing = self.easing.is_moving()
            || self.navigator.is_steadied
            || keyframes::is_running(&settings, self.clock.moment.seconds);
        let most_counted = if is_changing { MOST_COUNTED.0 } else { MOST_COUNTED.1 };
        let source = (Recipe::new(&settings, self.shot.seed), self.shot.seed, most_counted);
        let known =
            self.mathematics.known.take().filter(|(known, _)| *known == source).map(|(_, facts)| facts);
        let facts = known.unwrap_or_else(|| {
            let figure = Figure::compile(&source.0);
            figure
                .map(|figure| facts::of(&settings, &source.0, &figure, source.1, most_counted))
                .unwrap_or_default()
                .into()
        });
        self.mathematics.known.insert((source, facts)).1.clone()
    }
}
