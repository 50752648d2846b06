//! The file system. A file is written as a draft beside its place, and takes its name when it is whole.

use std::fs;
pub use std::fs::{File, remove_file as remove};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempPath;

pub use super::folders::{list, output_folder, rescue_folders};
pub use super::reservation::is_taken as exists;
use super::reservation::{self, unused_name};
use crate::platform::naming::folder_of;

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
