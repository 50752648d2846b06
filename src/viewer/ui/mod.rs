//! Lays out the window: the panel, the picture with its pointer input, and what lies over them.

mod dialog;
mod editor;
mod hands;
mod overlay;
mod panel;
mod placing;
mod toolbar;

use egui::{Color32, Pos2, Rect, Sense, TextureId, Ui};
use glam::{DVec2, UVec2};

use super::state::app::{App, Request};
use super::state::hands::Tool;
use crate::export::film::has_alpha;
use crate::render::{Renderer, WHOLE_PIXELS};
use dialog::Answer;
pub use dialog::Dialog;
use editor::Editor;
use overlay::PixelCounter;
use panel::Panel;
pub use panel::set_style;
use placing::Placing;
use toolbar::Toolbar;

const ZOOM_PER_WHEEL_POINT: f64 = 0.005;

pub struct Layout {
    /// In pixels, of the picture.
    pub size: UVec2,
    /// The picture has been left out, to be copied to the top left of the window.
    pub is_bare: bool,
}

/// What the widgets keep between frames.
#[derive(Default)]
pub struct Interface {
    pub panel: Panel,
    editor: Editor,
    pub dialog: Option<Dialog>,
    counter: PixelCounter,
    toolbar: Toolbar,
}

impl Interface {
    pub fn lay_out(
        &mut self,
        app: &mut App,
        ui: &mut Ui,
        renderer: &mut Renderer,
        picture: TextureId,
        can_copy: bool,
    ) -> Layout {
        let context = ui.ctx().clone();
        if app.shows_panel && !app.is_screensaver {
            self.panel.show(app, ui, renderer);
        }
        let scale = context.pixels_per_point();
        let room = ui.available_rect_before_wrap();
        let mut size = (glam::vec2(room.width(), room.height()) * scale).round().as_uvec2().max(UVec2::ONE);
        let room = Rect::from_min_size(room.min, egui::vec2(size.x as f32, size.y as f32) / scale);
        while !renderer.canvas.gpu.holds(size) || size.as_u64vec2().element_product() > 2 * WHOLE_PIXELS {
            size = (size / 2).max(UVec2::ONE);
        }
        // A recording keeps its size, so it is fitted into the room.
        let shown = app.exports.recording.as_ref().map_or(size, |recording| recording.size).as_vec2();
        let px_per_point = (shown.x / room.width()).max(shown.y / room.height());
        let area = Rect::from_center_size(room.center(), egui::vec2(shown.x, shown.y) / px_per_point);
        let is_bare = can_copy
            && !has_alpha(app.scene())
            && (area.size() - room.size()).length() < 0.1
            && (px_per_point - scale).abs() < 1e-3;
        if has_alpha(app.scene()) {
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
        self.follow_pointer(app, ui, Placing { area, px_per_point: px_per_point.into() }, renderer);
        let clicked = overlay::show(app, &mut self.counter, &context, room);
        if let Some(action) = self.toolbar.show(app, &context, room).or(clicked).filter(|_| !app.is_closing) {
            app.perform(action, winit::keyboard::ModifiersState::empty(), renderer);
        }
        self.show_dialog(app, &context);
        use_clipboard(app, &context);
        Layout { size, is_bare }
    }

    fn follow_pointer(&mut self, app: &mut App, ui: &mut Ui, placing: Placing, renderer: &Renderer) {
        let response = ui.interact(placing.area, egui::Id::unique("picture"), Sense::CLICK | Sense::DRAG);
        app.pointer = response.hover_pos().map_or(DVec2::ZERO, |position| placing.px(position));
        let touch = ui.input(egui::InputState::multi_touch);
        let is_handled = hands::follow(app, ui, &response, placing, renderer, self.toolbar.is_awake());
        if let Some(touch) = touch {
            // Two fingers hold the picture: it zooms between them, and follows them.
            app.pointer = placing.px(touch.center_pos);
            if touch.translation_delta != egui::Vec2::ZERO {
                app.navigator.pan(&app.shot, placing.px(placing.area.center() + touch.translation_delta));
            }
            app.is_stale = true;
        } else if !is_handled && response.dragged() && response.drag_delta() != egui::Vec2::ZERO {
            let by = placing.px(placing.area.center() + response.drag_delta());
            if response.dragged_by(egui::PointerButton::Primary) && !ui.input(|input| input.modifiers.shift) {
                app.navigator.orbit(&app.shot, by);
            } else {
                app.navigator.pan(&app.shot, by);
            }
            app.is_stale = true;
        }
        if let Some(position) =
            response.interact_pointer_pos().filter(|_| response.clicked() && app.hands.tool == Tool::Pull)
        {
            app.navigator.go_to(&app.shot, placing.px(position));
        }
        let turned = ui.input(|input| {
            f64::from(input.smooth_scroll_delta.y) * ZOOM_PER_WHEEL_POINT + f64::from(input.zoom_delta()).ln()
        });
        if (response.contains_pointer() || touch.is_some()) && turned != 0.0 {
            app.navigator.zoom(turned, app.pointer);
        }
        if app.navigator.is_steadied && !app.editing.is_open && !ui.input(|input| input.pointer.any_down()) {
            app.navigator.release(&app.shot);
        }
        if app.editing.is_open || app.shows_panel {
            let edits = self.editor.show(app, ui, &response, placing);
            if !edits.is_empty() {
                app.navigator.steady(&app.shot);
                app.edit(&edits);
            }
        }
    }

    /// Opens the dialog that has been asked for, unless one is open and still to be answered.
    pub fn ask(&mut self, app: &mut App, parent: &winit::window::Window) {
        if let Some(request) = app.request.take().filter(|_| self.dialog.is_none()) {
            self.dialog = Some(Dialog::new(request, &app.document.save_path(), parent));
        }
    }

    fn show_dialog(&mut self, app: &mut App, context: &egui::Context) {
        let Some(mut dialog) = self.dialog.take() else { return };
        match (dialog.show(context), dialog.request) {
            (Answer::Pending, _) => self.dialog = Some(dialog),
            (Answer::Cancelled, _) => {}
            (Answer::Chosen(path), Request::Open) => app.open(&path),
            (Answer::Chosen(path), Request::Save) => app.save_as(&path),
        }
    }
}

/// What is pasted outside a text field is taken for a link.
fn use_clipboard(app: &mut App, context: &egui::Context) {
    app.copied.take().into_iter().for_each(|text| context.copy_text(text));
    let pasted =
        |event: &egui::Event| if let egui::Event::Paste(text) = event { Some(text.clone()) } else { None };
    let text = context.input(|input| input.events.iter().find_map(pasted));
    if let Some(text) = text.filter(|_| !context.text_edit_focused() && !app.hides_controls) {
        let opened = app.open_link(&text);
        app.notices.check(opened);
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
