//! Draws the sky, its clouds and the mist before them, on a grid that is coarser than the picture.

use wgpu::TextureFormat;

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::effects::{CLOUDS, GLARE, MIST, PAINTED};
use crate::render::gpu::volume::program::{Groups, Output, Program};
use crate::render::gpu::volume::step::{Draw, RenderStep, Step};
use crate::render::gpu::volume::upload::CAMERA_UNIFORMS;

pub const PASS: Pass = Pass { name: "air", steps, variants: |format| vec![program(format).into()] };

fn program(format: TextureFormat) -> Program {
    Program {
        groups: Groups::WithLighting,
        effects: MIST | GLARE | PAINTED | CLOUDS,
        ..Program::new(
            "volume/passes/sky_grid.wgsl",
            "fullscreen_vertex",
            "sky_grid_fragment",
            Output::Color(format),
        )
    }
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    if !context.is_first_subframe() {
        return Vec::new();
    }
    let Context { targets, textures, .. } = context;
    let inputs = context.layouts.bind_inputs(context.gpu, &targets.clouds.current, &textures.sky_table);
    let draw = Draw::fullscreen(program(context.format()), CAMERA_UNIFORMS, &inputs);
    let lighting = Some(context.bind_lighting(&targets.light_shafts));
    vec![RenderStep { lighting, ..RenderStep::filling(&targets.sky_grid, draw) }.into()]
}
