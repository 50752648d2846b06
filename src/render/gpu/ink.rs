//! The ink buffer, and the two compute passes that fill it with atomic adds: impostor splatting and the chaos game.
//!
//! *Ink* is the coverage of 2D detail too small to have edges. The buffer has two planes of one `u32` a pixel. The
//! first sums ink or hits, and the second holds colour where the first is not enough.

use std::sync::Arc;

use glam::UVec2;
use wgpu::BufferBindingType::Storage;

use super::buffer::{self, Buffer};
use super::device::{Gpu, ink_bytes};
use super::globals::FEW_MAPS;
use super::pipelines::{Pipelines, Program};
use crate::flat::lod::impostor::Splat;
use crate::render::flat::chaos::jobs::{Chaos, THREADS};
use crate::render::flat::layer::{InkSource, Layer};

/// About the most chaos game points in one submission. A driver's watchdog resets a device that is busy too long.
const POINTS_PER_SUBMISSION: u32 = 30_000_000;
/// Keeps a dispatch under WebGPU's limit of 65,535 workgroups in one dimension.
const MAX_JOBS_PER_DISPATCH: u32 = 60_000;
/// Wider splats are drawn as discs. Must match `WIDE_SPLAT_PX` in `shaders/impostor.wgsl`.
const WIDE_SPLAT_PX: f32 = 1.2;
/// Rows of workgroups in the impostor pass's dispatch. Instances are interleaved among them, to balance the load.
const DISPATCH_ROWS: u32 = 8;

pub struct InkBuffer {
    /// The two planes of the ink buffer.
    words: Buffer,
    /// Impostor instances, or the chaos game's jobs.
    work: Buffer,
    /// The impostors' splats, or the chaos game's maps.
    table: Buffer,
    /// The splats that `table` holds, if any, so that they are uploaded only when they change.
    splats: Option<Arc<Vec<Splat>>>,
    pub write_layout: wgpu::BindGroupLayout,
    write_group: wgpu::BindGroup,
    pub read_layout: wgpu::BindGroupLayout,
    pub read_group: wgpu::BindGroup,
}

/// The bind group layout of the globals, their bind group, and the pipeline cache.
pub type Shared<'a> = (&'a wgpu::BindGroupLayout, &'a wgpu::BindGroup, &'a Pipelines);

impl InkBuffer {
    pub fn new(gpu: &Gpu) -> Self {
        let [words, work, table] = [(); 3].map(|()| Buffer::new(gpu, wgpu::BufferUsages::STORAGE, 256));
        let (read, write) = (Storage { read_only: true }, Storage { read_only: false });
        let write_layout = buffer::layout(gpu, wgpu::ShaderStages::COMPUTE, &[write, read, read]);
        let read_layout = buffer::layout(gpu, wgpu::ShaderStages::FRAGMENT, &[read]);
        Self {
            write_group: buffer::bind(gpu, &write_layout, &[&words, &work, &table]),
            read_group: buffer::bind(gpu, &read_layout, &[&words]),
            words,
            work,
            table,
            splats: None,
            write_layout,
            read_layout,
        }
    }

