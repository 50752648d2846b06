//! Makes the meshes that a frame needs, and keeps those that it can use again.

use std::sync::Arc;

use glam::{DVec3, Vec3A};

use super::level::Quality;
use super::mesh::{Making, Mesh};
use super::view::{CameraView, SunView, Viewpoint};
use crate::figure::Figure;
use crate::plant::growth::recursive::{self, spatial::SpatialPose};
use crate::plant::growth::{self, walk::Scope};
use crate::plant::{rig::MOST_BONES, skeleton::Skeleton};
use crate::platform::{ABILITIES, Task};
use crate::shot::Shot;
use crate::shot::camera::{aim::FAR, approach};

const MOST_NODES: usize = 150_000;
const MOST_LEAVES: usize = 2_000_000;
/// Meshes that the last frames have not used are dropped after so many.
const IDLE_FRAMES: u64 = 90;
/// In a view's own skeleton, a limb under so many samples long is not opened, and out of sight one under this share
/// of the view.
const LEAST_LIMB_PX: f32 = 2.5;
const LEAST_CASTER: f64 = 0.03;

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
fn strain(figure: &Figure) -> usize {
    let is_long = figure.tiers.last > 30 && figure.plan.form().min_length == 0.0;
    let is_dense =
        figure.tiers.shrinkage(1) > 0.65 || figure.dimension().is_none_or(|dimension| dimension > 2.0);
    if is_long && is_dense { 6 } else { 1 }
}

fn making(figure: &Figure, least_leaf: f32, cells: u32) -> Making {
    Making {
        least_leaf,
        cells,
        window: None,
        roots: figure.plan.roots(),
        gloss: figure.plan.trace().map_or(0.0, |trace| trace.gloss),
        is_sparing: false,
        has_spurs: false,
        ranks_faces: false,
    }
}

fn mesh(skeleton: crate::error::Result<Skeleton>, making: Making) -> Arc<Mesh> {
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

/// The part of a recursive tree that a close view needs, in view space and as the wind has it.
pub fn in_view(
    shot: &Shot,
    spatial: &SpatialPose,
    camera: &CameraView,
    sun: &SunView,
    quality: &Quality,
    immersion: f32,
) -> Arc<Mesh> {
    let Some(eye) = shot.stage.as_ref().map(|stage| stage.eye) else { return Mesh::empty().into() };
    let (figure, distance, camera) = (&shot.figure, eye.distance(), camera.whole());
    let reach = 1.5 * f64::from(FAR.1) * distance.max(camera.half.length().into());
    let starts = approach::starts(figure, spatial, shot.seed, &shot.carried_view(), reach);
    let stems = |is_opened| {
        starts.iter().filter(|start| start.is_opened == is_opened).map(|start| start.stem).collect::<Vec<_>>()
    };
    let farthest = f64::from(FAR.1) * distance
        / f64::from(crate::motion::smoothstep(0.0, 3.0, -spatial.renewal as f32).max(1e-3));
    let sieve = |point: DVec3, reach: f64| {
        let (center, radius): (Vec3A, _) = (point.as_vec3a(), reach as f32);
        let z = camera.seen(center).z;
        let is_between = distance - f64::from(z + radius) < farthest
            && (f64::from(z - radius) < 0.82 * distance || camera.inverse_distance == 0.0);
        if is_between && camera.sees(center, radius) {
            Some(f64::from(LEAST_LIMB_PX * quality.seen.tuft_px / 6.0 / camera.scale(z).min(2.0 * camera.px)))
        } else {
            let along = center.dot(sun.axes.z_axis);
            let is_caster = is_between
                && along + radius > -0.5
                && along - radius < sun.reach
                && (center - sun.axes.z_axis * along).length() - radius < 1.2;
            is_caster.then_some(LEAST_CASTER)
        }
    };
    let scope = Scope {
        most_nodes: MOST_NODES / strain(figure),
        most_leaves: MOST_LEAVES,
        most_bones: 0,
        pen: figure.plan.pen_px().map(|pen| pen / f64::from(shot.size.y)),
        sieve: Some(&sieve),
    };
    let spatial = SpatialPose {
        eye: (shot.refinement > 0.0).then(|| (eye.axes().z_axis * distance, distance)),
        ..*spatial
    };
    let skeleton = recursive::skeleton(&spatial, &figure.subtrees, &stems(true), &stems(false), &scope);
    // Deep in a dive the crown has no outside, so its light comes from a little way off.
    mesh(skeleton, Making { window: Some((2.0, 1.0 - 0.6 * immersion)), ..making(figure, 0.0, 32) })
}
