//! The light of one frame, and what it makes of a surface. Twin of `shaders/volume/shade.wgsl`, for SVG.

use glam::{Vec2, Vec3A, Vec4, Vec4Swizzles};

use super::mist::Mist;
use crate::color::{self, Color, linear};
use crate::motion::season::TimeOfYear;
use crate::motion::smoothstep;
use crate::shot::Shot;
use crate::shot::stage::{self, Stage};

/// A surface throws back this share of the colour that a scene gives it.
pub const REFLECTANCE: f32 = 0.72;
/// The share of the sky that a closed forest hides from its floor.
const CLOSED_CANOPY: f32 = 0.88;
const SNOW: Vec3A = Vec3A::new(0.8, 0.82, 0.86);
/// What a leaf lets through over what it throws back: one with no blue in it, and a pale petal.
pub const TRANSMISSION: [Vec3A; 2] = [Vec3A::new(1.0, 1.13, 0.47), Vec3A::new(1.0, 0.95, 0.78)];

pub fn albedo(color: Color) -> Vec3A {
    linear(color) * REFLECTANCE
}

/// As the GPU reads a colour: the root of its albedo, and its opacity.
pub fn paint(color: Color) -> [u8; 4] {
    color::bytes(albedo(color).sqrt().extend(color.w))
}

pub fn transmitted(albedo: Vec3A) -> Vec3A {
    (albedo * TRANSMISSION[0].lerp(TRANSMISSION[1], (albedo.z / (albedo.y + 1e-4)).min(1.0)))
        .min(1.0 - albedo)
}

/// Light is given as what a white surface that faces it would throw back.
#[derive(Clone, Copy, Debug, Default)]
pub struct Shading {
    /// Toward the sun, or by night the moon. And toward the sun even then.
    pub to_light: Vec3A,
    pub to_sun: Vec3A,
    pub sun: Vec3A,
    pub sky: Vec3A,
    /// What comes back from the ground.
    pub ground: Vec3A,
    pub exposure: f32,
    pub night: f32,
    pub snow: f32,
    /// The share of its light that a typical leaf scatters.
    pub foliage: Vec3A,
    /// The share of its summer's shade that a crown casts, and that of the sky which a forest hides at its floor.
    pub leafiness: f32,
    pub canopy_occlusion: f32,
    pub overcast: f32,
}

#[derive(Clone, Copy)]
pub struct Surface {
    pub albedo: Vec3A,
    pub is_thin: bool,
    pub gloss: f32,
    /// Of the face that is seen, and to the eye.
    pub normal: Vec3A,
    pub toward: Vec3A,
    /// The shares of the sky and the ground on that face, and then on the other.
    pub ambient: Vec4,
    /// The share of the sun that reaches it, and that of the sky which the trees about it leave.
    pub sunlit: f32,
    pub sky_visibility: f32,
    /// The optical depth of the foliage toward the sun.
    pub sun_depth: f32,
    pub takes_snow: bool,
}

impl Shading {
    pub fn new(shot: &Shot, stage: &Stage) -> Self {
        let (settings, daylight, to_light) = (&shot.settings, &stage.daylight, Vec3A::from(stage.sun));
        // Clouds add their white to the sky, and so does the land about, which the table of the sky does not hold.
        let sky = daylight.sky
            + daylight.direct * to_light.y.max(0.0).sqrt() * (0.035 + 0.15 * settings.sky.clouds as f32);
        let (sun, sky) = Mist::new(&settings.ground).dimmed(daylight.direct, sky, to_light.y);
        let (ground, season) = (stage::ground_color(settings), TimeOfYear::of(settings));
        let look = &stage.main().profile().looks[0];
        let (foliage, leafiness) =
            look.foliage.as_ref().map_or((albedo(look.gradient.at(0.7)), 1.0), |foliage| {
                let own = albedo(foliage.color_in(season, 0.5));
                (own + transmitted(own), 0.3 + 0.7 * foliage.phase(season, 0.5).leafiness())
            });
        Self {
            to_light,
            to_sun: stage::sun(&settings.light).into(),
            sun,
            sky,
            ground: Vec3A::splat(0.15).lerp(0.75 * albedo(ground), ground.w)
                * (sun * to_light.y.max(0.0) + sky),
            exposure: daylight.exposure / (1.0 + 0.25 * stage::snow(settings)),
            night: daylight.night,
            snow: stage::snow(settings),
            foliage,
            leafiness,
            canopy_occlusion: CLOSED_CANOPY * leafiness,
            overcast: settings.sky.overcast as f32,
        }
    }

