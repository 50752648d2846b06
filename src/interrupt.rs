//! Turns Ctrl+C into an error, so that exports end by the same path that cleans up after any other.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Result};

static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// A second signal ends the process at once.
pub fn listen() {
    // If no handler can be set, the signal ends the process, as it would have anyway.
    let _ = ctrlc::set_handler(|| {
        if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(1);
        }
    });
}

pub fn clear() {
    IS_INTERRUPTED.store(false, Ordering::Relaxed);
}

pub fn check() -> Result<()> {
    if IS_INTERRUPTED.load(Ordering::Relaxed) {
        Err(Error::new("interrupted; the unfinished file was not kept"))
    } else {
        Ok(())
    }
}
