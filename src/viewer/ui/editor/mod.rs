//! Handles on the picture, by which a figure is edited directly. Each family has a file.
//!
//! A tree's handles are there without the editor too. All its branches then follow the one that is dragged.

mod board;
mod ifs;
mod shape;
mod tree;

use egui::{Response, Ui};
use glam::DVec2;

use super::placing::Placing;
use crate::scene::settings::Family;
use crate::shot::camera::View;
use crate::viewer::state::app::App;
use board::Board;

/// Beyond this zoom factor there are no handles.
const CLOSEST_ZOOM: f64 = 1e4;

#[derive(Default)]
pub struct Editor {
    /// A function system's frame, held during a drag, as the drag changes it.
    frame: Option<(DVec2, DVec2)>,
}

impl Editor {
    /// `picture` is the response of the picture itself, for clicks that hit no handle. The pointer `is_awake` if it
    /// has been used lately.
    pub fn show(&mut self, app: &mut App, ui: &Ui, picture: &Response, placing: Placing, is_awake: bool) {
        let is_open = app.editing.is_open;
        let is_at_hand = !app.hides_controls
            && !app.is_screensaver
            && !app.is_on_foot()
            && app.shot.progress >= 1.0
            && !app.navigator.is_diving();
        let (shot, family, editing) = (&app.shot, app.document.scene().settings().family(), &mut app.editing);
        let has_handles =
            is_open || (is_at_hand && matches!(family, Family::Tree(_) | Family::Pythagoras(_)));
        if !has_handles
            || shot.log_zoom > CLOSEST_ZOOM.ln()
            || shot.settings.family().table() != family.table()
        {
            return;
        }
        // In space, the board is the picture itself, measured in its heights.
        let view = match shot.stage {
            Some(_) => View::at(std::sync::Arc::default(), glam::DVec3::ZERO, 1.0),
            None => shot.view.unanchored(&shot.pose(), shot.seed),
        };
        let mut board = Board {
            ui,
            placing,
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
