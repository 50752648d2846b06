//! The *dock*: the main controls, in rows under the picture. It holds buttons and *dials*. A dial is a control for
//! one property of the scene, shown as a slider, a stepper or a row of buttons.

mod flow;
mod slider;

use egui::{Align2, Color32, FontId, Rect, Ui, vec2};

use super::style::{ACCENT, BUTTON_POINTS, FILL, NARROW_POINTS, SECONDARY_TEXT, chip};
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::{App, Sheet};
use crate::viewer::state::dials::{BRANCH_COUNTS, Dial, Layers};
use crate::viewer::state::hands::Tool;
use crate::viewer::state::tuner::Stop;
use flow::{Item, ROW_POINTS};

const MARGIN_POINTS: f32 = 6.0;
/// The largest fraction of the window's height that the dock takes. Beyond that, it scrolls.
const MAX_SHARE: f32 = 0.45;
const GAP_POINTS: f32 = 3.0;
const ENDLESS_SIGN: &str = "∞";
/// The width of a stepper's decrease and increase buttons.
const STEP_POINTS: f32 = 32.0;
const WIDEST_STEPPER_POINTS: f32 = 220.0;

/// One item of the dock's layout.
#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Menu,
    /// The button that switches to the fractal tree and back.
    Swap,
    Dial(Dial),
    /// The playback, camera and undo buttons of a figure that is not a living tree.
    Tools,
}

/// A button's label, its action, and whether it is highlighted.
type Choice<'a> = (&'a str, Action, bool);

/// A cell's minimum width and stretch weight.
fn item(cell: Cell, is_narrow: bool) -> Item<Cell> {
    let (min_points, stretch) = match cell {
        Cell::Menu => (if is_narrow { 158.0 } else { 240.0 }, 0.2),
        Cell::Swap => (60.0, 0.1),
        Cell::Tools => (250.0, 0.6),
        Cell::Dial(Dial::Fractal) => (if is_narrow { 136.0 } else { 190.0 }, 0.5),
        Cell::Dial(Dial::Age) => (260.0, 6.0),
        Cell::Dial(Dial::Depth) => (152.0, 0.5),
        Cell::Dial(Dial::Branches) => (160.0, 0.5),
        Cell::Dial(Dial::Hour | Dial::Season | Dial::Number(_)) => (140.0, 3.0),
        Cell::Dial(Dial::Wind) => (130.0, 2.0),
        Cell::Dial(Dial::Hand) => (290.0, 0.3),
        Cell::Dial(Dial::Volume) => (90.0, 0.3),
        Cell::Dial(_) => (132.0, 0.3),
    };
    Item { cell, min_points, stretch, ends_row: false }
}

/// Returns the dock's cells in order, and whether there are dials for the More button to reveal.
fn cells(app: &App, is_narrow: bool) -> (Vec<Item<Cell>>, bool) {
    use Cell::{Menu, Swap, Tools};
    let Layers { first, second, third } = Layers::of(app.scene().settings());
    let (shown, more) =
        if is_narrow { (first, [second, third].concat()) } else { ([first, second].concat(), third) };
    let dials: Vec<Cell> = shown.into_iter().map(Cell::Dial).collect();
    let (figure, age) = (dials[0], Cell::Dial(Dial::Age));
    let extra: Vec<Cell> = more.iter().filter(|_| app.shows_more).copied().map(Cell::Dial).collect();
    // The dials that More reveals go above that button, so that it stays in place.
    let cells = match (dials.contains(&age), is_narrow) {
        (true, true) => [&[figure, Menu, age, Swap], &dials[2..]].concat(),
        (true, false) => [&[figure, Swap, age, Menu], &dials[2..]].concat(),
        (false, true) => {
            [&[figure, Menu][..], if extra.is_empty() { &dials[1..] } else { &extra }, &[Swap, Tools]]
                .concat()
        }
        (false, false) => [&extra, &[figure, Swap, Tools, Menu][..], &dials[1..]].concat(),
    };
    let ends_row = |cell: &Cell| *cell == Menu || Some(cell) == extra.last();
    let items =
        cells.iter().map(|cell| Item { ends_row: ends_row(cell), ..item(*cell, is_narrow) }).collect();
    (items, !more.is_empty())
}

