//! Hours, months and dates as people give them, and the edits that put a scene there.

pub mod place;
pub mod season;
pub mod sun;
pub mod today;

use crate::scene::edit::Edit;
use crate::scene::{key, settings::Settings};

/// The edits, and those that take out the keyframes of their keys or of parts of them, which would override them.
pub fn without_keyframes(settings: &Settings, mut edits: Vec<Edit>) -> Vec<Edit> {
    for (index, track) in settings.animate.iter().enumerate().rev() {
        if edits.iter().any(|edit| {
            track.key.strip_prefix(edit.key()).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
        }) {
            edits.push(Edit::Remove(key!(animate[index])));
        }
    }
    edits
}
