//! Unlimited zoom into a 2D figure, by a floating origin.
//!
//! The view is relative to an anchor branch. At each step down the anchor's path, space is shifted and rescaled so
//! that the current branch is at the origin and has the trunk's size. Nodes that cannot reach the view are culled,
//! and the others are carried to the next step. Coordinates therefore stay near 1, however long the path is.

use glam::DVec2;

use super::View;
use super::descent::{AnchorStep, Anchorable};
use crate::flat::pose::Pose;
use crate::flat::pose::node::Node;
use crate::shot::fractal::FractalShot;

/// A node this many times larger than the current branch is not scaled up further: f64 can no longer place its edges
/// anyway.
const FROZEN_SIZE: f64 = 1e12;
/// A node can become the next anchor only if it left the anchor's path within this many steps of the path's end.
const TRAIL_STEPS: usize = 150;
/// The size that [`rebased`] wants for an anchor, as a fraction of the view's height.
const ANCHOR_SHARE: f64 = 1.0 / 30.0;

/// A node near the view, from which the renderer starts a traversal.
#[derive(Clone, Copy, Debug)]
pub struct Start {
    pub node: Node,
    /// The node's children are starts of their own, so this start stands only for the node's own primitives.
    pub is_opened: bool,
    /// The node is the current branch on the anchor's path.
    is_anchor: bool,
    /// The node's path from the trunk, if the node may become an anchor.
    trail: Option<Trail>,
}

/// A path from the trunk: a prefix of the anchor's path, followed by a linked list of child indexes.
#[derive(Clone, Copy, Debug)]
struct Trail {
    /// The length of the prefix.
    shared: u32,
    /// The index in `VisibleRoots::forks` of the last step after the prefix.
    fork: Option<u32>,
}

/// The nodes whose subtrees together cover a view.
#[derive(Debug, Default)]
pub struct VisibleRoots {
    /// The nodes, in pixels from the centre of the picture. They are sorted by level, so the largest come first.
    pub starts: Vec<Start>,
    /// The centre of the picture, in scene units.
    pub center: DVec2,
    /// Pixels per scene unit. It may be infinite in a deep zoom.
    pub px_per_unit: f64,
    /// More nodes than the limit overlapped the view, and some were left out.
    pub is_cut_short: bool,
    /// The links of every `Trail`: the index of the previous link, and the child index taken.
    forks: Vec<(Option<u32>, u32)>,
}

impl VisibleRoots {
    /// Descends the shot's anchor path, carrying at most `limit` nodes from one step to the next.
    pub fn new(shot: &FractalShot, limit: usize) -> Self {
        Self::of(shot, &shot.pose(), limit)
    }

    fn of(shot: &FractalShot, pose: &Pose, limit: usize) -> Self {
        let pose = Pose { pen: shot.figure.plan.pen_px().map(|_| 0.0), ..*pose };
        let descents = pose.descents(shot.seed, &shot.view.anchor);
        // The view's centre and the size of a pixel in each step's space, computed from the anchor up to the root.
        let mut views = vec![(shot.view.center, shot.view.height / f64::from(shot.size.y))];
        for AnchorStep { shift, zoom } in descents.iter().rev() {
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
                // A subtree far smaller than its own line width draws as one dot, so opening it would add nothing.
                let is_dot =
                    !pose.plan.has_own_widths() && summary.extent * node.size < pose.line_width(node) / 5.0;
                let is_large = node.size > unit || pose.plan.rule(node.rule).is_flexible;
                if !start.is_opened && !is_dot && (start.is_anchor || is_large) && budget > 0 {
                    budget -= 1;
                    let keeps_trail = descents.len() - step < TRAIL_STEPS;
                    pose.children(node, |index, child| {
                        let is_anchor = start.is_anchor && index == shot.view.anchor[step] as usize;
                        if is_anchor {
                            let trail = Some(Trail { shared: step as u32 + 1, fork: None });
                            near.push(Start { node: *child, is_opened: false, is_anchor, trail });
                        } else if touches(child, shot.figure.summary(child).radius) {
                            let trail =
                                start.trail.filter(|_| keeps_trail).map(|trail| all.fork(trail, index));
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
                // Twigs added by a zoom reach far less than their bounding radii, so dropping them does not count as
                // a loss.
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

    /// Returns `trail` extended by the child `index`.
    fn fork(&mut self, trail: Trail, index: usize) -> Trail {
        self.forks.push((trail.fork, index as u32));
        Trail { fork: Some(self.forks.len() as u32 - 1), ..trail }
    }

    /// Expands `trail` into child indexes from the trunk.
    fn path(&self, anchor: &[u32], trail: Trail) -> Vec<u32> {
        let chain = std::iter::successors(trail.fork, |fork| self.forks[*fork as usize].0);
        let mut forks: Vec<u32> = chain.map(|fork| self.forks[fork as usize].1).collect();
        forks.reverse();
        [&anchor[..trail.shared as usize], &forks].concat()
    }
}

/// Re-anchors the shot's view on a small branch near `pointer`, without moving the picture. The branch is found by
/// beam search. Returns the new view and the branch's node. `pointer` and the node are in pixels from the centre of
/// the picture.
pub fn rebased(shot: &FractalShot, pointer: DVec2) -> Option<(View, Node)> {
    const BEAM_WIDTH: usize = 48;
    let pose = shot.pose().boundless();
    let mut all = VisibleRoots::of(shot, &pose, 400);
    let target_px = f64::from(shot.size.y) * ANCHOR_SHARE;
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
            let is_large = shot.figure.summary(node).extent.min(1.0) * node.size > target_px;
            if is_large {
                pose.children(node, |index, child| next.push((*child, all.fork(*trail, index))));
            }
            has_descended |= next.len() > before;
            // In an endless figure, drop a large branch with no children: others lead deeper.
            let is_dead_end = is_large && shot.is_endless();
            next.extend((next.len() == before && !is_dead_end).then_some((*node, *trail)));
        }
        next.retain(|(node, _)| node.size > 1e-9);
        if next.is_empty() {
            break;
        }
        next.sort_by(|a, b| gap(&a.0).total_cmp(&gap(&b.0)));
        next.truncate(BEAM_WIDTH);
        beam = next;
        if !has_descended {
            break;
        }
    }
    // Among branches at about the same distance, prefer the one that shares most of the old anchor's path.
    let rank = |(node, trail): &&(Node, Trail)| {
        ((gap(node).max(0.0) / target_px * 2.0) as u64, std::cmp::Reverse(trail.shared))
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
