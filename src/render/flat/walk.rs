//! The walk: from the root to the last node that is large enough to need its own quads.
//!
//! It goes a generation at a time. That puts deeper levels on top, gives every core an equal share,
//! yields the same order whatever the number of threads, and leaves a coarse but whole figure when the
//! budget runs out.
//!
//! Level of detail works in *cells*, the distance between two splats, which is about a pixel. A node is
//! replaced by its impostor once both hold:
//!
//! - The subtree is a few cells across. An impostor is rigid and shows a typical subtree, so a larger one
//!   would stand still in the wind, and repeat.
//! - Its widest part is under a cell. Splats have no edges, so anything wider would blur.
//!
//! Each test gives a ratio that is 1 at its limit, and the larger is the node's *excess*. Just above 1, the
//! impostor and the subtree are both drawn, and share the opacity. That is why nothing pops in a zoom.

use glam::DVec2;
use rayon::prelude::*;

use super::clump::LEAF_NEARNESS;
use super::hidden::{Screen, Sight};
use super::instances::Instances;
use super::layer::{InkSource, Layer};
use super::overlap;
use super::painter::Painter;
use crate::flat::lod::impostor::FINENESS;
use crate::flat::pose::node::Node;
use crate::motion::smoothstep;
use crate::render::detail::Detail;
use crate::render::region::Region;
use crate::rules::plan::ENDLESS;
use crate::shot::Shot;
use crate::shot::camera::anchor::Surroundings;

/// The distance between splats of ink.
const CELL_PX: f64 = 1.0;
/// A subtree becomes an impostor once it is within so many cells of its centre. Impostors show one typical
/// subtree, so where subtrees differ they must be smaller.
const REGULAR_CELLS: f64 = 13.0;
const IRREGULAR_CELLS: f64 = 3.0;
/// A figure that is less irregular than this has larger ones.
const SLIGHT: f64 = 0.27;
/// Ink has no order, so the small leafy subtrees of an irregular tree are clumps of a few leaves instead. They
/// reach this share of the picture's height from their centres, but from and to so many pixels.
const CLUMP: (f64, f64, f64) = (1.0 / 190.0, 0.9, 7.0);
/// And once no detail of it is larger than this.
const FEATURE_CELLS: f64 = 0.77;
/// Up to this many times those sizes, the impostor and the subtree fade into each other.
const HAND_OVER: f64 = 1.08;
/// A subtree within this share of a cell of its centre is an impostor whatever else holds.
const SPECK_CELLS: f64 = 0.5;
/// Close up, an endless figure fills the picture many layers deep, which hides cells that are this much wider.
const CLOSE_WIDENING: f64 = 0.4;
/// Splats drawn as quads overlap this much more, so their cells are wider.
const QUAD_WIDENING: f64 = 1.4;
/// A pen wider than so many pixels gets wider cells: from that many to its width down to twice as many,
/// so that the scallops between its splats stay under a quarter of a pixel.
const WIDE_PEN: f64 = 2.5;
/// What shows less than this does not change a byte.
const UNSEEN: f32 = 0.004;
/// A bough that only keeps the sky out lies so much further back, behind all the leaves of those before it.
const BACKING_NEARNESS: f32 = 2.0;
/// Placing so many nodes of a crowded generation takes as much of the budget as visiting one of any other.
const PLACEMENTS_PER_VISIT: usize = 4;
/// Children placed by one task.
const TASK: usize = 1024;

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
    /// The visible nodes of a crowded generation.
    crowd: Vec<Open>,
}

impl Walker {
    pub fn walk(
        &mut self,
        shot: &Shot,
        surroundings: &Surroundings,
        painter: Painter,
        detail: Detail,
        region: Region,
        layer: &mut Layer,
    ) {
        let plan = &shot.figure.plan;
        // A small picture can afford to be more exact.
        let least = IRREGULAR_CELLS * (f64::from(shot.size.y) / 720.0).clamp(0.25, 1.0);
        let cells = if plan.irregularity() > 0.0 {
            (least * SLIGHT / plan.irregularity()).clamp(least, 3.0 * least)
        } else {
            REGULAR_CELLS
        };
        let has_clumps = plan.irregularity() > 0.0 && plan.foliage().is_some() && plan.has_own_widths();
        let clump_px = if has_clumps {
            (f64::from(shot.size.y) * CLUMP.0).clamp(CLUMP.1, CLUMP.2) * detail.coarseness
        } else {
            0.0
        };
        let closeness =
            if plan.depth == ENDLESS { smoothstep(0.0, 2.0, -painter.pose.focus as f32) } else { 0.0 };
        let cell_px = CELL_PX * (1.0 + CLOSE_WIDENING * f64::from(closeness));
        let middle = region.middle_of(shot.size);
        let unopened = surroundings.starts.iter().filter(|start| !start.is_opened && has_clumps);
        let screen = Screen::new(
            &painter,
            unopened.map(|start| start.node.reframed(-middle, 1.0)).collect(),
            clump_px,
        );
        self.descend(
            &Visitor { painter, cells, cell_px, clump_px, screen, detail },
            surroundings,
            middle,
            layer,
        );

        layer.is_cut_short |= layer.instances.has_overflowed;
        let leaves = &mut layer.instances.leaves;
        leaves.par_sort_by(|a, b| a.nearness.total_cmp(&b.nearness));
        layer.back_leaves =
            if layer.is_glassy { 0 } else { leaves.partition_point(|leaf| leaf.nearness < 0.0) };
        let is_crowded = layer.find_ink(region.size);
        let whole = shot.figure.summary(&shot.pose().root(shot.seed)).ink;
        let has_own_colors = whole.inherited < whole.total() * (1.0 - 1e-9) || !plan.palette().is_empty();
        layer.ink.source = InkSource::Impostors {
            splats: shot.figure.impostors.splats(),
            is_toned: !has_own_colors && !is_crowded,
        };
    }

