//! Living trees, through the table of their wood and through their pictures.

use std::collections::HashMap;

use glam::{DVec3, Vec3Swizzles};

use crate::support::{Folder, change, preset, render};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cylinder {
    pub id: i64,
    pub parent: i64,
    pub ends: [DVec3; 2],
    pub radius: f64,
}

/// `line` is a scene and its changes.
pub fn table(line: &str) -> String {
    let folder = Folder::new();
    folder.run(&format!("render {line} --set wind.strength=0 -o a.csv"));
    folder.text("a.csv")
}

pub fn wood(line: &str) -> Vec<Cylinder> {
    let cylinder = |row: &str| {
        let cells: Vec<f64> = row.split(',').map(|cell| cell.parse().unwrap()).collect();
        Cylinder {
            id: cells[0] as i64,
            parent: cells[1] as i64,
            ends: [2, 5].map(|first| DVec3::from_slice(&cells[first..])),
            radius: cells[8],
        }
    };
    table(line).lines().skip(1).map(cylinder).collect()
}

pub fn top(wood: &[Cylinder]) -> f64 {
    wood.iter().map(|piece| piece.ends[1].z).fold(0.0, f64::max)
}

/// The factor by which the number of branches falls from one of Strahler's orders to the next, by least squares.
fn branching_ratio(wood: &[Cylinder]) -> f64 {
    let (mut borne, mut counts) = (HashMap::<i64, (usize, u32)>::new(), [0f64; 16]);
    for piece in wood.iter().rev() {
        let (highest, equals) = borne.get(&piece.id).copied().unwrap_or_default();
        let order = highest + usize::from(equals != 1);
        counts[order] += f64::from(equals != 1);
        let known = borne.entry(piece.parent).or_default();
        *known = if order > known.0 { (order, 1) } else { (known.0, known.1 + u32::from(order == known.0)) };
    }
    let logarithms: Vec<f64> = counts.iter().filter(|count| **count > 0.0).map(|count| count.ln()).collect();
    let offsets = || (0..logarithms.len()).map(|order| order as f64 - (logarithms.len() - 1) as f64 / 2.0);
    (-offsets().zip(&logarithms).map(|(x, y)| x * y).sum::<f64>() / offsets().map(|x| x * x).sum::<f64>())
        .exp()
}

#[test]
fn the_oak_at_eighty_has_the_size_and_the_branching_of_a_real_one() {
    for changes in ["", "--set seed=3"] {
        let wood = wood(&format!("field-oak {changes}"));
        let breast_high = wood.iter().filter(|piece| piece.ends[0].z <= 1.3 && piece.ends[1].z > 1.3);
        let (trunk, ratio) =
            (2.0 * breast_high.map(|piece| piece.radius).fold(0.0, f64::max), branching_ratio(&wood));
        println!("{} m tall, {trunk} m thick, ratio {ratio}", top(&wood));
        assert!(
            (15.0..25.0).contains(&top(&wood)) && (0.6..1.3).contains(&trunk) && (3.0..4.0).contains(&ratio)
        );
    }
    assert!(Folder::new().json("info field-oak --json")["leaves"].as_u64().unwrap() >= 200_000);
}

#[test]
fn wood_keeps_its_id_and_its_place_and_never_thins() {
    for name in ["field-oak", "silver-fir"] {
        let ages =
            [3.5, 4.0, 12.0, 12.3, 13.0, 30.0].map(|age| wood(&format!("{name} --set life.age={age}")));
        for pair in ages.windows(2) {
            let later: HashMap<i64, &Cylinder> = pair[1].iter().map(|piece| (piece.id, piece)).collect();
            let kept: Vec<_> =
                pair[0].iter().filter_map(|piece| Some((piece, *later.get(&piece.id)?))).collect();
            assert!(kept.len() > 3 && top(&pair[1]) > top(&pair[0]), "{name}");
            for (before, after) in kept {
                let moved = before.ends[0].xy().distance(after.ends[0].xy());
                assert!(
                    after.parent == before.parent && after.radius >= before.radius && moved < 0.25,
                    "{before:?}, {after:?}"
                );
            }
        }
    }
}

#[test]
fn what_comes_later_does_not_change_the_past() {
    let future = "--set life.cuts=[{year=20,above=100}] --set life.neighbours=[{at=[200,0],planted=20}]";
    assert!(table("beech --set life.age=20") == table(&format!("beech --set life.age=20 {future}")));
    // Halfway through its growth, the tree of 60 has lived this share of its years.
    let age = 60.0 * (0.07 * 0.5 + 0.93 * 0.25 * 1.375);
    assert!(table("beech --set life.age=60 --time 10") == table(&format!("beech --set life.age={age}")));
}

