//! The first layer of controls, under the picture.

mod flow;
mod slider;

use egui::{Align2, Color32, FontId, Rect, Ui, vec2};

use super::style::{ACCENT, BUTTON_POINTS, FILL, NARROW_POINTS, QUIET, chip};
use crate::scene::settings::Settings;
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::{App, Sheet};
use crate::viewer::state::dials::Dial;
use crate::viewer::state::hands::Tool;
use crate::viewer::state::tuner::Stop;
use flow::{Item, ROW_POINTS};

const MARGIN_POINTS: f32 = 6.0;
/// In a window so low that it would take more than this share, it scrolls.
const MOST_SHARE: f32 = 0.45;
const GAP_POINTS: f32 = 3.0;

#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Menu,
    Dial(Dial),
    /// What there is of the hands and the view.
    Tools,
}

/// A label, what it does, and whether it is the chosen one.
type Choice<'a> = (&'a str, Action, bool);

fn cells(settings: &Settings, is_narrow: bool) -> Vec<Item<Cell>> {
    let item = |cell, least_points, stretch| Item { cell, least_points, stretch, ends_row: false };
    let dial = |dial: &Dial| match dial {
        Dial::Figure => item(Cell::Dial(*dial), if is_narrow { 140.0 } else { 190.0 }, 0.5),
        Dial::Age => item(Cell::Dial(*dial), 260.0, 6.0),
        Dial::Depth => item(Cell::Dial(*dial), 250.0, 1.0),
        Dial::Hour | Dial::Season => item(Cell::Dial(*dial), 140.0, 3.0),
        Dial::Wind | Dial::Angle => item(Cell::Dial(*dial), 130.0, 2.0),
        Dial::Hand => item(Cell::Tools, 290.0, 0.3),
        Dial::Volume => item(Cell::Dial(*dial), 90.0, 0.3),
        _ => item(Cell::Dial(*dial), 132.0, 0.3),
    };
    let mut cells: Vec<_> = Dial::of(settings).iter().map(dial).collect();
    let menu = item(Cell::Menu, if is_narrow { 158.0 } else { 240.0 }, 0.2);
    cells.insert(if is_narrow { 1 } else { 2 }, Item { ends_row: true, ..menu });
    if settings.life.is_none() {
        cells.push(item(Cell::Tools, if settings.has_volume() { 140.0 } else { 100.0 }, 0.3));
    }
    cells
}

/// Returns the action of the button that was clicked.
pub fn show(app: &mut App, ui: &mut Ui) -> Option<Action> {
    let room = ui.available_rect_before_wrap();
    let is_narrow = room.width() < NARROW_POINTS;
    let (cells, rows) =
        flow::place(&cells(app.scene().settings(), is_narrow), room.width() - 2.0 * MARGIN_POINTS);
    let wanted = rows as f32 * ROW_POINTS + MARGIN_POINTS;
    let panel = egui::Panel::bottom("dock").exact_size(wanted.min(MOST_SHARE * room.height()).round());
    let mut clicked = None;
    panel.resizable(false).show_separator_line(false).frame(egui::Frame::new().fill(FILL)).show(ui, |ui| {
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let (_, area) = ui.allocate_space(vec2(ui.available_width(), wanted - 1.0));
            for (cell, place) in cells {
                let place = place.translate(area.min.to_vec2() + vec2(MARGIN_POINTS, MARGIN_POINTS / 2.0));
                let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(place));
                clicked = clicked.or(show_cell(app, &mut ui, cell, place, is_narrow));
            }
        });
    });
    clicked
}