    fn descend(&mut self, visitor: &Visitor, surroundings: &Surroundings, middle: DVec2, layer: &mut Layer) {
        let Visitor { painter, detail, .. } = visitor;
        let [last, next] = &mut self.batches;
        last.resize_with(last.len().max(1), Batch::default);
        let first = &mut last[0];
        first.open.clear();
        for start in &surroundings.starts {
            let node = start.node.reframed(-middle, 1.0);
            if start.is_opened {
                painter.pose.primitives(&node, |drawn| painter.draw(drawn, 1.0, &mut first.instances));
            } else {
                visitor.visit(&node, 1.0, false, first);
            }
        }
        layer.instances.append(&mut first.instances);
        let mut work = 0;

        let fanout = |open: &Open| painter.figure.plan.rule(open.0.rule).children.len();
        let (mut used, piles_up) = (1, overlap::piles_up(&painter.figure.plan));
        // Clumps have a culling of their own, which keeps more of a leafy crown's look.
        let crowd = if visitor.clump_px > 0.0 { detail.crowd.max(detail.budget / 8) } else { detail.crowd };
        loop {
            let open = || last[..used].iter().flat_map(|batch| &batch.open);
            let (parents, children) = (open().count(), open().map(fanout).sum::<usize>());
            if parents == 0 {
                return;
            }
            // A crowded generation is placed first, so that its hidden nodes can be dropped before they are visited.
            let is_crowded = piles_up && children > crowd;
            // Splats drawn as quads cost far more than the nodes that they stand for.
            if work + children / PLACEMENTS_PER_VISIT > detail.budget
                || (work + children > detail.budget && !is_crowded)
                || layer.instances.quads() > 2 * detail.budget
            {
                layer.is_cut_short = true;
                return;
            }
            if is_crowded {
                visitor.place_children(&last[..used], &mut self.crowd);
            }
            let (count, visits) =
                if is_crowded { (self.crowd.len(), self.crowd.len()) } else { (parents, children) };
            work += if is_crowded { (visits + children) / PLACEMENTS_PER_VISIT } else { children };
            let per_task = (TASK * count / visits.max(1)).max(1);
            let tasks: Vec<&[Open]> = if is_crowded {
                self.crowd.chunks(per_task).collect()
            } else {
                last[..used].iter().flat_map(|batch| batch.open.chunks(per_task)).collect()
            };
            // Small batches are gathered, or a thinning generation would keep its many tasks.
            let gather = (tasks.len() * per_task / count.max(1)).max(1);
            used = tasks.len().div_ceil(gather);
            next.resize_with(next.len().max(used), Batch::default);
            let is_last = work
                + visits * children.div_ceil(parents) / if piles_up { PLACEMENTS_PER_VISIT } else { 1 }
                > detail.budget;
            let run = |(tasks, batch): (&[&[Open]], &mut Batch)| {
                batch.open.clear();
                for (node, opacity) in tasks.iter().copied().flatten() {
                    if is_crowded {
                        visitor.visit(node, *opacity, is_last, batch);
                    } else {
                        visitor.visit_children(node, *opacity, is_last, batch);
                    }
                }
            };
            if used == 1 {
                run((&tasks, &mut next[0]));
            } else {
                tasks.par_chunks(gather).zip(next.par_iter_mut()).for_each(run);
            }
            for batch in &mut next[..used] {
                layer.is_cut_short |=
                    layer.instances.fill_px + batch.instances.fill_px > painter.most_fill_px;
                if layer.instances.fill_px <= painter.most_fill_px {
                    layer.instances.append(&mut batch.instances);
                }
                batch.instances.clear();
            }
            if layer.instances.fill_px > painter.most_fill_px {
                return;
            }
            std::mem::swap(last, next);
        }
    }
}

struct Visitor<'a> {
    painter: Painter<'a>,
    cells: f64,
    cell_px: f64,
    /// 0 where there are no clumps.
    clump_px: f64,
    screen: Option<Screen>,
    detail: Detail,
}

