//! Spurs: the short shoots from a twig to some of its leaves, which show when the tree is bare.

use super::ring::Ring;
use crate::plant::organs::set::{Cluster, Leaf, OrganSet};
use crate::plant::skeleton::Skeleton;

/// A cluster has at most this many spurs.
const MAX_SPURS: usize = 8;
/// Leaves per spur (the short shoot that bears them).
const LEAVES_TO_SPUR: usize = 5;
/// A spur's base radius, in leaf lengths.
const SPUR_RADIUS: f32 = 0.024;
/// The least share of its leaf's direction that a spur follows.
const BUD_SPREAD: f32 = 0.3;

/// The two rings of each of a cluster's spurs, with its number from 1 and the leaf that it bears.
pub fn rings<'a>(
    skeleton: &'a Skeleton,
    set: &'a OrganSet,
    cluster: &'a Cluster,
) -> impl Iterator<Item = (u8, &'a Leaf, [Ring; 2])> + 'a {
    // A sapling, whose shoots are bowed, has a bud at every leaf.
    let leaves =
        set.items_of(cluster).iter().step_by(if skeleton.bows.is_empty() { LEAVES_TO_SPUR } else { 1 });
    leaves.take(MAX_SPURS).zip(1..).filter_map(move |(leaf, count)| {
        let base = cluster.chord * leaf.at;
        let reach =
            (skeleton.detailing.shortest_spur + 3.0 * base.distance(leaf.offset) / leaf.length).min(1.0);
        // A spur that is no more than a bud lies along its twig.
        let direction = cluster.chord.normalize_or_zero().lerp(leaf.axis, reach.max(BUD_SPREAD));
        let tip = leaf.offset + direction * leaf.length * reach;
        let tangent = (tip - base).try_normalize()?;
        let rings = [(base, 1.0), (tip, 0.6)].map(|(point, share)| Ring {
            point: cluster.origin.as_vec3() + point + skeleton.bowing(cluster.twig, leaf.at),
            radius: share * SPUR_RADIUS * leaf.length,
            tangent,
            seam: tangent.any_orthonormal_vector(),
            share: leaf.at,
            ..Ring::default()
        });
        Some((count, leaf, rings))
    })
}
