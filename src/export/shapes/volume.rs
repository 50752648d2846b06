//! The shapes of a figure with volume, in their own colours and without light.

use std::ops::ControlFlow;

use glam::DVec3;

use super::{BENT_PIECES, Shape, ShapeKind};
use crate::error::Result;
use crate::figure::trace::mass::Standing;
use crate::figure::volume::{stance::Stance, stem::Stem};
use crate::frame::shot::Shot;
use crate::{color, interrupt};

/// Of a trace, only the leaves. `pen` is a width that replaces every limb's own.
pub fn each_shape(
    shot: &Shot,
    stance: &Stance,
    pen: Option<f64>,
    shape: &mut Shape,
    mut take: impl FnMut(&Shape) -> Result<()>,
) -> Result<()> {
    let stance = stance.unzoomed();
    let (plan, flutters) = (stance.plan, shot.wind.flutters());
    let mut give = |(kind, level, width, color), points: &mut dyn Iterator<Item = DVec3>| {
        (shape.kind, shape.level, shape.width, shape.color) = (kind, level, width, color::bytes(color));
        shape.points.clear();
        shape.z.clear();
        for point in points.map(|point| point + 0.0) {
            shape.points.push([point.x, point.y]);
            shape.z.push(point.z);
        }
        take(shape)
    };
    let mut write = |stem: &Stem| {
        interrupt::check()?;
        let pieces = if stem.curve.bending(0.0) + stem.curve.bending(1.0) > 0.0 { BENT_PIECES } else { 1 };
        let width = pen.unwrap_or_else(|| 2.0 * stance.plain_radius(stem, 0.0));
        if plan.trace().is_none() {
            give(
                (ShapeKind::Branch, stem.level, width, plan.gradient.at(stem.tones[1])),
                &mut (0..=pieces).map(|index| stem.point(f64::from(index) / f64::from(pieces))),
            )?;
        }
        let Some((foliage, sprig)) =
            plan.foliage().and_then(|foliage| Some((foliage, stance.sprig(stem, foliage)?)))
        else {
            return Ok(());
        };
        let phase = foliage.phase(stance.season, sprig.tint);
        let count = if phase.unfurled > 0.0 { (foliage.count as f32 * phase.kept).round() as u32 } else { 0 };
        (0..count).try_for_each(|index| {
            let blade = sprig.blade(foliage, &flutters, index);
            let (base, length) =
                (stem.base.now + blade.base.as_dvec3(), f64::from(blade.length * phase.unfurled));
            let base = base.with_y(base.y.max(stem.floor + length));
            give(
                (
                    ShapeKind::Leaf,
                    stem.level,
                    length * f64::from(foliage.width),
                    foliage.color_in(stance.season, sprig.tint(index)),
                ),
                &mut [base, base + blade.axis.as_dvec3() * length].into_iter(),
            )
        })
    };
    let root = stance.root(shot.seed);
    if let Some(trace) = plan.trace() {
        let standing = Standing::new(trace, &stance, &root, true);
        return (0..trace.fronds.len() as u32)
            .filter_map(|index| standing.twig(index, 1.0))
            .try_for_each(|twig| write(&twig));
    }
    let outcome = stance.depth_first(&root, |stem| {
        write(stem).map_or_else(ControlFlow::Break, |()| ControlFlow::Continue(true))
    });
    outcome.break_value().map_or(Ok(()), Err)
}
