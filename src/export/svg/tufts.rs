//! Tufts, grass and clouds in SVG: the outlines of the pictures that the adapter would draw them with.

use std::collections::{HashMap, HashSet};
use std::f32::consts::TAU;
use std::fmt::Write;

use glam::{DVec2, UVec2, Vec2, Vec3};

use super::contours::Field;
use super::path::number;
use crate::color;
use crate::render::volume::instances::Sheet;
use crate::render::volume::pictures::{CLOUD, GRASS, Picture};
use crate::render::volume::tuft::FINE;

/// The light may come from so many sides.
const SIDES: f32 = 8.0;

/// Each picture is defined where it is first used.
pub struct Tufts<'a> {
    pictures: &'a [(u8, Picture)],
    texels: HashMap<(u8, u8), Field<Vec3>>,
    defined: HashSet<String>,
    height: f64,
}

impl<'a> Tufts<'a> {
    pub fn new(pictures: &'a [(u8, Picture)], height: f64) -> Self {
        Self { pictures, texels: HashMap::new(), defined: HashSet::new(), height }
    }

    pub fn element(&mut self, sheet: &Sheet) -> String {
        let Some((_, picture)) = self.pictures.iter().find(|(column, _)| *column == sheet.fullness) else {
            return String::new();
        };
        let is_cloud = sheet.kind == Sheet::CLOUD;
        let cells = if is_cloud { CLOUD } else { UVec2::splat(FINE as u32) };
        let field = self.texels.entry((sheet.fullness, sheet.detail));
        let field = field.or_insert_with(|| Field { cells, values: picture.variant(sheet.detail.into()) });
        let side = (sheet.across[1] / TAU * SIDES).round().rem_euclid(SIDES);
        let (id, glint) =
            (format!("t{}-{}-{side}", sheet.fullness, sheet.detail), Vec2::from_angle(side / SIDES * TAU));
        // From -1 in its darkest colour to 1 in its brightest.
        let light =
            |texel: &Vec3| (2.0 * Vec2::new(texel.y, texel.z) - texel.x).dot(glint) / texel.x.max(1e-3);
        let mut text = String::new();
        if self.defined.insert(id.clone()) {
            let _ = write!(text, "<defs><g id=\"{id}\">");
            let mut layer = |attributes: &str, level: &dyn Fn(&Vec3) -> f32| {
                let _ = write!(text, "<path{attributes} d=\"{}\"/>", field.outline(level, |cell| cell));
            };
            if is_cloud {
                // Each veil adds a sixth to the opacity, in the brightest colour. The shade lies over those.
                for step in 0..6u8 {
                    let attributes =
                        format!(" fill=\"currentColor\" opacity=\"{:.3}\"", 1.0 / f32::from(6 - step));
                    layer(&attributes, &|texel| texel.x - (f32::from(step) + 0.5) / 6.0);
                }
                for step in 0..8u8 {
                    let attributes = format!(" opacity=\"{:.3}\"", 1.0 / f32::from(9 - step));
                    layer(&attributes, &|texel| {
                        texel.x * texel.x * (1.0 - light(texel)) / 2.0 - (f32::from(step) + 0.5) / 9.0
                    });
                }
            } else {
                layer("", &|texel| texel.x - 0.5);
                layer(" fill=\"currentColor\"", &|texel| texel.x * f32::from(light(texel) > 0.0) - 0.5);
            }
            text += "</g></defs>\n";
        }
        let [dark, bright] = sheet.colors.map(color::from_bytes);
        // Two colours stand for the whole range between these.
        let spread = if is_cloud {
            0.5
        } else if sheet.fullness == GRASS {
            0.18
        } else {
            0.32
        };
        let [dark, bright] =
            [-spread, spread].map(|side| color::hex(dark.lerp(bright, 0.5 + side).with_w(1.0)));
        let [base, axis] = [sheet.base, sheet.axis].map(|pair| Vec2::from(pair).as_dvec2());
        let across = -axis.perp().normalize_or(DVec2::X) * f64::from(sheet.across[0]);
        let (corner, right, up) =
            (base - across / 2.0, across / f64::from(cells.x), axis / f64::from(cells.y));
        let matrix = [right.x, -right.y, up.x, -up.y].map(|part| (part * 1e4).round() / 1e4 + 0.0);
        // One that has shrunk to nothing would make readers refuse the whole file.
        if matrix[0] * matrix[3] == matrix[1] * matrix[2] {
            return text;
        }
        let alpha = sheet.colors[0][3];
        let opacity =
            if alpha < 250 { format!(" opacity=\"{:.2}\"", f32::from(alpha) / 255.0) } else { String::new() };
        let (x, y) = (number(corner.x), number(self.height - corner.y));
        let matrix = matrix.map(|part| part.to_string()).join(" ");
        let _ = writeln!(
            text,
            "<use xlink:href=\"#{id}\" transform=\"matrix({matrix} {x} {y})\" fill=\"{dark}\" color=\"{bright}\"{opacity}/>"
        );
        text
    }
}
