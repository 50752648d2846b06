//! Ray marches the clouds on the sky's coarse grid. A live frame renews a quarter of them, and reprojects the rest.

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::effects::CLOUDS;
use crate::render::gpu::volume::program::{Output, Program};
use crate::render::gpu::volume::step::{Draw, RenderStep, Step};
use crate::render::gpu::volume::{targets::WORD_FORMAT, upload::CAMERA_UNIFORMS};

pub const PASS: Pass = Pass { name: "air", steps, variants: |_| vec![PROGRAM.into()] };

const PROGRAM: Program = Program::new(
    "volume/passes/clouds.wgsl",
    "fullscreen_vertex",
    "clouds_fragment",
    Output::Color(WORD_FORMAT),
);

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    if !context.is_first_subframe() || !context.effects.has(CLOUDS) {
        return Vec::new();
    }
    let clouds = &context.targets.clouds;
    let inputs = context.layouts.bind_inputs(context.gpu, &clouds.previous, &context.textures.noise);
    vec![RenderStep::filling(&clouds.current, Draw::fullscreen(PROGRAM, CAMERA_UNIFORMS, &inputs)).into()]
}
