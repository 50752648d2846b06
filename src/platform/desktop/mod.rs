//! Linux, macOS and Windows.

pub mod files;
mod folders;
mod process;
pub mod reservation;
mod task;
pub mod window;

pub use process::{launch, on_signal, print_error, release_free_memory, report_failure};
pub use task::{Task, block_on, breathe};

pub const ABILITIES: super::Abilities = super::Abilities {
    has_threads: true,
    has_system: true,
    recording_side: u32::MAX,
    film_pixels: u64::MAX,
    rescue_bytes: 64 << 20,
};
