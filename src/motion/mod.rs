//! Wind, growth, seasons and keyframes, as pure functions of time.

pub mod air;
pub mod flashing;
pub mod growth;
pub mod keyframes;
pub mod oscillators;
mod phase;
pub mod season;
pub mod wind;

use crate::error::{Error, Result};
use crate::scene::Scene;

pub const MAX_SECONDS: f64 = 1e9;

/// A point in time.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Moment {
    pub seconds: f64,
    /// In a loop the figure is grown, and all motion repeats after this many seconds.
    pub period: Option<f64>,
}

impl Moment {
    pub fn at(seconds: f64) -> Self {
        Self { seconds, period: None }
    }

    pub fn checked(seconds: f64) -> Result<Self> {
        if (0.0..=MAX_SECONDS).contains(&seconds) {
            return Ok(Self::at(seconds));
        }
        Err(Error::new(format!("the time must be from 0 to 1e9 seconds, not {seconds}")))
    }

    /// How many cycles of about `seconds` each have passed. A loop holds a whole number of cycles.
    pub fn cycles(self, seconds: f64) -> f64 {
        self.period.map_or(self.seconds / seconds, |period| {
            (period / seconds).round().max(1.0) * self.seconds / period
        })
    }

    /// What a still picture shows unless told otherwise: the moment that the scene was saved with, or
    /// that at which growth ends.
    pub fn usual(scene: &Scene) -> Self {
        let (seconds, period) = scene.pictured().unwrap_or((scene.settings().growth.seconds, None));
        Self { seconds, period }
    }
}

/// Rises from 0 at `from` to 1 at `to`, with no slope at either end.
pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
