//! A thick limb in SVG: shaded across its width, with a few strokes for its bark.

use std::fmt::Write;

use glam::{DVec2, Vec2, Vec3A, Vec4};

use super::path::{Path, number};
use crate::color;
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::render::volume::daylight::{SNOW, albedo, exposed};
use crate::render::volume::instances::Core;
use crate::render::volume::land::Land;
use crate::scene::settings::Bark;

/// A gradient named `id`, and what is to be drawn over the limb.
pub fn shading(core: &Core, land: &Land, id: &str, height: f64) -> (String, String) {
    let [base, tip] = core.ends.map(Vec4::from);
    let (middle, along) = (base.midpoint(tip), (tip - base).truncate().normalize_or_zero());
    let across = along.truncate().perp().normalize_or(Vec2::X);
    let toward = Vec3A::from(along.cross(across.extend(0.0))).normalize_or(Vec3A::Z);
    let [own, far] = core.colors.map(color::from_bytes);
    let light = Vec2::new(core.light[0].midpoint(core.light[1]), core.light[2].midpoint(core.light[3]));
    let [from, to] =
        [-1.0, 1.0].map(|side| (Vec2::new(middle.x, middle.y) + across * middle.w * side).as_dvec2());
    let [x1, y1, x2, y2] = [from.x, height - from.y, to.x, height - to.y].map(number);
    let mut gradient = format!(
        "<linearGradient id=\"{id}\" gradientUnits=\"userSpaceOnUse\" x1=\"{x1}\" y1=\"{y1}\" x2=\"{x2}\" y2=\"{y2}\">"
    );
    for side in [-0.95, -0.55, 0.0, 0.55, 0.95f32] {
        let normal = Vec3A::from((across * side).extend(0.0)) + toward * (1.0 - side * side).sqrt();
        let snow = smoothstep(0.0, 0.2, normal.dot(land.daylight.up) - 1.0 + 0.72 * land.snow)
            * (8.0 * land.snow).min(1.0);
        let shade = exposed(land.daylight.wood(albedo(own.midpoint(far)).lerp(SNOW, snow), normal, light))
            .lerp(land.haze, far.w);
        let _ = write!(
            gradient,
            "<stop offset=\"{}\" stop-color=\"{}\"/>",
            0.5 + side / 2.0,
            color::hex(shade.extend(1.0))
        );
    }
    (
        gradient + "</linearGradient>\n",
        marks(core, across.as_dvec2(), (1.0 - far.w) * (0.3 + 0.7 * core.seam[3]), height),
    )
}

fn marks(core: &Core, across: DVec2, strength: f32, height: f64) -> String {
    // How many to a radius of length, half of each along and across the limb, their width and their opacity.
    let (count, half, width, opacity) = match core.bark() {
        kind if kind == Bark::Furrowed as u8 => (7.0, DVec2::new(0.7, 0.04), 0.08, 0.33),
        kind if kind == Bark::Plated as u8 => (5.0, DVec2::new(0.5, 0.05), 0.07, 0.35),
        kind if kind == Bark::Birch as u8 => (1.6, DVec2::new(0.02, 0.35), 0.2, 0.7),
        _ => return String::new(),
    };
    let [base, tip] = core.ends.map(|end| Vec4::from(end).as_dvec4());
    let (mut path, length) = (Path::new(height), DVec2::new(tip.x - base.x, tip.y - base.y).length());
    for index in 0..(count * length / base.w).min(200.0).round() as u64 {
        let random =
            |purpose| hash::signed(hash::child(base.x.to_bits() ^ base.y.to_bits() >> 7, index), purpose);
        let here = base.lerp(tip, 0.5 + 0.5 * random(Purpose::Length));
        let center = DVec2::new(here.x, here.y) + across * here.w * (0.9 - half.y) * random(Purpose::Angle);
        let reach = (across.perp() * half.x * (0.7 + 0.3 * random(Purpose::Bow))
            + across * half.y * random(Purpose::Roll))
            * here.w;
        path.lines([center - reach, center + reach]);
    }
    format!(
        "<path stroke=\"#000\" stroke-opacity=\"{:.2}\" stroke-width=\"{}\" stroke-linecap=\"round\" d=\"{}\"/>\n",
        opacity * strength,
        number(width * base.w),
        path.data
    )
}
