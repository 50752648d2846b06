//! Applies the real date and time of day to a scene, and caches the result until the minute or the scene changes.

use std::cell::RefCell;
use std::sync::Arc;

use chrono::NaiveDateTime;

use crate::almanac::today::Today;
use crate::scene::{Scene, settings::Settings};

/// The cached scene, with the settings and the time that it was made from.
struct Staged {
    source: Arc<Settings>,
    when: (Today, NaiveDateTime),
    scene: Scene,
}

pub struct Calendar {
    pub today: Today,
    last: RefCell<Option<Staged>>,
}

impl Calendar {
    pub fn new(today: Today) -> Self {
        Self { today, last: RefCell::default() }
    }

    /// Whether the real-time clock affects this scene: it is in 3D and follows the clock, or its tree has a planting
    /// date.
    pub fn affects(&self, settings: &Settings) -> bool {
        (self.today.now.is_some() && settings.has_volume()) || settings.is_planted()
    }

    /// Whether the cache is out of date, so that `staged` would return a new scene.
    pub fn is_due(&self, scene: &Scene) -> bool {
        let is_current = |last: &Staged| {
            Arc::ptr_eq(&last.source, scene.settings()) && last.when == (self.today, self.today.moment())
        };
        self.affects(scene.settings()) && !self.last.borrow().as_ref().is_some_and(is_current)
    }

    /// The scene at the current date and time, or unchanged if the clock does not affect it.
    pub fn staged(&self, scene: &Scene) -> Scene {
        if self.is_due(scene) {
            self.last.replace(Some(Staged {
                source: scene.settings().clone(),
                when: (self.today, self.today.moment()),
                scene: self.today.stage(scene).unwrap_or_else(|_| scene.clone()),
            }));
        }
        let last = self.last.borrow();
        last.as_ref().filter(|_| self.affects(scene.settings())).map_or(scene, |last| &last.scene).clone()
    }
}
