//! Adaptive quality: lowers the detail when frames take too long, and raises it again when there is time to spare.
//!
//! A 3D figure first drops through discrete levels of detail, which `levels` chooses. At the lowest level, and for a
//! flat figure, a continuous `budget_divisor` divides the frame's budgets. A divisor that proved too small is not
//! retried at once (hysteresis), as that would make the image pulse.

mod levels;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::render::detail::Detail;
use crate::render::frame::Frame;
use crate::world::level::Level;
use levels::LevelGovernor;

/// Target frame time for a flat figure. A slower frame lowers the detail, and a faster one raises it.
const FLAT_SECONDS: Range<f64> = 0.105..0.125;
/// Target frame time for a 3D figure while the divisor is below `GENTLE_DIVISOR`. Such a figure degrades gracefully, so
/// it aims for a higher framerate.
const SMOOTH_SECONDS: Range<f64> = 0.036..0.045;
const GENTLE_DIVISOR: f64 = 6.0;
/// Target frame time for a 3D figure from `GENTLE_DIVISOR` on, where more detail is given up only to keep moving.
const MOVING_SECONDS: Range<f64> = 0.068..0.08;
/// The refresh period that is assumed until the display's is known.
const DEFAULT_REFRESH_SECONDS: f64 = 1.0 / 60.0;
/// A measured refresh period must differ by this fraction to count as another display's.
const REFRESH_TOLERANCE: f64 = 0.02;
/// A frame that exceeds its budget raises the divisor up to this value. Beyond it, parts of the figure are left out.
const OVER_BUDGET_DIVISOR: f64 = 2.0;
const MAX_DIVISOR: f64 = 12.0;
/// Consecutive slow frames before the detail drops. A single slow frame may only have compiled a shader.
const SLOW_FRAMES: u32 = 3;
/// Range of the wait before a divisor that was too slow is retried. The wait doubles each time that it still is.
const RETRY_SECONDS: Range<f64> = 1.0..64.0;

/// The workload of one frame.
#[derive(Clone, Copy)]
pub struct Load {
    quads: usize,
    is_cut_short: bool,
    has_volume: bool,
    /// The frame was drawn with the compute rasteriser. Its cost then falls too little with the divisor to be worth the
    /// blur, unless it is very slow.
    has_compute_raster: bool,
    /// Whether the frame was drawn in motion, at the governor's detail, rather than at rest.
    is_interactive: bool,
}

impl Load {
    pub fn of(frame: &Frame, is_interactive: bool) -> Self {
        Self {
            quads: frame.quads(),
            is_cut_short: frame.is_cut_short(),
            has_volume: frame.visible.is_some(),
            has_compute_raster: frame
                .visible
                .as_ref()
                .is_some_and(|visible| visible.camera.thresholds.compute_px > 0.0),
            is_interactive,
        }
    }
}

/// Why the divisor may not be lowered yet.
#[derive(Clone, Copy)]
enum Hold {
    None,
    /// A smaller divisor was too slow. Holds the seconds left to wait.
    Slow(f64),
    /// A smaller divisor exceeded the budget. Holds the first quad count at this divisor, and lasts until that halves.
    OverBudget(Option<usize>),
}

pub struct Governor {
    /// Divides the frame's budgets. At least 1, which is full detail.
    budget_divisor: f64,
    /// `None` until a 3D figure has been drawn in motion.
    levels: Option<LevelGovernor>,
    refresh_seconds: f64,
    slow_frames: u32,
    hold: Hold,
    retry_seconds: f64,
    /// Whether the last frame was drawn at less than full detail.
    pub is_lowered: bool,
    /// Whether the last frame lacked whole parts of the figure, which a larger divisor would not bring back.
    pub is_incomplete: bool,
}

impl Governor {
    pub fn new() -> Self {
        Self {
            budget_divisor: 1.0,
            levels: None,
            refresh_seconds: DEFAULT_REFRESH_SECONDS,
            slow_frames: 0,
            hold: Hold::None,
            retry_seconds: RETRY_SECONDS.start,
            is_lowered: false,
            is_incomplete: false,
        }
    }

    /// Sets the refresh period of the display that the window is on.
    pub fn set_refresh(&mut self, seconds: f64) {
        if (seconds / self.refresh_seconds - 1.0).abs() > REFRESH_TOLERANCE {
            self.refresh_seconds = seconds;
            self.levels.iter_mut().for_each(LevelGovernor::clear_back_off);
        }
    }

    /// A frame at rest is drawn only once, so it gets one level more than frames in motion, up to `usual`.
    fn resting_level(&self, usual: Level) -> Level {
        let above = |levels: &LevelGovernor| Level::ALL.get(levels.level as usize + 1).copied();
        self.levels.as_ref().and_then(above).map_or(usual, |level| level.min(usual))
    }

