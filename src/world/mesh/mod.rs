//! Converts a `Skeleton` into a `Mesh`: packed arrays of leaves, wood segments and triangles, with baked ambient
//! occlusion, grouped into meshlets for culling and LOD.
//!
//! A mesh is built once and uploaded once, as a data texture from which the vertex shaders fetch (vertex pulling).
//! Lengths are in the skeleton's unit ("mesh space"). An "item" is one element of any of the three arrays.
//! A meshlet is a run of items that are culled together.
//!
//! A mesh has one leaf shape and is drawn with one palette. The leaves share the mesh of the wood, and each further set
//! of organs has a mesh of its own.

pub mod change;
mod collar;
mod ends;
pub mod faces;
pub mod foliage;
pub mod leaf_bvh;
pub mod meshlet;
mod options;
mod ring;
pub mod skylight;
mod spurs;
mod surface_roots;
pub mod wood;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use glam::{Vec3, Vec3A, Vec4};
use rayon::prelude::*;

use crate::color;
use crate::plant::dimensions::Dimensions;
use crate::plant::organs::set::{Cluster, OrganSet};
use crate::plant::rig::{Bone, RigProperties, SkinBinding};
use crate::plant::skeleton::Skeleton;
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::Bark;
use faces::Triangle;
use foliage::{LeafForm, LeafTexels, MAX_COORDINATE};
use leaf_bvh::LeafBvh;
use meshlet::{Meshlet, from_snorm, snorm};
pub use options::{DetailNeeded, MeshOptions};
use skylight::{Skylight, on_faces};
use wood::SegmentTexels;

/// Width of the data textures. Meshes are uploaded as textures because WebGL2 has no storage buffers. Must equal 2 to
/// the power of `ROW_SHIFT` in the shaders.
pub const ROW_TEXELS: usize = 2048;

/// A mesh's three item arrays, in the order in which they lie in its data texture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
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

/// The mesh of a further set of organs. It has only leaves, and the bones of the plant that bears it.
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
    pub leaves: Vec<LeafTexels>,
    pub wood: Vec<SegmentTexels>,
    pub faces: Vec<Triangle>,
    /// The triangles are flat and may be as large as the view, so the shadow pass computes their depth per texel.
    pub has_large_faces: bool,
    pub leaf_bvh: LeafBvh,
    pub wood_meshlets: Vec<Meshlet>,
    pub face_meshlets: Vec<Meshlet>,
    /// One entry per wood segment, thickest first.
    pub by_thickness: Vec<TubeCandidate>,
    pub bones: Vec<Bone>,
    /// What posing the bones needs to know of the whole plant.
    pub build: RigProperties,
    /// `None` for a mesh with no foliage.
    pub leaf_form: Option<LeafForm>,
    pub bark: Bark,
    /// Centre of the bounding sphere in the rest pose, whose radius is `radius`.
    pub center: Vec3A,
    pub radius: f32,
    /// Height of the highest item's centre.
    pub top: f32,
    /// Area-weighted mean length of a leaf.
    pub leaf_length: f32,
    /// Projected area, averaged over view directions, of `[leaves, wood and triangles]`.
    pub areas: [f32; 2],
    /// Radius above which wood counts as a limb. The further a segment exceeds it, the longer stochastic LOD keeps the
    /// segment as it recedes. `None` unless `MeshOptions::is_simplified` was set.
    pub limb_radius: Option<f32>,
    /// The skeleton was subsampled, so some pieces of wood stand in for omitted ones.
    pub is_thinned: bool,
    /// The plant's measures, if it is life-size.
    pub dimensions: Option<Dimensions>,
    /// The organs other than the leaves.
    pub organs: Vec<OrganMesh>,
}

/// Cap on a crown's projected leaf area over its squared bounding diagonal, when baking `Skylight`. In a denser crown
/// only the outermost leaves are visible and their light is the same, but the grid is too coarse to resolve that layer.
const MAX_CROWN_DENSITY: f32 = 1.5;

/// About a life-size plant, a cell of the `Skylight` is at least this many leaves long.
const MIN_CELL_LEAF_LENGTHS: f32 = 1.2;

/// Sums over a crown's leaves, such as the occlusion that they cast, take an even sample of at most this many.
const MAX_SAMPLED_LEAVES: usize = 60_000;

