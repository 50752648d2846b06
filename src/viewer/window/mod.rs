//! The viewer's winit event loop. It routes input to the app and to egui, redraws only when something has changed,
//! and recovers from a lost GPU device. The same loop runs on the desktop and in a browser.

mod backing;
mod keys;
mod placement;
mod screen;
mod swapchain;
pub mod trial;

use std::sync::Arc;
use std::time::Duration;

use glam::{DVec2, UVec2};
use winit::application::ApplicationHandler;
use winit::event::{KeyEvent, TouchPhase, WindowEvent};
use winit::event_loop::{ActiveEventLoop, ControlFlow};
use winit::keyboard::ModifiersState;
use winit::window::{Window, WindowId};

use super::ui::{Dialog, Interface, Layout};
use crate::error::{Error, Result};
use crate::interrupt;
use crate::platform::{self, ABILITIES, Arrival, Instant, Task};
use crate::render::gpu::adapters::AdapterChoice;
use crate::render::gpu::device::{Gpu, describe};
use crate::viewer::state::actions::Action;
use crate::viewer::state::app::App;
use crate::viewer::state::chrome::Sheet;
use placement::FullScreen;
use screen::Screen;

/// The interval at which the open file and running exports are polled.
const POLL_INTERVAL: Duration = Duration::from_millis(300);
/// If the device fails again within this time, its adapter is abandoned for the next one.
const RELAPSE_WINDOW: Duration = Duration::from_secs(5);
/// The number of frames after which the window's scale factor is taken to be known.
const SETTLED_FRAMES: u64 = 10;
/// In a browser, the viewer gives up after this many repeated device failures in a row.
const MAX_RELAPSES: u32 = 3;
/// The screensaver ends when the pointer has moved this far, so that a knock on the desk does not end it.
const WAKING_POINTS: f64 = 20.0;
/// The frame at which the `FRACTREE_FAULT` environment variable injects a surface or device loss, for tests.
const FAULT_FRAME: u64 = 5;

/// The state of the event loop: the app, its window, and the GPU resources that draw it.
pub struct Handler {
    pub app: App,
    interface: Interface,
    /// The requested window size: in physical pixels if `is_size_exact`, and otherwise in logical points.
    size: UVec2,
    is_size_exact: bool,
    /// Selects the GPU adapter, and remembers those that have failed.
    choice: AdapterChoice,
    screen: Option<Screen>,
    window: Option<Arc<Window>>,
    modifiers: ModifiersState,
    title: String,
    full_screen: FullScreen,
    is_hidden: bool,
    /// Tracked apart from `is_hidden`, because not every system reports a minimised window as occluded.
    is_minimized: bool,
    /// The shortest interval between frames.
    refresh: Duration,
    next_poll: Instant,
    /// The time at which egui next has to run.
    repaint: Option<Instant>,
    frames: u64,
    /// The time of the last device failure, or of the restart after it.
    last_loss: Option<Instant>,
    /// The number of device failures in a row that each came within `RELAPSE_WINDOW` of the one before.
    relapses: u32,
    /// In a browser: the pending request for a new device, and the error that ended the old one.
    reopening: Option<(Task<Result<Gpu>>, Error)>,
    /// The first pointer position, in points, since the window last moved or was resized. The screensaver measures
    /// motion from it.
    resting_pointer: Option<DVec2>,
    outcome: Result<()>,
}

impl Handler {
    pub fn new(app: App, size: UVec2, is_size_exact: bool, choice: AdapterChoice) -> Self {
        Self {
            title: app.title(),
            app,
            interface: Interface::default(),
            size,
            is_size_exact,
            choice,
            screen: None,
            window: None,
            modifiers: ModifiersState::empty(),
            full_screen: FullScreen::default(),
            is_hidden: false,
            is_minimized: false,
            refresh: Duration::from_millis(16),
            next_poll: Instant::now(),
            repaint: None,
            frames: 0,
            last_loss: None,
            relapses: 0,
            reopening: None,
            resting_pointer: None,
            outcome: Ok(()),
        }
    }

    /// Closes the app once the event loop has ended, and returns the loop's error or else that of closing.
    pub fn finish(mut self) -> Result<()> {
        let closed = self.app.close(None);
        self.outcome.and(closed)
    }

    /// Creates the window unless it exists, and a new device and surface for it.
    fn open(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let size = placement::first_size(self.size, self.is_size_exact, event_loop);
        let attributes = platform::window::attributes(size).with_title(&self.title);
        let window = match &self.window {
            Some(window) => window.clone(),
            None => Arc::new(
                event_loop
                    .create_window(attributes)
                    .map_err(|error| Error::new(format!("cannot open a window: {error}")))?,
            ),
        };
        platform::window::show_title(&window, &self.title);
        self.screen = Some(Screen::new(&window, &event_loop.owned_display_handle(), &mut self.choice)?);
        self.window = Some(window);
        self.read_refresh_rate();
        self.app.pacer.is_stale = true;
        Ok(())
    }

