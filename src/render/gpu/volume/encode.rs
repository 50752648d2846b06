//! Encodes a frame's steps as wgpu commands.

use glam::UVec2;

use super::effects::Effects;
use super::pipelines::Pipelines;
use super::program::{Groups, Instances, Pipeline};
use super::raster_buffers::{JOB_BYTES, RasterGroups};
use super::step::{ComputeStep, RenderStep, Step, Vertices};
use super::upload::Uploads;
use crate::render::gpu::{target::Target, timer::GpuTimer};
use crate::render::region::Region;

/// A step with the name of its pass.
pub type NamedStep<'a> = (&'static str, Step<'a>);

pub struct StepEncoder<'a> {
    pub uploads: &'a Uploads,
    pub pipelines: &'a mut Pipelines,
    pub timer: &'a mut GpuTimer,
    pub effects: Effects,
    /// Bind group 0, the empty bind group, and bind group 3.
    pub frame_group: wgpu::BindGroup,
    pub empty_group: wgpu::BindGroup,
    pub raster_groups: Option<RasterGroups>,
    /// The number of jobs that have been encoded. They lie in their buffer in the order of the steps.
    pub jobs_done: u32,
}

impl StepEncoder<'_> {
    pub fn encode(&mut self, steps: &[NamedStep], encoder: &mut wgpu::CommandEncoder) {
        let continues = |(_, before): &NamedStep, (_, step): &NamedStep| match (before, step) {
            (Step::Render(before), Step::Render(step)) => step.continues(before),
            _ => false,
        };
        for joined in steps.chunk_by(continues) {
            match &joined[0] {
                (name, Step::Compute(step)) => self.compute(name, step, encoder),
                (name, Step::Render(first)) => {
                    let (colors, depth) = (
                        (&first.colors[..], first.clears_colors),
                        first.depth.map(|depth| (depth, first.clears_depth)),
                    );
                    let mut render = Target::begin_timed(colors, depth, encoder, self.timer.render_lap(name));
                    render.set_index_buffer(
                        self.uploads.quad_indexes.inner.slice(..),
                        wgpu::IndexFormat::Uint16,
                    );
                    for (_, step) in joined {
                        if let Step::Render(step) = step {
                            self.render(step, &mut render);
                        }
                    }
                }
            }
        }
    }

    /// The dynamic offset of the next job.
    fn next_job(&mut self) -> u32 {
        self.jobs_done += 1;
        (self.jobs_done - 1) * JOB_BYTES
    }

    fn compute(&mut self, name: &'static str, step: &ComputeStep, encoder: &mut wgpu::CommandEncoder) {
        let Some((buffers, groups)) = self.uploads.raster.as_ref().zip(self.raster_groups.as_ref()) else {
            return;
        };
        let group = groups.kernel.clone();
        buffers.clear_samples(&step.words, encoder);
        let descriptor =
            wgpu::ComputePassDescriptor { label: Some(name), timestamp_writes: self.timer.compute_lap(name) };
        let mut compute = encoder.begin_compute_pass(&descriptor);
        compute.set_bind_group(2, step.lighting.as_ref().unwrap_or(&self.empty_group), &[]);
        for dispatch in &step.dispatches {
            if let Pipeline::Compute(pipeline) = self.pipelines.get(dispatch.variant.with(self.effects)) {
                compute.set_pipeline(&pipeline);
            }
            compute.set_bind_group(0, &self.frame_group, &[dispatch.uniforms]);
            compute.set_bind_group(1, &dispatch.inputs, &[]);
            compute.set_bind_group(3, &group, &[self.next_job()]);
            compute.dispatch_workgroups(dispatch.workgroups, 1, 1);
        }
        drop(compute);
        buffers.publish_samples(&step.words, encoder);
    }

    fn render(&mut self, step: &RenderStep, render: &mut wgpu::RenderPass) {
        let weight = step.blend_weight.into();
        render.set_blend_constant(wgpu::Color { r: weight, g: weight, b: weight, a: weight });
        let whole =
            Region::whole(step.colors.first().copied().or(step.depth).map_or(UVec2::ONE, Target::size));
        // Each change of state is costly on WebGL2, so redundant ones are skipped.
        let (mut bound_uniforms, mut bound_groups, mut bound_instances, mut scissor) =
            (None, None, Instances::None, None);
        for draw in &step.draws {
            let program = &draw.variant.program;
            if let Pipeline::Render(pipeline) = self.pipelines.get(draw.variant.with(self.effects)) {
                render.set_pipeline(&pipeline);
            }
            let region = draw.scissor.unwrap_or(whole);
            if scissor.replace(region) != Some(region) {
                render.set_scissor_rect(region.corner.x, region.corner.y, region.size.x, region.size.y);
            }
            if bound_uniforms.replace(draw.uniforms) != Some(draw.uniforms) {
                render.set_bind_group(0, &self.frame_group, &[draw.uniforms]);
            }
            render.set_bind_group(1, &draw.inputs, &[]);
            let group = if program.groups == Groups::RasterResults {
                Some(&self.empty_group)
            } else {
                step.lighting.as_ref()
            };
            if bound_groups.replace(program.groups) != Some(program.groups) && group.is_some() {
                render.set_bind_group(2, group, &[]);
            }
            if draw.job.is_some() {
                let offset = self.next_job();
                render.set_bind_group(
                    3,
                    self.raster_groups.as_ref().map(|groups| &groups.results),
                    &[offset],
                );
            }
            if std::mem::replace(&mut bound_instances, program.instances) != program.instances {
                match program.instances {
                    Instances::None => {}
                    Instances::Batches => render.set_vertex_buffer(0, self.uploads.batches.inner.slice(..)),
                    Instances::GrassPatches => {
                        render.set_vertex_buffer(0, self.uploads.grass_patches.inner.slice(..));
                    }
                }
            }
            match draw.vertices {
                Vertices::Count(count) => render.draw(0..count, draw.instances.clone()),
                Vertices::Quads(quads) => render.draw_indexed(0..6 * quads, 0, draw.instances.clone()),
            }
        }
    }
}
