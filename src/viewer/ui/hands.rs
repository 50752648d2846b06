//! Gives the pointer to the hands, and draws what they are about to do.

use egui::{Align2, Color32, FontId, PointerButton, Pos2, Response, Stroke, Ui};
use glam::Vec2;

use super::placing::Placing;
use crate::render::Renderer;
use crate::viewer::state::app::App;
use crate::viewer::state::hands::{aim::Sketch, sight::Sight};

/// A limb is picked within so many points of a mouse, and of a finger.
const REACH_POINTS: (f32, f32) = (11.0, 20.0);
const PULLING: Color32 = Color32::from_rgb(255, 226, 130);
const CUTTING: Color32 = Color32::from_rgb(255, 110, 80);

/// Returns whether a drag is theirs. Limbs light up under the pointer only while it `is_awake`.
pub fn follow(
    app: &mut App,
    ui: &Ui,
    picture: &Response,
    placing: Placing,
    renderer: &Renderer,
    is_awake: bool,
) -> bool {
    let shot = app.shot.clone();
    let (is_busy, is_finger, origin, has_moved) = ui.input(|input| {
        (
            input.multi_touch().is_some() || input.modifiers.shift,
            input.any_touches(),
            input.pointer.press_origin(),
            input.pointer.delta() != egui::Vec2::ZERO,
        )
    });
    let Some(sight) = Sight::new(&shot, renderer).filter(|_| !app.editing.is_open && !app.is_screensaver)
    else {
        app.hands.let_go();
        return false;
    };
    let points_per_height = (f64::from(shot.size.y) / placing.px_per_point) as f32;
    let place = |position: Pos2| placing.px(position).as_vec2() / shot.size.y as f32;
    let reach = if is_finger { REACH_POINTS.1 } else { REACH_POINTS.0 } / points_per_height;
    let pointer = picture.interact_pointer_pos().map(place);
    app.hands.choice = app.hands.choice.filter(|_| !has_moved);
    if let Some(origin) = origin.filter(|_| picture.drag_started_by(PointerButton::Primary) && !is_busy) {
        app.hands.grasp(sight, place(origin), reach);
    }
    let was_dragging = app.hands.is_dragging();
    if let Some(pointer) = pointer {
        app.hands.drag_to(sight, pointer);
    }
    let deed = match () {
        () if was_dragging && is_busy => (app.hands.let_go(), None).1,
        () if was_dragging && !picture.dragged() => app.hands.release(sight),
        () => pointer.filter(|_| picture.clicked()).and_then(|pointer| app.hands.aim(sight, pointer, reach)),
    };
    if let Some(aim) = deed {
        app.act(aim, sight);
    }
    let hovered = picture.hover_pos().filter(|_| is_awake && !picture.dragged() && !app.hands.is_felling());
    if let Some(sketch) =
        app.hands.sketch(sight, hovered.map(|at| (place(at), reach))).filter(|_| !app.hides_controls)
    {
        paint(ui, &sketch, placing, points_per_height);
    }
    was_dragging
}

fn paint(ui: &Ui, sketch: &Sketch, placing: Placing, points_per_height: f32) {
    let (painter, area) = (ui.painter_at(placing.area), placing.area);
    let position =
        |place: Vec2| placing.position((place * points_per_height).as_dvec2() * placing.px_per_point);
    let color = if sketch.is_cutting { CUTTING } else { PULLING };
    for (ends, radius) in &sketch.wood {
        let width = (2.0 * radius * points_per_height).clamp(1.6, 60.0);
        painter.line_segment(ends.map(position), Stroke::new(width, color.gamma_multiply(0.8)));
    }
    for stroke in [Stroke::new(3.5, Color32::from_black_alpha(110)), Stroke::new(1.5, Color32::WHITE)] {
        for ends in &sketch.guides {
            painter.line_segment(ends.map(position), stroke);
        }
    }
    let text =
        painter.layout(sketch.hint.clone(), FontId::proportional(13.0), Color32::WHITE, area.width() - 30.0);
    let wanted =
        Align2::CENTER_BOTTOM.anchor_size(position(sketch.place) - egui::vec2(0.0, 34.0), text.size());
    let corner = wanted
        .min
        .min(area.max - text.size() - egui::Vec2::splat(12.0))
        .max(area.min + egui::Vec2::splat(12.0));
    painter.rect_filled(
        egui::Rect::from_min_size(corner, text.size()).expand(5.0),
        5,
        Color32::from_black_alpha(170),
    );
    painter.galley(corner, text, Color32::WHITE);
}
