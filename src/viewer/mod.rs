//! The window. Input becomes actions, actions change the document, and each frame shows the result.

mod actions;
mod app;
mod clock;
mod commands;
mod dialog;
mod document;
mod editor;
mod exports;
mod governor;
mod layout;
mod navigator;
mod overlay;
mod panel;
mod rescue;
mod screen;
mod tuner;
mod window;

use glam::UVec2;
use winit::event_loop::EventLoop;

use crate::error::{Error, Result};
use crate::formats::Collection;
use crate::gpu::device::Choice;
use crate::scene::Scene;
pub use exports::RecordFormat;

pub const NO_DISPLAY: &str = "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. Start the viewer from a \
    desktop, or make a file instead, as in `fractree record oak -o oak.gif`";

/// How the viewer starts.
pub struct Launch {
    pub collection: Collection,
    /// Of the entry in `collection` from which `scene` came.
    pub index: usize,
    pub scene: Scene,
    pub size: UVec2,
    pub seconds: Option<f64>,
    pub choice: Choice,
    pub is_screensaver: bool,
    pub shows_panel: bool,
    pub record_format: RecordFormat,
}

pub fn has_display() -> bool {
    let is_set = |name| std::env::var_os(name).is_some_and(|value| !value.is_empty());
    cfg!(any(windows, target_os = "macos"))
        || ["DISPLAY", "WAYLAND_DISPLAY", "WAYLAND_SOCKET"].into_iter().any(is_set)
}

pub fn run(launch: Launch) -> Result<()> {
    let (size, choice) = (launch.size, launch.choice.clone());
    let app = app::App::new(launch)?;
    if !has_display() {
        return Err(Error::new(NO_DISPLAY));
    }
    // winit panics where a library that it loads at run time is missing.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let event_loop = std::panic::catch_unwind(EventLoop::new);
    std::panic::set_hook(hook);
    let event_loop = event_loop.ok().and_then(Result::ok).ok_or_else(|| {
        Error::new(
            "cannot open the display. Check that DISPLAY or WAYLAND_DISPLAY names a running one, and that \
             libxkbcommon-x11-0, libxcursor1, libxi6 and libxrandr2 are installed. \
             `fractree record oak -o oak.gif` needs no display",
        )
    })?;
    crate::export::interrupt::listen();
    let mut handler = window::Handler::new(app, size, choice);
    let outcome =
        event_loop.run_app(&mut handler).map_err(|error| Error::new(format!("the window failed: {error}")));
    handler.finish().and(outcome)
}
