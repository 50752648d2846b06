//! Forests, the ground, the hours and the seasons.

use fractree::{Scene, ShapeKind};
use glam::DVec3;

use crate::support::{Folder, change, changed, preset, render, scene};

const SIZE: [u32; 2] = [192, 108];
/// A small tree that is quick to draw, on ground under a sky.
const TREE: &str = "[tree]\nvolume = true\ndepth = 4\nroll_jitter = 180\n[leaves]\nshape = 'leaf'\ncolor = 'green'\ncount = 24\n\
    autumn = 'red'\nblossom = 'white'\n[style]\nbackground = ['#47c', '#cde']\nground = '#683'";

fn picture(scene: &Scene, seconds: f64) -> Vec<u8> {
    render(scene, seconds, SIZE[0], SIZE[1])
}

/// Red, green and blue, over some rows.
fn mean(pixels: &[u8], rows: std::ops::Range<usize>) -> DVec3 {
    let rows = &pixels[4 * SIZE[0] as usize * rows.start..4 * SIZE[0] as usize * rows.end];
    rows.chunks(4).map(|pixel| DVec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into())).sum::<DVec3>()
        / (rows.len() / 4) as f64
}

#[test]
fn seen_from_above_a_forest_has_its_count_of_trees_and_they_stand_apart() {
    const SIDE: usize = 400;
    for count in [1, 12, 40] {
        let toml = format!(
            "[tree]\nvolume = true\ndepth = 0\nthickness = 0.3\n[style]\nbackground = 'none'\n\
             [forest]\ncount = {count}\nvariety = 0\n[camera]\nlens = 0\ntilt = 90\nheight = 2600"
        );
        let pixels = render(&scene(&toml), 0.0, SIDE as u32, SIDE as u32);
        let mut is_inked: Vec<bool> = pixels.chunks(4).map(|pixel| pixel[3] > 60).collect();
        let mut blots = 0;
        while let Some(start) = is_inked.iter().position(|is_inked| *is_inked) {
            blots += 1;
            let mut open = vec![start];
            while let Some(at) = open.pop() {
                if std::mem::take(&mut is_inked[at]) {
                    open.extend([at - 1, at + 1, at - SIDE, at + SIDE]);
                }
            }
        }
        assert_eq!(blots, count + 1);
    }
}

#[test]
fn a_species_is_a_name_or_a_table_and_travels_in_the_picture() {
    let folder = Folder::new();
    let forest = |species: &str| format!("{TREE}\n[forest]\ncount = 30\nspecies = [{species}]");
    let [named, spelt] =
        ["'bonsai'", "{ preset = 'Bonsai' }"].map(|species| picture(&scene(&forest(species)), 0.0));
    let edited = changed(scene(&forest("'bonsai'")), "forest.species.0.share=3");
    assert!(named == picture(&edited, 0.0));
    assert!(named == spelt && named != picture(&scene(&forest("")), 0.0));

    folder.write(
        "a.toml",
        forest("'oak', { tree = { depth = 3, thickness = 0.3 }, leaves = {}, wood = 'magenta' }"),
    );
    folder.run("render a.toml --size 192x108 -o a.png");
    std::fs::remove_file(folder.path("a.toml")).unwrap();
    folder.run("render a.png --size 192x108 -o b.png");
    let pixels = folder.decode("b.png");
    assert!(pixels == folder.decode("a.png"));
    assert!(pixels.chunks(4).filter(|pixel| pixel[0].min(pixel[2]) / 2 > pixel[1]).count() > 100);
    folder.run("render a.png --size 192x108 -o b.svg");
    folder.tool("rsvg-convert", "b.svg -o c.png");
    let gap = change(&pixels, &folder.decode("c.png"));
    assert!(gap < 15.0, "{gap}");
}

#[test]
fn a_wrong_forest_is_refused_with_its_place_and_its_cause() {
    let folder = Folder::new();
    folder.refuses("info birch-forest --set forest.count=100001", 1, &["forest.count", "100"]);
    for (forest, words) in [
        ("species = ['sprice']", ["a.toml, line 3", "sprice", "\"spruce\""]),
        ("species = [{ preset = 'koch' }]", ["a.toml, line 3", "koch", "[tree]"]),
        ("species = [{ share = 0 }]", ["a.toml, line 3", "share", "0"]),
    ] {
        folder.write("a.toml", format!("[tree]\n[forest]\n{forest}"));
        folder.refuses("info a.toml", 1, &words);
    }
}

#[test]
fn trees_beyond_the_horizon_change_nothing_and_nearer_ones_change_detail_without_a_pop() {
    let forest = |changes: &str| {
        preset("birch-forest", &format!("wind.strength=0 sky.clouds=0 growth.seconds=0 {changes}"))
    };
    assert!(picture(&forest("forest.count=20000"), 0.0) == picture(&forest("forest.count=100000"), 0.0));
    let drifting = forest("camera.drift=0.5");
    let frames: Vec<_> = (0..40).map(|frame| picture(&drifting, 3.0 + f64::from(frame) / 60.0)).collect();
    let changes: Vec<_> = frames.windows(2).map(|pair| change(&pair[0], &pair[1])).collect();
    assert!(
        changes.windows(3).all(|three| three[1] > 0.0 && three[1] < 0.7 * (three[0] + three[2])),
        "{changes:.2?}"
    );
}

