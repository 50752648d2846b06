//! Keeps unsaved edits as they are made, so that nothing need ask first and no crash loses them.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::export::file;
use crate::formats::{MAX_FILE_BYTES, text};
use crate::paths::unused_name;
use crate::platform::{ABILITIES, files};

/// Names the newest unsaved edits, for the next start to offer.
const REMINDER: &str = "last.txt";
/// Beyond so many files, or so many bytes in all, the oldest go.
const LIMITS: (usize, u64) = (100, ABILITIES.rescue_bytes);
/// Stands between the scene's name and the number, in the name of a file of unsaved edits.
const INFIX: &str = "-unsaved-";
/// Starts the comment that ends such a file, which holds its [`Session`] as JSON.
const SESSION_COMMENT: &str = "\n# fractree session: ";

/// Where the user was when the edits were written, so that restoring them brings that back too.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Session {
    /// Of the preset, the file or the file's entry.
    pub name: String,
    /// The file that was open, and the CRC-32 of the scene that it had then.
    pub source: Option<(PathBuf, u32)>,
    /// Without a time, the figure is shown grown.
    pub seconds: Option<f64>,
    pub is_paused: bool,
}

impl Session {
    /// The text of a file of unsaved edits. It is still a scene file.
    pub fn appended_to(&self, toml: &str) -> String {
        let (path, crc) = self.source.as_ref().map(|(path, crc)| (path.to_string_lossy(), crc)).unzip();
        let fields = serde_json::json!({
            "name": self.name, "path": path, "crc": crc, "seconds": self.seconds, "paused": self.is_paused,
        });
        format!("{toml}{SESSION_COMMENT}{fields}\n")
    }

    /// Splits the text of the file at `path` into its scene and its session. One without a session has only a name.
    pub fn split_from<'a>(text: &'a str, path: &Path) -> (&'a str, Self) {
        let parts = text.rsplit_once(SESSION_COMMENT);
        let parts = parts.and_then(|(toml, json)| Some((toml, serde_json::from_str(json).ok()?)));
        let (toml, fields) = parts.unwrap_or((text, serde_json::Value::Null));
        let source = fields["path"].as_str().zip(fields["crc"].as_u64());
        let session = Self {
            name: fields["name"].as_str().map_or_else(|| scene_name(path), str::to_owned),
            source: source.map(|(path, crc)| (path.into(), crc as u32)),
            seconds: fields["seconds"].as_f64(),
            is_paused: fields["paused"] == true,
        };
        (toml, session)
    }
}

/// The name of the scene whose edits a file holds.
pub fn scene_name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().split(INFIX).next().unwrap_or_default().into()
}

#[cfg(not(test))]
pub fn folder() -> PathBuf {
    files::rescue_folders().swap_remove(0)
}

/// Each test has a folder of its own, and leaves the user's alone.
#[cfg(test)]
pub fn folder() -> PathBuf {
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
    // A browser's storage is shared with the rest of its site, so it may be full before the limits are reached.
    let retry = |error| {
        if !ABILITIES.has_system && make_room(text.len() as u64) { write(&folder()) } else { Err(error) }
    };
    let kept = write(&folder()).or_else(retry).inspect(|_| prune(&folder(), LIMITS));
    files::rescue_folders()[1..].iter().fold(kept, |kept, other| kept.or_else(|_| write(other)))
}

pub fn leave_reminder(kept: &Path) {
    // The panel lists the file too, so a failure here loses nothing.
    let _ = file::write_text(&folder().join(REMINDER), &kept.to_string_lossy());
}

/// The file stays, but is no longer offered.
pub fn dismiss(kept: &Path) {
    if reminded().is_some_and(|named| named == kept) {
        // At worst it is offered once more.
        let _ = files::remove(folder().join(REMINDER));
    }
}

/// Removes edits that are now somewhere else.
pub fn discard(kept: &Path) {
    dismiss(kept);
    // What stays is pruned in time.
    let _ = files::remove(kept);
}

pub fn read(path: &Path) -> Result<String> {
    let bytes = files::read(path, MAX_FILE_BYTES).map_err(|error| Error::file("read", path, error))?;
    Ok(text::decode(&bytes))
}

/// Such a file is pruned in time, so nothing is to be saved there.
pub fn holds(path: &Path) -> bool {
    path.starts_with(folder())
}

fn reminded() -> Option<PathBuf> {
    String::from_utf8(files::read(&folder().join(REMINDER), 1 << 16).ok()?).ok().map(PathBuf::from)
}

/// The newest unsaved edits. They are offered at each start, until they are saved or dismissed.
pub fn offer() -> Option<PathBuf> {
    reminded().filter(|kept| files::exists(kept))
}

/// The kept scenes with their lengths, the newest first.
fn list(folder: &Path) -> Vec<(PathBuf, u64)> {
    let mut kept = files::list(folder);
    kept.retain(|(path, _)| path.file_name().is_some_and(|name| name.to_string_lossy().contains(INFIX)));
    kept
}

pub fn recent() -> Vec<PathBuf> {
    list(&folder()).into_iter().take(8).map(|(path, _)| path).collect()
}

/// Removes the oldest files that have so many bytes between them, if there are such. Returns whether there were.
fn make_room(bytes: u64) -> bool {
    /// What a file's name and the reminder take beside its text.
    const OVERHEAD_BYTES: u64 = 512;
    let (mut freed, mut oldest) = (0, Vec::new());
    for (path, length) in list(&folder()).into_iter().rev() {
        freed += length;
        oldest.push(path);
        if freed >= bytes + OVERHEAD_BYTES {
            return oldest.into_iter().all(|path| files::remove(path).is_ok());
        }
    }
    false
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
