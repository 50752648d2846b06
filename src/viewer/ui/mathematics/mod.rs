//! The mathematics panel: facts about a figure, such as its fractal dimension, in text large enough for a classroom,
//! and the *map*, a plot of symmetric binary trees by angle and ratio.

mod map;
mod marks;
mod text;

use egui::{Align, Color32, Layout, RichText, Ui, vec2};

use super::style::{ACCENT, BUTTON_POINTS, SECONDARY_TEXT, chip};
use crate::family::tree::symmetric::{Contact, Symmetric};
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::mathematics::facts::{DIMENSION, Fact};
use crate::viewer::state::mathematics::places::PLACES;

/// The panel's width, and the height that its contents need, before the text is scaled up.
const USUAL_SIZE_POINTS: egui::Vec2 = vec2(390.0, 610.0);
/// The largest fraction of the window's width that the panel takes beside the picture.
const MAX_WIDTH_SHARE: f32 = 0.45;
/// The fraction of the height that the panel takes under the picture, in a narrow window.
const NARROW_HEIGHT_SHARE: f32 = 0.54;
/// The font sizes of a fact's value, its name and its derivation, and of the verdict above the map.
const VALUE_POINTS: f32 = 24.0;
const NAME_POINTS: f32 = 18.0;
const WORKING_POINTS: f32 = 15.5;
const VERDICT_POINTS: f32 = 17.0;
/// The fraction of the panel's height that the map and its buttons take, under the facts.
const MAP_SHARE: f32 = 0.53;
const MIN_MAP_POINTS: f32 = 110.0;

#[derive(Clone, Copy, Default, PartialEq)]
enum Tab {
    #[default]
    Map,
    Figures,
}

#[derive(Default)]
pub struct Panel {
    /// The selected tab, used only when the map and the facts do not both fit.
    tab: Tab,
    /// The last tap on the picture, in pixels from its centre. On a touch screen it stands in for hovering.
    tapped: Option<glam::DVec2>,
}

impl Panel {
    /// Shows the panel. Returns the action of a button that was clicked.
    pub fn show(&mut self, app: &mut App, ui: &mut Ui, is_narrow: bool) -> Option<Action> {
        let room = ui.available_size();
        // The text scales up with the window, for use on a projector.
        let zoom =
            (room.y / USUAL_SIZE_POINTS.y).min(MAX_WIDTH_SHARE * room.x / USUAL_SIZE_POINTS.x).max(1.0);
        let panel = if is_narrow {
            egui::Panel::bottom("low mathematics").exact_size((NARROW_HEIGHT_SHARE * room.y).round())
        } else {
            egui::Panel::right("mathematics")
                .exact_size((zoom * USUAL_SIZE_POINTS.x).min(MAX_WIDTH_SHARE * room.x).round())
        };
        let has_tabs = app.has_map() && (is_narrow || room.y < 0.97 * USUAL_SIZE_POINTS.y);
        let (facts, mut clicked) = (app.facts(), None);
        panel.resizable(false).show(ui, |ui| {
            ui.spacing_mut().item_spacing = vec2(4.0, 3.0) * zoom;
            ui.spacing_mut().button_padding = vec2(7.0, 5.0) * zoom;
            clicked = self.heading(ui, has_tabs, zoom);
            let shows = |tab| !has_tabs || self.tab == tab;
            if app.has_map() && shows(Tab::Map) {
                // The map and its buttons keep their place, however many lines the facts take.
                let height = if has_tabs { ui.available_height() } else { MAP_SHARE * ui.available_height() };
                let dimension = facts.iter().find(|fact| fact.name == DIMENSION);
                let summary = dimension.map_or("It has no dimension".into(), |fact| {
                    format!("Dimension {}:  {}", fact.value, fact.working.last().map_or("", String::as_str))
                });
                let foot = egui::Panel::bottom("map").exact_size(height.max(1.0)).frame(egui::Frame::NONE);
                foot.resizable(false).show_separator_line(false).show(ui, |ui| {
                    egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                        clicked = clicked.or(show_map(app, ui, has_tabs.then_some(&summary), zoom));
                    });
                });
            }
            if shows(Tab::Figures) {
                egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
                    for fact in facts.iter() {
                        show_fact(ui, fact, zoom);
                    }
                });
            }
        });
        clicked
    }

    fn heading(&mut self, ui: &mut Ui, has_tabs: bool, zoom: f32) -> Option<Action> {
        ui.add_space(4.0);
        let size = vec2(ui.available_width(), 0.9 * BUTTON_POINTS);
        let row = ui.allocate_ui_with_layout(size, Layout::right_to_left(Align::Center), |ui| {
            let is_closed = ui.add_sized([64.0, size.y], chip("Close", false)).clicked();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                if !has_tabs {
                    ui.label(RichText::new("Its mathematics").size(NAME_POINTS * zoom).color(ACCENT));
                }
                for (label, tab) in
                    [("The map", Tab::Map), ("Its numbers", Tab::Figures)].into_iter().filter(|_| has_tabs)
                {
                    if ui.add_sized([100.0, size.y], chip(label, self.tab == tab)).clicked() {
                        self.tab = tab;
                    }
                }
            });
            is_closed
        });
        row.inner.then_some(Action::Mathematics)
    }
}

