//! The render and compute pipelines of 2D figures. Each is created on first use, so that startup pays for no others.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, VertexFormat};

use super::background::kept;
use super::device::Gpu;
use super::ink::Program;
use super::shaders::Shader;
use crate::render::flat::instances::{LeafInstance, LimbInstance, OutlineInstance, TileInstance};
use crate::scene::settings::LeafShape;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    Sky,
    Ground,
    /// Primitives that were clipped on the CPU, each with corners of its own.
    Polygons,
    Limbs,
    Tiles {
        has_lines: bool,
    },
    /// Instances of the figure's one shared outline.
    Outlines,
    Leaves(LeafShape),
    /// Composites an ink buffer that holds coverage and a position in the gradient.
    TonedInk,
    /// Composites an ink buffer that holds coverage and colours.
    ColoredInk,
    /// Composites an ink buffer that holds a chaos game's hit counts.
    Hits,
}

/// Blend modes, for premultiplied alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Blend {
    Replace,
    Over,
    Under,
    /// Takes the maximum of each channel, so that overlaps are no more opaque than their parts.
    Merge,
}

impl Blend {
    fn state(self) -> Option<BlendState> {
        let (src_factor, dst_factor, operation) = match self {
            Self::Replace => return None,
            Self::Over => (BlendFactor::One, BlendFactor::OneMinusSrcAlpha, BlendOperation::Add),
            Self::Under => (BlendFactor::OneMinusDstAlpha, BlendFactor::One, BlendOperation::Add),
            Self::Merge => (BlendFactor::One, BlendFactor::One, BlendOperation::Max),
        };
        let component = BlendComponent { src_factor, dst_factor, operation };
        Some(BlendState { color: component, alpha: component })
    }
}

impl Pass {
    /// The shader, and its vertex and fragment entry points.
    fn program(self) -> (Shader, &'static str, &'static str) {
        match self {
            Self::Sky => (Shader("backdrop.wgsl"), "sky_vertex", "sky_fragment"),
            Self::Ground => (Shader("backdrop.wgsl"), "ground_vertex", "ground_fragment"),
            Self::Polygons => (Shader("outline.wgsl"), "vertex", "fragment"),
            Self::Outlines => (Shader("outline.wgsl"), "vertex", "own_fragment"),
            Self::Limbs => (Shader("limb.wgsl"), "vertex", "fragment"),
            Self::Tiles { .. } => (Shader("tile.wgsl"), "vertex", "fragment"),
            Self::Leaves(_) => (Shader("leaf.wgsl"), "vertex", "fragment"),
            Self::TonedInk => (Shader("ink.wgsl"), "vertex", "toned"),
            Self::ColoredInk => (Shader("ink.wgsl"), "vertex", "colored"),
            Self::Hits => (Shader("ink.wgsl"), "vertex", "hits"),
        }
    }

    /// The size of an instance in bytes, and the vertex formats of the leading fields that the shader reads.
    fn instance(self) -> (usize, &'static [VertexFormat]) {
        use VertexFormat::{Float32, Float32x2, Float32x3, Float32x4, Uint32x2, Unorm8x4};
        match self {
            Self::Sky | Self::Ground => (0, &[]),
            Self::Polygons | Self::Outlines => (
                size_of::<OutlineInstance>(),
                &[Float32x4, Float32x2, Float32x4, Uint32x2, Unorm8x4, Unorm8x4, Float32x2],
            ),
            Self::Limbs => (size_of::<LimbInstance>(), &[Float32x4, Float32x4, Unorm8x4, Float32, Float32]),
            Self::Tiles { .. } => {
                (size_of::<TileInstance>(), &[Float32x4, Float32x4, Unorm8x4, Unorm8x4, Float32x3])
            }
            Self::Leaves(_) => (size_of::<LeafInstance>(), &[Float32x4, Float32, Unorm8x4]),
            Self::TonedInk | Self::ColoredInk | Self::Hits => (size_of::<[f32; 4]>(), &[Float32x4]),
        }
    }

    pub fn stride(self) -> u64 {
        self.instance().0 as u64
    }
}

/// A pipeline cache, which its clones share.
#[derive(Clone)]
pub struct Pipelines {
    format: wgpu::TextureFormat,
    passes: Arc<Mutex<HashMap<(Pass, Blend), wgpu::RenderPipeline>>>,
    programs: Arc<Mutex<HashMap<Program, wgpu::ComputePipeline>>>,
}

impl Pipelines {
    pub fn new(format: wgpu::TextureFormat) -> Self {
        Self { format, passes: Arc::default(), programs: Arc::default() }
    }

    pub fn get(
        &self,
        gpu: &Gpu,
        pass: Pass,
        blend: Blend,
        layouts: &[Option<&wgpu::BindGroupLayout>],
    ) -> wgpu::RenderPipeline {
        kept(&self.passes, (pass, blend), || make(gpu, self.format, pass, blend, layouts))
    }

    /// The compute pipeline for `program`, given the bind group layouts of the globals and of the ink buffer.
    pub fn program(
        &self,
        gpu: &Gpu,
        program: Program,
        [globals, ink]: [&wgpu::BindGroupLayout; 2],
    ) -> wgpu::ComputePipeline {
        kept(&self.programs, program, || program.make(gpu, globals, ink))
    }

    #[cfg(test)]
    pub fn count(&self) -> usize {
        use super::background::lock;
        lock(&self.passes).len() + lock(&self.programs).len()
    }
}

pub fn layout(gpu: &Gpu, bind_group_layouts: &[Option<&wgpu::BindGroupLayout>]) -> wgpu::PipelineLayout {
    gpu.device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
        label: None,
        bind_group_layouts,
        immediate_size: 0,
    })
}

fn make(
    gpu: &Gpu,
    format: wgpu::TextureFormat,
    pass: Pass,
    blend: Blend,
    layouts: &[Option<&wgpu::BindGroupLayout>],
) -> wgpu::RenderPipeline {
    let (shader, vertex, fragment) = pass.program();
    let module = shader.module(&gpu.device);
    let attribute = |offset: &mut u64, (shader_location, format): (u32, &VertexFormat)| {
        let attribute = wgpu::VertexAttribute { format: *format, offset: *offset, shader_location };
        *offset += format.size();
        Some(attribute)
    };
    let attributes: Vec<_> = (0..).zip(pass.instance().1).scan(0, attribute).collect();
    let buffers = [Some(wgpu::VertexBufferLayout {
        array_stride: pass.stride(),
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &attributes,
    })];
    let constants: &[_] = match pass {
        Pass::Leaves(shape) => &[("SHAPE", f64::from(shape as u8))],
        Pass::Tiles { has_lines } => &[("HAS_LINES", has_lines.into())],
        _ => &[],
    };
    let compilation_options = wgpu::PipelineCompilationOptions { constants, ..Default::default() };
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(&format!("{pass:?}")),
        layout: Some(&layout(gpu, layouts)),
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: Some(vertex),
            compilation_options: compilation_options.clone(),
            buffers: if attributes.is_empty() { &[] } else { &buffers },
        },
        primitive: wgpu::PrimitiveState {
            topology: wgpu::PrimitiveTopology::TriangleStrip,
            ..Default::default()
        },
        depth_stencil: None,
        multisample: wgpu::MultisampleState::default(),
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: Some(fragment),
            compilation_options,
            targets: &[Some(wgpu::ColorTargetState {
                format,
                blend: blend.state(),
                write_mask: wgpu::ColorWrites::ALL,
            })],
        }),
        multiview_mask: None,
        cache: None,
    })
}