/// Shows the dock. Returns the action of the button that was clicked.
pub fn show(app: &mut App, ui: &mut Ui) -> Option<Action> {
    let room = ui.available_rect_before_wrap();
    let is_narrow = room.width() < NARROW_POINTS;
    let (cells, has_more) = cells(app, is_narrow);
    let (cells, rows) = flow::place(&cells, room.width() - 2.0 * MARGIN_POINTS);
    let wanted = rows as f32 * ROW_POINTS + MARGIN_POINTS;
    let panel = egui::Panel::bottom("dock").exact_size(wanted.min(MAX_SHARE * room.height()).round());
    let mut clicked = None;
    panel.resizable(false).show_separator_line(false).frame(egui::Frame::new().fill(FILL)).show(ui, |ui| {
        // Keep the scroll bar visible, as a sign that there are more controls than fit.
        let bar = &mut ui.spacing_mut().scroll;
        (bar.floating_width, bar.dormant_handle_opacity) = (4.0, 0.8);
        egui::ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            let (_, area) = ui.allocate_space(vec2(ui.available_width(), wanted - 1.0));
            for (cell, rect) in cells {
                let rect = rect.translate(area.min.to_vec2() + vec2(MARGIN_POINTS, MARGIN_POINTS / 2.0));
                let mut ui = ui.new_child(egui::UiBuilder::new().max_rect(rect));
                clicked = clicked.or(match cell {
                    Cell::Menu => menu(app, &mut ui, rect, is_narrow),
                    Cell::Swap => {
                        let label = if app.is_on_fractal_tree() { "Back" } else { "Fractal" };
                        buttons(&mut ui, rect, &[(label, Action::Swap, false)])
                    }
                    Cell::Tools => tools(app, &mut ui, rect, has_more),
                    Cell::Dial(dial) => show_dial(app, &mut ui, dial, rect),
                });
            }
        });
    });
    clicked
}

fn menu(app: &App, ui: &mut Ui, rect: Rect, is_narrow: bool) -> Option<Action> {
    let menu = [
        ("Save", Action::Show(Sheet::Saving), true),
        ("All settings", Action::Panel, app.shows_panel),
        (if is_narrow { "?" } else { "Help" }, Action::Show(Sheet::Help), false),
        ("Hide", Action::Controls, false),
    ];
    buttons(ui, rect, &menu[..if is_narrow { 3 } else { 4 }])
}

fn pause(app: &App) -> Choice<'static> {
    (if app.clock.is_paused { "Play" } else { "Pause" }, Action::Pause, false)
}

/// Shows the buttons of [`Cell::Tools`].
fn tools(app: &App, ui: &mut Ui, rect: Rect, has_more: bool) -> Option<Action> {
    let has_volume = app.scene().settings().has_volume();
    let tools = [
        Some(("Maths", Action::Mathematics, app.mathematics.is_open)),
        has_more.then_some(("More", Action::MoreControls, app.shows_more)),
        Some(pause(app)),
        Some(("Grow", Action::Grow, false)),
        Some(if has_volume {
            ("Walk", Action::Walk, app.is_on_foot())
        } else {
            ("Dive", Action::Dive, app.navigator.is_diving())
        }),
        Some(("Undo", Action::Undo, false)),
    ];
    buttons(ui, rect, &tools.into_iter().flatten().collect::<Vec<_>>())
}

/// Shows `dial` with the widget that suits it. A slider edits `app` directly, and a button returns its action.
fn show_dial(app: &mut App, ui: &mut Ui, dial: Dial, rect: Rect) -> Option<Action> {
    let settings = app.scene().settings().clone();
    if app.tuner.chosen == Some(Stop::Dial(dial)) && app.notices.headline().is_some() {
        ui.painter().rect_filled(rect.expand(2.0), 7, ACCENT.gamma_multiply(0.16));
    }
    let reading = app.reading(dial);
    // A switch is a pair of buttons. Clicking the selected one does nothing.
    let switch = |ui: &mut Ui, [off, on]: [&str; 2], is_on: bool| {
        let [less, more] = [-1, 1].map(|step| Action::Turn(dial, step));
        let rect =
            Rect::from_center_size(rect.center(), rect.size().min(vec2(WIDEST_STEPPER_POINTS, f32::MAX)));
        let clicked = buttons(ui, rect, &[(off, less, !is_on), (on, more, is_on)]);
        clicked.filter(|action| (*action == more) != is_on)
    };
    let (mut rect, mut clicked) = (rect, None);
    match dial {
        Dial::Fractal => {
            let (name, another) = rect.split_left_right_at_x(rect.right() - 60.0);
            let chosen = buttons(
                ui,
                name.with_max_x(name.right() - GAP_POINTS),
                &[(&format!("{reading} ▾"), Action::Show(Sheet::Gallery), false)],
            );
            return buttons(ui, another, &[("Another", Action::NewSeed, false)]).or(chosen);
        }
        Dial::Company => return switch(ui, ["Alone", "In a wood"], settings.forest.count > 0),
        Dial::Volume => return switch(ui, ["Flat", "3D"], settings.has_volume()),
        Dial::Hand => {
            let tools = Tool::ALL.map(|tool| (tool.name(), Action::Tool(tool), app.hands.tool == tool));
            let others = [("Walk", Action::Walk, app.is_on_foot()), ("Undo", Action::Undo, false)];
            return buttons(ui, rect, &[&tools[..], &others].concat());
        }
        Dial::Branches => return branch_counts(ui, rect, &reading),
        Dial::Depth if settings.lsystem.is_none() => {
            let endless;
            (rect, endless) = rect.split_left_right_at_x(rect.right() - STEP_POINTS - GAP_POINTS);
            let endless = endless.with_min_x(endless.left() + GAP_POINTS);
            clicked = buttons(ui, endless, &[(ENDLESS_SIGN, Action::Infinite, reading == "endless")]);
        }
        Dial::Age => {
            let (first, last);
            (first, rect) = rect.split_left_right_at_x(rect.left() + 58.0);
            (rect, last) = rect.split_left_right_at_x(rect.right() - 64.0);
            clicked = buttons(ui, first.with_max_x(first.right() - 8.0), &[pause(app)]);
            let last = last.with_min_x(last.left() + 8.0);
            clicked = buttons(ui, last, &[("+1 year", Action::Turn(dial, 1), false)]).or(clicked);
        }
        _ => {}
    }
    let name = dial.name(&settings);
    let Some(position) = app.gauge(|gauge| gauge.position(dial)) else {
        return stepper(ui, rect, dial, [&name, &reading]).or(clicked);
    };
    match slider::show(ui, rect, dial, position, [&name, &reading]) {
        Some(slider::Use::Moved(position)) => app.slide(dial, position),
        Some(slider::Use::Type) => return Some(Action::Type(Some(dial))),
        None => {}
    }
    clicked
}

