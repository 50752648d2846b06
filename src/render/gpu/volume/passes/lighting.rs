//! Deferred lighting: shades each sample of the G-buffer once, and applies fog. The depth test skips the sky.

use wgpu::{CompareFunction, TextureFormat};

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::effects::{ACCUMULATION, LENS, OF_SHADING};
use crate::render::gpu::volume::program::{Groups, Output, Program};
use crate::render::gpu::volume::step::{Draw, Step};
use crate::render::gpu::volume::upload;

pub const PASS: Pass = Pass { name: "light", steps, variants: |format| vec![program(format).into()] };

fn program(format: TextureFormat) -> Program {
    // Depth is reversed and cleared to 0. The triangle lies at 0, so it passes only where a surface has been drawn.
    let output = Output::DepthTested(format, CompareFunction::Less);
    Program {
        groups: Groups::WithLighting,
        effects: OF_SHADING | LENS | ACCUMULATION,
        ..Program::new("volume/passes/lighting.wgsl", "fullscreen_vertex", "light_fragment", output)
    }
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let gbuffer =
        context.layouts.bind_inputs(context.gpu, &context.targets.gbuffer_albedo, &context.textures.noise);
    let uniforms = upload::subframe_uniforms(context.subframe);
    vec![context.lit_step(vec![Draw::fullscreen(program(context.format()), uniforms, &gbuffer)]).into()]
}
