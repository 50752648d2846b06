//! Draws the camera's small leaves with the compute rasteriser, into a visibility buffer that is then resolved into the
//! G-buffer. `src/render/volume/waves.rs` explains the waves in which that is done.

use wgpu::TextureFormat;

use crate::render::gpu::volume::context::{Context, Pass};
use crate::render::gpu::volume::kernels::{self, LeafTarget};
use crate::render::gpu::volume::program::{Groups, Output, Program, Variant};
use crate::render::gpu::volume::runs::Run;
use crate::render::gpu::volume::step::{ComputeStep, Dispatch, Draw, RasterJob, RenderStep, Step};
use crate::render::gpu::volume::targets::{FOUR_WORDS_FORMAT, MASK_STEP};
use crate::render::gpu::volume::upload;
use crate::render::region::Region;
use crate::render::volume::waves::Wave;

pub const PASS: Pass = Pass { name: "leaves", steps, variants };

/// The workgroup size of the kernel in `shaders/volume/raster/occlusion.wgsl`.
const CULL_THREADS: u32 = 32;

const BUILD_MASK: Program = Program {
    groups: Groups::RasterResults,
    ..Program::new(
        "volume/passes/occlusion_mask.wgsl",
        "mask_vertex",
        "mask_fragment",
        Output::Color(FOUR_WORDS_FORMAT),
    )
};
const RESOLVE: Program = Program {
    groups: Groups::RasterResults,
    ..Program::new("volume/raster/resolve.wgsl", "raster_vertex", "resolve_leaves", Output::GBuffer)
};

fn cull(thins_hidden: bool) -> Variant {
    Program::kernel("volume/raster/occlusion.wgsl", "cull_batches")
        .styled([Some(("THINS_HIDDEN", thins_hidden.into())), None])
}

fn variants(_: TextureFormat) -> Vec<Variant> {
    let plain = vec![RESOLVE.into(), BUILD_MASK.into(), cull(true), cull(false)];
    [plain, kernels::leaf_variants(LeafTarget::Camera), kernels::leaf_variants(LeafTarget::OccludedCamera)]
        .concat()
}

/// Draws the part of the occlusion mask that a wave reads.
fn mask_step<'a>(context: &Context<'a>, wave: &Wave, job: RasterJob) -> RenderStep<'a> {
    let Context { targets, textures, .. } = context;
    let (first, last) =
        (wave.bounds.corner / MASK_STEP, (wave.bounds.corner + wave.bounds.size - 1) / MASK_STEP);
    let gbuffer = context.layouts.bind_inputs(context.gpu, &targets.gbuffer_albedo, &textures.noise);
    let draw = Draw {
        scissor: Some(Region { corner: first, size: last - first + 1 }),
        job: Some(job),
        ..Draw::fullscreen(BUILD_MASK, upload::CAMERA_UNIFORMS, &gbuffer)
    };
    RenderStep::filling(&targets.occlusion_mask, draw)
}

fn raster_step(context: &Context, wave: &Wave, runs: &[Run], job: RasterJob) -> ComputeStep {
    let uniforms = upload::subframe_uniforms(context.subframe);
    let culling = wave.near_z.map(|_| Dispatch {
        variant: cull(context.visible.temporal.is_some()),
        uniforms,
        inputs: context.bind_nothing(),
        job,
        workgroups: job.batch_count.div_ceil(CULL_THREADS),
    });
    let target = if culling.is_some() { LeafTarget::OccludedCamera } else { LeafTarget::Camera };
    let draw =
        |run: &Run| kernels::dispatch(kernels::leaves(run.kind, run.material, target), run, uniforms, job);
    let dispatches = culling.into_iter().chain(runs.iter().map(draw)).collect();
    ComputeStep { words: wave.bounds.rows_in(context.visible.samples.x), lighting: None, dispatches }
}

fn steps<'a>(context: &Context<'a>) -> Vec<Step<'a>> {
    let (Context { visible, targets, .. }, mut steps) = (context, Vec::new());
    for (wave, runs) in visible.waves.waves.iter().zip(&context.runs.leaf_waves) {
        let job = RasterJob {
            first_batch: wave.meshlets.start as u32,
            batch_count: wave.meshlets.len() as u32,
            base_key: wave.base_key,
            near_z: wave.near_z.unwrap_or(0.0),
        };
        steps.extend(wave.near_z.map(|_| mask_step(context, wave, job).into()));
        steps.push(Step::Compute(raster_step(context, wave, runs, job)));
        let resolve = Draw {
            scissor: Some(wave.bounds),
            job: Some(job),
            ..Draw::fullscreen(RESOLVE, upload::CAMERA_UNIFORMS, &context.bind_nothing())
        };
        let (colors, depth) = (targets.gbuffer(), Some(&targets.depth));
        steps.push(RenderStep { colors, depth, draws: vec![resolve], ..RenderStep::default() }.into());
    }
    steps
}
