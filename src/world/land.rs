//! The ground, the air and the sky of one frame. Ground space has the tree's foot as its origin, and its size as its unit.

use std::sync::Arc;

use glam::{Vec2, Vec3A, Vec3Swizzles};

use super::level::Quality;
use super::mist::Mist;
use super::shading::{Shading, albedo};
use super::view::CameraView;
use crate::color::{Color, Gradient};
use crate::environment::woodland::{MAX_ROWS, Woodland};
use crate::environment::{POT, clouds::Clouds, noise, terrain::Terrain};
use crate::motion::smoothstep;
use crate::shot::Shot;
use crate::shot::stage::{self, Stage};

/// The optical depth of a tree's size of air, at a `ground.haze` of 1, and on a clear day.
const HAZE: f32 = 0.1;
const CLEAR_AIR: f32 = 0.0028;
/// However far off the eye is, the air counts as only so many tree sizes deep before what it looks at.
pub const NEARBY: f32 = 4.0;
/// Over the horizon, a painted sky reaches its first colour at this slope.
const SKY_SLOPE: f32 = 0.55;
/// The length of a fallen leaf, in ground space.
const USUAL_LITTER_LENGTH: f32 = 0.81 / 210.0;
/// The roots of their albedos.
const OLD_LEAVES: Vec3A = Vec3A::new(0.32, 0.255, 0.19);
const GROUND_MOSS: Vec3A = Vec3A::new(0.16, 0.2, 0.09);
const OLD_NEEDLES: Vec3A = Vec3A::new(0.33, 0.265, 0.19);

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
    /// From view space to ground space.
    pub origin: Vec3A,
    pub scale: f32,
    /// The length that the wind takes its unit for.
    pub unit_m: f32,
    /// Transparent if there is no ground.
    pub color: Color,
    pub terrain: Terrain,
    /// The size of the scene's own tree. It is 1 unless that is a living one, whose land does not grow with it.
    pub tree_size: f32,
    /// The height of the ground, which is under 0 where the tree stands in a pot.
    pub floor: f32,
    pub woodland: Arc<Woodland>,
    /// The height of a forest's crowns, and the distance from the eye at which they become a part of the ground.
    pub canopy: f32,
    pub forest_horizon: f32,
    /// From 0 to 1, as its trees grow wide enough to meet.
    pub closure: f32,
    /// The roots of the albedos of its floor and of its crowns.
    pub floor_albedo: Vec3A,
    pub crowns: Vec3A,
    pub moss: f32,
    /// From 0 for paper or snow, to 1 for grass.
    pub lushness: f32,
    pub crown: Crown,
    pub litter: Litter,
    /// `None` for the atmosphere's own. It runs between two heights in the picture, from its middle.
    pub painted: Option<Gradient>,
    pub sky_span: [f32; 2],
    pub horizon: f32,
    /// It shows the sun, the moon and the stars.
    pub has_lights: bool,
    pub clouds: Clouds,
    /// The light of the air away from the sun and toward it.
    pub haze: [Vec3A; 2],
    pub haze_density: f32,
    pub mist: Mist,
    pub clear_air: f32,
    pub eye_distance: f32,
}

