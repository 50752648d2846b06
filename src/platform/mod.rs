//! All that differs between a desktop and a browser. Both halves offer the same names.
//!
//! A browser has one thread, which must never wait. So whatever waits for the adapter is `async`, and runs as a
//! [`Task`]. On a desktop such a future waits where it stands, and is done when it is first polled.

#[cfg_attr(target_family = "wasm", path = "browser/mod.rs")]
#[cfg_attr(not(target_family = "wasm"), path = "desktop/mod.rs")]
mod host;
pub mod naming;

use std::path::PathBuf;

pub use host::*;
pub use web_time::Instant;

/// What a platform can do.
pub struct Abilities {
    /// Whether there are threads. Without them, nothing may block.
    pub has_threads: bool,
    /// Folders can be written, ffmpeg run, and the program ended.
    pub has_system: bool,
    /// The longest side of a live recording, and the pixels that all frames of a film may have.
    pub recording_side: u32,
    pub film_pixels: u64,
    /// The room for unsaved edits.
    pub rescue_bytes: u64,
}

impl Abilities {
    pub fn holds_film(&self, frames: u64, size: glam::UVec2) -> bool {
        frames.saturating_mul(size.as_u64vec2().element_product()) <= self.film_pixels
    }
}

/// The user's own folders, by what is kept in them.
#[derive(Clone, Copy)]
pub enum Shelf {
    Pictures,
    Videos,
    Documents,
}

/// What reaches the viewer other than as an event of its window.
#[allow(dead_code, reason = "a desktop's window has events for all of these")]
pub enum Arrival {
    File(PathBuf),
    Link(String),
    /// What was pasted, or typed on a screen's keyboard.
    Input(Vec<egui::Event>),
}

/// The end of asking for a file.
#[allow(dead_code, reason = "each platform has some of these answers")]
pub enum Picked {
    Path(PathBuf),
    /// It was cancelled, or there is no dialog.
    Nothing,
    /// If a file is chosen, it will be an [`Arrival`].
    Later,
}
