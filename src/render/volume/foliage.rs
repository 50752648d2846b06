//! Paints a part's leaves, and the cloud that stands in for what grows from it.
//!
//! Small leaves are drawn as tufts. What is under the grain, or mostly hidden, is drawn fewer and larger, with
//! the same area between them.

use glam::{FloatExt, Vec2, Vec3, Vec3A};

use super::bunch::{Bunch, passed};
use super::instances::Batch;
use super::sight::Sight;
use super::survey::{Part, Role};
use super::{distant, tuft, wood};
use crate::motion::smoothstep;
use crate::plant::growth::recursive::sprig::{SHOOT_LEAVES, Sprig, draw};
use crate::plant::growth::recursive::summary::POINTS;
use crate::rules::plan::foliage::Foliage;

/// What shows less than this is left out, and what shows more than this is whole.
const HIDDEN: (f32, f32) = (0.035, 0.08);
/// Between these shares that show, backing tufts give way to all else.
const BACKING: (f32, f32) = (0.25, 0.35);
/// Between these lengths in pixels, tufts give way to single leaves.
pub const CLOSE_PX: (f32, f32) = (12.0, 16.0);
/// A twig with fewer leaves than this has no tuft.
const FEW: u32 = 8;
/// Single leaves are merged under this share of the grain.
const LEAF_GRAIN: f32 = 0.2;

pub fn paint(sight: &Sight, part: &Part, batch: &mut Batch) {
    let showing = smoothstep(HIDDEN.0, HIDDEN.1, part.seen / sight.thrift);
    if showing == 0.0 {
        return;
    }
    if part.role == Role::Distant {
        return distant::paint(sight, part, showing, batch);
    }
    if part.cloud > 0.0 {
        cloud(sight, part, part.cloud * showing, batch);
    }
    if let Some(foliage) = sight.figure.plan.foliage().filter(|_| part.weight > part.cloud)
        && let Some(sprig) = sight.spatial.sprig(&part.stem, foliage)
    {
        leaves(sight, part, &sprig, foliage, (part.weight - part.cloud) * showing, batch);
    }
}

/// The grain for a part: coarser the less of it is seen.
pub fn grain(sight: &Sight, part: &Part) -> f32 {
    sight.grain * part.coarseness * (1.0 + 0.5 * smoothstep(0.4, 0.0, part.seen))
}

/// Each index under `count`, with the share of its length that it has. The last one shrinks away.
pub fn shares(count: f32) -> impl Iterator<Item = (u32, f32)> {
    (0..count.ceil() as u32).map(move |index| (index, (count - index as f32).min(1.0).sqrt()))
}

/// The area of the tufts that hold leaves whose squared lengths add up to `squares`.
fn tuft_area(foliage: &Foliage, squares: f32, is_backing: bool) -> f32 {
    0.5 * foliage.area() * squares / if is_backing { tuft::BACKING_DENSITY } else { tuft::DENSITY }
}

/// The share of a part that is not drawn as backing.
pub fn frontness(sight: &Sight, part: &Part) -> f32 {
    // Needles are longer than a dense tuft of them is wide.
    if sight.has_tufts && sight.figure.plan.foliage().is_some_and(|foliage| foliage.area() > 0.1) {
        smoothstep(BACKING.0, BACKING.1, part.seen / sight.thrift)
    } else {
        1.0
    }
}

