//! A living tree through its whole life: its measures, its first years, its wounds, and what does and does not change it.

use std::collections::HashSet;

use fractree::ShapeKind;
use glam::Vec3Swizzles;

use crate::life::{table, top, wood};
use crate::support::{Folder, PROGRAM, corners, preset, render, succeeded};

/// The changes that leave only the tree in a picture.
const ALONE: &str = "style.background=none style.ground=none";

fn measure(line: &str, field: &str) -> f64 {
    Folder::new().json(&format!("info {line} --json"))[field].as_f64().unwrap()
}

fn cover(pixels: &[u8]) -> f64 {
    pixels.chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).sum::<f64>() / (pixels.len() / 4) as f64
}

#[test]
fn info_gives_the_measures_of_the_exported_wood_and_leaves() {
    for (name, age) in [("field-oak", 26), ("scots-pine", 17)] {
        let line = format!("{name} --set life.age={age} --set seed=41");
        let (info, wood) = (Folder::new().json(&format!("info {line} --json")), wood(&line));
        let breast_high = wood.iter().filter(|piece| piece.ends[0].z <= 1.3 && piece.ends[1].z > 1.3);
        let parents: HashSet<i64> = wood.iter().map(|piece| piece.parent).collect();
        let tips = wood.iter().filter(|piece| !parents.contains(&piece.id));
        let mut radii: Vec<f64> = tips.map(|piece| piece.ends[1].xy().length()).collect();
        radii.sort_by(f64::total_cmp);
        let shapes = preset(name, &format!("life.age={age} seed=41 wind.strength=0")).shapes(99.0).unwrap();
        let leaves = shapes.iter().filter(|shape| shape.kind == ShapeKind::Leaf);
        let boxes_m2: f64 =
            leaves.map(|leaf| corners(leaf)[0].distance(corners(leaf)[1]) * leaf.width / 1e4).sum();
        // A lobed leaf covers 58% of its box, and a tuft of needles 31%.
        let fullness = if name == "field-oak" { 0.58 } else { 0.31 };
        for (field, expected, tolerance) in [
            ("height_m", top(&wood), 0.002),
            ("trunk_diameter_m", 2.0 * breast_high.map(|piece| piece.radius).fold(0.0, f64::max), 0.08),
            ("spread_m", 2.0 * radii[radii.len() * 95 / 100], 0.01),
            ("leaf_area_m2", fullness * boxes_m2, 0.01),
        ] {
            let found = info[field].as_f64().unwrap();
            assert!((found / expected - 1.0).abs() < tolerance, "{name}: {field} is {found}, not {expected}");
        }
    }
}

#[test]
fn a_seedling_is_seen_from_close_by() {
    for seed in 41..44 {
        let scene = preset("field-oak", &format!("{ALONE} seed={seed}"));
        let covers = [1.5, 4.0, 8.0].map(|seconds| cover(&render(&scene, seconds, 160, 90)));
        assert!(covers.iter().all(|cover| *cover > 0.035), "seed {seed}: {covers:?}");
    }
}

#[test]
fn nothing_pops_in_during_the_first_years() {
    let scene = |age: f64| preset("field-oak", &format!("{ALONE} life.age={age} wind.strength=0 seed=41"));
    // The seed lies there from the start. Each later pair of ages straddles the turn of a year, when new shoots appear.
    for ages in [[0.0, 0.025], [0.999, 1.025], [1.999, 2.025], [2.999, 3.025], [5.999, 6.025]] {
        let [before, after] = ages.map(|age| cover(&render(&scene(age), 99.0, 160, 120)));
        assert!(before > 0.005 && (after / before - 1.0).abs() < 0.1, "{ages:?}: {before} and {after}");
    }
}

#[test]
fn what_is_too_far_off_to_shade_a_tree_does_not_change_it() {
    let oak = "field-oak --set life.age=45";
    let alone = table(oak);
    for far in [
        "life.neighbours=[{at=[5000,5000]},{at=[-5000,-5000]}]",
        "life.walls=[{from=[4000,0,-9000],to=[4100,900,9000]}]",
    ] {
        assert!(alone == table(&format!("{oak} --set {far}")), "{far}");
    }
    let pair = "life.neighbours=[{at=[500,0]}";
    assert!(
        table(&format!("{oak} --set {pair}]"))
            == table(&format!("{oak} --set {pair},{{at=[-5000,5000]}},{{at=[-5000,-5000]}}]"))
    );
    // A tall neighbour shades a sapling that its crown does not reach.
    let beside = |x: u32| {
        table(&format!(
            "field-oak --set life.age=14 --set life.neighbours=[{{at=[{x},0],preset='lombardy-poplar'}}]"
        ))
    };
    assert!(beside(700) != beside(5000));
}

