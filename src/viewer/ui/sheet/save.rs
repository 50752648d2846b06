//! The save sheet, a page that covers the window: the choice of export and its options, a preview, an estimate of the
//! file's size, and the export's progress.

use egui::{Color32, ComboBox, DragValue, Rect, RichText, TextureId, Ui, Vec2, pos2, vec2};
use glam::UVec2;

use crate::export::film::has_alpha;
use crate::export::model::{LEVELS, TRIANGLES};
use crate::export::plot::PAPERS;
use crate::platform::ABILITIES;
use crate::render::MAX_SIDE;
use crate::render::gpu::device::Gpu;
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::save_dialog::options::{ExportOptions, Kind};
use crate::viewer::state::{save_dialog::estimate, words};
use crate::viewer::ui::style::{ACCENT, BUTTON_POINTS, ERROR_TEXT, SECONDARY_TEXT, chip};

pub const SIZE: Vec2 = vec2(720.0, 620.0);
/// The height reserved for the export's options.
const OPTIONS_POINTS: f32 = 96.0;
/// The height reserved for the buttons and messages under the options.
const FOOTER_POINTS: f32 = 112.0;
/// If less height than this is left, the preview goes beside the options instead of above them.
const LOW_POINTS: f32 = 300.0;
/// A GIF larger than this gets a warning, because few sites and messengers accept one.
const LARGE_GIF_BYTES: f64 = 25e6;

/// Shows the sheet. Returns the size in pixels at which to render the preview, and the action of "Record what I do",
/// "Copy a link" or "Scene file" if one was clicked. The other buttons, Save among them, act on `app` directly.
pub fn show(app: &mut App, ui: &mut Ui, picture: TextureId, gpu: &Gpu) -> (UVec2, Option<Action>) {
    let was_typing = ui.memory(|memory| memory.focused().is_some());
    ui.horizontal_wrapped(|ui| {
        for kind in Kind::ALL {
            let button =
                chip(kind.name(), kind == app.output.save_dialog.kind).wrap_mode(egui::TextWrapMode::Extend);
            if ui.add(button.min_size(vec2(56.0, BUTTON_POINTS))).clicked() {
                (app.output.save_dialog.kind, app.output.exports.last, app.pacer.is_stale) =
                    (kind, None, true);
            }
        }
    });
    ui.label(RichText::new(app.output.save_dialog.kind.about()).color(SECONDARY_TEXT));
    let (room, mut options) = (ui.available_rect_before_wrap(), app.output.save_dialog.options().clone());
    let (preview, controls) = if room.height() < LOW_POINTS {
        room.split_left_right_at_fraction(0.4)
    } else {
        room.split_top_bottom_at_y(room.bottom() - OPTIONS_POINTS - FOOTER_POINTS)
    };
    let size = options.size(app.chrome.window_px, app.chrome.screen_px);
    let px = show_preview(ui, preview.shrink(4.0), size, picture, has_alpha(app.scene()));
    let (upper, lower) = controls.split_top_bottom_at_y(controls.bottom() - FOOTER_POINTS);
    show_options(
        &mut ui.new_child(egui::UiBuilder::new().max_rect(upper.shrink2(vec2(0.0, 3.0)))),
        &mut options,
        size,
    );
    if options != *app.output.save_dialog.options() {
        app.output.save_dialog.set_options(options);
        (app.output.exports.last, app.pacer.is_stale) = (None, true);
    }
    (px, footer(app, &mut ui.new_child(egui::UiBuilder::new().max_rect(lower)), gpu, was_typing))
}

/// Paints the preview, fitted into `room` with the aspect ratio of the export's `size`. Returns the preview's size in
/// pixels.
fn show_preview(ui: &Ui, room: Rect, size: UVec2, picture: TextureId, has_alpha: bool) -> UVec2 {
    let scale = ui.pixels_per_point();
    let fit = (room.width() / size.x as f32).min(room.height() / size.y as f32) * scale;
    let px = (size.as_vec2() * fit).round().as_uvec2().max(UVec2::ONE);
    let area = Rect::from_center_size(room.center(), vec2(px.x as f32, px.y as f32) / scale);
    if has_alpha {
        crate::viewer::ui::chequer(ui, area);
    }
    ui.painter().image(picture, area, Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0)), Color32::WHITE);
    px
}

/// Shows the format buttons and the options for this kind of export. `size` is the export's size in pixels.
fn show_options(ui: &mut Ui, options: &mut ExportOptions, size: UVec2) {
    let formats = options.kind.formats();
    ui.horizontal_wrapped(|ui| {
        for format in formats.iter().filter(|_| formats.len() > 1) {
            let button =
                chip(format.to_uppercase(), options.format == *format).wrap_mode(egui::TextWrapMode::Extend);
            options.format = if ui.add(button).clicked() { format } else { options.format };
        }
    });
    ui.horizontal_wrapped(|ui| {
        match options.kind {
            Kind::Plot => plot(ui, options),
            Kind::Model => model(ui, options),
            _ => {
                let mut wanted = size;
                ui.add(DragValue::new(&mut wanted.x).range(1..=MAX_SIDE).update_while_editing(false));
                ui.label("×");
                ui.add(DragValue::new(&mut wanted.y).range(1..=MAX_SIDE).update_while_editing(false));
                ui.label("pixels");
                options.size = if wanted == size { options.size } else { Some(wanted) };
            }
        }
        if options.film(size).is_some() {
            ui.add(DragValue::new(&mut options.seconds).range(0.1..=600.0).speed(0.1).suffix(" seconds"));
        }
        if options.kind == Kind::Clip {
            ui.checkbox(&mut options.is_loop, "seamless loop")
                .on_hover_text("Otherwise it starts with the growing");
        }
        if matches!(options.kind, Kind::Clip | Kind::TimeLapse)
            && ["gif", "apng", "webp"].contains(&options.format)
        {
            ui.checkbox(&mut options.plays_once, "plays once");
        }
    });
}

