//! Packs leaves for the GPU. The items of any other organ set are treated as leaves.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec4};
use rayon::prelude::*;

use super::change::ChangeTexels;
use super::meshlet::{Extent, from_snorm, morton_code, snorm, unorm};
use super::skylight::{Skylight, lean, on_faces};
use crate::color;
use crate::plant::organs::set::{Cluster, Leaf, LeafPaint, OrganSet};
use crate::plant::skeleton::Skeleton;
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::LeafShape;

/// Range of the packed stalk vector, in leaf lengths. Must match `LONGEST_STALK` in the shaders.
const LONGEST_STALK: f32 = 4.0;

/// A flat leaf shows this fraction of its area, averaged over all directions.
pub const MEAN_PROJECTION: f32 = 0.5;
/// Parts of a skeleton that lie further than this from its origin are left out.
pub const MAX_COORDINATE: f32 = 1e15;
/// The fraction by which two leaves with the same centre hide each other, averaged over all directions.
const COINCIDENT_OVERLAP: f32 = 0.75;
/// A cluster's crowding is the mean over at most this many of its leaves.
const CROWDING_SAMPLES: usize = 3;
/// Crowding is stored in the top 7 bits of `LeafTexels::stalk`. Must match the constants in
/// `shaders/volume/lib/leaf.wgsl`.
const CROWDING_SHIFT: u32 = 25;
const CROWDING_STEPS: f32 = 127.0;

/// The shape of a species' leaves. `width` and `area` are those of a leaf of length 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct LeafForm {
    pub shape: LeafShape,
    pub width: f32,
    pub area: f32,
}

impl LeafForm {
    pub fn of(foliage: &Foliage) -> Self {
        Self { shape: foliage.shape, width: foliage.width, area: foliage.area() }
    }
}

/// A leaf, in three texels. The layout must match the shader function `load_leaf`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct LeafTexels {
    pub center: [f32; 3],
    pub bone: u16,
    /// Position along the bone for skinning, as unorm8.
    pub at: u8,
    /// Position in the species' `Palette`, as unorm8.
    pub tint: u8,
    /// xyz: the normal. w: the z of the bent normal (see `lean`). All snorm8.
    pub normal: [i8; 4],
    /// xyz: the direction from base to tip. w: the leaf's position in its cluster from 0 to 1, where the highest fall
    /// first. All snorm8.
    pub axis: [i8; 4],
    /// Visibility of the sky and the ground from both sides, in the order of `on_faces`, as unorm8.
    pub ambient: [u8; 4],
    /// The x and y of the bent normal (the mean unoccluded direction), as snorm8.
    pub lean: [i8; 2],
    /// Leaf length, as bfloat16.
    pub length: u16,
    /// Length of the strand on which the leaf hangs below its twig.
    pub hang: f32,
    /// The result of [`stalk`], with the [`crowding`] of the leaf's cluster in the top 7 bits.
    pub stalk: u32,
    pub change: ChangeTexels,
}

/// Rounds to bfloat16, the upper 16 bits of an `f32`.
pub fn to_bf16(number: f32) -> u16 {
    (number.to_bits().saturating_add(0x8000) >> 16) as u16
}

#[inline]
pub fn from_bf16(bits: u16) -> f32 {
    f32::from_bits(u32::from(bits) << 16)
}

impl LeafTexels {
    #[inline]
    pub fn length(&self) -> f32 {
        from_bf16(self.length)
    }

    /// Returns a copy with the ambient occlusion and the bent normal baked from `skylight`.
    #[inline]
    pub fn lit(mut self, skylight: &Skylight) -> Self {
        let open = skylight.at(self.center.into());
        let [x, y, z, _] = snorm(lean(open).extend(0.0));
        (self.ambient, self.lean, self.normal[3]) =
            (color::bytes(on_faces(open, from_snorm(self.normal).truncate())), [x, y], z);
        self
    }

    /// The [`crowding`] of the leaf's cluster.
    pub fn crowding(&self) -> f32 {
        (self.stalk >> CROWDING_SHIFT) as f32 / CROWDING_STEPS
    }

    /// The transmittance out of the crown, as a linear function of the direction: a vector in xyz, and the constant in w.
    pub fn visibility(&self) -> Vec4 {
        let bent_normal = from_snorm([self.lean[0], self.lean[1], self.normal[3], 0]).truncate();
        // This is the first-order spherical harmonic that has this mean and this mean direction.
        (3.0 * bent_normal).extend(1.0) * color::from_bytes(self.ambient).element_sum() / 2.0
    }

    /// Bounds and LOD data. `area` is the area of a leaf of length 1.
    #[inline]
    pub fn extent(&self, area: f32) -> Extent {
        let (area, radius) =
            (MEAN_PROJECTION * area * self.length().powi(2), self.length() + self.change.reach());
        Extent { center: self.center.into(), radius, area, thickness: 0.0, length: self.length(), rank: 0.0 }
    }
}

/// The centre of a leaf, raised if necessary so that the leaf stays above the floor.
fn leaf_center(skeleton: &Skeleton, set: &OrganSet, cluster: &Cluster, leaf: &Leaf) -> Vec3 {
    let base = cluster.origin.as_vec3() + leaf.offset + skeleton.bowing(cluster.twig, leaf.at);
    set.raised(base.as_dvec3(), leaf.length, skeleton.floor).as_vec3() + leaf.axis * (leaf.length / 2.0)
}