    /// What comes through a forest's leaves, in place of the sky that they hide.
    pub fn through_canopy(&self) -> Vec3A {
        (self.foliage * 0.3 + 0.012) * (self.sun * (0.2 + 0.8 * self.to_light.y.max(0.0)) + self.sky) * 0.5
    }

    fn bounce(&self, openness: f32, sun_depth: f32, scattering: Vec3A, about: Vec3A) -> Vec3A {
        let loss = (1.0 - 0.972 * scattering).sqrt();
        let sunlit = 1.38 * (-3.8 * sun_depth * loss).exp() / (1.0 + loss);
        0.5 * scattering * (self.sun * sunlit + about * openness / (1.0 - scattering * (1.0 - openness)))
    }

    /// What a tuft's albedo is multiplied by, as its leaves shade one another. `toward` points at the eye.
    pub fn bunched(&self, hidden: f32, toward: Vec3A) -> f32 {
        1.0 - hidden * (0.6 - 0.4 * toward.dot(self.to_light)) * self.sun.y / (self.sun.y + self.sky.y + 1e-9)
    }

    pub fn radiance(&self, surface: &Surface) -> Vec3A {
        let Surface { normal, is_thin, .. } = *surface;
        let upward = 0.5 + 0.5 * normal.y;
        let ambient =
            Vec4::new(upward, 1.0 - upward, 1.0 - upward, upward).lerp(surface.ambient, self.leafiness);
        let sky = self.through_canopy().lerp(self.sky, surface.sky_visibility);
        let ground = self.ground * surface.sky_visibility;
        let openness = (ambient.element_sum() / 2.0).clamp(1e-3, 1.0);
        let level = if is_thin { normal.y.abs() } else { normal.y };
        let snowed = smoothstep(0.0, 0.2, level - 1.05 + 0.62 * self.snow)
            * (8.0 * self.snow).min(1.0)
            * f32::from(surface.takes_snow);
        let albedo = surface.albedo.lerp(SNOW, snowed);
        let passed = transmitted(albedo) * f32::from(is_thin) * (1.0 - 0.5 * snowed);
        let (scattering, facing) =
            (if is_thin { albedo + passed } else { self.foliage }, normal.dot(self.to_light));
        let leaves = self.bounce(
            openness,
            surface.sun_depth + 2.5 * (1.0 - surface.sky_visibility),
            scattering,
            sky + ground,
        );
        let face = |cosine: f32, open: Vec2| {
            self.sun * surface.sunlit * cosine.max(0.0)
                + leaves
                + (sky - leaves) * open.x
                + (ground - leaves) * open.y
        };
        let half_way = (surface.toward + self.to_light).normalize_or(normal);
        let spread = 1.0 - 0.93 * normal.dot(half_way).max(0.0).powi(2);
        let grazing = [half_way, normal].map(|way| 1.0 - way.dot(surface.toward).clamp(0.0, 1.0));
        let fresnel = grazing.map(|grazing| 0.04 + 0.96 * grazing.powi(5));
        let glint =
            0.0175 / (spread * spread) * fresnel[0] * (4.0 * facing).clamp(0.0, 1.0) / (1.3 - grazing[1]);
        let shine = self.sun * surface.sunlit * glint + sky * ambient.x * fresnel[1].min(0.2);
        albedo * face(facing, ambient.xy())
            + passed * face(-facing, ambient.zw())
            + shine * (1.8 * surface.gloss.sqrt()).min(1.0)
    }

    /// `seen` is a cloud's opacity, and that times how sunlit it is.
    pub fn cloud(&self, seen: Vec2) -> Vec3A {
        (self.sun * 0.9 * seen.y + (self.sky * Vec3A::new(0.95, 1.0, 0.88) + self.sun * 0.03) * seen.x)
            * (1.0 - 0.7 * self.night)
    }

    /// From light to sRGB.
    pub fn tone_map(&self, light: Vec3A) -> Vec3A {
        let exposed = (light * self.exposure).max(Vec3A::ZERO);
        let level = 1.0 - (-exposed * (exposed + 0.055) / (exposed + 0.05)).exp();
        (level.sqrt() * 0.75 + level.sqrt().sqrt() * 0.39 - level * 0.055 - 0.085)
            .clamp(Vec3A::ZERO, Vec3A::ONE)
    }

    /// The light that the film turns into a colour.
    pub fn inverse_tone_map(&self, color: Color) -> Vec3A {
        let (mut low, mut high) = (Vec3A::ZERO, Vec3A::splat(8.0 / self.exposure));
        for _ in 0..16 {
            let middle = low.midpoint(high);
            let is_dark = self.tone_map(middle).cmplt(Vec3A::from_vec4(color));
            (low, high) = (Vec3A::select(is_dark, middle, low), Vec3A::select(is_dark, high, middle));
        }
        high
    }
}
