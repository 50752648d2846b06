//! Adds leaves to a skeleton in two passes: one leaf cluster for each leafy stem during the traversal, and then all the
//! individual leaves in parallel, once the leaf budget can be divided among the clusters.

use glam::Vec3;
use rayon::prelude::*;

use super::spatial::SpatialPose;
use super::sprig::Sprig;
use super::stem::Stem;
use crate::plant::growth::walk::ParentLink;
use crate::plant::lifespan::Lifespan;
use crate::plant::organs::{
    self,
    set::{Cluster, Leaf, LeafPaint, OrganSet},
};
use crate::plant::skeleton::Skeleton;

/// Collects leafy stems until their leaves are generated.
pub struct Twigs<'a> {
    spatial: &'a SpatialPose<'a>,
    max_leaves: usize,
    clusters: Vec<Cluster>,
    /// One sprig (the recipe for a twig's leaves) for each of the `clusters`, in the same order.
    sprigs: Vec<Sprig>,
}

impl<'a> Twigs<'a> {
    pub fn new(spatial: &'a SpatialPose<'a>, max_leaves: usize) -> Self {
        Self { spatial, max_leaves, clusters: Vec::new(), sprigs: Vec::new() }
    }

    /// Adds an empty cluster if `stem` bears leaves. `twig` is the stem's index in `Skeleton::wood`, if it has one.
    pub fn add(&mut self, stem: &Stem, twig: Option<u32>, seat: ParentLink, lifespan: Lifespan) {
        let Some(foliage) = self.spatial.plan.foliage().filter(|_| self.max_leaves > 0) else { return };
        let Some(sprig) = self.spatial.sprig(stem, foliage) else { return };
        self.clusters.push(Cluster {
            origin: stem.base.now,
            chord: sprig.point(1.0).into(),
            radius: 0.0,
            items: 0..0,
            twig,
            level: stem.level,
            tint: sprig.tint,
            weight: seat.weight,
            lod_rank: stem.lod_rank(),
            binding: seat.binding,
            lifespan,
        });
        self.sprigs.push(sprig);
    }

    /// Generates the leaves of every cluster, and attaches them and the plant's other organs to `skeleton`. Over
    /// budget, each cluster gets fewer leaves, but at least one, and a larger weight: the number that each leaf stands
    /// for.
    pub fn attach_to(self, skeleton: &mut Skeleton) {
        let Some(foliage) = self.spatial.plan.foliage() else { return };
        let mut set = OrganSet { clusters: self.clusters, ..OrganSet::leaves(foliage.clone()) };
        let count = (self.max_leaves / self.sprigs.len().max(1)).clamp(1, foliage.count as usize);
        let leaf = |number: usize| {
            let (sprig, index) = (&self.sprigs[number / count], (number % count) as u32);
            let blade = sprig.blade(foliage, index);
            let [offset, axis, normal] = [blade.base, blade.axis, blade.normal].map(Vec3::from);
            Leaf {
                offset,
                axis,
                normal,
                length: blade.length,
                at: blade.at,
                hang: blade.hang,
                paint: LeafPaint::Tint(sprig.tint(index)),
            }
        };
        (0..self.sprigs.len() * count)
            .into_par_iter()
            .with_min_len(4096)
            .map(leaf)
            .collect_into_vec(&mut set.items);
        let clusters = set.clusters.par_iter_mut().zip(set.items.par_chunks(count));
        clusters.enumerate().with_min_len(64).for_each(|(index, (cluster, leaves))| {
            cluster.items = (index * count) as u32..((index + 1) * count) as u32;
            cluster.weight *= foliage.count as f32 / count as f32;
            cluster.radius = leaves.iter().map(|leaf| leaf.offset.length() + leaf.length).fold(0.0, f32::max);
        });
        organs::attach(skeleton, set, self.max_leaves);
    }
}

#[cfg(test)]
mod tests {
    use crate::motion::wind::Wind;
    use crate::plant::growth::walk::Scope;
    use crate::plant::samples::{figure, skeleton_in};

    #[test]
    fn a_share_of_the_leaves_stands_for_all() {
        let tree = figure("[tree]\nvolume = true\ndepth = 2\n[leaves]\nshape = 'leaf'\ncount = 10");
        let plant = skeleton_in(tree, &Wind::STILL, &Scope { max_leaves: 18, ..Scope::WHOLE });
        let leaves = &plant.organs[0];
        assert!(leaves.items.len() == 16 && leaves.clusters.iter().all(|cluster| cluster.weight == 2.5));
    }
}