fn model(ui: &mut Ui, options: &mut ExportOptions) {
    if options.format == "glb" {
        ui.add(
            DragValue::new(&mut options.modelling.triangles).range(TRIANGLES).speed(500).suffix(" triangles"),
        );
        ui.add(
            DragValue::new(&mut options.modelling.levels)
                .range(LEVELS)
                .speed(0.05)
                .prefix("levels of detail: "),
        );
        // For a model, `is_loop` means that the file includes the wind as a looping animation.
        ui.checkbox(&mut options.is_loop, "sways");
    } else if options.format == "stl" {
        ui.add(DragValue::new(&mut options.printing.height_mm).range(20.0..=1000.0).suffix(" mm tall"));
        ui.add(
            DragValue::new(&mut options.printing.min_width_mm)
                .range(0.2..=10.0)
                .speed(0.02)
                .suffix(" mm thinnest limb"),
        );
    } else {
        ui.label(if options.format == "csv" {
            "A row for each piece of wood"
        } else {
            "Every limb and leaf, as numbers"
        });
    }
}

fn plot(ui: &mut Ui, options: &mut ExportOptions) {
    let name = |index: usize| PAPERS[index].0.to_uppercase();
    ComboBox::from_id_salt("paper").width(70.0).show_index(ui, &mut options.paper, PAPERS.len(), name);
    ui.checkbox(&mut options.is_landscape, "landscape");
    ui.add(DragValue::new(&mut options.plotting.margin).range(0.0..=50.0).suffix(" mm margin"));
    ui.add(DragValue::new(&mut options.plotting.pens).range(1..=64).suffix(" pens"));
    ui.checkbox(&mut options.plotting.removes_hidden, "no hidden lines");
}

/// Shows the Save button, a line for progress or messages, and the other ways to save. `was_typing` says whether a
/// field had the focus at the start of this frame. Returns the action of another way that was clicked, which also
/// closes the sheet.
fn footer(app: &mut App, ui: &mut Ui, gpu: &Gpu, was_typing: bool) -> Option<Action> {
    let options = app.output.save_dialog.options().clone();
    let size = options.size(app.chrome.window_px, app.chrome.screen_px);
    let bytes =
        app.output.save_dialog.sample.map(|sample| sample.bytes(&options, size, &app.picture.shot.settings));
    let about = bytes.map(|bytes| format!(", about {}", estimate::in_words(bytes))).unwrap_or_default();
    let obstacle = options.obstacle(size, ABILITIES.film_pixels);
    let label = RichText::new(format!("Save as {}{about}", options.format.to_uppercase())).size(15.0);
    let button = chip(label, obstacle.is_none());
    // Enter also confirms a typed number, and that must not start the export.
    let is_entered = ui.input(|input| input.key_pressed(egui::Key::Enter)) && !was_typing;
    let is_clicked = ui.add_sized([ui.available_width(), BUTTON_POINTS + 4.0], button).clicked();
    if (is_clicked || is_entered) && obstacle.is_none() {
        app.export(gpu);
    }
    let warning = match () {
        () if options.is_motionless(&app.picture.shot.settings) => {
            Some("Nothing moves here, so all frames would be alike. Add wind, or choose Time-lapse")
        }
        () if options.format == "gif" && bytes > Some(LARGE_GIF_BYTES) => {
            Some("Few sites take so large a GIF. Make it smaller or shorter")
        }
        () => None,
    };
    ui.horizontal(|ui| {
        ui.set_min_height(28.0);
        match (app.output.exports.progress(), &app.output.exports.last) {
            (Some(left), _) => {
                if app.output.exports.can_cancel() && ui.button("Cancel").clicked() {
                    app.output.exports.cancel();
                }
                ui.add(
                    egui::ProgressBar::new(app.output.exports.share_done().unwrap_or(0.0))
                        .text(format!("Writing {left}")),
                );
            }
            (None, Some((text, is_error))) => {
                ui.add(
                    egui::Label::new(RichText::new(text).color(if *is_error { ERROR_TEXT } else { ACCENT }))
                        .wrap(),
                );
            }
            _ if let Some(warning) = obstacle.as_deref().or(warning) => {
                ui.add(egui::Label::new(RichText::new(warning).color(Color32::KHAKI)).wrap());
            }
            _ => {
                let note = options
                    .note(&app.picture.shot.settings)
                    .map(|note| words::sentence(&note))
                    .unwrap_or_default();
                ui.add(egui::Label::new(RichText::new(note).color(SECONDARY_TEXT).size(11.0)).wrap());
            }
        }
    });
    let others = [
        ("Record what I do", Action::Record),
        ("Copy a link", Action::CopyLink),
        ("Scene file", Action::SaveAs),
    ];
    let clicked =
        ui.horizontal(|ui| others.into_iter().filter(|(label, _)| ui.button(*label).clicked()).last());
    app.chrome.sheet = app.chrome.sheet.filter(|_| clicked.inner.is_none());
    clicked.inner.map(|(_, action)| action)
}
