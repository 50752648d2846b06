//! Chooses the highest level of detail (LOD) that holds the display's refresh rate, by trial and exponential back-off.
//!
//! With FIFO presentation (vsync), a frame's cost shows only a few frames later, and each frame interval is a whole
//! number of refresh periods. So the frames after a change are skipped, and a level is judged by the mean of a batch.

use std::ops::Range;

use crate::world::level::Level;

/// Frames ignored after a change of level, while the swapchain still holds frames of the old one.
const SKIPPED_FRAMES: u32 = 4;
/// A batch of frames ends after this many frames or, on a very slow GPU, after `BATCH_SECONDS`.
const BATCH_FRAMES: u32 = 8;
const BATCH_SECONDS: f64 = 1.0;
/// Mean frame time in refresh periods. Below this range the next level up is tried; above it the batch is slow.
const MEAN_PERIODS: Range<f64> = 1.03..1.06;
/// A level that has lasted this long has passed its trial, and survives one slow batch, such as from a shader compile.
const TRIAL_SECONDS: f64 = 2.0;
/// A level that has passed its trial is dropped when two of this many recent batches were slow.
const REMEMBERED_BATCHES: u32 = 4;
/// Range of the wait before a level that was too slow is retried. The wait doubles each time that the level fails.
const BACK_OFF_SECONDS: Range<f64> = 2.0..64.0;
/// Only the highest level has to keep up with a display that is faster than this. The others aim for this period.
const SMOOTH_PERIOD_SECONDS: f64 = 1.0 / 60.0;

#[derive(Default)]
struct Batch {
    frames: u32,
    seconds: f64,
}

pub struct LevelGovernor {
    pub level: Level,
    /// The lowest and the highest level that may be chosen.
    range: [Level; 2],
    frames_to_skip: u32,
    batch: Batch,
    /// One bit for each recent batch at this level, set if it was slow. Bit 0 is the latest batch.
    slow_batches: u32,
    seconds_at_level: f64,
    /// Indexed by level: how long the level below must last before this one is retried.
    back_off_seconds: [f64; Level::ALL.len()],
}

fn period_seconds(level: Level, refresh_seconds: f64) -> f64 {
    if level == Level::High { refresh_seconds } else { refresh_seconds.max(SMOOTH_PERIOD_SECONDS) }
}

impl LevelGovernor {
    pub fn new(level: Level, range: [Level; 2]) -> Self {
        Self {
            level,
            range,
            frames_to_skip: SKIPPED_FRAMES,
            batch: Batch::default(),
            slow_batches: 0,
            seconds_at_level: 0.0,
            back_off_seconds: [0.0; Level::ALL.len()],
        }
    }

    pub fn is_least(&self) -> bool {
        self.level == self.range[0]
    }

    pub fn is_best(&self) -> bool {
        self.level == self.range[1]
    }

    /// Forgets which levels were too slow. Call it when the figure or the display has changed.
    pub fn clear_back_off(&mut self) {
        self.back_off_seconds = self.back_off_seconds.map(|seconds| seconds.min(BACK_OFF_SECONDS.start));
    }

    /// Records the interval between two frames. `seconds` is 0 where it could not be measured.
    pub fn observe(&mut self, seconds: f64, refresh_seconds: f64) {
        if seconds == 0.0 {
            return;
        }
        self.seconds_at_level += seconds;
        if self.frames_to_skip > 0 {
            self.frames_to_skip -= 1;
            return;
        }
        self.batch.frames += 1;
        self.batch.seconds += seconds;
        if self.batch.frames == BATCH_FRAMES || self.batch.seconds > BATCH_SECONDS {
            let batch = std::mem::take(&mut self.batch);
            self.judge(batch.seconds / f64::from(batch.frames), refresh_seconds);
        }
    }

    fn judge(&mut self, mean_seconds: f64, refresh_seconds: f64) {
        let index = self.level as usize;
        let is_slow = mean_seconds > MEAN_PERIODS.end * period_seconds(self.level, refresh_seconds);
        self.slow_batches = (self.slow_batches << 1 | u32::from(is_slow)) & ((1 << REMEMBERED_BATCHES) - 1);
        let has_failed = self.seconds_at_level < TRIAL_SECONDS || self.slow_batches.count_ones() > 1;
        if is_slow && has_failed && !self.is_least() {
            let back_off = &mut self.back_off_seconds[index];
            // A level that held for longer than the longest back-off has failed for a new reason, so start afresh.
            let last = if self.seconds_at_level > BACK_OFF_SECONDS.end { 0.0 } else { *back_off };
            *back_off = (2.0 * last).clamp(BACK_OFF_SECONDS.start, BACK_OFF_SECONDS.end);
            self.change_to(Level::ALL[index - 1]);
        } else if !self.is_best() {
            let better = Level::ALL[index + 1];
            let has_room = mean_seconds < MEAN_PERIODS.start * period_seconds(better, refresh_seconds);
            if has_room && self.slow_batches == 0 && self.seconds_at_level > self.back_off_seconds[index + 1]
            {
                self.change_to(better);
            }
        }
    }

    fn change_to(&mut self, level: Level) {
        *self = Self { back_off_seconds: self.back_off_seconds, ..Self::new(level, self.range) };
    }
}