fn leaves(sight: &Sight, part: &Part, sprig: &Sprig, foliage: &Foliage, weight: f32, batch: &mut Batch) {
    let stem = &part.stem;
    let to_home = (stem.unit_size / (stem.size * stem.swell)) as f32;
    let tip = if foliage.strand > 0.0 {
        stem.unit_base + Vec3::from(sprig.point(1.0)) * to_home
    } else {
        stem.unit_point(1.0)
    };
    let phase = foliage.phase(sight.spatial.season, sprig.tint);
    let sprig = Sprig { opening: sprig.opening * phase.unfurled, ..sprig.turned(&sight.turn, 1.0) };
    let weight = if phase.unfurled > 0.0 { weight * phase.kept } else { 0.0 };
    let (origin, end) = (sight.view(stem.base.now), sprig.point(1.0));
    let reach =
        0.65 * end.length() + sprig.length * (2.5 + foliage.stalk) + sight.grain / sight.scale(origin.z);
    if weight <= 0.0 || !sight.shows(origin + end / 2.0, reach) {
        return;
    }
    let bunch = Bunch::new(sight, part, foliage, &sprig, [stem.unit_base.lerp(tip, 0.3), tip]);
    let scale = sight.scale(sight.view(stem.base.rest + stem.rest_curve.chord() * stem.swell).z);
    let (px, count) = (sprig.length * scale, foliage.count as f32);
    let (front, single) = if sight.has_tufts && foliage.count >= FEW {
        (
            frontness(sight, part),
            smoothstep(CLOSE_PX.0, CLOSE_PX.1, px / (sight.coarseness * part.coarseness)),
        )
    } else {
        (1.0, 1.0)
    };
    let single = single * front;

    for (is_backing, weight) in [(false, weight * (front - single)), (true, weight * (1.0 - front))] {
        if weight <= 0.0 {
            continue;
        }
        let area = tuft_area(foliage, count * (sprig.length * sprig.opening).powi(2), is_backing);
        let most = count / tuft::LEAVES as f32 / if is_backing { 3.0 } else { 1.0 };
        if foliage.strand > 0.0 {
            let pieces = most.round().clamp(2.0, 6.0);
            for piece in 0..pieces as u32 {
                let ends = [-0.1, 1.1].map(|end| (0.1 + 0.9 * (piece as f32 + end) / pieces).min(1.0));
                let [start, end] = ends.map(|at| sprig.point(at));
                let width = weight * area / pieces / start.distance(end).max(area.sqrt() / pieces);
                bunch.tuft(
                    start.midpoint(end),
                    end - start,
                    width,
                    ends[0].midpoint(ends[1]),
                    (piece, is_backing),
                    batch,
                );
            }
        } else {
            // Tufts too small to show their leaves may be more, with fewer in each.
            let tufts = (area * (scale / grain(sight, part)).powi(2))
                .min(most * (1.0 + 2.5 * smoothstep(3.0, 1.5, px)))
                .max(1.0);
            for (index, share) in shares(tufts * weight) {
                let (at, out, reach) = sprig.shoot(foliage, index + 1);
                let center = sprig.point(if tufts < 1.5 { 0.75 } else { at })
                    + out * (0.7 * reach * (1.0 - 0.7 / tufts));
                bunch.round_tuft(center, out, share * (area / tufts).sqrt(), at, (index, is_backing), batch);
            }
        }
    }
    if single == 0.0 {
        return;
    }
    let detail = smoothstep(7.0, 14.0, px);
    let stalk = 0.012
        * sprig.length
        * sprig.opening
        * detail
        * single
        * smoothstep(0.35, 0.5, part.seen / sight.thrift.max(1.0));
    let mut hair = |ends: [Vec3A; 2]| {
        wood::hair(sight, stem, ends.map(|end| origin + end), bunch.lag, stalk, bunch.light[1], batch);
    };
    if foliage.strand > 0.0 && stalk > 0.0 {
        (0..12).for_each(|piece| hair([piece, piece + 1].map(|end: u8| sprig.point(f32::from(end) / 12.0))));
    }
    let kept = (px * sprig.opening / (LEAF_GRAIN * grain(sight, part))).powi(2).clamp(count.recip(), 1.0);
    let count = count * kept * weight * single;
    for shoot in
        (0..(count.ceil() as u32).div_ceil(SHOOT_LEAVES)).filter(|_| foliage.stalk > 0.0 && stalk > 0.0)
    {
        let (at, out, reach) = sprig.shoot(foliage, shoot);
        hair([sprig.point(at), sprig.point(at) + out * reach * sight.presence(origin.z).0]);
    }
    for (index, share) in shares(count) {
        let mut blade = sprig.blade(foliage, &sight.flutters, index);
        // It is enlarged about its middle.
        blade.base -= blade.axis * (blade.length * (kept.sqrt().recip() - 1.0) * share / 2.0);
        blade.length *= share / kept.sqrt();
        bunch.leaf(&blade, detail, index, batch);
    }
}

