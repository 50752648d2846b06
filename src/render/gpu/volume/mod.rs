//! Draws a figure with volume (a 3D one), by deferred shading. `passes` lists the frame. This file uploads the frame's
//! data, collects each pass's steps for each subframe, and encodes them. A subframe is one of the jittered renderings
//! whose mean is the picture.

mod batch;
mod bindings;
mod context;
mod effects;
mod geometry;
mod passes;
mod pipelines;
mod program;
mod step;
mod store;
mod targets;
mod texels;
pub mod uniforms;
mod upload;

use glam::Vec4;
use wgpu::TextureFormat;

use super::{device::Gpu, target::Target, timer::GpuTimer};
use crate::render::region::Region;
use crate::render::volume::VisibleSet;
use crate::scene::settings::Bark;
use bindings::{BindGroupLayouts, Samplers};
use context::Context;
use effects::Effects;
use pipelines::Pipelines;
use program::{Instances, Variant};
use step::{Step, Vertices};
use targets::{TargetRequest, Targets, UNORM_FORMAT};
use upload::Uploads;

pub struct Volume {
    gpu: Gpu,
    layouts: BindGroupLayouts,
    samplers: Samplers,
    pub pipelines: Pipelines,
    pub uploads: Uploads,
    pub timer: GpuTimer,
    /// The targets and the effects of the last frame.
    targets: Option<Targets>,
    effects: Effects,
    is_prewarmed: bool,
}

impl Volume {
    pub fn new(gpu: &Gpu) -> Self {
        let layouts = BindGroupLayouts::new(gpu);
        Self {
            gpu: gpu.clone(),
            samplers: Samplers::new(gpu),
            pipelines: Pipelines::new(gpu, layouts.clone()),
            layouts,
            uploads: Uploads::new(gpu),
            timer: GpuTimer::default(),
            targets: None,
            effects: Effects::default(),
            is_prewarmed: false,
        }
    }

    /// Draws one frame into `output`. With a `history_weight` above 0, the previous contents of `output` keep that
    /// weight, which is temporal antialiasing.
    pub fn draw(
        &mut self,
        visible: &VisibleSet,
        region: Region,
        output: &Target,
        history_weight: f32,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let Self { gpu, layouts, samplers, uploads, pipelines, .. } = self;
        let world = visible.world.as_ref();
        let (quality, effects) = (&world.quality, Effects::of(world));
        let runs = &uploads.send_geometry(gpu, layouts, visible);
        uploads.send_uniforms(gpu, visible, region, history_weight > 0.0);
        let needs_resolve = quality.resolution_scale != 1.0 || world.blur > 0.0 || history_weight > 0.0;
        let request = TargetRequest {
            quality,
            effects,
            samples: uniforms::samples(world, region),
            output,
            needs_resolve,
        };
        let targets = Targets::new(gpu, self.targets.as_ref(), &request);
        let (targets, textures) = (&*self.targets.insert(targets), &uploads.textures);
        self.effects = effects;

        let mut steps = Vec::new();
        for subframe in 0..quality.subframes {
            let context = Context {
                gpu,
                world,
                visible,
                effects,
                targets,
                output,
                textures,
                runs,
                layouts,
                samplers,
                history_weight,
                subframe,
            };
            for pass in passes::FRAME {
                steps.extend((pass.steps)(&context).into_iter().map(|step| (pass.name, step)));
            }
        }
        pipelines
            .prepare(steps.iter().flat_map(|(_, step)| &step.draws).map(|draw| draw.variant.with(effects)));

        let frame_group = uploads.bind_frame(gpu, layouts, samplers);
        for joined in steps.chunk_by(|(_, before), (_, step)| step.continues(before)) {
            let (name, first) = &joined[0];
            let depth = first.depth.map(|depth| (depth, first.clears_depth));
            let mut render = Target::begin_timed(&first.colors, depth, encoder, self.timer.lap(name));
            render.set_index_buffer(uploads.quad_indexes.inner.slice(..), wgpu::IndexFormat::Uint16);
            for (_, step) in joined {
                encode(&mut render, step, &frame_group, uploads, |variant| {
                    pipelines.get(variant.with(effects))
                });
            }
        }
    }

    pub fn draw_swatch(&mut self, bark: Bark, target: &Target, encoder: &mut wgpu::CommandEncoder) {
        let mut render = target.begin(encoder, Some(Vec4::ZERO));
        render.set_pipeline(&self.pipelines.get(passes::bark_swatch::variant(bark, target.texture.format())));
        render.draw(0..3, 0..1);
    }

    /// Has other threads compile a pipeline for every program that a window may need. It does so only once.
    pub fn prewarm(&mut self, format: TextureFormat) {
        if !std::mem::replace(&mut self.is_prewarmed, true) {
            // The last passes come first, as a change of the level of detail needs the resolve's variants soonest.
            let variants = passes::FRAME.iter().rev().flat_map(|pass| (pass.variants)(format));
            self.pipelines.prewarm(variants.map(|variant| variant.with(self.effects)).collect());
        }
    }

    /// Compiles every variant with every effect, so that each holds all the code that it can. Returns their number.
    pub fn compile_all(&mut self) -> usize {
        let swatches = geometry::BARKS.map(|bark| passes::bark_swatch::variant(bark, UNORM_FORMAT));
        let variants = passes::FRAME.iter().flat_map(|pass| (pass.variants)(UNORM_FORMAT)).chain(swatches);
        let pipelines: Vec<_> =
            variants.map(|variant| self.pipelines.get(variant.with(Effects::ALL))).collect();
        pipelines.len()
    }

    /// The size in bytes of all the renderer's textures.
    pub fn bytes_held(&self) -> u64 {
        self.targets.iter().flat_map(Targets::all).chain(self.uploads.all_textures()).map(Target::bytes).sum()
    }
}

fn encode(
    render: &mut wgpu::RenderPass,
    step: &Step,
    frame_group: &wgpu::BindGroup,
    uploads: &Uploads,
    mut pipeline: impl FnMut(Variant) -> wgpu::RenderPipeline,
) {
    let weight = step.blend_weight.into();
    render.set_blend_constant(wgpu::Color { r: weight, g: weight, b: weight, a: weight });
    if let Some(lighting) = &step.lighting {
        render.set_bind_group(2, lighting, &[]);
    }
    // Each change of state is costly on WebGL2, so redundant ones are skipped.
    let (mut bound_uniforms, mut bound_instances) = (None, Instances::None);
    for draw in &step.draws {
        render.set_pipeline(&pipeline(draw.variant));
        if bound_uniforms.replace(draw.uniforms) != Some(draw.uniforms) {
            render.set_bind_group(0, frame_group, &[draw.uniforms]);
        }
        render.set_bind_group(1, &draw.inputs, &[]);
        let instances = draw.variant.program.instances;
        if std::mem::replace(&mut bound_instances, instances) != instances {
            match instances {
                Instances::None => {}
                Instances::Batches => render.set_vertex_buffer(0, uploads.batches.inner.slice(..)),
                Instances::GrassPatches => render.set_vertex_buffer(0, uploads.grass_patches.inner.slice(..)),
            }
        }
        match draw.vertices {
            Vertices::Count(count) => render.draw(0..count, draw.instances.clone()),
            Vertices::Quads(quads) => render.draw_indexed(0..6 * quads, 0, draw.instances.clone()),
        }
    }
}
