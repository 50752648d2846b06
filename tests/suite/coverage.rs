//! Pixels against coverage that is computed by plain supersampling.

use fractree::{Scene, ShapeKind};
use glam::DVec2;

use crate::support::{Folder, changed, difference, ends, points, preset, render, scene};

const WIDTH: usize = 641;
const HEIGHT: usize = 359;
/// Samples along each side of a pixel.
const FINE: usize = 16;

/// The share of each pixel that the union of the scene's rectangles and squares covers.
fn exact_coverage(scene: &Scene, seconds: f64, center: DVec2, height: f64) -> Vec<f64> {
    let size = DVec2::new((WIDTH * FINE) as f64, (HEIGHT * FINE) as f64);
    let mut is_covered = vec![false; WIDTH * HEIGHT * FINE * FINE];
    for shape in scene.shapes(seconds).unwrap() {
        let mut corners = points(&shape);
        if shape.kind == ShapeKind::Branch {
            let [base, tip] = ends(&shape);
            let across = (tip - base).perp().normalize() * shape.width / 2.0;
            corners = vec![base - across, tip - across, tip + across, base + across];
        }
        let corners: Vec<DVec2> = corners
            .iter()
            .map(|corner| (*corner - center) * size.y / height * DVec2::new(1.0, -1.0) + size / 2.0)
            .collect();
        let rows = corners
            .iter()
            .fold((f64::MAX, f64::MIN), |(low, high), corner| (low.min(corner.y), high.max(corner.y)));
        for row in rows.0.round() as usize..(rows.1.round() as usize).min(HEIGHT * FINE) {
            let y = row as f64 + 0.5;
            let sides =
                corners.iter().zip(corners.iter().cycle().skip(1)).filter(|(a, b)| (a.y < y) != (b.y < y));
            let crossings = sides.map(|(a, b)| a.x + (b.x - a.x) * (y - a.y) / (b.y - a.y));
            let (left, right) =
                crossings.fold((f64::MAX, f64::MIN), |(low, high), x| (low.min(x), high.max(x)));
            for column in left.round() as usize..(right.round() as usize).min(WIDTH * FINE) {
                is_covered[row * WIDTH * FINE + column] = true;
            }
        }
    }
    let mut coverage = vec![0.0; WIDTH * HEIGHT];
    for (index, run) in is_covered.chunks(FINE).enumerate() {
        coverage[index / WIDTH / FINE * WIDTH + index % WIDTH] +=
            run.iter().filter(|hit| **hit).count() as f64 / (FINE * FINE) as f64;
    }
    coverage
}

/// Summed absolute error over blocks of 4 by 4 pixels, over the total ink.
fn block_error(scene: Scene, center: DVec2, height: f64) -> f64 {
    let scene = changed(
        scene,
        &format!(
            "style.background=transparent camera.center=[{},{}] camera.height={height}",
            center.x, center.y
        ),
    );
    let (exact, pixels) =
        (exact_coverage(&scene, 3.0, center, height), render(&scene, 3.0, WIDTH as u32, HEIGHT as u32));
    let mut blocks = vec![0.0; WIDTH.div_ceil(4) * HEIGHT.div_ceil(4)];
    for (index, (exact, pixel)) in exact.iter().zip(pixels.chunks(4)).enumerate() {
        blocks[index / WIDTH / 4 * WIDTH.div_ceil(4) + index % WIDTH / 4] +=
            f64::from(pixel[3]) / 255.0 - exact;
    }
    blocks.iter().map(|error| error.abs()).sum::<f64>() / exact.iter().sum::<f64>()
}

fn tree(depth: u32, thickness: f64, branches: &[(f64, f64)], wind: f64) -> Scene {
    let list: Vec<String> =
        branches.iter().map(|(angle, scale)| format!("{{ angle = {angle}, scale = {scale} }}")).collect();
    scene(&format!(
        "[tree]\ndepth = {depth}\nthickness = {thickness}\nbranches = [{}]\n[wind]\nstrength = {wind}",
        list.join(",")
    ))
}

#[test]
fn alpha_is_within_five_percent_of_exact_coverage() {
    let reference = [(-35.0, 0.7), (35.0, 0.7)];
    let square = |angle: u32, wind: f64| {
        scene(&format!("[pythagoras]\ndepth = 16\nangle = {angle}\n[wind]\nstrength = {wind}"))
    };
    let cases = [
        ("reference tree", tree(19, 0.1, &reference, 0.0), 290.0, 640.0),
        ("reference tree in wind", tree(19, 0.1, &reference, 0.6), 290.0, 640.0),
        ("depth 6", tree(6, 0.1, &reference, 0.0), 290.0, 640.0),
        ("depth 12", tree(12, 0.1, &reference, 0.0), 290.0, 640.0),
        ("thin", tree(16, 0.02, &reference, 0.0), 290.0, 640.0),
        ("thick", tree(16, 0.3, &reference, 0.0), 290.0, 640.0),
        ("narrow and dense", tree(16, 0.1, &[(-15.0, 0.76), (15.0, 0.76)], 0.0), 400.0, 860.0),
        ("right angles", tree(16, 0.1, &[(-90.0, 0.7), (90.0, 0.7)], 0.0), 200.0, 440.0),
        ("uneven", tree(17, 0.08, &[(12.0, 0.82), (-55.0, 0.52)], 0.4), 400.0, 900.0),
        (
            "four branches",
            tree(9, 0.1, &[(-60.0, 0.49), (-20.0, 0.49), (20.0, 0.49), (60.0, 0.49)], 0.0),
            195.0,
            420.0,
        ),
        ("Pythagoras 45°", square(45, 0.0), 200.0, 440.0),
        ("Pythagoras 60° in wind", square(60, 0.5), 200.0, 520.0),
    ];
    let errors =
        cases.map(|(name, scene, middle, height)| (name, block_error(scene, DVec2::Y * middle, height)));
    for (name, error) in errors {
        println!("{name}: {:.1}%", 100.0 * error);
    }
    assert!(errors.iter().all(|(_, error)| *error < 0.05), "{errors:?}");
}

