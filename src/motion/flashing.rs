//! Keeps a picture from flashing more than three times a second, which can cause seizures (WCAG 2.3.1).

use std::sync::Arc;

use super::growth;
use super::growth::Progress;
use super::{Moment, keyframes};
use crate::scene::settings::{Settings, Track};
use crate::scene::{key, value::Value};

pub const MAX_FLASHES_PER_SECOND: f64 = 3.0;
/// The interval over which the pace of the years is measured, by a finite difference.
const PACE_SECONDS: f64 = 0.01;
/// The keys, other than colours, that change the brightness of much of the picture, each with the change that counts.
const BRIGHT_KEYS: [(&str, f64); 5] = [
    (key!(light.elevation), 5.0),
    (key!(sky.overcast), 0.2),
    (key!(ground.snow), 0.1),
    (key!(ground.mist), 0.3),
    (key!(season.time), 0.05),
];
/// The change in a colour's luminance that counts, where white has 1.
const MIN_LUMINANCE_CHANGE: f64 = 0.1;

/// How quickly the seasons pass, by `life.seasons` or by keyframes. A single jump does not count.
pub fn years_per_second(base: &Arc<Settings>, moment: Moment) -> f64 {
    let years = |step: f64| {
        let moment = Moment { seconds: moment.seconds + step * PACE_SECONDS, ..moment };
        let settings = keyframes::apply(base, moment);
        match settings.life.as_ref().filter(|life| life.seasons) {
            Some(own) => growth::age(own.age, Progress::of(&settings, moment).share),
            None => settings.season.time.unwrap_or(0.0),
        }
    };
    let [before, now, after] = [-1.0, 0.0, 1.0].map(years);
    (now - before).abs().min((after - now).abs()) / PACE_SECONDS
}

/// The times at which a track's brightness turns from rising to falling or back, over one run.
fn reversals(track: &Track) -> Vec<f64> {
    let min_change = BRIGHT_KEYS.iter().find(|(key, _)| *key == track.key).map(|(_, change)| *change);
    let brightness = |value: &Value| match value {
        Value::Color(color) => {
            let luminance = crate::color::linear(*color).dot(glam::Vec3A::new(0.2126, 0.7152, 0.0722));
            Some(f64::from(luminance) / MIN_LUMINANCE_CHANGE)
        }
        Value::Number(number) => min_change.map(|change| number / change),
        _ => None,
    };
    let frames = track.times.iter().zip(&track.values);
    let mut frames: Vec<_> =
        frames.filter_map(|(time, value)| Some((*time, brightness(value.0.as_ref()?)?))).collect();
    // A track that repeats jumps back to its start.
    frames.extend(
        frames.first().zip(frames.last()).filter(|_| track.repeat).map(|(first, last)| (last.0, first.1)),
    );
    let (mut times, mut way, mut extreme) = (Vec::new(), 0.0, frames.first().map_or(0.0, |frame| frame.1));
    for (time, level) in frames {
        let change = level - extreme;
        if change * way > 0.0 {
            extreme = level;
        } else if change.abs() >= 1.0 {
            times.push(time);
            (way, extreme) = (change.signum(), level);
        }
    }
    times
}

/// The keyframed key that flashes most quickly, and how many times a second. A flash is a change and its reversal.
pub fn quickest_track(settings: &Settings) -> Option<(&str, f64)> {
    let rate = |track: &Track| {
        let (times, end) = (reversals(track), track.times.last().copied().unwrap_or(0.0));
        let over_runs = if track.repeat && end > 0.0 { times.len() as f64 / 2.0 / end } else { 0.0 };
        // Eight changes make four flashes, which is the fewest that can be too many.
        times.windows(8).map(|span| 3.5 / (span[7] - span[0])).fold(over_runs, f64::max)
    };
    let rates = settings.animate.iter().map(|track| (track.key.as_str(), rate(track)));
    rates.filter(|(_, rate)| *rate > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::Scene;

    #[test]
    fn a_track_flashes_as_often_as_its_brightness_goes_there_and_back() {
        let rate = |track: &str| {
            let scene = Scene::from_toml("test", &format!("[tree]\n[[animate]]\n{track}")).unwrap();
            quickest_track(scene.settings()).map(|(_, rate)| rate)
        };
        let strobe = "times = [0, 0.1, 0.2]\nrepeat = true";
        assert_eq!(
            rate(&format!("key = 'style.tips'\nvalues = ['black', 'white', 'black']\n{strobe}")),
            Some(5.0)
        );
        assert_eq!(rate(&format!("key = 'style.tips'\nvalues = ['#111', '#222', '#111']\n{strobe}")), None);
        assert_eq!(rate(&format!("key = 'tree.bend'\nvalues = [0, 30, 0]\n{strobe}")), None);
        assert_eq!(rate("key = 'light.elevation'\nvalues = [-20, 50, -20]\ntimes = [0, 0.1, 0.2]"), None);
        assert_eq!(
            rate("key = 'light.elevation'\nvalues = [-20, 50]\ntimes = [0, 0.25]\nrepeat = true"),
            Some(4.0)
        );
    }
}
