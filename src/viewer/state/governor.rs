//! Lowers the detail of frames that would take too long.

use crate::frame::{Frame, detail::Detail};

/// A slower frame lowers the detail, and a quicker one raises it again.
const SLOW_SECONDS: f64 = 0.125;
const QUICK_SECONDS: f64 = 0.05;
/// A tree with volume loses detail gently, so it aims higher: between these times, up to this strain.
const SMOOTH_SECONDS: (f64, f64) = (0.034, 0.045);
const GENTLE_STRAIN: f64 = 3.3;
const MOST_STRAIN: f64 = 8.0;

pub struct Governor {
    /// From 1, at full detail.
    strain: f64,
    slow_frames: u32,
    /// The last frame lacked something.
    pub is_lowered: bool,
}

impl Governor {
    pub fn new() -> Self {
        Self { strain: 1.0, slow_frames: 0, is_lowered: false }
    }

    /// A picture at rest is drawn once, so it can have far more.
    pub fn detail(&self, exact: Detail, is_at_rest: bool) -> Detail {
        if is_at_rest {
            return Detail { fill: 400.0, points: 2e8, ..exact };
        }
        Detail {
            budget: (200_000.0 / self.strain) as usize,
            fill: 80.0 / self.strain,
            counts_corners: true,
            coarseness: self.strain.min(4.0),
            points: 3e7 / self.strain.powi(2),
            ..exact
        }
    }

    pub fn observe(&mut self, detail: Detail, frame: &Frame, seconds: f64) {
        let (is_cut_short, has_volume) = (frame.is_cut_short(), frame.scenery.is_some());
        self.is_lowered = is_cut_short || detail.coarseness > 1.0;
        // One slow frame may only have compiled a shader.
        self.slow_frames = if seconds > SLOW_SECONDS { self.slow_frames + 1 } else { 0 };
        if self.slow_frames > 2 || (is_cut_short && self.strain < 2.0) {
            self.strain = (self.strain * 1.4).min(MOST_STRAIN);
        } else if has_volume && seconds > SMOOTH_SECONDS.1 && self.strain < GENTLE_STRAIN {
            self.strain *= 1.04;
        } else if seconds
            < if has_volume && self.strain < 1.1 * GENTLE_STRAIN { SMOOTH_SECONDS.0 } else { QUICK_SECONDS }
            && !is_cut_short
        {
            self.strain = (self.strain * 0.98).max(1.0);
        }
    }

    /// The figure has changed, so what it costs is not known.
    pub fn relax(&mut self) {
        self.strain = (self.strain / 2.0).max(1.0);
    }
}
