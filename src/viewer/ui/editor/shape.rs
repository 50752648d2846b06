//! Handles for a `[shape]`: its points, the middles of its sides, its reference point and its sprouts.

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
/// A side that is bent by fewer pixels than this springs back to a line.
const STRAIGHT_PX: f64 = 4.0;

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
    // A sprout's handle is where its copy of the point furthest from the reference lies.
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
        // A plant is mostly drawn from its foot.
        board.edits.extend(shape.points.is_empty().then(|| Edit::point(key!(shape.reference), point)));
        *selected = Some(key);
    }
}

/// Makes the side that ends at point `index` the arc, of at most half a turn, that comes nearest to `target`.
fn bend(board: &mut Board, index: usize, [from, to, target]: [DVec2; 3]) {
    let half = from.distance(to) / 2.0;
    let bulge = (to - from).normalize().perp_dot(target - from).clamp(-half, half);
    let is_straight = bulge.abs() < STRAIGHT_PX * board.units_per_px;
    let radius = if is_straight {
        0.0
    } else {
        board.round(DVec2::splat((half * half + bulge * bulge) / (2.0 * bulge))).x
    };
    let segment =
        Edit::text(key!(shape.points[index].segment), if is_straight { Segment::Line } else { Segment::Arc });
    board.edits.extend([segment, Edit::number(key!(shape.points[index].radius), radius.clamp(-1e9, 1e9))]);
}
