//! A look-at camera, given by its position and its target, and its conversion to the orbit camera (`OrbitCamera` and `View`)
//! that the renderer uses.

use glam::{DMat3, DVec3, Vec3Swizzles};

use super::View;
use super::eye::{OrbitCamera, inverse_distance};
use crate::environment::terrain::{self, Terrain};
use crate::motion::Moment;
use crate::scene::settings::Camera;

/// The camera's minimum height above the ground, in tree sizes.
const CLEARANCE: f64 = 0.004;
/// The range of distances from the camera to the origin of view space, in tree sizes.
const MIN_AHEAD: f64 = 0.01;
const MAX_AHEAD: f64 = 0.25;
/// A camera that a distant hill would bury is lifted to its own y coordinate above the hill, but by at most this many
/// tree sizes.
const STANDING_HEIGHT: f64 = 0.085;
/// The narrowest vertical field of view. A camera with a position cannot be orthographic.
const MIN_FOV_DEGREES: f64 = 1.0;

/// A camera's position and the point that it looks at, in scene units.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Standpoint {
    pub eye: DVec3,
    pub target: DVec3,
}

impl Standpoint {
    /// The standpoint at `moment`: orbited about the target by `camera.orbit`, translated by `camera.drift`, and kept
    /// above the terrain.
    pub fn moved(self, camera: &Camera, moment: Moment, terrain: &Terrain, has_ground: bool) -> Self {
        let turn = OrbitCamera::new(camera, moment).turn - camera.turn.to_radians();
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
        let (eye, min_y) = (turned + drift + rise, ground + standing + CLEARANCE * terrain.unit);
        let target = self.target + drift + rise * f64::from(camera.drift != 0.0);
        Self { eye: if has_ground { eye.with_y(eye.y.max(min_y)) } else { eye }, target }
    }

    /// The unit view direction. It is -z if the position and the target coincide.
    pub fn way(self) -> DVec3 {
        (self.target - self.eye).normalize_or(DVec3::NEG_Z)
    }

    /// The equivalent orbit camera. `lens_degrees` is the vertical field of view, and `unit` is the tree's size in
    /// scene units.
    pub fn view(self, lens_degrees: f64, unit: f64) -> (OrbitCamera, View) {
        let back = -self.way();
        let eye = OrbitCamera {
            turn: if back.xz().length() > 1e-12 { back.x.atan2(back.z) } else { 0.0 },
            tilt: back.y.clamp(-1.0, 1.0).asin(),
            inverse_distance: inverse_distance(lens_degrees.max(MIN_FOV_DEGREES)),
        };
        let ahead = self.eye.distance(self.target).clamp(MIN_AHEAD * unit, MAX_AHEAD * unit);
        (eye, View::at([].into(), self.eye - back * ahead, ahead * eye.inverse_distance))
    }
}
