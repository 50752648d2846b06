//! The whole notation of L-systems, against closed formulas and a plain reading of it.

use std::collections::HashSet;

use fractree::{Scene, ShapeKind};
use glam::{DQuat, DVec3};
use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use crate::support::{Folder, change, changed, corners, corpus, preset, render, scene};

fn system(axiom: &str, order: u32, rules: &str, more: &str) -> String {
    format!("[lsystem]\naxiom = '''{axiom} '''\norder = {order}\nrules = '''\n{rules}\n'''\n{more}")
}

fn drawn(scene: &Scene, kind: ShapeKind) -> Vec<Vec<DVec3>> {
    scene.shapes(1e3).unwrap().iter().filter(|shape| shape.kind == kind).map(corners).collect()
}

fn lines(toml: &str) -> Vec<Vec<DVec3>> {
    drawn(&scene(toml), ShapeKind::Line)
}

fn lengths(toml: &str) -> Vec<f64> {
    lines(toml).iter().map(|line| (line[0].distance(line[1]) * 1e9).round() / 1e9).collect()
}

fn end(toml: &str) -> DVec3 {
    lines(toml).last().unwrap()[1]
}

#[test]
fn expressions_have_their_usual_values() {
    let cases = [
        ("2+3*4", 14.0),
        ("2^3^2", 512.0),
        ("5+-2^2", 1.0),
        ("8/2/2 - 1 - .5", 0.5),
        ("2^-1", 0.5),
        ("(1<2) + (2<=2) + (3=3) + (3==4) + (1!=2) + !0", 5.0),
        ("1 + (0 & 1/0) + (2 || 1/0) + (1 | 0 && 0)", 3.0),
        ("sqrt(16) + abs(-1) + floor(1.7) + ceil(1.2) + min(3, 4) + max(3, 4)", 15.0),
        ("sin(30) + cos(60) + tan(45) + log(exp(2))", 4.0),
        ("r ∗ 2 − 1e-1", 2.9),
    ];
    for (text, value) in cases {
        assert_eq!(
            lengths(&system(&format!("F({text})"), 0, "", "constants = { r = 1.5 }")),
            [value],
            "{text}"
        );
    }
}

#[test]
fn the_first_rule_that_fits_rewrites_each_module() {
    let rules = "p1 : A(s) : s > 2 -> F(s)A(s-1)\nA(s) : * --> F(9)\nA(s, t) → F(s*t)\nB ->";
    assert_eq!(lengths(&system("A(4)BA(2,3)A", 5, rules, "")), [4.0, 3.0, 9.0, 6.0]);
    let table = "[lsystem]\naxiom = 'A(4)'\norder = 5\n[lsystem.rules]\n'A(s) : s > 2' = 'F(s)A(s-1)'\n'A(s)' = 'F(9)'";
    assert_eq!(lengths(table), [4.0, 3.0, 9.0]);
    // What has settled at both ends keeps its order.
    assert_eq!(
        lengths(&system("A(1)", 3, "A(n) -> F(n)A(n+1)F(10*n)F(n/2)", "")),
        [1.0, 2.0, 3.0, 30.0, 1.5, 20.0, 1.0, 10.0, 0.5]
    );
    let context = "A(a)B(b) < C(c) > [D(d)]E(e) : a < e -> F(a)F(b)F(c)F(d)F(e)";
    assert_eq!(lengths(&system("A(1)[X]B(2)[C(3)[D(4)Y]E(5)]", 1, context, "")), [1.0, 2.0, 3.0, 4.0, 5.0]);
}

/// Walks the string for each neighbour.
fn neighbour(string: &[char], index: usize, is_left: bool) -> Option<char> {
    let mut depth = 0;
    let way: Vec<char> =
        if is_left { string[..index].iter().rev().copied().collect() } else { string[index + 1..].into() };
    for symbol in way {
        match (symbol, is_left) {
            (']', true) | ('[', false) => depth += 1,
            (']', false) if depth == 0 => return None,
            ('[' | ']', _) => depth = 0.max(depth - 1),
            ('A' | 'B' | 'C', _) if depth == 0 => return Some(symbol),
            _ => {}
        }
    }
    None
}

