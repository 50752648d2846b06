//! Draws each kind of `Widget` that a control can have, from rows of buttons, steppers and sliders.

use egui::{Align2, Color32, FontId, Rect, Ui, vec2};

use super::slider;
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::chrome::Sheet;
use crate::viewer::state::controls::control::Control;
use crate::viewer::state::controls::figure::BRANCH_COUNTS;
use crate::viewer::state::controls::widget::Widget;
use crate::viewer::state::focus::TabStop;
use crate::viewer::state::tools::tool::Tool;
use crate::viewer::ui::style::{ACCENT, BUTTON_POINTS, SECONDARY_TEXT, chip};

const GAP_POINTS: f32 = 3.0;
const ENDLESS_SIGN: &str = "∞";
/// The width of a stepper's decrease and increase buttons.
const STEP_POINTS: f32 = 32.0;
const WIDEST_STEPPER_POINTS: f32 = 220.0;

/// A button's label, its action, and whether it is highlighted.
pub type Choice<'a> = (&'a str, Action, bool);

pub fn pause(app: &App) -> Choice<'static> {
    (if app.clock.is_paused { "Play" } else { "Pause" }, Action::Pause, false)
}

/// Shows `control` in `rect`. A slider edits `app` directly, and a button returns its action.
pub fn show(app: &mut App, ui: &mut Ui, control: &'static Control, rect: Rect) -> Option<Action> {
    let settings = app.scene().settings().clone();
    if app.input.focus.chosen == Some(TabStop::Control(control)) && app.notices.headline().is_some() {
        ui.painter().rect_filled(rect.expand(2.0), 7, ACCENT.gamma_multiply(0.16));
    }
    let (reading, position) = app.read(|reader| (control.reading(reader), control.position(reader)));
    let (mut rect, mut clicked) = (rect, None);
    match control.widget {
        Widget::Gallery => {
            let (name, another) = rect.split_left_right_at_x(rect.right() - 60.0);
            let chosen = buttons(
                ui,
                name.with_max_x(name.right() - GAP_POINTS),
                &[(&format!("{reading} ▾"), Action::Show(Sheet::Gallery), false)],
            );
            return buttons(ui, another, &[("Another", Action::NewSeed, false)]).or(chosen);
        }
        Widget::Switch { labels, is_on } => return switch(ui, rect, control, labels, is_on(&settings)),
        Widget::Tools => {
            let tools = Tool::ALL.map(|tool| (tool.name(), Action::Tool(tool), app.tools.tool == tool));
            let others = [("Walk", Action::Walk, app.is_on_foot()), ("Undo", Action::Undo, false)];
            return buttons(ui, rect, &[&tools[..], &others].concat());
        }
        Widget::BranchCounts => return branch_counts(ui, rect, &reading),
        Widget::Levels if settings.lsystem.is_none() => {
            let endless;
            (rect, endless) = rect.split_left_right_at_x(rect.right() - STEP_POINTS - GAP_POINTS);
            let endless = endless.with_min_x(endless.left() + GAP_POINTS);
            clicked = buttons(ui, endless, &[(ENDLESS_SIGN, Action::Infinite, reading == "endless")]);
        }
        Widget::Timeline => {
            let (first, last);
            (first, rect) = rect.split_left_right_at_x(rect.left() + 58.0);
            (rect, last) = rect.split_left_right_at_x(rect.right() - 64.0);
            clicked = buttons(ui, first.with_max_x(first.right() - 8.0), &[pause(app)]);
            let last = last.with_min_x(last.left() + 8.0);
            clicked = buttons(ui, last, &[("+1 year", Action::Turn(control, 1), false)]).or(clicked);
        }
        Widget::Slider(_) | Widget::Stepper | Widget::Levels => {}
    }
    let name = control.name(&settings);
    let Some(position) = position else {
        return stepper(ui, rect, control, [&name, &reading]).or(clicked);
    };
    match slider::show(ui, rect, control, position, [&name, &reading]) {
        Some(slider::Use::Moved(position)) => app.slide(control, position),
        Some(slider::Use::Type) => return Some(Action::Type(Some(control))),
        None => {}
    }
    clicked
}

/// Shows a switch as a pair of buttons. Clicking the selected one does nothing.
fn switch(
    ui: &mut Ui,
    rect: Rect,
    control: &'static Control,
    [off, on]: [&str; 2],
    is_on: bool,
) -> Option<Action> {
    let [less, more] = [-1, 1].map(|step| Action::Turn(control, step));
    let rect = Rect::from_center_size(rect.center(), rect.size().min(vec2(WIDEST_STEPPER_POINTS, f32::MAX)));
    let clicked = buttons(ui, rect, &[(off, less, !is_on), (on, more, is_on)]);
    clicked.filter(|action| (*action == more) != is_on)
}

/// Shows a button for each number of branches, under the control's name.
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
pub fn buttons(ui: &mut Ui, rect: Rect, choices: &[Choice]) -> Option<Action> {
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

/// Shows a control's name and value between a decrease and an increase button.
fn stepper(ui: &mut Ui, rect: Rect, control: &'static Control, [name, reading]: [&str; 2]) -> Option<Action> {
    let rect =
        Rect::from_center_size(rect.center(), vec2(rect.width().min(WIDEST_STEPPER_POINTS), rect.height()));
    let (less, more) =
        (rect.with_max_x(rect.left() + STEP_POINTS), rect.with_min_x(rect.right() - STEP_POINTS));
    let painter = ui.painter_at(rect);
    painter.text(rect.center(), Align2::CENTER_BOTTOM, name, FontId::proportional(11.5), SECONDARY_TEXT);
    let value =
        painter.text(rect.center(), Align2::CENTER_TOP, reading, FontId::proportional(13.0), Color32::WHITE);
    let middle = rect.shrink2(vec2(STEP_POINTS, 0.0));
    let typed = slider::invites_typing(ui, control, value, middle).then_some(Action::Type(Some(control)));
    let signs = if matches!(control.widget, Widget::Levels) { ["−", "+"] } else { ["‹", "›"] };
    let less = buttons(ui, less, &[(signs[0], Action::Turn(control, -1), false)]);
    buttons(ui, more, &[(signs[1], Action::Turn(control, 1), false)]).or(less).or(typed)
}
