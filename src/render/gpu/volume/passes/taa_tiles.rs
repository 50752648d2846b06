//! The first half of temporal antialiasing (TAA), for a live frame: for each tile of 2 by 2 samples, it finds the bounds
//! of the colours nearby and where the history is to be read.

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::program::{Groups, Output, Program};
use crate::render::gpu::volume::step::{Draw, RasterJob, RenderStep, Step};
use crate::render::gpu::volume::targets::FOUR_WORDS_FORMAT;

pub const PASS: Pass = Pass { name: "taa", steps, variants: |_| vec![PLAIN.into(), WITH_TWIGS.into()] };

const PLAIN: Program = Program::new(
    "volume/passes/taa_tiles.wgsl",
    "taa_tile_vertex",
    "taa_tile_fragment",
    Output::Color(FOUR_WORDS_FORMAT),
);
/// Also reads the motion vectors that the compute rasteriser's twigs have left in its buffer.
const WITH_TWIGS: Program =
    Program { fragment: Some("taa_tile_with_twigs"), groups: Groups::RasterResults, ..PLAIN };

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let Some(taa) = context.targets.taa.as_ref().filter(|_| context.is_last_subframe()) else {
        return Vec::new();
    };
    let inputs =
        context.layouts.bind_inputs(context.gpu, &context.targets.gbuffer_motion, context.taa_input());
    let has_twigs = !context.runs.twigs.is_empty();
    let draw = Draw {
        job: has_twigs.then(RasterJob::default),
        ..Draw::fullscreen(if has_twigs { WITH_TWIGS } else { PLAIN }, context.taa_uniforms(), &inputs)
    };
    vec![RenderStep::filling(&taa.tiles, draw).into()]
}