/// A turtle whose frame is a rotation of the first one.
fn walk(string: &[char], degrees: f64, tropism: DVec3) -> Vec<Vec<DVec3>> {
    let (mut place, mut frame, mut saved, mut lines) = (DVec3::ZERO, DQuat::IDENTITY, Vec::new(), Vec::new());
    let (angle, mut cut_at) = (degrees.to_radians(), None);
    for symbol in string {
        match symbol {
            '[' => saved.push((place, frame)),
            ']' => {
                cut_at = cut_at.filter(|depth| *depth < saved.len());
                (place, frame) = saved.pop().unwrap();
            }
            _ if cut_at.is_some() => {}
            '%' => cut_at = Some(saved.len()),
            'F' | 'f' => {
                let heading = frame * DVec3::Y;
                lines.extend((*symbol == 'F').then(|| vec![place, place + heading]));
                (place, frame) = (place + heading, DQuat::from_scaled_axis(heading.cross(tropism)) * frame);
            }
            '+' | '-' => frame *= DQuat::from_rotation_z(if *symbol == '+' { angle } else { -angle }),
            '^' | '&' => frame *= DQuat::from_rotation_x(if *symbol == '^' { angle } else { -angle }),
            '/' | '\\' => frame *= DQuat::from_rotation_y(if *symbol == '/' { angle } else { -angle }),
            '|' => frame *= DQuat::from_rotation_z(std::f64::consts::PI),
            '$' if DVec3::Y.cross(frame * DVec3::Y).length() > 1e-9 => {
                let (heading, left) = (frame * DVec3::Y, DVec3::Y.cross(frame * DVec3::Y).normalize());
                frame = DQuat::from_mat3(&glam::DMat3::from_cols(-left, heading, heading.cross(left)))
                    .normalize();
            }
            _ => {}
        }
    }
    lines
}

#[test]
fn random_grammars_with_context_in_space_match_a_plain_reading() {
    let (mut rng, mut total) = (Xoshiro256PlusPlus::seed_from_u64(17), 0);
    let parts = [
        "A",
        "B",
        "C",
        "F",
        "F",
        "F",
        "f",
        "+",
        "-",
        "&",
        "^",
        "/",
        "\\",
        "|",
        "$",
        "[+FA]",
        "[&B[C]F]",
        "[F%F[A]B]",
    ];
    for _ in 0..150 {
        let mut word =
            |count: usize| (0..count).map(|_| *parts.choose(&mut rng).unwrap()).collect::<String>();
        let (axiom, successors) = (word(6) + "FABC", [(); 6].map(|()| word(5)));
        let mut pick = || *['A', 'B', 'C', '*'].choose(&mut rng).unwrap();
        let rules: Vec<_> =
            "ABCABC".chars().zip(successors).map(|(own, to)| (pick(), own, pick(), to)).collect();
        let mut string: Vec<char> = axiom.chars().collect();
        for _ in 0..4 {
            let rewritten = |index: usize| {
                let fits = |wanted: char, is_left| {
                    wanted == '*' || neighbour(&string, index, is_left) == Some(wanted)
                };
                let rule = rules
                    .iter()
                    .find(|rule| rule.1 == string[index] && fits(rule.0, true) && fits(rule.2, false));
                rule.map_or(vec![string[index]], |rule| rule.3.chars().collect())
            };
            string = (0..string.len()).flat_map(rewritten).collect();
        }
        let (degrees, pull) = (rng.random_range(5.0..100.0), rng.random_range(-0.3f64..0.3).max(0.0));
        let printed: Vec<_> =
            rules.iter().map(|(left, own, right, to)| format!("{left} < {own} > {right} -> {to}")).collect();
        let more = format!("angle = {degrees}\ntropism = [{pull}, -{pull}, 0]\nignore = 'Ff+-&^/\\|$%'");
        let toml = system(&axiom, 4, &printed.join("\n"), &more);
        let (actual, expected) = (lines(&toml), walk(&string, degrees, DVec3::new(pull, -pull, 0.0)));
        assert_eq!(actual.len(), expected.len(), "{toml}");
        assert!(actual.concat().iter().zip(expected.concat()).all(|(a, b)| a.distance(b) < 1e-6), "{toml}");
        total += actual.len();
    }
    assert!(total > 3000);
}

#[test]
fn each_axis_turns_the_way_that_the_book_says() {
    let cases = [
        ("+F", -DVec3::X),
        ("&F", -DVec3::Z),
        ("^F", DVec3::Z),
        ("\\^F", -DVec3::X),
        ("/^F", DVec3::X),
        ("+$+F", DVec3::Z),
    ];
    for (axiom, place) in cases {
        assert!(end(&system(axiom, 0, "", "")).distance(place) < 1e-12, "{axiom}");
    }
    assert!(
        end(&system("F(2)+(30)F(1)", 0, "", "")).distance(DVec3::new(-0.5, 2.0 + 0.75f64.sqrt(), 0.0))
            < 1e-12
    );
}

