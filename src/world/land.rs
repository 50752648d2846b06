//! The ground, the air and the sky of one frame.
//!
//! Lengths are in "ground space", whose origin is the main tree's foot and whose unit is that tree's size. A `position`
//! is a point's x and z.

use std::sync::Arc;

use glam::{Vec2, Vec3A, Vec3Swizzles};

use super::level::Quality;
use super::mist::Mist;
use super::painted_sky;
use super::shading::{LEAF_SHADE, Shading, albedo};
use super::view::CameraView;
use crate::color::{Color, Gradient};
use crate::environment::woodland::{MAX_ROWS, Woodland};
use crate::environment::{POT, clouds::Clouds, terrain::Terrain};
use crate::motion::smoothstep;
use crate::shot::Shot;
use crate::shot::stage::{self, Stage};

/// The optical depth of a unit of length at a `ground.haze` of 1, and that of clear air.
const HAZE: f32 = 0.1;
const CLEAR_AIR: f32 = 0.0028;
/// The sine of the elevation at which the sky is sampled for the haze's light.
const HAZE_SINE: f32 = 0.05;
/// However far off the camera is, at most this much air lies before the point that it looks at.
const MAX_EYE_DISTANCE: f32 = 4.0;
/// A painted sky reaches its first colour at this slope above the horizon.
const SKY_SLOPE: f32 = 0.55;
/// An orthographic camera has its horizon this far behind the main tree.
const ORTHOGRAPHIC_HORIZON: f64 = 8.0;
/// Limit on the horizon's distance from the picture's centre, in picture heights.
const MAX_HORIZON: f64 = 1e4;
/// Lower limit on `Land::scale`, which is divided by.
const MIN_SCALE: f64 = 1e-4;

/// The length of a fallen leaf.
const USUAL_LITTER_LENGTH: f32 = 0.81 / 210.0;
/// The square roots of the albedos of a forest's floor, under deciduous and under evergreen trees.
const OLD_LEAVES: Vec3A = Vec3A::new(0.32, 0.255, 0.19);
const OLD_NEEDLES: Vec3A = Vec3A::new(0.33, 0.265, 0.19);
/// Lushness is a ramp in the ratio of the ground's least channel to its greatest: this offset, less this slope.
const LUSHNESS_OFFSET: f32 = 1.9;
const LUSHNESS_SLOPE: f32 = 2.4;
/// A point counts as hidden by the terrain if one of this many samples toward the camera is this far below it.
const TERRAIN_SAMPLES: u8 = 8;
const TERRAIN_BIAS: f32 = 1e-3;
/// The fraction of the sky that the trunk hides from the ground at its foot.
const TRUNK_FOOT_OCCLUSION: f32 = 0.6;

/// Single trees are drawn at least this far beyond the point that is looked at.
const FOREST_HORIZON_MARGIN: f32 = 3.0;
/// The limit on how far they are drawn counts rows as at least this far apart.
const MIN_ROW_SPACING: f64 = 0.55;
/// A canopy's albedo, over the scattering of its leaves.
const CANOPY_REFLECTANCE: f32 = 0.42;
/// A forest's occlusion is full below this fraction of its height.
const CANOPY_FULL_OCCLUSION_HEIGHT: f32 = 0.35;
/// The terrain's mean height at a relief of 1.
const TERRAIN_MEAN_PER_RELIEF: f32 = 0.17;
/// A forest's roof starts at this fraction of `Land::forest_horizon`, and rises over this range of canopy cover.
const ROOFED_DISTANCE_START: f32 = 0.8;
const ROOFED_COVER_START: f32 = 0.08;
const ROOFED_COVER_FULL: f32 = 0.3;
/// The fraction of the roof's height that is opaque in winter, and what full leaf adds to that.
const ROOF_OPAQUE_BARE: f32 = 0.2;
const ROOF_OPAQUE_LEAVES: f32 = 0.5;

/// The main tree as an occluder of the ground: a disc on a trunk. Lengths are in ground space.
#[derive(Clone, Copy, Debug, Default)]
pub struct Crown {
    pub radius: f32,
    /// The height of the disc.
    pub height: f32,
    pub opacity: f32,
    pub trunk_radius: f32,
}

/// The fallen leaves that the ground shader draws. Albedos are stored as their square roots.
#[derive(Clone, Copy, Debug, Default)]
pub struct Litter {
    pub dark: Vec3A,
    pub pale: Vec3A,
    /// How thickly leaves lie under the crowns, from 0 to 1.
    pub cover: f32,
    /// In ground space.
    pub leaf_length: f32,
}

