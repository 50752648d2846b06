//! Chooses the window's initial size, and tracks its full-screen state.

use glam::{DVec2, UVec2};
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Window};

/// The largest fraction of the screen that a default-sized window takes. The rest leaves room for its decorations.
const MAX_SCREEN_SHARE: f64 = 0.85;

/// The window's initial size. With `is_exact`, `size` is in physical pixels. Otherwise it is in logical points, and
/// shrinks to fit the monitor.
pub fn first_size(size: UVec2, is_exact: bool, event_loop: &ActiveEventLoop) -> Size {
    let size = size.min(UVec2::splat(8192));
    if is_exact {
        return PhysicalSize::new(size.x, size.y).into();
    }
    let monitor = event_loop.primary_monitor().or_else(|| event_loop.available_monitors().next());
    let screen = monitor.map(|monitor| {
        DVec2::from(<[f64; 2]>::from(monitor.size().to_logical::<f64>(monitor.scale_factor())))
    });
    let share = screen
        .filter(|screen| screen.min_element() > 0.0)
        .map_or(1.0, |screen| (MAX_SCREEN_SHARE * screen / size.as_dvec2()).min_element().min(1.0));
    LogicalSize::new(f64::from(size.x) * share, f64::from(size.y) * share).into()
}

/// Keeps the viewer's full-screen state in sync with the window manager's, whichever of them changes it.
#[derive(Default)]
pub struct FullScreen {
    /// The state that was last requested or adopted.
    requested: bool,
    /// The state that the window was last observed in.
    observed: bool,
}

impl FullScreen {
    pub fn request(&mut self, window: &Window, is_wanted: bool) {
        if std::mem::replace(&mut self.requested, is_wanted) != is_wanted {
            // On X11, winit leaves full screen only if it believes that it entered it, so enter it first.
            if is_wanted || window.fullscreen().is_none() {
                window.set_fullscreen(Some(Fullscreen::Borderless(None)));
            }
            if !is_wanted {
                window.set_fullscreen(None);
            }
        }
    }

    /// Reads the window's state after a resize. Returns the new state if it has changed.
    pub fn observe(&mut self, window: &Window) -> Option<bool> {
        // On X11, winit knows only what it was asked for, so compare the window's size with the monitor's.
        let is_full = if cfg!(target_os = "linux") && window.inner_position().is_ok() {
            window.current_monitor().is_some_and(|monitor| monitor.size() == window.inner_size())
        } else {
            window.fullscreen().is_some()
        };
        if std::mem::replace(&mut self.observed, is_full) == is_full {
            return None;
        }
        if !is_full && window.fullscreen().is_some() {
            window.set_fullscreen(None);
        }
        self.requested = is_full;
        Some(is_full)
    }
}
