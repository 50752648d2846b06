//! Animates scene parameters by interpolating between their keyframes, with easing.

use std::sync::Arc;

use glam::FloatExt;

use super::Moment;
use crate::color;
use crate::scene::field::Field;
use crate::scene::key;
use crate::scene::param::{Kind, Param};
use crate::scene::settings::{Ease, Settings, Track};
use crate::scene::value::Value;

/// The settings with every animated one as it is at `moment`.
pub fn apply(settings: &Arc<Settings>, moment: Moment) -> Arc<Settings> {
    let mut now = settings.clone();
    for track in &settings.animate {
        let now = Arc::make_mut(&mut now);
        if track.key == key!(wind.speed) && moment.period.is_none() {
            // The wind's clock is speed times time, so it needs the mean speed so far.
            now.wind.speed = track.mean_until(moment.seconds);
        } else if let Some(value) = track.value(track.local_seconds(moment)) {
            now.set(&track.key, &value);
        }
    }
    now
}

/// The key of each animated number, and its value at `moment`.
pub fn numbers(settings: &Settings, moment: Moment) -> impl Iterator<Item = (String, f64)> {
    settings.animate.iter().filter_map(move |track| match track.value(track.local_seconds(moment))? {
        Value::Number(number) => Some((track.key.clone(), number)),
        _ => None,
    })
}

/// Moments that between them show every state of the figure, for fitting the view.
pub fn samples(settings: &Settings) -> Vec<f64> {
    const EVEN_SAMPLES: usize = 24;
    let moves = |track: &&Track| {
        ![key!(camera), key!(style), key!(growth), key!(season), key!(light)]
            .iter()
            .any(|table| track.key.starts_with(table))
    };
    let mut times: Vec<f64> =
        settings.animate.iter().filter(moves).flat_map(|track| track.times.clone()).collect();
    let Some(end) = times.iter().copied().reduce(f64::max) else {
        return vec![0.0];
    };
    times = times.iter().copied().step_by(times.len().div_ceil(EVEN_SAMPLES)).collect();
    times.extend((0..=EVEN_SAMPLES).map(|index| end * index as f64 / EVEN_SAMPLES as f64));
    times
}

/// Whether any value still changes after `seconds`.
pub fn is_running(settings: &Settings, seconds: f64) -> bool {
    settings.animate.iter().any(|track| track.repeat || seconds < track.end())
}

impl Track {
    fn end(&self) -> f64 {
        self.times.last().copied().unwrap_or(0.0)
    }

    fn frame(&self, index: usize) -> Option<&Value> {
        self.values.get(index)?.0.as_ref()
    }

    /// In a loop, a track plays a whole number of times; one that ends elsewhere than it began plays
    /// there and back.
    fn local_seconds(&self, moment: Moment) -> f64 {
        let end = self.end();
        match moment.period {
            _ if end == 0.0 => 0.0,
            None if self.repeat => moment.seconds.rem_euclid(end),
            None => moment.seconds,
            Some(period) => {
                let is_closed = match (self.frame(0), self.frame(self.times.len() - 1)) {
                    // A year comes round to where it began.
                    (Some(Value::Number(first)), Some(Value::Number(last)))
                        if self.key == key!(season.time) =>
                    {
                        (last - first - (last - first).round()).abs() < 1e-9
                    }
                    (first, last) => first == last,
                };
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
        let share = match self.ease {
            Ease::Linear => share,
            Ease::In => share * share,
            Ease::Out => share * (2.0 - share),
            Ease::Step => 0.0,
            Ease::Smooth => share * share * (3.0 - 2.0 * share),
        };
        Some(match (self.frame(from)?, self.frame(to)?) {
            (Value::Color(from), Value::Color(to)) => Value::Color(color::mix(*from, *to, share as f32)),
            (Value::Number(from), Value::Number(to)) => Value::Number(match Param::find(&self.key)?.kind {
                // A zoom looks even when its factor changes evenly.
                _ if self.key == key!(camera.height) => from.ln().lerp(to.ln(), share).exp(),
                Kind::Number(_) => from.lerp(*to, share),
                _ => from.lerp(*to, share).round(),
            }),
            _ => return None,
        })
    }

    /// The value of a track of numbers at a time outside a loop.
    pub fn number_at(&self, seconds: f64) -> f64 {
        self.number(self.local_seconds(Moment::at(seconds)))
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
        } else if self.repeat && end > 0.0 {
            ((seconds / end).floor() * integral(end) + integral(seconds % end)) / seconds
        } else {
            integral(seconds) / seconds
        }
    }
}
