//! The higher orders of a curve that a grammar draws, such as Koch's: they deepen it in a zoom, and give its dimension.
//!
//! One more order gives a larger curve, and for the dragon a turned one. It is scaled and turned back onto the scene's
//! own, so that only its detail changes.

use glam::{DMat2, DVec2};

use super::count::Count;
use super::{compile, fractal::Fractal};
use crate::error::Result;
use crate::flat::lod::summary;
use crate::rules::deepening::Deepening;
use crate::rules::plan::Plan;
use crate::rules::recipe::Recipe;
use crate::rules::tiers::Tiers;
use crate::scene::grammar::Grammar;
use crate::scene::settings::{LSystem, OwnedFamily};

/// A grammar whose figure grows by less than this logarithm with each order gains no detail from more of them.
const MIN_LOG_GROWTH: f64 = 0.1;
/// Growth is measured between so many orders above the scene's own. The dragon turns full circle in eight.
const SETTLED_ORDERS: (u32, u32) = (4, 12);

fn rewritten(recipe: &Recipe, more_orders: u32) -> Result<Plan> {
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

/// Random rules give another plant at each order, and a string that has to be rewritten in full would grow without
/// bound.
fn is_plain_curve(plan: &Plan, recipe: &Recipe) -> bool {
    let OwnedFamily::LSystem(lsystem) = &recipe.table else { return false };
    plan.is_traced()
        && plan.trace().is_none()
        && Grammar::read(lsystem).is_ok_and(|grammar| !grammar.is_random())
}

/// `None` unless the recipe asks for deepening and the grammar can have it.
pub fn log_refinement_per_order(plan: &Plan, recipe: &Recipe) -> Option<f64> {
    let deepens = recipe.deepening.added.is_some() && is_plain_curve(plan, recipe);
    // Two orders, as some curves grow unevenly from one to the next.
    let larger = deepens.then(|| rewritten(recipe, 2).ok())??;
    Some((larger.root_size / plan.root_size).ln() / 2.0).filter(|growth| *growth > MIN_LOG_GROWTH)
}

/// The factors by which one more order multiplies a curve's lines and its size.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    pub lines: f64,
    pub size: f64,
}

/// `None` unless the grammar is plain and its figure grows. It is taken at higher orders, where it has settled.
pub fn growth(plan: &Plan, recipe: &Recipe) -> Option<Growth> {
    let measure = |more_orders| {
        let figure = Fractal::new(rewritten(recipe, more_orders).ok()?, Deepening::default(), false);
        let Count::Exactly(lines) = figure.count(0, 0) else { return None };
        Some((lines, figure.plan.root_size * figure.summaries[0].extent))
    };
    let (from, to) =
        is_plain_curve(plan, recipe).then(|| measure(SETTLED_ORDERS.0).zip(measure(SETTLED_ORDERS.1)))??;
    let per_order = |factor: f64| factor.powf(f64::from(SETTLED_ORDERS.1 - SETTLED_ORDERS.0).recip());
    Some(Growth { lines: per_order(to.0 / from.0), size: per_order(to.1 / from.1) })
        .filter(|growth| growth.size.ln() > MIN_LOG_GROWTH && growth.lines.is_finite())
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
