//! Wind on plants with volume, against the formulas for a cantilever and in recorded frames.

use std::f64::consts::{PI, TAU};

use fractree::Scene;
use glam::DVec3;

use crate::support::{Folder, changed, corners, scene};

/// Of the last limb, in metres.
fn tip(scene: &Scene, seconds: f64) -> DVec3 {
    let shapes = scene.shapes(seconds).unwrap();
    let shape = shapes.iter().rfind(|shape| shape.kind == fractree::ShapeKind::Branch).unwrap();
    corners(shape)[shape.points.len() - 1] / 100.0
}

/// The mean of a tip's x, and the frequency of a sine that has the variance of its place and that of its steps.
fn lean_and_hertz(scene: &Scene, start: f64) -> (f64, f64) {
    const STEP_SECONDS: f64 = 0.125;
    let places: Vec<DVec3> =
        (0..800).map(|step| tip(scene, start + STEP_SECONDS * f64::from(step))).collect();
    let lean = places.iter().sum::<DVec3>() / 800.0;
    let steps: f64 = places.windows(2).map(|pair| pair[0].distance_squared(pair[1])).sum();
    let spread: f64 = places[1..].iter().map(|place| place.distance_squared(lean)).sum();
    (lean.x, ((steps / spread).sqrt() / 2.0).asin() / (PI * STEP_SECONDS))
}

#[test]
fn a_uniform_pole_bends_and_swings_as_a_cantilever_in_hour_ten_as_in_the_first() {
    for (length, radius, speed, start) in
        [(10.0f64, 0.1f64, 7.0f64, 0.0), (14.0, 0.12, 12.0, 36_000.0), (4.0, 0.025, 4.0, 0.0)]
    {
        let pole = scene(&format!(
            "[tree]\nvolume = true\ndepth = 0\ntaper = 0\nlength = {}\nthickness = {}\n[wind]\ngustiness = 0\nstrength = {}",
            100.0 * length,
            2.0 * radius / length,
            speed / 19.0
        ));
        let (rigidity, kg_per_m) = (10e9 * PI * radius.powi(4) / 4.0, 900.0 * PI * radius * radius);
        let newtons_per_m = 0.5 * 1.2 * speed * speed * 2.0 * radius;
        let (lean, hertz) = lean_and_hertz(&pole, start);
        let ratios = [
            lean / (newtons_per_m * length.powi(4) / (8.0 * rigidity)),
            hertz / (3.516 / TAU * (rigidity / (kg_per_m * length.powi(4))).sqrt()),
        ];
        println!("{length} m: {ratios:.3?}");
        assert!(ratios.iter().all(|ratio| (ratio - 1.0).abs() < 0.05), "{length} m: {ratios:?}");
    }
}

#[test]
fn a_bare_tree_is_quicker_and_a_stout_one_moves_less() {
    let tree = scene(
        "[tree]\nvolume = true\ndepth = 3\nlength = 300\nthickness = 0.05\ntaper = 1\n[leaves]\nshape = 'leaf'\n[wind]\nstrength = 0.4\ngustiness = 0",
    );
    let measure = |changes: &str| {
        let tree = changed(tree.clone(), changes);
        let (lean, hertz) = lean_and_hertz(&tree, 0.0);
        (lean - tip(&changed(tree, "wind.strength=0"), 0.0).x, hertz)
    };
    let [leafy, bare, stout] = ["", "season.time=0", "tree.thickness=0.07"].map(measure);
    assert!(bare.1 > 1.15 * leafy.1 && bare.0 < 0.7 * leafy.0, "{bare:?} beside {leafy:?}");
    assert!(stout.1 > 1.15 * leafy.1 && stout.0 < 0.7 * leafy.0, "{stout:?} beside {leafy:?}");
}

/// The frequency about which the middle of a recorded tree's outline has most of its motion from side to side.
fn recorded_hertz(line: &str) -> f64 {
    const SIDE: usize = 64;
    let frames = Folder::new().run(&format!(
        "record {line} --set style.background=none --set growth.seconds=0 --set wind.strength=0.7 --detail low \
         --size {SIDE}x{SIDE} --fps 4 --duration 45 -o -"
    ));
    let middle = |frame: &[u8]| {
        let alphas = frame.chunks(4).map(|pixel| f64::from(pixel[3]));
        alphas.clone().enumerate().map(|(at, alpha)| (at % SIDE) as f64 * alpha).sum::<f64>()
            / alphas.sum::<f64>()
    };
    let middles: Vec<f64> = frames.chunks(4 * SIDE * SIDE).map(middle).collect();
    let (count, mean) = (middles.len() as f64, middles.iter().sum::<f64>() / middles.len() as f64);
    let power = |line: u32| {
        let turns = |frame: u32| f64::from(frame) / count;
        let turned = (0..).zip(&middles).map(|(frame, middle)| {
            glam::DVec2::from_angle(TAU * f64::from(line) * turns(frame))
                * (middle - mean)
                * (PI * turns(frame)).sin()
        });
        turned.sum::<glam::DVec2>().length_squared()
    };
    // Within about half an octave.
    let band = |line: u32| (line - line / 6..=line + line / 5).map(power).sum::<f64>();
    // Below a tenth of a hertz the tree only leans with the gusts.
    f64::from((5..75).max_by(|a, b| band(*a).total_cmp(&band(*b))).unwrap()) / 45.0
}

#[test]
fn in_recorded_frames_an_oak_sways_as_real_ones_do_and_a_third_of_it_is_quicker() {
    let [whole, third, living] =
        ["english-oak", "english-oak --set tree.length=130 --set tree.min_length=11.33", "field-oak"]
            .map(recorded_hertz);
    println!("{whole} Hz, a third {third} Hz, living {living} Hz");
    assert!(
        [whole, living].iter().all(|hertz| (0.2..=0.5).contains(hertz)) && third > 1.5 * whole,
        "{whole}, {third}, {living}"
    );
}
