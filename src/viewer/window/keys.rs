//! Maps a key press to an `Action`, allowing for keyboard layouts and for each platform's modifier keys.

use winit::event::KeyEvent;
use winit::keyboard::{Key, KeyCode, ModifiersState, NamedKey, NativeKeyCode, PhysicalKey};

use crate::platform::window;
use crate::viewer::state::actions::{Action, bindings};

/// A key press, with the modifiers and the platform that decide its meaning.
#[derive(Clone, Copy)]
struct Press<'a> {
    logical: &'a Key,
    /// The logical key that the same physical key gives with no modifier held.
    unmodified: &'a Key,
    physical: PhysicalKey,
    modifiers: ModifiersState,
    is_apple: bool,
}

pub fn of_event(event: &KeyEvent, modifiers: ModifiersState) -> Option<Action> {
    of_press(Press {
        logical: &event.logical_key,
        unmodified: &window::unmodified_key(event),
        physical: event.physical_key,
        modifiers,
        is_apple: window::has_command_key(),
    })
}

/// Handles the platform-specific modifier combinations, and then looks the key up.
fn of_press(press: Press) -> Option<Action> {
    let Press { logical, modifiers, is_apple, .. } = press;
    let is_character = matches!(logical, Key::Character(_) | Key::Dead(_));
    if is_apple && modifiers.alt_key() && is_character {
        // On macOS, Option changes the character typed. That character counts only if it has a binding, as [ has on
        // German keyboards. Otherwise the unmodified key counts.
        let typed = Press { physical: PhysicalKey::Unidentified(NativeKeyCode::Unidentified), ..press };
        return of_key(typed).or_else(|| of_key(Press { logical: press.unmodified, ..press }));
    }
    if !is_apple && modifiers.control_key() && modifiers.alt_key() && is_character {
        // Windows reports AltGr as Ctrl and Alt. It types a character, and makes no shortcut.
        let physical = PhysicalKey::Unidentified(NativeKeyCode::Unidentified);
        return of_key(Press { physical, modifiers: ModifiersState::empty(), ..press });
    }
    // Ctrl+Cmd+F is the standard full-screen shortcut on macOS.
    let is_full_screen = is_apple && modifiers.super_key() && *logical == Key::Character("f".into());
    if is_full_screen { Some(Action::FullScreen) } else { of_key(press) }
}

/// Looks a key up in the bindings. The logical key has priority, so that letters match their labels on AZERTY. A key
/// that types no ASCII character, as on a Cyrillic layout, is matched by its physical position.
fn of_key(Press { logical, physical, modifiers, is_apple, .. }: Press) -> Option<Action> {
    let (has_command, has_other) = if is_apple {
        (modifiers.super_key(), modifiers.control_key())
    } else {
        (modifiers.control_key(), modifiers.super_key())
    };
    let prefix = if has_command { "Ctrl+" } else { "" };
    let find = |name: &str| {
        bindings()
            .flat_map(|binding| binding.keys)
            .find(|(known, _)| *known == name)
            .map(|(_, action)| *action)
    };
    let named = |name: &str| {
        let shifted = modifiers.shift_key().then(|| find(&format!("{prefix}Shift+{name}"))).flatten();
        shifted.or_else(|| find(&format!("{prefix}{name}")))
    };
    let by_position = || match physical {
        PhysicalKey::Code(KeyCode::Minus) => named("-"),
        PhysicalKey::Code(KeyCode::Equal) => named("+"),
        PhysicalKey::Code(KeyCode::Comma) => named(","),
        PhysicalKey::Code(KeyCode::Period) => named("."),
        PhysicalKey::Code(KeyCode::BracketLeft) => named("["),
        PhysicalKey::Code(KeyCode::BracketRight) => named("]"),
        PhysicalKey::Code(code) => {
            let name = format!("{code:?}");
            named(name.strip_prefix("Key").or(name.strip_prefix("Digit"))?)
        }
        PhysicalKey::Unidentified(_) => None,
    };
    match logical {
        _ if has_other => None,
        Key::Named(NamedKey::Backspace) => named("Delete"),
        Key::Named(key) => named(format!("{key:?}").trim_start_matches("Arrow")),
        Key::Character(text) if text.is_ascii() => {
            // On AZERTY the digit keys type symbols, and digits only with Shift, so fall back to the position.
            let is_digit_key = format!("{physical:?}").contains("Digit");
            named(&text.to_ascii_uppercase().replace('=', "+").replace('_', "-"))
                .or_else(|| by_position().filter(|_| is_digit_key))
        }
        _ => by_position(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `texts` are what the key types, and what it would type with no modifier.
    fn press_with(
        texts: [&str; 2],
        code: KeyCode,
        modifiers: ModifiersState,
        is_apple: bool,
    ) -> Option<Action> {
        let [logical, unmodified] = &texts.map(|text| Key::Character(text.into()));
        of_press(Press { logical, unmodified, physical: PhysicalKey::Code(code), modifiers, is_apple })
    }

    fn press(text: &str, code: KeyCode) -> Option<Action> {
        press_with([text; 2], code, ModifiersState::empty(), false)
    }

    #[test]
    fn option_makes_a_fine_step_and_altgr_makes_no_shortcut() {
        let option = |texts, code| press_with(texts, code, ModifiersState::ALT, true);
        // A German Mac has its signs in other places than an American one.
        assert_eq!(option(["–", "-"], KeyCode::Slash), Some(Action::Change(-1)));
        assert_eq!(option(["±", "+"], KeyCode::BracketRight), Some(Action::Change(1)));
        assert_eq!(option(["[", "5"], KeyCode::Digit5), Some(Action::ChooseGroup(-1)));
        let command = ModifiersState::SUPER | ModifiersState::CONTROL;
        assert_eq!(press_with(["f"; 2], KeyCode::KeyF, command, true), Some(Action::FullScreen));
        let altgr =
            |texts, code| press_with(texts, code, ModifiersState::CONTROL | ModifiersState::ALT, false);
        assert_eq!(altgr(["[", "8"], KeyCode::Digit8), Some(Action::ChooseGroup(-1)));
        assert_eq!(altgr(["ś", "s"], KeyCode::KeyS), None);
    }

    #[test]
    fn keys_work_on_azerty_and_cyrillic_layouts() {
        assert_eq!(press("q", KeyCode::KeyA), Some(Action::Quit));
        assert_eq!(press("a", KeyCode::KeyQ), Some(Action::Company));
        assert_eq!(press(",", KeyCode::KeyM), press("б", KeyCode::Comma));
        assert_eq!(press(";", KeyCode::KeyM), None);
        assert_eq!(
            [press("é", KeyCode::Digit2), press("\"", KeyCode::Digit3)],
            [2, 3].map(|count| Some(Action::Branches(count)))
        );
        assert_eq!(press("й", KeyCode::KeyQ), Some(Action::Quit));
        assert_eq!(press("ы", KeyCode::KeyS), Some(Action::Picture));
    }

    #[test]
    fn the_manual_lists_every_key() {
        use crate::viewer::state::actions::Host;
        let manual = include_str!("../../../docs/keys.md");
        for binding in bindings() {
            let row = format!("| {} | {} |", binding.label(Host::DESKTOP), binding.help);
            assert!(manual.contains(&row), "docs/keys.md lacks {row}");
        }
    }
}