    /// Reads the refresh rate again: the window may have moved to another monitor, and a phone lowers its rate to
    /// save power.
    fn read_refresh_rate(&mut self) {
        let Some(window) = &self.window else { return };
        self.refresh = platform::window::frame_interval(window);
        if let Some(seconds) = platform::window::refresh_seconds(window) {
            self.app.pacer.governor.set_refresh(seconds);
        }
    }

    /// Runs one frame: lays out the UI, renders the picture, and presents both.
    fn redraw(&mut self) -> Result<()> {
        let (Some(window), Some(screen)) = (&self.window, &mut self.screen) else { return Ok(()) };
        self.frames += 1;
        match std::env::var("FRACTREE_FAULT").as_deref() {
            Ok("surface") if self.frames == FAULT_FRAME => screen.swapchain.lose_surface(),
            Ok("device") if self.frames == FAULT_FRAME => screen.renderer.canvas.gpu.device.destroy(),
            _ => {}
        }
        screen.renderer.canvas.gpu.poll()?;
        let (mut input, context) = (screen.input.take_egui_input(window), screen.input.egui_ctx().clone());
        platform::window::mend_input(&mut input, window);
        self.interface.ask(&mut self.app, window);
        if self.app.chrome.sheet.is_some() {
            self.app.chrome.screen_px = platform::window::screen_size(window);
        }
        let (picture, can_copy) = (screen.picture, screen.can_copy());
        let mut layout = Layout { size: UVec2::ONE, needs_blit: false };
        let output = context.run_ui(input, |ui| {
            layout = self.interface.lay_out(&mut self.app, ui, &mut screen.renderer, picture, can_copy);
        });
        let status = |app: &App| {
            (
                app.pacer.governor.is_lowered,
                app.is_moving(),
                app.output.save_dialog.is_awaited(),
                app.scene().settings().clone(),
            )
        };
        let shown = status(&self.app);
        self.app.draw(&mut screen.renderer, layout.size);
        let delay =
            output.viewport_output.get(&egui::ViewportId::ROOT).map(|viewport| viewport.repaint_delay);
        // The status line was laid out before the picture was rendered, so repaint if rendering changed it.
        let delay = if status(&self.app) == shown { delay } else { Some(Duration::ZERO) };
        self.repaint = delay.and_then(|delay| Instant::now().checked_add(delay.max(self.refresh)));
        screen.present(output, layout.needs_blit).inspect(|()| platform::window::reveal())
    }

    /// Recovers from a GPU failure by reopening the adapter, or by moving to the next one if this one failed only
    /// just before.
    fn recover(&mut self, event_loop: &ActiveEventLoop, error: Error) -> Result<()> {
        self.interface.forget_textures();
        let is_relapse =
            self.last_loss.replace(Instant::now()).is_some_and(|last| last.elapsed() < RELAPSE_WINDOW);
        self.relapses = if is_relapse { self.relapses + 1 } else { 0 };
        if let Some(screen) = self.screen.take().filter(|_| is_relapse) {
            self.choice.give_up(&screen.renderer.canvas.gpu, &error);
        }
        match self.choice.reopen_shared() {
            Some(_) if self.relapses > MAX_RELAPSES => Err(error),
            Some(task) => {
                self.reopening = Some((task, error));
                Ok(())
            }
            None => self.restart(event_loop, &error),
        }
    }

    /// In a browser, restarts drawing once the requested device has arrived.
    fn finish_reopening(&mut self, event_loop: &ActiveEventLoop) -> Result<()> {
        let Some((task, error)) = self.reopening.take_if(|(task, _)| task.is_finished()) else {
            return Ok(());
        };
        self.choice.shared = task.join().transpose()?;
        self.restart(event_loop, &error)
    }

    fn restart(&mut self, event_loop: &ActiveEventLoop, error: &Error) -> Result<()> {
        self.open(event_loop)?;
        let Some(screen) = &mut self.screen else { return Ok(()) };
        let adapter = describe(&screen.renderer.canvas.gpu.adapter);
        self.app.notices.report(Ok(format!("{error}. Drawing has restarted on {adapter}")));
        if let Some(recording) = &self.app.output.exports.recording {
            recording.resume(&mut screen.renderer);
        }
        // The restart's own duration does not count toward `RELAPSE_WINDOW`.
        self.last_loss = Some(Instant::now());
        Ok(())
    }

