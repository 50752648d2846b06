//! Keeps unsaved edits as they are made, so that nothing need ask first and no crash loses them.

use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::export::file;
use crate::paths::unused_name;
use crate::platform::files;

/// Names the newest unsaved edits, for the next start to offer.
const REMINDER: &str = "last.txt";
/// Beyond so many files, or so many bytes in all, the oldest go.
const LIMITS: (usize, u64) = (100, 64 << 20);

#[cfg(not(test))]
fn folder() -> PathBuf {
    files::rescue_folders().swap_remove(0)
}

/// Each test has a folder of its own, and leaves the user's alone.
#[cfg(test)]
fn folder() -> PathBuf {
    thread_local!(static FOLDER: tempfile::TempDir = tempfile::tempdir().unwrap());
    FOLDER.with(|folder| folder.path().into())
}

/// Writes `text` to a new file, wherever that can be done.
pub fn keep(name: &str, extension: &str, text: &str) -> Result<PathBuf> {
    let write = |folder: &Path| {
        let path =
            unused_name(folder, &format!("{}-unsaved", name.chars().take(40).collect::<String>()), extension);
        file::write_text(&path, text).map(|()| path)
    };
    let kept = write(&folder()).inspect(|_| prune(&folder(), LIMITS));
    files::rescue_folders()[1..].iter().fold(kept, |kept, other| kept.or_else(|_| write(other)))
}

pub fn leave_reminder(kept: &Path) {
    // The panel lists the file too, so a failure here loses nothing.
    let _ = file::write_text(&folder().join(REMINDER), &kept.to_string_lossy());
}

/// Removes edits that are now somewhere else.
pub fn discard(kept: &Path) {
    let reminder = folder().join(REMINDER);
    let is_named = reminded().is_some_and(|named| named == kept);
    for path in [kept].into_iter().chain(is_named.then_some(reminder.as_path())) {
        // What stays is pruned in time.
        let _ = files::remove(path);
    }
}

/// Such a file is pruned in time, so nothing is to be saved there.
pub fn holds(path: &Path) -> bool {
    path.starts_with(folder())
}

fn reminded() -> Option<PathBuf> {
    String::from_utf8(files::read(&folder().join(REMINDER), 1 << 16).ok()?).ok().map(PathBuf::from)
}

pub fn take_reminder() -> Option<PathBuf> {
    reminded().filter(|kept| files::remove(folder().join(REMINDER)).is_ok() && files::exists(kept))
}

/// The kept scenes with their lengths, the newest first.
fn list(folder: &Path) -> Vec<(PathBuf, u64)> {
    let mut kept = files::list(folder);
    kept.retain(|(path, _)| {
        path.file_name().is_some_and(|name| name.to_string_lossy().contains("-unsaved-"))
    });
    kept
}

pub fn recent() -> Vec<PathBuf> {
    list(&folder()).into_iter().take(8).map(|(path, _)| path).collect()
}

/// The newest always stays.
fn prune(folder: &Path, (most_files, most_bytes): (usize, u64)) {
    let mut bytes = 0;
    for (index, (path, length)) in list(folder).into_iter().enumerate() {
        bytes += length;
        if index > 0 && (index >= most_files || bytes > most_bytes) {
            // Another viewer may have removed it first.
            let _ = files::remove(path);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, SystemTime};

    use super::*;

    #[test]
    fn the_oldest_files_go_beyond_either_limit() {
        let folder = tempfile::tempdir().unwrap();
        for (age, name) in (0..).zip(["c-unsaved-1", "a-unsaved-1", "d-unsaved-1", "b-unsaved-1", "mine"]) {
            let file = std::fs::File::create(folder.path().join(name)).unwrap();
            file.set_len(10).unwrap();
            file.set_modified(SystemTime::now() - Duration::from_secs(100 * age)).unwrap();
        }
        let left = |limits| {
            prune(folder.path(), limits);
            list(folder.path())
                .iter()
                .map(|(path, _)| path.file_name().unwrap().to_str().unwrap()[..1].to_owned())
                .collect::<String>()
        };
        assert_eq!([left((3, 99)), left((3, 25)), left((3, 1))], ["cad", "ca", "c"]);
        assert!(folder.path().join("mine").exists());
    }
}