fn show_cell(app: &mut App, ui: &mut Ui, cell: Cell, place: Rect, is_narrow: bool) -> Option<Action> {
    let settings = app.scene().settings().clone();
    let dial = match cell {
        Cell::Menu => {
            let menu = [
                ("Save", Action::Show(Sheet::Saving), true),
                ("All settings", Action::Panel, app.shows_panel),
                (if is_narrow { "?" } else { "Help" }, Action::Show(Sheet::Help), false),
                ("Hide", Action::Controls, false),
            ];
            return buttons(ui, place, &menu[..if is_narrow { 3 } else { 4 }]);
        }
        Cell::Tools => {
            let tools = Tool::ALL.map(|tool| (tool.name(), Action::Tool(tool), app.hands.tool == tool));
            let mut tools: Vec<Choice> = tools.into_iter().filter(|_| settings.life.is_some()).collect();
            tools.extend(settings.life.is_none().then_some(("Grow", Action::Grow, false)));
            tools.extend(settings.has_volume().then_some(("Walk", Action::Walk, app.is_on_foot())));
            tools.push(("Undo", Action::Undo, false));
            return buttons(ui, place, &tools);
        }
        Cell::Dial(dial) => dial,
    };
    if app.tuner.chosen == Some(Stop::Dial(dial)) && app.notices.headline().is_some() {
        ui.painter().rect_filled(place.expand(2.0), 7, ACCENT.gamma_multiply(0.16));
    }
    let reading = app.reading(dial);
    // Choosing what is chosen already does nothing.
    let switch = |ui: &mut Ui, [off, on]: [&str; 2], is_on: bool| {
        let [less, more] = [-1, 1].map(|way| Action::Turn(dial, way));
        let clicked = buttons(ui, place, &[(off, less, !is_on), (on, more, is_on)]);
        clicked.filter(|action| (*action == more) != is_on)
    };
    let (mut place, mut clicked) = (place, None);
    match dial {
        Dial::Figure => {
            let (name, another) = place.split_left_right_at_x(place.right() - 60.0);
            let chosen = buttons(
                ui,
                name.with_max_x(name.right() - GAP_POINTS),
                &[(&format!("{reading} ▾"), Action::Show(Sheet::Gallery), false)],
            );
            return buttons(ui, another, &[("Another", Action::NewSeed, false)]).or(chosen);
        }
        Dial::Company => return switch(ui, ["Alone", "In a wood"], settings.forest.count > 0),
        Dial::Volume => return switch(ui, ["Flat", "3D"], settings.has_volume()),
        Dial::Age | Dial::Depth => {
            let pause;
            (pause, place) = place.split_left_right_at_x(place.left() + 58.0);
            let label = if app.clock.is_paused { "Play" } else { "Pause" };
            clicked = buttons(ui, pause.with_max_x(pause.right() - 8.0), &[(label, Action::Pause, false)]);
        }
        _ => {}
    }
    if dial == Dial::Age {
        let more;
        (place, more) = place.split_left_right_at_x(place.right() - 64.0);
        let more = more.with_min_x(more.left() + 8.0);
        clicked = buttons(ui, more, &[("+1 year", Action::Turn(dial, 1), false)]).or(clicked);
    }
    let Some(position) = app.gauge(|gauge| gauge.position(dial)) else {
        return stepper(ui, place, dial, [dial.name(&settings), &reading]).or(clicked);
    };
    if let Some(position) = slider::show(ui, place, dial, position, [dial.name(&settings), &reading]) {
        app.slide(dial, position);
    }
    clicked
}

/// Side by side, each as wide as its label needs of the room.
fn buttons(ui: &mut Ui, place: Rect, choices: &[Choice]) -> Option<Action> {
    let weight = |(label, ..): &Choice| label.chars().count() as f32 + 3.0;
    let per_weight = (place.width() + GAP_POINTS) / choices.iter().map(weight).sum::<f32>();
    let (mut left, mut clicked) = (place.left(), None);
    ui.spacing_mut().button_padding.x = 2.0;
    for choice @ (label, action, is_chosen) in choices {
        let size = vec2(weight(choice) * per_weight - GAP_POINTS, BUTTON_POINTS).max(egui::Vec2::ZERO);
        let own = Rect::from_min_size(egui::pos2(left, place.center().y - BUTTON_POINTS / 2.0), size);
        clicked = ui.put(own, chip(*label, *is_chosen)).clicked().then_some(*action).or(clicked);
        left = own.right() + GAP_POINTS;
    }
    clicked
}

/// A name and a reading, between buttons for less and for more.
fn stepper(ui: &mut Ui, place: Rect, dial: Dial, [name, reading]: [&str; 2]) -> Option<Action> {
    let place = Rect::from_center_size(place.center(), vec2(place.width().min(220.0), place.height()));
    let painter = ui.painter_at(place);
    painter.text(place.center(), Align2::CENTER_BOTTOM, name, FontId::proportional(11.5), QUIET);
    painter.text(place.center(), Align2::CENTER_TOP, reading, FontId::proportional(13.0), Color32::WHITE);
    let signs = if dial == Dial::Depth { ["−", "+"] } else { ["‹", "›"] };
    let less =
        buttons(ui, place.with_max_x(place.left() + 32.0), &[(signs[0], Action::Turn(dial, -1), false)]);
    buttons(ui, place.with_min_x(place.right() - 32.0), &[(signs[1], Action::Turn(dial, 1), false)]).or(less)
}
