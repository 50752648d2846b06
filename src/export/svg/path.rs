//! Path data and paint for SVG. Points come in pixel space, and are written with y down.

use std::fmt::Write;

use glam::{DAffine2, DVec2};

use crate::color::{self, Color};
use crate::flat::pose::drawn::{Ends, Limb};
use crate::rules::plan::outline::Outline;

const TOLERANCE_PX: f64 = 0.03;

/// To a hundredth, or for what is smaller than that, to three digits.
pub fn number(value: f64) -> f64 {
    let unit = if value.abs() < 1.0 { 1e4 } else { 100.0 };
    (value * unit).round() / unit + 0.0
}

/// `fill` or `stroke`, with its opacity.
pub fn paint(attribute: &str, value: Color) -> String {
    match color::bytes(value)[3] {
        0 => format!("{attribute}=\"none\""),
        255 => format!("{attribute}=\"{}\"", color::hex(value)),
        _ => format!(
            "{attribute}=\"{}\" {attribute}-opacity=\"{:.3}\"",
            color::hex(value.with_w(1.0)),
            value.w
        ),
    }
}

pub struct Path {
    pub data: String,
    height: f64,
}

impl Path {
    pub fn new(height: f64) -> Self {
        Self { data: String::new(), height }
    }

    pub fn to(&mut self, command: &str, point: DVec2) -> &mut Self {
        let _ = write!(self.data, "{command}{} {}", number(point.x), number(self.height - point.y));
        self
    }

    pub fn lines(&mut self, points: impl IntoIterator<Item = DVec2>) -> &mut Self {
        for (index, point) in points.into_iter().enumerate() {
            self.to(if index == 0 { "M" } else { "L" }, point);
        }
        self
    }

    pub fn close(&mut self) {
        self.data.push('Z');
    }

    fn arc(&mut self, radius: f64, is_clockwise: bool, end: DVec2) {
        let radius = number(radius);
        self.to(&format!("A{radius} {radius} 0 0 {} ", u8::from(is_clockwise)), end);
    }

    /// A limb's middle line.
    pub fn spine(&mut self, limb: &Limb) {
        self.to("M", limb.base);
        if limb.bow == 0.0 {
            self.to("L", limb.tip);
        } else {
            self.to("Q", 2.0 * limb.point(0.5) - limb.base.midpoint(limb.tip)).to(" ", limb.tip);
        }
    }

    /// The edge of a limb with round ends.
    pub fn silhouette(&mut self, limb: &Limb) {
        let pieces = limb.pieces(TOLERANCE_PX);
        let edge = |index: usize, side: f64| {
            let at = index as f64 / pieces as f64;
            let across = (limb.point(at + 1e-3) - limb.point(at - 1e-3)).perp().normalize_or(DVec2::X);
            let point = limb.point(at) + across * side * limb.width(at) / 2.0;
            if index == 0 && limb.ends == Ends::Footed { point.with_y(limb.base.y) } else { point }
        };
        self.lines((0..=pieces).map(|index| edge(index, 1.0)));
        self.arc(limb.width(1.0) / 2.0, true, edge(pieces, -1.0));
        for index in (0..pieces).rev() {
            self.to("L", edge(index, -1.0));
        }
        if limb.ends == Ends::Round {
            self.arc(limb.width(0.0) / 2.0, true, edge(0, 1.0));
        }
        self.close();
    }

    pub fn outline(&mut self, outline: &Outline, place: &DAffine2, size: f64) {
        let is_mirrored = place.matrix2.determinant() < 0.0;
        for (index, (from, to, arc)) in outline.segments().enumerate() {
            if index == 0 {
                self.to("M", place.transform_point2(from));
            }
            // In two halves, as the centre of a half circle would stray far for a rounded radius.
            for share in [0.5, 1.0] {
                if let Some(arc) = arc {
                    let end = place.transform_point2(arc.point(from, share));
                    self.arc(arc.center.distance(from) * size, (arc.sweep < 0.0) != is_mirrored, end);
                }
            }
            if arc.is_none() {
                self.to("L", place.transform_point2(to));
            }
        }
        if !outline.corners.is_empty() {
            self.close();
        }
    }
}
