//! A figure that draws nothing, is one point, or cannot be seen.

use std::ops::ControlFlow;

use glam::UVec2;

use crate::color::{self, Color};
use crate::figure::count::Count;
use crate::flat::pose::Pose;
use crate::flat::pose::drawn::Geometry;
use crate::render::detail::Detail;
use crate::render::frame::Frame;
use crate::render::region::Region;
use crate::rules::plan::{Plan, Stroke, site::Look};
use crate::scene::settings::{Dialect, Family};
use crate::shot::Shot;
use crate::shot::camera::fit;
use crate::shot::fractal::FractalShot;
use crate::world::builder::WorldBuilder;

/// So many nodes are looked at for something that shows.
const SAMPLE: usize = 3000;
/// No channel of a faint colour differs from the background's by more than this.
const FAINT: f32 = 0.035;
/// A line under this share of the figure's size is lost in any usual picture.
const HAIR: f64 = 1e-5;

pub fn note(shot: &Shot) -> Option<String> {
    empty(shot).or_else(|| dead(shot)).or_else(|| point(&shot.fractal()?)).or_else(|| hidden(shot))
}

fn empty(shot: &Shot) -> Option<String> {
    let cause = match shot.settings.family() {
        Family::Shape(shape) if shape.points.len() < 2 => "shape.points needs at least two corners".into(),
        Family::Life(life) if life.age == 0.0 && (shot.settings.version < 2 || life.seed_size == 0.0) => {
            "at life.age 0 it is still a seed".into()
        }
        Family::Ifs(ifs) if ifs.points == 0.0 && shot.fractal()?.figure.plan.chaos_game().is_some() => {
            "ifs.points is 0. Write \"auto\"".into()
        }
        Family::LSystem(lsystem) if shot.fractal()?.figure.count(shot.seed, 1) == Count::Exactly(0.0) => {
            let (pens, advice) = match lsystem.dialect {
                Dialect::Fractint => ("F or D", ""),
                _ => (lsystem.draw.as_str(), ", or name the symbols that draw, as in lsystem.draw = \"01\""),
            };
            let pens = crate::error::excerpt(if pens.is_empty() { "symbol that draws" } else { pens });
            format!(
                "the turtle meets no {pens} at order {}. Try another lsystem.order{advice}",
                lsystem.order
            )
        }
        _ => return None,
    };
    Some(format!("the figure draws nothing: {cause}"))
}

fn dead(shot: &Shot) -> Option<String> {
    let twigs = shot.figure.plant().filter(|_| shot.age > 0.0)?.tips(&shot.specimen()).len();
    (twigs == 0 || (shot.age > 12.0 && twigs < 12)).then(|| {
        format!(
            "at age {:.0} the tree has hardly a twig in leaf. Look at its cuts, at the shade of its neighbours and walls, and at \
             life.tolerance and life.sprouting",
            shot.age
        )
    })
}

fn point(shot: &FractalShot) -> Option<String> {
    let plan = &shot.figure.plan;
    let [low, high] = match (plan.chaos_game(), plan.trace()) {
        (Some(system), _) => [system.attractor.low, system.attractor.high].map(|corner| corner.extend(0.0)),
        (_, Some(trace)) => trace.bounds,
        _ if plan.habit().is_some() => return None,
        _ => {
            let bounds = fit::at_rest(shot.figure, shot.seed);
            [bounds.low, bounds.high].map(|corner| corner.extend(0.0))
        }
    };
    let is_homogeneous = |matrix: &[f64]| matrix.len() == 9 && matrix[6..] == [0.0, 0.0, 1.0];
    let least = if plan.system().is_some() { 1e-9 * low.length().max(1e-3) } else { 1e-13 * low.length() };
    let cause = match shot.settings.family() {
        Family::Ifs(ifs)
            if !ifs.maps.is_empty()
                && ifs.maps.iter().all(|map| is_homogeneous(&map.matrix) && map.offset == [0.0; 3]) =>
        {
            "9 numbers are a map in three dimensions. Write a 3×3 matrix [a, b, e, c, d, f, 0, 0, 1] as \
             matrix = [a, b, c, d], offset = [e, f]"
        }
        _ if low.distance(high) > least => return None,
        Family::Ifs(_) => {
            "all its maps close in on the same place. Give at least two of them different offsets, and weights above 0"
        }
        Family::LSystem(_) => "every step has length 0. Look at the arguments of F, and at @",
        _ => "all its corners are in one place",
    };
    Some(format!("the figure is one point: {cause}"))
}

