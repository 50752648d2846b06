//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use std::time::Duration;

use tempfile::TempPath;

use crate::error::{Error, Result};
use crate::interrupt;

/// Writes beside the target, and takes its name only on `commit`. Dropped, it leaves nothing.
pub struct Output {
    pub writer: BufWriter<File>,
    /// As the user gave it.
    name: PathBuf,
    /// The draft and what it will replace. A device or a pipe has none, and is written directly.
    draft: Option<(TempPath, PathBuf)>,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self> {
        Self::open(path).map_err(|error| Error::file("write", path, error))
    }

    fn open(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(Self { writer: BufWriter::new(File::create(path)?), name: path.into(), draft: None });
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        let target = behind_links(path)?;
        let folder = folder_of(&target);
        fs::create_dir_all(folder)?;
        // Opened like any other file, the draft gets the user's usual permissions.
        let create = |draft: &Path| File::options().read(true).write(true).create_new(true).open(draft);
        let (file, draft) =
            tempfile::Builder::new().prefix(".fractree-").make_in(folder, create)?.into_parts();
        if let Some(existing) = existing {
            file.set_permissions(existing.permissions())?;
        }
        Ok(Self {
            writer: BufWriter::with_capacity(1 << 16, file),
            name: path.into(),
            draft: Some((draft, target)),
        })
    }

    /// Where another program should write.
    pub fn draft_path(&self) -> &Path {
        self.draft.as_ref().map_or(&self.name, |(draft, _)| draft)
    }

    /// Makes errors that name this file.
    pub fn blame<E: std::fmt::Display>(&self) -> impl Fn(E) -> Error + Clone + use<E> {
        let name = self.name.clone();
        move |cause| Error::file("write", &name, cause)
    }

    pub fn commit(mut self) -> Result<()> {
        interrupt::check()?;
        let blame = self.blame();
        self.writer.flush().map_err(&blame)?;
        drop(self.writer);
        self.draft.map_or(Ok(()), |(draft, target)| replace(draft, &target).map_err(blame))
    }
}

/// The file to which `path` leads, whether that exists or not.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut target = path.to_owned();
    for _ in 0..MOST_LINKS {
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

/// `folder/name-001.extension`, with the first number that no file has.
pub fn unused_name(folder: &Path, name: &str, extension: &str) -> PathBuf {
    let name: String =
        name.chars().take(60).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
    let numbered = |number: u32| folder.join(format!("{name}-{number:03}")).with_extension(extension);
    (1..u32::MAX).map(numbered).find(|path| path.symlink_metadata().is_err()).unwrap_or_else(|| numbered(0))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// For what cannot be made again, such as a scene: it is on the disk before the old file is gone.
pub fn write_text(path: &Path, text: &str) -> Result<()> {
    let mut output = Output::create(path)?;
    output.writer.write_all(text.as_bytes()).and_then(|()| output.writer.flush()).map_err(output.blame())?;
    if output.draft.is_some() {
        output.writer.get_ref().sync_all().map_err(output.blame())?;
    }
    output.commit()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_that_cannot_be_replaced_leaves_the_new_one_beside_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("a.gif");
        let mut output = Output::create(&path).unwrap();
        output.writer.write_all(b"new").unwrap();
        fs::create_dir_all(path.join("in the way")).unwrap();
        assert!(output.commit().unwrap_err().to_string().contains("a-001.gif"));
        assert_eq!(fs::read(folder.path().join("a-001.gif")).unwrap(), b"new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[cfg(unix)]
    #[test]
    fn links_are_kept_even_where_they_dangle() {
        let folder = tempfile::tempdir().unwrap();
        let [link, real, circle] = ["link", "real", "circle"].map(|name| folder.path().join(name));
        std::os::unix::fs::symlink("real", &link).unwrap();
        for text in ["first", "second"] {
            write_text(&link, text).unwrap();
            assert!(link.is_symlink() && fs::read_to_string(&real).unwrap() == text);
        }
        std::os::unix::fs::symlink("circle", &circle).unwrap();
        assert!(write_text(&circle, "").is_err() && circle.is_symlink());
    }
}
