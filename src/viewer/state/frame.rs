//! One frame of the viewer: advance time, move the camera, build the shot, choose a level of detail and draw.
//!
//! A *shot* is the scene at one moment, through one camera. It has a `stage` only if it is in 3D, and `is_behind` while
//! a living tree's simulation has yet to reach that moment.

use std::time::Duration;

use glam::UVec2;

use super::app::App;
use super::chrome::Sheet;
use super::exports::{FPS, Recording};
use super::governor::Load;
use super::navigator::{Navigator, walker::Walker};
use super::tools::picker::Picker;
use crate::platform::Instant;
use crate::render::Renderer;
use crate::render::detail::{Detail, Live, Pacing};
use crate::scene::settings::Settings;
use crate::shot::overrides::{LiveNumber, Overrides};

/// What a frame is drawn for, which decides its quality.
#[derive(Clone, Copy)]
struct FrameKind {
    /// The frame goes into the live recording.
    is_recorded: bool,
    /// Nothing has changed and nothing moves, so the frame stays on screen.
    is_at_rest: bool,
}

impl FrameKind {
    /// Whether the frame's speed matters more than its detail.
    fn is_interactive(self) -> bool {
        !self.is_at_rest && !self.is_recorded
    }
}

impl App {
    /// Advances time and draws a frame, if one is due or `size` has changed.
    pub fn draw(&mut self, renderer: &mut Renderer, size: UVec2) {
        let Some(size) = self.size_if_due(renderer, size) else { return };
        let interval_seconds = self.pacer.begin_frame();
        let elapsed = self.advance_time(renderer, interval_seconds);
        let is_changed = std::mem::take(&mut self.pacer.is_stale);
        self.move_camera(elapsed);

        self.picture.budget_growth(interval_seconds, renderer.canvas.size() == UVec2::ONE);
        self.update_shot(size);
        let kind = FrameKind {
            is_recorded: self.output.is_recording() && !self.picture.shot.is_behind,
            is_at_rest: !self.is_moving() && !is_changed,
        };
        let detail = self.compose(renderer, size, kind, interval_seconds);
        self.pace(renderer, detail, kind, interval_seconds);
        self.submit(renderer, kind);

        self.navigator.ease_to_fit(&self.picture.shot, elapsed);
        self.pacer.is_stale |= renderer.frame.visible.is_some() && renderer.canvas.has_used_fallback();
    }

    /// When the next frame is due, given the display's `refresh` period. `None` if nothing needs drawing.
    pub fn next_frame(&self, refresh: Duration) -> Option<Instant> {
        let refresh = refresh.max(Duration::from_secs_f64(self.framerate_cap().map_or(0.0, f64::recip)));
        let interval = if self.output.is_recording() { Duration::from_secs_f64(1.0 / FPS) } else { refresh };
        self.pacer.next_frame(interval, || self.is_moving())
    }

    pub fn is_moving(&self) -> bool {
        (self.clock.is_moving(self.staged().settings()) && !self.is_frozen())
            || self.picture.shot.is_behind
            || self.navigator.is_moving()
            || self.tools.is_moving()
            || self.tuning.easing.is_moving()
            || self.input.held.is_any_down()
            || self.output.is_recording()
    }

    /// Whether scene time is frozen: behind the gallery, and on the frame that is about to be saved.
    fn is_frozen(&self) -> bool {
        self.chrome.sheet.is_some_and(|sheet| sheet != Sheet::Help) && self.output.exports.recording.is_none()
    }

    fn framerate_cap(&self) -> Option<f64> {
        self.pacer.framerate_cap(self.calendar.affects(self.scene().settings()) && self.input.is_idle())
    }

