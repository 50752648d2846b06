//! Zoom without end.
//!
//! The view is given relative to an anchor branch. Going down the anchor's path, space is rescaled at
//! each step so that the present branch has the trunk's size, and only the nodes that can reach the
//! view are carried along. No number then gets far from 1, however long the path.

use glam::DVec2;

use super::View;
use super::descent::{Anchorage, Descent};
use crate::flat::pose::Pose;
use crate::flat::pose::node::Node;
use crate::shot::Shot;

/// A mark this much larger than the anchor stops growing: its edges can no longer be placed anyway.
const FROZEN_SIZE: f64 = 1e12;
/// Only what has parted from the anchor within so many steps can become the next anchor.
const KIN_STEPS: usize = 150;
/// The viewer keeps an anchor of about this share of the view's height.
const ANCHOR_SHARE: f64 = 1.0 / 30.0;

/// A node from which a walk starts.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub node: Node,
    /// Its children are among the other starts.
    pub is_opened: bool,
    is_anchor: bool,
    trail: Option<Trail>,
}

/// A path: so many of the anchor's steps, then a chain of forks.
#[derive(Clone, Copy, Debug)]
struct Trail {
    shared: u32,
    fork: Option<u32>,
}

#[derive(Debug, Default)]
pub struct Surroundings {
    /// In pixels from the middle of the picture, the largest first.
    pub starts: Vec<Start>,
    /// The middle of the picture in scene units, and how many pixels make one. That may be infinite.
    pub center: DVec2,
    pub px_per_unit: f64,
    /// More nodes than the limit overlapped the view, and some were left out.
    pub is_cut_short: bool,
    /// The fork before, and the child index.
    forks: Vec<(Option<u32>, u32)>,
}

impl Surroundings {
    /// No more than `limit` nodes are carried from one step to the next.
    pub fn new(shot: &Shot, limit: usize) -> Self {
        Self::of(shot, &shot.pose(), limit)
    }

    fn of(shot: &Shot, pose: &Pose, limit: usize) -> Self {
        let pose = Pose { pen: shot.figure.plan.pen_px().map(|_| 0.0), ..*pose };
        let descents = pose.descents(shot.seed, &shot.view.anchor);
        let mut views = vec![(shot.view.center, shot.view.height / f64::from(shot.size.y))];
        for Descent { shift, zoom } in descents.iter().rev() {
            let shift = &shift.now.truncate();
            let (center, pixel) = views[views.len() - 1];
            views.push((*shift + center / *zoom, pixel / zoom));
        }
        views.reverse();

        let unit = pose.plan.root_size;
        let radius_px = shot.size.as_dvec2().length() / 2.0 + 2.0 + shot.figure.plan.pen_px().unwrap_or(0.0);
        let mut all = Self { center: views[0].0, px_per_unit: views[0].1.recip(), ..Self::default() };
        let trail = Some(Trail { shared: 0, fork: None });
        let mut near = vec![Start { node: pose.root(shot.seed), is_opened: false, is_anchor: true, trail }];
        let mut open = Vec::new();
        let mut step = 0;
        while step < descents.len() && views[step].1 * radius_px < unit {
            let (center, pixel) = views[step];
            let touches = |node: &Node, radius: f64| {
                let reach = (radius + 1e-13) * node.size
                    + shot.figure.summary(node).margin(&pose, node)
                    + pixel * radius_px;
                node.origin.distance_squared(center) <= reach * reach
            };
            std::mem::swap(&mut near, &mut open);
            let mut budget = 4 * limit;
            while let Some(start) = open.pop() {
                let (node, summary) = (&start.node, shot.figure.summary(&start.node));
                if !touches(node, if start.is_opened { summary.own_radius } else { summary.radius }) {
                    continue;
                }
                let is_blot =
                    !pose.plan.has_own_widths() && summary.extent * node.size < pose.line_width(node) / 5.0;
                let is_large = node.size > unit || pose.plan.rule(node.rule).is_supple;
                if !start.is_opened && !is_blot && (start.is_anchor || is_large) && budget > 0 {
                    budget -= 1;
                    let is_kin = descents.len() - step < KIN_STEPS;
                    pose.children(node, |index, child| {
                        let is_anchor = start.is_anchor && index == shot.view.anchor[step] as usize;
                        if is_anchor {
                            let trail = Some(Trail { shared: step as u32 + 1, fork: None });
                            near.push(Start { node: *child, is_opened: false, is_anchor, trail });
                        } else if touches(child, shot.figure.summary(child).radius) {
                            let trail = start.trail.filter(|_| is_kin).map(|trail| all.fork(trail, index));
                            open.push(Start { node: *child, is_opened: false, is_anchor, trail });
                        }
                    });
                    if !pose.plan.rule(node.rule).primitives.is_empty() && pose.plan.system().is_none() {
                        open.push(Start { is_opened: true, is_anchor: false, ..start });
                    }
                } else if node.size.max(pose.line_width(node)) > FROZEN_SIZE * unit {
                    all.starts.push(Start {
                        node: node.reframed(center, unit.recip()),
                        trail: None,
                        ..start
                    });
                } else {
                    near.push(Start { is_anchor: false, ..start });
                }
            }
            if near.len() > limit {
                let distance = |start: &Start| {
                    if start.is_anchor { 0.0 } else { start.node.origin.distance(center) / start.node.size }
                };
                near.sort_by(|a, b| distance(a).total_cmp(&distance(b)));
                near.truncate(limit);
                // The twigs that a zoom puts out reach far less far than their summaries allow.
                all.is_cut_short |= pose.tiers.added() == 0 || !pose.plan.form().opens_to_zoom;
            }
            for start in &mut near {
                start.node = start.node.reframed(descents[step].shift.now.truncate(), descents[step].zoom);
            }
            step += 1;
        }
        let (center, pixel) = views[step];
        let zoom = pixel.recip().min(1e140 / unit);
        all.starts
            .extend(near.iter().map(|start| Start { node: start.node.reframed(center, zoom), ..*start }));
        all.starts.sort_by_key(|start| start.node.level);
        all
    }

