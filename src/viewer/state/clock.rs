//! The viewer's time, and what keeps the wind from jumping when it is tuned.

use crate::motion::growth::Progress;
use crate::motion::{MAX_SECONDS, Moment, keyframes};
use crate::scene::{key, settings::Settings};

const EASED: [&str; 3] = [key!(wind.strength), key!(wind.direction), key!(wind.gustiness)];
const EASING_SECONDS: f64 = 0.25;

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
        }
    }

    /// Starts another scene. Only the user's own settings carry over.
    pub fn restart(&mut self, settings: &Settings, moment: Moment) {
        *self = Self { is_paused: self.is_paused, speed: self.speed, ..Self::new(settings, moment) };
    }

    pub fn seek(&mut self, seconds: f64) {
        self.moment.seconds = seconds.clamp(0.0, MAX_SECONDS);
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
        self.seek(seconds);
    }

    /// With `is_calm`, the wind dies down.
    pub fn advance(&mut self, settings: &Settings, elapsed: f64, is_calm: bool) {
        let wind_speed = settings.wind.speed;
        self.phase +=
            self.moment.seconds * (std::mem::replace(&mut self.wind_speed, wind_speed) - wind_speed);
        if !self.is_paused {
            self.seek(self.moment.seconds + elapsed * self.speed);
        }
        self.targets = eased(settings);
        if is_calm {
            self.targets[0] = 0.0;
        }
        for (shown, target) in self.shown.iter_mut().zip(self.targets) {
            let gap = (*shown - target) * (-elapsed / EASING_SECONDS).exp();
            *shown = if gap.abs() < 2e-3 { target } else { target + gap };
        }
    }

    /// The numbers that are shown in place of the scene's own.
    pub fn overrides(&self, settings: &Settings) -> Vec<(&'static str, f64)> {
        let changed =
            EASED.into_iter().zip(self.shown).zip(eased(settings)).filter(|((_, shown), own)| shown != own);
        let phase = (self.phase != 0.0).then_some((key!(wind.phase), settings.wind.phase + self.phase));
        changed.map(|(shown, _)| shown).chain(phase).filter(|(key, _)| !settings.is_animated(key)).collect()
    }

    /// Whether the next frame will differ from this one.
    pub fn is_moving(&self, settings: &Settings) -> bool {
        let grows = self.is_growing(settings) || (settings.growth.repeat && settings.growth.seconds > 0.0);
        let blows = self.shown[0] > 0.0 && self.wind_speed > 0.0;
        let plays = grows
            || blows
            || settings.camera.dive > 0.0
            || keyframes::is_running(settings, self.moment.seconds);
        self.shown != self.targets || (plays && !self.is_paused)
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
}
