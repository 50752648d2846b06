//! What is written over the picture: the status line, notices and help.

use std::time::Duration;

use egui::{Align2, Color32, Context, Rect, RichText, Ui, vec2};
use glam::UVec2;

use crate::platform::{ABILITIES, Instant, Task};
use crate::viewer::state::actions::{Action, BINDINGS};
use crate::viewer::state::app::App;
use crate::viewer::state::exports::FPS;

use crate::motion::{air::beaufort, growth};
use crate::rules::plan::ENDLESS;
use crate::scene::Scene;
use crate::scene::param::Param;
use crate::shot::Shot;

pub const ALARM: Color32 = Color32::from_rgb(255, 130, 115);
pub const ACCENT: Color32 = Color32::from_rgb(160, 220, 120);
const QUIET: Color32 = Color32::from_gray(200);

/// Counts a function system's lit pixels, away from the window's thread.
#[derive(Default)]
pub struct PixelCounter {
    of: Option<(String, UVec2)>,
    counting: Option<Task<usize>>,
    lit: Option<usize>,
}

impl PixelCounter {
    fn line(&mut self, scene: &Scene, shot: &Shot, context: &Context) -> Option<String> {
        let system = shot.figure.plan.chaos_game()?;
        let (low, high) = system.attractor.frame();
        let size = ((high - low) / shot.fitted.height * f64::from(shot.size.y))
            .round()
            .as_uvec2()
            .clamp(UVec2::ONE, UVec2::splat(4096));
        if let Some(counted) = self.counting.take_if(|counting| counting.is_finished()) {
            self.lit = counted.join();
        }
        // Without a thread for it, counting would hold up the window.
        if ABILITIES.has_threads
            && self.counting.is_none()
            && self.of.as_ref().is_none_or(|(text, known)| text != scene.text() || *known != size)
        {
            let mut system = system.clone();
            system.points = system.points.map(|points| points.min(5e7));
            self.of = Some((scene.to_toml(), size));
            self.counting = Some(Task::spawn(async move || system.measure(size)));
        }
        if self.counting.is_some() {
            context.request_repaint_after(Duration::from_millis(200));
        }
        let predicted = system
            .estimate(size.as_dvec2().element_product())
            .map_or("none".into(), |estimate| format!("{:.0}", estimate.pixels));
        let lit = self.lit.map(|lit| format!(", {lit} lit")).unwrap_or_default();
        Some(format!("pixels at {}×{}: {predicted} predicted{lit}", size.x, size.y))
    }
}

fn card(context: &Context, name: &str, area: Rect, corner: Align2, add_rows: impl FnOnce(&mut Ui)) {
    let inner = area.shrink(10.0);
    egui::Area::new(egui::Id::unique(name))
        .pivot(corner)
        .fixed_pos(corner.pos_in_rect(&inner))
        .interactable(name == "offer")
        .fade_in(false)
        .show(context, |ui| {
            ui.set_max_width((inner.width() - 20.0).max(20.0));
            let frame = egui::Frame::new()
                .fill(Color32::from_black_alpha(if name == "help" { 225 } else { 150 }))
                .corner_radius(6);
            frame.inner_margin(vec2(10.0, 6.0)).show(ui, add_rows);
        });
}

fn help(ui: &mut Ui) {
    let (left, right) = BINDINGS.split_at(BINDINGS.len().div_ceil(2));
    egui::Grid::new("keys").spacing(vec2(12.0, 3.0)).show(ui, |ui| {
        for (row, binding) in left.iter().enumerate() {
            for binding in [binding].into_iter().chain(right.get(row)) {
                ui.label(RichText::new(binding.label()).color(ACCENT));
                ui.label(RichText::new(binding.help).color(Color32::WHITE));
            }
            ui.end_row();
        }
    });
    ui.label(
        RichText::new(
            "Drag the sky to go round or pan, and a limb to pull it. Drop a file on the window to open it.",
        )
        .color(QUIET),
    );
}

