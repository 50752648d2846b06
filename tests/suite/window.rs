//! The real program in a real window: under Xvfb and driven by xdotool, or under Weston.

use std::process::Stdio;
use std::time::Duration;

use fractree::Scene;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use crate::screen::{Process, TREE, Viewer};
use crate::support::{Folder, PROGRAM, change, wait_until};

#[test]
fn it_moves_is_tuned_saves_and_quits() {
    for backend in ["vulkan", "gl"] {
        let mut viewer = Viewer::start("", &format!("tree.toml --backend {backend}"));
        let first = viewer.screenshot();
        wait_until("it moves", || viewer.screenshot() != first);
        viewer.keys("Up");
        assert_eq!(viewer.save("tree.toml"), TREE.replace('5', "6"));
        viewer.keys("Right bracketright Tab Tab Tab Tab plus m ctrl+z");
        let tuned = viewer.save("tree.toml");
        assert!(
            tuned.contains("angle = -46, scale = 0.68") && tuned.contains("angle = 46, scale = 0.67"),
            "{tuned}"
        );
        viewer.quit();
        assert!(viewer.folder.names("state/fractree/unsaved").is_empty());
    }
}

#[test]
fn a_paused_window_draws_nothing_and_uses_no_processor() {
    let mut viewer = Viewer::start("", "tree.toml");
    viewer.keys("space");
    viewer.wait_for_rest(Duration::from_secs(1));
    viewer.quit();
}

#[test]
fn pictures_and_recordings_overwrite_nothing_and_survive_resizing_and_quitting() {
    let mut viewer = Viewer::start("", "tree.toml --record-format apng");
    viewer.folder.write("tree-001.png", "old");
    viewer.keys("s");
    viewer.wait_for_log("tree-002.png", 1);
    assert_eq!(viewer.folder.text("tree-001.png"), "old");
    assert_eq!(Scene::open(viewer.folder.path("tree-002.png")).unwrap().to_toml(), TREE);
    viewer.keys("r");
    let is_draft = |name: &String| name.starts_with('.') && viewer.folder.read(name).len() > 100_000;
    wait_until("it has recorded some frames", || viewer.folder.names("").iter().any(is_draft));
    viewer.input(&[
        "mousemove 400 300",
        &format!("windowsize {} 500 333", viewer.window),
        "click 4",
        "sleep 1",
    ]);
    viewer.quit();
    let frames = viewer.folder.decode("tree-001.apng");
    assert!(
        frames.len() > 4 * 800 * 600
            && viewer.folder.probe("tree-001.apng", "stream=width,height") == "800,600"
    );
    // The overlay would be in the bottom left corner, and the trunk is brown rather than blue.
    assert_eq!(frames[4 * (800 * 570 + 30)..][..4], [255; 4]);
    assert!(frames.chunks(4).any(|pixel| pixel == [0x5b, 0x3a, 0x1e, 255]));
}

#[test]
fn a_changed_file_reloads_and_unsaved_edits_are_kept() {
    let mut viewer = Viewer::start("", "tree.toml");
    let blue = |viewer: &Viewer| viewer.screenshot().windows(3).filter(|pixel| pixel == &[254, 0, 0]).count();
    viewer.keys("Up");
    wait_until("the edit shows", || {
        viewer.x("xdotool", &format!("getwindowname {}", viewer.window)).contains(&b'*')
    });
    viewer.folder.write("tree.toml", "[tree]\n[style]\nbackground = '#0000fe'");
    wait_until("it reloads", || blue(&viewer) > 100_000);
    assert!(viewer.folder.text("state/fractree/unsaved/tree-unsaved-001.toml").contains("depth = 6"));
    let good = viewer.screenshot();
    viewer.folder.write("tree.toml", "[tree");
    wait_until("the error shows", || viewer.screenshot() != good);
    assert!(blue(&viewer) > 100_000);
    viewer.keys("Down");
    viewer.quit();
    assert!(viewer.folder.text("state/fractree/unsaved/tree-unsaved-002.toml").contains("depth = 9"));
}

#[test]
fn a_zoomed_place_is_saved_with_its_anchor() {
    let mut viewer = Viewer::start("", "tree.toml --set tree.depth=infinite");
    viewer.input(&["mousemove 300 90", "key d"]);
    wait_until("the camera takes an anchor", || {
        viewer.input(&["sleep 2"]);
        let is_anchored = viewer.save("tree.toml").contains("anchor = [");
        viewer.keys("d");
        is_anchored
    });
    viewer.keys("f");
    assert!(!viewer.save("tree.toml").contains("anchor"));
    viewer.quit();
}

