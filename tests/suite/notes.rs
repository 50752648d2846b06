//! Never a wrong picture in silence: notes, and errors that show the line as it should be.

use fractree::Scene;

use crate::support::{Folder, PROGRAM, preset_names, scene};

/// The notes, which `info` must both print and list, and how many shapes there are.
fn noted(folder: &Folder, name: &str) -> (String, f64) {
    let output = folder.command(PROGRAM, &format!("info {name} --json")).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr).into_owned();
    assert!(output.status.success(), "{said}");
    let info: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let notes = info["notes"].as_array().unwrap();
    assert!(
        notes.len() == said.lines().count() && notes.iter().all(|note| said.contains(note.as_str().unwrap()))
    );
    (said, info["shapes"].as_f64().unwrap_or(0.0))
}

#[test]
fn no_preset_gives_a_note() {
    let folder = Folder::new();
    let all: String = preset_names().iter().map(|name| noted(&folder, name).0).collect();
    assert_eq!(all, "");
}

#[test]
fn what_would_mislead_gets_a_note_with_its_cause() {
    let folder = Folder::new();
    let half = "{ matrix = [0.5,0,0.5, 0,0.5,0, 0,0,1] }";
    let cases: [(&str, &[&str], Option<f64>); 22] = [
        (
            "[lsystem]\naxiom = 'A'\nangle = 60\norder = 6\nrules = { A = 'B-A-B', B = 'A+B+A' }",
            &["capitals"],
            Some(729.0),
        ),
        (
            "[lsystem]\naxiom = 'F-G-G'\nrules = { F = 'F-G+F+G-F', G = 'GG' }",
            &["lsystem.draw", "lsystem.move"],
            Some(81.0),
        ),
        ("[lsystem]\nrules = { F = '>F<F' }", &["> and <", "@"], Some(16.0)),
        ("[lsystem]\nrules = { F = '\"FF' }", &["column 1", "@"], None),
        (
            "[lsystem]\naxiom = '0'\nrules = { 1 = '11', 0 = '1[0]0' }",
            &["draws nothing", "lsystem.draw"],
            Some(0.0),
        ),
        ("[lsystem]\naxiom = 'F(0)'", &["one point"], None),
        (
            "[lsystem]\naxiom = 'FA(1)'\nrules = 'A(x, y) -> F'",
            &["lsystem.axiom, column 2", "number of arguments"],
            Some(1.0),
        ),
        ("[lsystem]\nrules = \"F -> FF\\nF -> F\"", &["never applies", "weight"], Some(16.0)),
        ("[lsystem]\naxiom = 'F{F{F}'", &["never closed"], Some(1.0)),
        ("[lsystem]\n[leaves]\nshape = 'leaf'", &["leaves.shape", "no L"], None),
        ("[lsystem]\ntaper = 1", &["lsystem.taper", "thickness"], None),
        ("[tree]\nthickness = 0.3\n[style]\nline_width = 2", &["tree.thickness", "style.line_width"], None),
        ("[tree]\ngnarl = 1\n[light]\nazimuth = 3", &["light.azimuth and tree.gnarl", "volume"], None),
        ("[tree]\n[wind]\nspeed = 2", &["wind.speed", "wind.strength"], None),
        ("[pythagoras]\n[leaves]\nshape = 'leaf'", &["leaves.shape"], None),
        ("[tree]\nthickness = 0", &["cannot be seen", "tree.thickness"], None),
        ("[tree]\n[style]\ntrunk = 'white'\ntips = '#fefefe'", &["cannot be seen", "style.background"], None),
        ("[pythagoras]\nfill = 'none'", &["transparent"], None),
        ("[shape]", &["draws nothing", "shape.points"], None),
        ("[tree]\n[camera]\ncenter = [9000, 0]", &["camera.center"], None),
        ("[ifs]\nmaps = [{ offset = [1, 1] }]", &["one point"], None),
        (&format!("[ifs]\nmaps = [{half}, {half}]"), &["one point", "offset = [e, f]"], None),
    ];
    for (toml, words, count) in cases {
        folder.write("a.toml", toml);
        let (said, shapes) = noted(&folder, "a.toml");
        assert!(
            words.iter().all(|word| said.contains(word)) && count.is_none_or(|count| count == shapes),
            "{toml}\n{said}{shapes}"
        );
    }
    let said = folder.command(PROGRAM, "render oak --time 0 -o a.svg").output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&said).contains("--time"));
    for quiet in ["oak --set wind.strength=0 --set leaves.shape=none", "english-oak --set tree.volume=false"]
    {
        assert_eq!(noted(&folder, quiet).0, "");
    }
}

