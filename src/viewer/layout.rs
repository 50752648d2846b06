//! Lays out the window: the panel, the picture with its pointer input, and what lies over them.

use egui::{Color32, Pos2, Rect, Sense, TextureId, Ui};
use glam::{DVec2, UVec2};

use super::app::App;
use super::dialog::{Answer, Purpose};
use crate::export::film::has_alpha;
use crate::export::renderer::{Renderer, WHOLE_PIXELS};

const ZOOM_PER_WHEEL_POINT: f64 = 0.005;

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

pub struct Layout {
    /// In pixels, of the picture.
    pub size: UVec2,
    /// The picture has been left out, to be copied to the top left of the window.
    pub is_bare: bool,
}

impl App {
    pub fn lay_out(
        &mut self,
        ui: &mut Ui,
        renderer: &mut Renderer,
        picture: TextureId,
        can_copy: bool,
    ) -> Layout {
        let context = ui.ctx().clone();
        if self.panel.is_open && !self.is_screensaver {
            self.show_panel(ui, renderer);
        }
        let scale = context.pixels_per_point();
        let room = ui.available_rect_before_wrap();
        let mut size = (glam::vec2(room.width(), room.height()) * scale).round().as_uvec2().max(UVec2::ONE);
        let room = Rect::from_min_size(room.min, egui::vec2(size.x as f32, size.y as f32) / scale);
        while !renderer.canvas.gpu.holds(size) || size.as_u64vec2().element_product() > 2 * WHOLE_PIXELS {
            size = (size / 2).max(UVec2::ONE);
        }
        // A recording keeps its size, so it is fitted into the room.
        let shown = self.exports.recording.as_ref().map_or(size, |recording| recording.size).as_vec2();
        let px_per_point = (shown.x / room.width()).max(shown.y / room.height());
        let area = Rect::from_center_size(room.center(), egui::vec2(shown.x, shown.y) / px_per_point);
        let is_bare = can_copy
            && !has_alpha(self.scene())
            && (area.size() - room.size()).length() < 0.1
            && (px_per_point - scale).abs() < 1e-3;
        if has_alpha(self.scene()) {
            chequer(ui, area);
        }
        if !is_bare {
            ui.painter().image(
                picture,
                area,
                Rect::from_min_max(Pos2::ZERO, egui::pos2(1.0, 1.0)),
                Color32::WHITE,
            );
        }
        self.follow_pointer(ui, Placing { area, px_per_point: px_per_point.into() });
        self.show_overlay(&context, room);
        self.show_dialog(&context);
        Layout { size, is_bare }
    }

    fn follow_pointer(&mut self, ui: &mut Ui, placing: Placing) {
        let response = ui.interact(placing.area, egui::Id::unique("picture"), Sense::CLICK | Sense::DRAG);
        self.pointer = response.hover_pos().map_or(DVec2::ZERO, |position| placing.px(position));
        if response.dragged() && response.drag_delta() != egui::Vec2::ZERO {
            self.navigator.pan(&self.shot, placing.px(placing.area.center() + response.drag_delta()));
            self.is_stale = true;
        }
        let turned = ui.input(|input| {
            f64::from(input.smooth_scroll_delta.y) * ZOOM_PER_WHEEL_POINT + f64::from(input.zoom_delta()).ln()
        });
        if response.contains_pointer() && turned != 0.0 {
            self.navigator.zoom(turned, self.pointer);
        }
        if self.navigator.is_steadied && !self.editor.is_open && !ui.input(|input| input.pointer.any_down()) {
            self.navigator.release(&self.shot);
        }
        if self.editor.is_open || self.panel.is_open {
            let edits = self.editor.show(ui, &response, placing, &self.shot, self.document.scene().values());
            if !edits.is_empty() {
                self.navigator.steady(&self.shot);
                self.edit(&edits);
            }
        }
    }

    fn show_dialog(&mut self, context: &egui::Context) {
        let Some(mut dialog) = self.dialog.take() else { return };
        match (dialog.show(context), dialog.purpose) {
            (Answer::Pending, _) => self.dialog = Some(dialog),
            (Answer::Cancelled, _) => {}
            (Answer::Chosen(path), Purpose::Open) => self.open(&path),
            (Answer::Chosen(path), Purpose::Save) => self.save(Some(&path)),
        }
    }
}

/// What shows through a transparent background.
fn chequer(ui: &Ui, area: Rect) {
    let side = (area.size().max_elem() / 64.0).max(16.0);
    let painter = ui.painter_at(area);
    painter.rect_filled(area, 0, Color32::from_gray(200));
    for row in 0..=(area.height() / side) as u16 {
        for column in (row % 2..=(area.width() / side) as u16).step_by(2) {
            let corner = area.min + egui::vec2(column.into(), row.into()) * side;
            painter.rect_filled(
                Rect::from_min_size(corner, egui::Vec2::splat(side)),
                0,
                Color32::from_gray(175),
            );
        }
    }
}
