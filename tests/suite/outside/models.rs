//! glTF and STL, read by Khronos's validator, three.js and trimesh.

use glam::DVec3;
use serde_json::Value;

use crate::support::{Folder, PROGRAM, project};

/// It must be valid, without even a warning. `times` are those at which its vertices are wanted.
fn open(folder: &Folder, name: &str, times: &str) -> Value {
    let script = project("tests/node/model.js").display().to_string().replace(' ', "~");
    let model: Value =
        serde_json::from_slice(&folder.tool("node", &format!("{script} {name} {times}"))).unwrap();
    let issues = &model["issues"];
    assert!(issues["numErrors"] == 0 && issues["numWarnings"] == 0, "{name}: {issues}");
    model
}

fn meshes(folder: &Folder, line: &str) -> Value {
    let script = project("tests/meshes.py").display().to_string().replace(' ', "~");
    serde_json::from_slice(&folder.tool("python3", &format!("{script} {line}"))).unwrap()
}

fn notes(folder: &Folder, line: &str) -> String {
    String::from_utf8(folder.command(PROGRAM, line).output().unwrap().stderr).unwrap()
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
        let model = open(&folder, &name, "");
        let (info, document) = (&model["info"], &model["document"]);
        let joints = document["skins"][0]["joints"].as_array().unwrap().len();
        assert!(joints <= 256 && model["moving"] == joints, "{scene}: {} of {joints}", model["moving"]);
        assert!(
            document["animations"][0]["name"] == "wind" && document["animations"][1]["name"] == "sway-loop"
        );
        assert!(
            document["samplers"].as_array().into_iter().flatten().all(|own| own["wrapS"] == own["wrapT"])
        );
        assert!(matches!(meshes(&folder, &name)["wood"]["open_edges"].as_u64(), None | Some(0)), "{scene}");
        assert!((500..=30_000).contains(&info["totalTriangleCount"].as_u64().unwrap()), "{scene}: {info}");
        assert!(info["hasSkins"] == true, "{scene}");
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
    let [wood, leaves] = [0, 1].map(|index| &usual["document"]["materials"][index]);
    assert!(
        wood["normalTexture"].is_object()
            && leaves["extensions"]["KHR_materials_diffuse_transmission"].is_object()
    );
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

#[test]
fn wood_is_closed_at_its_elbows_and_spreads_into_roots() {
    let folder = Folder::new();
    folder.write("elbows.toml", "[lsystem]\naxiom = 'F+F&F'\norder = 0\nthickness = 0.15");
    for scene in ["elbows.toml", "english-oak --triangles 700", "english-oak", "pollard --set life.age=30"] {
        folder.run(&format!("render {scene} -o a.glb"));
        assert_eq!(meshes(&folder, "a.glb")["wood"]["is_volume"], true, "{scene}");
    }
    let [plain, rooted] = [0, 1].map(|roots| {
        folder.run(&format!("render english-oak --set tree.depth=1 --set tree.roots={roots} -o a.glb"));
        let foot = points(&open(&folder, "a.glb", "0")["poses"][0]["wood"])
            .into_iter()
            .filter(|point| point.y == 0.0);
        foot.map(DVec3::length)
            .fold([f64::MAX, 0.0], |[least, most], radius| [least.min(radius), most.max(radius)])
    });
    assert!(
        plain[1] < 1.01 * plain[0] && rooted[1] > 1.5 * plain[1] && rooted[0] < 1.1 * plain[1],
        "{plain:?}, {rooted:?}"
    );
}

#[test]
fn at_any_budget_a_crown_has_the_pictures_outline_and_cover_and_stays_above_the_ground() {
    let (folder, mut faults) = (Folder::new(), Vec::new());
    for (name, metres) in [("spruce", 26), ("field-oak --set life.age=40", 16)] {
        let view = format!("camera.center=[0,{},0] --set camera.height={}", 45 * metres, 100 * metres);
        let flat = "--set camera.lens=0 --set camera.tilt=0 --set style.background=none";
        let scene = format!("{name} --set wind.strength=0 {flat} --set {view}");
        folder.run(&format!("render {scene} --size 300x300 --detail high -o a.png"));
        for triangles in [300, 1500, 20_000] {
            folder.run(&format!("render {scene} --triangles {triangles} -o a.glb"));
            let found = meshes(&folder, &format!("a.glb a.png {} {metres}", 0.45 * f64::from(metres)));
            let [cover, outline, lowest] =
                [&found["cover"], &found["outline"], &found["leaves"]["bounds"][0][1]]
                    .map(|own| own.as_f64().unwrap());
            let is_kept = (0.8..1.25).contains(&cover) && outline > 0.8 && lowest > -1e-6;
            faults.extend(
                (!is_kept).then(|| format!("{name} in {triangles}: {cover:.2}, {outline:.2}, {lowest:.2}")),
            );
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn a_small_model_is_a_small_file_and_levels_and_joints_are_as_asked() {
    let folder = Folder::new();
    folder.run("record english-oak --triangles 500 -o small.glb");
    assert!(folder.read("small.glb").len() < 400_000);
    folder.run("record english-oak --triangles 16000 --lods 3 --joints 600 --fps 2 -o a.glb");
    let model = open(&folder, "a.glb", "0");
    let document = &model["document"];
    assert_eq!(document["materials"][0]["name"], "english-oak_wood");
    assert!((400..=600).contains(&model["moving"].as_u64().unwrap()));
    for (level, most) in [16_000, 4000, 1000].into_iter().enumerate() {
        let mesh = &document["meshes"][level];
        let corners = |part: &Value| {
            document["accessors"][part["indices"].as_u64().unwrap() as usize]["count"].as_u64().unwrap()
        };
        let triangles = mesh["primitives"].as_array().unwrap().iter().map(corners).sum::<u64>() / 3;
        assert!(
            mesh["name"] == format!("english-oak_LOD{level}") && (most * 7 / 10..=most).contains(&triangles),
            "{triangles}"
        );
    }
    // The wind's data: none at the foot, the height's own share, and flutter on leaves alone.
    let data = |part: &str, set: usize| -> Vec<f64> {
        serde_json::from_value(model["winds"][part][set].clone()).unwrap()
    };
    let (wood, top) = (points(&model["poses"][0]["wood"]), bounds(&vertices(&model, 0))[1].y);
    for (point, own) in wood.iter().zip(data("wood", 0).chunks(2)) {
        assert!(
            (own[0] - point.y / top).abs() < 0.08 && (point.y > 0.5 || own[1] == 0.0),
            "{point}: {own:?}"
        );
    }
    let most = |part: &str, set: usize| data(part, set).into_iter().skip(1).step_by(2).fold(0.0, f64::max);
    assert!(most("leaves", 0) > 0.84 && most("leaves", 1) == 1.0 && most("wood", 1) == 0.0);
}

#[test]
fn colours_follow_the_srgb_curve_and_what_is_left_out_is_noted() {
    let folder = Folder::new();
    folder.write("grey.toml", "[pythagoras]\ndepth = 1\nfill = '#0a80ee'");
    assert_eq!(notes(&folder, "render grey.toml -o a.glb"), "");
    let found = points(&serde_json::json!([
        open(&folder, "a.glb", "")["document"]["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"]
    ]));
    assert!(found[0].abs_diff_eq(DVec3::new(0.003_035, 0.215_861, 0.854_993), 1e-5), "{found:?}");
    for (line, words) in [
        ("render spruce --set ground.snow=1", "the snow"),
        ("render bonsai", "the pot"),
        ("render twin-oaks --set life.age=5", "the neighbours"),
        ("record english-oak --fps 1", "the growth"),
        ("record a-year --loop --fps 1", "season.time"),
    ] {
        assert!(notes(&folder, &format!("{line} --triangles 500 -o a.glb")).contains(words), "{line}");
    }
}

#[test]
fn a_print_is_one_watertight_solid_of_its_height_with_no_limb_too_thin() {
    let folder = Folder::new();
    for (line, height, width) in [
        ("field-oak --height 0.12", 120.0, 1.0),
        ("spruce --height 6cm --min-width 1.5", 60.0, 1.5),
        ("hilbert-3d --set lsystem.order=2 --height 40mm --set lsystem.thickness=0.001", 40.0, 1.0),
    ] {
        folder.run(&format!("render {line} -o a.stl"));
        let solid = meshes(&folder, "a.stl");
        let [low, high] = bounds(&points(&solid["bounds"]));
        assert!(solid["is_volume"] == true && solid["bodies"] == 1, "{line}: {solid}");
        assert!(
            low.z == 0.0 && (high.z - height).abs() < 1e-3 && folder.read("a.stl").len() < 50_000_000,
            "{line}: {solid}"
        );
        assert!((width..1.3 * width).contains(&solid["thinnest"].as_f64().unwrap()), "{line}: {solid}");
    }
    folder.refuses("render fern -o b.stl", 1, &["fern", "wood"]);
    folder.refuses("render oak --height 120 -o b.stl", 1, &["metres", "12cm"]);
    folder.refuses("render oak --min-width 2 -o b.glb", 2, &["--min-width", ".stl"]);
}

#[test]
fn materials_are_named_by_species_uvs_are_floats_and_levels_that_cannot_shrink_get_a_note() {
    const FLOAT: u64 = 5126;
    let folder = Folder::new();
    let mut names = Vec::new();
    for species in ["field-oak", "wild-cherry"] {
        let said =
            notes(&folder, &format!("render {species} --set life.age=14 --triangles 1000 --lods 6 -o a.glb"));
        assert!(said.contains("can be no smaller"), "{said}");
        let document = &open(&folder, "a.glb", "")["document"];
        names.extend(
            document["materials"].as_array().unwrap().iter().map(|material| material["name"].to_string()),
        );
        for primitive in document["meshes"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|mesh| mesh["primitives"].as_array().unwrap())
        {
            let uvs = primitive["attributes"]["TEXCOORD_0"].as_u64().unwrap();
            assert_eq!(document["accessors"][uvs as usize]["componentType"], FLOAT);
        }
    }
    assert!(
        names.len() >= 4 && names.iter().all(|name| names.iter().filter(|other| *other == name).count() == 1)
    );
}

#[cfg(target_os = "linux")]
#[test]
fn a_long_animation_takes_little_more_memory_than_its_file() {
    let line = "record field-oak --set life.age=30 --duration 120 -o a.glb";
    Folder::new().tool("sh", &format!("-c ulimit~-d~400000;exec~\"$0\"~\"$@\" {PROGRAM} {line}"));
}
