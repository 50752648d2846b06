//! A tree as a few thousand spheres, for all that needs its mass and not its leaves: the fit, light and shadow.

use glam::{DVec3, Vec3};

use super::recursive::spatial::SpatialPose;
use super::recursive::stem::Stem;
use super::recursive::summary::{POINTS, Summaries};

/// A ball of foliage or wood, in scene units.
#[derive(Clone, Copy, Debug)]
pub struct BoundingSphere {
    pub center: Vec3,
    pub radius: f32,
    /// What it shows from a typical side.
    pub area: f32,
    /// It is leaves or fine twigs, and not a limb.
    pub is_crown: bool,
}

/// Subtrees that spread less than `grain` are not opened. After `budget` stems the grain grows.
pub fn bounding_spheres(
    spatial: &SpatialPose,
    summaries: &Summaries,
    root: &Stem,
    grain: f64,
    budget: usize,
    mut take: impl FnMut(BoundingSphere),
) {
    if let Some(trace) = spatial.plan.trace() {
        return trace.bounding_spheres(spatial, root, grain, budget, take);
    }
    let foliage = spatial.plan.foliage();
    let mut queue = std::collections::VecDeque::from([*root]);
    let mut visited = 0;
    while let Some(stem) = queue.pop_front() {
        visited += 1;
        // A leaf shows half of its face, on average.
        let leaf_area = foliage.map_or(0.0, |foliage| 0.5 * foliage.area() * spatial.leafiness(&stem));
        let length = stem.curve.chord().length();
        let pieces = ((length / grain) as usize).clamp(1, 48);
        for piece in 0..pieces {
            let at = (piece as f64 + 0.5) / pieces as f64;
            let radius = spatial.radius(&stem, at);
            let area = (1.7 * radius * length / pieces as f64) as f32;
            let radius = if pieces == 1 { radius.max(length / 2.0) } else { radius };
            take(BoundingSphere {
                center: stem.point(at).as_vec3(),
                radius: radius as f32,
                area,
                is_crown: false,
            });
        }
        let ([summary, next], share) = summaries.about(spatial, &stem);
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
                take(BoundingSphere {
                    center,
                    radius,
                    area: area.min(40.0 * spread * spread) * share,
                    is_crown: true,
                });
            }
            continue;
        }
        if let Some((foliage, sprig)) =
            foliage.and_then(|foliage| Some((foliage, spatial.sprig(&stem, foliage)?)))
        {
            let pieces = ((f64::from(sprig.point(1.0).length()) / grain) as usize + 1).min(16);
            let leaf = sprig.length * sprig.opening;
            let area = foliage.count as f32 * leaf_area * leaf * leaf / pieces as f32;
            for piece in 0..pieces {
                let offset: DVec3 = sprig.point(0.2 + 0.8 * (piece as f32 + 0.7) / pieces as f32).as_dvec3();
                take(BoundingSphere {
                    center: (stem.base.now + offset).as_vec3(),
                    radius: leaf * (0.7 + 0.7 * foliage.stalk),
                    area,
                    is_crown: true,
                });
            }
        }
        spatial.children(&stem, |_, child| queue.push_back(*child));
    }
}

#[cfg(test)]
mod tests {
    use crate::plant::samples::{figure, skeleton};

    #[test]
    fn the_spheres_of_a_tree_or_a_grammar_span_what_its_skeleton_does() {
        for toml in [
            "[tree]\nvolume = true\nroll_jitter = 90",
            "[lsystem]\naxiom = 'A'\nrules = 'A -> F[&FA]/(120)[&FA]'\nangle = 30",
        ] {
            let (tree, [_, high]) = (figure(toml), skeleton(toml).bounds(None).unwrap());
            let (spatial, mut top) = (tree.spatial().unwrap(), 0.0);
            super::bounding_spheres(
                &spatial,
                &tree.subtrees,
                &spatial.root(0),
                high.y / 40.0,
                3000,
                |sphere| {
                    top = f32::max(top, sphere.center.y + sphere.radius);
                },
            );
            assert!((f64::from(top) / high.y - 1.0).abs() < 0.04, "{top} against {high}");
        }
    }
}
