//! The seasons, as smoothstep curves over the year: the state of the leaves, leaf fall, litter, snow and dry grass.

use glam::FloatExt;

use super::smoothstep;
use crate::scene::settings::Settings;

/// The earliest and the latest boughs of a crown are this share of a year apart.
const UNEVENNESS: f32 = 0.1;
/// Seasons blend into a lasting summer between these paces, in years a second. A year has two bright spells at most,
/// so the picture never flashes more than three times a second.
const BLENDING_PACE: (f32, f32) = (1.0, 1.8);
/// Snow is the first thing that weaker seasons lose. It is gone at this strength.
const SNOWLESS_STRENGTH: f32 = 0.6;

/// What the year has done to some foliage. Each share runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phase {
    /// The fraction of their full length that the leaves have. `kept` is the fraction of the leaves that has not
    /// fallen.
    pub unfurled: f32,
    pub kept: f32,
    /// The weights of the colours of blossom, of young leaves and of autumn.
    pub blossom: f32,
    pub fresh: f32,
    pub turned: f32,
}

impl Phase {
    pub const SUMMER: Self = Self { unfurled: 1.0, kept: 1.0, blossom: 0.0, fresh: 0.0, turned: 0.0 };

    /// The fraction of the full crown's leaf area that is present.
    pub fn leafiness(self) -> f32 {
        self.unfurled * self.unfurled * self.kept
    }

    /// The phase of a crown of which only the share `strength` follows this one, while the rest stays in summer.
    fn weakened(self, strength: f32) -> Self {
        let leafiness = 1f32.lerp(self.leafiness(), strength);
        let weight = strength * self.leafiness() / leafiness;
        let unfurled = 1f32.lerp(self.unfurled, weight);
        Self {
            unfurled,
            kept: (leafiness / (unfurled * unfurled)).min(1.0),
            blossom: weight * self.blossom,
            fresh: weight * self.fresh,
            turned: weight * self.turned,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TimeOfYear {
    /// The fraction of the year that has passed since midwinter.
    pub share: f32,
    /// `season.strength`: 1 for a temperate year, and 0 for a lasting summer.
    pub strength: f32,
}

impl TimeOfYear {
    /// The scene's time of year, or `None` if it has no `season.time`.
    pub fn of(settings: &Settings) -> Option<Self> {
        let strength = settings.season.strength as f32;
        settings.season.time.map(|time| Self { share: time.rem_euclid(1.0) as f32, strength })
    }

    /// The phase of foliage whose position in its colours is `tint`, from 0 to 1. Brighter foliage is earlier.
    pub fn phase(self, tint: f32) -> Phase {
        let spread = UNEVENNESS * (0.4 + 1.3 * smoothstep(0.4, 0.6, self.share));
        let time = self.share + spread * (tint.clamp(0.0, 1.0) - 0.5);
        let phase = Phase {
            unfurled: smoothstep(0.17, 0.29, time),
            kept: smoothstep(0.9, 0.78, time),
            blossom: smoothstep(0.41, 0.34, time),
            fresh: smoothstep(0.52, 0.38, time),
            turned: smoothstep(0.63, 0.75, time),
        };
        if self.strength < 1.0 { phase.weakened(self.strength) } else { phase }
    }

    /// A pulse that goes from 0 to 1 over `rise`, and back over `fall`. Each is a range of the year.
    pub fn spell(self, rise: [f32; 2], fall: [f32; 2]) -> f32 {
        self.strength * smoothstep(rise[0], rise[1], self.share) * smoothstep(fall[1], fall[0], self.share)
    }

    /// How thickly leaves are falling.
    pub fn falling(self) -> f32 {
        self.spell([0.72, 0.79], [0.86, 0.91])
    }

    /// How thickly fallen leaves lie.
    pub fn litter(self) -> f32 {
        self.spell([0.75, 0.87], [0.94, 0.99])
    }

    pub fn snow(self) -> f32 {
        (smoothstep(0.91, 0.97, self.share) + smoothstep(0.17, 0.09, self.share))
            * smoothstep(SNOWLESS_STRENGTH, 1.0, self.strength)
    }

    /// How far the grass has withered.
    pub fn dryness(self) -> f32 {
        (smoothstep(0.55, 0.85, self.share) + smoothstep(0.3, 0.14, self.share)) * self.strength
    }
}

/// The share of their strength that seasons keep when years pass at this pace.
pub fn strength_at_pace(years_per_second: f64) -> f64 {
    smoothstep(BLENDING_PACE.1, BLENDING_PACE.0, years_per_second as f32).into()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_weak_year_has_no_jump_at_midwinter_and_no_year_is_summer() {
        let at = |share, strength| TimeOfYear { share, strength }.phase(0.5);
        assert_eq!(at(0.999, 0.5), at(0.0, 0.5));
        assert_eq!([at(0.0, 0.5).leafiness(), at(0.0, 1.0).leafiness()], [0.5, 0.0]);
        assert!((0..100u8).all(|step| at(f32::from(step) / 100.0, 0.0) == Phase::SUMMER));
    }
}
