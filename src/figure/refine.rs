//! Refines a curve that a grammar draws, such as Koch's, for a deep zoom, by compiling the grammar at a higher order.
//!
//! One more order gives a larger curve, and for the dragon a rotated one. The new curve is scaled and rotated back onto
//! the scene's own by their centroids, so that only its detail changes.

use glam::{DMat2, DVec2};

use super::compile;
use crate::error::Result;
use crate::flat::lod::summary;
use crate::rules::deepening::Deepening;
use crate::rules::plan::Plan;
use crate::rules::recipe::Recipe;
use crate::rules::tiers::Tiers;
use crate::scene::grammar::Grammar;
use crate::scene::settings::{LSystem, OwnedFamily};

/// A grammar whose figure grows by less than this logarithm with each order gains no detail from more of them.
pub const MIN_LOG_GROWTH: f64 = 0.1;

/// The plan of `recipe`, with `more_orders` added to the order of its grammar.
pub fn rewritten(recipe: &Recipe, more_orders: u32) -> Result<Plan> {
    let table = match &recipe.table {
        OwnedFamily::LSystem(lsystem) => {
            OwnedFamily::LSystem(LSystem { order: lsystem.order + more_orders, ..lsystem.clone() })
        }
        other => other.clone(),
    };
    compile::plan(&Recipe { table, ..recipe.clone() })
}

/// The vector from the turtle's start to the figure's centroid, in scene units.
fn centroid(plan: &Plan) -> DVec2 {
    summary::summarize(plan, &Tiers::new(plan, Deepening::default()), false)[0].centroid * plan.root_size
}

/// Whether the figure is a deterministic grammar that compiles to rules. Random rules give another plant at each order,
/// and a string that has to be rewritten in full would grow without bound.
pub fn is_plain_curve(plan: &Plan, recipe: &Recipe) -> bool {
    let OwnedFamily::LSystem(lsystem) = &recipe.table else { return false };
    plan.is_traced()
        && plan.trace().is_none()
        && Grammar::read(lsystem).is_ok_and(|grammar| !grammar.is_random())
}

/// The logarithm of the factor by which one more order shortens the curve's steps. `None` unless the recipe asks for
/// deepening and the grammar can have it.
pub fn log_refinement_per_order(plan: &Plan, recipe: &Recipe) -> Option<f64> {
    let deepens = recipe.deepening.added.is_some() && is_plain_curve(plan, recipe);
    // The growth is averaged over two orders, as some curves grow unevenly from one to the next.
    let larger = deepens.then(|| rewritten(recipe, 2).ok())??;
    Some((larger.root_size / plan.root_size).ln() / 2.0).filter(|growth| *growth > MIN_LOG_GROWTH)
}

/// The plan of `recipe` at a higher order, in the place of `own`.
pub fn with_more_orders(own: &Plan, recipe: &Recipe, more_orders: u32) -> Result<Plan> {
    let mut plan = rewritten(recipe, more_orders)?;
    let (from, to) = (centroid(&plan), centroid(own));
    // A figure that surrounds its start has no direction to go by.
    if to.length() > 0.05 * own.root_size && from.length() > 0.0 {
        plan.root_size *= to.length() / from.length();
        for child in &mut plan.rules[0].children {
            child.linear = DMat2::from_angle(from.angle_to(to)) * child.linear;
        }
    } else {
        plan.root_size = own.root_size;
    }
    Ok(plan)
}
