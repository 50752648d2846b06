//! The controls for a tree's surroundings: the wind and the forest.

use super::control::{Change, Control, Custom, Effect, Slider, Step};
use super::figure::require_volume;
use super::rates;
use super::reader::Reader;
use super::widget::{Tier, Track, Widget, Width};
use crate::motion::air;
use crate::rules::plan::site::LAND_CM;
use crate::scene::edit::{Edit, tidy};
use crate::scene::settings::{Family, Settings};
use crate::scene::{Scene, key};

/// The `wind.strength` at the upper end of the slider.
const STRONGEST_WIND: f64 = 1.2;
/// The highest force on the Beaufort scale.
const HURRICANE_FORCE: usize = 12;
const FOREST_TREES: f64 = 2000.0;
/// Radius of the glade around the tree in a new forest, in tree sizes. From inside it, a field of view of
/// `GLADE_LENS_DEGREES` takes in the whole tree.
const GLADE_TREE_SIZES: f64 = 1.5;
const GLADE_LENS_DEGREES: f64 = 46.0;

/// The tier (priority for space in the dock) of a control for the figure's look or surroundings. On a recursive tree
/// these give way to the sliders for its numbers.
pub fn scenery_tier(settings: &Settings) -> Tier {
    if settings.tree.is_some() { Tier::Wide } else { Tier::Always }
}

/// Whether the figure is a plant in 3D, which stands on land under a sun.
pub fn is_outdoors(settings: &Settings) -> bool {
    match settings.family() {
        Family::Life(_) => true,
        Family::Tree(_) | Family::LSystem(_) => settings.has_volume(),
        _ => false,
    }
}

pub fn outdoors(settings: &Settings) -> Option<Tier> {
    is_outdoors(settings).then(|| scenery_tier(settings))
}

pub const WIND: Control = Control {
    width: Width::new(130.0, 2.0),
    repeats_per_second: Some(rates::STEPPING),
    effects: &[Effect::EndsCalm],
    carry_order: Some(2),
    ..Control::custom(
        "wind",
        |settings| Some(scenery_tier(settings)),
        Widget::Slider(Track::PLAIN),
        Custom {
            name: |_| "Wind",
            key: |_| Some(key!(wind.strength)),
            reading: |reader| air::beaufort(reader.settings.wind.strength).into(),
            step: step_wind,
            slider: Some(Slider {
                position: |reader| reader.settings.wind.strength / STRONGEST_WIND,
                edits: |_, position| wind_edits(position * STRONGEST_WIND),
            }),
            typed: None,
        },
    )
};

/// Whether the tree stands alone or in a forest.
pub const FOREST: Control = Control {
    carry_order: Some(3),
    ..Control::custom(
        "forest",
        outdoors,
        Widget::Switch { labels: ["Alone", "In a wood"], is_on: has_forest },
        Custom {
            name: |_| "Place",
            key: |_| Some(key!(forest.count)),
            reading: |reader| if has_forest(reader.settings) { "in a wood" } else { "alone" }.into(),
            step: |reader, _| {
                require_volume(reader.settings, "a wood")?;
                Ok(Change::Edits(toggle_forest(reader.scene)))
            },
            slider: None,
            typed: None,
        },
    )
};

pub fn has_forest(settings: &Settings) -> bool {
    settings.forest.count > 0
}

/// Steps by one force on the Beaufort scale.
fn step_wind(reader: Reader, step: Step) -> Result<Change, String> {
    match air::force(reader.settings.wind.strength).checked_add_signed(step.direction().into()) {
        Some(force @ ..=HURRICANE_FORCE) => Ok(Change::Edits(wind_edits(air::strength_of(force)))),
        _ => Err(format!("The wind is {} already", if step.count < 0 { "calm" } else { "a hurricane" })),
    }
}

fn wind_edits(strength: f64) -> Vec<Edit> {
    vec![Edit::number(key!(wind.strength), tidy(strength, 2))]
}

/// The edits that toggle the forest. Earlier forest settings are kept; a new forest is spaced so that crowns just meet.
fn toggle_forest(scene: &Scene) -> Vec<Edit> {
    let settings = scene.settings();
    if settings.forest.count > 0 {
        return vec![Edit::number(key!(forest.count), 0.0)];
    }
    let spacing =
        settings.life.as_ref().map_or(0.7, |life| tidy(0.82 * life.spread / LAND_CM, 2).clamp(0.3, 3.0));
    let size = settings.life.as_ref().map_or(1.0, |life| life.spread.max(0.75 * life.height) / LAND_CM);
    let shape = [
        (key!(forest.spacing), spacing),
        (key!(forest.glade), tidy(GLADE_TREE_SIZES * size, 2)),
        (key!(forest.clearings), 0.1),
        (key!(camera.lens), GLADE_LENS_DEGREES),
    ];
    let shape = shape.into_iter().filter(|(key, _)| !scene.writes(key));
    let numbers = [(key!(forest.count), FOREST_TREES)].into_iter().chain(shape);
    // A ground colour whose alpha is 0 means that there is no ground yet.
    let ground = (settings.style.ground.w == 0.0).then(|| Edit::text(key!(style.ground), "#61763a"));
    numbers.map(|(key, number)| Edit::number(key, number)).chain(ground).collect()
}
