//! The ground, the air and the sky of one frame. Ground space has the tree's foot as its origin, and its size as its unit.

use glam::{Vec2, Vec3A, Vec3Swizzles, Vec4};

use super::shading::{Shading, albedo};
use super::view::CameraView;
use crate::color::{Color, Gradient};
use crate::motion::smoothstep;
use crate::shot::Shot;
use crate::shot::stage::{self, Stage};
use crate::world::{POT, clouds::Clouds, noise, terrain::Terrain};

/// The optical depth of a tree's size of air, at a `ground.haze` of 1, and on a clear day.
const MIST: f32 = 0.1;
const CLEAR_AIR: f32 = 0.0028;
/// However far off the eye is, the air counts as only so many tree sizes deep before what it looks at.
pub const NEARBY: f32 = 4.0;
/// Over the horizon, a painted sky reaches its first colour at this slope.
const SKY_SLOPE: f32 = 0.55;

#[derive(Clone, Debug, Default)]
pub struct Land {
    /// From view space to ground space.
    pub origin: Vec3A,
    pub scale: f32,
    /// The length that the wind takes its unit for.
    pub unit_m: f32,
    /// Transparent if there is no ground.
    pub color: Color,
    pub terrain: Terrain,
    pub floor: f32,
    pub has_hills: bool,
    /// From 0 for paper or snow, to 1 for grass.
    pub lushness: f32,
    /// The crown's radius, the height of its middle and its opacity, and the radius of the trunk's foot.
    pub crown: Vec4,
    /// The roots of two albedos, then how thickly leaves lie under the crown, and what share of that elsewhere.
    pub litter: [Vec4; 2],
    /// `None` for the atmosphere's own. It runs between two heights in the picture, from its middle.
    pub painted: Option<Gradient>,
    pub sky_span: [f32; 2],
    pub horizon: f32,
    /// It shows the sun, the moon and the stars.
    pub has_lights: bool,
    pub clouds: Clouds,
    /// The light of the air away from the sun and toward it.
    pub haze: [Vec3A; 2],
    pub mist: f32,
    pub clear_air: f32,
    pub eye_distance: f32,
}

impl Land {
    pub fn new(shot: &Shot, stage: &Stage, shading: &Shading) -> Self {
        let (settings, unit, eye) = (&shot.settings, stage.terrain.unit, stage.eye);
        let daylight = &stage.daylight;
        let low = |way: Vec3A| daylight.radiance(way.with_y(0.05).normalize(), Vec3A::X);
        let painted = (!settings.has_physical_sky()).then(|| {
            let noon = Gradient::new(&settings.style.background);
            let share = if settings.sky.natural {
                smoothstep(26.0, 6.0, settings.light.elevation as f32)
            } else {
                0.0
            };
            let stop = |step: u8| {
                let (own, sine) = (noon.at(f32::from(step) / 4.0), 0.01 + 0.03 * f32::from(4 - step).powi(2));
                // Whichever way the camera looks, it has the glow that lies beside the sun.
                let real = daylight.radiance(Vec3A::new(0.87, sine, 0.5), Vec3A::X);
                own.lerp(shading.film(0.5 * real).extend(own.w), share)
            };
            if share > 0.0 { Gradient::new(&[0, 1, 2, 3, 4].map(stop)) } else { noon }
        });
        let opacity = painted.as_ref().map_or(1.0, Gradient::opacity);
        let color = if opacity > 0.0 { stage::ground_color(settings) } else { Color::ZERO };
        let horizon = if eye.inverse_distance > 0.0 {
            eye.tilt.tan() / eye.inverse_distance
        } else {
            (unit * 8.0 * eye.tilt.sin() - stage.center.y * eye.tilt.cos()) / stage.height
        }
        .clamp(-1e4, 1e4) as f32;
        let (has_horizon, hue) = (color.w > 0.0 && eye.inverse_distance > 0.0, albedo(color));
        let scale = (stage.height / unit).max(1e-4) as f32;
        Self {
            origin: (stage.center / unit).as_vec3a(),
            scale,
            unit_m: unit as f32 * shot.figure.plan.unit_m(),
            color,
            terrain: stage.terrain,
            floor: if settings.style.pot.w > 0.0 { -POT.z } else { 0.0 },
            has_hills: settings.style.hills,
            lushness: (1.9 - 2.4 * hue.min_element() / hue.max_element().max(1e-4)).clamp(0.0, 1.0),
            crown: Vec4::ZERO,
            litter: [Vec4::ZERO; 2],
            haze: painted
                .as_ref()
                .map_or_else(|| [low(Vec3A::Z), low(Vec3A::X)], |sky| [shading.undeveloped(sky.at(1.0)); 2]),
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
            mist: MIST * settings.ground.haze as f32 * opacity,
            clear_air: if has_horizon { CLEAR_AIR } else { 0.0 },
            eye_distance: (eye.distance() as f32 * scale).min(NEARBY),
        }
    }

