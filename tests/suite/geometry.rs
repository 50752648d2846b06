//! Trees, Pythagoras trees and shapes against plain recursion.

use fractree::ShapeKind;
use glam::DVec2;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::support::{Folder, assert_same_points, changed, ends, points, preset, scene};

fn turned(vector: DVec2, degrees: f64) -> DVec2 {
    DVec2::from_angle(degrees.to_radians()).rotate(vector)
}

#[test]
fn classic_has_the_textbook_lengths() {
    let folder = Folder::new();
    folder.run("render classic -o tree.json");
    let file: serde_json::Value = serde_json::from_slice(&folder.read("tree.json")).unwrap();
    let shapes = file["shapes"].as_array().unwrap();
    assert_eq!(shapes.len(), 2047);
    for shape in shapes {
        let [base, tip]: [[f64; 2]; 2] = serde_json::from_value(shape["points"].clone()).unwrap();
        let expected = [200, 134, 89, 59, 39, 26, 17, 11, 7, 4, 2][shape["level"].as_u64().unwrap() as usize];
        assert_eq!(shape["kind"], "branch");
        assert!((DVec2::from(base).distance(tip.into()) - f64::from(expected)).abs() < 1e-9);
    }
    assert_eq!(folder.json("info classic --json --set tree.depth=infinite")["shapes"], 2047);
}

#[test]
fn asymmetric_trees_match_plain_recursion() {
    fn grow(
        base: DVec2,
        arm: DVec2,
        depth: u32,
        branches: &[(f64, f64)],
        shortest: f64,
        out: &mut Vec<Vec<DVec2>>,
    ) {
        out.push(vec![base, base + arm]);
        for (angle, scale) in
            branches.iter().filter(|(_, scale)| depth > 0 && arm.length() * scale >= shortest)
        {
            grow(base + arm, turned(arm, *angle) * *scale, depth - 1, branches, shortest, out);
        }
    }
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
    for _ in 0..40 {
        let branches: Vec<(f64, f64)> = (0..rng.random_range(1..5))
            .map(|_| (rng.random_range(-200.0..200.0), rng.random_range(0.1..1.2)))
            .collect();
        let (depth, shortest) = (rng.random_range(0..6), rng.random_range(0.0..20.0));
        let list: Vec<String> =
            branches.iter().map(|(angle, scale)| format!("{{ angle = {angle}, scale = {scale} }}")).collect();
        let toml = format!(
            "[tree]\ndepth = {depth}\nlength = 130\nmin_length = {shortest}\nbranches = [{}]",
            list.join(",")
        );
        let mut expected = Vec::new();
        grow(DVec2::ZERO, DVec2::Y * 130.0, depth, &branches, shortest, &mut expected);
        let shapes = scene(&toml).shapes(0.0).unwrap();
        assert_same_points(&shapes, &expected, &toml);
        assert!(
            shapes
                .iter()
                .all(|shape| (shape.width - 0.1 * ends(shape)[0].distance(ends(shape)[1])).abs() < 1e-9)
        );
    }
}

#[test]
fn pythagoras_trees_match_plain_recursion_and_keep_their_area() {
    fn grow(left: DVec2, right: DVec2, depth: u32, angle: f64, out: &mut Vec<Vec<DVec2>>) {
        let up = (right - left).perp();
        let apex = left + up + turned(right - left, angle) * angle.to_radians().cos();
        out.push(vec![left, right, right + up, left + up]);
        out.push(vec![left + up, right + up, apex]);
        if depth > 0 {
            grow(left + up, apex, depth - 1, angle, out);
            grow(apex, right + up, depth - 1, angle, out);
        }
    }
    for angle in [0.5, 20.0, 45.0, 60.0, 77.7, 89.0] {
        let shapes = scene(&format!("[pythagoras]\ndepth = 7\nangle = {angle}\ntriangles = true"))
            .shapes(0.0)
            .unwrap();
        let mut expected = Vec::new();
        grow(DVec2::X * -50.0, DVec2::X * 50.0, 7, angle, &mut expected);
        assert_same_points(&shapes, &expected, &format!("{angle}°"));
        for level in 0..=7 {
            let squares =
                shapes.iter().filter(|shape| shape.kind == ShapeKind::Square && shape.level == level);
            let area: f64 = squares.map(points).map(|corners| corners[0].distance_squared(corners[1])).sum();
            assert!((area - 10_000.0).abs() < 1e-6);
        }
    }
}

struct Sprout {
    point: usize,
    scale: f64,
    angle: f64,
    flip: bool,
    end: bool,
    levels: [u32; 2],
}

struct Drawing {
    outline: Vec<DVec2>,
    reference: DVec2,
    sprouts: Vec<Sprout>,
}

