//! Occlusion culling for figures whose parts overlap more with each level, such as a tree of six long branches.
//!
//! The traversal cannot visit all of such a figure, as its nodes multiply faster than they shrink. But most of them lie
//! where many others do, and add nothing to the picture. Each generation is therefore splatted, as discs, into a coarse
//! grid of optical depth, and a node is culled if all the cells under it are already opaque. The silhouette keeps all
//! its nodes, as the cells there never become opaque, and a generation's size is bounded by the picture's area.

use glam::{DVec2, UVec2};
use rayon::prelude::*;

use super::painter::Painter;
use crate::flat::pose::node::Node;
use crate::rules::plan::{Plan, Rule};

/// Side of a grid cell over the geometric mean of the discs' radii.
const CELL_SHARE: f64 = 0.4;
/// Radius of the disc about a subtree's centroid that holds most of its area, over its bounding radius.
const SOLID_SHARE: f64 = 0.7;
/// A disc with a larger radius is always kept, as testing it would cost more than it could save.
const LARGEST_RADIUS_CELLS: f64 = 8.0;
const MAX_CELLS: f64 = 1e6;

/// Whether each level of a figure has more area than the one before.
pub fn piles_up(plan: &Plan) -> bool {
    let area =
        |rule: &Rule| rule.children.iter().map(|child| child.chance * child.scale * child.scale).sum::<f64>();
    !plan.is_traced() && plan.rules.iter().any(|rule| area(rule) > 1.0 + 1e-6)
}

/// A subtree approximated as a translucent disc, in pixel space.
#[derive(Clone, Copy)]
struct Disc {
    center: DVec2,
    radius: f64,
    /// Fraction of the disc that the subtree covers.
    opacity: f32,
    /// Discs of lower rank are splatted first, and so are the ones that are kept.
    rank: u32,
    index: u32,
}

impl Disc {
    fn of(painter: &Painter, node: &Node, opacity: f32, index: usize) -> Self {
        let (summary, pose) = (painter.figure.summary(node), &painter.pose);
        let wood = summary.ink.wood * pose.line_width(node);
        let leaves = summary.ink.leaves * node.size * f64::from(pose.unfolding(node).powi(2));
        let ink = (wood + leaves) * node.size * f64::from(node.progress.powi(4));
        let radius = SOLID_SHARE * summary.extent * node.size;
        // Leaves are drawn back to front, so the nearest must be kept. Without leaves, any uniform choice will do.
        let rank = if painter.figure.plan.foliage().is_some() {
            ((8.0 - node.shade().nearness) * 1e8) as u32
        } else {
            (node.hash >> 32) as u32
        };
        let cover = 1.0 - (-ink / (std::f64::consts::PI * radius * radius).max(f64::MIN_POSITIVE)).exp();
        Self {
            center: node.point(summary.centroid),
            radius,
            opacity: opacity * cover as f32,
            rank,
            index: index as u32,
        }
    }
}

struct Grid {
    cell_px: f64,
    cells: UVec2,
    /// The optical depth of each cell, row by row.
    depths: Vec<f32>,
}

impl Grid {
    /// The cells whose centres lie in a disc, as a range of indices for each row.
    fn under(&self, center: DVec2, radius: f64) -> impl Iterator<Item = std::ops::Range<usize>> + use<> {
        let (center, radius, cells) = (center / self.cell_px - 0.5, radius / self.cell_px, self.cells);
        let span = |middle: f64, reach: f64, count: u32| {
            let [low, high] = [(middle - reach).ceil(), (middle + reach).floor() + 1.0]
                .map(|edge| (edge as usize).min(count as usize));
            low..high.max(low)
        };
        span(center.y, radius, cells.y).map(move |row| {
            let columns =
                span(center.x, (radius * radius - (row as f64 - center.y).powi(2)).max(0.0).sqrt(), cells.x);
            row * cells.x as usize + columns.start..row * cells.x as usize + columns.end
        })
    }
}

/// Keeps, in order, the nodes that lie at least partly behind an optical depth of less than `opaque_depth`. Each node
/// is paired with its opacity.
pub fn retain_visible(nodes: &mut Vec<(Node, f32)>, painter: &Painter, opaque_depth: f32) {
    let disc = |(index, (node, opacity)): (usize, &(Node, f32))| Disc::of(painter, node, *opacity, index);
    let mut discs: Vec<Disc> = nodes.par_iter().enumerate().map(disc).collect();
    let log_radius =
        discs.iter().map(|disc| disc.radius.max(1.0).ln()).sum::<f64>() / discs.len().max(1) as f64;
    let cell_px =
        (CELL_SHARE * log_radius.exp()).max((painter.view.high.element_product() / MAX_CELLS).sqrt());
    let cells = (painter.view.high / cell_px).ceil().as_uvec2();
    let mut grid = Grid { cell_px, cells, depths: vec![0.0; cells.element_product() as usize] };

    discs.par_sort_unstable_by_key(|disc| (disc.rank, disc.index));
    let mut is_kept = vec![true; nodes.len()];
    for disc in discs.iter().filter(|disc| disc.radius < LARGEST_RADIUS_CELLS * cell_px) {
        // A disc that is smaller than a cell spreads its opacity over that cell.
        let radius = disc.radius.max(0.75 * cell_px);
        let mut rows = grid.under(disc.center, radius).filter(|row| !row.is_empty()).peekable();
        // A disc outside the grid is kept: its subtree may still reach into the picture, which the traversal tests.
        let is_hidden = rows.peek().is_some()
            && rows.all(|row| grid.depths[row].iter().all(|depth| *depth >= opaque_depth));
        is_kept[disc.index as usize] = !is_hidden;
        if !is_hidden {
            let depth = disc.opacity * (disc.radius / radius).powi(2) as f32;
            for row in grid.under(disc.center, radius) {
                grid.depths[row].iter_mut().for_each(|total| *total += depth);
            }
        }
    }
    let mut is_kept = is_kept.into_iter();
    nodes.retain(|_| is_kept.next().unwrap_or(true));
}
