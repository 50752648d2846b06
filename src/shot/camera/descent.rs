//! The way from scene space down to a view's anchor. Space is rescaled at each step, so f64 never runs out.

use glam::DVec3;

use super::View;
use crate::flat::pose::{Pose, node::Node};
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::stem::{RestAndPosed, Stem};

/// From one anchor's space to the next one's.
#[derive(Clone, Copy)]
pub struct Descent {
    pub shift: RestAndPosed,
    pub zoom: f64,
}

/// A figure whose branches a view can ride on.
pub trait Anchorage {
    /// They end early at a branch that is missing, or has no size.
    fn descents(&self, seed: u64, anchor: &[u32]) -> Vec<Descent>;
}

impl Anchorage for Pose<'_> {
    fn descents(&self, seed: u64, anchor: &[u32]) -> Vec<Descent> {
        let pose = self.boundless();
        let step = |node: &mut Node, index: &u32| {
            let child = pose.child(node, *index as usize).filter(|child| child.size > 1e-200)?;
            let (shift, zoom) = (child.origin.extend(0.0), pose.plan.root_size / child.size);
            *node = child.reframed(child.origin, zoom);
            Some(Descent { shift: RestAndPosed { now: shift, rest: shift }, zoom })
        };
        anchor.iter().scan(pose.root(seed), step).collect()
    }
}

impl Anchorage for SpatialPose<'_> {
    fn descents(&self, seed: u64, anchor: &[u32]) -> Vec<Descent> {
        let spatial = self.boundless();
        let step = |stem: &mut Stem, index: &u32| {
            let child = spatial.child(stem, *index as usize)?;
            let descent = Descent { shift: child.base, zoom: spatial.plan.root_size / child.size };
            *stem = child.reframed(descent.shift, descent.zoom);
            Some(descent)
        };
        anchor.iter().scan(spatial.root(seed), step).collect()
    }
}

impl View {
    /// Its centre and its height in the space of each step, from the scene's to the anchor's.
    pub fn along(&self, descents: &[Descent]) -> Vec<(RestAndPosed, f64)> {
        let mut views = vec![(RestAndPosed { now: self.point(), rest: self.point() }, self.height)];
        for Descent { shift, zoom } in descents.iter().rev() {
            let (center, height) = views[views.len() - 1];
            let outer = |shift: DVec3, center: DVec3| shift + center / *zoom;
            views.push((
                RestAndPosed { now: outer(shift.now, center.now), rest: outer(shift.rest, center.rest) },
                height / zoom,
            ));
        }
        views.reverse();
        views
    }

    /// The same view in scene units.
    pub fn unanchored(&self, figure: &impl Anchorage, seed: u64) -> Self {
        let (center, height) = self.along(&figure.descents(seed, &self.anchor))[0];
        Self::at([].into(), center.now, height)
    }
}
