//! Pulling, pruning, planting and building in the real window.

use crate::screen::Viewer;
use crate::support::{Folder, change, wait_until};

/// Its stem stands in the middle of the window, from about 90 to 540 down.
const SAPLING: &str =
    "[life]\nage = 9\n[leaves]\nshape = 'leaf'\n[style]\nground = 'green'\n[camera]\ntilt = 15\n";

fn start(more: &str) -> Viewer {
    let folder = Folder::new();
    folder.write("life.toml", SAPLING);
    let viewer = Viewer::start_in(folder, "", &format!("life.toml --size 800x600 --detail low {more}"));
    viewer.input_at_rest(&["key shift+p", "mousemove 30 200"]);
    viewer
}

fn drag(viewer: &Viewer, from: [i32; 2], to: [i32; 2]) {
    let place = |share: i32| {
        format!(
            "mousemove {} {}",
            from[0] + (to[0] - from[0]) * share / 3,
            from[1] + (to[1] - from[1]) * share / 3
        )
    };
    viewer.input(&[&place(0), "mousedown 1", &place(1), &place(2), &place(3)]);
}

fn saved(viewer: &Viewer) -> toml_edit::DocumentMut {
    viewer.save("life.toml").parse().unwrap()
}

#[test]
fn a_limb_lights_up_follows_a_drag_springs_back_and_is_recorded_and_the_sky_still_turns_the_view() {
    let mut viewer = start("--record-format apng");
    // By then the button for the controls has gone.
    viewer.input_at_rest(&["sleep 3"]);
    let rest = viewer.screenshot();
    let lit = |dump: &[u8]| {
        dump.windows(3).filter(|bgr| bgr[2] > 200 && bgr[1] > 180 && (90..150).contains(&bgr[0])).count()
    };
    wait_until("it lights up", || {
        viewer.input(&["mousemove 398 250", "mousemove 400 250"]);
        lit(&viewer.screenshot()) > lit(&rest) + 5
    });
    viewer.keys("r");
    drag(&viewer, [400, 250], [640, 280]);
    wait_until("it bends", || change(&viewer.screenshot(), &rest) > 2.0);
    viewer.input(&["sleep 1", "key r", "mouseup 1", "mousemove 30 200"]);
    viewer.wait_for_log("Recorded", 1);
    let (frames, size) = (viewer.folder.decode("life-001.apng"), 4 * 800 * 600);
    assert!(change(&frames[..size], &frames[frames.len() - size..]) > 2.0);
    wait_until("it springs back", || change(&viewer.screenshot(), &rest) < 0.1);
    assert_eq!(viewer.save("life.toml"), SAPLING);
    drag(&viewer, [30, 100], [130, 100]);
    viewer.input(&["mouseup 1"]);
    assert!(viewer.save("life.toml").contains("turn = -"));
    viewer.quit();
}

#[test]
fn a_click_a_stroke_and_a_key_each_make_a_cut_that_is_undone() {
    let mut viewer = start("");
    viewer.keys("b");
    viewer.input_at_rest(&["mousemove 400 250", "click 1"]);
    let life = &saved(&viewer)["life"];
    assert!(life["cuts"][0]["year"].as_integer() == Some(9) && life["cuts"][0]["at"].is_array(), "{life}");
    assert_eq!(life["age"].as_float(), Some(9.01));
    viewer.keys("ctrl+z");
    assert_eq!(viewer.save("life.toml"), SAPLING);
    for (from, to, key) in [([270, 220], [560, 226], "above"), ([440, 130], [450, 480], "toward")] {
        viewer.input_at_rest(&["mousemove 30 200"]);
        drag(&viewer, from, to);
        viewer.input_at_rest(&["mouseup 1"]);
        assert!(saved(&viewer)["life"]["cuts"][0].get(key).is_some(), "{key}");
        viewer.keys("ctrl+z");
    }
    viewer.input_at_rest(&["key w", "key w", "key Return", "key shift+Return"]);
    let life = &saved(&viewer)["life"];
    assert!(life["cuts"][0].get("at").is_some() && life["cuts"][1].get("above").is_some(), "{life}");
    viewer.quit();
}

#[test]
fn a_neighbour_is_planted_and_a_wall_is_built_and_dragged() {
    let mut viewer = start("");
    let number = |item: &toml_edit::Item| item.as_integer().unwrap();
    viewer.input_at_rest(&["key b b", "mousemove 120 470", "click 1", "key w", "key Return"]);
    let life = &saved(&viewer)["life"];
    assert!(
        number(&life["neighbours"][0]["at"][0]) < -100 && number(&life["neighbours"][1]["at"][0]) > 100,
        "{life}"
    );
    viewer.input_at_rest(&["key ctrl+z ctrl+z b", "mousemove 150 400", "click 1"]);
    let built = saved(&viewer)["life"]["walls"][0].clone();
    drag(&viewer, [150, 380], [90, 380]);
    viewer.input_at_rest(&["mouseup 1"]);
    let moved = saved(&viewer)["life"]["walls"][0].clone();
    let shifts = ["from", "to"].map(|corner| number(&moved[corner][0]) - number(&built[corner][0]));
    assert!(shifts[0] < -15 && (shifts[0] - shifts[1]).abs() <= 1, "{built} to {moved}");
    viewer.quit();
}

#[test]
fn a_stroke_from_the_sky_clips_a_wall_beside_the_trunk_hides_little_and_walk_puts_the_hand_away() {
    let mut viewer = start("");
    viewer.keys("b");
    drag(&viewer, [790, 5], [390, 330]);
    viewer.input_at_rest(&["mouseup 1"]);
    assert!(saved(&viewer)["life"]["cuts"][0].get("toward").is_some());
    viewer.input_at_rest(&["key ctrl+z b b", "mousemove 450 575", "click 1"]);
    let wall = saved(&viewer)["life"]["walls"][0].clone();
    let [left, right] = ["from", "to"].map(|corner| wall[corner][0].as_integer().unwrap());
    assert!(left > 50 && right - left < 50, "{wall}");
    viewer.input_at_rest(&["key ctrl+z b b b", "key shift+f", "mousemove 200 580", "click 1"]);
    assert!(saved(&viewer)["life"].get("neighbours").is_none());
    viewer.quit();
}