    /// The size at which to draw, or `None` if no frame is due. A recording overrides `size`, and is stopped here once
    /// it is full.
    fn size_if_due(&mut self, renderer: &mut Renderer, size: UVec2) -> Option<UVec2> {
        if self.output.exports.recording.as_ref().is_some_and(Recording::is_full) {
            self.notices.report(Ok("The recording stops here, as a browser can hold no more".into()));
            self.toggle_recording(None, renderer);
        }
        let recording = self.output.exports.recording.as_ref();
        if recording.is_some_and(|recording| recording.is_waiting(renderer)) {
            return None;
        }
        let size = recording.map_or(size, |recording| recording.size);
        let is_due = self.next_frame(Duration::ZERO).is_some_and(|due| due <= Instant::now());
        (is_due || size != renderer.canvas.size()).then_some(size)
    }

    /// Advances held keys, the clock, eased edits, the tools and the screensaver. Returns the time step in seconds.
    fn advance_time(&mut self, renderer: &mut Renderer, interval_seconds: f64) -> f64 {
        // A recording pauses while a living tree's simulation catches up, so that the video does not show it regrowing.
        let is_film_waiting = self.output.is_recording() && self.picture.shot.is_behind;
        let elapsed = match () {
            () if is_film_waiting => 0.0,
            () if self.output.is_recording() => 1.0 / FPS,
            () => self.pacer.time_step(interval_seconds),
        };
        if !is_film_waiting {
            self.repeat_held_keys(renderer);
        }
        // A picture at rest converges over several frames, which must all show one moment.
        let played = if self.is_frozen() || !self.is_moving() { 0.0 } else { elapsed };
        let settings = self.staged().settings().clone();
        self.clock.advance(&settings, played, self.editing.is_open || self.mathematics.calms_wind());
        if self.tuning.easing.is_moving() {
            self.tuning.easing.advance(self.document.scene(), elapsed, self.clock.moment);
            self.navigator.expect_change(&self.picture.shot);
            self.pacer.is_stale = true;
        }
        self.tools.advance(elapsed as f32);
        if self.screensaver_seconds().is_some_and(|seconds| self.clock.moment.seconds >= seconds) {
            self.next_in_screensaver(1);
        }
        elapsed
    }

    /// Advances walking, zooming and diving, relative to the shot and the world that were last drawn.
    fn move_camera(&mut self, elapsed: f64) {
        let picker = self.picture.world.as_deref().map(Picker::new);
        self.navigator
            .walk_on(&self.picture.shot, elapsed, || picker.iter().flat_map(Picker::colliders).collect());
        if let Some(reason) = self.navigator.advance(&self.picture.shot, elapsed) {
            self.notices.tell(reason.into());
        }
    }

    /// Rebuilds the shot from the scene and its overrides. If the scene cannot be drawn, the last good shot stays.
    pub(super) fn update_shot(&mut self, size: UVec2) {
        let scene = &self.eased();
        let moment = match self.chrome.sheet {
            Some(Sheet::Save) if self.is_frozen() => {
                self.output.save_dialog.options().moment(scene, self.clock.moment)
            }
            _ => self.clock.moment,
        };
        let mut overrides = self.overrides(scene.settings());
        let mut shot = self.picture.director.shot_with(scene, moment, size, &overrides);
        if shot.is_err() && overrides.view.take().is_some() {
            // The branch that the camera was anchored to is gone, so retry with the scene's own view.
            shot = self.picture.director.shot_with(scene, moment, size, &overrides);
            if shot.is_ok() {
                self.navigator = Navigator::default();
            }
        }
        self.notices.fault = shot.as_ref().err().map(ToString::to_string);
        match shot {
            Ok(shot) => {
                self.picture.shot = shot;
                let is_settled = !self.picture.shot.is_behind
                    && !self.tools.is_felling()
                    && !self.tuning.easing.is_moving();
                if is_settled && self.notices.is_due(scene.settings()) {
                    let notes = crate::notes::of(scene, &self.picture.shot).into_iter();
                    let notes = notes.chain(self.calendar.today.note(scene.settings()));
                    self.notices.note(notes.filter(|_| !self.is_sketching()).collect());
                }
            }
            Err(_) => self.picture.shot.size = size,
        }
    }

