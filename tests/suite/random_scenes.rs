//! Seeded random scenes through load, walk and export.

use fractree::{Renderer, Scene};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::support::{Folder, PROGRAM, preset_names, project};

const EXTREMES: [&str; 16] = [
    "0", "1", "-1", "0.5", "0.999", "2", "1e-9", "1e9", "-1e9", "89.9", "180", "100", "true", "none",
    "#0f08", "[]",
];

/// A valid scene may be refused for these reasons alone. A number that is not finite is not one of them.
fn assert_foreseen(error: &impl ToString) {
    let reasons = ["5 million", "drawn whole", "fly off to infinity", "camera.anchor", "camera.dive"];
    assert!(reasons.iter().any(|reason| error.to_string().contains(reason)), "{}", error.to_string());
}

#[test]
fn no_scene_panics_or_yields_a_number_that_is_not_finite() {
    // The manual's reference is held to the parameter table, so this is every key.
    let reference = std::fs::read_to_string(project("docs/scenes.md")).unwrap();
    let keys: Vec<String> = reference
        .lines()
        .filter_map(|line| Some(line.strip_prefix("| `")?.split('`').next()?.replace('N', "0")))
        .collect();
    assert!(keys.len() > 100);
    let (names, folder, mut renderer) = (preset_names(), Folder::new(), Renderer::new().unwrap());
    let rounds = std::env::var("FRACTREE_ROUNDS").map_or(70, |rounds| rounds.parse().unwrap());
    let (mut listed, mut drawn, mut written) = (0, 0, 0);
    for round in 0..rounds {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(round);
        let mut scene = Scene::preset(&names[round as usize % names.len()]).unwrap();
        for _ in 0..40 {
            // Most of these are refused, and leave the scene as it was.
            let _ = scene
                .set(&keys[rng.random_range(0..keys.len())], EXTREMES[rng.random_range(0..EXTREMES.len())]);
        }
        for key in ["tree.depth", "pythagoras.depth", "shape.depth", "lsystem.order", "ifs.round", "life.age"]
        {
            let _ = scene.set(key, &rng.random_range(0..5).to_string());
        }
        let _ = scene.set("ifs.points", "20000");
        let seconds = [0.0, 0.7, 3.0, 9.0, 1e6][rng.random_range(0..5)];
        println!("round {round} at {seconds} s:\n{}", scene.to_toml());
        let shapes = scene.shapes(seconds).inspect_err(assert_foreseen);
        listed += u64::from(shapes.is_ok());
        for shape in shapes.iter().flatten() {
            assert!(
                shape.points.as_flattened().iter().chain([&shape.width]).all(|number| number.is_finite())
            );
        }
        match renderer.render(&scene, seconds, rng.random_range(1..60), rng.random_range(1..60)) {
            Ok(_) => drawn += 1,
            Err(error) => assert_foreseen(&error),
        }
        folder.write("a.toml", scene.to_toml());
        let output = folder
            .command(PROGRAM, &format!("render a.toml --time {seconds} --size 60x40 -o a.svg"))
            .output()
            .unwrap();
        if output.status.success() {
            written += 1;
            assert!(!["NaN", "inf"].iter().any(|word| folder.text("a.svg").contains(word)));
        } else {
            assert_foreseen(&String::from_utf8_lossy(&output.stderr));
        }
    }
    assert!([listed, drawn, written].iter().all(|count| *count > rounds * 3 / 4));
}