#[test]
fn growth_has_the_same_bits_on_one_thread_and_on_several() {
    let [one, three] = ["1", "3"].map(|threads| {
        let (folder, line) =
            (Folder::new(), "render twin-oaks --set life.age=30 --set wind.strength=0 -o a.csv");
        succeeded(folder.command(PROGRAM, line).env("RAYON_NUM_THREADS", threads).output().unwrap());
        folder.read("a.csv")
    });
    assert!(one == three && one.len() > 100_000);
}

#[test]
fn a_tree_that_is_clipped_each_year_is_thinner_than_its_uncut_twin() {
    let folder = Folder::new();
    let clip = |year: u32| {
        let side = |x: i32| format!("{{ year = {year}, at = [{}, 0, 0], toward = [{x}, 0, 0] }}", 50 * x);
        format!("{{ year = {year}, above = 180 }}, {}, {}", side(1), side(-1))
    };
    let cuts: Vec<String> = (4..80).map(clip).collect();
    folder.write("hedge.toml", format!("version = 2\n[life]\nbole = 0\ncuts = [{}]", cuts.join(",")));
    for age in [20, 80] {
        let [clipped, free] = ["", "--set life.cuts=[]"].map(|change| {
            let hedge = folder.path("hedge.toml");
            wood(&format!("{} --set life.age={age} {change}", hedge.display()))[0].radius
        });
        assert!(clipped < 0.8 * free, "{age} years: {clipped} and {free}");
    }
}

#[test]
fn a_topped_young_pine_is_bushy_and_finds_a_new_leader() {
    let [topped, free] = ["[{year=5,above=98}]", "[]"]
        .map(|cuts| format!("scots-pine --set life.age=8 --set life.cuts={cuts}"));
    assert!(measure(&topped, "leaf_area_m2") > 0.5 * measure(&free, "leaf_area_m2"));
    assert!(measure(&topped, "height_m") > 1.4);
}

#[test]
fn a_keyed_age_is_the_age_that_is_shown() {
    let keyed = "wild-cherry --set animate=[{key='life.age',times=[0,14],values=[0,45]}] --time 7";
    assert!(table(keyed) == table("wild-cherry --set life.age=22.5"));
}

#[test]
fn a_cherry_first_blossoms_at_its_species_age() {
    let white_share = |age: u32| {
        let pixels = render(
            &preset("wild-cherry", &format!("style.background=none life.age={age} ground.grass=0")),
            99.0,
            96,
            96,
        );
        let crown = pixels.chunks(4).take(96 * 58).filter(|pixel| pixel[3] > 200);
        crown.clone().filter(|pixel| pixel[2] > 140).count() as f64 / crown.count() as f64
    };
    assert!(white_share(3) < 0.05 && white_share(14) > 0.5, "{} and {}", white_share(3), white_share(14));
}

#[test]
fn a_cut_shows_a_pale_face_with_rings_and_then_heals_over() {
    // The red of the middle row of a view straight down on a stump. Its pith is where the trunk stood at the cut.
    let row = |age: f64| {
        let stump = wood("field-oak --set life.age=22 --set life.sprouting=0");
        let pith = stump.iter().find(|piece| piece.ends[0].z <= 0.4 && piece.ends[1].z > 0.4).unwrap().ends
            [1]
            * 100.0;
        let view = format!(
            "camera.center=[{},40,{}] camera.height=24 camera.tilt=89 light.elevation=70",
            pith.x, -pith.y
        );
        let cut = format!(
            "life.sprouting=0 life.cuts=[{{year=22,above=40}}] life.age={age} wind.strength=0 sky.clouds=0"
        );
        let pixels = render(&preset("field-oak", &format!("{view} {cut}")), 99.0, 256, 256);
        (32..224).map(|x| f64::from(pixels[(128 * 256 + x) * 4])).collect::<Vec<f64>>()
    };
    let [fresh, healed] = [22.01, 45.0].map(row);
    let mean = |row: &[f64]| row.iter().sum::<f64>() / row.len() as f64;
    let is_dark_line =
        |five: &&[f64]| five[2] + 3.0 < five[0].min(five[4]) && five[2] < five[1] && five[2] <= five[3];
    let lines = fresh.windows(5).filter(is_dark_line).count();
    assert!(mean(&fresh) > 180.0 && mean(&healed) < 150.0, "{} and {}", mean(&fresh), mean(&healed));
    // The row crosses most of the 20 rings twice.
    assert!((15..45).contains(&lines), "{lines}");
}
