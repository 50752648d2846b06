//! Switches between scenes (presets, files and their entries), and saves the open one.

use std::path::Path;
use std::sync::Arc;

use glam::DVec2;

use super::app::App;
use super::autosave;
use super::controls::{carry, figure};
use super::easing::Easing;
use super::editing;
use super::focus::TabStop;
use super::navigator::Navigator;
use super::opening::opens_grown;
use super::stash::Parked;
use super::words::Headline;
use crate::error::Result;
use crate::formats::Collection;
use crate::motion::Moment;
use crate::paths::{folder_of, unused_name};
use crate::scene::{Scene, presets};

/// Whether `name` is that of the fractal tree preset, or of a file that it has been saved as.
fn is_fractal_tree(name: &str) -> bool {
    name.starts_with(presets::FRACTAL_TREE)
}

impl App {
    pub fn is_on_fractal_tree(&self) -> bool {
        is_fractal_tree(self.document.name())
    }

    /// Switches to the fractal tree, or back to the previous scene. Each comes back as it was left.
    pub(super) fn swap(&mut self) {
        let ((collection, index), is_going_back) = (self.document.source(), self.is_on_fractal_tree());
        let here = Parked {
            collection: collection.clone(),
            index,
            scene: self.scene().clone(),
            moment: self.clock.moment,
        };
        // The same key brings the edits back, so there is no need to say where they are stored.
        self.note_playback();
        let kept = self.document.keep_unsaved().map(drop);
        self.notices.check(kept);
        let is_other =
            |parked: &Parked| is_fractal_tree(&parked.collection.entries[parked.index].name) != is_going_back;
        let shown = if let Some(Parked { collection, index, scene, moment }) =
            self.stash.parked.replace(here).filter(is_other)
        {
            self.show_scene(collection, index, scene);
            self.document.compare_with_source();
            self.clock.restart(self.document.scene().settings(), moment);
            Ok(())
        } else {
            let (all, name) =
                (Collection::presets(), if is_going_back { presets::FIRST } else { presets::FRACTAL_TREE });
            all.choose(Some(name)).and_then(|index| self.show_entry(all.into(), index))
        };
        self.notices.check(shown);
    }

    /// Resets the per-scene state after the document has switched to another scene.
    pub(super) fn start_scene(&mut self, moment: Moment) {
        self.clock.restart(self.document.scene().settings(), moment);
        self.navigator = Navigator::default();
        self.tuning.easing = Easing::default();
        self.tools.clear();
        self.chrome.keeps_version = false;
        self.mathematics.is_open &= self.document.scene().settings().life.is_none();
        (self.editing.selected, self.input.focus.chosen, self.input.typing) = (None, None, None);
        self.pacer.governor = self.pacer.governor.fresh();
        self.pacer.is_stale = true;
    }

    fn replace(&mut self, collection: Arc<Collection>, index: usize, scene: Scene) {
        self.note_playback();
        match self.document.replace(collection, index, scene) {
            Ok(None) => return,
            Ok(Some(kept)) => crate::error::say(&format!("Unsaved edits are in {}", kept.display())),
            Err(error) => self.notices.report(Err(error)),
        }
        self.notices.report_quietly("Undo brings your edits back".into());
    }

    pub fn show_entry(&mut self, collection: Arc<Collection>, index: usize) -> Result<()> {
        let scene = collection.scene(index)?;
        self.show_scene(collection, index, scene);
        Ok(())
    }

    /// Opens an entry from the gallery. A living tree inherits the season, light, wind and forest set for the last one.
    pub fn pick_entry(&mut self, collection: Arc<Collection>, index: usize) -> Result<()> {
        let (mut scene, (source, current)) = (collection.scene(index)?, self.document.source());
        if let (Ok(first), None) = (source.scene(current), &collection.path) {
            scene = carry::over(self.reader_of(self.scene()), &first, scene);
        }
        self.show_scene(collection, index, scene);
        Ok(())
    }

