//! The last pass of a live frame: copies the TAA history to the output, scaled to its size and sharpened.

use wgpu::TextureFormat;

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::program::{Output, Program, Variant};
use crate::render::gpu::volume::step::{Draw, RenderStep, Step};
use crate::render::gpu::volume::upload::CAMERA_UNIFORMS;

pub const PASS: Pass =
    Pass { name: "sharpen", steps, variants: |format| vec![variant(format, true), variant(format, false)] };

fn variant(format: TextureFormat, sharpens: bool) -> Variant {
    Program::new("volume/passes/sharpen.wgsl", "sharpen_vertex", "sharpen_fragment", Output::Color(format))
        .styled([Some(("SHARPENS", sharpens.into())), None])
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let Some(taa) = context.targets.taa.as_ref().filter(|_| context.is_last_subframe()) else {
        return Vec::new();
    };
    let variant = variant(context.format(), context.world.quality.taa.sharpening > 0.0);
    let draw = Draw::fullscreen(variant, CAMERA_UNIFORMS, &context.bind_colors(&taa.history.current));
    vec![RenderStep::filling(context.output, draw).into()]
}
