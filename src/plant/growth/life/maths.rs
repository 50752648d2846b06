//! Deterministic maths, with bit-identical results on every machine. Growth is chaotic, so the simulation must not use
//! the platform's transcendental functions: only sums, products, quotients, square roots, and glam's `Vec3`, which has
//! no SIMD.

use glam::{Vec2, Vec3};

use crate::hash::{self, Purpose};

/// Approximates `exp(-depth)` by a Taylor series, for an optical depth that is not negative.
pub fn transmittance(depth: f32) -> f32 {
    let part = depth / 2.0;
    let root = 1.0 + part * (1.0 + part * (0.5 + part * (1.0 / 6.0 + part / 24.0)));
    1.0 / (root * root)
}

/// Approximates (cos, sin) of an angle from -180 to 180 degrees: a Taylor series for a quarter of the angle, which is
/// then doubled twice.
pub fn turn(degrees: f32) -> Vec2 {
    let x = degrees * (std::f32::consts::PI / 720.0);
    let quarter =
        Vec2::new(1.0 - x * x * (0.5 - x * x / 24.0), x * (1.0 - x * x * (1.0 / 6.0 - x * x / 120.0)));
    let half = quarter.rotate(quarter);
    half.rotate(half).normalize()
}

/// Uniform random from 0 to 1.
pub fn random_unit(hash: u64, purpose: Purpose) -> f32 {
    hash::unit(hash, purpose) as f32
}

/// A random vector with each component uniform from -1 to 1.
pub fn scatter(hash: u64) -> Vec3 {
    Vec3::from_array(
        [Purpose::Bow, Purpose::Snake, Purpose::Gnarl].map(|purpose| 2.0 * random_unit(hash, purpose) - 1.0),
    )
}

pub fn mix(from: f32, to: f32, share: f32) -> f32 {
    from + (to - from) * share
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn they_are_close_to_the_platforms_own() {
        for step in 0..=36u8 {
            let (degrees, depth) = (f32::from(step) * 10.0 - 180.0, f32::from(step) / 6.0);
            assert!(turn(degrees).distance(Vec2::from_angle(degrees.to_radians())) < 2e-3, "{degrees}");
            assert!((transmittance(depth) - (-depth).exp()).abs() < 3e-3, "{depth}");
        }
    }
}
