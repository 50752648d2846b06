//! Unlimited zoom into a 3D tree, by a floating origin. `anchor.rs` does the same in 2D.
//!
//! The view is relative to an anchor limb. At each step down the anchor's path, space is shifted and rescaled so that
//! the current limb has the trunk's size, and limbs that cannot reach the view are culled.

use glam::DVec3;

use super::View;
use super::descent::Anchorable;
use crate::figure::fractal::Fractal;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::stem::Stem;

/// The descent ends once the view's height is this fraction of the trunk's size in the current step's space. From
/// there, f64 is precise enough.
const STOP_HEIGHT: f64 = 1e-4;
/// While the view's height is below this fraction, only the anchor's path is followed. Fewer than about one neighbour
/// in a million would stay in view through the remaining steps.
const NEIGHBOUR_HEIGHT: f64 = 1e-12;
/// The most limbs that are carried from one step to the next.
const MAX_CARRIED: usize = 600;

/// A limb near the view, from which the renderer starts a traversal.
pub struct Start {
    pub stem: Stem,
    /// The limb's children are starts of their own, so this start stands only for the limb itself.
    pub is_opened: bool,
    /// How many leading steps the limb's path from the trunk shares with the anchor's path.
    pub shared: usize,
    /// The child indexes that follow the shared steps.
    pub forks: Vec<u32>,
}

/// Returns limbs whose subtrees cover everything within `reach` view heights of the view's centre. They are in a
/// space with the scene's axes, that centre as its origin, and the view's height as its unit.
pub fn starts(figure: &Fractal, spatial: &SpatialPose, seed: u64, view: &View, reach: f64) -> Vec<Start> {
    let steps = spatial.descents(seed, &view.anchor);
    let (views, unit) = (view.along(&steps), figure.plan.root_size);
    let mut near = vec![Start { stem: spatial.root(seed), is_opened: false, shared: 0, forks: Vec::new() }];
    let (mut taken, mut open) = (0, Vec::new());
    // Each of `views` is the view's centre and its height, in one step's space.
    while taken < steps.len() && views[taken].1 < STOP_HEIGHT * unit {
        let (center, height) = views[taken];
        let is_early = height < NEIGHBOUR_HEIGHT * unit;
        // The distance from the view's centre to a start's bounding sphere.
        let gap = |start: &Start| {
            let stem = &start.stem;
            let (point, radius): (DVec3, f64) = if start.is_opened {
                (stem.point(0.5), 0.6 * stem.curve.chord().length() + spatial.radius(stem, 0.0))
            } else {
                (stem.base.now, figure.subtrees.reach(spatial.plan, spatial.tiers, stem))
            };
            point.distance(center.now) - radius
        };
        std::mem::swap(&mut open, &mut near);
        while let Some(start) = open.pop() {
            let is_anchor = start.shared == taken && start.forks.is_empty() && !start.is_opened;
            if !is_anchor && (is_early || gap(&start) > reach * height || start.stem.size > 1e6 * unit) {
                continue;
            }
            if start.is_opened || (!is_anchor && start.stem.size <= unit) {
                near.push(start);
                continue;
            }
            spatial.children(&start.stem, |index, stem| {
                let mut child =
                    Start { stem: *stem, is_opened: false, shared: start.shared, forks: start.forks.clone() };
                if is_anchor && index == view.anchor[taken] as usize {
                    child.shared += 1;
                    near.push(child);
                } else {
                    child.forks.push(index as u32);
                    open.push(child);
                }
            });
            near.push(Start { is_opened: true, ..start });
        }
        if near.len() > MAX_CARRIED {
            let distance = |start: &Start| start.stem.base.now.distance(center.now) / start.stem.size;
            let rank = |start: &Start| if start.forks.is_empty() { 0.0 } else { distance(start) };
            // Non-negative floats sort in the same order as their bits.
            near.sort_by_cached_key(|start| rank(start).to_bits());
            near.truncate(MAX_CARRIED);
        }
        for start in &mut near {
            start.stem = start.stem.reframed(steps[taken].shift, steps[taken].zoom);
        }
        taken += 1;
    }
    let (center, height) = views[taken];
    for start in &mut near {
        start.stem = start.stem.reframed(center, height.recip().min(1e100 / unit));
    }
    near
}
