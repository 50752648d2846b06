//! Converts between window coordinates (egui points, y down) and picture coordinates (pixels from the centre, y up).

use egui::{Pos2, Rect};
use glam::DVec2;

/// The picture's rectangle in the window, and its scale.
#[derive(Clone, Copy)]
pub struct Viewport {
    pub area: Rect,
    pub px_per_point: f64,
}

impl Viewport {
    /// Converts a window position to picture coordinates.
    pub fn px(self, position: Pos2) -> DVec2 {
        let offset = position - self.area.center();
        DVec2::new(offset.x.into(), (-offset.y).into()) * self.px_per_point
    }

    /// Converts picture coordinates to a window position. A point far off screen is pulled in toward the centre.
    pub fn position(self, px: DVec2) -> Pos2 {
        let offset = (px / self.px_per_point).clamp_length_max(1e5).as_vec2();
        self.area.center() + egui::vec2(offset.x, -offset.y)
    }
}
