//! The viewer's playback clock. It also keeps the wind and the clouds continuous when the wind is edited, by
//! exponential smoothing of the wind's parameters and by compensating offsets to its phase and to the clouds' drift.

use glam::DVec2;

use crate::environment::clouds;
use crate::motion::flashing::{self, MAX_FLASHES_PER_SECOND};
use crate::motion::growth::Progress;
use crate::motion::{MAX_SECONDS, Moment, keyframes};
use crate::scene::settings::{Settings, Wind};
use crate::shot::overrides::LiveNumber;

const EASED: [LiveNumber; 3] =
    [LiveNumber::WindStrength, LiveNumber::WindDirection, LiveNumber::WindGustiness];
const EASING_SECONDS: f64 = 0.25;
const CLOUD_DRIFT: [LiveNumber; 2] = [LiveNumber::CloudDriftX, LiveNumber::CloudDriftZ];
/// A jump in time counts as at most this long when the playback rate is estimated.
const LONGEST_SCRUB_SECONDS: f64 = 2.0;

/// The smoothed wind parameters, in the order of [`EASED`].
fn eased(settings: &Settings) -> [f64; 3] {
    [settings.wind.strength, settings.wind.direction, settings.wind.gustiness]
}

pub struct Clock {
    pub moment: Moment,
    pub is_paused: bool,
    pub speed: f64,
    /// The displayed values of the [`EASED`] parameters, which approach `targets`.
    shown: [f64; 3],
    targets: [f64; 3],
    wind_speed: f64,
    /// Offset added to `wind.phase`, so that the wind stays continuous when its speed changes.
    phase: f64,
    /// Offset added to `sky.drift`, so that the clouds stay in place when the wind changes.
    cloud_drift: DVec2,
    /// How far the wind had carried the clouds at the last frame. `None` after a seek.
    cloud_travel: Option<DVec2>,
    /// Scene time of the last frame.
    last_seconds: f64,
    pace: f64,
}

impl Clock {
    pub fn new(settings: &Settings, moment: Moment) -> Self {
        let shown = eased(settings);
        Self {
            moment,
            is_paused: false,
            speed: 1.0,
            shown,
            targets: shown,
            wind_speed: settings.wind.speed,
            phase: 0.0,
            cloud_drift: DVec2::ZERO,
            cloud_travel: None,
            last_seconds: moment.seconds,
            pace: 0.0,
        }
    }

    /// Resets the clock for another scene. Only the pause state and the playback speed carry over.
    pub fn restart(&mut self, settings: &Settings, moment: Moment) {
        *self = Self { is_paused: self.is_paused, speed: self.speed, ..Self::new(settings, moment) };
    }

    pub fn seek(&mut self, seconds: f64) {
        self.moment.seconds = seconds.clamp(0.0, MAX_SECONDS);
        self.cloud_travel = None;
    }

    pub fn is_growing(&self, settings: &Settings) -> bool {
        Progress::of(settings, self.moment).share < 1.0
    }

    /// Jumps to the end of the growth animation, unless that has passed. The wind stays continuous.
    pub fn skip_growth(&mut self, settings: &Settings) {
        self.jump_to(settings.growth.seconds.max(self.moment.seconds));
    }

    /// Like `seek`, but the wind stays continuous.
    pub fn jump_to(&mut self, seconds: f64) {
        self.phase -= (seconds - self.moment.seconds) * self.wind_speed;
        self.moment.seconds = seconds.clamp(0.0, MAX_SECONDS);
        self.last_seconds = self.moment.seconds;
    }

    /// Recent playback rate in scene seconds per real second, from the chosen speed or from scrubbing.
    pub fn pace(&self) -> f64 {
        self.pace
    }

    /// Advances by `elapsed` real seconds. With `is_calm`, the wind fades out.
    pub fn advance(&mut self, settings: &Settings, elapsed: f64, is_calm: bool) {
        let wind_speed = settings.wind.speed;
        self.phase +=
            self.moment.seconds * (std::mem::replace(&mut self.wind_speed, wind_speed) - wind_speed);
        self.targets = eased(settings);
        if is_calm {
            // The first of `EASED` is the wind's strength.
            self.targets[0] = 0.0;
        }
        for (shown, target) in self.shown.iter_mut().zip(self.targets) {
            let gap = (*shown - target) * (-elapsed / EASING_SECONDS).exp();
            *shown = if gap.abs() < 2e-3 { target } else { target + gap };
        }
        let wind = Wind { strength: self.shown[0], direction: self.shown[1], ..settings.wind.clone() };
        let travel = |moment| clouds::travel(&wind, &settings.animate, moment);
        self.cloud_drift += self.cloud_travel.map_or(DVec2::ZERO, |before| before - travel(self.moment));
        // Cap the playback speed, so that it never makes keyframes flash faster than is safe when they otherwise would
        // not.
        let safe_speed =
            flashing::quickest_track(settings).map_or(f64::MAX, |(_, rate)| MAX_FLASHES_PER_SECOND / rate);
        let speed = self.speed.min(safe_speed.max(1.0)) * f64::from(!self.is_paused);
        let scrubbed = (self.moment.seconds - self.last_seconds).abs().min(LONGEST_SCRUB_SECONDS);
        let fading = (-elapsed / EASING_SECONDS).exp();
        // Jumps in time feed an exponentially decaying estimate of the rate, which never falls below `speed`.
        self.pace = (self.pace * fading + scrubbed / EASING_SECONDS).max(speed);
        self.seek(self.moment.seconds + elapsed * speed);
        (self.cloud_travel, self.last_seconds) = (Some(travel(self.moment)), self.moment.seconds);
    }

