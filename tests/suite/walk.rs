//! A camera on foot, and what it meets: mist, an overcast sky, depth of field, and woods.

use fractree::{Scene, ShapeKind};
use glam::DVec3;

use crate::support::{Folder, change, changed, corners, preset, render, scene};

const SIDE: usize = 240;
/// A black post, 100 tall and 10 wide, on nothing.
const POST: &str = "[tree]\nvolume = true\ndepth = 0\nlength = 100\nthickness = 0.1\ntaper = 0\nbark = 'none'\n\
    [style]\nbackground = 'none'\ntrunk = 'black'\ntips = 'black'";
/// A small crown over white ground, under the real sky.
const FIELD: &str = "[tree]\nvolume = true\ndepth = 5\nroll_jitter = 180\n[leaves]\nshape = 'round'\ncount = 24\n\
    [style]\nground = '#999'\nhills = false\n[sky]\nphysical = true";

fn picture(scene: &Scene, changes: &str) -> Vec<u8> {
    render(&changed(scene.clone(), changes), 0.0, SIDE as u32, SIDE as u32)
}

/// How much of each pixel of the middle row is covered.
fn coverage(pixels: &[u8]) -> Vec<f64> {
    pixels[4 * SIDE * SIDE / 2..][..4 * SIDE].chunks(4).map(|pixel| f64::from(pixel[3]) / 255.0).collect()
}

/// The sum, and the variance in pixels about the middle.
fn moments(row: &[f64]) -> (f64, f64) {
    let sum: f64 = row.iter().sum();
    let squares = (0..).zip(row).map(|(x, share)| share * (f64::from(x) + 0.5 - SIDE as f64 / 2.0).powi(2));
    (sum, squares.sum::<f64>() / sum)
}

fn brightness(pixels: &[u8], [x, y]: [std::ops::Range<usize>; 2]) -> f64 {
    let count = (x.len() * y.len()) as f64;
    y.flat_map(|y| x.clone().map(move |x| f64::from(pixels[4 * (y * SIDE + x) + 1]))).sum::<f64>() / count
}

#[test]
fn an_eye_sees_a_post_as_a_pinhole_does_from_near_and_far() {
    for [x, z] in [[0.0, 20.0], [-90.0, 120.0], [110.0f64, 0.0]] {
        let view = format!(
            "camera.eye=[{x},50,{z}] camera.center=[0,50,0] camera.lens=60 camera.turn=77 camera.height=5"
        );
        let expected = SIDE as f64 * (5.0 / x.hypot(z)).asin().tan() / 30f64.to_radians().tan();
        let (width, _) = moments(&coverage(&picture(&scene(POST), &view)));
        assert!((width / expected - 1.0).abs() < 0.04, "from {x}, {z}: {width} and not {expected}");
    }
}

#[test]
fn an_eye_is_animated_travels_in_the_picture_and_may_look_any_way() {
    let track = "[camera]\neye = [0, 50, 300]\ncenter = [0, 50, 0]\n[[animate]]\nkey = 'camera.eye.2'\ntimes = [0, 2]\nvalues = [300, 100]";
    let moving = scene(&format!("{POST}\n{track}"));
    let arrived = picture(&scene(POST), "camera.eye=[0,50,100] camera.center=[0,50,0]");
    assert!(render(&moving, 2.0, SIDE as u32, SIDE as u32) == arrived && picture(&moving, "") != arrived);

    let folder = Folder::new();
    folder.write("a.toml", FIELD);
    // Straight up, straight down, at itself, and from under the ground.
    for (eye, center) in
        [("30,40,0", "30,900,0"), ("90,900,0", "90,0,0"), ("0,50,400", "0,50,400"), ("0,-80,400", "0,90,0")]
    {
        folder.run(&format!(
            "render a.toml --set camera.eye=[{eye}] --set camera.center=[{center}] --size 96x64 -o a.png"
        ));
        folder.run("render a.png --size 96x64 -o b.png");
        let pixels = folder.decode("a.png");
        let greens = || pixels.chunks(4).map(|pixel| pixel[1]);
        assert!(
            pixels == folder.decode("b.png") && greens().max().unwrap() - greens().min().unwrap() > 60,
            "{eye}"
        );
    }
}

