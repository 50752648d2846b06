//! Lists folders, and chooses those in which exports and unsaved edits are kept.

use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use crate::platform::Shelf;

/// A folder's files with their lengths, the newest first.
pub fn list(folder: &Path) -> Vec<(PathBuf, u64)> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> =
        entries.filter_map(|entry| Some((entry.path(), entry.metadata().ok()?))).collect();
    files.sort_by_key(|(_, data)| std::cmp::Reverse(data.modified().ok()));
    files.into_iter().map(|(path, data)| (path, data.len())).collect()
}

/// Where a file goes for which the user has named no place: the current folder, if that was their choice.
pub fn output_folder(shelf: Shelf) -> PathBuf {
    let own = match shelf {
        Shelf::Pictures => dirs::picture_dir(),
        Shelf::Videos => dirs::video_dir(),
        Shelf::Documents => dirs::document_dir(),
    };
    own.filter(|own| own.is_dir())
        .or_else(dirs::home_dir)
        .filter(|_| !is_in_chosen_folder())
        .unwrap_or_default()
}

/// The Finder starts a program in `/`, Linux desktops in the home folder, and Windows beside it or in System32.
fn is_in_chosen_folder() -> bool {
    let Ok(current) = std::env::current_dir() else { return false };
    let beside_program = std::env::current_exe().ok().and_then(|program| Some(program.parent()?.to_owned()));
    let is_system = current.parent().is_none()
        || std::env::var_os("SystemRoot").is_some_and(|windows| current.starts_with(windows));
    !is_system && (io::stdin().is_terminal() || ![dirs::home_dir(), beside_program].contains(&Some(current)))
}

/// Where unsaved edits are kept, and then where else if that fails.
pub fn rescue_folders() -> Vec<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let in_home = if cfg!(target_os = "macos") { "Library/Application Support" } else { ".local/state" };
    let state = variable("XDG_STATE_HOME")
        .or_else(|| variable("LOCALAPPDATA"))
        .or_else(|| Some(variable("HOME")?.join(in_home)));
    let own = state.unwrap_or_else(std::env::temp_dir).join("fractree").join("unsaved");
    vec![own, PathBuf::new(), std::env::temp_dir()]
}
