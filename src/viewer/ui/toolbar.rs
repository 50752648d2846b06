//! A small bar that shows while the pointer moves, for those with only a mouse or a touch screen.

use std::time::Duration;

use egui::{Align2, Color32, Context, Pos2, Rect, Ui, vec2};

use crate::platform::Instant;
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::hands::Tool;

const LINGER: Duration = Duration::from_secs(3);
/// In a narrower picture it stands above the status, and not beside it.
const ROOMY: f32 = 900.0;

#[derive(Default)]
pub struct Toolbar {
    until: Option<Instant>,
}

impl Toolbar {
    /// Whether the pointer has moved lately.
    pub fn is_awake(&self) -> bool {
        self.until.is_some_and(|until| until > Instant::now())
    }

    /// `area` is where the picture is. Returns the action of the button that was clicked.
    pub fn show(&mut self, app: &App, context: &Context, area: Rect) -> Option<Action> {
        if context.input(|input| input.pointer.delta() != egui::Vec2::ZERO || input.pointer.any_pressed()) {
            self.until = Some(Instant::now() + LINGER);
        }
        let left = self
            .until?
            .checked_duration_since(Instant::now())
            .filter(|_| !app.editing.is_open && !app.is_screensaver && !app.hides_controls)?;
        context.request_repaint_after(left);
        let buttons = [
            ("Previous", Action::Entry(-1)),
            ("Next", Action::Entry(1)),
            ("New seed", Action::NewSeed),
            (if app.clock.is_paused { "Play" } else { "Pause" }, Action::Pause),
            ("Picture", Action::Picture),
            (if app.exports.recording.is_some() { "Stop" } else { "Record" }, Action::Record),
            ("Link", Action::CopyLink),
            ("Panel", Action::Panel),
            ("Help", Action::Help),
        ];
        let corner = area.right_bottom() - vec2(10.0, if area.width() < ROOMY { 80.0 } else { 10.0 });
        let width = (area.width() - 30.0).clamp(20.0, 570.0);
        let common = bar(context, "toolbar", (Align2::RIGHT_BOTTOM, corner), |ui| {
            ui.set_max_width(width);
            ui.horizontal_wrapped(|ui| {
                buttons.into_iter().fold(None, |clicked, (label, action)| {
                    ui.button(label).clicked().then_some(action).or(clicked)
                })
            })
            .inner
        });
        let tools = app.shot.stage.as_ref().and_then(|_| {
            bar(context, "tools", (Align2::RIGHT_CENTER, area.right_center() - vec2(10.0, 40.0)), |ui| {
                let tools = Tool::ALL.map(|tool| (tool.name(), Action::Tool(tool)));
                let tools = tools.into_iter().chain([("+1 year", Action::NextYear)]);
                tools.filter(|_| app.scene().settings().life.is_some()).chain([("Walk", Action::Walk)]).fold(
                    None,
                    |clicked, (label, action)| {
                        let button = egui::Button::new(label).selected(
                            action == Action::Tool(app.hands.tool)
                                || (action == Action::Walk && app.is_on_foot()),
                        );
                        ui.add_sized([62.0, 30.0], button).clicked().then_some(action).or(clicked)
                    },
                )
            })
        });
        common.or(tools)
    }
}

fn bar(
    context: &Context,
    name: &str,
    (pivot, place): (Align2, Pos2),
    add: impl FnOnce(&mut Ui) -> Option<Action>,
) -> Option<Action> {
    let area = egui::Area::new(egui::Id::unique(name)).pivot(pivot).fixed_pos(place).fade_in(false);
    let frame = egui::Frame::new().fill(Color32::from_black_alpha(150)).corner_radius(6).inner_margin(5);
    let padded = |ui: &mut Ui| {
        ui.spacing_mut().button_padding = vec2(8.0, 7.0);
        add(ui)
    };
    area.show(context, |ui| frame.show(ui, padded).inner).inner
}
