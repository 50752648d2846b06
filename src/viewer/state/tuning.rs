//! The state that outlasts a single edit of the figure: its easing, and what some controls remember between uses.

use rand::{SeedableRng, rngs::Xoshiro256PlusPlus};

use super::depth::LevelCounter;
use super::easing::Easing;
use crate::motion::Moment;
use crate::rules::plan::ENDLESS;
use crate::scene::{Scene, key};

pub struct Tuning {
    pub easing: Easing,
    pub level_counter: LevelCounter,
    /// For undoing a switch from 3D to flat exactly: the flattened scene's text, and the 3D scene that it came from.
    pub flattened: Option<(String, Scene)>,
    /// `[hour, sun elevation in degrees]`: the hour preserved across a change of season, and the elevation that it
    /// gave.
    pub kept_hour: Option<[f64; 2]>,
    /// The source of new seeds and mutations.
    pub rng: Xoshiro256PlusPlus,
}

impl Tuning {
    pub fn new() -> Self {
        Self {
            easing: Easing::default(),
            level_counter: LevelCounter::default(),
            flattened: None,
            kept_hour: None,
            rng: Xoshiro256PlusPlus::from_rng(&mut rand::rng()),
        }
    }

    /// Starts easing the displayed scene from `before` to `after`.
    pub fn ease(&mut self, before: &Scene, after: &Scene, moment: Moment) {
        let (old, new) = (before.settings(), after.settings());
        let shortest = |scene: &Scene| scene.values().number(key!(tree.min_length));
        let has_other_end =
            old.family().depth() != new.family().depth() || shortest(before) != shortest(after);
        // An IFS round or an L-system order replaces the whole figure, so there is no new level to animate growing out.
        let sprouts = has_other_end && new.ifs.is_none() && new.lsystem.is_none();
        let levels = sprouts.then(|| [old, new].map(|settings| self.level_counter.levels(settings)));
        let gained = levels
            .filter(|levels| !levels.contains(&ENDLESS))
            .map_or(0.0, |[old, new]| f64::from(new) - f64::from(old));
        self.easing.begin(before, after, gained, moment);
    }
}
