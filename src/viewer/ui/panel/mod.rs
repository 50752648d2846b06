//! The control panel.

mod browser;
mod export;
mod fields;
mod grammar;

use egui::{CollapsingHeader, Color32, DragValue, Slider, Ui};
use winit::keyboard::ModifiersState;

use crate::motion::growth;
use crate::render::Renderer;
use crate::scene::key;
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::{rescue, tuner};

use browser::Browser;
use export::Export;
use fields::Fields;
use grammar::Grammar;

const WIDTH: f32 = 312.0;

#[derive(Default)]
pub struct Panel {
    browser: Browser,
    grammar: Grammar,
    export: Export,
}

pub fn set_style(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.options_mut(|options| options.zoom_with_keyboard = false);
    context.global_style_mut(|style| {
        style.visuals.panel_fill = Color32::from_rgb(27, 31, 30);
        style.visuals.selection.bg_fill = Color32::from_rgb(70, 118, 66);
        style.visuals.slider_trailing_fill = true;
        style.visuals.widgets.noninteractive.fg_stroke.color = Color32::from_gray(195);
        // A blinking cursor would keep a still window drawing.
        style.visuals.text_cursor.blink = false;
        style.spacing.indent = 10.0;
        style.spacing.slider_width = 100.0;
        style.spacing.item_spacing.x = 6.0;
        style.interaction.selectable_labels = false;
    });
}

impl Panel {
    /// The thumbnails belong to a device that is going away.
    pub fn forget_textures(&mut self) {
        self.browser = Browser::default();
    }
}

/// Buttons in a row. Returns the action of the one that was clicked.
fn buttons(ui: &mut Ui, buttons: &[(&str, Action, bool)]) -> Option<Action> {
    let row = ui.horizontal(|ui| {
        let clicked = |(label, action, is_enabled): &(&str, Action, bool)| {
            ui.add_enabled(*is_enabled, egui::Button::new(*label)).clicked().then_some(*action)
        };
        buttons.iter().map(clicked).fold(None, Option::or)
    });
    row.inner
}

impl Panel {
    pub fn show(&mut self, app: &mut App, ui: &mut Ui, renderer: &mut Renderer) {
        let mut actions = Vec::new();
        egui::Panel::right("panel").exact_size(WIDTH).resizable(false).show(ui, |ui| {
            ui.add_space(6.0);
            let (can_undo, can_redo) = (app.document.can_step(true), app.document.can_step(false));
            let files = [
                ("Open", Action::Open, true),
                ("Save", Action::Save, true),
                ("Save as", Action::SaveAs, true),
            ];
            actions.extend(buttons(
                ui,
                &[&files[..], &[("Undo", Action::Undo, can_undo), ("Redo", Action::Redo, can_redo)]].concat(),
            ));
            let editor = if app.editing.is_open { "Close editor" } else { "Editor" };
            let making = [
                (editor, Action::Editor),
                ("New shape", Action::NewShape),
                ("New seed", Action::NewSeed),
                ("Fit", Action::Fit),
            ];
            actions.extend(buttons(ui, &making.map(|(label, action)| (label, action, true))));
            actions.extend(Self::time_bar(app, ui));
            ui.separator();
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                CollapsingHeader::new("Presets").show(ui, |ui| self.presets(app, ui, renderer));

                CollapsingHeader::new("Export")
                    .show(ui, |ui| actions.extend(self.export.show(app, ui, renderer)));
                CollapsingHeader::new("Link").show(ui, |ui| Self::link(app, ui));
                self.parameters(app, ui);
                CollapsingHeader::new("Unsaved edits").show(ui, |ui| Self::rescued(app, ui));
            });
        });
        for action in actions {
            app.perform(action, ModifiersState::empty(), renderer);
        }
    }

    fn time_bar(app: &mut App, ui: &mut Ui) -> Option<Action> {
        let span = growth::cycle_seconds(&app.scene().settings().growth).max(20.0);
        let mut seconds = app.clock.moment.seconds;
        // The bar spans one stretch of time, and turns the page when that has passed.
        let start = (seconds / span).floor() * span;
        let row = ui.horizontal(|ui| {
            let action = buttons(
                ui,
                &[
                    (if app.clock.is_paused { "Play" } else { "Pause" }, Action::Pause, true),
                    ("Grow", Action::Grow, true),
                ],
            );
            ui.spacing_mut().slider_width = 84.0;
            let bar = Slider::new(&mut seconds, start..=start + span - 1e-3)
                .clamping(egui::SliderClamping::Never)
                .smart_aim(false);
            if ui
                .add(bar.custom_formatter(|seconds, _| format!("{seconds:.1}")))
                .on_hover_text("Seconds")
                .changed()
            {
                app.clock.seek(seconds);
                app.is_stale = true;
            }
            ui.add(DragValue::new(&mut app.clock.speed).range(1.0 / 16.0..=16.0).speed(0.02).suffix("×"))
                .on_hover_text("Speed");
            action
        });
        row.inner
    }

    fn presets(&mut self, app: &mut App, ui: &mut Ui, renderer: &Renderer) {
        if let Some((collection, index)) = self.browser.show(ui, app.document.source(), &renderer.canvas.gpu)
        {
            let shown = app.show_entry(collection, index);
            app.notices.check(shown);
        }
    }

    fn parameters(&mut self, app: &mut App, ui: &mut Ui) {
        let scene = app.scene().clone();
        let mut fields = Fields { scene: &scene, edits: Vec::new() };
        if let Some(selection) = app.editing.selection(&scene) {
            CollapsingHeader::new("Selection")
                .default_open(true)
                .show(ui, |ui| fields.selection(ui, selection));
        }
        for (index, group) in tuner::groups(scene.settings()).into_iter().enumerate() {
            let title = match group {
                "ifs" => "Function system".into(),
                "lsystem" => "L-system".into(),
                _ => group[..1].to_uppercase() + &group[1..],
            };
            CollapsingHeader::new(title).default_open(index == 0).show(ui, |ui| {
                if let (0, Some(lsystem)) = (index, &scene.settings().lsystem) {
                    let edits = self.grammar.show(ui, lsystem);
                    if !edits.is_empty() {
                        self.grammar.refusal = app.try_edit(&edits).err().map(|error| error.to_string());
                    }
                }
                fields.table(ui, group);
                if index == 0 {
                    fields.field(ui, key!(seed), "seed");
                }
            });
        }
        app.edit(&fields.edits);
    }

    fn link(app: &mut App, ui: &mut Ui) {
        ui.horizontal(|ui| {
            if ui.button("Copy").on_hover_text("A link that opens this scene and view").clicked() {
                app.copy_link();
            }
            ui.add(egui::TextEdit::singleline(&mut app.site).hint_text("The address of a fractree site"));
        });
        ui.weak("To open a link, paste it on the picture.");
    }

    fn rescued(app: &mut App, ui: &mut Ui) {
        ui.weak("Edits that were not saved are kept here.");
        for path in rescue::recent() {
            if ui.button(path.file_name().unwrap_or_default().to_string_lossy()).clicked() {
                app.open(&path);
            }
        }
    }
}
