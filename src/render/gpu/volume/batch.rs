//! The per-instance vertex data of a draw: one meshlet of one placed mesh.
//!
//! A meshlet is a run of leaves, tufts, segments of wood or triangles that are culled together. A tuft is a billboard
//! that stands for a group of leaves.

use glam::{Vec2, Vec3};

use crate::render::layout::gpu_struct;
use crate::render::volume::cull::{DrawKind, VisibleMeshlet};
use crate::world::instance::Instance;

/// A leaf length, in view space, at which every leaf is drawn singly.
const ALWAYS_LEAVES: f32 = 1e9;
/// A radius, in view space, that no limb has.
const NO_STOUT_RADIUS: f32 = 1e15;

gpu_struct! { "volume/lib/instance.wgsl",
    pub struct Batch {
        /// The plant's foot, in view space.
        origin: Vec3,
        /// From the mesh's unit to view space.
        scale: f32,
        /// The cosine and the sine of the plant's rotation about the vertical.
        heading: Vec2,
        /// The plant's shear in x and z, for the square of a height.
        lean: Vec2,
        /// In view space. For foliage it is a typical leaf's length times the LOD bias, and for twigs the radius from
        /// which wood is favoured in stochastic LOD.
        reference_size: f32,
        /// For foliage it is a typical tuft's size in view space times the LOD bias, and otherwise the LOD bias alone.
        lod_scale: f32,
        /// Scales the girth of the wood and the area of the leaves, so that a plant can fade out.
        fade: f32,
        /// The walls that stop the plant's sway. Their texels come just before those of its bones.
        wall_count: f32,
        /// The first item's texel in the mesh's texture, and the number of items.
        first_texel: u32,
        item_count: u32,
        /// Where the plant's bones and its palette start in the frame's data texture.
        bones_texel: u32,
        palette_texel: u32,
    }
}

/// Where a plant's data start in the frame's data texture.
#[derive(Clone, Copy)]
pub struct FirstTexels {
    pub bones: u32,
    pub palette: u32,
}

impl Batch {
    pub fn new(plant: &Instance, meshlet: &VisibleMeshlet, texels: FirstTexels) -> Self {
        let mesh = &plant.mesh;
        let reference_size = match meshlet.kind {
            DrawKind::Twigs => mesh.limb_radius.map_or(NO_STOUT_RADIUS, |radius| radius * plant.scale),
            // A mesh with only leaves, or only tufts, leaves the shader no choice between them.
            _ if mesh.tufts.is_empty() => ALWAYS_LEAVES,
            _ => mesh.leaf_length * plant.scale * plant.lod_bias * f32::from(!mesh.leaves.is_empty()),
        };
        Self {
            origin: plant.foot.into(),
            scale: plant.scale,
            heading: plant.turn,
            lean: plant.lean,
            reference_size,
            lod_scale: match meshlet.kind {
                DrawKind::Twigs => plant.twig_lod_bias * plant.lod_bias,
                DrawKind::Faces => plant.lod_bias * f32::from(plant.thins_faces),
                _ => mesh.tuft_size * plant.scale * plant.lod_bias,
            },
            fade: plant.distance_fade,
            wall_count: plant.walls.len() as f32,
            first_texel: mesh.item(meshlet.kind.part(), meshlet.first as usize).0,
            item_count: meshlet.count,
            bones_texel: texels.bones,
            palette_texel: texels.palette,
        }
    }
}
