//! The settings panel's widgets. Each is generated from a parameter's description (`Param`), according to its kind. A
//! key is a dotted path into the scene, such as `life.cuts.1.year`.

use egui::{CollapsingHeader, DragValue, Slider, Ui};

use crate::almanac::today::Today;
use crate::color::{self, Color};
use crate::scene::edit::{Edit, tidy, toml_number, toml_numbers, toml_table};
use crate::scene::param::{Kind, Param, Range, index};
use crate::scene::{Scene, key, presets, value::Value};
use crate::viewer::state::editing::{self, Selection};
use crate::viewer::state::quantity::{Number, Quantity};
use crate::viewer::state::{controls, search, words};

use crate::viewer::ui::style::ERROR_TEXT;

const LABEL_WIDTH: f32 = 96.0;

pub struct Fields<'a> {
    pub scene: &'a Scene,
    /// The edits that the user has made in this frame, for the caller to apply.
    pub edits: Vec<Edit>,
}

/// Shows a label, with the parameter's key and help as its tooltip, followed by `widgets`.
fn row(ui: &mut Ui, label: &str, param: &Param, widgets: impl FnOnce(&mut Ui)) {
    ui.horizontal_wrapped(|ui| {
        // Nested rows are indented, so their labels are narrowed to keep the widgets in one column.
        let indent = (300.0 - ui.available_width()).max(0.0);
        let size = egui::vec2((LABEL_WIDTH + 14.0 - indent).max(50.0), ui.spacing().interact_size.y);
        ui.allocate_ui_with_layout(size, egui::Layout::left_to_right(egui::Align::Center), |ui| {
            ui.set_min_size(size);
            ui.add(egui::Label::new(label.replace('_', " ")).truncate().show_tooltip_when_elided(false))
                .on_hover_text(format!("{}\n{}", param.key, param.help));
        });
        widgets(ui);
    });
}

