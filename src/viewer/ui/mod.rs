//! The viewer's immediate-mode UI, in egui.
//!
//! The rendered *picture* fills the space that is left by the *dock* (the main controls, under it) and by a side
//! panel. Overlays lie on the picture, and a *sheet* (help, gallery or save) covers the whole window. Lengths are in
//! egui's logical points unless they are named as pixels.

mod dialog;
mod dock;
mod editor;
mod mathematics;
mod overlay;
mod panel;
mod sheet;
pub mod style;
mod tools;
mod typing;
mod viewport;

use std::time::Duration;

use egui::{Color32, Pos2, Rect, Sense, TextureId, Ui};
use glam::{DVec2, UVec2};

use super::state::actions::Action;
use super::state::app::App;
use super::state::chrome::{FileDialog, Sheet};
use super::state::tools::tool::Tool;
use crate::export::film::has_alpha;
use crate::platform::Instant;
use crate::render::{Renderer, WHOLE_PIXELS};
use dialog::Answer;
pub use dialog::Dialog;
use editor::Editor;
use overlay::PixelCounter;
use panel::Panel;
use sheet::gallery::Gallery;
use viewport::Viewport;

/// The change in the logarithm of the zoom for each point of wheel scrolling.
const ZOOM_PER_WHEEL_POINT: f64 = 0.005;
/// How long the pointer counts as active ("awake") after it has moved or been pressed.
const IDLE_DELAY: Duration = Duration::from_secs(3);

/// What a frame's layout asks of the renderer.
pub struct Layout {
    /// The size in pixels at which to render the picture.
    pub size: UVec2,
    /// egui has not painted the picture, so the caller must copy it to the window's top left.
    pub needs_blit: bool,
}

/// The UI state that persists between frames.
#[derive(Default)]
pub struct Interface {
    panel: Panel,
    gallery: Gallery,
    editor: Editor,
    mathematics: mathematics::Panel,
    typing: typing::Typing,
    pub dialog: Option<Dialog>,
    counter: PixelCounter,
    awake_until: Option<Instant>,
    was_full_screen: bool,
}

impl Interface {
    /// Drops the gallery's texture. Call this when the GPU device that owns it goes away.
    pub fn forget_textures(&mut self) {
        self.gallery = Gallery::default();
    }

    /// Whether the pointer has been used recently. Also schedules a repaint for when that ends.
    fn is_awake(&mut self, context: &egui::Context) -> bool {
        if context.input(|input| input.pointer.delta() != egui::Vec2::ZERO || input.pointer.any_pressed()) {
            self.awake_until = Some(Instant::now() + IDLE_DELAY);
        }
        let rest = self.awake_until.and_then(|until| until.checked_duration_since(Instant::now()));
        rest.inspect(|rest| context.request_repaint_after(*rest)).is_some()
    }

    /// Shows the dock and the side panel, which take their space from the picture. A narrow window, such as a
    /// phone's, has space for only one of them. Returns the actions of the buttons that were clicked.
    fn show_controls(&mut self, app: &mut App, ui: &mut Ui) -> Vec<Action> {
        if std::mem::replace(&mut self.was_full_screen, app.chrome.is_full_screen)
            != app.chrome.is_full_screen
        {
            app.chrome.shows_dock = !app.chrome.is_full_screen;
        }
        let (is_narrow, mut actions) = (ui.available_width() < style::NARROW_POINTS, Vec::new());
        if app.chrome.is_screensaver || app.chrome.hides_controls {
            return actions;
        }
        let has_panel = app.chrome.shows_panel || app.mathematics.is_open;
        if app.chrome.shows_dock && !app.editing.is_open && !(has_panel && is_narrow) {
            actions.extend(dock::show(app, ui));
        }
        if app.chrome.shows_panel {
            actions.extend(self.panel.show(app, ui, is_narrow));
        } else if app.mathematics.is_open {
            actions.extend(self.mathematics.show(app, ui, is_narrow));
        }
        actions
    }

