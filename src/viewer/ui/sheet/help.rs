//! What a pointer and the keys do.

use egui::{Color32, RichText, Ui, Vec2, vec2};

use crate::viewer::state::actions::GROUPS;
use crate::viewer::ui::style::ACCENT;

pub const SIZE: Vec2 = vec2(1180.0, 660.0);
const COLUMN_POINTS: f32 = 370.0;
const KEYS_POINTS: f32 = 128.0;
const POINTER: &str = "Drag the sky to go round the tree, and a limb to pull it. The wheel or two fingers zoom. \
    The tree's name, under the picture, opens the gallery. A saved picture that is dropped on the window opens as it was.";

pub fn show(ui: &mut Ui) {
    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
        ui.label(RichText::new(POINTER).color(Color32::WHITE));
        ui.spacing_mut().item_spacing.y = 0.0;
        let count = ((ui.available_width() / COLUMN_POINTS) as usize).clamp(1, 3);
        let (rows, mut done) = (GROUPS.iter().map(|(_, bindings)| bindings.len() + 2).sum::<usize>(), 0);
        ui.columns(count, |columns| {
            for (title, bindings) in GROUPS {
                let ui = &mut columns[(done + bindings.len() / 2) * count / rows];
                done += bindings.len() + 2;
                ui.add_space(12.0);
                ui.label(RichText::new(*title).size(15.0).color(Color32::WHITE));
                ui.add_space(3.0);
                for binding in *bindings {
                    ui.horizontal_top(|ui| {
                        ui.vertical(|ui| {
                            ui.set_width(KEYS_POINTS);
                            ui.label(RichText::new(binding.label()).color(ACCENT));
                        });
                        ui.add(egui::Label::new(binding.help).wrap());
                    });
                }
            }
        });
    });
}
