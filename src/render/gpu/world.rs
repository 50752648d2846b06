//! The uniforms that the passes of a figure with volume share.

use bytemuck::{Pod, Zeroable};
use glam::{Vec2, Vec3A, Vec4};

use crate::color;
use crate::render::region::Region;
use crate::render::volume::Scenery;
use crate::render::volume::daylight::albedo;

pub const SKY_SAMPLES: usize = 32;

/// Twin of `World` in `shaders/space.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct World {
    size: [f32; 2],
    corner: [f32; 2],
    middle: [f32; 2],
    px: f32,
    horizon: f32,
    inverse_distance: f32,
    height: f32,
    crown: f32,
    foot: f32,
    /// Each is a vector of the shader's, in its order.
    vectors: [[f32; 4]; 21],
    sky: [[f32; 4]; SKY_SAMPLES],
}

impl World {
    pub fn new(scenery: &Scenery, region: Region) -> Self {
        let (land, shadow) = (&scenery.land, &scenery.shadow);
        let (light, wide) = (&land.daylight, |vector: Vec3A| vector.extend(0.0));
        let vectors = [
            wide(land.axes.x_axis),
            wide(land.axes.y_axis),
            wide(land.axes.z_axis),
            land.center.extend(0.0),
            land.plane,
            wide(light.to_sun),
            wide(light.up),
            wide(light.sun),
            wide(light.sky),
            wide(light.bounce),
            albedo(land.ground).extend(land.ground.w),
            wide(light.ground(Vec2::X)),
            wide(light.ground(Vec2::Y)),
            shadow.axes[0],
            shadow.axes[1],
            shadow.bounds,
            land.haze.extend(1.0),
            Vec2::from(land.sky_span()).extend(land.has_hills.into()).extend(land.floor()),
            albedo(land.pot).extend(land.pot.w),
            Vec4::new(land.mist, land.relief, land.snow, shadow.beyond),
            land.sun.unwrap_or_default().extend(0.0),
        ];
        Self {
            size: region.size.as_vec2().to_array(),
            corner: region.corner.as_vec2().to_array(),
            middle: land.middle.to_array(),
            px: land.px,
            horizon: land.horizon,
            inverse_distance: land.inverse_distance,
            height: land.height,
            crown: land.crown,
            foot: land.foot,
            vectors: vectors.map(|vector| vector.to_array()),
            sky: std::array::from_fn(|index| {
                color::premultiplied(land.sky.at(index as f32 / (SKY_SAMPLES - 1) as f32)).to_array()
            }),
        }
    }
}
