//! Key presses: which actions repeat while their key is held, and how fast.
//!
//! `Action::Depth` and `Action::Angle` are the arrow keys. `Turn` steps a given control, `Choose` moves the keyboard
//! focus, and `Change` steps whatever has it.

use winit::keyboard::{ModifiersState, PhysicalKey};

use super::actions::Action;
use super::app::App;
use super::chrome::Sheet;
use super::controls::{self, numbers, rates};
use super::exports::FPS;
use super::focus::TabStop;
use super::held::Repeat;
use super::stepping;
use crate::render::Renderer;

impl App {
    /// Performs a key's action and starts its repeat. Everything until the key is released forms one undo step.
    pub fn press(
        &mut self,
        key: PhysicalKey,
        action: Action,
        modifiers: ModifiersState,
        renderer: &mut Renderer,
    ) {
        self.document.end_gesture();
        self.input.is_touch = false;
        self.perform(action, modifiers, renderer);
        if let Some(rate) = self.repeats_per_second(action) {
            self.input.held.press(key, action, modifiers, rate);
        }
    }

    /// Whether a key's action is allowed. An open sheet (a modal overlay) blocks all keys but those that close it or
    /// quit.
    pub fn takes_key(&self, action: Action) -> bool {
        match (self.chrome.sheet, action) {
            (None, _) | (_, Action::Back | Action::FullScreen) => true,
            // In the gallery, every letter goes to the search field.
            (Some(Sheet::Gallery), _) => false,
            (Some(_), action) => matches!(action, Action::Show(_) | Action::Quit),
        }
    }

    /// Performs the key repeats that have come due since the last frame.
    pub(super) fn repeat_held_keys(&mut self, renderer: &mut Renderer) {
        let frame_seconds = self.output.is_recording().then_some(1.0 / FPS);
        for Repeat { action, modifiers, count } in self.input.held.advance(frame_seconds) {
            self.perform(action.times(count), modifiers, renderer);
        }
    }

    /// Whether the arrow keys move the first-person camera or the editor's selection, instead of changing parameters.
    pub(super) fn arrows_move(&self) -> bool {
        self.is_on_foot() || self.editing.selection(self.scene()).is_some()
    }

    fn repeats_per_second(&self, action: Action) -> Option<f64> {
        match action {
            Action::Depth(_) if self.arrows_move() => Some(rates::GLIDING),
            Action::Turn(control, _) if *control == numbers::RATIO && self.arrows_move() => {
                Some(rates::GLIDING)
            }
            Action::Depth(_) => controls::depth_of(self.scene().settings()).repeats_per_second,
            Action::Turn(control, _) => control.repeats_per_second,
            Action::Change(_) => match self.input.focus.stop(self.scene()) {
                TabStop::Control(control) => control.repeats_per_second,
                TabStop::Key(key) => {
                    Some(if stepping::is_continuous(&key) { rates::GLIDING } else { rates::SWITCHING })
                }
            },
            Action::Angle(_) | Action::Scrub(_) | Action::Zoom(_) | Action::Orbit(..) | Action::Pan(..) => {
                Some(rates::GLIDING)
            }
            Action::Choose(_) => Some(rates::STEPPING),
            Action::Undo | Action::Redo => Some(rates::SWITCHING),
            _ => None,
        }
    }
}
