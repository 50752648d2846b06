//! What shades a tree from outside its own light grid: walls, and the crowns of other trees. Lengths are in centimetres.

use glam::Vec3;

use super::maths::transmittance;
use crate::rules::plan::site::Wall;

/// The light from near the horizon is taken to arrive at this slope. So nothing shades a tree from further off than
/// twice its own height.
pub const LOWEST_SLOPE: f32 = 0.5;
/// A uniform ball's radius over the standard deviation of its points along an axis is the square root of 5. A crown's
/// leaves lie mostly near its surface, which gives less.
const RADIUS_PER_DEVIATION: f32 = 2.0;
/// The least semi-axis of a crown's ellipsoid.
const MIN_RADIUS_CM: f32 = 10.0;

/// One tree's leaves, with an ellipsoid of uniform density that stands for them from afar.
pub struct Canopy {
    /// Pairs of position and projected area in cm².
    pub leaves: Vec<(Vec3, f32)>,
    center: Vec3,
    radii: Vec3,
    /// The ellipsoid's optical depth per centimetre.
    density: f32,
    /// The minimum and maximum corners of a box that holds the leaves and the ellipsoid.
    pub bounds: [Vec3; 2],
}

impl Canopy {
    pub fn new(leaves: Vec<(Vec3, f32)>) -> Self {
        let area = leaves.iter().map(|(_, area)| area).sum::<f32>();
        let mean = |value: &dyn Fn(Vec3) -> Vec3| {
            leaves.iter().map(|(point, area)| value(*point) * area).sum::<Vec3>() / area.max(1e-3)
        };
        let center = mean(&|point| point);
        let variance = mean(&|point| (point - center) * (point - center));
        let radii = (RADIUS_PER_DEVIATION * variance.map(f32::sqrt)).max(Vec3::splat(MIN_RADIUS_CM));
        let grow = |[low, high]: [Vec3; 2], (point, _): &(Vec3, f32)| [low.min(*point), high.max(*point)];
        let bounds = leaves.iter().fold([center - radii, center + radii], grow);
        let volume = 4.0 / 3.0 * std::f32::consts::PI * radii.element_product();
        Self { leaves, center, radii, density: area / volume, bounds }
    }

    /// The optical depth along a ray from `start` in the unit direction `dir`.
    fn depth(&self, start: Vec3, dir: Vec3) -> f32 {
        let (start, dir) = ((start - self.center) / self.radii, dir / self.radii);
        let middle = -start.dot(dir) / dir.length_squared();
        let half_chord =
            ((1.0 - (start + dir * middle).length_squared()).max(0.0) / dir.length_squared()).sqrt();
        self.density * ((middle + half_chord).max(0.0) - (middle - half_chord).max(0.0))
    }
}

#[derive(Default)]
pub struct Surroundings<'a> {
    pub walls: Vec<Wall>,
    pub canopies: Vec<&'a Canopy>,
    /// The least slope of a ray that leaves the grid. It is 0 for the shared grid of scene version 1.
    pub lowest_slope: f32,
}

impl Surroundings<'_> {
    /// Drops all that is too low, for its distance, to shade any point in the box `bounds`.
    pub fn keep_near(&mut self, bounds: [Vec3; 2]) {
        let slope = self.lowest_slope;
        let is_near = |[low, high]: [Vec3; 2]| {
            let gap = (low - bounds[1]).max(bounds[0] - high).max(Vec3::ZERO).with_y(0.0).length();
            slope == 0.0 || high.y - bounds[0].y >= slope * gap
        };
        self.walls.retain(|wall| is_near(wall.0));
        self.canopies.retain(|canopy| is_near(canopy.bounds));
    }

    pub fn is_empty(&self) -> bool {
        self.walls.is_empty() && self.canopies.is_empty()
    }

    /// A unit direction, raised to the lowest slope if it is level.
    pub fn ray(&self, dir: Vec3) -> Vec3 {
        if dir.y == 0.0 && self.lowest_slope > 0.0 { dir.with_y(self.lowest_slope).normalize() } else { dir }
    }

    /// Whether a wall blocks the ray.
    pub fn is_walled(&self, start: Vec3, ray: Vec3) -> bool {
        self.walls.iter().any(|wall| wall.meets(start, ray * 1e5, 0.0))
    }

    /// The transmittance of the other crowns along the ray.
    pub fn through_crowns(&self, start: Vec3, ray: Vec3) -> f32 {
        transmittance(self.canopies.iter().map(|canopy| canopy.depth(start, ray)).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ray_gathers_the_depth_of_the_chord_that_lies_ahead_of_it() {
        let ball =
            Canopy { center: Vec3::ZERO, radii: Vec3::splat(5.0), density: 0.1, ..Canopy::new(Vec::new()) };
        let depth = |x: f32, y: f32| ball.depth(Vec3::new(x, y, 0.0), Vec3::X);
        for (found, chord) in [(depth(-9.0, 0.0), 10.0), (depth(-9.0, 3.0), 8.0), (depth(1.0, 3.0), 3.0)] {
            assert!((found - 0.1 * chord).abs() < 1e-5, "{found}");
        }
        assert_eq!([depth(6.0, 0.0), depth(-9.0, 5.1)], [0.0; 2]);
    }
}
