//! Packs leaves for the GPU, and merges neighbouring leaves on a twig into tufts. A tuft is a billboard that replaces
//! its leaves at a distance. The items of any other organ set are treated as leaves.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::Vec3;
use rayon::prelude::*;

use super::change::ChangeTexels;
use super::meshlet::{Extent, from_snorm, snorm, unorm};
use super::skylight::{Skylight, lean, on_faces};
use crate::color;
use crate::plant::lifespan::Change;
use crate::plant::organs::set::{Cluster, Leaf, LeafPaint, OrganSet};
use crate::plant::skeleton::Skeleton;

/// Target leaf area of a tuft, in squared leaf lengths.
const TUFT_AREA: f32 = 5.0;
/// Lower and upper limit on the target number of leaves in a tuft.
const TUFT_LEAVES: (f32, f32) = (10.0, 32.0);
/// Fraction by which two leaves at the same position overlap.
const OVERLAP: f32 = 0.75;
/// Fraction of their area that the leaves in the tuft texture (`Spray`) show.
const SPRAY_UNHIDDEN: f32 = 0.8;
/// Range of the packed stalk vector, in leaf lengths. Must match `LONGEST_STALK` in the shaders.
const LONGEST_STALK: f32 = 4.0;

/// A leaf or a tuft, in three texels. The layout must match the shader function `load_foliage`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct LeafTexels {
    pub center: [f32; 3],
    pub bone: u16,
    /// Position along the bone for skinning, as unorm8.
    pub at: u8,
    /// Position in the species' `Palette`, as unorm8.
    pub tint: u8,
    /// xyz: the normal, as snorm8. A tuft has the mean of its leaves' normals, which is shorter the more they differ.
    /// w: the z of the bent normal (see `lean`).
    pub normal: [i8; 4],
    /// xyz: the direction from base to tip, as snorm8. w: for a leaf, its position in its cluster from 0 to 1, where
    /// the highest fall first; for a tuft, the fraction of its area that its own leaves hide.
    pub axis: [i8; 4],
    /// Visibility of the sky and the ground from both sides, in the order of `on_faces`, as unorm8.
    pub ambient: [u8; 4],
    /// The x and y of the bent normal (the mean unoccluded direction), as snorm8.
    pub lean: [i8; 2],
    /// Leaf length, as bfloat16.
    pub length: u16,
    /// Length of the strand on which the leaf hangs below its twig, as bfloat16.
    pub hang: u16,
    /// The number of leaves that this item represents, as bfloat16.
    pub leaves: u16,
    /// For a tuft, uniform random in (0, 1): stochastic LOD keeps the lowest values. For a leaf, the bits hold its
    /// packed [`stalk`] instead.
    pub lod_rank: f32,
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

    /// The fraction of a tuft's area that its own leaves hide.
    pub fn hidden(&self) -> f32 {
        from_snorm(self.axis).w.min(0.95)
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

    /// Bounds and LOD data. `area` is the area of a leaf of length 1.
    pub fn extent(&self, area: f32) -> Extent {
        let area = 0.5 * area * from_bf16(self.leaves) * self.length().powi(2);
        let radius = self.length() + area.sqrt() + self.change.reach();
        Extent { center: self.center.into(), radius, area, thickness: 0.0, rank: self.lod_rank.recip() }
    }
}

/// The centre of a leaf, raised if necessary so that the leaf stays above the floor.
fn leaf_center(skeleton: &Skeleton, cluster: &Cluster, leaf: &Leaf) -> Vec3 {
    let base = cluster.origin.as_vec3() + leaf.offset;
    base.with_y(base.y.max(skeleton.floor as f32 + leaf.length)) + leaf.axis * (leaf.length / 2.0)
}

/// Packs the vector from a leaf's base to its twig, given in leaf lengths, into the low three bytes of an `f32` as
/// snorm8. The top byte makes the value at least 0.5 if the leaf may curl, and less than 0.5 otherwise.
pub fn stalk(lengths: Vec3, curls: bool) -> f32 {
    let [x, y, z, _] =
        snorm((lengths / LONGEST_STALK).clamp_length_max(1.0).extend(0.0)).map(|part| part as u8);
    f32::from_le_bytes([x, y, z, 0x3e + u8::from(curls)])
}

fn tint(leaf: &Leaf) -> f32 {
    if let LeafPaint::Tint(tint) = leaf.paint { tint } else { 0.5 }
}

/// Builds the tufts of one of the skeleton's sets, with their ambient occlusion not yet baked.
pub fn tufts(skeleton: &Skeleton, set: &OrganSet) -> Vec<LeafTexels> {
    let area = set.foliage.area();
    let most = (TUFT_AREA / area).clamp(TUFT_LEAVES.0, TUFT_LEAVES.1) as usize;
    let of_clusters = |(chunk, clusters): (usize, &[Cluster])| {
        let (mut tufts, mut members) = (Vec::new(), Vec::new());
        for (index, cluster) in (128 * chunk..).zip(clusters) {
            members.clear();
            members.extend(
                set.items_of(cluster).iter().map(|leaf| (leaf_center(skeleton, cluster, leaf), leaf)),
            );
            let (count, mut lod_rank) = (members.len().div_ceil(most), cluster.lod_rank);
            split(&mut members, count, &mut |members| {
                // The golden-ratio sequence spreads the ranks evenly.
                lod_rank = (lod_rank + 0.618_034).fract();
                tufts.extend(merge(cluster, set.changes.get(index), members, lod_rank, area));
            });
        }
        tufts
    };
    set.clusters.par_chunks(128).enumerate().flat_map_iter(of_clusters).collect()
}

