//! A camera that is given by where it stands and what it looks at.

use glam::{DMat3, DVec3, Vec3Swizzles};

use super::View;
use super::eye::{Eye, inverse_distance};
use crate::motion::Moment;
use crate::scene::settings::Camera;
use crate::world::terrain::{self, Terrain};

/// In tree sizes: the eye stays so far above the ground, and view space has its origin between these distances ahead.
const CLEARANCE: f64 = 0.004;
const AHEAD: (f64, f64) = (0.01, 0.25);
/// An eye that a far hill would bury keeps its own height above that, up to this many tree sizes.
const STANDING_HEIGHT: f64 = 0.085;
/// An eye that stands somewhere is not orthographic.
const NARROWEST_DEGREES: f64 = 1.0;

/// In scene units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Standpoint {
    pub eye: DVec3,
    pub target: DVec3,
}

impl Standpoint {
    /// As `camera.orbit`, `camera.drift` and the ground have moved it.
    pub fn moved(self, camera: &Camera, moment: Moment, terrain: &Terrain, has_ground: bool) -> Self {
        let turn = Eye::new(camera, moment).turn - camera.turn.to_radians();
        let turned = if camera.orbit == 0.0 {
            self.eye
        } else {
            self.target + DMat3::from_rotation_y(turn) * (self.eye - self.target)
        };
        let drift = terrain::drift(camera.drift, moment) * terrain.unit;
        let ground = terrain.height((turned + drift).xz());
        let rise = DVec3::Y * (ground - terrain.height(self.eye.xz()));
        let hill = Terrain { relief: 0.0, ..*terrain }.height((turned + drift).xz());
        let standing = self.eye.y.min(hill).clamp(0.0, STANDING_HEIGHT * terrain.unit);
        let (eye, least) = (turned + drift + rise, ground + standing + CLEARANCE * terrain.unit);
        let target = self.target + drift + rise * f64::from(camera.drift != 0.0);
        Self { eye: if has_ground { eye.with_y(eye.y.max(least)) } else { eye }, target }
    }

    /// A unit vector. An eye that looks at itself looks along -z.
    pub fn way(self) -> DVec3 {
        (self.target - self.eye).normalize_or(DVec3::NEG_Z)
    }

    pub fn view(self, lens_degrees: f64, unit: f64) -> (Eye, View) {
        let back = -self.way();
        let eye = Eye {
            turn: if back.xz().length() > 1e-12 { back.x.atan2(back.z) } else { 0.0 },
            tilt: back.y.clamp(-1.0, 1.0).asin(),
            inverse_distance: inverse_distance(lens_degrees.max(NARROWEST_DEGREES)),
        };
        let ahead = self.eye.distance(self.target).clamp(AHEAD.0 * unit, AHEAD.1 * unit);
        (eye, View::at([].into(), self.eye - back * ahead, ahead * eye.inverse_distance))
    }
}
