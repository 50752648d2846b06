//! Wind, growth and keyframes: pure functions of time.

pub mod growth;
pub mod keyframes;
pub mod wind;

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
}

/// Rises from 0 at `from` to 1 at `to`, with no slope at either end.
pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let share = ((value - from) / (to - from)).clamp(0.0, 1.0);
    share * share * (3.0 - 2.0 * share)
}