/// Shows a button for each number of branches, under the dial's name.
fn branch_counts(ui: &mut Ui, rect: Rect, reading: &str) -> Option<Action> {
    const NAME_POINTS: f32 = 14.0;
    ui.painter().text(
        rect.left_top() - vec2(0.0, 2.0),
        Align2::LEFT_TOP,
        "Branches",
        FontId::proportional(12.5),
        SECONDARY_TEXT,
    );
    let labels: Vec<(String, u8)> = BRANCH_COUNTS.map(|count| (count.to_string(), count)).collect();
    let choices: Vec<Choice> =
        labels.iter().map(|(label, count)| (&**label, Action::Branches(*count), label == reading)).collect();
    buttons(ui, rect.with_min_y(rect.top() + NAME_POINTS), &choices)
}

/// Fills `rect` with a row of buttons, whose widths follow the lengths of their labels.
fn buttons(ui: &mut Ui, rect: Rect, choices: &[Choice]) -> Option<Action> {
    let weight = |(label, ..): &Choice| label.chars().count() as f32 + 3.0;
    let per_weight = (rect.width() + GAP_POINTS) / choices.iter().map(weight).sum::<f32>();
    let (mut left, mut clicked) = (rect.left(), None);
    ui.spacing_mut().button_padding.x = 2.0;
    for choice @ (label, action, is_chosen) in choices {
        let size = vec2(weight(choice) * per_weight - GAP_POINTS, BUTTON_POINTS.min(rect.height()))
            .max(egui::Vec2::ZERO);
        let slot = Rect::from_min_size(egui::pos2(left, rect.center().y - size.y / 2.0), size);
        // The font's infinity sign is small, so it is enlarged.
        let text = egui::RichText::new(*label);
        let text = if *label == ENDLESS_SIGN { text.size(22.0) } else { text };
        clicked = ui.put(slot, chip(text, *is_chosen)).clicked().then_some(*action).or(clicked);
        left = slot.right() + GAP_POINTS;
    }
    clicked
}

/// Shows a dial's name and value between a decrease and an increase button.
fn stepper(ui: &mut Ui, rect: Rect, dial: Dial, [name, reading]: [&str; 2]) -> Option<Action> {
    let rect =
        Rect::from_center_size(rect.center(), vec2(rect.width().min(WIDEST_STEPPER_POINTS), rect.height()));
    let (less, more) =
        (rect.with_max_x(rect.left() + STEP_POINTS), rect.with_min_x(rect.right() - STEP_POINTS));
    let painter = ui.painter_at(rect);
    painter.text(rect.center(), Align2::CENTER_BOTTOM, name, FontId::proportional(11.5), SECONDARY_TEXT);
    let value =
        painter.text(rect.center(), Align2::CENTER_TOP, reading, FontId::proportional(13.0), Color32::WHITE);
    let middle = rect.shrink2(vec2(STEP_POINTS, 0.0));
    let typed = slider::invites_typing(ui, dial, value, middle).then_some(Action::Type(Some(dial)));
    let signs = if dial == Dial::Depth { ["−", "+"] } else { ["‹", "›"] };
    let less = buttons(ui, less, &[(signs[0], Action::Turn(dial, -1), false)]);
    buttons(ui, more, &[(signs[1], Action::Turn(dial, 1), false)]).or(less).or(typed)
}
