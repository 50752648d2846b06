//! Finds the twig that the pointer means, for the view to ride on and to fly to.

use glam::{DVec2, DVec3};

use super::{View, approach};
use crate::plant::growth::recursive::stem::Stem;
use crate::shot::Shot;

/// What is nearer than this share of the way to the point looked at has shrunk away, and from here it is whole.
const NEAR: (f32, f32) = (0.42, 0.72);
/// An endless tree shrinks away between these multiples of that way.
pub const FAR: (f32, f32) = (2.4, 3.4);

const BEAM: usize = 64;
const MOST_POINTS: usize = 20_000;
/// The height of the view at which a dive into a living tree rests.
const CLOSEST_CM: f64 = 60.0;
/// The twig has about this share of the view's height.
const TWIG_SHARE: f64 = 1.0 / 60.0;

/// And the bough has less than this.
const BOUGH_SHARE: f64 = 0.3;

pub struct Aim {
    /// The shot's own view, anchored on that twig.
    pub view: View,
    /// Where the twig is, in view space.
    pub point: DVec3,
    /// The middle of the foliage of the bough that bears it. A dive that heads there stays among leaves.
    pub bough: DVec3,
    /// The logarithm of the zoom that is left before the figure ends there.
    pub room: f64,
}

/// `pointer` is in the picture's heights from its middle.
pub fn aim(shot: &Shot, pointer: DVec2) -> Option<Aim> {
    let (spatial, eye) = (shot.spatial()?, shot.stage.as_ref()?.eye);
    if let Some(trace) = shot.figure.plan.trace() {
        let count = trace.items().count();
        let points = trace.items().step_by(1 + count / MOST_POINTS).map(|item| trace.base(item));
        return at_points(shot, points, 2.0 * trace.size / (count as f64).sqrt(), pointer);
    }
    if let Some(lives) = &shot.figure.lives {
        let tips = lives.tips(shot.age);
        return at_points(
            shot,
            tips.iter().step_by(1 + tips.len() / MOST_POINTS).map(|tip| tip.as_dvec3()),
            CLOSEST_CM,
            pointer,
        );
    }
    let is_endless = shot.is_endless();
    let spatial = if is_endless { spatial.boundless() } else { spatial };
    let (turn, distance) = (eye.axes().transpose(), eye.distance());
    // From outside, the pointer means the near side of the crown. Inside, it means what is in focus.
    let wanted = 1.0 - 0.3 * (1.0 - shot.log_zoom / 1.6).clamp(0.0, 1.0);
    let foliage = |stem: &Stem| {
        let summary = shot.figure.subtrees.about(&spatial, stem)[0];
        // An endless tree's finer twigs reach less far than its rules say.
        let size = stem.size * if shot.refinement > 0.0 { 0.75 } else { 1.0 };
        (
            turn * (stem.base.now + stem.sway * stem.frame * summary.center.as_dvec3() * size),
            f64::from(summary.spread) * stem.size,
        )
    };
    let cost = |stem: &Stem| {
        let (point, spread) = foliage(stem);
        let aside = (point - eye.unproject(pointer, point.z.min(distance))).length();
        let along = (point.z - (1.0 - wanted) * distance).abs();
        (aside - 1.2 * spread).max(0.0)
            + 0.15 * (along - 1.2 * spread).max(0.0)
            + 0.02 * aside / (1.0 + spread)
    };
    let starts = approach::starts(
        &shot.figure,
        &spatial,
        shot.seed,
        &shot.carried_view(),
        f64::from(FAR.1) * distance,
    );
    let mut beam: Vec<_> = starts
        .into_iter()
        .filter(|start| !start.is_opened)
        .map(|start| (cost(&start.stem), start, None))
        .collect();
    for _ in 0..400 {
        let (mut next, mut has_descended) = (Vec::new(), false);
        for (own, start, bough) in beam {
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
            // An endless tree has somewhere better to go than a stub.
            if next.len() == before && !(is_large && is_endless) {
                next.push((own, start, bough));
            }
        }
        next.sort_by(|a, b| a.0.total_cmp(&b.0));
        next.truncate(BEAM);
        beam = next;
        if !has_descended {
            break;
        }
    }
    let (_, twig, bough) = beam
        .iter()
        .find(|(_, start, _)| eye.relative_distance((turn * start.stem.base.now).z) > NEAR.0.into())?;
    let height = shot.figure.plan.root_size / twig.stem.size;
    let anchor = [&shot.view.anchor[..twig.shared], &twig.forks].concat();
    Some(Aim {
        view: View::at(anchor.into(), -twig.stem.base.now * height, height),
        point: turn * twig.stem.point(0.5),
        bough: bough.filter(|_| is_endless).unwrap_or(turn * twig.stem.point(0.5)),
        room: if twig.stem.remaining > 0.0 { f64::INFINITY } else { (0.3 / twig.stem.size).ln() },
    })
}

/// A trace or a living tree has nothing to ride on, so the view stays as it is. A dive ends at the height `closest`.
fn at_points(shot: &Shot, points: impl Iterator<Item = DVec3>, closest: f64, pointer: DVec2) -> Option<Aim> {
    let stage = shot.stage.as_ref()?;
    let (eye, turn) = (stage.eye, stage.eye.axes().transpose());
    let seen = points.map(|point| turn * (point - stage.center) / stage.height);
    let cost = |point: &DVec3| eye.project(*point).distance(pointer).max(0.02) - 0.01 * point.z.tanh();
    let point = seen
        .filter(|point| eye.relative_distance(point.z) > NEAR.1.into())
        .min_by(|a, b| cost(a).total_cmp(&cost(b)))?;
    let room = (stage.height / closest).ln();
    Some(Aim { view: shot.view.clone(), point, bough: point, room })
}
