//! What lies over the whole window until it is closed.

pub mod gallery;
pub mod help;
pub mod saving;

use egui::{Align, Color32, Context, Key, Layout, RichText, Ui, Vec2, vec2};

use super::style::{BUTTON_POINTS, FILL, chip};

const MARGIN_POINTS: f32 = 12.0;

/// An arrow key scrolls so far.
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

/// It is no larger than `most`, and takes all of a smaller window. Returns whether it is to close.
pub fn show(context: &Context, title: &str, most: Vec2, add: impl FnOnce(&mut Ui)) -> bool {
    let window = context.content_rect();
    let is_roomy = window.width() > most.x + 20.0 || window.height() > most.y + 250.0;
    let place = egui::Rect::from_center_size(
        window.center(),
        if is_roomy { most.min(window.size()) } else { window.size() },
    );
    let (area, mut is_closed) =
        (egui::Area::new(egui::Id::unique("sheet")).order(egui::Order::Middle), false);
    area.fixed_pos(window.min).constrain(false).fade_in(false).show(context, |ui| {
        let (_, outside) = ui.allocate_exact_size(window.size(), egui::Sense::CLICK | egui::Sense::DRAG);
        is_closed = outside.clicked() && outside.interact_pointer_pos().is_some_and(|at| !place.contains(at));
        ui.painter().rect_filled(window, 0, Color32::from_black_alpha(150));
        ui.painter().rect_filled(place, if is_roomy { 10 } else { 0 }, FILL);
        let inner = egui::Rect::from_min_size(
            place.min + Vec2::splat(MARGIN_POINTS),
            (place.size() - Vec2::splat(2.0 * MARGIN_POINTS)).max(Vec2::ONE),
        );
        let ui = &mut ui.new_child(egui::UiBuilder::new().max_rect(inner));
        ui.set_clip_rect(place);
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
