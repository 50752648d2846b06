//! The ink layer, and the two compute passes that fill it: stamps and the chaos game.

use std::collections::HashMap;
use std::sync::Arc;

use glam::UVec2;
use wgpu::BufferBindingType::Storage;

use super::buffer::{self, Buffer};
use super::device::Gpu;
use super::globals::FEW_MAPS;
use super::pipelines;
use super::shaders::Shader;
use crate::figure::stencil::Droplet;
use crate::frame::Frame;
use crate::frame::chaos::{Chaos, THREADS};

/// One submission plays about so many points, as a driver resets a device that is busy for too long.
const POINTS_PER_SUBMISSION: u32 = 30_000_000;

/// Two planes of a word a pixel, each with a border of one pixel.
pub fn layer_bytes(size: UVec2) -> u64 {
    8 * u64::from(size.x + 2) * u64::from(size.y + 2)
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Program {
    Stamp { has_wide_drops: bool, is_toned: bool },
    Chaos { is_spatial: bool, colors_by_map: bool, few_maps: usize },
}

pub struct InkLayer {
    layer: Buffer,
    /// Seeds or jobs.
    work: Buffer,
    /// Drops or maps.
    table: Buffer,
    /// What `table` holds, if it is drops.
    drops: Option<Arc<Vec<Droplet>>>,
    write_layout: wgpu::BindGroupLayout,
    write_group: wgpu::BindGroup,
    pub read_layout: wgpu::BindGroupLayout,
    pub read_group: wgpu::BindGroup,
    programs: HashMap<Program, wgpu::ComputePipeline>,
}

/// The bind group of the globals, and its layout.
pub type Shared<'a> = (&'a wgpu::BindGroupLayout, &'a wgpu::BindGroup);

impl InkLayer {
    pub fn new(gpu: &Gpu) -> Self {
        let [layer, work, table] = [(); 3].map(|()| Buffer::new(gpu, wgpu::BufferUsages::STORAGE, 256));
        let (read, write) = (Storage { read_only: true }, Storage { read_only: false });
        let write_layout = buffer::layout(gpu, wgpu::ShaderStages::COMPUTE, &[write, read, read]);
        let read_layout = buffer::layout(gpu, wgpu::ShaderStages::FRAGMENT, &[read]);
        Self {
            write_group: buffer::bind(gpu, &write_layout, &[&layer, &work, &table]),
            read_group: buffer::bind(gpu, &read_layout, &[&layer]),
            layer,
            work,
            table,
            drops: None,
            write_layout,
            read_layout,
            programs: HashMap::new(),
        }
    }

    /// Fills the layer with a frame's ink. Part of the work may be left in `encoder`.
    pub fn fill(&mut self, gpu: &Gpu, frame: &Frame, shared: Shared, encoder: &mut wgpu::CommandEncoder) {
        let size = frame.region.size;
        let mut is_new = layer_bytes(size) > self.layer.inner.size();
        if is_new {
            self.layer = Buffer::new(gpu, wgpu::BufferUsages::STORAGE, layer_bytes(size));
        }
        // Only the rows that will be read are cleared.
        let rows = frame
            .inked
            .iter()
            .fold((size.y, 0), |(low, high), inked| (low.min(inked[1] as u32), high.max(inked[3] as u32)));
        let has_second_plane = frame.chaos.as_ref().map_or(!frame.is_ink_toned, |chaos| chaos.colors_by_map);
        let offset = |row: u32| 4 * u64::from(size.x + 2) * u64::from(row.min(size.y + 2));
        for plane in 0..=u64::from(has_second_plane) {
            let start = plane * layer_bytes(size) / 2 + offset(rows.0);
            encoder.clear_buffer(&self.layer.inner, start, Some(offset(rows.1 + 2) - offset(rows.0)));
        }

        if let Some(chaos) = &frame.chaos {
            self.drops = None;
            is_new |= self.table.write(gpu, &chaos.maps);
            return self.play(gpu, chaos, is_new, shared, encoder);
        }
        if !self.drops.as_ref().is_some_and(|drops| Arc::ptr_eq(drops, &frame.drops)) {
            self.drops = Some(frame.drops.clone());
            is_new |= self.table.write(gpu, &frame.drops);
        }
        let seeds = &frame.instances.seeds;
        is_new |= self.work.write(gpu, seeds);
        let program = Program::Stamp {
            has_wide_drops: seeds.iter().any(|seed| seed.spread > 1.2),
            is_toned: frame.is_ink_toned,
        };
        self.dispatch(gpu, program, (seeds.len() as u32).div_ceil(THREADS), is_new, shared, encoder);
    }

    fn play(
        &mut self,
        gpu: &Gpu,
        chaos: &Chaos,
        mut is_new: bool,
        shared: Shared,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let few_maps = if chaos.maps.len() <= FEW_MAPS { chaos.maps.len() } else { 0 };
        let program =
            Program::Chaos { is_spatial: chaos.is_spatial, colors_by_map: chaos.colors_by_map, few_maps };
        let longest = chaos.jobs.iter().map(|job| job.points).max().unwrap_or(1);
        let at_once = (POINTS_PER_SUBMISSION / longest.max(1)).clamp(1, 60_000) as usize;
        if chaos.jobs.is_empty() && is_new {
            self.rebind(gpu);
        }
        for (index, jobs) in chaos.jobs.chunks(at_once).enumerate() {
            if index > 0 {
                let fresh = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
                gpu.queue.submit([std::mem::replace(encoder, fresh).finish()]);
            }
            is_new |= self.work.write(gpu, jobs);
            self.dispatch(gpu, program, jobs.len() as u32, std::mem::take(&mut is_new), shared, encoder);
        }
    }

    fn rebind(&mut self, gpu: &Gpu) {
        self.write_group = buffer::bind(gpu, &self.write_layout, &[&self.layer, &self.work, &self.table]);
        self.read_group = buffer::bind(gpu, &self.read_layout, &[&self.layer]);
    }

    fn dispatch(
        &mut self,
        gpu: &Gpu,
        program: Program,
        groups: u32,
        is_new: bool,
        shared: Shared,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        if is_new {
            self.rebind(gpu);
        }
        let pipeline = self.programs.entry(program).or_insert_with(|| {
            let (shader, constants) = match program {
                Program::Stamp { has_wide_drops, is_toned } => (
                    Shader::Stamp,
                    vec![("HAS_WIDE_DROPS", has_wide_drops.into()), ("IS_TONED", is_toned.into())],
                ),
                Program::Chaos { is_spatial, colors_by_map, few_maps } => (
                    Shader::Chaos,
                    vec![
                        ("IS_SPATIAL", is_spatial.into()),
                        ("COLORS_BY_MAP", colors_by_map.into()),
                        ("MAP_COUNT", few_maps as f64),
                    ],
                ),
            };
            gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(&format!("{shader:?}")),
                layout: Some(&pipelines::layout(gpu, &[Some(shared.0), Some(&self.write_layout)])),
                module: &shader.module(&gpu.device),
                entry_point: None,
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants: &constants,
                    ..Default::default()
                },
                cache: None,
            })
        });
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor::default());
        pass.set_pipeline(pipeline);
        pass.set_bind_group(0, shared.1, &[]);
        pass.set_bind_group(1, &self.write_group, &[]);
        pass.dispatch_workgroups(groups, 1, 1);
    }
}
