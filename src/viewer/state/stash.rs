//! Work that is kept outside the open document: the scene that was swapped out, the last run's unsaved edits, and the
//! schedule on which this run's are autosaved.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use super::autosave;
use crate::formats::Collection;
use crate::motion::Moment;
use crate::platform::Instant;
use crate::scene::Scene;

/// Minimum time between autosaves, normally and after a failure.
const DRAFT_INTERVAL: Duration = Duration::from_millis(700);
const RETRY_INTERVAL: Duration = Duration::from_secs(40);

/// The scene that `App::swap` left, with its playback time: the fractal tree, or the scene that was open before it.
pub struct Parked {
    pub collection: Arc<Collection>,
    pub index: usize,
    pub scene: Scene,
    pub moment: Moment,
}

#[derive(Default)]
pub struct Stash {
    pub parked: Option<Parked>,
    /// File of unsaved edits from the last run, until the user restores or declines them.
    pub offer: Option<PathBuf>,
    /// Earliest time of the next autosave. `None` before the first.
    next_autosave: Option<Instant>,
}

impl Stash {
    pub fn is_autosave_due(&self) -> bool {
        self.next_autosave.is_none_or(|due| Instant::now() >= due)
    }

    /// Sets the time of the next autosave, given whether the last one succeeded.
    pub fn schedule_autosave(&mut self, has_succeeded: bool) {
        self.next_autosave =
            Some(Instant::now() + if has_succeeded { DRAFT_INTERVAL } else { RETRY_INTERVAL });
    }

    /// Declines the offer, so that the next start does not repeat it.
    pub fn dismiss_offer(&mut self) {
        self.offer.take().into_iter().for_each(|kept| autosave::dismiss(&kept));
    }
}
