//! Leaves as the GPU reads them, and the tufts into which neighbours on a twig are merged.

use std::f32::consts::TAU;

use bytemuck::{Pod, Zeroable};
use glam::{Vec3, Vec3A};
use rayon::prelude::*;

use super::change::ChangeTexels;
use super::meshlet::{Extent, from_snorm, snorm, unorm};
use super::skylight::{Skylight, lean, on_faces};
use crate::color;
use crate::plant::skeleton::{Cluster, Leaf, LeafPaint, Skeleton};

/// A tuft has about this area, over the square of its leaves' length, but from and to so many leaves.
const TUFT_AREA: f32 = 5.0;
const TUFT_LEAVES: (f32, f32) = (10.0, 32.0);
/// Two leaves in one place overlap by this share. Those of a spray show this share of their area.
const OVERLAP: f32 = 0.75;
const SPRAY_UNHIDDEN: f32 = 0.8;
/// In leaves' lengths. Twin of that in `shaders/volume/blades.wgsl`.
const LONGEST_STALK: f32 = 4.0;

/// A leaf or a tuft. Twin of `blade` in `shaders/volume/leaves.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct LeafTexels {
    pub center: [f32; 3],
    pub bone: u16,
    pub at: u8,
    pub tint: u8,
    /// Of a tuft, the mean of its leaves', which is the shorter the more they differ. Then the z of its `lean`.
    pub normal: [i8; 4],
    /// Then a leaf's place in the order in which they are kept, or the share of a tuft's area that its own leaves hide.
    pub axis: [i8; 4],
    pub ambient: [u8; 4],
    /// The x and y of the mean direction in which it is open.
    pub lean: [i8; 2],
    /// These three are `short`.
    pub length: u16,
    pub hang: u16,
    pub leaves: u16,
    /// From 0 to 1. The lowest tufts are the last to be left out. A leaf's low three bytes are its [`stalk`].
    pub lot: f32,
    pub change: ChangeTexels,
}

/// The upper half of a number's bits.
pub fn short(number: f32) -> u16 {
    (number.to_bits().saturating_add(0x8000) >> 16) as u16
}

#[inline]
pub fn long(short: u16) -> f32 {
    f32::from_bits(u32::from(short) << 16)
}

impl LeafTexels {
    #[inline]
    pub fn length(&self) -> f32 {
        long(self.length)
    }

    /// Of a tuft.
    pub fn hidden(&self) -> f32 {
        from_snorm(self.axis).w.min(0.95)
    }

    pub fn lean(&self) -> Vec3A {
        Vec3A::from_vec4(from_snorm([self.lean[0], self.lean[1], self.normal[3], 0]))
    }

    #[inline]
    pub fn lit(mut self, skylight: &Skylight) -> Self {
        let open = skylight.at(self.center.into());
        let [x, y, z, _] = snorm(lean(open).extend(0.0));
        (self.ambient, self.lean, self.normal[3]) =
            (color::bytes(on_faces(open, from_snorm(self.normal).truncate())), [x, y], z);
        self
    }

    /// `area` is that of a leaf of length 1.
    pub fn extent(&self, area: f32) -> Extent {
        let area = 0.5 * area * long(self.leaves) * self.length().powi(2);
        let radius = self.length() + area.sqrt() + self.change.reach();
        Extent { center: self.center.into(), radius, area, thickness: 0.0, rank: self.lot.recip() }
    }
}

fn middle(skeleton: &Skeleton, cluster: &Cluster, leaf: &Leaf) -> Vec3 {
    let base = cluster.origin.as_vec3() + leaf.offset;
    base.with_y(base.y.max(skeleton.floor as f32 + leaf.length)) + leaf.axis * (leaf.length / 2.0)
}

/// The way from a leaf's base to its twig, as the bits of a number that is above a half if the leaf is free to curl.
pub fn stalk(lengths: Vec3, curls: bool) -> f32 {
    let [x, y, z, _] =
        snorm((lengths / LONGEST_STALK).clamp_length_max(1.0).extend(0.0)).map(|part| part as u8);
    f32::from_le_bytes([x, y, z, 0x3e + u8::from(curls)])
}

fn change(skeleton: &Skeleton, cluster: usize, at: f32) -> ChangeTexels {
    ChangeTexels::along(skeleton.changes.clusters.get(cluster), at)
}

fn tint(leaf: &Leaf) -> f32 {
    if let LeafPaint::Tint(tint) = leaf.paint { tint } else { 0.5 }
}

