//! A natural sky's sun, moon and stars in SVG. Twin of `shaders/heavens.wgsl`.

use std::fmt::Write;

use glam::{DVec2, Vec2, Vec3, Vec3A};

use super::path::number;
use crate::color::{self, Color};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::render::volume::land::Land;

pub fn elements(land: &Land, size: DVec2) -> String {
    let Some(sun) = land.sun.filter(|sun| sun.y < 0.6 && land.inverse_distance > 0.0) else {
        return String::new();
    };
    let (focal, mut text) = (land.px / land.inverse_distance, String::new());
    // An ellipse about a direction, with its radii in radians.
    let mut disc = |way: Vec3, radii: Vec2, fill: &str| {
        let seen = land.axes.transpose() * Vec3A::from(way);
        let (center, radii) = (land.middle + seen.truncate() * focal / -seen.z, radii * focal / -seen.z);
        if seen.z < -0.2
            && (center + radii).min_element() > 0.0
            && (center - radii).cmplt(size.as_vec2()).all()
        {
            let [x, y, wide, high] =
                [center.x, size.y as f32 - center.y, radii.x, radii.y].map(|value| number(value.into()));
            let _ = writeln!(text, "<ellipse cx=\"{x}\" cy=\"{y}\" rx=\"{wide}\" ry=\"{high}\" {fill}/>");
        }
    };
    let mut gradients = String::new();
    // It falls off as 1 / (1 + (5·r)²), to nothing at its rim.
    let mut glow = |id: &str, color: Color| {
        let _ = write!(gradients, "<radialGradient id=\"{id}\">");
        for offset in [0.0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.6, 1.0f32] {
            let opacity =
                color.w * land.sky.opacity() * (1.0 / (1.0 + 25.0 * offset * offset) - offset / 26.0);
            let _ = write!(
                gradients,
                "<stop offset=\"{offset}\" stop-color=\"{}\" stop-opacity=\"{opacity:.3}\"/>",
                color::hex(color.with_w(1.0))
            );
        }
        gradients += "</radialGradient>\n";
        format!("fill=\"url(#{id})\"")
    };
    let plain = |color: &str, opacity: f32| {
        format!("fill=\"{color}\" opacity=\"{:.3}\"", opacity.min(1.0) * land.sky.opacity())
    };
    let (low, night) =
        (smoothstep(0.6, 0.05, sun.y) * smoothstep(-0.22, -0.02, sun.y), smoothstep(-0.07, -0.22, sun.y));
    let warmth = (Vec3::new(1.0, 0.62, 0.25).lerp(Vec3::new(1.0, 0.93, 0.78), (sun.y * 3.5).clamp(0.0, 1.0))
        * 1.2)
        .min(Vec3::ONE);
    if low > 0.0 {
        disc(sun, Vec2::new(1.07, 0.69), &glow("dusk", warmth.extend(0.6 * low)));
        disc(sun, Vec2::splat(0.22), &glow("halo", warmth.extend(0.5 * low)));
        disc(sun, Vec2::splat(0.016), &plain("#fffae0", low));
    }
    if night > 0.0 {
        for star in 0..3000 {
            let random = |purpose| hash::unit(hash::child(7, star), purpose) as f32;
            let (height, around) =
                (random(Purpose::Length), Vec2::from_angle(std::f32::consts::TAU * random(Purpose::Angle)));
            let way = (around * (1.0 - height * height).sqrt()).extend(height);
            disc(
                Vec3::new(way.x, way.z, way.y),
                Vec2::splat(0.0006),
                &plain("#e6edff", night * random(Purpose::Tint).powi(2) * (6.0 * height).min(1.0)),
            );
        }
        let moon = (land.axes * land.daylight.to_sun).into();
        disc(moon, Vec2::splat(0.29), &glow("moonlight", Color::new(0.65, 0.75, 1.0, 0.3 * night)));
        disc(moon, Vec2::splat(0.016), &plain("#e0e2d9", night));
    }
    gradients + &text
}
