//! The sky and the ground about a figure with volume, in SVG. Each is cut into bands of light and shade.

use std::fmt::Write;

use glam::{DVec2, Vec2, Vec3A, Vec3Swizzles, Vec4};

use super::backdrop;
use super::contours::Field;
use super::path::number;
use crate::color;
use crate::export::projection::Projection;
use crate::world::World;

/// Each is sampled on a grid of about so many cells.
const CELLS: f64 = 200_000.0;
const BANDS: usize = 16;
/// Each band's colour changes down the picture, in so many steps.
const STOPS: usize = 64;
/// Mist is taken to end so many tree sizes off. Twin of that in `shaders/volume/sky.wgsl`.
const SKY_DISTANCE: f32 = 300.0;

pub fn elements(projection: &Projection, size: DVec2) -> String {
    let World { land, shading, camera, stage, quality, .. } = projection.world.as_ref();
    let daylight = &stage.daylight;
    let place = |pixel: DVec2| ((pixel - size / 2.0) / size.y).as_vec2();
    let way = |place: Vec2, lens: f32| (camera.axes * Vec3A::from((place * lens, -1.0))).normalize();
    let sky = |pixel: DVec2| {
        let way =
            way(place(pixel), if camera.inverse_distance > 0.0 { camera.inverse_distance } else { 0.6 });
        let (cloud, gap) =
            (land.clouds.seen(way, shading.to_light, quality.cloud_slices), way.distance(shading.to_light));
        let lights = shading.sun
            * f32::from(land.has_lights)
            * (14.0 * f32::from(gap < 0.01) + 0.5 / (1.0 + 9000.0 * gap * gap));
        let misted = |light| {
            shading.tone_map(projection.fog(land.to_view(land.eye(camera) + way * SKY_DISTANCE)).over(light))
        };
        let Some(gradient) = &land.painted else {
            return Some(misted(
                (daylight.radiance(way, shading.to_sun) + lights) * (1.0 - cloud.x) + shading.cloud(cloud),
            ));
        };
        let air = Vec3A::from_vec4(
            gradient.at((place(pixel).y - land.sky_span[0]) / (land.sky_span[1] - land.sky_span[0])),
        );
        let color = (air + shading.tone_map(lights) * (1.0 - air))
            .lerp(shading.tone_map(shading.cloud(cloud) / cloud.x.max(1e-3)), cloud.x);
        Some(if land.mist.density > 0.0 {
            misted(shading.inverse_tone_map(color.extend(1.0)))
        } else {
            color
        })
    };
    let ground = |pixel: DVec2| {
        let point = meet(&projection.world, place(pixel))?;
        let (seen, place) = (land.to_view(point), point.xz());
        let wide = land.scale / camera.scale(camera.in_camera_axes(seen).z);
        let turf = land.turf(place, wide * (1.0 + 0.25 / camera.toward_eye(seen).y.max(0.02)));
        let turf = turf.lerp(
            0.5 * land.crowns * land.crowns,
            (8.0 * land.roofed(place, land.eye(camera).xz())).min(1.0),
        );
        let slope = [Vec2::X, Vec2::Y].map(|step| (point.y - land.point(place + 0.1 * step).y) / 0.1);
        let standing = shading.to_light.with_y(0.0) * land.lushness * 0.55 * (1.0 - shading.to_light.y);
        let normal = (Vec3A::new(slope[0], 1.0, slope[1]).normalize() + standing).normalize();
        Some(projection.color(
            (seen, [Vec3A::ZERO; 2]),
            (turf, 0.0),
            false,
            1.5,
            &[(normal, Vec4::X * land.openness(place))],
        ))
    };
    let mut text = match &land.painted {
        Some(gradient) if land.clouds.threshold.is_none() && !land.has_lights && land.mist.density == 0.0 => {
            backdrop::sky(gradient, size, land.sky_span.map(|y| 0.5 - f64::from(y)))
        }
        painted => bands("sky", painted.as_ref().map_or(1.0, color::Gradient::opacity), size, sky),
    };
    if land.has_ground() {
        text += &bands("ground", land.color.w, size, ground);
    }
    text
}

/// The point of ground space that a place of the picture shows.
fn meet(World { land, camera, .. }: &World, place: Vec2) -> Option<Vec3A> {
    if camera.inverse_distance == 0.0 {
        let start = land.to_ground(camera.axes * Vec3A::from((place, 0.0)));
        return (place.y < land.horizon)
            .then(|| start - camera.axes.z_axis * (start.y - land.floor) / camera.axes.z_axis.y.max(0.05));
    }
    let eye = land.eye(camera);
    let way = (camera.axes * Vec3A::from((place * camera.inverse_distance, -1.0))).normalize();
    let over = |place: Vec2| land.point(place) + Vec3A::Y * 0.8 * land.canopy * land.roofed(place, eye.xz());
    let height = |distance: f32| (eye + way * distance).y - over((eye + way * distance).xz()).y;
    let mut near = 0.0;
    for step in (0..44).filter(|_| way.y < 0.15) {
        let far = 0.25 * 1.21f32.powi(step) * if step == 43 { 1e3 } else { 1.0 };
        if height(far) < 0.0 {
            return Some(over(
                (eye + way * (near + (far - near) * height(near) / (height(near) - height(far)))).xz(),
            ));
        }
        near = far;
    }
    None
}

/// Bands by how light each pixel is beside the others of its row.
fn bands(id: &str, opacity: f32, size: DVec2, color: impl Fn(DVec2) -> Option<Vec3A> + Sync) -> String {
    let cells = (size / (size.element_product() / CELLS).sqrt().max(1.0)).ceil().as_uvec2();
    let step = size / cells.as_dvec2();
    let mut field = Field::new(cells, |cell| color(cell * step).map(|color| (color, color.x + color.y)));
    for row in field.values.chunks_mut(cells.x as usize) {
        let mut shades: Vec<f32> = row.iter().flatten().map(|value| value.1).collect();
        shades.sort_by(f32::total_cmp);
        // In the sky, most of a row is clear, which is dark. On the ground most is sunlit.
        let usual = shades.get(shades.len() * if id == "sky" { 1 } else { 7 } / 10).copied().unwrap_or(0.0);
        row.iter_mut().flatten().for_each(|value| value.1 -= usual);
    }
    let shades = || field.values.iter().flatten().map(|value| value.1);
    let (darkest, lightest) = (shades().fold(0.0, f32::min), shades().fold(0.0, f32::max));
    let limit = |band: usize| {
        // They are closest about the usual shade, which has the most room.
        let [high, low] = [lightest.sqrt(), -(-darkest).sqrt()];
        let root = high + (low - high) * band as f32 / BANDS as f32;
        if band == 0 { 9.0 } else { root * root.abs() }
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
        let level =
            |value: &Option<(Vec3A, f32)>| value.map_or(-0.05, |(_, shade)| (limit(band) - shade).min(0.05));
        let data = field.outline(level, |cell| DVec2::new(cell.x * step.x, size.y - cell.y * step.y));
        let _ = writeln!(text, "</linearGradient>\n<path fill=\"url(#{id}{band})\" d=\"{data}\"/>");
    }
    text + "</g>\n"
}
