//! The "All settings" panel: file and edit buttons, a timeline, and a searchable widget for every scene parameter.

mod fields;
mod grammar;

use egui::{CollapsingHeader, DragValue, Slider, Ui};

use crate::motion::growth;
use crate::scene::key;
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::typed_grammar::TypedGrammar;
use crate::viewer::state::{autosave, focus, search, words};

use fields::Fields;

const WIDTH_POINTS: f32 = 312.0;
/// In a narrow window the panel lies under the picture, and takes this fraction of the height.
const NARROW_SHARE: f32 = 0.55;

#[derive(Default)]
pub struct Panel {
    search: String,
    grammar: TypedGrammar,
}

/// Shows a row of buttons, each given as label, action and whether it is enabled. Returns the clicked one's action.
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
    /// Shows the panel. Returns the actions of the buttons that were clicked.
    pub fn show(&mut self, app: &mut App, ui: &mut Ui, is_narrow: bool) -> Vec<Action> {
        let (mut actions, height) = (Vec::new(), (NARROW_SHARE * ui.available_height()).round());
        self.grammar.synchronise(app);
        let panel = if is_narrow {
            egui::Panel::bottom("low panel").exact_size(height)
        } else {
            egui::Panel::right("panel").exact_size(WIDTH_POINTS)
        };
        panel.resizable(false).show(ui, |ui| {
            ui.add_space(6.0);
            ui.horizontal(|ui| {
                let search =
                    egui::TextEdit::singleline(&mut self.search).hint_text("Search all settings").margin(6);
                ui.add(search.desired_width((ui.available_width() - 80.0).max(10.0)));
                actions.extend(
                    ui.add_sized([60.0, 28.0], egui::Button::new("Close")).clicked().then_some(Action::Panel),
                );
            });
            if !self.search.trim().is_empty() {
                egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.search_results(app, ui));
                return;
            }
            let (can_undo, can_redo) = (app.document.can_step(true), app.document.can_step(false));
            let files = [
                ("Open", Action::Open, true),
                ("Save scene", Action::Save, true),
                ("Save as", Action::SaveAs, true),
            ];
            actions.extend(buttons(
                ui,
                &[&files[..], &[("Undo", Action::Undo, can_undo), ("Redo", Action::Redo, can_redo)]].concat(),
            ));
            let editor = if app.editing.is_open { "Close editor" } else { "Editor" };
            let commands = [
                (editor, Action::Editor),
                ("New shape", Action::NewShape),
                ("Mutate", Action::Mutate),
                ("Fit", Action::Fit),
            ];
            actions.extend(buttons(ui, &commands.map(|(label, action)| (label, action, true))));
            actions.extend(Self::time_bar(app, ui));
            ui.separator();
            egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                self.parameters(app, ui);
                CollapsingHeader::new("Clock and calendar")
                    .show(ui, |ui| actions.extend(Self::calendar(app, ui)));
                CollapsingHeader::new("Link").show(ui, |ui| Self::link(app, ui));
                CollapsingHeader::new("Unsaved edits").show(ui, |ui| Self::unsaved_edits(app, ui));
            });
        });
        actions
    }

    fn time_bar(app: &mut App, ui: &mut Ui) -> Option<Action> {
        let span = growth::cycle_seconds(&app.scene().settings().growth).max(20.0);
        let mut seconds = app.clock.moment.seconds;
        // The slider covers one span of time, and jumps to the next span when the clock passes its end.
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
                app.pacer.is_stale = true;
            }
            ui.add(DragValue::new(&mut app.clock.speed).range(1.0 / 16.0..=16.0).speed(0.02).suffix("×"))
                .on_hover_text("Speed");
            action
        });
        row.inner
    }

    /// Shows the settings that match the search text.
    fn search_results(&mut self, app: &mut App, ui: &mut Ui) {
        let scene = app.scene().clone();
        let mut fields = Fields { scene: &scene, edits: Vec::new() };
        let lsystem = scene
            .settings()
            .lsystem
            .as_ref()
            .filter(|_| search::matches(&self.search, "L-system axiom rules"));
        if let Some(lsystem) = lsystem {
            grammar::show(ui, &mut self.grammar, lsystem);
        }
        if fields.found(ui, &focus::groups(scene.settings()), &self.search) == 0 && lsystem.is_none() {
            ui.label("No setting of this scene has those words.");
        }
        app.edit(&fields.edits);
    }

    fn calendar(app: &mut App, ui: &mut Ui) -> Option<Action> {
        let today = &mut app.calendar.today;
        let is_toggled =
            ui.checkbox(&mut today.now.is_some(), "The sun and the season are today's").changed();
        let mut degrees = today.latitude_degrees();
        if ui.add(Slider::new(&mut degrees, -90.0..=90.0).max_decimals(1).text("degrees north")).changed() {
            (today.latitude, app.pacer.is_stale) = (Some(degrees), true);
        }
        is_toggled.then_some(Action::Now)
    }

    /// Shows the editor's selection, and a collapsible section for each group of settings.
    fn parameters(&mut self, app: &mut App, ui: &mut Ui) {
        let scene = app.scene().clone();
        let mut fields = Fields { scene: &scene, edits: Vec::new() };
        if let Some(selection) = app.editing.selection(&scene) {
            CollapsingHeader::new("Selection")
                .default_open(true)
                .show(ui, |ui| fields.selection(ui, selection));
        }
        for (index, group) in focus::groups(scene.settings()).into_iter().enumerate() {
            let title = match group {
                "ifs" => "Function system".into(),
                "lsystem" => "L-system".into(),
                "life" => "Species and life".into(),
                _ => words::title(group),
            };
            CollapsingHeader::new(title).default_open(group == key!(lsystem) || group == key!(shape)).show(
                ui,
                |ui| {
                    if let (0, Some(lsystem)) = (index, &scene.settings().lsystem) {
                        grammar::show(ui, &mut self.grammar, lsystem);
                    }
                    fields.table(ui, group);
                    if index == 0 {
                        fields.field(ui, key!(seed), "seed");
                    }
                },
            );
        }
        app.edit(&fields.edits);
    }

    fn link(app: &mut App, ui: &mut Ui) {
        ui.horizontal(|ui| {
            if ui.button("Copy").on_hover_text("A link that opens this scene and view").clicked() {
                app.copy_link();
            }
            ui.add(
                egui::TextEdit::singleline(&mut app.output.site).hint_text("The address of a fractree site"),
            );
        });
        ui.weak("To open a link, paste it on the picture.");
    }

    /// Lists the automatically kept copies of scenes with unsaved edits.
    fn unsaved_edits(app: &mut App, ui: &mut Ui) {
        ui.weak("Edits that were not saved are kept here.");
        for path in autosave::recent() {
            if ui.button(path.file_name().unwrap_or_default().to_string_lossy()).clicked() {
                app.open(&path);
            }
        }
    }
}