#[test]
fn function_systems_are_read_as_they_were_meant() {
    let folder = Folder::new();
    folder.write("a.ifs", "half {\n.5 0 0 .5 0 0 25\n.5 0 0 .5 1 0 75\n}");
    assert!(noted(&folder, "a.ifs").0.contains("shares"));
    let weights = Scene::open(folder.path("a.ifs")).unwrap().to_toml();
    assert!(weights.contains("weight = 25") && weights.contains("weight = 75"));
    folder.write(
        "a.ifs",
        format!(
            "row {{\n{}}}",
            (0..7).flat_map(|x| [".1 0 0 .1 ".into(), format!("{x} 0\n")]).collect::<String>()
        ),
    );
    assert_eq!(folder.json("info a.ifs --json")["maps"], 7);

    let with =
        |matrix: &str| scene(&format!("[ifs]\nmaps = [{{ matrix = {matrix} }}, {{ offset = [1, 1] }}]"));
    let (mut nested, mut flat) = (with("[[0.5, 0.1], [0, 0.4]]"), with("[0.5, 0.1, 0, 0.4]"));
    assert_eq!(nested.shapes(0.0).unwrap(), flat.shapes(0.0).unwrap());
    for scene in [&mut nested, &mut flat] {
        scene.set("ifs.maps.0.matrix.2", "0.2").unwrap();
    }
    assert_eq!(nested.shapes(0.0).unwrap(), flat.shapes(0.0).unwrap());
}

#[test]
fn a_syntax_error_shows_the_line_as_it_should_be_written() {
    let rules = "[lsystem]\n[lsystem.rules]\n";
    let cases = [
        ("a.toml", format!("{rules}F = F+F--F+F"), "F = \"F+F--F+F\""),
        ("a.toml", format!("{rules}F -> F+F--F+F"), "F = \"F+F--F+F\""),
        ("a.toml", format!("{rules}p1 : A(s) : s = 1 → F(s)"), "\"A(s) : s = 1\" = \"F(s)\""),
        ("a.toml", format!("{rules}A(s) = \"F(s)\""), "\"A(s)\" = \"F(s)\""),
        (
            "a.toml",
            format!("{rules}F = \"FF\"\nF = \"F+F\""),
            "F = [{ to = \"FF\", weight = 1 }, { to = \"F+F\", weight = 1 }]",
        ),
        ("a.toml", "[lsystem]\naxiom = F+F".into(), "axiom = \"F+F\""),
        ("a.toml", "[lsystem]\nangle = 25°".into(), "angle = 25\n"),
        ("a.toml", "[lsystem]\nangle = \"25°\"".into(), "angle = 25\n"),
        ("a.toml", "[lsystem]\nangle = pi/4".into(), "angle = 45\n"),
        (
            "a.toml",
            "[tree]\nbranches = [{ angle = 360/8, scale = 3/4 }]".into(),
            "[{ angle = 45, scale = 0.75 }]",
        ),
        ("a.l", "koch {\n Angle 6\n Axiom F\n F -> F+F--F+F\n}".into(), "F=F+F--F+F"),
        ("a.l", "koch {\n Angle 60°\n Axiom F\n}".into(), "Angle 6"),
        ("a.ifs", "a {\n1/4 0 0 .5 0 0 1\n}".into(), "as 0.25"),
    ];
    for (name, text, right) in cases {
        let message = Scene::from_bytes(name, text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(right) && message.contains(", line "), "{message}");
    }
}

#[test]
fn a_module_that_misses_its_rule_by_an_argument_is_named() {
    let folder = Folder::new();
    folder.write("a.toml", "[lsystem]\naxiom = 'A(1)'\norder = 3\nrules = 'A(x) -> F(x)A(x,1)'");
    let said = String::from_utf8(folder.command(PROGRAM, "render a.toml -o a.svg").output().unwrap().stderr)
        .unwrap();
    assert!(said.contains("column 13: a wrong number of arguments: A has 2 here"), "{said}");
}
