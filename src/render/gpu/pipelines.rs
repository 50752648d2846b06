//! The render pipelines. Each is made when a frame first needs it, so that a start pays only for those.

use std::collections::HashMap;

use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, VertexFormat};

use super::device::Gpu;
use super::shaders::Shader;
use crate::render::flat::instances::{LeafInstance, LimbInstance, OutlineInstance, TileInstance};
use crate::render::volume::instances::{Core, Sheet};
use crate::scene::settings::LeafShape;

pub const DEPTH_FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    Sky,
    Ground,
    Polygons,
    Limbs,
    Tiles {
        has_lines: bool,
    },
    Outlines,
    Leaves(LeafShape),
    /// The ink buffer, by what its words hold.
    TonedInk,
    ColoredInk,
    Hits,
    /// Those of a figure with volume.
    Air,
    Land {
        has_pot: bool,
    },
    Heavens,
    Terrain,
    Pot,
    Shadow {
        has_pot: bool,
    },
    Cores(u8),
    /// One kind of bark, unrolled.
    Swatch(u8),
    /// With the number of its leaves' shape.
    Sheets {
        shape: u8,
        has_tufts: bool,
        has_facets: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Blend {
    Replace,
    Over,
    Under,
    /// Overlaps are no more opaque than their parts.
    Merge,
    /// Darkens, and leaves the opacity as it is if its own is 1.
    Multiply,
}

impl Blend {
    fn state(self) -> Option<BlendState> {
        let (src_factor, dst_factor, operation) = match self {
            Self::Replace => return None,
            Self::Over => (BlendFactor::One, BlendFactor::OneMinusSrcAlpha, BlendOperation::Add),
            Self::Under => (BlendFactor::OneMinusDstAlpha, BlendFactor::One, BlendOperation::Add),
            Self::Multiply => (BlendFactor::Dst, BlendFactor::Zero, BlendOperation::Add),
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
            Self::Sky => (Shader::Backdrop, "sky_vertex", "sky_fragment"),
            Self::Ground => (Shader::Backdrop, "ground_vertex", "ground_fragment"),
            Self::Polygons => (Shader::Outline, "vertex", "fragment"),
            Self::Outlines => (Shader::Outline, "vertex", "own_fragment"),
            Self::Limbs => (Shader::Limb, "vertex", "fragment"),
            Self::Tiles { .. } => (Shader::Tile, "vertex", "fragment"),
            Self::Leaves(_) => (Shader::Leaf, "vertex", "fragment"),
            Self::TonedInk => (Shader::Ink, "vertex", "toned"),
            Self::ColoredInk => (Shader::Ink, "vertex", "colored"),
            Self::Hits => (Shader::Ink, "vertex", "hits"),
            Self::Air => (Shader::Land, "air_vertex", "air_fragment"),
            Self::Land { .. } => (Shader::Land, "land_vertex", "land_fragment"),
            Self::Heavens => (Shader::Land, "whole_vertex", "heavens_fragment"),
            Self::Terrain => (Shader::Land, "terrain_vertex", "terrain_fragment"),
            Self::Pot => (Shader::Land, "whole_vertex", "pot_fragment"),
            Self::Shadow { .. } => (Shader::Land, "shadow_vertex", "shadow_fragment"),
            Self::Swatch(_) => (Shader::Bark, "swatch_vertex", "swatch_fragment"),
            Self::Cores(_) => (Shader::Bark, "vertex", "fragment"),
            Self::Sheets { .. } => (Shader::Sheet, "vertex", "fragment"),
        }
    }

    /// The size of an instance, and its leading fields as the shader reads them.
    fn instance(self) -> (usize, &'static [VertexFormat]) {
        use VertexFormat::{Float32, Float32x2, Float32x3, Float32x4, Uint32, Uint32x2, Unorm8x4};
        match self {
            Self::Sky
            | Self::Ground
            | Self::Air
            | Self::Land { .. }
            | Self::Heavens
            | Self::Terrain
            | Self::Pot
            | Self::Swatch(_)
            | Self::Shadow { .. } => (0, &[]),
            Self::Cores(_) => (
                size_of::<Core>(),
                &[
                    Float32x4, Float32x4, Float32x4, Float32x4, Float32x4, Float32x4, Float32x3, Uint32,
                    Unorm8x4, Unorm8x4,
                ],
            ),
            Self::Sheets { .. } => {
                (size_of::<Sheet>(), &[Float32x4, Float32x4, Unorm8x4, Unorm8x4, Unorm8x4])
            }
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

pub struct Pipelines {
    format: wgpu::TextureFormat,
    made: HashMap<(Pass, Blend), wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(format: wgpu::TextureFormat) -> Self {
        Self { format, made: HashMap::new() }
    }

    pub fn get(
        &mut self,
        gpu: &Gpu,
        pass: Pass,
        blend: Blend,
        layouts: &[Option<&wgpu::BindGroupLayout>],
    ) -> &wgpu::RenderPipeline {
        self.made.entry((pass, blend)).or_insert_with(|| make(gpu, self.format, pass, blend, layouts))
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
        Pass::Sheets { shape, has_tufts, has_facets } => {
            &[("SHAPE", shape.into()), ("HAS_TUFTS", has_tufts.into()), ("HAS_FACETS", has_facets.into())]
        }
        Pass::Cores(bark) | Pass::Swatch(bark) => &[("KIND", bark.into())],
        Pass::Land { has_pot } | Pass::Shadow { has_pot } => &[("HAS_POT", has_pot.into())],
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
        depth_stencil: matches!(
            pass,
            Pass::Shadow { .. } | Pass::Terrain | Pass::Cores(_) | Pass::Swatch(_) | Pass::Sheets { .. }
        )
        .then(|| wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(matches!(pass, Pass::Terrain | Pass::Cores(_))),
            depth_compare: Some(if matches!(pass, Pass::Shadow { .. }) {
                wgpu::CompareFunction::Always
            } else {
                wgpu::CompareFunction::Greater
            }),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        }),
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
