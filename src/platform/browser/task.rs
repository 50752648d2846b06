//! Work that takes turns with the window, on the one thread that there is.

use std::cell::RefCell;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

pub use super::page::breathe;
use crate::error::{Error, Result};

pub struct Task<T>(Rc<RefCell<Option<T>>>);

impl<T: 'static> Task<T> {
    pub fn spawn(work: impl AsyncFnOnce() -> T + 'static) -> Self {
        let outcome = Rc::new(RefCell::new(None));
        let task = Self(outcome.clone());
        wasm_bindgen_futures::spawn_local(async move {
            // The window first shows that there is work.
            breathe().await;
            outcome.replace(Some(work().await));
        });
        task
    }

    pub fn is_finished(&self) -> bool {
        self.0.borrow().is_some()
    }

    /// `None` if it has not finished, as it cannot be waited for.
    pub fn join(self) -> Option<T> {
        self.0.take()
    }
}

/// It fails unless the work needs no waiting.
pub fn block_on<T>(work: impl Future<Output = Result<T>>) -> Result<T> {
    match std::pin::pin!(work).poll(&mut Context::from_waker(Waker::noop())) {
        Poll::Ready(outcome) => outcome,
        Poll::Pending => Err(Error::new("a browser cannot wait for the graphics adapter")),
    }
}
