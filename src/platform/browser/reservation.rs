//! Names for downloads. A browser never replaces one, and nothing of a recording outlives its page.

use std::io;
use std::path::{Path, PathBuf};

use crate::platform::naming::first_free_name;

/// Keeps a numbered name from the page's other downloads.
pub struct Reservation(PathBuf);

#[expect(clippy::unnecessary_wraps, clippy::unused_self, reason = "as on a desktop")]
impl Reservation {
    pub fn new(folder: &Path, stem: &str, extension: &str) -> Self {
        let path = first_free_name(folder, stem, extension, super::files::exists);
        super::files::add(path.clone(), Vec::new());
        Self(path)
    }

    pub fn path(&self) -> PathBuf {
        self.0.clone()
    }

    pub fn keep_journal(&mut self, _: &Path) -> io::Result<()> {
        Ok(())
    }
}

pub enum Abandoned {}

pub fn abandoned_recordings(_: &Path) -> Vec<Abandoned> {
    Vec::new()
}

impl Abandoned {
    pub fn recover(self) -> io::Result<Option<PathBuf>> {
        match self {}
    }
}