    /// Fills the buffer with a layer's ink. Some work may be submitted here, and the rest is left in `encoder`.
    pub fn fill(
        &mut self,
        gpu: &Gpu,
        layer: &Layer,
        size: UVec2,
        shared: Shared,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let mut needs_rebind = ink_bytes(size) > self.words.inner.size();
        if needs_rebind {
            self.words = Buffer::new(gpu, wgpu::BufferUsages::STORAGE, ink_bytes(size));
        }
        // Only the rows that will be read are cleared.
        let rows =
            layer.ink.rectangles.iter().fold((size.y, 0), |(low, high), inked| {
                (low.min(inked[1] as u32), high.max(inked[3] as u32))
            });
        let has_second_plane = match &layer.ink.source {
            InkSource::Chaos(chaos) => chaos.colors_by_map,
            InkSource::Impostors { is_toned, .. } => !is_toned,
            InkSource::None => false,
        };
        let offset = |row: u32| 4 * u64::from(size.x + 2) * u64::from(row.min(size.y + 2));
        for plane in 0..=u64::from(has_second_plane) {
            let start = plane * ink_bytes(size) / 2 + offset(rows.0);
            encoder.clear_buffer(&self.words.inner, start, Some(offset(rows.1 + 2) - offset(rows.0)));
        }

        if let Some(chaos) = layer.chaos() {
            self.splats = None;
            needs_rebind |= self.table.write(gpu, &chaos.maps);
            return self.play(gpu, chaos, needs_rebind, shared, encoder);
        }
        let InkSource::Impostors { splats, is_toned } = &layer.ink.source else { return };
        if !self.splats.as_ref().is_some_and(|uploaded| Arc::ptr_eq(uploaded, splats)) {
            self.splats = Some(splats.clone());
            needs_rebind |= self.table.write(gpu, splats);
        }
        let impostors = &layer.instances.impostors;
        needs_rebind |= self.work.write(gpu, impostors);
        let program = Program::Impostor {
            has_wide_splats: impostors.iter().any(|instance| instance.spread > WIDE_SPLAT_PX),
            is_toned: *is_toned,
        };
        let groups = UVec2::new((impostors.len() as u32).div_ceil(THREADS * DISPATCH_ROWS), DISPATCH_ROWS);
        self.dispatch(gpu, program, groups, needs_rebind, shared, encoder);
    }

    /// Dispatches a chaos game's jobs, split over as many submissions as they need.
    fn play(
        &mut self,
        gpu: &Gpu,
        chaos: &Chaos,
        mut needs_rebind: bool,
        shared: Shared,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let few_maps = if chaos.maps.len() <= FEW_MAPS { chaos.maps.len() } else { 0 };
        let program =
            Program::Chaos { is_spatial: chaos.is_spatial, colors_by_map: chaos.colors_by_map, few_maps };
        let longest = chaos.jobs.iter().map(|job| job.points).max().unwrap_or(1);
        let chunk_len = (POINTS_PER_SUBMISSION / longest.max(1)).clamp(1, MAX_JOBS_PER_DISPATCH) as usize;
        if chaos.jobs.is_empty() && needs_rebind {
            self.rebind(gpu);
        }
        for (index, jobs) in chaos.jobs.chunks(chunk_len).enumerate() {
            if index > 0 {
                let fresh = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
                gpu.queue.submit([std::mem::replace(encoder, fresh).finish()]);
            }
            needs_rebind |= self.work.write(gpu, jobs);
            self.dispatch(
                gpu,
                program,
                UVec2::new(jobs.len() as u32, 1),
                std::mem::take(&mut needs_rebind),
                shared,
                encoder,
            );
        }
    }

    fn rebind(&mut self, gpu: &Gpu) {
        self.write_group = buffer::bind(gpu, &self.write_layout, &[&self.words, &self.work, &self.table]);
        self.read_group = buffer::bind(gpu, &self.read_layout, &[&self.words]);
    }

    fn dispatch(
        &mut self,
        gpu: &Gpu,
        program: Program,
        groups: UVec2,
        needs_rebind: bool,
        shared: Shared,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        if needs_rebind {
            self.rebind(gpu);
        }
        let pipeline = shared.2.program(gpu, program, [shared.0, &self.write_layout]);
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, shared.1, &[]);
        pass.set_bind_group(1, &self.write_group, &[]);
        pass.dispatch_workgroups(groups.x, groups.y, 1);
    }
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use super::Splat;
    use crate::render::layout::assert_matches;

    /// `Splat` is declared below the renderer, where `gpu_struct!` is out of reach.
    #[test]
    fn a_splats_fields_are_where_the_shader_reads_them() {
        let fields = [
            ("place", offset_of!(Splat, place)),
            ("wood", offset_of!(Splat, wood)),
            ("leaves", offset_of!(Splat, leaves)),
            ("color", offset_of!(Splat, color)),
        ];
        assert_matches("impostor.wgsl", "Splat", &fields, size_of::<Splat>());
    }
}
