//! SVG, rasterised by rsvg-convert and compared with the PNG.

use crate::support::{Folder, change, difference, preset_names, youth};

#[test]
fn an_svg_looks_like_the_png() {
    let folder = Folder::new();
    // SVG has what is finer than a pixel only as specks, so the finest figures are the furthest off.
    let scenes = [
        ("oak", 0.04),
        ("cherry", 0.09),
        ("winter", 0.11),
        ("moonlit", 0.28),
        ("classic", 0.06),
        ("pythagoras-garden", 0.02),
        ("blueprint", 0.08),
        ("stained-glass", 0.02),
        ("coral", 0.05),
        ("kelp", 0.13),
        ("hilbert", 0.04),
        ("koch --set lsystem.order=30", 0.17),
        ("dive --time 40", 0.14),
        ("sierpinski-carpet --set ifs.mode=rounds --set ifs.round=2", 0.01),
    ];
    for (scene, tolerance) in scenes {
        for output in ["a.svg", "a.png"] {
            folder.run(&format!("render {scene} --size 640x400 -o {output}"));
        }
        folder.tool("rsvg-convert", "a.svg -o b.png");
        let error = difference(&folder.decode("a.png"), &folder.decode("b.png"), 640);
        assert!(error < tolerance, "{scene}: {error}");
    }
}

fn has_volume(name: &str) -> bool {
    let young = youth(name).replace("life", "--set life");
    !Folder::new().json(&format!("info {name} {young} --set forest.count=0 --json"))["stage"].is_null()
}

/// The presets are shared between two tests, which run side by side.
fn compare_every_other_preset(first: usize) {
    let folder = Folder::new();
    // Blocks of 4 by 4 pixels are compared, as the grain of foliage and grass is each format's own.
    let blocks = |name: &str| folder.tool("convert", &format!("{name} -scale 25% -depth 8 rgba:-"));
    let mut wrong = Vec::new();
    for name in preset_names().into_iter().skip(first).step_by(2) {
        for output in ["a.svg", "a.png"] {
            let young = youth(&name).replace("life", "--set life");
            folder.run(&format!("render {name} {young} --size 320x200 -o {output}"));
        }
        folder.tool("rsvg-convert", "a.svg -o b.png");
        let error = difference(&blocks("a.png"), &blocks("b.png"), 80);
        // A 3D scene's SVG has its own simple lighting. Around a sapling, its clouds and its ground are most of the ink.
        wrong.extend((error > if has_volume(&name) { 0.45 } else { 0.15 }).then_some((name, error)));
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn the_svg_of_each_even_preset_looks_like_its_png() {
    compare_every_other_preset(0);
}

#[test]
fn the_svg_of_each_odd_preset_looks_like_its_png() {
    compare_every_other_preset(1);
}

#[test]
fn a_plant_has_the_same_silhouette_in_svg_and_png() {
    let (folder, mut errors) = (Folder::new(), Vec::new());
    let coverage =
        |name: &str| folder.tool("convert", &format!("{name} -alpha extract -scale 25% -depth 8 gray:-"));
    for name in preset_names().into_iter().filter(|name| has_volume(name)) {
        let young = youth(&name).replace("life", "--set life");
        let alone = format!("{name} {young} --set style.background=none --set forest.count=0 --size 320x200");
        for output in ["a.svg", "a.png"] {
            folder.run(&format!("render {alone} -o {output}"));
        }
        folder.tool("rsvg-convert", "a.svg -o b.png");
        let (expected, actual) = (coverage("a.png"), coverage("b.png"));
        errors.push((name, change(&expected, &actual) / change(&expected, &vec![0; expected.len()])));
    }
    println!("{errors:.2?}");
    assert!(errors.len() > 20 && errors.iter().all(|(_, error)| *error < 0.12), "{errors:.2?}");
}
