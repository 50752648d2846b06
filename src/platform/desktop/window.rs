//! The window, and what surrounds it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use glam::UVec2;
use winit::application::ApplicationHandler;
use winit::dpi::Size;
use winit::event::KeyEvent;
use winit::event_loop::EventLoop;
use winit::keyboard::Key;
use winit::window::{Icon, Window, WindowAttributes};

use super::Task;
use crate::error::{Error, Result};
use crate::platform::naming::folder_of;
use crate::platform::{Arrival, Picked};

fn icon() -> Option<Icon> {
    let bytes = include_bytes!("../../../packaging/fractree.png");
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().ok()?;
    let mut pixels = vec![0; reader.output_buffer_size()?];
    let frame = reader.next_frame(&mut pixels).ok()?;
    Icon::from_rgba(pixels, frame.width, frame.height).ok()
}

pub fn attributes(size: Size) -> WindowAttributes {
    let attributes = Window::default_attributes().with_inner_size(size).with_window_icon(icon());
    #[cfg(target_os = "linux")]
    let attributes =
        winit::platform::wayland::WindowAttributesExtWayland::with_name(attributes, "fractree", "fractree");
    attributes
}

/// Gives the handler back when its loop has ended.
pub fn run<H: ApplicationHandler>(event_loop: EventLoop<()>, mut handler: H) -> (Option<H>, Result<()>) {
    let outcome = event_loop.run_app(&mut handler);
    (Some(handler), outcome.map_err(|error| Error::new(format!("the window failed: {error}"))))
}

pub fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

/// Where the display does not pace frames, this does. It is a little short, so that it never halves the rate.
pub fn frame_interval(window: &Window) -> Duration {
    let millihertz = window.current_monitor().and_then(|monitor| monitor.refresh_rate_millihertz());
    Duration::from_secs_f64(900.0 / f64::from(millihertz.unwrap_or(0).max(60_000)))
}

/// The refresh period of the monitor that the window is on.
pub fn refresh_seconds(window: &Window) -> Option<f64> {
    let millihertz = window.current_monitor()?.refresh_rate_millihertz()?;
    (millihertz > 0).then(|| 1000.0 / f64::from(millihertz))
}

/// Whether it is a phone or a tablet.
pub fn is_handheld() -> bool {
    false
}

/// The character that a key would give with no modifier down.
pub fn unmodified_key(event: &KeyEvent) -> Key {
    winit::platform::modifier_supplement::KeyEventExtModifierSupplement::key_without_modifiers(event)
}

/// In pixels.
pub fn size(window: &Window) -> UVec2 {
    <[u32; 2]>::from(window.inner_size()).into()
}

/// In pixels, of the one that the window is on.
pub fn screen_size(window: &Window) -> Option<UVec2> {
    let size = UVec2::from(<[u32; 2]>::from(window.current_monitor()?.size()));
    (size.min_element() > 1).then_some(size)
}

/// Whether shortcuts are made with Cmd, and not with Ctrl.
pub fn has_command_key() -> bool {
    cfg!(target_os = "macos")
}

pub fn pick_to_open(extensions: &[&str], near: &Path, parent: &Window) -> Task<Picked> {
    // Some desktops match a filter's letter case.
    let filter: Vec<String> =
        extensions.iter().flat_map(|name| [name.to_lowercase(), name.to_uppercase()]).collect();
    let dialog = dialog(near, parent).add_filter("Scenes", &filter).add_filter("All files", &["*"]);
    Task::spawn(async move || picked(dialog.pick_file().await))
}

pub fn pick_to_save(suggestion: &Path, parent: &Window) -> Task<Picked> {
    let dialog = dialog(suggestion, parent)
        .set_file_name(suggestion.file_name().unwrap_or_default().to_string_lossy());
    Task::spawn(async move || picked(dialog.save_file().await))
}

fn dialog(near: &Path, parent: &Window) -> rfd::AsyncFileDialog {
    rfd::AsyncFileDialog::new().set_parent(parent).set_directory(folder_of(near))
}

fn picked(file: Option<rfd::FileHandle>) -> Picked {
    file.map(PathBuf::from).map_or(Picked::Nothing, Picked::Path)
}

// A page needs the rest. Here the window's events and egui's own clipboard do all of it.

pub fn arrival() -> Option<Arrival> {
    None
}

pub fn mend_input(_: &mut egui::RawInput, _: &Window) {}

pub fn take_output(_: &egui::PlatformOutput) {}

pub fn show_address(_: &str) {}

pub fn has_lost_context() -> bool {
    false
}

pub fn show_alert(_: &str) {}

pub fn show_title(window: &Window, title: &str) {
    window.set_title(title);
}

pub fn reveal() {}
