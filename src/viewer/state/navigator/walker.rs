//! The first-person camera. It stays at eye height above the terrain, slides around trunks and stops at walls.
//!
//! A `Stage` is the 3D part of a shot: its camera (`eye`), its terrain, and the main plant's bounds (`hull`).

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3, Vec2Swizzles, Vec3Swizzles};

use crate::scene::edit::{Edit, tidy, toml_numbers};
use crate::scene::key;
use crate::shot::Shot;
use crate::shot::camera::standpoint::Standpoint;
use crate::shot::stage::Stage;

const EYE_M: f64 = 1.7;
/// The distance walked for one key press.
const STRIDE_M: f64 = 0.7;
/// The walking speed is this base speed, plus `CATCH_UP_PER_SECOND` times the distance left to the goal.
const BASE_SPEED_M_PER_SECOND: f64 = 1.5;
const CATCH_UP_PER_SECOND: f64 = 1.6;
/// The camera's collision radius against wood and walls.
const RADIUS_M: f64 = 0.3;
/// The furthest that one click can lead.
const MAX_WALK_M: f64 = 120.0;
/// Entering first-person mode widens the field of view to at least this.
const LENS_DEGREES: f64 = 55.0;

/// A circular collider at eye height: its centre in xz and its radius, in scene units.
pub type Collider = (DVec2, f64);

#[derive(Clone, Copy, Debug)]
pub struct Walker {
    eye: DVec3,
    /// Yaw in radians, from -z toward the left.
    heading: f64,
    /// Radians above the horizontal.
    pitch: f64,
    /// Distance from the eye to the point in focus, in scene units.
    focus_distance: f64,
    /// The point in xz that the camera is walking to.
    goal: Option<DVec2>,
    pub lens_degrees: Option<f64>,
}

/// The length of a metre in scene units. A figure that is not of a tree's size is taken to be 20 m tall.
pub fn metre(stage: &Stage) -> f64 {
    let physical = f64::from(stage.main().profile().unit_m).recip();
    if (2.0..120.0).contains(&(stage.terrain.unit / physical)) { physical } else { stage.terrain.unit / 20.0 }
}

impl Walker {
    /// Starts at the scene's `camera.eye` if it has one, or else in front of the tree, on the side that was in view.
    pub fn new(shot: &Shot, stage: &Stage) -> Self {
        let arrival = || {
            let (hull, side) = (stage.hull, DVec2::from_angle(stage.eye.turn).yx());
            let position = hull.axis + side * (1.05 * hull.size()).max(2.0 * metre(stage));
            let height = stage.terrain.height(position) + EYE_M * metre(stage);
            Standpoint { eye: position.extend(height).xzy(), target: hull.axis.extend(0.42 * hull.top).xzy() }
        };
        let start = stage.standpoint.unwrap_or_else(arrival);
        let (forward, lens) = (start.way(), shot.settings.camera.lens);
        Self {
            eye: start.eye,
            heading: (-forward.x).atan2(-forward.z),
            pitch: forward.y.clamp(-1.0, 1.0).asin(),
            focus_distance: start.eye.distance(start.target).max(0.1 * metre(stage)),
            goal: None,
            lens_degrees: (stage.standpoint.is_none() && lens < LENS_DEGREES).then_some(LENS_DEGREES),
        }
    }

    fn ahead(&self) -> DVec2 {
        -DVec2::from_angle(self.heading).yx()
    }

    pub fn standpoint(&self) -> Standpoint {
        let forward = (self.ahead() * self.pitch.cos()).extend(self.pitch.sin()).xzy();
        Standpoint { eye: self.eye, target: self.eye + forward * self.focus_distance }
    }

    pub fn is_moving(&self) -> bool {
        self.goal.is_some()
    }

    /// Turns by radians (x to the right, y up). The pitch stops just short of vertical, so the heading stays defined.
    pub fn look(&mut self, by: DVec2) {
        const STEEPEST: f64 = FRAC_PI_2 - 2e-3;
        (self.heading, self.pitch) = (self.heading - by.x, (self.pitch + by.y).clamp(-STEEPEST, STEEPEST));
    }

