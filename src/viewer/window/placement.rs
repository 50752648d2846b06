//! The window's first size, and whether it fills its screen.

use glam::{DVec2, UVec2};
use winit::dpi::{LogicalSize, PhysicalSize, Size};
use winit::event_loop::ActiveEventLoop;
use winit::window::{Fullscreen, Window};

/// A window whose size nobody chose takes at most this share of the screen, which leaves room for its frame.
const MOST_OF_SCREEN: f64 = 0.85;

/// An exact size is in pixels. Any other is in points, and shrinks to fit.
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
        .map_or(1.0, |screen| (MOST_OF_SCREEN * screen / size.as_dvec2()).min_element().min(1.0));
    LogicalSize::new(f64::from(size.x) * share, f64::from(size.y) * share).into()
}

/// Keeps the viewer and the window manager agreed on full screen, whichever of them changes it.
#[derive(Default)]
pub struct FullScreen {
    agreed: bool,
    seen: bool,
}

impl FullScreen {
    pub fn request(&mut self, window: &Window, is_wanted: bool) {
        if std::mem::replace(&mut self.agreed, is_wanted) != is_wanted {
            // On X11, winit leaves only a full screen that it believes it has entered.
            if is_wanted || window.fullscreen().is_none() {
                window.set_fullscreen(Some(Fullscreen::Borderless(None)));
            }
            if !is_wanted {
                window.set_fullscreen(None);
            }
        }
    }

    /// After a resize. Returns the new state, if it has changed.
    pub fn observe(&mut self, window: &Window) -> Option<bool> {
        // On X11, winit knows only what it was asked for, so there the size has to tell.
        let is_full = if cfg!(target_os = "linux") && window.inner_position().is_ok() {
            window.current_monitor().is_some_and(|monitor| monitor.size() == window.inner_size())
        } else {
            window.fullscreen().is_some()
        };
        if std::mem::replace(&mut self.seen, is_full) == is_full {
            return None;
        }
        if !is_full && window.fullscreen().is_some() {
            window.set_fullscreen(None);
        }
        self.agreed = is_full;
        Some(is_full)
    }
}
