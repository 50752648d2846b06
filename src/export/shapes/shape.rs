//! The public form of what a frame draws.

/// What a [`Shape`] is, which says what its points are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ShapeKind {
    /// Its base and its tip. A bent one has more points between them.
    Branch,
    /// Where it is attached, and its point.
    Leaf,
    /// The corners of a square, or of a piece of an iterated function system.
    Square,
    /// The corners.
    Triangle,
    /// A `[shape]`'s own points, transformed.
    Shape,
    /// The start and the end of one turtle step.
    Line,
    /// The corners of what a turtle has filled.
    Polygon,
}

/// One thing that a frame draws.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shape {
    /// What it is.
    pub kind: ShapeKind,
    /// Generations after the first shape. For a turtle, the brackets that enclose it.
    pub level: u32,
    /// In scene units: x to the right, y up.
    pub points: Vec<[f64; 2]>,
    /// In a figure with volume, the third coordinate of each point: toward a camera at turn 0. Otherwise empty.
    pub z: Vec<f64>,
    /// The width of a branch or a line at its start, of a leaf, or of an outline.
    pub width: f64,
    /// Red, green, blue and straight alpha in sRGB.
    pub color: [u8; 4],
}