impl Drawing {
    fn grow(
        &self,
        at: DVec2,
        (size, angle): (f64, f64),
        from: Option<&Sprout>,
        level: u32,
        out: &mut Vec<Vec<DVec2>>,
    ) {
        let mirror = DVec2::new(if from.is_some_and(|sprout| sprout.flip) { -1.0 } else { 1.0 }, 1.0);
        let own: Vec<DVec2> = self
            .outline
            .iter()
            .map(|point| at + turned((*point - self.reference) * mirror, angle) * size)
            .collect();
        out.push(own.clone());
        for sprout in self.sprouts.iter().filter(|_| level < 4 && !from.is_some_and(|sprout| sprout.end)) {
            if level + 1 >= sprout.levels[0] && (sprout.levels[1] == 0 || level < sprout.levels[1]) {
                self.grow(
                    own[sprout.point],
                    (size * sprout.scale, angle + sprout.angle),
                    Some(sprout),
                    level + 1,
                    out,
                );
            }
        }
    }

    fn toml(&self) -> String {
        let point = |(index, at): (usize, &DVec2)| {
            let sprout = |Sprout { scale, angle, flip, end, levels: [first, last], .. }: &Sprout| {
                format!(
                    "{{ scale = {scale}, angle = {angle}, flip = {flip}, end = {end}, first_level = {first}, last_level = {last} }}"
                )
            };
            let sprouts: Vec<String> =
                self.sprouts.iter().filter(|sprout| sprout.point == index).map(sprout).collect();
            format!("{{ at = {at}, sprouts = [{}] }}", sprouts.join(","))
        };
        let points: Vec<String> = self.outline.iter().enumerate().map(point).collect();
        format!("[shape]\ndepth = 4\nreference = {}\npoints = [{}]", self.reference, points.join(","))
    }
}

#[test]
fn shapes_match_plain_recursion_with_flips_and_level_ranges() {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..60 {
        let mut place = || DVec2::new(rng.random_range(-99.0..99.0), rng.random_range(-99.0..99.0));
        let (outline, reference) = (vec![place(), place(), place()], place());
        let sprout = |point| Sprout {
            point,
            scale: rng.random_range(0.0..1.1),
            angle: rng.random_range(-180.0..180.0),
            flip: rng.random_bool(0.5),
            end: rng.random_bool(0.2),
            levels: [rng.random_range(0..3), rng.random_range(0..5)],
        };
        let drawing = Drawing { outline, reference, sprouts: [0, 2, 2].map(sprout).into() };
        let mut expected = Vec::new();
        drawing.grow(reference, (1.0, 0.0), None, 0, &mut expected);
        assert_same_points(&scene(&drawing.toml()).shapes(0.0).unwrap(), &expected, &drawing.toml());
    }
}

#[test]
fn probabilities_hold_over_seeds() {
    let drawing = scene(
        "[shape]\ndepth = 2\npoints = [{ at = [0, 9], sprouts = [{ probability = 0.3 }, { probability = 0.8 }] }]",
    );
    let mut counts = [0.0; 3];
    for seed in 0..1500 {
        for shape in changed(drawing.clone(), &format!("seed={seed}")).shapes(0.0).unwrap() {
            counts[shape.level as usize] += 1.0 / 1500.0;
        }
    }
    // Each margin is about four standard errors.
    assert!((counts[1] - 1.1f64).abs() < 0.065 && (counts[2] - 1.21f64).abs() < 0.095, "{counts:?}");
}

#[test]
fn raising_the_depth_leaves_the_rest_of_the_tree_as_it_was() {
    let wood =
        |depth: u32| preset("oak", &format!("tree.depth={depth} leaves.shape=none")).shapes(7.0).unwrap();
    let old: Vec<_> = wood(7)
        .into_iter()
        .filter(|shape| shape.level <= 6)
        .map(|shape| (shape.points, shape.width))
        .collect();
    assert_eq!(old, wood(6).into_iter().map(|shape| (shape.points, shape.width)).collect::<Vec<_>>());
    assert!(wood(7).len() > old.len());
}

#[test]
fn one_seed_gives_one_tree() {
    let tree = |seed: u32| preset("cherry", &format!("seed={seed}")).shapes(6.0).unwrap();
    assert_eq!(tree(5), tree(5));
    assert_ne!(tree(5), tree(6));
}

#[test]
fn info_counts_a_billion_shapes_and_gives_the_dimension() {
    let folder = Folder::new();
    folder.write(
        "four.toml",
        "[tree]\ndepth = 15\nbranches = [{scale=0.5}, {scale=0.5}, {scale=0.5}, {scale=0.5}]",
    );
    let info = folder.json("info four.toml --json");
    assert_eq!(info["shapes"], (4u64.pow(16) - 1) / 3);
    assert!((info["dimension"].as_f64().unwrap() - 2.0).abs() < 1e-9);
    assert!((info["bounds"]["max"][1].as_f64().unwrap() - 400.0).abs() < 0.1);
}
