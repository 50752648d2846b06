//! A web page. `web/page.js` does what touches the document.

pub mod files;
pub mod page;
pub mod reservation;
mod task;
pub mod window;

pub use page::{fail as report_failure, log as print_error};
pub use task::{Task, block_on, breathe};

/// A film is held in memory until it is whole. Local storage has about 5 MB, and may take two bytes for a character.
pub const ABILITIES: super::Abilities = super::Abilities {
    has_threads: false,
    has_system: false,
    recording_side: 960,
    film_pixels: 400_000_000,
    rescue_bytes: 2_000_000,
};

/// A page gets none.
pub fn on_signal(_: fn()) {}

/// A WebAssembly memory cannot shrink.
pub fn release_free_memory() {}
