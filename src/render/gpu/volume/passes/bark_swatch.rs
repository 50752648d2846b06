//! Bakes one kind of bark, unrolled and unlit, into the textures of an exported model. It is no part of a frame.

use wgpu::TextureFormat;

use crate::render::gpu::volume::program::{Groups, Output, Program, Variant};
use crate::scene::settings::Bark;

pub fn variant(bark: Bark, format: TextureFormat) -> Variant {
    let program = Program::new(
        "volume/passes/bark_swatch.wgsl",
        "swatch_vertex",
        "swatch_fragment",
        Output::Color(format),
    );
    Program { groups: Groups::None, ..program }.styled([Some(("KIND", bark as u32)), None])
}
