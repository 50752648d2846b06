//! Lowers the detail of frames that would take too long, and raises it again when they would not.
//!
//! Where it settles depends on the machine and the scene, and not on what happened before. It remembers the strain
//! that was last too little, and does not go back there at once: that would make the picture pulse.

use std::ops::Range;

use crate::render::detail::Detail;
use crate::render::frame::Frame;
use crate::render::volume::level::Level;

/// A slower frame lowers the detail, and a quicker one raises it.
const FLAT_SECONDS: Range<f64> = 0.105..0.125;
/// A tree with volume loses detail gently, so it aims higher, up to this strain.
const SMOOTH_SECONDS: Range<f64> = 0.036..0.045;
const GENTLE_STRAIN: f64 = 6.0;
/// Beyond that, it gives up more only to keep moving.
const MOVING_SECONDS: Range<f64> = 0.068..0.08;
/// Above its least level of detail, a frame is to take no more than these shares of the display's time. Only the best
/// level is given up for a display that is faster than the last number.
const DISPLAY_SHARES: Range<f64> = 1.15..1.35;
const USUAL_REFRESH_SECONDS: f64 = 1.0 / 60.0;
/// So much more strain takes one level of detail away.
const LEVEL_STRAIN: f64 = 1.3;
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
    /// The strain from which the level is the least. `None` until a figure with volume has been drawn.
    least_strain: Option<f64>,
    pub refresh_seconds: f64,
    slow_frames: u32,
    hold: Hold,
    retry_seconds: f64,
    /// The last frame lacked something.
    pub is_lowered: bool,
}

impl Governor {
    pub fn new() -> Self {
        Self {
            strain: 1.0,
            least_strain: None,
            refresh_seconds: USUAL_REFRESH_SECONDS,
            slow_frames: 0,
            hold: Hold::None,
            retry_seconds: RETRY_SECONDS.start,
            is_lowered: false,
        }
    }

