//! Precomputed summaries of a recursive tree's subtrees, for use without traversing them: a bounding radius, sample
//! positions of the last twigs, and the load in the wind. They are built bottom-up by dynamic programming, for each
//! rule and each number of remaining generations.
//!
//! A generation is one level of branching, and `Tiers` says how many a tree has and how much they shrink.

use glam::{DQuat, Vec3, Vec3A};

use super::load;
use super::stem::Stem;
use crate::hash::{self, Purpose};
use crate::plant::beam::{Beam, Load};
use crate::rules::plan::{Attachment, Child, Plan, Primitive, Rule};
use crate::rules::tiers::Tiers;

/// The number of sample points in a summary.
pub const POINTS: usize = 32;
/// The tables end here: all subtrees with more generations share the last summaries.
const GENERATIONS: usize = 48;
/// Summaries per generation, in the table for subtrees that a minimum length ends.
const STEPS: usize = 3;

/// Describes a subtree whose first limb has size 1 and girth 1, in that limb's frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Summary {
    /// Bounding radius about the subtree's base.
    pub radius: f64,
    /// Typical positions of the last twigs.
    pub points: [Vec3A; POINTS],
    /// The mean of `points`.
    pub center: Vec3A,
    /// The RMS distance of the foliage from `center`.
    pub spread: f32,
    /// The subtree's weight when its parent samples points: the area of its leaves, or of its last twigs if the tree
    /// has no foliage.
    tips: f32,
    /// The subtree's load if its first limb were 1 m long.
    load: Load,
    pub beam: Beam,
}

#[derive(Debug, Default)]
pub struct Summaries {
    /// One table for subtrees that the depth limit ends, and one for those that a minimum length ends. Each is indexed
    /// by `step * rules + rule`, where `step` counts up from the tips.
    tables: [Vec<Summary>; 2],
    rules: usize,
}

impl Summaries {
    pub fn new(plan: &Plan, tiers: &Tiers) -> Self {
        let rules = plan.rules.len();
        // An L-system's turtle drawing has no subtrees, so one summary covers its bounding box.
        if let Some(trace) = plan.trace() {
            let [low, high] = trace.bounds.map(|corner| corner / plan.root_size);
            let (radius, spread) =
                (1.3 * low.abs().max(high.abs()).length() + 1.0, low.distance(high) as f32 / 3.0);
            let whole =
                Summary { radius, spread, center: low.midpoint(high).as_vec3a(), ..Summary::default() };
            return Self { tables: [vec![whole], vec![whole]], rules };
        }
        // `steps` is the number of summaries per generation, and `drop` how many steps nearer the tips a child is.
        let table = |steps: usize, drop: &dyn Fn(&Child) -> usize| {
            let mut table: Vec<Summary> = Vec::new();
            for step in 0..=steps * GENERATIONS.min(tiers.last.saturating_add(2) as usize) {
                for rule in &plan.rules {
                    let below = |child: &Child| {
                        Some(table[step.checked_sub(drop(child))? * rules + child.rule as usize])
                    };
                    let summary =
                        summarize(plan, tiers, rule, (step / steps) as u32, table.len() as u64, below);
                    table.push(summary);
                }
            }
            table
        };
        let by_length = |child: &Child| {
            ((tiers.generations_in(-child.log_scale) * STEPS as f64).round() as usize).max(STEPS)
        };
        Self { tables: [table(1, &|_| 1), table(STEPS, &by_length)], rules }
    }

    /// The two summaries that bracket a stem, whose last generation may be only partly grown.
    #[inline]
    pub fn about(&self, tiers: &Tiers, stem: &Stem) -> [&Summary; 2] {
        self.between(tiers, stem, stem.remaining).0
    }

    /// The two summaries that bracket a stem with `remaining` generations after it, and the interpolation weight from
    /// the first to the second.
    #[inline]
    pub fn between(&self, tiers: &Tiers, stem: &Stem, remaining: f64) -> ([&Summary; 2], f32) {
        let (table, position) = match tiers.part_of_generation(stem.level, stem.log_size) {
            Some(part) => (1, (remaining + part) * STEPS as f64),
            None => (0, remaining),
        };
        let table = &self.tables[table];
        let summary =
            |index: usize| &table[index.min(table.len() / self.rules - 1) * self.rules + stem.rule as usize];
        let position = position.clamp(0.0, 1e6);
        (
            [summary(position as usize), summary(position as usize + 1)],
            (position - (position as usize) as f64) as f32,
        )
    }

    /// A radius about a stem's base that bounds its subtree in any wind.
    #[inline]
    pub fn reach(&self, plan: &Plan, tiers: &Tiers, stem: &Stem) -> f64 {
        let known = self.about(tiers, stem)[1].radius;
        // Past the tables' end, a geometric series of ever smaller limbs bounds the subtree.
        let radius = if stem.remaining > GENERATIONS as f64 {
            known.max(2.0 / (1.0 - tiers.shrinkage(1)))
        } else {
            known
        };
        (radius + stem.girth * thickness(plan.rule(stem.rule))) * stem.size * stem.swell
    }
}

