//! The window. Input becomes actions, actions change the document, and each frame shows the result.
//!
//! `state` holds and changes what there is, `ui` lays it out, and `window` runs both.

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
use crate::render::gpu::adapters::Choice;
pub use state::app::Launch;
pub use state::exports::RecordFormat;

pub const NO_DISPLAY: &str = "there is no display: neither DISPLAY nor WAYLAND_DISPLAY is set. Start the viewer from a \
    desktop, or make a file instead, as in `fractree record oak -o oak.gif`";

/// A viewer whose scene can be drawn, and which has no window yet.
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

/// In a browser it returns at once, and the viewer goes on.
pub fn run(Prepared { mut handler, offers_edits }: Prepared) -> Result<()> {
    let event_loop = event_loop()?;
    if offers_edits {
        handler.app.offer = state::rescue::offer();
        handler.app.exports.recover_abandoned();
    }
    crate::interrupt::listen_patiently();
    let (handler, outcome) = platform::window::run(event_loop, handler);
    handler.map_or(Ok(()), window::Handler::finish).and(outcome)
}

/// The adapter with which a window can be drawn.
pub fn try_window(choice: &Choice) -> Result<String> {
    let mut trial =
        window::trial::Trial { choice: choice.clone(), outcome: Err(Error::new("no window was opened")) };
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
