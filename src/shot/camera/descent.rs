//! The chain of transforms from scene space down to a view's anchor, the branch that the view is measured from. Each
//! step moves the origin to the next branch's base and gives that branch the trunk's size, so f64 never runs out of
//! precision.

use glam::DVec3;

use super::View;
use crate::flat::pose::{Pose, node::Node};
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::stem::{RestAndPosed, Stem};

/// The transform from a branch's space to its child's: `(point - shift) * zoom`.
#[derive(Clone, Copy)]
pub struct AnchorStep {
    pub shift: RestAndPosed,
    pub zoom: f64,
}

/// A posed figure whose branches can anchor a view.
pub trait Anchorable {
    /// One transform for each step of the `anchor` path. The list ends early at a branch that is missing or has no
    /// size.
    fn descents(&self, seed: u64, anchor: &[u32]) -> Vec<AnchorStep>;
}

impl Anchorable for Pose<'_> {
    fn descents(&self, seed: u64, anchor: &[u32]) -> Vec<AnchorStep> {
        let pose = self.boundless();
        let step = |node: &mut Node, index: &u32| {
            let child = pose.child(node, *index as usize).filter(|child| child.size > 1e-200)?;
            let (shift, zoom) = (child.origin.extend(0.0), pose.plan.root_size / child.size);
            *node = child.reframed(child.origin, zoom);
            Some(AnchorStep { shift: RestAndPosed { now: shift, rest: shift }, zoom })
        };
        anchor.iter().scan(pose.root(seed), step).collect()
    }
}

impl Anchorable for SpatialPose<'_> {
    fn descents(&self, seed: u64, anchor: &[u32]) -> Vec<AnchorStep> {
        let spatial = self.boundless();
        let step = |stem: &mut Stem, index: &u32| {
            let child = spatial.child(stem, *index as usize)?;
            let descent = AnchorStep { shift: child.base, zoom: spatial.plan.root_size / child.size };
            *stem = child.reframed(descent.shift, descent.zoom);
            Some(descent)
        };
        anchor.iter().scan(spatial.root(seed), step).collect()
    }
}

impl View {
    /// The view's centre and height in each step's space, from scene space (first) to anchor space (last).
    pub fn along(&self, descents: &[AnchorStep]) -> Vec<(RestAndPosed, f64)> {
        let mut views = vec![(RestAndPosed { now: self.point(), rest: self.point() }, self.height)];
        for AnchorStep { shift, zoom } in descents.iter().rev() {
            let (center, height) = views[views.len() - 1];
            let to_parent = |shift: DVec3, center: DVec3| shift + center / *zoom;
            views.push((
                RestAndPosed {
                    now: to_parent(shift.now, center.now),
                    rest: to_parent(shift.rest, center.rest),
                },
                height / zoom,
            ));
        }
        views.reverse();
        views
    }

    /// The same view in scene units.
    pub fn unanchored(&self, figure: &impl Anchorable, seed: u64) -> Self {
        let (center, height) = self.along(&figure.descents(seed, &self.anchor))[0];
        Self::at([].into(), center.now, height)
    }
}
