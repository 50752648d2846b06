//! The passes of a figure with volume, and how the pipeline of each is made.

use wgpu::{BindingType, CompareFunction, TextureFormat, TextureSampleType, VertexFormat};

use super::effects::Effects;
use crate::render::gpu::device::Gpu;
use crate::render::gpu::pipelines::layout;
use crate::render::gpu::shaders::Shader;
use crate::render::volume::grass::Patch;
use crate::render::volume::select::{Batch, Kind};
use crate::scene::settings::{Bark, LeafShape};

pub const DEPTH: TextureFormat = TextureFormat::Depth32Float;
/// Of each of the two targets.
pub const SURFACES: TextureFormat = TextureFormat::Rg32Uint;
pub const BYTES: TextureFormat = TextureFormat::Rgba8Unorm;
/// For light that has not been through the film.
pub const LINEAR: TextureFormat = TextureFormat::Rgba16Float;

/// It is added to the number of a leaf's shape while some are flowers.
pub const IN_FLOWER: u8 = 16;
/// The style of faces that are too large for the shadow map's warp to be interpolated across them.
pub const LARGE_FACES: u8 = 1;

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
    Air,
    /// How much of the mist along each ray is in the sun, and how much of the sun the eye sees.
    Shafts,
    Light,
    Sky,
    /// By the samples along a pixel's side, or 0 for less than one, and whether it is blended with what is there.
    Resolve(u8, bool),
    /// One kind of bark, unrolled.
    Swatch(u8),
}

impl Pass {
    pub fn all() -> Vec<Self> {
        let mut all = vec![Self::Ground, Self::Grass, Self::Air, Self::Light, Self::Shafts, Self::Sky];
        let plant = |kind, style, is_shadow| Self::Plant { kind, style, is_shadow };
        let shapes = || LeafShape::ALL[1..].iter().map(|shape| *shape as u8).chain([IN_FLOWER + 1]);
        for flag in [false, true] {
            all.extend([Kind::Faces, Kind::Tufts, Kind::Twigs].map(|kind| plant(kind, 0, flag)));
            all.extend(shapes().map(|shape| plant(Kind::Leaves, shape, flag)));
        }
        all.extend(shapes().map(|shape| plant(Kind::Blades, shape, false)));
        for bark in 0..Bark::WORDS.len() as u8 {
            all.extend([
                plant(Kind::Tubes, bark, false),
                plant(Kind::RoundTubes, bark, false),
                plant(Kind::CarvedTubes, bark, false),
                Self::Swatch(bark),
            ]);
        }
        all.extend(
            [
                plant(Kind::Tubes, 0, true),
                plant(Kind::RoundTubes, 0, true),
                plant(Kind::Faces, LARGE_FACES, true),
            ]
            .into_iter()
            .chain((0..8).map(|index| Self::Resolve(index / 2, index % 2 == 1))),
        );
        all
    }