impl Visitor<'_> {
    fn reach_px(&self, node: &Node) -> f64 {
        self.painter.figure.summary(node).extent * node.size
    }

    #[inline]
    fn visit_children(&self, parent: &Node, opacity: f32, is_last: bool, batch: &mut Batch) {
        let screen = self.screen.as_ref().filter(|screen| self.reach_px(parent) > screen.bough_px);
        self.painter.pose.children(parent, |_, child| {
            if screen.is_none_or(|screen| self.is_seen(screen, child, opacity, batch)) {
                self.visit(child, opacity, is_last, batch);
            }
        });
    }

    /// Replaces `crowd` with those children of the open nodes that other children do not hide.
    fn place_children(&self, batches: &[Batch], crowd: &mut Vec<Open>) {
        crowd.clear();
        for (parent, opacity) in batches.iter().flat_map(|batch| &batch.open) {
            self.painter.pose.children(parent, |_, child| crowd.push((*child, *opacity)));
        }
        overlap::retain_visible(crowd, &self.painter, self.detail.opaque_depth);
    }

    /// A bough that is barely seen is drawn here, as one clump.
    fn is_seen(&self, screen: &Screen, node: &Node, opacity: f32, batch: &mut Batch) -> bool {
        let summary = self.painter.figure.summary(node);
        let sight =
            if self.reach_px(node) > screen.bough_px { Sight::Clear } else { screen.sight(node, summary) };
        // What lies before the wood stays there, however dark, or the wood would show through the last gaps.
        let nearness = node.shade().nearness + LEAF_NEARNESS;
        if sight == Sight::Dim || (sight == Sight::Dark && nearness > 0.0) {
            let behind = if nearness > 0.0 { nearness } else { BACKING_NEARNESS };
            self.painter.clump(node, summary, opacity, behind, &mut batch.instances);
        }
        sight == Sight::Clear
    }

    /// Skips, replaces or draws one node. When the budget is nearly spent, all that can be is replaced.
    #[inline]
    fn visit(&self, node: &Node, mut opacity: f32, is_last: bool, batch: &mut Batch) {
        let Painter { figure, pose, view, .. } = &self.painter;
        let summary = figure.summary(node);
        let margin = summary.margin(pose, node);
        if !view.touches(node.origin, summary.radius * node.size + margin) || node.size > 1e150 {
            return;
        }
        let line = 2.0 * margin / summary.widest * pose.slenderness(node.way().beyond);
        let cell = if line > WIDE_PEN {
            (line / WIDE_PEN).min(line.sqrt()).max(line / (2.0 * WIDE_PEN))
        } else {
            self.cell_px
        };
        let size = node.size / cell;
        let extent = summary.extent * size;
        let is_unfinished = node.progress < 1.0 && figure.plan.is_traced();
        // Where the subtrees are all alike and all ink either way, nothing shows at the hand-over.
        let too_large = if self.cells >= REGULAR_CELLS && extent < self.cells * HAND_OVER {
            0.0
        } else {
            extent / self.cells
        };
        let too_large = too_large.max(summary.feature * size / FEATURE_CELLS);
        let excess = (extent / SPECK_CELLS).min(if is_unfinished { f64::INFINITY } else { too_large })
            / self.detail.coarseness;
        let excess = if self.clump_px > 0.0 {
            let leaf = figure.plan.foliage().map_or(0.0, |foliage| foliage.size)
                * node.size
                * figure.tiers.shrinkage(figure.tiers.remaining(node.level, node.log_size).0.min(9999));
            (summary.extent * node.size).max(1.2 * leaf) / self.clump_px
        } else {
            excess
        };
        let is_forced =
            is_last && self.detail.coarseness > 1.0 && extent < 2.0 * FINENESS[FINENESS.len() - 1];
        if (excess < HAND_OVER || is_forced) && summary.feature.is_finite() {
            let share =
                if is_forced { 1.0 } else { ((HAND_OVER - excess) / (HAND_OVER - 1.0)).min(1.0) as f32 };
            let cell =
                cell * self.detail.coarseness.sqrt() * if self.detail.has_ink { 1.0 } else { QUAD_WIDENING };
            if self.clump_px > 0.0 {
                self.painter.clump(node, summary, opacity * share, 0.0, &mut batch.instances);
            } else {
                self.painter.impostor(node, summary, cell, opacity * share, &mut batch.instances);
            }
            opacity *= 1.0 - share;
            if opacity < UNSEEN {
                return;
            }
        }
        if view.touches(node.origin, summary.own_radius * node.size + margin) {
            pose.primitives(node, |drawn| self.painter.draw(drawn, opacity, &mut batch.instances));
        }
        if !figure.plan.rule(node.rule).children.is_empty()
            && (node.level < figure.tiers.last || figure.plan.is_traced())
        {
            batch.open.push((*node, opacity));
        }
    }
}
