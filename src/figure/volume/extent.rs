//! A tree as a few thousand puffs, for all that needs its mass and not its leaves: the fit, light and shadow.

use glam::{DVec3, Vec3};

use super::stance::Stance;
use super::stem::Stem;
use super::summary::{POINTS, Summaries};

/// A ball of foliage or wood, in scene units.
#[derive(Clone, Copy, Debug)]
pub struct Puff {
    pub center: Vec3,
    pub radius: f32,
    /// What it shows from a typical side.
    pub area: f32,
    /// It is leaves or fine twigs, and not a limb.
    pub is_crown: bool,
}

/// Subtrees that spread less than `grain` are not opened. After `budget` stems the grain grows.
pub fn puffs(
    stance: &Stance,
    summaries: &Summaries,
    root: &Stem,
    grain: f64,
    budget: usize,
    mut take: impl FnMut(Puff),
) {
    if let Some(trace) = stance.plan.trace() {
        return trace.puffs(stance, root, grain, budget, take);
    }
    let foliage = stance.plan.foliage();
    let mut queue = std::collections::VecDeque::from([*root]);
    let mut visited = 0;
    while let Some(stem) = queue.pop_front() {
        visited += 1;
        // A leaf shows half of its face, on average.
        let leaf_area = foliage.map_or(0.0, |foliage| 0.5 * foliage.area() * stance.leafiness(&stem));
        let length = stem.curve.chord().length();
        let pieces = ((length / grain) as usize).clamp(1, 48);
        for piece in 0..pieces {
            let at = (piece as f64 + 0.5) / pieces as f64;
            let radius = stance.radius(&stem, at);
            let area = (1.7 * radius * length / pieces as f64) as f32;
            let radius = if pieces == 1 { radius.max(length / 2.0) } else { radius };
            take(Puff { center: stem.point(at).as_vec3(), radius: radius as f32, area, is_crown: false });
        }
        let ([summary, next], share) = summaries.about(stance, &stem);
        let size = (stem.size * stem.swell) as f32;
        let spread = summary.spread * size;
        let spent = (visited + queue.len()) as f64 / budget as f64;
        if stem.remaining > 0.0
            && (f64::from(spread) < grain * spent.max(1.0).powi(2) || spent > 8.0 || stem.level > 300)
        {
            let leaves = summary.leaves + share * (next.leaves - summary.leaves);
            let area = (leaves * leaf_area + summary.wood * stem.girth as f32) * size * size;
            let count = ((2.0 * f64::from(spread) / grain).powi(2) as usize).clamp(1, POINTS);
            let frame = (stem.sway * stem.frame).as_quat();
            for point in
                if count < 4 { std::slice::from_ref(&summary.center) } else { &summary.points[..count] }
            {
                let (radius, share) =
                    if count < 4 { (spread, 1.0) } else { (0.4 * spread, 1.0 / count as f32) };
                let center = stem.base.now.as_vec3() + Vec3::from(frame * *point) * size;
                take(Puff { center, radius, area: area.min(40.0 * spread * spread) * share, is_crown: true });
            }
            continue;
        }
        if let Some((foliage, sprig)) =
            foliage.and_then(|foliage| Some((foliage, stance.sprig(&stem, foliage)?)))
        {
            let pieces = ((f64::from(sprig.point(1.0).length()) / grain) as usize + 1).min(16);
            let leaf = sprig.length * sprig.opening;
            let area = foliage.count as f32 * leaf_area * leaf * leaf / pieces as f32;
            for piece in 0..pieces {
                let offset: DVec3 = sprig.point(0.2 + 0.8 * (piece as f32 + 0.7) / pieces as f32).as_dvec3();
                take(Puff {
                    center: (stem.base.now + offset).as_vec3(),
                    radius: leaf * (0.7 + 0.7 * foliage.stalk),
                    area,
                    is_crown: true,
                });
            }
        }
        stance.children(&stem, |_, child| queue.push_back(*child));
    }
}