fn show_fact(ui: &mut Ui, fact: &Fact, zoom: f32) {
    let mut line = text::formula(&format!("{}  ", fact.name), NAME_POINTS * zoom, Color32::from_gray(225));
    text::append(&mut line, &fact.value, VALUE_POINTS * zoom, Color32::WHITE);
    ui.vertical(|ui| {
        ui.spacing_mut().item_spacing.y = 0.0;
        ui.label(line);
        for working in &fact.working {
            ui.label(text::formula(working, WORKING_POINTS * zoom, SECONDARY_TEXT));
        }
    });
}

/// A sentence that says whether the tree avoids, touches or crosses itself.
fn verdict(tree: Option<Symmetric>) -> String {
    let Some(tree) = tree else { return "The map is of trees with two like branches".into() };
    let touching = Symmetric::touching(tree.angle_degrees).ratio;
    match tree.contact() {
        Some(Contact::Touches) => "Its two halves just touch, at the ring".into(),
        Some(Contact::Avoids) => format!("Its lines avoid each other: {:.3} < {touching:.3}", tree.ratio),
        Some(Contact::Crosses) => format!("Its lines cross, at the ring: {:.3} > {touching:.3}", tree.ratio),
        None => "Its two halves are one".into(),
    }
}

/// Shows the verdict, the map, and the buttons for named trees and for sweeping along the curve. `summary` is a line
/// that stands in for the facts while they are on the other tab.
fn show_map(app: &mut App, ui: &mut Ui, summary: Option<&str>, zoom: f32) -> Option<Action> {
    const BUTTON_ROWS: f32 = 3.0;
    let (tree, button_height) = (app.symmetric(), 0.85 * BUTTON_POINTS * zoom);
    let color = tree.and_then(Symmetric::contact).map_or(SECONDARY_TEXT, map::color);
    ui.add(
        egui::Label::new(RichText::new(verdict(tree)).size(VERDICT_POINTS * zoom).color(color)).truncate(),
    );
    if let Some(summary) = summary {
        ui.add(egui::Label::new(text::formula(summary, NAME_POINTS * zoom, Color32::WHITE)).truncate());
    }
    let height = ui.clip_rect().bottom()
        - ui.cursor().top()
        - BUTTON_ROWS * (button_height + ui.spacing().item_spacing.y)
        - 6.0;
    if let Some(place) = map::show(ui, height.max(MIN_MAP_POINTS), tree, zoom) {
        app.go_to(place);
    }
    let row = |ui: &mut Ui, buttons: &[(&str, bool)]| {
        let gaps = ui.spacing().item_spacing.x * (buttons.len() - 1) as f32;
        let width = ((ui.available_width() - gaps) / buttons.len() as f32 - 0.1).max(1.0);
        let clicked = |ui: &mut Ui| {
            ui.spacing_mut().button_padding.x = 1.0;
            let button =
                |(label, is_chosen): &(&str, bool)| chip(RichText::new(*label).size(13.5 * zoom), *is_chosen);
            let clicks: Vec<bool> = buttons
                .iter()
                .map(|entry| ui.add_sized([width, button_height], button(entry)).clicked())
                .collect();
            clicks.iter().position(|is_clicked| *is_clicked)
        };
        ui.horizontal(clicked).inner
    };
    for places in PLACES.chunks(4) {
        let buttons: Vec<_> =
            places.iter().map(|place| (place.name, tree.is_some_and(|tree| place.is_at(tree)))).collect();
        if let Some(index) = row(ui, &buttons) {
            app.visit(&places[index]);
        }
    }
    let sweep = if app.is_sweeping() { ("Stop the sweep", true) } else { ("Sweep along the curve", false) };
    row(ui, &[sweep, ("Record the sweep", false)]).map(|index| [Action::Sweep, Action::RecordSweep][index])
}
