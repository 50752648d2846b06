//! Handles for trees: the tips of the first branches, and a Pythagoras tree's first apex.

use glam::DVec2;

use super::board::{Board, POINT, SELECTED};
use crate::frame::shot::Shot;
use crate::scene::edit::{Edit, tidy};
use crate::scene::{key, settings::Pythagoras};

pub fn branches(board: &mut Board, shot: &Shot) {
    let pose = shot.pose();
    let trunk = pose.root(shot.seed);
    for (index, own) in shot.settings.tree.iter().flat_map(|tree| &tree.branches).enumerate() {
        let Some(branch) = pose.child(&trunk, index) else { continue };
        let tip = branch.point(branch.along_limb(1.0, 1.0));
        let (response, target) = board.handle(("branch", index), tip, 6.0, POINT);
        if response.hovered() || response.dragged() {
            board.line([branch.origin, tip], SELECTED);
        }
        if let Some(target) = target {
            board.aim(
                (key!(tree.branches[index].angle), own.angle),
                (key!(tree.branches[index].scale), own.scale),
                [branch.origin, tip, target],
            );
        }
    }
}

pub fn apex(board: &mut Board, pythagoras: &Pythagoras) {
    let side = pythagoras.side;
    let middle = DVec2::new(0.0, side * pythagoras.trunk_height);
    // The apex of a right triangle lies on the circle over its base, at twice its angle.
    let apex = middle + DVec2::from_angle(2.0 * pythagoras.angle.to_radians()) * side / 2.0;
    if let (_, Some(target)) = board.handle("apex", apex, 6.0, POINT) {
        let angle = (target - middle).abs().with_x(target.x).to_angle().to_degrees() / 2.0;
        board.edits.push(Edit::number(key!(pythagoras.angle), tidy(angle, 1).clamp(1.0, 89.0)));
    }
}