/// Unlit. `area` is that of a leaf of length 1.
pub fn tufts(skeleton: &Skeleton, area: f32) -> Vec<LeafTexels> {
    let most = (TUFT_AREA / area).clamp(TUFT_LEAVES.0, TUFT_LEAVES.1) as usize;
    let of_clusters = |(chunk, clusters): (usize, &[Cluster])| {
        let (mut tufts, mut members) = (Vec::new(), Vec::new());
        for (index, cluster) in (128 * chunk..).zip(clusters) {
            members.clear();
            members.extend(
                skeleton.leaves_of(cluster).iter().map(|leaf| (middle(skeleton, cluster, leaf), leaf)),
            );
            let (count, mut lot) = (members.len().div_ceil(most), cluster.lot);
            split(&mut members, count, &mut |members| {
                lot = (lot + 0.618_034).fract();
                tufts.extend(merge(skeleton, (index, cluster), members, lot, area));
            });
        }
        tufts
    };
    skeleton.clusters.par_chunks(128).enumerate().flat_map_iter(of_clusters).collect()
}

type Member<'a> = (Vec3, &'a Leaf);

/// Into so many groups, by halving along the longest side.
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

/// The share of their area that leaves show, beside as many in a spray. In a bunch they hide one another. `shown` is
/// what one shows from a typical side.
fn unhidden(members: &[Member], shown: f32) -> f32 {
    let share = |(own, _): &Member| {
        // The chance that a point of this one is behind the other or before it, over all directions.
        let overlap = |(other, _): &Member| shown / (shown / OVERLAP + TAU * own.distance_squared(*other));
        (1.0 + 1.2 * (members.iter().map(overlap).sum::<f32>() - OVERLAP)).recip()
    };
    let samples = members.iter().step_by(members.len().div_ceil(4));
    (samples.clone().map(share).sum::<f32>() / samples.len() as f32 / SPRAY_UNHIDDEN).min(1.0)
}

fn merge(
    skeleton: &Skeleton,
    (index, cluster): (usize, &Cluster),
    members: &[Member],
    lot: f32,
    area: f32,
) -> Option<LeafTexels> {
    let count = members.len() as f32;
    let mean = |value: fn(&Member) -> Vec3| members.iter().map(value).sum::<Vec3>() / count;
    let Vec3 { x: square, y: at, z: tint } =
        mean(|(_, leaf)| Vec3::new(leaf.length * leaf.length, leaf.at, tint(leaf)));
    let (center, unhidden) = (mean(|member| member.0), unhidden(members, 0.5 * area * square));
    (square > 0.0 && square.is_finite() && center.is_finite()).then(|| LeafTexels {
        center: center.into(),
        bone: cluster.grip.bone as u16,
        at: unorm(cluster.grip.along(at)),
        tint: unorm(tint),
        normal: snorm(mean(|(_, leaf)| leaf.normal).extend(0.0)),
        axis: snorm(mean(|(_, leaf)| leaf.axis).extend(1.0 - unhidden)),
        ambient: [0; 4],
        lean: [0; 2],
        length: short(square.sqrt()),
        hang: short(members.iter().map(|(_, leaf)| leaf.hang).sum::<f32>() / count),
        leaves: short(count * cluster.weight * unhidden),
        lot: lot.max(1e-7),
        change: change(skeleton, index, at),
    })
}

/// Those of the clusters that are wanted: lit, in the order of their twigs.
pub fn leaves(
    skeleton: &Skeleton,
    skylight: &Skylight,
    is_wanted: impl Fn(&Cluster) -> bool,
) -> Vec<LeafTexels> {
    let clusters: Vec<_> =
        skeleton.clusters.iter().enumerate().filter(|(_, cluster)| is_wanted(cluster)).collect();
    let mut all = vec![LeafTexels::zeroed(); clusters.iter().map(|(_, cluster)| cluster.leaves.len()).sum()];
    let mut rest = &mut all[..];
    let rooms: Vec<_> =
        clusters.iter().filter_map(|(_, cluster)| rest.split_off_mut(..cluster.leaves.len())).collect();
    clusters.into_par_iter().zip(rooms).with_min_len(64).for_each(|((number, cluster), room)| {
        let count = cluster.leaves.len() as f32;
        for (index, (leaf, texels)) in skeleton.leaves_of(cluster).iter().zip(room).enumerate() {
            *texels = LeafTexels {
                center: middle(skeleton, cluster, leaf).into(),
                bone: cluster.grip.bone as u16,
                at: unorm(cluster.grip.along(leaf.at)),
                tint: unorm(tint(leaf)),
                normal: snorm(leaf.normal.extend(0.0)),
                axis: snorm(leaf.axis.extend((index as f32 + 0.5) / count)),
                ambient: [0; 4],
                lean: [0; 2],
                length: short(leaf.length * cluster.weight.sqrt()),
                hang: short(leaf.hang),
                leaves: short(1.0),
                lot: stalk(
                    f32::from(leaf.hang == 0.0 && cluster.twig.is_some())
                        * (cluster.chord * leaf.at - leaf.offset)
                        / (leaf.length + 1e-30),
                    skeleton.is_living,
                ),
                change: change(skeleton, number, leaf.at),
            }
            .lit(skylight);
        }
    });
    all
}
