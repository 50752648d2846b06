//! Generates the leaves on a simulated tree's twigs. Each twig has one `Cluster`, whose `chord` is the vector from the
//! twig's base to its tip. Lengths are in centimetres.
//!
//! `sprig::draw` looks up a leaf's random numbers in a precomputed table. The table also holds the leaf's angle about
//! the twig, which advances by the golden angle from leaf to leaf (phyllotaxis).

use glam::Vec3;
use rayon::prelude::*;

use crate::plant::growth::recursive::sprig::draw;
use crate::plant::organs::set::{Cluster, Leaf, LeafPaint, OrganSet};
use crate::rules::plan::foliage::Foliage;

/// The minimum number of leaves on a twig.
const MIN_LEAVES: f32 = 3.0;

/// The parameters from which one cluster's leaves are generated.
pub struct Twig {
    pub hash: u64,
    /// The number of leaves when mature, as a multiple of `leaves.count`.
    pub amount: f32,
    /// The fraction of their full length that the leaves have.
    pub opening: f32,
    /// From 0 on a seedling, whose leaves are few, small and stalkless, to 1 on a mature tree.
    pub maturity: f32,
    /// A horizontal vector out of the crown, of length up to 1.
    pub outward: Vec3,
}

impl Twig {
    /// The number of leaves on the twig, before any budget. A seedling has 40% as many as a mature tree.
    pub fn count(&self, foliage: &Foliage) -> f32 {
        (self.amount * (0.4 + 0.6 * self.maturity) * foliage.count as f32).round().max(MIN_LEAVES)
    }

    /// The total area of the twig's leaves once they are open. `length` is that of a mature leaf, and a seedling's
    /// leaves are 60% as long.
    pub fn area(&self, foliage: &Foliage, length: f32) -> f32 {
        self.count(foliage) * foliage.area() * (length * (0.6 + 0.4 * self.maturity)).powi(2)
    }

    fn leaf(&self, foliage: &Foliage, length: f32, sprays: f32, cluster: &Cluster, index: u32) -> Leaf {
        let (random, along) = (draw(self.hash, index), cluster.chord.normalize_or(Vec3::Y));
        // Two random vectors in the unit ball: `stray` perturbs the leaf's axis, and `lean` the way that it faces.
        let (stray, lean) = (Vec3::from(random.stray), Vec3::from(random.lean));
        // A low-discrepancy sequence (multiples of 1 / the plastic number) spreads the leaves along the twig. They
        // crowd toward the tip, except on evergreens.
        let back = (index as f32 * 0.754_878).fract();
        let at = 1.0 - back * if foliage.is_evergreen { 1.0 } else { 0.55 + 0.45 * back };
        let lateral = along.cross(Vec3::Y).normalize_or(Vec3::X);
        let around = (lateral * random.around.x + lateral.cross(along) * random.around.y * (1.0 - sprays))
            .normalize_or(lateral);
        // `fan` is the cosine and sine of the angle between leaf and twig.
        let out = along * foliage.fan.x + around * foliage.fan.y;
        let axis = (out.lerp(Vec3::NEG_Y, foliage.droop) + stray * 1.2 * foliage.variety).normalize_or(out);
        // The upper face turns to the sky and out of the crown, with more scatter at a higher `variety`.
        let facing =
            0.75 * Vec3::Y + self.outward * (0.6 - 0.3 * sprays) + lean * (0.25 + 1.3 * foliage.variety);
        let side = axis.cross(facing).normalize_or(lateral);
        Leaf {
            // The leaf sits at the end of a stalk, and below that on a hanging strand, as on a weeping willow. `stalk`
            // and `strand` are their greatest lengths, in mature leaves. `random.reach` picks a fraction of the stalk,
            // and `random.tint`, which also varies the colour, a fraction of the strand.
            offset: cluster.chord * at
                + (out * foliage.stalk * random.reach - Vec3::Y * foliage.strand as f32 * random.tint)
                    * length
                    * self.maturity
                    * self.maturity,
            axis,
            normal: side.cross(axis).normalize_or(Vec3::Y),
            length: length
                * (0.6 + 0.4 * self.maturity)
                * self.opening
                * (1.0 + 0.6 * foliage.variety * random.size),
            at,
            hang: foliage.strand as f32 * random.tint * length * self.maturity * self.maturity,
            paint: LeafPaint::Tint((cluster.tint + 0.4 * (random.tint - 0.5)).clamp(0.0, 0.999)),
        }
    }
}

/// Fills each of the set's clusters from the matching entry of `twigs`. `length` is that of a mature leaf, and `sprays`
/// (0 to 1) flattens the spiral into a plane.
///
/// If there would be more than `most` leaves, each cluster lists fewer. Its `weight` is the number that each listed
/// leaf stands for, by which the mesh enlarges that leaf's area. Counts are rounded up, so the total can exceed `most`
/// by up to one leaf for each cluster.
pub fn grow(set: &mut OrganSet, twigs: &[Twig], length: f32, sprays: f32, most: usize) {
    let foliage = &set.foliage;
    let (share, mut first) =
        ((most as f32 / twigs.iter().map(|twig| twig.count(foliage)).sum::<f32>()).min(1.0), 0);
    for (cluster, twig) in set.clusters.iter_mut().zip(twigs) {
        let count = (twig.count(foliage) * share).ceil();
        (cluster.items, cluster.weight) = (first..first + count as u32, twig.count(foliage) / count);
        // No leaf is longer than 1.6 times `length`, even at full `variety`.
        cluster.radius = cluster.chord.length() + length * (1.6 + foliage.stalk + foliage.strand as f32);
        first = cluster.items.end;
    }
    let clusters = set.clusters.par_iter().zip(twigs).with_min_len(512);
    set.items = clusters
        .flat_map_iter(|(cluster, twig)| {
            (0..cluster.items.len() as u32)
                .map(move |index| twig.leaf(foliage, length, sprays, cluster, index))
        })
        .collect();
}
