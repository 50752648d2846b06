//! Running the program, and reading what it writes with other programs' decoders.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::{LazyLock, Mutex, PoisonError};

use fractree::{Renderer, Scene, Shape};
use glam::{DVec2, DVec3};

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_fractree");

/// A path within the project.
pub fn project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn scene(toml: &str) -> Scene {
    Scene::from_toml("test", toml).unwrap()
}

/// `changes` are `key=value`, separated by spaces.
pub fn changed(mut scene: Scene, changes: &str) -> Scene {
    for (key, value) in changes.split_whitespace().map(|change| change.split_once('=').unwrap()) {
        scene.set(key, value).unwrap();
    }
    scene
}

pub fn preset(name: &str, changes: &str) -> Scene {
    changed(Scene::preset(name).unwrap(), changes)
}

pub fn preset_names() -> Vec<String> {
    let list = Folder::new().json("list --json");
    list.as_array().unwrap().iter().map(|entry| entry["name"].as_str().unwrap().to_owned()).collect()
}

/// A change that makes a living preset young, and so quick to grow. For any other preset it is empty.
pub fn youth(name: &str) -> &'static str {
    if Scene::preset(name).unwrap().to_toml().contains("[life]") { "life.age=13" } else { "" }
}

pub fn points(shape: &Shape) -> Vec<DVec2> {
    shape.points.iter().copied().map(DVec2::from).collect()
}

pub fn corners(shape: &Shape) -> Vec<DVec3> {
    let z = |index: usize| shape.z.get(index).copied().unwrap_or(0.0);
    shape.points.iter().enumerate().map(|(index, [x, y])| DVec3::new(*x, *y, z(index))).collect()
}

pub fn ends(shape: &Shape) -> [DVec2; 2] {
    [shape.points[0], shape.points[shape.points.len() - 1]].map(DVec2::from)
}

/// Holds shapes to a reference, in order, to a millionth of the figure's size.
pub fn assert_same_points(shapes: &[Shape], expected: &[Vec<DVec2>], context: &str) {
    assert_eq!(shapes.len(), expected.len(), "{context}");
    let size = expected.iter().flatten().map(|point| point.length()).fold(1e-9, f64::max);
    for (shape, expected) in shapes.iter().zip(expected) {
        let is_near = |(a, b): (&DVec2, &DVec2)| a.distance(*b) < 1e-6 * size;
        let is_same = shape.points.len() == expected.len() && points(shape).iter().zip(expected).all(is_near);
        assert!(is_same, "{context}: {shape:?} is not at {expected:?}");
    }
}

pub fn render(scene: &Scene, seconds: f64, width: u32, height: u32) -> Vec<u8> {
    static RENDERER: LazyLock<Mutex<Renderer>> = LazyLock::new(|| Mutex::new(Renderer::new().unwrap()));
    RENDERER
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .render(scene, seconds, width, height)
        .unwrap()
        .pixels
}

/// How far `actual` is from `expected`, as a share of the figure's ink in `expected`. Both are RGBA rows
/// of `width` pixels. Ink is whatever differs from the start of its row, so a wide sky hides nothing.
pub fn difference(expected: &[u8], actual: &[u8], width: usize) -> f64 {
    /// Dither and rounding move a channel by so many levels.
    const NOISE: f64 = 2.0;
    let gap = |one: &[u8], other: &[u8]| {
        let channel = |pixel: &[u8], index: usize| {
            f64::from(pixel[index]) * if index == 3 { 1.0 } else { f64::from(pixel[3]) / 255.0 }
        };
        (0..4).map(|index| (channel(one, index) - channel(other, index)).abs() - NOISE).fold(0.0, f64::max)
    };
    assert_eq!(expected.len(), actual.len());
    let ink: f64 =
        expected.chunks(4 * width).flat_map(|row| row.chunks(4).map(|pixel| gap(pixel, row))).sum();
    assert!(ink > 1000.0, "the expected picture is all but blank");
    expected.chunks(4).zip(actual.chunks(4)).map(|(one, other)| gap(one, other)).sum::<f64>() / ink
}

/// The mean absolute difference of the bytes: for how much has moved, not for whether a figure is right.
pub fn change(one: &[u8], other: &[u8]) -> f64 {
    assert_eq!(one.len(), other.len());
    one.iter().zip(other).map(|(a, b)| f64::from(a.abs_diff(*b))).sum::<f64>() / one.len() as f64
}

