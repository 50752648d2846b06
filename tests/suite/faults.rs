//! Adapters that fail, by a Vulkan driver that does so on request.

use std::process::Stdio;
use std::sync::LazyLock;

use crate::screen::{Viewer, display};
use crate::support::{Folder, PROGRAM, assert_refusal, change, project, succeeded, wait_until};

/// The variable that makes the flaky driver the only one.
static FLAKY: LazyLock<String> = LazyLock::new(|| {
    let library = concat!(env!("CARGO_TARGET_TMPDIR"), "/flaky-vulkan.so");
    let mut compiler = std::process::Command::new("cc");
    succeeded(
        compiler
            .args(["-shared", "-fPIC", "-o", library])
            .arg(project("tests/fixtures/flaky-vulkan.c"))
            .output()
            .unwrap(),
    );
    let manifest = serde_json::json!({ "file_format_version": "1.0.0", "ICD": { "library_path": library, "api_version": "1.3.0" } });
    std::fs::write(format!("{library}.json"), manifest.to_string()).unwrap();
    format!("VK_ICD_FILENAMES={library}.json")
});

fn flaky(folder: &Folder, variables: &str, line: &str) -> std::process::Command {
    let mut command = folder.command("env", &format!("{} {variables} {PROGRAM} {line}", *FLAKY));
    command.stderr(Stdio::piped());
    command
}

fn lose_device(folder: &Folder) {
    folder.write("lose", "");
    wait_until("the device is lost", || !folder.path("lose").exists());
}

fn has_draft(folder: &Folder, bytes: usize) -> bool {
    folder.names("").iter().any(|name| {
        name.starts_with(".fractree")
            && std::fs::read(folder.path(name)).is_ok_and(|draft| draft.len() > bytes)
    })
}

#[test]
fn a_recording_goes_on_after_a_lost_device_and_misses_no_frame() {
    let (folder, line) = (Folder::new(), "record oak --loop --duration 8 --size 96x64 -o");
    folder.run(&format!("{line} sound.apng"));
    for call in ["WaitSemaphores", "QueueSubmit"] {
        let child = flaky(&folder, &format!("FLAKY_LOSE={call}"), &format!("{line} a.apng")).spawn().unwrap();
        wait_until("it has begun", || has_draft(&folder, 10_000));
        lose_device(&folder);
        assert_refusal(&child.wait_with_output().unwrap(), 0, &["restarted"]);
        assert!(folder.read("a.apng") == folder.read("sound.apng"), "{call}");
    }
}

#[test]
fn with_no_adapter_left_the_frames_taken_are_finished() {
    let (folder, line) =
        (Folder::new(), "record oak --loop --duration 9999 --size 96x64 --backend vulkan -o a.apng");
    let child = flaky(&folder, "FLAKY_LOSE=WaitSemaphores FLAKY_FOR_GOOD=1", line).spawn().unwrap();
    wait_until("it has begun", || has_draft(&folder, 10_000));
    lose_device(&folder);
    let output = child.wait_with_output().unwrap();
    let frames = folder.decode("a.apng").len() / (4 * 96 * 64);
    assert_refusal(&output, 1, &["no graphics adapter works", &format!("first {frames} frames")]);
}

#[test]
fn the_viewer_and_its_recording_outlive_a_device_lost_in_any_call() {
    for call in ["Semaphore", "QueueSubmit", "QueuePresent", "AcquireNextImage"] {
        let mut viewer = Viewer::start(&format!("{} FLAKY_LOSE={call}", *FLAKY), "tree.toml");
        let frames = |viewer: &Viewer| viewer.folder.names("tree-001").len();
        viewer.keys("shift+r");
        wait_until("it records", || frames(&viewer) > 3);
        lose_device(&viewer.folder);
        viewer.wait_for_log("restarted", 1);
        let before = frames(&viewer);
        wait_until("it records on", || frames(&viewer) > before + 5);
        viewer.quit();
        assert!(!viewer.folder.text("log").contains("panicked"), "{call}");
        let time = |index: usize| {
            let file = std::io::Cursor::new(viewer.folder.read(&format!("tree-001/{index:04}.png")));
            let texts = png::Decoder::new(file).read_info().unwrap().info().utf8_text.clone();
            texts[1].get_text().unwrap().parse::<f64>().unwrap()
        };
        assert!(
            (1..frames(&viewer)).all(|index| (time(index) - time(index - 1) - 1.0 / 30.0).abs() < 1e-6),
            "{call}"
        );
    }
}

#[test]
fn an_adapter_that_cannot_build_pipelines_gives_way_to_the_next() {
    let (folder, fault) = (Folder::new(), "FLAKY_REFUSE=vkCreateGraphicsPipelines");
    for line in [
        "render classic --size 64x64 -o a.png",
        "record classic --duration 0.1 --size 64x64 -o a.gif",
        "bench classic --frames 1",
        "doctor",
    ] {
        assert_refusal(&flaky(&folder, fault, line).output().unwrap(), 0, &["(Gl, software) instead"]);
    }
    assert!(folder.decode("a.png").chunks(4).any(|pixel| pixel[0] > 100));
    let alone = flaky(&folder, fault, "render classic --backend vulkan -o b.png").output().unwrap();
    assert_refusal(&alone, 1, &["no graphics adapter works", "Vulkan"]);
}

#[test]
fn a_window_that_one_adapter_cannot_draw_is_drawn_by_the_next() {
    for call in ["vkCreateSwapchainKHR", "vkCreateGraphicsPipelines"] {
        let fault = format!("FLAKY_REFUSE={call}");
        let mut viewer = Viewer::start(&format!("{} {fault}", *FLAKY), "tree.toml");
        let first = viewer.screenshot();
        wait_until("it moves", || change(&viewer.screenshot(), &first) > 0.0);
        viewer.quit();
        assert!(viewer.folder.text("log").contains("(Gl, software) instead"));
    }
    let folder = Folder::new();
    let (_server, name) = display(&folder);
    let run = |line| {
        flaky(&folder, &format!("DISPLAY={name} FLAKY_REFUSE=vkCreateSwapchainKHR"), line).output().unwrap()
    };
    assert_refusal(&run("classic --backend vulkan"), 1, &["no graphics adapter works", "swapchain"]);
    assert_refusal(&run("doctor --backend vulkan"), 1, &["cannot open its window"]);
    assert!(String::from_utf8(succeeded(run("doctor"))).unwrap().contains("a window works with"));
}