    /// Handles a key press or release. Returns whether the viewer consumed it, in which case egui does not get it.
    fn press(&mut self, event: &KeyEvent) -> bool {
        let Some(screen) = &mut self.screen else { return false };
        if self.app.chrome.hides_controls {
            return true;
        }
        let has_field =
            screen.input.egui_ctx().text_edit_focused() && self.app.chrome.sheet != Some(Sheet::Gallery);
        let is_typing = has_field
            || self.app.input.typing.is_some()
            || self.interface.dialog.as_ref().is_some_and(|dialog| !dialog.is_waiting());
        let action = keys::of_event(event, self.modifiers).filter(|action| {
            // Auto-repeats of the key that opened the gallery must not type into its search field.
            let is_opener = event.repeat && matches!(action, Action::Show(_));
            *action == Action::Save || (!is_typing && (is_opener || self.app.takes_key(*action)))
        });
        if self.app.chrome.is_screensaver {
            self.app.chrome.is_closing |= event.state.is_pressed();
        } else if !event.state.is_pressed() {
            self.app.input.held.release(event.physical_key);
        } else if let Some(action) = action.filter(|_| !event.repeat) {
            self.app.press(event.physical_key, action, self.modifiers, &mut screen.renderer);
        }
        action.is_some_and(|action| action != Action::PasteLink)
    }

    fn wake_from_screensaver(&mut self, event: &WindowEvent) {
        match event {
            WindowEvent::CursorMoved { position, .. } => {
                let scale = self.window.as_ref().map_or(1.0, |window| window.scale_factor());
                let pointer = DVec2::new(position.x, position.y) / scale;
                self.app.chrome.is_closing |=
                    self.resting_pointer.get_or_insert(pointer).distance(pointer) > WAKING_POINTS;
            }
            // Going full screen moves the window under the pointer.
            WindowEvent::Resized(_) | WindowEvent::Moved(_) => self.resting_pointer = None,
            WindowEvent::MouseInput { state, .. } => self.app.chrome.is_closing |= state.is_pressed(),
            WindowEvent::MouseWheel { .. } | WindowEvent::Touch(_) => self.app.chrome.is_closing = true,
            _ => {}
        }
    }

    /// Handles the files, links and input events that the platform delivers outside winit.
    fn take_arrivals(&mut self) {
        while let Some(arrival) = platform::window::arrival() {
            match (arrival, &mut self.screen) {
                (Arrival::File(path), _) => self.app.open(&path),
                (Arrival::Link(address), _) => {
                    let fault = self.app.open_link(&address).err();
                    platform::window::show_alert(&fault.map(|fault| fault.to_string()).unwrap_or_default());
                }
                (Arrival::Input(events), Some(screen)) => screen.input.egui_input_mut().events.extend(events),
                (Arrival::Input(_), None) => {}
            }
            self.repaint = Some(Instant::now());
        }
    }

    fn fail(&mut self, error: Error) {
        // In a browser, no caller receives the loop's result, so the error is reported here.
        if !ABILITIES.has_system {
            platform::report_failure(&error.to_string());
        }
        self.outcome = Err(error);
        self.app.chrome.is_closing = true;
    }
}

