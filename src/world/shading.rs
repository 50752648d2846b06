//! The lights and the exposure of one frame, the albedos that scene colours stand for, and tone mapping.

use glam::Vec3A;

use super::mist::Mist;
use crate::color::{self, Color, linear};
use crate::motion::season::TimeOfYear;
use crate::shot::Shot;
use crate::shot::stage::{self, Stage};

/// The albedo of a surface whose colour in the scene is white.
pub const REFLECTANCE: f32 = 0.72;
/// Transmittance over reflectance, for a leaf with no blue in it and for a pale petal. Must match
/// `TRANSMISSION_RATIO_LEAF` and `TRANSMISSION_RATIO_PETAL` in the shaders.
pub const LEAF_TRANSMISSION: Vec3A = Vec3A::new(1.0, 1.13, 0.47);
pub const PETAL_TRANSMISSION: Vec3A = Vec3A::new(1.0, 0.95, 0.78);
/// Keeps a leaf's ratio of blue to green from dividing by 0.
const GREEN_EPSILON: f32 = 1e-4;

/// The fractions of the sunlight that the surrounding land, and full cloud cover, add to the ambient light. The sky-view
/// table has neither.
const LAND_FILL: f32 = 0.035;
const CLOUD_FILL: f32 = 0.15;
/// The albedo that stands in for a transparent ground.
const MISSING_GROUND_ALBEDO: f32 = 0.15;
/// The fraction of the ground's light that is left after shadows have fallen on it.
const GROUND_UNSHADOWED: f32 = 0.75;
/// Full snow cover divides the exposure by 1 plus this.
const SNOW_EXPOSURE_DROP: f32 = 0.25;

/// The tint of a typical leaf, and for a plant without leaves the position of a typical twig in its gradient.
const TYPICAL_TINT: f32 = 0.5;
const TYPICAL_TWIG_TONE: f32 = 0.7;
/// The fractions of a crown's summer shade that are cast by its wood and by its leaves.
const WOOD_SHADE: f32 = 0.3;
pub const LEAF_SHADE: f32 = 0.7;
/// The fraction of the sky that a closed forest hides from its floor.
const CLOSED_CANOPY: f32 = 0.88;
/// A canopy passes this fraction of what its leaves scatter, and this fraction of white light through its gaps.
const CANOPY_SCATTER: f32 = 0.3;
const CANOPY_GAPS: f32 = 0.012;
/// The fraction of the sunlight that a canopy catches from the horizon, and what it gains by the zenith.
const CANOPY_LOW_SUN: f32 = 0.2;
const CANOPY_HIGH_SUN_GAIN: f32 = 0.8;

/// The toe of the tone curve. Must match `TONE_TOE_NUMERATOR` and `TONE_TOE_DENOMINATOR` in the shaders.
const TOE_NUMERATOR: f32 = 0.055;
const TOE_DENOMINATOR: f32 = 0.05;
/// The exposed light at which the tone curve has reached white.
const WHITE_POINT: f32 = 8.0;
const BISECTIONS: usize = 16;

/// The linear albedo of a scene's colour.
pub fn albedo(color: Color) -> Vec3A {
    linear(color) * REFLECTANCE
}

/// Packs a scene's colour for a mesh, as the square root of its albedo, and its opacity.
pub fn paint(color: Color) -> [u8; 4] {
    color::bytes(albedo(color).sqrt().extend(color.w))
}

/// The diffuse transmittance of a leaf or a petal with this albedo. The sum of the two never exceeds 1.
pub fn transmitted(albedo: Vec3A) -> Vec3A {
    let paleness = (albedo.z / (albedo.y + GREEN_EPSILON)).min(1.0);
    (albedo * LEAF_TRANSMISSION.lerp(PETAL_TRANSMISSION, paleness)).min(1.0 - albedo)
}

/// A fit to the sRGB transfer function, in square roots. Must match the shader function of the same name.
fn srgb_from_linear(light: Vec3A) -> Vec3A {
    (light.sqrt() * 0.75 + light.sqrt().sqrt() * 0.39 - light * 0.055 - 0.085).clamp(Vec3A::ZERO, Vec3A::ONE)
}

