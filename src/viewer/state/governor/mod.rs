//! Lowers the detail of frames that would take too long, and raises it again when they would not.
//!
//! A figure with volume first loses levels of detail, which `levels` chooses. At the least level, and for a flat figure,
//! a strain divides the frame's budgets. A strain that proved too little is not tried again at once, as that would make
//! the picture pulse.

mod levels;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::render::detail::Detail;
use crate::render::frame::Frame;
use crate::render::volume::level::Level;
use levels::LevelGovernor;

/// A slower frame lowers the detail, and a quicker one raises it.
const FLAT_SECONDS: Range<f64> = 0.105..0.125;
/// A tree with volume loses detail gently, so it aims higher, up to this strain.
const SMOOTH_SECONDS: Range<f64> = 0.036..0.045;
const GENTLE_STRAIN: f64 = 6.0;
/// Beyond that, it gives up more only to keep moving.
const MOVING_SECONDS: Range<f64> = 0.068..0.08;
/// Until the display's own is known.
const USUAL_REFRESH_SECONDS: f64 = 1.0 / 60.0;
/// A measured refresh period must differ by this share to count as another display's.
const REFRESH_TOLERANCE: f64 = 0.02;
/// A frame that is over budget is coarsened by up to this strain. Beyond it, parts of the figure are left out.
const BUDGET_STRAIN: f64 = 2.0;
const MOST_STRAIN: f64 = 12.0;
/// One slow frame may only have compiled a shader.
const SLOW_FRAMES: u32 = 3;
/// A strain that was too slow is tried again after a wait, which doubles each time that it still is.
const RETRY_SECONDS: Range<f64> = 1.0..64.0;

/// What a frame held.
#[derive(Clone, Copy)]
pub struct Load {
    quads: usize,
    is_cut_short: bool,
    has_volume: bool,
    /// It was drawn with the governor's detail, and not at rest.
    is_hurried: bool,
}

impl Load {
    pub fn of(frame: &Frame, is_hurried: bool) -> Self {
        Self {
            quads: frame.quads(),
            is_cut_short: frame.is_cut_short(),
            has_volume: frame.scenery.is_some(),
            is_hurried,
        }
    }
}

/// Why the strain stays where it is.
#[derive(Clone, Copy)]
enum Hold {
    None,
    /// Less was too slow. So many seconds are left.
    Slow(f64),
    /// Less was over budget. It holds until the frame has half the quads that it first had here.
    OverBudget(Option<usize>),
}

pub struct Governor {
    /// From 1, at full detail.
    strain: f64,
    /// `None` until a figure with volume has been drawn in motion.
    levels: Option<LevelGovernor>,
    refresh_seconds: f64,
    slow_frames: u32,
    hold: Hold,
    retry_seconds: f64,
    /// The last frame lacked something.
    pub is_lowered: bool,
    /// The last frame lacked whole parts of the figure, and no more strain would bring them back.
    pub is_incomplete: bool,
}

impl Governor {
    pub fn new() -> Self {
        Self {
            strain: 1.0,
            levels: None,
            refresh_seconds: USUAL_REFRESH_SECONDS,
            slow_frames: 0,
            hold: Hold::None,
            retry_seconds: RETRY_SECONDS.start,
            is_lowered: false,
            is_incomplete: false,
        }
    }

    /// Takes the refresh period of the display that the window is on.
    pub fn set_refresh(&mut self, seconds: f64) {
        if (seconds / self.refresh_seconds - 1.0).abs() > REFRESH_TOLERANCE {
            self.refresh_seconds = seconds;
            self.levels.iter_mut().for_each(LevelGovernor::clear_back_off);
        }
    }

    /// A picture at rest is drawn once, so it may have one level more than those in motion, up to the `usual` one.
    fn resting_level(&self, usual: Level) -> Level {
        let above = |levels: &LevelGovernor| Level::ALL.get(levels.level as usize + 1).copied();
        self.levels.as_ref().and_then(above).map_or(usual, |level| level.min(usual))
    }

