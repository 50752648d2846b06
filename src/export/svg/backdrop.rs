//! The sky and the ground in SVG.

use glam::DVec2;

use super::path::{Path, number, paint};
use crate::color::{self, Gradient};
use crate::render::flat::backdrop::{Backdrop, Ground};

/// Its gradient runs between two shares of the way down the picture.
pub fn sky(sky: &Gradient, size: DVec2, [top, bottom]: [f64; 2]) -> String {
    const SKY_STOPS: u8 = 24;
    let whole = format!("<rect id=\"sky\" width=\"{}\" height=\"{}\"", size.x, size.y);
    if !sky.is_flat() {
        // SVG mixes in sRGB, so the gradient is given by many stops.
        let stop = |index: u8| {
            let offset = f32::from(index) / f32::from(SKY_STOPS);
            let color = sky.at(offset);
            format!(
                "<stop offset=\"{offset:.4}\" stop-color=\"{}\" stop-opacity=\"{:.3}\"/>",
                color::hex(color.with_w(1.0)),
                color.w
            )
        };
        let stops: String = (0..=SKY_STOPS).map(stop).collect();
        let start = if top == 0.0 { String::new() } else { format!(" y1=\"{top:.4}\"") };
        format!(
            "<linearGradient id=\"air\" x2=\"0\"{start} y2=\"{}\">{stops}</linearGradient>\n{whole} fill=\"url(#air)\"/>\n",
            (bottom * 1e4).round() / 1e4
        )
    } else if sky.opacity() > 0.0 {
        format!("{whole} {}/>\n", paint("fill", sky.at(0.0)))
    } else {
        String::new()
    }
}

pub fn elements(backdrop: &Backdrop, size: DVec2) -> String {
    let mut lines = vec![sky(&backdrop.sky, size, [0.0, 1.0])];
    if let Some(ground) = &backdrop.ground {
        let (foot, unit) = (ground.foot.as_dvec2(), f64::from(ground.unit_px));
        let mut knoll = String::new();
        for (ridge, color) in ground.colors.iter().enumerate() {
            let point = |step: u8| {
                let x = size.x * f64::from(step) / 160.0;
                let height = f64::from(Ground::ridges(((x - foot.x) / unit) as f32)[ridge]);
                DVec2::new(x, (foot.y + height * unit).clamp(0.0, size.y))
            };
            let mut path = Path::new(size.y);
            path.lines((0..=160).map(point).chain([size.with_y(0.0), DVec2::ZERO])).close();
            lines.push(format!("<path {} d=\"{}\"/>\n", paint("fill", *color), path.data));
            knoll = path.data;
        }
        let radii = Ground::SHADOW.as_dvec2() * unit;
        lines.push(format!(
            "<radialGradient id=\"shadow\" gradientUnits=\"userSpaceOnUse\" cx=\"0\" cy=\"0\" r=\"1\" \
             gradientTransform=\"matrix({} 0 0 {} {} {})\"><stop stop-opacity=\"{:.3}\"/><stop offset=\"1\" stop-opacity=\"0\"/>\
             </radialGradient>\n<path fill=\"url(#shadow)\" d=\"{knoll}\"/>\n",
            number(radii.x),
            number(radii.y),
            number(foot.x),
            number(size.y - foot.y),
            ground.shadow * ground.colors[2].w
        ));
    }
    lines.concat()
}
