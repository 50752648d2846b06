//! Occlusion culling for a dense 2D crown: finds the boughs that nearer boughs hide, so that the traversal can skip
//! them.
//!
//! A quick first traversal stops at *boughs*, subtrees of about twenty pixels in radius. From front to back, each adds
//! the optical depth of its leaves to a coarse grid. Each cell records the *nearness* (depth in the crown, larger
//! toward the camera) at which it becomes dim, and that at which it becomes dark.

use glam::{DVec2, UVec2};

use super::painter::Painter;
use crate::flat::lod::summary::Summary;
use crate::flat::pose::node::Node;

/// Radius of a bough over that of a clump, the subtree that the traversal replaces by one or two leaves.
const BOUGH_CLUMPS: f64 = 3.2;
/// Side of a grid cell over the radius of a bough.
const CELL_SHARE: f64 = 0.4;
/// Behind this optical depth, a bough is needed only to block the sky.
const DIM_DEPTH: f32 = 2.6;
/// Behind this optical depth, a bough is not needed even to block the sky.
const DARK_DEPTH: f32 = 5.0;
/// The optical depths whose horizons each cell records.
const DEPTHS: [f32; 2] = [DIM_DEPTH, DARK_DEPTH];
/// Cap on the optical depth of one bough, which has gaps however many leaves it has.
const MAX_BOUGH_DEPTH: f64 = 1.3;
/// A crown whose leaves would cover it fewer times than this hides too little to be worth the search.
const MIN_LAYERS: f64 = 3.0;
/// Limit on the nodes that the first traversal visits.
const MAX_NODES: usize = 200_000;
/// Radius of the disc that holds most of a subtree's leaves, over the subtree's bounding radius.
const FOOTPRINT_RADIUS: f64 = 0.74;
/// Area that a subtree's leaves spread over, divided by the square of its bounding radius.
const FOOTPRINT_AREA: f64 = 1.7;

/// How visible a bough is through the leaves in front of it, from most to least.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Visibility {
    Clear,
    Dim,
    Dark,
}

/// The screen-space occlusion grid.
pub struct OcclusionGrid {
    /// Largest radius of a subtree that counts as a bough.
    pub bough_px: f64,
    cell_px: f64,
    cells: UVec2,
    /// For each cell, the nearness behind which it is dim, and that behind which it is dark.
    horizons: Vec<[f32; 2]>,
}

/// How many times over a subtree's leaves would cover its footprint, which is its optical depth.
fn layers(summary: &Summary) -> f64 {
    summary.ink.leaves / (FOOTPRINT_AREA * summary.extent * summary.extent + 1e-300)
}

impl OcclusionGrid {
    /// Builds the grid from the subtrees in `open`, in pixel space. Returns `None` if there is little to hide.
    pub fn new(painter: &Painter, mut open: Vec<Node>, clump_px: f64) -> Option<Self> {
        let Painter { figure, pose, view, .. } = painter;
        let (bough_px, plan) = (BOUGH_CLUMPS * clump_px, &figure.plan);
        // Whether the node's last leaves are smaller than a clump.
        let is_fine = |node: &Node| {
            let last = figure.tiers.shrinkage(figure.tiers.remaining(node.level, node.log_size).0.min(9999));
            node.size * last * plan.foliage().map_or(0.0, |foliage| foliage.size) < clump_px
        };
        if !open.iter().any(|node| layers(figure.summary(node)) > MIN_LAYERS && is_fine(node)) {
            return None;
        }
        let mut boughs = Vec::new();
        for _ in 0..MAX_NODES {
            let Some(node) = open.pop() else { break };
            let summary = figure.summary(&node);
            if summary.extent * node.size <= bough_px {
                let depth = (layers(summary) * f64::from(pose.unfolding(&node).powi(2))).min(MAX_BOUGH_DEPTH);
                boughs.push((node.shade().nearness, Self::disc(&node, summary), depth as f32));
            } else if node.level < figure.tiers.last && view.touches(node.origin, summary.radius * node.size)
            {
                pose.children(&node, |_, child| open.push(*child));
            }
        }
        boughs.sort_by(|a, b| b.0.total_cmp(&a.0));
        let cell_px = CELL_SHARE * bough_px;
        let cells = (view.high / cell_px).ceil().as_uvec2();
        let count = cells.element_product() as usize;
        let (mut screen, mut depths) =
            (Self { bough_px, cell_px, cells, horizons: vec![[f32::MIN; 2]; count] }, vec![0.0; count]);
        for (nearness, disc, depth) in boughs {
            for cell in screen.under(disc) {
                depths[cell] += depth;
                for (horizon, _) in
                    screen.horizons[cell].iter_mut().zip(DEPTHS).filter(|(_, least)| depths[cell] > *least)
                {
                    *horizon = horizon.max(nearness);
                }
            }
        }
        Some(screen)
    }

    /// The centre and radius, in pixels, of the disc that holds most of a subtree's leaves.
    fn disc(node: &Node, summary: &Summary) -> (DVec2, f64) {
        (node.point(summary.centroid), FOOTPRINT_RADIUS * summary.extent * node.size)
    }

    /// Indices of the cells whose centres lie in a disc.
    fn under(&self, (center, radius): (DVec2, f64)) -> impl Iterator<Item = usize> + use<> {
        let (center, radius, cells) = (center / self.cell_px - 0.5, radius / self.cell_px, self.cells);
        let [low, high] = [(center - radius).ceil(), (center + radius).floor() + 1.0]
            .map(|corner| corner.as_uvec2().min(cells));
        let square = (low.y..high.y).flat_map(move |y| (low.x..high.x).map(move |x| UVec2::new(x, y)));
        square
            .filter(move |cell| cell.as_dvec2().distance(center) <= radius)
            .map(move |cell| (cell.y * cells.x + cell.x) as usize)
    }

    /// Whether a node is a twig within a bough, and lies behind enough leaves to go unseen. All wood has a nearness of 0.
    pub fn hides_twig(&self, node: &Node, summary: &Summary) -> bool {
        let cell = (node.origin / self.cell_px).as_uvec2().min(self.cells - 1);
        summary.extent * node.size <= self.bough_px
            && self.horizons[(cell.y * self.cells.x + cell.x) as usize][0] > 0.0
    }

    /// The visibility of a bough in the least occluded cell that it covers.
    pub fn sight(&self, node: &Node, summary: &Summary) -> Visibility {
        let ((center, radius), nearness) = (Self::disc(node, summary), node.shade().nearness);
        let in_cell = |cell: usize| match self.horizons[cell] {
            [_, dark] if nearness < dark => Visibility::Dark,
            [dim, _] if nearness < dim => Visibility::Dim,
            _ => Visibility::Clear,
        };
        self.under((center, radius.max(self.cell_px))).map(in_cell).min().unwrap_or(Visibility::Clear)
    }
}
