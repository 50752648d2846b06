//! The passes of a 3D frame. Each has a file here, and a shader of the same name in `shaders/volume/passes/`.
//! The two that draw meshes use the shaders in `shaders/volume/geometry/` instead.

pub mod bark_swatch;
mod gbuffer;
mod light_shafts;
mod lighting;
mod resolve;
mod shadow_map;
mod sky;
mod sky_grid;
mod twigs;

use super::context::Pass;

/// The frame. Each subframe, one of the jittered renderings whose mean is the picture, goes through these in order.
pub const FRAME: &[Pass] = &[
    shadow_map::PASS,
    light_shafts::PASS,
    sky_grid::PASS,
    gbuffer::PASS,
    sky::PASS,
    lighting::PASS,
    twigs::PASS,
    resolve::PASS,
];
