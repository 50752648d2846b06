//! Measures how a curve that a grammar draws, such as Koch's, grows from one order to the next. The ratio of the
//! logarithms of the two factors is the curve's similarity dimension.

use super::count::Count;
use super::fractal::Fractal;
use super::refine::{MIN_LOG_GROWTH, is_plain_curve, rewritten};
use crate::rules::deepening::Deepening;
use crate::rules::plan::Plan;
use crate::rules::recipe::Recipe;

/// Growth is measured between these two numbers of orders above the scene's own. The dragon curve turns full circle in
/// eight.
const SETTLED_ORDERS: (u32, u32) = (4, 12);

/// The factors by which one more order multiplies a curve's lines and its size.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    pub lines: f64,
    pub size: f64,
}

/// The growth of a curve with each order, or `None` unless the grammar is plain and its figure grows. It is measured at
/// higher orders, where it has converged.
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