#[test]
fn symbols_that_have_rules_stay_variables_and_scenes_keep_their_figures() {
    assert_eq!(end(&system("F&F%F$F", 1, "& -> &\n% -> %\n$ -> $", "")), DVec3::Y * 4.0);
    assert_eq!(end(&system("F(F)", 1, "( -> F", "")), DVec3::Y * 3.0);
    assert_eq!(
        (end(&system("FGFl", 0, "", "")), end(&system("FGF", 0, "", "move = 'G'"))),
        (DVec3::Y * 2.0, DVec3::Y * 3.0)
    );
    let dragon = |order| system("Fl", order, "Fl -> Fl+Fr+\nFr -> -Fl-Fr", "");
    assert_eq!(lines(&dragon(10)).len(), 1024);
    assert!((end(&dragon(10)).length() - 32.0).abs() < 1e-9);
    assert!(render(&scene(&dragon(60)), 0.0, 64, 64).iter().any(|byte| *byte < 200));
    let koch = "[lsystem]\nangle = 60\norder = 2\nrules = { F = 'F -> F+F--F+F' }";
    assert!(lines(koch).len() == 16 && (end(koch).length() - 9.0).abs() < 1e-9);
}

#[test]
fn polygons_nest_and_fill_their_true_area_flat_or_in_space() {
    let nested = scene(&system("{.F+F[{.G.+G.}]+f}F", 0, "", ""));
    let polygons = drawn(&nested, ShapeKind::Polygon);
    assert_eq!((polygons[0].len(), polygons[1].len(), drawn(&nested, ShapeKind::Line).len()), (3, 4, 1));
    // An L of three squares, which is not convex.
    let view =
        "colors = ['black']\n[style]\nbackground = 'none'\n[camera]\ncenter = [1, 1]\nheight = 4\nlens = 0";
    for volume in [false, true] {
        let toml = system("{F(2)-F-F+F-F-F(2)}", 0, "", &format!("volume = {volume}\n{view}"));
        let alphas: Vec<u8> = render(&changed(scene(&toml), "lsystem.heading=83"), 0.0, 200, 200)
            .chunks(4)
            .map(|pixel| pixel[3])
            .collect();
        let area = alphas.iter().map(|alpha| f64::from(*alpha) / 255.0).sum::<f64>() / 2500.0;
        assert!((area - 3.0).abs() < 0.02, "{area}");
        let seams = alphas.windows(5).filter(|run| run[0] == 255 && run[4] == 255 && run[2] < 240).count();
        assert!(seams < 5, "{seams}");
    }
}

#[test]
fn weights_are_shares_and_the_seed_chooses() {
    let toml = system(
        "B(4000)",
        4001,
        "B(n) : n > 0 -> AB(n-1)\nA -> (0.2) F(1)\n -> (3/5) F(2)\nA -> (.2) F(3)",
        "",
    );
    let all = lengths(&toml);
    for (length, share) in [(1.0, 0.2), (2.0, 0.6), (3.0, 0.2)] {
        assert!((all.iter().filter(|own| **own == length).count() as f64 / 4000.0 - share).abs() < 0.025);
    }
    assert!(all == lengths(&toml) && all != lengths(&format!("seed = 1\n{toml}")));
}

#[test]
fn widths_colours_constants_gravity_and_jitter_act() {
    let shapes =
        scene(&system("!(0.2)F'(2)!F", 0, "", "colors = ['red', 'lime', 'blue']")).shapes(0.0).unwrap();
    assert_eq!(
        (shapes[0].width, shapes[0].color, shapes[1].color),
        (0.2, [255, 0, 0, 255], [0, 0, 255, 255])
    );
    assert!((shapes[1].width - 0.14).abs() < 1e-12);

    let track = "[[animate]]\nkey = 'lsystem.constants.d'\ntimes = [0, 2]\nvalues = [1, 5]\nease = 'linear'";
    let animated = scene(&system("F(d)", 0, "", &format!("constants = {{ d = 1 }}\n{track}")));
    assert_eq!(animated.shapes(1.0).unwrap()[0].points[1], [0.0, 3.0]);
    let tuned =
        changed(scene(&system("A", 1, "A -> F(d)", "constants = { d = 1 }")), "lsystem.constants.d=7");
    assert_eq!(drawn(&tuned, ShapeKind::Line)[0][1].y, 7.0);
    assert_eq!(drawn(&changed(tuned, "lsystem.rules.A=FFF"), ShapeKind::Line).len(), 3);

    // A level limb that turns at a rate of g·cos θ has come down by ln(cosh g) / g of its length.
    for order in [7, 10] {
        let sag = end(&system("F", order, "F -> FF", "heading = 0\ngravity = 0.8")).y / f64::from(1 << order);
        assert!((sag + 0.8f64.cosh().ln() / 0.8).abs() < 0.005, "{sag}");
    }
    let jittered = lengths(&system("F", 9, "F -> FF", "length_jitter = 0.5"));
    assert!(
        jittered.iter().all(|length| (0.5..=1.5).contains(length))
            && jittered.iter().any(|length| *length > 1.45)
    );
}