/// Packs the vector from a leaf's base to its twig, given in leaf lengths, into the low three bytes of a word as snorm8.
/// The next bit is set if the leaf may curl.
pub fn stalk(lengths: Vec3, curls: bool) -> u32 {
    let [x, y, z, _] =
        snorm((lengths / LONGEST_STALK).clamp_length_max(1.0).extend(0.0)).map(|part| part as u8);
    u32::from_le_bytes([x, y, z, curls.into()])
}

/// The fraction of a leaf that the others of its cluster hide, averaged over all directions. Each shows `area`.
fn crowding(leaves: &[LeafTexels], area: f32) -> f32 {
    let hidden = |leaf: &LeafTexels| {
        let overlap = |other: &LeafTexels| {
            let distance_squared = Vec3::from(leaf.center).distance_squared(other.center.into());
            area / (area / COINCIDENT_OVERLAP + TAU * distance_squared)
        };
        // The sum includes the leaf itself.
        let optical_depth = leaves.iter().map(overlap).sum::<f32>() - COINCIDENT_OVERLAP;
        optical_depth / (1.0 + optical_depth)
    };
    let samples = leaves.iter().step_by(leaves.len().div_ceil(CROWDING_SAMPLES));
    samples.clone().map(hidden).sum::<f32>() / samples.len() as f32
}

fn tint(leaf: &Leaf) -> f32 {
    if let LeafPaint::Tint(tint) = leaf.paint { tint } else { 0.5 }
}

/// The leaves of a cluster that the mesh keeps: every `step`-th, each with the area of that many.
struct KeptLeaves<'a> {
    number: usize,
    cluster: &'a Cluster,
    step: usize,
}

impl KeptLeaves<'_> {
    fn count(&self) -> usize {
        self.cluster.items.len().div_ceil(self.step)
    }
}

/// Packs a set's leaves, with their ambient occlusion not yet baked. Clusters are ordered along a Morton curve through
/// `bounds`, so that any run of leaves is compact in space, and every n-th leaf of it is an even sample.
///
/// `min_area` gives the area up to which a cluster's leaves may be merged, or `None` to leave the cluster out.
pub fn leaves<'a>(
    skeleton: &Skeleton,
    set: &'a OrganSet,
    bounds: [Vec3; 2],
    min_area: impl Fn(&Cluster) -> Option<f32> + Sync,
) -> Vec<LeafTexels> {
    let unit_area = MEAN_PROJECTION * set.foliage.area();
    let keep = |(number, cluster): (usize, &'a Cluster)| {
        let area = unit_area * cluster.weight * set.items_of(cluster).first()?.length.powi(2);
        let step = ((min_area(cluster)? / area) as usize).clamp(1, cluster.items.len());
        Some((
            morton_code(cluster.origin.as_vec3() + cluster.chord / 2.0, bounds),
            KeptLeaves { number, cluster, step },
        ))
    };
    let mut clusters: Vec<_> =
        set.clusters.par_iter().enumerate().with_min_len(512).filter_map(keep).collect();
    clusters.par_sort_unstable_by_key(|(code, kept)| (*code, kept.number));
    let mut all = vec![LeafTexels::zeroed(); clusters.iter().map(|(_, kept)| kept.count()).sum()];
    let mut rest = &mut all[..];
    let outputs: Vec<_> =
        clusters.iter().filter_map(|(_, kept)| rest.split_off_mut(..kept.count())).collect();
    clusters.into_par_iter().zip(outputs).with_min_len(64).for_each(|((_, kept), output)| {
        let (cluster, count) = (kept.cluster, output.len() as f32);
        let enlargement = (cluster.weight * cluster.items.len() as f32 / count).sqrt();
        let items = set.items_of(cluster);
        for (index, (leaf, texels)) in items.iter().step_by(kept.step).zip(&mut *output).enumerate() {
            let (center, length) = (leaf_center(skeleton, set, cluster, leaf), leaf.length * enlargement);
            let has_stalk = leaf.hang == 0.0 && cluster.twig.is_some();
            let to_twig =
                f32::from(has_stalk) * (cluster.chord * leaf.at - leaf.offset) / (leaf.length + 1e-30);
            // A leaf that has left the range of numbers is kept with no size.
            let is_finite = center.length() + length < MAX_COORDINATE;
            *texels = LeafTexels {
                center: if is_finite { center.into() } else { [0.0; 3] },
                bone: cluster.binding.bone as u16,
                at: unorm(cluster.binding.along(leaf.at)),
                tint: unorm(tint(leaf)),
                normal: snorm(leaf.normal.extend(0.0)),
                axis: snorm(leaf.axis.extend((index as f32 + 0.5) / count)),
                ambient: [0; 4],
                lean: [0; 2],
                length: if is_finite { to_bf16(length) } else { 0 },
                hang: leaf.hang,
                stalk: stalk(to_twig, skeleton.detailing.leaves_curl),
                change: ChangeTexels::along(set.changes.get(kept.number), leaf.at),
            };
        }
        let area = unit_area * items[0].length.powi(2) * items.len() as f32 / count;
        let crowding_bits = ((crowding(output, area) * CROWDING_STEPS).round() as u32) << CROWDING_SHIFT;
        for texels in output {
            texels.stalk |= crowding_bits;
        }
    });
    all
}
