//! Converts a `Skeleton` into a `Mesh`: packed arrays of leaves, tufts, wood segments and triangles, with baked ambient
//! occlusion, grouped into meshlets for culling and LOD.
//!
//! A mesh is built once and uploaded once, as a data texture from which the vertex shaders fetch (vertex pulling).
//! Lengths are in the skeleton's unit ("mesh space"). An "item" is one element of any of the four arrays.
//! A tuft is a billboard that stands for a group of leaves, and a meshlet is a run of items that are culled together.
//!
//! A mesh has one leaf shape and is drawn with one palette. The leaves share the mesh of the wood, and each further set
//! of organs has a mesh of its own.

pub mod change;
mod collar;
pub mod faces;
pub mod foliage;
pub mod meshlet;
mod options;
pub mod skylight;
pub mod wood;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::{Vec3, Vec3A, Vec4};
use rayon::prelude::*;

use super::spray::Spray;
use crate::color;
use crate::plant::organs::set::{Cluster, OrganSet};
use crate::plant::rig::{Bone, RigProperties, SkinBinding};
use crate::plant::skeleton::Skeleton;
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::Bark;
use faces::Triangle;
use foliage::LeafTexels;
use meshlet::{Meshlet, from_snorm, snorm};
pub use options::{DetailNeeded, MeshOptions};
use skylight::{Skylight, on_faces};
use wood::SegmentTexels;

/// Width of the data textures. Meshes are uploaded as textures because WebGL2 has no storage buffers. Must equal 2 to
/// the power of `ROW_SHIFT` in the shaders.
pub const ROW_TEXELS: usize = 2048;

/// A mesh's four item arrays, in the order in which they lie in its data texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Tufts,
    Leaves,
    Wood,
    Faces,
}

/// The data needed each frame to decide whether a wood segment is drawn as a tube.
#[derive(Clone, Copy)]
pub struct TubeCandidate {
    /// Index into `Mesh::wood`.
    pub index: u32,
    /// Radius of the segment's thicker end, or 0 if it is translucent.
    pub thickness: f32,
    /// Centre of the segment's bounding sphere, whose radius is `radius`.
    pub center: Vec3,
    pub radius: f32,
}

/// A segment of wood, for picking and collision.
pub struct Capsule {
    pub ends: [Vec3; 2],
    /// The radius at the first end.
    pub radius: f32,
    pub binding: SkinBinding,
}

/// The mesh of a further set of organs. It has only tufts and leaves, and the bones of the plant that bears it.
pub struct OrganMesh {
    /// The set's [`OrganSet::name`].
    pub name: &'static str,
    pub foliage: Foliage,
    pub mesh: Arc<Mesh>,
}

/// A plant or prop in the form that the GPU reads, with the CPU-side data for culling and LOD.
#[derive(Default)]
pub struct Mesh {
    /// Unique among all meshes.
    pub id: u64,
    pub tufts: Vec<LeafTexels>,
    pub leaves: Vec<LeafTexels>,
    pub wood: Vec<SegmentTexels>,
    pub faces: Vec<Triangle>,
    /// The triangles are flat and may be as large as the view, so the shadow pass computes their depth per texel.
    pub has_large_faces: bool,
    /// Indexed by `Part`.
    pub meshlets: [Vec<Meshlet>; 4],
    /// One entry per wood segment, thickest first.
    pub by_thickness: Vec<TubeCandidate>,
    pub bones: Vec<Bone>,
    /// What posing the bones needs to know of the whole plant.
    pub build: RigProperties,
    /// The shape of the leaves, from which the tufts' texture is drawn. `None` for a mesh with no foliage.
    pub spray: Option<Spray>,
    pub bark: Bark,
    /// Centre of the bounding sphere in the rest pose, whose radius is `radius`.
    pub center: Vec3A,
    pub radius: f32,
    /// Height of the highest item's centre.
    pub top: f32,
    /// Area-weighted mean length of a leaf.
    pub leaf_length: f32,
    /// Area-weighted mean of the square root of a tuft's projected area.
    pub tuft_size: f32,
    /// Projected area, averaged over view directions, of `[leaves, wood and triangles]`.
    pub areas: [f32; 2],
    /// Radius above which wood counts as a limb. The further a segment exceeds it, the longer stochastic LOD keeps the
    /// segment as it recedes. `None` unless `MeshOptions::is_simplified` was set.
    pub limb_radius: Option<f32>,
    /// The skeleton was subsampled, so some pieces of wood stand in for omitted ones.
    pub is_thinned: bool,
    /// The organs other than the leaves.
    pub organs: Vec<OrganMesh>,
}

/// Cap on a crown's projected leaf area over its squared bounding diagonal, when baking `Skylight`. In a denser crown
/// only the outermost leaves are visible and their light is the same, but the grid is too coarse to resolve that layer.
const MAX_CROWN_DENSITY: f32 = 1.5;