#[test]
fn the_hilbert_curve_visits_every_cell_and_the_sunflower_has_its_spiral() {
    let cells: HashSet<_> = drawn(&preset("hilbert-3d", "lsystem.order=4"), ShapeKind::Line)
        .concat()
        .iter()
        .map(|point| point.as_ivec3())
        .collect();
    let spread = cells.iter().copied().reduce(glam::IVec3::max).unwrap()
        - cells.iter().copied().reduce(glam::IVec3::min).unwrap();
    assert_eq!((cells.len(), spread), (4096, glam::IVec3::splat(15)));
    // Growth at a tip takes linear time, so this order is no strain.
    let last = lines(&system("A(1)", 100_000, "A(n) -> +(137.5)[f(n^0.5)F(0)]A(n+1)", "")).pop().unwrap()[0];
    assert!((last.length() - 1e5f64.sqrt()).abs() < 1e-6);
}

#[test]
fn turtle_plants_grow_sway_in_one_piece_and_stand_in_forests() {
    let flat = system(
        "A(1)",
        7,
        "A(s) -> F(s)[+A(s*0.7)][-A(s*0.7)]",
        "angle = 30\n[wind]\nstrength = 1\n[growth]\nseconds = 5",
    );
    for plant in [scene(&flat), preset("honda", "lsystem.order=6 wind.strength=1")] {
        let at = |seconds| {
            plant
                .shapes(seconds)
                .unwrap()
                .iter()
                .filter(|shape| shape.kind == ShapeKind::Line)
                .map(corners)
                .collect::<Vec<_>>()
        };
        assert!(at(0.0).is_empty() && !at(1.5).is_empty() && at(1.5).len() < at(20.0).len());
        let (now, later, size) =
            (at(20.0), at(21.0), at(20.0).concat().iter().map(|point| point.y).fold(0.0, f64::max));
        assert!(now.iter().zip(&later).any(|(a, b)| a[1].distance(b[1]) > 0.005 * size));
        for (line, other) in now.iter().zip(&later).skip(1) {
            assert!(now.iter().any(|bearer| bearer[1].distance(line[0]) < 1e-9 * size));
            assert!((line[0].distance(line[1]) - other[0].distance(other[1])).abs() < 1e-9 * size);
        }
        assert!(change(&render(&plant, 20.0, 160, 120), &render(&plant, 21.0, 160, 120)) > 0.1);
    }
    for (name, forest) in
        [("leafy-bush", "forest.count=40"), ("english-oak", "forest.count=40 forest.species=['honda']")]
    {
        assert!(
            change(&render(&preset(name, ""), 20.0, 160, 90), &render(&preset(name, forest), 20.0, 160, 90))
                > 2.0
        );
    }
}

#[test]
fn a_rewritten_figure_looks_like_the_same_one_unrewritten() {
    for more in ["", "thickness = 0.01"] {
        let picture = |step: &str| {
            let toml = system(
                "X",
                6,
                &format!("X -> {step}[+X][-X]{step}X\n{} -> {step}{step}", step.replace('1', "s")),
                &format!("angle = 25\n{more}"),
            );
            render(&scene(&format!("{toml}\n[camera]\ncenter = [0, 64]\nheight = 150")), 0.0, 300, 300)
        };
        let difference = crate::support::difference(&picture("F"), &picture("F(1)"), 300);
        assert!(difference < 0.12, "{difference}");
    }
}

