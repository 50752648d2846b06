//! Repeats the keys that are held down, by the viewer's own clock.
//!
//! The system's key repeat differs from one machine to the next, may be off, and piles up behind a slow frame.

use winit::keyboard::{ModifiersState, PhysicalKey};

use super::actions::Action;
use crate::platform::Instant;

/// A key starts to repeat after this time.
const DELAY_SECONDS: f64 = 0.3;
/// It also waits for so many frames, as its release may still be queued behind a slow one.
const DELAY_FRAMES: u32 = 2;

struct HeldKey {
    key: PhysicalKey,
    action: Action,
    modifiers: ModifiersState,
    repeats_per_second: f64,
    /// When `seconds` was last brought up to date.
    counted_until: Instant,
    seconds: f64,
    frames: u32,
    repeats: u32,
}

/// An action that is due again, and how many times.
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

    /// Call it once a frame. A recording gives its `frame_seconds`, so that a film is even however slowly it is drawn.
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