/// Area-weighted mean of `value`. The weighting keeps the mean from jumping when a new tuft appears.
fn mean_by_area(tufts: &[LeafTexels], value: impl Fn(&LeafTexels) -> f32) -> f32 {
    let area = |tuft: &LeafTexels| f64::from(tuft.extent(1.0).area);
    let sum: f64 = tufts.iter().map(|tuft| area(tuft) * f64::from(value(tuft))).sum();
    (sum / tufts.iter().map(area).sum::<f64>().max(1e-200)) as f32
}

impl Mesh {
    pub fn empty() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), ..Self::default() }
    }

    /// Packs the skeleton's items, bakes their ambient occlusion, and sorts them into meshlets.
    pub fn new(skeleton: &Skeleton, mesh_options: MeshOptions) -> Self {
        let mut mesh = Self::of_tufts(skeleton, skeleton.leaves());
        let area = mesh.spray.map_or(0.0, |spray| spray.area);
        let ends =
            skeleton.wood.iter().flat_map(|piece| [0.0, 1.0].map(|at| skeleton.point(piece, at).as_vec3()));
        let corners = skeleton.faces.iter().flat_map(|face| &face.corners).map(|corner| corner.as_vec3());
        let points = ends
            .chain(corners)
            .chain(mesh.tufts.iter().map(|tuft| tuft.center.into()))
            .filter(|point| point.length() < 1e15);
        let bounds = points
            .map(|point| [point; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or_default();
        let (reach, density) = mesh_options.window.unwrap_or((f32::MAX, 1.0));
        let lit_bounds = bounds.map(|corner| corner.clamp(Vec3::splat(-reach), Vec3::splat(reach)));
        // How far a straight segment may deviate from the curved limb.
        let tolerance = (lit_bounds[1] - lit_bounds[0]).max_element().min(reach / 2.0) / 900.0;
        mesh.wood = wood::segments(skeleton, mesh_options, tolerance);
        mesh.faces = faces::of(skeleton, mesh_options.gloss);
        mesh.is_thinned = skeleton.wood.iter().any(|piece| piece.weight > 1.0);
        let shading_area = |tuft: &LeafTexels, area: f32| {
            tuft.extent(area * tuft.change.mean_scale() / (1.0 - tuft.hidden()))
        };
        // The crown's density, in the sense of `MAX_CROWN_DENSITY`.
        let depth = mesh.tufts.iter().map(|tuft| shading_area(tuft, area).area).sum::<f32>()
            / (bounds[1] - bounds[0]).length_squared();

        let lit_area =
            if mesh_options.window.is_some() { area } else { area * (MAX_CROWN_DENSITY / depth).min(1.0) };
        let extents = (mesh.tufts.iter().map(|tuft| shading_area(tuft, lit_area)))
            .chain(mesh.wood.iter().map(SegmentTexels::extent).map(|wood| meshlet::Extent {
                area: wood.area.min((60.0 * tolerance).powi(2) / 16.0),
                ..wood
            }))
            .chain(mesh.faces.iter().map(faces::extent));
        let skylight = Skylight::new(
            lit_bounds,
            mesh_options.cells,
            extents.map(|extent| (extent.center, extent.area * density)),
        );
        mesh.bake_ambient(&skylight);
        if let Some((leaves, others)) = skeleton.organs.split_first() {
            mesh.finish_foliage(skeleton, leaves, &skylight, bounds, mesh_options);
            for set in others.iter().filter(|set| !set.items.is_empty()) {
                let mut organs = Self::of_tufts(skeleton, Some(set));
                organs.bake_ambient(&skylight);
                organs.finish_foliage(skeleton, set, &skylight, bounds, mesh_options);
                mesh.organs.push(OrganMesh {
                    name: set.name,
                    foliage: set.foliage.clone(),
                    mesh: organs.finished().into(),
                });
            }
        }
        mesh.limb_radius = mesh_options.is_simplified.then(|| wood::limb_radius_of(&mesh.wood)).flatten();
        meshlet::sort(&mut mesh.wood, bounds, |segment| segment.boosted_extent(mesh.limb_radius));
        if mesh_options.ranks_faces {
            meshlet::sort(&mut mesh.faces, bounds, faces::extent);
        }
        mesh.finished()
    }

    /// A mesh with the skeleton's bones and the unlit tufts of one of its sets.
    fn of_tufts(skeleton: &Skeleton, set: Option<&OrganSet>) -> Self {
        let tufts = set.map_or_else(Vec::new, |set| foliage::tufts(skeleton, set));
        Self {
            bones: skeleton.bones.clone(),
            build: skeleton.build(),
            bark: skeleton.bark,
            leaf_length: mean_by_area(&tufts, LeafTexels::length),
            spray: set.map(|set| Spray::of(&set.foliage)),
            tufts,
            ..Self::empty()
        }
    }

    /// Adds those of a set's individual leaves that the options ask for, and sorts its tufts, which lie within
    /// `bounds`.
    fn finish_foliage(
        &mut self,
        skeleton: &Skeleton,
        set: &OrganSet,
        skylight: &Skylight,
        bounds: [Vec3; 2],
        mesh_options: MeshOptions,
    ) {
        let (length, area) = (self.leaf_length, set.foliage.area());
        let is_leafy = |cluster: &Cluster| {
            mesh_options.sight.is_none_or(|sight| {
                sight(cluster.origin.as_vec3a(), 1.2 * cluster.radius).leaves * length > 1.0
            })
        };
        if length >= mesh_options.min_leaf_length {
            self.leaves = foliage::leaves(skeleton, set, skylight, is_leafy);
        }
        meshlet::sort(&mut self.tufts, bounds, |tuft| tuft.extent(area));
    }

    /// Whether every set whose items are at least this long has them individually, and not only as tufts.
    pub fn has_leaves_from(&self, min_leaf_length: f32) -> bool {
        (!self.leaves.is_empty() || self.leaf_length < min_leaf_length)
            && self.organs.iter().all(|organs| organs.mesh.has_leaves_from(min_leaf_length))
    }

    fn bake_ambient(&mut self, skylight: &Skylight) {
        self.tufts.par_iter_mut().with_min_len(1024).for_each(|tuft| *tuft = tuft.lit(skylight));
        self.wood.par_iter_mut().with_min_len(1024).for_each(|segment| {
            for (light, end) in segment.lights.iter_mut().zip(segment.ends) {
                light.open = skylight.at(Vec4::from(end).truncate()).map(snorm);
            }
        });
        self.faces.as_flattened_mut().par_iter_mut().with_min_len(1024).for_each(|corner| {
            corner.ambient = color::bytes(on_faces(
                skylight.at(corner.point.into()),
                from_snorm(corner.normal).truncate(),
            ));
        });
    }

    /// Builds the meshlets and computes the bounds and areas. The items must already be in their final order.
    pub fn finished(mut self) -> Self {
        let area = self.spray.map_or(0.0, |spray| spray.area);
        self.meshlets = [
            meshlet::of(&self.tufts, |tuft| tuft.extent(area)),
            meshlet::of(&self.leaves, |leaf| leaf.extent(area)),
            meshlet::of(&self.wood, |segment| segment.boosted_extent(self.limb_radius)),
            meshlet::of(&self.faces, faces::extent),
        ];
        let log = |(index, segment): (u32, &SegmentTexels)| {
            let meshlet::Extent { center, radius, thickness, .. } = segment.extent();
            TubeCandidate { index, thickness, center, radius }
        };
        self.by_thickness = (0..).zip(&self.wood).map(log).collect();
        self.by_thickness.par_sort_unstable_by_key(|log| (!log.thickness.to_bits(), log.index));
        let sum = |part: Part| self.meshlets[part as usize].iter().map(|meshlet| meshlet.area).sum::<f32>();
        self.areas = [sum(Part::Tufts), sum(Part::Wood) + sum(Part::Faces)];
        self.tuft_size = mean_by_area(&self.tufts, |tuft| tuft.extent(area).area.sqrt());
        let extents = || {
            (self.tufts.iter().map(|tuft| tuft.extent(area)))
                .chain(self.leaves.iter().filter(|_| self.tufts.is_empty()).map(|leaf| leaf.extent(area)))
                .chain(self.wood.iter().map(SegmentTexels::extent))
                .chain(self.faces.iter().map(faces::extent))
        };
        let [low, high] = extents()
            .map(|item| [item.center; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or_default();
        let center = low.midpoint(high);
        let radius = extents().map(|item| item.center.distance(center) + item.radius).fold(0.0, f32::max);
        Self { center: center.into(), radius, top: high.y, ..self }
    }

    /// The wood's segments as capsules in the rest pose, thickest first.
    pub fn capsules(&self) -> impl Iterator<Item = Capsule> {
        self.by_thickness.iter().map(|candidate| {
            let segment = &self.wood[candidate.index as usize];
            Capsule {
                ends: segment.ends.map(|end| Vec4::from(end).truncate()),
                radius: segment.ends[0][3],
                binding: SkinBinding {
                    bone: segment.bone.into(),
                    at: segment.at.map(|at| f32::from(at) / 255.0),
                },
            }
        })
    }

    /// The raw RGBA32 texels of each item array, indexed by `Part`.
    pub fn texels(&self) -> [&[[u32; 4]]; 4] {
        use bytemuck::cast_slice;
        [cast_slice(&self.tufts), cast_slice(&self.leaves), cast_slice(&self.wood), cast_slice(&self.faces)]
    }

    /// Returns the item's first texel in the data texture, and the number of items from it to the end of its part.
    pub fn item(&self, part: Part, index: usize) -> (u32, usize) {
        // The stride is the number of texels in a tuft, a leaf, a segment and a triangle.
        let (texels, stride) = (self.texels(), [3, 3, 7, 6][part as usize]);
        let before: usize = texels[..part as usize].iter().map(|texels| texels.len()).sum();
        ((before + index * stride) as u32, texels[part as usize].len() / stride - index)
    }
}
