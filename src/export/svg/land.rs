//! The sky and the ground of a 3D shot in SVG. Each is sampled on a grid and posterised: contour lines cut it into bands
//! of similar brightness, and each band is filled with a vertical gradient.

use std::fmt::Write;

use glam::{DVec2, Vec2, Vec3A, Vec3Swizzles, Vec4};

use super::backdrop;
use super::contours::Field;
use super::path::number;
use crate::color;
use crate::export::projection::Projection;
use crate::world::World;
use crate::world::land::Land;

/// The approximate number of cells in the grid.
const CELLS: f64 = 200_000.0;
const BANDS: usize = 16;
/// The number of stops in a band's gradient.
const STOPS: usize = 64;
/// A row's usual brightness is at this decile: most of the sky is clear, which is dark, and most of the ground is sunlit.
const SKY_DECILE: usize = 1;
const GROUND_DECILE: usize = 7;
/// Exceeds any difference in brightness, so that the first band covers everything.
const BRIGHTEST: f32 = 9.0;
/// Brightness is clamped to within this of a contour's level, so that a contour along the horizon runs between cells.
const CONTOUR_RANGE: f32 = 0.05;
/// An orthographic camera sees the sky as if from this inverse distance.
const ORTHOGRAPHIC_SKY_LENS: f32 = 0.6;
/// An orthographic camera sees the ground as if it looked down by at least this sine.
const MIN_ORTHOGRAPHIC_TILT: f32 = 0.05;
/// The step of the finite differences that give the ground's normal, in ground space.
const NORMAL_STEP: f32 = 0.1;
/// A ray toward the ground is sampled first at this distance in ground space, and then in a geometric series.
const FIRST_STEP: f32 = 0.25;
const STEP_GROWTH: f32 = 1.21;
const STEPS: i32 = 44;
/// The last sample is this many times further again, so that the ground reaches the horizon.
const LAST_STEP_GAIN: f32 = 1e3;
/// A ray whose y is at least this passes over all hills.
const MAX_HILL_SINE: f32 = 0.15;
/// The height of a distant forest's roof, as a fraction of its canopy's.
const ROOF_HEIGHT: f32 = 0.8;

/// The SVG elements of the sky and the ground, for a picture of `size` pixels.
pub fn elements(Projection { world, lighting, .. }: &Projection, size: DVec2) -> String {
    let World { land, camera, .. } = world.as_ref();
    let from_center = |pixel: DVec2| ((pixel - size / 2.0) / size.y).as_vec2();
    let sky = |pixel: DVec2| {
        let lens =
            if camera.inverse_distance > 0.0 { camera.inverse_distance } else { ORTHOGRAPHIC_SKY_LENS };
        let ray = (camera.axes * Vec3A::from((from_center(pixel) * lens, -1.0))).normalize();
        Some(lighting.sky(ray, from_center(pixel).y))
    };
    let ground = |pixel: DVec2| {
        raycast(world, from_center(pixel)).map(|point| lighting.ground(point, normal(land, point.xz())))
    };
    let mut text = match &land.painted {
        Some(gradient) if land.clouds.threshold.is_none() && !land.has_lights && land.mist.density == 0.0 => {
            backdrop::sky(gradient, size, land.sky_span.map(|y| 0.5 - f64::from(y)))
        }
        painted => {
            bands("sky", SKY_DECILE, painted.as_ref().map_or(1.0, color::Gradient::opacity), size, sky)
        }
    };
    if land.has_ground() {
        text += &bands("ground", GROUND_DECILE, land.color.w, size, ground);
    }
    text
}

/// The terrain's normal at a position in ground space.
fn normal(land: &Land, position: Vec2) -> Vec3A {
    let height = land.point(position).y;
    let [x, z] = [Vec2::X, Vec2::Y].map(|axis| height - land.point(position + NORMAL_STEP * axis).y);
    Vec3A::new(x, NORMAL_STEP, z).normalize()
}

