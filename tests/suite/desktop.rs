//! The viewer among signals, window managers, scaled screens and people with only a mouse.

use std::process::Stdio;

use crate::screen::{Process, Viewer};
use crate::support::{Folder, change, wait_until};

const DRAFT: &str = "state/fractree/unsaved/tree-unsaved-001.toml";

fn window_size(viewer: &Viewer) -> String {
    let geometry =
        String::from_utf8(viewer.x("xdotool", &format!("getwindowgeometry {}", viewer.window))).unwrap();
    geometry.split_whitespace().last().unwrap().to_owned()
}

#[test]
fn edits_outlive_the_display_are_offered_and_go_once_they_are_saved() {
    let mut viewer = Viewer::start("", "tree.toml");
    for depth in ["depth = 6", "depth = 7"] {
        viewer.keys("Up");
        wait_until("the edit is on disk", || {
            std::fs::read_to_string(viewer.folder.path(DRAFT)).is_ok_and(|text| text.contains(depth))
        });
    }
    viewer.server.0.kill().unwrap();
    viewer.program.0.wait().unwrap();

    let mut viewer = Viewer::start_in(viewer.folder, "", "classic --size 800x600");
    viewer.keys("ctrl+r");
    wait_until("the edits are back", || viewer.title().starts_with("tree*"));
    viewer.keys("Up");
    assert!(viewer.save("tree.toml").contains("depth = 8"));
    viewer.quit();
    assert!(viewer.folder.names("state/fractree/unsaved").is_empty());
}

#[test]
fn a_film_replaces_no_other_and_one_that_a_crash_left_hidden_gets_its_name() {
    let mut viewer = Viewer::start("", "tree.toml");
    let record = |viewer: &Viewer| {
        viewer.keys("r");
        let is_written = |name: &String| name.starts_with('.') && !viewer.folder.read(name).is_empty();
        wait_until("ffmpeg writes", || viewer.folder.names("").iter().any(is_written));
    };
    record(&viewer);
    viewer.folder.write("tree-001.mp4", "another viewer's");
    viewer.keys("r");
    viewer.wait_for_log("tree-002.mp4", 1);
    assert_eq!(viewer.folder.text("tree-001.mp4"), "another viewer's");
    record(&viewer);
    viewer.program.0.kill().unwrap();
    viewer.program.0.wait().unwrap();

    let mut viewer = Viewer::start_in(viewer.folder, "", "classic --size 800x600");
    viewer.wait_for_log("An interrupted recording is in", 1);
    viewer.quit();
    assert_eq!(viewer.folder.probe("tree-003.mp4", "stream=width"), "800");
    assert!(!viewer.folder.names("").iter().any(|name| name.starts_with('.')));
}

#[test]
fn an_open_sheet_takes_the_keys() {
    let mut viewer = Viewer::start("", "tree.toml");
    viewer.input_at_rest(&["key space", &format!("windowsize {} 500 600", viewer.window), "key F1"]);
    let top = viewer.screenshot();
    viewer.input_at_rest(&["key Next"]);
    assert!(change(&viewer.screenshot(), &top) > 0.5 && viewer.title().starts_with("tree "));
    viewer.input_at_rest(&["key Escape", "key shift+g", "type --delay 60 pythagoras", "key Return"]);
    assert_eq!(viewer.title().trim(), "pythagoras - fractree");
    viewer.input_at_rest(&["key shift+g", "key k", "key Escape"]);
    viewer.quit();
    assert_eq!(viewer.folder.text("log"), "");
}

#[test]
fn ctrl_c_in_the_terminal_finishes_a_video() {
    let mut viewer = Viewer::start("", "tree.toml");
    viewer.keys("r");
    wait_until("ffmpeg writes", || {
        viewer
            .folder
            .names("")
            .iter()
            .any(|name| name.starts_with('.') && !viewer.folder.read(name).is_empty())
    });
    // A terminal signals the whole group.
    viewer.folder.tool("bash", &format!("-c kill~-INT~--~-{}", viewer.program.0.id()));
    viewer.wait_for_exit();
    assert_eq!(
        viewer.folder.probe("tree-001.mp4", "stream=width,color_transfer,color_primaries"),
        "800,iec61966-2-1,bt709"
    );
}

#[test]
fn the_window_lives_through_an_export_and_a_signal_finishes_that() {
    let mut viewer = Viewer::start("", "tree.toml --panel");
    viewer.start_clip();
    wait_until("the export begins", || viewer.folder.names("").iter().any(|name| name.starts_with('.')));
    let before = viewer.screenshot();
    viewer.x("xdotool", &format!("windowsize {} 600 500", viewer.window));
    wait_until("it is drawn at the new size", || change(&viewer.screenshot(), &before) > 5.0);
    assert!(!viewer.folder.path("tree-001.mp4").exists());
    viewer.folder.tool("sh", &format!("-c kill~{}", viewer.program.0.id()));
    viewer.wait_for_exit();
    assert_eq!(viewer.folder.probe("tree-001.mp4", "stream=nb_frames"), "180");
}

#[test]
fn save_as_replaces_the_suggested_name_and_gives_a_bare_name_its_extension() {
    let mut viewer = Viewer::start("", "tree.toml");
    viewer.input_at_rest(&["key space", "key ctrl+shift+s", "sleep 1", "type --delay 60 mine", "key Return"]);
    viewer.wait_for_log("Saved mine.toml", 1);
    viewer.quit();
}

#[test]
fn on_a_scaled_screen_a_size_is_pixels_and_the_first_window_fits() {
    let mut viewer = Viewer::start("WINIT_X11_SCALE_FACTOR=2", "tree.toml");
    viewer.keys("s");
    viewer.wait_for_log("tree-001.png", 1);
    viewer.quit();
    assert_eq!(viewer.folder.probe("tree-001.png", "stream=width,height"), "800,600");
    let viewer = Viewer::start_in(Folder::new(), "WINIT_X11_SCALE_FACTOR=1.5", "tree.toml");
    assert_eq!(window_size(&viewer), "765x430");
}

#[test]
fn full_screen_by_the_window_manager_is_left_with_escape() {
    let viewer = Viewer::start("", "tree.toml");
    let _manager = Process(
        viewer
            .folder
            .command("openbox", "")
            .env("DISPLAY", &viewer.display)
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    wait_until("it is full screen", || {
        let line = format!("-i -r {} -b add,fullscreen", viewer.window);
        viewer.folder.command("wmctrl", &line).env("DISPLAY", &viewer.display).output().unwrap();
        window_size(&viewer) == "900x700"
    });
    viewer.input(&["sleep 1", &format!("windowactivate {}", viewer.window), "key Escape"]);
    wait_until("it is a window again", || window_size(&viewer) == "800x600");
}

#[test]
fn the_pointer_alone_reaches_another_preset() {
    let mut viewer = Viewer::start("", "classic");
    viewer.input_at_rest(&["key space", "mousemove 60 482", "click 1", "mousemove 190 240", "click 1"]);
    wait_until("the second living tree shows", || viewer.title().starts_with("beech "));
    viewer.quit();
}

#[test]
fn a_copied_link_brings_its_scene_back() {
    let mut viewer = Viewer::start("", "tree.toml");
    viewer.input_at_rest(&["key space", "key Up", "key ctrl+c", "key Next", "key ctrl+v"]);
    assert_eq!(viewer.title().trim(), "tree - fractree");
    assert!(viewer.save("tree-001.toml").contains("depth = 6 # small"));
    viewer.quit();
}
