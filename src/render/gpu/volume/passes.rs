//! The pipelines of a figure with volume. Each is made when a frame first needs it.

use std::collections::HashMap;

use wgpu::{BindingType, CompareFunction, TextureFormat, TextureSampleType, VertexFormat};

use crate::render::gpu::device::Gpu;
use crate::render::gpu::pipelines::layout;
use crate::render::gpu::shaders::Shader;
use crate::render::volume::grass::Patch;
use crate::render::volume::select::{Batch, Kind};
use crate::scene::settings::{Bark, LeafShape};

pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;
pub const SURFACES: TextureFormat = TextureFormat::Rgba32Uint;
pub const BYTES: TextureFormat = TextureFormat::Rgba8Unorm;
/// For light that has not been through the film.
pub const LINEAR: TextureFormat = TextureFormat::Rgba16Float;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pass {
    /// With the number of its leaves' shape or of its bark, where that matters.
    Plant {
        kind: Kind,
        style: u8,
        is_shadow: bool,
    },
    Ground,
    Grass,
    Air {
        is_painted: bool,
        has_lights: bool,
    },
    Light,
    Sky {
        has_lights: bool,
    },
    /// By the samples along a pixel's side, or 0 for less than one.
    Resolve(u8),
    /// One kind of bark, unrolled.
    Swatch(u8),
}

pub struct Passes {
    /// Of the frame, of three pictures, and of the shadow map.
    pub layouts: [wgpu::BindGroupLayout; 3],
    modules: HashMap<Shader, wgpu::ShaderModule>,
    made: HashMap<(Pass, TextureFormat), wgpu::RenderPipeline>,
}

pub fn sides(kind: Kind) -> u32 {
    if kind == Kind::RoundTubes { 20 } else { 6 }
}

impl Pass {
    pub fn all() -> Vec<Self> {
        let mut all = vec![Self::Ground, Self::Grass, Self::Light];
        let plant = |kind, style, is_shadow| Self::Plant { kind, style, is_shadow };
        for flag in [false, true] {
            all.extend([false, true].map(|has_lights| Self::Air { is_painted: flag, has_lights }));
            all.push(Self::Sky { has_lights: flag });
            all.extend([Kind::Faces, Kind::Tufts, Kind::Twigs].map(|kind| plant(kind, 0, flag)));
            all.extend(LeafShape::ALL[1..].iter().map(|shape| plant(Kind::Leaves, *shape as u8, flag)));
        }
        for bark in 0..Bark::WORDS.len() as u8 {
            all.extend([
                plant(Kind::Tubes, bark, false),
                plant(Kind::RoundTubes, bark, false),
                Self::Swatch(bark),
            ]);
        }
        all.extend(
            [plant(Kind::Tubes, 0, true), plant(Kind::RoundTubes, 0, true)]
                .into_iter()
                .chain((0..=3).map(Self::Resolve)),
        );
        all
    }

    /// The shader, and its vertex and fragment entry points.
    fn program(self) -> (Shader, &'static str, Option<&'static str>) {
        match self {
            Self::Plant { kind, is_shadow, .. } => {
                let (shader, vertex, seen, cast) = match kind {
                    Kind::RoundTubes | Kind::Tubes => (Shader::Tubes, "tube_vertex", "tube_fragment", None),
                    Kind::Faces => (Shader::Faces, "face_vertex", "face_fragment", None),
                    Kind::Leaves => (Shader::Leaves, "leaf_vertex", "leaf_fragment", Some("leaf_shadow")),
                    Kind::Tufts => (Shader::Leaves, "tuft_vertex", "tuft_fragment", Some("tuft_shadow")),
                    Kind::Twigs => (
                        Shader::Twigs,
                        if is_shadow { "twig_shadow_vertex" } else { "twig_vertex" },
                        "twig_fragment",
                        None,
                    ),
                };
                (shader, vertex, if is_shadow { cast } else { Some(seen) })
            }
            Self::Ground => (Shader::Ground, "ground_vertex", Some("ground_fragment")),
            Self::Grass => (Shader::Ground, "grass_vertex", Some("grass_fragment")),
            Self::Air { .. } => (Shader::Sky, "screen_vertex", Some("air_fragment")),
            Self::Light => (Shader::Light, "screen_vertex", Some("light_fragment")),
            Self::Sky { .. } => (Shader::Sky, "screen_vertex", Some("sky_fragment")),
            Self::Resolve(_) => (Shader::Light, "screen_vertex", Some("resolve_fragment")),
            Self::Swatch(_) => (Shader::Tubes, "swatch_vertex", Some("swatch_fragment")),
        }
    }

    /// It reads the shadow map, and gives colours.
    fn is_lit(self) -> bool {
        matches!(
            self,
            Self::Light | Self::Sky { .. } | Self::Plant { kind: Kind::Twigs, is_shadow: false, .. }
        )
    }

    fn constants(self, format: TextureFormat) -> Vec<(&'static str, f64)> {
        let mut constants = match self {
            Self::Plant { kind: Kind::Leaves, style, .. } => vec![("SHAPE", style.into())],
            Self::Plant { kind: kind @ (Kind::Tubes | Kind::RoundTubes), style, .. } => {
                vec![("KIND", style.into()), ("SIDES", sides(kind).into())]
            }
            Self::Sky { has_lights } => vec![("HAS_LIGHTS", has_lights.into())],
            Self::Air { is_painted, has_lights } => {
                vec![("IS_PAINTED", is_painted.into()), ("HAS_LIGHTS", has_lights.into())]
            }
            Self::Resolve(factor) => vec![("FACTOR", factor.into())],
            Self::Swatch(bark) => vec![("KIND", bark.into())],
            _ => Vec::new(),
        };
        constants.extend(matches!(self, Self::Plant { is_shadow: true, .. }).then_some(("SHADOW", 1.0)));
        constants.extend(
            ((self.is_lit() || matches!(self, Self::Air { .. })) && format == LINEAR)
                .then_some(("LINEAR", 1.0)),
        );
        constants
    }

