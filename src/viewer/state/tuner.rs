//! Keyboard editing of any parameter: Tab moves the focus through the dials (the main on-screen controls) and the
//! scene's keys, and `step` changes a key's value.

use super::dials::Dial;
use crate::color::Color;
use crate::scene::edit::{Edit, tidy};
use crate::scene::param::{Kind, Param};
use crate::scene::{Scene, key, settings::Settings, value::Value, values::Values};

/// The depth that stepping down from an infinite depth leads to.
const FINITE_DEPTH: f64 = 20.0;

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
        // The dials offer each IFS map's angle and scale in place of its matrix coefficients.
        .filter(|key| !key.contains(".matrix."))
        .collect()
}

/// A tab stop: a dial or a scene key that can have the keyboard focus.
#[derive(Clone, Debug, PartialEq)]
pub enum Stop {
    Dial(Dial),
    Key(String),
}

impl Stop {
    fn group(&self) -> Option<&str> {
        if let Self::Key(key) = self { key.split('.').next() } else { None }
    }
}

/// The keyboard focus: the parameter that the + and - keys change.
#[derive(Default)]
pub struct Tuner {
    pub chosen: Option<Stop>,
}

impl Tuner {
    /// The focused stop. Falls back to the age or the depth if nothing that this scene has is focused.
    pub fn stop(&self, scene: &Scene) -> Stop {
        let is_there = |stop: &Stop| match stop {
            Stop::Key(key) => scene.values().get(key).is_some(),
            Stop::Dial(Dial::Number(quantity)) => quantity.of(scene.settings()).is_ok(),
            Stop::Dial(_) => true,
        };
        self.chosen.clone().filter(is_there).unwrap_or(Stop::Dial(Dial::depth_of(scene.settings())))
    }

    pub fn show(&mut self, stop: Stop) {
        self.chosen = Some(stop);
    }

    /// Moves the focus to the next or previous stop, or with `by_group` to the start of a group. Dials come before
    /// keys.
    pub fn choose(&mut self, scene: &Scene, direction: i8, by_group: bool) {
        let dials = Dial::of(scene.settings()).into_iter().map(Stop::Dial);
        let stops: Vec<Stop> = dials.chain(keys(scene).into_iter().map(Stop::Key)).collect();
        let (count, is_ahead) = (stops.len(), direction > 0);
        let starts_group = |index: usize| index == 0 || stops[index].group() != stops[index - 1].group();
        let here = stops.iter().position(|stop| Some(stop) == self.chosen.as_ref());
        let here = here.unwrap_or(if is_ahead && !by_group { count - 1 } else { 0 });
        let mut ahead =
            (1..=count).map(|steps| (here + if is_ahead { steps } else { count - steps }) % count);
        self.chosen = ahead.find(|index| !by_group || starts_group(*index)).map(|index| stops[index].clone());
    }
}

/// The edit that steps any parameter. A colour steps through hues, or with `is_fine` through lightness.
pub fn step(values: &Values, key: &str, direction: i8, is_fine: bool) -> Option<Edit> {
    let direction = f64::from(direction);
    Some(match (values.get(key)?, Param::find(key).map(|param| param.kind)) {
        (Value::Switch(on), _) => Edit::Set(key.into(), (!on).into()),
        (Value::Color(value), _) => {
            let [hue, saturation, lightness, _] = csscolorparser::Color::from(value.to_array()).to_hsla();
            let (hue, saturation, lightness) = if is_fine {
                (hue, saturation, lightness + 0.04 * direction as f32)
            } else {
                (hue + 10.0 * direction as f32, saturation.max(0.15), lightness.clamp(0.1, 0.9))
            };
            let alpha = if value.w == 0.0 { 1.0 } else { value.w };
            Edit::color(
                key,
                Color::from(csscolorparser::Color::from_hsla(hue, saturation, lightness, alpha).to_array()),
            )
        }
        (Value::Text(word), Some(Kind::Choice(words))) => {
            let index = words.iter().position(|known| known == word)? as f64;
            Edit::text(key, words[(index + direction).rem_euclid(words.len() as f64) as usize])
        }
        (Value::Number(number), Some(Kind::WholeOr(range, _))) if number.is_infinite() => {
            (direction < 0.0)
                .then(|| Edit::number(key, if range.step > 1.0 { range.slider.1 } else { FINITE_DEPTH }))?
        }
        (
            Value::Number(number),
            Some(kind @ (Kind::Number(range) | Kind::Whole(range) | Kind::WholeOr(range, _))),
        ) => {
            let range = if key.starts_with(key!(lsystem.constants)) { range.about(*number) } else { range };
            let step =
                if is_fine && matches!(kind, Kind::Number(_)) { range.step / 10.0 } else { range.step };
            Edit::number(key, tidy(number + direction * step, 9).clamp(range.min, range.max))
        }
        _ => return None,
    })
}

/// Whether a scene key takes any real number in its range, rather than only integers or words.
pub fn is_continuous(key: &str) -> bool {
    Param::find(key).is_some_and(|param| matches!(param.kind, Kind::Number(_)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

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
