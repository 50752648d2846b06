//! Bakes impostors: expands a subtree on the CPU and bins its ink (area times opacity) in a grid, with one splat for
//! each cell that has any.
//!
//! Expanding rules on the GPU would cost as much as the subtree has branches. An impostor costs as much as it has
//! pixels, whatever its depth, and is baked once for each rule, tier and resolution.

use std::sync::{Arc, PoisonError};

use glam::{DVec2, Vec2};

use super::fractal::Fractal;
use crate::color;
use crate::color::Fill;
use crate::flat::lod::impostor::{FINENESS, Impostor, Splat};
use crate::flat::lod::ink::Ink;
use crate::flat::pose::Pose;
use crate::flat::pose::node::{Node, PathSpan, Shade, State};

/// The most nodes that are expanded for one impostor.
const BUDGET: usize = 30_000;

/// A subtree whose radius is under this fraction of a cell is not expanded, but taken from its summary.
const SPECK_CELLS: f64 = 0.35;

impl Fractal {
    /// The impostor of a node's subtree, which is baked on first use. `fineness` is an index into [`FINENESS`].
    pub fn impostor(&self, node: &Node, fineness: usize) -> Impostor {
        let tier = self.tiers.of(node.level, node.log_size);
        let is_cut = self.tiers.remaining(node.level, node.log_size).1;
        let slots =
            self.impostors.slots[tier * self.plan.rules.len() + node.rule as usize].get_or_init(Box::default);
        *slots[usize::from(is_cut)][fineness].get_or_init(|| {
            let made = self.make_impostor(node.rule, tier, is_cut, FINENESS[fineness]);
            let mut splats = self.impostors.splats.lock().unwrap_or_else(PoisonError::into_inner);
            let reach = made
                .iter()
                .map(|splat| Vec2::from(splat.place.map(f32::from)).length() / 16383.0)
                .fold(0.0, f32::max);
            let impostor = Impostor { first: splats.len() as u32, count: made.len() as u32, reach };
            Arc::make_mut(&mut splats).extend(made);
            impostor
        })
    }

    fn make_impostor(&self, rule: u32, tier: usize, is_cut: bool, fineness: f64) -> Vec<Splat> {
        let plan = &self.plan;
        let pose =
            Pose { pen: plan.pen_px().map(|_| 1.0), is_average: true, ..Pose::at_rest(plan, &self.tiers) };
        let log_size = self.tiers.typical_log_size(tier, is_cut);
        let length = plan.root_size * log_size.exp();
        let mut root = Node { length, log_size, ..pose.unit(rule, self.tiers.levels[tier]) };
        // An instance's own taper is applied when it is drawn.
        if let State::Step(..) = root.state {
            root.state = State::Step(PathSpan { beyond: 1.0, ..PathSpan::default() }, Shade::default());
        }
        let whole = self.summary(&root);
        let mut grid = Grid::new(whole.center, whole.extent, fineness);
        let cell = grid.cell;

        let (mut frontier, mut next) = (vec![(root, 1.0)], Vec::new());
        let mut spent = 0;
        while !frontier.is_empty() {
            spent += frontier.iter().map(|(node, _)| plan.rule(node.rule).children.len() + 1).sum::<usize>();
            for (node, weight) in frontier.drain(..) {
                let summary = self.summary(&node);
                if spent > BUDGET || summary.extent * node.size < SPECK_CELLS * cell {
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
                pose.primitives(&node, |drawn| {
                    drawn.sample(plan, cell / 2.0, |point, ink| grid.add(point, ink * weight));
                });
                for (index, child) in plan.rule(node.rule).children.iter().enumerate() {
                    let chance = pose.chance(&node, child);
                    let placed =
                        pose.child(&node, index).filter(|inner| inner.length >= plan.form().min_length);
                    next.extend(placed.filter(|_| chance > 0.0).map(|inner| (inner, weight * chance)));
                }
            }
            std::mem::swap(&mut frontier, &mut next);
        }
        grid.splats()
    }
}

struct Grid {
    center: DVec2,
    extent: f64,
    cell: f64,
    side: usize,
    /// Each cell's ink, and the first moment of that ink about `center`.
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

    fn splats(&self) -> Vec<Splat> {
        let splat = |(ink, moment): &(Ink, DVec2)| Splat {
            place: (*moment / ink.total() / (2.0 * self.extent) * 32767.0)
                .round()
                .to_array()
                .map(|part| part as i16),
            wood: ink.wood.min(1e20) as f32,
            leaves: ink.leaves.min(1e20) as f32,
            color: color::bytes((ink.color.extend(ink.inherited) / ink.wood.max(1e-300)).as_vec4()),
        };
        self.cells.iter().filter(|(ink, _)| ink.total() > 0.0).map(splat).collect()
    }
}
