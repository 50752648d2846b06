//! Direct manipulation: handles (gizmos) on the picture that edit the figure. Each family of figures has a file.
//!
//! A tree has handles even while the editor is closed. Dragging one branch then changes all the branches alike,
//! unless Shift is held.

mod board;
mod ifs;
mod shape;
mod tree;

use egui::{Response, Ui};
use glam::DVec2;

use super::viewport::Viewport;
use crate::scene::settings::Family;
use crate::shot::camera::View;
use crate::viewer::state::app::App;
use board::Board;

/// Handles are hidden beyond this zoom factor.
const CLOSEST_ZOOM: f64 = 1e4;

#[derive(Default)]
pub struct Editor {
    /// The minimum and maximum corners of an iterated function system's frame. They are frozen during a drag, which
    /// would otherwise move the frame that it is measured against.
    frame: Option<(DVec2, DVec2)>,
}

impl Editor {
    /// Shows the handles and applies their edits. `picture` is the picture's own response, for clicks that miss every
    /// handle. `is_awake` says whether the pointer has been used recently.
    pub fn show(&mut self, app: &mut App, ui: &Ui, picture: &Response, viewport: Viewport, is_awake: bool) {
        let is_open = app.editing.is_open;
        let is_editable = !app.chrome.hides_controls
            && !app.chrome.is_screensaver
            && !app.is_on_foot()
            && app.picture.shot.progress >= 1.0
            && !app.navigator.is_diving();
        let (shot, family, editing) =
            (&app.picture.shot, app.document.scene().settings().family(), &mut app.editing);
        let has_handles =
            is_open || (is_editable && matches!(family, Family::Tree(_) | Family::Pythagoras(_)));
        if !has_handles
            || shot.log_zoom > CLOSEST_ZOOM.ln()
            || shot.settings.family().table() != family.table()
        {
            return;
        }
        // For a 3D figure, the board is in screen space: picture heights from the centre.
        let view = match shot.stage {
            Some(_) => View::at(std::sync::Arc::default(), glam::DVec3::ZERO, 1.0),
            None => shot.unanchored_view(),
        };
        let mut board = Board {
            ui,
            viewport,
            units_per_px: view.height / f64::from(shot.size.y),
            view,
            shows_handles: is_open || is_awake,
            edits: Vec::new(),
        };
        let mut drag = None;
        match family {
            Family::Tree(table) if shot.progress >= 1.0 && table.volume => {
                drag = tree::boughs(&board, shot, table);
            }
            Family::Tree(table) if shot.progress >= 1.0 => drag = tree::branches(&board, shot, table),
            Family::Pythagoras(table) => tree::apex(&mut board, table),
            Family::Shape(table) => {
                shape::show(&mut board, &mut editing.selected, table, picture);
            }
            Family::Ifs(table) => {
                ifs::show(&mut board, &mut editing.selected, &mut self.frame, shot, table);
            }
            _ => {}
        }
        app.edit_by_hand(&board.edits);
        if let Some(drag) = drag {
            app.drag_tip(drag, is_open || ui.input(|input| input.modifiers.shift));
        }
    }
}