/// The point of the ground that is seen at `place`, which is in picture heights from the picture's centre. The result is
/// in ground space, and `None` for the sky.
fn raycast(World { land, camera, .. }: &World, place: Vec2) -> Option<Vec3A> {
    if camera.inverse_distance == 0.0 {
        let start = land.to_ground(camera.axes * Vec3A::from((place, 0.0)));
        return (place.y < land.horizon).then(|| {
            start
                - camera.axes.z_axis * (start.y - land.floor)
                    / camera.axes.z_axis.y.max(MIN_ORTHOGRAPHIC_TILT)
        });
    }
    let eye = land.eye(camera);
    let ray = (camera.axes * Vec3A::from((place * camera.inverse_distance, -1.0))).normalize();
    let surface = |place: Vec2| {
        land.point(place) + Vec3A::Y * ROOF_HEIGHT * land.canopy_height * land.roofed(place, eye.xz())
    };
    let height = |distance: f32| (eye + ray * distance).y - surface((eye + ray * distance).xz()).y;
    let mut near = 0.0;
    for step in (0..STEPS).filter(|_| ray.y < MAX_HILL_SINE) {
        let far = FIRST_STEP * STEP_GROWTH.powi(step) * if step == STEPS - 1 { LAST_STEP_GAIN } else { 1.0 };
        if height(far) < 0.0 {
            return Some(surface(
                (eye + ray * (near + (far - near) * height(near) / (height(near) - height(far)))).xz(),
            ));
        }
        near = far;
    }
    None
}

/// A group of nested bands, from the lightest to the darkest. A cell's band depends on its brightness relative to the
/// usual brightness of its row, which is that at `decile`.
fn bands(
    id: &str,
    decile: usize,
    opacity: f32,
    size: DVec2,
    color: impl Fn(DVec2) -> Option<Vec3A> + Sync,
) -> String {
    let cells = (size / (size.element_product() / CELLS).sqrt().max(1.0)).ceil().as_uvec2();
    let step = size / cells.as_dvec2();
    let mut field = Field::new(cells, |cell| color(cell * step).map(|color| (color, color.x + color.y)));
    for row in field.values.chunks_mut(cells.x as usize) {
        let mut shades: Vec<f32> = row.iter().flatten().map(|value| value.1).collect();
        shades.sort_by(f32::total_cmp);
        let usual = shades.get(shades.len() * decile / 10).copied().unwrap_or(0.0);
        row.iter_mut().flatten().for_each(|value| value.1 -= usual);
    }
    let shades = || field.values.iter().flatten().map(|value| value.1);
    let (darkest, lightest) = (shades().fold(0.0, f32::min), shades().fold(0.0, f32::max));
    let limit = |band: usize| {
        // The levels are spaced quadratically, closest about the usual brightness, which covers the most area.
        let [high, low] = [lightest.sqrt(), -(-darkest).sqrt()];
        let root = high + (low - high) * band as f32 / BANDS as f32;
        if band == 0 { BRIGHTEST } else { root * root.abs() }
    };
    let mut sums = vec![[Vec4::ZERO; STOPS]; BANDS];
    for (index, (color, shade)) in
        field.values.iter().enumerate().filter_map(|(index, value)| Some((index, (*value)?)))
    {
        let band = (1..BANDS).take_while(|band| limit(*band) > shade).count();
        sums[band][STOPS - 1 - index / cells.x as usize * STOPS / cells.y as usize] += color.extend(1.0);
    }
    let mut text = format!("<g id=\"{id}\" opacity=\"{opacity:.3}\">\n");
    for (band, sums) in sums.iter().enumerate().filter(|(_, sums)| sums.iter().any(|sum| sum.w > 0.0)) {
        let _ = write!(
            text,
            "<linearGradient id=\"{id}{band}\" gradientUnits=\"userSpaceOnUse\" x2=\"0\" y2=\"{}\">",
            number(size.y)
        );
        for (stop, sum) in sums.iter().enumerate().filter(|(_, sum)| sum.w > 0.0) {
            let _ = write!(
                text,
                "<stop offset=\"{:.4}\" stop-color=\"{}\"/>",
                (stop as f32 + 0.5) / STOPS as f32,
                color::hex(*sum / sum.w)
            );
        }
        let level = |value: &Option<(Vec3A, f32)>| {
            value.map_or(-CONTOUR_RANGE, |(_, shade)| (limit(band) - shade).min(CONTOUR_RANGE))
        };
        let data = field.outline(level, |cell| DVec2::new(cell.x * step.x, size.y - cell.y * step.y));
        let _ = writeln!(text, "</linearGradient>\n<path fill=\"url(#{id}{band})\" d=\"{data}\"/>");
    }
    text + "</g>\n"
}