impl ApplicationHandler for Handler {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        if self.screen.is_none() && self.reopening.is_none() {
            self.open(event_loop).unwrap_or_else(|error| self.fail(error));
        }
    }

    fn suspended(&mut self, _: &ActiveEventLoop) {
        self.app.flush();
    }

    fn window_event(&mut self, event_loop: &ActiveEventLoop, _: WindowId, event: WindowEvent) {
        let mut is_used = false;
        if self.app.chrome.is_screensaver {
            self.wake_from_screensaver(&event);
        }
        if let WindowEvent::KeyboardInput { .. } | WindowEvent::CursorMoved { .. } | WindowEvent::Touch(_) =
            event
        {
            self.app.input.last_event = Instant::now();
        }
        match &event {
            WindowEvent::Destroyed => {
                self.app.chrome.is_closing = true;
                return event_loop.exit();
            }
            _ if event_loop.exiting() => return,
            WindowEvent::KeyboardInput { .. } | WindowEvent::MouseInput { .. }
                if self.app.chrome.is_closing =>
            {
                return;
            }
            WindowEvent::RedrawRequested => {
                return self
                    .redraw()
                    .or_else(|error| self.recover(event_loop, error))
                    .unwrap_or_else(|error| self.fail(error));
            }
            WindowEvent::CloseRequested => self.app.chrome.is_closing = true,
            // A key that is released while the window lacks focus is never reported. On macOS, neither is one that is
            // released while Cmd is held.
            WindowEvent::Focused(false) => self.app.input.held.release_all(),
            WindowEvent::ModifiersChanged(modifiers) => {
                if self.modifiers.super_key() && !modifiers.state().super_key() {
                    self.app.input.held.release_all();
                }
                self.modifiers = modifiers.state();
            }
            WindowEvent::KeyboardInput { event, is_synthetic: false, .. } => is_used = self.press(event),
            WindowEvent::MouseInput { state, .. } if state.is_pressed() => {
                self.app.document.end_gesture();
                self.app.input.is_touch = false;
            }
            WindowEvent::Touch(touch) if touch.phase == TouchPhase::Started => {
                self.app.document.end_gesture();
                self.app.input.is_touch = true;
            }
            WindowEvent::DroppedFile(path) => self.app.open(path),
            WindowEvent::Resized(_) => {
                let observed = self.window.as_ref().and_then(|window| self.full_screen.observe(window));
                self.app.chrome.is_full_screen = observed.unwrap_or(self.app.chrome.is_full_screen);
            }
            // Wayland reports the scale factor only after the window exists, so request the exact size again.
            WindowEvent::ScaleFactorChanged { inner_size_writer, .. }
                if self.is_size_exact && self.frames < SETTLED_FRAMES =>
            {
                let _ = inner_size_writer
                    .clone()
                    .request_inner_size(winit::dpi::PhysicalSize::new(self.size.x, self.size.y));
            }
            WindowEvent::Occluded(is_hidden) => {
                self.is_hidden = *is_hidden;
                // A phone may kill a hidden page without another event, so store pending state here.
                self.app.flush();
            }
            _ => {}
        }
        if let (Some(window), Some(screen)) = (&self.window, &mut self.screen)
            && (is_used || screen.input.on_window_event(window, &event).repaint)
        {
            self.repaint = Some(Instant::now());
        }
    }

    fn about_to_wait(&mut self, event_loop: &ActiveEventLoop) {
        self.finish_reopening(event_loop).unwrap_or_else(|error| self.fail(error));
        self.take_arrivals();
        self.app.write_draft_if_due();
        if Instant::now() >= self.next_poll && self.app.is_moving() {
            self.read_refresh_rate();
        }
        self.app.chrome.is_closing |= interrupt::is_asked_to_close();
        if self.app.chrome.is_closing {
            if !self.app.clock.is_paused {
                self.app.flush();
            }
            self.app.input.held.release_all();
            // The window stays open until the exports finish, to show what it is waiting for.
            self.app.output.exports.stop(self.screen.as_mut().map(|screen| &mut screen.renderer));
            self.app.clock.is_paused = true;
        }
        let is_done =
            self.app.chrome.is_closing && (self.app.output.exports.running() == 0 || self.screen.is_none());
        let Some(window) = self.window.as_ref().filter(|_| !is_done) else { return event_loop.exit() };
        let now = Instant::now();
        if now >= self.next_poll {
            self.next_poll = now + POLL_INTERVAL;
            self.is_minimized = window.is_minimized() == Some(true);
            let has_dialog = self.interface.dialog.as_ref().is_some_and(Dialog::is_waiting);
            // A still picture causes no redraw that would notice a lost device, so poll for that.
            let is_lost =
                self.screen.as_ref().is_some_and(|screen| screen.renderer.canvas.gpu.check().is_err());
            self.repaint = if self.app.poll() || has_dialog || is_lost { Some(now) } else { self.repaint };
        }
        if self.title != self.app.title() {
            self.title = self.app.title();
            platform::window::show_title(window, &self.title);
        }
        self.full_screen.request(window, self.app.chrome.is_full_screen);
        if self.app.chrome.file_dialog.is_some() {
            self.repaint = Some(now);
        }
        let is_visible =
            !self.is_hidden && !self.is_minimized && self.screen.is_some() && window.inner_size().width > 0;
        let due =
            self.app.next_frame(self.refresh).into_iter().chain(self.repaint).min().filter(|_| is_visible);
        if due.is_some_and(|due| due <= now) {
            window.request_redraw();
        }
        let wake = due.filter(|due| *due > now).map_or(self.next_poll, |due| due.min(self.next_poll));
        event_loop.set_control_flow(ControlFlow::WaitUntil(wake));
    }

    fn exiting(&mut self, _: &ActiveEventLoop) {
        let closed = self.app.close(self.screen.as_mut().map(|screen| &mut screen.renderer));
        self.outcome = std::mem::replace(&mut self.outcome, Ok(())).and(closed);
        // The surface must be dropped while the display connection is still open.
        self.interface.forget_textures();
        self.screen = None;
        self.window = None;
    }
}
