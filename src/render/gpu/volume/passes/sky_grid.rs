//! Draws the sky, its ray-marched clouds and the mist before them, on a grid that is coarser than the picture.

use wgpu::TextureFormat;

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::effects::{GLARE, MIST, PAINTED};
use crate::render::gpu::volume::program::{Groups, Output, Program};
use crate::render::gpu::volume::step::{Draw, Step};
use crate::render::gpu::volume::upload::CAMERA_UNIFORMS;

pub const PASS: Pass = Pass { name: "air", steps, variants: |format| vec![program(format).into()] };

fn program(format: TextureFormat) -> Program {
    Program {
        groups: Groups::WithLighting,
        effects: MIST | GLARE | PAINTED,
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
    let sky_table = context.bind_colors(&context.textures.sky_table);
    vec![Step {
        colors: vec![&context.targets.sky_grid],
        lighting: Some(context.bind_lighting(&context.targets.light_shafts)),
        draws: vec![Draw::fullscreen(program(context.format()), CAMERA_UNIFORMS, &sky_table)],
        ..Step::default()
    }]
}
