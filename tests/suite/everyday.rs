//! What everyone wants of the viewer, and a tree that follows the clock.

use std::time::Duration;

use fractree::Scene;

use crate::screen::{Process, Viewer};
use crate::support::{Folder, PROGRAM, change, wait_until};

fn number(scene: &Scene, table: &str, key: &str) -> f64 {
    let document: toml_edit::DocumentMut = scene.to_toml().parse().unwrap();
    let item = &document[table][key];
    item.as_float().or(item.as_integer().map(|whole| whole as f64)).unwrap()
}

#[test]
fn an_autumn_wood_at_sunset_is_a_wallpaper_and_a_gif_in_eight_clicks() {
    let mut viewer = Viewer::start("", "--set life.age=12 --set wind.strength=0 --time 30 --detail low");
    // Autumn, sunset, in a wood; Save; Wallpaper and its button; GIF and its button.
    for place in ["392 530", "170 530", "760 528", "570 482", "170 70", "400 495", "300 70", "400 495"] {
        viewer.input_at_rest(&[&format!("mousemove {place}"), "click 1"]);
    }
    viewer.wait_for_log("Saved", 2);
    viewer.quit();
    assert_eq!(viewer.folder.probe("field-oak-001.png", "stream=width,height"), "900,700");
    assert_eq!(viewer.folder.probe("field-oak-001.gif", "stream=width,height"), "480,360");
    let scene = Scene::open(viewer.folder.path("field-oak-001.png")).unwrap();
    assert!(
        (0.75..0.8).contains(&number(&scene, "season", "time")) && number(&scene, "forest", "count") > 100.0
    );
    assert!((1.0..6.0).contains(&number(&scene, "light", "elevation")));
}

#[test]
fn a_picture_is_of_the_whole_window_frames_are_one_key_away_and_a_new_shape_has_no_warning() {
    let mut viewer = Viewer::start("", "tree.toml --panel");
    viewer.input(&["key s", "key shift+r"]);
    wait_until("it has a frame", || viewer.folder.path("tree-001/0001.png").exists());
    viewer.input_at_rest(&["key shift+r ctrl+n"]);
    viewer.quit();
    assert_eq!(viewer.folder.probe("tree-001.png", "stream=width,height"), "800,600");
    assert!(!viewer.folder.text("log").contains("note"));
}

#[test]
fn the_clock_gives_the_sun_the_season_and_the_age_and_a_picture_keeps_them() {
    let folder = Folder::new();
    folder.write(
        "mine.toml",
        "[life]\nplanted = 2026-10-14\n[leaves]\nshape = 'leaf'\n[style]\nground = 'green'",
    );
    let render = |zone: &str, line: &str, name: &str| {
        folder.tool("env", &format!("TZ={zone} {PROGRAM} render {line} --size 64x48 --detail low -o {name}"));
        Scene::open(folder.path(name)).unwrap()
    };
    // At Greenwich on 20 October the sun is highest, at 28°, at 11:45, and its middle sets at 16:52. In Sydney it is spring.
    let (summer_time, here) = ("GMT0BST,M3.5.0/1,M10.5.0", "mine.toml --latitude 51.5 --now=2026-10-20");
    for (zone, time, elevation) in
        [("UTC", "11:45", 28.0), ("UTC", "16:52", 0.0), (summer_time, "17:52", 0.0)]
    {
        let scene = render(zone, &format!("{here}T{time}"), "a.png");
        assert!(
            (number(&scene, "light", "elevation") - elevation).abs() < 0.7,
            "{zone} {time}: {}",
            scene.to_toml()
        );
        assert!(
            (number(&scene, "season", "time") - 0.8).abs() < 0.01
                && number(&scene, "life", "age").floor() == 6.0
        );
    }
    render("UTC", "a.png", "again.png");
    assert_eq!(folder.decode("a.png"), folder.decode("again.png"));
    let link = String::from_utf8(
        folder.run("link mine.toml --site http://localhost/ --now=2026-10-20T11:45 --latitude -33.9"),
    )
    .unwrap();
    let south = render("UTC", link.trim(), "south.png");
    assert!(
        (number(&south, "season", "time") - 0.3).abs() < 0.01
            && (number(&south, "light", "elevation") - 66.5).abs() < 0.7
    );
    assert!(number(&render("UTC", "downy-birch --set life.age=5 --now", "now.png"), "season", "time") < 1.0);
    folder.refuses("render mine.toml --now=2026-02-30T10:00 -o b.png", 2, &["--now", "2026-10-20T17:30"]);
    folder.refuses("render mine.toml --set life.planted=May -o b.png", 1, &["life.planted", "a date"]);
    folder.refuses("render http://localhost/#preset=oak&now=soon -o b.png", 1, &["now", "soon"]);
}

