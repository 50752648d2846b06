//! Writes the projection of a 3D shot as SVG paths, from back to front, over its sky and its ground.

use std::io::Write;

use glam::DVec2;

use super::land;
use super::path::{Path, number, paint};
use crate::color;
use crate::export::projection::{Item, LIMB_STOPS, Outline, Projection};
use crate::world::mesh::foliage::LeafForm;

/// Where leaves are shorter than this, fewer and larger ones stand for all, which keeps the file small.
pub const MIN_LEAF_PX: f32 = 6.0;
/// A leaf that is shorter than this is drawn as a lozenge, whatever its species.
const SHAPED_PX: f64 = 9.0;
/// A limb with a greater radius than this is filled with a gradient across its width.
const SHADED_PX: f64 = 1.5;
/// A limb with a greater radius than this has rounded ends, each of `CAP_EDGES` edges.
const CAPPED_PX: f64 = 0.7;
const CAP_EDGES: i32 = 4;
/// How far a rounded end bulges, in radii.
const CAP_BULGE: f64 = 0.45;
/// A triangle that is longer than this is stroked as well as filled, if it shares an edge with another.
const STROKED_PX: f64 = 4.0;

/// The outline of a leaf, from its base and the vectors along it and across it.
pub fn leaf(form: &LeafForm, [base, along, across]: [DVec2; 3]) -> Vec<DVec2> {
    let reach = form.shape.fullness();
    let lozenge = || [(0.0, 0.0), (reach, 0.5), (0.0, 1.0), (-reach, 0.5)].map(DVec2::from).to_vec();
    let outline =
        if along.length().max(across.length()) < SHAPED_PX { lozenge() } else { form.shape.polygon() };
    outline.iter().map(|point| base + along * point.y + across * point.x).collect()
}

/// Writes the land, and then the group `figure` with a path for each item. `size` is in pixels.
pub fn write(projection: &Projection, size: DVec2, writer: &mut dyn Write) -> std::io::Result<()> {
    writeln!(writer, "{}<g id=\"figure\">", land::elements(projection, size))?;
    for (index, Item { outline, color, .. }) in projection.items().iter().enumerate() {
        let (mut path, mut fill) = (Path::new(size.y), paint("fill", *color));
        match outline {
            Outline::Leaf(form, sides) => path.lines(leaf(form, *sides)).close(),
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
                    for (stop, color) in LIMB_STOPS.iter().zip(colors) {
                        let offset = (500.0 * (1.0 - stop)).round() / 1000.0;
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
                // Two antialiased edges that meet would leave a seam, through which the background shows.
                if are_inner.contains(&true) && corners[0].distance(corners[2]) > STROKED_PX {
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
        let steps = if radius > CAPPED_PX { CAP_EDGES } else { 1 };
        (0..=steps).map(move |step| {
            let (sin, cos) = (f64::from(step) / f64::from(steps) * std::f64::consts::PI).sin_cos();
            center + (out.perp() * cos + out * sin * CAP_BULGE) * radius
        })
    };
    end(base, radii[0], -along).chain(end(tip, radii[1], along)).collect()
}
