//! The render passes of a 2D figure as plain data: each one's shader, its per-instance vertex layout, and the blend modes.

use wgpu::{BlendComponent, BlendFactor, BlendOperation, BlendState, VertexAttribute, VertexFormat};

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
    pub fn state(self) -> Option<BlendState> {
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
    pub fn program(self) -> (Shader, &'static str, &'static str) {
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

    /// The per-instance vertex attributes. They lie end to end, at shader locations from 0 on.
    pub fn attributes(self) -> Vec<VertexAttribute> {
        let attribute = |offset: &mut u64, (shader_location, format): (u32, &VertexFormat)| {
            let attribute = VertexAttribute { format: *format, offset: *offset, shader_location };
            *offset += format.size();
            Some(attribute)
        };
        (0..).zip(self.instance().1).scan(0, attribute).collect()
    }

    pub fn stride(self) -> u64 {
        self.instance().0 as u64
    }
}

#[cfg(test)]
mod tests {
    use std::mem::offset_of;

    use naga::{Binding, ScalarKind, TypeInner};

    use super::*;

    /// The location, name, scalar kind and number of components of each input of a pass's vertex shader.
    fn shader_inputs(pass: Pass) -> Vec<(u32, String, ScalarKind, u64)> {
        let (shader, vertex, _) = pass.program();
        let module = shader.parse();
        let entry = module.entry_points.iter().find(|entry| entry.name == vertex).unwrap();
        let members = |argument: &naga::FunctionArgument| match &module.types[argument.ty].inner {
            TypeInner::Struct { members, .. } => members
                .iter()
                .map(|member| (member.name.clone(), member.ty, member.binding.clone()))
                .collect(),
            _ => vec![(argument.name.clone(), argument.ty, argument.binding.clone())],
        };
        let inputs = entry.function.arguments.iter().flat_map(members).filter_map(|(name, ty, binding)| {
            let Binding::Location { location, .. } = binding? else { return None };
            match module.types[ty].inner {
                TypeInner::Scalar(scalar) => Some((location, name?, scalar.kind, 1)),
                TypeInner::Vector { size, scalar } => Some((location, name?, scalar.kind, size as u64)),
                ref other => panic!("{pass:?} has an input of type {other:?}"),
            }
        });
        inputs.collect()
    }

    /// The name of each of a pass's shader inputs, and the offset of the Rust field with which that input starts.
    fn rust_fields(pass: Pass) -> Vec<(&'static str, usize)> {
        macro_rules! offsets {
            ($instance:ty: $($input:ident = $($field:ident).+),*) => {
                vec![$((stringify!($input), offset_of!($instance, $($field).+))),*]
            };
        }
        match pass {
            Pass::Sky | Pass::Ground => Vec::new(),
            Pass::Polygons | Pass::Outlines => offsets!(OutlineInstance:
                linear = linear, origin = origin, bounds = bounds, corners = corners,
                color = paint.color, line_color = paint.line_color, tone_and_width = paint.tone),
            Pass::Limbs => offsets!(LimbInstance:
                line = line, radii_and_tones = radii_and_tones, color = color, is_round = is_round, floor = floor),
            Pass::Tiles { .. } => {
                let third_corner = offset_of!(TileInstance, corners) + size_of::<[[f32; 2]; 2]>();
                let mut fields = offsets!(TileInstance:
                    ab = corners, color = paint.color, line_color = paint.line_color, style = paint.tone);
                fields.insert(1, ("cd", third_corner));
                fields
            }
            Pass::Leaves(_) => {
                offsets!(LeafInstance: base_and_axis = base_and_axis, width = width, color = color)
            }
            Pass::TonedInk | Pass::ColoredInk | Pass::Hits => vec![("rectangle", 0)],
        }
    }

    #[test]
    fn vertex_attributes_agree_with_the_shaders_inputs_and_the_instances_fields() {
        use Pass::{ColoredInk, Ground, Hits, Leaves, Limbs, Outlines, Polygons, Sky, Tiles, TonedInk};
        let (tiles, leaves) = (Tiles { has_lines: true }, Leaves(LeafShape::default()));
        for pass in [Sky, Ground, Polygons, Limbs, tiles, Outlines, leaves, TonedInk, ColoredInk, Hits] {
            let (attributes, fields) = (pass.attributes(), rust_fields(pass));
            assert_eq!(attributes.len(), fields.len(), "{pass:?}");
            let as_input = |(attribute, (name, offset)): (&VertexAttribute, (&str, usize))| {
                assert_eq!(attribute.offset, offset as u64, "{pass:?}: {name}");
                assert!(attribute.offset + attribute.format.size() <= pass.stride(), "{pass:?}: {name}");
                let (kind, components) = match attribute.format {
                    VertexFormat::Unorm8x4 => (ScalarKind::Float, 4),
                    VertexFormat::Uint32x2 => (ScalarKind::Uint, 2),
                    floats => (ScalarKind::Float, floats.size() / 4),
                };
                (attribute.shader_location, name.to_owned(), kind, components)
            };
            let inputs: Vec<_> = attributes.iter().zip(fields).map(as_input).collect();
            assert_eq!(inputs, shader_inputs(pass), "{pass:?}");
        }
    }
}
