//! The canvas, and the page round it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use glam::{IVec2, UVec2};
use winit::application::ApplicationHandler;
use winit::dpi::Size;
use winit::event::KeyEvent;
use winit::event_loop::EventLoop;
use winit::keyboard::Key;
use winit::platform::web::{EventLoopExtWebSys, WindowAttributesExtWebSys};
use winit::window::{Window, WindowAttributes};

pub use super::page::{
    alert as show_alert, has_lost_context, is_apple as has_command_key, is_handheld, reveal,
    set_address as show_address,
};
use super::{Task, files, page};
use crate::error::Result;
use crate::platform::{Arrival, Picked};

/// The page's style gives the canvas its size, and the page gives it the focus.
pub fn attributes(_: Size) -> WindowAttributes {
    Window::default_attributes().with_canvas(Some(page::canvas())).with_active(false)
}

/// It returns at once, and the page keeps the handler.
pub fn run<H: ApplicationHandler + 'static>(
    event_loop: EventLoop<()>,
    handler: H,
) -> (Option<H>, Result<()>) {
    event_loop.spawn_app(handler);
    (None, Ok(()))
}

pub fn has_display() -> bool {
    true
}

/// The browser paces frames.
pub fn frame_interval(_: &Window) -> Duration {
    Duration::ZERO
}

/// A browser does not tell the display's refresh period, so the page measures it.
pub fn refresh_seconds(_: &Window) -> Option<f64> {
    page::refresh_seconds()
}

/// A browser does not tell what a key would give with no modifier down.
pub fn unmodified_key(event: &KeyEvent) -> Key {
    event.logical_key.clone()
}

/// In pixels. Where a screen is emulated, the browser reports those of the real one, and they are worked out instead.
pub fn size(window: &Window) -> UVec2 {
    let (reported, canvas) = (UVec2::from(<[u32; 2]>::from(window.inner_size())), page::canvas());
    let expected =
        IVec2::new(canvas.client_width(), canvas.client_height()).as_dvec2() * window.scale_factor();
    if reported.as_dvec2().abs_diff_eq(expected, 1.0 + window.scale_factor()) {
        reported
    } else {
        expected.round().as_uvec2()
    }
}

pub fn screen_size(_: &Window) -> Option<UVec2> {
    Some(UVec2::from_slice(page::screen_size().get(..2)?)).filter(|size| size.min_element() > 1)
}

pub fn mend_input(input: &mut egui::RawInput, window: &Window) {
    // The canvas has lent the focus to the field that brings up a phone's keyboard.
    if page::is_typing() {
        input.focused = true;
        input.events.retain(|event| !matches!(event, egui::Event::WindowFocused(_)));
    }
    let points = size(window).max(UVec2::ONE).as_vec2() / window.scale_factor() as f32;
    input.screen_rect = Some(egui::Rect::from_min_size(egui::Pos2::ZERO, points.to_array().into()));
    // winit takes each finger for a device of its own, and egui finds a pinch only within one.
    for event in &mut input.events {
        if let egui::Event::Touch { device_id, .. } = event {
            *device_id = egui::TouchDeviceId(0);
        }
    }
}

pub fn pick_to_open(_: &[&str], _: &Path, _: &Window) -> Task<Picked> {
    page::pick();
    Task::spawn(async || Picked::Later)
}

/// A download needs only a name, which is typed.
pub fn pick_to_save(_: &Path, _: &Window) -> Task<Picked> {
    Task::spawn(async || Picked::Nothing)
}

pub fn arrival() -> Option<Arrival> {
    let arrival = page::take_arrival()?;
    Some(match arrival.kind().as_str() {
        "file" => {
            let path = PathBuf::from(arrival.text());
            files::add(path.clone(), arrival.bytes());
            Arrival::File(path)
        }
        "link" => Arrival::Link(arrival.text()),
        "paste" => Arrival::Input(vec![egui::Event::Paste(arrival.text())]),
        _ => Arrival::Input(arrival.text().chars().flat_map(typed).collect()),
    })
}

fn typed(letter: char) -> Vec<egui::Event> {
    let key = match letter {
        '\u{8}' => egui::Key::Backspace,
        '\n' => egui::Key::Enter,
        _ => return vec![egui::Event::Text(letter.into())],
    };
    let event = |pressed| egui::Event::Key {
        key,
        physical_key: None,
        pressed,
        repeat: false,
        modifiers: egui::Modifiers::NONE,
    };
    [true, false].map(event).into()
}

pub fn take_output(output: &egui::PlatformOutput) {
    page::want_keyboard(output.ime.is_some());
    for command in &output.commands {
        if let egui::OutputCommand::CopyText(text) = command {
            page::copy(text);
        }
    }
}

pub fn show_title(_: &Window, title: &str) {
    page::set_title(title);
}
