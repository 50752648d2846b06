//! The controls for the time of day and the season.

use super::control::{Change, Control, Custom, Effect, Slider, Step};
use super::figure::require_volume;
use super::land::outdoors;
use super::reader::Reader;
use super::widget::{Track, Widget};
use super::{rates, sun_slider};
use crate::almanac::today::Now;
use crate::almanac::{season, sun};
use crate::scene::key;
use crate::scene::settings::{LeafShape, Light};

/// Below this sun elevation the time of day has a name, such as sunset or night.
pub const LOW_SUN_DEGREES: f64 = 7.5;
/// The times of year, in [0, 1), that the keyboard steps through. Each looks different from the others.
const SEASON_STOPS: [f64; 8] =
    [season::WINTER, 0.22, season::SPRING, 0.39, season::SUMMER, 0.68, season::AUTUMN, 0.85];
/// A fine step moves a slider by this fraction of its length.
const FINE_STEP: f64 = 0.01;
/// A step passes over a stop that is less than this fraction of the slider ahead.
const MIN_STEP: f64 = 0.02;

#[rustfmt::skip]
const HOUR_TRACK: Track = Track {
    marks: &sun_slider::MARKS,
    gradient: &[
        (0.0, [34, 42, 88]), (0.08, [84, 66, 128]), (0.18, [246, 160, 92]), (0.32, [150, 196, 240]), (0.5, [190, 224, 255]),
        (0.68, [150, 196, 240]), (0.82, [246, 132, 62]), (0.92, [84, 66, 128]), (1.0, [34, 42, 88]),
    ],
};

#[rustfmt::skip]
const SEASON_TRACK: Track = Track {
    marks: &[(season::WINTER, "winter"), (season::SPRING, "spring"), (season::SUMMER, "summer"), (season::AUTUMN, "autumn")],
    gradient: &[
        (0.0, [232, 238, 246]), (0.12, [214, 220, 226]), (0.3, [176, 218, 104]), (0.5, [66, 138, 58]), (0.62, [84, 136, 52]),
        (0.765, [228, 130, 40]), (0.87, [132, 92, 62]), (0.96, [232, 238, 246]), (1.0, [232, 238, 246]),
    ],
};

const HOUR_SLIDER: Slider = Slider {
    position: |reader| sun_slider::position(reader.day(), reader.day().hour(&reader.settings.light)),
    edits: |reader, position| {
        sun::edits(reader.settings, &reader.day().light(sun_slider::hour(reader.day(), position)))
    },
};

const SEASON_SLIDER: Slider = Slider {
    position: |reader| season::of(reader.settings),
    edits: |reader, position| season::edits(reader.scene.settings(), position.min(0.999)),
};

pub const HOUR: Control = Control {
    repeats_per_second: Some(rates::SWITCHING),
    effects: &[Effect::LeavesClock],
    // The sun's position at an hour depends on the season, so that carries over first.
    carry_order: Some(1),
    ..Control::custom(
        "hour",
        outdoors,
        Widget::Slider(HOUR_TRACK),
        Custom {
            name: |_| "Time",
            key: |_| Some(key!(light.elevation)),
            reading: read_hour,
            step: |reader, step| {
                require_volume(reader.settings, "a time of day")?;
                Ok(step_around(reader, HOUR_SLIDER, &sun_slider::STOPS, step))
            },
            slider: Some(HOUR_SLIDER),
            typed: None,
        },
    )
};

pub const SEASON: Control = Control {
    repeats_per_second: Some(rates::SWITCHING),
    effects: &[Effect::LeavesClock, Effect::KeepsHour],
    carry_order: Some(0),
    ..Control::custom(
        "season",
        |settings| outdoors(settings).filter(|_| settings.lsystem.is_none()),
        Widget::Slider(SEASON_TRACK),
        Custom {
            name: |_| "Season",
            key: |_| Some(key!(season.time)),
            reading: |reader| {
                season::month(season::of(reader.settings), reader.latitude_degrees < 0.0).into()
            },
            step: step_season,
            slider: Some(SEASON_SLIDER),
            typed: None,
        },
    )
};

/// Steps a cyclic slider to the next of its `stops`, or by `FINE_STEP`.
fn step_around(reader: Reader, slider: Slider, stops: &[f64], step: Step) -> Change {
    let (here, sign) = ((slider.position)(reader).clamp(0.0, 1.0), f64::from(step.direction()));
    let ahead = |stop: &f64| ((stop - here) * sign - MIN_STEP).rem_euclid(1.0);
    let next = stops.iter().copied().min_by(|a, b| ahead(a).total_cmp(&ahead(b))).unwrap_or(here);
    let position = if step.is_fine { (here + FINE_STEP * sign).rem_euclid(1.0) } else { next };
    Change::Edits((slider.edits)(reader, position))
}

fn step_season(reader: Reader, step: Step) -> Result<Change, String> {
    let settings = reader.settings;
    require_volume(settings, "seasons")?;
    // A ground colour whose alpha is 0 means that there is no ground.
    if settings.leaves.shape == LeafShape::None && settings.style.ground.w == 0.0 {
        return Err("This figure has no leaves and no ground for a season to show on".into());
    }
    Ok(step_around(reader, SEASON_SLIDER, &SEASON_STOPS, step))
}

fn read_hour(reader: Reader) -> String {
    let Some(today) = reader.clock else {
        return hour_in_words(reader.day().hour(&reader.settings.light), &reader.settings.light);
    };
    let clock = Now::At(today.moment()).written();
    format!("{}, by the clock", clock.rsplit('T').next().unwrap_or_default())
}

/// The time to the nearest ten minutes, with its name if it has one, such as "6:10, sunrise".
fn hour_in_words(hour: f64, light: &Light) -> String {
    let (minutes, side) = ((hour * 6.0).round() as u32 * 10, usize::from(hour > 12.0));
    let word = match light.elevation {
        ..-8.0 => ", night",
        ..0.0 => [", dawn", ", dusk"][side],
        ..LOW_SUN_DEGREES => [", sunrise", ", sunset"][side],
        _ => "",
    };
    format!("{}:{:02}{word}", minutes / 60 % 24, minutes % 60)
}