    /// What the user's camera, the clock, the tools and the editor put in place of the scene's own values.
    fn overrides(&self, settings: &Settings) -> Overrides {
        let mut overrides = Overrides {
            view: self.navigator.view(),
            standpoint: self.navigator.walker.as_ref().map(Walker::standpoint),
            numbers: self.clock.overrides(settings),
            deepens: self.navigator.deepens,
            playback_speed: self.clock.pace(),
            ungrown_fraction: self.tuning.easing.ungrown_fraction(),
            ..self.tools.overrides()
        };
        overrides.numbers.extend(self.navigator.numbers());
        if self.chrome.is_saving() && self.is_frozen() {
            overrides.numbers.extend(self.age_of_loop());
        }
        if self.editing.is_open {
            overrides.numbers.push((LiveNumber::GrowthSeconds, 0.0));
        }
        overrides
    }

    /// Chooses the frame's detail, which it returns, and prepares the renderer to draw the shot.
    fn compose(
        &mut self,
        renderer: &mut Renderer,
        size: UVec2,
        kind: FrameKind,
        interval_seconds: f64,
    ) -> Detail {
        let shot = &self.picture.shot;
        let mut detail = self.pacer.detail(renderer, shot, kind.is_interactive());
        let is_grown = shot.progress >= 1.0;
        let live = Live {
            interval_seconds: self.pacer.time_step(interval_seconds) as f32,
            is_cut: self.picture.is_edited(self.document.scene()),
        };
        // A recording's frames and the save dialog's preview are drawn as exports are.
        let is_export = kind.is_recorded || (kind.is_at_rest && self.chrome.is_saving());
        if kind.is_at_rest && !is_export {
            detail.level = renderer.canvas.gpu.converged_level().unwrap_or(detail.level);
        }
        let pacing = Pacing {
            live: (!is_export).then_some(live),
            allows_fallback: !kind.is_recorded && !self.chrome.is_saving(),
        };
        self.picture.compose(renderer, size, detail, pacing);
        self.picture.is_blank = is_grown && renderer.frame.is_blank() && !self.is_sketching();
        detail
    }

    /// Tells the pacer what the composed frame costs, and whether another has to follow it.
    fn pace(&mut self, renderer: &Renderer, detail: Detail, kind: FrameKind, interval_seconds: f64) {
        let (shot, load) = (&self.picture.shot, Load::of(&renderer.frame, kind.is_interactive()));
        self.pacer.observe(shot, detail, load, interval_seconds, self.framerate_cap());
        // A frame of reduced detail is drawn once more, at higher quality, when motion stops.
        let is_unfinished = self.pacer.governor.is_lowered || shot.stage.is_some() || self.chrome.is_saving();
        // A live picture at rest goes on gathering samples until it has converged.
        let is_live = renderer.frame.visible.as_ref().is_some_and(|visible| visible.temporal.is_some());
        let is_converging = is_live && !renderer.frame.tracker.has_converged();
        self.pacer.end_frame(self.is_moving() || (is_unfinished && !kind.is_at_rest) || is_converging);
    }

    /// Draws the composed frame, and reads it back if the recording or the save dialog needs it.
    fn submit(&mut self, renderer: &mut Renderer, kind: FrameKind) {
        let scene = kind.is_recorded.then(|| self.with_view(self.eased()));
        match self.output.exports.recording.as_mut().zip(scene) {
            Some((recording, scene)) => {
                // After a device loss, the window opens another device and the recording continues.
                if let Err(error) = recording.capture(renderer, scene, self.clock.moment, &self.picture.shot)
                    && renderer.canvas.gpu.check().is_ok()
                {
                    self.notices.report(Err(error));
                    renderer.take_requests();
                    self.output.exports.stop(None);
                }
            }
            None if kind.is_at_rest && self.chrome.is_saving() => {
                self.output.save_dialog.sample(renderer, &self.picture.shot);
            }
            None => renderer.draw(),
        }
    }

    /// Whether a shape is being drawn in the editor and has too few points to be visible.
    fn is_sketching(&self) -> bool {
        self.editing.is_open
            && self.scene().settings().shape.as_ref().is_some_and(|shape| shape.points.len() < 3)
    }
}