    /// The values to display in place of the scene's own. Keyframed settings are left alone.
    pub fn overrides(&self, settings: &Settings) -> Vec<(LiveNumber, f64)> {
        let changed =
            EASED.into_iter().zip(self.shown).zip(eased(settings)).filter(|((_, shown), set)| shown != set);
        let phase = (self.phase != 0.0).then_some((LiveNumber::WindPhase, settings.wind.phase + self.phase));
        let drift =
            CLOUD_DRIFT.into_iter().zip((DVec2::from(settings.sky.drift) + self.cloud_drift).to_array());
        let drift = drift.filter(|_| {
            self.cloud_drift != DVec2::ZERO && settings.sky.clouds > 0.0 && settings.has_volume()
        });
        changed
            .map(|(shown, _)| shown)
            .chain(phase)
            .chain(drift)
            .filter(|(number, _)| !settings.is_animated(number.key()))
            .collect()
    }

    /// Whether the next frame will differ from this one.
    pub fn is_moving(&self, settings: &Settings) -> bool {
        let grows = self.is_growing(settings) || (settings.growth.repeat && settings.growth.seconds > 0.0);
        let blows = self.shown[0] > 0.0 && self.wind_speed > 0.0;
        let plays = grows
            || blows
            || settings.camera.dive > 0.0
            || keyframes::is_running(settings, self.moment.seconds);
        self.shown != self.targets || (self.pace > self.speed.max(1.0)) || (plays && !self.is_paused)
    }
}

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::scene::Scene;
    use crate::shot::director::Director;
    use crate::shot::overrides::Overrides;

    #[test]
    fn changing_the_wind_an_hour_in_moves_nothing_at_once() {
        let tip = |scene: &Scene, clock: &Clock| {
            let overrides = Overrides { numbers: clock.overrides(scene.settings()), ..Overrides::default() };
            let shot =
                Director::default().shot_with(scene, clock.moment, UVec2::splat(100), &overrides).unwrap();
            let pose = shot.flat().unwrap().pose();
            (0..8).fold(pose.root(shot.seed), |node, _| pose.child(&node, 0).unwrap()).origin
        };
        for (key, value) in
            [("wind.speed", "2.7"), ("wind.strength", "1"), ("wind.direction", "90"), ("wind.gustiness", "1")]
        {
            let mut scene = Scene::preset("oak").unwrap();
            let mut clock = Clock::new(scene.settings(), Moment::at(3600.0));
            let before = tip(&scene, &clock);
            scene.set(key, value).unwrap();
            clock.advance(scene.settings(), 1e-3, false);
            assert!(tip(&scene, &clock).distance(before) < 0.5, "{key}");
        }
    }

    #[test]
    fn changing_the_wind_half_an_hour_in_leaves_the_clouds_where_they_are() {
        for (key, value) in [("wind.speed", "2.7"), ("wind.strength", "1"), ("wind.direction", "90")] {
            let mut scene = Scene::from_toml("test", "[tree]\nvolume = true\n[sky]\nclouds = 0.5").unwrap();
            let mut clock = Clock::new(scene.settings(), Moment::at(1800.0));
            let mut next_offset = |scene: &Scene| {
                clock.advance(scene.settings(), 0.03, false);
                let edits: Vec<_> = clock
                    .overrides(scene.settings())
                    .into_iter()
                    .map(|(number, own)| crate::scene::edit::Edit::number(number.key(), own))
                    .collect();
                clouds::Clouds::new(scene.edited(&edits).unwrap().settings(), clock.moment).offset
            };
            let mut last = next_offset(&scene);
            scene.set(key, value).unwrap();
            for _ in 0..60 {
                let offset = next_offset(&scene);
                assert!((1e-6..1e-4).contains(&offset.distance(last)), "{key}: {last} to {offset}");
                last = offset;
            }
        }
    }
}
