//! Nothing flashes or jumps, however quickly a scene's time passes.

use crate::support::{Folder, PROGRAM, change, preset, render, scene};

const SIZE: [u32; 2] = [96, 54];
/// The first byte of the lowest rows, which show only the ground.
const GROUND: usize = 4 * 96 * 49;

fn brightness(pixels: &[u8]) -> f64 {
    let luminance = |pixel: &[u8]| {
        let linear = |channel: usize| (f64::from(pixel[channel]) / 255.0).powf(2.2);
        0.2126 * linear(0) + 0.7152 * linear(1) + 0.0722 * linear(2)
    };
    pixels.chunks(4).map(luminance).sum::<f64>() / (pixels.len() / 4) as f64
}

/// The range of the ground's luminance over ten frames of a film at 30 frames a second.
fn swing(changes: &str, start_seconds: f64) -> f64 {
    let scene = preset("field-oak", &format!("life.twig=90 wind.strength=0 sky.clouds=0 {changes}"));
    let ground = |frame: u32| {
        let pixels = render(&scene, start_seconds + f64::from(frame) / 30.0, SIZE[0], SIZE[1]);
        brightness(&pixels[GROUND..])
    };
    let levels: Vec<f64> = (0..10).map(ground).collect();
    levels.iter().copied().fold(0.0, f64::max) - levels.iter().copied().fold(1.0, f64::min)
}

#[test]
fn seasons_blend_once_years_pass_more_than_three_times_a_second() {
    // WCAG 2.3.1 counts a change of a tenth of the full luminance toward a flash.
    let keyed = |seconds| {
        format!(
            "life.age=9 growth.seconds=0 animate=[{{key='season.time',times=[0,{seconds}],values=[0.5,1.5],ease='linear',repeat=true}}]"
        )
    };
    let [growing, quick] = [swing("life.seasons=true", 14.0), swing(&keyed(0.2), 1.0)];
    assert!(growing < 0.05 && quick < 0.05, "{growing}, {quick}");
    // Slow seasons still have their snow.
    let slow = preset("field-oak", &keyed(10.0));
    let [summer, winter] = [0.0, 5.4].map(|seconds| render(&slow, seconds, SIZE[0], SIZE[1]));
    assert!(brightness(&winter[GROUND..]) > brightness(&summer[GROUND..]) + 0.1);
}

#[test]
fn keyframes_that_strobe_get_a_note() {
    let folder = Folder::new();
    let track =
        "key = 'style.tips'\nvalues = ['black', 'white', 'black']\ntimes = [0, 0.1, 0.2]\nrepeat = true";
    folder.write("a.toml", format!("[tree]\n[[animate]]\n{track}"));
    let said = folder.command(PROGRAM, "info a.toml").output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&said).contains("flash 5 times a second"));
}

#[test]
fn clouds_keep_their_pace_while_the_wind_rises_or_turns() {
    const SKY: &str = "[life]\nage = 1\n[sky]\nphysical = true\nclouds = 0.5\n[wind]\nstrength = 0.8\n\
        [camera]\neye = [0, 170, 700]\ncenter = [0, 600, 0]\nlens = 50\n";
    for (key, values) in [("wind.strength", "[0.2, 0.8]"), ("wind.direction", "[0, 60]")] {
        let scene = scene(&format!("{SKY}[[animate]]\nkey = '{key}'\ntimes = [600, 604]\nvalues = {values}"));
        let step = |seconds: f64| {
            let [one, next] =
                [seconds, seconds + 0.2].map(|seconds| render(&scene, seconds, SIZE[0], SIZE[1]));
            change(&one, &next)
        };
        let (during, after) = (step(602.0), step(606.0));
        assert!(after > 0.02 && during < 2.0 * after, "{key}: {during} against {after}");
    }
}
