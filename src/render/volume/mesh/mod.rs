//! A skeleton as the GPU reads it, with its view of the sky. It is made once, and sent once.

pub mod change;
mod collar;
pub mod faces;
pub mod foliage;
pub mod meshlet;
pub mod skylight;
pub mod wood;

use std::sync::atomic::{AtomicU64, Ordering};

use glam::{Vec3, Vec3A, Vec4};
use rayon::prelude::*;

use super::spray::Spray;
use crate::color;
use crate::plant::rig::{Bone, Build};
use crate::plant::skeleton::{Cluster, Skeleton};
use crate::scene::settings::Bark;
use faces::Triangle;
use foliage::LeafTexels;
use meshlet::{Meshlet, from_snorm, snorm};
use skylight::{Skylight, on_faces};
use wood::SegmentTexels;

/// Data is sent as a texture of this width, as WebGL2 has no other way to index it.
pub const ROW_TEXELS: usize = 2048;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    Tufts,
    Leaves,
    Wood,
    Faces,
}

/// What a frame asks of each segment that may be a tube: its index, its greater radius, and a ball that holds it.
#[derive(Clone, Copy)]
pub struct Log {
    pub index: u32,
    pub thickness: f32,
    pub center: Vec3,
    pub radius: f32,
}

/// What a frame needs of the things within a ball.
pub struct Need {
    /// The most samples that a unit covers.
    pub px: f32,
    /// A leaf is drawn alone where its length times this is above 1.
    pub leaves: f32,
}

/// How a skeleton is to be made into a mesh. Lengths are in its own unit.
#[derive(Clone, Copy)]
pub struct Making<'a> {
    /// For a mesh that serves one frame, and so can leave out what that does not show.
    pub sight: Option<&'a (dyn Fn(Vec3A, f32) -> Need + Sync)>,
    /// Leaves that are typically shorter are only ever seen in tufts.
    pub least_leaf: f32,
    /// Cells along the longest side of the grid of skylight.
    pub cells: u32,
    /// For a part of a plant: how far from the origin it is lit, and what its density is multiplied by.
    pub window: Option<(f32, f32)>,
    pub roots: f32,
    pub gloss: f32,
    /// It is drawn many times over, so stretches of wood that are nearly in line become one, and its limbs
    /// come before its twigs.
    pub is_sparing: bool,
    /// It may be seen bare, so it needs the short shoots that bear its leaves.
    pub has_spurs: bool,
    /// It may be far off, where only some of its polygons are drawn.
    pub ranks_faces: bool,
}

#[derive(Default)]
pub struct Mesh {
    /// No other mesh has it.
    pub id: u64,
    pub tufts: Vec<LeafTexels>,
    pub leaves: Vec<LeafTexels>,
    pub wood: Vec<SegmentTexels>,
    pub faces: Vec<Triangle>,
    /// They are flat, and may be as large as the view.
    pub has_large_faces: bool,
    /// By part.
    pub meshlets: [Vec<Meshlet>; 4],
    /// The wood, the thickest first.
    pub by_thickness: Vec<Log>,
    pub bones: Vec<Bone>,
    pub build: Build,
    pub spray: Option<Spray>,
    pub bark: Bark,
    /// A ball that holds it at rest, and the height of its top.
    pub center: Vec3A,
    pub radius: f32,
    pub top: f32,
    /// Typical ones: a leaf's length, and the root of what a tuft shows.
    pub leaf_length: f32,
    pub tuft_size: f32,
    /// What its leaves show from a typical side, and its wood and polygons.
    pub areas: [f32; 2],
    /// The thicker its wood is than this, the longer that stays whole as it recedes.
    pub stout: Option<f32>,
    /// Some of its parts stand for others.
    pub is_thinned: bool,
}

/// The skylight takes a crown to have at most this area of leaves, over the square of its diagonal. In a denser one only
/// the outermost leaves are seen, and their light is the same, but no cell of the grid is thin enough to resolve it.
const DEEPEST_CROWN: f32 = 1.5;

/// A mean by area, which does not jump when a tuft is born.
fn typical(tufts: &[LeafTexels], value: impl Fn(&LeafTexels) -> f32) -> f32 {
    let area = |tuft: &LeafTexels| f64::from(tuft.extent(1.0).area);
    let sum: f64 = tufts.iter().map(|tuft| area(tuft) * f64::from(value(tuft))).sum();
    (sum / tufts.iter().map(area).sum::<f64>().max(1e-200)) as f32
}

impl Mesh {
    pub fn empty() -> Self {
        static MADE: AtomicU64 = AtomicU64::new(0);
        Self { id: MADE.fetch_add(1, Ordering::Relaxed), ..Self::default() }
    }

