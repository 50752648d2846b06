//! A figure with volume in SVG: each leaf and each piece of a limb in one flat colour, from the back to the front.

use std::io::Write;

use glam::{DVec2, Vec2, Vec3A};

use super::backdrop;
use super::path::{Path, number, paint};
use crate::color;
use crate::frame::space::daylight::{albedo, exposed};
use crate::frame::space::instances::Sheet;
use crate::frame::space::{
    Scenery,
    land::{Land, POT},
};
use crate::scene::settings::LeafShape;

/// A shorter leaf is a lozenge, whatever its species.
const SHAPED_PX: f64 = 9.0;
/// The shadow is traced on a grid of so many cells along the picture's longer side.
const SHADOW_CELLS: f32 = 900.0;

pub fn write(
    scenery: &Scenery,

    size: DVec2,
    strokes_only: bool,
    writer: &mut impl Write,
) -> std::io::Result<()> {
    if !strokes_only {
        writer.write_all((land(scenery, size) + &pot(&scenery.land, size)).as_bytes())?;
    }
    let outlines = LeafShape::ALL.iter().map(|shape| {
        let reach = shape.fullness();
        [shape.polygon(), [(0.0, 0.0), (reach, 0.5), (0.0, 1.0), (-reach, 0.5)].map(DVec2::from).to_vec()]
    });
    let outlines: Vec<_> = outlines.collect();
    writeln!(
        writer,
        "<g id=\"figure\"{}>",
        if strokes_only { " fill=\"none\" stroke-linecap=\"round\"" } else { "" }
    )?;
    for sheet in &scenery.sheets {
        let [base, axis, across] =
            [sheet.base, sheet.axis, sheet.across].map(|pair| Vec2::from(pair).as_dvec2());
        let mut path = Path::new(size.y);
        match sheet.kind {
            Sheet::STRAND | Sheet::FOOTED if strokes_only => {
                path.lines([base, base + axis]);
            }
            Sheet::STRAND | Sheet::FOOTED => path.lines(capsule(sheet)).close(),
            Sheet::FACET => path.lines([base, base + axis, base + across]).close(),
            _ => {
                let outline = &outlines[usize::from(sheet.shape)]
                    [usize::from(axis.length().max(across.length()) < SHAPED_PX)];
                path.lines(outline.iter().map(|point| base + axis * point.y + across * point.x)).close();
            }
        }
        let color = color::from_bytes(sheet.colors[0])
            .midpoint(color::from_bytes(sheet.colors[usize::from(sheet.kind != Sheet::FACET)]));
        writeln!(
            writer,
            "<path {} d=\"{}\"/>",
            paint(if strokes_only { "stroke" } else { "fill" }, color),
            path.data
        )?;
    }
    writeln!(writer, "</g>")
}

/// A strand's outline. Its ends are round if it is thick, and flatter where it meets the ground.
fn capsule(sheet: &Sheet) -> Vec<DVec2> {
    let [base, axis, radii] = [sheet.base, sheet.axis, sheet.across].map(|pair| Vec2::from(pair).as_dvec2());
    let along = axis.normalize_or(DVec2::Y);
    let depth = if sheet.kind == Sheet::FOOTED { 0.15 } else { 1.0 };
    let end = |center: DVec2, radius: f64, out: DVec2, depth: f64| {
        let steps = if radius > 1.0 { 3 + radius.sqrt().min(20.0) as u8 } else { 1 };
        (0..=steps).map(move |step| {
            let (sin, cos) = (f64::from(step) / f64::from(steps) * std::f64::consts::PI).sin_cos();
            center + (out.perp() * cos + out * sin * depth) * radius
        })
    };
    end(base, radii.x, -along, if axis.y > 0.0 { depth } else { 1.0 })
        .chain(end(base + axis, radii.y, along, if axis.y > 0.0 { 1.0 } else { depth }))
        .collect()
}

fn pot(land: &Land, size: DVec2) -> String {
    const STEPS: u8 = 48;
    let ring = |radius: f32, y: f32, step: u8| {
        let around = Vec2::from_angle(f32::from(step) / f32::from(STEPS) * std::f32::consts::TAU) * radius;
        land.project(glam::Vec3::new(around.x, y, around.y)).as_dvec2()
    };
    let disc = |radius: f32| (0..STEPS).map(|step| ring(radius, 0.0, step)).collect::<Vec<_>>();
    let wall = (0..STEPS).map(|step| {
        vec![
            ring(POT.x, 0.0, step),
            ring(POT.y, -POT.z, step),
            ring(POT.y, -POT.z, step + 2),
            ring(POT.x, 0.0, step + 2),
        ]
    });
    let shaded = (land.pot * 0.7).with_w(land.pot.w);
    let faces = wall.map(|face| (face, shaded)).chain([
        (disc(POT.x), land.pot),
        (disc(0.95 * POT.x), color::Color::new(0.3, 0.36, 0.15, land.pot.w)),
    ]);
    let element = |(face, color): (Vec<DVec2>, color::Color)| {
        let mut path = Path::new(size.y);
        path.lines(face).close();
        format!("<path {} d=\"{}\"/>\n", paint("fill", color), path.data)
    };
    faces.filter(|_| land.pot.w > 0.0).map(element).collect()
}

fn land(scenery: &Scenery, size: DVec2) -> String {
    let (land, shadow) = (&scenery.land, &scenery.shadow);
    let mut lines =
        vec![backdrop::sky(&land.sky, size, land.sky_span().map(|y| 1.0 - f64::from(y) / size.y))];
    let horizon = f64::from(land.horizon).clamp(0.0, size.y);
    if !land.has_ground() || horizon == 0.0 {
        return lines.concat();
    }
    let lit = |sun: f32| -> Vec3A {
        exposed(albedo(land.ground) * land.daylight.ground(Vec2::new(sun, 0.65 + 0.35 * sun)))
    };
    let fill = |sun: f32| paint("fill", lit(sun).extend(land.ground.w));
    lines.push(format!(
        "<rect id=\"ground\" y=\"{}\" width=\"{}\" height=\"{}\" {}/>\n",
        number(size.y - horizon),
        size.x,
        number(horizon),
        fill(1.0)
    ));
    let step = (size.max_element() as f32 / SHADOW_CELLS).max(1.0);
    let bounds = shadow.bounds.with_w(shadow.bounds.w.min(horizon as f32)) / step;
    for (darkest, sun) in [(0.75, 0.5), (0.3, 0.08)].into_iter().filter(|_| !shadow.texels.is_empty()) {
        let mut path = Path::new(size.y);
        for row in bounds.y as u32..bounds.w as u32 {
            let is_dark = |column: &u32| {
                shadow.passed(land.meet((Vec2::new(*column as f32, row as f32) + 0.5) * step)) < darkest
            };
            let columns: Vec<u32> = (bounds.x as u32..bounds.z as u32).filter(is_dark).collect();
            for run in columns.chunk_by(|a, b| a + 1 == *b) {
                let (left, right) = (run[0], run[run.len() - 1] + 1);
                let corners = [(left, row), (right, row), (right, row + 1), (left, row + 1)];
                path.lines(corners.map(|(x, y)| DVec2::new(x.into(), y.into()) * f64::from(step))).close();
            }
        }
        lines.extend((!path.data.is_empty()).then(|| format!("<path {} d=\"{}\"/>\n", fill(sun), path.data)));
    }
    lines.concat()
}
