//! Iterated function systems.

use glam::DVec2;

use crate::support::{Folder, assert_same_points, changed, corpus, drawable_entries, preset, render};

fn lit(pixels: &[u8]) -> f64 {
    pixels.chunks(4).filter(|pixel| pixel[3] > 0).count() as f64
}

#[test]
fn formulas_and_lit_pixels_agree_with_the_table() {
    for (name, side, iterations, pixels) in [
        ("sierpinski-triangle", 1024, 10, 59_049),
        ("sierpinski-carpet", 729, 6, 262_144),
        ("cantor-dust", 729, 6, 4096),
    ] {
        let info =
            Folder::new().json(&format!("info {name} --size {side}x{side} --json --measure --coverage 0.9"));
        assert_eq!((&info["iterations"], &info["pixels"]), (&iterations.into(), &pixels.into()));
        let pixels = f64::from(pixels);
        assert!((info["points"].as_f64().unwrap() / (pixels * 10f64.ln()) - 1.0).abs() < 1e-9);
        assert!((info["dimension"].as_f64().unwrap() - pixels.log(side.into())).abs() < 1e-9);
        let square = preset(name, "camera.center=[0.5,0.5] camera.height=1 style.background=none");
        for count in [info["measured_pixels"].as_f64().unwrap(), lit(&render(&square, 99.0, side, side))] {
            assert!((count / pixels - 1.0).abs() < 0.01, "{name}: {count}");
        }
        let short = changed(square, &format!("ifs.points={}", (pixels * 2f64.ln()).round()));
        assert!((lit(&render(&short, 99.0, side, side)) / pixels - 0.5).abs() < 0.03, "{name}");
    }
}

#[test]
fn auto_spends_more_points_where_weights_are_uneven() {
    let maps = "[{offset=[0,0],weight=2},{offset=[0.5,0],weight=1},{offset=[0,0.5],weight=1}]";
    let changes =
        format!("ifs.maps={maps} ifs.rects=[] camera.center=[0.5,0.5] camera.height=1 style.background=none");
    assert!(lit(&render(&preset("sierpinski-triangle", &changes), 99.0, 256, 256)) > 0.99 * 6561.0);
}

#[test]
fn geometry_is_the_pieces_of_a_round() {
    let corners = [DVec2::ZERO, DVec2::X, DVec2::Y].map(|corner| corner / 2.0);
    let square =
        |low: DVec2| [DVec2::ZERO, DVec2::X, DVec2::ONE, DVec2::Y].map(|corner| low + corner / 4.0).to_vec();
    let expected: Vec<_> =
        corners.iter().flat_map(|outer| corners.map(|inner| square(*outer + inner / 2.0))).collect();
    assert_same_points(
        &preset("sierpinski-triangle", "ifs.round=2").shapes(99.0).unwrap(),
        &expected,
        "round 2",
    );
}

#[test]
fn the_game_is_seeded_grows_and_sways() {
    let draw = |changes: &str, seconds: f64| {
        render(&preset("fern", &format!("style.background=none {changes}")), seconds, 200, 200)
    };
    assert_eq!(draw("", 7.0), draw("", 7.0));
    assert_ne!(draw("", 7.0), draw("seed=1", 7.0));
    assert_ne!(draw("", 7.0), draw("", 8.0));
    assert!(lit(&draw("", 1.0)) < 200.0 && lit(&draw("", 4.0)) < lit(&draw("", 6.0)));
}

#[test]
fn a_data_set_has_a_picture_and_its_maps_for_each_seed() {
    let folder = Folder::new();
    for kind in ["rects", "maps"] {
        folder.run(&format!(
            "render random-dust --set ifs.random={kind} --seeds 8..14 --size 64x64 -o {kind}/%05d.png"
        ));
        let table = folder.text(&format!("{kind}/parameters.csv"));
        let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
        let cell =
            |row: usize, name: &str| rows[row][rows[0].iter().position(|column| *column == name).unwrap()];
        assert_eq!((rows.len(), cell(1, "file"), cell(6, "seed")), (7, "00008.png", "13"));
        assert_ne!(cell(1, "map3.a"), cell(2, "map3.a"));
        for row in 1..7 {
            let white = folder
                .decode(&format!("{kind}/{}", cell(row, "file")))
                .chunks(4)
                .filter(|pixel| pixel[0] > 0)
                .count();
            assert!(white > 200, "{kind} {row} is near-empty");
        }
    }
}

#[test]
fn every_entry_of_the_corpus_draws_well_framed_or_names_its_line() {
    for (name, scene) in corpus("ifs").iter().flat_map(|file| drawable_entries(file)) {
        let pixels = render(&changed(scene, "style.background=none"), 0.0, 120, 120);
        let places = || (0..120 * 120).filter(|pixel| pixels[4 * pixel + 3] > 0);
        let span = |of: fn(usize) -> usize| {
            places().map(of).max().unwrap_or(0) - places().map(of).min().unwrap_or(0)
        };
        assert!(span(|pixel| pixel % 120).max(span(|pixel| pixel / 120)) > 70, "{name}");
    }
}
