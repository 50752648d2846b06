//! Handles for trees: the tips of the first branches, and a Pythagoras tree's first apex.

use glam::DVec2;

use super::{Board, POINT, SELECTED};
use crate::frame::stage::Shot;
use crate::scene::edit::{Edit, tidy};
use crate::scene::values::Values;

pub fn branches(board: &mut Board, shot: &Shot) {
    let pose = shot.pose();
    let trunk = pose.root(shot.seed);
    for (index, key) in shot.values.items("tree.branches").enumerate() {
        let Some(branch) = pose.child(&trunk, index) else { continue };
        let tip = branch.point(branch.along_limb(1.0, 1.0));
        let (response, target) = board.handle(&key, tip, 6.0, POINT);
        if response.hovered() || response.dragged() {
            board.line([branch.origin, tip], SELECTED);
        }
        if let Some(target) = target {
            board.aim(&shot.values, &key, [branch.origin, tip, target]);
        }
    }
}

pub fn apex(board: &mut Board, values: &Values) {
    let side = values.number("pythagoras.side");
    let middle = DVec2::new(0.0, side * values.number("pythagoras.trunk_height"));
    // The apex of a right triangle lies on the circle over its base, at twice its angle.
    let apex = middle + DVec2::from_angle(2.0 * values.number("pythagoras.angle").to_radians()) * side / 2.0;
    if let (_, Some(target)) = board.handle("apex", apex, 6.0, POINT) {
        let angle = (target - middle).abs().with_x(target.x).to_angle().to_degrees() / 2.0;
        board.edits.push(Edit::number("pythagoras.angle", tidy(angle, 1).clamp(1.0, 89.0)));
    }
}