impl Fields<'_> {
    /// Shows a widget for each entry of the table at `key`.
    pub fn table(&mut self, ui: &mut Ui, key: &str) {
        if key == key!(season) {
            let mut has_time = self.scene.settings().season.time.is_some();
            if ui.checkbox(&mut has_time, "Follow the year").changed() {
                let time = key!(season.time);
                self.edits.push(if has_time { Edit::number(time, 0.5) } else { Edit::Remove(time.into()) });
            }
        }
        if let Some(map) =
            key.strip_prefix(key!(ifs.maps)).and_then(|rest| index(rest.trim_start_matches('.')))
        {
            self.derived(ui, "angle", Quantity::MapAngle(map).of(self.scene.settings()).ok());
            self.derived(ui, "scale", Quantity::MapScale(map).of(self.scene.settings()).ok());
        }
        for inner in self.scene.values().keys_inside(key) {
            self.field(ui, &inner, inner.rsplit('.').next().unwrap_or_default());
        }
    }

    /// Shows a slider for a derived quantity, which the scene stores only as a part of other values.
    fn derived(&mut self, ui: &mut Ui, label: &str, number: Option<Number>) {
        let Some(number) = number else { return };
        let Some(param) = number.key().and_then(|key| Param::find(&key)) else { return };
        let (mut value, (low, high)) = (number.value, number.range.slider);
        let slider =
            Slider::new(&mut value, low..=high).clamping(egui::SliderClamping::Never).max_decimals(3);
        let mut is_changed = false;
        row(ui, label, param, |ui| is_changed = ui.add(slider.update_while_editing(false)).changed());
        if is_changed && value.is_finite() {
            self.edits.extend(number.set(value));
        }
    }

    /// Shows the settings in `groups` whose key, label or help has every word of `search`. Returns how many there
    /// are.
    pub fn found(&mut self, ui: &mut Ui, groups: &[&str], search: &str) -> usize {
        let values = self.scene.values();
        let matches = |key: &String| {
            let text =
                format!("{key} {} {}", words::label(key), Param::find(key).map_or("", |param| param.help));
            search::matches(search, &text)
                && ![key!(lsystem.axiom), key!(lsystem.rules)].iter().any(|skip| key.starts_with(skip))
        };
        // A list of numbers or of colours is one field.
        let field = |key: String| match key.rsplit_once('.') {
            Some((list, item)) if index(item).is_some() => list.to_owned(),
            _ => key,
        };
        let keys =
            groups.iter().flat_map(|group| values.leaves_of(group)).map(field).chain([key!(seed).into()]);
        let mut keys: Vec<String> = keys.filter(matches).collect();
        keys.dedup();
        let mut count = keys.len();
        let settings = self.scene.settings();
        for control in controls::of(settings) {
            let name = control.name(settings);
            if control.is_number() && search::matches(search, &name) {
                ui.push_id(control, |ui| self.derived(ui, &name.to_lowercase(), control.number_in(settings)));
                count += 1;
            }
        }
        for key in &keys {
            self.field(ui, key, &words::label(key));
            ui.label(egui::RichText::new(Param::find(key).map_or("", |param| param.help)).weak().size(11.0));
        }
        count
    }

    /// Shows the settings of the editor's selection: a shape's point with its sprouts, or a function system's map.
    pub fn selection(&mut self, ui: &mut Ui, selection: Selection) {
        let key = &selection.key();
        match self.scene.values().get(key) {
            Some(Value::Table) => self.table(ui, key),
            _ => self.field(ui, key, "rect"),
        }
        ui.horizontal(|ui| {
            if let (Selection::Point(_), Some(at)) = (selection, selection.place(self.scene.settings()))
                && ui.button("Make it the reference point").clicked()
            {
                self.edits.push(Edit::point(key!(shape.reference), at));
            }
            if ui.button("Delete").clicked() {
                self.edits.push(Edit::Remove(key.into()));
            }
        });
    }

    /// Shows the widget that suits the parameter at `key`, if the scene has that key.
    pub fn field(&mut self, ui: &mut Ui, key: &str, label: &str) {
        let (Some(param), Some(value)) = (Param::find(key), self.scene.values().get(key)) else { return };
        let item = Param::find(&format!("{key}.0"));
        ui.push_id(key, |ui| match (param.kind, value) {
            (Kind::List(..), _) if item.and_then(Param::range).is_some() => {
                row(ui, label, param, |ui| self.vector(ui, key));
            }
            (Kind::Named, _) => self.constants(ui, key),
            (Kind::Table, _) => drop(ui.collapsing(label, |ui| self.table(ui, key))),
            (Kind::List(least, most), _) => self.list(ui, key, label, least..=most),
            (Kind::Color | Kind::Colors, _) => {
                row(ui, label, param, |ui| self.colors(ui, key, matches!(param.kind, Kind::Colors)));
            }
            (Kind::Number(range) | Kind::Whole(range) | Kind::WholeOr(range, _), Value::Number(number)) => {
                row(ui, label, param, |ui| self.number(ui, key, param.kind, range, *number));
            }
            (_, Value::Switch(on)) => row(ui, label, param, |ui| {
                self.edits.extend(
                    ui.checkbox(&mut { *on }, "").changed().then(|| Edit::Set(key.into(), (!on).into())),
                );
            }),
            (Kind::Choice(words), Value::Text(chosen)) => row(ui, label, param, |ui| {
                self.choice(ui, key, chosen, words.iter().copied());
            }),
            (Kind::Text, Value::Text(chosen)) if key.ends_with(".preset") => row(ui, label, param, |ui| {
                let is_neighbour = key.starts_with(key!(life.neighbours));
                let names: Vec<_> = if is_neighbour {
                    presets::life_names().collect()
                } else {
                    presets::tree_names().collect()
                };
                self.choice(ui, key, chosen, std::iter::once("").chain(names));
            }),
            (Kind::Text, Value::Text(date)) if key == key!(life.planted) => row(ui, label, param, |ui| {
                let label = if date.is_empty() { "today, to age a year each day" } else { date };
                if ui.checkbox(&mut !date.is_empty(), label).changed() {
                    let planted = Edit::text(key, &*Today::default().moment().date().to_string());
                    self.edits.push(if date.is_empty() { planted } else { Edit::Remove(key.into()) });
                }
            }),
            (Kind::Text, Value::Text(text)) if key != key!(lsystem.axiom) => {
                row(ui, label, param, |ui| self.text(ui, key, text));
            }
            _ => {}
        });
    }

    /// Shows a text field. Text that the scene rejects may be only half typed, so it stays in the field, with the
    /// error beside it.
    fn text(&mut self, ui: &mut Ui, key: &str, stored: &str) {
        let id = egui::Id::unique((key, stored));
        let (mut text, mut message) =
            ui.data(|data| data.get_temp(id)).unwrap_or((stored.to_owned(), String::new()));
        if ui.add(egui::TextEdit::singleline(&mut text).desired_width(100.0)).changed() {
            let edit = Edit::text(key, &*text);
            message = self
                .scene
                .edited(std::slice::from_ref(&edit))
                .err()
                .map(|error| error.to_string())
                .unwrap_or_default();
            self.edits.extend(message.is_empty().then_some(edit));
        }
        if message.is_empty() {
            ui.data_mut(|data| data.remove::<(String, String)>(id));
        } else {
            ui.colored_label(ERROR_TEXT, &message);
            ui.data_mut(|data| data.insert_temp(id, (text, message)));
        }
    }

    /// Shows a slider for each user-named constant in `table`, and a field to add another.
    fn constants(&mut self, ui: &mut Ui, table: &str) {
        for key in self.scene.values().keys_inside(table) {
            let (Some(param), Some(number)) = (Param::find(&key), self.scene.values().number(&key)) else {
                continue;
            };
            // The range comes from a remembered value, and is frozen while the pointer is down. A range that followed
            // the current value would run away under the pointer.
            let is_held = ui.input(|input| input.pointer.any_down());
            let basis = ui.data_mut(|data| {
                let basis = data.get_temp_mut_or(egui::Id::unique(&key), number);
                let (low, high) = param.range().map_or((0.0, 0.0), |range| range.about(*basis).slider);
                *basis = if is_held || (low + (high - low) / 50.0..high).contains(&number) {
                    *basis
                } else {
                    number
                };
                *basis
            });
            let Some(range) = param.range() else { continue };
            ui.push_id(&key, |ui| {
                row(ui, &key[table.len() + 1..], param, |ui| {
                    self.number(ui, &key, param.kind, range.about(basis), number);
                });
            });
        }
        ui.horizontal(|ui| {
            let mut name: String = ui.data(|data| data.get_temp(ui.scope_id())).unwrap_or_default();
            ui.add(egui::TextEdit::singleline(&mut name).hint_text("name").desired_width(96.0));
            let key = format!("{table}.{}", name.trim());
            let is_new = Param::find(&key).is_some() && self.scene.values().get(&key).is_none();
            if ui.add_enabled(is_new, egui::Button::new("Add a constant")).clicked() {
                self.edits.push(Edit::number(key, 1.0));
                name.clear();
            }
            ui.data_mut(|data| data.insert_temp(ui.scope_id(), name));
        });
    }

    fn choice(&mut self, ui: &mut Ui, key: &str, chosen: &str, words: impl Iterator<Item = &'static str>) {
        fn shown(word: &str) -> &str {
            if word.is_empty() { "this scene's own" } else { word }
        }
        egui::ComboBox::from_id_salt(key).selected_text(shown(chosen)).show_ui(ui, |ui| {
            let clicked = words.filter(|word| ui.selectable_label(*word == chosen, shown(word)).clicked());
            self.edits.extend(clicked.map(|word| Edit::text(key, word)));
        });
    }

    fn number(&mut self, ui: &mut Ui, key: &str, kind: Kind, range: Range, shown: f64) {
        let mut number = if shown.is_finite() { shown } else { range.slider.1 };
        let decimals = if matches!(kind, Kind::Number(_)) { 6 } else { 0 };
        if let Kind::WholeOr(_, word) = kind {
            ui.spacing_mut().slider_width = 60.0;
            if ui.selectable_label(shown.is_infinite(), word).clicked() {
                self.edits.push(if shown.is_finite() {
                    Edit::text(key, word)
                } else {
                    Edit::number(key, number)
                });
            }
        }
        // The slider spans the usual values; a typed one may be any that is allowed.
        let slider =
            Slider::new(&mut number, range.slider.0..=range.slider.1).clamping(egui::SliderClamping::Never);
        let slider = slider
            .drag_value_speed(range.step / 2.0)
            .custom_formatter(move |number, _| tidy(number, decimals.min(3)).to_string());
        if ui.add_enabled(shown.is_finite(), slider.update_while_editing(false)).changed()
            && number.is_finite()
        {
            self.edits.push(Edit::number(key, tidy(number, decimals).clamp(range.min, range.max)));
        }
    }

    fn vector(&mut self, ui: &mut Ui, key: &str) {
        ui.spacing_mut().interact_size.x = 36.0;
        ui.spacing_mut().item_spacing.x = 2.0;
        for item in self.scene.values().items(key) {
            let (Some(mut number), Some(range)) =
                (self.scene.values().number(&item), Param::find(&item).and_then(Param::range))
            else {
                continue;
            };
            let field = DragValue::new(&mut number)
                .speed(range.step / 2.0)
                .custom_formatter(|number, _| tidy(number, 3).to_string());
            if ui.add(field.update_while_editing(false)).changed() && number.is_finite() {
                self.edits.push(Edit::number(item, tidy(number, 6).clamp(range.min, range.max)));
            }
        }
    }

    fn colors(&mut self, ui: &mut Ui, key: &str, is_list: bool) {
        let before = self.scene.values().colors(key);
        let mut colors = before.clone();
        ui.spacing_mut().interact_size.x = 28.0;
        ui.spacing_mut().item_spacing.x = 3.0;
        for value in &mut colors {
            let mut bytes = color::bytes(*value);
            // Picking a hue for a fully transparent colour also makes it opaque.
            let was_clear = bytes[3] == 0;
            if ui.color_edit_button_srgba_unmultiplied(&mut bytes).changed() {
                bytes[3] = if was_clear && bytes[3] == 0 { 255 } else { bytes[3] };
                *value = color::from_bytes(bytes);
            }
        }
        if is_list && ui.small_button("+").on_hover_text("One more colour").clicked() {
            colors.push(colors.last().copied().unwrap_or(Color::new(0.4, 0.6, 0.3, 1.0)));
        }
        if is_list && !colors.is_empty() && ui.small_button("-").on_hover_text("One colour fewer").clicked() {
            colors.pop();
        }
        match colors[..] {
            _ if colors == before => {}
            [only] => self.edits.push(Edit::color(key, only)),
            _ => self.edits.push(Edit::Set(key.into(), colors.into_iter().map(color::hex).collect())),
        }
    }

    fn list(&mut self, ui: &mut Ui, key: &str, label: &str, lengths: std::ops::RangeInclusive<usize>) {
        let count = self.scene.values().items(key).len();
        let noun = match label {
            "branches" => "branch",
            "species" => label,
            _ => label.trim_end_matches('s'),
        };
        let is_short = count <= 4 && label != "points";
        CollapsingHeader::new(format!("{label} ({count})"))
            .id_salt(key)
            .default_open(is_short && count > 0 || label == "sprouts")
            .show(ui, |ui| {
                for (index, item) in self.scene.values().items(key).into_iter().enumerate() {
                    ui.horizontal(|ui| {
                        ui.strong(words::item(noun, index));
                        if ui
                            .add_enabled(count > *lengths.start(), egui::Button::new("remove").small())
                            .clicked()
                        {
                            self.edits.push(Edit::Remove(item.clone()));
                        }
                    });
                    match self.scene.values().get(&item) {
                        Some(Value::Table) => self.table(ui, &item),
                        _ => self.field(ui, &item, "x, y, w, h"),
                    }
                }
                if ui
                    .add_enabled(count < *lengths.end(), egui::Button::new(format!("Add a {noun}")))
                    .clicked()
                {
                    let item = new_item(self.scene, label, count);
                    self.edits.push(Edit::Insert(format!("{key}.{count}"), item));
                }
            });
    }
}