/// Each light is given as the radiance that a white diffuse surface facing it would reflect.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shading {
    /// The direction to the sun, or by night to the moon.
    pub to_light: Vec3A,
    /// The direction to the sun, even by night.
    pub to_sun: Vec3A,
    /// Direct light from `to_light`.
    pub sun_light: Vec3A,
    /// Ambient light from the upper hemisphere.
    pub sky_light: Vec3A,
    /// Ambient light from the lower hemisphere, which the ground reflects.
    pub ground_light: Vec3A,
    /// Scales light before tone mapping.
    pub exposure: f32,
    /// 0 by day, rising to 1 at night.
    pub night: f32,
    /// The snow cover, from 0 to 1.
    pub snow: f32,
    /// A typical leaf's reflectance plus its transmittance.
    pub foliage_scattering: Vec3A,
    /// The fraction of its summer shade that a crown casts.
    pub leafiness: f32,
    /// The fraction of the sky that a closed forest hides from its floor in this season.
    pub canopy_occlusion: f32,
    /// From 0 for a clear sky to 1 for a sheet of cloud.
    pub overcast: f32,
}

impl Shading {
    pub fn new(shot: &Shot, stage: &Stage) -> Self {
        let (settings, daylight, to_light) = (&shot.settings, &stage.daylight, Vec3A::from(stage.sun));
        let fill = LAND_FILL + CLOUD_FILL * settings.sky.clouds as f32;
        let sky_light = daylight.sky + daylight.direct * to_light.y.max(0.0).sqrt() * fill;
        let (sun_light, sky_light) =
            Mist::new(&settings.ground).dimmed(daylight.direct, sky_light, to_light.y);
        let (ground, season) = (stage::ground_color(settings), TimeOfYear::of(settings));
        let ground_albedo =
            Vec3A::splat(MISSING_GROUND_ALBEDO).lerp(GROUND_UNSHADOWED * albedo(ground), ground.w);
        let look = &stage.main().profile().looks[0];
        let (foliage_scattering, leafiness) =
            look.foliage_at(shot.age).map_or((albedo(look.gradient.at(TYPICAL_TWIG_TONE)), 1.0), |foliage| {
                let leaf = albedo(foliage.color_in(season, TYPICAL_TINT));
                (
                    leaf + transmitted(leaf),
                    WOOD_SHADE + LEAF_SHADE * foliage.phase(season, TYPICAL_TINT).leafiness(),
                )
            });
        Self {
            to_light,
            to_sun: stage::sun(&settings.light).into(),
            sun_light,
            sky_light,
            ground_light: ground_albedo * (sun_light * to_light.y.max(0.0) + sky_light),
            exposure: daylight.exposure / (1.0 + SNOW_EXPOSURE_DROP * stage::snow(settings)),
            night: daylight.night,
            snow: stage::snow(settings),
            foliage_scattering,
            leafiness,
            canopy_occlusion: CLOSED_CANOPY * leafiness,
            overcast: settings.sky.overcast as f32,
        }
    }

    /// The light that comes down through a forest's leaves, in place of the sky that they hide.
    pub fn canopy_light(&self) -> Vec3A {
        let caught = self.sun_light * (CANOPY_LOW_SUN + CANOPY_HIGH_SUN_GAIN * self.to_light.y.max(0.0));
        // Half of the light leaves the canopy upward.
        (self.foliage_scattering * CANOPY_SCATTER + CANOPY_GAPS) * (caught + self.sky_light) * 0.5
    }

    /// Exposes linear light and maps it to sRGB. Must match the shader function `tone_map`, so that a painted sky keeps
    /// its colours.
    pub fn tone_map(&self, light: Vec3A) -> Vec3A {
        let exposed = (light * self.exposure).max(Vec3A::ZERO);
        srgb_from_linear(1.0 - (-exposed * (exposed + TOE_NUMERATOR) / (exposed + TOE_DENOMINATOR)).exp())
    }

    /// The light that `tone_map` turns into `color`, found by bisection.
    pub fn inverse_tone_map(&self, color: Color) -> Vec3A {
        let (mut low, mut high) = (Vec3A::ZERO, Vec3A::splat(WHITE_POINT / self.exposure));
        for _ in 0..BISECTIONS {
            let middle = low.midpoint(high);
            let is_dark = self.tone_map(middle).cmplt(Vec3A::from_vec4(color));
            (low, high) = (Vec3A::select(is_dark, middle, low), Vec3A::select(is_dark, high, middle));
        }
        high
    }
}
