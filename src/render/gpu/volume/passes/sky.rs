//! Fills the samples that no surface covers from the sky grid, and adds the sun, the moon and the stars at full
//! resolution.
//!
//! A sample is one texel of the G-buffer, of which a pixel may have several. The sky grid is the low-resolution picture
//! of the sky and its clouds that `sky_grid.rs` draws. This pass runs in every subframe, which is one of the jittered
//! renderings whose mean is the picture.

use wgpu::{CompareFunction, TextureFormat};

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::effects::{ACCUMULATION, GLARE, LENS};
use crate::render::gpu::volume::program::{Groups, Output, Program};
use crate::render::gpu::volume::step::{Draw, RenderStep, Step};
use crate::render::gpu::volume::upload;

/// The sky shares a render pass with the lighting, and so is timed under the same name.
pub const PASS: Pass = Pass { name: "light", steps, variants: |format| vec![program(format).into()] };

/// The pass's one program. Its pipeline is compiled in a variant for each set of its `effects` that a frame has.
fn program(format: TextureFormat) -> Program {
    // Depth is reversed and cleared to 0. The triangle lies at 0, so it passes only where nothing has been drawn.
    let output = Output::DepthTested(format, CompareFunction::GreaterEqual);
    Program {
        groups: Groups::WithLighting,
        effects: GLARE | LENS | ACCUMULATION,
        ..Program::new("volume/passes/sky.wgsl", "sky_vertex", "sky_fragment", output)
    }
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let (uniforms, grid) =
        (upload::subframe_uniforms(context.subframe), context.bind_colors(&context.targets.sky_grid));
    let step = context.lit_step(vec![Draw::fullscreen(program(context.format()), uniforms, &grid)]);
    // Between them, the sky and the lighting cover every sample, so only a running mean needs the old ones.
    vec![
        RenderStep { clears_colors: context.is_first_subframe() || context.has_depth_of_field(), ..step }
            .into(),
    ]
}
