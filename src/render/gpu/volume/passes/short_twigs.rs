//! Draws the camera's short twigs with the compute rasteriser, and composites them over the lit picture. Twigs antialias
//! their own edges, so they are drawn once for each view, which is the picture through one point of the lens.

use wgpu::{CompareFunction, TextureFormat};

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::program::{Blend, Groups, Output, Program};
use crate::render::gpu::volume::step::{ComputeStep, Draw, RasterJob, Step};
use crate::render::gpu::volume::{kernels, raster_buffers};
use crate::render::region::Region;
use crate::render::volume::waves::screen_bounds;

pub const PASS: Pass = Pass {
    name: "twigs",
    steps,
    variants: |format| vec![kernels::twigs(format).into(), composite(format).into()],
};

fn composite(format: TextureFormat) -> Program {
    // The kernel has tested the depth already. With it attached, the hardware's twigs can share this render pass.
    let output = Output::DepthTested(format, CompareFunction::Always);
    Program {
        groups: Groups::RasterResults,
        blend: Blend::PremultipliedAlpha,
        ..Program::new("volume/raster/resolve.wgsl", "raster_vertex", "composite_twigs", output)
    }
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let Context { world, visible, runs, .. } = context;
    if !context.finishes_view() || runs.twigs.is_empty() {
        return Vec::new();
    }
    let (uniforms, job) = (context.view_uniforms(), RasterJob::default());
    let kernel = kernels::twigs(context.format());
    let rasterize = ComputeStep {
        words: 0..raster_buffers::twig_words(visible.samples),
        lighting: Some(context.bind_lighting(&context.targets.light_shafts)),
        dispatches: runs.twigs.iter().map(|run| kernels::dispatch(kernel, run, uniforms, job)).collect(),
    };
    let bounds = visible
        .seen
        .short_twigs
        .iter()
        .map(|twigs| screen_bounds(world, &visible.camera, visible.samples, twigs));
    let draw = Draw {
        scissor: bounds.reduce(Region::union),
        job: Some(job),
        ..Draw::fullscreen(composite(context.format()), uniforms, &context.bind_nothing())
    };
    vec![Step::Compute(rasterize), context.lit_step(vec![draw]).into()]
}
