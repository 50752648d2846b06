//! The peers that are written in Rust, for `compare.py`. It prints the milliseconds of one.
//!
//! `peers tiny-skia DEPTH` draws the reference tree. `peers fern POINTS` plays a plain chaos game.

use std::hint::black_box;
use std::time::Instant;

use fractree::Scene;
use tiny_skia::{Color, Paint, PathBuilder, Pixmap, Stroke, Transform};

type Outcome = Result<f64, Box<dyn std::error::Error>>;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let milliseconds = match &arguments[..] {
        [peer, depth] if peer == "tiny-skia" => tiny_skia(depth)?,
        [peer, points] if peer == "fern" => fern(points.parse()?),
        _ => {
            println!("Run scripts/bench.");
            return Ok(());
        }
    };
    println!("{milliseconds}");
    Ok(())
}

fn median_ms(mut work: impl FnMut()) -> f64 {
    let time = |_| {
        let clock = Instant::now();
        work();
        clock.elapsed().as_secs_f64() * 1e3
    };
    let mut times: Vec<f64> = (0..3).map(time).collect();
    times.sort_by(f64::total_cmp);
    times[1]
}

/// One stroked path a level. Only the drawing is timed.
fn tiny_skia(depth: &str) -> Outcome {
    const SCALE: f32 = 1.65;
    let mut scene = Scene::from_toml("reference", include_str!("reference.toml"))?;
    scene.set("tree.depth", depth)?;
    let mut levels: Vec<(PathBuilder, f32, [u8; 4])> = Vec::new();
    for shape in scene.shapes(0.0)? {
        if levels.len() == shape.level as usize {
            levels.push((PathBuilder::new(), shape.width as f32 * SCALE, shape.color));
        }
        let [base, tip] = [0, 1].map(|end| {
            (960.0 + shape.points[end][0] as f32 * SCALE, 1036.0 - shape.points[end][1] as f32 * SCALE)
        });
        levels[shape.level as usize].0.move_to(base.0, base.1);
        levels[shape.level as usize].0.line_to(tip.0, tip.1);
    }
    let paths: Vec<_> =
        levels.into_iter().filter_map(|(path, width, color)| Some((path.finish()?, width, color))).collect();
    let mut picture = Pixmap::new(1920, 1080).ok_or("no memory")?;
    Ok(median_ms(|| {
        picture.fill(Color::WHITE);
        for (path, width, [red, green, blue, alpha]) in &paths {
            let mut paint = Paint::default();
            paint.set_color_rgba8(*red, *green, *blue, *alpha);
            picture.stroke_path(
                path,
                &paint,
                &Stroke { width: *width, ..Stroke::default() },
                Transform::identity(),
                None,
            );
        }
    }))
}

/// The `fern` preset's maps, counted into a picture of 1280 by 720 on one core.
fn fern(points: u64) -> f64 {
    const MAPS: [[f32; 6]; 4] = [
        [0.0, 0.0, 0.0, 0.16, 0.0, 0.0],
        [0.85, 0.04, -0.04, 0.85, 0.0, 1.6],
        [0.2, -0.26, 0.23, 0.22, 0.0, 1.6],
        [-0.15, 0.28, 0.26, 0.24, 0.0, 0.44],
    ];
    let thresholds = [0.01, 0.82, 0.91].map(|sum: f64| (sum * 4_294_967_296.0) as u32);
    let mut hits = vec![0u32; 1280 * 720];
    median_ms(|| {
        hits.fill(0);
        let (mut point, mut state) = ([0f32; 2], 1u64);
        for _ in 0..points {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            let map = MAPS[thresholds.iter().filter(|threshold| (state >> 32) as u32 >= **threshold).count()];
            point = [
                map[0] * point[0] + map[1] * point[1] + map[4],
                map[2] * point[0] + map[3] * point[1] + map[5],
            ];
            hits[(29.0 + point[1] * 66.0) as usize * 1280 + (624.0 + point[0] * 66.0) as usize] += 1;
        }
        black_box(&hits);
    })
}
