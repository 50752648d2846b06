//! A `camera.eye` from which little or nothing can be seen.

use glam::Vec3Swizzles;

use crate::scene::key;
use crate::shot::Shot;

/// The lowest share of a tree's height, in which its trunk is taken to be straight.
const TRUNK_SHARE: f64 = 0.12;

pub fn note(shot: &Shot) -> Option<String> {
    let stage = shot.stage.as_ref()?;
    let eye = stage.standpoint?.eye;
    let walls = shot.figure.walls();
    if let Some(index) = walls.iter().position(|wall| wall.holds(eye.as_vec3(), 0.0)) {
        return Some(format!("camera.eye is inside {}. Move one of them", key!(life.walls[index])));
    }
    if eye.xz().length() < shot.trunk_radius() && (0.0..TRUNK_SHARE * stage.hull.top).contains(&eye.y) {
        return Some("camera.eye is inside the trunk, which stands at x = 0 and z = 0. Move it aside".into());
    }
    let size_px = stage.hull.size() / (eye.length() * stage.eye.inverse_distance) * f64::from(shot.size.y);
    (size_px < 1.0)
        .then(|| "camera.eye is so far off that the tree is smaller than a pixel. Move it closer".into())
}
