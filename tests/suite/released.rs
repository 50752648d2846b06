//! The released presets keep their names and their figures.

use fractree::Scene;
use serde_json::{Value, json};

use crate::support::{Folder, changed, project};

/// How many shapes there are, then for x, y, width, each channel and z, a mean in which every shape has a
/// weight of its own. A change of any shape, or of their order, moves one of these.
fn fingerprint(scene: &Scene, seconds: f64) -> Vec<f64> {
    let shapes = scene.shapes(seconds).unwrap();
    let mut means = [0.0; 8];
    for (index, shape) in shapes.iter().enumerate() {
        for (corner, [x, y]) in shape.points.iter().enumerate() {
            let weight = (1 + (index + 3 * corner) % 7) as f64 / (shapes.len() * shape.points.len()) as f64;
            let parts = [*x, *y, shape.width]
                .into_iter()
                .chain(shape.color.map(f64::from))
                .chain(shape.z.get(corner).copied());
            means.iter_mut().zip(parts).for_each(|(mean, part)| *mean += weight * part);
        }
    }
    [shapes.len() as f64].into_iter().chain(means).collect()
}

fn entries(file: &str) -> Vec<Value> {
    serde_json::from_slice(&std::fs::read(project(&format!("tests/fixtures/{file}"))).unwrap()).unwrap()
}

fn assert_fingerprint(entry: &Value, found: &[f64]) {
    let stored: Vec<f64> = serde_json::from_value(entry["fingerprint"].clone()).unwrap();
    // Sines differ in their last digit between systems, and a colour may then round the other way.
    let size = stored[1].hypot(stored[2]);
    let slack = [0.0, 1e-5 * size, 1e-5 * size, 1e-5 * stored[3], 0.05, 0.05, 0.05, 0.05, 1e-5 * size];
    let is_same = (0..stored.len()).all(|part| (found[part] - stored[part]).abs() <= slack[part]);
    assert!(is_same, "{entry} is now {}", json!(found));
}

#[test]
fn released_presets_have_their_stored_geometry() {
    let [flat, with_volume] = ["v1/presets.json", "v1-volume/presets.json"].map(entries);
    assert_eq!([flat.len(), with_volume.len()], [2 * 38, 22]);
    for entry in flat.into_iter().chain(with_volume) {
        let mut scene = Scene::preset(entry["preset"].as_str().unwrap()).unwrap();
        // An endless figure is cut to a depth at which its shapes can be listed.
        for (key, value) in entry["set"].as_object().unwrap() {
            scene.set(key, value.as_str().unwrap()).unwrap();
        }
        assert_fingerprint(&entry, &fingerprint(&scene, entry["seconds"].as_f64().unwrap()));
    }
}

fn with_saved_files() -> Folder {
    let folder = Folder::new();
    for file in std::fs::read_dir(project("tests/fixtures/v1-volume")).unwrap().map(Result::unwrap) {
        std::fs::copy(file.path(), folder.path(file.file_name().to_str().unwrap())).unwrap();
    }
    folder
}

#[test]
fn a_saved_picture_model_and_link_have_their_stored_geometry() {
    let (folder, saved) = (with_saved_files(), entries("v1-volume/saved.json"));
    assert_eq!(saved.len(), 3);
    for entry in saved {
        let file = entry["file"].as_str().unwrap();
        let source = if file == "link.txt" { folder.text(file) } else { file.into() };
        folder.run(&format!("convert {source} -o scene.toml"));
        let scene = changed(Scene::open(folder.path("scene.toml")).unwrap(), "wind.strength=0");
        assert_fingerprint(&entry, &fingerprint(&scene, 99.0));
    }
}

/// Light may change between releases, so only what is covered is compared, in blocks of 8 by 8 pixels.
#[test]
fn a_saved_picture_and_a_deep_anchor_have_their_stored_views() {
    let folder = with_saved_files();
    let cover = |file: &str| {
        let mut blocks = vec![0.0; 24 * 18];
        for (index, pixel) in folder.decode(file).chunks(4).enumerate() {
            blocks[index / 192 / 8 * 24 + index % 192 / 8] += f64::from(pixel[3]);
        }
        blocks
    };
    for file in ["picture.png", "anchor.png"] {
        folder.run(&format!("render {file} --size 192x144 -o again.png"));
        let (stored, found) = (cover(file), cover("again.png"));
        let gap =
            stored.iter().zip(&found).map(|(a, b)| (a - b).abs()).sum::<f64>() / stored.iter().sum::<f64>();
        assert!(gap < 0.15, "{file}: {gap}");
    }
}
