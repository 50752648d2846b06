//! Passes pointer input to the tools that act on a 3D tree (pull, prune, plant and wall), and draws a preview of what
//! the current tool would do.

use egui::{Align2, Color32, FontId, PointerButton, Pos2, Response, Stroke, Ui};
use glam::Vec2;

use super::viewport::Viewport;
use crate::viewer::state::app::App;
use crate::viewer::state::tools::{aim::Overlay, picker::Picker};

/// The pick radius for a limb, with a mouse and with a finger.
const MOUSE_REACH_POINTS: f32 = 11.0;
const FINGER_REACH_POINTS: f32 = 20.0;
const PULLING: Color32 = Color32::from_rgb(255, 226, 130);
const CUTTING: Color32 = Color32::from_rgb(255, 110, 80);

/// Handles one frame of pointer input. Returns whether a tool owns the current drag, which then must not move the
/// camera. The hovered limb is highlighted only while the pointer `is_awake`, that is, recently used.
pub fn follow(app: &mut App, ui: &Ui, picture: &Response, viewport: Viewport, is_awake: bool) -> bool {
    let (shot, world) = (app.picture.shot.clone(), app.picture.world.clone());
    let (is_panning, is_finger, origin, has_moved) = ui.input(|input| {
        (
            input.multi_touch().is_some() || input.modifiers.shift,
            input.any_touches(),
            input.pointer.press_origin(),
            input.pointer.delta() != egui::Vec2::ZERO,
        )
    });
    let Some(picker) =
        world.as_deref().map(Picker::new).filter(|_| !app.editing.is_open && !app.chrome.is_screensaver)
    else {
        app.tools.let_go();
        return false;
    };
    let points_per_height = (f64::from(shot.size.y) / viewport.px_per_point) as f32;
    // The tools work in picture heights from the centre of the picture, with y up.
    let locate = |position: Pos2| viewport.px(position).as_vec2() / shot.size.y as f32;
    let reach = if is_finger { FINGER_REACH_POINTS } else { MOUSE_REACH_POINTS } / points_per_height;
    let pointer = picture.interact_pointer_pos().map(locate);
    app.tools.choice = app.tools.choice.filter(|_| !has_moved);
    if let Some(origin) = origin.filter(|_| picture.drag_started_by(PointerButton::Primary) && !is_panning) {
        app.tools.grasp(picker, locate(origin), reach);
    }
    let was_dragging = app.tools.is_dragging();
    if let Some(pointer) = pointer {
        app.tools.drag_to(picker, pointer);
    }
    let action = match () {
        () if was_dragging && is_panning => (app.tools.let_go(), None).1,
        () if was_dragging && !picture.dragged() => app.tools.release(picker),
        () => pointer.filter(|_| picture.clicked()).and_then(|pointer| app.tools.aim(picker, pointer, reach)),
    };
    if let Some(aim) = action {
        app.act(aim, picker);
    }
    let hovered = picture.hover_pos().filter(|_| is_awake && !picture.dragged() && !app.tools.is_felling());
    if let Some(overlay) = app
        .tools
        .overlay(picker, hovered.map(|at| (locate(at), reach)))
        .filter(|_| !app.chrome.hides_controls)
    {
        paint(ui, &overlay, viewport, points_per_height);
    }
    was_dragging
}

/// Draws the tool's preview: the highlighted limbs, the guide lines, and a hint that stays inside the picture.
fn paint(ui: &Ui, overlay: &Overlay, viewport: Viewport, points_per_height: f32) {
    let (painter, area) = (ui.painter_at(viewport.area), viewport.area);
    let position =
        |point: Vec2| viewport.position((point * points_per_height).as_dvec2() * viewport.px_per_point);
    let color = if overlay.is_cutting { CUTTING } else { PULLING };
    for (ends, radius) in &overlay.wood {
        let width = (2.0 * radius * points_per_height).clamp(1.6, 60.0);
        painter.line_segment(ends.map(position), Stroke::new(width, color.gamma_multiply(0.8)));
    }
    for stroke in [Stroke::new(3.5, Color32::from_black_alpha(110)), Stroke::new(1.5, Color32::WHITE)] {
        for ends in &overlay.guides {
            painter.line_segment(ends.map(position), stroke);
        }
    }
    let text =
        painter.layout(overlay.hint.clone(), FontId::proportional(13.0), Color32::WHITE, area.width() - 30.0);
    let wanted =
        Align2::CENTER_BOTTOM.anchor_size(position(overlay.place) - egui::vec2(0.0, 34.0), text.size());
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
