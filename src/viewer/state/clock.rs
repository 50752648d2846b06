//! The viewer's time, and what keeps the wind and the clouds from jumping when the wind is tuned.

use glam::DVec2;

use crate::motion::flashing::{self, MOST_FLASHES_PER_SECOND};
use crate::motion::growth::Progress;
use crate::motion::{MAX_SECONDS, Moment, keyframes};
use crate::scene::key;
use crate::scene::settings::{Settings, Wind};
use crate::world::clouds;

const EASED: [&str; 3] = [key!(wind.strength), key!(wind.direction), key!(wind.gustiness)];
const EASING_SECONDS: f64 = 0.25;
const CLOUD_DRIFT: [&str; 2] = ["sky.drift.0", "sky.drift.1"];
/// A longer leap in time counts only as this toward the pace.
const LONGEST_SCRUB_SECONDS: f64 = 2.0;

/// In the order of [`EASED`].
fn eased(settings: &Settings) -> [f64; 3] {
    [settings.wind.strength, settings.wind.direction, settings.wind.gustiness]
}

pub struct Clock {
    pub moment: Moment,
    pub is_paused: bool,
    pub speed: f64,
    /// The eased parameters as they are shown, and as they are to become.
    shown: [f64; 3],
    targets: [f64; 3],
    wind_speed: f64,
    /// Added to the wind's clock, so that it runs on unbroken when its speed changes.
    phase: f64,
    /// Added to `sky.drift`, so that the clouds stay where they are when the wind changes.
    cloud_drift: DVec2,
    /// How far the wind had carried them at the last frame. `None` after a seek.
    cloud_travel: Option<DVec2>,
    /// The time of the last frame, and how many of the scene's seconds have lately passed for each real one.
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

    /// Starts another scene. Only the user's own settings carry over.
    pub fn restart(&mut self, settings: &Settings, moment: Moment) {
        *self = Self { is_paused: self.is_paused, speed: self.speed, ..Self::new(settings, moment) };
    }

    pub fn seek(&mut self, seconds: f64) {
        self.moment.seconds = seconds.clamp(0.0, MAX_SECONDS);
        self.cloud_travel = None;
    }

    pub fn is_growing(&self, settings: &Settings) -> bool {
        Progress::at(&settings.growth, self.moment).share < 1.0
    }

    /// Goes on to where growth ends, if that is still to come. The wind goes on unbroken.
    pub fn skip_growth(&mut self, settings: &Settings) {
        self.jump_to(settings.growth.seconds.max(self.moment.seconds));
    }

    /// As `seek`, but the wind goes on unbroken.
    pub fn jump_to(&mut self, seconds: f64) {
        self.phase -= (seconds - self.moment.seconds) * self.wind_speed;
        self.moment.seconds = seconds.clamp(0.0, MAX_SECONDS);
        self.last_seconds = self.moment.seconds;
    }

    /// The scene's seconds for each real one, by the chosen speed or by scrubbing.
    pub fn pace(&self) -> f64 {
        self.pace
    }

    /// With `is_calm`, the wind dies down.
    pub fn advance(&mut self, settings: &Settings, elapsed: f64, is_calm: bool) {
        let wind_speed = settings.wind.speed;
        self.phase +=
            self.moment.seconds * (std::mem::replace(&mut self.wind_speed, wind_speed) - wind_speed);
        self.targets = eased(settings);
        if is_calm {
            self.targets[0] = 0.0;
        }
        for (shown, target) in self.shown.iter_mut().zip(self.targets) {
            let gap = (*shown - target) * (-elapsed / EASING_SECONDS).exp();
            *shown = if gap.abs() < 2e-3 { target } else { target + gap };
        }
        let wind = Wind { strength: self.shown[0], direction: self.shown[1], ..settings.wind.clone() };
        let travel = |moment| clouds::travel(&wind, &settings.animate, moment);
        self.cloud_drift += self.cloud_travel.map_or(DVec2::ZERO, |before| before - travel(self.moment));
        // The speed never makes keyframes flash that otherwise do not.
        let safe_speed =
            flashing::quickest_track(settings).map_or(f64::MAX, |(_, rate)| MOST_FLASHES_PER_SECOND / rate);
        let speed = self.speed.min(safe_speed.max(1.0)) * f64::from(!self.is_paused);
        let scrubbed = (self.moment.seconds - self.last_seconds).abs().min(LONGEST_SCRUB_SECONDS);
        let fading = (-elapsed / EASING_SECONDS).exp();
        self.pace = (self.pace * fading + scrubbed / EASING_SECONDS).max(speed);
        self.seek(self.moment.seconds + elapsed * speed);
        (self.cloud_travel, self.last_seconds) = (Some(travel(self.moment)), self.moment.seconds);
    }

    /// The numbers that are shown in place of the scene's own.
    pub fn overrides(&self, settings: &Settings) -> Vec<(&'static str, f64)> {
        let changed =
            EASED.into_iter().zip(self.shown).zip(eased(settings)).filter(|((_, shown), own)| shown != own);
        let phase = (self.phase != 0.0).then_some((key!(wind.phase), settings.wind.phase + self.phase));
        let drift =
            CLOUD_DRIFT.into_iter().zip((DVec2::from(settings.sky.drift) + self.cloud_drift).to_array());
        let drift = drift.filter(|_| {
            self.cloud_drift != DVec2::ZERO && settings.sky.clouds > 0.0 && settings.has_volume()
        });
        changed
            .map(|(shown, _)| shown)
            .chain(phase)
            .chain(drift)
            .filter(|(key, _)| !settings.is_animated(key))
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
    use crate::shot::director::Overrides;

    #[test]
    fn changing_the_wind_an_hour_in_moves_nothing_at_once() {
        let tip = |scene: &Scene, clock: &Clock| {
            let overrides = Overrides { numbers: clock.overrides(scene.settings()), ..Overrides::default() };
            let shot =
                Director::default().shot_with(scene, clock.moment, UVec2::splat(100), &overrides).unwrap();
            let pose = shot.pose();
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
                    .map(|(key, own)| crate::scene::edit::Edit::number(key, own))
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
