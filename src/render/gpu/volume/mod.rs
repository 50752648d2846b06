//! Draws a figure with volume (a 3D one), by deferred shading. `passes` lists the frame. This file uploads the frame's
//! data, collects each pass's steps for each subframe, and encodes them. A subframe is one of the jittered renderings
//! whose mean is the picture.

mod batch;
mod bindings;
mod context;
mod effects;
mod encode;
mod geometry;
mod kernels;
mod passes;
mod pipelines;
mod program;
mod raster_buffers;
mod runs;
mod step;
mod store;
mod targets;
mod texels;
mod uniforms;
mod upload;

use glam::Vec4;
use wgpu::TextureFormat;

use super::{device::Gpu, target::Target, timer::GpuTimer};
use crate::render::region::Region;
use crate::render::volume::VisibleSet;
use crate::scene::settings::Bark;
use bindings::{BindGroupLayouts, Samplers};
use context::{Context, Pass};
use effects::Effects;
use encode::StepEncoder;
use pipelines::Pipelines;
use program::{Pipeline, Variant};
use raster_buffers::RasterBuffers;
use targets::{Targets, UNORM_FORMAT};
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

    /// Draws one frame into `output`. Each subframe but the last is submitted at once, so that no submission takes long
    /// enough for a driver to reset. The last is left in `encoder`.
    pub fn draw(
        &mut self,
        visible: &VisibleSet,
        region: Region,
        output: &Target,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let Self { gpu, layouts, samplers, uploads, pipelines, timer, .. } = self;
        let world = visible.world.as_ref();
        let effects = Effects::of(world);
        let (runs, raster_batches) = &uploads.send_geometry(gpu, layouts, visible);
        uploads.send_uniforms(gpu, visible, region);
        let targets = Targets::new(gpu, self.targets.as_ref(), visible, effects, output);
        let (targets, textures) = (&*self.targets.insert(targets), &uploads.textures.clone());
        self.effects = effects;

        let steps_of = |subframe| {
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
                subframe,
            };
            let of_pass = |pass: &Pass| {
                (pass.steps)(&context).into_iter().map(|step| (pass.name, step)).collect::<Vec<_>>()
            };
            passes::FRAME.iter().flat_map(of_pass).collect::<Vec<_>>()
        };
        let subframes: Vec<_> = (0..world.quality.subframes).map(steps_of).collect();
        let calls: Vec<_> = subframes.iter().flatten().flat_map(|(_, step)| step.calls()).collect();
        pipelines.prepare(calls.iter().map(|(variant, _)| variant.with(effects)));
        if let Some(raster) = &mut uploads.raster {
            let jobs: Vec<_> = calls.iter().filter_map(|(_, job)| *job).collect();
            let words = subframes.iter().flatten().map(|(_, step)| step.sample_words()).max().unwrap_or(0);
            raster.send(gpu, words, raster_batches, &jobs);
        }

        let raster = uploads.raster.as_ref().zip(layouts.raster.as_ref());
        let mut step_encoder = StepEncoder {
            uploads,
            pipelines,
            timer,
            effects,
            frame_group: uploads.bind_frame(gpu, layouts, samplers),
            empty_group: bindings::bind(gpu, &layouts.empty, &[]),
            raster_groups: raster.map(|(buffers, layouts)| buffers.bind(gpu, layouts, targets)),
            jobs_done: 0,
        };
        for (index, steps) in subframes.iter().enumerate() {
            if index > 0 {
                let fresh = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
                gpu.queue.submit([std::mem::replace(encoder, fresh).finish()]);
            }
            step_encoder.encode(steps, encoder);
        }
    }

    pub fn draw_swatch(&mut self, bark: Bark, target: &Target, encoder: &mut wgpu::CommandEncoder) {
        let mut render = target.begin(encoder, Some(Vec4::ZERO));
        if let Pipeline::Render(pipeline) =
            self.pipelines.get(passes::bark_swatch::variant(bark, target.texture.format()))
        {
            render.set_pipeline(&pipeline);
            render.draw(0..3, 0..1);
        }
    }

    /// Every variant that a frame can draw with on this adapter.
    fn variants(&self, format: TextureFormat) -> Vec<Variant> {
        // The last passes come first, as a change of the level of detail needs their variants soonest.
        let all = passes::FRAME.iter().rev().flat_map(|pass| (pass.variants)(format));
        all.filter(|variant| self.gpu.has_compute || !variant.program.needs_compute()).collect()
    }

    /// Compiles, in the background, a pipeline for every program that a window may need. It does so only once.
    pub fn prewarm(&mut self, format: TextureFormat) {
        if !std::mem::replace(&mut self.is_prewarmed, true) {
            self.pipelines
                .prewarm(self.variants(format).iter().map(|variant| variant.with(self.effects)).collect());
        }
    }

    /// Compiles every variant with every effect, so that each holds all the code that it can. Returns their number.
    pub fn compile_all(&mut self) -> usize {
        let swatches = geometry::BARKS.map(|bark| passes::bark_swatch::variant(bark, UNORM_FORMAT));
        let variants = self.variants(UNORM_FORMAT).into_iter().chain(swatches);
        let pipelines: Vec<_> =
            variants.map(|variant| self.pipelines.get(variant.with(Effects::ALL))).collect();
        pipelines.len()
    }

    /// The size in bytes of all the renderer's textures and large buffers.
    pub fn bytes_held(&self) -> u64 {
        let textures = self.targets.iter().flat_map(Targets::all).chain(self.uploads.all_textures());
        textures.map(Target::bytes).chain(self.uploads.raster.iter().map(RasterBuffers::bytes)).sum()
    }
}
