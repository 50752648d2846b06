//! PNG and SVG, read by ffmpeg and rsvg-convert.

use crate::support::{Folder, change, difference};

#[test]
fn a_png_brings_back_its_scene_and_its_moment() {
    let folder = Folder::new();
    folder.run("render cherry --set seed=77 --time 3.7 --size 321x199 -o first.png");
    folder.run("render first.png --size 321x199 -o second.png");
    assert_eq!(folder.read("first.png"), folder.read("second.png"));
    assert_eq!(folder.probe("first.png", "stream=width,height"), "321,199");
    folder.run("record birch --loop --duration 2 --frames 7..8 --size 90x60 -o %d.png");
    folder.run("render 7.png --size 90x60 -o again.png");
    assert_eq!(folder.decode("7.png"), folder.decode("again.png"));
}

#[test]
fn a_transparent_png_has_no_dark_fringe() {
    let folder = Folder::new();
    folder.run("render classic --set style.background=transparent --size 300x200 -o a.png");
    let pixels = folder.decode("a.png");
    assert!(pixels.chunks(4).any(|pixel| (1..200).contains(&pixel[3])) && pixels[3] == 0);
    assert!(pixels.chunks(4).all(|pixel| pixel[3] == 0 || pixel[..3] == [255; 3]));
}

#[test]
fn mist_and_glare_have_no_seam_between_tiles() {
    let folder = Folder::new();
    let view = "bonsai --set style.pot=none --set sky.natural=true --set ground.mist=1 --set light.azimuth=180 --set light.elevation=9 \
        --set camera.turn=0 --set camera.tilt=0 --detail low";
    folder.run(&format!("render {view} --size 32768x60 -o wide.png"));
    let wide = folder.decode("wide.png");
    let step = |x: usize| {
        let column = |x: usize| {
            wide.chunks(4 * 32_768).flat_map(|row| &row[4 * x..][..4]).copied().collect::<Vec<_>>()
        };
        change(&column(x), &column(x + 1))
    };
    assert!(step(16_383) <= 1.2 * (16_370..16_396).filter(|x| *x != 16_383).map(step).fold(0.0, f64::max));
}

#[test]
fn a_poster_has_no_seams_and_its_print_size() {
    let folder = Folder::new();
    for (preset, height, center, tolerance) in [
        ("moonlit", 60.0, "[60,560]", 0.01),
        ("fern", 1.0, "[0.5,5]", 0.22),
        ("cherry", 60.0, "[0,330]", 0.01),
    ] {
        // The widest picture is tiled, with a seam down its middle; the narrow one is its middle in one piece.
        let view = format!(
            "{preset} --set camera.height={height} --set camera.center={center} --set wind.strength=0"
        );
        folder.run(&format!("render {view} --size 32768x120 --dpi 254 -o wide.png"));
        folder.run(&format!("render {view} --size 400x120 -o narrow.png"));
        let (wide, narrow) = (folder.decode("wide.png"), folder.decode("narrow.png"));
        let middle: Vec<u8> =
            wide.chunks(4 * 32_768).flat_map(|row| &row[4 * 16_184..][..1600]).copied().collect();
        let column = |x: usize| {
            let cut = |pixels: &[u8]| {
                pixels.chunks(1600).flat_map(|row| &row[4 * x..][..8]).copied().collect::<Vec<_>>()
            };
            change(&cut(&middle), &cut(&narrow))
        };
        let elsewhere = (150..250).filter(|x| *x != 199).map(column).fold(0.0, f64::max);
        assert!(column(199) <= 1.2 * elsewhere && difference(&narrow, &middle, 400) < tolerance, "{preset}");
    }
    let ten_pixels_a_millimetre = [*b"pHYs", 10_000u32.to_be_bytes()].concat();
    assert!(folder.read("wide.png").windows(8).any(|bytes| bytes == ten_pixels_a_millimetre));
}

#[test]
fn an_svg_groups_by_level() {
    let folder = Folder::new();
    folder.write(
        "a.toml",
        "[tree]\ndepth = 'infinite'\nbranches = [{ angle = -40, scale = 0.5 }, { angle = 40, scale = 0.5 }]",
    );
    folder.run("render a.toml --size 500x400 -o a.svg");
    let text = folder.text("a.svg");
    let svg = roxmltree::Document::parse(&text).unwrap();
    let level =
        |level: u32| svg.descendants().find(|node| node.attribute("id") == Some(&format!("level-{level}")));
    assert_eq!(level(3).unwrap().children().filter(roxmltree::Node::is_element).count(), 8);
    assert!(level(12).is_none());
}

#[test]
fn jpeg_and_webp_hold_the_picture() {
    let folder = Folder::new();
    let line = "render pythagoras-garden --set pythagoras.depth=5 --size 321x199";
    for name in ["a.png", "a.jpg", "b.JPEG --quality 20"] {
        folder.run(&format!("{line} -o {name}"));
    }
    assert!(difference(&folder.decode("a.png"), &folder.decode("a.jpg"), 321) < 0.05);
    assert!(2 * folder.read("b.JPEG").len() < folder.read("a.jpg").len());
    for name in ["c.png", "c.webp", "c.jpg"] {
        folder.run(&format!("{line} --set style.background=transparent -o {name}"));
    }
    assert!(folder.decode("c.png") == folder.decode("c.webp") && folder.decode("c.jpg")[..4] == [255; 4]);
    folder.refuses("render oak --size 20000x9 -o d.webp", 1, &["16383", ".png"]);
}

#[test]
fn text_in_a_data_set_stays_text() {
    let folder = Folder::new();
    folder.run("render koch --set lsystem.axiom=+F,F --seeds 0..1 -o %d.json");
    assert!(folder.text("parameters.csv").contains(",\"'+F,F\","));
}