impl Land {
    pub fn new(shot: &Shot, stage: &Stage, shading: &Shading, quality: &Quality) -> Self {
        let (settings, unit, eye) = (&shot.settings, stage.terrain.unit, stage.eye);
        let daylight = &stage.daylight;
        let low = |way: Vec3A| daylight.radiance(way.with_y(0.05).normalize(), Vec3A::X);
        let painted = (!settings.has_physical_sky()).then(|| {
            let noon = Gradient::new(&settings.style.background);
            let share = if settings.sky.natural {
                smoothstep(26.0, 6.0, settings.light.elevation as f32)
            } else {
                0.0
            }
            .max(settings.sky.overcast as f32);
            let stop = |step: u8| {
                let (own, sine) = (noon.at(f32::from(step) / 4.0), 0.01 + 0.03 * f32::from(4 - step).powi(2));
                // Whichever way the camera looks, it has the glow that lies beside the sun.
                let real = daylight.radiance(Vec3A::new(0.87, sine, 0.5), Vec3A::X);
                own.lerp(shading.tone_map((0.5 + 0.5 * shading.overcast) * real).extend(own.w), share)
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
            canopy: stage.maturity.canopy_height,
            forest_horizon: if eye.inverse_distance > 0.0 {
                (quality.forest_rows * settings.forest.spacing as f32)
                    .max(eye.distance() as f32 * scale + 3.0)
            } else {
                f32::MAX
            }
            .min(MAX_ROWS * settings.forest.spacing.max(0.55) as f32),
            closure: stage.maturity.canopy_closure,
            floor_albedo: if settings.leaves.evergreen { OLD_NEEDLES } else { OLD_LEAVES },
            crowns: {
                let bare = albedo(stage.main().profile().looks[0].gradient.at(0.5));
                (0.42 * shading.foliage).lerp(bare, (1.0 - shading.leafiness) / 0.7).sqrt()
            },
            moss: settings.style.moss as f32,
            lushness: (1.9 - 2.4 * hue.min_element() / hue.max_element().max(1e-4)).clamp(0.0, 1.0),
            crown: Crown::default(),
            litter: Litter { leaf_length: USUAL_LITTER_LENGTH, ..Litter::default() },
            haze: painted.as_ref().map_or_else(
                || [low(Vec3A::Z), low(Vec3A::X)],
                |sky| [shading.inverse_tone_map(sky.at(1.0)); 2],
            ),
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
            eye_distance: (eye.distance() as f32 * scale).min(NEARBY),
        }
    }

    pub fn has_ground(&self) -> bool {
        self.color.w > 0.0
    }

    pub fn has_forest(&self) -> bool {
        !self.woodland.cover.is_empty()
    }

    /// How far a forest's crowns close over a place, from 0 to 1.
    pub fn cover(&self, place: Vec2) -> f32 {
        self.closure * self.woodland.cover(place)
    }

    /// Whether the land hides a point of ground space from the eye.
    pub fn hides(&self, point: Vec3A, eye: Vec3A) -> bool {
        let steps = if self.terrain.relief > 0.0 { 8 } else { 1 };
        self.has_ground()
            && (0..steps)
                .map(|step: u8| point.lerp(eye, f32::from(step) / 8.0))
                .any(|at| at.y < self.point(at.xz()).y - 1e-3)
    }

    /// Where the eye is. One that is orthographic counts as being at what it looks at.
    pub fn eye(&self, camera: &CameraView) -> Vec3A {
        if camera.inverse_distance > 0.0 {
            self.to_ground(camera.axes.z_axis / camera.inverse_distance)
        } else {
            self.origin
        }
    }

    pub fn to_ground(&self, point: Vec3A) -> Vec3A {
        self.origin + point * self.scale
    }

    pub fn to_view(&self, point: Vec3A) -> Vec3A {
        (point - self.origin) / self.scale
    }

    /// The point of the ground over a place.
    pub fn point(&self, place: Vec2) -> Vec3A {
        Vec3A::new(place.x, self.floor + self.terrain.rise(place), place.y)
    }

    /// From 0 to 1, as a forest's trees give way to a roof of their crowns. Twin of that in `shaders/volume/land.wgsl`.
    pub fn roofed(&self, place: Vec2, eye: Vec2) -> f32 {
        smoothstep(0.8, 1.0, place.distance(eye) / self.forest_horizon)
            * smoothstep(0.08, 0.3, self.woodland.cover(place))
    }

    /// Whether that roof hides a point beyond it from the eye. Of bare trees, only the lowest part is opaque.
    pub fn is_behind_roof(&self, point: Vec3A, eye: Vec3A, leafiness: f32) -> bool {
        let share = self.forest_horizon / point.xz().distance(eye.xz());
        let at = eye.lerp(point, share.min(1.0));
        let opaque = self.canopy * self.roofed(at.xz(), eye.xz()) * (0.2 + 0.5 * leafiness.powi(4));
        self.has_ground() && share < 1.0 && at.y < self.point(at.xz()).y + opaque && opaque > 0.0
    }

    /// The share of the sky that the tree leaves to a place.
    pub fn openness(&self, place: Vec2) -> f32 {
        let square = place.length_squared();
        let Crown { radius, height, opacity, trunk_radius: foot } = self.crown;
        let crown =
            opacity * (radius * radius * height / ((square + height * height).powf(1.5) + 1e-9)).min(1.0);
        (1.0 - crown) * (1.0 - 0.6 * (foot * foot / (square + 1e-12)).min(1.0))
    }

    /// The share of the sky that a forest leaves to a point of ground space.
    pub fn sky_visibility(&self, point: Vec3A, canopy_occlusion: f32) -> f32 {
        let depth =
            smoothstep(1.0, 0.35, (point.y - 0.17 * self.terrain.relief as f32) / self.canopy.max(1e-3));
        1.0 - canopy_occlusion * depth * self.cover(point.xz())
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
            * f32::from(self.terrain.has_hills);
        let (under, cover) =
            ((1.8 - place.length() / self.crown.radius.max(1e-9)).clamp(0.0, 1.0), self.cover(place));
        let blotches = noise::at(place * 2.3) * fading(18.0);
        let mossy = smoothstep(0.13, 0.26, blotches.y + 0.4 * noise::at(place * 0.37).x);
        let floor_albedo = self.floor_albedo.lerp(GROUND_MOSS, mossy)
            * (1.0 + 0.9 * blotches.z)
            * (1.0 + 0.7 * noise::at(place * 0.31).z);
        let littered = self.litter.cover * under.max((4.0 * cover).min(0.8));
        let root =
            (albedo(self.color).sqrt() * Vec3A::ONE.lerp(tint, self.lushness) * (1.0 - 0.14 * self.lushness))
                .lerp(Vec3A::new(0.17, 0.22, 0.15), 0.75 * woods)
                .lerp(0.85 * floor_albedo, smoothstep(0.4, 0.75, cover + 0.8 * patches.y) * self.lushness)
                .lerp(self.litter.dark.midpoint(self.litter.pale), 0.6 * littered);
        root * root
    }
}
