//! Keeps unsaved edits when the scene is about to be replaced, so that nothing need ask first.

use std::path::{Path, PathBuf};

use super::exports::unused_name;
use crate::error::Result;
use crate::export::file;

/// Names the file kept when the viewer last closed, for the next start to mention.
const REMINDER: &str = "last.txt";

fn folder() -> PathBuf {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let in_home = if cfg!(target_os = "macos") { "Library/Application Support" } else { ".local/state" };
    let state = variable("XDG_STATE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(variable("HOME")?.join(in_home)));
    state.unwrap_or_else(std::env::temp_dir).join("fractree").join("unsaved")
}

/// Writes `text` to a new file, wherever that can be done.
pub fn keep(name: &str, extension: &str, text: &str) -> Result<PathBuf> {
    let write = |folder: &Path| {
        let path = unused_name(folder, &format!("{name}-unsaved"), extension);
        file::write_text(&path, text).map(|()| path)
    };
    write(&folder()).or_else(|_| write(Path::new(""))).or_else(|_| write(&std::env::temp_dir()))
}

pub fn leave_reminder(kept: &Path) {
    // The path has been printed too, so a failure here loses nothing.
    let _ = file::write_text(&folder().join(REMINDER), &kept.to_string_lossy());
}

pub fn take_reminder() -> Option<String> {
    let path = folder().join(REMINDER);
    std::fs::read_to_string(&path).ok().filter(|_| std::fs::remove_file(&path).is_ok())
}

/// The kept scenes, the newest first.
pub fn recent() -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder())
        .into_iter()
        .flatten()
        .flatten()
        .filter(|entry| entry.file_name() != REMINDER);
    let mut files: Vec<_> =
        entries.map(|entry| (entry.metadata().and_then(|data| data.modified()).ok(), entry.path())).collect();
    files.sort();
    files.into_iter().rev().take(8).map(|(_, path)| path).collect()
}
