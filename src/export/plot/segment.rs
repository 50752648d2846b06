//! What a plot is made of.

use glam::DVec2;

use crate::color::Color;

/// A straight stretch of line, in pixels.
#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub ends: [DVec2; 2],
    pub color: Color,
    /// The index of the thing whose line it is. Later things are in front.
    pub owner: u32,
}
