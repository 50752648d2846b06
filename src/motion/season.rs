//! The year. Times are shares of it, from midwinter.

use super::smoothstep;

/// The earliest and the latest boughs of a crown are this far apart.
const UNEVENNESS: f32 = 0.1;

/// What the year has done to some foliage. Each share runs from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Phase {
    /// Of the leaves' length, and of their number.
    pub unfurled: f32,
    pub kept: f32,
    /// Of the colours of blossom, of young leaves and of autumn.
    pub blossom: f32,
    pub fresh: f32,
    pub turned: f32,
}

impl Phase {
    pub const SUMMER: Self = Self { unfurled: 1.0, kept: 1.0, blossom: 0.0, fresh: 0.0, turned: 0.0 };

    /// `tint` is the foliage's place in its colours, from 0 to 1. The brighter, the earlier it is.
    pub fn at(time: f32, tint: f32) -> Self {
        let time =
            time + UNEVENNESS * (tint.clamp(0.0, 1.0) - 0.5) * (0.4 + 1.3 * smoothstep(0.4, 0.6, time));
        Self {
            unfurled: smoothstep(0.17, 0.29, time),
            kept: smoothstep(0.9, 0.78, time),
            blossom: smoothstep(0.41, 0.34, time),
            fresh: smoothstep(0.52, 0.38, time),
            turned: smoothstep(0.63, 0.75, time),
        }
    }

    /// The share of the full crown's area that there is.
    pub fn leafiness(self) -> f32 {
        self.unfurled * self.unfurled * self.kept
    }
}

/// How thickly leaves, or petals, are falling.
pub fn falling(time: f32, blossoms: bool) -> f32 {
    let petals = smoothstep(0.29, 0.33, time) * smoothstep(0.4, 0.36, time);
    smoothstep(0.72, 0.79, time) * smoothstep(0.91, 0.86, time) + if blossoms { petals } else { 0.0 }
}

/// How thickly they lie.
pub fn litter(time: f32, blossoms: bool) -> f32 {
    let petals = 0.5 * smoothstep(0.31, 0.38, time) * smoothstep(0.46, 0.39, time);
    smoothstep(0.75, 0.87, time) * smoothstep(0.99, 0.94, time) + if blossoms { petals } else { 0.0 }
}

pub fn snow(time: f32) -> f32 {
    smoothstep(0.91, 0.97, time) + smoothstep(0.17, 0.09, time)
}

/// How far the grass has withered.
pub fn dryness(time: f32) -> f32 {
    smoothstep(0.55, 0.85, time) + smoothstep(0.3, 0.14, time)
}
