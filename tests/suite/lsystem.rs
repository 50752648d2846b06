//! L-systems against rewriting the string and then interpreting it.

use std::collections::HashMap;

use fractree::Scene;
use glam::DVec2;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::support::{
    Folder, assert_same_points, changed, corpus, difference, drawable_entries, ends, preset, project, render,
    scene,
};

/// A string's symbols, each with the number that follows it, and with its brackets balanced.
fn tokens(text: &str, is_fractint: bool) -> Vec<(char, f64)> {
    let (mut tokens, mut open) = (Vec::new(), 0);
    let mut chars = text.chars().peekable();
    while let Some(symbol) = chars.next() {
        let mut take = |allowed: &str| {
            std::iter::from_fn(|| chars.next_if(|next| allowed.contains(*next))).collect::<String>()
        };
        let letters = if symbol == '@' { take("iq") } else { String::new() };
        let digits = if symbol == '@' || (is_fractint && "\\/c<>".contains(symbol)) {
            take("0123456789.")
        } else {
            String::new()
        };
        let mut number: f64 =
            digits.splitn(3, '.').take(2).collect::<Vec<_>>().join(".").parse().unwrap_or(0.0);
        number = if letters.contains('q') { number.sqrt() } else { number };
        open += i32::from(symbol == '[') - i32::from(symbol == ']');
        if open < 0 {
            break;
        }
        tokens.push((symbol, if letters.contains('i') { 1.0 / number } else { number }));
    }
    tokens.extend((0..open).map(|_| (']', 0.0)));
    tokens
}

fn reference(scene: &Scene, order: u32) -> Vec<Vec<DVec2>> {
    let document: toml_edit::DocumentMut = scene.to_toml().parse().unwrap();
    let system = &document["lsystem"];
    let is_fractint = system.get("dialect").is_some();
    let angle: f64 = system["angle"].to_string().trim().parse().unwrap();
    let rule = |(symbol, to): (&str, &toml_edit::Item)| {
        (symbol.chars().next().unwrap(), tokens(to.as_str().unwrap(), is_fractint))
    };
    let rules: HashMap<char, _> = system["rules"].as_table_like().unwrap().iter().map(rule).collect();
    let mut string = tokens(system["axiom"].as_str().unwrap(), is_fractint);
    for _ in 0..order {
        string =
            string.iter().flat_map(|token| rules.get(&token.0).cloned().unwrap_or(vec![*token])).collect();
    }

    let (mut place, mut headings, mut sense, mut step) =
        (DVec2::ZERO, [if is_fractint { 0.0 } else { 90.0 }; 2], 1.0, 1.0);
    let (mut saved, mut lines) = (Vec::new(), Vec::new());
    for (symbol, number) in string {
        match (symbol, is_fractint) {
            ('F' | 'f', false) | ('f' | 'g' | 'd' | 'm', true) => {
                let start = place;
                place +=
                    DVec2::from_angle(f64::to_radians(headings[usize::from("dm".contains(symbol))])) * step;
                lines.extend(
                    if is_fractint { "fd" } else { "F" }.contains(symbol).then(|| vec![start, place]),
                );
            }
            ('+', _) => headings[0] += sense * angle,
            ('-', _) => headings[0] -= sense * angle,
            ('|', false) => headings[0] += 180.0,
            ('|', true) => headings[0] -= ((360.0 / angle).round() / 2.0).floor() * angle,
            ('\\', true) => headings[1] += sense * number,
            ('/', true) => headings[1] -= sense * number,
            ('!', true) => sense = -sense,
            ('@', _) => step *= number,
            ('[', _) => saved.push((place, headings, sense, step)),
            (']', _) => (place, headings, sense, step) = saved.pop().unwrap(),
            _ => {}
        }
    }
    lines
}

fn assert_matches_reference(scene: &Scene, order: u32, context: &str) {
    let shapes = changed(scene.clone(), &format!("lsystem.order={order}")).shapes(0.0).unwrap();
    assert_same_points(&shapes, &reference(scene, order), &format!("{context} at order {order}"));
}

fn random_string(rng: &mut Xoshiro256PlusPlus, words: &[&str], nesting: u32) -> String {
    let word = |_| match rng.random_range(0..words.len() + 2) {
        index if index < words.len() => words[index].to_owned(),
        _ if nesting > 0 => format!("[{}]", random_string(rng, words, nesting - 1)),
        _ => String::new(),
    };
    (0..4 + nesting).map(word).collect()
}

#[test]
fn random_systems_match_rewriting_then_interpreting() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(3);
    for round in 0..300 {
        let [mut book, mut fractint] = [
            vec!["F", "F", "f", "X", "Y", "+", "-", "|", "@0.7"],
            vec!["f", "g", "d", "m", "x", "y", "+", "-", "|", "!", "\\17", "/90", "@iq3", "c4"],
        ];
        let (words, dialect, symbols) = if round % 2 == 0 {
            (&mut book, "", ["F", "X", "Y"])
        } else {
            (&mut fractint, "dialect = 'fractint'\nheading = 0", ["f", "x", "y"])
        };
        let angle = 360.0 / f64::from(rng.random_range(3..30));
        let rules =
            symbols.map(|symbol| format!("{symbol} = '{}'", random_string(&mut rng, words, 2))).join(", ");
        let toml = format!(
            "[lsystem]\n{dialect}\nangle = {angle}\naxiom = '{}'\nrules = {{ {rules} }}",
            random_string(&mut rng, words, 1)
        );
        assert_matches_reference(&scene(&toml), rng.random_range(0..5), &toml);
    }
}

