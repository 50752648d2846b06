//! Picks the twig under the pointer in a 3D figure, for the view to anchor on and zoom toward. A recursive tree is
//! searched by beam search down its limbs. L-systems and living trees are searched as a sample of points.
//!
//! View space here is that of `eye.rs`, whose axes turn with the camera.

use glam::{DVec2, DVec3};

use super::{View, approach};
use crate::plant::growth::recursive::stem::Stem;
use crate::shot::Shot;

/// Geometry near the camera has shrunk to nothing at `NEAR_HIDDEN`, and has its full size from `NEAR_WHOLE`. An endless
/// tree fades out again between `FAR_WHOLE` and `FAR_HIDDEN`. All are multiples of the distance to the look-at point.
pub const NEAR_HIDDEN: f32 = 0.42;
pub const NEAR_WHOLE: f32 = 0.72;
pub const FAR_WHOLE: f32 = 2.4;
pub const FAR_HIDDEN: f32 = 3.4;

const BEAM_WIDTH: usize = 64;
/// The most points that are sampled from an L-system or a living tree.
const MAX_POINTS: usize = 20_000;
/// The view height at which a dive (a continuous zoom) into a living tree stops.
const CLOSEST_CM: f64 = 60.0;
/// The search stops at twigs of about this fraction of the view's height.
const TWIG_SHARE: f64 = 1.0 / 60.0;

/// A twig's bough is its largest ancestor that is smaller than this fraction of the view's height.
const BOUGH_SHARE: f64 = 0.3;

/// The twig that was picked.
pub struct Aim {
    /// The shot's view, re-anchored on the twig without moving the picture.
    pub view: View,
    /// The twig's position in view space.
    pub point: DVec3,
    /// The centre of the foliage on the twig's bough, in view space. A dive that heads there stays among leaves.
    pub bough: DVec3,
    /// The logarithm of the zoom factor that is left before the figure runs out of detail there. It may be infinite.
    pub room: f64,
}

/// Picks the twig at `pointer`, which is in picture heights from the centre. `None` for a 2D figure, or if no twig is
/// visible.
pub fn aim(shot: &Shot, pointer: DVec2) -> Option<Aim> {
    let stage = shot.stage.as_ref()?;
    let Some((shot, spatial)) = shot.fractal().zip(shot.spatial()) else {
        let tips = stage.main().tips(&shot.specimen());
        let points = tips.iter().step_by(1 + tips.len() / MAX_POINTS).map(|tip| tip.as_dvec3());
        return at_points(shot, points, CLOSEST_CM, pointer);
    };
    if let Some(trace) = shot.figure.plan.trace() {
        let count = trace.items().count();
        let points = trace.items().step_by(1 + count / MAX_POINTS).map(|item| trace.base(item));
        return at_points(&shot, points, 2.0 * trace.size / (count as f64).sqrt(), pointer);
    }
    let eye = stage.eye;
    let is_endless = shot.is_endless();
    let spatial = if is_endless { spatial.boundless() } else { spatial };
    let (to_view, distance) = (eye.axes().transpose(), eye.distance());
    // The preferred depth, relative to the look-at point's: the near side of the crown from outside, and the look-at
    // point's own depth once the camera is inside.
    let depth = 1.0 - 0.3 * (1.0 - shot.log_zoom / 1.6).clamp(0.0, 1.0);
    // The centre and spread of a limb's foliage, in view space.
    let foliage = |stem: &Stem| {
        let summary = shot.figure.subtrees.about(spatial.tiers, stem)[0];
        // Twigs added by a zoom reach less far than their rules say.
        let size = stem.size * if shot.refinement > 0.0 { 0.75 } else { 1.0 };
        (
            to_view * (stem.base.now + stem.sway * stem.frame * summary.center.as_dvec3() * size),
            f64::from(summary.spread) * stem.size,
        )
    };
    // The cost is mostly the foliage's distance from the pointer's ray, and partly that from the preferred depth.
    let cost = |stem: &Stem| {
        let (point, spread) = foliage(stem);
        let aside = (point - eye.unproject(pointer, point.z.min(distance))).length();
        let along = (point.z - (1.0 - depth) * distance).abs();
        (aside - 1.2 * spread).max(0.0)
            + 0.15 * (along - 1.2 * spread).max(0.0)
            + 0.02 * aside / (1.0 + spread)
    };
    let starts = approach::starts(
        shot.figure,
        &spatial,
        shot.seed,
        &shot.carried_view(),
        f64::from(FAR_HIDDEN) * distance,
    );
    // Each entry is a cost, a limb, and the centre of its bough once that is known.
    let mut beam: Vec<_> = starts
        .into_iter()
        .filter(|start| !start.is_opened)
        .map(|start| (cost(&start.stem), start, None))
        .collect();
    for _ in 0..400 {
        let (mut next, mut has_descended) = (Vec::new(), false);
        for (score, start, bough) in beam {
            let bough = bough.or((start.stem.size < BOUGH_SHARE).then(|| foliage(&start.stem).0));
            let before = next.len();
            let is_large = start.stem.size > TWIG_SHARE;
            if is_large {
                spatial.children(&start.stem, |index, stem| {
                    let forks = [&start.forks[..], &[index as u32]].concat();
                    next.push((cost(stem), approach::Start { stem: *stem, forks, ..start }, bough));
                });
            }
            has_descended |= next.len() > before;
            // In an endless tree, drop a large limb with no children: others lead deeper.
            if next.len() == before && !(is_large && is_endless) {
                next.push((score, start, bough));
            }
        }
        next.sort_by(|a, b| a.0.total_cmp(&b.0));
        next.truncate(BEAM_WIDTH);
        beam = next;
        if !has_descended {
            break;
        }
    }
    let (_, twig, bough) = beam.iter().find(|(_, start, _)| {
        eye.relative_distance((to_view * start.stem.base.now).z) > NEAR_HIDDEN.into()
    })?;
    let height = shot.figure.plan.root_size / twig.stem.size;
    let anchor = [&shot.view.anchor[..twig.shared], &twig.forks].concat();
    Some(Aim {
        view: View::at(anchor.into(), -twig.stem.base.now * height, height),
        point: to_view * twig.stem.point(0.5),
        bough: bough.filter(|_| is_endless).unwrap_or(to_view * twig.stem.point(0.5)),
        room: if twig.stem.remaining > 0.0 { f64::INFINITY } else { (0.3 / twig.stem.size).ln() },
    })
}

/// Picks the best of `points`, which are in scene units. An L-system or a living tree has no branch to anchor on, so
/// the view is unchanged. A dive stops at the view height `closest`.
fn at_points(shot: &Shot, points: impl Iterator<Item = DVec3>, closest: f64, pointer: DVec2) -> Option<Aim> {
    let stage = shot.stage.as_ref()?;
    let (eye, to_view) = (stage.eye, stage.eye.axes().transpose());
    let in_view = points.map(|point| to_view * (point - stage.center) / stage.height);
    let cost = |point: &DVec3| eye.project(*point).distance(pointer).max(0.02) - 0.01 * point.z.tanh();
    let point = in_view
        .filter(|point| eye.relative_distance(point.z) > NEAR_WHOLE.into())
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
    let room = (stage.height / closest).ln();
    Some(Aim { view: shot.view.clone(), point, bough: point, room })
}
