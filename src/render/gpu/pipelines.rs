//! The render and compute pipelines of 2D figures. Each is created on first use, so that startup pays for no others.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use super::background::kept;
use super::device::Gpu;
use super::pass::{Blend, Pass};
use super::shaders::Shader;

/// A compute shader with the values of its pipeline-overridable constants, which is the key of its pipeline.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Program {
    Impostor { has_wide_splats: bool, is_toned: bool },
    Chaos { is_spatial: bool, colors_by_map: bool, few_maps: usize },
}

impl Program {
    fn make(
        self,
        gpu: &Gpu,
        globals: &wgpu::BindGroupLayout,
        ink: &wgpu::BindGroupLayout,
    ) -> wgpu::ComputePipeline {
        let (shader, constants) = match self {
            Self::Impostor { has_wide_splats, is_toned } => (
                Shader("impostor.wgsl"),
                vec![("HAS_WIDE_SPLATS", has_wide_splats.into()), ("IS_TONED", is_toned.into())],
            ),
            Self::Chaos { is_spatial, colors_by_map, few_maps } => (
                Shader("chaos.wgsl"),
                vec![
                    ("IS_SPATIAL", is_spatial.into()),
                    ("COLORS_BY_MAP", colors_by_map.into()),
                    ("MAP_COUNT", few_maps as f64),
                ],
            ),
        };
        gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label: Some(&format!("{shader:?}")),
            layout: Some(&layout(gpu, &[Some(globals), Some(ink)])),
            module: &shader.module(&gpu.device),
            entry_point: None,
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &constants,
                ..Default::default()
            },
            cache: None,
        })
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
    let attributes = pass.attributes();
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
