//! The bind group layouts and the samplers that all passes share.

use wgpu::AddressMode::{ClampToEdge, Repeat};
use wgpu::FilterMode::{Linear, Nearest};
use wgpu::{
    BindGroupLayout, BindingResource, BindingType, SamplerBindingType, ShaderStages, TextureSampleType,
};

use crate::render::gpu::{device::Gpu, target::Target};

/// The layouts of the three bind groups. Their bindings are declared in `shaders/volume/lib/bindings.wgsl`, or in the
/// one shader file that reads them.
#[derive(Clone)]
pub struct BindGroupLayouts {
    /// Group 0: the uniforms, the frame's data texture, the noise, the canopy cover, and the samplers.
    pub frame: BindGroupLayout,
    /// Group 1: one texture of integers and one of colours. They hold a mesh and its spray (the picture of leaves on
    /// its billboards), or the inputs of a full-screen pass.
    pub inputs: BindGroupLayout,
    /// Group 2: the shadow map and its sampler, the light shafts, and the G-buffer's second target.
    pub lighting: BindGroupLayout,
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
        let layout = |label, types: &[BindingType]| {
            let entry = |(binding, ty): (u32, &BindingType)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: ShaderStages::VERTEX_FRAGMENT | compute,
                ty: *ty,
                count: None,
            };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor {
                label: Some(label),
                entries: &entries,
            })
        };
        Self {
            frame: layout("frame", &[uniforms, words, colors, filtering, colors, filtering, filtering]),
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
    pub nearest: wgpu::Sampler,
    /// The comparison sampler of the shadow map, whose depth is reversed.
    pub shadow: wgpu::Sampler,
}

impl Samplers {
    pub fn new(gpu: &Gpu) -> Self {
        let sampler = |address, filter, compare| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address,
                address_mode_v: address,
                mag_filter: filter,
                min_filter: filter,
                compare,
                ..Default::default()
            })
        };
        Self {
            repeat: sampler(Repeat, Linear, None),
            clamp: sampler(ClampToEdge, Linear, None),
            nearest: sampler(ClampToEdge, Nearest, None),
            shadow: sampler(ClampToEdge, Linear, Some(wgpu::CompareFunction::GreaterEqual)),
        }
    }
}
