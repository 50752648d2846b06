//! The walk: from the root to the last node that is large enough to need its own quads.
//!
//! It goes a generation at a time. That puts deeper levels on top, gives every core an equal share,
//! yields the same order whatever the number of threads, and leaves a coarse but whole figure when the
//! budget runs out.

use glam::{DVec2, UVec2};
use rayon::prelude::*;

use super::anchor::Surroundings;
use super::backdrop::Backdrop;
use super::batch::Painter;
use super::camera::Bounds;
use super::instances::Instances;
use super::stage::Shot;
use super::{Frame, Region, chaos};
use crate::figure::node::Node;
use crate::figure::plan::{ENDLESS, Order};
use crate::figure::stencil::FINENESS;
use crate::motion::smoothstep;

/// The distance between drops of ink.
const CELL_PX: f64 = 1.0;
/// A subtree is stamped once it is within so many cells of its centre. Stencils show one typical
/// subtree, so where subtrees differ they must be smaller.
const REGULAR_CELLS: f64 = 13.0;
const IRREGULAR_CELLS: f64 = 3.0;
/// And once no detail of it is larger than this.
const FEATURE_CELLS: f64 = 0.77;
/// Up to this many times those sizes, the stamp and the subtree fade into each other.
const HAND_OVER: f64 = 1.08;
/// Children placed by one task.
const TASK: usize = 1024;
/// The side of the squares by which the inked part of a region is tracked.
const PATCH_PX: usize = 16;

/// Under this much ink in a patch, no pixel overflows the bits that it has beside its tone.
const CROWDED_INK: f32 = 1500.0;

/// How much a frame may cost.
#[derive(Clone, Copy, Debug)]
pub struct Detail {
    /// The most nodes that are visited.
    pub budget: usize,
    /// The most that the quads may cover between them, in regions of at least a million pixels.
    pub fill: f64,
    /// Above 1, larger subtrees are stamped than is exact.
    pub coarseness: f64,
    /// The adapter has compute shaders.
    pub has_ink: bool,
    /// The most steps of a chaos game.
    pub points: f64,
}

impl Detail {
    pub fn exact(has_ink: bool) -> Self {
        Self { budget: 700_000, fill: 2000.0, coarseness: 1.0, has_ink, points: f64::INFINITY }
    }
}

/// A node whose children are still to be placed, and how much of it shows.
type Open = (Node, f32);

#[derive(Default)]
struct Batch {
    instances: Instances,
    open: Vec<Open>,
}

/// Keeps its memory from frame to frame.
#[derive(Default)]
pub struct Walker {
    /// The batches of the last generation, and of the one being made.
    batches: [Vec<Batch>; 2],
    /// For each patch, about the most ink that a pixel of it can get.
    patches: Vec<f32>,
}

