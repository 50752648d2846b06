//! The load that one rule's limb and its subtree put into the wind, from which the summaries get their beams.
//!
//! A `Load` is the mass and the area of wood and leaves, and a `Beam` says how a limb bends under it.

use glam::{DVec3, FloatExt, Vec3};

use crate::plant::beam::{Beam, BeamAccumulator, Load};
use crate::rules::plan::{Child, Plan, Primitive, Rule};

/// The number of segments over which a limb's load is integrated.
const SEGMENTS: u8 = 8;

/// Computes the load and beam of a rule's stem at a size of 1 m and a girth of 1, from tip to base. `below` gives each
/// child's load.
///
/// A figure's leaves are sized for appearance, so the load uses instead the leaf area that this girth of wood would
/// feed.
pub fn weigh(plan: &Plan, rule: &Rule, below: impl Fn(&Child) -> Option<Load>) -> (Load, Beam) {
    let (length, widths, flare) = match rule.primitives.first() {
        Some(Primitive::Limb { length, widths, flare, .. }) => (*length, *widths, *flare),
        _ => (1.0, [0.0; 2], 0.0),
    };
    let (mut load, mut strain, count) = (Load::default(), BeamAccumulator::default(), f64::from(SEGMENTS));
    for step in (0..SEGMENTS).rev().map(f64::from) {
        let is_here = |child: &&Child| (child.attached_at() * count).round().clamp(1.0, count) == step + 1.0;
        for (child, other) in
            rule.children.iter().filter(is_here).filter_map(|child| Some((child, below(child)?)))
        {
            let [size, girth, number, cosine] = [
                child.scale,
                child.girth,
                child.chance * (1.0 - plan.form().absence),
                (child.frame * DVec3::Y).y,
            ]
            .map(|number| number as f32);
            load.bear(&other.resized(size, girth, number, cosine), Vec3::ZERO);
        }
        let at = (step + 0.5) / count;
        // A linear taper, plus a flare that dies away quickly from the base.
        let width = widths[0].lerp(widths[1], at) + widths[0] * flare * (1.0 - at).powi(6);
        if plan.foliage().is_some() {
            load.feed(width as f32 / 2.0);
        }
        load.extend(Vec3::Y * (length / count) as f32, width as f32 / 2.0, &mut strain);
    }
    (load, load.beam(&strain))
}