    /// Shows the open sheet, if any. The save sheet shows a preview in place of the picture, and for that sheet the
    /// preview's size in pixels is returned.
    fn show_sheet(
        &mut self,
        app: &mut App,
        context: &egui::Context,
        renderer: &mut Renderer,
        picture: TextureId,
        actions: &mut Vec<Action>,
    ) -> Option<UVec2> {
        if app.output.save_dialog.collect(renderer) {
            context.request_repaint();
        }
        if app.chrome.sheet != Some(Sheet::Gallery) {
            self.gallery.clear_search();
        }
        let mut preview = None;
        let is_closed = match app.chrome.sheet? {
            Sheet::Help => sheet::show(context, "Help", sheet::help::SIZE, |ui| {
                sheet::help::show(ui, app.input.is_touch);
            }),
            Sheet::Gallery => sheet::show(context, "Gallery", sheet::gallery::SIZE, |ui| {
                if let Some((collection, index)) = self.gallery.show(ui, app.document.source()) {
                    let shown = app.pick_entry(collection, index);
                    app.notices.check(shown);
                    app.chrome.sheet = None;
                }
            }),
            Sheet::Save => sheet::show(context, "Save", sheet::save::SIZE, |ui| {
                let (size, action) = sheet::save::show(app, ui, picture, &renderer.canvas.gpu);
                preview = Some(size);
                actions.extend(action);
            }),
        };
        if is_closed {
            (app.chrome.sheet, app.pacer.is_stale) = (None, true);
        }
        preview
    }

    /// Runs the UI for one frame and applies its actions to `app`. `picture` is the renderer's output texture, and
    /// `can_copy` says whether that can be copied straight to the swapchain.
    pub fn lay_out(
        &mut self,
        app: &mut App,
        ui: &mut Ui,
        renderer: &mut Renderer,
        picture: TextureId,
        can_copy: bool,
    ) -> Layout {
        let context = ui.ctx().clone();
        let (scale, window) = (context.pixels_per_point(), context.content_rect());
        app.chrome.window_px =
            (glam::vec2(window.width(), window.height()) * scale).round().as_uvec2().max(UVec2::ONE);
        while !renderer.canvas.gpu.holds(app.chrome.window_px) {
            app.chrome.window_px = (app.chrome.window_px / 2).max(UVec2::ONE);
        }
        let (mut actions, is_awake) = (self.show_controls(app, ui), self.is_awake(&context));
        let is_saving = app.chrome.is_saving();
        let free = ui.available_rect_before_wrap();
        let mut size = (glam::vec2(free.width(), free.height()) * scale).round().as_uvec2().max(UVec2::ONE);
        let free = Rect::from_min_size(free.min, egui::vec2(size.x as f32, size.y as f32) / scale);
        while !renderer.canvas.gpu.holds(size) || size.as_u64vec2().element_product() > 2 * WHOLE_PIXELS {
            size = (size / 2).max(UVec2::ONE);
        }
        // A recording has a fixed size, so it is letterboxed in the available space.
        let shown = app.output.exports.recording.as_ref().map_or(size, |recording| recording.size).as_vec2();
        let px_per_point = (shown.x / free.width()).max(shown.y / free.height());
        let area = Rect::from_center_size(free.center(), egui::vec2(shown.x, shown.y) / px_per_point);
        let needs_blit = can_copy
            && !is_saving
            && !has_alpha(app.scene())
            && (area.size() - free.size()).length() < 0.1
            && (px_per_point - scale).abs() < 1e-3;
        if has_alpha(app.scene()) && !is_saving {
            chequer(ui, area);
        }
        if !needs_blit && !is_saving {
            ui.painter().image(
                picture,
                area,
                Rect::from_min_max(Pos2::ZERO, egui::pos2(1.0, 1.0)),
                Color32::WHITE,
            );
        }
        if app.chrome.sheet.is_none() {
            self.follow_pointer(app, ui, Viewport { area, px_per_point: px_per_point.into() }, is_awake);
            actions.extend(overlay::show(app, &mut self.counter, &context, free, is_awake));
        }
        let size = self.show_sheet(app, &context, renderer, picture, &mut actions).unwrap_or(size);
        if !actions.is_empty() || is_saving != app.chrome.is_saving() {
            context.request_repaint();
        }
        for action in actions {
            app.perform(action, winit::keyboard::ModifiersState::empty(), renderer);
        }
        self.typing.show(app, &context);
        self.show_dialog(app, &context);
        use_clipboard(app, &context);
        Layout { size, needs_blit }
    }

