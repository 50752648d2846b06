//! The file system. A file is written as a draft beside its place, and takes its name when it is whole.

use std::fs;
pub use std::fs::{File, remove_file as remove};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempPath;

use super::reservation;
use crate::paths::{folder_of, unused_name};
use crate::platform::Shelf;

/// Dropped, it leaves nothing.
pub struct Draft {
    target: PathBuf,
    /// A device or a pipe has none, and is written directly.
    temporary: Option<TempPath>,
}

impl Draft {
    pub fn create(path: &Path) -> io::Result<(Self, File)> {
        let is_reserved = reservation::is_reserved(path);
        let existing = fs::metadata(path).ok().filter(|_| !is_reserved);
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok((Self { target: path.into(), temporary: None }, File::create(path)?));
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let target = if is_reserved { path.into() } else { behind_links(path)? };
        let folder = folder_of(&target);
        fs::create_dir_all(folder)?;
        // Opened like any other file, the draft gets the user's usual permissions.
        let create = |draft: &Path| File::options().read(true).write(true).create_new(true).open(draft);
        let (file, draft) =
            tempfile::Builder::new().prefix(".fractree-").make_in(folder, create)?.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        reservation::note_draft(path, &draft);
        Ok((Self { target, temporary: Some(draft) }, file))
    }

    /// Where another program should write.
    pub fn path(&self) -> &Path {
        self.temporary.as_deref().unwrap_or(&self.target)
    }

    /// A file without a name, for what is needed until this one is written.
    pub fn scratch(&self) -> io::Result<File> {
        tempfile::tempfile_in(folder_of(self.path())).or_else(|_| tempfile::tempfile())
    }

    /// With `is_precious`, it is on the disk before the old file is gone.
    pub fn commit(self, file: File, is_precious: bool) -> io::Result<()> {
        let Some(temporary) = self.temporary else { return Ok(()) };
        if is_precious {
            file.sync_all()?;
        }
        drop(file);
        if reservation::is_reserved(&self.target) {
            reservation::settle(temporary, &self.target)
        } else {
            replace(temporary, &self.target)
        }
    }
}

/// The file to which `path` leads, whether that exists or not.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const MAX_LINKS: usize = 40;
    let mut target = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(next) = fs::read_link(&target) else { return Ok(target) };
        target = folder_of(&target).join(next);
    }
    Err(io::Error::other("its symbolic links lead in a circle"))
}

/// Windows cannot replace a file that another program has open. A scanner lets go of it soon; if a player
/// does not, the draft is kept beside it.
fn replace(mut draft: TempPath, target: &Path) -> io::Result<()> {
    let mut waits = [10, 40, 150, 300, 500].map(Duration::from_millis).into_iter();
    let cause = loop {
        let Err(failure) = draft.persist(target) else { return Ok(()) };
        draft = failure.path;
        match waits.next() {
            Some(wait) => std::thread::sleep(wait),
            None => break failure.error,
        }
    };
    let [stem, extension] =
        [target.file_stem(), target.extension()].map(|part| part.unwrap_or_default().to_string_lossy());
    let other = unused_name(folder_of(target), &stem, &extension);
    let kept = match draft.persist_noclobber(&other) {
        Ok(()) => other,
        Err(failure) => failure.path.keep().map_err(|failure| failure.error)?,
    };
    Err(io::Error::other(format!(
        "{cause}. Is it open in another program? The new file is kept as {}",
        kept.display()
    )))
}

/// No more than its first `most` bytes.
pub fn read(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    File::open(path)?.take(most as u64).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A reserved name counts too.
pub fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok() || reservation::is_reserved(path)
}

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