    /// Moves the goal by `strides` (x to the right, y ahead). A held key never takes the goal far ahead of the camera.
    pub fn step(&mut self, strides: DVec2, metre: f64) {
        let by = (self.ahead().perp() * strides.x + self.ahead() * strides.y) * STRIDE_M * metre;
        let left = self.goal.map_or(DVec2::ZERO, |goal| goal - self.eye.xz());
        self.goal = Some(self.eye.xz() + (left + by).clamp_length_max(by.length().max(2.0 * metre)));
    }

    /// Sets the goal to the terrain under a screen position, found by ray marching. `screen` is in viewport heights
    /// from the centre.
    pub fn go_to(&mut self, screen: DVec2, stage: &Stage) {
        let ray = (stage.eye.axes() * (screen * stage.eye.inverse_distance).extend(-1.0)).normalize();
        let points =
            (1..=1200).map(|step| self.eye + ray * f64::from(step) / 1200.0 * MAX_WALK_M * metre(stage));
        let hit = points.into_iter().find(|point| point.y < stage.terrain.height(point.xz()));
        let far = (ray.y < 0.0).then(|| self.eye + ray * MAX_WALK_M * metre(stage));
        self.goal = hit.or(far).map(DVec3::xz).or(self.goal);
    }

    /// Walks toward the goal for `elapsed` seconds. The goal is dropped once it is reached or blocked.
    pub fn advance(&mut self, elapsed: f64, shot: &Shot, stage: &Stage, colliders: &[Collider]) {
        let (Some(goal), metre, start) = (self.goal, metre(stage), self.eye.xz()) else { return };
        let left = goal - start;
        let wanted = left.clamp_length_max(
            (BASE_SPEED_M_PER_SECOND * metre + CATCH_UP_PER_SECOND * left.length()) * elapsed,
        );
        let walls = shot.figure.walls();
        let is_walled = |position: DVec2| {
            walls.iter().any(|wall| {
                wall.holds(position.extend(self.eye.y).xzy().as_vec3(), (RADIUS_M * metre) as f32)
            })
        };
        // Move in short substeps, so that the camera slides around a trunk and never tunnels through it.
        let (steps, mut position) = ((wanted.length() / (0.1 * metre)).ceil().max(1.0), start);
        for _ in 0..steps as u32 {
            let mut next = position + wanted / steps;
            for (middle, radius) in colliders {
                let (offset, least) = (next - middle, radius + RADIUS_M * metre);
                if offset.length() < least {
                    next = middle + (offset + 0.05 * wanted.perp() / steps).normalize_or(DVec2::X) * least;
                }
            }
            position = if is_walled(next) && !is_walled(position) { position } else { next };
        }
        // A camera that starts higher or lower eases to eye height as it moves.
        let above = self.eye.y - stage.terrain.height(start) - EYE_M * metre;
        self.eye = position
            .extend(stage.terrain.height(position) + EYE_M * metre + above * (-4.0 * elapsed).exp())
            .xzy();
        let is_blocked = position.distance(start) < 0.02 * wanted.length();
        // The goal lies inside a collider that the camera has reached, so it can come no closer.
        let is_taken = colliders.iter().any(|(middle, radius)| {
            let least = radius + RADIUS_M * metre;
            goal.distance(*middle) < least && position.distance(*middle) < 1.01 * least
        });
        self.goal = (position.distance(goal) > 1e-3 * metre && !is_blocked && !is_taken).then_some(goal);
    }

    /// The edits that write this camera into a scene.
    pub fn edits(&self) -> Vec<Edit> {
        let Standpoint { eye, target } = self.standpoint();
        let set = |key: &str, point: DVec3| {
            Edit::Set(key.into(), toml_numbers(point.to_array().map(|part| tidy(part, 4))))
        };
        let unused = [
            key!(camera.height),
            key!(camera.anchor),
            key!(camera.dive),
            key!(camera.orbit),
            key!(camera.drift),
        ];
        [set(key!(camera.eye), eye), set(key!(camera.center), target)]
            .into_iter()
            .chain(unused.map(|key| Edit::Remove(key.into())))
            .chain(self.lens_degrees.map(|lens| Edit::number(key!(camera.lens), lens)))
            .collect()
    }
}
