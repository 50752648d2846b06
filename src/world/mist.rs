//! Mist that thins with height. Lengths are in ground space. Twin of a part of `shaders/volume/air.wgsl`.

use glam::Vec3A;

use crate::scene::settings::Ground;

/// The optical depth of a tree's size of it on the ground, at a `ground.mist` of 1.
const DENSITY: f32 = 0.35;
/// The share of the light that it scatters which goes nearly straight on, and how nearly.
const FORWARD: (f32, f32) = (0.55, 0.68);

#[derive(Clone, Copy, Debug, Default)]
pub struct Mist {
    pub density: f32,
    /// One over the height in which it thins by a factor of e.
    pub thinning: f32,
}

impl Mist {
    pub fn new(ground: &Ground) -> Self {
        Self { density: DENSITY * ground.mist as f32, thinning: ground.mist_depth.recip() as f32 }
    }

    /// The share of the light that is left after a `distance` from a `height`, along a way that rises by `sine`.
    pub fn clearness(self, height: f32, sine: f32, distance: f32) -> f32 {
        let start = height.max(0.0) * self.thinning;
        let rise = (distance * sine * self.thinning).max(-start);
        let rise = if rise.abs() < 1e-3 { 1e-3 } else { rise };
        (-self.density * distance * ((-start).exp() - (-start - rise).exp()) / rise).exp()
    }

    /// Its light over that of the sun, where the line of sight makes this cosine with the way to the sun.
    pub fn glow(cosine: f32) -> f32 {
        let (share, g) = FORWARD;
        0.25 * (1.0 - share + share * (1.0 - g * g) / (1.0 + g * g - 2.0 * g * cosine).powf(1.5))
    }

    /// The sun and the sky as they are down among the trees: what the one loses, the other gains.
    pub fn dimmed(self, sun: Vec3A, sky: Vec3A, sine: f32) -> (Vec3A, Vec3A) {
        let left = self.clearness(0.4, sine.max(0.25), 20.0).sqrt();
        (sun * left, sky + sun * (1.0 - left) * 0.7 * sine.max(0.25))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_is_the_sum_of_its_thin_layers() {
        let mist = Mist { density: 0.7, thinning: 2.5 };
        for (height, sine) in [(0.1, 0.0), (0.1, 0.6), (2.0, -0.5)] {
            let layer = |step: u16| (-(height + sine * 3.0 * (f32::from(step) + 0.5) / 1000.0) * 2.5).exp();
            let expected = (-0.7 * 3.0 * (0..1000).map(layer).sum::<f32>() / 1000.0).exp();
            assert!((mist.clearness(height, sine, 3.0) / expected - 1.0).abs() < 0.005, "{height}, {sine}");
        }
    }

    #[test]
    fn it_scatters_all_that_it_takes() {
        let mean =
            (0..2000u16).map(|step| Mist::glow((f32::from(step) + 0.5) / 1000.0 - 1.0)).sum::<f32>() / 2000.0;
        assert!((4.0 * mean - 1.0).abs() < 0.005, "{mean}");
    }
}
