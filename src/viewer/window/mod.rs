//! The event loop: it routes input, and draws only when something has changed.

mod keys;
mod screen;

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::UVec2;
use winit::application::ApplicationHandler;
use winit::event::{KeyEvent, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::ModifiersState;
use winit::window::{Fullscreen, Window, WindowId};

use super::ui::{Dialog, Interface, Layout};
use crate::error::{Error, Result};
use crate::gpu::device::Choice;
use crate::interrupt;
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use screen::Screen;

/// How often the open file and running exports are looked at.
const POLL: Duration = Duration::from_millis(300);
/// A device that fails again within this time is given up.
const RELAPSE: Duration = Duration::from_secs(5);
/// The frame at which `FRACTREE_FAULT` strikes.
const FAULT_FRAME: u64 = 5;

pub struct Handler {
    app: App,
    interface: Interface,
    size: UVec2,
    choice: Choice,
    screen: Option<Screen>,
    window: Option<Arc<Window>>,
    modifiers: ModifiersState,
    title: String,
    is_full_screen: bool,
    is_hidden: bool,
    refresh: Duration,
    next_poll: Instant,
    /// When egui wants to be run again.
    repaint: Option<Instant>,
    frames: u64,
    last_loss: Option<Instant>,
    outcome: Result<()>,
}

impl Handler {
    pub fn new(app: App, size: UVec2, choice: Choice) -> Self {
        Self {
            title: app.title(),
            app,
            interface: Interface::default(),
            size,
            choice,
            screen: None,
            window: None,
            modifiers: ModifiersState::empty(),
            is_full_screen: false,
            is_hidden: false,
            refresh: Duration::from_millis(16),
            next_poll: Instant::now(),
            repaint: None,
            frames: 0,
            last_loss: None,
            outcome: Ok(()),
        }
    }

    /// After the loop has ended.
    pub fn finish(mut self) -> Result<()> {
        let closed = self.app.close(None);
        self.outcome.and(closed)
    }

    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let size = self.size.min(UVec2::splat(8192));
        let attributes = Window::default_attributes()
            .with_title(&self.title)
            .with_inner_size(winit::dpi::LogicalSize::new(size.x, size.y));
        #[cfg(target_os = "linux")]
        let attributes = winit::platform::wayland::WindowAttributesExtWayland::with_name(
            attributes, "fractree", "fractree",
        );
        let window = match &self.window {
            Some(window) => window.clone(),
            None => Arc::new(
                event_loop
                    .create_window(attributes)
                    .map_err(|error| Error::new(format!("cannot open a window: {error}")))?,
            ),
        };
        // Where the display does not pace frames, this does. It is a little short, so that it never halves the rate.
        let hertz = window
            .current_monitor()
            .and_then(|monitor| monitor.refresh_rate_millihertz())
            .unwrap_or(0)
            .max(60_000);
        self.refresh = Duration::from_secs_f64(900.0 / f64::from(hertz));
        self.screen = Some(Screen::new(&window, &event_loop.owned_display_handle(), &self.choice)?);
        self.window = Some(window);
        self.app.is_stale = true;
        Ok(())
    }

    fn redraw(&mut self) -> Result<()> {
        let (Some(window), Some(screen)) = (&self.window, &mut self.screen) else { return Ok(()) };
        self.frames += 1;
        match std::env::var("FRACTREE_FAULT").as_deref() {
            Ok("surface") if self.frames == FAULT_FRAME => screen.lose_surface(),
            Ok("device") if self.frames == FAULT_FRAME => screen.renderer.canvas.gpu.device.destroy(),
            _ => {}
        }
        screen.renderer.canvas.gpu.poll()?;
        let (input, context) = (screen.input.take_egui_input(window), screen.input.egui_ctx().clone());
        let (picture, can_copy) = (screen.picture, screen.can_copy());
        let mut layout = Layout { size: UVec2::ONE, is_bare: false };
        let output = context.run_ui(input, |ui| {
            layout = self.interface.lay_out(&mut self.app, ui, &mut screen.renderer, picture, can_copy);
        });
        self.app.draw(&mut screen.renderer, layout.size);
        let delay =
            output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
        self.repaint = delay.and_then(|delay| Instant::now().checked_add(delay.max(self.refresh)));
        screen.present(output, layout.is_bare)
    }

    /// Opens the adapter again after it has failed.
    fn recover(&mut self, event_loop: &ActiveEventLoop, error: Error) -> Result<()> {
        self.screen = None;
        self.app.exports.stop(None);
        self.interface.panel.forget_textures();
        if self.last_loss.replace(Instant::now()).is_some_and(|last| last.elapsed() < RELAPSE) {
            return Err(error);
        }
        self.open(event_loop)?;
        self.app.notices.report(Ok(format!("{error}. It has been restarted")));
        Ok(())
    }

    /// Returns whether the key was the viewer's own.
    fn press(&mut self, event: &KeyEvent) -> bool {
        let Some(screen) = &mut self.screen else { return false };
        let is_typing = screen.input.egui_ctx().text_edit_focused()
            || self.interface.dialog.as_ref().is_some_and(|dialog| !dialog.is_waiting());
        let action =
            keys::of_event(event, self.modifiers).filter(|action| !is_typing || *action == Action::Save);
        if self.app.is_screensaver {
            self.app.is_closing |= event.state.is_pressed();
        } else if let Some(action) =
            action.filter(|action| event.state.is_pressed() && (!event.repeat || action.repeats()))
        {
            if !event.repeat {
                self.app.document.end_gesture();
            }
            self.app.perform(action, self.modifiers, &mut screen.renderer);
        }
        action.is_some()
    }

    fn fail(&mut self, error: Error) {
        self.outcome = Err(error);
        self.app.is_closing = true;
    }
}

