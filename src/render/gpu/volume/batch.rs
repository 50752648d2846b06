//! The per-instance vertex data of a draw: one meshlet of one placed mesh.
//!
//! A meshlet is a run of leaves, segments of wood or triangles that are culled together.

use glam::{Vec2, Vec3};

use crate::render::layout::gpu_struct;
use crate::render::volume::meshlet::{DrawKind, VisibleMeshlet};
use crate::render::volume::waves::WaveMeshlet;
use crate::world::instance::{Identity, Instance};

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
        /// The radius from which wood is favoured in stochastic LOD, in view space.
        limb_radius: f32,
        /// For wood and triangles, the LOD bias. For leaves, the weight of every other one that is drawn.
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
        /// The change of `lean` since the previous frame.
        lean_change: Vec2,
        /// One leaf in this many is drawn.
        stride: f32,
        /// 1 if the items have no motion vectors, and otherwise 0.
        untracked: f32,
    }
}

gpu_struct! { "volume/raster/kernel.wgsl",
    /// The work of one workgroup of the compute rasteriser.
    pub struct RasterBatch {
        batch: Batch,
        /// The first and the last sample that the camera's leaves may cover, each as two 16-bit coordinates.
        bounds: [u32; 2],
        /// The ID of the first leaf in the visibility buffer.
        first_id: u32,
        padding: u32,
    }
}

/// What a batch needs to know of its plant beyond the instance itself.
#[derive(Clone, Copy)]
pub struct PlantData {
    /// Where the plant's bones and its palette start in the frame's data texture.
    pub bones_texel: u32,
    pub palette_texel: u32,
    pub lean_change: Vec2,
}

impl Batch {
    pub fn new(plant: &Instance, data: PlantData, meshlet: &VisibleMeshlet) -> Self {
        let mesh = &plant.mesh;
        Self {
            origin: plant.foot.into(),
            scale: plant.scale,
            heading: plant.turn,
            lean: plant.lean,
            limb_radius: mesh.limb_radius.map_or(NO_STOUT_RADIUS, |radius| radius * plant.scale),
            lod_scale: match meshlet.kind {
                DrawKind::Twigs | DrawKind::ShortTwigs => plant.twig_lod_bias * plant.lod_bias,
                DrawKind::Faces | DrawKind::SmallFaces => plant.lod_bias * f32::from(plant.thins_faces),
                _ => meshlet.odd_weight,
            },
            fade: plant.distance_fade,
            wall_count: plant.walls.len() as f32,
            first_texel: mesh.first_texel(meshlet.kind.part(), meshlet.first as usize),
            item_count: meshlet.count,
            bones_texel: data.bones_texel,
            palette_texel: data.palette_texel,
            lean_change: data.lean_change,
            stride: meshlet.stride as f32,
            untracked: f32::from(plant.identity == Identity::Particles),
        }
    }
}

impl RasterBatch {
    /// A batch that writes no IDs, and is not tested for occlusion.
    pub fn new(batch: Batch) -> Self {
        Self { batch, bounds: [0; 2], first_id: 0, padding: 0 }
    }

    pub fn in_wave(batch: Batch, place: &WaveMeshlet) -> Self {
        let corners = [place.bounds.corner, place.bounds.corner + place.bounds.size - 1];
        Self {
            bounds: corners.map(|corner| corner.x | corner.y << 16),
            first_id: place.first_id,
            ..Self::new(batch)
        }
    }
}