#[derive(Clone, Debug, Default)]
pub struct Land {
    /// The origin of view space.
    pub origin: Vec3A,
    /// The length of a unit of view space.
    pub scale: f32,
    /// The metres in a unit of ground space, for the wind.
    pub unit_m: f32,
    /// The ground's colour, which is transparent if there is no ground.
    pub color: Color,
    pub terrain: Terrain,
    /// The size of the main tree. It is 1 except for a living tree, whose land does not grow with it.
    pub tree_size: f32,
    /// The height of the ground, which is under 0 where the tree stands in a pot.
    pub floor: f32,
    pub woodland: Arc<Woodland>,
    /// The height of a forest's crowns.
    pub canopy_height: f32,
    /// The distance from the camera at which single trees give way to a roof, which is a raised part of the ground.
    pub forest_horizon: f32,
    /// From 0 to 1, as a forest's trees grow wide enough to meet.
    pub canopy_closure: f32,
    /// The square root of the albedo of a forest's floor.
    pub floor_albedo: Vec3A,
    /// The square root of the albedo of a forest's roof.
    pub canopy_albedo: Vec3A,
    /// The scene's `style.moss`.
    pub moss: f32,
    /// From 0 for paper or snow to 1 for grass.
    pub lushness: f32,
    pub crown: Crown,
    pub litter: Litter,
    /// The gradient of a painted sky, or `None` for a physical sky.
    pub painted: Option<Gradient>,
    /// The heights of that gradient's first and last colour, in picture heights from the picture's centre.
    pub sky_span: [f32; 2],
    /// The horizon's height, in picture heights from the picture's centre.
    pub horizon: f32,
    /// Whether the sky shows the sun, the moon and the stars.
    pub has_lights: bool,
    pub clouds: Clouds,
    /// The haze's radiance away from the sun.
    pub haze_away: Vec3A,
    /// The haze's radiance toward the sun.
    pub haze_toward: Vec3A,
    /// The haze's optical depth for a unit of length.
    pub haze_density: f32,
    pub mist: Mist,
    /// The optical depth of a unit of clear air. It is 0 where no horizon is drawn.
    pub clear_air: f32,
    /// The depth of air before the point that is looked at.
    pub eye_distance: f32,
}

impl Land {
    pub fn new(shot: &Shot, stage: &Stage, shading: &Shading, quality: &Quality) -> Self {
        let (settings, unit, eye) = (&shot.settings, stage.terrain.unit, stage.eye);
        let painted = painted_sky::gradient(settings, &stage.daylight, shading);
        let low_sky = |ray: Vec3A| stage.daylight.radiance(ray.with_y(HAZE_SINE).normalize(), Vec3A::X);
        let [haze_away, haze_toward] = painted.as_ref().map_or_else(
            || [low_sky(Vec3A::Z), low_sky(Vec3A::X)],
            |sky| [shading.inverse_tone_map(sky.at(1.0)); 2],
        );
        let opacity = painted.as_ref().map_or(1.0, Gradient::opacity);
        let color = if opacity > 0.0 { stage::ground_color(settings) } else { Color::ZERO };
        let horizon = if eye.inverse_distance > 0.0 {
            eye.tilt.tan() / eye.inverse_distance
        } else {
            (unit * ORTHOGRAPHIC_HORIZON * eye.tilt.sin() - stage.center.y * eye.tilt.cos()) / stage.height
        }
        .clamp(-MAX_HORIZON, MAX_HORIZON) as f32;
        let (has_horizon, hue) = (color.w > 0.0 && eye.inverse_distance > 0.0, albedo(color));
        let scale = (stage.height / unit).max(MIN_SCALE) as f32;
        let tree_size = (stage.hull.size() / unit) as f32;
        Self {
            origin: (stage.center / unit).as_vec3a(),
            scale,
            unit_m: unit as f32 * stage.main().profile().unit_m,
            color,
            terrain: stage.terrain,
            tree_size,
            floor: if settings.style.pot.w > 0.0 { -POT.z * tree_size } else { 0.0 },
            woodland: stage.woodland.clone(),
            canopy_height: stage.maturity.canopy_height,
            forest_horizon: if eye.inverse_distance > 0.0 {
                (quality.forest_rows * settings.forest.spacing as f32)
                    .max(eye.distance() as f32 * scale + FOREST_HORIZON_MARGIN)
            } else {
                f32::MAX
            }
            .min(MAX_ROWS * settings.forest.spacing.max(MIN_ROW_SPACING) as f32),
            canopy_closure: stage.maturity.canopy_closure,
            floor_albedo: if settings.leaves.evergreen { OLD_NEEDLES } else { OLD_LEAVES },
            canopy_albedo: {
                let bare = albedo(stage.main().profile().looks[0].gradient.at(0.5));
                (CANOPY_REFLECTANCE * shading.foliage_scattering)
                    .lerp(bare, (1.0 - shading.leafiness) / LEAF_SHADE)
                    .sqrt()
            },
            moss: settings.style.moss as f32,
            lushness: (LUSHNESS_OFFSET - LUSHNESS_SLOPE * hue.min_element() / hue.max_element().max(1e-4))
                .clamp(0.0, 1.0),
            crown: Crown::default(),
            litter: Litter { leaf_length: USUAL_LITTER_LENGTH, ..Litter::default() },
            haze_away,
            haze_toward,
            painted,
            sky_span: if has_horizon {
                [horizon + SKY_SLOPE / eye.inverse_distance as f32, horizon]
            } else {
                [0.5, -0.5]
            },
            horizon,
            has_lights: (settings.sky.natural || settings.has_physical_sky())
                && eye.inverse_distance > 0.0
                && opacity == 1.0,
            clouds: if opacity > 0.0 { Clouds::new(settings, stage.moment) } else { Clouds::default() },
            haze_density: HAZE * settings.ground.haze as f32 * opacity,
            mist: Mist::new(&settings.ground),
            clear_air: if has_horizon { CLEAR_AIR } else { 0.0 },
            eye_distance: (eye.distance() as f32 * scale).min(MAX_EYE_DISTANCE),
        }
    }

