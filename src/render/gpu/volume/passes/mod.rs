//! The passes of a 3D frame. Each has a file here, and a shader of the same name in `shaders/volume/passes/`.
//! Those that draw meshes use the shaders in `shaders/volume/geometry/`, and the compute rasteriser those in
//! `shaders/volume/raster/`.

pub mod bark_swatch;
mod clouds;
mod gbuffer;
mod light_shafts;
mod lighting;
mod resolve;
mod shadow_map;
mod sharpen;
mod short_twigs;
mod sky;
mod sky_grid;
mod small_leaves;
mod taa;
mod taa_tiles;
mod twigs;

use super::context::Pass;

/// The frame. Each subframe, one of the jittered renderings whose mean is the picture, goes through these in order.
pub const FRAME: &[Pass] = &[
    shadow_map::PASS,
    light_shafts::PASS,
    clouds::PASS,
    sky_grid::PASS,
    gbuffer::PASS,
    small_leaves::PASS,
    sky::PASS,
    lighting::PASS,
    short_twigs::PASS,
    twigs::PASS,
    resolve::PASS,
    taa_tiles::PASS,
    taa::PASS,
    sharpen::PASS,
];
