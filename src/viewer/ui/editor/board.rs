//! Drawing and hit testing for the editor's handles: draggable dots and lines over the picture, placed in scene
//! coordinates.

use egui::{Color32, Pos2, Rect, Response, Sense, Stroke, Ui};
use glam::DVec2;

use crate::scene::edit::{Edit, tidy};
use crate::shot::camera::View;
use crate::viewer::ui::viewport::Viewport;

pub const POINT: Color32 = Color32::WHITE;

pub const SELECTED: Color32 = Color32::from_rgb(255, 196, 60);

pub const HELPER: Color32 = Color32::from_rgb(90, 190, 255);

/// How far a handle's hit area extends beyond its dot, with a mouse and with a finger.
const MOUSE_REACH_POINTS: f32 = 3.0;
const FINGER_REACH_POINTS: f32 = 14.0;

/// The picture as a surface for handles. A `DVec2` point is in scene units, and a `Pos2` position is in window
/// coordinates.
pub struct Board<'a> {
    pub ui: &'a Ui,
    pub viewport: Viewport,
    pub view: View,
    pub units_per_px: f64,
    /// Whether handles are drawn. They respond to the pointer even while they are not.
    pub shows_handles: bool,
    /// The scene edits that the handles have made in this frame.
    pub edits: Vec<Edit>,
}

impl Board<'_> {
    pub fn position(&self, point: DVec2) -> Pos2 {
        self.viewport.position((point - self.view.center) / self.units_per_px)
    }

    pub fn point(&self, position: Pos2) -> DVec2 {
        self.view.center + self.viewport.px(position) * self.units_per_px
    }

    /// Rounds `point` to drop the decimal digits that are finer than a pixel.
    pub fn round(&self, point: DVec2) -> DVec2 {
        point.map(|coordinate| tidy(coordinate, 1 - self.units_per_px.log10().ceil() as i32))
    }

    pub fn line(&self, points: impl IntoIterator<Item = DVec2>, color: Color32) {
        let positions: Vec<Pos2> = points.into_iter().map(|point| self.position(point)).collect();
        let painter = self.ui.painter_at(self.viewport.area);
        painter.line(positions.clone(), Stroke::new(3.0, Color32::from_black_alpha(110)));
        painter.line(positions, Stroke::new(1.3, color));
    }

    /// Shows a clickable, draggable dot at `at`, with `radius` in window points. Returns its response, and the scene
    /// point that it was dragged to in this frame.
    pub fn handle(
        &self,
        name: impl std::hash::Hash + std::fmt::Debug,
        at: DVec2,
        radius: f32,
        color: Color32,
    ) -> (Response, Option<DVec2>) {
        let center = self.position(at);
        let is_touch = self.ui.input(|input| input.any_touches() || input.has_touch_screen());
        let reach = radius + if is_touch { FINGER_REACH_POINTS } else { MOUSE_REACH_POINTS };
        let area = Rect::from_center_size(center, egui::Vec2::splat(2.0 * reach));
        let response = self.ui.interact(
            area.intersect(self.viewport.area),
            egui::Id::unique(("handle", name)),
            Sense::CLICK | Sense::DRAG,
        );
        let radius = radius + if response.hovered() { 1.5 } else { 0.0 };
        if self.shows_handles || response.dragged() {
            let outline = Stroke::new(1.5, Color32::from_black_alpha(200));
            self.ui.painter_at(self.viewport.area).circle(center, radius, color, outline);
        }
        let has_moved =
            response.dragged() && (response.drag_delta() != egui::Vec2::ZERO || response.drag_started());
        let target =
            response.interact_pointer_pos().filter(|_| has_moved).map(|position| self.point(position));
        (response.on_hover_cursor(egui::CursorIcon::Grab), target)
    }

    /// Edits an angle (in degrees) and a scale so that the arm from `base` to `tip` ends at `target`. Each is given
    /// as its scene key and current value.
    pub fn aim(&mut self, angle: (String, f64), scale: (String, f64), [base, tip, target]: [DVec2; 3]) {
        let (arm, wanted) = (tip - base, target - base);
        if wanted.length() > self.units_per_px {
            let (turn, stretch) = if arm == DVec2::ZERO {
                (0.0, 1.0)
            } else {
                (arm.angle_to(wanted), wanted.length() / arm.length())
            };
            let degrees = (angle.1 + turn.to_degrees() + 180.0).rem_euclid(360.0) - 180.0;
            let size = Some(scale.1).filter(|scale| *scale != 0.0).unwrap_or(0.05) * stretch;
            self.edits.extend([
                Edit::number(angle.0, tidy(degrees, 1)),
                Edit::number(scale.0, tidy(size, 3).clamp(-2.0, 2.0)),
            ]);
        }
    }
}
