//! The sky and the ground about a tree with volume.

use glam::{Mat3A, Vec2, Vec3, Vec3A, Vec4};

use super::daylight::Daylight;
use super::sight::{MIST, Sight};
use crate::color::{Color, Gradient};
use crate::motion::season;
use crate::scene::settings::Settings;
use crate::shot::Shot;
use crate::shot::stage::{self, Stage};
use crate::world::POT;

/// All that decides how they look. Lengths have the hull's size as their unit.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Land {
    /// From high up to the horizon; without ground, from the top of the picture to its bottom.
    pub sky: Gradient,
    /// Transparent if there is none.
    pub ground: Color,
    pub haze: Vec3A,
    pub mist: f32,
    pub relief: f32,
    pub snow: f32,
    /// Toward the sun in the scene's axes, if the sky shows it, and by night the moon and the stars.
    pub sun: Option<Vec3>,
    /// The share of the sun that reaches the ground beyond the shadow's map.
    pub glimmer: f32,
    pub has_hills: bool,
    /// Transparent if there is none. Its top is at height 0, and the ground is then under it.
    pub pot: Color,
    /// From view space to the scene's axes.
    pub axes: Mat3A,
    pub center: Vec3,
    pub height: f32,
    pub inverse_distance: f32,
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

/// The ground's colour, as the year and the snow have left it.
pub fn color(settings: &Settings) -> Color {
    let (own, dryness) = (settings.style.ground, stage::time_of_year(settings).map_or(0.0, season::dryness));
    let withered = own.lerp(Color::new(0.53, 0.47, 0.27, own.w), 0.7 * dryness);
    // Snow is brighter than any paint.
    withered.lerp(Color::new(1.04, 1.08, 1.14, own.w), stage::snow(settings))
}

pub fn horizon(stage: &Stage, sight: &Sight) -> f32 {
    let eye = stage.eye;
    let rise = if eye.inverse_distance > 0.0 {
        eye.tilt.tan() / eye.inverse_distance
    } else {
        (stage.hull.size() * 8.0 * eye.tilt.sin() - stage.center.y * eye.tilt.cos()) / stage.height
    };
    sight.middle.y + sight.px * rise.clamp(-1e4, 1e4) as f32
}

impl Land {
    pub fn new(shot: &Shot, stage: &Stage, sight: &Sight) -> Self {
        let (style, unit) = (&shot.settings.style, stage.hull.size());
        let sky = super::sky::gradient(&shot.settings);
        let up: Vec3A = sight.turn.y_axis;
        let over = (stage.center.y / stage.height).clamp(-1e9, 1e9) as f32;
        // A point of view space is (place - middle) / scale, and its depth is linear in that scale or in its z.
        let (by_depth, constant) = if sight.inverse_distance > 0.0 {
            (
                (over + up.z / sight.inverse_distance) * sight.px / sight.depth(0.0),
                -up.z * sight.px / sight.inverse_distance,
            )
        } else {
            (up.z / sight.slope(0.0), over * sight.px - 0.5 * up.z / sight.slope(0.0))
        };
        let spatial = &sight.spatial;
        Self {
            ground: if sky.opacity() > 0.0 { color(&shot.settings) } else { Color::ZERO },
            sky,
            haze: sight.haze,
            mist: MIST * shot.settings.ground.haze as f32,
            relief: stage.terrain.relief as f32,
            snow: sight.snow,
            sun: shot.settings.sky.natural.then(|| stage::sun(&shot.settings.light)),
            glimmer: 1.0 - 0.6 * sight.crowding * (shot.progress * shot.progress) as f32,
            has_hills: style.hills,
            pot: style.pot,
            axes: sight.turn.transpose(),
            center: (stage.center / unit).as_vec3(),
            height: (stage.height / unit).max(1e-7) as f32,
            inverse_distance: sight.inverse_distance,
            px: sight.px,
            middle: sight.middle,
            horizon: horizon(stage, sight),
            plane: Vec4::new(up.x, up.y, by_depth, constant - up.truncate().dot(sight.middle)),
            daylight: sight.daylight,
            crown: (spatial.stature * stage.hull.radius() / unit) as f32,
            foot: (spatial.radius(&spatial.root(shot.seed), 0.0) / unit) as f32,
        }
    }

    /// The height of the ground.
    pub fn floor(&self) -> f32 {
        if self.pot.w > 0.0 { -POT.z } else { 0.0 }
    }

    /// A point in view space.
    #[inline]
    pub fn seen(&self, point: Vec3) -> Vec3A {
        self.axes.transpose() * Vec3A::from(point - self.center) / self.height
    }

    /// Where the eye is. An orthographic one counts as over what it looks at.
    pub fn eye(&self) -> Vec3 {
        self.center
            + Vec3::from(self.axes.z_axis)
                * if self.inverse_distance > 0.0 { self.height / self.inverse_distance } else { 0.0 }
    }

    /// The sine of the angle at which the eye looks down on a point, though never next to nothing.
    pub fn steepness(&self, point: Vec3) -> f32 {
        let sine = if self.inverse_distance > 0.0 {
            (self.eye() - point).normalize_or_zero().y
        } else {
            self.axes.z_axis.y
        };
        sine.max(0.03)
    }

    /// The pixel that shows a point.
    pub fn project(&self, point: Vec3) -> Vec2 {
        let seen = self.seen(point);
        self.middle + seen.truncate() * self.px / (1.0 - seen.z * self.inverse_distance).max(1e-3)
    }

    pub fn has_ground(&self) -> bool {
        self.ground.w > 0.0
    }

    /// The heights in the region between which the sky's gradient runs.
    pub fn sky_span(&self) -> [f32; 2] {
        const SLOPE: f32 = 0.55;
        if self.has_ground() && self.inverse_distance > 0.0 {
            [self.horizon + SLOPE * self.px / self.inverse_distance, self.horizon]
        } else {
            [0.5, -0.5].map(|side| self.middle.y + side * self.px)
        }
    }

    /// The ground that a pixel under the horizon shows. Twin of `meet` in `shaders/land.wgsl`.
    pub fn meet(&self, pixel: Vec2) -> Vec3 {
        let place = (pixel - self.middle) / self.px;
        let (start, least) = if self.inverse_distance > 0.0 {
            (Vec3::Z / self.inverse_distance, 1e-4)
        } else {
            (place.extend(0.0), 0.05)
        };
        let (start, way) = (
            self.center + self.axes * start * self.height,
            self.axes * (place * self.inverse_distance).extend(-1.0),
        );
        (start + way * ((start.y - self.floor()) / (-way.y).max(least))).with_y(self.floor())
    }

    /// Whether both have the same picture without the tree and its shadow.
    pub fn looks_like(&self, other: &Self) -> bool {
        *self == Self { crown: self.crown, foot: self.foot, glimmer: self.glimmer, ..other.clone() }
    }
}
