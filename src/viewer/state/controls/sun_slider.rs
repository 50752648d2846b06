//! Maps the time of day to a slider position in [0, 1], piecewise linearly. Sunrise and sunset keep their positions all
//! year, and get more of the slider than their duration would give them.

use crate::almanac::sun::Day;

/// `(slider position, sun elevation in degrees)` from midnight to noon. The afternoon mirrors the morning.
const KNOTS: [(f64, f64); 5] = [(0.0, -90.0), (0.06, -8.0), (0.11, 0.5), (0.24, 7.0), (0.5, 90.0)];
pub const MARKS: [(f64, &str); 3] = [(0.18, "sunrise"), (0.5, "noon"), (0.82, "sunset")];
/// The slider positions that the keyboard steps through.
pub const STOPS: [f64; 10] = [0.0, 0.08, 0.18, 0.29, 0.38, 0.5, 0.62, 0.71, 0.82, 0.92];

/// The knots as `[slider position, hour]` for this day.
fn knots(day: Day) -> [[f64; 2]; 5] {
    KNOTS.map(|(position, elevation)| [position, 12.0 - day.hours_from_noon(elevation)])
}

/// Interpolates between the knots, from coordinate `from` (0 for position, 1 for hour) to the other one.
fn convert(day: Day, value: f64, from: usize) -> f64 {
    let knots = knots(day);
    let [low, high] = knots
        .array_windows()
        .find(|[_, high]| value <= high[from])
        .unwrap_or(&[knots[3], knots[4]])
        .to_owned();
    low[1 - from]
        + (high[1 - from] - low[1 - from]) * (value - low[from]) / (high[from] - low[from]).max(1e-9)
}

pub fn hour(day: Day, position: f64) -> f64 {
    if position > 0.5 { 24.0 - convert(day, 1.0 - position, 0) } else { convert(day, position, 0) }
}

pub fn position(day: Day, hour: f64) -> f64 {
    if hour > 12.0 { 1.0 - convert(day, 24.0 - hour, 1) } else { convert(day, hour, 1) }
}
