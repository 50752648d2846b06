//! The heads-up display over the picture: feedback for key presses, notices, a status line, and buttons that appear
//! only when they apply.

use std::time::Duration;

use egui::{Align2, Color32, Context, Rect, RichText, Ui, vec2};
use glam::UVec2;

use super::style::{ACCENT, ERROR_TEXT, SECONDARY_TEXT};
use crate::platform::{ABILITIES, Instant, Task};
use crate::scene::Scene;
use crate::shot::Shot;
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::{autosave, words::counted};

/// Beyond this zoom factor, a button offers to return to the whole figure.
const DEEP_ZOOM: f64 = 3.0;

/// Notices go beside the buttons if at least this width is free there, and otherwise under them.
const MIN_NOTICE_POINTS: f32 = 280.0;

/// Counts, on a background thread, the pixels that an iterated function system's chaos game lights.
#[derive(Default)]
pub struct PixelCounter {
    /// The scene text and picture size of the latest count.
    key: Option<(String, UVec2)>,
    counting: Option<Task<usize>>,
    lit: Option<usize>,
}

impl PixelCounter {
    /// The status text that compares the predicted and counted pixels. Starts a new count if the scene or the size
    /// has changed. `None` unless the figure is drawn by the chaos game.
    fn line(&mut self, scene: &Scene, shot: &Shot, context: &Context) -> Option<String> {
        let system = shot.figure.fractal()?.plan.chaos_game()?;
        let (low, high) = system.attractor.frame();
        let size = ((high - low) / shot.fitted.height * f64::from(shot.size.y))
            .round()
            .as_uvec2()
            .clamp(UVec2::ONE, UVec2::splat(4096));
        if let Some(lit) = self.counting.take_if(|counting| counting.is_finished()) {
            self.lit = lit.join();
        }
        // Without threads, counting would block the UI.
        if ABILITIES.has_threads
            && self.counting.is_none()
            && self.key.as_ref().is_none_or(|(text, known)| text != scene.text() || *known != size)
        {
            let mut system = system.clone();
            system.points = system.points.map(|points| points.min(5e7));
            self.key = Some((scene.to_toml(), size));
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

/// Shows a translucent box in a corner of `area`, clipped to `area`. Returns the box's rectangle.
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

/// Shows the overlay on `area`, the picture's rectangle. `is_awake` says whether the pointer has moved recently.
/// Returns the action of a button that was clicked.
pub fn show(
    app: &App,
    counter: &mut PixelCounter,
    context: &Context,
    area: Rect,
    is_awake: bool,
) -> Option<Action> {
    if app.chrome.is_screensaver {
        // Fade from and to black over the first and last second of each tree.
        let seconds = app.clock.moment.seconds;
        let light = app.screensaver_seconds().map_or(1.0, |turn| seconds.min(turn - seconds).clamp(0.0, 1.0));
        let shade = Color32::from_black_alpha(((1.0 - light) * 255.0) as u8);
        context.layer_painter(egui::LayerId::background()).rect_filled(area, 0, shade);
        context.set_cursor_icon(egui::CursorIcon::None);
        return None;
    }
    if app.chrome.hides_controls {
        return None;
    }
    let lit =
        counter.line(app.document.scene(), &app.picture.shot, context).filter(|_| app.chrome.shows_panel);
    let status: Vec<String> = lit.into_iter().chain(status(app)).collect();
    // Each card shrinks the space that is left for the notices.
    let mut free = area;
    if !status.is_empty() {
        let rect = card(context, "status", area, Align2::LEFT_BOTTOM, |ui| {
            ui.add(
                egui::Label::new(RichText::new(status.join("  ·  ")).color(SECONDARY_TEXT).size(11.5))
                    .extend(),
            );
        });
        free.max.y = rect.top();
    }
    let (buttons, mut clicked) = (buttons(app, is_awake), None);
    if !buttons.is_empty() {
        let rect = card(context, "buttons", area, Align2::RIGHT_TOP, |ui| {
            if let Some(name) = app.offer().map(autosave::scene_name) {
                ui.colored_label(Color32::WHITE, format!("Your edits of {name} were not saved"));
            }
            if app.offers_upgrade() {
                ui.colored_label(Color32::WHITE, "This scene's trees grow by an earlier model");
            }
            ui.spacing_mut().button_padding = vec2(8.0, 6.0);
            let row =
                |ui: &mut Ui| buttons.into_iter().filter(|(label, _)| ui.button(*label).clicked()).last();
            clicked = ui.horizontal(row).inner;
        });
        if rect.left() - area.left() > MIN_NOTICE_POINTS {
            free.max.x = rect.left();
        } else {
            free.min.y = rect.bottom() - 4.0;
        }
    }
    show_notices(app, context, free);
    clicked.map(|(_, action)| action)
}

fn buttons(app: &App, is_awake: bool) -> Vec<(&'static str, Action)> {
    let (has_offer, is_moved) =
        (app.offer().is_some(), app.navigator.moved.is_some() && !app.navigator.is_steadied);
    // A touch user has no key for fitting the view, and a tree that is almost out of view does not count as blank. So
    // on touch, any move brings up the button.
    let is_far_off = app.input.is_touch || (is_awake && app.picture.shot.log_zoom > DEEP_ZOOM.ln());
    let buttons = [
        has_offer
            .then_some((if ABILITIES.has_system { "Restore (Ctrl+R)" } else { "Restore" }, Action::Restore)),
        has_offer.then_some(("Dismiss", Action::Dismiss)),
        app.offers_upgrade().then_some(("Regrow with the new one", Action::Upgrade)),
        app.offers_upgrade().then_some(("Keep", Action::KeepVersion)),
        app.output.exports.recording.as_ref().map(|_| ("Stop recording", Action::Record)),
        (app.output.exports.can_cancel() && !app.chrome.is_closing)
            .then_some(("Cancel saving", Action::Back)),
        (is_moved && is_far_off || app.picture.is_blank).then_some(("Whole figure", Action::Fit)),
        (is_awake && !app.chrome.shows_dock).then_some(("Show the controls", Action::Controls)),
    ];
    buttons.into_iter().flatten().collect()
}

fn status(app: &App) -> impl Iterator<Item = String> {
    let digits = app.picture.shot.log_zoom / std::f64::consts::LN_10;
    let zoom = match digits {
        ..2.0 => format!("zoom {:.1}×", 10f64.powf(digits)),
        _ => format!("zoom {:.1}e{:.0}×", 10f64.powf(digits.fract()), digits.floor()),
    };
    let framerate = app.pacer.frame_seconds.filter(|_| app.is_moving() && app.chrome.shows_panel);
    let added_levels = app.picture.shot.figure.fractal().map_or(0, |fractal| fractal.tiers.added());
    let parts = [
        app.tree_size().filter(|_| app.chrome.shows_dock),
        framerate.map(|seconds| format!("{:.0} frames a second", seconds.max(1e-3).recip())),
        (app.pacer.governor.is_lowered && app.chrome.shows_panel).then(|| "detail lowered".into()),
        (added_levels > 0).then(|| format!("{} added", counted(added_levels.into(), "level"))),
        (app.clock.speed != 1.0).then(|| format!("speed {}×", app.clock.speed)),
        (digits.abs() > 0.02 && app.navigator.moved.is_some() || digits > 1.0).then_some(zoom),
    ];
    parts.into_iter().flatten()
}

fn show_notices(app: &App, context: &Context, area: Rect) {
    let headline = app.notices.headline();
    for until in app.notices.current().map(|notice| notice.until).chain(headline.map(|line| line.1)) {
        context.request_repaint_after(until.saturating_duration_since(Instant::now()));
    }
    let faults =
        app.recording_status().into_iter().chain(app.notices.fault.clone()).chain(app.document.fault.clone());
    let hints = app.hints();
    let heading = headline.into_iter().flat_map(|(headline, _)| {
        let keys = (!headline.keys.is_empty())
            .then(|| RichText::new(&headline.keys).color(SECONDARY_TEXT).size(11.5));
        [RichText::new(&headline.words).color(ACCENT).size(16.0)].into_iter().chain(keys)
    });
    let lines: Vec<RichText> = heading
        .chain(faults.map(|text| RichText::new(text).color(ERROR_TEXT)))
        .chain(hints.into_iter().map(|text| RichText::new(text).color(Color32::WHITE)))
        .chain(
            app.notices.notes.iter().map(|note| RichText::new(format!("Note: {note}")).color(Color32::KHAKI)),
        )
        .chain(app.notices.current().map(|notice| {
            RichText::new(&notice.text).color(if notice.is_error { ERROR_TEXT } else { Color32::WHITE })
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