/// The box about `points`, without those that have left the range of numbers.
fn bounding_box(points: impl Iterator<Item = Vec3>) -> [Vec3; 2] {
    let boxes = points.filter(|point| point.length() < MAX_COORDINATE).map(|point| [point; 2]);
    boxes.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default()
}

impl Mesh {
    pub fn empty() -> Self {
        static NEXT_ID: AtomicU64 = AtomicU64::new(0);
        Self { id: NEXT_ID.fetch_add(1, Ordering::Relaxed), ..Self::default() }
    }

    /// Packs the skeleton's items, bakes their ambient occlusion, and sorts them into meshlets.
    pub fn new(skeleton: &Skeleton, mesh_options: MeshOptions) -> Self {
        let ends =
            skeleton.wood.iter().flat_map(|piece| [0.0, 1.0].map(|at| skeleton.point(piece, at).as_vec3()));
        let corners = skeleton.faces.iter().flat_map(|face| &face.corners).map(|corner| corner.as_vec3());
        let twigs =
            skeleton.organs.iter().flat_map(|set| &set.clusters).map(|cluster| cluster.origin.as_vec3());
        let bounds = bounding_box(ends.chain(corners).chain(twigs));
        let mut mesh = Self::of_leaves(skeleton, skeleton.leaves(), bounds, mesh_options);
        let leaves: Vec<_> = mesh.sampled_leaves().collect();
        let bounds = bounding_box(leaves.iter().map(|leaf| leaf.center).chain(bounds));
        let longest_leaf = leaves.iter().map(|leaf| leaf.length).fold(0.0, f32::max);
        let (reach, density) = mesh_options.window.unwrap_or((f32::MAX, 1.0));
        let lit_bounds = bounds.map(|corner| corner.clamp(Vec3::splat(-reach), Vec3::splat(reach)));
        // How far a straight segment may deviate from the curved limb.
        let tolerance = (lit_bounds[1] - lit_bounds[0]).max_element().min(reach / 2.0) / 900.0;
        mesh.wood = wood::segments(skeleton, mesh_options, tolerance);
        mesh.faces = faces::of(skeleton, mesh_options.gloss);
        mesh.dimensions = skeleton.detailing.units_per_cm.map(|_| Dimensions::of(skeleton));
        mesh.is_thinned = skeleton.wood.iter().any(|piece| piece.weight > 1.0);
        // The crown's density, in the sense of `MAX_CROWN_DENSITY`.
        let depth =
            leaves.iter().map(|leaf| leaf.area).sum::<f32>() / (bounds[1] - bounds[0]).length_squared();
        let lit_share =
            if mesh_options.window.is_some() { 1.0 } else { (MAX_CROWN_DENSITY / depth).min(1.0) };
        let extents =
            (leaves.into_iter().map(|leaf| meshlet::Extent { area: leaf.area * lit_share, ..leaf }))
                .chain(mesh.wood.iter().map(SegmentTexels::extent).map(|wood| meshlet::Extent {
                    area: wood.area.min((60.0 * tolerance).powi(2) / 16.0),
                    ..wood
                }))
                .chain(mesh.faces.iter().map(faces::extent));
        // A leaf's whole area lies at its centre, so in cells smaller than itself it would occlude itself.
        let life_size_leaf = longest_leaf * f32::from(skeleton.detailing.units_per_cm.is_some());
        let cells = (bounds[1] - bounds[0]).max_element() / (MIN_CELL_LEAF_LENGTHS * life_size_leaf + 1e-20);
        let skylight = Skylight::new(
            lit_bounds,
            (cells as u32).clamp(1, mesh_options.cells),
            extents.map(|extent| (extent.center, extent.area * density)),
        );
        mesh.bake_ambient(&skylight);
        for set in skeleton.organs.iter().skip(1).filter(|set| !set.items.is_empty()) {
            let mut organs = Self::of_leaves(skeleton, Some(set), bounds, mesh_options);
            organs.bake_ambient(&skylight);
            let (name, foliage) = (set.name, set.foliage.clone());
            mesh.organs.push(OrganMesh { name, foliage, mesh: organs.finished().into() });
        }
        mesh.limb_radius = mesh_options.is_simplified.then(|| wood::limb_radius_of(&mesh.wood)).flatten();
        meshlet::sort(&mut mesh.wood, bounds, |segment| segment.boosted_extent(mesh.limb_radius));
        if mesh_options.ranks_faces {
            meshlet::sort(&mut mesh.faces, bounds, faces::extent);
        }
        mesh.finished()
    }

