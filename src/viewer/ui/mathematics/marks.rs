//! What the mathematics panel draws over the picture: the pointed branch with its way and its copy, and the place
//! where the tree meets itself.

use egui::{Align2, Color32, Painter, Pos2, Response, Stroke, Ui, vec2};

use super::{NAME_POINTS, Panel, map, text};
use crate::family::tree::symmetric::Symmetric;
use crate::scene::settings::Tree;
use crate::viewer::state::app::App;
use crate::viewer::state::mathematics::facts::legible;
use crate::viewer::state::mathematics::pointing::{self, Pointed};
use crate::viewer::ui::placing::Placing;

/// A branch is picked within so many points of a mouse, and of a finger.
const REACH_POINTS: (f64, f64) = (14.0, 24.0);
const WAY: Color32 = Color32::from_rgb(255, 200, 40);
const COPY: Color32 = Color32::from_rgb(235, 70, 190);
const SHADOW: Color32 = Color32::from_black_alpha(150);
/// An address shows so many of its last turns.
const MOST_TURNS: usize = 18;

impl Panel {
    pub fn mark(&mut self, app: &App, ui: &Ui, picture: &Response, placing: Placing) {
        let painter = ui.painter_at(placing.area);
        // The marks follow what is drawn, which lags behind an edit.
        let tree = app.shot.settings.tree.as_ref().and_then(Tree::symmetric);
        if let Some((point, contact)) = tree
            .and_then(|tree| pointing::contact_point(&app.shot, tree))
            .zip(tree.and_then(Symmetric::contact))
        {
            for stroke in [Stroke::new(5.5, SHADOW), Stroke::new(2.5, map::color(contact))] {
                painter.circle_stroke(placing.position(point), 13.0, stroke);
            }
        }

        let is_touch = ui.input(egui::InputState::has_touch_screen);
        if picture.clicked() || picture.dragged() {
            self.tapped = picture
                .interact_pointer_pos()
                .filter(|_| is_touch && picture.clicked())
                .map(|position| placing.px(position));
        }
        let hovered = picture.hover_pos().filter(|_| !picture.dragged()).map(|position| placing.px(position));
        let reach_px = if is_touch { REACH_POINTS.1 } else { REACH_POINTS.0 } * placing.px_per_point;
        if let Some(pointed) =
            hovered.or(self.tapped).and_then(|pointer| pointing::pointed(&app.shot, pointer, reach_px))
        {
            paint(&painter, &pointed, placing);
        }
    }
}

fn paint(painter: &Painter, pointed: &Pointed, placing: Placing) {
    let positions =
        |points: &[glam::DVec2]| points.iter().map(|point| placing.position(*point)).collect::<Vec<Pos2>>();
    painter.add(egui::Shape::closed_line(positions(&pointed.outline), Stroke::new(2.0, COPY)));
    for ends in &pointed.limbs {
        painter.line_segment(ends.map(|end| placing.position(end)), Stroke::new(1.3, COPY));
    }
    let way = positions(&pointed.way);
    for stroke in [Stroke::new(6.5, SHADOW), Stroke::new(4.0, WAY)] {
        painter.extend(way.array_windows().map(|ends| egui::Shape::line_segment(*ends, stroke)));
    }

    let turns: Vec<&str> = pointed.address.split_whitespace().collect();
    let address = match turns.len().checked_sub(MOST_TURNS) {
        _ if turns.is_empty() => "The trunk".into(),
        Some(skipped @ 1..) => format!("… {}", turns[skipped..].join(" ")),
        _ => pointed.address.clone(),
    };
    let mut label = text::formula(&format!("{address}\n"), 1.25 * NAME_POINTS, WAY);
    text::append(
        &mut label,
        &format!("level {}, length {}", pointed.level, legible(pointed.length)),
        NAME_POINTS,
        Color32::WHITE,
    );
    let label = painter.layout_job(label);
    // It stands in a corner, where it hides nothing of the copy.
    let place =
        Align2::RIGHT_BOTTOM.anchor_size(placing.area.right_bottom() - vec2(16.0, 16.0), label.size());
    painter.rect_filled(place.expand(7.0), 6, Color32::from_black_alpha(190));
    painter.galley(place.min, label, Color32::WHITE);
}
