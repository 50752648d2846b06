//! Trees with volume, through the public interface.

use fractree::{Shape, ShapeKind};
use glam::{DMat3, DVec3};

use crate::support::{Folder, change, changed, difference, preset, render, scene};

const SPECIES: [&str; 9] = [
    "english-oak",
    "silver-birch",
    "weeping-willow",
    "spruce",
    "sugar-maple",
    "sakura",
    "umbrella-thorn",
    "bonsai",
    "winter-elm",
];

fn points(shape: &Shape) -> Vec<DVec3> {
    assert_eq!(shape.points.len(), shape.z.len());
    shape.points.iter().zip(&shape.z).map(|([x, y], z)| DVec3::new(*x, *y, *z)).collect()
}

/// Each branch is an angle, a roll, a scale and a place along its parent.
fn plain(
    branches: &[[f64; 4]],
    base: DVec3,
    frame: DMat3,
    length: f64,
    depth: u32,
    limbs: &mut Vec<[DVec3; 2]>,
) {
    limbs.push([base, base + frame.y_axis * length]);
    for [angle, roll, scale, at] in branches.iter().filter(|_| depth > 0) {
        let own =
            frame * DMat3::from_rotation_y(roll.to_radians()) * DMat3::from_rotation_z(angle.to_radians());
        plain(branches, base + frame.y_axis * length * *at, own, length * scale, depth - 1, limbs);
    }
}

#[test]
fn limbs_are_those_of_a_plain_recursion_in_the_library_and_in_json() {
    let branches = [[24.0, 137.0, 0.8, 1.0], [-42.0, 317.0, 0.76, 1.0], [162.0, -40.0, 0.7, 0.3]];
    let list = branches.map(|[angle, roll, scale, at]| {
        format!("{{ angle = {angle}, roll = {roll}, scale = {scale}, at = {at} }}")
    });
    let toml = format!("[tree]\nvolume = true\ndepth = 5\nlength = 90\nbranches = [{}]", list.join(","));
    let mut expected = Vec::new();
    plain(&branches, DVec3::ZERO, DMat3::IDENTITY, 90.0, 5, &mut expected);

    let folder = Folder::new();
    folder.write("a.toml", &toml);
    folder.run("render a.toml -o a.json");
    let json: serde_json::Value = serde_json::from_slice(&folder.read("a.json")).unwrap();
    let written = json["shapes"]
        .as_array()
        .unwrap()
        .iter()
        .map(|shape| serde_json::from_value::<[[f64; 3]; 2]>(shape["points"].clone()).unwrap());
    let shapes = scene(&toml).shapes(0.0).unwrap();
    assert_eq!([shapes.len(), written.len()], [expected.len(); 2]);
    for ((shape, written), expected) in shapes.iter().zip(written).zip(expected) {
        let ends = points(shape).into_iter().chain(written.map(DVec3::from));
        assert!(
            ends.zip(expected.iter().cycle()).all(|(a, b)| a.distance(*b) < 1e-9),
            "{shape:?} is not {expected:?}"
        );
    }
}

#[test]
fn without_a_roll_it_is_the_flat_tree() {
    for name in ["oak", "birch", "curly", "classic", "poplar", "willow"] {
        let flat = preset(
            name,
            "wind.strength=0 style.ground=none leaves.shape=none tree.depth=7 style.line_width=0",
        );
        let [flat, solid] =
            [flat.clone(), changed(flat, "tree.volume=true")].map(|scene| scene.shapes(60.0).unwrap());
        assert_eq!(flat.len(), solid.len(), "{name}");
        for (flat, solid) in flat.iter().zip(&solid) {
            let tip = DVec3::from((glam::DVec2::from(*flat.points.last().unwrap()), 0.0));
            // The two round their turns differently.
            assert!(
                flat.z.is_empty() && tip.distance(*points(solid).last().unwrap()) < 0.5,
                "{name}: {flat:?}, {solid:?}"
            );
            assert!(
                (flat.width - solid.width).abs() < 1e-6 && flat.color == solid.color,
                "{name}: {flat:?}, {solid:?}"
            );
        }
    }
}