    /// The detail for a flat figure, or for any figure at rest. A frame at rest is drawn only once, so its budgets are
    /// far larger.
    pub fn detail(&self, exact: Detail, is_at_rest: bool) -> Detail {
        if is_at_rest {
            // `fill` limits overdraw, and `points` the points of a chaos game.
            return Detail { fill: 400.0, points: 2e8, level: self.resting_level(exact.level), ..exact };
        }
        Detail {
            // `budget` limits the nodes visited. `crowd` and `opaque_depth` say when hidden nodes are culled, and
            // `coarseness` is the LOD bias.
            budget: (200_000.0 / self.budget_divisor) as usize,
            crowd: 4000,
            opaque_depth: (6.0 / self.budget_divisor as f32).max(1.5),
            fill: 80.0 / self.budget_divisor,
            counts_corners: true,
            coarseness: self.budget_divisor.min(4.0),
            points: 3e7 / self.budget_divisor.powi(2),
            ..exact
        }
    }

    /// The detail for a 3D figure in motion. `range` is the lowest and the highest level allowed. A weak GPU
    /// (`is_low_end`) starts at the lowest.
    pub fn detail_3d(&mut self, exact: Detail, range: [Level; 2], is_low_end: bool) -> Detail {
        let levels =
            self.levels.get_or_insert_with(|| LevelGovernor::new(range[usize::from(!is_low_end)], range));
        let coarseness = if levels.is_least() { self.budget_divisor } else { 1.0 };
        Detail { level: levels.level, coarseness, fill: 150.0, ..exact }
    }

    /// Records a frame's detail, its load, and the `seconds` since the previous frame. `seconds` is 0 where the
    /// interval says nothing about the cost.
    pub fn observe(&mut self, detail: Detail, load: Load, seconds: f64) {
        let levels = self.levels.as_mut().filter(|_| load.has_volume && load.is_interactive);
        self.is_lowered = load.is_cut_short
            || detail.coarseness > 1.0
            || levels.as_ref().is_some_and(|levels| !levels.is_best());
        self.is_incomplete =
            load.is_cut_short && (self.budget_divisor >= OVER_BUDGET_DIVISOR || !load.is_interactive);
        if let Some(levels) = levels.filter(|levels| self.budget_divisor == 1.0 || !levels.is_least()) {
            let was_least = levels.is_least();
            levels.observe(seconds, self.refresh_seconds);
            if !(was_least && levels.is_least()) {
                (self.budget_divisor, self.slow_frames, self.is_incomplete) = (1.0, 0, load.is_cut_short);
                return;
            }
        }
        self.adjust_divisor(load, seconds);
    }

    fn adjust_divisor(&mut self, load: Load, seconds: f64) {
        let target = target_seconds(self.budget_divisor, load);
        self.slow_frames = if seconds > target.end { self.slow_frames + 1 } else { 0 };
        if load.is_cut_short && self.budget_divisor < OVER_BUDGET_DIVISOR {
            (self.budget_divisor, self.hold) = (self.budget_divisor * 1.4, Hold::OverBudget(None));
        } else if self.slow_frames >= SLOW_FRAMES {
            self.budget_divisor =
                (self.budget_divisor * (seconds / target.end).sqrt().clamp(1.03, 1.4)).min(MAX_DIVISOR);
            if !matches!(self.hold, Hold::Slow(_)) {
                self.hold = Hold::Slow(self.retry_seconds);
                self.retry_seconds = (2.0 * self.retry_seconds).min(RETRY_SECONDS.end);
            }
        } else if !self.is_held(load, seconds) && !load.is_cut_short {
            let eased = (0.98 * self.budget_divisor).max(1.0);
            if seconds < target_seconds(eased, load).start {
                self.budget_divisor = eased;
            }
        }
    }

    /// Updates `hold`, and returns whether it still applies.
    fn is_held(&mut self, load: Load, seconds: f64) -> bool {
        self.hold = match self.hold {
            // A frame in under half the target time shows that the slow spell is over.
            Hold::Slow(_) if seconds < 0.5 * target_seconds(1.0, load).start => {
                self.retry_seconds = RETRY_SECONDS.start;
                Hold::None
            }
            Hold::Slow(left) if left > seconds => Hold::Slow(left - seconds),
            Hold::OverBudget(first) if first.is_none_or(|first| 2 * load.quads >= first) => {
                Hold::OverBudget(first.or(Some(load.quads)))
            }
            _ => Hold::None,
        };
        !matches!(self.hold, Hold::None)
    }

    /// Halves the divisor and clears the waits, as the figure has changed and its cost is unknown. The level is kept.
    pub fn relax(&mut self) {
        let (budget_divisor, mut levels) = ((self.budget_divisor / 2.0).max(1.0), self.levels.take());
        levels.iter_mut().for_each(LevelGovernor::clear_back_off);
        *self = Self { budget_divisor, levels, is_lowered: self.is_lowered, ..self.fresh() };
    }

    /// A reset governor for another scene on the same display.
    pub fn fresh(&self) -> Self {
        Self { refresh_seconds: self.refresh_seconds, ..Self::new() }
    }
}

/// The frame times at which the divisor stays as it is. A slower frame raises it, and a faster one lowers it.
fn target_seconds(budget_divisor: f64, load: Load) -> Range<f64> {
    match () {
        () if !load.has_volume => FLAT_SECONDS,
        () if budget_divisor >= GENTLE_DIVISOR || load.has_compute_raster => MOVING_SECONDS,
        () => SMOOTH_SECONDS,
    }
}
