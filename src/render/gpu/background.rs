//! Background work that calls the graphics driver, such as compiling pipelines, and helpers for shared caches. A desktop
//! does that work on other threads, and a browser between frames.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::contain::contain;
use crate::platform::{Task, breathe};

#[derive(Default)]
pub struct BackgroundJobs {
    tasks: Vec<Task<()>>,
    is_closed: Arc<AtomicBool>,
}

impl BackgroundJobs {
    /// Runs `jobs` one after another.
    pub fn run(&mut self, jobs: Vec<impl FnOnce() + Send + 'static>) {
        let is_closed = self.is_closed.clone();
        self.tasks.retain(|task| !task.is_finished());
        self.tasks.push(Task::spawn(async move || {
            for job in jobs.into_iter().take_while(|_| !is_closed.load(Ordering::Relaxed)) {
                // A panic from a lost device can be ignored here, as the window's next frame detects the loss.
                let _ = contain(job);
                breathe().await;
            }
        }));
    }

    pub fn wait(&mut self) {
        for task in self.tasks.drain(..) {
            task.join();
        }
    }
}

impl Drop for BackgroundJobs {
    /// Cancels the jobs not yet started and waits for the rest: a driver may crash if the process exits while a thread
    /// is inside it.
    fn drop(&mut self) {
        self.is_closed.store(true, Ordering::Relaxed);
        self.wait();
    }
}

/// Locks a mutex and ignores poisoning, as the data that background jobs share stays valid after a panic.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Returns the cached value for `key`, making it first if need be. The lock is not held during `make`, so other threads
/// do not wait, and two may make the same value.
pub fn kept<K: Eq + Hash, V: Clone>(cache: &Mutex<HashMap<K, V>>, key: K, make: impl FnOnce() -> V) -> V {
    let found = lock(cache).get(&key).cloned();
    found.unwrap_or_else(|| {
        let new = make();
        lock(cache).insert(key, new.clone());
        new
    })
}
