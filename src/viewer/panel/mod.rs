//! The control panel.

mod browser;
mod fields;
mod grammar;

use egui::{CollapsingHeader, Color32, DragValue, Slider, Ui};
use glam::UVec2;
use winit::keyboard::ModifiersState;

use super::actions::Action;
use super::app::App;
use super::exports::{FPS, RecordFormat};
use super::{rescue, tuner};
use crate::export::MAX_SIDE;
use crate::export::film::Film;
use crate::export::renderer::Renderer;
use crate::motion::growth;
use crate::scene::values::Family;
use browser::Browser;
use fields::Fields;
use grammar::Grammar;

const WIDTH: f32 = 312.0;

pub struct Panel {
    pub is_open: bool,
    browser: Browser,
    grammar: Grammar,
    export_size: UVec2,
    film_seconds: f64,
    film_loops: bool,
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
    pub fn new(is_open: bool) -> Self {
        let (browser, grammar) = Default::default();
        Self {
            is_open,
            browser,
            grammar,
            export_size: UVec2::new(1920, 1080),
            film_seconds: 6.0,
            film_loops: true,
        }
    }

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

impl App {
    pub fn show_panel(&mut self, ui: &mut Ui, renderer: &mut Renderer) {
        let mut actions = Vec::new();
        egui::Panel::right("panel").exact_size(WIDTH).resizable(false).show(ui, |ui| {
            ui.add_space(6.0);
            let (can_undo, can_redo) = (self.document.can_step(true), self.document.can_step(false));
            let files = [
                ("Open", Action::Open, true),
                ("Save", Action::Save, true),
                ("Save as", Action::SaveAs, true),
            ];
            actions.extend(buttons(
                ui,
                &[&files[..], &[("Undo", Action::Undo, can_undo), ("Redo", Action::Redo, can_redo)]].concat(),
            ));
            let editor = if self.editor.is_open { "Close editor" } else { "Editor" };
            let making = [
                (editor, Action::Editor),
                ("New shape", Action::NewShape),
                ("New seed", Action::NewSeed),
                ("Fit", Action::Fit),
            ];
            actions.extend(buttons(ui, &making.map(|(label, action)| (label, action, true))));
            actions.extend(self.time_bar(ui));
            ui.separator();
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                CollapsingHeader::new("Presets").show(ui, |ui| self.presets(ui, renderer));
                self.parameters(ui);
                CollapsingHeader::new("Export").show(ui, |ui| actions.extend(self.export(ui, renderer)));
                CollapsingHeader::new("Unsaved edits").show(ui, |ui| self.rescued(ui));
            });
        });
        for action in actions {
            self.perform(action, ModifiersState::empty(), renderer);
        }
    }

    fn time_bar(&mut self, ui: &mut Ui) -> Option<Action> {
        let span = growth::cycle_seconds(self.scene().values()).max(20.0);
        let mut seconds = self.clock.moment.seconds;
        // The bar spans one stretch of time, and turns the page when that has passed.
        let start = (seconds / span).floor() * span;
        let row = ui.horizontal(|ui| {
            let action = buttons(
                ui,
                &[
                    (if self.clock.is_paused { "Play" } else { "Pause" }, Action::Pause, true),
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
                self.clock.seek(seconds);
                self.is_stale = true;
            }
            ui.add(DragValue::new(&mut self.clock.speed).range(1.0 / 16.0..=16.0).speed(0.02).suffix("×"))
                .on_hover_text("Speed");
            action
        });
        row.inner
    }

    fn presets(&mut self, ui: &mut Ui, renderer: &Renderer) {
        if let Some((collection, index)) =
            self.panel.browser.show(ui, self.document.source(), &renderer.canvas.gpu)
        {
            let shown = self.show_entry(collection, index);
            self.overlay.check(shown);
        }
    }

    fn parameters(&mut self, ui: &mut Ui) {
        let values = self.scene().values().clone();
        let mut fields = Fields { values: &values, edits: Vec::new() };
        if let Some(selection) = self.editor.selected_key(&values) {
            CollapsingHeader::new("Selection")
                .default_open(true)
                .show(ui, |ui| fields.selection(ui, &selection));
        }
        for (index, group) in tuner::groups(&values).into_iter().enumerate() {
            let title = match group {
                "ifs" => "Function system".into(),
                "lsystem" => "L-system".into(),
                _ => group[..1].to_uppercase() + &group[1..],
            };
            CollapsingHeader::new(title).default_open(index == 0).show(ui, |ui| {
                if index == 0 && values.family() == Family::LSystem {
                    let edits = self.panel.grammar.show(ui, &values);
                    if !edits.is_empty() {
                        self.panel.grammar.refusal =
                            self.try_edit(&edits).err().map(|error| error.to_string());
                    }
                }
                fields.table(ui, group);
                if index == 0 {
                    fields.field(ui, "seed", "seed");
                }
            });
        }
        self.edit(&fields.edits);
    }

    fn export(&mut self, ui: &mut Ui, renderer: &Renderer) -> Option<Action> {
        let gpu = &renderer.canvas.gpu;
        ui.horizontal(|ui| {
            let size = &mut self.panel.export_size;
            ui.label("Pixels");
            ui.add(DragValue::new(&mut size.x).range(1..=MAX_SIDE));
            ui.add(DragValue::new(&mut size.y).range(1..=MAX_SIDE));
        });
        let size = self.panel.export_size;
        ui.horizontal(|ui| {
            ui.label("This moment");
            for extension in crate::export::Still::EXTENSIONS {
                if ui.button(extension.to_uppercase()).clicked() {
                    self.export_still(extension, size, gpu);
                }
            }
        });
        ui.horizontal(|ui| {
            ui.label("A film of");
            ui.add(DragValue::new(&mut self.panel.film_seconds).range(0.1..=600.0).speed(0.1).suffix(" s"));
            ui.checkbox(&mut self.panel.film_loops, "that loops");
        });
        ui.horizontal(|ui| {
            for format in &RecordFormat::ALL[1..] {
                if ui.button(format.extension().to_uppercase()).clicked() {
                    let count = (self.panel.film_seconds * FPS).round() as u64;
                    let film = Film {
                        size,
                        fps: FPS,
                        count,
                        frames: 0..count,
                        is_loop: self.panel.film_loops,
                        blur: 1,
                    };
                    self.export_film(&format.extension(), film, gpu);
                }
            }
        });
        let row = ui.horizontal(|ui| {
            let label = if self.exports.recording.is_some() { "Stop recording" } else { "Record what I do" };
            let action = buttons(ui, &[(label, Action::Record, true)]);
            egui::ComboBox::from_id_salt("format")
                .selected_text(self.record_format.extension().to_uppercase())
                .show_ui(ui, |ui| {
                    for format in RecordFormat::ALL {
                        ui.selectable_value(
                            &mut self.record_format,
                            format,
                            format.extension().to_uppercase(),
                        );
                    }
                });
            action
        });
        row.inner
    }

    fn rescued(&mut self, ui: &mut Ui) {
        ui.weak("Edits that were not saved are kept here when you quit or open another scene.");
        for path in rescue::recent() {
            if ui.button(path.file_name().unwrap_or_default().to_string_lossy()).clicked() {
                self.open(&path);
            }
        }
    }
}
