//! The flat shapes that a projection consists of.

use glam::DVec2;

use crate::color::Color;
use crate::world::mesh::foliage::LeafForm;

/// A shape in the picture, in pixels with y up.
pub enum Outline {
    /// One leaf: its base, and the vectors along it and across it.
    Leaf(LeafForm, [DVec2; 3]),
    /// A segment of wood: its ends, its radius at each, and its colours from its right side to its left.
    Limb([DVec2; 2], [f64; 2], [Color; 3]),
    /// A triangle: its corners, and whether the edge from each to the next is interior to its polygon.
    Triangle([DVec2; 3], [bool; 3]),
}

pub struct Item {
    pub outline: Outline,
    pub color: Color,
    /// The key for the painter's algorithm, which increases toward the camera.
    pub(super) z: f32,
}
