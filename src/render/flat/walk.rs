//! Traverses a 2D figure's tree of nodes with view culling and LOD, down to the last nodes that need their own quads.
//!
//! The traversal is breadth first, a generation at a time. That draws deeper levels on top, gives every core an equal
//! share, yields the same order for any number of threads, and leaves a coarse but whole figure when the budget runs
//! out.
//!
//! A small subtree is replaced by an *impostor*: a precomputed grid of splats of ink (area times opacity). LOD is
//! measured in *cells*, the spacing of those splats, which is about a pixel. A node is replaced once both hold:
//!
//! - The subtree is a few cells across. An impostor is rigid and shows a typical subtree, so a larger one would stand
//!   still in the wind, and visibly repeat.
//! - Its widest part is under a cell. Splats have no edges, so anything wider would blur.
//!
//! Each test gives a ratio that is 1 at its limit, and the larger ratio is the node's *excess*. Just above 1, the
//! impostor and the subtree cross-fade, so that nothing pops in a zoom.

use glam::DVec2;
use rayon::prelude::*;

use super::clump::LEAF_NEARNESS;
use super::hidden::{OcclusionGrid, Visibility};
use super::instances::Instances;
use super::layer::{InkSource, Layer};
use super::overlap;
use super::painter::Painter;
use crate::flat::lod::impostor::FINENESS;
use crate::flat::pose::{drawn::Geometry, node::Node};
use crate::motion::smoothstep;
use crate::render::detail::Detail;
use crate::render::region::Region;
use crate::rules::plan::ENDLESS;
use crate::shot::camera::anchor::VisibleRoots;
use crate::shot::fractal::FractalShot;

/// Default spacing of an impostor's splats.
const CELL_PX: f64 = 1.0;
/// Largest radius of an impostor, in cells, where all subtrees of a kind are alike.
const REGULAR_CELLS: f64 = 13.0;
/// Largest radius of an impostor, in cells, where subtrees differ at random. It is smaller because an impostor shows
/// one typical subtree.
const IRREGULAR_CELLS: f64 = 3.0;
/// Below this `Plan::irregularity`, impostors grow in inverse proportion to it, to at most three times the radius.
const SLIGHT_IRREGULARITY: f64 = 0.27;
/// Radius of a clump over the picture's height, before it is clamped to `MIN_CLUMP_PX..=MAX_CLUMP_PX`. Ink has no draw
/// order, so an irregular tree's small leafy subtrees become clumps of a few leaves instead of impostors.
const CLUMP_SHARE: f64 = 1.0 / 190.0;
const MIN_CLUMP_PX: f64 = 0.9;
const MAX_CLUMP_PX: f64 = 7.0;
/// Size, in cells, of the largest detail that a subtree may have and still become an impostor.
const FEATURE_CELLS: f64 = 0.77;
/// The impostor and the subtree cross-fade as the excess goes from 1 to this value.
const FADE_EXCESS: f64 = 1.08;
/// A subtree with a radius under this many cells becomes an impostor regardless of the other tests.
const SPECK_CELLS: f64 = 0.5;
/// Fraction by which cells widen in a close view of an endless figure. It fills the picture many layers deep, which
/// hides the coarser cells.
const CLOSE_WIDENING: f64 = 0.4;
/// Factor by which cells widen when splats are drawn as quads, which overlap more.
const QUAD_WIDENING: f64 = 1.4;
/// A pen (a line of fixed width) wider than this many pixels gets wider cells. Its width spans this many cells at
/// first, and up to twice as many for the widest, so that the scallops between splats stay under a quarter of a pixel.
const WIDE_PEN_PX: f64 = 2.5;
/// An opacity below this does not change an 8-bit colour.
const MIN_OPACITY: f32 = 0.004;
/// How far back a bough that only blocks the sky is pushed, in nearness (the leaves' depth sort key). It puts the bough
/// behind all the leaves of those in front of it.
const BACKING_NEARNESS: f32 = 2.0;
/// Placing this many nodes of a crowded generation costs as much budget as visiting one node of any other.
const PLACEMENTS_PER_VISIT: usize = 4;
/// The number of children that one parallel task places.
const TASK_CHILDREN: usize = 1024;

/// A node whose children are still to be placed, with its opacity after LOD cross-fades.
type Open = (Node, f32);

/// The output of one parallel task.
#[derive(Default)]
struct Batch {
    instances: Instances,
    open: Vec<Open>,
}

/// Runs the traversal, and keeps its allocations from frame to frame.
#[derive(Default)]
pub struct Walker {
    /// The batches of the previous generation, and of the one being made.
    batches: [Vec<Batch>; 2],
    /// The nodes of a crowded generation that survive occlusion culling.
    crowd: Vec<Open>,
}

