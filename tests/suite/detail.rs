//! What levels of detail cost in exactness and steadiness, and the dive that never ends.

use fractree::Scene;

use crate::support::{Folder, change, changed, preset, render};

/// Premultiplied colours, averaged over blocks of `side` pixels.
fn blocks(scene: &Scene, seconds: f64, [width, height]: [u32; 2], side: u32) -> Vec<[f64; 4]> {
    averaged(&render(scene, seconds, width, height), width, side)
}

fn averaged(pixels: &[u8], width: u32, side: u32) -> Vec<[f64; 4]> {
    let mut sums = vec![[0.0; 4]; pixels.len() / (4 * side * side) as usize];
    for (index, pixel) in (0..).zip(pixels.chunks(4)).filter(|(_, pixel)| pixel[3] > 0) {
        let sum = &mut sums[(index / width / side * (width / side) + index % width / side) as usize];
        for (sum, byte) in sum.iter_mut().zip([pixel[0], pixel[1], pixel[2], 255]) {
            *sum += f64::from(byte) * f64::from(pixel[3]) / f64::from(255 * 255 * side * side);
        }
    }
    sums
}

/// The largest difference of any channel, summed, over the area that the first covers.
fn error(expected: &[[f64; 4]], actual: &[[f64; 4]]) -> f64 {
    let gap = |(a, b): (&[f64; 4], &[f64; 4])| {
        (0..4).map(|channel| (a[channel] - b[channel]).abs()).fold(0.0, f64::max)
    };
    expected.iter().zip(actual).map(gap).sum::<f64>() / expected.iter().map(|block| block[3]).sum::<f64>()
}

/// A scene at twelve times 320x180 and at that size, over the same blocks.
fn large_and_small(name: &str, changes: &str) -> [Vec<[f64; 4]>; 2] {
    [12, 1].map(|times| {
        let size = format!("--size {}x{}", 320 * times, 180 * times);
        let line = format!("record {name} --set style.background=none {changes} {size} --fps 1 --duration 10 --frames 9..10 -o -");
        averaged(&Folder::new().run(&line), 320 * times, 2 * times)
    })
}

#[test]
fn blossoms_and_leaves_of_about_a_pixel_have_their_colours_summed_over_all_channels() {
    let cherry = "--set tree.depth=13 --set tree.min_length=4 --detail high";
    for (name, changes) in [("cherry", cherry), ("english-oak", "")] {
        let [large, small] = large_and_small(name, changes);
        let channels =
            || large.iter().zip(&small).flat_map(|(a, b)| (0..3).map(|channel| (a[channel], b[channel])));
        let error =
            channels().map(|(a, b)| (a - b).abs()).sum::<f64>() / channels().map(|(a, _)| a).sum::<f64>();
        println!("{name}: {error:.3}");
        assert!(error < 0.08, "{name}: {error}");
    }
}

#[test]
fn a_dense_flat_crown_leaves_out_what_is_hidden() {
    let line = "bench oak --json --frames 1 --size 1920x1080 --set tree.depth=20 --set tree.min_length=1.5";
    let report: serde_json::Value = serde_json::from_slice(&Folder::new().run(line)).unwrap();
    assert!(report["quads"].as_u64().unwrap() < 1920 * 1080 / 4, "{report}");
}

#[test]
fn a_small_picture_has_the_colours_of_one_twelve_times_its_size() {
    let cases = [
        ("winter", ""),
        ("cherry", "--set tree.depth=13 --set tree.min_length=3"),
        ("oak", "--set tree.depth=18 --set tree.min_length=3"),
        ("english-oak", ""),
        ("silver-birch", ""),
        ("winter-elm", ""),
        ("spruce", ""),
        ("weeping-willow", ""),
        ("beech", "--set life.age=30 --set growth.seconds=0"),
    ];
    let errors = cases.map(|(name, changes)| {
        let [large, small] = large_and_small(name, &format!("{changes} --detail high"));
        (name, error(&large, &small))
    });
    println!("{errors:.3?}");
    assert!(errors.iter().all(|(_, error)| *error < 0.08), "{errors:?}");
}