impl ApplicationHandler for Handler {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.screen.is_none() {
            self.open(event_loop).unwrap_or_else(|error| self.fail(error));
        }
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let mut is_used = false;
        match &event {
            _ if self.app.is_closing => return,
            WindowEvent::RedrawRequested => {
                return self
                    .redraw()
                    .or_else(|error| self.recover(event_loop, error))
                    .unwrap_or_else(|error| self.fail(error));
            }
            WindowEvent::CloseRequested | WindowEvent::Destroyed => self.app.is_closing = true,
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => is_used = self.press(event),
            WindowEvent::MouseInput { state, .. } if state.is_pressed() => {
                self.app.document.end_gesture();
                self.app.is_closing |= self.app.is_screensaver;
            }
            WindowEvent::DroppedFile(path) => self.app.open(path),
            WindowEvent::Occluded(is_hidden) => self.is_hidden = *is_hidden,
            _ => {}
        }
        if let (Some(window), Some(screen)) = (&self.window, &mut self.screen)
            && (is_used || screen.input.on_window_event(window, &event).repaint)
        {
            self.repaint = Some(Instant::now());
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        let Some(window) =
            self.window.as_ref().filter(|_| !self.app.is_closing && interrupt::check().is_ok())
        else {
            return event_loop.exit();
        };
        let now = Instant::now();
        if now >= self.next_poll {
            self.next_poll = now + POLL;
            let is_asking = self.interface.dialog.as_ref().is_some_and(Dialog::is_waiting);
            self.repaint = if self.app.poll() || is_asking { Some(now) } else { self.repaint };
        }
        if self.title != self.app.title() {
            self.title = self.app.title();
            window.set_title(&self.title);
        }
        if std::mem::replace(&mut self.is_full_screen, self.app.is_full_screen) != self.app.is_full_screen {
            window.set_fullscreen(self.is_full_screen.then_some(Fullscreen::Borderless(None)));
        }
        let is_seen = !self.is_hidden && window.inner_size().width > 0;
        let due = self.app.next_frame(self.refresh).into_iter().chain(self.repaint).min().filter(|_| is_seen);
        if due.is_some_and(|due| due <= now) {
            window.request_redraw();
        }
        let wake = due.filter(|due| *due > now).map_or(self.next_poll, |due| due.min(self.next_poll));
        event_loop.set_control_flow(ControlFlow::WaitUntil(wake));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        let closed = self.app.close(self.screen.as_mut().map(|screen| &mut screen.renderer));
        self.outcome = std::mem::replace(&mut self.outcome, Ok(())).and(closed);
        // The surface must go while the display's connection is still open.
        self.interface.panel.forget_textures();
        self.screen = None;
        self.window = None;
    }
}
