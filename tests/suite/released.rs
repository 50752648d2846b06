//! Released presets, and the files and links that releases have stored, keep their figures.

use fractree::Scene;
use serde_json::{Value, json};

use crate::support::{Folder, PROGRAM, changed, project, succeeded};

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

/// A stored link to a preset, which has no version and so means version 1. `line` is the preset's name and its changes.
fn linked(line: &str) -> String {
    format!("fractree://scene#preset={line}")
}

/// Growth is chaotic, so one other bit anywhere in the model gives other numbers. They must never change.
#[test]
fn every_species_of_version_1_has_its_stored_wood_to_the_bit_on_one_thread_and_on_several() {
    let stored = std::fs::read_to_string(project("tests/fixtures/v1-life/checksums.txt")).unwrap();
    for file in std::fs::read_dir(project("presets/v1")).unwrap().map(|file| file.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str();
        let rows = || stored.lines().filter(|row| row.split(' ').nth(1) == name);
        let is_tended =
            |row: &str| ["life.cuts", "life.walls", "life.neighbours"].iter().all(|key| row.contains(key));
        assert!(
            rows().any(is_tended) && !rows().all(is_tended),
            "{name:?} needs a plain and a tended checksum"
        );
    }
    for (index, (sum, line)) in stored.lines().map(|row| row.split_once(' ').unwrap()).enumerate() {
        let folder = Folder::new();
        let mut command =
            folder.command(PROGRAM, &format!("render {} --set wind.strength=0 -o a.csv", linked(line)));
        succeeded(command.env("RAYON_NUM_THREADS", (1 + index % 3).to_string()).output().unwrap());
        assert_eq!(format!("{:08x}", crc32fast::hash(&folder.read("a.csv"))), sum, "{line}");
    }
}

#[test]
fn a_living_tree_of_version_1_keeps_its_view() {
    // The eye's y and z, the centre's x and y, and the view's height, in centimetres.
    for (line, stored) in [
        ("field-oak --set life.age=0.6", [16.989, 55.318, 0.0, 10.632, 29.84]),
        ("twin-oaks --set life.age=3", [42.31, 704.688, 260.0, 55.112, 377.704]),
        ("scots-pine --set life.age=14.5", [48.98, 1639.535, 0.0, 367.673, 895.069]),
        ("pollard --set life.age=17", [64.566, 2141.314, 0.0, 480.795, 1169.004]),
    ] {
        let stage = &Folder::new().json(&format!("info {} --json", linked(line)))["stage"];
        let found =
            [&stage["eye"][1], &stage["eye"][2], &stage["center"][0], &stage["center"][1], &stage["height"]];
        assert!(
            found.iter().zip(stored).all(|(found, stored)| (found.as_f64().unwrap() - stored).abs() < 0.01),
            "{stage}"
        );
    }
}

#[test]
fn a_link_says_its_version_and_version_1_refuses_the_later_keys() {
    let folder = Folder::new();
    for (link, file) in [("beech", "presets/v1/beech.toml"), ("beech&version=2", "presets/beech.toml")] {
        folder.run(&format!("convert {} -o a.toml", linked(link)));
        assert_eq!(folder.read("a.toml"), std::fs::read(project(file)).unwrap());
    }
    folder.refuses(&format!("info {}", linked("beech&version=3")), 1, &["version 3", "Update"]);
    folder.refuses(&format!("info {}", linked("beech&version=new")), 1, &["version", "\"new\""]);
    folder.write("old.toml", "[life]\nage = 5\nflat_top = 0.5\n[leaves]\ntilt = 20");
    folder.refuses("info old.toml", 1, &["old.toml, line 3", "life.flat_top", "version = 2"]);
    folder.write("old.toml", "[life]\n[[animate]]\nkey = 'life.flowering'\ntimes = [0]\nvalues = [1]");
    folder.refuses("info old.toml", 1, &["old.toml, line 3", "life.flowering", "version = 2"]);
}
