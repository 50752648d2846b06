//! The picture that people watch, through `record --live`, against the exports of the same moments.

use crate::support::{Folder, change};

const WIDTH: usize = 480;
const HEIGHT: usize = 272;
const FRAME_BYTES: usize = 4 * WIDTH * HEIGHT;
/// The side of the blocks of pixels over which errors are measured.
const BLOCK: usize = 8;
/// A live picture is held to its bounds from this frame after a cut.
const SETTLED_FRAME: usize = 12;

/// A grown tree of a seed that no preset has.
const OAK: &str = "field-oak --set=seed=41 --set=life.age=35 --set=growth.seconds=0";
const ALONE: &str = "--set=style.background=none --set=sky.physical=false";
const WINTER: &str = "--set=season.time=0";

/// The frames of a live film, as RGBA with straight alpha.
fn live(folder: &Folder, scene: &str, fps: usize, count: usize) -> Vec<Vec<u8>> {
    let seconds = count as f64 / fps as f64;
    let film = folder
        .run(&format!("record {scene} --live --size={WIDTH}x{HEIGHT} --fps={fps} --duration={seconds} -o -"));
    assert_eq!(film.len(), count * FRAME_BYTES);
    film.chunks(FRAME_BYTES).map(<[u8]>::to_vec).collect()
}

fn export(folder: &Folder, scene: &str, seconds: f64) -> Vec<u8> {
    folder.run(&format!("render {scene} --size={WIDTH}x{HEIGHT} --time={seconds} -o export.png"));
    folder.decode("export.png")
}

fn blocks(pixels: &[u8], value: impl Fn(&[u8]) -> f64) -> Vec<f64> {
    let mut sums = vec![0.0; WIDTH * HEIGHT / (BLOCK * BLOCK)];
    for (index, pixel) in pixels.chunks(4).enumerate() {
        sums[index / WIDTH / BLOCK * (WIDTH / BLOCK) + index % WIDTH / BLOCK] += value(pixel);
    }
    sums
}

fn alpha(pixel: &[u8]) -> f64 {
    f64::from(pixel[3]) / 255.0
}

/// The linear luminance, times alpha.
fn luminance(pixel: &[u8]) -> f64 {
    let decoded = |byte: u8| ((f64::from(byte) / 255.0 + 0.055) / 1.055).powf(2.4);
    (0.2126 * decoded(pixel[0]) + 0.7152 * decoded(pixel[1]) + 0.0722 * decoded(pixel[2])) * alpha(pixel)
}

/// The sum of the blocks' differences, over the sum of the expected blocks.
fn error(expected: &[u8], actual: &[u8], value: fn(&[u8]) -> f64) -> f64 {
    let [expected, actual] = [expected, actual].map(|pixels| blocks(pixels, value));
    expected.iter().zip(actual).map(|(a, b)| (a - b).abs()).sum::<f64>() / expected.iter().sum::<f64>()
}

/// The alpha that `actual` has more than `margin` pixels away from all of `expected`, over the alpha of `expected`.
fn ghost(expected: &[u8], actual: &[u8], margin: usize) -> f64 {
    let near = |at: usize, end: usize| at.saturating_sub(margin)..(at + margin + 1).min(end);
    let is_empty =
        |x, y| near(y, HEIGHT).all(|y| near(x, WIDTH).all(|x| expected[4 * (y * WIDTH + x) + 3] == 0));
    let stray = actual
        .chunks(4)
        .enumerate()
        .filter(|(index, pixel)| pixel[3] > 0 && is_empty(index % WIDTH, index / WIDTH));
    stray.map(|(_, pixel)| alpha(pixel)).sum::<f64>() / expected.chunks(4).map(alpha).sum::<f64>()
}

#[test]
fn every_level_shows_the_same_tree_as_the_best_export_in_summer_and_in_winter() {
    let folder = Folder::new();
    for (season, value) in [("", luminance as fn(&[u8]) -> f64), (WINTER, alpha)] {
        let scene = format!("{OAK} {ALONE} {season}");
        let best = export(&folder, &format!("{scene} --detail=high"), SETTLED_FRAME as f64 / 12.0);
        for (options, bound) in
            [("--detail=low", 0.22), ("--detail=medium", 0.12), ("--detail=medium --quads-only", 0.25)]
        {
            let frames = live(&folder, &format!("{scene} {options}"), 12, SETTLED_FRAME + 1);
            let error = error(&best, &frames[SETTLED_FRAME], value);
            println!("{season} {options}: {error:.3}");
            assert!(error < bound, "{season} {options}: {error}");
        }
    }
}

