//! Key presses: which actions repeat while their key is held, and how fast.

use winit::keyboard::{ModifiersState, PhysicalKey};

use super::actions::Action;
use super::app::{App, Sheet};
use super::dials::Dial;
use super::exports::FPS;
use super::held::Repeat;
use super::quantity::Quantity;
use super::tuner::Stop;
use crate::render::Renderer;

/// Repeats per second for continuous values.
const GLIDING_RATE: f64 = 25.0;
/// Repeats per second for scale ratios.
const RATIO_RATE: f64 = 12.0;
/// Repeats per second for lists and counts.
const STEPPING_RATE: f64 = 10.0;
/// Repeats per second for actions that change the whole image.
const SWITCHING_RATE: f64 = 2.5;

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
        self.is_touch = false;
        self.perform(action, modifiers, renderer);
        if let Some(rate) = self.repeats_per_second(action) {
            self.held.press(key, action, modifiers, rate);
        }
    }

    /// Whether a key's action is allowed. An open sheet (a modal overlay) blocks all keys but those that close it or
    /// quit.
    pub fn takes_key(&self, action: Action) -> bool {
        match (self.sheet, action) {
            (None, _) | (_, Action::Back | Action::FullScreen) => true,
            // In the gallery, every letter goes to the search field.
            (Some(Sheet::Gallery), _) => false,
            (Some(_), action) => matches!(action, Action::Show(_) | Action::Quit),
        }
    }

    /// Performs the key repeats that have come due since the last frame.
    pub(super) fn repeat_held_keys(&mut self, renderer: &mut Renderer) {
        let frame_seconds = self.exports.recording.is_some().then_some(1.0 / FPS);
        for Repeat { action, modifiers, count } in self.held.advance(frame_seconds) {
            self.perform(action.times(count), modifiers, renderer);
        }
    }

    /// Whether the arrow keys move the first-person camera or the editor's selection, instead of changing parameters.
    pub(super) fn arrows_move(&self) -> bool {
        self.is_on_foot() || self.editing.selection(self.scene()).is_some()
    }

    fn repeats_per_second(&self, action: Action) -> Option<f64> {
        let of_dial = |dial| match dial {
            Dial::Number(Quantity::Ratio | Quantity::MapScale(_)) => Some(RATIO_RATE),
            Dial::Number(_) => Some(GLIDING_RATE),
            Dial::Age | Dial::Wind => Some(STEPPING_RATE),
            Dial::Depth | Dial::Branches | Dial::Fractal | Dial::Hour | Dial::Season => Some(SWITCHING_RATE),
            Dial::Company | Dial::Hand | Dial::Colours | Dial::Leaves | Dial::Volume => None,
        };
        match action {
            Action::Depth(_) | Action::Turn(Dial::Number(Quantity::Ratio), _) if self.arrows_move() => {
                Some(GLIDING_RATE)
            }
            Action::Depth(_) => of_dial(Dial::depth_of(self.scene().settings())),
            Action::Turn(dial, _) => of_dial(dial),
            Action::Change(_) => match self.tuner.stop(self.scene()) {
                Stop::Dial(dial) => of_dial(dial),
                Stop::Key(key) => {
                    Some(if super::tuner::is_continuous(&key) { GLIDING_RATE } else { SWITCHING_RATE })
                }
            },
            Action::Angle(_) | Action::Scrub(_) | Action::Zoom(_) | Action::Orbit(..) | Action::Pan(..) => {
                Some(GLIDING_RATE)
            }
            Action::Choose(_) => Some(STEPPING_RATE),
            Action::Undo | Action::Redo => Some(SWITCHING_RATE),
            _ => None,
        }
    }
}
