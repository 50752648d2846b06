//! Scene files of every format, as people save them.

use fractree::Scene;

use crate::support::{Folder, PROGRAM, assert_refusal, changed, corpus, preset, project, render, scene};

fn fixture(name: &str) -> String {
    std::fs::read_to_string(project(&format!("tests/fixtures/{name}"))).unwrap()
}

/// These files stand for what users have stored. They must open, and mean the same, in every release.
#[test]
fn version_1_files_open_unchanged() {
    let known: serde_json::Value = serde_json::from_str(&fixture("v1/expected.json")).unwrap();
    for name in ["tree.toml", "pythagoras.toml", "shape.toml", "ifs.toml", "lsystem.toml", "picture.png"] {
        let shapes =
            changed(Scene::open(project(&format!("tests/fixtures/v1/{name}"))).unwrap(), "wind.strength=0")
                .shapes(99.0)
                .unwrap();
        let last = shapes[shapes.len() - 1].points[0];
        assert_eq!(known[name]["shapes"], shapes.len(), "{name}");
        assert!(
            (0..2).all(|axis| (known[name]["last"][axis].as_f64().unwrap() - last[axis]).abs() < 1e-3),
            "{name}"
        );
    }
    let later = Scene::from_toml("new.toml", "version = 3\n[forest]").unwrap_err().to_string();
    assert!(later.contains("later fractree"), "{later}");
}

#[test]
fn encodings_line_ends_and_letter_case_change_nothing() {
    let files = [
        ("toml", format!("# árbol\n{}", fixture("v1/tree.toml"))),
        ("frac", fixture("sprig.frac").replacen("?>", " encoding=\"utf-16\"?><!-- árbol -->", 1)),
        ("ifs", format!("; árbol\n{}", fixture("quirks.ifs"))),
        ("l", format!("; árbol\n{}", fixture("quirks.l"))),
    ];
    for (extension, text) in files {
        let utf16 =
            |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
        let marked = format!("\u{feff}{text}");
        let variants = [
            marked.clone().into_bytes(),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
            utf16(&text, u16::to_le_bytes),
            utf16(&text, u16::to_be_bytes),
            text.chars().map(|c| c as u8).collect(),
            (text.replace('\n', "\r\n") + "\x1a").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            text.split('"')
                .zip(["“", "”"].iter().cycle())
                .flat_map(|(part, quote)| [part, quote])
                .collect::<String>()
                .trim_end_matches('“')
                .into(),
        ];
        let clean =
            Scene::from_bytes(&format!("a.{extension}"), text.as_bytes()).unwrap().shapes(9.0).unwrap();
        for (index, bytes) in variants.iter().enumerate() {
            let scene = Scene::from_bytes(&format!("A.{}", extension.to_uppercase()), bytes);
            assert!(scene.unwrap().shapes(9.0).unwrap() == clean, "{extension}, variant {index}");
        }
    }
}

#[test]
fn whole_and_decimal_forms_agree_and_a_decimal_comma_is_named() {
    assert_eq!(
        scene("[tree]\ndepth = 3.0\nlength = 10").shapes(0.0).unwrap(),
        changed(scene("[tree]"), "tree.depth=3 tree.length=10.0").shapes(0.0).unwrap()
    );
    assert_eq!(
        preset("oak", "style.palette=“dusk”").to_toml(),
        preset("oak", "style.palette=dusk").to_toml()
    );
    let folder = Folder::new();
    folder.write("a.toml", "[tree]\nthickness = 0,5");
    folder.write("a.frac", "<SaveFormat>\n<ReferencePoint><X>0,5</X></ReferencePoint></SaveFormat>");
    folder.write("a.ifs", "a {\n0,5 0 0 0,5 0 0 1\n}");
    folder.write("a.l", "a {\nangle 7,5\naxiom f+f\n}");
    for file in ["a.toml", "a.frac", "a.ifs", "a.l"] {
        folder.refuses(&format!("info {file}"), 1, &[file, "line 2", "decimal point"]);
    }
    folder.refuses("info oak --set tree.thickness=0,5", 1, &["decimal point"]);
    let in_german = folder.command(PROGRAM, "info oak").env("LC_ALL", "de_DE.UTF-8").output().unwrap();
    assert_eq!(in_german.stdout, folder.run("info oak"));
}

#[test]
fn edits_keep_comments() {
    let text = "# mine\n[tree]\ndepth = 3   # not too deep\n";
    assert_eq!(changed(scene(text), "tree.depth=4").to_toml(), text.replace('3', "4"));
}

