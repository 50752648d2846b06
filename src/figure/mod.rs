//! Rules and their bounds. Each family of scenes compiles to a [`Plan`] in a file of its own.

pub mod census;
pub mod foliage;
pub mod ifs;
mod ink;
mod lsystem;
pub mod marks;
pub mod node;
pub mod outline;
pub mod plan;
pub mod pose;
mod pythagoras;
mod shape;
pub mod stages;
pub mod stencil;
pub mod summary;
mod tree;

use crate::error::Result;
use crate::scene::values::{Family, Values};
use node::Node;
use plan::{Order, Plan};
use stages::Stages;
use stencil::Stencils;
use summary::Summary;

/// A plan, with all that can be known about it before a view and a time are chosen.
#[derive(Debug)]
pub struct Figure {
    pub plan: Plan,
    pub stages: Stages,
    pub stencils: Stencils,
    summaries: Vec<Summary>,
}

impl Figure {
    pub fn compile(values: &Values, seed: u64) -> Result<Self> {
        let plan = match values.family() {
            Family::Tree => tree::compile(values),
            Family::Pythagoras => pythagoras::compile(values),
            Family::Shape => shape::compile(values),
            Family::Ifs => ifs::compile(values, seed)?,
            Family::LSystem => lsystem::compile(values, seed)?,
        };
        Ok(Self::new(plan, values.number("wind.strength") > 0.0))
    }

    pub fn new(mut plan: Plan, is_windy: bool) -> Self {
        let stages = Stages::new(&plan);
        let summaries = summary::summarize(&plan, &stages, is_windy);
        if plan.is_made_of_lines() && plan.foliage.is_none() && plan.palette.is_empty() {
            plan.ink_opacity = plan.gradient.opacity();
        }
        if plan.order == Order::Distance {
            // A turtle's thickness is given over the figure's size, which is known only now.
            plan.root_girth *= 2.0 * summaries[0].extent;
        }
        Self { stencils: Stencils::new(summaries.len()), plan, stages, summaries }
    }

    #[inline]
    pub fn summary(&self, node: &Node) -> &Summary {
        &self.summaries
            [self.stages.of(node.level, node.log_size) * self.plan.rules.len() + node.rule as usize]
    }
}
