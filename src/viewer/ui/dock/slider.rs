//! The dock's slider. It shows its name and value, and its track can have a colour gradient and labelled marks.

use egui::style::ScrollAnimation;
use egui::{Align2, Color32, FontId, Rect, Response, Sense, Stroke, Ui, pos2, vec2};

use crate::viewer::state::controls::control::Control;
use crate::viewer::state::controls::widget::{Track, Widget};
use crate::viewer::ui::style::{ACCENT, SECONDARY_TEXT, SELECTED_FILL};

/// The radius of the thumb.
const THUMB_POINTS: f32 = 7.0;
/// A click snaps to a mark if it is within this fraction of the track's length, or on the mark's label.
const SNAP_DISTANCE: f64 = 0.07;
const TRACK_COLOR: Color32 = Color32::from_rgb(70, 76, 74);

/// The user's interaction with a slider in one frame.
pub enum Use {
    /// The thumb was moved to this position, from 0 to 1.
    Moved(f64),
    /// The value was clicked, in order to type a new one.
    Type,
}

/// Underlines `reading`, the rectangle of a control's value, if the control accepts typed values. Returns whether
/// `target` was clicked.
pub fn invites_typing(ui: &Ui, control: &Control, reading: Rect, target: Rect) -> bool {
    if !control.takes_typing() {
        return false;
    }
    let response = ui.interact(target, egui::Id::unique((control, "reading")), Sense::CLICK);
    let color = if response.hovered() { ACCENT } else { Color32::from_gray(130) };
    ui.painter().hline(reading.x_range(), reading.bottom(), Stroke::new(1.0, color));
    response.on_hover_cursor(egui::CursorIcon::Text).on_hover_text("Click to type a number").clicked()
}

/// Shows a slider in `rect`, with its thumb at `position`, from 0 to 1. `reading` is the value as text.
pub fn show(
    ui: &Ui,
    rect: Rect,
    control: &Control,
    position: f64,
    [name, reading]: [&str; 2],
) -> Option<Use> {
    let Track { marks, gradient } =
        if let Widget::Slider(track) = control.widget { track } else { Track::PLAIN };
    let response = ui.interact(rect, egui::Id::unique(control), Sense::CLICK | Sense::DRAG);
    let painter = ui.painter_at(rect.expand2(vec2(4.0, 2.0)));
    let label =
        painter.text(rect.left_top(), Align2::LEFT_TOP, name, FontId::proportional(12.5), SECONDARY_TEXT);
    let reading = painter.text(
        label.right_top() + vec2(6.0, -0.5),
        Align2::LEFT_TOP,
        reading,
        FontId::proportional(13.0),
        Color32::WHITE,
    );
    let wants_typing = invites_typing(
        ui,
        control,
        reading,
        label.union(reading).expand2(vec2(8.0, 0.0)).translate(vec2(8.0, 0.0)),
    );
    let (span, y) = (rect.x_range().shrink(THUMB_POINTS), rect.top() + 23.0);
    let x = |position: f32| egui::lerp(span, position);
    let track = |from: f32, to: f32| Rect::from_x_y_ranges(x(from)..=x(to), y - 3.0..=y + 3.0);
    if gradient.is_empty() {
        painter.rect_filled(track(0.0, 1.0), 3, TRACK_COLOR);
        painter.rect_filled(track(0.0, position as f32), 3, SELECTED_FILL);
    }
    let mut mesh = egui::Mesh::default();
    for (index, (at, [red, green, blue])) in (0..).zip(gradient) {
        for side in [-3.0, 3.0] {
            mesh.colored_vertex(pos2(x(*at), y + side), Color32::from_rgb(*red, *green, *blue));
        }
        mesh.indices
            .extend([0, 1, 2, 1, 3, 2].iter().filter(|_| index > 0).map(|corner| 2 * (index - 1) + corner));
    }
    painter.add(mesh);
    // Each mark's label is centred under it, but pushed right where it would overlap the previous label.
    let (mut next_x, mut named) = (rect.left() - 2.0, None);
    for (at, word) in marks {
        let word = painter.layout_no_wrap((*word).into(), FontId::proportional(10.0), SECONDARY_TEXT);
        let left = (x(*at as f32) - word.size().x / 2.0).max(next_x);
        next_x = left + word.size().x + 4.0;
        let is_under = |pointer: egui::Pos2| pointer.y > y + 3.0 && (left..next_x).contains(&pointer.x);
        named = response.interact_pointer_pos().filter(|pointer| is_under(*pointer)).map(|_| *at).or(named);
        painter.galley(pos2(left, y + 7.0), word, SECONDARY_TEXT);
    }
    let thumb = if response.hovered() { ACCENT } else { Color32::WHITE };
    painter.circle(
        pos2(x(position as f32), y),
        THUMB_POINTS,
        thumb,
        Stroke::new(1.0, Color32::from_black_alpha(160)),
    );

    if wants_typing {
        return Some(Use::Type);
    }
    if is_swiped(ui, &response) {
        ui.scroll_with_delta_animation(vec2(0.0, response.drag_delta().y), ScrollAnimation::none());
        return None;
    }
    let has_moved = response.dragged() && response.drag_delta() != egui::Vec2::ZERO;
    let held = response
        .interact_pointer_pos()
        .filter(|_| has_moved || response.clicked() || response.drag_stopped())?;
    let wanted = f64::from((held.x - span.min) / span.span().max(1.0)).clamp(0.0, 1.0);
    let near = marks.iter().map(|mark| mark.0).find(|at| (at - wanted).abs() < SNAP_DISTANCE);
    Some(Use::Moved(named.or(near).filter(|_| response.clicked()).unwrap_or(wanted)))
}

/// Whether the current drag on the slider started vertically. Such a drag scrolls the dock and leaves the value
/// alone.
fn is_swiped(ui: &Ui, response: &Response) -> bool {
    if response.drag_started() {
        let drag = ui.input(|input| Some(input.pointer.latest_pos()? - input.pointer.press_origin()?));
        let is_vertical = drag.is_some_and(|drag| drag.y.abs() > drag.x.abs());
        ui.data_mut(|data| data.insert_temp(response.id, is_vertical));
    }
    (response.dragged() || response.drag_stopped())
        && ui.data(|data| data.get_temp(response.id)) == Some(true)
}
