//! Summarises a whole subtree for each rule and tier: its bounds for culling, and its ink (area times opacity) for LOD.
//! Summaries are combined bottom up, from the deepest tier, so no subtree is traversed.

use glam::{DVec2, Vec2};

use super::ink::Ink;
use crate::flat::pose::Pose;
use crate::flat::pose::node::Node;
use crate::rules::curve;
use crate::rules::plan::foliage::Foliage;
use crate::rules::plan::outline::Outline;
use crate::rules::plan::{Attachment, Child, Plan, Primitive, Rule, angle_play};
use crate::rules::tiers::Tiers;

const HULL_POINTS: usize = 12;
/// The cap on a subtree's ink, for figures whose total area diverges. It is far more than covers any subtree.
const MAX_INK: f64 = 1e9;

/// The bounds and the ink of a subtree, in its rule's local frame.
#[derive(Clone, Debug, Default)]
pub struct Summary {
    /// A bounding radius about the origin that holds in any wind. It may be infinite.
    pub radius: f64,
    /// The bounding radius of the rule's own primitives, without its children.
    pub own_radius: f64,
    /// The support points of the subtree at rest, in evenly spaced directions. `center` and `extent` are a bounding
    /// circle of them.
    pub hull: Option<[Vec2; HULL_POINTS]>,
    pub center: DVec2,
    pub extent: f64,
    /// The subtree's ink, for lines of width 1.
    pub ink: Ink,
    pub centroid: DVec2,
    /// The mean depth of the ink below the node: x in levels, and y as the logarithm of the shrinkage.
    pub deeper: Vec2,
    /// The size of the largest detail.
    pub feature: f64,
    /// The width of the subtree's widest line, over that of the node's own.
    pub widest: f64,
}

impl Summary {
    /// How far beyond its radius a node's lines can reach. The radius leaves out the width of lines that do
    /// not shrink with their length.
    #[inline]
    pub fn margin(&self, pose: &Pose, node: &Node) -> f64 {
        if pose.plan.has_own_widths() { 0.0 } else { pose.line_width(node) * self.widest / 2.0 }
    }
}

/// One summary for each rule, tier after tier.
pub fn summarize(plan: &Plan, tiers: &Tiers, is_windy: bool) -> Vec<Summary> {
    let count = plan.rules.len();
    let mut all = vec![Summary::default(); count * tiers.levels.len()];
    let pose = Pose { pen: plan.pen_px().map(|_| 1.0), ..Pose::at_rest(plan, tiers) };
    for (tier, level) in tiers.levels.iter().enumerate().rev() {
        let next = if plan.is_traced() { tier } else { tier + 1 };
        let limit = tiers.is_open(tier).then(|| limit_radius(plan, tiers, tier, is_windy));
        for (index, rule) in plan.rules.iter().enumerate().rev() {
            let node =
                Node { log_size: tiers.typical_log_size(tier, false), ..pose.unit(index as u32, *level) };
            let below = |child: &Child| all.get(next * count + child.rule as usize);
            let mut summary = combine(&pose, &node, below, is_windy);
            if let Some(limit) = limit.filter(|_| !rule.children.is_empty()) {
                summary.radius = summary.radius.max(limit);
            }
            if rule.is_flexible && is_windy {
                summary.radius = f64::INFINITY;
            }
            all[tier * count + index] = summary;
        }
    }
    all
}

fn combine<'a>(
    pose: &Pose,
    node: &Node,
    below: impl Fn(&Child) -> Option<&'a Summary>,
    is_windy: bool,
) -> Summary {
    let plan = pose.plan;
    let rule = plan.rule(node.rule);
    let own_radius = own_radius(plan, rule);
    let mut summary = Summary { own_radius, radius: own_radius, widest: 1.0, ..Summary::default() };
    let mut hull = Hull::default();
    let mut deeper = DVec2::ZERO;
    pose.primitives(node, |drawn| {
        summary.feature = summary.feature.max(drawn.feature(plan));
        drawn.sample(plan, f64::INFINITY, |point, ink| {
            summary.ink += ink;
            summary.centroid += point * ink.total();
        });
    });
    let hairline = Pose { pen: (!plan.has_own_widths()).then_some(0.0), ..*pose };
    hairline.primitives(node, |drawn| drawn.hull(|center, radius| hull.add(center, radius)));

    for child in &rule.children {
        let chance = pose.chance(node, child);
        let Some(inner) = below(child).filter(|_| chance > 0.0 && child.scale > 0.0) else { continue };
        let (offset, scale) = reach(plan, rule, child, is_windy);
        summary.radius = summary.radius.max(offset + scale * inner.radius);
        let width = if plan.pen_px().is_some() { 1.0 } else { child.scale * child.girth };
        let area = child.linear.determinant().abs();
        let mut ink = inner.ink.scaled(area / child.scale * width, area) * chance;
        if let Attachment::Turtle(link) = child.attachment
            && link.recolor.is_absolute
            && !plan.palette().is_empty()
        {
            let color = plan.palette()[usize::from(link.recolor.index) % plan.palette().len()];
            ink.color += color.truncate().as_dvec3() * std::mem::take(&mut ink.inherited);
        }
        summary.ink += ink;
        summary.centroid += (child.offset + child.linear * inner.centroid) * ink.total();
        deeper += (inner.deeper.as_dvec2() + DVec2::new(1.0, -child.log_scale)) * ink.total();
        summary.feature = summary.feature.max(child.scale * inner.feature);
        summary.widest = summary.widest.max(width * inner.widest).min(1e30);
        for point in inner.hull.iter().flatten() {
            hull.add(child.offset + child.linear * point.as_dvec2(), 0.0);
        }
    }

    let total = summary.ink.total().max(f64::MIN_POSITIVE);
    summary.centroid /= total;
    summary.deeper = (deeper / total).as_vec2();
    summary.ink = summary.ink * (MAX_INK / total).min(1.0);
    summary.hull = hull.points();
    if let Some(points) = summary.hull.map(|points| points.map(glam::Vec2::as_dvec2)) {
        let bound = |pick: fn(DVec2, DVec2) -> DVec2| points.into_iter().reduce(pick).unwrap_or_default();
        summary.center = bound(DVec2::min).midpoint(bound(DVec2::max));
        summary.extent = points.iter().map(|point| point.distance(summary.center)).fold(0.0, f64::max);
    }
    summary
}

