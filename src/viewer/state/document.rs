//! The open scene document: snapshot-based undo and redo, saving, reloading when the file changes on disk, and autosave
//! of unsaved edits to a draft file.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use super::autosave::{self, Session};
use crate::error::{Error, Result};
use crate::export::file;
use crate::formats::{self, Collection};
use crate::paths::unused_name;
use crate::platform::{Shelf, files::output_folder};
use crate::scene::{Scene, edit::Edit};

const MAX_UNDO_STEPS: usize = 1000;

/// An undo snapshot: a scene and the file or preset that it came from.
#[derive(Clone)]
struct State {
    scene: Scene,
    collection: Arc<Collection>,
    index: usize,
}

/// The camera and playback state, which is autosaved together with unsaved edits.
#[derive(Default)]
pub struct Playback {
    /// The edits that write the user's view into the scene's camera.
    pub view: Vec<Edit>,
    pub seconds: Option<f64>,
    pub is_paused: bool,
}

/// The autosave file, and the text last written to it.
struct Draft {
    path: PathBuf,
    text: String,
}

impl Draft {
    /// Whether the file still holds this draft. Another viewer may have restored the edits and removed the file, and a
    /// third may have reused its name since.
    fn is_own(&self) -> bool {
        autosave::read(&self.path).is_ok_and(|text| text == self.text)
    }
}

pub struct Document {
    state: State,
    undo: Vec<State>,
    redo: Vec<State>,
    /// While set, further changes merge into the last undo step.
    is_in_gesture: bool,
    /// Scene texts that need no autosave, as they exist elsewhere: as the scene was opened, saved or stored for
    /// recovery.
    safe: Vec<String>,
    /// The last known text of the file or preset.
    stored: String,
    draft: Option<Draft>,
    pub playback: Playback,
    /// The file's modification time and length when it was last checked.
    stamp: Option<(SystemTime, u64)>,
    /// Why the file on disk cannot be loaded.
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

    /// Replaces the scene with an edited one. Changes merge into one undo step until `end_gesture`.
    pub fn change(&mut self, scene: Scene) {
        if scene.text() != self.scene().text() {
            if !std::mem::replace(&mut self.is_in_gesture, true) {
                self.push_undo();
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

    fn push_undo(&mut self) {
        self.redo.clear();
        self.undo.push(self.state.clone());
        self.undo.drain(..self.undo.len().saturating_sub(MAX_UNDO_STEPS));
    }

    /// Undoes or redoes one step. Returns whether that switched to another file or entry.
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

    /// Re-reads the source of a scene that has come back with its edits, so that it counts as modified if its file or
    /// preset differs.
    pub fn compare_with_source(&mut self) {
        let State { collection, index, .. } = &self.state;
        self.stored = collection.scene(*index).map(|scene| scene.to_toml()).unwrap_or_default();
        self.stamp = collection.path.as_deref().and_then(stamp);
        self.fault = None;
    }

    /// Updates the autosave file, which exists only while the scene has edits that are stored nowhere else.
    pub fn write_draft(&mut self) -> Result<()> {
        let text = self.state.scene.text();
        if text == self.stored || self.safe.iter().any(|safe| safe == text) {
            self.draft
                .take()
                .filter(Draft::is_own)
                .into_iter()
                .for_each(|draft| autosave::discard(&draft.path));
            return Ok(());
        }
        let text = self.draft_text();
        let path = match &self.draft {
            Some(draft) if draft.text == text => return Ok(()),
            Some(draft) if draft.is_own() && file::write_text(&draft.path, &text).is_ok() => {
                draft.path.clone()
            }
            _ => autosave::keep(self.name(), "toml", &text)?,
        };
        if autosave::offer().as_ref() != Some(&path) {
            autosave::leave_reminder(&path);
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

    /// Like `write_draft`, but also rewrites the file if it has gone or changed. Returns its path.
    pub fn flush_draft(&mut self) -> Result<Option<PathBuf>> {
        self.draft.take_if(|draft| !draft.is_own());
        self.write_draft()?;
        Ok(self.draft.as_ref().map(|draft| draft.path.clone()))
    }

    /// If there are unsaved edits, writes the draft and detaches it, so that later autosaves leave it alone. Returns
    /// its path.
    pub fn keep_unsaved(&mut self) -> Result<Option<PathBuf>> {
        let path = self.flush_draft()?;
        if self.draft.take().is_some() {
            self.safe.push(self.scene().to_toml());
        }
        Ok(path)
    }

    /// Switches to another scene. Returns where the current scene's unsaved edits were stored. Even if storing them
    /// fails, undo brings them back.
    pub fn replace(
        &mut self,
        collection: Arc<Collection>,
        index: usize,
        scene: Scene,
    ) -> Result<Option<PathBuf>> {
        let kept = self.keep_unsaved();
        self.end_gesture();
        self.push_undo();
        self.adopt(State { scene, collection, index });
        kept
    }

    /// Moves the edits of a scene just restored from the file `kept` into this document's own draft. Without
    /// `has_source` (a file or a preset), the whole scene counts as unsaved.
    pub fn take_over(&mut self, kept: &Path, has_source: bool) -> Result<()> {
        self.compare_with_source();
        if !has_source {
            self.stored.clear();
        }
        self.safe.retain(|safe| safe != self.state.scene.text());
        if self.flush_draft()?.as_deref() != Some(kept) {
            autosave::discard(kept);
        }
        Ok(())
    }

    fn adopt(&mut self, state: State) {
        self.stamp = state.collection.path.as_deref().and_then(stamp);
        self.stored = state.scene.to_toml();
        self.fault = None;
        self.state = state;
    }

    /// Returns the file's new content, if it has changed on disk and can be read.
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

    /// Where Ctrl+S writes: the open file if its format can hold the whole scene and it holds nothing else, or else a
    /// new file.
    pub fn save_path(&self) -> PathBuf {
        let holds_all = |path: &&Path| match formats::extension(path).as_str() {
            "toml" => true,
            "frac" => formats::encode(self.scene(), path, "").is_ok_and(|(_, lost)| lost.is_empty()),
            _ => false,
        };
        let user_path = self.path().filter(|path| !autosave::holds(path));
        let folder =
            user_path.and_then(Path::parent).map_or_else(|| output_folder(Shelf::Documents), Path::to_owned);
        let name =
            self.path().filter(|path| autosave::holds(path)).map_or(self.name().into(), autosave::scene_name);
        user_path.filter(holds_all).map_or_else(|| unused_name(&folder, &name, "toml"), Path::to_owned)
    }

    /// Writes the scene to `path`, first backing up any changes made to that file on disk. Returns a message for the
    /// user.
    pub fn save(&mut self, path: &Path) -> Result<String> {
        let (text, lost) = formats::encode(self.scene(), path, self.name())?;
        let mut message = format!("Saved {}", path.display());
        if self.path() == Some(path)
            && (self.fault.is_some() || stamp(path).is_some_and(|now| Some(now) != self.stamp))
        {
            let theirs = crate::platform::files::read(path, usize::MAX)
                .map_err(|error| Error::file("read", path, error))?;
            let kept =
                autosave::keep(self.name(), &formats::extension(path), &formats::text::decode(&theirs))?;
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
    /// Stores unsaved edits during a panic, so that a bug in the viewer does not lose them.
    fn drop(&mut self) {
        if std::thread::panicking()
            && let Ok(Some(path)) = self.keep_unsaved()
        {
            crate::error::say(&format!("Unsaved edits are in {}", path.display()));
        }
    }
}
