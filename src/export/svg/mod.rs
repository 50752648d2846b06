//! SVG: a group of shapes for each level. Subtrees too small to see are left out, and where together
//! they would be missed, a group of specks stands in for them.

mod backdrop;
mod contours;
mod groups;
pub mod hits;
mod land;
pub mod path;
pub mod volume;

use std::io::Write;
use std::ops::ControlFlow;

use glam::{DVec2, UVec2};

use super::file::Output;
use super::projection::Projection;
use super::shapes::{MAX_SHAPES, too_many};
use crate::error::Result;
use crate::flat::pose::drawn::Geometry;
use crate::flat::pose::node::Node;
use crate::motion::Moment;
use crate::render::flat::backdrop::Backdrop;
use crate::scene::Scene;
use crate::shot::bounds::Bounds;
use crate::shot::camera::anchor::VisibleRoots;
use crate::shot::director::Director;
use crate::shot::fractal::FractalShot;
use crate::{interrupt, render};
use groups::Groups;
pub use groups::SMALL_PX;

pub enum Part<'a> {
    Geometry(&'a Geometry<'a>),
    /// A whole subtree that is too small to see.
    Speck,
}

pub fn write(
    director: &mut Director,
    scene: &Scene,
    moment: Moment,
    (pixels, dpi): (UVec2, Option<f64>),
    output: &mut Output,
) -> Result<()> {
    let (shot, size) = (director.shot(scene, moment, pixels)?, pixels.as_dvec2());
    let page = dpi.map_or((size, ""), |dpi| (size / dpi * 25.4, "mm"));
    if let Some(projection) = Projection::of(&shot, volume::MIN_LEAF_PX)? {
        return document(scene, page, size, output, |writer| volume::write(&projection, size, writer));
    }
    let shot = shot.flat()?;
    let surroundings = VisibleRoots::new(&shot, 2000);
    if surroundings.is_cut_short {
        return Err(render::too_dense(&shot));
    }
    let backdrop = backdrop::elements(&Backdrop::new(&shot, &surroundings, size / 2.0), size);
    if shot.figure.plan.chaos_game().is_some() {
        let pixels = hits::pixels(&shot)?;
        let specks = hits::specks(
            (0..).zip(pixels).map(|(at, pixel)| ([at % shot.size.x, at / shot.size.x], pixel)),
            shot.size.y,
        );
        return document(scene, page, size, output, |writer| {
            writeln!(writer, "{backdrop}<g id=\"figure\">\n{specks}</g>")
        });
    }
    let mut count = 0;
    if !walk(&shot, &surroundings, |_, part| count += usize::from(matches!(part, Part::Geometry(_))))? {
        return Err(too_many(scene, "an SVG"));
    }
    let mut groups = Groups::new(&shot, count);
    walk(&shot, &surroundings, |node, part| match part {
        Part::Geometry(drawn) => groups.draw(node, drawn),
        Part::Speck => groups.speck(node),
    })?;
    document(scene, page, size, output, |mut writer| {
        writer.write_all(backdrop.as_bytes())?;
        groups.write(&mut writer)
    })
}

/// The page has a size in some unit, and shows so much of the `view`'s.
pub fn document(
    scene: &Scene,
    (page, unit): (DVec2, &str),
    view: DVec2,
    output: &mut Output,
    body: impl FnOnce(&mut dyn Write) -> std::io::Result<()>,
) -> Result<()> {
    let title: String =
        scene.name().chars().filter(|c| !c.is_control() && !('\u{fffe}'..='\u{ffff}').contains(c)).collect();
    let [width, height, right, bottom] = [page.x, page.y, view.x, view.y].map(path::number);
    let write = |writer: &mut dyn Write| {
        writeln!(
            writer,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" xmlns:xlink=\"http://www.w3.org/1999/xlink\" \
             xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" width=\"{width}{unit}\" \
             height=\"{height}{unit}\" viewBox=\"0 0 {right} {bottom}\">\n<title>{}</title>",
            title.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
        )?;
        body(writer)?;
        writeln!(writer, "</svg>")
    };
    write(&mut output.writer).map_err(output.blame())
}

/// Visits all that is in view. Returns whether that was within the limit.
pub fn walk(
    shot: &FractalShot,
    surroundings: &VisibleRoots,
    mut visit: impl FnMut(&Node, Part),
) -> Result<bool> {
    let (pose, figure) = (shot.pose(), shot.figure);
    let view = Bounds { low: DVec2::ZERO, high: shot.size.as_dvec2() };
    let (mut shapes, mut nodes) = (0, 0);
    for start in &surroundings.starts {
        let outcome = pose.depth_first(start.node.reframed(-view.high / 2.0, 1.0), |node| {
            let summary = figure.summary(node);
            let margin = summary.margin(&pose, node);
            let is_seen =
                |radius: f64| view.touches(node.origin, radius * node.size + margin) && node.size < 1e150;
            nodes += figure.plan.rule(node.rule).children.len();
            if shapes > MAX_SHAPES
                || nodes > 4 * MAX_SHAPES
                || node.level > 1_100_000
                || interrupt::check().is_err()
            {
                return ControlFlow::Break(());
            }
            if !is_seen(summary.radius) {
                return ControlFlow::Continue(false);
            }
            let is_step = figure.plan.is_traced() && figure.plan.rule(node.rule).children.is_empty();
            if summary.extent * node.size < SMALL_PX
                && !start.is_opened
                && !is_step
                && summary.feature.is_finite()
            {
                visit(node, Part::Speck);
                return ControlFlow::Continue(false);
            }
            if is_seen(summary.own_radius) {
                pose.primitives(node, |drawn| {
                    shapes += 1;
                    visit(node, Part::Geometry(drawn));
                });
            }
            ControlFlow::Continue(!start.is_opened)
        });
        interrupt::check()?;
        if outcome.is_break() {
            return Ok(false);
        }
    }
    Ok(true)
}
