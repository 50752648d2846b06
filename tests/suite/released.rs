//! The released presets keep their names and their figures.

use fractree::Scene;
use serde_json::{Value, json};

use crate::support::project;

/// How many shapes there are, then for x, y, width and each channel, a mean in which every shape has a
/// weight of its own. A change of any shape, or of their order, moves one of these.
fn fingerprint(scene: &Scene, seconds: f64) -> Vec<f64> {
    let shapes = scene.shapes(seconds).unwrap();
    let mut means = [0.0; 7];
    for (index, shape) in shapes.iter().enumerate() {
        for (corner, [x, y]) in shape.points.iter().enumerate() {
            let weight = (1 + (index + 3 * corner) % 7) as f64 / (shapes.len() * shape.points.len()) as f64;
            let parts = [*x, *y, shape.width].into_iter().chain(shape.color.map(f64::from));
            means.iter_mut().zip(parts).for_each(|(mean, part)| *mean += weight * part);
        }
    }
    [shapes.len() as f64].into_iter().chain(means).collect()
}

#[test]
fn released_presets_have_their_stored_geometry() {
    let text = std::fs::read_to_string(project("tests/fixtures/v1/presets.json")).unwrap();
    let entries: Vec<Value> = serde_json::from_str(&text).unwrap();
    assert_eq!(entries.len(), 2 * 38);
    for entry in entries {
        let mut scene = Scene::preset(entry["preset"].as_str().unwrap()).unwrap();
        // An endless figure is cut to a depth at which its shapes can be listed.
        for (key, value) in entry["set"].as_object().unwrap() {
            scene.set(key, value.as_str().unwrap()).unwrap();
        }
        let stored: Vec<f64> = serde_json::from_value(entry["fingerprint"].clone()).unwrap();
        let found = fingerprint(&scene, entry["seconds"].as_f64().unwrap());
        // Sines differ in their last digit between systems, and a colour may then round the other way.
        let size = stored[1].hypot(stored[2]);
        let slack = [0.0, 1e-5 * size, 1e-5 * size, 1e-5 * stored[3], 0.05, 0.05, 0.05, 0.05];
        let is_same = (0..slack.len()).all(|part| (found[part] - stored[part]).abs() <= slack[part]);
        assert!(is_same, "{entry} is now {}", json!(found));
    }
}
