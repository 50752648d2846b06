//! The timeline of the growth animation: a figure's progress at a moment, and the easing curves of its shoots.

use super::Moment;
use crate::scene::key;
use crate::scene::settings::{self, Settings};

/// A repeating figure withdraws in this share of the time that it took to grow.
const WITHDRAWAL: f64 = 0.4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Progress {
    /// The progress of growth, from 0 for nothing to 1 for fully grown.
    pub share: f64,
    /// How often a repeating figure has started again. It is added to the seed.
    pub generation: u64,
    pub is_withdrawing: bool,
}

/// The age of a plant that grows by age, at a growth `progress` from 0 to 1. The first years get more of the time, as they change the most.
pub fn age(final_age: f64, progress: f64) -> f64 {
    let share = 0.07 * progress + 0.93 * progress * progress * (1.0 + 1.5 * progress * (1.0 - progress));
    if progress < 1.0 { final_age * share.min(1.0) } else { final_age }
}

impl Progress {
    /// From scene version 2, keyframes of a living tree's age take the place of the growth animation.
    pub fn of(settings: &Settings, moment: Moment) -> Self {
        let is_keyed = settings.version >= 2 && settings.is_animated(key!(life.age));
        let (growth, seconds) = (&settings.growth, if is_keyed { 0.0 } else { settings.growth.seconds });
        let rising =
            |progress: f64| Self { share: progress.clamp(0.0, 1.0), generation: 0, is_withdrawing: false };
        if seconds == 0.0 || moment.period.is_some() {
            return rising(1.0);
        }
        if !growth.repeat {
            return rising(moment.seconds / seconds);
        }
        let cycle = cycle_seconds(growth);
        let within = moment.seconds.rem_euclid(cycle);
        let left = (cycle - within) / (seconds * WITHDRAWAL);
        Self {
            generation: (moment.seconds / cycle) as u64,
            is_withdrawing: left < 1.0,
            ..rising(left.min(within / seconds))
        }
    }
}

/// The time to grow, hold and withdraw once.
pub fn cycle_seconds(growth: &settings::Growth) -> f64 {
    growth.seconds * (1.0 + WITHDRAWAL) + growth.hold
}

/// The size of a shoot over its final size. It slows as it nears that.
pub fn swell(progress: f32) -> f32 {
    let left = 1.0 - progress.clamp(0.0, 1.0);
    1.0 - left * left * left
}

/// A shoot's width over its length, as a share of a grown one's. It thickens after it has lengthened.
pub fn maturity(progress: f32) -> f32 {
    0.3 + 0.7 * super::smoothstep(0.0, 1.0, progress)
}
