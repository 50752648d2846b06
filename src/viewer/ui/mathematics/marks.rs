//! The mathematics panel's annotations on the picture: the branch under the pointer, with its path from the trunk and
//! the self-similar subtree that it bears, and a ring where the tree touches or crosses itself.

use egui::{Align2, Color32, Painter, Pos2, Response, Stroke, Ui, vec2};

use super::{NAME_POINTS, Panel, map, text};
use crate::family::tree::symmetric::Symmetric;
use crate::scene::settings::Tree;
use crate::viewer::state::app::App;
use crate::viewer::state::mathematics::facts::legible;
use crate::viewer::state::mathematics::pointing::{self, Pointed};
use crate::viewer::ui::viewport::Viewport;

/// The pick radius for a branch, with a mouse and with a finger.
const MOUSE_REACH_POINTS: f64 = 14.0;
const FINGER_REACH_POINTS: f64 = 24.0;
const PATH_COLOR: Color32 = Color32::from_rgb(255, 200, 40);
const SUBTREE_COLOR: Color32 = Color32::from_rgb(235, 70, 190);
const SHADOW: Color32 = Color32::from_black_alpha(150);
/// A branch's address (its left and right turns from the trunk) is shortened to this many final turns.
const MAX_TURNS: usize = 18;

impl Panel {
    /// Draws the annotations. `picture` is the picture's response, which gives the pointer's position.
    pub fn mark(&mut self, app: &App, ui: &Ui, picture: &Response, viewport: Viewport) {
        let painter = ui.painter_at(viewport.area);
        // Use the settings of the rendered shot, which lag behind the document while an edit eases in.
        let tree = app.picture.shot.settings.tree.as_ref().and_then(Tree::symmetric);
        if let Some((point, contact)) = tree
            .and_then(|tree| pointing::contact_point(&app.picture.shot, tree))
            .zip(tree.and_then(Symmetric::contact))
        {
            for stroke in [Stroke::new(5.5, SHADOW), Stroke::new(2.5, map::color(contact))] {
                painter.circle_stroke(viewport.position(point), 13.0, stroke);
            }
        }

        let is_touch = ui.input(egui::InputState::has_touch_screen);
        if picture.clicked() || picture.dragged() {
            self.tapped = picture
                .interact_pointer_pos()
                .filter(|_| is_touch && picture.clicked())
                .map(|position| viewport.px(position));
        }
        let hovered =
            picture.hover_pos().filter(|_| !picture.dragged()).map(|position| viewport.px(position));
        let reach_px =
            if is_touch { FINGER_REACH_POINTS } else { MOUSE_REACH_POINTS } * viewport.px_per_point;
        if let Some(pointed) = hovered
            .or(self.tapped)
            .and_then(|pointer| pointing::pointed(&app.picture.shot, pointer, reach_px))
        {
            paint(&painter, &pointed, viewport);
        }
    }
}

fn paint(painter: &Painter, pointed: &Pointed, viewport: Viewport) {
    let positions =
        |points: &[glam::DVec2]| points.iter().map(|point| viewport.position(*point)).collect::<Vec<Pos2>>();
    painter.add(egui::Shape::closed_line(positions(&pointed.outline), Stroke::new(2.0, SUBTREE_COLOR)));
    for ends in &pointed.limbs {
        painter.line_segment(ends.map(|end| viewport.position(end)), Stroke::new(1.3, SUBTREE_COLOR));
    }
    let path = positions(&pointed.way);
    for stroke in [Stroke::new(6.5, SHADOW), Stroke::new(4.0, PATH_COLOR)] {
        painter.extend(path.array_windows().map(|ends| egui::Shape::line_segment(*ends, stroke)));
    }

    let turns: Vec<&str> = pointed.address.split_whitespace().collect();
    let address = match turns.len().checked_sub(MAX_TURNS) {
        _ if turns.is_empty() => "The trunk".into(),
        Some(skipped @ 1..) => format!("… {}", turns[skipped..].join(" ")),
        _ => pointed.address.clone(),
    };
    let mut label = text::formula(&format!("{address}\n"), 1.25 * NAME_POINTS, PATH_COLOR);
    text::append(
        &mut label,
        &format!("level {}, length {}", pointed.level, legible(pointed.length)),
        NAME_POINTS,
        Color32::WHITE,
    );
    let label = painter.layout_job(label);
    // The label goes in a corner, where it does not hide the subtree.
    let rect =
        Align2::RIGHT_BOTTOM.anchor_size(viewport.area.right_bottom() - vec2(16.0, 16.0), label.size());
    painter.rect_filled(rect.expand(7.0), 6, Color32::from_black_alpha(190));
    painter.galley(rect.min, label, Color32::WHITE);
}
