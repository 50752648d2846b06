//! Tests of the adaptive quality governor against simulated machines and displays.

use std::collections::VecDeque;

use super::*;

/// Returns the detail chosen for each frame. `machine` maps a detail and a frame number to a load and a frame time.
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

const LIGHT: Load = Load {
    quads: 1000,
    is_cut_short: false,
    has_volume: false,
    has_compute_raster: false,
    is_interactive: true,
};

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
        (Load { quads: wanted as usize, is_cut_short: wanted as usize > detail.budget, ..LIGHT }, 1.0 / 144.0)
    });
    assert_eq!(changes(&details[10..2000]), 0);
    assert_eq!(details[2999].coarseness, 1.0);
}

/// A simulated swapchain of three images with FIFO presentation. One is on screen, and the CPU waits for a free one.
struct Swapchain {
    refresh_seconds: f64,
    cpu_seconds: f64,
    gpu_free_seconds: f64,
    /// The time at which each recent frame reaches the screen, which frees the image of the frame before it.
    presents: VecDeque<f64>,
}

impl Swapchain {
    const IMAGES: usize = 3;
    const CPU_SECONDS: f64 = 0.002;

    /// Submits a frame, and returns the CPU's time for it in seconds, including the wait for a free image.
    fn submit(&mut self, gpu_seconds: f64) -> f64 {
        let start = self.cpu_seconds;
        self.cpu_seconds += Self::CPU_SECONDS;
        if self.presents.len() == Self::IMAGES - 1 {
            self.cpu_seconds = self.cpu_seconds.max(self.presents.pop_front().unwrap());
        }
        self.gpu_free_seconds = self.gpu_free_seconds.max(self.cpu_seconds) + gpu_seconds;
        let vblank = (self.gpu_free_seconds / self.refresh_seconds).ceil() * self.refresh_seconds;
        let earliest = self.presents.back().map_or(0.0, |last| last + self.refresh_seconds);
        self.presents.push_back(vblank.max(earliest));
        self.cpu_seconds - start
    }
}

/// Simulates ten minutes, and returns each frame's level and seconds. `machine` maps a time to the refresh rate in
/// hertz and the GPU milliseconds of the three levels.
fn simulate(is_low_end: bool, machine: impl Fn(f64) -> (f64, [f64; 3])) -> Vec<(Level, f64)> {
    let (mut governor, mut frames, mut seconds) = (Governor::new(), Vec::new(), 0.0);
    let mut chain = Swapchain {
        refresh_seconds: 0.0,
        cpu_seconds: 0.0,
        gpu_free_seconds: 0.0,
        presents: VecDeque::new(),
    };
    let range = [Level::Low, if is_low_end { Level::Medium } else { Level::High }];
    while chain.cpu_seconds < 600.0 {
        let (hertz, milliseconds) = machine(chain.cpu_seconds);
        chain.refresh_seconds = hertz.recip();
        governor.set_refresh(hertz.recip());
        let detail = governor.detail_3d(Detail::exact(true), range, is_low_end);
        // As in the viewer, a frame is observed with the time that the one before it took.
        governor.observe(detail, Load { has_volume: true, ..LIGHT }, seconds);
        let jitter = 1.0 + 0.05 * (frames.len() as f64 * 2.4).sin();
        seconds = chain.submit(milliseconds[detail.level as usize] / 1e3 * jitter);
        frames.push((detail.level, seconds));
    }
    frames
}

fn share_of_time(frames: &[(Level, f64)], level: Level) -> f64 {
    let seconds = |wanted: Option<Level>| {
        frames
            .iter()
            .filter(|frame| wanted.is_none_or(|level| frame.0 == level))
            .map(|frame| frame.1)
            .sum::<f64>()
    };
    seconds(Some(level)) / seconds(None)
}

#[test]
fn with_fifo_it_keeps_the_best_level_that_holds_the_displays_rate() {
    use Level::{High, Low, Medium};
    for (is_low_end, milliseconds, levels) in [
        (false, [4.0, 12.0, 40.0], [Medium, Medium, Medium]),
        (false, [2.4, 10.0, 24.0], [High, Medium, Medium]),
        (false, [5.0, 21.0, 65.0], [Medium, Low, Low]),
        (false, [2.0, 5.0, 14.0], [High, High, Medium]),
        (false, [3.0, 8.0, 19.0], [High, Medium, Medium]),
        (false, [0.4, 1.6, 6.0], [High, High, High]),
        (true, [5.0, 12.0, 40.0], [Medium, Medium, Medium]),
        (true, [30.0, 120.0, 400.0], [Low, Low, Low]),
    ] {
        for (hertz, level) in [30.0, 60.0, 144.0].into_iter().zip(levels) {
            let frames = simulate(is_low_end, |_| (hertz, milliseconds));
            let share = share_of_time(&frames, level);
            let changes = frames.windows(2).filter(|pair| pair[0].0 != pair[1].0).count();
            assert!(
                share > 0.96 && changes <= 32,
                "{hertz} Hz, {milliseconds:?}: {share}, {changes} changes"
            );
            println!("{hertz} Hz, {milliseconds:?}: {:.1}% at {level:?}, {changes} changes", 100.0 * share);
        }
    }
}

#[test]
fn it_follows_the_load_and_the_display_but_not_a_hiccup() {
    let (quick, slow) = ([2.0, 5.0, 14.0], [12.0, 30.0, 90.0]);
    let level_at = |frames: &[(Level, f64)], time: f64| {
        let mut elapsed = 0.0;
        frames.iter().find(|frame| (elapsed += frame.1, elapsed > time).1).unwrap().0
    };
    let busy = simulate(false, |time| (60.0, if (100.0..110.0).contains(&time) { slow } else { quick }));
    assert_eq!(
        [99.0, 109.0, 130.0].map(|time| level_at(&busy, time)),
        [Level::High, Level::Low, Level::High]
    );
    let moved = simulate(false, |time| (if time < 300.0 { 144.0 } else { 60.0 }, quick));
    assert_eq!([299.0, 303.0].map(|time| level_at(&moved, time)), [Level::Medium, Level::High]);
    let hiccups =
        simulate(false, |time| (60.0, if time > 5.0 && time % 10.0 < 0.017 { slow } else { quick }));
    assert_eq!(share_of_time(&hiccups, Level::High), 1.0);
}

#[test]
fn a_picture_at_rest_has_one_level_more_than_those_in_motion() {
    let (mut governor, exact) = (Governor::new(), Detail { level: Level::High, ..Detail::exact(true) });
    assert_eq!(governor.detail(exact, true).level, Level::High);
    for _ in 0..100 {
        let detail = governor.detail_3d(exact, [Level::Low, Level::High], false);
        governor.observe(detail, Load { has_volume: true, ..LIGHT }, 0.1);
    }
    assert_eq!(governor.detail(exact, true).level, Level::Medium);
}

#[test]
fn between_two_vsynced_rates_it_seldom_tries_the_slower() {
    let seconds = |detail: Detail| vsynced(0.02 + 0.025 / detail.coarseness);
    let details = run(6000, |detail, _| (Load { has_volume: true, ..LIGHT }, seconds(detail)));
    let late = details[1000..].iter().filter(|detail| seconds(**detail) > 0.04).count();
    assert!(late < 25 && details[5999].coarseness < 2.1, "{late}");
}
