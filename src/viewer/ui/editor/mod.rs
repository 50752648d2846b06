//! Handles on the picture, by which a figure is edited directly. Each family has a file.

mod board;
mod ifs;
mod shape;
mod tree;

use egui::{Response, Ui};
use glam::DVec2;

use super::placing::Placing;
use crate::scene::edit::Edit;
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
    /// `picture` is the response of the picture itself, for clicks that hit no handle.
    pub fn show(&mut self, app: &mut App, ui: &Ui, picture: &Response, placing: Placing) -> Vec<Edit> {
        let (shot, family, editing) = (&app.shot, app.document.scene().settings().family(), &mut app.editing);
        if shot.log_zoom > CLOSEST_ZOOM.ln() || shot.settings.family().table() != family.table() {
            return Vec::new();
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
            edits: Vec::new(),
        };
        match family {
            Family::Tree(table) if shot.progress >= 1.0 && table.volume => {
                tree::boughs(&mut board, shot, table);
            }
            Family::Tree(_) if shot.progress >= 1.0 => tree::branches(&mut board, shot),
            Family::Pythagoras(table) => tree::apex(&mut board, table),
            Family::Shape(table) => {
                shape::show(&mut board, &mut editing.selected, table, picture);
            }
            Family::Ifs(table) => {
                ifs::show(&mut board, &mut editing.selected, &mut self.frame, shot, table);
            }
            _ => {}
        }
        board.edits
    }
}