/// A bounding radius of a rule's own primitives, in any wind and for any seed. Lines drawn with a pen count as having
/// no width.
fn own_radius(plan: &Plan, rule: &Rule) -> f64 {
    let reach = |primitive: &Primitive| match primitive {
        Primitive::Limb { length, widths, flare, .. } => {
            let width = if plan.has_own_widths() { widths[0].max(widths[1]) * (1.0 + flare) } else { 0.0 };
            limb_reach(plan, rule, 1.0, *length) + width / 2.0
        }
        Primitive::Step | Primitive::Run(_) => 1.0,
        Primitive::Square { height, foot, stroke, .. } => {
            height.hypot(0.5).max(foot / 2.0) + 2.0 * stroke.width
        }
        Primitive::Gable { height, stroke, .. } => height + 0.5 + 2.0 * stroke.width,
        Primitive::Outline { stroke, .. } => plan.outline().map_or(0.0, Outline::reach) + stroke.width / 2.0,
        Primitive::Leaves { length } => {
            limb_reach(plan, rule, 1.0, *length) + 1.12 * plan.foliage().map_or(0.0, Foliage::longest)
        }
        Primitive::Piece { low, high } => low.abs().max(high.abs()).length(),
    };
    rule.primitives.iter().map(reach).fold(0.0, f64::max)
}

fn limb_reach(plan: &Plan, rule: &Rule, at: f64, length: f64) -> f64 {
    let bow = if plan.form().is_round || rule.bend != 0.0 { curve::bow(curve::MAX_BEND) } else { 0.0 };
    length * f64::from(1.0 + plan.form().length_jitter) * at * (bow * (1.0 - at)).hypot(1.0)
}

/// Upper bounds on a child's distance from its parent's origin, and on its scale.
fn reach(plan: &Plan, rule: &Rule, child: &Child, is_windy: bool) -> (f64, f64) {
    match child.attachment {
        Attachment::Limb { at, length } => (limb_reach(plan, rule, at, length), child.scale),
        Attachment::Leg { is_left, height, angle } => {
            let slack = if is_windy { angle_play(angle) } else { 0.0 };
            let scale = if is_left { (angle - slack).cos() } else { (angle + slack).sin() };
            // A growing square stands nearer the corner that it shares with its parent.
            ((child.offset.length() + slack / 2.0).max(height.hypot(0.5)), scale)
        }
        Attachment::Pivot | Attachment::Turtle(_) | Attachment::Map { .. } => {
            (child.offset.length(), child.scale)
        }
    }
}

/// A radius that holds every subtree from `tier` on, however many levels it has.
fn limit_radius(plan: &Plan, tiers: &Tiers, tier: usize, is_windy: bool) -> f64 {
    let level = tier.checked_sub(1).map_or(0, |before| tiers.levels[before]);
    let of_rule = |rule: &Rule| {
        let of_child = |child: &Child| {
            let ((offset, scale), inner) = (reach(plan, rule, child, is_windy), plan.rule(child.rule));
            match scale {
                _ if inner.children.is_empty() => offset + scale * own_radius(plan, inner),
                ..1.0 => offset / (1.0 - scale),
                _ => f64::INFINITY,
            }
        };
        let living = rule.children.iter().filter(|child| child.levels.1 > level && child.chance > 0.0);
        living.map(of_child).fold(own_radius(plan, rule), f64::max)
    };
    plan.rules.iter().map(of_rule).fold(0.0, f64::max)
}

