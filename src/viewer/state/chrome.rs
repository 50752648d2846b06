//! The state of the window and of the UI around the picture: its size, and which panels and sheets are open.

use glam::UVec2;

use super::launch::Launch;

/// A modal overlay that covers the whole window.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sheet {
    Gallery,
    Save,
    Help,
}

/// The purpose of a file dialog.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileDialog {
    Open,
    Save,
}

pub struct Chrome {
    /// Whether the "All settings" panel is open.
    pub shows_panel: bool,
    pub shows_dock: bool,
    /// Whether the dock (the bar of controls) also shows those under "More".
    pub shows_more: bool,
    pub sheet: Option<Sheet>,
    /// A file dialog that the UI has yet to open.
    pub file_dialog: Option<FileDialog>,
    /// Whether the viewer is embedded in another page, with no keyboard shortcuts and no overlays.
    pub hides_controls: bool,
    pub is_screensaver: bool,
    pub is_full_screen: bool,
    pub is_closing: bool,
    /// Whether the user has declined to upgrade the open scene.
    pub keeps_version: bool,
    /// Size of the whole window, including the area that the controls cover.
    pub window_px: UVec2,
    /// Size of the monitor that the window is on, if known.
    pub screen_px: Option<UVec2>,
}

impl Chrome {
    pub fn new(launch: &Launch) -> Self {
        Self {
            shows_panel: launch.shows_panel,
            shows_dock: true,
            shows_more: false,
            sheet: None,
            file_dialog: None,
            hides_controls: launch.hides_controls,
            is_screensaver: launch.is_screensaver,
            is_full_screen: launch.is_screensaver,
            is_closing: false,
            keeps_version: false,
            window_px: launch.size,
            screen_px: None,
        }
    }

    /// Opens `sheet`, or closes it if it is the one that is open.
    pub fn toggle_sheet(&mut self, sheet: Sheet) {
        self.sheet = Some(sheet).filter(|_| self.sheet != Some(sheet));
    }

    /// Whether the save sheet is open, so that the picture is a preview of the export.
    pub fn is_saving(&self) -> bool {
        self.sheet == Some(Sheet::Save)
    }
}
