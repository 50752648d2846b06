//! A figure with volume in SVG: the sheets that the adapter would draw, from the back to the front.

use std::collections::HashMap;
use std::io::Write;
use std::sync::LazyLock;

use glam::{DVec2, Vec2};

use super::path::{Path, paint};
use super::tufts::Tufts;
use super::{bark, land};
use crate::color::{self, Color};
use crate::render::volume::Scenery;
use crate::render::volume::instances::Sheet;
use crate::scene::settings::LeafShape;

/// A shorter leaf is a lozenge, whatever its species.
const SHAPED_PX: f64 = 9.0;

pub fn color_of(sheet: &Sheet) -> Color {
    color::from_bytes(sheet.colors[0])
        .midpoint(color::from_bytes(sheet.colors[usize::from(sheet.kind != Sheet::FACET)]))
}

/// The outline of a sheet that is one leaf.
pub fn leaf(sheet: &Sheet) -> Vec<DVec2> {
    static OUTLINES: LazyLock<[[Vec<DVec2>; 2]; LeafShape::ALL.len()]> = LazyLock::new(|| {
        LeafShape::ALL.map(|shape| {
            let reach = shape.fullness();
            [shape.polygon(), [(0.0, 0.0), (reach, 0.5), (0.0, 1.0), (-reach, 0.5)].map(DVec2::from).to_vec()]
        })
    });
    let [base, axis, across] = [sheet.base, sheet.axis, sheet.across].map(|pair| Vec2::from(pair).as_dvec2());
    let outline =
        &OUTLINES[usize::from(sheet.shape)][usize::from(axis.length().max(across.length()) < SHAPED_PX)];
    outline.iter().map(|point| base + axis * point.y + across * point.x).collect()
}

pub fn write(scenery: &Scenery, size: DVec2, writer: &mut dyn Write) -> std::io::Result<()> {
    // A core is known by where its strand starts and ends.
    let key = |ends: [f32; 4]| ends.map(|place| (place * 8.0).round() as i32);
    let cores: HashMap<_, _> = scenery
        .cores
        .iter()
        .map(|core| (key([core.ends[0][0], core.ends[0][1], core.ends[1][0], core.ends[1][1]]), core))
        .collect();
    let mut tufts = Tufts::new(&scenery.pictures, size.y);
    writeln!(writer, "{}<g id=\"figure\">", land::elements(scenery, size))?;
    for (index, sheet) in scenery.sheets.iter().enumerate() {
        let [base, axis, across] = [sheet.base, sheet.axis, sheet.across].map(Vec2::from);
        let (mut path, mut fill, mut over) =
            (Path::new(size.y), paint("fill", color_of(sheet)), String::new());
        match sheet.kind {
            Sheet::TUFT | Sheet::CLOUD => {
                writer.write_all(tufts.element(sheet).as_bytes())?;
                continue;
            }
            Sheet::STRAND | Sheet::FOOTED => {
                let core = cores.get(&key([base.x, base.y, base.x + axis.x, base.y + axis.y]));
                path.lines(capsule(sheet)).close();
                if let Some(core) = core {
                    let (gradient, marks) = bark::shading(core, &scenery.land, &format!("b{index}"), size.y);
                    writer.write_all(gradient.as_bytes())?;
                    (fill, over) = (format!("fill=\"url(#b{index})\""), marks);
                }
            }
            Sheet::FACET => {
                let corners = [base, base + axis, base + across].map(glam::Vec2::as_dvec2);
                path.lines(corners).close();
                // Two smooth edges that meet would let a line of what is behind them through.
                let mut seams = Path::new(size.y);
                for side in (0..3).filter(|side| sheet.detail >> side & 1 == 1) {
                    seams.lines([corners[side], corners[(side + 1) % 3]]);
                }
                if sheet.detail != 0 && axis.length() > 4.0 {
                    over = format!(
                        "<path {} stroke-width=\"0.7\" d=\"{}\"/>\n",
                        paint("stroke", color_of(sheet)),
                        seams.data
                    );
                }
            }
            _ => path.lines(leaf(sheet)).close(),
        }
        write!(writer, "<path {fill} d=\"{}\"/>\n{over}", path.data)?;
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
