//! Runs a sink on a thread of its own, behind a short queue. Where there are no threads, it runs in its caller.

use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};

use super::sink::{Picture, Sink};
use crate::error::{Error, Result};
use crate::interrupt::Token;
use crate::platform::{ABILITIES, Task, breathe};

/// A sink on its own thread.
pub struct Encoder {
    /// `None` in the queue says that the film is complete.
    queue: Option<SyncSender<Option<Picture>>>,
    spare: Receiver<Vec<u8>>,
    thread: Option<Task<Result<()>>>,
    /// The sink, if it has no thread.
    own: Option<Box<dyn Sink>>,
}

async fn complete(mut sink: Box<dyn Sink>) -> Result<()> {
    while sink.settle()? {
        breathe().await;
    }
    sink.finish()
}

impl Encoder {
    pub fn start(mut sink: Box<dyn Sink>) -> Self {
        let (queue, pictures) = sync_channel::<Option<Picture>>(1);
        let (give_back, spare) = channel();
        if !ABILITIES.has_threads {
            return Self { queue: None, spare, thread: None, own: Some(sink) };
        }
        let token = Token::current();
        let thread = Task::spawn(async move || {
            for picture in pictures {
                let Some(mut picture) = picture else { return token.govern(complete(sink)).await };
                sink.add(&mut picture)?;
                // Nobody is left to take it if the film has been given up.
                let _ = give_back.send(picture.pixels);
            }
            Ok(())
        });
        Self { queue: Some(queue), spare, thread: Some(thread), own: None }
    }

    /// Memory for the next picture.
    pub fn buffer(&self) -> Vec<u8> {
        self.spare.try_recv().unwrap_or_default()
    }

    /// Waits while the queue is full.
    pub fn add(&mut self, mut picture: Picture) -> Result<()> {
        if let Some(sink) = &mut self.own {
            return sink.add(&mut picture);
        }
        if self.send(Some(picture)) { Ok(()) } else { self.join() }
    }

    pub async fn finish(mut self) -> Result<()> {
        if let Some(sink) = self.own.take() {
            return complete(sink).await;
        }
        self.send(None);
        self.join()
    }

    fn send(&self, message: Option<Picture>) -> bool {
        self.queue.as_ref().is_some_and(|queue| queue.send(message).is_ok())
    }

    fn join(&mut self) -> Result<()> {
        self.queue = None;
        self.thread.take().and_then(Task::join).unwrap_or_else(|| Err(Error::new("the encoder has stopped")))
    }
}

impl Drop for Encoder {
    fn drop(&mut self) {
        // Whatever made the film be given up is the error that is reported.
        let _ = self.join();
    }
}
