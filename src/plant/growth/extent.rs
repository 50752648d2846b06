//! Approximates a plant by a few thousand bounding spheres, to which the camera is fitted. A breadth-first traversal
//! covers the large limbs, and small subtrees are replaced by the sample points of their precomputed summaries.

use glam::{DVec3, Vec3};

use super::recursive::spatial::SpatialPose;
use super::recursive::stem::Stem;
use super::recursive::summary::{POINTS, Summaries};

/// A sphere around some foliage or wood, in scene units.
#[derive(Clone, Copy, Debug)]
pub struct BoundingSphere {
    pub center: Vec3,
    pub radius: f32,
}

/// Calls `emit` with spheres that approximately cover everything that grows from `root`.
///
/// `grain` is the resolution, in scene units: a subtree that spreads less than this is not expanded. Once `budget`
/// stems have been visited or queued, that threshold rises.
pub fn bounding_spheres(
    spatial: &SpatialPose,
    summaries: &Summaries,
    root: &Stem,
    grain: f64,
    budget: usize,
    mut emit: impl FnMut(BoundingSphere),
) {
    if let Some(trace) = spatial.plan.trace() {
        return trace.bounding_spheres(spatial, root, grain, budget, emit);
    }
    let foliage = spatial.plan.foliage();
    let mut queue = std::collections::VecDeque::from([*root]);
    let mut visited = 0;
    while let Some(stem) = queue.pop_front() {
        visited += 1;
        let length = stem.curve.chord().length();
        let pieces = ((length / grain) as usize).clamp(1, 48);
        for piece in 0..pieces {
            let at = (piece as f64 + 0.5) / pieces as f64;
            let radius = spatial.radius(&stem, at);
            let radius = if pieces == 1 { radius.max(length / 2.0) } else { radius };
            emit(BoundingSphere { center: stem.point(at).as_vec3(), radius: radius as f32 });
        }
        // Of the two summaries that bracket the stem, take the one with fewer levels of branching.
        let summary = summaries.about(spatial.tiers, &stem)[0];
        let size = (stem.size * stem.swell) as f32;
        let spread = summary.spread * size;
        let spent = (visited + queue.len()) as f64 / budget as f64;
        if stem.remaining > 0.0
            && (f64::from(spread) < grain * spent.max(1.0).powi(2) || spent > 8.0 || stem.level > 300)
        {
            // Use the summary instead of descending: its sample points, or one sphere if the subtree is small.
            let count = ((2.0 * f64::from(spread) / grain).powi(2) as usize).clamp(1, POINTS);
            let frame = (stem.sway * stem.frame).as_quat();
            for point in
                if count < 4 { std::slice::from_ref(&summary.center) } else { &summary.points[..count] }
            {
                let center = stem.base.now.as_vec3() + Vec3::from(frame * *point) * size;
                emit(BoundingSphere { center, radius: if count < 4 { spread } else { 0.4 * spread } });
            }
            continue;
        }
        // Cover the stem's own leaves (its sprig) with a row of spheres, each about as large as a leaf on its stalk.
        if let Some((foliage, sprig)) =
            foliage.and_then(|foliage| Some((foliage, spatial.sprig(&stem, foliage)?)))
        {
            let pieces = ((f64::from(sprig.point(1.0).length()) / grain) as usize + 1).min(16);
            let leaf = sprig.length * sprig.opening;
            for piece in 0..pieces {
                let offset: DVec3 = sprig.point(0.2 + 0.8 * (piece as f32 + 0.7) / pieces as f32).as_dvec3();
                emit(BoundingSphere {
                    center: (stem.base.now + offset).as_vec3(),
                    radius: leaf * (0.7 + 0.7 * foliage.stalk),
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
