//! What stands for files. Those written are downloads, those read were dropped or picked, and one folder is the
//! page's local storage.

use std::cell::RefCell;
use std::collections::HashMap;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::page;

const STORAGE: &str = "this browser's storage";

thread_local! {
    /// The files that have come in. Of a download only the name is kept, so that the next gets another.
    static KNOWN: RefCell<HashMap<PathBuf, Vec<u8>>> = RefCell::default();
}

/// In memory. Clones share their bytes and their position.
#[derive(Clone, Default)]
pub struct File(Arc<Mutex<Cursor<Vec<u8>>>>);

impl File {
    #[expect(clippy::unnecessary_wraps, reason = "a desktop's can fail")]
    pub fn try_clone(&self) -> io::Result<Self> {
        Ok(self.clone())
    }

    fn cursor(&self) -> MutexGuard<'_, Cursor<Vec<u8>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Read for File {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.cursor().read(bytes)
    }
}

impl Write for File {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut cursor = self.cursor();
        cursor
            .get_mut()
            .try_reserve(bytes.len())
            .map_err(|_| io::Error::other("it is too large for a browser"))?;
        cursor.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for File {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.cursor().seek(to)
    }
}

pub struct Draft(PathBuf);

#[expect(
    clippy::unnecessary_wraps,
    clippy::unused_self,
    clippy::needless_pass_by_value,
    reason = "as on a desktop"
)]
impl Draft {
    pub fn create(path: &Path) -> io::Result<(Self, File)> {
        Ok((Self(path.into()), File::default()))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn scratch(&self) -> io::Result<File> {
        Ok(File::default())
    }

    pub fn commit(self, file: File, _: bool) -> io::Result<()> {
        let bytes = std::mem::take(file.cursor().get_mut());
        if let Some(name) = stored_name(&self.0) {
            return store(name, Some(&String::from_utf8_lossy(&bytes)));
        }
        page::download(&self.0.file_name().unwrap_or_default().to_string_lossy(), &bytes);
        add(self.0, Vec::new());
        Ok(())
    }
}

fn stored_name(path: &Path) -> Option<&str> {
    path.strip_prefix(STORAGE).ok()?.to_str()
}

fn store(name: &str, text: Option<&str>) -> io::Result<()> {
    if page::store(name, text) { Ok(()) } else { Err(io::Error::other("it is full, or switched off")) }
}

pub(super) fn add(path: PathBuf, bytes: Vec<u8>) {
    KNOWN.with_borrow_mut(|known| known.insert(path, bytes));
}

pub fn read(path: &Path, most: usize) -> io::Result<Vec<u8>> {
    let found = match stored_name(path) {
        Some(name) => page::stored(name).map(String::into_bytes),
        None => KNOWN.with_borrow(|known| known.get(path).cloned()),
    };
    let mut bytes = found.ok_or(io::ErrorKind::NotFound)?;
    bytes.truncate(most);
    Ok(bytes)
}

pub fn exists(path: &Path) -> bool {
    read(path, 0).is_ok()
}

pub fn remove(path: impl AsRef<Path>) -> io::Result<()> {
    store(stored_name(path.as_ref()).ok_or(io::ErrorKind::NotFound)?, None)
}

pub fn list(folder: &Path) -> Vec<(PathBuf, u64)> {
    let file = |name: String| Some((folder.join(&name), page::stored(&name)?.len() as u64));
    page::stored_names().into_iter().filter_map(file).collect()
}

/// A download has no folder.
pub fn output_folder(_: crate::platform::Shelf) -> PathBuf {
    PathBuf::new()
}

pub fn rescue_folders() -> Vec<PathBuf> {
    vec![STORAGE.into()]
}
