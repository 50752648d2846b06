//! The names of files.

use std::path::{Path, PathBuf};

pub use crate::platform::naming::folder_of;
use crate::platform::{files, naming};

/// `folder/name-001.extension`, with the first number that no file has.
pub fn unused_name(folder: &Path, name: &str, extension: &str) -> PathBuf {
    naming::first_free_name(folder, name, extension, files::exists)
}
