//! The pop-up field for typing the exact value of a control. It sits at the top of the window, clear of a phone's
//! keyboard.

use egui::{Align2, Context, FontId, Key, RichText, TextEdit, vec2};

use super::style::{BUTTON_POINTS, ERROR_TEXT, FILL, chip};
use crate::viewer::state::app::App;
use crate::viewer::state::controls::control::Control;

#[derive(Default)]
pub struct Typing {
    /// The control that the field was opened for.
    control: Option<&'static Control>,
    text: String,
    /// Why the last value entered was rejected.
    error: Option<String>,
}

impl Typing {
    pub fn show(&mut self, app: &mut App, context: &Context) {
        if self.control != app.input.typing {
            *self = Self { control: app.input.typing, ..Self::default() };
        }
        let Some(control) = self.control else { return };
        let area = egui::Area::new(egui::Id::unique("typing")).order(egui::Order::Foreground).fade_in(false);
        let frame = egui::Frame::new().fill(FILL).corner_radius(8).inner_margin(12);
        let row = |ui: &mut egui::Ui| {
            ui.label(RichText::new(control.name(app.scene().settings())).size(17.0));
            let field = TextEdit::singleline(&mut self.text).font(FontId::proportional(20.0)).margin(5);
            ui.add(field.hint_text(app.reading(control)).desired_width(96.0)).request_focus();
            let [set, cancel] = [("Set", true), ("Cancel", false)]
                .map(|(label, is_main)| ui.add_sized([56.0, BUTTON_POINTS], chip(label, is_main)).clicked());
            ui.input(|input| (set || input.key_pressed(Key::Enter), cancel || input.key_pressed(Key::Escape)))
        };
        let shown = area.anchor(Align2::CENTER_TOP, vec2(0.0, 12.0)).show(context, |ui| {
            frame.show(ui, |ui| {
                let answer = ui.horizontal(row).inner;
                self.error.iter().for_each(|error| drop(ui.colored_label(ERROR_TEXT, error)));
                answer
            })
        });
        let (is_set, is_cancelled) = shown.inner.inner;
        if is_set && !self.text.trim().is_empty() {
            self.error = app.type_value(control, &self.text).err();
        } else if is_set {
            self.error = None;
        }
        if is_cancelled || (is_set && self.error.is_none()) {
            app.input.typing = None;
            context.memory_mut(egui::Memory::stop_text_input);
            context.request_repaint();
        }
    }
}