#[test]
fn the_sky_goes_from_blue_through_gold_to_night() {
    let [noon, sunset, night] = [60, 2, -30].map(|elevation| {
        picture(&changed(scene(TREE), &format!("sky.natural=true light.elevation={elevation}")), 0.0)
    });
    let low = |pixels: &[u8]| mean(pixels, 40..44);
    assert!(low(&noon).z > low(&noon).x && low(&sunset).x > 1.3 * low(&sunset).z);
    // The moon still lights the ground.
    let (sky, ground) = (low(&night), mean(&night, 100..108));
    assert!(
        sky.max_element() < 0.4 * low(&noon).max_element() && (8.0..80.0).contains(&ground.y),
        "{sky}, {ground}"
    );
}

#[test]
fn the_year_buds_blossoms_greens_turns_and_falls_but_not_for_an_evergreen() {
    let leaves = |changes: &str| {
        let shapes = changed(scene(TREE), changes).shapes(0.0).unwrap();
        shapes.into_iter().filter(|shape| shape.kind == ShapeKind::Leaf).collect::<Vec<_>>()
    };
    let at = |time: f64| leaves(&format!("season.time={time}"));
    let all = leaves("");
    assert!(at(0.0).is_empty() && at(0.96).is_empty() && (1..all.len()).contains(&at(0.84).len()));
    assert!(
        at(0.21).iter().map(|leaf| leaf.width).sum::<f64>()
            < 0.6 * all.iter().map(|leaf| leaf.width).sum::<f64>()
    );
    assert!(at(0.3).iter().all(|leaf| leaf.color == [255; 4]) && at(0.56) == at(3.56));
    assert!(at(0.56).iter().map(|leaf| leaf.color).eq(all.iter().map(|leaf| leaf.color)));
    let reds: Vec<_> = at(0.69).iter().map(|leaf| leaf.color[0]).collect();
    assert!(reds.iter().any(|red| *red < 60) && reds.iter().any(|red| *red > 200));
    assert!(leaves("season.time=0 leaves.evergreen=true") == all);
    assert!(mean(&picture(&changed(scene(TREE), "season.time=0"), 0.0), 100..108).min_element() > 170.0);
}

#[test]
fn leaves_fall_downwind_and_come_to_rest() {
    for (direction, side) in [(0, 1.0), (180, -1.0)] {
        let changes = format!(
            "style.background=none camera.lens=0 camera.center=[0,100] camera.height=1400 wind.strength=0.5 wind.direction={direction}"
        );
        let [still, falling] = [0, 1].map(|rate| {
            render(&changed(scene(TREE), &format!("{changes} season.falling={rate}")), 5.0, 280, 140)
        });
        let fallen = still
            .chunks(4)
            .zip(falling.chunks(4))
            .enumerate()
            .filter(|(_, (still, falling))| still[3] == 0 && falling[3] > 8);
        let (across, rows): (Vec<f64>, Vec<usize>) =
            fallen.map(|(at, _)| ((at % 280) as f64 - 140.0, at / 280)).unzip();
        // The ground is at row 80.
        assert!(rows.len() > 30 && (78..84).contains(rows.iter().max().unwrap()), "{rows:?}");
        let drift = side * across.iter().sum::<f64>() / across.len() as f64;
        assert!(drift > 5.0, "{drift}");
    }
}

#[test]
fn grass_and_clouds_move_with_the_wind_and_a_whole_place_loops() {
    let windy = changed(scene(TREE), "tree.depth=0 leaves.shape=none wind.strength=0.6 camera.tilt=-8");
    for (key, rows) in [("ground.grass=3", 100..108), ("sky.clouds=1", 0..40)] {
        let [before, after] = [0.0, 2.0].map(|seconds| {
            picture(&changed(windy.clone(), key), seconds)[4 * 192 * rows.start..4 * 192 * rows.end].to_vec()
        });
        assert!(change(&before, &after) > 0.5, "{key}");
    }
    let folder = Folder::new();
    let frames = |range: &str| {
        folder.run(&format!("record a-year --set camera.drift=0.05 --set season.falling=1 --loop --duration 40 --fps 100 --size 160x90 --frames {range} -o -"))
    };
    let (first, last, size) = (frames("0..2"), frames("3999..4000"), 4 * 160 * 90);
    assert!(change(&last, &first[..size]) < 1.5 * change(&first[..size], &first[size..]));
}

#[test]
fn a_tree_whose_leaves_are_blossom_keeps_its_pink_in_spring() {
    let colors = |changes: &str| -> Vec<[u8; 4]> {
        let shapes = preset("sakura", &format!("tree.depth=3 {changes}")).shapes(9.0).unwrap();
        shapes.iter().map(|shape| shape.color).collect()
    };
    assert_eq!(colors("season.time=0.33"), colors(""));
}

#[test]
fn a_forest_leaves_its_own_tree_in_view_at_any_shape_of_picture() {
    let wood = scene(
        "[tree]\nvolume = true\ndepth = 5\nroll_jitter = 60\n\
         branches = [{ angle = 38, scale = 0.8 }, { angle = 38, roll = 120, scale = 0.8 }, { angle = 38, roll = 240, scale = 0.8 }]\n\
         [leaves]\nshape = 'round'\ncolor = 'red'\ncount = 8\n[style]\nbackground = 'white'\nground = '#607050'\n\
         [forest]\nspecies = [{ leaves = { shape = 'round', color = 'green', count = 8 } }]\n[camera]\ntilt = -10\nlens = 40",
    );
    for (width, height) in [(101, 180), (180, 180), (320, 180)] {
        let [alone, among] = [0, 300].map(|count| {
            let pixels = render(&changed(wood.clone(), &format!("forest.count={count}")), 0.0, width, height);
            pixels.chunks(4).filter(|pixel| pixel[0] > 30 && pixel[0] / 2 > pixel[1]).count()
        });
        assert!(alone > 1000 && 10 * among >= 9 * alone, "{width} wide: {among} of {alone}");
    }
}
