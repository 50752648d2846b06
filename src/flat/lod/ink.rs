//! Reduces geometry that is too small to resolve to *ink*: its area times its opacity, with its mean colour.

use std::ops::{AddAssign, Mul};

use glam::{DVec2, DVec3};

use crate::color::Fill;
use crate::flat::pose::drawn::{Ends, Geometry};
use crate::rules::plan::outline::edges;
use crate::rules::plan::{Plan, Stroke};

/// An amount of ink. Each field is an integral over area, so inks can be added.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ink {
    /// Area times opacity of everything but leaves.
    pub wood: f64,
    pub leaves: f64,
    /// The part of `wood` that takes its colour from where the subtree stands.
    pub inherited: f64,
    /// The part of `wood` that is not inherited, times its colour.
    pub color: DVec3,
}

impl Ink {
    fn of(fill: Fill, area: f64) -> Self {
        match fill {
            Fill::Tone(_) => Self { wood: area, inherited: area, ..Self::default() },
            Fill::Color(color) => {
                let wood = area * f64::from(color.w);
                Self { wood, color: color.truncate().as_dvec3() * wood, ..Self::default() }
            }
        }
    }

    pub fn total(&self) -> f64 {
        self.wood + self.leaves
    }

    /// This ink with its wood and its leaves scaled separately, as a line's width need not follow its length.
    pub fn scaled(self, wood: f64, leaves: f64) -> Self {
        Self { leaves: self.leaves * leaves, ..self * wood }
    }
}

impl AddAssign for Ink {
    fn add_assign(&mut self, other: Self) {
        self.wood += other.wood;
        self.leaves += other.leaves;
        self.inherited += other.inherited;
        self.color += other.color;
    }
}

impl Mul<f64> for Ink {
    type Output = Self;

    fn mul(self, by: f64) -> Self {
        Self {
            wood: self.wood * by,
            leaves: self.leaves * by,
            inherited: self.inherited * by,
            color: self.color * by,
        }
    }
}

impl Geometry<'_> {
    /// Calls `deposit` with points about `spacing` apart, and the ink for which each stands.
    pub fn sample(&self, plan: &Plan, spacing: f64, mut deposit: impl FnMut(DVec2, Ink)) {
        let shares = |length: f64| {
            let count = (length / spacing).ceil().clamp(1.0, 48.0);
            (0..count as u32).map(move |index| ((f64::from(index) + 0.5) / count, 1.0 / count))
        };
        let mut line = |from: DVec2, to: DVec2, stroke: &Stroke| {
            let area = from.distance(to) * stroke.width * if stroke.dashes > 0 { 0.5 } else { 1.0 };
            for (at, share) in shares(from.distance(to)).filter(|_| stroke.is_visible()) {
                deposit(from.lerp(to, at), Ink::of(Fill::Color(stroke.color), area * share));
            }
        };
        // The inner half of a stroke hides some of the fill.
        let showing = |area: f64, perimeter: f64, stroke: &Stroke| {
            (area - perimeter * stroke.width * f64::from(stroke.color.w) / 2.0).max(0.0)
        };
        match self {
            Self::Limb(limb) => {
                let chord = limb.tip - limb.base;
                let across =
                    if plan.has_own_widths() { chord.perp().normalize_or_zero() } else { DVec2::ZERO };
                for (at, share) in shares(chord.length()) {
                    let width = limb.width(at);
                    for (side, part) in shares(width * across.length()) {
                        let ink = Ink::of(limb.fills[1], chord.length() * share * width * part);
                        deposit(limb.point(at) + across * width * (side - 0.5), ink);
                    }
                }
            }
            Self::Tile(tile) => {
                edges(tile.polygon()).for_each(|(from, to)| line(from, to, &tile.stroke));
                let [a, b, c, d] = tile.corners;
                let perimeter = edges(tile.polygon()).map(|(from, to)| from.distance(to)).sum();
                let area = showing((c - a).perp_dot(d - b).abs() / 2.0, perimeter, &tile.stroke);
                let (bottom, top) = (a.distance(b), d.distance(c));
                for (up, rows) in shares(a.distance(d)) {
                    let row = rows * (bottom + (top - bottom) * up) / f64::midpoint(bottom, top).max(1e-300);
                    for (at, share) in shares(bottom) {
                        deposit(
                            a.lerp(b, at).lerp(d.lerp(c, at), up),
                            Ink::of(tile.fill, area * row * share),
                        );
                    }
                }
            }
            Self::Outline { outline, place, size, fill, stroke } => {
                for (from, to) in edges(&outline.polygon) {
                    line(place.transform_point2(from), place.transform_point2(to), stroke);
                }
                let area = showing(outline.area * size * size, outline.perimeter * size, stroke);
                for (point, share) in &outline.samples {
                    deposit(place.transform_point2(*point), Ink::of(*fill, area * share / outline.area));
                }
            }
            Self::Polygon(_) => {}
            Self::Leaf(leaf) => {
                let fullness = plan.foliage().map_or(0.0, |foliage| foliage.shape.fullness());
                let area = leaf.axis.length_squared() * f64::from(leaf.width * leaf.color.w) * fullness;
                for (at, share) in shares(leaf.axis.length()) {
                    deposit(leaf.base + leaf.axis * at, Ink { leaves: area * share, ..Ink::default() });
                }
            }
        }
    }

    /// Calls `disc` with the centres and radii of discs whose convex hull holds the geometry.
    pub fn hull(&self, mut disc: impl FnMut(DVec2, f64)) {
        match self {
            Self::Limb(limb) if limb.bow == 0.0 && limb.ends == Ends::Square => {
                let across = (limb.tip - limb.base).perp().normalize_or_zero() * limb.widths[0] / 2.0;
                for corner in [limb.base - across, limb.base + across, limb.tip - across, limb.tip + across] {
                    disc(corner, 0.0);
                }
            }
            Self::Limb(limb) => {
                let is_footed = limb.ends == Ends::Footed;
                disc(limb.base, if is_footed { 0.0 } else { limb.width(0.0) / 2.0 });
                for at in [0.33, 0.67, 1.0] {
                    disc(limb.point(at), limb.width(at) / 2.0);
                }
            }
            Self::Tile(tile) => {
                tile.corners.iter().for_each(|corner| disc(*corner, 0.71 * tile.stroke.width));
            }
            Self::Outline { outline, place, stroke, .. } => {
                outline
                    .polygon
                    .iter()
                    .for_each(|point| disc(place.transform_point2(*point), stroke.width / 2.0));
            }
            Self::Polygon(polygon) => polygon.corners.iter().for_each(|corner| disc(*corner, 0.0)),
            Self::Leaf(leaf) => disc(leaf.base + leaf.axis / 2.0, leaf.axis.length() / 2.0),
        }
    }

    /// The size of the feature that would be lost if this geometry were drawn as ink.
    pub fn feature(&self, plan: &Plan) -> f64 {
        match self {
            Self::Limb(limb) if plan.has_own_widths() => limb.widths[0],
            Self::Limb(limb) => 0.5 * limb.base.distance(limb.tip),
            Self::Tile(tile) => 0.5 * tile.corners[0].distance(tile.corners[2]) / 2f64.sqrt(),
            Self::Outline { outline, size, stroke, .. } => {
                (2.0 * outline.area / outline.perimeter.max(1e-300) * size).max(stroke.width)
            }
            // A polygon's area does not scale with the width of the lines about it, so it is never drawn as ink.
            Self::Polygon(_) => f64::INFINITY,
            Self::Leaf(leaf) => 0.5 * leaf.axis.length() * f64::from(leaf.width).sqrt(),
        }
    }
}