#[test]
fn blur_spreads_a_post_as_a_thin_lens_does_and_leaves_the_centre_sharp() {
    let variance = |center: f64, blur: f64| {
        let view = format!("camera.eye=[0,50,600] camera.center=[0,50,{center}] camera.blur={blur}");
        let (width, variance) = moments(&coverage(&picture(&scene(POST), &view)));
        variance - width * width / 12.0
    };
    let sharp = variance(0.0, 1e-6);
    // What is three times as far as the centre has two thirds of the horizon's blur. A disc's variance is r²/4.
    let expected = (0.015 * SIDE as f64 * 2.0 / 3.0).powi(2) / 4.0;
    assert!((variance(0.0, 3.0) - sharp).abs() < 0.15 * expected);
    let added = variance(400.0, 3.0) - sharp;
    assert!((added / expected - 1.0).abs() < 0.15, "{added} and not {expected}");
}

#[test]
fn mist_takes_light_by_beer_and_lambert() {
    let folder = Folder::new();
    folder.write("a.toml", POST.replace("'none'\ntrunk", "'black'\ntrunk"));
    // A black post has only the mist's light, which after a distance d is 1 - exp(-kd) of that of endless mist.
    let [near, far] = [55, 105].map(|distance| {
        let view = format!("--set camera.eye=[0,1,{distance}] --set camera.center=[0,1,0] --set camera.lens=5");
        folder.run(&format!("render a.toml {view} --set ground.mist=3 --set ground.mist_depth=10 --set sky.overcast=1 --size 9x9 -o a.exr"));
        let plane = folder.tool("ffmpeg", "-v error -i a.exr -f rawvideo -pix_fmt gbrapf32le -");
        f64::from(f32::from_le_bytes(plane[4 * 40..][..4].try_into().unwrap()))
    });
    // The manual says that half is lost in two tree sizes, and this is thrice as thick.
    let left = far / near - 1.0;
    assert!((0.55..0.65).contains(&left), "{left} is left after half of one");
}

#[test]
fn mist_is_dark_where_a_wall_shades_it() {
    let toml = "[life]\nage = 2\n[style]\nground = '#333'\nhills = false\n[sky]\nphysical = true\n[ground]\nmist = 1.5\nmist_depth = 1\n\
        [light]\nazimuth = 90\nelevation = 10\n[camera]\neye = [0, 170, 2000]\ncenter = [0, 170, 0]\nlens = 20";
    // It stands out of sight, between the sun and all the way that the eye looks.
    let walled = scene(&format!("{toml}\n[[life.walls]]\nfrom = [2000, 0, -9000]\nto = [2100, 1800, 3000]"));
    let [open, shaded] =
        [scene(toml), walled].map(|scene| brightness(&picture(&scene, ""), [20..100, 90..110]));
    assert!(shaded < open - 12.0, "{shaded}, {open}");
}

#[test]
fn an_overcast_sky_is_grey_and_casts_no_shadow() {
    let view = "camera.tilt=50 light.elevation=35 light.azimuth=90";
    let [clear, overcast] = [0, 1].map(|share| {
        let [one, other] = [90, -90].map(|azimuth| {
            picture(&scene(FIELD), &format!("{view} sky.overcast={share} light.azimuth={azimuth}"))
        });
        change(&one, &other)
    });
    assert!(clear > 2.0 && overcast < 0.1 * clear, "{clear}, {overcast}");
    let sky = picture(&scene(FIELD), "sky.overcast=1");
    assert!(sky[0] > 150 && sky[2] - sky[0] < 20, "{:?}", &sky[..3]);
}

