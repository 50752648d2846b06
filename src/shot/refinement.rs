//! Zoom-dependent LOD: with `camera.deepen` or `leaves.follow_zoom`, a figure gains recursion levels as the view
//! zooms in, so that its smallest parts keep their size on screen.
//!
//! The *refinement* is the natural logarithm of the factor by which the last level has become smaller.

use crate::figure::fractal::Fractal;
use crate::rules::plan::ENDLESS;
use crate::scene::settings::Leaves;

/// The fraction of the picture's height that a leaf reaches before smaller ones replace it.
const LARGEST_LEAF: f64 = 1.0 / 42.0;
/// The fraction of the picture's height that the last twigs, squares or steps of a leafless figure reach before
/// smaller ones are added.
const LARGEST_BARE_PART: f64 = 1.0 / 120.0;
/// The range of zoom factors, relative to the whole figure, at which refinement may start.
const MIN_START_ZOOM: f64 = 2.0;
const MAX_START_ZOOM: f64 = 1000.0;

/// Whether the scene asks for more levels in a zoom, and the figure is one that can have them.
pub fn follows_zoom(figure: &Fractal) -> bool {
    let tiers = &figure.tiers;
    if figure.plan.is_traced() {
        return figure.log_refinement_per_order.is_some();
    }
    let has_end =
        if figure.plan.form().opens_to_zoom { !figure.has_no_tips() } else { tiers.last != ENDLESS };
    // Some child has no last level (`levels.1`) at which it grows, and has children of its own.
    let recurs = figure
        .plan
        .children()
        .any(|child| child.levels.1 == ENDLESS && !figure.plan.rule(child.rule).children.is_empty());
    tiers.deepening.added.is_some() && has_end && recurs && tiers.shrinkage(1) < 1.0
}

/// The refinement for a view. `log_height` is the logarithm of the view's height in scene units, and `whole_height`
/// is the height of a view that frames the whole figure.
pub fn in_view(figure: &Fractal, leaves: &Leaves, log_height: f64, whole_height: f64) -> f64 {
    if !follows_zoom(figure) {
        return 0.0;
    }
    let (plan, tiers) = (&figure.plan, &figure.tiers);
    // One step of an L-system's turtle is one scene unit.
    let last_part = if plan.is_traced() { 1.0 } else { plan.root_size * tiers.shrinkage(tiers.last) };
    let starting_height = match plan.foliage() {
        Some(foliage) if leaves.follow_zoom => foliage.size * last_part / LARGEST_LEAF,
        // The size is at least 1 here, so that leaves that are keyframed to fall do not take the twigs with them.
        Some(foliage) => foliage.size.max(1.0) * last_part / LARGEST_LEAF,
        None => last_part / LARGEST_BARE_PART,
    };
    let starting_height =
        starting_height.min(whole_height / MIN_START_ZOOM).max(MAX_START_ZOOM.recip() * whole_height);
    let past = starting_height.ln() - log_height;
    // A quadratic ease-in joins the linear part at 0.5, with the same slope.
    if past < 0.5 { past.max(0.0).powi(2) } else { past - 0.25 }
}

/// The number of levels that a 2D figure must gain for `refinement`. The last one may be only partly grown.
pub fn added_levels(figure: &Fractal, refinement: f64) -> u32 {
    let by_orders = figure.log_refinement_per_order.map(|per_order| refinement / per_order);
    by_orders.unwrap_or_else(|| figure.tiers.generations_in(refinement)).ceil() as u32
}