    /// A picture at rest is drawn once, so it can have far more.
    pub fn detail(&self, exact: Detail, is_at_rest: bool) -> Detail {
        if is_at_rest {
            return Detail { fill: 400.0, points: 2e8, ..exact };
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

    /// For a figure with volume, the strain first takes levels away, down from the best, and then coarsens the least.
    /// A modest adapter starts at that one.
    pub fn detail_in_space(&mut self, exact: Detail, [least, best]: [Level; 2], is_modest: bool) -> Detail {
        let least_strain =
            LEVEL_STRAIN.powi(best as i32 - least as i32) * if best > least { 1.001 } else { 1.0 };
        if self.least_strain.replace(least_strain).is_none() && is_modest {
            self.strain = least_strain;
        }
        let steps = ((self.strain.ln() / LEVEL_STRAIN.ln()) as usize).min(best as usize - least as usize);
        let left = (self.strain / least_strain).max(1.0);
        let level = Level::ALL[best as usize - steps];
        Detail { level, coarseness: if level == least { left } else { 1.0 }, fill: 150.0, ..exact }
    }

    pub fn observe(&mut self, detail: Detail, load: Load, seconds: f64) {
        self.is_lowered = load.is_cut_short
            || detail.coarseness > 1.0
            || (load.has_volume && load.is_hurried && self.strain > 1.0);
        let aim = self.aim(self.strain, load);
        self.slow_frames = if seconds > aim.end { self.slow_frames + 1 } else { 0 };
        if load.is_cut_short && self.strain < 2.0 {
            (self.strain, self.hold) = (self.strain * 1.4, Hold::OverBudget(None));
        } else if self.slow_frames >= SLOW_FRAMES {
            let least = self.least_strain.unwrap_or(1.0);
            self.strain = if load.has_volume && self.strain < least {
                // One level at a time, as the next may be several times as quick.
                (1.01 * LEVEL_STRAIN.powf(self.strain.log(LEVEL_STRAIN).floor() + 1.0)).min(least)
            } else {
                (self.strain * (seconds / aim.end).sqrt().clamp(1.03, 1.4)).min(MOST_STRAIN * least)
            };
            if !matches!(self.hold, Hold::Slow(_)) {
                self.hold = Hold::Slow(self.retry_seconds);
                self.retry_seconds = (2.0 * self.retry_seconds).min(RETRY_SECONDS.end);
            }
        } else if !self.is_held(load, seconds) && !load.is_cut_short {
            // A better level is tried only after a frame that was timed, and that would meet that level's aim.
            let eased = (0.98 * self.strain).max(1.0);
            let least = self.least_strain.filter(|_| load.has_volume).unwrap_or(1.0).min(self.strain);
            let eased =
                if seconds > 0.0 && seconds < self.aim(eased, load).start { eased } else { eased.max(least) };
            if seconds < self.aim(eased, load).start {
                self.strain = eased;
            }
        }
    }

    /// A slower frame lowers the detail, and a quicker one raises it.
    fn aim(&self, strain: f64, load: Load) -> Range<f64> {
        let least_strain = self.least_strain.unwrap_or(1.0);
        let refresh = if strain * LEVEL_STRAIN < least_strain {
            self.refresh_seconds
        } else {
            self.refresh_seconds.max(USUAL_REFRESH_SECONDS)
        };
        match strain {
            _ if !load.has_volume => FLAT_SECONDS,
            _ if strain >= GENTLE_STRAIN * least_strain => MOVING_SECONDS,
            _ if strain < least_strain => DISPLAY_SHARES.start * refresh..DISPLAY_SHARES.end * refresh,
            _ => SMOOTH_SECONDS,
        }
    }

    fn is_held(&mut self, load: Load, seconds: f64) -> bool {
        let aim = self.aim((self.strain / LEVEL_STRAIN).max(1.0), load);
        self.hold = match self.hold {
            // A frame so far within the next level's aim says that the slow moment is over.
            Hold::Slow(_) if seconds < 0.5 * aim.start => {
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
        let strain = (self.strain / 2.0).max(self.strain.min(self.least_strain.unwrap_or(1.0)));
        *self = Self { strain, least_strain: self.least_strain, is_lowered: self.is_lowered, ..self.fresh() };
    }

    /// For another scene on the same display.
    pub fn fresh(&self) -> Self {
        Self { refresh_seconds: self.refresh_seconds, ..Self::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The detail of each frame of a machine, which gives the load and the time for a detail and a frame's number.
    fn run(frames: usize, machine: impl Fn(Detail, usize) -> (Load, f64)) -> Vec<Detail> {
        let mut governor = Governor::new();
        let frame = |number| {
            let detail = governor.detail(Detail::exact(true), false);
            let (load, seconds) = machine(detail, number);
            governor.observe(detail, load, seconds);
            detail
        };
        (0..frames).map(frame).collect()
    }

    const LIGHT: Load = Load { quads: 1000, is_cut_short: false, has_volume: false, is_hurried: true };

    fn vsynced(seconds: f64) -> f64 {
        (seconds * 60.0).ceil() / 60.0
    }

    fn changes(details: &[Detail]) -> usize {
        details.windows(2).filter(|pair| pair[0].points != pair[1].points).count()
    }

    #[test]
    fn one_slow_moment_leaves_no_trace() {
        // With 4 million points a frame takes 55 ms, and with all 30 million 100 ms.
        for pace in [|seconds| seconds, vsynced] {
            let details = run(400, |detail, number| {
                (LIGHT, if (50..56).contains(&number) { 0.5 } else { pace(0.048 + detail.points * 1.7e-9) })
            });
            assert!(details[56].points < 4e6);
            assert_eq!(details[399].points, 3e7);
        }
    }

    #[test]
    fn a_slow_machine_settles_just_within_the_limit() {
        let seconds = |detail: Detail| 0.02 + detail.points * 3e-8;
        let details = run(600, |detail, _| (LIGHT, seconds(detail)));
        assert!(details[100..].iter().all(|detail| (0.09..0.13).contains(&seconds(*detail))));
        assert_eq!(changes(&details[100..]), 0);
    }

    #[test]
    fn a_fast_machine_over_budget_does_not_pulse_and_recovers_when_the_view_empties() {
        let details = run(3000, |detail, number| {
            let wanted = if number < 2000 { 330_000.0 } else { 50_000.0 } / detail.coarseness.powi(2);
            (
                Load { quads: wanted as usize, is_cut_short: wanted as usize > detail.budget, ..LIGHT },
                1.0 / 144.0,
            )
        });
        assert_eq!(changes(&details[10..2000]), 0);
        assert_eq!(details[2999].coarseness, 1.0);
    }

    /// The level of each frame on a display of so many hertz, where the three levels take so many milliseconds.
    fn levels(hertz: f64, is_modest: bool, milliseconds: impl Fn(usize) -> [f64; 3]) -> Vec<Level> {
        let mut governor = Governor { refresh_seconds: hertz.recip(), ..Governor::new() };
        let frame = |number| {
            let best = if is_modest { Level::Medium } else { Level::High };
            let detail = governor.detail_in_space(Detail::exact(true), [Level::Low, best], is_modest);
            let seconds = (milliseconds(number)[detail.level as usize] / 1e3 * hertz).ceil() / hertz;
            governor.observe(detail, Load { has_volume: true, ..LIGHT }, seconds);
            detail.level
        };
        (0..6000).map(frame).collect()
    }

    #[test]
    fn it_keeps_the_best_level_that_holds_the_displays_rate_and_raises_that_again() {
        for (hertz, is_modest, milliseconds, level) in [
            (60.0, false, [2.0, 5.0, 14.0], Level::High),
            (144.0, false, [2.0, 5.0, 14.0], Level::Medium),
            (144.0, false, [4.0, 12.0, 40.0], Level::Medium),
            (60.0, false, [8.0, 22.0, 70.0], Level::Low),
            (60.0, true, [5.0, 12.0, 40.0], Level::Medium),
            (60.0, true, [30.0, 120.0, 400.0], Level::Low),
        ] {
            let others = levels(hertz, is_modest, |_| milliseconds)[1000..]
                .iter()
                .filter(|own| **own != level)
                .count();
            assert!(others < 100, "{hertz} Hz, {milliseconds:?}: {others}");
        }
        let busy =
            levels(60.0, false, |number| if number < 500 { [12.0, 30.0, 90.0] } else { [2.0, 5.0, 14.0] });
        assert_eq!([busy[499], busy[5999]], [Level::Low, Level::High]);
    }

    #[test]
    fn between_two_vsynced_rates_it_seldom_tries_the_slower() {
        let seconds = |detail: Detail| vsynced(0.02 + 0.025 / detail.coarseness);
        let details = run(6000, |detail, _| (Load { has_volume: true, ..LIGHT }, seconds(detail)));
        let late = details[1000..].iter().filter(|detail| seconds(**detail) > 0.04).count();
        assert!(late < 25 && details[5999].coarseness < 2.1, "{late}");
    }
}