/// The default item to append to the list named `list`, which has `count` items.
fn new_item(scene: &Scene, list: &str, count: usize) -> toml_edit::Value {
    match (list, &scene.settings().life) {
        ("branches", _) => toml_table([("angle", 0.into()), ("scale", 0.5.into())]),
        ("sprouts", _) => editing::new_sprout(count),
        ("points", _) => toml_table([("at", toml_numbers([0.0, 0.0]))]),
        ("species", _) => "spruce".into(),
        ("rects", _) => toml_numbers([0.35, 0.35, 0.3, 0.3]),
        ("maps", _) => {
            toml_table([("matrix", toml_numbers([0.3, 0.0, 0.0, 0.3])), ("offset", toml_numbers([0.0, 0.0]))])
        }
        ("cuts", Some(life)) => {
            toml_table([("year", toml_number((life.age / 2.0).floor())), ("above", 300.into())])
        }
        ("neighbours", _) => toml_table([("at", toml_numbers([600.0, -200.0 * count as f64]))]),
        _ => toml_table([]),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_is_added_to_a_list_is_taken_and_has_the_number_that_a_search_gives_it() {
        let scene = Scene::preset("field-oak").unwrap();
        for list in ["cuts", "walls", "neighbours"] {
            scene.edited(&[Edit::Insert(format!("life.{list}.0"), new_item(&scene, list, 0))]).unwrap();
        }
        assert_eq!(words::label("life.cuts.1.year"), words::item("cut", 1) + " year");
    }
}