    /// The shader, and its vertex and fragment entry points.
    pub fn program(self) -> (Shader, &'static str, Option<&'static str>) {
        match self {
            Self::Plant { kind: Kind::Faces, style: LARGE_FACES, is_shadow: true } => {
                (Shader::Faces, "face_vertex", Some("large_face_shadow"))
            }
            Self::Plant { kind, is_shadow, .. } => {
                let (shader, vertex, seen, cast) = match kind {
                    Kind::Blades => (Shader::Blades, "blade_vertex", "blade_fragment", None),
                    Kind::CarvedTubes | Kind::RoundTubes | Kind::Tubes => {
                        (Shader::Tubes, "tube_vertex", "tube_fragment", None)
                    }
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
            Self::Grass => (Shader::Grass, "grass_vertex", Some("grass_fragment")),
            Self::Air => (Shader::Sky, "screen_vertex", Some("air_fragment")),
            Self::Light => (Shader::Light, "screen_vertex", Some("light_fragment")),
            Self::Sky => (Shader::Sky, "sky_vertex", Some("sky_fragment")),
            Self::Shafts => (Shader::Light, "screen_vertex", Some("shafts_fragment")),
            Self::Resolve(..) => (Shader::Light, "resolve_vertex", Some("resolve_fragment")),
            Self::Swatch(_) => (Shader::Tubes, "swatch_vertex", Some("swatch_fragment")),
        }
    }

    /// It reads the shadow map, and gives colours.
    fn is_lit(self) -> bool {
        matches!(
            self,
            Self::Light
                | Self::Sky
                | Self::Air
                | Self::Shafts
                | Self::Plant { kind: Kind::Twigs, is_shadow: false, .. }
        )
    }

    fn grid(self) -> Option<[u32; 2]> {
        if let Self::Plant { kind, .. } = self { kind.grid() } else { None }
    }

    fn constants(self, effects: Effects, format: TextureFormat) -> Vec<(&'static str, f64)> {
        let mut constants = match self {
            Self::Plant { kind: Kind::Blades | Kind::Leaves, style, .. } => {
                vec![("SHAPE", (style % IN_FLOWER).into()), ("IN_FLOWER", (style / IN_FLOWER).into())]
            }
            Self::Plant { style, .. } => self.grid().map_or(Vec::new(), |[sides, rows]| {
                vec![("KIND", style.into()), ("SIDES", sides.into()), ("ROWS", rows.into())]
            }),
            Self::Resolve(factor, _) => vec![("FACTOR", factor.into())],
            Self::Swatch(bark) => vec![("KIND", bark.into())],
            _ => Vec::new(),
        };
        constants.extend(matches!(self, Self::Plant { is_shadow: true, .. }).then_some(("SHADOW", 1.0)));
        constants.extend((self.is_lit() && format == LINEAR).then_some(("LINEAR", 1.0)));
        constants.extend((effects.0 != 0).then_some(("EFFECTS", effects.0.into())));
        constants
    }

    /// Its test and whether it writes, if it has a depth buffer. The nearest is the greatest, and the sky is 0.
    fn depth(self) -> Option<(CompareFunction, bool)> {
        match self {
            Self::Light => Some((CompareFunction::Less, false)),
            Self::Sky => Some((CompareFunction::GreaterEqual, false)),
            Self::Plant { .. } | Self::Ground | Self::Grass => {
                Some((CompareFunction::Greater, !self.is_lit()))
            }
            Self::Air | Self::Shafts | Self::Resolve(..) | Self::Swatch(_) => None,
        }
    }
}

/// Of the frame, of three pictures, and of the shadow map.
pub fn layouts(gpu: &Gpu) -> [wgpu::BindGroupLayout; 3] {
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
    let [smooth, nearer] =
        [wgpu::SamplerBindingType::Filtering, wgpu::SamplerBindingType::Comparison].map(BindingType::Sampler);
    [
        &[uniform, words, picture, smooth, picture, smooth, smooth][..],
        &[words, picture, picture],
        &[texture(TextureSampleType::Depth), nearer, picture, words],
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
    })
}

/// A pass with the effects that it reads, and the format of what it gives.
pub type Variant = (Pass, Effects, TextureFormat);

impl Pass {
    /// `format` is that of the colours that it gives, if it gives any.
    pub fn variant(self, effects: Effects, format: TextureFormat) -> Variant {
        (
            self,
            effects.of_pass(self),
            if self.depth().is_some_and(|(_, writes)| writes) { SURFACES } else { format },
        )
    }
}

pub fn make(
    gpu: &Gpu,
    module: &wgpu::ShaderModule,
    layouts: &[wgpu::BindGroupLayout; 3],
    (pass, effects, format): Variant,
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
    let ((_, vertex, fragment), constants) = (pass.program(), pass.constants(effects, format));
    let compilation_options =
        wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
    let is_tube = pass.grid().is_some();
    let mean = wgpu::BlendComponent {
        src_factor: wgpu::BlendFactor::Constant,
        dst_factor: wgpu::BlendFactor::OneMinusConstant,
        operation: wgpu::BlendOperation::Add,
    };
    let blend = match pass {
        _ if effects.has(Effects::MEAN) || matches!(pass, Pass::Resolve(_, true)) => {
            Some(wgpu::BlendState { color: mean, alpha: mean })
        }
        Pass::Plant { .. } if pass.is_lit() => Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
        _ => None,
    };
    let target = Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL });
    let targets = vec![target; 1 + usize::from(format == SURFACES)];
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
            front_face: wgpu::FrontFace::Cw,
            cull_mode: is_tube.then_some(wgpu::Face::Back),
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
