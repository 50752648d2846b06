//! Probes which GPU adapter can present to a window, by creating a real surface in a window that is never shown.

use std::sync::Arc;

use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::ActiveEventLoop;
use winit::window::{Window, WindowId};

use super::screen::Screen;
use crate::error::{Error, Result};
use crate::render::gpu::adapters::AdapterChoice;
use crate::render::gpu::device::describe;

pub struct SurfaceProbe {
    pub choice: AdapterChoice,
    /// A description of the adapter that worked, or the reason that none did.
    pub outcome: Result<String>,
}

impl ApplicationHandler for SurfaceProbe {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        self.outcome = event_loop
            .create_window(Window::default_attributes().with_visible(false))
            .map_err(|error| Error::new(format!("cannot open a window: {error}")))
            .and_then(|window| {
                Screen::new(&Arc::new(window), &event_loop.owned_display_handle(), &mut self.choice)
            })
            .map(|screen| describe(&screen.renderer.canvas.gpu.adapter));
        event_loop.exit();
    }

    fn window_event(&mut self, _: &ActiveEventLoop, _: WindowId, _: WindowEvent) {}
}