impl Walker {
    /// Fills `layer` with the instances and ink of one region of `shot`.
    pub fn walk(
        &mut self,
        shot: &FractalShot,
        surroundings: &VisibleRoots,
        painter: Painter,
        detail: Detail,
        region: Region,
        layer: &mut Layer,
    ) {
        let plan = &shot.figure.plan;
        // A small picture can afford smaller, more exact impostors.
        let least = IRREGULAR_CELLS * (f64::from(shot.size.y) / 720.0).clamp(0.25, 1.0);
        let cells = if plan.irregularity() > 0.0 {
            (least * SLIGHT_IRREGULARITY / plan.irregularity()).clamp(least, 3.0 * least)
        } else {
            REGULAR_CELLS
        };
        let has_clumps = plan.irregularity() > 0.0 && plan.foliage().is_some() && plan.has_own_widths();
        let clump_px = if has_clumps {
            (f64::from(shot.size.y) * CLUMP_SHARE).clamp(MIN_CLUMP_PX, MAX_CLUMP_PX) * detail.coarseness
        } else {
            0.0
        };
        let visible_px_per_unit =
            if plan.depth == ENDLESS { smoothstep(0.0, 2.0, -painter.pose.focus as f32) } else { 0.0 };
        let cell_px = CELL_PX * (1.0 + CLOSE_WIDENING * f64::from(visible_px_per_unit));
        let middle = region.middle_of(shot.size);
        let unopened = surroundings.starts.iter().filter(|start| !start.is_opened && has_clumps);
        let screen = OcclusionGrid::new(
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
            if layer.is_translucent { 0 } else { leaves.partition_point(|leaf| leaf.nearness < 0.0) };
        let is_crowded = layer.find_ink(region.size);
        let whole = shot.figure.summary(&shot.pose().root(shot.seed)).ink;
        let has_own_colors = whole.inherited < whole.total() * (1.0 - 1e-9) || !plan.palette().is_empty();
        layer.ink.source = InkSource::Impostors {
            splats: shot.figure.impostors.splats(),
            is_toned: !has_own_colors && !is_crowded,
        };
    }

    /// Visits one generation after another until no node is open or the budget is spent. `middle` is the picture's
    /// centre in the region's pixel space.
    fn descend(&mut self, visitor: &Visitor, surroundings: &VisibleRoots, middle: DVec2, layer: &mut Layer) {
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
        // Trees with clumps are culled by `OcclusionGrid`, which keeps more of a leafy crown's look, so they count as crowded
        // later.
        let crowd = if visitor.clump_px > 0.0 { detail.crowd.max(detail.budget / 8) } else { detail.crowd };
        loop {
            let open = || last[..used].iter().flat_map(|batch| &batch.open);
            let (parents, children) = (open().count(), open().map(fanout).sum::<usize>());
            if parents == 0 {
                return;
            }
            // A crowded generation is placed first, so that its occluded nodes are culled before they are visited.
            let is_crowded = piles_up && children > crowd;
            // Quads have a limit of their own, as splats drawn as quads cost far more than the nodes they replace.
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
            let per_task = (TASK_CHILDREN * count / visits.max(1)).max(1);
            let tasks: Vec<&[Open]> = if is_crowded {
                self.crowd.chunks(per_task).collect()
            } else {
                last[..used].iter().flat_map(|batch| batch.open.chunks(per_task)).collect()
            };
            // Small chunks are merged into one task, or a shrinking generation would keep its many tasks.
            let gather = (tasks.len() * per_task / count.max(1)).max(1);
            used = tasks.len().div_ceil(gather);
            next.resize_with(next.len().max(used), Batch::default);
            // Whether the generation after this one is expected to exceed the budget.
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
                layer.is_cut_short |= layer.instances.fill_px + batch.instances.fill_px > painter.max_fill_px;
                if layer.instances.fill_px <= painter.max_fill_px {
                    layer.instances.append(&mut batch.instances);
                }
                batch.instances.clear();
            }
            if layer.instances.fill_px > painter.max_fill_px {
                return;
            }
            std::mem::swap(last, next);
        }
    }
}

/// The per-node culling and LOD decisions, shared by all threads.
struct Visitor<'a> {
    painter: Painter<'a>,
    /// Largest radius of an impostor, in cells.
    cells: f64,
    cell_px: f64,
    /// Largest radius of a clump, or 0 if the figure has no clumps.
    clump_px: f64,
    /// The occlusion grid of a dense crown.
    screen: Option<OcclusionGrid>,
    detail: Detail,
}

