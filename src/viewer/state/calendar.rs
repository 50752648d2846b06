//! The scene as it is today, kept from one minute to the next.

use std::cell::RefCell;
use std::sync::Arc;

use chrono::NaiveDateTime;

use crate::almanac::today::Today;
use crate::scene::{Scene, settings::Settings};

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

    /// Whether the clock has a say in this scene.
    pub fn rules(&self, settings: &Settings) -> bool {
        (self.today.now.is_some() && settings.has_volume()) || settings.is_planted()
    }

    /// Whether `staged` would give something new.
    pub fn is_due(&self, scene: &Scene) -> bool {
        let is_current = |last: &Staged| {
            Arc::ptr_eq(&last.source, scene.settings()) && last.when == (self.today, self.today.moment())
        };
        self.rules(scene.settings()) && !self.last.borrow().as_ref().is_some_and(is_current)
    }

    pub fn staged(&self, scene: &Scene) -> Scene {
        if self.is_due(scene) {
            self.last.replace(Some(Staged {
                source: scene.settings().clone(),
                when: (self.today, self.today.moment()),
                scene: self.today.stage(scene).unwrap_or_else(|_| scene.clone()),
            }));
        }
        let last = self.last.borrow();
        last.as_ref().filter(|_| self.rules(scene.settings())).map_or(scene, |last| &last.scene).clone()
    }
}
