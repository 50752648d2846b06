//! Files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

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
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.into());
        let existing = fs::metadata(&target).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return Ok(Self {
                writer: BufWriter::new(File::create(&target)?),
                name: path.into(),
                draft: None,
            });
        }
        if existing.as_ref().is_some_and(|existing| existing.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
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
        self.draft
            .map_or(Ok(()), |(draft, target)| draft.persist(target).map_err(|failure| blame(failure.error)))
    }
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
