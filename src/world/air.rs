//! What the air does to light on its way to the eye, for SVG. Twin of `shaders/volume/air.wgsl`, without its glare.

use glam::{Vec3A, Vec3Swizzles};

use super::World;
use super::mist::Mist;
use crate::motion::smoothstep;

/// Shafts of light are followed so many tree sizes past what is looked at.
pub const SHAFTS_REACH: f32 = 3.0;
const SHAFT_STEPS: u8 = 6;

/// The mist before something: its own light, and the share that it leaves of what is behind it.
#[derive(Clone, Copy)]
pub struct Fog(Vec3A, f32);

impl Fog {
    pub fn over(self, light: Vec3A) -> Vec3A {
        self.0 + light * self.1
    }
}

impl World {
    /// The share of the sky that a forest leaves to the eye.
    pub fn eye_sky_visibility(&self) -> f32 {
        self.land.sky_visibility(self.land.eye(&self.camera), self.shading.canopy_occlusion)
    }

    /// What the sky and the ground give to the mist.
    pub fn mist_light(&self) -> Vec3A {
        self.shading
            .through_canopy()
            .lerp(0.72 * self.shading.sky + 0.35 * self.shading.ground, self.eye_sky_visibility())
    }

    /// Before a point of view space. `sunlit` knows the share of the sun at such points, or at some.
    pub fn fog(&self, point: Vec3A, sunlit: impl Fn(Vec3A) -> Option<f32>) -> Fog {
        let Self { land, camera, shading, .. } = self;
        if land.mist.density == 0.0 {
            return Fog(Vec3A::ZERO, 1.0);
        }
        let way = -camera.toward_eye(point);
        let depth = (land.eye_distance - camera.in_camera_axes(point).z * land.scale).max(0.0);
        let distance = depth / way.dot(-camera.axes.z_axis).max(0.01);
        let (start, reach) =
            (land.to_ground(point) - way * distance, distance.min(land.eye_distance + SHAFTS_REACH));
        let left = |distance: f32| land.mist.clearness(start.y - land.floor, way.y, distance);
        let stretch = |step: u8| {
            let [from, middle, to] = [0.0, 0.5, 1.0]
                .map(|part| reach * ((f32::from(step) + part) / f32::from(SHAFT_STEPS)).powi(2));
            let share =
                sunlit(land.to_view(start + way * middle)).unwrap_or_else(|| self.eye_sky_visibility());
            share * (left(from) - left(if step + 1 == SHAFT_STEPS { distance } else { to }))
        };
        let sun =
            shading.sun * Mist::glow(way.dot(shading.to_light)) * (0..SHAFT_STEPS).map(stretch).sum::<f32>();
        Fog(self.mist_light() * (1.0 - left(distance)) + sun, left(distance))
    }

    /// The colour in which light from a point of view space arrives.
    pub fn through_air(&self, light: Vec3A, point: Vec3A, fog: Fog) -> Vec3A {
        let Self { land, camera, shading, .. } = self;
        let beyond = -camera.in_camera_axes(point).z * land.scale;
        let thin = 1.0 / (1.0 + 0.5 * land.haze_density * (beyond + land.eye_distance - 1.2).max(0.0));
        let fades = land.has_ground()
            && !land.terrain.has_hills
            && land.to_ground(point).y < 0.01 + 0.4 * land.terrain.relief as f32;
        let fade = f32::from(fades) * smoothstep(0.5, 4.0, point.xz().length() * land.scale);
        let clear = thin * thin * (1.0 - fade) / (1.0 + land.clear_air * beyond.max(0.0));
        let sunward = (-camera.toward_eye(point).dot(shading.to_sun)).max(0.0).powi(4);
        let haze = land.haze[0].lerp(land.haze[1], sunward) * self.eye_sky_visibility();
        if land.painted.is_some() {
            shading.tone_map(fog.over(haze)).lerp(shading.tone_map(fog.over(light)), clear)
        } else {
            shading.tone_map(fog.over(haze.lerp(light, clear)))
        }
    }
}