    /// Routes pointer input on the picture to the tools, the camera (orbit, pan and zoom) and the editor's handles.
    fn follow_pointer(&mut self, app: &mut App, ui: &mut Ui, viewport: Viewport, is_awake: bool) {
        let response = ui.interact(viewport.area, egui::Id::unique("picture"), Sense::CLICK | Sense::DRAG);
        let hovered =
            response.contains_pointer().then(|| ui.input(|input| input.pointer.hover_pos())).flatten();
        app.input.pointer = hovered.map_or(DVec2::ZERO, |position| viewport.px(position));
        let touch = ui.input(egui::InputState::multi_touch);
        let is_handled = tools::follow(app, ui, &response, viewport, is_awake);
        if let Some(touch) = touch {
            // A two-finger gesture zooms about the fingers' midpoint, and pans with it.
            app.input.pointer = viewport.px(touch.center_pos);
            if touch.translation_delta != egui::Vec2::ZERO {
                app.navigator
                    .pan(&app.picture.shot, viewport.px(viewport.area.center() + touch.translation_delta));
            }
            app.pacer.is_stale = true;
        } else if !is_handled && response.dragged() && response.drag_delta() != egui::Vec2::ZERO {
            let delta_px = viewport.px(viewport.area.center() + response.drag_delta());
            if response.dragged_by(egui::PointerButton::Primary) && !ui.input(|input| input.modifiers.shift) {
                app.navigator.orbit(&app.picture.shot, delta_px);
            } else {
                app.navigator.pan(&app.picture.shot, delta_px);
            }
            app.pacer.is_stale = true;
        }
        if let Some(position) =
            response.interact_pointer_pos().filter(|_| response.clicked() && app.tools.tool == Tool::Pull)
        {
            app.navigator.go_to(&app.picture.shot, viewport.px(position));
        }
        let log_zoom = ui.input(|input| {
            f64::from(input.smooth_scroll_delta.y) * ZOOM_PER_WHEEL_POINT + f64::from(input.zoom_delta()).ln()
        });
        if (response.contains_pointer() || touch.is_some()) && log_zoom != 0.0 {
            app.navigator.zoom(log_zoom, app.input.pointer);
        }
        if app.navigator.is_steadied && !app.editing.is_open && !ui.input(|input| input.pointer.any_down()) {
            app.navigator.release(&app.picture.shot);
        }
        if app.mathematics.is_open {
            self.mathematics.mark(app, ui, &response, viewport);
        }
        self.editor.show(app, ui, &response, viewport, is_awake);
    }

    /// Opens the file dialog that the app has requested, unless one is already open.
    pub fn ask(&mut self, app: &mut App, parent: &winit::window::Window) {
        if let Some(request) = app.chrome.file_dialog.take().filter(|_| self.dialog.is_none()) {
            self.dialog = Some(Dialog::new(request, &app.document.save_path(), parent));
        }
    }

    fn show_dialog(&mut self, app: &mut App, context: &egui::Context) {
        let Some(mut dialog) = self.dialog.take() else { return };
        match (dialog.show(context), dialog.request) {
            (Answer::Pending, _) => self.dialog = Some(dialog),
            (Answer::Cancelled, _) => {}
            (Answer::Chosen(path), FileDialog::Open) => app.open(&path),
            (Answer::Chosen(path), FileDialog::Save) => app.save_as(&path),
        }
    }
}

/// Sends the app's copied text to the clipboard, and opens text that is pasted outside a text field as a scene link.
fn use_clipboard(app: &mut App, context: &egui::Context) {
    app.output.copied.take().into_iter().for_each(|text| context.copy_text(text));
    let pasted =
        |event: &egui::Event| if let egui::Event::Paste(text) = event { Some(text.clone()) } else { None };
    let text = context.input(|input| input.events.iter().find_map(pasted));
    if let Some(text) = text
        .filter(|_| !context.text_edit_focused() && !app.chrome.hides_controls && app.chrome.sheet.is_none())
    {
        let opened = app.open_link(&text);
        app.notices.check(opened);
    }
}

/// Paints the checkerboard that shows through a transparent background.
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
