//! The uniform buffer that all the 2D passes share.

use bytemuck::Zeroable;

use crate::color::Gradient;
use crate::render::flat::chaos::jobs::MapRows;
use crate::render::flat::layer::Layer;
use crate::render::frame::Frame;
use crate::render::layout::gpu_struct;

/// Entries in a gradient's lookup table. Must match `GRADIENT_SAMPLES` in `shaders/common.wgsl`.
pub const GRADIENT_SAMPLES: usize = 128;

/// A chaos game with up to this many maps reads them from uniforms, rather than from a storage buffer. Must match
/// `FEW_MAPS` in `shaders/common.wgsl`.
pub const FEW_MAPS: usize = 8;

gpu_struct! { "common.wgsl",
    /// The uniforms of one layer. `shaders/common.wgsl` describes the fields.
    pub struct Globals {
        size: [f32; 2],
        corner: [f32; 2],
        ink_opacity: f32,
        typical: f32,
        is_solid: u32,
        colors_by_map: u32,
        start: [f32; 3],
        edge: f32,
        sky_top: f32,
        sky_bottom: f32,
        foot: [f32; 2],
        ground_unit: f32,
        shadow: f32,
        map_count: u32,
        impostor_count: u32,
        corner_count: u32,
        padding: [u32; 3],
        far_ridge_color: [f32; 4],
        near_ridge_color: [f32; 4],
        knoll_color: [f32; 4],
        few_maps: [MapRows; FEW_MAPS],
        gradient: [[f32; 4]; GRADIENT_SAMPLES],
        sky: [[f32; 4]; GRADIENT_SAMPLES],
    }
}

impl Globals {
    pub fn new(frame: &Frame, layer: &Layer) -> Self {
        let sample = |gradient: &Gradient| {
            std::array::from_fn(|index| gradient.at(index as f32 / (GRADIENT_SAMPLES - 1) as f32).to_array())
        };
        let mut globals = Self {
            size: frame.region.size.as_vec2().to_array(),
            corner: frame.region.corner.as_vec2().to_array(),
            ink_opacity: layer.ink.opacity,
            sky_top: frame.backdrop.span[0],
            sky_bottom: frame.backdrop.span[1],
            impostor_count: layer.instances.impostors.len() as u32,
            corner_count: layer.instances.outlines.first().map_or(0, |outline| outline.corners[1]),
            gradient: sample(&layer.gradient),
            sky: sample(&frame.backdrop.sky),
            ..Self::zeroed()
        };
        if let Some(ground) = &frame.backdrop.ground {
            globals.foot = ground.foot.to_array();
            globals.ground_unit = ground.unit_px;
            globals.shadow = ground.shadow;
            [globals.far_ridge_color, globals.near_ridge_color, globals.knoll_color] =
                ground.colors.map(|color| color.to_array());
        }
        if let Some(chaos) = layer.chaos() {
            globals.typical = chaos.typical;
            globals.is_solid = chaos.is_solid.into();
            globals.colors_by_map = chaos.colors_by_map.into();
            globals.start = chaos.start.to_array();
            globals.edge = chaos.edge_px;
            globals.few_maps.iter_mut().zip(&chaos.maps).for_each(|(slot, map)| *slot = *map);
            globals.map_count = chaos.maps.len() as u32;
        }
        globals
    }
}
