//! glTF, read by Khronos's validator and by three.js.

use glam::DVec3;
use serde_json::Value;

use crate::support::{Folder, project};

/// It must be valid, without even a warning. `times` are those at which its vertices are wanted.
fn open(folder: &Folder, name: &str, times: &str) -> Value {
    let script = project("tests/node/model.js").display().to_string().replace(' ', "~");
    let model: Value =
        serde_json::from_slice(&folder.tool("node", &format!("{script} {name} {times}"))).unwrap();
    let issues = &model["issues"];
    assert!(issues["numErrors"] == 0 && issues["numWarnings"] == 0, "{name}: {issues}");
    model
}

fn points(list: &Value) -> Vec<DVec3> {
    let point = |point: &Value| DVec3::from([0, 1, 2].map(|axis| point[axis].as_f64().unwrap_or(0.0)));
    list.as_array().into_iter().flatten().map(point).collect()
}

fn vertices(model: &Value, pose: usize) -> Vec<DVec3> {
    model["poses"][pose].as_object().unwrap().values().flat_map(points).collect()
}

fn bounds(points: &[DVec3]) -> [DVec3; 2] {
    [DVec3::min, DVec3::max].map(|pick| points.iter().copied().reduce(pick).unwrap())
}

/// Of each branch, in metres.
fn tips(folder: &Folder, line: &str) -> Vec<DVec3> {
    folder.run(&format!("render {line} -o a.json"));
    let geometry: Value = serde_json::from_slice(&folder.read("a.json")).unwrap();
    let shapes = geometry["shapes"].as_array().unwrap().iter();
    shapes
        .filter(|shape| shape["kind"] != "leaf")
        .map(|shape| points(&shape["points"]).pop().unwrap() / 100.0)
        .collect()
}

#[test]
fn every_kind_of_figure_is_a_valid_model_within_its_budget() {
    let folder = Folder::new();
    for scene in [
        "oak",
        "classic",
        "pythagoras",
        "coral",
        "hilbert",
        "honda",
        "leafy-bush",
        "campion",
        "hilbert-3d",
        "winter-elm",
    ] {
        let name = format!("{scene}.glb");
        folder.run(&format!("record {scene} -o {name} --triangles 30000 --fps 4 --duration 2"));
        let info = &open(&folder, &name, "")["info"];
        assert!((500..=30_000).contains(&info["totalTriangleCount"].as_u64().unwrap()), "{scene}: {info}");
        assert!(info["hasSkins"] == true && info["animationCount"] == 1, "{scene}");
    }
    folder.refuses("render fern -o a.glb", 1, &["fern", "cloud of points"]);
    folder.refuses("render hilbert --triangles 100 -o a.glb", 1, &["one curve", "--triangles"]);
    folder.refuses("render oak --triangles 100 -o a.png", 2, &["--triangles", ".glb"]);
    assert!(!folder.path("a.glb").exists());
}

#[test]
fn a_tree_keeps_its_outline_on_a_small_budget_and_reopens() {
    let folder = Folder::new();
    let scene = "english-oak --set seed=5";
    folder.run(&format!("record {scene} --loop -o usual.glb"));
    folder.run(&format!("render {scene} --triangles 3000 -o small.glb"));
    folder.run(&format!("render {scene} --triangles 3000 --height 2 -o low.glb"));
    assert!(folder.read("usual.glb").len() < 10_000_000);
    let [usual, small, low] = ["usual.glb", "small.glb", "low.glb"].map(|name| open(&folder, name, "0"));
    assert!(small["info"]["totalTriangleCount"].as_u64().unwrap() <= 3000 && usual["seconds"] == 6);
    let [wood, leaves] = [0, 1].map(|index| &usual["materials"][index]);
    assert!(leaves["doubleSided"] == true && leaves["alphaMode"] == "MASK" && wood["doubleSided"] != true);
    assert!(
        [wood, leaves]
            .iter()
            .all(|material| material["pbrMetallicRoughness"]["baseColorTexture"].is_object())
    );
    let [whole, coarse, low] = [usual, small, low].map(|model| bounds(&vertices(&model, 0)));
    let size = whole[0].distance(whole[1]);
    assert!(
        (0..2).all(|end| (whole[end] - coarse[end]).abs().max_element() < 0.06 * size),
        "{whole:?} {coarse:?}"
    );
    assert!((low[1].y - 2.0).abs() < 0.2 && low[0].y.abs() < 0.05, "{low:?}");
    for (source, output) in [(scene, "a.png"), ("small.glb", "b.png")] {
        folder.run(&format!("render {source} --size 96x64 -o {output}"));
    }
    assert!(folder.decode("a.png") == folder.decode("b.png"));
}

#[test]
fn skinned_tips_go_where_the_geometry_has_them_and_the_loop_closes() {
    let folder = Folder::new();
    let grammar =
        "axiom = 'A'\nrules = 'A -> F[&FA]/(120)[&FA]/(120)[&A]'\norder = 4\nangle = 30\nthickness = 0.02";
    folder.write("turtle.toml", format!("[lsystem]\n{grammar}\n[wind]\nstrength = 0.9"));
    let thin = "--set wind.strength=0.9 --set tree.thickness=0.004";
    for scene in [
        format!("classic --set tree.depth=5 {thin}"),
        format!("english-oak --set tree.depth=3 --set leaves.shape=none {thin}"),
        "turtle.toml".into(),
    ] {
        folder.run(&format!("record {scene} --loop --fps 2 -o a.glb"));
        let model = open(&folder, "a.glb", "0 1.5 4 6");
        let [first, early, late, last] = [0, 1, 2, 3].map(|pose| vertices(&model, pose));
        assert!(first.iter().zip(&last).all(|(a, b)| a.distance(*b) < 1e-5), "{scene}");
        // A frame of the loop carries its time and its period to the geometry.
        let [early_tips, late_tips] = [3, 8].map(|frame| {
            folder.run(&format!(
                "record {scene} --loop --fps 2 --frames {frame}..{} --size 32x32 -o %d.png",
                frame + 1
            ));
            tips(&folder, &format!("{frame}.png"))
        });
        // The vertex that is nearest to a tip must move as the tip does.
        let (mut moved, mut missed, height) = (0.0, 0.0, bounds(&early)[1].y);
        for (before, after) in early_tips.iter().zip(&late_tips) {
            let nearest = (0..early.len())
                .min_by(|a, b| early[*a].distance(*before).total_cmp(&early[*b].distance(*before)))
                .unwrap();
            moved += before.distance(*after);
            missed += (late[nearest] - early[nearest]).distance(after - before);
            assert!(early[nearest].distance(*before) < 0.02 * height, "{scene}");
        }
        assert!(
            moved > 0.005 * height * early_tips.len() as f64 && missed < 0.05 * moved,
            "{scene}: {missed} of {moved}"
        );
    }
}