#[derive(Default)]
struct Hull(Option<[(f64, DVec2); HULL_POINTS]>);

impl Hull {
    fn add(&mut self, center: DVec2, radius: f64) {
        const COS: f64 = 0.866_025_403_784_438_6;
        const COSINES: [f64; HULL_POINTS] = [1.0, COS, 0.5, 0.0, -0.5, -COS, -1.0, -COS, -0.5, 0.0, 0.5, COS];
        let center = center.clamp(DVec2::splat(-1e30), DVec2::splat(1e30));
        let outermost = self.0.get_or_insert([(f64::NEG_INFINITY, center); HULL_POINTS]);
        for (index, best) in outermost.iter_mut().enumerate() {
            let direction = DVec2::new(COSINES[index], COSINES[(index + 9) % HULL_POINTS]);
            let distance = center.dot(direction) + radius;
            if distance > best.0 {
                *best = (distance, center + direction * radius);
            }
        }
    }

    fn points(&self) -> Option<[Vec2; HULL_POINTS]> {
        self.0.map(|outermost| outermost.map(|(_, point)| point.as_vec2()))
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;

    use rand::rngs::Xoshiro256PlusPlus;
    use rand::{RngExt, SeedableRng};

    use crate::figure::fractal::Fractal;
    use crate::motion::Moment;
    use crate::motion::wind::Wind;
    use crate::rules::recipe::Recipe;
    use crate::scene::Scene;

    fn random_figure(family: usize, rng: &mut Xoshiro256PlusPlus) -> String {
        let mut r = |low: f64, high: f64| rng.random_range(low..high);
        let mut child = || format!("angle = {}, scale = {}", r(-170.0, 170.0), r(0.2, 1.1));
        let (a, b) = (child(), child());
        let leaves = format!("[leaves]\nshape = 'round'\nwidth = 1\nsize = {}\nvariety = 1", r(0.0, 2.0));
        match family {
            0 => format!("[tree]\ndepth = 5\nthickness = {}\nbranches = [{{ {a} }}, {{ {b} }}]", r(0.0, 1.0)),
            1 => format!(
                "[tree]\ndepth = 5\nbranches = [{{ {a} }}, {{ {b}, at = 0.5 }}]\nbend = {}\ncrook = 90\n\
                 length_jitter = {}\ndroop = 1\nflare = 2\n{leaves}",
                r(-120.0, 120.0),
                r(0.0, 0.9)
            ),
            2 => format!(
                "[pythagoras]\ndepth = 6\ntriangles = true\nangle = {}\ntrunk_foot = {}",
                r(1.0, 89.0),
                r(0.1, 9.0)
            ),
            3 => format!(
                "[shape]\ndepth = 5\npoints = [{{ at = [9, 0], sprouts = [{{ {a} }}] }}, \
                 {{ at = [-2, {}], segment = 'arc', radius = -1, sprouts = [{{ {b}, flip = true }}] }}]",
                r(1.0, 30.0)
            ),
            _ => format!(
                "[lsystem]\norder = 4\nangle = {}\nthickness = 0.05\nwidth_ratio = {}\naxiom = 'X'\n\
                 rules = {{ X = 'F[+!XL]-F[X]X' }}\n{leaves}",
                r(5.0, 170.0),
                r(0.5, 1.5)
            ),
        }
    }

    #[test]
    fn a_radius_and_its_margin_hold_the_subtree_in_any_wind_and_at_any_age() {
        let (mut rng, mut tightest) = (Xoshiro256PlusPlus::seed_from_u64(5), [0f64; 5]);
        for round in 0..200 {
            let wind = format!("[wind]\nstrength = 2\ndirection = {}", rng.random_range(0..360));
            let toml = format!("{}\n{wind}", random_figure(round % 5, &mut rng));
            let scene = Scene::from_toml("test", &toml).unwrap();
            let figure = Fractal::compile(&Recipe::new(scene.settings(), 0)).unwrap();
            let wind = Wind::at(scene.settings(), Moment::at(rng.random_range(0.0..999.0)));
            let pose = figure.pose(&wind, rng.random_range(0.3f64..2.0).min(1.0));
            let _ = pose.depth_first::<()>(pose.root(round as u64), |outer| {
                let summary = figure.summary(outer);
                let bound = summary.radius * outer.size + summary.margin(&pose, outer);
                pose.depth_first(*outer, |inner| {
                    pose.primitives(inner, |drawn| {
                        drawn.hull(|center, radius| {
                            let share = (center.distance(outer.origin) + radius) / bound;
                            assert!(share <= 1.0 + 1e-6, "{share} of the bound: {drawn:?} in\n{toml}");
                            tightest[round % 5] = tightest[round % 5].max(share);
                        });
                    });
                    ControlFlow::Continue(true)
                })?;
                ControlFlow::Continue(true)
            });
        }
        assert!(tightest.iter().all(|share| *share > 0.8), "{tightest:?}");
    }
}
