//! How one frame is to be written.

use glam::UVec2;

#[derive(Clone, Debug)]
pub struct Still {
    pub size: UVec2,
    pub dpi: Option<f64>,
    /// In SVG: lines and no fills, for a pen or a laser.
    pub strokes_only: bool,
}
