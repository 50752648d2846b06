//! The common way to place organs: a few on each twig that is in leaf, in a golden-angle spiral (phyllotaxis).

use std::f32::consts::TAU;

use glam::{Quat, Vec3};

use super::set::{Cluster, Leaf, LeafPaint, OrganSet};
use crate::hash::{self, Purpose};
use crate::plant::skeleton::{Piece, Skeleton};
use crate::rules::plan::foliage::Foliage;

const GOLDEN_ANGLE_RADIANS: f32 = 2.399_963;
/// One over the plastic number. Its multiples spread evenly over 0 to 1, uncorrelated with those of the golden angle.
const PLASTIC_STEP: f32 = 0.754_878;
/// At a `variety` of 1, an item's length varies by this fraction either way. `Foliage::longest` assumes the same.
const LENGTH_VARIATION: f32 = 0.6;

/// Puts `count` items on the fraction `twig_share` of the twigs that are in leaf. The set's `size` is taken as an
/// item's length over that of the leaves beside it, and its `spread`, `droop`, `stalk` and `variety` mean what they do
/// for leaves. A twig has the same items at every age and in every pose.
///
/// Over the budget `max_items`, each cluster gets fewer items and a larger weight.
pub fn on_leafy_twigs(skeleton: &Skeleton, set: &mut OrganSet, max_items: usize, twig_share: f32) {
    let Some(leaves) = skeleton.leaves() else { return };
    let salt = set.name.bytes().map(u64::from).fold(0, hash::child);
    let twig_hash = |cluster: &Cluster| hash::child(salt, cluster.lod_rank.to_bits().into());
    let is_bearing =
        |(_, cluster): &(usize, &Cluster)| random(twig_hash(cluster), Purpose::Fall) < twig_share;
    let bearing: Vec<_> = leaves.clusters.iter().enumerate().filter(is_bearing).collect();
    let count = (max_items / bearing.len().max(1)).clamp(1, set.foliage.count as usize);
    for (index, cluster) in bearing {
        // The first leaf is the only one that every leaf budget lists.
        let Some(leaf) = leaves.items_of(cluster).first() else { continue };
        let piece = cluster.twig.map(|twig| &skeleton.wood[twig as usize]);
        let twig = Twig {
            piece,
            chord: piece.map_or(cluster.chord, |piece| piece.curve.chord().as_vec3()),
            leaf_length: leaf.length,
            hash: twig_hash(cluster),
        };
        let first = set.items.len();
        set.items.extend((0..count as u32).map(|number| twig.item(&set.foliage, number)));
        set.clusters.push(Cluster {
            chord: twig.chord,
            radius: set.items[first..]
                .iter()
                .map(|item| item.offset.length() + item.length)
                .fold(0.0, f32::max),
            items: first as u32..set.items.len() as u32,
            weight: piece.map_or(1.0, |piece| piece.weight) * set.foliage.count as f32 / count as f32,
            ..*cluster
        });
        set.changes.extend(leaves.changes.get(index));
    }
}

fn random(hash: u64, purpose: Purpose) -> f32 {
    hash::unit(hash, purpose) as f32
}

struct Twig<'a> {
    /// The twig's wood, if the skeleton lists it. Otherwise the twig is taken to be straight.
    piece: Option<&'a Piece>,
    /// Vector from the twig's base to its tip.
    chord: Vec3,
    leaf_length: f32,
    hash: u64,
}

impl Twig<'_> {
    /// The first n items are spread evenly over the twig for any n, starting at its tip.
    fn item(&self, foliage: &Foliage, number: u32) -> Leaf {
        let (hash, at) =
            (hash::child(self.hash, number.into()), 1.0 - (number as f32 * PLASTIC_STEP).fract());
        let foot = self.piece.map_or(self.chord * at, |piece| piece.curve.at(at.into()).as_vec3());
        let along = self.chord.normalize_or(Vec3::Y);
        let azimuth = TAU * random(self.hash, Purpose::Roll) + GOLDEN_ANGLE_RADIANS * number as f32;
        let around = Quat::from_axis_angle(along, azimuth) * along.cross(Vec3::Y).normalize_or(Vec3::X);
        // `fan` is the cosine and sine of the angle between item and twig.
        let out = along * foliage.fan.x + around * foliage.fan.y;
        let axis = out.lerp(Vec3::NEG_Y, foliage.droop).normalize_or(out);
        let variation = LENGTH_VARIATION * foliage.variety * hash::signed(hash, Purpose::Length) as f32;
        let length = self.leaf_length * foliage.size as f32 * (1.0 + variation);
        Leaf {
            offset: foot + axis * (foliage.stalk * length),
            axis,
            normal: around.reject_from(axis).normalize_or(axis.any_orthonormal_vector()),
            length,
            at,
            hang: 0.0,
            paint: LeafPaint::Tint(random(hash, Purpose::Tint)),
        }
    }
}
