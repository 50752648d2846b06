//! Stored pictures, each of one thing. `FRACTREE_BLESS=1` writes them again.

use std::path::Path;

use crate::support::{Folder, difference, project, render, scene};

const WIDTH: usize = 128;
const HEIGHT: usize = 96;
/// Of the figure's ink. Adapters round positions and blends differently, by well under this.
const TOLERANCE: f64 = 0.03;
const SECONDS: f64 = 2.0;

const TWIG: &str = "[tree]\ndepth = 1\ntaper = 1\n[leaves]\nsize = 0.7\nwidth = 0.8\nshape =";
const BOLE: &str = "[tree]\nvolume = true\ndepth = 1\nthickness = 0.6\ntaper = 1\nroots = 1\nbark =";
const SAPLING: &str =
    "[tree]\nvolume = true\ndepth = 4\nroll_jitter = 180\n[leaves]\nshape = 'leaf'\ncount = 24";
const YOUNG: &str = "[life]\nage = 16\n[leaves]\nshape = 'lobed'\nsize = 1.6\nautumn = 'orange'";
const MEADOW: &str = "[style]\npalette = 'summer'";
const KITE: &str = "{ at = [0, 0] }, { at = [30, 70] }, { at = [0, 100], sprouts = [{ angle = 40 }, \
    { angle = -30, flip = true }] }, { at = [-10, 60] }";
const GASKET: &str = "[ifs]\nrects = [[0, 0, 0.5, 0.5], [0.5, 0, 0.5, 0.5], [0.25, 0.5, 0.5, 0.5]]";
const WEED: &str = "[lsystem]\nangle = 25\naxiom = 'X'\nrules = { X = 'F[+XL][-X]FX', F = 'FF' }";
const GALE: &str = "[wind]\nstrength = 1.5";
const HALF_GROWN: &str = "[growth]\nseconds = 4";

fn cases() -> Vec<(&'static str, String)> {
    let anchor = [0, 1].repeat(200);
    vec![
        ("limbs-square", "[tree]\ndepth = 3".into()),
        ("limbs-round", "[tree]\ndepth = 3\nthickness = 0.2\ntaper = 1\nflare = 1".into()),
        ("limbs-curved", "[tree]\ndepth = 4\nbend = 50".into()),
        ("limbs-irregular", "[tree]\ndepth = 6\ncrook = 40\nangle_jitter = 20\nabsence = 0.1".into()),
        ("limbs-pen", "[tree]\ndepth = 5\n[style]\nline_width = 2".into()),
        (
            "limbs-translucent",
            "[tree]\ndepth = 2\nthickness = 0.4\n[style]\ntrunk = '#f008'\ntips = '#00f8'".into(),
        ),
        ("impostors", "[tree]\ndepth = 'infinite'".into()),
        ("impostors-leafy", "[tree]\ndepth = 12\n[leaves]\nshape = 'leaf'\ncolor = 'red'".into()),
        ("leaf", format!("{TWIG} 'leaf'")),
        ("leaf-round", format!("{TWIG} 'round'")),
        ("leaf-maple", format!("{TWIG} 'maple'")),
        ("leaf-needle", format!("{TWIG} 'needle'")),
        ("leaf-blossom", format!("{TWIG} 'blossom'")),
        ("leaf-lobed", format!("{TWIG} 'lobed'")),
        ("leaf-toothed", format!("{TWIG} 'toothed'")),
        ("leaf-palmate", format!("{TWIG} 'palmate'")),
        ("leaf-shoot", format!("{TWIG} 'shoot'")),
        ("leaf-pinnate", format!("{TWIG} 'pinnate'")),
        ("leaf-tuft", format!("{TWIG} 'tuft'")),
        ("bark-smooth", format!("{BOLE} 'smooth'")),
        ("bark-furrowed", format!("{BOLE} 'furrowed'")),
        ("bark-plated", format!("{BOLE} 'plated'")),
        ("bark-birch", format!("{BOLE} 'birch'")),
        ("volume-leaves", format!("{BOLE} 'none'\n[leaves]\nshape = 'lobed'\ncount = 12\nstalk = 1")),
        (
            "volume-small-leaves",
            "[tree]\nvolume = true\ndepth = 4\n[leaves]\nshape = 'leaf'\ncount = 48\nsize = 0.5".into(),
        ),
        ("volume-pot", format!("{BOLE} 'none'\n[style]\npot = 'teal'\n[camera]\ntilt = 20")),
        ("volume-forest", format!("{SAPLING}\n[style]\npalette = 'summer'\n[forest]\ncount = 60\n[ground]\ngrass = 2")),
        (
            "volume-sky",
            "[tree]\nvolume = true\ndepth = 0\n[sky]\nphysical = true\nclouds = 0.5\n[light]\nazimuth = 165\nelevation = 12\n\
             [camera]\ntilt = -20\nlens = 60".into(),
        ),
        ("living-tree", YOUNG.into()),
        ("living-winter", format!("{YOUNG}\n[season]\ntime = 0")),
        ("living-blossom", format!("{YOUNG}\nblossom = 'pink'\n[season]\ntime = 0.29\n[camera]\nheight = 150")),
        ("living-wood", format!("{YOUNG}\n{MEADOW}\n[forest]\ncount = 80\nspacing = 0.3")),
        ("living-wood-winter", format!("{YOUNG}\n{MEADOW}\n[forest]\ncount = 80\nspacing = 0.3\n[season]\ntime = 0")),
        ("squares", "[pythagoras]\ndepth = 4\nangle = 35".into()),
        ("triangles", "[pythagoras]\ndepth = 1\ntriangles = true\ntriangle_fill = 'orange'".into()),
        (
            "dashes",
            "[pythagoras]\ndepth = 1\nfill = 'none'\noutline = 'black'\noutline_width = 6\ndashes = 3".into(),
        ),
        ("outlines", format!("[shape]\ndepth = 3\nline = 'red'\nline_width = 2\npoints = [{KITE}]")),
        ("arcs", "[shape]\npoints = [{ at = [0, 0] }, { at = [9, 4], segment = 'arc', radius = 5 }]".into()),
        ("chaos-game", format!("{GASKET}\npoints = 2000000")),
        ("chaos-game-by-map", format!("{GASKET}\npoints = 2000000\ncolor = 'map'")),
        ("pieces", format!("{GASKET}\nmode = 'rounds'\nround = 2")),
        ("turtle", WEED.into()),
        ("turtle-tapered", format!("{WEED}\nthickness = 0.04\ntaper = 1")),
        ("turtle-leaves", format!("{WEED}\norder = 3\n[leaves]\nshape = 'leaf'\nsize = 2")),
        ("wind-tree", format!("[tree]\ndepth = 5\n{GALE}")),
        ("wind-squares", format!("[pythagoras]\ndepth = 4\n{GALE}")),
        ("wind-turtle", format!("{WEED}\nthickness = 0.02\n{GALE}")),
        ("wind-maps", format!("{GASKET}\npoints = 2000000\n{GALE}")),
        ("growth-tree", format!("[tree]\ndepth = 5\nthickness = 0.2\n{HALF_GROWN}")),
        ("growth-squares", format!("[pythagoras]\ndepth = 5\n{HALF_GROWN}")),
        ("growth-turtle", format!("{WEED}\nthickness = 0.02\n{HALF_GROWN}")),
        ("ground", "[tree]\ndepth = 2\n[style]\npalette = 'summer'".into()),
        ("deep-zoom", format!("[tree]\ndepth = 'infinite'\n[camera]\nanchor = {anchor:?}\nheight = 900")),
    ]
}

