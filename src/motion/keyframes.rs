//! Parameters that change with time.

use std::sync::Arc;

use glam::FloatExt;

use super::Moment;
use crate::color;
use crate::scene::param::{Kind, Param};
use crate::scene::values::{Value, Values};

/// The scene's values with every animated one as it is at `moment`.
pub fn apply(values: &Arc<Values>, moment: Moment) -> Arc<Values> {
    let mut now = values.clone();
    for key in values.items("animate") {
        let track = Track::new(values, key);
        let now = Arc::make_mut(&mut now);
        if track.target == "wind.speed" && moment.period.is_none() {
            // The wind's clock is speed times time, so it needs the mean speed so far.
            now.insert(track.target, Value::Number(track.mean_until(moment.seconds)));
        } else if let Some(value) = track.value(track.local_seconds(moment)) {
            now.insert(track.target, value);
        }
    }
    now
}

/// Moments that between them show every state of the figure, for fitting the view.
pub fn samples(values: &Values) -> Vec<f64> {
    const EVEN_SAMPLES: usize = 24;
    let tracks = values.items("animate").map(|key| Track::new(values, key));
    let moves =
        |track: &Track| !["camera", "style", "growth"].iter().any(|table| track.target.starts_with(table));
    let mut times: Vec<f64> = tracks.filter(moves).flat_map(|track| track.times).collect();
    let Some(end) = times.iter().copied().reduce(f64::max) else {
        return vec![0.0];
    };
    times = times.iter().copied().step_by(times.len().div_ceil(EVEN_SAMPLES)).collect();
    times.extend((0..=EVEN_SAMPLES).map(|index| end * index as f64 / EVEN_SAMPLES as f64));
    times
}

/// Whether any value still changes after `seconds`.
pub fn is_running(values: &Values, seconds: f64) -> bool {
    values
        .items("animate")
        .map(|key| Track::new(values, key))
        .any(|track| track.repeats || seconds < track.end())
}

struct Track<'a> {
    values: &'a Values,
    key: String,
    target: &'a str,
    times: Vec<f64>,
    repeats: bool,
}

impl<'a> Track<'a> {
    fn new(values: &'a Values, key: String) -> Self {
        Self {
            values,
            target: values.text(&format!("{key}.key")),
            times: values.numbers(&format!("{key}.times")),
            repeats: values.switch(&format!("{key}.repeat")),
            key,
        }
    }

    fn end(&self) -> f64 {
        self.times.last().copied().unwrap_or(0.0)
    }

    fn frame(&self, index: usize) -> Option<&Value> {
        self.values.get(&format!("{}.values.{index}", self.key))
    }

    /// In a loop, a track plays a whole number of times; one that ends elsewhere than it began plays
    /// there and back.
    fn local_seconds(&self, moment: Moment) -> f64 {
        let end = self.end();
        match moment.period {
            _ if end == 0.0 => 0.0,
            None if self.repeats => moment.seconds.rem_euclid(end),
            None => moment.seconds,
            Some(period) => {
                let is_closed = self.frame(0) == self.frame(self.times.len() - 1);
                let length = if is_closed { end } else { 2.0 * end };
                let within =
                    ((period / length).round().max(1.0) * moment.seconds / period).rem_euclid(1.0) * length;
                end - (end - within).abs()
            }
        }
    }

    fn value(&self, seconds: f64) -> Option<Value> {
        let after = self.times.partition_point(|time| *time <= seconds);
        let (from, to) = (after.saturating_sub(1), after.min(self.times.len() - 1));
        let share =
            if from == to { 0.0 } else { f64::inverse_lerp(self.times[from], self.times[to], seconds) };
        let share = match self.values.text(&format!("{}.ease", self.key)) {
            "linear" => share,
            "in" => share * share,
            "out" => share * (2.0 - share),
            "step" => 0.0,
            _ => share * share * (3.0 - 2.0 * share),
        };
        Some(match (self.frame(from)?, self.frame(to)?) {
            (Value::Color(from), Value::Color(to)) => Value::Color(color::mix(*from, *to, share as f32)),
            (Value::Number(from), Value::Number(to)) => Value::Number(match Param::find(self.target)?.kind {
                // A zoom looks even when its factor changes evenly.
                _ if self.target == "camera.height" => from.ln().lerp(to.ln(), share).exp(),
                Kind::Number(_) => from.lerp(*to, share),
                _ => from.lerp(*to, share).round(),
            }),
            _ => return None,
        })
    }

    fn number(&self, seconds: f64) -> f64 {
        match self.value(seconds) {
            Some(Value::Number(number)) => number,
            _ => 0.0,
        }
    }

    fn mean_until(&self, seconds: f64) -> f64 {
        // Two-point Gauss quadrature is exact for every easing, as none is above a cubic.
        let integral = |until: f64| {
            let edges: Vec<f64> = [0.0]
                .into_iter()
                .chain(self.times.iter().map(|time| time.min(until)))
                .chain([until])
                .collect();
            let piece = |from: f64, to: f64| {
                let (middle, reach) = (f64::midpoint(from, to), (to - from) / 12f64.sqrt());
                (to - from) * f64::midpoint(self.number(middle - reach), self.number(middle + reach))
            };
            edges.windows(2).map(|pair| piece(pair[0], pair[1])).sum::<f64>()
        };
        let end = self.end();
        if seconds <= 0.0 {
            self.number(0.0)
        } else if self.repeats && end > 0.0 {
            ((seconds / end).floor() * integral(end) + integral(seconds % end)) / seconds
        } else {
            integral(seconds) / seconds
        }
    }
}
