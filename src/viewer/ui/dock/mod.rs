//! The *dock*: the main controls and buttons, in rows under the picture. This file arranges them.

mod flow;
mod slider;
mod widgets;

use egui::{Rect, Ui, vec2};

use super::style::{FILL, NARROW_POINTS};
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::chrome::Sheet;
use crate::viewer::state::controls::widget::Tier;
use crate::viewer::state::controls::{self, control::Control, living};
use flow::{Item, ROW_POINTS};
use widgets::{buttons, pause};

const MARGIN_POINTS: f32 = 6.0;
/// The largest fraction of the window's height that the dock takes. Beyond that, it scrolls.
const MAX_SHARE: f32 = 0.45;

/// One item of the dock's layout.
#[derive(Clone, Copy, PartialEq)]
enum Cell {
    Menu,
    /// The button that switches to the fractal tree and back.
    Swap,
    Control(&'static Control),
    /// The playback, camera and undo buttons of a figure that is not a living tree.
    Buttons,
}

/// A cell's minimum width and stretch weight.
fn item(cell: Cell, is_narrow: bool) -> Item<Cell> {
    let (min_points, stretch) = match cell {
        Cell::Menu => (if is_narrow { 158.0 } else { 240.0 }, 0.2),
        Cell::Swap => (60.0, 0.1),
        Cell::Buttons => (250.0, 0.6),
        Cell::Control(Control { width, .. }) => {
            (if is_narrow { width.narrow_points } else { width.min_points }, width.stretch)
        }
    };
    Item { cell, min_points, stretch, ends_row: false }
}

/// Returns the dock's cells in order, and whether there are controls for the More button to reveal.
fn cells(app: &App, is_narrow: bool) -> (Vec<Item<Cell>>, bool) {
    use Cell::{Buttons, Menu, Swap};
    let (tiered, age) = (controls::tiered(app.scene().settings()), Cell::Control(&living::AGE));
    let is_living = tiered.iter().any(|(_, control)| Cell::Control(control) == age);
    // A control's tier is its priority for space. Tiers after this one are hidden until More is pressed.
    let last_shown = match () {
        // A living tree's dock has no More button, so it shows every tier.
        () if is_living => Tier::More,
        () if is_narrow => Tier::Always,
        () => Tier::Wide,
    };
    let all: Vec<Cell> = tiered.iter().map(|(_, control)| Cell::Control(control)).collect();
    let (shown, more) = all.split_at(tiered.partition_point(|(tier, _)| *tier <= last_shown));
    // The first control is the choice of figure. On a living tree the second is its age.
    let (figure, extra) = (shown[0], if app.chrome.shows_more { more } else { &[] });
    // The controls that More reveals go above that button, so that it stays in place.
    let cells = match (is_living, is_narrow) {
        (true, true) => [&[figure, Menu, age, Swap], &shown[2..]].concat(),
        (true, false) => [&[figure, Swap, age, Menu], &shown[2..]].concat(),
        (false, true) => {
            [&[figure, Menu][..], if extra.is_empty() { &shown[1..] } else { extra }, &[Swap, Buttons]]
                .concat()
        }
        (false, false) => [extra, &[figure, Swap, Buttons, Menu], &shown[1..]].concat(),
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
                    Cell::Buttons => common_buttons(app, &mut ui, rect, has_more),
                    Cell::Control(control) => widgets::show(app, &mut ui, control, rect),
                });
            }
        });
    });
    clicked
}

fn menu(app: &App, ui: &mut Ui, rect: Rect, is_narrow: bool) -> Option<Action> {
    let menu = [
        ("Save", Action::Show(Sheet::Save), true),
        ("All settings", Action::Panel, app.chrome.shows_panel),
        (if is_narrow { "?" } else { "Help" }, Action::Show(Sheet::Help), false),
        ("Hide", Action::Controls, false),
    ];
    buttons(ui, rect, &menu[..if is_narrow { 3 } else { 4 }])
}

/// Shows the buttons of [`Cell::Buttons`].
fn common_buttons(app: &App, ui: &mut Ui, rect: Rect, has_more: bool) -> Option<Action> {
    let has_volume = app.scene().settings().has_volume();
    let tools = [
        Some(("Maths", Action::Mathematics, app.mathematics.is_open)),
        has_more.then_some(("More", Action::MoreControls, app.chrome.shows_more)),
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
