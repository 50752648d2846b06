//! Anchors, dives and hand-overs.

use glam::DVec2;

use crate::support::{change, changed, difference, preset, render, scene};

const TREE: &str =
    "[tree]\ndepth = 'infinite'\nbranches = [{ angle = -30, scale = 0.62 }, { angle = 30, scale = 0.62 }]\n";

fn anchored(steps: usize) -> Vec<u8> {
    let path: Vec<usize> = (0..steps).map(|step| step % 2).collect();
    render(
        &scene(&format!("{TREE}[camera]\nanchor = {path:?}\ncenter = [20, 150]\nheight = 1500")),
        0.0,
        320,
        240,
    )
}

#[test]
fn twenty_steps_down_equals_two_thousand_and_the_unanchored_view() {
    let (mut base, mut arm) = (DVec2::ZERO, DVec2::Y * 200.0);
    for step in 0..20 {
        base += arm;
        arm = DVec2::from_angle([-30f64, 30.0][step % 2].to_radians()).rotate(arm) * 0.62;
    }
    let size = 0.62f64.powi(20);
    let camera =
        format!("[camera]\ncenter = {}\nheight = {}", base + DVec2::new(20.0, 150.0) * size, 1500.0 * size);
    let plain = render(&scene(&format!("{TREE}{camera}")), 0.0, 320, 240);
    for steps in [20, 2000, 100_000] {
        assert!(difference(&plain, &anchored(steps), 320) < 0.002, "{steps}");
    }
}

#[test]
fn a_limb_far_larger_than_the_view_keeps_a_sharp_edge() {
    let pixels = render(&scene("[tree]\ndepth = 0\n[camera]\ncenter = [10, 77]\nheight = 1e-7"), 0.0, 40, 40);
    assert_eq!(&pixels[4 * (40 * 20 + 19)..][..8], [0x5b, 0x3a, 0x1e, 255, 255, 255, 255, 255]);
}

#[test]
fn nothing_pops_as_the_view_closes_in() {
    for figure in [TREE, "[pythagoras]\ndepth = 18\n"] {
        let ink = |step: i32| {
            let height = 900.0 * 0.995f64.powi(step);
            let view = changed(scene(figure), &format!("style.background=none camera.height={height}"));
            render(&view, 0.0, 320, 240).chunks(4).map(|pixel| f64::from(pixel[3])).sum::<f64>()
                * height
                * height
        };
        let inks: Vec<f64> = (0..100).map(ink).collect();
        assert!(inks.windows(2).all(|pair| (pair[1] / pair[0] - 1.0).abs() < 0.012), "{inks:?}");
    }
}

#[test]
fn a_dive_is_smooth_and_never_runs_out_of_figure() {
    let dives = [
        preset("dive", ""),
        preset("sierpinski-triangle", "camera.dive=1"),
        preset("koch", "camera.dive=1 lsystem.order=2000"),
    ];
    for dive in dives.map(|dive| changed(dive, "style.background=none")) {
        for seconds in [20.0, 200.0, 1300.0] {
            let [now, soon, later] = [0.0, 0.002, 0.4].map(|wait| render(&dive, seconds + wait, 200, 150));
            assert!(now.chunks(4).filter(|pixel| pixel[3] > 60).count() > 150, "{seconds} s");
            let alpha = |pixels: &[u8]| pixels.chunks(4).map(|pixel| pixel[3]).collect::<Vec<_>>();
            assert!(
                change(&alpha(&now), &alpha(&soon)) < 0.3 * change(&alpha(&now), &alpha(&later)),
                "{seconds} s"
            );
        }
    }
}

#[test]
fn a_scenes_own_dive_takes_branches_that_exist_and_rests_at_the_last_twig() {
    let gappy = format!("{TREE}absence = 0.3\n[camera]\ndive = 1");
    for dive in (0..4)
        .map(|seed| changed(scene(&gappy), &format!("seed={seed}")))
        .chain([preset("oak", "camera.dive=1")])
    {
        let pixels = render(&changed(dive, "style.background=none"), 60.0, 200, 150);
        assert!(pixels.chunks(4).filter(|pixel| pixel[3] > 60).count() > 100);
    }
}
