//! A small bar that shows while the pointer moves, for those with only a mouse or a touch screen.

use std::time::Duration;

use egui::{Align2, Color32, Context, Rect, vec2};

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
        let mut clicked = None;
        egui::Area::new(egui::Id::unique("toolbar"))
            .pivot(Align2::RIGHT_BOTTOM)
            .fixed_pos(corner)
            .fade_in(false)
            .show(context, |ui| {
                egui::Frame::new()
                    .fill(Color32::from_black_alpha(150))
                    .corner_radius(6)
                    .inner_margin(5)
                    .show(ui, |ui| {
                        ui.set_max_width((area.width() - 30.0).clamp(20.0, 570.0));
                        ui.spacing_mut().button_padding = vec2(8.0, 7.0);
                        if app.scene().settings().life.is_some() {
                            ui.horizontal_wrapped(|ui| {
                                for tool in Tool::ALL {
                                    let button = ui
                                        .add(egui::Button::new(tool.name()).selected(tool == app.hands.tool));
                                    clicked = button.clicked().then_some(Action::Tool(tool)).or(clicked);
                                }
                                clicked =
                                    ui.button("A year on").clicked().then_some(Action::Depth(1)).or(clicked);
                            });
                        }
                        ui.horizontal_wrapped(|ui| {
                            for (label, action) in buttons {
                                clicked = ui.button(label).clicked().then_some(action).or(clicked);
                            }
                        });
                    });
            });
        clicked
    }
}
