//! A figure with volume in SVG: its projection, from the back to the front.

use std::io::Write;

use glam::DVec2;

use super::land;
use super::path::{Path, number, paint};
use crate::color;
use crate::export::projection::{Item, Outline, Projection};
use crate::world::spray::Spray;

/// A shorter leaf is a lozenge, whatever its species.
const SHAPED_PX: f64 = 9.0;
/// A thicker limb is shaded across its width.
const SHADED_PX: f64 = 1.5;

/// The outline of a leaf, from its base and its sides along it and across it.
pub fn leaf(spray: &Spray, [base, along, across]: [DVec2; 3]) -> Vec<DVec2> {
    let reach = spray.shape.fullness();
    let lozenge = || [(0.0, 0.0), (reach, 0.5), (0.0, 1.0), (-reach, 0.5)].map(DVec2::from).to_vec();
    let outline =
        if along.length().max(across.length()) < SHAPED_PX { lozenge() } else { spray.shape.polygon() };
    outline.iter().map(|point| base + along * point.y + across * point.x).collect()
}

/// The outlines of a tuft's leaves.
pub fn tuft(spray: &Spray, count: u32, [middle, up]: [DVec2; 2]) -> impl Iterator<Item = Vec<DVec2>> {
    (0..count).map(move |index| {
        let [place, along, across] =
            spray.leaf(index).map(|vector| up * f64::from(vector.y) - up.perp() * f64::from(vector.x));
        leaf(spray, [middle + place - along / 2.0, along, across])
    })
}

pub fn write(projection: &Projection, size: DVec2, writer: &mut dyn Write) -> std::io::Result<()> {
    writeln!(writer, "{}<g id=\"figure\">", land::elements(projection, size))?;
    for (index, Item { outline, color, .. }) in projection.items().iter().enumerate() {
        let (mut path, mut fill) = (Path::new(size.y), paint("fill", *color));
        match outline {
            Outline::Leaf(spray, sides) => path.lines(leaf(spray, *sides)).close(),
            Outline::Tuft(spray, count, place) => {
                tuft(spray, *count, *place).for_each(|leaf| path.lines(leaf).close());
            }
            Outline::Limb(ends, radii, colors) => {
                path.lines(capsule(*ends, *radii)).close();
                if radii[0].max(radii[1]) > SHADED_PX {
                    let across = (ends[1] - ends[0]).normalize_or(DVec2::Y).perp() * radii[0].max(radii[1]);
                    let [[x1, y1], [x2, y2]] = [-across, across]
                        .map(|side| ends[0].midpoint(ends[1]) + side)
                        .map(|end| [number(end.x), number(size.y - end.y)]);
                    write!(
                        writer,
                        "<linearGradient id=\"b{index}\" gradientUnits=\"userSpaceOnUse\" x1=\"{x1}\" y1=\"{y1}\" x2=\"{x2}\" y2=\"{y2}\">"
                    )?;
                    for (offset, color) in [0.075, 0.5, 0.925].iter().zip(colors) {
                        write!(
                            writer,
                            "<stop offset=\"{offset}\" stop-color=\"{}\"/>",
                            color::hex(color.with_w(1.0))
                        )?;
                    }
                    writeln!(writer, "</linearGradient>")?;
                    fill = format!("fill=\"url(#b{index})\" fill-opacity=\"{:.3}\"", color.w);
                }
            }
            Outline::Triangle(corners, are_inner) => {
                path.lines(*corners).close();
                // Two smooth edges that meet would let a line of what is behind them through.
                if are_inner.contains(&true) && corners[0].distance(corners[2]) > 4.0 {
                    fill = format!(
                        "{fill} {} stroke-width=\"0.25\" stroke-linejoin=\"round\"",
                        paint("stroke", *color)
                    );
                }
            }
        }
        writeln!(writer, "<path {fill} d=\"{}\"/>", path.data)?;
    }
    writeln!(writer, "</g>")
}

/// A limb's outline. Its ends bulge a little if it is thick, so that no gap opens at a bend.
fn capsule([base, tip]: [DVec2; 2], radii: [f64; 2]) -> Vec<DVec2> {
    let along = (tip - base).normalize_or(DVec2::Y);
    let end = |center: DVec2, radius: f64, out: DVec2| {
        let steps = if radius > 0.7 { 4 } else { 1 };
        (0..=steps).map(move |step| {
            let (sin, cos) = (f64::from(step) / f64::from(steps) * std::f64::consts::PI).sin_cos();
            center + (out.perp() * cos + out * sin * 0.45) * radius
        })
    };
    end(base, radii[0], -along).chain(end(tip, radii[1], along)).collect()
}