    pub fn new(skeleton: &Skeleton, making: Making) -> Self {
        let spray = skeleton.foliage.as_ref().map(Spray::of);
        let area = spray.map_or(0.0, |spray| spray.area);
        let tufts = foliage::tufts(skeleton, area);
        let ends =
            skeleton.wood.iter().flat_map(|piece| [0.0, 1.0].map(|at| skeleton.point(piece, at).as_vec3()));
        let corners = skeleton.faces.iter().flat_map(|face| &face.corners).map(|corner| corner.as_vec3());
        let points = ends
            .chain(corners)
            .chain(tufts.iter().map(|tuft| tuft.center.into()))
            .filter(|point| point.length() < 1e15);
        let bounds = points
            .map(|point| [point; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or_default();
        let (reach, density) = making.window.unwrap_or((f32::MAX, 1.0));
        let lit = bounds.map(|corner| corner.clamp(Vec3::splat(-reach), Vec3::splat(reach)));
        let tolerance = (lit[1] - lit[0]).max_element().min(reach / 2.0) / 900.0;
        let mut mesh = Self {
            wood: wood::segments(skeleton, making, tolerance),
            faces: faces::of(skeleton, making.gloss),
            bones: skeleton.bones.clone(),
            build: skeleton.build(),
            bark: skeleton.bark,
            leaf_length: typical(&tufts, LeafTexels::length),
            is_thinned: skeleton.wood.iter().any(|piece| piece.weight > 1.0),
            tufts,
            spray,
            ..Self::empty()
        };
        let shading_area = |tuft: &LeafTexels, area: f32| {
            tuft.extent(area * tuft.change.mean_scale() / (1.0 - tuft.hidden()))
        };
        let depth = mesh.tufts.iter().map(|tuft| shading_area(tuft, area).area).sum::<f32>()
            / (bounds[1] - bounds[0]).length_squared();

        let lit_area = if making.window.is_some() { area } else { area * (DEEPEST_CROWN / depth).min(1.0) };
        let extents =
            (mesh.tufts.iter().map(|tuft| shading_area(tuft, lit_area)))
                .chain(mesh.wood.iter().map(SegmentTexels::extent).map(|own| meshlet::Extent {
                    area: own.area.min((60.0 * tolerance).powi(2) / 16.0),
                    ..own
                }))
                .chain(mesh.faces.iter().map(faces::extent));
        let skylight =
            Skylight::new(lit, making.cells, extents.map(|extent| (extent.center, extent.area * density)));
        mesh.light(&skylight);
        let length = mesh.leaf_length;
        let is_leafy = |cluster: &Cluster| {
            making.sight.is_none_or(|sight| {
                sight(cluster.origin.as_vec3a(), 1.2 * cluster.radius).leaves * length > 1.0
            })
        };
        if mesh.leaf_length >= making.least_leaf {
            mesh.leaves = foliage::leaves(skeleton, &skylight, is_leafy);
        }
        meshlet::sort(&mut mesh.tufts, bounds, |tuft| tuft.extent(area));
        mesh.stout = making.is_sparing.then(|| wood::stoutness(&mesh.wood)).flatten();
        meshlet::sort(&mut mesh.wood, bounds, |segment| segment.favoured(mesh.stout));
        if making.ranks_faces {
            meshlet::sort(&mut mesh.faces, bounds, faces::extent);
        }
        mesh.finished()
    }

    fn light(&mut self, skylight: &Skylight) {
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

    /// With its meshlets and its measures, once its items are in their order.
    pub fn finished(mut self) -> Self {
        let area = self.spray.map_or(0.0, |spray| spray.area);
        self.meshlets = [
            meshlet::of(&self.tufts, |tuft| tuft.extent(area)),
            meshlet::of(&self.leaves, |leaf| leaf.extent(area)),
            meshlet::of(&self.wood, |segment| segment.favoured(self.stout)),
            meshlet::of(&self.faces, faces::extent),
        ];
        let log = |(index, segment): (u32, &SegmentTexels)| {
            let meshlet::Extent { center, radius, thickness, .. } = segment.extent();
            Log { index, thickness, center, radius }
        };
        self.by_thickness = (0..).zip(&self.wood).map(log).collect();
        self.by_thickness.par_sort_unstable_by_key(|log| (!log.thickness.to_bits(), log.index));
        let sum = |part: Part| self.meshlets[part as usize].iter().map(|meshlet| meshlet.area).sum::<f32>();
        self.areas = [sum(Part::Tufts), sum(Part::Wood) + sum(Part::Faces)];
        self.tuft_size = typical(&self.tufts, |tuft| tuft.extent(area).area.sqrt());
        let extents = || {
            (self.tufts.iter().map(|tuft| tuft.extent(area)))
                .chain(self.leaves.iter().filter(|_| self.tufts.is_empty()).map(|leaf| leaf.extent(area)))
                .chain(self.wood.iter().map(SegmentTexels::extent))
                .chain(self.faces.iter().map(faces::extent))
        };
        let [low, high] = extents()
            .map(|own| [own.center; 2])
            .reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
            .unwrap_or_default();
        let center = low.midpoint(high);
        let radius = extents().map(|own| own.center.distance(center) + own.radius).fold(0.0, f32::max);
        Self { center: center.into(), radius, top: high.y, ..self }
    }

    pub fn thickest_first(&self) -> impl Iterator<Item = &SegmentTexels> {
        self.by_thickness.iter().map(|log| &self.wood[log.index as usize])
    }

    /// Each part's items as texels.
    pub fn texels(&self) -> [&[[u32; 4]]; 4] {
        use bytemuck::cast_slice;
        [cast_slice(&self.tufts), cast_slice(&self.leaves), cast_slice(&self.wood), cast_slice(&self.faces)]
    }

    /// The texel at which an item starts, and how many items there are from it on.
    pub fn item(&self, part: Part, index: usize) -> (u32, usize) {
        let (texels, stride) = (self.texels(), [3, 3, 7, 6][part as usize]);
        let before: usize = texels[..part as usize].iter().map(|texels| texels.len()).sum();
        ((before + index * stride) as u32, texels[part as usize].len() / stride - index)
    }
}
