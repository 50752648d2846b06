//! Offers to move a scene with living trees to the newest version of the format. That gives other trees, so it is never
//! done unasked.

use super::app::App;
use crate::scene::edit::Edit;
use crate::scene::settings::{LATEST_VERSION, Settings};
use crate::scene::{key, presets};

/// Whether the scene's own tree or one of its forest's is a living one.
fn has_living_trees(settings: &Settings) -> bool {
    let is_living =
        |name: &str| presets::settings(name, settings.version).is_some_and(|preset| preset.life.is_some());
    settings.life.is_some() || settings.forest.species.iter().any(|species| is_living(&species.preset))
}

impl App {
    /// The offer is one of the controls, and is hidden with them. Restoring unsaved edits comes first.
    pub fn offers_upgrade(&self) -> bool {
        let settings = self.scene().settings();
        settings.version < LATEST_VERSION
            && has_living_trees(settings)
            && self.chrome.shows_dock
            && !self.chrome.keeps_version
            && self.offer().is_none()
    }

    pub(super) fn upgrade(&mut self) {
        self.edit(&[Edit::number(key!(version), LATEST_VERSION.into())]);
        self.notices
            .tell("The trees have grown again, by the new model. Undo brings the old ones back".into());
    }
}
