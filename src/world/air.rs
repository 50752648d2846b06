//! The light in the air about the camera, which haze and mist scatter toward it.

use glam::Vec3A;

use super::World;

/// Light shafts reach this far past the point that is looked at, in ground space.
pub const SHAFTS_REACH: f32 = 3.0;
/// The weights of the sky's and the ground's light in the ambient light of mist in the open.
const MIST_SKY_WEIGHT: f32 = 0.72;
const MIST_GROUND_WEIGHT: f32 = 0.35;

impl World {
    /// The fraction of the sky that a forest leaves visible from the camera.
    pub fn eye_sky_visibility(&self) -> f32 {
        self.land.sky_visibility(self.land.eye(&self.camera), self.shading.canopy_occlusion)
    }

    /// The ambient light that the mist about the camera scatters.
    pub fn mist_light(&self) -> Vec3A {
        let open = MIST_SKY_WEIGHT * self.shading.sky_light + MIST_GROUND_WEIGHT * self.shading.ground_light;
        self.shading.canopy_light().lerp(open, self.eye_sky_visibility())
    }
}