    pub(super) fn show_scene(&mut self, collection: Arc<Collection>, index: usize, scene: Scene) {
        let is_grown = opens_grown(&scene) || self.clock.is_paused;
        let moment = if is_grown { Moment::usual(&scene) } else { Moment::default() };
        self.replace(collection, index, scene);
        self.start_scene(moment);
        let about = presets::find(self.document.name()).filter(|preset| preset.text == self.scene().text());
        let keys = about.map(|preset| preset.description().to_owned()).unwrap_or_default();
        self.notices.announce(Headline { words: self.reading(&figure::PRESET), keys });
    }

    /// Opens the next or previous entry. A file with one scene steps on to the presets. Broken entries are reported and
    /// skipped.
    pub(super) fn step_entry(&mut self, direction: i8) {
        let (collection, index) = self.document.source();
        let (collection, mut index) = match collection.entries.len() {
            1 => (Arc::new(Collection::presets()), if direction > 0 { usize::MAX } else { 0 }),
            _ => (collection.clone(), index),
        };
        let count = collection.entries.len();
        for _ in 0..count.min(200) {
            index = if direction > 0 { index.wrapping_add(1) } else { index + count - 1 } % count;
            match self.show_entry(collection.clone(), index) {
                Ok(()) => return self.input.focus.show(TabStop::Control(&figure::PRESET)),
                Err(error) => self.notices.report(Err(error)),
            }
        }
    }

    pub fn open(&mut self, path: &Path) {
        let opened = if autosave::holds(path) && crate::formats::extension(path) == "toml" {
            self.restore(path)
        } else {
            Collection::open(path).and_then(|collection| {
                let index = collection.choose(None)?;
                self.show_entry(collection.into(), index)
            })
        };
        self.notices.check(opened);
    }

    /// Takes the open file's new content after it has changed on disk. Playback time and camera are kept.
    pub fn reload(&mut self, collection: Collection, index: usize, scene: Scene) {
        self.tools.clear();
        self.tuning.easing = Easing::default();
        self.navigator.expect_change(&self.picture.shot);
        self.replace(collection.into(), index, scene);
        self.pacer.is_stale = true;
    }

    pub(super) fn new_shape(&mut self) {
        let opened = Collection::from_bytes("shape.toml", editing::NEW_SHAPE.as_bytes());
        let shown = opened.and_then(|collection| self.show_entry(collection.into(), 0));
        self.notices.check(shown);
        self.notices.announce("A new shape".to_owned());
        self.open_editor(true);
        self.navigator.is_steadied = true;
        self.navigator.moved = Some(crate::shot::camera::View {
            anchor: Arc::default(),
            center: DVec2::new(0.0, 220.0),
            z: 0.0,
            height: 600.0,
        });
    }

    /// Saves to `path`, adding `.toml` if it has no scene extension. The user has not agreed to overwrite a file with
    /// that longer name, so an unused name is chosen if it exists.
    pub fn save_as(&mut self, path: &Path) {
        if crate::formats::WRITABLE.contains(&crate::formats::extension(path).as_str()) {
            return self.save(Some(path));
        }
        let named = path.with_added_extension("toml");
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        self.save(Some(&if named.exists() { unused_name(folder_of(path), &name, "toml") } else { named }));
    }

    /// Saves the scene with the user's camera written into it, to `path` or else to the document's default path.
    pub fn save(&mut self, path: Option<&Path>) {
        let target = path.map_or_else(
            || self.document.path().map_or("toml".into(), crate::formats::extension),
            crate::formats::extension,
        );
        // Saving a .frac file in place matters more than the camera, which that format cannot hold.
        if let Some(view) =
            self.navigator.moved.clone().filter(|_| !self.navigator.is_steadied && target != "frac")
        {
            self.edit(&self.navigator.camera_edits(&view));
        }
        if let Some(walker) = self.navigator.walker {
            self.edit(&walker.edits());
        }
        let turn = self.navigator.take_turn();
        if !turn.is_empty() {
            self.edit(&turn);
        }
        let path = path.map_or_else(|| self.document.save_path(), Path::to_owned);
        let saved = self.document.save(&path);
        self.notices.report(saved);
    }
}
