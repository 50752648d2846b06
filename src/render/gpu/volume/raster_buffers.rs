//! The buffers of the compute rasteriser, which `shaders/volume/raster/` describes, and their bind groups.

use std::ops::Range;

use glam::UVec2;
use wgpu::{BindingResource, BufferUsages, TextureUsages};

use super::batch::RasterBatch;
use super::bindings::{self, RasterLayouts};
use super::step::RasterJob;
use super::{
    store,
    targets::{Targets, WORD_FORMAT},
};
use crate::render::gpu::{
    buffer::Buffer,
    device::{Gpu, MIN_COMPUTE_TEXTURE_SIDE},
    target::Target,
};
use crate::render::volume::waves::MAX_WAVE_LEAVES;
use crate::world::mesh::ROW_TEXELS;

/// Each job starts at a multiple of this, as dynamic offsets must.
pub const JOB_BYTES: u32 = 256;
/// The width of the sample buffer's copy. Must match `SAMPLE_ROW_SHIFT` in `shaders/volume/raster/results.wgsl`.
const SAMPLE_ROW_WORDS: u32 = MIN_COMPUTE_TEXTURE_SIDE;
const ROW_BYTES: u32 = 4 * SAMPLE_ROW_WORDS;

/// The words of the sample buffer that twigs use: two for each sample, and one for each tile of 2 by 2.
pub fn twig_words(samples: UVec2) -> u32 {
    2 * samples.element_product() + ((samples + 1) / 2).element_product()
}

/// A sample buffer that fills so many rows of its copy.
fn sample_buffer(gpu: &Gpu, rows: u32) -> Buffer {
    Buffer::new(gpu, BufferUsages::STORAGE | BufferUsages::COPY_SRC, u64::from(rows * ROW_BYTES))
}

pub struct RasterBuffers {
    samples: Buffer,
    /// A copy of `samples`, for fragment shaders to read.
    sample_texture: Target,
    leaf_records: Target,
    batches: Target,
    thinnings: Buffer,
    jobs: Buffer,
}

/// Bind group 3 in its two forms. See [`RasterLayouts`].
pub struct RasterGroups {
    pub kernel: wgpu::BindGroup,
    pub results: wgpu::BindGroup,
}

impl RasterBuffers {
    pub fn new(gpu: &Gpu) -> Self {
        let buffer = |usage| Buffer::new(gpu, usage, JOB_BYTES.into());
        let records = UVec2::new(ROW_TEXELS as u32, MAX_WAVE_LEAVES / ROW_TEXELS as u32);
        let record_usage = TextureUsages::STORAGE_BINDING | TextureUsages::TEXTURE_BINDING;
        Self {
            samples: sample_buffer(gpu, 1),
            sample_texture: store::texture(gpu, UVec2::new(SAMPLE_ROW_WORDS, 1), WORD_FORMAT),
            leaf_records: Target::with(gpu, records, wgpu::TextureFormat::Rgba32Uint, record_usage),
            batches: store::data(gpu, None, &[]),
            thinnings: buffer(BufferUsages::STORAGE),
            jobs: buffer(BufferUsages::UNIFORM),
        }
    }

    /// Sends a frame's batches and jobs, and makes room for its results, of which the longest has `words`.
    pub fn send(&mut self, gpu: &Gpu, words: u32, batches: &[RasterBatch], jobs: &[RasterJob]) {
        let rows = words.div_ceil(SAMPLE_ROW_WORDS);
        if rows > self.sample_texture.size().y {
            self.samples = sample_buffer(gpu, rows);
            self.sample_texture = store::texture(gpu, UVec2::new(SAMPLE_ROW_WORDS, rows), WORD_FORMAT);
        }
        self.thinnings.reserve(gpu, 4 * batches.len() as u64);
        self.batches = store::data(gpu, Some(self.batches.clone()), &[bytemuck::cast_slice(batches)]);
        let mut bytes = Vec::new();
        for job in jobs {
            bytes.extend(bytemuck::bytes_of(job));
            bytes.resize(bytes.len().next_multiple_of(JOB_BYTES as usize), 0u8);
        }
        self.jobs.write(gpu, &bytes);
    }

    pub fn clear_samples(&self, words: &Range<u32>, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(&self.samples.inner, 4 * u64::from(words.start), Some(4 * words.len() as u64));
    }

    /// Copies at least these words of the sample buffer to the texture from which fragment shaders read them.
    pub fn publish_samples(&self, words: &Range<u32>, encoder: &mut wgpu::CommandEncoder) {
        let rows = words.start / SAMPLE_ROW_WORDS..words.end.div_ceil(SAMPLE_ROW_WORDS);
        let layout = wgpu::TexelCopyBufferLayout {
            offset: u64::from(rows.start * ROW_BYTES),
            bytes_per_row: Some(ROW_BYTES),
            rows_per_image: None,
        };
        encoder.copy_buffer_to_texture(
            wgpu::TexelCopyBufferInfo { buffer: &self.samples.inner, layout },
            wgpu::TexelCopyTextureInfo {
                origin: wgpu::Origin3d { x: 0, y: rows.start, z: 0 },
                ..self.sample_texture.texture.as_image_copy()
            },
            wgpu::Extent3d { width: SAMPLE_ROW_WORDS, height: rows.len() as u32, depth_or_array_layers: 1 },
        );
    }

    pub fn bind(&self, gpu: &Gpu, layouts: &RasterLayouts, targets: &Targets) -> RasterGroups {
        let size = wgpu::BufferSize::new(size_of::<RasterJob>() as u64);
        let job = BindingResource::Buffer(wgpu::BufferBinding { buffer: &self.jobs.inner, offset: 0, size });
        let [sample_texture, records, batches, mask, depth] = [
            &self.sample_texture,
            &self.leaf_records,
            &self.batches,
            &targets.occlusion_mask,
            &targets.depth,
        ]
        .map(|target| BindingResource::TextureView(&target.view));
        let [samples, thinnings] =
            [&self.samples, &self.thinnings].map(|buffer| buffer.inner.as_entire_binding());
        RasterGroups {
            results: bindings::bind(gpu, &layouts.results, &[job.clone(), sample_texture, records.clone()]),
            kernel: bindings::bind(
                gpu,
                &layouts.kernel,
                &[job, samples, records, thinnings, mask, depth, batches],
            ),
        }
    }

    pub fn bytes(&self) -> u64 {
        let buffers = [&self.samples, &self.thinnings].map(|buffer| buffer.inner.size());
        buffers
            .into_iter()
            .chain([&self.sample_texture, &self.leaf_records, &self.batches].map(Target::bytes))
            .sum()
    }
}