#[test]
fn a_shape_is_drawn_given_a_sprout_dragged_undone_saved_and_reopened() {
    let mut viewer = Viewer::start("", "tree.toml");
    viewer.input_at_rest(&["key ctrl+n"]);
    for place in ["230 520", "270 520", "250 380"] {
        viewer.input_at_rest(&[&format!("mousemove {place}"), "click 1"]);
    }
    viewer.input_at_rest(&["key a"]);
    let drawn = viewer.save("shape-001.toml");
    viewer.input_at_rest(&[
        "mousemove 250 380",
        "mousedown 1",
        "mousemove 270 360",
        "mousemove 300 340",
        "mouseup 1",
    ]);
    let apex = |toml: &str| Scene::from_toml("", toml).unwrap().shapes(0.0).unwrap()[0].points[2];
    let dragged = apex(&viewer.save("shape-001.toml"));
    assert_eq!(
        [dragged[0] - apex(&drawn)[0], dragged[1] - apex(&drawn)[1]].map(|moved| (moved / 5.0).round()),
        [10.0, 8.0]
    );
    viewer.keys("ctrl+z");
    assert_eq!(viewer.save("shape-001.toml"), drawn);

    viewer.input_at_rest(&["key ctrl+n"]);
    let before = viewer.screenshot();
    viewer.keys("ctrl+o");
    wait_until("it asks for a path", || change(&viewer.screenshot(), &before) > 10.0);
    viewer.input_at_rest(&["sleep 1", "type --delay 60 shape-001.toml"]);
    viewer.keys("Return");
    wait_until("it reopens", || {
        viewer.x("xdotool", &format!("getwindowname {}", viewer.window)).starts_with(b"shape-001 ")
    });
    viewer.quit();
    assert_eq!(Scene::open(viewer.folder.path("shape-001.toml")).unwrap().shapes(0.0).unwrap().len(), 9);
}

#[test]
fn a_lost_surface_and_a_lost_device_are_recovered() {
    for fault in ["surface", "device"] {
        let mut viewer = Viewer::start(&format!("FRACTREE_FAULT={fault}"), "tree.toml");
        // The fault strikes at the fifth frame.
        for _ in 0..10 {
            let before = viewer.screenshot();
            wait_until("it goes on moving", || change(&viewer.screenshot(), &before) > 0.0);
        }
        viewer.quit();
        assert_eq!(viewer.folder.text("log").contains("restarted"), fault == "device");
    }
}

#[test]
fn two_thousand_random_inputs_end_in_a_clean_exit() {
    const KEYS: &str = "Up Down Down Left Right i Tab shift+Tab bracketleft bracketright minus plus Page_Up Page_Down n m c space g j l u o \
        k y a comma period shift+g shift+s shift+p shift+n b w Return t z x d f F11 p e ctrl+n a Delete ctrl+s ctrl+z ctrl+shift+z F1 Escape";
    let keys: Vec<&str> = KEYS.split_whitespace().collect();
    let mut viewer = Viewer::start("", "tree.toml");
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(4);
    for burst in 0..40 {
        let mut input = |_| match rng.random_range(0..20) {
            0 => {
                let [width, height] =
                    [[1, 1], [1100, 800], [rng.random_range(2..500), rng.random_range(2..400)]]
                        [rng.random_range(0..6).min(2)];
                format!("windowsize {} {width} {height}", viewer.window)
            }
            1..6 => format!(
                "mousemove {} {} {} {}",
                rng.random_range(0..500),
                rng.random_range(0..400),
                ["click", "mousedown", "mouseup"][rng.random_range(0..3)],
                rng.random_range(1..6)
            ),
            _ => format!("key {}", keys[rng.random_range(0..keys.len())]),
        };
        let inputs: Vec<String> = (0..50).map(&mut input).collect();
        let extra = ["", "key s", "key r", "key r"][burst % 4];
        viewer.x("xdotool", &format!("{} {extra}", inputs.join(" sleep 0.01 ")));
        assert!(viewer.program.0.try_wait().unwrap().is_none(), "{}", viewer.folder.text("log"));
    }
    // A click may have left a text field or a dialog with the keyboard.
    wait_until("it takes Q", || {
        viewer.input(&["key Escape", "key Escape", "key Escape", "key q"]);
        viewer.program.0.try_wait().unwrap().is_some()
    });
    let log = viewer.folder.text("log");
    assert!(
        viewer.program.0.wait().unwrap().success() && !log.contains("panicked") && !log.contains("restarted"),
        "{log}"
    );
}