#[test]
fn a_cut_is_made_as_its_year_begins_and_the_tree_answers() {
    let topped =
        |age: f64| wood(&format!("field-oak --set life.cuts=[{{year=25,above=450}}] --set life.age={age}"));
    let [before, after, later] = [25.0, 25.01, 27.0].map(topped);
    assert!(top(&before) > 8.0 && (top(&after) - 4.5).abs() < 0.05 && top(&later) > 5.0, "{}", top(&after));
    let last = before.iter().map(|piece| piece.id).max().unwrap();
    assert!(after.iter().all(|piece| piece.id <= last));
    let is_old = |id: i64| after.iter().any(|piece| piece.id == id && piece.radius > 0.015);
    let woken = later.iter().filter(|piece| piece.id > last && is_old(piece.parent)).count();
    assert!(woken > 20, "{woken}");

    let limb = before
        .iter()
        .filter(|piece| piece.ends[0].xy().length() > 1.0)
        .max_by(|a, b| a.radius.total_cmp(&b.radius))
        .unwrap();
    let DVec3 { x, y, z } = 50.0 * (limb.ends[0] + limb.ends[1]);
    let pruned =
        wood(&format!("field-oak --set life.cuts=[{{year=25,at=[{x},{z},{}]}}] --set life.age=25.01", -y));
    let mut borne = vec![limb.id];
    for piece in &before {
        borne.extend(borne.contains(&piece.parent).then_some(piece.id));
    }
    let gone: Vec<i64> =
        before.iter().map(|piece| piece.id).filter(|id| pruned.iter().all(|piece| piece.id != *id)).collect();
    assert!(gone.len() > 50 && gone.iter().all(|id| borne.contains(id)), "{}", gone.len());
}

#[test]
fn growth_has_no_jerk_at_the_turn_of_a_year() {
    let frames: Vec<_> = (0..12)
        .map(|step| {
            let changes = format!(
                "life.age={} growth.seconds=0 wind.speed=0 style.background=none",
                11.55 + f64::from(step) / 6.0
            );
            render(&preset("field-oak", &changes), 0.0, 96, 96)
        })
        .collect();
    let changes: Vec<_> = frames.windows(2).map(|pair| change(&pair[0], &pair[1])).collect();
    assert!(
        changes.windows(3).all(|three| three[1] > 0.0 && three[1] < 0.7 * (three[0] + three[2])),
        "{changes:.2?}"
    );
}

#[test]
fn neighbours_walls_seasons_and_forests_are_in_the_picture() {
    let share = |changes: &str, is: fn(&[u8]) -> bool| {
        let scene =
            preset("field-oak", &format!("life.age=14 growth.seconds=0 style.background=none {changes}"));
        render(&scene, 0.0, 128, 72).chunks(4).filter(|pixel| pixel[3] > 128 && is(pixel)).count()
    };
    let (is_green, is_white) =
        (|pixel: &[u8]| pixel[1] > pixel[0] + 8, |pixel: &[u8]| pixel[..3].iter().all(|level| *level > 150));
    assert!(share("forest.count=200 forest.spacing=0.3", is_green) > 2 * share("", is_green));
    assert!(share("life.seasons=true life.age=14.5", is_green) < share("life.seasons=true", is_green) / 20);
    let spring = "season.time=0.31 life.neighbours=[{at=[400,0]";
    assert!(
        share(&format!("{spring},preset='wild-cherry'}}]"), is_white)
            > 50 + 5 * share(&format!("{spring}}}]"), is_white)
    );
    assert!(share("life.walls=[{from=[-900,0,-350],to=[900,500,-300]}]", |_| true) > 3 * share("", |_| true));
}

#[test]
fn what_cannot_live_is_refused_or_noted() {
    let folder = Folder::new();
    for (keys, words) in [
        ("age = 601", ["a.toml, line 2", "life.age", "600"]),
        ("cuts = [{ year = 3 }]", ["a.toml, line 2", "life.cuts.0", "above"]),
        ("neighbours = [{ preset = 'beach' }]", ["a.toml, line 2", "beach", "\"beech\""]),
        ("walls = [{ from = [9, 0, 9], to = [-9, 50, -9] }]", ["a.toml, line 2", "life.walls.0", "seed"]),
        (
            "twig = 8\npace = 150\nspread = 6000\ntolerance = 1\nsides = 1\nshyness = 0",
            ["a.toml", "400,000", "life.twig"],
        ),
    ] {
        folder.write("a.toml", format!("[life]\n{keys}"));
        folder.refuses("info a.toml", 1, &words);
    }
    let notes =
        folder.json("info scots-pine --json --set life.age=30 --set life.cuts=[{year=20,above=0}]")["notes"]
            .to_string();
    assert!(notes.contains("hardly a twig"), "{notes}");
}
