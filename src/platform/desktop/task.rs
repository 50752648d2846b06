//! Work on a thread of its own.

use std::thread::JoinHandle;

use crate::error::Result;

pub struct Task<T>(JoinHandle<T>);

impl<T: Send + 'static> Task<T> {
    pub fn spawn(work: impl AsyncFnOnce() -> T + Send + 'static) -> Self {
        Self(std::thread::spawn(move || pollster::block_on(work())))
    }

    pub fn is_finished(&self) -> bool {
        self.0.is_finished()
    }

    /// `None` if it has panicked.
    pub fn join(self) -> Option<T> {
        self.0.join().ok()
    }
}

pub fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    pollster::block_on(work)
}

/// Lets the window have its turn, which on a thread of its own it always has.
pub fn breathe() -> impl Future<Output = ()> {
    std::future::ready(())
}