    /// A mesh with the skeleton's bones and the unlit leaves of one of its sets, which lie about `bounds`.
    fn of_leaves(
        skeleton: &Skeleton,
        set: Option<&OrganSet>,
        bounds: [Vec3; 2],
        options: MeshOptions,
    ) -> Self {
        let min_area = |cluster: &Cluster| {
            options
                .sight
                .map_or(Some(0.0), |sight| sight(cluster.origin.as_vec3a(), 1.2 * cluster.radius).leaf_area)
        };
        Self {
            bones: skeleton.bones.clone(),
            build: skeleton.build(),
            bark: skeleton.bark,
            leaf_form: set.map(|set| LeafForm::of(&set.foliage)),
            leaves: set.map_or_else(Vec::new, |set| foliage::leaves(skeleton, set, bounds, min_area)),
            ..Self::empty()
        }
    }

    /// An even sample of the leaves. Each has the area of those that it stands for, averaged over the year.
    fn sampled_leaves(&self) -> impl Iterator<Item = meshlet::Extent> {
        // An odd step does not fall into line with the leaves of a twig.
        let step = (self.leaves.len() / MAX_SAMPLED_LEAVES) | 1;
        let area = self.leaf_form.map_or(0.0, |form| form.area) * step as f32;
        self.leaves.iter().step_by(step).map(move |leaf| leaf.extent(area * leaf.change.mean_scale()))
    }

    fn bake_ambient(&mut self, skylight: &Skylight) {
        self.leaves.par_iter_mut().with_min_len(1024).for_each(|leaf| *leaf = leaf.lit(skylight));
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
        let area = self.leaf_form.map_or(0.0, |form| form.area);
        self.leaf_bvh = LeafBvh::new(&self.leaves, area);
        self.wood_meshlets = meshlet::of(&self.wood, |segment| segment.boosted_extent(self.limb_radius));
        self.face_meshlets = meshlet::of(&self.faces, faces::extent);
        let log = |(index, segment): (u32, &SegmentTexels)| {
            let meshlet::Extent { center, radius, thickness, .. } = segment.extent();
            TubeCandidate { index, thickness, center, radius }
        };
        self.by_thickness = (0..).zip(&self.wood).map(log).collect();
        self.by_thickness.par_sort_unstable_by_key(|log| (!log.thickness.to_bits(), log.index));
        let sum = |meshlets: &[Meshlet]| meshlets.iter().map(|meshlet| meshlet.area).sum::<f32>();
        self.areas = [
            self.leaf_bvh.root().map_or(0.0, |root| self.leaf_bvh.node(root).bounds.area),
            sum(&self.wood_meshlets) + sum(&self.face_meshlets),
        ];
        let [weighted_length, weight] = self.sampled_leaves().fold([0.0; 2], |[sum, weight], leaf| {
            [sum + f64::from(leaf.area) * f64::from(leaf.length), weight + f64::from(leaf.area)]
        });
        self.leaf_length = (weighted_length / weight.max(f64::MIN_POSITIVE)) as f32;
        let spheres = || {
            let others =
                self.wood.iter().map(SegmentTexels::extent).chain(self.faces.iter().map(faces::extent));
            let leaves = self.leaves.iter().map(|leaf| leaf.extent(area));
            leaves.chain(others).map(|item| (item.center, item.radius))
        };
        let [low, high] = bounding_box(spheres().map(|(center, _)| center));
        let center = low.midpoint(high);
        let radius = spheres().map(|(other, radius)| other.distance(center) + radius).fold(0.0, f32::max);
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
    pub fn texels(&self) -> [&[[u32; 4]]; 3] {
        use bytemuck::cast_slice;
        [cast_slice(&self.leaves), cast_slice(&self.wood), cast_slice(&self.faces)]
    }

    /// An item's first texel in the data texture.
    pub fn first_texel(&self, part: Part, index: usize) -> u32 {
        // The stride is the number of texels in a leaf, a segment and a triangle.
        let stride = [3, 7, 6][part as usize];
        let before: usize = self.texels()[..part as usize].iter().map(|texels| texels.len()).sum();
        (before + index * stride) as u32
    }
}
