//! Runs the real program in a real window, under Xvfb, and drives it with xdotool.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::process::{Child, Stdio};
use std::time::Duration;

use crate::support::{Folder, PROGRAM, succeeded, wait_until};

pub const TREE: &str = "# mine\n[tree]\ndepth = 5 # small\n\n[wind]\nstrength = 1\n";

pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        // It fails only if the process has ended.
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

pub struct Viewer {
    pub program: Process,
    pub server: Process,
    pub folder: Folder,
    pub display: String,
    pub window: String,
}

/// An X server of 900 by 700 pixels, and its name.
pub fn display(folder: &Folder) -> (Process, String) {
    let mut server = folder
        .command("Xvfb", "-displayfd 1 -noreset -screen 0 900x700x24")
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let display =
        format!(":{}", BufReader::new(server.stdout.take().unwrap()).lines().next().unwrap().unwrap());
    (Process(server), display)
}

impl Viewer {
    /// The folder holds `tree.toml`. `variables` are for the environment.
    pub fn start(variables: &str, line: &str) -> Self {
        Self::start_in(Folder::new(), variables, &format!("--size 800x600 {line}"))
    }

    pub fn start_in(folder: Folder, variables: &str, line: &str) -> Self {
        let (server, display) = display(&folder);
        folder.write("tree.toml", TREE);

        // The pointer starts where it hovers over nothing.
        succeeded(folder.command("xdotool", "mousemove 700 20").env("DISPLAY", &display).output().unwrap());
        // With no session bus there is no native file dialog.
        let line =
            format!("DISPLAY={display} DBUS_SESSION_BUS_ADDRESS=disabled: {variables} {PROGRAM} {line}");
        let log = std::fs::File::create(folder.path("log")).unwrap();
        let program = Process(folder.command("env", &line).stderr(log).process_group(0).spawn().unwrap());
        let mut viewer = Self { program, server, folder, display, window: String::new() };
        wait_until("the window opens", || {
            assert!(viewer.program.0.try_wait().unwrap().is_none(), "{}", viewer.folder.text("log"));
            let found = viewer
                .folder
                .command("xdotool", "search --onlyvisible --name fractree")
                .env("DISPLAY", &viewer.display)
                .output()
                .unwrap();
            viewer.window = String::from_utf8(found.stdout).unwrap().trim().into();
            !viewer.window.is_empty()
        });
        viewer.x("xdotool", &format!("windowfocus --sync {} mousemove 700 20", viewer.window));
        wait_until("it draws", || viewer.screenshot().iter().filter(|byte| **byte > 60).count() > 100_000);
        viewer
    }

    pub fn x(&self, program: &str, line: &str) -> Vec<u8> {
        succeeded(self.folder.command(program, line).env("DISPLAY", &self.display).output().unwrap())
    }

    pub fn keys(&self, keys: &str) {
        self.x("xdotool", &format!("key --delay 40 {keys}"));
    }

    pub fn input(&self, steps: &[&str]) {
        self.x("xdotool", &(steps.join(" sleep 0.3 ") + " sleep 0.3"));
    }

    /// egui reads the pointer once a frame, so each step waits until the window has come to rest.
    pub fn input_at_rest(&self, steps: &[&str]) {
        for step in steps {
            self.x("xdotool", step);
            self.wait_for_rest(Duration::from_millis(500));
        }
    }

    pub fn wait_for_rest(&self, span: Duration) {
        let ticks = || {
            let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.program.0.id())).unwrap();
            stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum::<u64>()
        };
        wait_until("it uses no processor time", || {
            let before = ticks();
            std::thread::sleep(span);
            ticks() == before
        });
    }

    /// The top half of the screen, which has no frame rate in it.
    pub fn screenshot(&self) -> Vec<u8> {
        let mut dump = self.x("xwd", "-root -silent");
        dump.truncate(dump.len() / 2);
        dump
    }

    /// Has the usual clip saved, in a window of 800 by 600.
    pub fn start_clip(&self) {
        self.input_at_rest(&["key shift+s", "mousemove 240 70", "click 1", "mousemove 400 495"]);
        self.input(&["click 1"]);
    }

    pub fn wait_for_log(&self, words: &str, count: usize) {
        wait_until(words, || self.folder.text("log").matches(words).count() >= count);
    }

    /// Presses Ctrl+S and reads the file. It is removed first, to tell when it has been written.
    pub fn save(&self, name: &str) -> String {
        let _ = std::fs::remove_file(self.folder.path(name));
        self.keys("ctrl+s");
        wait_until("it is saved", || self.folder.path(name).exists());
        self.folder.text(name)
    }

    pub fn quit(&mut self) {
        self.keys("q");
        self.wait_for_exit();
    }

    pub fn title(&self) -> String {
        String::from_utf8(self.x("xdotool", &format!("getwindowname {}", self.window))).unwrap()
    }

    pub fn wait_for_exit(&mut self) {
        wait_until("it exits", || self.program.0.try_wait().unwrap().is_some());
        assert_eq!(self.program.0.wait().unwrap().code(), Some(0), "{}", self.folder.text("log"));
    }
}
