//! The clock of the wind: the phase that a wave has reached, wrapped in f64 so that it stays exact after hours.

use std::f64::consts::TAU;

use super::Moment;
use crate::scene::settings;

/// The phase in radians of a wave of `hertz` at `moment`. In a loop the frequency is rounded to whole turns.
pub fn radians(wind: &settings::Wind, moment: Moment, hertz: f64) -> f64 {
    let turns = match moment.period {
        Some(period) if wind.speed > 0.0 => {
            (hertz * wind.speed * period).round().max(1.0) * moment.seconds / period
        }
        _ => hertz * wind.speed * moment.seconds,
    };
    (turns.fract() + (hertz * wind.phase).fract()) * TAU
}
