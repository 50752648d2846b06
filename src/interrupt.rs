//! Turns Ctrl+C into an error, so that exports end by the same path that cleans up after any other.

use std::sync::atomic::{AtomicU32, Ordering};

use crate::error::{Error, Result};

static SIGNALS: AtomicU32 = AtomicU32::new(0);
/// So many signals leave exports alone.
static SPARED: AtomicU32 = AtomicU32::new(0);

/// The first signal interrupts, and the next ends the process at once.
pub fn listen() {
    crate::platform::on_signal(|| {
        if SIGNALS.fetch_add(1, Ordering::Relaxed) > SPARED.load(Ordering::Relaxed) {
            std::process::exit(1);
        }
    });
}

/// Like [`listen`], but one signal comes before those, which only asks to close.
pub fn listen_patiently() {
    SPARED.store(1, Ordering::Relaxed);
    listen();
}

pub fn is_asked_to_close() -> bool {
    SIGNALS.load(Ordering::Relaxed) > 0
}

pub fn check() -> Result<()> {
    if SIGNALS.load(Ordering::Relaxed) > SPARED.load(Ordering::Relaxed) {
        Err(Error::new("interrupted; the unfinished file was not kept"))
    } else {
        Ok(())
    }
}