#[test]
fn in_a_wood_a_beech_has_a_tall_bare_bole_and_a_narrow_crown() {
    let [alone, among] = [0, 100].map(|count| {
        let shapes = preset("beech-wood", &format!("life.age=45 wind.strength=0 forest.count={count}"))
            .shapes(0.0)
            .unwrap();
        let leaves =
            shapes.iter().filter(|shape| shape.kind == ShapeKind::Leaf).map(|shape| corners(shape)[0]);
        let mut places: Vec<DVec3> = leaves.collect();
        places.sort_by(|a, b| a.y.total_cmp(&b.y));
        let spread = places.iter().map(|place| place.with_y(0.0).length()).sum::<f64>() / places.len() as f64;
        // All but a fiftieth of its leaves are above this share of its height.
        (spread, places[places.len() / 50].y / places[places.len() - 1].y)
    });
    assert!(among.0 < 0.8 * alone.0 && among.1 > 0.45 && alone.1 < 0.3, "{alone:?}, {among:?}");
}

#[test]
fn no_tree_of_a_forest_fades_as_the_eye_comes_up_to_it() {
    let forest = changed(scene(POST), "forest.count=1 forest.variety=0 forest.glade=3 forest.clearings=0");
    // From straight above, at one unit a pixel for each 4, the post that is not in the middle is the forest's.
    let plan = picture(&forest, "camera.lens=0 camera.tilt=90 camera.height=960 camera.center=[0,0,0]");
    let places = (0..SIDE * SIDE).filter(|at| plan[4 * at + 3] > 100).map(|at| {
        (DVec3::new((at % SIDE) as f64, 0.0, (at / SIDE) as f64) + 0.5 - SIDE as f64 / 2.0).with_y(0.0) * 4.0
    });
    let places: Vec<DVec3> = places.filter(|place| place.length() > 50.0).collect();
    let foot = places.iter().sum::<DVec3>() / places.len() as f64;
    let aside = foot.cross(DVec3::Y).normalize();
    for distance in [25.0, 80.0, 250.0] {
        let eye = foot + aside * distance;
        let view = format!(
            "camera.eye=[{},50,{}] camera.center=[{},50,{}] camera.lens=50",
            eye.x, eye.z, foot.x, foot.z
        );
        let expected = SIDE as f64 * (5.0f64 / distance).asin().tan() / 25f64.to_radians().tan();
        let (width, _) = moments(&coverage(&picture(&forest, &view)));
        assert!((width / expected - 1.0).abs() < 0.1, "from {distance}: {width} and not {expected}");
    }
}

#[test]
fn under_the_crowns_of_a_wide_wood_no_sky_shows_and_no_grass_grows() {
    let view = "life.age=30 camera.center=[-200,170,0] forest.undergrowth=0 forest.clearings=0 leaves.color='red' style.moss=0";
    let pixels = picture(&preset("beech-wood", view), "");
    let count = |rows: std::ops::Range<usize>, is_it: fn(&[u8]) -> bool| {
        pixels[4 * SIDE * rows.start..4 * SIDE * rows.end].chunks(4).filter(|pixel| is_it(pixel)).count()
    };
    assert_eq!(count(112..125, |pixel| pixel[2] > 170 && pixel[2] > pixel[0].saturating_add(10)), 0);
    let green = count(170..SIDE, |pixel| pixel[1] > pixel[0].saturating_add(15));
    assert!(green < 70 * SIDE / 20, "{green}");
}

#[test]
fn at_low_detail_a_bare_wood_has_crowns_and_behind_them_more_trunks() {
    let [low, medium] = ["low", "medium"].map(|detail| {
        let scene = "beech-wood --set season.time=0.98 --set life.age=45 --set wind.strength=0";
        Folder::new()
            .run(&format!("record {scene} --detail {detail} --size 480x270 --loop --frames 1..2 -o -"))
    });
    let share = |pixels: &[u8], rows: std::ops::Range<usize>, is_it: fn(&[u8]) -> bool| {
        let count =
            pixels[4 * 480 * rows.start..4 * 480 * rows.end].chunks(4).filter(|pixel| is_it(pixel)).count();
        count as f64 / (480 * rows.len()) as f64
    };
    let crowns = |pixels| share(pixels, 0..130, |pixel| pixel[2] < pixel[0].saturating_add(25));
    assert!(crowns(&low) > 0.36 * crowns(&medium), "{} and {}", crowns(&low), crowns(&medium));
    // Just above the far ground there is neither snow nor blackness.
    assert!(share(&low, 150..170, |pixel| !(60..200).contains(&pixel[1])) < 0.01);
}
