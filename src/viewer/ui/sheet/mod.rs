//! *Sheets*: modal pages that cover the window until they are closed. This file draws their shared frame.

pub mod gallery;
pub mod help;
pub mod save;

use egui::{Align, Color32, Context, Key, Layout, RichText, Ui, Vec2, vec2};

use super::style::{BUTTON_POINTS, FILL, chip};

const MARGIN_POINTS: f32 = 12.0;

/// The distance that one press of an arrow key scrolls.
const LINE_POINTS: f32 = 60.0;

/// Lets the keyboard scroll the area that `ui` is in.
fn scroll_by_keys(ui: &Ui) {
    let page = 0.85 * ui.clip_rect().height();
    let steps = [
        (Key::PageUp, page),
        (Key::PageDown, -page),
        (Key::ArrowUp, LINE_POINTS),
        (Key::ArrowDown, -LINE_POINTS),
    ];
    let points: f32 =
        ui.input(|input| steps.iter().map(|(key, step)| input.num_presses(*key) as f32 * step).sum());
    if points != 0.0 {
        ui.scroll_with_delta(vec2(0.0, points));
    }
}

/// Shows a sheet whose contents `add` lays out. In a large window it is centred and at most `max_size`, and it fills
/// a small one. Returns whether the user closed it, with the button or by clicking outside.
pub fn show(context: &Context, title: &str, max_size: Vec2, add: impl FnOnce(&mut Ui)) -> bool {
    let window = context.content_rect();
    let is_roomy = window.width() > max_size.x + 20.0 || window.height() > max_size.y + 250.0;
    let rect = egui::Rect::from_center_size(
        window.center(),
        if is_roomy { max_size.min(window.size()) } else { window.size() },
    );
    let (area, mut is_closed) =
        (egui::Area::new(egui::Id::unique("sheet")).order(egui::Order::Middle), false);
    area.fixed_pos(window.min).constrain(false).fade_in(false).show(context, |ui| {
        let (_, outside) = ui.allocate_exact_size(window.size(), egui::Sense::CLICK | egui::Sense::DRAG);
        is_closed = outside.clicked() && outside.interact_pointer_pos().is_some_and(|at| !rect.contains(at));
        ui.painter().rect_filled(window, 0, Color32::from_black_alpha(150));
        ui.painter().rect_filled(rect, if is_roomy { 10 } else { 0 }, FILL);
        let inner = egui::Rect::from_min_size(
            rect.min + Vec2::splat(MARGIN_POINTS),
            (rect.size() - Vec2::splat(2.0 * MARGIN_POINTS)).max(Vec2::ONE),
        );
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(inner));
        ui.set_clip_rect(rect);
        ui.spacing_mut().button_padding = vec2(9.0, 5.0);
        ui.spacing_mut().item_spacing = vec2(5.0, 6.0);
        ui.allocate_ui_with_layout(
            vec2(inner.width(), BUTTON_POINTS),
            Layout::right_to_left(Align::Center),
            |ui| {
                is_closed |= ui.add_sized([70.0, BUTTON_POINTS], chip("Close", false)).clicked();
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    ui.label(RichText::new(title).size(18.0).color(Color32::WHITE));
                });
            },
        );
        add(ui);
    });
    is_closed
}
