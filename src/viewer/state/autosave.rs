//! Autosave storage: a folder of files of unsaved edits, pruned oldest first. With it, closing a scene needs no
//! confirmation, and a crash loses no edits.

use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::export::file;
use crate::formats::{MAX_FILE_BYTES, text};
use crate::paths::unused_name;
use crate::platform::{ABILITIES, files};

/// The file that holds the path of the newest unsaved edits, which the next start offers to restore.
const REMINDER: &str = "last.txt";
/// The oldest autosave files are removed beyond this many files, or beyond `MAX_BYTES` in total.
const MAX_FILES: usize = 100;
const MAX_BYTES: u64 = ABILITIES.rescue_bytes;
/// Separates the scene's name from the serial number in an autosave file's name.
const INFIX: &str = "-unsaved-";
/// Starts the TOML comment at the end of an autosave file, which holds its [`Session`] as JSON.
const SESSION_COMMENT: &str = "\n# fractree session: ";

/// The viewer's context when the edits were written, which is restored with them.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Session {
    /// Name of the preset, the file or the file's entry.
    pub name: String,
    /// The file that was open, and the CRC-32 of its scene text at that time.
    pub source: Option<(PathBuf, u32)>,
    /// Playback time. With `None`, the figure is shown fully grown.
    pub seconds: Option<f64>,
    pub is_paused: bool,
}

impl Session {
    /// The text of an autosave file: `toml` with this session in a comment, so that it is still a valid scene file.
    pub fn appended_to(&self, toml: &str) -> String {
        let (path, crc) = self.source.as_ref().map(|(path, crc)| (path.to_string_lossy(), crc)).unzip();
        let fields = serde_json::json!({
            "name": self.name, "path": path, "crc": crc, "seconds": self.seconds, "paused": self.is_paused,
        });
        format!("{toml}{SESSION_COMMENT}{fields}\n")
    }

    /// Splits the text of the autosave file at `path` into its scene and its session. If the file has no session, only
    /// the name is filled in, from `path`.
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

/// The scene name in an autosave file's path.
pub fn scene_name(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().split(INFIX).next().unwrap_or_default().into()
}

#[cfg(not(test))]
pub fn folder() -> PathBuf {
    files::rescue_folders().swap_remove(0)
}

/// Each test gets a temporary folder, and leaves the user's autosaves alone.
#[cfg(test)]
pub fn folder() -> PathBuf {
    thread_local!(static FOLDER: tempfile::TempDir = tempfile::tempdir().unwrap());
    FOLDER.with(|folder| folder.path().into())
}

/// Writes `text` to a new autosave file, in the first folder where that succeeds. Returns its path.
pub fn keep(name: &str, extension: &str, text: &str) -> Result<PathBuf> {
    let write = |folder: &Path| {
        let path =
            unused_name(folder, &format!("{}-unsaved", name.chars().take(40).collect::<String>()), extension);
        file::write_text(&path, text).map(|()| path)
    };
    // A browser's storage is shared with the rest of the site, so it may be full before the limits are reached.
    let retry = |error| {
        if !ABILITIES.has_system && make_room(text.len() as u64) { write(&folder()) } else { Err(error) }
    };
    let kept = write(&folder()).or_else(retry).inspect(|_| prune(&folder(), (MAX_FILES, MAX_BYTES)));
    files::rescue_folders()[1..].iter().fold(kept, |kept, other| kept.or_else(|_| write(other)))
}

pub fn leave_reminder(kept: &Path) {
    // The panel lists the file too, so a failure here loses nothing.
    let _ = file::write_text(&folder().join(REMINDER), &kept.to_string_lossy());
}

/// Stops offering the file `kept` at start-up, without removing it.
pub fn dismiss(kept: &Path) {
    if reminded().is_some_and(|named| named == kept) {
        // If this fails, the file is only offered once more.
        let _ = files::remove(folder().join(REMINDER));
    }
}

/// Removes an autosave file whose edits are stored elsewhere.
pub fn discard(kept: &Path) {
    dismiss(kept);
    // A file that cannot be removed here is pruned later.
    let _ = files::remove(kept);
}

pub fn read(path: &Path) -> Result<String> {
    let bytes = files::read(path, MAX_FILE_BYTES).map_err(|error| Error::file("read", path, error))?;
    Ok(text::decode(&bytes))
}

/// Whether `path` is in the autosave folder. Files there get pruned, so a scene must not be saved there.
pub fn holds(path: &Path) -> bool {
    path.starts_with(folder())
}

fn reminded() -> Option<PathBuf> {
    String::from_utf8(files::read(&folder().join(REMINDER), 1 << 16).ok()?).ok().map(PathBuf::from)
}

/// The newest file of unsaved edits. It is offered at each start until it is saved or dismissed.
pub fn offer() -> Option<PathBuf> {
    reminded().filter(|kept| files::exists(kept))
}

/// The autosave files with their sizes in bytes, newest first.
fn list(folder: &Path) -> Vec<(PathBuf, u64)> {
    let mut kept = files::list(folder);
    kept.retain(|(path, _)| path.file_name().is_some_and(|name| name.to_string_lossy().contains(INFIX)));
    kept
}

pub fn recent() -> Vec<PathBuf> {
    list(&folder()).into_iter().take(8).map(|(path, _)| path).collect()
}

/// Removes the oldest files to free `bytes`, but only if that much can be freed. Returns whether it was.
fn make_room(bytes: u64) -> bool {
    /// Storage for a file's name and the reminder, in addition to the file's text.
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

/// Removes the oldest files beyond either limit. The newest file always stays.
fn prune(folder: &Path, (max_files, max_bytes): (usize, u64)) {
    let mut bytes = 0;
    for (index, (path, length)) in list(folder).into_iter().enumerate() {
        bytes += length;
        if index > 0 && (index >= max_files || bytes > max_bytes) {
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
