//! The 2D geometry that a posed node draws, as plain data. The GPU renderer, SVG, JSON and the bounds all read it.

use glam::{DAffine2, DVec2, FloatExt};

use crate::color::Color;
use crate::color::Fill;
use crate::rules::plan::Stroke;
use crate::rules::plan::outline::Outline;

#[derive(Clone, Copy, Debug)]
pub enum Geometry<'a> {
    Limb(Limb),
    Tile(Tile),
    /// An instance of the figure's outline, with its transform.
    Outline {
        outline: &'a Outline,
        place: DAffine2,
        size: f64,
        fill: Fill,
        stroke: Stroke,
    },
    Leaf(Leaf),
    Polygon(Polygon<'a>),
}

/// A polygon that a turtle has filled.
#[derive(Clone, Copy, Debug)]
pub struct Polygon<'a> {
    pub corners: &'a [DVec2],
    /// The polygon's triangulation, as indexes into `corners`.
    pub triangles: &'a [[u32; 3]],
    pub color: Color,
}

#[derive(Clone, Copy, Debug)]
pub struct Limb {
    pub base: DVec2,
    pub tip: DVec2,
    /// How far the limb curves off its chord: see [`bow`](crate::rules::curve::bow).
    pub bow: f64,
    /// The widths at the base and at the tip. `fills` has the same order.
    pub widths: [f64; 2],
    pub fills: [Fill; 2],
    pub flare: f64,
    pub ends: Ends,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ends {
    Square,
    Round,
    /// Cut level at the base, where it stands on the ground, and round at the tip.
    Footed,
}

/// A convex polygon. A triangle repeats its last corner.
#[derive(Clone, Copy, Debug)]
pub struct Tile {
    pub corners: [DVec2; 4],
    pub is_triangle: bool,
    pub fill: Fill,
    pub stroke: Stroke,
}

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub base: DVec2,
    /// The vector from the leaf's base to its tip.
    pub axis: DVec2,
    /// The leaf's width over its length.
    pub width: f32,
    pub color: Color,
    /// The sort key of leaves, larger toward the viewer. Leaves with a negative value are drawn behind the wood.
    pub nearness: f32,
}

impl Geometry<'_> {
    /// The geometry's approximate size.
    pub fn span(&self) -> f64 {
        match self {
            Self::Limb(limb) => {
                (limb.tip - limb.base).abs().max_element() + limb.widths[0].max(limb.widths[1])
            }
            Self::Tile(tile) => (tile.corners[2] - tile.corners[0]).abs().max_element() + tile.stroke.width,
            Self::Outline { size, stroke, .. } => size + stroke.width,
            Self::Leaf(leaf) => leaf.axis.abs().max_element(),
            Self::Polygon(Polygon { corners, .. }) => {
                corners.iter().map(|corner| (corner - corners[0]).abs().max_element()).fold(0.0, f64::max)
            }
        }
    }
}

impl Limb {
    pub fn point(&self, at: f64) -> DVec2 {
        self.base.lerp(self.tip, at) - (self.tip - self.base).perp() * self.bow * at * (1.0 - at)
    }

    pub fn width(&self, at: f64) -> f64 {
        self.widths[0].lerp(self.widths[1], at) + self.widths[0] * self.flare * (1.0 - at).powi(6)
    }

    pub fn fill(&self, at: f64) -> Fill {
        match self.fills {
            [Fill::Tone(base), Fill::Tone(tip)] => Fill::Tone(base.lerp(tip, at as f32)),
            [_, tip] => tip,
        }
    }

    /// The number of straight segments that approximate the limb's curve to within `tolerance`.
    pub fn pieces(&self, tolerance: f64) -> usize {
        let curve = self.bow.abs() * self.base.distance(self.tip) / 4.0 + self.flare * self.widths[0];
        if curve <= tolerance { 1 } else { ((curve / tolerance).sqrt().ceil() as usize).min(400) }
    }
}

impl Leaf {
    /// A point of [`LeafShape::polygon`](crate::scene::settings::LeafShape::polygon) on this leaf.
    pub fn point(&self, local: DVec2) -> DVec2 {
        self.base + self.axis * local.y - self.axis.perp() * local.x * f64::from(self.width)
    }
}

impl Tile {
    pub fn polygon(&self) -> &[DVec2] {
        &self.corners[..if self.is_triangle { 3 } else { 4 }]
    }
}

impl Stroke {
    pub fn is_visible(&self) -> bool {
        self.color.w > 0.0 && self.width > 0.0
    }

    /// The start and the end of each dash, as fractions of a side. Half a dash lies at each end, so corners are whole.
    pub fn dash_spans(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        let count = f64::from(self.dashes);
        let span = move |index| {
            if count == 0.0 { [0.0, 1.0] } else { [-0.25, 0.25].map(|end| (f64::from(index) + end) / count) }
        };
        (0..=self.dashes).map(span).map(|[start, end]| (start.max(0.0), end.min(1.0)))
    }

    pub(super) fn scaled(self, size: f64) -> Self {
        Self { width: if self.is_visible() { self.width * size } else { 0.0 }, ..self }
    }
}
