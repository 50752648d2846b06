//! Marches the shadow map along each ray of the coarse grid, to find how much of the mist there is sunlit. It also finds
//! how much of the sun the camera sees, for glare.
//!
//! The coarse grid is the low-resolution one on which the sky is drawn too. It is filled once for each frame.

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::effects::{GLARE, MIST};
use crate::render::gpu::volume::program::{Groups, Output, Program};
use crate::render::gpu::volume::step::{Draw, RenderStep, Step};
use crate::render::gpu::volume::{targets::UNORM_FORMAT, upload::CAMERA_UNIFORMS};

pub const PASS: Pass = Pass { name: "shafts", steps, variants: |_| vec![PROGRAM.into()] };

const PROGRAM: Program = Program {
    groups: Groups::WithLighting,
    effects: MIST | GLARE,
    ..Program::new(
        "volume/passes/light_shafts.wgsl",
        "fullscreen_vertex",
        "shafts_fragment",
        Output::Color(UNORM_FORMAT),
    )
};

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    if !context.is_first_subframe() || !context.effects.has(MIST | GLARE) {
        return Vec::new();
    }
    let draw = Draw::fullscreen(PROGRAM, CAMERA_UNIFORMS, &context.bind_nothing());
    // A target cannot be read while it is drawn, so the noise takes its place in the bind group.
    let lighting = Some(context.bind_lighting(&context.textures.noise));
    vec![RenderStep { lighting, ..RenderStep::filling(&context.targets.light_shafts, draw) }.into()]
}