#[test]
fn every_entry_of_the_corpus_matches_the_reference_and_draws_or_names_its_line() {
    for (name, scene) in corpus("l").iter().flat_map(|file| drawable_entries(file)) {
        for order in 0..3 {
            assert_matches_reference(&scene, order, &name);
        }
        assert!(
            render(&changed(scene.clone(), "style.background=none"), 0.0, 64, 64)
                .chunks(4)
                .any(|pixel| pixel[3] > 0),
            "{name}"
        );
        if name.ends_with(" Koch1") {
            let lines = changed(scene, "lsystem.order=3").shapes(0.0).unwrap();
            assert!(lines.len() == 192 && ends(&lines[191])[1].length() < 1e-9);
        } else if name.ends_with("fractint.l Penrose1") {
            assert_tiles(&changed(scene, "lsystem.order=4"));
        }
    }
}

/// A gap would be a face with more than four sides, so near the middle each line must close a rhombus on
/// both of its sides.
fn assert_tiles(tiling: &Scene) {
    let lines: Vec<[DVec2; 2]> =
        tiling.shapes(0.0).unwrap().iter().map(ends).flat_map(|[a, b]| [[a, b], [b, a]]).collect();
    let middle = lines.iter().map(|line| line[0]).sum::<DVec2>() / lines.len() as f64;
    let turn_left = |[from, to]: [DVec2; 2]| {
        let onward = lines.iter().filter(|next| next[0].distance(to) < 1e-6 && next[1].distance(from) > 1e-6);
        *onward
            .max_by(|a, b| (to - from).angle_to(a[1] - to).total_cmp(&(to - from).angle_to(b[1] - to)))
            .unwrap()
    };
    let inner: Vec<_> = lines.iter().filter(|line| line[0].distance(middle) < 3.0).collect();
    assert!(inner.len() > 50);
    for line in inner {
        assert!(
            (0..4).fold(*line, |side, _| turn_left(side))[0].distance(line[0]) < 1e-6,
            "a gap at {line:?}"
        );
    }
}

#[test]
fn random_rules_follow_their_weights_and_their_seed() {
    let choice = scene(
        "[lsystem]\norder = 1\naxiom = 'X'\nrules = { X = [{ to = 'F', weight = 3 }, { to = 'FF', weight = 1 }] }",
    );
    let lines = |seed: u32| changed(choice.clone(), &format!("seed={seed}")).shapes(0.0).unwrap().len();
    assert!((1200..1300).contains(&(0..1000).map(lines).sum::<usize>()));
    assert_eq!(preset("bush", "").shapes(9.0).unwrap(), preset("bush", "").shapes(9.0).unwrap());
}

#[test]
fn curves_of_huge_order_draw_like_those_of_modest_order() {
    for (name, modest, huge) in [("koch", 8, 30), ("koch", 8, 100_000), ("dragon-curve", 20, 60)] {
        let draw = |order: u32| {
            let changes = format!(
                "lsystem.order={order} style.background=none style.trunk=black style.stops=[] style.tips=black"
            );
            render(&preset(name, &changes), 9.0, 200, 200)
        };
        assert!(difference(&draw(modest), &draw(huge), 200) < 0.03, "{name}");
    }
}

#[test]
fn a_curve_grows_along_its_length_and_is_one_polyline_in_svg() {
    let curve = preset("hilbert", "");
    let (half, whole) = (curve.shapes(3.0).unwrap(), curve.shapes(6.0).unwrap());
    assert_eq!((half.len(), ends(&half[400])), (512, ends(&whole[400])));
    let folder = Folder::new();
    folder.run("render hilbert -o curve.svg --strokes-only");
    let svg = folder.text("curve.svg");
    assert_eq!(
        (svg.matches("<path").count(), svg.matches('M').count(), svg.matches('L').count()),
        // Of its 1,023 steps, 204 go straight on.
        (1, 1, 1023 - 204)
    );
}

#[test]
fn saving_as_l_keeps_the_lines() {
    let folder = Folder::new();
    let several_pens =
        scene("[lsystem]\naxiom = 'AB'\ndraw = 'AB'\nangle = 60\nrules = { A = 'B-A|f-Bc', c = '[+A]' }");
    let fractint = Scene::open(project("tests/fixtures/quirks.l")).unwrap();
    for system in [
        preset("koch", ""),
        preset("weed", "wind.strength=0"),
        preset("kelp", "wind.strength=0 leaves.shape=none"),
        several_pens,
        fractint,
    ] {
        let system = changed(system, "lsystem.order=3");
        folder.write("in.toml", system.to_toml());
        folder.run("convert in.toml -o out.l");
        let expected: Vec<_> = system.shapes(99.0).unwrap().iter().map(|line| ends(line).to_vec()).collect();
        let again = changed(Scene::open(folder.path("out.l")).unwrap(), "lsystem.order=3");
        assert_same_points(&again.shapes(0.0).unwrap(), &expected, &folder.text("out.l"));
    }
}