#[test]
fn following_the_clock_it_rests_while_it_is_minimized() {
    let folder = Folder::new();
    folder.write("life.toml", "[life]\nage = 6\n[leaves]\nshape = 'leaf'\n[wind]\nstrength = 0.8");
    let viewer = Viewer::start_in(folder, "", "life.toml --now=2026-06-20T12:00 --size 400x600 --detail low");
    let mut manager = viewer.folder.command("openbox", "");
    let _manager =
        Process(manager.env("DISPLAY", &viewer.display).stderr(std::process::Stdio::null()).spawn().unwrap());
    wait_until("it is managed", || {
        !viewer
            .folder
            .command("wmctrl", "-l")
            .env("DISPLAY", &viewer.display)
            .output()
            .unwrap()
            .stdout
            .is_empty()
    });
    viewer.x("xdotool", &format!("windowminimize --sync {}", viewer.window));
    viewer.wait_for_rest(Duration::from_millis(700));
    viewer.x("xdotool", &format!("windowactivate --sync {} sleep 1", viewer.window));
    let first = viewer.screenshot();
    wait_until("it moves again", || change(&viewer.screenshot(), &first) > 0.0);
}

#[test]
fn the_list_and_the_gallerys_page_have_the_same_groups() {
    let (list, page) = (
        Folder::new().json("list --json"),
        std::fs::read_to_string(crate::support::project("docs/gallery.md")).unwrap(),
    );
    for preset in list.as_array().unwrap() {
        let section = page.split("\n## ").find(|section| {
            section.contains(&format!("`{}`: ", preset["name"].as_str().unwrap()))
                && !section.starts_with("Six")
        });
        assert!(section.unwrap().to_lowercase().starts_with(preset["group"].as_str().unwrap()), "{preset}");
    }
}

#[test]
fn the_controls_stay_whole_while_the_picture_sways_and_follow_the_pointer() {
    let mut viewer = Viewer::start("", "--set life.age=12 --time 30 --detail low");
    // The screen is 900 wide and 700 tall, and these rows hold the first row of controls.
    let controls = || {
        let dump = viewer.x("xwd", "-root -silent");
        dump[dump.len() - 4 * 900 * (700 - 465)..][..4 * 900 * 35].to_vec()
    };
    let sway = || {
        let before = viewer.screenshot();
        wait_until("the tree sways", || viewer.screenshot() != before);
    };
    wait_until("they have their labels", || {
        controls().chunks(4).filter(|pixel| pixel[0] > 200).count() > 300
    });
    wait_until("they have settled", || {
        [controls(), (sway(), sway(), controls()).2].windows(2).all(|own| own[0] == own[1])
    });
    let plain = controls();
    for _ in 0..4 {
        sway();
        assert!(controls() == plain);
    }
    viewer.input(&["mousemove 570 482"]);
    wait_until("a button lights up", || controls() != plain);
    viewer.input(&["mousemove 700 20"]);
    wait_until("it is as it was", || controls() == plain);
    viewer.quit();
}

#[test]
fn the_fractal_tree_is_found_tuned_and_swept_along_the_curve() {
    let mut viewer = Viewer::start("", "--set life.age=5 --set wind.strength=0 --time 30 --detail low");
    viewer.input_at_rest(&[
        "key space",
        "mousemove 235 482",
        "click 1",
        "key 3 shift+Down shift+e",
        "type 0.5",
        "key Return",
    ]);
    assert!(viewer.save("fractal-tree-001.toml").contains("{ angle = 0, scale = 0.5 }"));

    viewer.x("xdotool", "keydown Right");
    wait_until("it has glided", || !viewer.save("fractal-tree-001.toml").contains("angle = 27,"));
    viewer.input_at_rest(&["keyup Right", "key shift+m", "mousemove 480 369", "click 1"]);
    assert!(viewer.save("fractal-tree-001.toml").contains("{ angle = 60, scale = 0.618033988749895 }"));
    viewer.input(&["mousemove 710 433", "click 1"]);
    viewer.wait_for_log("fractal-tree-001-001.mp4", 1);
    viewer.quit();
    assert_eq!(viewer.folder.probe("fractal-tree-001-001.mp4", "stream=nb_frames"), "480");
}

#[test]
fn the_place_is_the_time_zones_unless_it_is_given() {
    let folder = Folder::new();
    let render = |zone: &str, line: &str| {
        let scene = "field-oak --set life.age=2 --size 16x16 --detail low -o a.png";
        folder.tool("env", &format!("TZ={zone} {PROGRAM} render {scene} {line}"));
        Scene::open(folder.path("a.png")).unwrap()
    };
    let elevation = |zone, line| number(&render(zone, line), "light", "elevation");
    let sydney = render("Australia/Sydney", "--now=2026-12-25T18:00");
    assert!((0.4..0.55).contains(&number(&sydney, "season", "time")));
    assert!((number(&sydney, "light", "elevation") - 23.8).abs() < 1.0);
    let santiago = "--now=2026-10-20T19:00 --latitude 42.9°N --longitude -8.5";
    assert!((elevation("Europe/Madrid", santiago) - 6.8).abs() < 1.0);
    // Summer time starts at 02:00 on the next day. The sun sinks by a fifth of a degree in a minute.
    let [before, after] =
        ["--now=2026-10-03T15:59", "--now=2026-10-03T16:01"].map(|line| elevation("Australia/Sydney", line));
    assert!((0.2..0.6).contains(&(before - after)), "{before}, {after}");
    let [tropical, temperate] = ["1.35", "52N"].map(|latitude| {
        let scene = render("Asia/Singapore", &format!("--now=2026-01-15T13:00 --latitude {latitude}"));
        scene.shapes(30.0).unwrap().iter().filter(|shape| shape.kind == fractree::ShapeKind::Leaf).count()
    });
    assert!(tropical > 10 && temperate == 0, "{tropical}, {temperate}");
}