fn save(path: &Path, pixels: &[u8], width: usize) {
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    let height = pixels.len() / 4 / width;
    let mut encoder = png::Encoder::new(std::fs::File::create(path).unwrap(), width as u32, height as u32);
    encoder.set_color(png::ColorType::Rgba);
    encoder.set_compression(png::Compression::High);
    encoder.write_header().unwrap().write_image_data(pixels).unwrap();
}

fn stored(name: &str) -> Vec<u8> {
    let file = std::fs::read(project(&format!("tests/pictures/{name}.png"))).unwrap();
    let mut pixels = vec![0; 4 * WIDTH * HEIGHT];
    png::Decoder::new(std::io::Cursor::new(file)).read_info().unwrap().next_frame(&mut pixels).unwrap();
    pixels
}

/// Says what is wrong, after writing expected, difference and actual side by side.
fn fault(name: &str, actual: &[u8]) -> Option<String> {
    let expected = stored(name);
    let error = difference(&expected, actual, WIDTH);
    if error < TOLERANCE {
        return None;
    }
    let gap = |at: usize| if at % 4 == 3 { 255 } else { expected[at].abs_diff(actual[at]).saturating_mul(4) };
    let gaps: Vec<u8> = (0..actual.len()).map(gap).collect();
    let row =
        |y: usize| [&expected, &gaps, actual].map(|pixels| &pixels[4 * WIDTH * y..][..4 * WIDTH]).concat();
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("pictures/{name}.png"));
    save(&path, &(0..HEIGHT).flat_map(row).collect::<Vec<_>>(), 3 * WIDTH);
    Some(format!("{name} is off by {:.1}% of its ink: see {}", 100.0 * error, path.display()))
}

#[test]
fn every_stored_picture_is_drawn_again_on_both_back_ends() {
    let (folder, mut faults) = (Folder::new(), Vec::new());
    for (name, toml) in cases() {
        let actual = render(&scene(&toml), SECONDS, WIDTH as u32, HEIGHT as u32);
        if std::env::var_os("FRACTREE_BLESS").is_some() {
            save(&project(&format!("tests/pictures/{name}.png")), &actual, WIDTH);
        }
        folder.write("a.toml", toml);
        let on_gl = folder
            .run(&format!("record a.toml -o - --fps 1 --frames 2..3 --size {WIDTH}x{HEIGHT} --backend gl"));
        faults.extend(fault(name, &actual).or_else(|| fault(name, &on_gl)));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
    assert_eq!(std::fs::read_dir(project("tests/pictures")).unwrap().count(), cases().len());
}

#[test]
fn a_small_wrong_figure_on_a_wide_sky_is_noticed() {
    let tree = |angle: u32| {
        let toml = format!(
            "[tree]\ndepth = 4\nbranches = [{{ angle = {angle} }}, {{ angle = -45 }}]\n\
             [camera]\nheight = 4000\n[style]\nbackground = ['skyblue', 'white']"
        );
        render(&scene(&toml), 0.0, 640, 360)
    };
    assert!(difference(&tree(45), &tree(48), 640) > 3.0 * TOLERANCE);
}
