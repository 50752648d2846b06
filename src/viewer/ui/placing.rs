//! Between the window's points and the picture's pixels.

use egui::{Pos2, Rect};
use glam::DVec2;

/// Where the picture is shown.
#[derive(Clone, Copy)]
pub struct Placing {
    pub area: Rect,
    pub px_per_point: f64,
}

impl Placing {
    /// To pixels from the middle of the picture, with y up.
    pub fn px(self, position: Pos2) -> DVec2 {
        let offset = position - self.area.center();
        DVec2::new(offset.x.into(), (-offset.y).into()) * self.px_per_point
    }

    pub fn position(self, px: DVec2) -> Pos2 {
        let offset = (px / self.px_per_point).clamp_length_max(1e5).as_vec2();
        self.area.center() + egui::vec2(offset.x, -offset.y)
    }
}