#[test]
fn ink_lies_where_curved_twigs_are() {
    let toml = "[tree]\ndepth = 13\nbend = 50\nthickness = 0.04\n[style]\nbackground = 'none'\n[camera]\ncenter = [-150, 250]\nheight = 800";
    // At eight times the size, the same twigs are quads.
    let [small, large] = [1, 8].map(|zoom| {
        let (side, mut blocks) = (200 * zoom, vec![0.0; 50 * 50]);
        for (index, pixel) in render(&scene(toml), 0.0, side as u32, side as u32).chunks(4).enumerate() {
            blocks[index / side / (4 * zoom) * 50 + index % side / (4 * zoom)] +=
                f64::from(pixel[3]) / (zoom * zoom) as f64;
        }
        blocks
    });
    let error = small.iter().zip(&large).map(|(a, b)| (a - b).abs()).sum::<f64>() / large.iter().sum::<f64>();
    assert!(error < 0.1, "{error}");
}

#[test]
fn the_trunk_is_brown_and_the_tips_are_green() {
    let pixels = render(
        &scene("[tree]\ndepth = 1\nthickness = 0.2\n[camera]\ncenter = [0, 150]\nheight = 359"),
        0.0,
        641,
        359,
    );
    let at = |x: usize, y: usize| &pixels[4 * (y * 641 + x)..][..4];
    assert_eq!(
        (at(320, 250), at(320 + 60, 70), at(5, 5)),
        (&[0x5b, 0x3a, 0x1e, 255][..], &[0x3f, 0xa3, 0x4d, 255][..], &[255; 4][..])
    );
}

#[test]
fn translucent_limbs_do_not_darken_where_they_meet() {
    let changes = "leaves.shape=none style.background=transparent style.stops=[] style.trunk=#80400080 style.tips=#00800080 tree.depth=4";
    let most = render(&preset("oak", changes), 9.0, 400, 300).chunks(4).map(|pixel| pixel[3]).max();
    assert_eq!(most, Some(128));
}

#[test]
fn arcs_and_self_crossing_outlines_have_their_exact_area() {
    let area = |points: &str| {
        let toml = format!(
            "[shape]\ndepth = 0\npoints = [{points}]\n[camera]\ncenter = [3, 1]\nheight = 300\n[style]\nbackground = 'none'"
        );
        render(&scene(&toml), 0.0, 300, 300).chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum::<f64>()
    };
    let half_disc = std::f64::consts::PI * 5000.0;
    let cases = [
        ("{at=[-60,-80], segment='arc', radius=1}, {at=[60,80], segment='arc', radius=1}", 2.0 * half_disc),
        (
            "{at=[-100,-120]}, {at=[100,-120]}, {at=[100,100]}, {at=[-100,100], segment='arc', radius=100}",
            44_000.0 - half_disc,
        ),
        ("{at=[-100,-100]}, {at=[100,100]}, {at=[100,-100]}, {at=[-100,100]}", 20_000.0),
    ];
    for (points, expected) in cases {
        assert!((area(points) / expected - 1.0).abs() < 1e-3, "{points}: {}", area(points));
    }
}

#[test]
fn degenerate_shapes_draw_what_they_can() {
    let ink = |points: &str| {
        let toml = format!(
            "[shape]\nline = 'red'\nline_width = 4\npoints = [{points}]\n[style]\nbackground = 'none'\n[camera]\nheight = 50"
        );
        render(&scene(&toml), 0.0, 50, 50).chunks(4).any(|pixel| pixel[3] > 0)
    };
    assert!(!ink(""));
    assert!(
        ink("{at=[1,1], sprouts=[{}]}")
            && ink("{at=[1,1]}, {at=[1,1], segment='arc', radius=3, sprouts=[{scale=0}]}")
    );
}

#[test]
fn gl_and_quads_alone_draw_the_same_tree() {
    let folder = Folder::new();
    for preset in ["moonlit", "stained-glass", "cherry"] {
        let draw = |options: &str| {
            folder.run(&format!("record {preset} -o - --loop --frames 0..1 --size 320x240 {options}"))
        };
        assert!(difference(&draw(""), &draw("--backend gl"), 320) < 0.01, "{preset}");
        assert!(difference(&draw(""), &draw("--quads-only"), 320) < 0.14, "{preset}");
    }
}