/// `area` is where the picture is. Returns the action of a button that was clicked.
pub fn show(app: &App, counter: &mut PixelCounter, context: &Context, area: Rect) -> Option<Action> {
    if app.is_screensaver {
        let seconds = app.clock.moment.seconds;
        let light =
            seconds.min(growth::cycle_seconds(&app.scene().settings().growth) - seconds).clamp(0.0, 1.0);
        context.layer_painter(egui::LayerId::background()).rect_filled(
            area,
            0,
            Color32::from_black_alpha(((1.0 - light) * 255.0) as u8),
        );
        context.set_cursor_icon(egui::CursorIcon::None);
        return None;
    }
    if app.hides_controls {
        return None;
    }
    let counter = counter.line(app.document.scene(), &app.shot, context);
    card(context, "status", area, Align2::LEFT_BOTTOM, |ui| {
        ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
        let values = app.scene().values();
        let key = app.tuner.key(app.scene());
        let value = values.get(&key).map(|value| value.display(Param::find(&key))).unwrap_or_default();
        ui.horizontal(|ui| {
            ui.label(RichText::new(&key).color(Color32::WHITE).size(14.0));
            ui.label(RichText::new(value).color(ACCENT).size(14.0));
            if key == crate::scene::key!(wind.strength) {
                ui.label(
                    RichText::new(beaufort(app.scene().settings().wind.strength)).color(ACCENT).size(14.0),
                );
            }
        });
        for line in counter.into_iter().chain([status(app)]) {
            ui.label(RichText::new(line).color(QUIET).size(11.5));
        }
    });
    show_notices(app, context, area);
    if app.shows_help {
        card(context, "help", area, Align2::CENTER_CENTER, help);
    }
    let (name, mut clicked) = (app.offer.as_ref()?.file_name()?.to_string_lossy(), None);
    card(context, "offer", area, Align2::RIGHT_TOP, |ui| {
        ui.label(RichText::new(format!("Edits from last time were not saved: {name}")).color(Color32::WHITE));
        ui.horizontal(|ui| {
            for (label, action) in [
                (if ABILITIES.has_system { "Restore (Ctrl+R)" } else { "Restore" }, Action::Restore),
                ("Not now (Escape)", Action::Back),
            ] {
                clicked = ui.button(label).clicked().then_some(action).or(clicked);
            }
        });
    });
    clicked
}

fn status(app: &App) -> String {
    let pace = match app.frame_seconds {
        _ if app.clock.is_paused => "paused".into(),
        Some(seconds) if app.is_moving() => format!("{:.0} fps", seconds.max(1e-3).recip()),
        _ => "still".into(),
    };
    let digits = app.shot.log_zoom / std::f64::consts::LN_10;
    let zoom = match digits {
        ..2.0 => format!("zoom {:.1}×", 10f64.powf(digits)),
        _ => format!("zoom {:.1}e{:.0}×", 10f64.powf(digits.fract()), digits.floor()),
    };
    let (plan, last) = (&app.shot.figure.plan, app.shot.figure.tiers.last);
    let parts = [
        Some(app.document.name().to_owned()),
        app.shot.stage.as_ref().map(|_| beaufort(app.shot.settings.wind.strength).to_owned()),
        Some(pace),
        (app.clock.speed != 1.0).then(|| format!("speed {}×", app.clock.speed)),
        (digits.abs() > 0.02).then_some(zoom),
        (plan.form().min_length > 0.0 && plan.depth > last && plan.depth != ENDLESS)
            .then(|| format!("min_length ends it at depth {last}")),
        app.governor.is_lowered.then(|| "detail lowered".into()),
        Some("F1 for help".into()),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("  ·  ")
}

fn show_notices(app: &App, context: &Context, area: Rect) {
    if let Some(notice) = app.notices.current().next() {
        context.request_repaint_after(notice.until.saturating_duration_since(Instant::now()));
    }
    let recording = app
        .exports
        .recording
        .as_ref()
        .map(|recording| format!("Recording, {:.1} s. R stops", recording.frames as f64 / FPS));
    let faults = recording.into_iter().chain(app.notices.fault.clone()).chain(app.document.fault.clone());
    let busy = app.exports.progress().map(|left| {
        if app.is_closing {
            format!("Closing after {left}")
        } else {
            format!("Writing {left}. Escape cancels")
        }
    });
    let lost = app.is_blank.then(|| "Nothing is in view. F returns".to_owned());
    let ended =
        app.shot.is_dive_ending.then(|| "The dive rests here, as the figure ends. Up adds more".to_owned());
    let hints = busy.into_iter().chain(lost).chain(ended).chain(
        app.editing.is_open.then(|| app.shot.settings.family().rules().editor_hint()).map(str::to_owned),
    );
    let lines: Vec<RichText> = (faults.map(|text| RichText::new(text).color(ALARM)))
        .chain(hints.map(|text| RichText::new(text).color(Color32::WHITE)))
        .chain(
            app.notices.notes.iter().map(|note| RichText::new(format!("Note: {note}")).color(Color32::KHAKI)),
        )
        .chain(app.notices.current().map(|notice| {
            RichText::new(&notice.text).color(if notice.is_error { ALARM } else { Color32::WHITE })
        }))
        .collect();
    if !lines.is_empty() {
        card(context, "notices", area, Align2::LEFT_TOP, |ui| {
            for line in lines {
                ui.label(line);
            }
        });
    }
}
