//! The sky and the ground about a tree with volume.

use glam::{Mat3A, Vec2, Vec3, Vec3A, Vec4};

use super::daylight::Daylight;
use super::setting::Setting;
use super::survey::Sight;
use crate::color::{Color, Gradient};
use crate::frame::shot::Shot;

/// A pot's radius at its rim and at its foot, and its height. Twin of `POT` in `shaders/pot.wgsl`.
pub const POT: Vec3 = Vec3::new(0.34, 0.28, 0.115);

/// All that decides how they look. Lengths have the hull's size as their unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Land {
    /// From high up to the horizon; without ground, from the top of the picture to its bottom.
    pub sky: Gradient,
    /// Transparent if there is none.
    pub ground: Color,
    pub haze: Vec3A,
    pub has_hills: bool,
    /// Transparent if there is none. Its top is at height 0, and the ground is then under it.
    pub pot: Color,
    /// From view space to the scene's axes.
    pub axes: Mat3A,
    pub center: Vec3,
    pub height: f32,
    pub closeness: f32,
    /// The picture's height, where its middle lies in the region, and how high the horizon is there.
    pub px: f32,
    pub middle: Vec2,
    pub horizon: f32,
    /// Gives the height over the ground in pixels, from a place in the region, a depth and 1.
    pub plane: Vec4,
    pub daylight: Daylight,
    /// The radius of the crown and of the trunk's foot, as they are now.
    pub crown: f32,
    pub foot: f32,
}

pub fn horizon(setting: &Setting, sight: &Sight) -> f32 {
    let eye = setting.eye;
    let rise = if eye.closeness > 0.0 {
        eye.tilt.tan() / eye.closeness
    } else {
        (setting.hull.size() * 8.0 * eye.tilt.sin() - setting.center.y * eye.tilt.cos()) / setting.height
    };
    sight.middle.y + sight.px * rise.clamp(-1e4, 1e4) as f32
}

impl Land {
    pub fn new(shot: &Shot, setting: &Setting, sight: &Sight) -> Self {
        let (style, unit) = (&shot.settings.style, setting.hull.size());
        let sky = Gradient::new(&style.background);
        let up: Vec3A = sight.turn.y_axis;
        let over = (setting.center.y / setting.height).clamp(-1e9, 1e9) as f32;
        // A point of view space is (place - middle) / scale, and its depth is linear in that scale or in its z.
        let (by_depth, constant) = if sight.closeness > 0.0 {
            (
                (over + up.z / sight.closeness) * sight.px / sight.depth(0.0),
                -up.z * sight.px / sight.closeness,
            )
        } else {
            (up.z / sight.slope(0.0), over * sight.px - 0.5 * up.z / sight.slope(0.0))
        };
        let stance = &sight.stance;
        Self {
            ground: if sky.opacity() > 0.0 { style.ground } else { Color::ZERO },
            sky,
            haze: sight.haze,
            has_hills: style.hills,
            pot: style.pot,
            axes: sight.turn.transpose(),
            center: (setting.center / unit).as_vec3(),
            height: (setting.height / unit).max(1e-7) as f32,
            closeness: sight.closeness,
            px: sight.px,
            middle: sight.middle,
            horizon: horizon(setting, sight),
            plane: Vec4::new(up.x, up.y, by_depth, constant - up.truncate().dot(sight.middle)),
            daylight: sight.daylight,
            crown: (stance.stature * setting.hull.radius() / unit) as f32,
            foot: (stance.radius(&stance.root(shot.seed), 0.0) / unit) as f32,
        }
    }

    /// The height of the ground.
    pub fn floor(&self) -> f32 {
        if self.pot.w > 0.0 { -POT.z } else { 0.0 }
    }

    /// The pixel that shows a point.
    pub fn project(&self, point: Vec3) -> Vec2 {
        let seen = self.axes.transpose() * (point - self.center) / self.height;
        self.middle + seen.truncate() * self.px / (1.0 - seen.z * self.closeness).max(1e-3)
    }

    pub fn has_ground(&self) -> bool {
        self.ground.w > 0.0
    }

    /// The heights in the region between which the sky's gradient runs.
    pub fn sky_span(&self) -> [f32; 2] {
        const SLOPE: f32 = 0.55;
        if self.has_ground() && self.closeness > 0.0 {
            [self.horizon + SLOPE * self.px / self.closeness, self.horizon]
        } else {
            [0.5, -0.5].map(|side| self.middle.y + side * self.px)
        }
    }

    /// The ground that a pixel under the horizon shows. Twin of `meet` in `shaders/land.wgsl`.
    pub fn meet(&self, pixel: Vec2) -> Vec3 {
        let place = (pixel - self.middle) / self.px;
        let (start, least) =
            if self.closeness > 0.0 { (Vec3::Z / self.closeness, 1e-4) } else { (place.extend(0.0), 0.05) };
        let (start, way) = (
            self.center + self.axes * start * self.height,
            self.axes * (place * self.closeness).extend(-1.0),
        );
        (start + way * ((start.y - self.floor()) / (-way.y).max(least))).with_y(self.floor())
    }

    /// Whether both have the same picture without the tree and its shadow.
    pub fn looks_like(&self, other: &Self) -> bool {
        *self == Self { crown: self.crown, foot: self.foot, ..other.clone() }
    }
}
