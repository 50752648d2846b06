//! Handles for a scene's `[shape]`: its corner points, the midpoints of its sides, its reference point, and its
//! sprouts (the scaled and rotated copies of the shape that grow from a corner).

use egui::{Color32, Response};
use glam::DVec2;

use super::board::{Board, HELPER, POINT, SELECTED};
use crate::rules::plan::outline::{Arc, Outline};
use crate::scene::edit::{Edit, toml_numbers, toml_table};
use crate::scene::{
    key,
    settings::{Segment, Shape},
};
use crate::viewer::state::editing::Selection;

const REFERENCE: Color32 = Color32::from_rgb(110, 220, 110);
/// A side that bulges by fewer pixels than this snaps back to a straight line.
const STRAIGHT_PX: f64 = 4.0;

/// Shows the handles. A click on the picture or on a side's midpoint inserts a point, and a right click on a point
/// removes it.
pub fn show(board: &mut Board, selected: &mut Option<Selection>, shape: &Shape, picture: &Response) {
    let outline = Outline::new(&shape.points, DVec2::ZERO, 1.0);

    board.line(outline.polygon.iter().chain(outline.polygon.first()).copied(), POINT);
    let mut inserted = picture.interact_pointer_pos().filter(|_| picture.clicked()).map(|position| {
        let after = match *selected {
            Some(Selection::Point(index)) => shape.points.len().min(index + 1),
            _ => shape.points.len(),
        };
        (after, board.point(position))
    });

    for (index, (from, to, arc)) in outline.segments().enumerate().filter(|(_, (from, to, _))| from != to) {
        let middle = arc.map_or(from.midpoint(to), |arc: Arc| arc.point(from, 0.5));
        let (response, target) = board.handle(("side", index), middle, 3.5, HELPER);
        inserted = response.clicked().then_some((index, middle)).or(inserted);
        if let Some(target) = target {
            bend(board, index, [from, to, target]);
        }
    }
    let reference = shape.reference;
    if let (_, Some(target)) = board.handle("reference", reference, 8.0, REFERENCE) {
        board.edits.push(Edit::point(key!(shape.reference), board.round(target)));
    }
    // A sprout's handle sits on its copy of the corner that is furthest from the reference point.
    let arms = outline.corners.iter().map(|corner| corner.at - reference);
    let arm = arms.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
    for (index, corner) in shape.points.iter().enumerate() {
        let key = Selection::Point(index);
        let is_selected = *selected == Some(key);
        for (which, sprout) in corner.sprouts.iter().enumerate().filter(|_| is_selected) {
            let arm = if sprout.flip { arm.with_x(-arm.x) } else { arm };
            let tip = corner.at + DVec2::from_angle(sprout.angle.to_radians()).rotate(arm) * sprout.scale;
            board.line([corner.at, tip], SELECTED);
            if let (_, Some(target)) = board.handle((key, which), tip, 5.0, SELECTED) {
                let angle = (key!(shape.points[index].sprouts[which].angle), sprout.angle);
                let scale = (key!(shape.points[index].sprouts[which].scale), sprout.scale);
                board.aim(angle, scale, [corner.at, tip, target]);
            }
        }
        let (response, target) =
            board.handle(key, corner.at, 5.0, if is_selected { SELECTED } else { POINT });
        if response.clicked() || response.drag_started() {
            *selected = Some(key);
        }
        board
            .edits
            .extend(target.map(|target| Edit::point(key!(shape.points[index].at), board.round(target))));
        board.edits.extend(response.secondary_clicked().then(|| Edit::Remove(key.key())));
    }

    if let Some((index, point)) = inserted {
        let (key, point) = (Selection::Point(index), board.round(point));
        board.edits.push(Edit::Insert(key.key(), toml_table([("at", toml_numbers(point.to_array()))])));
        // The first point also becomes the reference point, as a plant is usually drawn from its base.
        board.edits.extend(shape.points.is_empty().then(|| Edit::point(key!(shape.reference), point)));
        *selected = Some(key);
    }
}

/// Bends the side that ends at point `index` into the circular arc, at most a semicircle, that comes nearest to
/// `target`.
fn bend(board: &mut Board, index: usize, [from, to, target]: [DVec2; 3]) {
    let half = from.distance(to) / 2.0;
    let bulge = (to - from).normalize().perp_dot(target - from).clamp(-half, half);
    let is_straight = bulge.abs() < STRAIGHT_PX * board.units_per_px;
    // The signed radius follows from half the chord and the sagitta, `bulge`.
    let radius = if is_straight {
        0.0
    } else {
        board.round(DVec2::splat((half * half + bulge * bulge) / (2.0 * bulge))).x
    };
    let segment =
        Edit::text(key!(shape.points[index].segment), if is_straight { Segment::Line } else { Segment::Arc });
    board.edits.extend([segment, Edit::number(key!(shape.points[index].radius), radius.clamp(-1e9, 1e9))]);
}
