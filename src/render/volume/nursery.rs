//! Makes the meshes that a frame needs, and keeps those that it can use again.

use std::sync::Arc;

use super::mesh::{Making, Mesh};
use crate::figure::Figure;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::{self, walk::Scope};
use crate::plant::{rig::MOST_BONES, skeleton::Skeleton};
use crate::platform::{ABILITIES, Task};

pub const MOST_NODES: usize = 150_000;
pub const MOST_LEAVES: usize = 2_000_000;
/// Meshes that the last frames have not used are dropped after so many.
const IDLE_FRAMES: u64 = 90;

/// All that a plant's mesh at rest is made from.
#[derive(Clone)]
pub struct Order {
    pub figure: Arc<Figure>,
    pub seed: u64,
    pub stature: f64,
    pub pen: Option<f64>,
    /// The scene's own tree has a finer grid of light, and more bones, than those about it.
    pub is_own: bool,
    /// If it is a living tree. Its `stature` is then its age.
    pub living: Option<Member>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Member {
    pub grove: usize,
    pub tree: usize,
    /// One mesh stands for all of the year that ends at its age.
    pub is_yearly: bool,
    pub has_spurs: bool,
}

#[derive(Default)]
pub struct Nursery {
    /// Each with the frame that last used it.
    kept: Vec<(Order, Arc<Mesh>, u64)>,
    frame: u64,
    /// The next year's meshes, which are made while this year's are shown.
    coming: Vec<(Order, Task<Arc<Mesh>>)>,
}

/// Where branches shrink slowly and go on for long, each node that is not opened costs a long way, so fewer are.
pub fn strain(figure: &Figure) -> usize {
    let is_long = figure.tiers.last > 30 && figure.plan.form().min_length == 0.0;
    let is_dense =
        figure.tiers.shrinkage(1) > 0.65 || figure.dimension().is_none_or(|dimension| dimension > 2.0);
    if is_long && is_dense { 6 } else { 1 }
}

pub fn making(figure: &Figure, least_leaf: f32, cells: u32) -> Making<'static> {
    Making {
        least_leaf,
        cells,
        window: None,
        sight: None,
        roots: figure.plan.roots(),
        gloss: figure.plan.trace().map_or(0.0, |trace| trace.gloss),
        is_sparing: false,
        has_spurs: false,
        ranks_faces: false,
    }
}

pub fn mesh(skeleton: crate::error::Result<Skeleton>, making: Making) -> Arc<Mesh> {
    // Only an interruption ends a skeleton early, and that ends the export too.
    Arc::new(skeleton.map_or_else(|_| Mesh::empty(), |skeleton| Mesh::new(&skeleton, making)))
}

impl Order {
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.figure, &other.figure)
            && self.living == other.living
            && (self.seed, self.stature, self.pen, self.is_own)
                == (other.seed, other.stature, other.pen, other.is_own)
    }

    fn make(&self, least_leaf: f32) -> Arc<Mesh> {
        let Some(spatial) = self.figure.spatial() else { return Mesh::empty().into() };
        let [most_nodes, most_leaves, most_bones, cells] = if self.is_own {
            [MOST_NODES, MOST_LEAVES, MOST_BONES, 48]
        } else if self.living.is_some() {
            [MOST_NODES, MOST_LEAVES / 4, 300, 32]
        } else {
            [MOST_NODES / 5, MOST_LEAVES / 5, 300, 24]
        };
        let most_nodes = most_nodes / strain(&self.figure);
        let scope = Scope { most_nodes, most_leaves, most_bones, pen: self.pen, sieve: None };
        if let Some((Member { grove, tree, is_yearly, has_spurs }, (living, lives))) =
            self.living.zip(self.figure.life())
        {
            let skeleton =
                lives.grove(grove).skeleton(tree, &living.looks[tree], self.stature, is_yearly, &scope);
            return mesh(
                Ok(skeleton),
                Making { is_sparing: grove > 0, has_spurs, ..making(&self.figure, least_leaf, cells as u32) },
            );
        }
        let skeleton = growth::skeleton(
            &SpatialPose { stature: self.stature, ..spatial },
            &self.figure.subtrees,
            self.seed,
            &scope,
        );
        mesh(skeleton, Making { ranks_faces: !self.is_own, ..making(&self.figure, least_leaf, cells as u32) })
    }
}

impl Nursery {
    pub fn begin_frame(&mut self) {
        self.frame += 1;
        // What is growing is never the same again.
        self.kept.retain(|(order, _, used)| {
            self.frame - used
                <= if order.is_own || order.living.is_some() || Arc::strong_count(&order.figure) < 3 {
                    1
                } else {
                    IDLE_FRAMES
                }
        });
    }

    /// Takes this year's mesh if it has been made ahead. If the year lasts for more than a frame, orders the next.
    fn look_ahead(&mut self, order: &Order, least_leaf: f32) {
        let (next, is_shown) = (
            Order { stature: order.stature + 1.0, ..order.clone() },
            self.kept.iter().any(|(known, ..)| known.is(order)),
        );
        for (own, task) in self.coming.extract_if(.., |(own, _)| own.living == order.living && !own.is(&next))
        {
            self.kept
                .extend(own.is(order).then(|| task.join()).flatten().map(|mesh| (own, mesh, self.frame)));
        }
        if is_shown && ABILITIES.has_threads && !self.coming.iter().any(|(own, _)| own.is(&next)) {
            self.coming.push((next.clone(), Task::spawn(async move || next.make(least_leaf))));
        }
    }

    /// Each order comes with the length from which its leaves will be seen one by one.
    pub fn meshes(&mut self, orders: &[(Order, f32)]) -> Vec<Arc<Mesh>> {
        use rayon::prelude::*;
        for (order, least_leaf) in
            orders.iter().filter(|(order, _)| order.living.is_some_and(|member| member.is_yearly))
        {
            self.look_ahead(order, *least_leaf);
        }
        let find = |(order, least_leaf): &(Order, f32)| {
            let is_enough = |mesh: &Mesh| !mesh.leaves.is_empty() || mesh.leaf_length < *least_leaf;
            let known = self.kept.iter().find(|(known, mesh, _)| known.is(order) && is_enough(mesh));
            known.map_or_else(|| order.make(*least_leaf), |known| known.1.clone())
        };
        let meshes: Vec<Arc<Mesh>> = orders.par_iter().map(find).collect();
        for ((order, _), mesh) in orders.iter().zip(&meshes) {
            self.kept.retain(|(known, ..)| !known.is(order));
            self.kept.push((order.clone(), mesh.clone(), self.frame));
        }
        meshes
    }
}
