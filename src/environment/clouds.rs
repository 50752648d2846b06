//! The state of a layer of cumulus that drifts with the wind. Clouds lie where tiling 2D noise exceeds a threshold.
//! Positions within the layer are in noise space, where the noise repeats after a distance of 1.

use std::f64::consts::TAU;

use glam::{DVec2, Vec2};

use crate::hash::{self, Purpose};
use crate::motion::Moment;
use crate::scene::key;
use crate::scene::settings::{Settings, Track, Wind};

/// The state of the cloud layer at one moment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clouds {
    /// Noise coordinates of the point directly overhead.
    pub offset: Vec2,
    /// Noise value above which there is cloud. `None` for a clear sky, and for an orthographic camera.
    pub threshold: Option<f32>,
}

/// The threshold at a `sky.clouds` of 0, and how far it has dropped at 1.
const CLEAR_THRESHOLD: f32 = 0.42;
const THRESHOLD_RANGE: f32 = 0.5;
/// Cloud speed in still air, in noise repeats per second.
const CALM_SPEED: f64 = 2e-4;
/// Cloud speed added at a `wind.strength` of 1, in noise repeats per second.
const GALE_SPEED: f64 = 2e-3;
/// Number of integration steps between two keyframes of the wind.
const STEPS_PER_KEYFRAME: u32 = 8;

/// Displacement of the clouds since time 0, in noise repeats: the integral of the wind's velocity. Keyframe `tracks`
/// override the values of `wind` that they animate.
pub fn travel(wind: &Wind, tracks: &[Track], moment: Moment) -> DVec2 {
    let keys = [key!(wind.direction), key!(wind.speed), key!(wind.strength)];
    let tracks = keys.map(|key| tracks.iter().rfind(|track| track.key == key));
    let velocity = |seconds: f64| {
        let fixed = [wind.direction, wind.speed, wind.strength];
        let [direction, speed, strength] =
            std::array::from_fn(|index| tracks[index].map_or(fixed[index], |track| track.number_at(seconds)));
        DVec2::from_angle(-direction.to_radians()) * speed * (CALM_SPEED + GALE_SPEED * strength)
    };
    if let Some(period) = moment.period {
        // In a looping animation the clouds oscillate, so that they end where they began.
        return velocity(0.0) * period / TAU * (TAU * moment.seconds / period).sin();
    }
    let mut times: Vec<f64> =
        tracks.iter().flatten().flat_map(|track| track.times.clone()).chain([0.0]).collect();
    times.sort_by(f64::total_cmp);
    let end = times[times.len() - 1];
    let repeating = tracks.iter().flatten().filter(|track| track.repeat);
    let period = repeating.filter_map(|track| track.times.last().copied()).fold(0.0, f64::max);
    let beyond = (moment.seconds - end).max(0.0);
    let until_end = integral(velocity, &times, moment.seconds);
    if period == 0.0 {
        return until_end + velocity(end) * beyond;
    }
    // After the last keyframe, the velocity is taken to repeat with the longest track.
    let cycle: Vec<f64> = times.iter().filter(|time| **time <= period).map(|time| end + time).collect();
    until_end
        + integral(velocity, &cycle, f64::MAX) * (beyond / period).floor()
        + integral(velocity, &cycle, end + beyond % period)
}

/// Integrates `velocity` by the midpoint rule, from the first of `times` to `until` or the last of `times`, whichever
/// is earlier. The sample times do not depend on `until`, so the result changes no faster than `velocity`.
fn integral(velocity: impl Fn(f64) -> DVec2, times: &[f64], until: f64) -> DVec2 {
    let steps = times.array_windows().flat_map(|[from, to]| {
        let width = (to - from) / f64::from(STEPS_PER_KEYFRAME);
        (0..STEPS_PER_KEYFRAME).map(move |step| (from + f64::from(step) * width, width))
    });
    let steps = steps.take_while(|(start, _)| *start < until);
    steps.map(|(start, width)| velocity(start + width / 2.0) * width.min(until - start)).sum()
}

impl Clouds {
    pub fn new(settings: &Settings, moment: Moment) -> Self {
        let cover = settings.sky.clouds as f32;
        let drift = travel(&settings.wind, &settings.animate, moment) + DVec2::from(settings.sky.drift);
        let start = [Purpose::Angle, Purpose::Bow]
            .map(|purpose| hash::unit(hash::child(settings.seed, u64::MAX - 2), purpose));
        Self {
            offset: (DVec2::from(start) - drift).rem_euclid(DVec2::ONE).as_vec2(),
            threshold: (cover > 0.0 && (settings.camera.lens > 0.0 || settings.camera.eye.is_some()))
                .then(|| CLEAR_THRESHOLD - THRESHOLD_RANGE * cover.sqrt()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::motion::keyframes;
    use crate::scene::Scene;

    #[test]
    fn clouds_move_at_the_speed_of_the_moment_however_the_wind_has_changed() {
        for track in [
            "key = 'wind.strength'\ntimes = [60, 64]\nvalues = [0.2, 0.8]",
            "key = 'wind.direction'\ntimes = [60, 64]\nvalues = [0, 180]",
            "key = 'wind.speed'\ntimes = [0, 4, 7]\nvalues = [1, 3, 1]\nrepeat = true",
        ] {
            let scene =
                Scene::from_toml("test", &format!("[tree]\n[wind]\nstrength = 0.2\n[[animate]]\n{track}"))
                    .unwrap();
            let place = |seconds: f64| {
                let settings = keyframes::apply(scene.settings(), Moment::at(seconds));
                travel(&settings.wind, &settings.animate, Moment::at(seconds))
            };
            for seconds in (0..700).map(|step| 0.1 * f64::from(step)).chain([1e6]) {
                let speed = place(seconds + 0.1).distance(place(seconds)) / 0.1;
                assert!((5.5e-4..1.85e-3).contains(&speed), "{track} at {seconds}: {speed}");
            }
        }
    }
}