impl Walker {
    pub fn walk(&mut self, shot: &Shot, region: Region, detail: Detail, frame: &mut Frame) {
        let plan = &shot.figure.plan;
        let middle = region.middle_of(shot.size);
        let surroundings = Surroundings::new(shot, (detail.budget / (shot.view.anchor.len() + 300)).max(60));
        frame.region = region;
        frame.backdrop = Backdrop::new(shot, &surroundings, middle);
        frame.gradient.clone_from(&plan.gradient);
        frame.leaf_shape = plan.foliage.as_ref().map(|foliage| foliage.shape).unwrap_or_default();
        frame.is_glassy = plan.is_made_of_lines() && !plan.gradient.is_opaque();
        frame.ink_opacity = plan.ink_opacity;
        frame.is_cut_short = surroundings.is_cut_short;
        frame.instances.clear();
        frame.inked.clear();
        frame.chaos = None;
        frame.back_leaves = 0;
        let corners = plan.outline.segments().map(|(from, to, arc)| {
            let radius = arc.map_or(0.0, |arc| -arc.center.distance(from).copysign(arc.sweep));
            // Flatter than this, an arc is better drawn as its chord than from f32.
            let radius = if radius.abs() > 3000.0 * from.distance(to) { 0.0 } else { radius };
            [to.x as f32, to.y as f32, radius as f32, 0.0]
        });
        frame.instances.corners.extend(corners);

        // The margin is for the arcs between the polygon's points.
        let outline = Bounds::around(&plan.outline.polygon, 0.006 * plan.outline.reach());
        let painter = Painter {
            figure: &shot.figure,
            pose: shot.pose(),
            view: Bounds { low: DVec2::splat(-2.0), high: region.size.as_dvec2() + 2.0 },
            has_ink: detail.has_ink,
            most_fill_px: detail.fill * region.size.as_dvec2().element_product().max(1e6),
            outline_bounds: [outline.low.x, outline.low.y, outline.high.x, outline.high.y]
                .map(|edge| edge as f32),
        };
        if let Some(system) = plan.system.as_ref().filter(|system| system.plays_chaos_game) {
            return chaos::play(shot, system, &surroundings, &painter, detail, frame);
        }
        let cells = if plan.is_irregular() { IRREGULAR_CELLS } else { REGULAR_CELLS };
        // Close up, an endless figure fills the picture many layers deep, and the layers hide a wider grid.
        let closeness =
            if plan.depth == ENDLESS { smoothstep(0.0, 2.0, -painter.pose.focus as f32) } else { 0.0 };
        let cell_px = CELL_PX * (1.0 + 0.4 * f64::from(closeness));
        self.descend(&Visitor { painter, cells, cell_px, detail }, &surroundings, middle, frame);

        frame.is_cut_short |= frame.instances.has_overflowed;
        let leaves = &mut frame.instances.leaves;
        leaves.sort_by(|a, b| a.nearness.total_cmp(&b.nearness));
        frame.back_leaves =
            if frame.is_glassy { 0 } else { leaves.partition_point(|leaf| leaf.nearness < 0.0) };
        frame.drops = shot.figure.stencils.drops();
        self.find_ink(frame);
        let whole = shot.figure.summary(&shot.pose().root(shot.seed)).ink;
        let has_own_colors = whole.inherited < whole.total() * (1.0 - 1e-9) || !plan.palette.is_empty();
        frame.is_ink_toned = !has_own_colors && self.patches.iter().all(|patch| *patch < CROWDED_INK);
    }

    fn descend(&mut self, visitor: &Visitor, surroundings: &Surroundings, middle: DVec2, frame: &mut Frame) {
        let Visitor { painter, detail, .. } = visitor;
        let [last, next] = &mut self.batches;
        last.resize_with(last.len().max(1), Batch::default);
        let first = &mut last[0];
        first.open.clear();
        for start in &surroundings.starts {
            let node = start.node.reframed(-middle, 1.0);
            if start.is_opened {
                painter.pose.marks(&node, |drawn| painter.draw(drawn, 1.0, &mut first.instances));
            } else {
                visitor.visit(&node, 1.0, false, first);
            }
        }
        frame.instances.append(&mut first.instances);
        let mut work = 0;

        let fanout = |open: &Open| painter.figure.plan.rule(open.0.rule).children.len();
        let mut used = 1;
        loop {
            let open = || last[..used].iter().flat_map(|batch| &batch.open);
            let (parents, children) = (open().count(), open().map(fanout).sum::<usize>());
            if parents == 0 {
                return;
            }
            // Drops drawn as quads cost far more than the nodes that they stand for.
            if work + children > detail.budget || frame.instances.quads() > 2 * detail.budget {
                frame.is_cut_short = true;
                return;
            }
            work += children;
            let per_task = (TASK * parents / children.max(1)).max(1);
            let tasks: Vec<&[Open]> =
                last[..used].iter().flat_map(|batch| batch.open.chunks(per_task)).collect();
            // Small batches are gathered, or a thinning generation would keep its many tasks.
            let gather = (tasks.len() * per_task / parents).max(1);
            used = tasks.len().div_ceil(gather);
            next.resize_with(next.len().max(used), Batch::default);
            let is_last = work + children * children.div_ceil(parents) > detail.budget;
            let run = |(tasks, batch): (&[&[Open]], &mut Batch)| {
                batch.open.clear();
                for (parent, opacity) in tasks.iter().copied().flatten() {
                    painter.pose.children(parent, |_, child| visitor.visit(child, *opacity, is_last, batch));
                }
            };
            if used == 1 {
                run((&tasks, &mut next[0]));
            } else {
                tasks.par_chunks(gather).zip(next.par_iter_mut()).for_each(run);
            }
            for batch in &mut next[..used] {
                frame.is_cut_short |=
                    frame.instances.fill_px + batch.instances.fill_px > painter.most_fill_px;
                if frame.instances.fill_px <= painter.most_fill_px {
                    frame.instances.append(&mut batch.instances);
                }
                batch.instances.clear();
            }
            if frame.instances.fill_px > painter.most_fill_px {
                return;
            }
            std::mem::swap(last, next);
        }
    }

