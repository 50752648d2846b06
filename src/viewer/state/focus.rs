//! The keyboard focus, which Tab moves through the controls and then through the scene's keys.

use super::controls::{self, control::Control};
use crate::scene::param::{Kind, Param};
use crate::scene::{Scene, key, settings::Settings, value::Value};

/// The scene tables that apply to this figure, in display order.
pub fn groups(settings: &Settings) -> Vec<&'static str> {
    let has_leaves = settings.family().rules().is_plant();
    let place = [key!(light), key!(sky), key!(ground), key!(season), key!(forest)];
    [settings.family().table(), key!(leaves), key!(wind), key!(growth), key!(style), key!(camera)]
        .into_iter()
        .chain(place.into_iter().filter(|_| settings.has_volume()))
        .filter(|group| has_leaves || *group != key!(leaves))
        .collect()
}

fn keys(scene: &Scene) -> Vec<String> {
    let values = scene.values();
    let is_tunable = |key: &String| match values.get(key) {
        Some(Value::Text(_)) => Param::find(key).is_some_and(|param| matches!(param.kind, Kind::Choice(_))),
        value => matches!(value, Some(Value::Number(_) | Value::Switch(_) | Value::Color(_))),
    };
    groups(scene.settings())
        .into_iter()
        .flat_map(|group| values.leaves_of(group))
        .chain([key!(seed).into()])
        .filter(is_tunable)
        // The controls offer each IFS map's angle and scale in place of its matrix coefficients.
        .filter(|key| !key.contains(".matrix."))
        .collect()
}

/// A tab stop: a control or a scene key that can have the keyboard focus.
#[derive(Clone, Debug, PartialEq)]
pub enum TabStop {
    Control(&'static Control),
    Key(String),
}

impl TabStop {
    fn group(&self) -> Option<&str> {
        if let Self::Key(key) = self { key.split('.').next() } else { None }
    }
}

/// The keyboard focus: the parameter that the + and - keys change.
#[derive(Default)]
pub struct KeyboardFocus {
    pub chosen: Option<TabStop>,
}

impl KeyboardFocus {
    /// The focused stop. Falls back to the age or the depth if nothing that this scene has is focused.
    pub fn stop(&self, scene: &Scene) -> TabStop {
        let is_there = |stop: &TabStop| match stop {
            TabStop::Key(key) => scene.values().get(key).is_some(),
            TabStop::Control(control) => control.applies_to(scene.settings()),
        };
        self.chosen.clone().filter(is_there).unwrap_or(TabStop::Control(controls::depth_of(scene.settings())))
    }

    pub fn show(&mut self, stop: TabStop) {
        self.chosen = Some(stop);
    }

    /// Moves the focus to the next or previous stop, or with `by_group` to the start of a group. Controls come before
    /// keys.
    pub fn choose(&mut self, scene: &Scene, direction: i8, by_group: bool) {
        let controls = controls::of(scene.settings()).into_iter().map(TabStop::Control);
        let stops: Vec<TabStop> = controls.chain(keys(scene).into_iter().map(TabStop::Key)).collect();
        let (count, is_ahead) = (stops.len(), direction > 0);
        let starts_group = |index: usize| index == 0 || stops[index].group() != stops[index - 1].group();
        let here = stops.iter().position(|stop| Some(stop) == self.chosen.as_ref());
        let here = here.unwrap_or(if is_ahead && !by_group { count - 1 } else { 0 });
        let mut ahead =
            (1..=count).map(|steps| (here + if is_ahead { steps } else { count - steps }) % count);
        self.chosen = ahead.find(|index| !by_group || starts_group(*index)).map(|index| stops[index].clone());
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::viewer::state::stepping::step;

    #[test]
    fn every_parameter_on_offer_can_be_changed_by_a_key() {
        for name in ["oak", "pythagoras-garden", "blossom", "fern", "bush"] {
            let scene = Scene::preset(name).unwrap();
            for key in keys(&scene) {
                let changes = |direction| {
                    let edited = step(scene.values(), &key, direction, false)
                        .and_then(|edit| scene.edited(&[edit]).ok());
                    edited.is_some_and(|edited| edited.values().get(&key) != scene.values().get(&key))
                };
                assert!(changes(1) || changes(-1), "{name}: {key}");
            }
        }
    }
}
