//! Names for files that the user has not named. Such a file never replaces another, and a recording outlives a crash.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use tempfile::{NamedTempFile, TempPath};

use crate::platform::naming::{first_free_name, folder_of};

/// Starts the name of a file that says where a recording's draft is.
const JOURNAL_PREFIX: &str = "recording-";
/// ffmpeg outlives a crashed viewer, and finishes its film. A draft that has not changed for so long is finished.
const FINISHED_AGE: Duration = Duration::from_secs(2);

/// What is known of a file that is still being written.
struct Pending {
    /// Its name without the number.
    stem: String,
    draft: Option<PathBuf>,
    /// The name that it got in the end.
    settled: Option<PathBuf>,
}

fn pending() -> MutexGuard<'static, BTreeMap<PathBuf, Pending>> {
    static PENDING: Mutex<BTreeMap<PathBuf, Pending>> = Mutex::new(BTreeMap::new());
    PENDING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Keeps a numbered name from this process's other exports. If another process takes the name first, the file that is
/// written to it gets the next free one.
pub struct Reservation {
    path: PathBuf,
    /// It is locked while this process lives, and removed with the reservation.
    journal: Option<NamedTempFile>,
}

impl Reservation {
    /// With no extension it is a folder, which is made at once.
    pub fn new(folder: &Path, stem: &str, extension: &str) -> Self {
        let mut path = unused_name(folder, stem, extension);
        while extension.is_empty()
            && fs::create_dir(&path).is_err_and(|error| error.kind() == io::ErrorKind::AlreadyExists)
        {
            path = unused_name(folder, stem, extension);
        }
        pending().insert(path.clone(), Pending { stem: stem.into(), draft: None, settled: None });
        Self { path, journal: None }
    }

    /// Where to write, or once that is done, where the file is.
    pub fn path(&self) -> PathBuf {
        pending().get(&self.path).and_then(|file| file.settled.clone()).unwrap_or_else(|| self.path.clone())
    }

    /// Notes in `folder` where the file's draft is, for [`abandoned_recordings`] to find after a crash.
    pub fn keep_journal(&mut self, folder: &Path) -> io::Result<()> {
        let pending = pending();
        let Some(Pending { stem, draft: Some(draft), .. }) = pending.get(&self.path) else { return Ok(()) };
        let extension = self.path.extension().unwrap_or_default().to_string_lossy();
        let entry = [&*std::path::absolute(draft)?.to_string_lossy(), stem, &extension].map(str::to_owned);
        fs::create_dir_all(folder)?;
        let mut journal = tempfile::Builder::new().prefix(JOURNAL_PREFIX).tempfile_in(folder)?;
        journal.as_file().lock()?;
        journal.write_all(&serde_json::to_vec(&entry)?)?;
        self.journal = Some(journal);
        Ok(())
    }
}

impl Drop for Reservation {
    fn drop(&mut self) {
        pending().remove(&self.path);
        // This removes only a folder of frames that has stayed empty.
        let _ = fs::remove_dir(&self.path);
    }
}

pub(super) fn is_reserved(path: &Path) -> bool {
    pending().contains_key(path)
}

/// Whether a file has this name, or a reservation holds it.
pub fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok() || is_reserved(path)
}

pub(super) fn unused_name(folder: &Path, stem: &str, extension: &str) -> PathBuf {
    first_free_name(folder, stem, extension, is_taken)
}

pub(super) fn note_draft(path: &Path, draft: &Path) {
    if let Some(file) = pending().get_mut(path) {
        file.draft = Some(draft.into());
    }
}

/// Gives a draft its reserved name, or the next free one.
pub(super) fn settle(draft: TempPath, path: &Path) -> io::Result<()> {
    let stem = pending().get(path).map(|file| file.stem.clone()).unwrap_or_default();
    let settled = rename_without_replacing(draft, path.into(), &stem)?;
    if let Some(file) = pending().get_mut(path) {
        file.settled = Some(settled);
    }
    Ok(())
}

fn rename_without_replacing(mut draft: TempPath, mut path: PathBuf, stem: &str) -> io::Result<PathBuf> {
    let extension = path.extension().unwrap_or_default().to_string_lossy().into_owned();
    loop {
        let Err(failure) = draft.persist_noclobber(&path) else { return Ok(path) };
        draft = failure.path;
        if path.symlink_metadata().is_err() {
            // Some file systems, such as FAT, can only rename in the way that replaces.
            return draft.persist(&path).map(|()| path).map_err(|failure| {
                let kept = failure.path.keep().unwrap_or_default();
                io::Error::other(format!("{}. The file is kept as {}", failure.error, kept.display()))
            });
        }
        path = unused_name(folder_of(&path), stem, &extension);
    }
}

/// A recording whose viewer ended before it was finished.
pub struct Abandoned {
    journal: (PathBuf, File),
    draft: PathBuf,
    stem: String,
    extension: String,
}

/// Those whose journals are in `folder`, and are locked by no living process.
pub fn abandoned_recordings(folder: &Path) -> Vec<Abandoned> {
    let read = |path: PathBuf| {
        path.file_name()?.to_str()?.strip_prefix(JOURNAL_PREFIX).filter(|rest| !rest.contains('.'))?;
        let file = File::open(&path).ok().filter(|file| file.try_lock().is_ok())?;
        let [draft, stem, extension]: [String; 3] = serde_json::from_reader(&file).ok()?;
        if Path::new(&draft).is_file() {
            return Some(Abandoned { journal: (path, file), draft: draft.into(), stem, extension });
        }
        let _ = fs::remove_file(path);
        None
    };
    super::folders::list(folder).into_iter().filter_map(|(path, _)| read(path)).collect()
}

impl Abandoned {
    /// Waits until the film is finished, and gives it a name. Returns that, or `None` if the film was empty.
    pub fn recover(self) -> io::Result<Option<PathBuf>> {
        let age = || Ok::<_, io::Error>(SystemTime::now().duration_since(self.draft.metadata()?.modified()?));
        while age()?.is_ok_and(|age| age < FINISHED_AGE) {
            std::thread::sleep(FINISHED_AGE / 4);
        }
        let path = unused_name(folder_of(&self.draft), &self.stem, &self.extension);
        let (is_empty, draft) = (self.draft.metadata()?.len() == 0, TempPath::try_from_path(&self.draft)?);
        let path = (!is_empty).then(|| rename_without_replacing(draft, path, &self.stem)).transpose()?;
        drop(self.journal.1);
        fs::remove_file(self.journal.0).map(|()| path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::export::file::write_text;

    #[test]
    fn names_are_numbered_in_turn_and_one_that_is_taken_meanwhile_is_left_alone() {
        let folder = tempfile::tempdir().unwrap();
        let reserved = [(); 3].map(|()| Reservation::new(folder.path(), "oak", "mp4"));
        let names = || reserved.each_ref().map(|own| own.path().file_name().unwrap().to_owned());
        assert_eq!(names(), ["oak-001.mp4", "oak-002.mp4", "oak-003.mp4"]);
        fs::write(folder.path().join("oak-001.mp4"), "theirs").unwrap();
        for own in &reserved {
            write_text(&own.path(), "ours").unwrap();
        }
        assert_eq!(names(), ["oak-004.mp4", "oak-002.mp4", "oak-003.mp4"]);
        let text = |name| fs::read_to_string(folder.path().join(name)).unwrap();
        assert_eq!([text("oak-001.mp4"), text("oak-004.mp4")], ["theirs", "ours"]);
    }
}
