//! Finds the action of a key press.

use winit::event::KeyEvent;
use winit::keyboard::{Key, KeyCode, ModifiersState, NamedKey, PhysicalKey};

use crate::viewer::state::actions::{Action, bindings};

pub fn of_event(event: &KeyEvent, modifiers: ModifiersState) -> Option<Action> {
    of_key(&event.logical_key, event.physical_key, modifiers)
}

/// The letter on the key counts first, as on AZERTY. Where it is not Latin, the key's place counts.
fn of_key(logical: &Key, physical: PhysicalKey, modifiers: ModifiersState) -> Option<Action> {
    let (has_command, has_other) = if crate::platform::window::has_command_key() {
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
    let by_place = || match physical {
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
            // AZERTY has signs on the digits' keys, and the digits only with Shift.
            let is_digit_key = format!("{physical:?}").contains("Digit");
            named(&text.to_ascii_uppercase().replace('=', "+").replace('_', "-"))
                .or_else(|| by_place().filter(|_| is_digit_key))
        }
        _ => by_place(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn press(text: &str, code: KeyCode) -> Option<Action> {
        of_key(&Key::Character(text.into()), PhysicalKey::Code(code), ModifiersState::empty())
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
        let manual = include_str!("../../../docs/keys.md");
        for binding in bindings() {
            let row = format!("| {} | {} |", binding.label().replace("Cmd", "Ctrl"), binding.help);
            assert!(manual.contains(&row), "docs/keys.md lacks {row}");
        }
    }
}
