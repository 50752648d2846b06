//! Per-item growth animation: how a part of a living tree moves and swells during one year. The vertex shader
//! interpolates it like a morph target, so that one mesh serves for the whole year.

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, I16Vec3};

use super::meshlet::unorm;
use crate::plant::lifespan::Change;

/// Range of each component of `ChangeTexels::shift`, in mesh units. Must match `LONGEST_SHIFT` in the shaders.
const LONGEST_SHIFT: f32 = 512.0;

/// A quantised `Change`. The layout must match the shader function `growth_change`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct ChangeTexels {
    /// Offset from the position at the end of the year to that at its start, as snorm16 of `LONGEST_SHIFT`.
    shift: [i16; 3],
    /// Multiplier for the radius or the leaf area at the start and at the end of the year, as unorm8.
    scales: [u8; 2],
}

impl ChangeTexels {
    /// Interpolates between the changes at a base (`at` = 0) and a tip (`at` = 1). `None` gives no change.
    #[inline]
    pub fn along(ends: Option<&[Change; 2]>, at: f32) -> Self {
        ends.map_or(Self { shift: [0; 3], scales: [u8::MAX; 2] }, |[base, tip]| Self {
            shift: (base.shift.lerp(tip.shift, at) * (32767.0 / LONGEST_SHIFT)).as_i16vec3().into(),
            scales: [0, 1].map(|when| unorm(base.scales[when].lerp(tip.scales[when], at))),
        })
    }

    /// An upper bound on how far the part moves, for padding bounding spheres.
    #[inline]
    pub fn reach(self) -> f32 {
        I16Vec3::from(self.shift).as_vec3().abs().element_sum() * (LONGEST_SHIFT / 32767.0)
    }

    pub fn mean_scale(self) -> f32 {
        (f32::from(self.scales[0]) + f32::from(self.scales[1])) / 510.0
    }
}
