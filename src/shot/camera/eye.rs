//! The camera in space.
//!
//! *View space* has the point that is looked at as its origin, the view's height there as its unit, x to the
//! right, y up, and z toward the eye.

use glam::{DMat3, DVec2, DVec3};

use crate::motion::Moment;
use crate::scene::settings::Camera;

/// An orthographic eye is nowhere. What needs a distance from it takes this one.
const NOMINAL_DISTANCE: f64 = 1.87;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Eye {
    /// Radians.
    pub turn: f64,
    pub tilt: f64,
    /// One over its distance in view space: 0 if it is orthographic.
    pub inverse_distance: f64,
}

/// Of an eye with a lens of so many degrees, in view space.
pub fn inverse_distance(lens_degrees: f64) -> f64 {
    2.0 * (lens_degrees.to_radians() / 2.0).tan()
}

impl Eye {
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

    /// Tilted as far as it takes to stay over the ground, which lies `clearance` views under the centre.
    pub fn above_ground(self, clearance: f64) -> Self {
        const LOWEST_SHARE: f64 = 0.12;
        let least = if clearance > 0.0 { -clearance * (1.0 - LOWEST_SHARE) } else { 0.02 - clearance };
        Self { tilt: self.tilt.max((least * self.inverse_distance).clamp(-1.0, 1.0).asin()), ..self }
    }

    /// Its columns are the axes of view space.
    pub fn axes(&self) -> DMat3 {
        DMat3::from_rotation_y(self.turn) * DMat3::from_rotation_x(-self.tilt)
    }

    pub fn distance(&self) -> f64 {
        if self.inverse_distance > 0.0 { self.inverse_distance.recip() } else { NOMINAL_DISTANCE }
    }

    /// How far a point of view space is from the eye, over how far the origin is. Sizes are divided by it.
    #[inline]
    pub fn relative_distance(&self, z: f64) -> f64 {
        1.0 - z * self.inverse_distance
    }

    /// From view space to the picture's heights from its middle.
    pub fn project(&self, point: DVec3) -> DVec2 {
        point.truncate() / self.relative_distance(point.z).max(1e-6)
    }

    /// The point of view space at depth `z` that is seen at `place`.
    pub fn unproject(&self, place: DVec2, z: f64) -> DVec3 {
        (place * self.relative_distance(z)).extend(z)
    }
}
