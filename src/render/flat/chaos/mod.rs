//! The chaos game: a second way to draw, beside the walk, for function systems alone.
//!
//! It places no primitives. The GPU follows random points through the maps and counts their hits in the ink
//! buffer. It shares the camera and the anchor with the walk, and nothing else.

pub mod jobs;
mod pieces;

use glam::{DVec2, DVec3};

use super::layer::{InkSource, Layer};
use super::painter::Painter;
use crate::color::Fill;
use crate::flat::pose::drawn::{Ends, Geometry, Limb};
use crate::motion::smoothstep;
use crate::render::detail::Detail;
use crate::render::region::Region;
use crate::rules::system::{System, sample};
use crate::shot::Shot;
use crate::shot::bounds::Bounds;
use crate::shot::camera::anchor::Surroundings;
use jobs::Chaos;
use pieces::{Piece, visible_pieces};

/// Growth starts with so many points that come slowly enough to follow, in this share of its time.
const SLOW_POINTS: f64 = 10.0;
const SLOW_SHARE: f64 = 0.3;
/// The first points are dots that can be seen one by one.
const DOTS: usize = 1500;

pub fn play(
    shot: &Shot,
    system: &System,
    surroundings: &Surroundings,
    painter: &Painter,
    detail: Detail,
    region: Region,
    layer: &mut Layer,
) {
    let middle = region.middle_of(shot.size);
    let half = shot.size.as_dvec2() / 2.0;
    let mut pieces = visible_pieces(shot, system, surroundings, &Bounds { low: -half, high: half });
    for piece in &mut pieces {
        piece.place.translation += middle;
        piece.bounds = Bounds { low: piece.bounds.low + middle, high: piece.bounds.high + middle };
    }
    let picture = shot.size.as_dvec2().element_product();
    let (mut chaos, total) = Chaos::plan(system, &pieces, &painter.view, picture, |wanted| {
        grown_points(wanted.min(detail.points), shot.progress)
    });
    layer.is_cut_short |= total > detail.points;
    if let ([whole], true) = (&pieces[..], shot.progress < 1.0 || !detail.has_ink) {
        let played = grown_points(total, shot.progress);
        dots(system, whole, played, shot, painter, layer);
        if played < DOTS as f64 {
            chaos.jobs.clear();
        }
    }
    if detail.has_ink {
        let mut inked = Bounds::EMPTY;
        for piece in &pieces {
            inked.include(piece.bounds.low, 0.0);
            inked.include(piece.bounds.high, 0.0);
        }
        let inked = if system.contracts() { inked } else { painter.view };
        let [low, high] = [inked.low, inked.high]
            .map(|corner| corner.round().clamp(DVec2::ZERO, region.size.as_dvec2()).as_vec2());
        layer.ink.rectangles.extend(low.cmplt(high).all().then_some([low.x, low.y, high.x, high.y]));
        layer.ink.source = InkSource::Chaos(chaos);
    }
}

/// How many of `total` points have been played: a few slowly, then ever faster.
fn grown_points(total: f64, progress: f64) -> f64 {
    let slow = SLOW_POINTS.min(total);
    match progress {
        1.0.. => total,
        ..SLOW_SHARE => slow * progress / SLOW_SHARE,
        _ => slow * (total / slow.max(1.0)).powf((progress - SLOW_SHARE) / (1.0 - SLOW_SHARE)),
    }
}

/// Draws the first points as dots, and the last of them on its way to the next.
fn dots(system: &System, whole: &Piece, played: f64, shot: &Shot, painter: &Painter, layer: &mut Layer) {
    const MOST_WITHOUT_COMPUTE: usize = 300_000;
    let size = f64::from(shot.size.min_element()) / 200.0;
    let fading = if painter.has_ink { smoothstep(4.0, 3.0, played.log10() as f32) } else { 1.0 };
    let count = (played as usize).min(if painter.has_ink { DOTS } else { MOST_WITHOUT_COMPUTE });
    let place = |(point, map): (DVec3, usize)| {
        let fill = Fill::Tone(if system.colors_by_map { system.tone(map) } else { 1.0 });
        (whole.place.transform_point2(system.projection.apply(point)), fill)
    };
    let mut line = |base: DVec2, tip: DVec2, width: f64, fill: Fill, opacity: f32| {
        let limb =
            Limb { base, tip, bow: 0.0, widths: [width; 2], fills: [fill; 2], flare: 0.0, ends: Ends::Round };
        painter.draw(&Geometry::Limb(limb), opacity, &mut layer.instances);
    };
    let mut orbit = sample::orbit(&system.maps, system.seed).map(place);
    let width = (2.2 * size / played.max(1.0).powf(0.16)).max(1.3);
    let mut last = None;
    for (point, fill) in orbit.by_ref().take(count + 1).filter(|_| played > 0.0) {
        line(point, point, width * played.min(1.0), fill, fading);
        last = Some(point);
    }
    if let (Some(from), Some((to, fill)), ..200) = (last, orbit.next(), count) {
        let point = from.lerp(to, smoothstep(0.0, 1.0, played.fract() as f32).into());
        line(from, point, 0.4 * size, fill, 0.5);
        line(point, point, 3.0 * size * played.min(1.0), fill, 1.0);
    }
}