/// A leaf of a tuft, with its centre.
type Member<'a> = (Vec3, &'a Leaf);

/// Splits `members` into `groups` groups by recursive median cuts along the longest axis, and calls `take` on each.
fn split(members: &mut [Member], groups: usize, take: &mut impl FnMut(&[Member])) {
    if groups < 2 {
        return take(members);
    }
    let (low, high) = members
        .iter()
        .fold((Vec3::MAX, Vec3::MIN), |(low, high), member| (low.min(member.0), high.max(member.0)));
    let (axis, middle) = ((high - low).max_position(), members.len() * (groups / 2) / groups);
    members.select_nth_unstable_by(middle, |a, b| a.0[axis].total_cmp(&b.0[axis]));
    let (first, second) = members.split_at_mut(middle);
    split(first, groups / 2, take);
    split(second, groups - groups / 2, take);
}

/// The fraction of their area that bunched leaves show despite hiding one another, relative to as many leaves in the
/// tuft texture. `shown` is the mean projected area of one leaf.
fn unhidden(members: &[Member], shown: f32) -> f32 {
    let share = |(center, _): &Member| {
        // The probability, over all view directions, that a point of this leaf overlaps the other leaf.
        let overlap = |(other, _): &Member| shown / (shown / OVERLAP + TAU * center.distance_squared(*other));
        (1.0 + 1.2 * (members.iter().map(overlap).sum::<f32>() - OVERLAP)).recip()
    };
    let samples = members.iter().step_by(members.len().div_ceil(4));
    (samples.clone().map(share).sum::<f32>() / samples.len() as f32 / SPRAY_UNHIDDEN).min(1.0)
}

fn merge(
    cluster: &Cluster,
    changes: Option<&[Change; 2]>,
    members: &[Member],
    lod_rank: f32,
    area: f32,
) -> Option<LeafTexels> {
    let count = members.len() as f32;
    let mean = |value: fn(&Member) -> Vec3| members.iter().map(value).sum::<Vec3>() / count;
    let Vec3 { x: square, y: at, z: tint } =
        mean(|(_, leaf)| Vec3::new(leaf.length * leaf.length, leaf.at, tint(leaf)));
    let (center, unhidden) = (mean(|member| member.0), unhidden(members, 0.5 * area * square));
    (square > 0.0 && square.is_finite() && center.is_finite()).then(|| LeafTexels {
        center: center.into(),
        bone: cluster.binding.bone as u16,
        at: unorm(cluster.binding.along(at)),
        tint: unorm(tint),
        normal: snorm(mean(|(_, leaf)| leaf.normal).extend(0.0)),
        axis: snorm(mean(|(_, leaf)| leaf.axis).extend(1.0 - unhidden)),
        ambient: [0; 4],
        lean: [0; 2],
        length: to_bf16(square.sqrt()),
        hang: to_bf16(members.iter().map(|(_, leaf)| leaf.hang).sum::<f32>() / count),
        leaves: to_bf16(count * cluster.weight * unhidden),
        lod_rank: lod_rank.max(1e-7),
        change: ChangeTexels::along(changes, at),
    })
}

/// Packs the individual leaves of the wanted clusters, in cluster order, with their ambient occlusion baked.
pub fn leaves(
    skeleton: &Skeleton,
    set: &OrganSet,
    skylight: &Skylight,
    is_wanted: impl Fn(&Cluster) -> bool,
) -> Vec<LeafTexels> {
    let clusters: Vec<_> =
        set.clusters.iter().enumerate().filter(|(_, cluster)| is_wanted(cluster)).collect();
    let mut all = vec![LeafTexels::zeroed(); clusters.iter().map(|(_, cluster)| cluster.items.len()).sum()];
    let mut rest = &mut all[..];
    let outputs: Vec<_> =
        clusters.iter().filter_map(|(_, cluster)| rest.split_off_mut(..cluster.items.len())).collect();
    clusters.into_par_iter().zip(outputs).with_min_len(64).for_each(|((number, cluster), output)| {
        let count = cluster.items.len() as f32;
        for (index, (leaf, texels)) in set.items_of(cluster).iter().zip(output).enumerate() {
            *texels = LeafTexels {
                center: leaf_center(skeleton, cluster, leaf).into(),
                bone: cluster.binding.bone as u16,
                at: unorm(cluster.binding.along(leaf.at)),
                tint: unorm(tint(leaf)),
                normal: snorm(leaf.normal.extend(0.0)),
                axis: snorm(leaf.axis.extend((index as f32 + 0.5) / count)),
                ambient: [0; 4],
                lean: [0; 2],
                length: to_bf16(leaf.length * cluster.weight.sqrt()),
                hang: to_bf16(leaf.hang),
                leaves: to_bf16(1.0),
                lod_rank: stalk(
                    f32::from(leaf.hang == 0.0 && cluster.twig.is_some())
                        * (cluster.chord * leaf.at - leaf.offset)
                        / (leaf.length + 1e-30),
                    skeleton.detailing.leaves_curl,
                ),
                change: ChangeTexels::along(set.changes.get(number), leaf.at),
            }
            .lit(skylight);
        }
    });
    all
}
