//! Carries the user's changes to the surroundings over from one living tree to the next.

use super::control::{Change, Control, Step};
use super::land::has_forest;
use super::reader::Reader;
use super::widget::Widget;
use crate::scene::{Scene, edit::Edit};

/// Gives `next` the values of the controls with a `carry_order` that the user has changed since the scene of `current`
/// was `original`. Applies only if both are living trees and `next` has no forest of its own.
pub fn over(current: Reader, original: &Scene, next: Scene) -> Scene {
    if current.settings.life.is_none() || next.settings().life.is_none() || has_forest(next.settings()) {
        return next;
    }
    let is_changed = |control: &&Control| {
        let key = control.key(original.settings());
        key.is_some_and(|key| original.values().get(&key) != current.scene.values().get(&key))
    };
    let mut carried: Vec<_> =
        super::all().filter(|control| control.carry_order.is_some()).filter(is_changed).collect();
    carried.sort_by_key(|control| control.carry_order);
    carried.into_iter().fold(next, |scene, control| {
        let edits = copy(control, current, Reader { scene: &scene, settings: scene.settings(), ..current });
        scene.edited(&edits).unwrap_or(scene)
    })
}

/// The edits that give a slider or a switch the position in `to` that it has in `from`.
fn copy(control: &Control, from: Reader, to: Reader) -> Vec<Edit> {
    match (control.position(from), control.widget) {
        (Some(position), _) => control.slid(to, position),
        (None, Widget::Switch { is_on, .. }) if is_on(from.settings) != is_on(to.settings) => {
            match control.stepped(to, Step { count: 1, is_fine: false }) {
                Ok(Change::Edits(edits)) => edits,
                _ => Vec::new(),
            }
        }
        _ => Vec::new(),
    }
}
