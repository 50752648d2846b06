//! The interactive viewer. Input becomes actions, actions edit the scene document, and each frame shows the result.
//!
//! `state` holds the application state and its logic, `ui` lays it out with egui, and `window` runs the event loop.

#[cfg(target_family = "wasm")]
pub mod page;
mod state;
pub mod timing;
mod ui;
mod window;

use winit::event_loop::EventLoop;

use crate::contain::contain;
use crate::error::{Error, Result};
use crate::platform;
use crate::render::gpu::adapters::AdapterChoice;
pub use state::exports::RecordFormat;
pub use state::launch::Launch;

pub const NO_DISPLAY: &str = "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. Start the viewer from a \
    desktop, or make a file instead, as in `fractree record oak -o oak.gif`";

/// A viewer whose scene is known to be drawable, and which has no window yet.
pub struct Prepared {
    handler: window::Handler,
    offers_edits: bool,
}

pub fn prepare(launch: Launch) -> Result<Prepared> {
    let (size, is_size_exact, choice) = (launch.size, launch.is_size_exact, launch.choice.clone());
    Ok(Prepared {
        offers_edits: launch.offers_edits,
        handler: window::Handler::new(state::app::App::new(launch)?, size, is_size_exact, choice),
    })
}

/// Opens the window and runs the event loop. In a browser this returns at once, and the viewer keeps running.
pub fn run(Prepared { mut handler, offers_edits }: Prepared) -> Result<()> {
    let event_loop = event_loop()?;
    if offers_edits {
        handler.app.offer_lost_work();
    }
    crate::interrupt::listen_patiently();
    let (handler, outcome) = platform::window::run(event_loop, handler);
    handler.map_or(Ok(()), window::Handler::finish).and(outcome)
}

/// Opens a trial window, and returns a description of the GPU adapter that can draw to it.
pub fn try_window(choice: &AdapterChoice) -> Result<String> {
    let mut trial = window::trial::SurfaceProbe {
        choice: choice.clone(),
        outcome: Err(Error::new("no window was opened")),
    };
    event_loop()?.run_app(&mut trial).map_err(|error| Error::new(format!("the window failed: {error}")))?;
    trial.outcome
}

fn event_loop() -> Result<EventLoop<()>> {
    if !platform::window::has_display() {
        return Err(Error::new(NO_DISPLAY));
    }
    // winit panics where a library that it loads at run time is missing.
    contain(EventLoop::new).ok().and_then(Result::ok).ok_or_else(|| {
        Error::new(
            "cannot open the display. Check that DISPLAY or WAYLAND_DISPLAY names a running one, and that \
             libxkbcommon-x11-0, libxcursor1, libxi6 and libxrandr2 are installed. \
             `fractree record oak -o oak.gif` needs no display",
        )
    })
}
