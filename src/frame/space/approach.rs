//! Zoom without end, in space.
//!
//! As in the plane, the view is given relative to an anchor limb. Going down its path, space is rescaled at
//! each step, and only the limbs that can reach the view are carried along.

use glam::DVec3;

use crate::figure::Figure;
use crate::figure::volume::stance::Stance;
use crate::figure::volume::stem::{Place, Stem};
use crate::frame::camera::View;

/// The descent ends when the view is this share of the trunk's size. f64 does the rest.
const CLOSE_ENOUGH: f64 = 1e-4;
/// While the view is a smaller share than this, no neighbour is carried. Hardly one in a million would
/// stay in view so long.
const FORGOTTEN: f64 = 1e-12;
/// No more limbs than this are carried from one step to the next.
const MOST_CARRIED: usize = 600;

/// From one anchor's space to the next one's.
#[derive(Clone, Copy)]
pub struct Step {
    shift: Place,
    pub zoom: f64,
}

/// A limb from which a walk starts.
pub struct Start {
    pub stem: Stem,
    /// Its children are among the other starts.
    pub is_opened: bool,
    /// Its path: so many of the anchor's steps, and then these.
    pub shared: usize,
    pub forks: Vec<u32>,
}

/// The steps from scene space to an anchor's.
pub fn steps(stance: &Stance, seed: u64, anchor: &[u32]) -> Vec<Step> {
    let stance = stance.boundless();
    let step = |stem: &mut Stem, index: &u32| {
        let child = stance.child(stem, *index as usize)?;
        let step = Step { shift: child.base, zoom: stance.plan.root_size / child.size };
        *stem = child.reframed(step.shift, step.zoom);
        Some(step)
    };
    anchor.iter().scan(stance.root(seed), step).collect()
}

/// The view's centre and height in the space of each step, from the scene's to the anchor's.
pub fn views(view: &View, steps: &[Step]) -> Vec<(Place, f64)> {
    let mut views = vec![(Place { now: view.point(), rest: view.point() }, view.height)];
    for Step { shift, zoom } in steps.iter().rev() {
        let (center, height) = views[views.len() - 1];
        let center = Place { now: shift.now + center.now / *zoom, rest: shift.rest + center.rest / *zoom };
        views.push((center, height / zoom));
    }
    views.reverse();
    views
}

/// The same view from an anchor of only `length` steps.
pub fn shortened(view: &View, stance: &Stance, seed: u64, length: usize) -> View {
    let views = views(view, &steps(stance, seed, &view.anchor));
    let length = length.min(views.len() - 1);
    View::at(view.anchor[..length].into(), views[length].0.now, views[length].1)
}

/// The limbs that hold all within `reach` heights of the view's centre, in a space that has that centre as
/// its origin and that height as its unit.
pub fn starts(figure: &Figure, stance: &Stance, seed: u64, view: &View, reach: f64) -> Vec<Start> {
    let steps = steps(stance, seed, &view.anchor);
    let (views, unit) = (views(view, &steps), figure.plan.root_size);
    let mut near = vec![Start { stem: stance.root(seed), is_opened: false, shared: 0, forks: Vec::new() }];
    let mut taken = 0;
    while taken < steps.len() && views[taken].1 < CLOSE_ENOUGH * unit {
        let (center, height) = views[taken];
        let is_early = height < FORGOTTEN * unit;
        let gap = |start: &Start| {
            let stem = &start.stem;
            let (point, radius): (DVec3, f64) = if start.is_opened {
                (stem.point(0.5), 0.6 * stem.curve.chord().length() + stance.radius(stem, 0.0))
            } else {
                (stem.base.now, figure.crowns.reach(stance, stem))
            };
            point.distance(center.now) - radius
        };
        let mut open = std::mem::take(&mut near);
        while let Some(start) = open.pop() {
            let is_anchor = start.shared == taken && start.forks.is_empty() && !start.is_opened;
            if !is_anchor && (is_early || gap(&start) > reach * height || start.stem.size > 1e6 * unit) {
                continue;
            }
            if start.is_opened || (!is_anchor && start.stem.size <= unit) {
                near.push(start);
                continue;
            }
            stance.children(&start.stem, |index, stem| {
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
            near.sort_by(|a, b| rank(a).total_cmp(&rank(b)));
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
