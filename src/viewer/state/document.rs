//! The open scene: its history, and its file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::rescue::{self, Session};
use crate::error::{Error, Result};
use crate::export::file;
use crate::formats::{self, Collection};
use crate::paths::unused_name;
use crate::platform::{Shelf, files::output_folder};
use crate::scene::{Scene, edit::Edit};

const MAX_UNDO_STEPS: usize = 1000;

/// A scene and where it came from. Undo brings back both.
#[derive(Clone)]
struct State {
    scene: Scene,
    collection: Arc<Collection>,
    index: usize,
}

/// How the scene is being looked at. Unsaved edits are kept with it.
#[derive(Default)]
pub struct Playback {
    /// The edits that make the user's view the scene's camera.
    pub view: Vec<Edit>,
    pub seconds: Option<f64>,
    pub is_paused: bool,
}

/// The file in which unsaved edits are kept as they are made.
struct Draft {
    path: PathBuf,
    text: String,
}

impl Draft {
    /// Another viewer may have restored the edits and removed the file, and a third may have taken its name since.
    fn is_own(&self) -> bool {
        rescue::read(&self.path).is_ok_and(|text| text == self.text)
    }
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
    draft: Option<Draft>,
    pub playback: Playback,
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
            playback: Playback::default(),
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
            self.draft
                .take()
                .filter(Draft::is_own)
                .into_iter()
                .for_each(|draft| rescue::discard(&draft.path));
            return Ok(());
        }
        let text = self.draft_text();
        let path = match &self.draft {
            Some(draft) if draft.text == text => return Ok(()),
            Some(draft) if draft.is_own() && file::write_text(&draft.path, &text).is_ok() => {
                draft.path.clone()
            }
            _ => rescue::keep(self.name(), "toml", &text)?,
        };
        if rescue::offer().as_ref() != Some(&path) {
            rescue::leave_reminder(&path);
        }
        self.draft = Some(Draft { path, text });
        Ok(())
    }

    fn draft_text(&self) -> String {
        let Playback { view, seconds, is_paused } = &self.playback;
        let path = self.path().map(|path| std::path::absolute(path).unwrap_or_else(|_| path.into()));
        let source = path.map(|path| (path, crc32fast::hash(self.stored.as_bytes())));
        let session = Session { name: self.name().into(), source, seconds: *seconds, is_paused: *is_paused };
        session.appended_to(self.scene().edited(view).as_ref().unwrap_or(self.scene()).text())
    }

    /// As `write_draft`, and also makes sure that the file is still there. Returns its path.
    pub fn flush_draft(&mut self) -> Result<Option<PathBuf>> {
        self.draft.take_if(|draft| !draft.is_own());
        self.write_draft()?;
        Ok(self.draft.as_ref().map(|draft| draft.path.clone()))
    }

    /// Leaves the draft as a file of its own, if there are unsaved edits.
    pub fn keep_unsaved(&mut self) -> Result<Option<PathBuf>> {
        let path = self.flush_draft()?;
        if self.draft.take().is_some() {
            self.safe.push(self.scene().to_toml());
        }
        Ok(path)
    }

    /// Shows another scene. Returns where unsaved edits of the present one went. Undo has them even where that failed.
    pub fn replace(
        &mut self,
        collection: Arc<Collection>,
        index: usize,
        scene: Scene,
    ) -> Result<Option<PathBuf>> {
        let kept = self.keep_unsaved();
        self.end_gesture();
        self.remember();
        self.adopt(State { scene, collection, index });
        kept
    }

    /// For a scene that has been restored from the file `kept`. Its edits move to this document's own draft. Unless
    /// it `has_source`, a file or a preset, all of it counts as unsaved.
    pub fn take_over(&mut self, kept: &Path, has_source: bool) -> Result<()> {
        self.compare_with_source();
        if !has_source {
            self.stored.clear();
        }
        self.safe.retain(|safe| safe != self.state.scene.text());
        if self.flush_draft()?.as_deref() != Some(kept) {
            rescue::discard(kept);
        }
        Ok(())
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
        let name =
            self.path().filter(|path| rescue::holds(path)).map_or(self.name().into(), rescue::scene_name);
        own.filter(holds_all).map_or_else(|| unused_name(&folder, &name, "toml"), Path::to_owned)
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