    /// Its test and whether it writes, if it has a depth buffer. The nearest is the greatest, and the sky is 0.
    fn depth(self) -> Option<(CompareFunction, bool)> {
        match self {
            Self::Light => Some((CompareFunction::Less, false)),
            Self::Sky { .. } => Some((CompareFunction::GreaterEqual, false)),
            Self::Plant { .. } | Self::Ground | Self::Grass => {
                Some((CompareFunction::Greater, !self.is_lit()))
            }
            Self::Air { .. } | Self::Resolve(_) | Self::Swatch(_) => None,
        }
    }
}

impl Passes {
    pub fn new(gpu: &Gpu) -> Self {
        let texture = |sample_type| BindingType::Texture {
            sample_type,
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let (words, picture) =
            (texture(TextureSampleType::Uint), texture(TextureSampleType::Float { filterable: true }));
        let uniform = BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: true,
            min_binding_size: None,
        };
        let [smooth, nearer] = [wgpu::SamplerBindingType::Filtering, wgpu::SamplerBindingType::Comparison]
            .map(BindingType::Sampler);
        let layouts = [
            &[uniform, words, picture, smooth][..],
            &[words, picture, picture],
            &[texture(TextureSampleType::Depth), nearer],
        ]
        .map(|types| {
            let entry = |(binding, ty): (u32, &BindingType)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::VERTEX_FRAGMENT,
                ty: *ty,
                count: None,
            };
            let entries: Vec<_> = (0..).zip(types).map(entry).collect();
            gpu.device
                .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
        });
        Self { layouts, modules: HashMap::new(), made: HashMap::new() }
    }

    /// `format` is that of the colours that it gives, if it gives any.
    pub fn get(&mut self, gpu: &Gpu, pass: Pass, format: TextureFormat) -> wgpu::RenderPipeline {
        let format = if pass.depth().is_some_and(|(_, writes)| writes) { SURFACES } else { format };
        let module =
            self.modules.entry(pass.program().0).or_insert_with(|| pass.program().0.module(&gpu.device));
        self.made
            .entry((pass, format))
            .or_insert_with(|| make(gpu, module, &self.layouts, pass, format))
            .clone()
    }
}

fn make(
    gpu: &Gpu,
    module: &wgpu::ShaderModule,
    layouts: &[wgpu::BindGroupLayout; 3],
    pass: Pass,
    format: TextureFormat,
) -> wgpu::RenderPipeline {
    use VertexFormat::{Float32x2, Float32x4, Uint32, Uint32x4};
    let (stride, formats): (usize, &[VertexFormat]) = match pass {
        Pass::Plant { .. } => (size_of::<Batch>(), &[Float32x4, Float32x4, Float32x4, Uint32x4]),
        Pass::Grass => (size_of::<Patch>(), &[Float32x4, Float32x2, Uint32]),
        _ => (0, &[]),
    };
    let attribute = |offset: &mut u64, (shader_location, format): (u32, &VertexFormat)| {
        Some(wgpu::VertexAttribute {
            format: *format,
            offset: std::mem::replace(offset, *offset + format.size()),
            shader_location,
        })
    };
    let attributes: Vec<_> = (0..).zip(formats).scan(0, attribute).collect();
    let buffers = [Some(wgpu::VertexBufferLayout {
        array_stride: stride as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &attributes,
    })];
    let ((_, vertex, fragment), constants) = (pass.program(), pass.constants(format));
    let compilation_options =
        wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    let is_tube = matches!(pass, Pass::Plant { kind: Kind::Tubes | Kind::RoundTubes, .. });
    let mean = wgpu::BlendComponent {
        src_factor: wgpu::BlendFactor::Constant,
        dst_factor: wgpu::BlendFactor::OneMinusConstant,
        operation: wgpu::BlendOperation::Add,
    };
    let blend = match pass {
        Pass::Resolve(_) => Some(wgpu::BlendState { color: mean, alpha: mean }),
        Pass::Plant { .. } if pass.is_lit() => Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        _ => None,
    };
    let targets = [Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL })];
    let groups = if matches!(pass, Pass::Swatch(_)) { 0 } else { 2 + usize::from(pass.is_lit()) };
    gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(&format!("{pass:?}")),
        layout: Some(&layout(gpu, &layouts.each_ref().map(Some)[..groups])),
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: compilation_options.clone(),
            buffers: if attributes.is_empty() { &[] } else { &buffers },
        },
        primitive: wgpu::PrimitiveState {
            topology: if is_tube || pass == Pass::Ground {
                wgpu::PrimitiveTopology::TriangleStrip
            } else {
                wgpu::PrimitiveTopology::TriangleList
            },
            ..Default::default()
        },
        depth_stencil: pass.depth().map(|(test, writes)| wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(writes),
            depth_compare: Some(test),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        }),
        multisample: wgpu::MultisampleState::default(),
        fragment: fragment.map(|entry| wgpu::FragmentState {
            module,
            entry_point: Some(entry),
            compilation_options,
            targets: if matches!(pass, Pass::Plant { is_shadow: true, .. }) { &[] } else { &targets },
        }),
        multiview_mask: None,
        cache: None,
    })
}
