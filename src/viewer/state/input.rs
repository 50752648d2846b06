//! The state of the keyboard and the pointer.

use std::time::Duration;

use glam::DVec2;

use super::controls::control::Control;
use super::focus::KeyboardFocus;
use super::held::HeldKeys;
use crate::platform::{Instant, window};

/// The user counts as away after this long without input.
const IDLE_AFTER: Duration = Duration::from_secs(20);

pub struct Input {
    pub held: HeldKeys,
    pub focus: KeyboardFocus,
    /// The control whose value is being typed.
    pub typing: Option<&'static Control>,
    /// Pointer position in pixels from the centre of the viewport, with y up.
    pub pointer: DVec2,
    /// Whether the user is on a touch screen, so that messages should not mention keys.
    pub is_touch: bool,
    /// When a key, the pointer or a finger was last used.
    pub last_event: Instant,
}

impl Input {
    pub fn new() -> Self {
        Self {
            held: HeldKeys::default(),
            focus: KeyboardFocus::default(),
            typing: None,
            pointer: DVec2::ZERO,
            is_touch: window::is_handheld(),
            last_event: Instant::now(),
        }
    }

    pub fn is_idle(&self) -> bool {
        self.last_event.elapsed() > IDLE_AFTER
    }
}
