//! The bind group layouts and the samplers that all passes share.

use wgpu::AddressMode::{ClampToEdge, Repeat};
use wgpu::BufferBindingType::Storage;
use wgpu::FilterMode::Linear;
use wgpu::{
    BindGroupLayout, BindingResource, BindingType, SamplerBindingType, ShaderStages, TextureSampleType,
};

use crate::render::gpu::{device::Gpu, target::Target};

/// The layouts of the bind groups. Their bindings are declared in `shaders/volume/lib/bindings.wgsl`, or in the
/// one shader file that reads them.
#[derive(Clone)]
pub struct BindGroupLayouts {
    /// Group 0: the uniforms, the frame's data texture, the noise, the canopy cover, and the samplers.
    pub frame: BindGroupLayout,
    /// Group 1: one texture of integers and one of colours. They hold a mesh, or the inputs of a full-screen pass.
    pub inputs: BindGroupLayout,
    /// Group 2: the shadow map and its sampler, the light shafts, and the G-buffer's second target.
    pub lighting: BindGroupLayout,
    /// Group 2 of a program that reads only group 3 beyond the first two.
    pub empty: BindGroupLayout,
    /// Group 3, where there are compute shaders.
    pub raster: Option<RasterLayouts>,
}

/// The two forms of bind group 3, which are declared in `shaders/volume/raster/`.
#[derive(Clone)]
pub struct RasterLayouts {
    /// For the compute rasteriser's kernels: the job, what they write, the occlusion mask, the G-buffer's depth, and the batches.
    pub kernel: BindGroupLayout,
    /// For the fragment shaders that read its results: the job, the sample buffer and the leaves' records.
    pub results: BindGroupLayout,
}

impl BindGroupLayouts {
    pub fn new(gpu: &Gpu) -> Self {
        let texture = |sample_type| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let (words, colors) =
            (texture(TextureSampleType::Uint), texture(TextureSampleType::Float { filterable: true }));
        let uniforms = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: None,
        };
        let [filtering, comparison] =
            [SamplerBindingType::Filtering, SamplerBindingType::Comparison].map(BindingType::Sampler);
        let compute = if gpu.has_compute { ShaderStages::COMPUTE } else { ShaderStages::NONE };
        let layout_for = |visibility, label, types: &[BindingType]| {
            let entry = |(binding, ty): (u32, &BindingType)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility,
                ty: *ty,
                count: None,
            };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: Some(label),
                entries: &entries,
            })
        };
        let layout = |label, types: &[_]| layout_for(ShaderStages::VERTEX_FRAGMENT | compute, label, types);
        let buffer = BindingType::Buffer {
            ty: Storage { read_only: false },
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let records = BindingType::StorageTexture {
            access: wgpu::StorageTextureAccess::WriteOnly,
            format: wgpu::TextureFormat::Rgba32Uint,
            view_dimension: wgpu::TextureViewDimension::D2,
        };
        let depth = texture(TextureSampleType::Float { filterable: false });
        Self {
            empty: layout("empty", &[]),
            raster: gpu.has_compute.then(|| RasterLayouts {
                kernel: layout_for(
                    compute,
                    "raster kernel",
                    &[uniforms, buffer, records, buffer, words, depth, words],
                ),
                results: layout("raster results", &[uniforms, words, words]),
            }),
            frame: layout("frame", &[uniforms, words, colors, filtering, colors, filtering]),
            inputs: layout("inputs", &[words, colors]),
            lighting: layout("lighting", &[texture(TextureSampleType::Depth), comparison, colors, words]),
        }
    }

    pub fn bind_inputs(&self, gpu: &Gpu, words: &Target, colors: &Target) -> wgpu::BindGroup {
        bind(gpu, &self.inputs, &[words, colors].map(|texture| BindingResource::TextureView(&texture.view)))
    }
}

/// A bind group of `resources`, with bindings numbered from 0.
pub fn bind(gpu: &Gpu, layout: &BindGroupLayout, resources: &[BindingResource]) -> wgpu::BindGroup {
    let entry =
        |(binding, resource): (u32, _)| wgpu::BindGroupEntry { binding, resource: Clone::clone(resource) };
    let entries: Vec<_> = (0..).zip(resources).map(entry).collect();
    gpu.device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries: &entries })
}

pub struct Samplers {
    pub repeat: wgpu::Sampler,
    pub clamp: wgpu::Sampler,
    /// The comparison sampler of the shadow map, whose depth is reversed.
    pub shadow: wgpu::Sampler,
}

impl Samplers {
    pub fn new(gpu: &Gpu) -> Self {
        let sampler = |address, compare| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address,
                address_mode_v: address,
                mag_filter: Linear,
                min_filter: Linear,
                compare,
                ..Default::default()
            })
        };
        Self {
            repeat: sampler(Repeat, None),
            clamp: sampler(ClampToEdge, None),
            shadow: sampler(ClampToEdge, Some(wgpu::CompareFunction::GreaterEqual)),
        }
    }
}