#[test]
fn a_light_wind_changes_a_frame_little_more_than_it_does_a_supersampled_one() {
    let ratios = ["english-oak", "weeping-willow", "winter-elm", "winter"].map(|name| {
        let scene = preset(name, "style.background=none wind.strength=0.15");
        let [plain, supersampled] = [1, 4].map(|factor| {
            let frames = [0.0, 1.0, 2.0]
                .map(|frame| blocks(&scene, 9.0 + frame / 30.0, [480 * factor, 270 * factor], factor));
            error(&frames[0], &frames[1]) + error(&frames[1], &frames[2])
        });
        (name, plain / supersampled)
    });
    println!("{ratios:.2?}");
    assert!(ratios.iter().all(|(_, ratio)| (0.4..1.5).contains(ratio)), "{ratios:?}");
}

#[test]
fn an_endless_dive_stays_in_leaf_and_neither_empties_nor_fills_the_picture() {
    // Only the trunk has a fifth branch, so this path mostly names one that is missing.
    for (seed, path) in [(12, "[1,0,0,1,0,2,0]"), (1, "[0,1]"), (2, "[4]"), (3, "[2,0]")] {
        let scene =
            preset("endless-oak", &format!("seed={seed} camera.dive_path={path} style.background=none"));
        for seconds in [10.0, 25.0, 60.0, 600.0] {
            let pixels = render(&scene, seconds, 192, 108);
            let share = |is: fn(&[u8]) -> bool| {
                pixels.chunks(4).filter(|pixel| pixel[3] > 128 && is(pixel)).count() as f64 / (192.0 * 108.0)
            };
            let (sunlit, shaded) =
                (share(|pixel| pixel[1] > 120 && pixel[1] > pixel[0]), share(|pixel| pixel[1] < 90));
            assert!(
                (0.02..0.85).contains(&sunlit) && (0.01..0.85).contains(&shaded),
                "seed {seed} at {seconds} s: {sunlit}, {shaded}"
            );
        }
    }
}

#[test]
fn twigs_hand_their_leaves_on_without_a_pop_flat_or_with_volume() {
    for name in ["endless-oak", "oak"] {
        let scene = preset(name, "leaves.follow_zoom=true growth.seconds=0 wind.strength=0 camera.dive=0.6");
        for (start, count) in [(4.0, 50), (40.0, 50), (600.0, 4)] {
            // More than a generation comes out in these frames.
            let frames: Vec<_> =
                (0..count).map(|frame| render(&scene, start + f64::from(frame) / 60.0, 128, 72)).collect();
            let changes: Vec<_> = frames.windows(2).map(|pair| change(&pair[0], &pair[1])).collect();
            assert!(
                changes.windows(3).all(|three| three[1] > 0.0 && three[1] < 0.75 * (three[0] + three[2])),
                "{name}: {changes:.2?}"
            );
        }
    }
}

#[test]
fn following_the_zoom_leaves_the_whole_tree_alone_and_does_not_depend_on_pixels() {
    for name in ["english-oak", "oak"] {
        let [plain, following] = [false, true]
            .map(|follows| preset(name, &format!("leaves.follow_zoom={follows} style.background=none")));
        assert!(render(&plain, 9.0, 160, 90) == render(&following, 9.0, 160, 90), "{name}");
        let diving = changed(following, "camera.dive=1");
        let error = error(&blocks(&diving, 30.0, [1280, 720], 16), &blocks(&diving, 30.0, [640, 360], 8));
        assert!(error < 0.1, "{name}: {error}");
    }
}

#[test]
fn a_dive_into_a_sparse_crown_never_faces_empty_sky() {
    for name in ["silver-birch", "spruce"] {
        let scene = preset(name, "camera.dive=1 growth.seconds=0 style.background=none");
        for seconds in [2.0, 4.0, 6.0, 9.0, 13.0, 40.0] {
            let cover = render(&scene, seconds, 96, 54).chunks(4).filter(|pixel| pixel[3] > 128).count();
            assert!(cover > 96 * 54 / 20, "{name} at {seconds} s: {cover}");
        }
    }
}
