//! The user on foot: the eye stays a person's height over the land, and out of trunks and walls.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3, Vec2Swizzles, Vec3Swizzles};

use crate::scene::edit::{Edit, tidy, toml_numbers};
use crate::scene::key;
use crate::shot::Shot;
use crate::shot::camera::standpoint::Standpoint;
use crate::shot::stage::Stage;

const EYE_M: f64 = 1.7;
/// One press of a key goes so far, and no one goes faster than this and so much for each metre that is left.
const STRIDE_M: f64 = 0.7;
const PACE: (f64, f64) = (1.5, 1.6);
/// The eye keeps so far from wood and walls, and no click leads further than this.
const ELBOW_M: f64 = 0.3;
const FURTHEST_M: f64 = 120.0;
/// Whoever sets off with a narrower lens is given this one.
const LENS_DEGREES: f64 = 55.0;

/// What stands in the way at the eye's height: a place and a radius, in scene units.
pub type Post = (DVec2, f64);

#[derive(Clone, Copy, Debug)]
pub struct Walker {
    eye: DVec3,
    /// Radians round from -z to the left, and up.
    heading: f64,
    pitch: f64,
    /// To what is sharp.
    reach: f64,
    goal: Option<DVec2>,
    pub lens_degrees: Option<f64>,
}

/// In scene units. A figure that is not the size of a tree is taken to be 20 m tall.
pub fn metre(shot: &Shot, stage: &Stage) -> f64 {
    let own = f64::from(shot.figure.plan.unit_m()).recip();
    if (2.0..120.0).contains(&(stage.terrain.unit / own)) { own } else { stage.terrain.unit / 20.0 }
}

impl Walker {
    /// It goes on from a scene's own `camera.eye`. Otherwise it stands before the tree, on the side that was seen.
    pub fn new(shot: &Shot, stage: &Stage) -> Self {
        let arrival = || {
            let (hull, side) = (stage.hull, DVec2::from_angle(stage.eye.turn).yx());
            let place = hull.axis + side * (1.05 * hull.size()).max(2.0 * metre(shot, stage));
            let height = stage.terrain.height(place) + EYE_M * metre(shot, stage);
            Standpoint { eye: place.extend(height).xzy(), target: hull.axis.extend(0.42 * hull.top).xzy() }
        };
        let start = stage.standpoint.unwrap_or_else(arrival);
        let (way, lens) = (start.way(), shot.settings.camera.lens);
        Self {
            eye: start.eye,
            heading: (-way.x).atan2(-way.z),
            pitch: way.y.clamp(-1.0, 1.0).asin(),
            reach: start.eye.distance(start.target).max(0.1 * metre(shot, stage)),
            goal: None,
            lens_degrees: (stage.standpoint.is_none() && lens < LENS_DEGREES).then_some(LENS_DEGREES),
        }
    }

    fn ahead(&self) -> DVec2 {
        -DVec2::from_angle(self.heading).yx()
    }

    pub fn standpoint(&self) -> Standpoint {
        let way = (self.ahead() * self.pitch.cos()).extend(self.pitch.sin()).xzy();
        Standpoint { eye: self.eye, target: self.eye + way * self.reach }
    }

    pub fn is_moving(&self) -> bool {
        self.goal.is_some()
    }

    /// By radians to the right and up. Straight up keeps a trace of the heading.
    pub fn look(&mut self, by: DVec2) {
        const STEEPEST: f64 = FRAC_PI_2 - 2e-3;
        (self.heading, self.pitch) = (self.heading - by.x, (self.pitch + by.y).clamp(-STEEPEST, STEEPEST));
    }

    /// By strides to the right and ahead. A key that is held never gets far ahead of the eye.
    pub fn step(&mut self, strides: DVec2, metre: f64) {
        let by = (self.ahead().perp() * strides.x + self.ahead() * strides.y) * STRIDE_M * metre;
        let left = self.goal.map_or(DVec2::ZERO, |goal| goal - self.eye.xz());
        self.goal = Some(self.eye.xz() + (left + by).clamp_length_max(by.length().max(2.0 * metre)));
    }

    /// Goes to the ground that is seen at a place, which is in the picture's heights from its middle.
    pub fn go_to(&mut self, place: DVec2, shot: &Shot, stage: &Stage) {
        let way = (stage.eye.axes() * (place * stage.eye.inverse_distance).extend(-1.0)).normalize();
        let points = (1..=1200)
            .map(|step| self.eye + way * f64::from(step) / 1200.0 * FURTHEST_M * metre(shot, stage));
        let met = points.into_iter().find(|point| point.y < stage.terrain.height(point.xz()));
        let far = (way.y < 0.0).then(|| self.eye + way * FURTHEST_M * metre(shot, stage));
        self.goal = met.or(far).map(DVec3::xz).or(self.goal);
    }

    pub fn advance(&mut self, elapsed: f64, shot: &Shot, stage: &Stage, posts: &[Post]) {
        let (Some(goal), metre, start) = (self.goal, metre(shot, stage), self.eye.xz()) else { return };
        let left = goal - start;
        let wanted = left.clamp_length_max((PACE.0 * metre + PACE.1 * left.length()) * elapsed);
        let walls = shot.figure.plan.living().map_or(&[][..], |living| &living.site.walls);
        let is_walled = |place: DVec2| {
            walls
                .iter()
                .any(|wall| wall.holds(place.extend(self.eye.y).xzy().as_vec3(), (ELBOW_M * metre) as f32))
        };
        // In short steps, so that it slides round a trunk and never leaps one.
        let (steps, mut place) = ((wanted.length() / (0.1 * metre)).ceil().max(1.0), start);
        for _ in 0..steps as u32 {
            let mut next = place + wanted / steps;
            for (middle, radius) in posts {
                let (offset, least) = (next - middle, radius + ELBOW_M * metre);
                if offset.length() < least {
                    next = middle + (offset + 0.05 * wanted.perp() / steps).normalize_or(DVec2::X) * least;
                }
            }
            place = if is_walled(next) && !is_walled(place) { place } else { next };
        }
        // From higher or lower, it comes to a person's height as it goes.
        let above = self.eye.y - stage.terrain.height(start) - EYE_M * metre;
        self.eye =
            place.extend(stage.terrain.height(place) + EYE_M * metre + above * (-4.0 * elapsed).exp()).xzy();
        let is_blocked = place.distance(start) < 0.02 * wanted.length();
        let is_taken = posts.iter().any(|(middle, radius)| {
            let least = radius + ELBOW_M * metre;
            goal.distance(*middle) < least && place.distance(*middle) < 1.01 * least
        });
        self.goal = (place.distance(goal) > 1e-3 * metre && !is_blocked && !is_taken).then_some(goal);
    }

    /// What makes it a scene's camera.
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
