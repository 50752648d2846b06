//! How a part of a living tree moves and swells in one year, so that one mesh serves for all of that year.

use bytemuck::{Pod, Zeroable};
use glam::{FloatExt, I16Vec3};

use super::meshlet::unorm;
use crate::plant::skeleton::Change;

const LONGEST_SHIFT: f32 = 512.0;

/// Twin of `changed` in `shaders/volume/plant.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct ChangeTexels {
    shift: [i16; 3],
    scales: [u8; 2],
}

impl ChangeTexels {
    /// A share of the way from a base to a tip, if they change at all.
    #[inline]
    pub fn along(ends: Option<&[Change; 2]>, at: f32) -> Self {
        ends.map_or(Self { shift: [0; 3], scales: [u8::MAX; 2] }, |[base, tip]| Self {
            shift: (base.shift.lerp(tip.shift, at) * (32767.0 / LONGEST_SHIFT)).as_i16vec3().into(),
            scales: [0, 1].map(|when| unorm(base.scales[when].lerp(tip.scales[when], at))),
        })
    }

    #[inline]
    pub fn reach(self) -> f32 {
        I16Vec3::from(self.shift).as_vec3().abs().element_sum() * (LONGEST_SHIFT / 32767.0)
    }

    pub fn mean_scale(self) -> f32 {
        (f32::from(self.scales[0]) + f32::from(self.scales[1])) / 510.0
    }
}
