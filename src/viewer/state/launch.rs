//! The viewer's start-up options.

use glam::UVec2;

use super::exports::RecordFormat;
use crate::almanac::today::Today;
use crate::formats::Collection;
use crate::render::gpu::adapters::AdapterChoice;
use crate::scene::Scene;

pub struct Launch {
    pub collection: Collection,
    /// Index of the entry in `collection` that `scene` came from.
    pub index: usize,
    pub scene: Scene,
    pub size: UVec2,
    /// Whether `size` is in physical pixels. Otherwise it is in logical points, and shrinks to fit the screen.
    pub is_size_exact: bool,
    /// The playback time to start at. With `None`, the scene decides.
    pub seconds: Option<f64>,
    /// Which GPU adapter to use.
    pub choice: AdapterChoice,
    pub is_screensaver: bool,
    pub max_fps: Option<f64>,
    pub is_paused: bool,
    pub shows_panel: bool,
    pub hides_controls: bool,
    /// Whether to offer to restore the last run's unsaved edits.
    pub offers_edits: bool,
    /// Base URL of shared links. May be empty.
    pub site: String,
    /// Format of live recordings. `None` picks the best one available.
    pub record_format: Option<RecordFormat>,
    pub today: Today,
}

impl Launch {
    /// Options for an unpaused viewer of exactly `size` pixels, with defaults for the rest.
    pub fn plain(collection: Collection, index: usize, scene: Scene, size: UVec2) -> Self {
        Self {
            collection,
            index,
            scene,
            size,
            is_size_exact: true,
            seconds: None,
            choice: AdapterChoice::default(),
            is_screensaver: false,
            max_fps: None,
            is_paused: false,
            shows_panel: false,
            hides_controls: false,
            offers_edits: false,
            site: String::new(),
            record_format: None,
            today: Today::default(),
        }
    }
}