#[test]
fn info_counts_the_leaves_and_the_oak_has_a_hundred_thousand() {
    let folder = Folder::new();
    for (name, least) in
        [("english-oak", 100_000), ("bonsai", 10_000), ("oak", 1000), ("winter-elm", 0), ("classic", 0)]
    {
        let leaves = preset(name, "")
            .shapes(60.0)
            .unwrap()
            .iter()
            .filter(|shape| shape.kind == ShapeKind::Leaf)
            .count();
        assert!(
            leaves >= least && folder.json(&format!("info {name} --json"))["leaves"] == leaves,
            "{name}: {leaves}"
        );
    }
}

#[test]
fn nothing_goes_under_the_ground_in_a_gale() {
    for (seed, name) in SPECIES.iter().chain(&["willow", "pine"]).cycle().take(33).enumerate() {
        let scene = preset(name, &format!("seed={seed} tree.volume=true wind.strength=2 leaves.count=6"));
        let shapes = scene.shapes(4.0 + seed as f64).unwrap();
        let lowest =
            shapes.iter().flat_map(|shape| &shape.points).map(|point| point[1]).fold(f64::MAX, f64::min);
        assert!(lowest.abs() < 1e-3, "{name}, seed {seed}: {lowest}");
    }
}

#[test]
fn a_young_tree_is_in_leaf_and_matures_without_a_jump() {
    let oak = preset("english-oak", "wind.strength=0 style.background=none");
    let leaves =
        |seconds| oak.shapes(seconds).unwrap().iter().filter(|shape| shape.kind == ShapeKind::Leaf).count();
    assert!(leaves(0.3) > 30 && leaves(1.5) > 10 * leaves(0.3));
    for seconds in [1.0, 2.5, 4.0, 5.5, 6.9999] {
        let [before, after, later] = [0.0, 0.0002, 0.3].map(|more| render(&oak, seconds + more, 200, 150));
        assert!(
            difference(&before, &after, 200) < 0.03
                && (seconds > 6.0 || difference(&before, &later, 200) > 0.1),
            "at {seconds}"
        );
    }
}

#[test]
fn the_fit_holds_at_every_turn_and_fills_the_picture() {
    for (index, name) in SPECIES.iter().enumerate() {
        let (width, height) = if index % 2 == 0 { (160, 90) } else { (100, 140) };
        let mut nearest = usize::MAX;
        for (turn, tilt) in [(0, -11), (72, 0), (144, 25), (216, 60), (288, 5)] {
            let scene = preset(
                name,
                &format!("style.background=none camera.turn={turn} camera.tilt={tilt} seed={turn}"),
            );
            let pixels = render(&scene, 20.0 + f64::from(turn), width as u32, height as u32);
            let inked = pixels
                .chunks(4)
                .enumerate()
                .filter(|(_, pixel)| pixel[3] > 40)
                .map(|(at, _)| (at % width, at / width));
            let margin = inked.map(|(x, y)| x.min(y).min(width - 1 - x).min(height - 1 - y)).min().unwrap();
            assert!(margin > 0, "{name} is cut at turn {turn}");
            nearest = nearest.min(margin);
        }
        assert!(nearest < 12, "{name}: {nearest}");
    }
}