#[test]
fn bunched_leaves_keep_their_light_under_a_coarse_shadow_map_and_their_cover_when_thinned() {
    let folder = Folder::new();
    let low_over_high = |size: &str, value: fn(&[u8]) -> f64| {
        let backlit = "--set=light.azimuth=160 --set=light.elevation=25";
        let [low, high] = ["low", "high"].map(|level| {
            folder.run(&format!(
                "render silver-birch {ALONE} {backlit} --detail={level} --size={size} -o birch.png"
            ));
            folder.decode("birch.png").chunks(4).map(value).sum::<f64>()
        });
        low / high
    };
    // At `low`, stochastic LOD hardly thins the large picture's leaves, and thins the small one's a great deal.
    let [light, cover] = [low_over_high("720x1080", luminance), low_over_high("180x272", alpha)];
    println!("{light:.3} and {cover:.3}");
    assert!((light - 1.0).abs() < 0.06 && (cover - 1.0).abs() < 0.1, "{light} and {cover}");
}

#[test]
fn a_limb_that_a_gale_has_moved_leaves_no_ghost() {
    let folder = Folder::new();
    let scene = format!("{OAK} {ALONE} {WINTER} --set=wind.strength=2 --detail=medium");
    let frames = live(&folder, &scene, 12, SETTLED_FRAME + 1);
    let now = export(&folder, &scene, SETTLED_FRAME as f64 / 12.0);
    let [left, moved] = [SETTLED_FRAME, SETTLED_FRAME - 3].map(|frame| ghost(&now, &frames[frame], 2));
    // The second shows that the tree moves enough for a ghost to be seen.
    assert!(left < 0.001 && moved > 0.01, "{left} and {moved}");
}

#[test]
fn the_history_follows_a_camera_that_circles_and_is_dropped_at_a_cut() {
    let folder = Folder::new();
    let turns = "times = [0, 1.04, 1.05]\nvalues = [0, 25, 140]\nease = 'linear'";
    let tree = "[tree]\nvolume = true\ndepth = 7\nroll_jitter = 180\n[leaves]\nshape = 'leaf'\ncount = 30\nsize = 0.4";
    folder.write(
        "circling.toml",
        format!("{tree}\n[style]\nbackground = 'none'\n[[animate]]\nkey = 'camera.turn'\n{turns}"),
    );
    let scene = "circling.toml --detail=medium";
    let frames = live(&folder, scene, 12, SETTLED_FRAME + 2);
    for frame in [SETTLED_FRAME, SETTLED_FRAME + 1] {
        let now = export(&folder, scene, frame as f64 / 12.0);
        let [own, earlier] = [frame, frame - 2].map(|frame| error(&now, &frames[frame], alpha));
        assert!(own < 0.08 && own < 0.5 * earlier, "frame {frame}: {own}, and two frames earlier {earlier}");
        assert!(ghost(&now, &frames[frame], 2) < 0.001, "frame {frame}");
    }
}

#[test]
fn a_jump_in_age_drops_the_history() {
    let folder = Folder::new();
    let [after_jump, from_the_start] = [30, 22].map(|first_age| {
        let ages = format!("times = [0.2, 0.21, 9, 10]\nvalues = [{first_age}, 22, 22, 30]");
        folder.write("jump.toml", format!("[life]\n[[animate]]\nkey = 'life.age'\n{ages}"));
        let scene = format!("jump.toml {ALONE} --set=growth.seconds=0 --set=wind.strength=0 --detail=medium");
        live(&folder, &scene, 12, 4)
    });
    assert!(after_jump[2] != from_the_start[2]);
    assert!(after_jump[3] == from_the_start[0]);
}

#[test]
fn a_still_view_does_not_shimmer_and_converges_to_its_export() {
    let folder = Folder::new();
    let scene = format!("{OAK} {ALONE} --set=wind.strength=0 --detail=high");
    let (frames, exact) = (live(&folder, &scene, 60, 25), export(&folder, &scene, 0.0));
    let [first, last] = [1, 24].map(|frame| error(&frames[frame - 1], &frames[frame], luminance));
    assert!(last < 0.005 && last < 0.15 * first, "from {first} to {last}");
    let [first, last] = [0, 24].map(|frame| error(&exact, &frames[frame], luminance));
    assert!(last < 0.04 && last < first, "from {first} to {last}");
}

#[test]
fn a_live_film_cannot_be_recorded_in_parts_and_a_flat_one_is_its_export() {
    let folder = Folder::new();
    folder.refuses("record oak --live --frames=2..4 -o part.gif", 2, &["--live", "--frames"]);
    folder.refuses("record english-oak --live -o tree.glb", 2, &["--live", ".glb"]);
    let film = "record fractal-tree --size=96x64 --fps=2 --duration=2 -o -";
    assert_eq!(change(&folder.run(film), &folder.run(&format!("{film} --live"))), 0.0);
}
