//! Files that are written whole or not at all.

use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::interrupt;
use crate::platform::files::{Draft, File};

/// It takes its name only on `commit`. Dropped, it leaves nothing.
pub struct Output {
    pub writer: BufWriter<File>,
    pub draft: Draft,
    /// As the user gave it.
    name: PathBuf,
}

impl Output {
    pub fn create(path: &Path) -> Result<Self> {
        let (draft, file) = Draft::create(path).map_err(|error| Error::file("write", path, error))?;
        Ok(Self { writer: BufWriter::with_capacity(1 << 16, file), draft, name: path.into() })
    }

    /// Makes errors that name this file.
    pub fn blame<E: std::fmt::Display>(&self) -> impl Fn(E) -> Error + Clone + use<E> {
        let name = self.name.clone();
        move |cause| Error::file("write", &name, cause)
    }

    pub fn commit(self) -> Result<()> {
        self.finish(false)
    }

    fn finish(self, is_precious: bool) -> Result<()> {
        interrupt::check()?;
        let blame = self.blame();
        let file = self.writer.into_inner().map_err(std::io::IntoInnerError::into_error);
        file.and_then(|file| self.draft.commit(file, is_precious)).map_err(blame)
    }
}

/// For what cannot be made again, such as a scene.
pub fn write_text(path: &Path, text: &str) -> Result<()> {
    let mut output = Output::create(path)?;
    output.writer.write_all(text.as_bytes()).map_err(output.blame())?;
    output.finish(true)
}

#[cfg(test)]
mod tests {
    use std::fs;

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
