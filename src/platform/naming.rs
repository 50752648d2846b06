//! Builds the names of files, without touching a file system.

use std::path::{Path, PathBuf};

/// `folder/name-001.extension`, with the first number for which `is_taken` is false.
pub fn first_free_name(folder: &Path, name: &str, extension: &str, is_taken: fn(&Path) -> bool) -> PathBuf {
    let name: String =
        name.chars().take(60).map(|c| if c.is_alphanumeric() || c == '-' { c } else { '_' }).collect();
    let numbered = |number: u32| folder.join(format!("{name}-{number:03}")).with_extension(extension);
    (1..u32::MAX).map(numbered).find(|path| !is_taken(path)).unwrap_or_else(|| numbered(0))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
