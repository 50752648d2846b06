//! The open scene: its history, and its file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::rescue;
use crate::error::{Error, Result};
use crate::export::file;
use crate::formats::{self, Collection};
use crate::paths::unused_name;
use crate::platform::{Shelf, files::output_folder};
use crate::scene::Scene;

const MAX_UNDO_STEPS: usize = 1000;

/// A scene and where it came from. Undo brings back both.
#[derive(Clone)]
struct State {
    scene: Scene,
    collection: Arc<Collection>,
    index: usize,
}

pub struct Document {
    state: State,
    undo: Vec<State>,
    redo: Vec<State>,
    /// Further changes join the last undo step, until the gesture ends.
    is_in_gesture: bool,
    /// The texts that can be had again from elsewhere: as the scene was opened, saved or kept.
    safe: Vec<String>,
    /// The text that the file or preset has, as far as is known.
    stored: String,
    /// Where unsaved edits are written as they are made, and what is there.
    draft: Option<(PathBuf, String)>,
    /// When the file was last seen to change, and its length then.
    stamp: Option<(SystemTime, u64)>,
    /// Why the file on disk cannot be shown.
    pub fault: Option<String>,
}

fn stamp(path: &Path) -> Option<(SystemTime, u64)> {
    let data = std::fs::metadata(path).ok()?;
    Some((data.modified().ok()?, data.len()))
}

impl Document {
    pub fn new(collection: Collection, index: usize, scene: Scene) -> Self {
        Self {
            stamp: collection.path.as_deref().and_then(stamp),
            safe: vec![scene.to_toml()],
            stored: scene.to_toml(),
            state: State { scene, collection: collection.into(), index },
            undo: Vec::new(),
            redo: Vec::new(),
            is_in_gesture: false,
            draft: None,
            fault: None,
        }
    }

    pub fn scene(&self) -> &Scene {
        &self.state.scene
    }

    pub fn source(&self) -> (&Arc<Collection>, usize) {
        (&self.state.collection, self.state.index)
    }

    pub fn name(&self) -> &str {
        &self.state.collection.entries[self.state.index].name
    }

    pub fn path(&self) -> Option<&Path> {
        self.state.collection.path.as_deref()
    }

    pub fn is_modified(&self) -> bool {
        self.scene().text() != self.stored
    }

    pub fn can_step(&self, is_undo: bool) -> bool {
        !if is_undo { &self.undo } else { &self.redo }.is_empty()
    }

    /// Changes join one undo step until `end_gesture`.
    pub fn change(&mut self, scene: Scene) {
        if scene.text() != self.scene().text() {
            if !std::mem::replace(&mut self.is_in_gesture, true) {
                self.remember();
            }
            self.state.scene = scene;
        }
    }

    pub fn is_in_gesture(&self) -> bool {
        self.is_in_gesture
    }

    pub fn end_gesture(&mut self) {
        self.is_in_gesture = false;
    }

