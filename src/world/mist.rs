//! Exponential height fog: mist whose density falls off with height. Lengths are in ground space.

use glam::Vec3A;

use crate::scene::settings::Ground;

/// The optical depth of a unit of length on the ground, at a `ground.mist` of 1.
const DENSITY: f32 = 0.35;
/// The least change in height along a ray, in scale heights, which keeps a level ray from dividing by 0.
const MIN_RISE: f32 = 1e-3;
/// The sun is dimmed by the mist along a ray of this length from this height, which is among the crowns.
const SUN_RAY_LENGTH: f32 = 20.0;
const SUN_RAY_HEIGHT: f32 = 0.4;
/// A lower sun is dimmed as if its elevation had this sine, so that a sunrise still shines through.
const MIN_SUN_SINE: f32 = 0.25;
/// The fraction of the scattered sunlight that goes downward, and so adds to the sky's.
const DOWNWARD_SCATTER: f32 = 0.7;

#[derive(Clone, Copy, Debug, Default)]
pub struct Mist {
    /// The optical depth of a unit of length on the ground.
    pub density: f32,
    /// One over the scale height, in which the density falls by a factor of e.
    pub falloff: f32,
}

impl Mist {
    pub fn new(ground: &Ground) -> Self {
        Self { density: DENSITY * ground.mist as f32, falloff: ground.mist_depth.recip() as f32 }
    }

    /// The fraction of light that passes along a ray, by the Beer-Lambert law. The ray starts at `height` and is
    /// `distance` long, and `sine` is the y of its direction.
    pub fn transmittance(self, height: f32, sine: f32, distance: f32) -> f32 {
        let start = height.max(0.0) * self.falloff;
        let rise = (distance * sine * self.falloff).max(-start);
        let rise = if rise.abs() < MIN_RISE { MIN_RISE } else { rise };
        (-self.density * distance * ((-start).exp() - (-start - rise).exp()) / rise).exp()
    }

    /// The sun's and the sky's light down among the trees, where the mist has scattered some of the first into the
    /// second. `sine` is that of the sun's elevation.
    pub fn dimmed(self, sun: Vec3A, sky: Vec3A, sine: f32) -> (Vec3A, Vec3A) {
        let sine = sine.max(MIN_SUN_SINE);
        let passed = self.transmittance(SUN_RAY_HEIGHT, sine, SUN_RAY_LENGTH).sqrt();
        (sun * passed, sky + sun * (1.0 - passed) * DOWNWARD_SCATTER * sine)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_sum_of_its_thin_layers() {
        let mist = Mist { density: 0.7, falloff: 2.5 };
        for (height, sine) in [(0.1, 0.0), (0.1, 0.6), (2.0, -0.5)] {
            let layer = |step: u16| (-(height + sine * 3.0 * (f32::from(step) + 0.5) / 1000.0) * 2.5).exp();
            let expected = (-0.7 * 3.0 * (0..1000).map(layer).sum::<f32>() / 1000.0).exp();
            assert!(
                (mist.transmittance(height, sine, 3.0) / expected - 1.0).abs() < 0.005,
                "{height}, {sine}"
            );
        }
    }
}
