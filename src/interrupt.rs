//! Turns Ctrl+C and Cancel into errors, so that exports end by the same path that cleans up after any other.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use crate::error::{Error, Result};

static SIGNALS: AtomicU32 = AtomicU32::new(0);
/// So many signals leave exports alone.
static SPARED: AtomicU32 = AtomicU32::new(0);

thread_local! {
    /// The token of the work that is running on this thread.
    static CURRENT: RefCell<Token> = RefCell::default();
}

/// Cancels one piece of work, and leaves all others alone.
#[derive(Clone, Default)]
pub struct Token(Arc<AtomicBool>);

impl Token {
    /// For handing on to a helper thread.
    pub fn current() -> Self {
        CURRENT.with_borrow(Self::clone)
    }

    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    /// Within `work`, [`check`] answers to this token. It holds only during each poll, as a page's tasks share a thread.
    pub async fn govern<T>(self, work: impl Future<Output = T>) -> T {
        let mut work = std::pin::pin!(work);
        std::future::poll_fn(|context| {
            let outer = CURRENT.replace(self.clone());
            let poll = work.as_mut().poll(context);
            CURRENT.set(outer);
            poll
        })
        .await
    }
}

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
    if SIGNALS.load(Ordering::Relaxed) > SPARED.load(Ordering::Relaxed)
        || CURRENT.with_borrow(Token::is_cancelled)
    {
        Err(Error::new("interrupted; the unfinished file was not kept"))
    } else {
        Ok(())
    }
}