#[test]
fn an_orbit_is_a_turn_in_time_and_a_loop_makes_it_whole() {
    let still = |changes: &str, seconds| {
        render(&preset("tetrahedral", &format!("tree.depth=4 growth.seconds=0 {changes}")), seconds, 96, 72)
    };
    assert!(
        change(&still("camera.orbit=10 camera.turn=5", 4.0), &still("camera.orbit=0 camera.turn=45", 0.0))
            < 1e-4
    );
    let folder = Folder::new();
    folder.run("record tetrahedral --set tree.depth=4 --set camera.orbit=70 --loop --duration 4 --fps 1 --size 96x72 -o f%d.png");
    let names = folder.names("");
    for (name, turn) in names.iter().zip([0, 90, 180, 270]) {
        assert!(
            change(&folder.decode(name), &still(&format!("camera.orbit=0 camera.turn={turn}"), 0.0)) < 1e-3,
            "{name}"
        );
    }
    assert_eq!(names.len(), 4);
}

#[test]
fn a_picture_reopens_on_another_back_end_and_is_the_same_tree_without_compute_shaders() {
    let folder = Folder::new();
    for name in ["english-oak", "bonsai", "winter-elm"] {
        folder.run(&format!("render {name} --size 320x240 --set camera.turn=40 -o a.png"));
        folder.run("render a.png --size 320x240 --backend gl -o b.png");
        let gap = change(&folder.decode("a.png"), &folder.decode("b.png"));
        assert!(gap < 0.01, "{name}: {gap}");
        // Without compute shaders, fewer and larger leaves and twigs stand for the smallest.
        folder.run("render a.png --size 320x240 --backend gl --quads-only -o c.png");
        let gap = change(&folder.decode("a.png"), &folder.decode("c.png"));
        assert!(gap < 5.0, "{name}: {gap} levels");
    }
}

#[test]
fn what_cannot_be_drawn_whole_is_refused() {
    let folder = Folder::new();
    for changes in [
        "english-oak --set leaves.count=1000 --set leaves.size=100",
        "tetrahedral --set tree.branches.0.scale=1 --set tree.depth=infinite",
    ] {
        folder.refuses(&format!("render {changes} --size 320x180 -o a.png"), 1, &["drawn whole"]);
    }
}

#[test]
fn the_table_of_cylinders_has_the_wood_in_metres_with_z_up() {
    let folder = Folder::new();
    let table = |line: &str| -> Vec<Vec<f64>> {
        folder.run(&format!("render {line} -o a.csv"));
        let text = folder.text("a.csv");
        assert!(
            text.starts_with("ID,parentID,startX,startY,startZ,endX,endY,endZ,radius,length,branchOrder\n")
        );
        text.lines().skip(1).map(|row| row.split(',').map(|cell| cell.parse().unwrap()).collect()).collect()
    };
    folder.write("a.toml", "[lsystem]\naxiom = '!(20)F(200)[!(4)&F(50)]!(10)F(100)'\norder = 0");
    let expected = [
        [0.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 0.08, 2.0, 0.0],
        [1.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.5, 2.0, 0.016, 0.5, 1.0],
        [2.0, 0.0, 0.0, 0.0, 2.0, 0.0, 0.0, 3.0, 0.04, 1.0, 0.0],
    ];
    assert_eq!(table("a.toml"), expected);

    let (line, rows) = ("english-oak --time 3", table("english-oak --time 3"));
    let length = |shape: &Shape| points(shape).windows(2).map(|ends| ends[0].distance(ends[1])).sum::<f64>();
    let shapes = preset("english-oak", "").shapes(3.0).unwrap();
    let wood: f64 = shapes.iter().filter(|shape| shape.kind == ShapeKind::Branch).map(length).sum();
    assert!((100.0 * rows.iter().map(|row| row[9]).sum::<f64>() / wood - 1.0).abs() < 1e-4, "{line}");
    for (index, row) in rows.iter().enumerate().skip(1) {
        let parent = &rows[row[1] as usize];
        let gap = DVec3::from_slice(&row[2..]).distance(DVec3::from_slice(&parent[5..]));
        assert!(row[0] == index as f64 && row[1] < row[0] && gap < parent[9] && row[10] - parent[10] <= 1.0);
    }
    folder.refuses("render oak -o b.csv", 1, &["oak", "tree.volume"]);
}