/// An empty folder in which commands run.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub fn text(&self, name: &str) -> String {
        String::from_utf8(self.read(name)).unwrap()
    }

    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).into_iter().flatten();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `line` is split at spaces; a `~` in it stands for a space that does not split.
    pub fn command(&self, program: &str, line: &str) -> Command {
        let mut command = Command::new(program);
        command.args(line.split_whitespace().map(|word| word.replace('~', " "))).current_dir(self.0.path());
        command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env("XDG_STATE_HOME", self.path("state"));
        command
    }

    pub fn tool(&self, program: &str, line: &str) -> Vec<u8> {
        succeeded(self.command(program, line).output().unwrap_or_else(|error| panic!("{program}: {error}")))
    }

    pub fn run(&self, line: &str) -> Vec<u8> {
        self.tool(PROGRAM, line)
    }

    pub fn json(&self, line: &str) -> serde_json::Value {
        serde_json::from_slice(&self.run(line)).unwrap()
    }

    /// Runs the program under a cap on its memory and its processor time, and holds it to a refusal.
    pub fn refuses(&self, line: &str, status: i32, words: &[&str]) {
        let capped = format!("-c ulimit~-d~1500000;ulimit~-t~30;exec~\"$0\"~\"$@\" {PROGRAM} {line}");
        assert_refusal(&self.command("sh", &capped).output().unwrap(), status, words);
    }

    /// Every frame of a picture or a film as RGBA, decoded by ffmpeg.
    pub fn decode(&self, name: &str) -> Vec<u8> {
        // ffmpeg's own VP9 decoder drops alpha.
        let decoder = if name.contains(".webm") { "-c:v libvpx-vp9" } else { "" };
        let options =
            "-fps_mode passthrough -sws_flags accurate_rnd+full_chroma_int -f rawvideo -pix_fmt rgba";
        self.tool("ffmpeg", &format!("-v error {decoder} -i file:{name} {options} -"))
    }

    pub fn probe(&self, name: &str, entries: &str) -> String {
        let text = self.tool("ffprobe", &format!("-v error -show_entries {entries} -of csv=p=0 file:{name}"));
        String::from_utf8(text).unwrap().trim().to_owned()
    }
}

pub fn succeeded(output: Output) -> Vec<u8> {
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    output.stdout
}

pub fn assert_refusal(output: &Output, status: i32, words: &[&str]) {
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(status), "{message}");
    for word in words {
        assert!(message.contains(word), "no \"{word}\" in: {message}");
    }
}

/// Waits for something that another process does. The limit is only there to end a failing test.
pub fn wait_until(what: &str, mut is_done: impl FnMut() -> bool) {
    for _ in 0..3000 {
        if is_done() {
            return;
        }
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
    panic!("waited in vain until {what}");
}

/// The files with an extension in the project's fixtures, and in the folders that `FRACTREE_CORPUS` names.
pub fn corpus(extension: &str) -> Vec<PathBuf> {
    let more = std::env::var_os("FRACTREE_CORPUS").unwrap_or_default();
    let folders = std::env::split_paths(&more)
        .filter(|folder| folder != Path::new(""))
        .chain([project("tests/fixtures")]);
    let files =
        folders.flat_map(|folder| std::fs::read_dir(folder).unwrap()).map(|entry| entry.unwrap().path());
    let files: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension)))
        .collect();
    assert!(!files.is_empty());
    files
}

/// Each entry of a file that can be drawn, as a scene. Every other must name its line.
pub fn drawable_entries(file: &Path) -> Vec<(String, Scene)> {
    let folder = Folder::new();
    let name = format!("all.{}", file.extension().unwrap().display());
    std::fs::copy(file, folder.path(&name)).unwrap();
    let (mut scenes, mut is_all_empty) = (Vec::new(), true);
    for entry in folder.json(&format!("list {name} --json")).as_array().unwrap() {
        let title = entry["name"].as_str().unwrap();
        is_all_empty &= entry["error"].as_str().is_some_and(|error| error.ends_with("it has no maps"));
        if let Some(error) = entry["error"].as_str() {
            assert!(error.contains(", line "), "{error}");
        } else {
            succeeded(
                folder
                    .command(PROGRAM, &format!("convert {name} -o one.toml --entry"))
                    .arg(title)
                    .output()
                    .unwrap(),
            );
            scenes
                .push((format!("{} {title}", file.display()), Scene::open(folder.path("one.toml")).unwrap()));
        }
    }
    assert!(!scenes.is_empty() || is_all_empty, "nothing in {} can be drawn", file.display());
    scenes
}
