//! Draws an iterated function system (IFS) by the chaos game, as an alternative to the tree traversal in `walk`.
//!
//! The game places no primitives. The GPU sends points through randomly chosen maps and counts their hits on each pixel
//! in the ink buffer. It shares only the camera and the deep zoom's anchor with the traversal.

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
use crate::shot::bounds::Bounds;
use crate::shot::camera::anchor::VisibleRoots;
use crate::shot::fractal::FractalShot;
use jobs::Chaos;
use pieces::{Piece, visible_pieces};

/// The growth animation starts with this many points, which appear slowly enough to follow.
const SLOW_POINTS: f64 = 10.0;
/// Fraction of the growth animation's duration that the slow points take.
const SLOW_SHARE: f64 = 0.3;
/// This many of the first points are drawn as dots, large enough to be seen one by one.
const MAX_DOTS: usize = 1500;

/// Fills `layer` with the game's GPU jobs for one region. During growth, or without compute shaders, it adds dots.
pub fn play(
    shot: &FractalShot,
    system: &System,
    surroundings: &VisibleRoots,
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
    if let ([whole], true) = (&pieces[..], shot.progress < 1.0 || !detail.has_compute) {
        let played = grown_points(total, shot.progress);
        dots(system, whole, played, shot, painter, layer);
        if played < MAX_DOTS as f64 {
            chaos.jobs.clear();
        }
    }
    if detail.has_compute {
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

/// How many of `total` points are plotted at a growth `progress` from 0 to 1: linear at first, then exponential.
fn grown_points(total: f64, progress: f64) -> f64 {
    let slow = SLOW_POINTS.min(total);
    match progress {
        1.0.. => total,
        ..SLOW_SHARE => slow * progress / SLOW_SHARE,
        _ => slow * (total / slow.max(1.0)).powf((progress - SLOW_SHARE) / (1.0 - SLOW_SHARE)),
    }
}

/// Draws the first `played` points as round dots, and animates the newest point's jump to its next position. `whole` is
/// the piece that holds the entire attractor.
fn dots(
    system: &System,
    whole: &Piece,
    played: f64,
    shot: &FractalShot,
    painter: &Painter,
    layer: &mut Layer,
) {
    const MAX_DOTS_WITHOUT_COMPUTE: usize = 300_000;
    let size = f64::from(shot.size.min_element()) / 200.0;
    // The dots fade out between 10^3 and 10^4 points, as the ink buffer takes over.
    let fading = if painter.has_compute { smoothstep(4.0, 3.0, played.log10() as f32) } else { 1.0 };
    let count = (played as usize).min(if painter.has_compute { MAX_DOTS } else { MAX_DOTS_WITHOUT_COMPUTE });
    let to_pixels = |(point, map): (DVec3, usize)| {
        let fill = Fill::Tone(if system.colors_by_map { system.tone(map) } else { 1.0 });
        (whole.place.transform_point2(system.projection.apply(point)), fill)
    };
    let mut line = |base: DVec2, tip: DVec2, width: f64, fill: Fill, opacity: f32| {
        let limb =
            Limb { base, tip, bow: 0.0, widths: [width; 2], fills: [fill; 2], flare: 0.0, ends: Ends::Round };
        painter.draw(&Geometry::Limb(limb), opacity, &mut layer.instances);
    };
    let mut orbit = sample::orbit(&system.maps, system.seed).map(to_pixels);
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
