//! What is written over the picture: what a key has done, notices, and what is unusual about the view.

use std::time::Duration;

use egui::{Align2, Color32, Context, Rect, RichText, Ui, vec2};
use glam::UVec2;

use super::style::{ACCENT, ALARM, QUIET};
use crate::platform::{ABILITIES, Instant, Task};
use crate::scene::Scene;
use crate::shot::Shot;
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::{rescue, words::counted};

/// From this zoom factor, a button leads back to the whole figure.
const DEEP_ZOOM: f64 = 3.0;

/// Notices stand beside the buttons where they have this width there, and otherwise under them.
const LEAST_NOTICE_POINTS: f32 = 280.0;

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
        if let Some(lit) = self.counting.take_if(|counting| counting.is_finished()) {
            self.lit = lit.join();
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

/// Lays a card in a corner of `area`, and never beyond that. Returns the card's place.
fn card(context: &Context, name: &str, area: Rect, corner: Align2, add_rows: impl FnOnce(&mut Ui)) -> Rect {
    let inner = area.shrink(10.0);
    let card = egui::Area::new(egui::Id::unique(name))
        .pivot(corner)
        .fixed_pos(corner.pos_in_rect(&inner))
        .constrain(false)
        .interactable(corner == Align2::RIGHT_TOP)
        .fade_in(false);
    let shown = card.show(context, |ui| {
        ui.set_clip_rect(area);
        ui.set_max_width((inner.width() - 20.0).max(20.0));
        let frame = egui::Frame::new().fill(Color32::from_black_alpha(165)).corner_radius(6);
        frame.inner_margin(vec2(10.0, 6.0)).show(ui, add_rows);
    });
    shown.response.rect
}

/// `area` is where the picture is, and the pointer `is_awake` if it has moved lately. Returns the action of a button
/// that was clicked.
pub fn show(
    app: &App,
    counter: &mut PixelCounter,
    context: &Context,
    area: Rect,
    is_awake: bool,
) -> Option<Action> {
    if app.is_screensaver {
        let seconds = app.clock.moment.seconds;
        let light = app.turn_seconds().map_or(1.0, |turn| seconds.min(turn - seconds).clamp(0.0, 1.0));
        let shade = Color32::from_black_alpha(((1.0 - light) * 255.0) as u8);
        context.layer_painter(egui::LayerId::background()).rect_filled(area, 0, shade);
        context.set_cursor_icon(egui::CursorIcon::None);
        return None;
    }
    if app.hides_controls {
        return None;
    }
    let lit = counter.line(app.document.scene(), &app.shot, context).filter(|_| app.shows_panel);
    let status: Vec<String> = lit.into_iter().chain(status(app)).collect();
    // Each card takes its room from what is left for the notices.
    let mut room = area;
    if !status.is_empty() {
        let place = card(context, "status", area, Align2::LEFT_BOTTOM, |ui| {
            ui.add(egui::Label::new(RichText::new(status.join("  ·  ")).color(QUIET).size(11.5)).extend());
        });
        room.max.y = place.top();
    }
    let (buttons, mut clicked) = (buttons(app, is_awake), None);
    if !buttons.is_empty() {
        let place = card(context, "buttons", area, Align2::RIGHT_TOP, |ui| {
            if let Some(name) = app.offer.as_deref().map(rescue::scene_name) {
                ui.colored_label(Color32::WHITE, format!("Your edits of {name} were not saved"));
            }
            ui.spacing_mut().button_padding = vec2(8.0, 6.0);
            let row =
                |ui: &mut Ui| buttons.into_iter().filter(|(label, _)| ui.button(*label).clicked()).last();
            clicked = ui.horizontal(row).inner;
        });
        if place.left() - area.left() > LEAST_NOTICE_POINTS {
            room.max.x = place.left();
        } else {
            room.min.y = place.bottom() - 4.0;
        }
    }
    show_notices(app, context, room);
    clicked.map(|(_, action)| action)
}

fn buttons(app: &App, is_awake: bool) -> Vec<(&'static str, Action)> {
    let (has_offer, is_moved) =
        (app.offer.is_some(), app.navigator.moved.is_some() && !app.navigator.is_steadied);
    // A finger has no key for it, and a tree that is all but out of view does not count as blank.
    let is_far_off = app.is_touch || (is_awake && app.shot.log_zoom > DEEP_ZOOM.ln());
    let buttons = [
        has_offer
            .then_some((if ABILITIES.has_system { "Restore (Ctrl+R)" } else { "Restore" }, Action::Restore)),
        has_offer.then_some(("Dismiss", Action::Dismiss)),
        app.exports.recording.as_ref().map(|_| ("Stop recording", Action::Record)),
        (app.exports.can_cancel() && !app.is_closing).then_some(("Cancel saving", Action::Back)),
        (is_moved && is_far_off || app.is_blank).then_some(("Whole figure", Action::Fit)),
        (is_awake && !app.shows_dock).then_some(("Show the controls", Action::Controls)),
    ];
    buttons.into_iter().flatten().collect()
}

fn status(app: &App) -> impl Iterator<Item = String> {
    let digits = app.shot.log_zoom / std::f64::consts::LN_10;
    let zoom = match digits {
        ..2.0 => format!("zoom {:.1}×", 10f64.powf(digits)),
        _ => format!("zoom {:.1}e{:.0}×", 10f64.powf(digits.fract()), digits.floor()),
    };
    let pace = app.frame_seconds.filter(|_| app.is_moving() && app.shows_panel);
    let parts = [
        pace.map(|seconds| format!("{:.0} frames a second", seconds.max(1e-3).recip())),
        (app.governor.is_lowered && app.shows_panel).then(|| "detail lowered".into()),
        (app.shot.figure.tiers.added() > 0)
            .then(|| format!("{} added", counted(app.shot.figure.tiers.added().into(), "level"))),
        (app.clock.speed != 1.0).then(|| format!("speed {}×", app.clock.speed)),
        (digits.abs() > 0.02 && app.navigator.moved.is_some() || digits > 1.0).then_some(zoom),
    ];
    parts.into_iter().flatten()
}

fn show_notices(app: &App, context: &Context, area: Rect) {
    let headline = app.notices.headline();
    for until in app.notices.current().map(|notice| notice.until).chain(headline.map(|own| own.1)) {
        context.request_repaint_after(until.saturating_duration_since(Instant::now()));
    }
    let faults =
        app.recording_status().into_iter().chain(app.notices.fault.clone()).chain(app.document.fault.clone());
    let hints = app.hints();
    let said = headline.into_iter().flat_map(|(headline, _)| {
        let keys = (!headline.keys.is_empty()).then(|| RichText::new(&headline.keys).color(QUIET).size(11.5));
        [RichText::new(&headline.words).color(ACCENT).size(16.0)].into_iter().chain(keys)
    });
    let lines: Vec<RichText> = said
        .chain(faults.map(|text| RichText::new(text).color(ALARM)))
        .chain(hints.into_iter().map(|text| RichText::new(text).color(Color32::WHITE)))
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
