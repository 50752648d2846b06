//! The leaves of a living tree's twigs.

use glam::Vec3;
use rayon::prelude::*;

use crate::plant::growth::recursive::sprig::draw;
use crate::plant::skeleton::{Cluster, Leaf, LeafPaint, Skeleton};
use crate::rules::plan::foliage::Foliage;

/// Even the least twig has so many.
const FEWEST: f32 = 3.0;

/// What a cluster's leaves are made from.
pub struct Twig {
    pub hash: u64,
    /// How many it has, over `leaves.count`, and the share of their length that they have.
    pub amount: f32,
    pub opening: f32,
    /// From 0 on a seedling, whose leaves are few and small and sit on their twig, to 1.
    pub maturity: f32,
    /// Level, and out of the crown.
    pub outward: Vec3,
}

impl Twig {
    pub fn count(&self, foliage: &Foliage) -> f32 {
        (self.amount * (0.4 + 0.6 * self.maturity) * foliage.count as f32).round().max(FEWEST)
    }

    /// Of all its leaves, once they are open.
    pub fn area(&self, foliage: &Foliage, length: f32) -> f32 {
        self.count(foliage) * foliage.area() * (length * (0.6 + 0.4 * self.maturity)).powi(2)
    }

    fn leaf(&self, foliage: &Foliage, length: f32, sprays: f32, cluster: &Cluster, index: u32) -> Leaf {
        let (own, along) = (draw(self.hash, index), cluster.chord.normalize_or(Vec3::Y));
        let (stray, lean) = (Vec3::from(own.stray), Vec3::from(own.lean));
        // They crowd toward the tip, unless they are needles.
        let back = (index as f32 * 0.754_878).fract();
        let at = 1.0 - back * if foliage.is_evergreen { 1.0 } else { 0.55 + 0.45 * back };
        let level = along.cross(Vec3::Y).normalize_or(Vec3::X);
        let around =
            (level * own.around.x + level.cross(along) * own.around.y * (1.0 - sprays)).normalize_or(level);
        let out = along * foliage.fan.x + around * foliage.fan.y;
        let axis = (out.lerp(Vec3::NEG_Y, foliage.droop) + stray * 1.2 * foliage.variety).normalize_or(out);
        let facing =
            0.75 * Vec3::Y + self.outward * (0.6 - 0.3 * sprays) + lean * (0.25 + 1.3 * foliage.variety);
        let side = axis.cross(facing).normalize_or(level);
        Leaf {
            offset: cluster.chord * at
                + (out * foliage.stalk * own.reach - Vec3::Y * foliage.strand as f32 * own.tint)
                    * length
                    * self.maturity
                    * self.maturity,
            axis,
            normal: side.cross(axis).normalize_or(Vec3::Y),
            length: length
                * (0.6 + 0.4 * self.maturity)
                * self.opening
                * (1.0 + 0.6 * foliage.variety * own.size),
            at,
            hang: foliage.strand as f32 * own.tint * length * self.maturity * self.maturity,
            paint: LeafPaint::Tint((cluster.tint + 0.4 * (own.tint - 0.5)).clamp(0.0, 0.999)),
        }
    }
}

/// Fills each cluster from its twig. `length` is a leaf's.
pub fn grow(skeleton: &mut Skeleton, twigs: &[Twig], length: f32, sprays: f32, most: usize) {
    let Some(foliage) = &skeleton.foliage else { return };
    let (share, mut first) =
        ((most as f32 / twigs.iter().map(|twig| twig.count(foliage)).sum::<f32>()).min(1.0), 0);
    for (cluster, twig) in skeleton.clusters.iter_mut().zip(twigs) {
        let count = (twig.count(foliage) * share).ceil();
        (cluster.leaves, cluster.weight) = (first..first + count as u32, twig.count(foliage) / count);
        cluster.radius = cluster.chord.length() + length * (1.6 + foliage.stalk + foliage.strand as f32);
        first = cluster.leaves.end;
    }
    let clusters = skeleton.clusters.par_iter().zip(twigs).with_min_len(512);
    skeleton.leaves = clusters
        .flat_map_iter(|(cluster, twig)| {
            (0..cluster.leaves.len() as u32)
                .map(move |index| twig.leaf(foliage, length, sprays, cluster, index))
        })
        .collect();
}
