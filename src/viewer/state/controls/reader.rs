//! `Reader`: the read-only view of the viewer from which controls take their values and build their edits.

use crate::almanac::today::Today;
use crate::almanac::{season, sun};
use crate::scene::{Scene, settings::Settings};
use crate::shot::Shot;
use crate::viewer::state::depth::LevelCounter;
use crate::viewer::state::document::Document;
use crate::viewer::state::tools::tool::Tool;

#[derive(Clone, Copy)]
pub struct Reader<'a> {
    pub scene: &'a Scene,
    /// The scene's settings. For the displayed scene they have keyframes applied, and the age that is on screen.
    pub settings: &'a Settings,
    /// The real-time clock, if the scene follows it.
    pub clock: Option<Today>,
    pub latitude_degrees: f64,
    pub level_counter: &'a LevelCounter,
    pub document: &'a Document,
    /// The last shot that was drawn.
    pub shot: &'a Shot,
    pub tool: Tool,
}

impl Reader<'_> {
    pub fn day(self) -> sun::Day {
        sun::Day::new(self.latitude_degrees, season::of(self.settings))
    }

    /// The number of levels that the figure draws.
    pub fn levels(self) -> u32 {
        self.level_counter.levels(self.settings)
    }
}