fn cloud(sight: &Sight, part: &Part, weight: f32, batch: &mut Batch) {
    let stem = &part.stem;
    let ([summary, next], share) = sight.figure.subtrees.about(&sight.spatial, stem);
    let size = (stem.size * stem.swell) as f32;
    let sprig = sight.spatial.bare_sprig(stem).turned(&sight.turn, 1.0);
    let (axes, origin) = (sprig.frame, sight.view(stem.base.now));
    let (center, spread) =
        (summary.center.lerp(next.center, share), summary.spread.lerp(next.spread, share) * size);
    if !sight.shows(origin + axes * center * size, 3.5 * spread) {
        return;
    }
    let point = |index: u32| {
        let slot = (index as usize + (stem.hash >> 40) as usize) % POINTS;
        axes * (summary.points[slot].lerp(next.points[slot], share) * size
            + draw(stem.hash, index).lean * (0.4 * spread))
    };
    let middle = stem.unit_base + Vec3::from(stem.frame.as_quat() * center) * stem.unit_size as f32;
    let rest = sight.view(stem.base.rest).z;
    let grain = grain(sight, part) / sight.scale(rest);

    let foliage = sight.figure.plan.foliage();
    let wood =
        (summary.wood.lerp(next.wood, share) * stem.girth as f32 * size * size).min(8.0 * spread * spread);
    let leafiness = sight.spatial.leafiness(stem);
    let bareness = 1.0 - leafiness;
    let (hairs, showing) =
        (if bareness > 0.0 { 3 } else { 1 }, smoothstep(0.7, 0.9, part.seen).max(bareness));
    for index in (0..hairs).filter(|_| showing > 0.0) {
        let end = point(index);
        let start = axes.y_axis * size * (0.3 + 0.7 * draw(stem.hash, index).reach);
        let end = end + (end - start) * 0.25;
        let radius = if index == 0 { showing } else { bareness } * weight * wood
            / hairs.max(3) as f32
            / (1.6 * start.distance(end).max(0.5 * spread));
        let light: Vec2 = passed(sight.light(stem, middle), 0.8);
        wood::hair(sight, stem, [origin + start, origin + end], rest - origin.z, radius, light, batch);
    }

    let Some(foliage) = foliage.filter(|_| leafiness > 0.0) else { return };
    let bunch = Bunch::new(sight, part, foliage, &sprig, [middle; 2]);
    // Beyond this it is opaque.
    let squares = (summary.leaves.lerp(next.leaves, share) * size * size * leafiness)
        .min(24.0 * spread * spread / foliage.area());
    let leaf = sight.spatial.leaf_length(stem, foliage) as f32;
    let fall = 0.6 * leaf * (foliage.strand / foliage.size.max(1e-9)) as f32;
    let center = axes * center * size;
    let front = frontness(sight, part);
    for (is_backing, weight) in
        [(false, weight * front), (true, weight * (1.0 - front))].into_iter().filter(|_| sight.has_tufts)
    {
        let area = tuft_area(foliage, squares, is_backing);
        let tufts = (area / grain.powi(2).max(tuft_area(foliage, tuft::LEAVES as f32 * leaf * leaf, false)))
            .clamp(1.0, 12.0);
        for (index, share) in shares(tufts * weight) {
            let (place, width) =
                (center.lerp(point(index), 1.0 - 0.8 / tufts), share * (area / tufts).sqrt());
            if fall > width {
                bunch.tuft(
                    place - sprig.up * fall / 2.0,
                    -sprig.up * fall,
                    width * width / fall,
                    1.0,
                    (index, is_backing),
                    batch,
                );
            } else {
                bunch.round_tuft(
                    place,
                    (place - 0.5 * center).normalize_or_zero(),
                    width,
                    1.0,
                    (index, is_backing),
                    batch,
                );
            }
        }
    }
    if sight.has_tufts {
        return;
    }
    let length = leaf.max(LEAF_GRAIN * grain).max((squares / 48.0).sqrt()).min(squares.sqrt());
    for (index, share) in shares(weight * squares / (length * length).max(1e-30)) {
        let mut blade = sprig.blade(foliage, &sight.flutters, index);
        (blade.length, blade.foot) = (length * share, center);
        blade.base = point(index) - blade.axis * (blade.length / 2.0) - sprig.up * (fall * blade.at);
        bunch.leaf(&blade, 0.0, index, batch);
    }
}
