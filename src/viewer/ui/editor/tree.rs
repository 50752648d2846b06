//! Handles for trees: the tips of the first branches, and a Pythagoras tree's first apex.

use glam::{DVec2, DVec3};

use super::board::{Board, POINT, SELECTED};
use crate::scene::edit::{Edit, tidy};
use crate::scene::{
    key,
    settings::{Bearer, Pythagoras, Tree},
};
use crate::shot::Shot;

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

/// In space, a tip moves in the plane that faces the camera, which sets its roll too.
pub fn boughs(board: &mut Board, shot: &Shot, tree: &Tree) {
    let Some((spatial, stage)) = shot.spatial().zip(shot.stage.as_ref()) else { return };
    let (trunk, eye) = (spatial.root(shot.seed), stage.eye);
    let seen = |point: DVec3| eye.axes().transpose() * (point - stage.center) / stage.height;
    for (index, own) in tree.branches.iter().enumerate().filter(|(_, own)| own.on != Bearer::Boughs) {
        let Some(branch) = spatial.boundless().child(&trunk, index) else { continue };
        let [base, tip] = [0.0, 1.0].map(|at| seen(branch.point(at)));
        if eye.relative_distance(base.z.max(tip.z)) < 0.1 {
            continue;
        }
        let (response, target) = board.handle(("branch", index), eye.project(tip), 6.0, POINT);
        if response.hovered() || response.dragged() {
            board.line([base, tip].map(|point| eye.project(point)), SELECTED);
        }
        let Some(target) = target else { continue };
        let [arm, wanted] = [tip, eye.unproject(target, tip.z)]
            .map(|end| trunk.frame.inverse() * (eye.axes() * (end - base)));
        if wanted.length() > board.units_per_px {
            let wrapped = |degrees: f64| tidy((degrees + 180.0).rem_euclid(360.0) - 180.0, 1);
            let wider = (wanted.angle_between(DVec3::Y) - arm.angle_between(DVec3::Y)).to_degrees();
            let round = (wanted.x.atan2(wanted.z) - arm.x.atan2(arm.z)).to_degrees();
            board.edits.extend([
                Edit::number(
                    key!(tree.branches[index].angle),
                    wrapped(own.angle + wider * own.angle.signum()),
                ),
                Edit::number(key!(tree.branches[index].roll), wrapped(own.roll + round)),
                Edit::number(
                    key!(tree.branches[index].scale),
                    tidy(own.scale * wanted.length() / arm.length(), 3).clamp(0.01, 2.0),
                ),
            ]);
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
