//! Stencils: a subtree as a few drops of ink on a grid, for the GPU to stamp wherever it is small.
//!
//! Expanding rules on the GPU would cost as much as the subtree has branches. A stencil costs as
//! much as it has pixels, whatever its depth, and is made once for each rule, stage and fineness.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, Vec2};

use super::Figure;
use super::ink::Ink;
use super::marks::Fill;
use super::node::Node;
use super::pose::Pose;
use crate::color;

/// Cells from a stencil's middle to its edge.
pub const FINENESS: [f64; 20] = [
    0.5, 1.0, 1.5, 2.0, 2.5, 3.0, 3.5, 4.0, 5.0, 6.0, 7.0, 8.0, 9.0, 10.0, 11.0, 12.0, 13.0, 15.0, 19.0, 24.0,
];
/// The most nodes that are expanded for one stencil.
const BUDGET: usize = 30_000;

/// Twin of `Droplet` in `shaders/stamp.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
pub struct Droplet {
    /// From the subtree's centre, over twice its extent, as signed 16-bit fractions.
    pub place: [i16; 2],
    pub wood: f32,
    pub leaves: f32,
    /// The wood's own colour times its share, then the share that takes the seed's colour.
    pub color: [u8; 4],
}

/// A run of drops.
#[derive(Clone, Copy, Debug)]
pub struct Stencil {
    pub first: u32,
    pub count: u32,
    /// The distance of the furthest drop, over the subtree's extent.
    pub reach: f32,
}

type Slots = [[OnceLock<Stencil>; FINENESS.len()]; 2];

#[derive(Debug)]
pub struct Stencils {
    /// In the order of the summaries.
    slots: Vec<OnceLock<Box<Slots>>>,
    drops: Mutex<Arc<Vec<Droplet>>>,
}

impl Stencils {
    pub fn new(summaries: usize) -> Self {
        Self { slots: (0..summaries).map(|_| OnceLock::new()).collect(), drops: Mutex::default() }
    }

    /// The drops of every stencil made so far.
    pub fn drops(&self) -> Arc<Vec<Droplet>> {
        self.drops.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}

impl Figure {
    /// `fineness` is an index into [`FINENESS`].
    pub fn stencil(&self, node: &Node, fineness: usize) -> Stencil {
        let stage = self.stages.of(node.level, node.log_size);
        let is_cut = self.stages.remaining(node.level, node.log_size).1;
        let slots =
            self.stencils.slots[stage * self.plan.rules.len() + node.rule as usize].get_or_init(Box::default);
        *slots[usize::from(is_cut)][fineness].get_or_init(|| {
            let made = self.make_stencil(node.rule, stage, is_cut, FINENESS[fineness]);
            let mut drops = self.stencils.drops.lock().unwrap_or_else(PoisonError::into_inner);
            let reach = made
                .iter()
                .map(|drop| Vec2::from(drop.place.map(f32::from)).length() / 16383.0)
                .fold(0.0, f32::max);
            let stencil = Stencil { first: drops.len() as u32, count: made.len() as u32, reach };
            Arc::make_mut(&mut drops).extend(made);
            stencil
        })
    }

    fn make_stencil(&self, rule: u32, stage: usize, is_cut: bool, fineness: f64) -> Vec<Droplet> {
        let plan = &self.plan;
        let pose = Pose { pen: plan.pen_px.map(|_| 1.0), ..Pose::at_rest(plan, &self.stages) };
        let log_size = self.stages.typical_log_size(stage, is_cut);
        let length = plan.root_size * log_size.exp();
        let mut root = Node { length, log_size, ..pose.unit(rule, self.stages.levels[stage]) };
        // The seed's own taper is applied when it is stamped.
        (root.way.span, root.way.beyond) = (0.0, 1.0);
        let whole = self.summary(&root);
        let mut grid = Grid::new(whole.center, whole.extent, fineness);
        let cell = grid.cell;

        let (mut frontier, mut next) = (vec![(root, 1.0)], Vec::new());
        let mut spent = 0;
        while !frontier.is_empty() {
            spent += frontier.iter().map(|(node, _)| plan.rule(node.rule).children.len() + 1).sum::<usize>();
            for (node, weight) in frontier.drain(..) {
                let summary = self.summary(&node);
                if spent > BUDGET || summary.extent * node.size < 0.35 * cell {
                    let area = node.linear.determinant().abs();
                    let mut ink =
                        summary.ink.scaled(area / node.size.max(1e-300) * pose.line_width(&node), area)
                            * weight;
                    if let Fill::Color(color) = pose.inherited(&node, Vec2::ZERO) {
                        ink.color += color.truncate().as_dvec3() * std::mem::take(&mut ink.inherited);
                    }
                    grid.add(node.point(summary.centroid), ink);
                    continue;
                }
                pose.marks(&node, |drawn| {
                    drawn.sample(plan, cell / 2.0, |point, ink| grid.add(point, ink * weight));
                });
                for (index, child) in plan.rule(node.rule).children.iter().enumerate() {
                    let chance = pose.chance(&node, child);
                    let placed =
                        pose.child(&node, index).filter(|inner| inner.length >= plan.form.min_length);
                    next.extend(placed.filter(|_| chance > 0.0).map(|inner| (inner, weight * chance)));
                }
            }
            std::mem::swap(&mut frontier, &mut next);
        }
        grid.drops()
    }
}

struct Grid {
    center: DVec2,
    extent: f64,
    cell: f64,
    side: usize,
    /// Ink, and ink times place.
    cells: Vec<(Ink, DVec2)>,
}

impl Grid {
    fn new(center: DVec2, extent: f64, fineness: f64) -> Self {
        let (side, extent) = ((2.0 * fineness) as usize, extent.max(1e-30));
        Self { center, extent, cell: extent / fineness, side, cells: vec![Default::default(); side * side] }
    }

    fn add(&mut self, point: DVec2, ink: Ink) {
        let place = point - self.center;
        let index = |coordinate: f64| (((coordinate + self.extent) / self.cell) as usize).min(self.side - 1);
        let at = index(place.y) * self.side + index(place.x);
        self.cells[at].0 += ink;
        self.cells[at].1 += place * ink.total();
    }

    fn drops(&self) -> Vec<Droplet> {
        let drop = |(ink, moment): &(Ink, DVec2)| Droplet {
            place: (*moment / ink.total() / (2.0 * self.extent) * 32767.0)
                .round()
                .to_array()
                .map(|part| part as i16),
            wood: ink.wood.min(1e20) as f32,
            leaves: ink.leaves.min(1e20) as f32,
            color: color::bytes((ink.color.extend(ink.inherited) / ink.wood.max(1e-300)).as_vec4()),
        };
        self.cells.iter().filter(|(ink, _)| ink.total() > 0.0).map(drop).collect()
    }
}