#[test]
fn faults_name_their_rule_and_column() {
    let folder = Folder::new();
    let deep = format!("A(s) -> F({}s{})", "(".repeat(9999), ")".repeat(9999));
    let cases: [(&str, &[&str]); 9] = [
        ("A(s) -> F(1/(s-1))", &["A(s) -> F(1/(s-1))", "column 12", "division by zero", "order 1"]),
        ("B -> F\nA(s) -> F(z)", &["line 6", "column 11", "unknown name \"z\""]),
        ("A(s) -> F(min(s))", &["column 11", "2 arguments"]),
        ("A(s) -> F(s+1", &["column 10", "never closed"]),
        ("A(s) -> F[+F", &["column 10", "never closed"]),
        ("A(s) : s > -> F", &["column 11", "expected"]),
        ("A(s) -> F(sqrt(-s))", &["column 11", "no real value"]),
        ("(A → AB), (B → A)", &["a line of its own"]),
        (&deep, &["nests more than 64"]),
    ];
    for (rules, words) in cases {
        folder.write("a.toml", system("A(1)", 3, rules, ""));
        folder.refuses("render a.toml -o a.json", 1, &[&["a.toml"], words].concat());
    }
    // 2^22 modules fit, and 2^23 do not.
    folder.write("a.toml", system("A(1)", 100_000, "A(s) -> A(s)A(s)", ""));
    folder.refuses("info a.toml", 1, &["8 million modules", "fits is 22"]);
    folder.write("a.ls", "/* two\nlines */\n#define r 2\nSTART : A(1)\np1 : A(s) -> F(s)\\\n  A(s/q)\n");
    folder.refuses("info a.ls", 1, &["a.ls, line 5", "unknown name \"q\""]);
}

#[test]
fn files_of_the_program_lsys_open_convert_and_draw() {
    let text = "#define maxgen 3 /* order */\r\n#define h 0.25\r\n#define r 2*h\r\n#define delta 90\r\n#ignore +\r\nSTART : A(8)\r\n\
                p1 : A(s) : * -> F(s)+\\\r\n\tA(s*r)~Leaf(0)\r\n";
    let read = Scene::from_bytes("a.LS", text.as_bytes()).unwrap();
    assert_eq!(
        (drawn(&read, ShapeKind::Line)[2][1], drawn(&read, ShapeKind::Leaf).len()),
        (DVec3::new(-4.0, 6.0, 0.0), 3)
    );
    for file in corpus("ls") {
        let scene = Scene::open(&file).unwrap();
        assert!(
            scene.shapes(0.0).unwrap()
                == Scene::from_toml("again", &scene.to_toml()).unwrap().shapes(0.0).unwrap()
        );
        let marked = render(&changed(scene.clone(), "style.background=none"), 0.0, 200, 200)
            .chunks(4)
            .filter(|pixel| pixel[3] > 20)
            .count();
        assert!(marked > 100, "{}", file.display());
        // What lsys drew, where that lies beside the file: lines, their length, and the distance of their tips.
        let table = std::fs::read_to_string(file.with_file_name("expected.csv")).unwrap();
        for row in
            table.lines().filter_map(|row| row.strip_prefix(&format!("{},", file.file_name()?.display())))
        {
            let lines = drawn(&scene, ShapeKind::Line);
            let (count, length) =
                (lines.len() as f64, lines.iter().map(|line| line[0].distance(line[1])).sum());
            let distance = (lines.iter().map(|line| line[1].length_squared()).sum::<f64>() / count).sqrt();
            for (actual, expected) in [count, length, distance].into_iter().zip(row.split(',')) {
                assert!(
                    (actual / expected.trim().parse::<f64>().unwrap() - 1.0).abs() < 2e-4,
                    "{}: {actual}, not {expected}",
                    file.display()
                );
            }
        }
    }
}

#[test]
fn random_text_is_read_or_refused_and_never_panics() {
    let words = [
        "A",
        "F",
        "Fl",
        "(s)",
        "(s,t)",
        "(1)",
        "(s/0)",
        "(1e300*s)",
        "(",
        ")",
        "[",
        "]",
        "{",
        "}",
        ".",
        "<",
        ">",
        ":",
        "->",
        "→",
        "\n",
        "\n",
        "%",
        "$",
        "&",
        "~L",
        "@",
        "!",
        "'",
        "G",
        "K",
        "L",
        "s",
        "=",
        "*",
        ",",
        "-",
        "−",
        "+",
        "t(0,1,0,9)",
        "A(s) -> ",
        "\\\n",
        "/*",
        "#define s ",
    ];
    let (mut rng, mut drawn) = (Xoshiro256PlusPlus::seed_from_u64(3), 0);
    for _ in 0..6000 {
        let text: String = (0..rng.random_range(1..9)).map(|_| *words.choose(&mut rng).unwrap()).collect();
        let file = format!(
            "#define maxgen 3\n#define plant 1\nSTART : A(1)F\n{}{text}",
            if rng.random() { "A(s) -> " } else { "" }
        );
        drawn += usize::from(
            Scene::from_bytes("a.ls", file.as_bytes()).and_then(|scene| scene.shapes(0.0)).is_ok(),
        );
    }
    assert!((300..5000).contains(&drawn), "{drawn}");
}
