//! The 3D orbit camera: its orientation and its perspective projection.
//!
//! *View space* has its origin at the look-at point, not at the camera. Its unit is the picture's height at that
//! point, with x to the right, y up, and z toward the camera. The view space of `src/world` has the same origin and
//! unit, but keeps the scene's axes.

use glam::{DMat3, DVec2, DVec3};

use crate::motion::Moment;
use crate::scene::settings::Camera;

/// The distance in view space that stands in for an orthographic camera's, which is infinite. It equals that of a
/// field of view of about 30 degrees.
const NOMINAL_DISTANCE: f64 = 1.87;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct OrbitCamera {
    /// Azimuth about the vertical, in radians. At 0 the camera is on the +z side.
    pub turn: f64,
    /// Elevation above the horizontal, in radians.
    pub tilt: f64,
    /// The reciprocal of the camera's distance from the origin of view space. It is 0 for an orthographic camera.
    pub inverse_distance: f64,
}

/// The [`OrbitCamera::inverse_distance`] for a vertical field of view of `lens_degrees`.
pub fn inverse_distance(lens_degrees: f64) -> f64 {
    2.0 * (lens_degrees.to_radians() / 2.0).tan()
}

impl OrbitCamera {
    /// The scene's camera at `moment`. In a looping animation, `camera.orbit` is rounded to whole turns per loop.
    pub fn new(camera: &Camera, moment: Moment) -> Self {
        let turns = match moment.period {
            Some(period) if camera.orbit != 0.0 => {
                (camera.orbit.abs() * period / 360.0).round().max(1.0).copysign(camera.orbit) * moment.seconds
                    / period
            }
            _ => camera.orbit * moment.seconds / 360.0,
        };
        Self {
            turn: ((camera.turn + 360.0 * turns.fract()) % 360.0).to_radians(),
            tilt: camera.tilt.to_radians(),
            inverse_distance: inverse_distance(camera.lens),
        }
    }

    /// Raises the tilt as far as needed to keep the camera above the ground, which lies `clearance` view heights
    /// below the look-at point.
    pub fn above_ground(self, clearance: f64) -> Self {
        // The camera's minimum height above the ground, as a fraction of `clearance`.
        const LOWEST_SHARE: f64 = 0.12;
        let min_y = if clearance > 0.0 { -clearance * (1.0 - LOWEST_SHARE) } else { 0.02 - clearance };
        Self { tilt: self.tilt.max((min_y * self.inverse_distance).clamp(-1.0, 1.0).asin()), ..self }
    }

    /// The rotation from view space to the scene's axes. Its columns are the axes of view space.
    pub fn axes(&self) -> DMat3 {
        DMat3::from_rotation_y(self.turn) * DMat3::from_rotation_x(-self.tilt)
    }

    /// The camera's distance from the look-at point in view space, or a nominal one if it is orthographic.
    pub fn distance(&self) -> f64 {
        if self.inverse_distance > 0.0 { self.inverse_distance.recip() } else { NOMINAL_DISTANCE }
    }

    /// The perspective divisor (w) at view-space `z`: the depth from the camera, relative to the look-at point's
    /// depth.
    #[inline]
    pub fn relative_distance(&self, z: f64) -> f64 {
        1.0 - z * self.inverse_distance
    }

    /// Projects a view-space point to the screen, in picture heights from the centre.
    pub fn project(&self, point: DVec3) -> DVec2 {
        point.truncate() / self.relative_distance(point.z).max(1e-6)
    }

    /// The inverse of [`Self::project`]: the view-space point at `z` that projects to `screen`.
    pub fn unproject(&self, screen: DVec2, z: f64) -> DVec3 {
        (screen * self.relative_distance(z)).extend(z)
    }
}
