//! Work on other threads that calls the driver, such as compiling pipelines.

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::contain::contain;
use crate::platform::Task;

#[derive(Default)]
pub struct Errands {
    tasks: Vec<Task<()>>,
    is_closed: Arc<AtomicBool>,
}

impl Errands {
    /// One after another, on a thread of their own.
    pub fn run(&mut self, errands: Vec<impl FnOnce() + Send + 'static>) {
        let is_closed = self.is_closed.clone();
        self.tasks.retain(|task| !task.is_finished());
        self.tasks.push(Task::spawn(async move || {
            for errand in errands.into_iter().take_while(|_| !is_closed.load(Ordering::Relaxed)) {
                // If the device is lost, the window hears of that from its next frame.
                let _ = contain(errand);
            }
        }));
    }

    pub fn wait(&mut self) {
        for task in self.tasks.drain(..) {
            task.join();
        }
    }
}

impl Drop for Errands {
    /// A driver may crash if the process ends while a thread is inside it.
    fn drop(&mut self) {
        self.is_closed.store(true, Ordering::Relaxed);
        self.wait();
    }
}

/// What errands share is whole even after one has panicked.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Other threads do not wait while it is made.
pub fn kept<K: Eq + Hash, V: Clone>(known: &Mutex<HashMap<K, V>>, key: K, make: impl FnOnce() -> V) -> V {
    let found = lock(known).get(&key).cloned();
    found.unwrap_or_else(|| {
        let new = make();
        lock(known).insert(key, new.clone());
        new
    })
}