    pub fn has_ground(&self) -> bool {
        self.color.w > 0.0
    }

    pub fn has_forest(&self) -> bool {
        !self.woodland.cover.is_empty()
    }

    /// A forest's canopy cover at its present age, from 0 in the open to 1. Must match the shader function
    /// `canopy_cover`.
    pub fn cover(&self, position: Vec2) -> f32 {
        self.canopy_closure * self.woodland.cover(position)
    }

    /// Whether the terrain hides a point from the camera at `eye`.
    pub fn hides(&self, point: Vec3A, eye: Vec3A) -> bool {
        let steps = if self.terrain.relief > 0.0 { TERRAIN_SAMPLES } else { 1 };
        self.has_ground()
            && (0..steps)
                .map(|step: u8| point.lerp(eye, f32::from(step) / f32::from(TERRAIN_SAMPLES)))
                .any(|at| at.y < self.point(at.xz()).y - TERRAIN_BIAS)
    }

    /// The camera's location. An orthographic camera counts as being at the point that it looks at.
    pub fn eye(&self, camera: &CameraView) -> Vec3A {
        if camera.inverse_distance > 0.0 {
            self.to_ground(camera.axes.z_axis / camera.inverse_distance)
        } else {
            self.origin
        }
    }

    /// Transforms a point from view space to ground space.
    pub fn to_ground(&self, point: Vec3A) -> Vec3A {
        self.origin + point * self.scale
    }

    /// Transforms a point from ground space to view space.
    pub fn to_view(&self, point: Vec3A) -> Vec3A {
        (point - self.origin) / self.scale
    }

    /// The point of the ground's surface at a position.
    pub fn point(&self, position: Vec2) -> Vec3A {
        Vec3A::new(position.x, self.floor + self.terrain.rise(position), position.y)
    }

    /// From 0 to 1, as a distant forest's trees give way to a roof of crowns. Must match the shader function `roofed`.
    pub fn roofed(&self, position: Vec2, eye: Vec2) -> f32 {
        smoothstep(ROOFED_DISTANCE_START, 1.0, position.distance(eye) / self.forest_horizon)
            * smoothstep(ROOFED_COVER_START, ROOFED_COVER_FULL, self.woodland.cover(position))
    }

    /// Whether a distant forest's roof hides a point beyond it from the camera at `eye`.
    pub fn is_behind_roof(&self, point: Vec3A, eye: Vec3A, leafiness: f32) -> bool {
        let share = self.forest_horizon / point.xz().distance(eye.xz());
        let at = eye.lerp(point, share.min(1.0));
        let opaque = self.canopy_height
            * self.roofed(at.xz(), eye.xz())
            * (ROOF_OPAQUE_BARE + ROOF_OPAQUE_LEAVES * leafiness.powi(4));
        self.has_ground() && share < 1.0 && at.y < self.point(at.xz()).y + opaque && opaque > 0.0
    }

    /// The fraction of the sky that the main tree leaves visible from the ground, by analytic ambient occlusion. The
    /// shader function of the same name darkens the ground by it, and auto-exposure must match that.
    pub fn ground_sky_visibility(&self, position: Vec2) -> f32 {
        let square = position.length_squared();
        let Crown { radius, height, opacity, trunk_radius: foot } = self.crown;
        let crown =
            opacity * (radius * radius * height / ((square + height * height).powf(1.5) + 1e-9)).min(1.0);
        (1.0 - crown) * (1.0 - TRUNK_FOOT_OCCLUSION * (foot * foot / (square + 1e-12)).min(1.0))
    }

    /// The fraction of the sky that a forest leaves visible from a point. Must match the shader function
    /// `canopy_sky_visibility`.
    pub fn sky_visibility(&self, point: Vec3A, canopy_occlusion: f32) -> f32 {
        let height = point.y - TERRAIN_MEAN_PER_RELIEF * self.terrain.relief as f32;
        let depth = smoothstep(1.0, CANOPY_FULL_OCCLUSION_HEIGHT, height / self.canopy_height.max(1e-3));
        1.0 - canopy_occlusion * depth * self.cover(point.xz())
    }
}