/// The width at the base of a rule's limb, including its flare.
fn thickness(rule: &Rule) -> f64 {
    if let Some(Primitive::Limb { widths, flare, .. }) = rule.primitives.first() {
        widths[0] * (1.0 + flare)
    } else {
        0.0
    }
}

/// Summarizes a rule's subtree with `remaining` generations after its first limb. `below` gives each child's summary,
/// or `None` if the tree ends before that child.
fn summarize(
    plan: &Plan,
    tiers: &Tiers,
    rule: &Rule,
    remaining: u32,
    seed: u64,
    below: impl Fn(&Child) -> Option<Summary>,
) -> Summary {
    let form = plan.form();
    let length =
        if let Some(Primitive::Limb { length, .. }) = rule.primitives.first() { *length } else { 1.0 };
    // The margin allows for a curved or gnarled limb, which strays from its chord.
    let longest = 1.15 * length * f64::from(1.0 + form.length_jitter);
    let mut summary = Summary { radius: longest, ..Summary::default() };
    let (mut hang, mut leaves) = (0.0, 0.0);
    if let Some(foliage) = plan.foliage().filter(|foliage| remaining < foliage.levels) {
        let shrinkage = tiers.shrinkage(remaining);
        leaves = (f64::from(foliage.count)
            * (foliage.size_on(|| tiers.shrinkage(tiers.last)) * shrinkage).powi(2)) as f32;
        summary.radius +=
            (foliage.longest() + foliage.size * f64::from(foliage.stalk) + foliage.strand) * shrinkage;
        hang = (0.6 * foliage.strand * shrinkage) as f32;
    }
    (summary.load, summary.beam) = load::weigh(plan, rule, |child| Some(below(child)?.load));
    let own_tips = if plan.foliage().is_some() { leaves } else { f32::from(remaining == 0) };
    // For each child: its weight in `tips`, the child, its height along the limb, and its summary.
    let mut parts = Vec::new();
    for (child, other) in rule
        .children
        .iter()
        .filter(|child| child.chance > 0.0)
        .filter_map(|child| Some((child, below(child)?)))
    {
        let Attachment::Limb { at, .. } = child.attachment else { continue };
        let share = (child.chance * (1.0 - form.absence) * child.scale * child.scale) as f32;
        summary.radius = summary.radius.max(at * longest + child.scale * other.radius);
        parts.push((share * other.tips, child, at * length, other));
    }
    summary.tips = (own_tips + parts.iter().map(|part| part.0).sum::<f32>()).clamp(1e-12, 1e12);
    let roll_jitter = plan.habit().map_or(0.0, |habit| habit.roll_jitter);
    for (index, point) in summary.points.iter_mut().enumerate() {
        let hash = hash::child(seed, index as u64);
        // A golden-ratio sequence picks a child in proportion to its weight, or else the limb itself.
        let mut choice = (index as f32 * 0.618_034 + 0.3).fract() * summary.tips;
        let part = parts.iter().find(|part| {
            choice -= part.0;
            choice < 0.0
        });
        let random = |purpose| hash::signed(hash, purpose);
        *point = match part {
            Some((_, child, height, other)) => {
                let frame = DQuat::from_rotation_y(roll_jitter * random(Purpose::Roll))
                    * child.frame
                    * DQuat::from_rotation_z(f64::from(form.angle_jitter) * random(Purpose::Angle));
                Vec3A::Y * *height as f32
                    + frame.as_quat() * other.points[(hash >> 9) as usize % POINTS] * child.scale as f32
            }
            None => Vec3::new(0.0, length as f32 * (0.6 + 0.4 * random(Purpose::Length) as f32), 0.0).into(),
        };
    }
    summary.center = summary.points.iter().sum::<Vec3A>() / POINTS as f32;
    let squares: f32 = summary.points.iter().map(|point| point.distance_squared(summary.center)).sum();
    // Leaves scatter about their twigs by `loose`, and hang below them on strands by `hang`.
    let loose = plan.foliage().map_or(0.0, |foliage| {
        (foliage.size * tiers.shrinkage(remaining)) as f32 * (0.5 + 0.7 * foliage.stalk)
    });
    summary.spread = (squares / POINTS as f32 + loose * loose + hang * hang).sqrt();
    summary
}

#[cfg(test)]
mod tests {
    use crate::plant::samples::{figure, skeleton};

    #[test]
    fn the_reach_holds_every_leaf() {
        let toml = "[tree]\nvolume = true\ndepth = 6\nroll_jitter = 90\n[leaves]\nshape = 'leaf'\nstalk = 2";
        let (tree, plant) = (figure(toml), skeleton(toml));
        let spatial = tree.spatial().unwrap();
        let furthest = plant.blades(None).map(|blade| blade.base.length());
        let ratio =
            furthest.fold(0.0, f64::max) / tree.subtrees.reach(&tree.plan, &tree.tiers, &spatial.root(0));
        assert!((0.5..1.0).contains(&ratio), "{ratio}");
    }
}