/// The colours of a sample of what is drawn wide enough to show.
fn colors(shot: &FractalShot) -> Vec<Color> {
    let (plan, mut colors): (&Plan, _) = (&shot.figure.plan, Vec::new());
    let ramp = || (0..=8u8).map(|step| plan.gradient.at(f32::from(step) / 8.0));
    let least = HAIR * shot.bounds.size().max_element();
    colors.extend(plan.foliage().filter(|foliage| foliage.size > 0.0).map(|foliage| foliage.colors.at(0.5)));
    if let Some(trace) = plan.trace() {
        let lines = trace.lines.iter().filter(|line| plan.pen_px().is_some() || line.widths[0] > least);
        let lines = lines.step_by(1 + trace.lines.len() / SAMPLE).flat_map(|line| line.fills(plan.palette()));
        colors.extend(
            lines
                .map(|fill| fill.color(&plan.gradient))
                .chain(trace.faces.iter().take(SAMPLE).map(|face| face.color)),
        );
    } else if let Some(spatial) = shot.figure.spatial() {
        colors
            .extend(ramp().filter(|_| {
                plan.pen_px().is_some() || spatial.radius(&spatial.root(shot.seed), 0.0) > least
            }));
    } else if plan.chaos_game().is_some() {
        colors.extend(ramp());
    } else {
        let pose =
            Pose { pen: plan.pen_px().map(|_| 2.0 * least), ..Pose::at_rest(plan, &shot.figure.tiers) };
        let (mut count, line) = (0, |stroke: &Stroke| stroke.is_visible().then_some(stroke.color));
        let outcome = pose.depth_first(pose.root(shot.seed), |node| {
            pose.primitives(node, |drawn| match drawn {
                Geometry::Limb(limb) if limb.widths[0] > least => {
                    colors.extend(limb.fills.map(|fill| fill.color(&plan.gradient)));
                }
                Geometry::Tile(tile) => {
                    colors.extend(line(&tile.stroke).into_iter().chain([tile.fill.color(&plan.gradient)]));
                }
                Geometry::Outline { outline, fill, stroke, .. } => {
                    colors.extend(
                        line(stroke)
                            .into_iter()
                            .chain((outline.area > 0.0).then(|| fill.color(&plan.gradient))),
                    );
                }
                _ => {}
            });
            count += 1;
            if count < SAMPLE { ControlFlow::Continue(true) } else { ControlFlow::Break(()) }
        });
        if outcome.is_break() && (!colors.is_empty() || plan.is_traced() || plan.system().is_some()) {
            // What has not been looked at may have any of the scene's colours.
            colors.extend(ramp().filter(|_| plan.palette().is_empty()).chain(plan.palette().iter().copied()));
        }
    }
    colors
}

fn look_colors(look: &Look) -> Vec<Color> {
    let leaves =
        look.foliage.as_ref().filter(|foliage| foliage.size > 0.0).map(|foliage| foliage.colors.at(0.5));
    (0..=8u8).map(|step| look.gradient.at(f32::from(step) / 8.0)).chain(leaves).collect()
}

fn hidden(shot: &Shot) -> Option<String> {
    let of_looks =
        || shot.figure.plant().map_or_else(Vec::new, |plant| look_colors(&plant.profile().looks[0]));
    let (colors, settings) = (shot.fractal().map_or_else(of_looks, |shot| colors(&shot)), &shot.settings);
    let background = &settings.style.background;
    // Light and shade show any colour, and a transparent picture may be laid on any.
    let is_plain =
        !settings.has_volume() && !background.is_empty() && background.iter().all(|color| color.w > 0.99);
    let shows = |color: &Color| {
        background.iter().any(|behind| (color - behind).truncate().abs().max_element() * color.w > FAINT)
    };
    let cause = match settings.family() {
        _ if settings.is_animated("style") => return None,
        Family::Tree(_) if colors.is_empty() => {
            "its limbs have no width. Raise tree.thickness, or set style.line_width".into()
        }
        Family::Shape(_) if colors.is_empty() => {
            "its outline has no area. Give it a colour in shape.line".into()
        }
        _ if colors.is_empty() => {
            "its lines have no width. Raise lsystem.thickness, or look at the arguments of !".into()
        }
        _ if colors.iter().all(|color| color.w < FAINT) => {
            "its colours are transparent. Look at style.trunk and style.tips".into()
        }
        _ if is_plain && !colors.iter().any(shows) => format!(
            "it has the colour of its background, {}. Change style.background, or style.trunk and style.tips",
            color::hex(background[0])
        ),
        _ => return None,
    };
    Some(format!("the figure cannot be seen: {cause}"))
}

/// Why a still picture shows nothing of a figure that is there.
pub fn out_of_view(shot: &Shot) -> Option<String> {
    let camera = &shot.settings.camera;
    if shot.progress == 0.0 {
        return Some("nothing has grown yet at this moment. Choose a later --time, or leave it out".into());
    }
    if camera.center.iter().all(Option::is_none) && camera.height.is_none() && camera.anchor.is_empty() {
        return None;
    }
    // Someone on foot may well look at the land alone.
    if shot.stage.as_ref().is_some_and(|stage| stage.standpoint.is_some())
        && shot.settings.style.ground.w > 0.0
    {
        return None;
    }
    let size = (shot.size.as_dvec2() * 96.0 / f64::from(shot.size.max_element())).as_uvec2().max(UVec2::ONE);
    let (small, detail) = (Shot { size, ..shot.clone() }, Detail { budget: 20_000, ..Detail::exact(true) });
    let (world, mut frame) = (WorldBuilder::default().build(&small, detail.lod()), Frame::default());
    frame.compose(&small, world, Region::whole(size), detail);
    let is_speck = shot.log_zoom < -f64::from(shot.size.y).ln();
    (is_speck || (frame.is_blank() && !frame.is_cut_short() && note(shot).is_none())).then(|| {
        "nothing of the figure shows in this view. Leave out camera.center and camera.height to see all of it".into()
    })
}