#[test]
fn a_broken_entry_never_hides_the_good_ones() {
    let folder = Folder::new();
    let expected: [(&str, &[(&str, &str)]); 2] = [
        (
            "quirks.l",
            &[
                ("Koch1", ""),
                ("Joined", ""),
                ("Wrapped", "line 25: Wrapped: \"7-x]\""),
                ("NoAxiom", "no Axiom"),
                ("Closing", ""),
            ],
        ),
        (
            "quirks.ifs",
            &[
                ("corner", ""),
                ("empty", "no maps"),
                ("Pyramid", ""),
                ("on_average", ""),
                ("away", "infinity"),
                ("short", "line 30"),
                ("wandering", ""),
            ],
        ),
    ];
    for (file, entries) in expected {
        folder.write(file, fixture(file));
        let list = folder.json(&format!("list {file} --json"));
        assert_eq!(list.as_array().unwrap().len(), entries.len());
        for (index, (name, error)) in entries.iter().enumerate() {
            assert_eq!(list[index]["name"], *name);
            assert!(
                list[index]["error"]
                    .as_str()
                    .map_or(error.is_empty(), |said| !error.is_empty() && said.contains(error)),
                "{}",
                list[index]
            );
        }
    }
    folder.refuses("info quirks.l --entry WRAPPED", 1, &["wrapped onto a second line"]);
    folder.refuses("info quirks.l --entry koch", 1, &["Did you mean \"Koch1\""]);
}

#[test]
fn ifs_files_keep_their_picture_through_toml_and_back() {
    let folder = Folder::new();
    folder.write("in.ifs", fixture("quirks.ifs"));
    for entry in ["corner", "pyramid"] {
        folder.run(&format!("convert in.ifs --entry {entry} -o between.toml"));
        folder.run("convert between.toml -o out.ifs");
        let draw = |file: &str| render(&Scene::open(folder.path(file)).unwrap(), 0.0, 90, 90);
        assert_eq!(draw("between.toml"), draw("out.ifs"));
    }
    assert_refusal(
        &folder.command(PROGRAM, "convert oak -o oak.ifs").output().unwrap(),
        1,
        &["[tree]", ".toml"],
    );
}

/// Each element that holds a value, with the path to it.
fn xml_values(text: &str) -> Vec<(String, String)> {
    let document = roxmltree::Document::parse(text).unwrap();
    let leaves = document
        .descendants()
        .filter(|node| node.is_element() && !node.children().any(|child| child.is_element()));
    let value = |node: roxmltree::Node| {
        let text = node.text().unwrap_or("").trim();
        let path: Vec<&str> = node.ancestors().map(|node| node.tag_name().name()).collect();
        (path.join("<"), text.parse::<f64>().map_or(text.into(), |number| format!("{:.5}", number + 0.0)))
    };
    leaves.map(value).collect()
}

#[test]
fn frac_keeps_every_value_through_toml_and_loads_in_dot_net() {
    let folder = Folder::new();
    folder.write("Load.cs", fixture("Load.cs"));
    folder.tool("mcs", "Load.cs -r:System.Xml.dll");
    for file in corpus("frac") {
        folder.write("in.frac", std::fs::read(file).unwrap());
        folder.run("convert in.frac -o between.toml");
        let saved = folder.command(PROGRAM, "convert between.toml -o out.frac").output().unwrap();
        assert_eq!(String::from_utf8_lossy(&saved.stderr), "");
        let original = xml_values(&folder.text("in.frac"));
        assert_eq!(xml_values(&folder.text("out.frac")), original);
        assert_eq!(
            xml_values(&String::from_utf8(folder.tool("mono", "Load.exe out.frac")).unwrap()),
            original
        );
    }
    let saved = folder.command(PROGRAM, "convert coral -o coral.frac").output().unwrap();
    assert_refusal(&saved, 0, &["cannot hold", "wind.strength", "fills that change by level"]);
}

#[test]
fn frac_has_y_down_clockwise_angles_and_no_entities() {
    let sprout = "<Transforms><SaveTransform><SizeRatio>1</SizeRatio><BaseRotation>90</BaseRotation><Probability>1</Probability></SaveTransform></Transforms>";
    let xml = format!(
        "<SaveFormat><Steps>1</Steps><PointControls><SavePoint>{sprout}<Point><Y>-10</Y></Point></SavePoint></PointControls></SaveFormat>"
    );
    let shapes = Scene::from_bytes("a.frac", xml.as_bytes()).unwrap().shapes(0.0).unwrap();
    assert_eq!(
        shapes.iter().map(|shape| shape.points[0].map(f64::round)).collect::<Vec<_>>(),
        [[0.0, 10.0], [10.0, 10.0]]
    );
    let entity = "<!DOCTYPE a [<!ENTITY e SYSTEM 'other.txt'>]><SaveFormat><Steps>&e;</Steps></SaveFormat>";
    assert!(Scene::from_bytes("a.frac", entity.as_bytes()).unwrap_err().to_string().contains("DTD"));
}