    fn remember(&mut self) {
        self.redo.clear();
        self.undo.push(self.state.clone());
        self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO_STEPS));
    }

    /// Undo or redo. Returns whether that led to another file or entry.
    pub fn step(&mut self, is_undo: bool) -> bool {
        self.end_gesture();
        let (from, to) =
            if is_undo { (&mut self.undo, &mut self.redo) } else { (&mut self.redo, &mut self.undo) };
        let Some(state) = from.pop() else { return false };
        let is_other = state.scene.name() != self.state.scene.name();
        to.push(std::mem::replace(&mut self.state, state));
        if is_other {
            self.compare_with_source();
        }
        is_other
    }

    /// For a scene that has come back with its edits: it counts as modified if its file or preset differs.
    pub fn compare_with_source(&mut self) {
        let State { collection, index, .. } = &self.state;
        self.stored = collection.scene(*index).map(|scene| scene.to_toml()).unwrap_or_default();
        self.stamp = collection.path.as_deref().and_then(stamp);
        self.fault = None;
    }

    /// Brings the draft up to date: it holds the scene while that has edits that are nowhere else.
    pub fn write_draft(&mut self) -> Result<()> {
        let text = self.state.scene.text();
        if text == self.stored || self.safe.iter().any(|safe| safe == text) {
            self.draft.take().into_iter().for_each(|(path, _)| rescue::discard(&path));
            return Ok(());
        }
        let path = match &self.draft {
            Some((_, written)) if written == text => return Ok(()),
            Some((path, _)) if file::write_text(path, text).is_ok() => path.clone(),
            _ => rescue::keep(self.name(), "toml", text).inspect(|path| rescue::leave_reminder(path))?,
        };
        self.draft = Some((path, text.into()));
        Ok(())
    }

    /// Leaves the draft as a file of its own, if there are unsaved edits.
    pub fn keep_unsaved(&mut self) -> Result<Option<PathBuf>> {
        self.write_draft()?;
        let Some((path, text)) = self.draft.take() else { return Ok(None) };
        self.safe.push(text);
        Ok(Some(path))
    }

    /// Shows another scene. Returns where unsaved edits of the present one went.
    pub fn replace(
        &mut self,
        collection: Arc<Collection>,
        index: usize,
        scene: Scene,
    ) -> Result<Option<PathBuf>> {
        let kept = self.keep_unsaved()?;
        self.end_gesture();
        self.remember();
        self.adopt(State { scene, collection, index });
        Ok(kept)
    }

    fn adopt(&mut self, state: State) {
        self.stamp = state.collection.path.as_deref().and_then(stamp);
        self.stored = state.scene.to_toml();
        self.fault = None;
        self.state = state;
    }

    /// The file's new content, if it has changed and can be read.
    pub fn poll(&mut self) -> Option<(Collection, usize, Scene)> {
        let path = self.path()?.to_owned();
        let now = stamp(&path)?;
        if self.stamp.replace(now) == Some(now) {
            return None;
        }
        let read = |collection: Collection| {
            let is_same =
                collection.entries.get(self.state.index).is_some_and(|entry| entry.name == self.name());
            let index = if is_same { self.state.index } else { collection.choose(Some(self.name()))? };
            Ok((collection.scene(index)?, index, collection))
        };
        let outcome = Collection::open(&path).and_then(read);
        self.fault = outcome.as_ref().err().map(Error::to_string);
        outcome
            .ok()
            .filter(|(scene, ..)| scene.text() != self.stored)
            .map(|(scene, index, collection)| (collection, index, scene))
    }

    /// Where Ctrl+S writes: the open file if it can hold all of the scene and holds nothing else, or
    /// else a new one.
    pub fn save_path(&self) -> PathBuf {
        let holds_all = |path: &&Path| match formats::extension(path).as_str() {
            "toml" => true,
            "frac" => formats::encode(self.scene(), path, "").is_ok_and(|(_, lost)| lost.is_empty()),
            _ => false,
        };
        let own = self.path().filter(|path| !rescue::holds(path));
        let folder =
            own.and_then(Path::parent).map_or_else(|| output_folder(Shelf::Documents), Path::to_owned);
        let name = self.name().split("-unsaved-").next().unwrap_or_default();
        own.filter(holds_all).map_or_else(|| unused_name(&folder, name, "toml"), Path::to_owned)
    }

    /// Returns what to tell the user.
    pub fn save(&mut self, path: &Path) -> Result<String> {
        let (text, lost) = formats::encode(self.scene(), path, self.name())?;
        let mut message = format!("Saved {}", path.display());
        if self.path() == Some(path)
            && (self.fault.is_some() || stamp(path).is_some_and(|now| Some(now) != self.stamp))
        {
            let theirs = crate::platform::files::read(path, usize::MAX)
                .map_err(|error| Error::file("read", path, error))?;
            let kept = rescue::keep(self.name(), &formats::extension(path), &formats::text::decode(&theirs))?;
            message = format!("{message}. It had changed on disk; that version is in {}", kept.display());
        }
        file::write_text(path, &text)?;
        if !lost.is_empty() {
            return Ok(format!("{message}. That format cannot hold: {}", lost.join(", ")));
        }
        let name = path.display().to_string();
        let mut collection = Collection::from_bytes(&name, text.as_bytes())?;
        collection.path = Some(path.into());
        let (old_name, collection) = (self.scene().name().to_owned(), Arc::new(collection));
        // Undoing an edit must not also undo the choice of file.
        for state in self
            .undo
            .iter_mut()
            .chain(&mut self.redo)
            .chain([&mut self.state])
            .filter(|state| state.scene.name() == old_name)
        {
            *state =
                State { scene: state.scene.clone().renamed(&name), collection: collection.clone(), index: 0 };
        }
        self.adopt(self.state.clone());
        self.write_draft().map(|()| message)
    }
}

impl Drop for Document {
    /// Not even a bug in the viewer loses the user's edits.
    fn drop(&mut self) {
        if std::thread::panicking()
            && let Ok(Some(path)) = self.keep_unsaved()
        {
            crate::error::say(&format!("Unsaved edits are in {}", path.display()));
        }
    }
}
