//! Frame pacing: when the next frame is due, how far it advances time, and how much detail it can afford. Frames are
//! drawn on demand, only while something changes.

use std::time::Duration;

use super::governor::{Governor, Load};
use crate::platform::Instant;
use crate::render::Renderer;
use crate::render::detail::Detail;
use crate::shot::Shot;
use crate::world::level::Level;

/// Upper limit on one frame's time step, so that animation does not jump after a stall.
const MAX_STEP_SECONDS: f64 = 0.25;
/// The time step of the first frame after a rest.
const FIRST_STEP_SECONDS: f64 = 1.0 / 60.0;
/// Framerate cap for a scene that follows the real-time clock while the user is away.
const IDLE_FPS: f64 = 8.0;
/// Under a framerate cap, a frame interval measures the frame's cost only beyond this multiple of the cap's period.
const CAP_MARGIN: f64 = 1.2;
/// The weight of the newest frame in the average frame time.
const AVERAGING_WEIGHT: f64 = 0.1;

pub struct FramePacer {
    /// Dirty flag: the state has changed since the last frame was drawn.
    pub is_stale: bool,
    /// Chooses the level of detail that holds the framerate.
    pub governor: Governor,
    /// Exponential moving average of the frame time. `None` while nothing moves.
    pub frame_seconds: Option<f64>,
    /// Whether the last frame asked for another to follow it.
    was_moving: bool,
    last_frame: Instant,
    max_fps: Option<f64>,
}

impl FramePacer {
    pub fn new(max_fps: Option<f64>) -> Self {
        Self {
            is_stale: true,
            governor: Governor::new(),
            frame_seconds: None,
            was_moving: false,
            last_frame: Instant::now(),
            max_fps,
        }
    }

    pub fn framerate_cap(&self, is_idle: bool) -> Option<f64> {
        if is_idle { Some(self.max_fps.map_or(IDLE_FPS, |fps| fps.min(IDLE_FPS))) } else { self.max_fps }
    }

    /// When the next frame is due, `interval` after the last one. `None` if nothing needs drawing.
    pub fn next_frame(&self, interval: Duration, is_moving: impl FnOnce() -> bool) -> Option<Instant> {
        (self.is_stale || self.was_moving || is_moving()).then(|| self.last_frame + interval)
    }

    /// Starts a frame. Returns the real seconds since the last one started.
    pub fn begin_frame(&mut self) -> f64 {
        std::mem::replace(&mut self.last_frame, Instant::now()).elapsed().as_secs_f64()
    }

    /// The seconds by which a live frame advances animation, given the real time since the last frame.
    pub fn time_step(&self, interval_seconds: f64) -> f64 {
        if self.was_moving { interval_seconds.min(MAX_STEP_SECONDS) } else { FIRST_STEP_SECONDS }
    }

    /// The detail at which to draw `shot`. Only an interactive frame trades detail for speed.
    pub fn detail(&mut self, renderer: &Renderer, shot: &Shot, is_interactive: bool) -> Detail {
        let gpu = &renderer.canvas.gpu;
        // Only a 3D shot has a stage.
        if is_interactive && shot.stage.is_some() {
            let best = if gpu.is_low_end() { Level::Medium } else { Level::High };
            let levels = gpu.level.map_or([Level::Low, best], |level| [level; 2]);
            self.governor.detail_3d(renderer.exact(), levels, gpu.is_low_end())
        } else {
            self.governor.detail(renderer.exact(), !is_interactive)
        }
    }

    /// Feeds a frame's timing to the governor and to the average frame time.
    pub fn observe(
        &mut self,
        shot: &Shot,
        detail: Detail,
        load: Load,
        interval_seconds: f64,
        cap_fps: Option<f64>,
    ) {
        // The interval says nothing about the cost of drawing if it includes a rest, growth or a wait for the cap.
        let is_cost = self.was_moving
            && !shot.is_behind
            && cap_fps.is_none_or(|fps| interval_seconds > CAP_MARGIN / fps);
        self.governor.observe(detail, load, if is_cost { interval_seconds } else { 0.0 });
        let average = |before: f64| before + AVERAGING_WEIGHT * (interval_seconds - before);
        self.frame_seconds = self.was_moving.then(|| self.frame_seconds.map_or(interval_seconds, average));
    }

    /// Ends a frame. With `needs_another`, the next is due even if nothing changes.
    pub fn end_frame(&mut self, needs_another: bool) {
        self.was_moving = needs_another;
    }
}
