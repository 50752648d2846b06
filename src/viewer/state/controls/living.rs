//! The controls that only a living tree has: its age, and the pointer's tool.

use super::control::{Change, Control, Custom, Effect, Slider, Step};
use super::rates;
use super::reader::Reader;
use super::widget::{Tier, Widget, Width};
use crate::family::life::table::OLDEST;
use crate::scene::edit::Edit;
use crate::scene::{key, settings::Settings};
use crate::viewer::state::words::counted;

/// The upper end of the age slider in scene version 1, whose trees have no old age worth showing.
const VERSION_1_SPAN_YEARS: f64 = 200.0;
/// Age is proportional to the slider's position to this power, as the first years change the most.
const AGE_POWER: f64 = 2.0;

fn on_living_trees(settings: &Settings) -> Option<Tier> {
    settings.life.is_some().then_some(Tier::Always)
}

pub const AGE: Control = Control {
    width: Width::new(260.0, 6.0),
    repeats_per_second: Some(rates::STEPPING),
    effects: &[Effect::EndsGrowth],
    ..Control::custom(
        "age",
        on_living_trees,
        Widget::Timeline,
        Custom {
            name: |_| "Age",
            key: |_| Some(key!(life.age)),
            reading: |reader| counted(age(reader).floor(), "year"),
            step: step_age,
            slider: Some(Slider {
                position: |reader| (age(reader) / span(reader)).powf(AGE_POWER.recip()),
                edits: |reader, position| {
                    age_edits(reader, (span(reader) * position.powf(AGE_POWER)).round().max(1.0))
                },
            }),
            typed: None,
        },
    )
};

/// The pointer's tool, which the user sees as the "hand": pull, prune, plant or wall.
pub const TOOL: Control = Control {
    width: Width::new(290.0, 0.3),
    ..Control::custom(
        "tool",
        on_living_trees,
        Widget::Tools,
        Custom {
            name: |_| "Hand",
            key: |_| None,
            reading: |reader| reader.tool.name().to_lowercase(),
            step: |reader, step| Ok(Change::Tool(reader.tool.next(step.direction()))),
            slider: None,
            typed: None,
        },
    )
};

fn age(reader: Reader) -> f64 {
    reader.settings.life.as_ref().map_or(0.0, |life| life.age)
}

/// The age at the end of the slider: that at which the species has become a veteran.
fn span(reader: Reader) -> f64 {
    let life = reader.settings.life.as_ref().filter(|_| reader.settings.version >= 2);
    life.map_or(VERSION_1_SPAN_YEARS, |life| life.lifespan.round().min(OLDEST))
}

fn step_age(reader: Reader, step: Step) -> Result<Change, String> {
    if step.count < 0 && age(reader) < 2.0 {
        return Err("It cannot be younger".into());
    }
    let oldest = if reader.settings.version >= 2 { span(reader) } else { OLDEST };
    if step.count > 0 && age(reader) >= oldest {
        return Err(format!("It has reached the end of its span of {oldest} years"));
    }
    let years = (age(reader).floor() + f64::from(step.count)).clamp(1.0, oldest.max(age(reader)));
    Ok(Change::Edits(age_edits(reader, years)))
}

fn age_edits(reader: Reader, years: f64) -> Vec<Edit> {
    let repeats = reader.settings.growth.repeat.then(|| Edit::Remove(key!(growth.repeat).into()));
    let edits = [Edit::number(key!(life.age), years), Edit::Remove(key!(life.planted).into())];
    edits.into_iter().chain(repeats).collect()
}
