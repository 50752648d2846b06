//! Key auto-repeat, timed by the viewer itself.
//!
//! The system's key repeat differs between machines, may be turned off, and piles up behind a slow frame.

use winit::keyboard::{ModifiersState, PhysicalKey};

use super::actions::Action;
use crate::platform::Instant;

/// Time for which a key must be held before it repeats.
const DELAY_SECONDS: f64 = 0.3;
/// Frames for which a key must also be held, as its release event may still be queued behind a slow frame.
const DELAY_FRAMES: u32 = 2;

struct HeldKey {
    key: PhysicalKey,
    action: Action,
    modifiers: ModifiersState,
    repeats_per_second: f64,
    /// When `seconds`, the time held so far, was last updated.
    counted_until: Instant,
    seconds: f64,
    frames: u32,
    repeats: u32,
}

/// An action that is due to repeat `count` times in this frame.
pub struct Repeat {
    pub action: Action,
    pub modifiers: ModifiersState,
    pub count: u32,
}

#[derive(Default)]
pub struct HeldKeys(Vec<HeldKey>);

impl HeldKeys {
    pub fn press(
        &mut self,
        key: PhysicalKey,
        action: Action,
        modifiers: ModifiersState,
        repeats_per_second: f64,
    ) {
        self.release(key);
        let counted_until = Instant::now();
        self.0.push(HeldKey {
            key,
            action,
            modifiers,
            repeats_per_second,
            counted_until,
            seconds: 0.0,
            frames: 0,
            repeats: 0,
        });
    }

    pub fn release(&mut self, key: PhysicalKey) {
        self.0.retain(|held| held.key != key);
    }

    pub fn release_all(&mut self) {
        self.0.clear();
    }

    pub fn is_any_down(&self) -> bool {
        !self.0.is_empty()
    }

    pub fn is_repeating(&self) -> bool {
        self.0.iter().any(|held| held.repeats > 0)
    }

    /// Returns the repeats that are due. Call it once per frame. A recording passes its fixed `frame_seconds`, so that
    /// motion in the video is even however slowly it is drawn.
    pub fn advance(&mut self, frame_seconds: Option<f64>) -> Vec<Repeat> {
        let advance = |held: &mut HeldKey| {
            let elapsed = std::mem::replace(&mut held.counted_until, Instant::now()).elapsed().as_secs_f64();
            held.seconds += frame_seconds.unwrap_or(elapsed);
            held.frames += 1;
            let is_due = held.seconds >= DELAY_SECONDS && held.frames > DELAY_FRAMES;
            let due = if is_due {
                1 + ((held.seconds - DELAY_SECONDS) * held.repeats_per_second) as u32
            } else {
                0
            };
            let count = due - std::mem::replace(&mut held.repeats, due);
            (count > 0).then_some(Repeat { action: held.action, modifiers: held.modifiers, count })
        };
        self.0.iter_mut().filter_map(advance).collect()
    }
}