    /// A picture at rest is drawn once, so it can have far more.
    pub fn detail(&self, exact: Detail, is_at_rest: bool) -> Detail {
        if is_at_rest {
            return Detail { fill: 400.0, points: 2e8, level: self.resting_level(exact.level), ..exact };
        }
        Detail {
            budget: (200_000.0 / self.strain) as usize,
            crowd: 4000,
            opaque_depth: (6.0 / self.strain as f32).max(1.5),
            fill: 80.0 / self.strain,
            counts_corners: true,
            coarseness: self.strain.min(4.0),
            points: 3e7 / self.strain.powi(2),
            ..exact
        }
    }

    /// For a figure with volume, in motion. `range` is the least and the best level. A modest adapter starts at the least.
    pub fn detail_in_space(&mut self, exact: Detail, range: [Level; 2], is_modest: bool) -> Detail {
        let levels =
            self.levels.get_or_insert_with(|| LevelGovernor::new(range[usize::from(!is_modest)], range));
        let coarseness = if levels.is_least() { self.strain } else { 1.0 };
        Detail { level: levels.level, coarseness, fill: 150.0, ..exact }
    }

    /// Takes a frame's detail and load, and the `seconds` since the frame before it. Those are 0 where they say nothing
    /// of the cost.
    pub fn observe(&mut self, detail: Detail, load: Load, seconds: f64) {
        let levels = self.levels.as_mut().filter(|_| load.has_volume && load.is_hurried);
        self.is_lowered = load.is_cut_short
            || detail.coarseness > 1.0
            || levels.as_ref().is_some_and(|levels| !levels.is_best());
        self.is_incomplete = load.is_cut_short && (self.strain >= BUDGET_STRAIN || !load.is_hurried);
        if let Some(levels) = levels.filter(|levels| self.strain == 1.0 || !levels.is_least()) {
            let was_least = levels.is_least();
            levels.observe(seconds, self.refresh_seconds);
            if !(was_least && levels.is_least()) {
                (self.strain, self.slow_frames, self.is_incomplete) = (1.0, 0, load.is_cut_short);
                return;
            }
        }
        self.adjust_strain(load, seconds);
    }

    fn adjust_strain(&mut self, load: Load, seconds: f64) {
        let aim = aim(self.strain, load);
        self.slow_frames = if seconds > aim.end { self.slow_frames + 1 } else { 0 };
        if load.is_cut_short && self.strain < BUDGET_STRAIN {
            (self.strain, self.hold) = (self.strain * 1.4, Hold::OverBudget(None));
        } else if self.slow_frames >= SLOW_FRAMES {
            self.strain = (self.strain * (seconds / aim.end).sqrt().clamp(1.03, 1.4)).min(MOST_STRAIN);
            if !matches!(self.hold, Hold::Slow(_)) {
                self.hold = Hold::Slow(self.retry_seconds);
                self.retry_seconds = (2.0 * self.retry_seconds).min(RETRY_SECONDS.end);
            }
        } else if !self.is_held(load, seconds) && !load.is_cut_short {
            let eased = (0.98 * self.strain).max(1.0);
            if seconds < self::aim(eased, load).start {
                self.strain = eased;
            }
        }
    }

    fn is_held(&mut self, load: Load, seconds: f64) -> bool {
        self.hold = match self.hold {
            // A frame in half the time that is aimed at shows that the slow moment is over.
            Hold::Slow(_) if seconds < 0.5 * aim(1.0, load).start => {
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

    /// The figure has changed, so what it costs is not known. Its level stays.
    pub fn relax(&mut self) {
        let (strain, mut levels) = ((self.strain / 2.0).max(1.0), self.levels.take());
        levels.iter_mut().for_each(LevelGovernor::clear_back_off);
        *self = Self { strain, levels, is_lowered: self.is_lowered, ..self.fresh() };
    }

    /// For another scene on the same display.
    pub fn fresh(&self) -> Self {
        Self { refresh_seconds: self.refresh_seconds, ..Self::new() }
    }
}

/// The frame times at which a strain stays as it is. A slower frame raises it, and a quicker one lowers it.
fn aim(strain: f64, load: Load) -> Range<f64> {
    match () {
        () if !load.has_volume => FLAT_SECONDS,
        () if strain >= GENTLE_STRAIN => MOVING_SECONDS,
        () => SMOOTH_SECONDS,
    }
}
