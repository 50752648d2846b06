//! Zoom without end, in space.
//!
//! As in the plane, the view is given relative to an anchor limb. Going down its path, space is rescaled at
//! each step, and only the limbs that can reach the view are carried along.

use glam::DVec3;

use super::View;
use super::descent::Anchorage;
use crate::figure::Figure;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::stem::Stem;

/// The descent ends when the view is this share of the trunk's size. f64 does the rest.
const CLOSE_ENOUGH: f64 = 1e-4;
/// While the view is a smaller share than this, no neighbour is carried. Hardly one in a million would
/// stay in view so long.
const FORGOTTEN: f64 = 1e-12;
/// No more limbs than this are carried from one step to the next.
const MOST_CARRIED: usize = 600;

/// A limb from which a walk starts.
pub struct Start {
    pub stem: Stem,
    /// Its children are among the other starts.
    pub is_opened: bool,
    /// Its path: so many of the anchor's steps, and then these.
    pub shared: usize,
    pub forks: Vec<u32>,
}

/// The limbs that hold all within `reach` heights of the view's centre, in a space that has that centre as
/// its origin and that height as its unit.
pub fn starts(figure: &Figure, spatial: &SpatialPose, seed: u64, view: &View, reach: f64) -> Vec<Start> {
    let steps = spatial.descents(seed, &view.anchor);
    let (views, unit) = (view.along(&steps), figure.plan.root_size);
    let mut near = vec![Start { stem: spatial.root(seed), is_opened: false, shared: 0, forks: Vec::new() }];
    let (mut taken, mut open) = (0, Vec::new());
    while taken < steps.len() && views[taken].1 < CLOSE_ENOUGH * unit {
        let (center, height) = views[taken];
        let is_early = height < FORGOTTEN * unit;
        let gap = |start: &Start| {
            let stem = &start.stem;
            let (point, radius): (DVec3, f64) = if start.is_opened {
                (stem.point(0.5), 0.6 * stem.curve.chord().length() + spatial.radius(stem, 0.0))
            } else {
                (stem.base.now, figure.subtrees.reach(spatial, stem))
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
        if near.len() > MOST_CARRIED {
            let distance = |start: &Start| start.stem.base.now.distance(center.now) / start.stem.size;
            let rank = |start: &Start| if start.forks.is_empty() { 0.0 } else { distance(start) };
            // No rank is negative, so their bits are in their order.
            near.sort_by_cached_key(|start| rank(start).to_bits());
            near.truncate(MOST_CARRIED);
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
