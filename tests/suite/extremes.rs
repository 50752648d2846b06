//! Scenes at the edges of what can be written: each is drawn rightly, or says why not.

use fractree::{Scene, ShapeKind};

use crate::support::{Folder, PROGRAM, corners, preset, render, scene};

fn said(line: &str) -> String {
    let folder = Folder::new();
    let output = folder.command(PROGRAM, line).output().unwrap();
    String::from_utf8(output.stderr).unwrap()
}

fn picture(scene: &Scene) -> Vec<[u8; 4]> {
    render(scene, 30.0, 160, 120).as_chunks().0.to_vec()
}

#[test]
fn the_wind_blows_no_leaf_through_a_wall() {
    let scene = scene(
        "[life]\nage = 18\nwalls = [{ from = [50, 0, -500], to = [70, 900, 500] }]\n\
         [leaves]\nshape = 'lobed'\n[wind]\nstrength = 1\ndirection = 0",
    );
    let shapes = scene.shapes(1.0).unwrap();
    let beside = shapes.iter().filter(|shape| shape.kind == ShapeKind::Leaf).flat_map(corners);
    let reach: Vec<f64> =
        beside.filter(|point| point.y < 800.0 && point.z.abs() < 400.0).map(|point| point.x).collect();
    assert!(reach.iter().filter(|x| **x > 30.0).count() > 100 && reach.iter().all(|x| *x < 70.0));
}

#[test]
fn a_sunlit_wall_does_not_shadow_itself() {
    let wall = "life.age=3 life.walls=[{from=[-500,0,-210],to=[500,200,-200]}] sky.clouds=0 \
        camera.eye=[200,150,-60] camera.center=[200,150,-200] camera.lens=20";
    // With no sun, only the stone's own pattern is left. Acne would add to its contrast.
    let contrast = |overcast: &str| {
        let levels: Vec<f64> = picture(&preset("field-oak", &format!("{wall} {overcast}")))
            .iter()
            .map(|pixel| pixel[1].into())
            .collect();
        let mean = levels.iter().sum::<f64>() / levels.len() as f64;
        levels.iter().map(|level| (level - mean).abs()).sum::<f64>() / levels.len() as f64 / mean
    };
    let [sunlit, dull] = ["", "sky.overcast=1"].map(contrast);
    assert!(sunlit < 1.3 * dull + 0.005, "{sunlit} against {dull}");
}

#[test]
fn a_seedling_drops_no_more_leaves_than_it_bore() {
    let brown_share = |age: u32| {
        let view = "camera.eye=[0,120,120] camera.center=[0,0,20]";
        let pixels = picture(&preset("wild-cherry", &format!("life.age={age} season.time=0.86 {view}")));
        pixels.iter().filter(|pixel| f64::from(pixel[0]) > 1.25 * f64::from(pixel[1])).count() as f64
            / pixels.len() as f64
    };
    let [young, older] = [2, 16].map(brown_share);
    assert!(young < 0.2 * older, "{young} against {older}");
}

#[test]
fn the_densest_crown_has_some_light_on_its_shaded_side() {
    let dense = preset("field-oak", "life.age=14 leaves.count=1000 light.elevation=60 light.azimuth=180");
    let pixels = picture(&dense);
    let black = pixels.iter().filter(|pixel| pixel[..3].iter().all(|channel| *channel < 6)).count();
    assert!(black < pixels.len() / 500, "{black}");
}

#[test]
fn far_from_the_tree_the_eye_stays_on_the_land() {
    let far = preset("field-oak", "life.age=5 camera.eye=[3e5,170,0] camera.center=[0,400,0] sky.clouds=0");
    let pixels = picture(&far);
    let (top, bottom) = (pixels[80], pixels[pixels.len() - 80]);
    assert!(top[2] > top[1] && bottom[1] > bottom[2] + 15, "{top:?} over {bottom:?}");
}

#[test]
fn a_pot_has_the_size_of_its_tree() {
    let pixels = picture(&preset("scots-pine", "life.age=5 style.pot=#f0f"));
    let columns: Vec<usize> = (0..pixels.len())
        .filter(|at| pixels[*at][0].min(pixels[*at][2]) > pixels[*at][1].saturating_add(30))
        .map(|at| at % 160)
        .collect();
    assert!(
        columns.len() > 20 && columns.iter().all(|column| (20..140).contains(column)),
        "{}",
        columns.len()
    );
}

#[test]
fn a_dive_into_a_living_tree_ends_among_its_leaves() {
    let diving = preset("field-oak", "life.age=16 camera.dive=0.5 leaves.color=#f0f");
    let pixels = picture(&diving);
    let leaves = pixels.iter().filter(|pixel| pixel[0].min(pixel[2]) > pixel[1].saturating_add(10)).count();
    assert!(leaves > pixels.len() / 4, "{leaves}");
}

#[test]
fn a_view_of_nothing_gets_a_note_with_its_cause() {
    let wall = "--set life.walls=[{from=[200,0,-500],to=[260,400,500]}]";
    for (changes, words) in [
        ("--set camera.eye=[0,0,0]".into(), "inside the trunk"),
        ("--set camera.eye=[0,1e7,0]".into(), "smaller than a pixel"),
        (format!("{wall} --set camera.eye=[230,170,0]"), "inside life.walls.0"),
        (
            format!("{wall} --set animate=[{{key='life.walls.0.from.0',times=[0,4],values=[200,-200]}}]"),
            "wall",
        ),
    ] {
        let said = said(&format!("render field-oak --set life.age=9 {changes} --size 32x32 -o a.png"));
        assert!(said.starts_with("note") && said.contains(words), "{changes}: {said}");
    }
}

#[test]
fn a_refusal_names_its_one_cause() {
    let neighbours = format!("life.neighbours=[{}]", ["{at=[300,400]}"; 25].join(","));
    let species = "forest.count=200 --set forest.species=[{preset='beech',size=1000}]";
    for (change, wanted, unwanted) in
        [(&*neighbours, "24", "comma"), (species, "forest.species.0.size", "life.age")]
    {
        let said = said(&format!("render field-oak --set life.age=3 --set {change} --size 64x64 -o a.png"));
        assert!(said.contains(wanted) && !said.contains(unwanted), "{said}");
    }
}
