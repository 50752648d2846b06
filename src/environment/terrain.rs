//! The ground as a procedural height field (a sum of sines nearby, and noise hills far away), and the circular path on
//! which the camera drifts over it. A "tree size" is the size of the scene's main tree, at the origin.

use std::f64::consts::TAU;

use glam::{DVec2, DVec3, Vec3Swizzles};

use super::noise;
use crate::motion::{Moment, smoothstep};
use crate::scene::settings::Settings;

/// Radius of the camera's path when the animation does not loop, in tree sizes.
const DRIFT_RADIUS: f64 = 4.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Terrain {
    /// Amplitude factor of the nearby undulation. 0 is flat.
    pub relief: f64,
    /// Whether there are distant hills.
    pub has_hills: bool,
    /// One tree size, in scene units.
    pub unit: f64,
}

/// A ray is marched in steps of this fraction of the distance covered, starting from `FIRST_STEP` tree sizes.
const STEP_GROWTH: f64 = 0.05;
const FIRST_STEP: f64 = 0.02;
/// A ray that has met no ground after this many tree sizes has missed it.
const MAX_RAY_LENGTH: f64 = 1e4;
const BISECTIONS: usize = 40;

impl Terrain {
    /// The first point at which a ray meets the ground from above, by ray marching and then bisection. `direction` is a
    /// unit vector, and positions are in scene units.
    pub fn raycast(&self, start: DVec3, direction: DVec3) -> Option<DVec3> {
        let is_above = |distance: f64| {
            let point = start + direction * distance;
            point.y > self.height(point.xz())
        };
        let next = |distance: &f64| Some(distance + (STEP_GROWTH * distance).max(FIRST_STEP * self.unit));
        let steps = std::iter::successors(Some(0.0), next)
            .take_while(|distance| *distance < MAX_RAY_LENGTH * self.unit);
        let mut near = steps.take_while(|distance| is_above(*distance)).last()?;
        let mut far = next(&near).filter(|distance| !is_above(*distance))?;
        for _ in 0..BISECTIONS {
            let middle = near.midpoint(far);
            *(if is_above(middle) { &mut near } else { &mut far }) = middle;
        }
        Some(start + direction * far)
    }

    pub fn new(settings: &Settings, unit: f64) -> Self {
        // Relief needs a perspective camera, a ground and no pot. A colour's `w` is its opacity: 0 means none.
        let has_relief =
            settings.camera.lens > 0.0 && settings.style.ground.w > 0.0 && settings.style.pot.w == 0.0;
        Self {
            relief: if has_relief { settings.ground.relief } else { 0.0 },
            has_hills: settings.style.hills,
            unit,
        }
    }

    /// Ground height at a position (x, z), both in scene units. The ground is level at height 0 around the main tree,
    /// and is nowhere lower than that.
    pub fn height(&self, position: DVec2) -> f64 {
        self.unit * f64::from(self.rise((position / self.unit).as_vec2()))
    }

    /// Ground height at a position (x, z), both in tree sizes. Must match the shader function `terrain_height`.
    #[inline]
    pub fn rise(&self, position: glam::Vec2) -> f32 {
        let distance = position.length();
        // Hills begin 45 tree sizes out, and rise in proportion to their distance, up to 500.
        let hills = if self.has_hills && distance > 45.0 {
            (noise::at(position / 2600.0).x + 0.22).max(0.0)
                * 0.06
                * distance.min(500.0)
                * smoothstep(45.0, 300.0, distance)
        } else {
            0.0
        };
        if self.relief == 0.0 {
            return hills;
        }
        // Three plane waves, whose sum is never below -3.5. They fade out near the main tree and toward the hills.
        let waves = (0.83 * position.x + 0.37 * position.y + 1.0).sin()
            + (0.29 * position.x - 0.61 * position.y).sin()
            + 1.5 * (0.13 * position.x + 0.23 * position.y + 4.0).sin();
        hills
            + self.relief as f32
                * 0.05
                * (waves + 3.5)
                * smoothstep(0.7, 6.0, distance)
                * smoothstep(60.0, 30.0, distance)
    }
}

/// The camera's offset due to `camera.drift`, in tree sizes. `speed` is in tree sizes per second. In a looping
/// animation the circle is sized so that one lap takes one loop.
pub fn drift(speed: f64, moment: Moment) -> DVec3 {
    let radius = moment.period.map_or(DRIFT_RADIUS, |period| speed.abs() * period / TAU);
    if speed == 0.0 {
        return DVec3::ZERO;
    }
    let (sin, cos) = (speed * moment.seconds / radius % TAU).sin_cos();
    DVec3::new(sin, 0.0, cos - 1.0) * radius
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ray_stops_on_the_slope_that_it_meets_first() {
        let (start, direction) = (DVec3::new(0.0, 900.0, 0.0), DVec3::new(0.6, -0.05, 0.8).normalize());
        let level = Terrain { relief: 0.0, has_hills: false, unit: 2000.0 };
        assert!(
            level.raycast(start, direction).unwrap().distance(DVec3::new(10_800.0, 0.0, 14_400.0)) < 1e-3
        );
        assert_eq!([level.raycast(start, DVec3::X), level.raycast(-start, direction)], [None; 2]);
        let rolling = Terrain { relief: 1.0, ..level };
        let hit = rolling.raycast(start, direction).unwrap();
        assert!(hit.y > 100.0 && (hit.y - rolling.height(hit.xz())).abs() < 0.01, "{hit}");
        let mut before = (0..1000).map(|step| start.lerp(hit, f64::from(step) / 1000.0));
        assert!(before.all(|point| point.y > rolling.height(point.xz())));
    }
}