    /// Finds the rectangles that the ink must be composited over.
    fn find_ink(&mut self, frame: &mut Frame) {
        let UVec2 { x: columns, y: rows } = frame.region.size.map(|side| side.div_ceil(PATCH_PX as u32));
        let (columns, rows) = (columns as usize, rows as usize);
        self.patches.clear();
        self.patches.resize(columns * rows, 0.0);
        for seed in &frame.instances.seeds {
            let span = |center: f32, count: usize| {
                let patch = |px: f32| (px as usize / PATCH_PX).min(count - 1);
                patch(center - seed.reach)..patch(center + seed.reach) + 1
            };
            for row in span(seed.origin[1], rows) {
                self.patches[row * columns..][span(seed.origin[0], columns)]
                    .iter_mut()
                    .for_each(|patch| *patch += seed.most.max(0.01));
            }
        }
        for (row, patches) in self.patches.chunks(columns).enumerate() {
            let mut column = 0;
            for run in patches.chunk_by(|a, b| (*a > 0.0) == (*b > 0.0)) {
                let edges = [column, row, column + run.len(), row + 1];
                frame.inked.extend((run[0] > 0.0).then(|| edges.map(|patch| (patch * PATCH_PX) as f32)));
                column += run.len();
            }
        }
    }
}

struct Visitor<'a> {
    painter: Painter<'a>,
    cells: f64,
    cell_px: f64,
    detail: Detail,
}

impl Visitor<'_> {
    /// Skips, stamps or draws one node. When the budget is nearly spent, all that can be is stamped.
    #[inline]
    fn visit(&self, node: &Node, mut opacity: f32, is_last: bool, batch: &mut Batch) {
        let Painter { figure, pose, view, .. } = &self.painter;
        let summary = figure.summary(node);
        let line = if figure.plan.has_own_widths() { 0.0 } else { pose.line_width(node) };
        let margin = line * summary.widest / 2.0;
        if !view.touches(node.origin, summary.radius * node.size + margin) || node.size > 1e150 {
            return;
        }
        // A wide pen needs fewer drops. The scallops between them stay under a quarter of a pixel.
        let line = line * pose.slenderness(node.way.beyond);
        let cell = if line > 2.5 { (line / 2.5).min(line.sqrt()).max(line / 5.0) } else { self.cell_px };
        let size = node.size / cell;
        let extent = summary.extent * size;
        let is_unfinished = node.progress < 1.0 && figure.plan.order == Order::Distance;
        // Where the subtrees are all alike and all ink either way, nothing shows at the hand-over.
        let too_large = if self.cells >= REGULAR_CELLS && extent < self.cells * HAND_OVER {
            0.0
        } else {
            extent / self.cells
        };
        let too_large = too_large.max(summary.feature * size / FEATURE_CELLS);
        let excess =
            if is_unfinished { 2.0 * extent } else { too_large.min(2.0 * extent) } / self.detail.coarseness;
        let is_forced =
            is_last && self.detail.coarseness > 1.0 && extent < 2.0 * FINENESS[FINENESS.len() - 1];
        if excess < HAND_OVER || is_forced {
            let share =
                if is_forced { 1.0 } else { ((HAND_OVER - excess) / (HAND_OVER - 1.0)).min(1.0) as f32 };
            let cell = cell * self.detail.coarseness.sqrt() * if self.detail.has_ink { 1.0 } else { 1.4 };
            self.painter.stamp(node, summary, cell, opacity * share, &mut batch.instances);
            opacity *= 1.0 - share;
            if opacity < 0.004 {
                return;
            }
        }
        if view.touches(node.origin, summary.own_radius * node.size + margin) {
            pose.marks(node, |drawn| self.painter.draw(drawn, opacity, &mut batch.instances));
        }
        if !figure.plan.rule(node.rule).children.is_empty()
            && (node.level < figure.stages.last || figure.plan.order == Order::Distance)
        {
            batch.open.push((*node, opacity));
        }
    }
}