impl Visitor<'_> {
    fn radius_px(&self, node: &Node) -> f64 {
        self.painter.figure.summary(node).extent * node.size
    }

    #[inline]
    fn visit_children(&self, parent: &Node, opacity: f32, is_last: bool, batch: &mut Batch) {
        let screen = self.screen.as_ref().filter(|screen| self.radius_px(parent) > screen.bough_px);
        self.painter.pose.children(parent, |_, child| {
            if screen.is_none_or(|screen| self.is_seen(screen, child, opacity, batch)) {
                self.visit(child, opacity, is_last, batch);
            }
        });
    }

    /// Replaces `crowd` with the children of the open nodes, less those that other children occlude.
    fn place_children(&self, batches: &[Batch], crowd: &mut Vec<Open>) {
        crowd.clear();
        for (parent, opacity) in batches.iter().flat_map(|batch| &batch.open) {
            self.painter.pose.children(parent, |_, child| crowd.push((*child, *opacity)));
        }
        overlap::retain_visible(crowd, &self.painter, self.detail.opaque_depth);
    }

    /// Whether a node is unoccluded, and must be visited. A bough that is barely visible is drawn here as one clump.
    fn is_seen(&self, screen: &OcclusionGrid, node: &Node, opacity: f32, batch: &mut Batch) -> bool {
        let summary = self.painter.figure.summary(node);
        let sight = if self.radius_px(node) > screen.bough_px {
            Visibility::Clear
        } else {
            screen.sight(node, summary)
        };
        // A bough in front of the wood (nearness above 0) is kept however dark, and pushed back only as far as the
        // wood. Otherwise the wood would show through the last gaps.
        let nearness = node.shade().nearness + LEAF_NEARNESS;
        if sight == Visibility::Dim || (sight == Visibility::Dark && nearness > 0.0) {
            let behind = if nearness > 0.0 { nearness } else { BACKING_NEARNESS };
            self.painter.clump(node, summary, opacity, behind, &mut batch.instances);
        }
        sight == Visibility::Clear
    }

    /// Culls one node, replaces it by an impostor or a clump, or draws it and queues it for the next generation. With
    /// `is_last` the budget is nearly spent, and a coarse frame replaces every node that it can.
    #[inline]
    fn visit(&self, node: &Node, mut opacity: f32, is_last: bool, batch: &mut Batch) {
        let Painter { figure, pose, view, .. } = &self.painter;
        let summary = figure.summary(node);
        let margin = summary.margin(pose, node);
        if !view.touches(node.origin, summary.radius * node.size + margin) || node.size > 1e150 {
            return;
        }
        // Width of the pen in pixels, or 0 if lines shrink with their length.
        let pen_px = 2.0 * margin / summary.widest * pose.slenderness(node.way().beyond);
        let cell = if pen_px > WIDE_PEN_PX {
            (pen_px / WIDE_PEN_PX).min(pen_px.sqrt()).max(pen_px / (2.0 * WIDE_PEN_PX))
        } else {
            self.cell_px
        };
        let size = node.size / cell;
        let extent = summary.extent * size;
        let is_unfinished = node.progress < 1.0 && figure.plan.is_traced();
        // Where subtrees are all alike, and are ink on both sides of the switch, the size test needs no cross-fade.
        let too_large = if self.cells >= REGULAR_CELLS && extent < self.cells * FADE_EXCESS {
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
        if (excess < FADE_EXCESS || is_forced) && summary.feature.is_finite() {
            let share =
                if is_forced { 1.0 } else { ((FADE_EXCESS - excess) / (FADE_EXCESS - 1.0)).min(1.0) as f32 };
            let cell = cell
                * self.detail.coarseness.sqrt()
                * if self.detail.has_compute { 1.0 } else { QUAD_WIDENING };
            if self.clump_px > 0.0 {
                self.painter.clump(node, summary, opacity * share, 0.0, &mut batch.instances);
            } else {
                self.painter.impostor(node, summary, cell, opacity * share, &mut batch.instances);
            }
            opacity *= 1.0 - share;
            if opacity < MIN_OPACITY {
                return;
            }
        }
        if view.touches(node.origin, summary.own_radius * node.size + margin) {
            let is_wood_hidden = self.screen.as_ref().is_some_and(|screen| screen.hides_twig(node, summary));
            pose.primitives(node, |drawn| {
                if !(is_wood_hidden && matches!(drawn, Geometry::Limb(_))) {
                    self.painter.draw(drawn, opacity, &mut batch.instances);
                }
            });
        }
        if !figure.plan.rule(node.rule).children.is_empty()
            && (node.level < figure.tiers.last || figure.plan.is_traced())
        {
            batch.open.push((*node, opacity));
        }
    }
}
