//! Handles for a `[shape]`: its points, the middles of its sides, its reference point and its sprouts.

use egui::{Color32, Response};
use glam::DVec2;

use super::{Board, HELPER, POINT, SELECTED};
use crate::figure::outline::{Arc, Outline};
use crate::scene::edit::{Edit, toml_numbers, toml_table};
use crate::scene::values::Values;

const REFERENCE: Color32 = Color32::from_rgb(110, 220, 110);
/// A side that is bent by fewer pixels than this springs back to a line.
const STRAIGHT_PX: f64 = 4.0;

pub const NEW_SHAPE: &str = "version = 1

[shape]
depth = 8
reference = [0, 0]
fill = \"#5b3a1e\"
points = []

[wind]
strength = 0.3

[style]
background = [\"#cfe3f1\", \"#fbf6e6\"]
";

/// A point's first sprouts fan out to both sides.
pub fn new_sprout(index: usize) -> toml_edit::Value {
    toml_table([("scale", 0.65.into()), ("angle", [25, -30, 0, 60, -60][index % 5].into())])
}

pub fn show(board: &mut Board, selected: &mut Option<String>, values: &Values, picture: &Response) {
    let outline = Outline::new(values, DVec2::ZERO, 1.0);
    let keys: Vec<String> = values.items("shape.points").collect();
    board.line(outline.polygon.iter().chain(outline.polygon.first()).copied(), POINT);
    let mut inserted = picture.interact_pointer_pos().filter(|_| picture.clicked()).map(|position| {
        let after =
            keys.iter().position(|key| Some(key) == selected.as_ref()).map_or(keys.len(), |index| index + 1);
        (after, board.point(position))
    });

    for (index, (from, to, arc)) in outline.segments().enumerate().filter(|(_, (from, to, _))| from != to) {
        let middle = arc.map_or(from.midpoint(to), |arc: Arc| arc.point(from, 0.5));
        let (response, target) = board.handle(("side", index), middle, 3.5, HELPER);
        inserted = response.clicked().then_some((index, middle)).or(inserted);
        if let Some(target) = target {
            bend(board, &keys[index], [from, to, target]);
        }
    }
    let reference = values.point("shape.reference");
    if let (_, Some(target)) = board.handle("reference", reference, 8.0, REFERENCE) {
        board.edits.push(Edit::point("shape.reference", board.round(target)));
    }
    // A sprout's handle is where its copy of the point furthest from the reference lies.
    let arms = outline.corners.iter().map(|corner| corner.at - reference);
    let arm = arms.max_by(|a, b| a.length().total_cmp(&b.length())).unwrap_or_default();
    for (key, corner) in keys.iter().zip(&outline.corners) {
        let is_selected = Some(key) == selected.as_ref();
        for sprout in values.items(&format!("{key}.sprouts")).filter(|_| is_selected) {
            let number = |name: &str| values.number(&format!("{sprout}.{name}"));
            let arm = if values.switch(&format!("{sprout}.flip")) { arm.with_x(-arm.x) } else { arm };
            let tip =
                corner.at + DVec2::from_angle(number("angle").to_radians()).rotate(arm) * number("scale");
            board.line([corner.at, tip], SELECTED);
            if let (_, Some(target)) = board.handle(&sprout, tip, 5.0, SELECTED) {
                board.aim(values, &sprout, [corner.at, tip, target]);
            }
        }
        let (response, target) =
            board.handle(key, corner.at, 5.0, if is_selected { SELECTED } else { POINT });
        if response.clicked() || response.drag_started() {
            *selected = Some(key.clone());
        }
        board.edits.extend(target.map(|target| Edit::point(format!("{key}.at"), board.round(target))));
        board.edits.extend(response.secondary_clicked().then(|| Edit::Remove(key.clone())));
    }

    if let Some((index, point)) = inserted {
        let (key, point) = (format!("shape.points.{index}"), board.round(point));
        board.edits.push(Edit::Insert(key.clone(), toml_table([("at", toml_numbers(point.to_array()))])));
        // A plant is mostly drawn from its foot.
        board.edits.extend(keys.is_empty().then(|| Edit::point("shape.reference", point)));
        *selected = Some(key);
    }
}

/// Makes the side that ends at `key` the arc, of at most half a turn, that comes nearest to `target`.
fn bend(board: &mut Board, key: &str, [from, to, target]: [DVec2; 3]) {
    let half = from.distance(to) / 2.0;
    let bulge = (to - from).normalize().perp_dot(target - from).clamp(-half, half);
    let is_straight = bulge.abs() < STRAIGHT_PX * board.units_per_px;
    let radius = if is_straight {
        0.0
    } else {
        board.round(DVec2::splat((half * half + bulge * bulge) / (2.0 * bulge))).x
    };
    let segment = Edit::text(format!("{key}.segment"), if is_straight { "line" } else { "arc" });
    board.edits.extend([segment, Edit::number(format!("{key}.radius"), radius.clamp(-1e9, 1e9))]);
}