    fn fork(&mut self, trail: Trail, index: usize) -> Trail {
        self.forks.push((trail.fork, index as u32));
        Trail { fork: Some(self.forks.len() as u32 - 1), ..trail }
    }

    fn path(&self, anchor: &[u32], trail: Trail) -> Vec<u32> {
        let chain = std::iter::successors(trail.fork, |fork| self.forks[*fork as usize].0);
        let mut forks: Vec<u32> = chain.map(|fork| self.forks[fork as usize].1).collect();
        forks.reverse();
        [&anchor[..trail.shared as usize], &forks].concat()
    }
}

/// The same view, anchored on a small branch near `pointer`, which is in pixels from the middle. Also
/// that branch's node in pixel space.
pub fn rebased(shot: &Shot, pointer: DVec2) -> Option<(View, Node)> {
    const BEAM: usize = 48;
    let pose = shot.pose().boundless();
    let mut all = Surroundings::of(shot, &pose, 400);
    let wanted = f64::from(shot.size.y) * ANCHOR_SHARE;
    let gap = |node: &Node| {
        let summary = shot.figure.summary(node);
        node.point(summary.center).distance(pointer) - summary.extent * node.size
    };
    let mut beam: Vec<(Node, Trail)> = all
        .starts
        .iter()
        .filter(|start| !start.is_opened)
        .filter_map(|start| Some((start.node, start.trail?)))
        .collect();
    for _ in 0..2000 {
        let mut next = Vec::new();
        let mut has_descended = false;
        for (node, trail) in &beam {
            let before = next.len();
            let is_large = shot.figure.summary(node).extent.min(1.0) * node.size > wanted;
            if is_large {
                pose.children(node, |index, child| next.push((*child, all.fork(*trail, index))));
            }
            has_descended |= next.len() > before;
            // An endless figure has somewhere better to go than a stub.
            let is_stub = is_large && shot.is_endless();
            next.extend((next.len() == before && !is_stub).then_some((*node, *trail)));
        }
        next.retain(|(node, _)| node.size > 1e-9);
        if next.is_empty() {
            break;
        }
        next.sort_by(|a, b| gap(&a.0).total_cmp(&gap(&b.0)));
        next.truncate(BEAM);
        beam = next;
        if !has_descended {
            break;
        }
    }
    // Of those that are about as near, the closest kin changes the least.
    let rank = |(node, trail): &&(Node, Trail)| {
        ((gap(node).max(0.0) / wanted * 2.0) as u64, std::cmp::Reverse(trail.shared))
    };
    let (node, trail) = beam.iter().min_by_key(rank)?;
    let units_per_px = pose.plan.root_size / node.size;
    let anchor = all.path(&shot.view.anchor, *trail);
    let view = View {
        center: -node.origin * units_per_px,
        height: f64::from(shot.size.y) * units_per_px,
        anchor: anchor.into(),
        z: 0.0,
    };
    (!view.anchor.is_empty()).then_some((view, *node))
}
