//! Finds the boughs of a dense, flat crown that the boughs before them hide, so that the walk need not open those.
//!
//! A quick walk stops at boughs of some twenty pixels. From the nearest to the furthest, each adds the optical depth of
//! its leaves to a grid, which notes at what nearness each cell becomes dim and at what it becomes dark.

use glam::{DVec2, UVec2};

use super::painter::Painter;
use crate::flat::lod::summary::Summary;
use crate::flat::pose::node::Node;

/// A bough reaches so many times as far as a clump, and a cell is this share of that.
const BOUGH_CLUMPS: f64 = 3.2;
const CELL_SHARE: f64 = 0.4;
/// Behind the first optical depth a bough only has to keep the sky out, and behind the second not even that.
const DEPTHS: [f32; 2] = [2.6, 5.0];
/// One bough has gaps, however many leaves it has.
const DEEPEST_BOUGH: f64 = 1.3;
/// A crown whose leaves would cover it fewer times than this hides too little to be worth the search.
const LEAST_LAYERS: f64 = 3.0;
const MOST_NODES: usize = 200_000;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sight {
    Clear,
    Dim,
    Dark,
}

pub struct Screen {
    pub bough_px: f64,
    cell_px: f64,
    cells: UVec2,
    /// For each cell, the nearness behind which it has each of the depths.
    horizons: Vec<[f32; 2]>,
}

/// How many times over a subtree's leaves would cover the room that it takes.
fn layers(summary: &Summary) -> f64 {
    summary.ink.leaves / (1.7 * summary.extent * summary.extent + 1e-300)
}

impl Screen {
    /// `None` if there is little to hide.
    pub fn new(painter: &Painter, mut open: Vec<Node>, clump_px: f64) -> Option<Self> {
        let Painter { figure, pose, view, .. } = painter;
        let (bough_px, plan) = (BOUGH_CLUMPS * clump_px, &figure.plan);
        let is_fine = |node: &Node| {
            let last = figure.tiers.shrinkage(figure.tiers.remaining(node.level, node.log_size).0.min(9999));
            node.size * last * plan.foliage().map_or(0.0, |foliage| foliage.size) < clump_px
        };
        if !open.iter().any(|node| layers(figure.summary(node)) > LEAST_LAYERS && is_fine(node)) {
            return None;
        }
        let mut boughs = Vec::new();
        for _ in 0..MOST_NODES {
            let Some(node) = open.pop() else { break };
            let summary = figure.summary(&node);
            if summary.extent * node.size <= bough_px {
                let depth = (layers(summary) * f64::from(pose.unfolding(&node).powi(2))).min(DEEPEST_BOUGH);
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

    /// The middle and the radius of most of a subtree's leaves.
    fn disc(node: &Node, summary: &Summary) -> (DVec2, f64) {
        (node.point(summary.centroid), 0.74 * summary.extent * node.size)
    }

    /// The cells whose middles lie in a disc.
    fn under(&self, (center, radius): (DVec2, f64)) -> impl Iterator<Item = usize> + use<> {
        let (center, radius, cells) = (center / self.cell_px - 0.5, radius / self.cell_px, self.cells);
        let [low, high] = [(center - radius).ceil(), (center + radius).floor() + 1.0]
            .map(|corner| corner.as_uvec2().min(cells));
        let square = (low.y..high.y).flat_map(move |y| (low.x..high.x).map(move |x| UVec2::new(x, y)));
        square
            .filter(move |cell| cell.as_dvec2().distance(center) <= radius)
            .map(move |cell| (cell.y * cells.x + cell.x) as usize)
    }

    /// Of a bough, where it is seen best.
    pub fn sight(&self, node: &Node, summary: &Summary) -> Sight {
        let ((center, radius), nearness) = (Self::disc(node, summary), node.shade().nearness);
        let through = |cell: usize| match self.horizons[cell] {
            [_, dark] if nearness < dark => Sight::Dark,
            [dim, _] if nearness < dim => Sight::Dim,
            _ => Sight::Clear,
        };
        self.under((center, radius.max(self.cell_px))).map(through).min().unwrap_or(Sight::Clear)
    }
}
