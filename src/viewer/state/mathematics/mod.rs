//! State of the mathematics panel: facts about the figure, the branch under the pointer, and the map of symmetric
//! binary trees by angle and ratio.

pub mod facts;
pub mod places;
pub mod pointing;
pub mod touching;

use std::sync::Arc;

use super::app::App;
use crate::figure::fractal::Fractal;
use crate::motion::keyframes;
use crate::rules::recipe::Recipe;
use crate::scene::settings::Settings;
use facts::Fact;

/// Limits on counting an irregular tree's branches one by one: while it is changing, and at rest.
const MAX_COUNTED_CHANGING: usize = 10_000;
const MAX_COUNTED_AT_REST: usize = 400_000;

/// The facts' cache key: the recipe, the seed and the counting limit.
type CacheKey = (Recipe, u64, usize);

#[derive(Default)]
pub struct Mathematics {
    pub is_open: bool,
    /// Whether the open panel stills the wind, so that the image matches the formulas. Cleared when the user changes
    /// the wind.
    pub is_calm: bool,
    known: Option<(CacheKey, Arc<[Fact]>)>,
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

    /// The exact (not eased) settings at the current time, with keyframes applied.
    pub fn present_settings(&self) -> Arc<Settings> {
        keyframes::apply(self.scene().settings(), self.clock.moment)
    }

    /// The facts about the current figure, cached until it changes.
    pub fn facts(&mut self) -> Arc<[Fact]> {
        let settings = self.present_settings();
        let is_changing = self.easing.is_moving()
            || self.navigator.is_steadied
            || keyframes::is_running(&settings, self.clock.moment.seconds);
        let max_counted = if is_changing { MAX_COUNTED_CHANGING } else { MAX_COUNTED_AT_REST };
        let source = (Recipe::new(&settings, self.shot.seed), self.shot.seed, max_counted);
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
