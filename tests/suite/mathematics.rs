//! A tree's figures in `info`, held to sums over its exported shapes, and trees whose branches pile up.

use fractree::{Scene, ShapeKind};
use glam::{DVec2, DVec3};
use serde_json::{Value, json};

use crate::support::{Folder, corners, preset, render, scene};

fn info(scene: &Scene) -> Value {
    let folder = Folder::new();
    folder.write("tree.toml", scene.to_toml());
    folder.json("info tree.toml --json")
}

/// The count, the deepest level, the total length, the height and the width of the exported branches.
fn sums(scene: &Scene) -> [f64; 5] {
    let shapes = scene.shapes(99.0).unwrap();
    let branches = || shapes.iter().filter(|shape| shape.kind == ShapeKind::Branch);
    let ends: Vec<[DVec3; 2]> =
        branches().map(corners).map(|points| [points[0], points[points.len() - 1]]).collect();
    let [low, high] =
        [DVec3::min, DVec3::max].map(|pick| ends.iter().flatten().copied().reduce(pick).unwrap());
    let deepest = branches().map(|shape| shape.level).max().unwrap();
    [
        ends.len() as f64,
        deepest.into(),
        ends.iter().map(|[base, tip]| base.distance(*tip)).sum(),
        high.y - low.y,
        high.x - low.x,
    ]
}

#[test]
fn the_figures_are_the_sums_over_the_exported_shapes() {
    let fan = "tree.branches=[{angle=-50,scale=0.6},{angle=5,scale=0.7},{angle=40,scale=0.45}] tree.depth=7";
    for (name, changes) in [
        ("fractal-tree", ""),
        ("fractal-tree", "tree.trunk=0.6 tree.bend=30 tree.angle_jitter=12"),
        ("fractal-tree", fan),
        ("fractal-tree", &format!("{fan} tree.volume=true tree.branches.1.roll=80")),
        ("classic", ""),
        ("curly", ""),
        ("oak", ""),
        ("bonsai", "tree.min_length=2"),
    ] {
        let scene = preset(name, &format!("wind.strength=0 {changes}"));
        let info = info(&scene);
        for (field, sum) in
            ["branches", "levels", "total_length", "height", "width"].into_iter().zip(sums(&scene))
        {
            assert!(
                (info[field].as_f64().unwrap() / sum - 1.0).abs() < 1e-5,
                "{name} {changes}: {field} is {}, not {sum}",
                info[field]
            );
        }
        let is_random = ["oak", "bonsai"].contains(&name);
        assert_eq!(info["estimates"], if is_random { json!(["dimension"]) } else { Value::Null }, "{name}");
    }
}

#[test]
fn an_endless_trees_figures_are_the_limits_of_a_deep_ones() {
    for (branches, levels) in [
        ("{angle=-60,scale=0.4},{angle=60,scale=0.4}", 16),
        ("{angle=-100,scale=0.2},{angle=20,scale=0.5}", 17),
    ] {
        let tree = |depth: &str| scene(&format!("[tree]\ndepth = {depth}\nbranches = [{branches}]"));
        let (info, [.., length, height, width]) =
            (info(&tree("'infinite'")), sums(&tree(&levels.to_string())));
        let is_near = |field: &str, sum: f64, share: f64| {
            (0.0..share).contains(&(info[field].as_f64().unwrap() / sum - 1.0))
        };
        assert!(
            is_near("height", height, 2e-5)
                && is_near("width", width, 2e-5)
                && is_near("total_length", length, 0.025),
            "{info}"
        );
        assert!(info["branches"] == "infinite" && info["endless_length"] == info["total_length"]);
    }
    // The H tree fills a rectangle of the proportions of A4 paper, and its length has no limit.
    let info = info(&scene(
        "[tree]\ndepth = 'infinite'\ntouching = true\nbranches = [{ angle = -90 }, { angle = 90 }]",
    ));
    let size = DVec2::new(info["width"].as_f64().unwrap(), info["height"].as_f64().unwrap());
    assert!(
        size.distance(DVec2::new(400.0 * 2f64.sqrt(), 400.0)) < 0.01
            && (info["dimension"].as_f64().unwrap() - 2.0).abs() < 1e-9,
        "{info}"
    );
    assert!(info["contact"] == "touches" && info["endless_length"] == "infinite");
}

/// Such a tree has far more branches than a walk can visit, and all but its outline is hidden.
#[test]
fn a_tree_whose_branches_pile_up_covers_what_plain_recursion_covers() {
    const SIDE: usize = 480;
    const UNITS_PER_PX: f64 = 3.0;
    const CENTER: DVec2 = DVec2::new(0.0, 330.0);
    /// Marks the pixels in which the last level's tips lie.
    fn mark(tips: &mut [bool], base: DVec2, limb: DVec2, levels: u32, turns: &[DVec2]) {
        if levels == 0 {
            let place = (base + limb - CENTER) / UNITS_PER_PX + SIDE as f64 / 2.0;
            tips[(SIDE - 1 - place.y as usize) * SIDE + place.x as usize] = true;
        }
        for turn in turns.iter().filter(|_| levels > 0) {
            mark(tips, base + limb, turn.rotate(limb), levels - 1, turns);
        }
    }
    let angles = [-60.0, -36.0, -12.0, 12.0, 36.0, 60.0f64];
    let branches = angles.map(|angle| format!("{{ angle = {angle}, scale = 0.7 }}")).join(", ");
    let style = "[style]\nbackground = 'transparent'\n[camera]\ncenter = [0, 330]\nheight = 1440";
    let pixels = render(
        &scene(&format!("[tree]\ndepth = 10\nthickness = 0.2\nbranches = [{branches}]\n{style}")),
        0.0,
        SIDE as u32,
        SIDE as u32,
    );
    let mut tips = vec![false; SIDE * SIDE];
    mark(
        &mut tips,
        DVec2::ZERO,
        DVec2::Y * 200.0,
        10,
        &angles.map(|angle| DVec2::from_angle(angle.to_radians()) * 0.7),
    );
    let alphas = tips
        .iter()
        .zip(pixels.chunks(4))
        .filter(|(is_tip, _)| **is_tip)
        .map(|(_, pixel)| f64::from(pixel[3]) / 255.0);
    let cover = alphas.sum::<f64>() / tips.iter().filter(|is_tip| **is_tip).count() as f64;
    println!("{cover:.4} of the tips' pixels are covered");
    assert!(cover > 0.98, "{cover}");
}
