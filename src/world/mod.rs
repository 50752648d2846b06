//! What a shot with volume (a 3D one) evaluates to: posed plants, land, light and camera.
//!
//! A `WorldBuilder` makes one for the whole picture, and shares it immutably. Culling, picking and the vector exports
//! all read it, and nothing here knows the GPU's API. View space is defined in `view.rs`, and ground space in `land.rs`.

pub mod air;
pub mod builder;
mod close_up;
pub mod falling;
pub mod instance;
mod instancer;
pub mod land;
pub mod level;
pub mod mesh;
mod mesh_cache;
pub mod mist;
mod occlusion;
mod organs;
mod painted_sky;
pub mod palette;
mod props;
mod scatter;
pub mod setting;
pub mod shading;
mod surroundings;
mod undergrowth;
pub mod view;

use glam::{Vec3A, Vec4};

use crate::motion::smoothstep;
use crate::shot::Shot;
use crate::shot::camera::aim::{FAR_HIDDEN, FAR_WHOLE, NEAR_HIDDEN, NEAR_WHOLE};
use crate::shot::stage::Stage;
use instance::Instance;
use land::Land;
use level::Quality;
use palette::Palette;
use shading::Shading;
use view::{CameraView, Slab, SunView};

/// How far outside the picture the sun or the moon can still glare into it, in radians.
const GLARE_MARGIN_RADIANS: f32 = 0.2;

#[derive(Clone)]
pub struct World {
    pub shot: Shot,
    /// The shot's stage: its 3D camera, its sun, its land and its species.
    pub stage: Stage,
    pub quality: Quality,
    /// The camera, whose frustum takes in the whole picture.
    pub camera: CameraView,
    pub sun: SunView,
    pub shading: Shading,
    pub land: Land,
    pub fading: Fading,
    /// The cosine and the sine of the phase of each of the two waves that run through the grass.
    pub ripples: Vec4,
    /// Progress through the current year of growth, from 0 to 1.
    pub year_share: f32,
    /// Depth of field: the radius of the horizon's blur, in picture heights.
    pub blur: f32,
    /// The distance that is in focus, over that of the point that is looked at.
    pub sharp_distance: f32,
    /// The main plant and its companions (its planted neighbours), then the other trees, and then props, the trees'
    /// further organs, particles and undergrowth.
    pub plants: Vec<Instance>,
    /// The number of `plants` that are the main plant or its companions.
    pub own_trees: usize,
    /// The number of `plants` that are trees, including those.
    pub trees: usize,
    pub palettes: Vec<Palette>,
    /// The height of the grass in ground space. It is 0 where there is none.
    pub grass_height: f32,
}

/// Fades out the geometry that a dive (a continuous zoom) is about to pass, and that which lies far behind its target.
#[derive(Clone, Copy)]
pub struct Fading {
    /// One over the camera's distance. At 0 nothing fades.
    pub inverse_distance: f32,
    /// Scales the relative distance at which near geometry fades out.
    pub near_scale: f32,
    /// Scales the relative distance at which far geometry fades out.
    pub far_scale: f32,
}

impl World {
    /// The fraction of its size that geometry keeps at a point of view space. Must match the shader function of the
    /// same name.
    pub fn distance_fade(&self, point: Vec3A) -> f32 {
        let distance = 1.0 - self.camera.in_camera_axes(point).z * self.fading.inverse_distance;
        smoothstep(NEAR_HIDDEN, NEAR_WHOLE, distance * self.fading.near_scale)
            * smoothstep(FAR_HIDDEN, FAR_WHOLE, distance * self.fading.far_scale)
    }

    /// The range of depths outside which `distance_fade` is 0.
    pub fn slab(&self) -> Slab {
        let Fading { inverse_distance, near_scale, far_scale } = self.fading;
        let ends = [FAR_HIDDEN / far_scale, NEAR_HIDDEN / near_scale]
            .map(|distance| (1.0 - distance) / inverse_distance);
        Slab {
            axis: self.camera.axes.z_axis,
            ends: if inverse_distance > 0.0 { ends } else { [f32::MIN, f32::MAX] },
        }
    }

    /// Whether the sun, the moon or the stars can be in the picture.
    pub fn shows_lights(&self) -> bool {
        let half_angle =
            (self.camera.half.length() * self.camera.inverse_distance).atan() + GLARE_MARGIN_RADIANS;
        let faces_light = -self.camera.axes.z_axis.dot(self.shading.to_light) > half_angle.cos();
        self.land.has_lights && (self.shading.night > 0.0 || faces_light)
    }

    /// Whether any species has parts that never shrink and never end, which no LOD can stand in for.
    pub fn is_boundless(&self) -> bool {
        self.stage.species.iter().any(|source| source.profile().is_boundless)
    }
}