#[test]
fn it_draws_on_wayland() {
    let folder = Folder::new();
    let variables = format!("XDG_RUNTIME_DIR={} WAYLAND_DISPLAY=socket", folder.path("").display());
    let weston = format!(
        "{variables} weston --backend=headless-backend.so --use-pixman --socket=socket --idle-time=0"
    );
    let _compositor = Process(folder.command("env", &weston).stderr(Stdio::null()).spawn().unwrap());
    wait_until("the compositor listens", || folder.path("socket").exists());
    let log = std::fs::File::create(folder.path("log")).unwrap();
    let mut program = Process(
        folder
            .command("env", &format!("{variables} WAYLAND_DEBUG=client {PROGRAM} --size 300x200"))
            .stderr(log)
            .spawn()
            .unwrap(),
    );
    wait_until("it has shown many frames", || folder.text("log").matches(".frame(").count() > 20);
    folder.tool("sh", &format!("-c kill~{}", program.0.id()));
    assert_eq!(program.0.wait().unwrap().code(), Some(0));
}

#[test]
fn the_screensaver_ends_when_the_pointer_moves_but_not_when_it_trembles() {
    let mut viewer = Viewer::start("", "tree.toml --screensaver");
    viewer.input(&["mousemove 701 21", "mousemove 698 22"]);
    assert!(viewer.program.0.try_wait().unwrap().is_none());
    viewer.input(&["mousemove 400 20"]);
    viewer.wait_for_exit();
}

#[test]
fn started_in_the_root_folder_it_saves_among_the_users_own() {
    let folder = Folder::new();
    for name in ["Bilder", "Dokumente", ".config"] {
        std::fs::create_dir(folder.path(name)).unwrap();
    }
    folder.write(
        ".config/user-dirs.dirs",
        "XDG_PICTURES_DIR=\"$HOME/Bilder\"\nXDG_DOCUMENTS_DIR=\"$HOME/Dokumente\"\n",
    );
    let start = format!("HOME={0} XDG_CONFIG_HOME={0}/.config env --chdir=/", folder.path("").display());
    let mut viewer = Viewer::start_in(folder, &start, "classic --size 800x600");
    viewer.keys("s ctrl+s");
    viewer.wait_for_log("Saved", 2);
    assert_eq!(
        [viewer.folder.names("Bilder"), viewer.folder.names("Dokumente")],
        [["classic-001.png"], ["classic-001.toml"]]
    );
    viewer.quit();
}

#[test]
fn escape_cancels_an_export_and_leaves_no_file() {
    let mut viewer = Viewer::start("", "tree.toml --time 1");
    viewer.start_clip();
    let drafts =
        |viewer: &Viewer| viewer.folder.names("").iter().filter(|name| name.starts_with(".fractree")).count();
    wait_until("it is writing", || drafts(&viewer) == 1);
    viewer.keys("Escape");
    viewer.wait_for_log("Cancelled", 1);
    assert!(drafts(&viewer) == 0 && !viewer.folder.names("").iter().any(|name| name.starts_with("tree-")));
    viewer.quit();
}

#[test]
fn a_walk_by_keys_and_a_click_keeps_a_persons_height_and_is_saved() {
    let folder = Folder::new();
    folder.write("wood.toml", "[life]\nage = 14\n[leaves]\nshape = 'leaf'\n[style]\nground = '#683'\n");
    let mut viewer = Viewer::start_in(folder, "", "wood.toml --size 800x600 --detail low");
    let eye = |viewer: &Viewer, steps: &[&str]| {
        viewer.input_at_rest(steps);
        let text = viewer.save("wood.toml");
        let list = text.split_once("eye = [").unwrap().1.split_once(']').unwrap().0;
        glam::DVec3::from_slice(
            &list.split(',').map(|part| part.trim().parse().unwrap()).collect::<Vec<f64>>(),
        )
    };
    let start = eye(&viewer, &["key shift+f"]);
    let on = eye(&viewer, &["key Up"]);
    assert!(
        (start.y - 170.0).abs() < 0.1 && on.distance(start - 70.0 * glam::DVec3::Z) < 0.5,
        "{start}, {on}"
    );
    let turned = eye(&viewer, &["key --repeat 8 --delay 200 ctrl+Down", "mousemove 200 380", "click 1"]);
    assert!(
        turned.x < on.x - 30.0 && turned.z < on.z - 100.0 && (turned.y - 170.0).abs() < 0.1,
        "{on}, {turned}"
    );
    viewer.keys("f");
    assert!(!viewer.save("wood.toml").contains("eye"));
    viewer.quit();
}
