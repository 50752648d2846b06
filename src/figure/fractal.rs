//! A compiled figure that repeats by rules: its plan, with the subtree summaries and the impostor cache for culling and
//! LOD. None of it depends on the view or the time.

use super::{compile, refine};
use crate::error::Result;
use crate::family;
use crate::flat::lod::impostor::Impostors;
use crate::flat::lod::summary::{self, Summary};
use crate::flat::pose::Pose;
use crate::flat::pose::node::Node;
use crate::motion::wind::Wind;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::summary::Summaries;
use crate::rules::deepening::Deepening;
use crate::rules::plan::{Body, Plan};
use crate::rules::recipe::Recipe;
use crate::rules::system::System;
use crate::rules::tiers::Tiers;

/// A plan, with the per-rule summaries that culling and LOD need.
#[derive(Debug)]
pub struct Fractal {
    pub plan: Plan,
    pub tiers: Tiers,
    pub impostors: Impostors,
    pub(super) summaries: Vec<Summary>,
    /// The 3D summaries. They are empty for a flat figure.
    pub subtrees: Summaries,
    /// For a grammar that a zoom can deepen: the logarithm of the factor by which one more order shortens its steps.
    pub log_refinement_per_order: Option<f64>,
}

impl Fractal {
    /// Compiles a recipe to a fractal. It fails for a family that has no rules, whereas `Figure::compile` serves every
    /// family.
    pub fn compile(recipe: &Recipe) -> Result<Self> {
        Self::from_plan(compile::plan(recipe)?, recipe)
    }

    pub(super) fn from_plan(mut plan: Plan, recipe: &Recipe) -> Result<Self> {
        let log_refinement_per_order = refine::log_refinement_per_order(&plan, recipe);
        match recipe.deepening.added {
            Some(added @ 1..) if plan.is_traced() => plan = refine::with_more_orders(&plan, recipe, added)?,
            added => plan.depth = plan.depth.saturating_add(added.unwrap_or(0)),
        }
        Ok(Self { log_refinement_per_order, ..Self::new(plan, recipe.deepening, recipe.is_windy) })
    }

    pub(super) fn new(mut plan: Plan, deepening: Deepening, is_windy: bool) -> Self {
        let tiers = Tiers::new(&plan, deepening);
        let mut summaries = summary::summarize(&plan, &tiers, is_windy);
        if let Some(System { attractor, .. }) = plan.chaos_game() {
            // A chaos game has no primitives to measure, so its bounds come from its attractor.
            for summary in &mut summaries {
                summary.center = attractor.low.midpoint(attractor.high);
                summary.extent = attractor.low.distance(attractor.high) / 2.0;
            }
        }
        if let Body::Steps(steps) = &mut plan.body
            && steps.trace.is_none()
        {
            // A turtle's thickness is given as a fraction of the figure's size, which only the summaries know.
            steps.girth *= 2.0 * summaries[0].extent;
        }
        let subtrees = plan.habit().map_or_else(Summaries::default, |_| Summaries::new(&plan, &tiers));
        Self {
            impostors: Impostors::new(summaries.len()),
            subtrees,
            plan,
            tiers,
            summaries,
            log_refinement_per_order: None,
        }
    }

    /// This iterated function system in the wind, which rotates its maps rather than its joints. Rotating a map moves
    /// every piece, so the effect fades as the view zooms in.
    pub fn bent(&self, wind: &Wind, focus: f64) -> Option<Self> {
        let system = self.plan.system().filter(|_| !wind.is_still())?;
        let bent = System { maps: system.bent_maps(wind, focus.exp()), ..system.clone() };
        let plan = family::ifs::plan(bent, self.plan.depth, self.plan.gradient.clone());
        Some(Self::new(plan, self.tiers.deepening, false))
    }

    pub fn pose<'a>(&'a self, wind: &'a Wind, progress: f64) -> Pose<'a> {
        Pose { wind, progress: progress as f32, ..Pose::at_rest(&self.plan, &self.tiers) }
    }

    /// Whether the last generation is too fine to show in any view of the whole figure.
    pub fn has_no_tips(&self) -> bool {
        self.tiers.is_bottomless() && self.plan.form().min_length == 0.0
    }

    /// The 3D rest pose, fully grown. `None` for a flat figure.
    pub fn spatial(&self) -> Option<SpatialPose<'_>> {
        self.plan.habit().map(|habit| SpatialPose::at_rest(&self.plan, habit, &self.tiers, &self.subtrees))
    }

    #[inline]
    pub fn summary(&self, node: &Node) -> &Summary {
        &self.summaries[self.tiers.of(node.level, node.log_size) * self.plan.rules.len() + node.rule as usize]
    }
}
