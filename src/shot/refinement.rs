//! How much finer a figure's last level becomes as the view zooms in, with `camera.deepen` or `leaves.follow_zoom`.

use crate::figure::Figure;
use crate::rules::plan::ENDLESS;
use crate::scene::settings::Leaves;

/// The share of the picture's height to which a leaf grows on screen before it is replaced by smaller ones.
const LARGEST_LEAF: f64 = 1.0 / 42.0;
/// The same share for the last twigs, squares or steps of a figure without leaves.
const LARGEST_BARE_PART: f64 = 1.0 / 120.0;
/// Levels are added from a zoom factor in this range over the whole figure.
const STARTING_ZOOM: (f64, f64) = (2.0, 1000.0);

/// Whether the scene asks for more levels in a zoom, and the figure is one that can have them.
pub fn follows_zoom(figure: &Figure) -> bool {
    let tiers = &figure.tiers;
    if figure.plan.is_traced() {
        return figure.log_refinement_per_order.is_some();
    }
    let has_end =
        if figure.plan.form().opens_to_zoom { !figure.has_no_tips() } else { tiers.last != ENDLESS };
    let recurs = figure
        .plan
        .children()
        .any(|child| child.levels.1 == ENDLESS && !figure.plan.rule(child.rule).children.is_empty());
    tiers.deepening.added.is_some() && has_end && recurs && tiers.shrinkage(1) < 1.0
}

/// The logarithm of the factor by which the last level is finer, in a view whose height in scene units has the
/// logarithm `log_height`. `whole_height` is a height that takes in the whole figure.
pub fn in_view(figure: &Figure, leaves: &Leaves, log_height: f64, whole_height: f64) -> f64 {
    if !follows_zoom(figure) {
        return 0.0;
    }
    let (plan, tiers) = (&figure.plan, &figure.tiers);
    // A turtle's step is one scene unit.
    let last_part = if plan.is_traced() { 1.0 } else { plan.root_size * tiers.shrinkage(tiers.last) };
    let starting_height = match plan.foliage() {
        Some(foliage) if leaves.follow_zoom => foliage.size * last_part / LARGEST_LEAF,
        // Leaves that are keyframed to fall must not take the twigs with them.
        Some(foliage) => foliage.size.max(1.0) * last_part / LARGEST_LEAF,
        None => last_part / LARGEST_BARE_PART,
    };
    let starting_height =
        starting_height.min(whole_height / STARTING_ZOOM.0).max(STARTING_ZOOM.1.recip() * whole_height);
    let past = starting_height.ln() - log_height;
    // A parabola eases the start.
    if past < 0.5 { past.max(0.0).powi(2) } else { past - 0.25 }
}

/// The levels that a flat figure needs for that refinement. The last of them may be only partly grown.
pub fn added_levels(figure: &Figure, refinement: f64) -> u32 {
    let by_orders = figure.log_refinement_per_order.map(|per_order| refinement / per_order);
    by_orders.unwrap_or_else(|| figure.tiers.generations_in(refinement)).ceil() as u32
}