    pub fn has_ground(&self) -> bool {
        self.color.w > 0.0
    }

    pub fn to_ground(&self, point: Vec3A) -> Vec3A {
        self.origin + point * self.scale
    }

    pub fn to_view(&self, point: Vec3A) -> Vec3A {
        (point - self.origin) / self.scale
    }

    /// The point of the ground over a place. Twin of `rise` in `shaders/volume/ground.wgsl`.
    pub fn point(&self, place: Vec2) -> Vec3A {
        let distance = place.length();
        let far = if self.has_hills && distance > 45.0 {
            (noise::at(place / 2600.0).x + 0.22).max(0.0)
                * 0.06
                * distance.min(500.0)
                * smoothstep(45.0, 300.0, distance)
        } else {
            0.0
        };
        Vec3A::new(
            place.x,
            self.floor + self.terrain.rise(place) * smoothstep(60.0, 30.0, distance) + far,
            place.y,
        )
    }

    /// The share of the sky that the tree leaves to a place.
    pub fn openness(&self, place: Vec2) -> f32 {
        let square = place.length_squared();
        let [radius, height, opacity, foot] = self.crown.to_array();
        let crown =
            opacity * (radius * radius * height / ((square + height * height).powf(1.5) + 1e-9)).min(1.0);
        (1.0 - crown) * (1.0 - 0.6 * (foot * foot / (square + 1e-12)).min(1.0))
    }

    /// The share of the sky that a forest leaves to a point of ground space.
    pub fn unhemmed(&self, point: Vec3A, crowding: f32) -> f32 {
        let depth = (1.0 - 0.9 * (point.y - 0.17 * self.terrain.relief as f32)).clamp(0.0, 1.0);
        1.0 - crowding * depth * (0.4 + 0.5 * point.xz().length()).min(1.0)
    }

    /// The albedo of a place, in pixels of this width, with its woods and its litter evened out.
    pub fn turf(&self, place: Vec2, pixel: f32) -> Vec3A {
        let fading = |frequency: f32| (1.3 - frequency * pixel).clamp(0.0, 1.0);
        let broad = noise::at(place * 0.021).y + 0.8 * noise::at(place * 0.19 + 0.3).z * fading(2.0);
        let patches = noise::at(Vec2::new(place.x + place.y, place.y - place.x) * 0.83) * fading(14.0);
        let dry = (0.25 + 1.5 * broad + 1.1 * patches.y).clamp(0.0, 1.0);
        let tint =
            Vec3A::new(0.84, 0.95, 0.85).lerp(Vec3A::new(1.42, 1.17, 1.3), dry) * (1.0 + 0.3 * patches.z);
        let woods = smoothstep(-0.04, 0.02, noise::at(place / 700.0).w)
            * smoothstep(35.0, 70.0, place.length())
            * f32::from(self.has_hills);
        let under = (1.8 - place.length() / self.crown.x.max(1e-9)).clamp(0.0, 1.0);
        let littered = self.litter[0].w * (self.litter[1].w + (1.0 - self.litter[1].w) * under);
        let root =
            (albedo(self.color).sqrt() * Vec3A::ONE.lerp(tint, self.lushness) * (1.0 - 0.14 * self.lushness))
                .lerp(Vec3A::new(0.17, 0.22, 0.15), 0.75 * woods)
                .lerp(Vec3A::from_vec4(self.litter[0].midpoint(self.litter[1])), 0.6 * littered);
        root * root
    }

    /// The colour in which light from a point of view space arrives. Twin of `through_air`.
    pub fn through_air(&self, light: Vec3A, point: Vec3A, camera: &CameraView, shading: &Shading) -> Vec3A {
        let beyond = -camera.seen(point).z * self.scale;
        let mist = 1.0 / (1.0 + 0.5 * self.mist * (beyond + self.eye_distance - 1.2).max(0.0));
        let fades = self.has_ground()
            && !self.has_hills
            && self.to_ground(point).y < 0.01 + 0.4 * self.terrain.relief as f32;
        let fade = f32::from(fades) * smoothstep(0.5, 4.0, point.xz().length() * self.scale);
        let clear = mist * mist * (1.0 - fade) / (1.0 + self.clear_air * beyond.max(0.0));
        let haze =
            self.haze[0].lerp(self.haze[1], (-camera.toward_eye(point).dot(shading.to_sun)).max(0.0).powi(4));
        if self.painted.is_some() {
            shading.film(haze).lerp(shading.film(light), clear)
        } else {
            shading.film(haze.lerp(light, clear))
        }
    }
}
