//! File names with a place for a number, such as `frames/%04d.png`.

use std::path::{Path, PathBuf};

#[derive(Clone, Debug)]
pub struct Pattern {
    before: String,
    digits: usize,
    after: String,
}

impl Pattern {
    /// The last `%d` or `%0Nd` is the number. Any other `%` is itself.
    pub fn find(path: &Path) -> Option<Self> {
        let text = path.to_str()?;
        text.rmatch_indices('%').find_map(|(start, _)| {
            let (digits, after) = text[start + 1..].split_once('d')?;
            let is_width = digits.len() <= 2 && digits.bytes().all(|byte| byte.is_ascii_digit());
            is_width.then(|| Self {
                before: text[..start].into(),
                digits: digits.parse().unwrap_or(0),
                after: after.into(),
            })
        })
    }

    pub fn path(&self, number: u64) -> PathBuf {
        format!("{}{number:0digits$}{}", self.before, self.after, digits = self.digits).into()
    }

    /// The folder that holds all the files.
    pub fn folder(&self) -> PathBuf {
        crate::paths::folder_of(Path::new(&format!("{}0", self.before))).into()
    }
}
