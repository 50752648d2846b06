//! Rules and their bounds. A recipe compiles to a plan; a pose places the plan's nodes for one moment.

pub mod count;
pub mod family;
pub mod lod;
pub mod plan;
pub mod pose;
pub mod recipe;
pub mod system;
pub mod tiers;
pub mod trace;
pub mod volume;

use crate::error::Result;
use crate::motion::wind::Wind;
use lod::impostor::Impostors;
use lod::summary::{self, Summary};
use plan::{Body, Plan};
use pose::Pose;
use pose::node::Node;
use recipe::Recipe;
use system::System;
use tiers::Tiers;
use volume::{stance::Stance, summary::Summaries};

/// A plan, with all that can be known about it before a view and a time are chosen.
#[derive(Debug)]
pub struct Figure {
    pub plan: Plan,
    pub tiers: Tiers,
    pub impostors: Impostors,
    summaries: Vec<Summary>,
    /// Of a figure with volume.
    pub crowns: Summaries,
}

impl Figure {
    pub fn compile(recipe: &Recipe) -> Result<Self> {
        Ok(Self::new(family::compile(recipe)?, recipe.is_windy))
    }

    fn new(mut plan: Plan, is_windy: bool) -> Self {
        let tiers = Tiers::new(&plan);
        let mut summaries = summary::summarize(&plan, &tiers, is_windy);
        if let Some(System { footprint, .. }) = plan.chaos_game() {
            // A game has no marks to measure.
            for summary in &mut summaries {
                summary.center = footprint.low.midpoint(footprint.high);
                summary.extent = footprint.low.distance(footprint.high) / 2.0;
            }
        }
        if let Body::Steps(steps) = &mut plan.body
            && steps.trace.is_none()
        {
            // A turtle's thickness is given over the figure's size, which is known only now.
            steps.girth *= 2.0 * summaries[0].extent;
        }
        let crowns = plan.habit().map_or_else(Summaries::default, |_| Summaries::new(&plan, &tiers));
        Self { impostors: Impostors::new(summaries.len()), crowns, plan, tiers, summaries }
    }

    /// A function system in the wind, which changes its maps rather than its joints. A turn of a map moves
    /// every piece, so it fades as the view closes in.
    pub fn bent(&self, wind: &Wind, focus: f64) -> Option<Self> {
        let system = self.plan.system().filter(|_| !wind.is_still())?;
        let bent = System { maps: system.bent_maps(wind, focus.exp()), ..system.clone() };
        Some(Self::new(family::ifs::plan(bent, self.plan.depth, self.plan.gradient.clone()), false))
    }

    pub fn pose<'a>(&'a self, wind: &'a Wind, progress: f64) -> Pose<'a> {
        Pose { wind, progress: progress as f32, ..Pose::at_rest(&self.plan, &self.tiers) }
    }

    /// Whether its last generation is too fine for any view of the whole.
    pub fn has_no_tips(&self) -> bool {
        self.tiers.is_bottomless() && self.plan.form().min_length == 0.0
    }

    /// Grown and still, if it has volume.
    pub fn stance(&self) -> Option<Stance<'_>> {
        self.plan.habit().map(|habit| Stance::at_rest(&self.plan, habit, &self.tiers))
    }

    #[inline]
    pub fn summary(&self, node: &Node) -> &Summary {
        &self.summaries[self.tiers.of(node.level, node.log_size) * self.plan.rules.len() + node.rule as usize]
    }
}
