//! The land about a figure with volume, in SVG. The ground is cut into bands of light and shade.

use std::fmt::Write;

use glam::{DVec2, Vec2, Vec3A, Vec4};

use super::contours::Field;
use super::path::{Path, number, paint};
use super::{backdrop, heavens};
use crate::color;
use crate::render::volume::Scenery;
use crate::render::volume::land::Land;
use crate::world::POT;

/// The ground is sampled on a grid of about so many cells.
const CELLS: f64 = 250_000.0;
const BANDS: usize = 10;
/// Each band's colour changes with the distance, in so many steps.
const STOPS: usize = 20;

pub fn elements(scenery: &Scenery, size: DVec2) -> String {
    let land = &scenery.land;
    let mut text = backdrop::sky(&land.sky, size, land.sky_span().map(|y| 1.0 - f64::from(y) / size.y));
    text += &heavens::elements(land, size);
    if land.has_ground() {
        let _ = write!(
            text,
            "<g id=\"ground\" opacity=\"{:.3}\">\n{}{}</g>\n",
            land.ground.w,
            skyline(land, size),
            turf(scenery, size)
        );
    }
    text + &pot(land, size)
}

fn skyline(land: &Land, size: DVec2) -> String {
    const COLUMNS: u16 = 500;
    let mut text = String::new();
    for ridge in (0..2).filter(|_| land.has_hills && land.inverse_distance > 0.0) {
        let point = |column: u16| {
            let x = size.x * f64::from(column) / f64::from(COLUMNS);
            DVec2::new(x, f64::from(land.skyline(x as f32)[ridge].0).clamp(-1.0, size.y + 1.0))
        };
        let (mut path, foot) = (Path::new(size.y), f64::from(land.horizon - 3.0).clamp(-1.0, size.y));
        path.lines((0..=COLUMNS).map(point).chain([size.with_y(foot), DVec2::Y * foot])).close();
        let _ = writeln!(
            text,
            "<path {} d=\"{}\"/>",
            paint("fill", land.skyline(0.0)[ridge].1.extend(1.0)),
            path.data
        );
    }
    text
}

fn turf(scenery: &Scenery, size: DVec2) -> String {
    let land = &scenery.land;
    let top = if land.relief > 0.0 { size.y } else { f64::from(land.horizon).clamp(0.0, size.y) };
    let step = (size.x * top / CELLS).sqrt().max(1.0);
    let cells = (size.with_y(top) / step).ceil().as_uvec2();
    let step = size.with_y(top) / cells.as_dvec2();
    let field = Field::new(cells, |cell| land.turf(&scenery.shadow, (cell * step).as_vec2(), step.x as f32));
    let mut shades: Vec<f32> = field.values.iter().flatten().map(|(_, shade)| *shade).collect();
    if shades.is_empty() {
        return String::new();
    }
    shades.sort_by(f32::total_cmp);
    // From the lightest down: between even steps of shade, and even shares of the ground.
    let limit = |band: usize| {
        let share = 1.0 - band as f32 / BANDS as f32;
        let even = shades[0] + (shades[shades.len() - 1] - shades[0]) * share;
        if band == 0 { 9.0 } else { even.midpoint(shades[((shades.len() - 1) as f32 * share) as usize]) }
    };
    let limits: Vec<f32> = (0..BANDS).map(limit).collect();
    let highest = field.values.iter().rposition(Option::is_some).unwrap_or(0) / cells.x as usize + 1;
    // The stops are closest at the horizon, where the haze sets in.
    let mut sums = vec![[Vec4::ZERO; STOPS]; BANDS];
    for (index, (color, shade)) in
        field.values.iter().enumerate().filter_map(|(index, value)| Some((index, (*value)?)))
    {
        let down = 1.0 - (index / cells.x as usize) as f32 / highest as f32;
        let band = limits.partition_point(|limit| *limit > shade).max(1) - 1;
        sums[band][((down.sqrt() * STOPS as f32) as usize).min(STOPS - 1)] += Vec3A::extend(color, 1.0);
    }
    let (mut text, height) = (String::new(), highest as f64 * step.y);
    for (band, (limit, sums)) in limits.iter().zip(&sums).enumerate() {
        let _ = write!(
            text,
            "<linearGradient id=\"turf{band}\" gradientUnits=\"userSpaceOnUse\" x2=\"0\" y1=\"{}\" y2=\"{}\">",
            number(size.y - height),
            size.y
        );
        for (stop, sum) in sums.iter().enumerate().filter(|(_, sum)| sum.w > 0.0) {
            let offset = ((stop as f32 + 0.5) / STOPS as f32).powi(2);
            let _ =
                write!(text, "<stop offset=\"{offset:.4}\" stop-color=\"{}\"/>", color::hex(*sum / sum.w));
        }
        let place = |cell: DVec2| DVec2::new(cell.x * step.x, size.y - (cell.y * step.y).min(top));
        let data = field.outline(|value| value.map_or(-0.05, |(_, shade)| (limit - shade).min(0.05)), place);
        let _ = writeln!(text, "</linearGradient>\n<path fill=\"url(#turf{band})\" d=\"{data}\"/>");
    }
    text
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
