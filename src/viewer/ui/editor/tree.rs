//! Handles for trees: the tips of the first branches, and a Pythagoras tree's first apex.

use glam::{DVec2, DVec3};

use super::board::{Board, POINT, SELECTED};
use crate::figure::limbs::{FlatLimbs, Limbs};
use crate::scene::edit::{Edit, tidy};
use crate::scene::key;
use crate::scene::settings::{Bearer, Pythagoras, Tree};
use crate::shot::Shot;
use crate::viewer::state::quantity::tree::TipDrag;

const TIP_RADIUS_POINTS: f32 = 6.0;

/// Shows the handle at the tip of a branch whose ends are given in board coordinates. Returns the point that it was
/// dragged to.
fn tip(board: &Board, index: usize, [base, tip]: [DVec2; 2]) -> Option<DVec2> {
    let (response, target) = board.handle(("branch", index), tip, TIP_RADIUS_POINTS, POINT);
    if response.hovered() || response.dragged() {
        board.line([base, tip], SELECTED);
    }
    target
}

/// Shows a handle on each of the trunk's children in a 2D tree. Returns the drag in progress, if any.
pub fn branches(board: &Board, shot: &Shot, tree: &Tree) -> Option<TipDrag> {
    let shot = shot.fractal()?;
    let limbs = FlatLimbs { figure: shot.figure, pose: shot.pose(), seed: shot.seed };
    let drag = |index: usize| {
        let limb = limbs.limb(&limbs.pose.child(&limbs.trunk(), index)?);
        let [base, end] = [limb.base, limb.tip].map(DVec3::truncate);
        let (arm, wanted) = (end - base, tip(board, index, [base, end])? - base);
        let (turn_degrees, stretch) = (arm.angle_to(wanted).to_degrees(), wanted.length() / arm.length());
        let is_usable = wanted.length() > board.units_per_px && stretch.is_finite();
        is_usable.then_some(TipDrag { index, turn_degrees, roll_degrees: 0.0, stretch })
    };
    (0..tree.branches.len()).map(drag).fold(None, Option::or)
}

/// Shows a handle on each of the trunk's children in a 3D tree. Returns the drag in progress, if any. A tip moves in
/// the plane that faces the camera, which sets the branch's roll as well as its angle and length.
pub fn boughs(board: &Board, shot: &Shot, tree: &Tree) -> Option<TipDrag> {
    let (spatial, stage) = shot.spatial().zip(shot.stage.as_ref())?;
    let (trunk, eye) = (spatial.root(shot.seed), stage.eye);
    let to_view = |point: DVec3| eye.axes().transpose() * (point - stage.center) / stage.height;
    let drag = |index: usize| {
        let spec = Some(&tree.branches[index]).filter(|spec| spec.on != Bearer::Boughs)?;
        let branch = spatial.boundless().child(&trunk, index)?;
        let [base, end] = [0.0, 1.0].map(|at| to_view(branch.point(at)));
        if eye.relative_distance(base.z.max(end.z)) < 0.1 {
            return None;
        }
        let target = tip(board, index, [base, end].map(|point| eye.project(point)))?;
        let [arm, wanted] = [end, eye.unproject(target, end.z)]
            .map(|end| trunk.frame.inverse() * (eye.axes() * (end - base)));
        let wider = (wanted.angle_between(DVec3::Y) - arm.angle_between(DVec3::Y)).to_degrees();
        (wanted.length() > board.units_per_px).then(|| TipDrag {
            index,
            turn_degrees: wider * spec.angle.signum(),
            roll_degrees: (wanted.x.atan2(wanted.z) - arm.x.atan2(arm.z)).to_degrees(),
            stretch: wanted.length() / arm.length(),
        })
    };
    (0..tree.branches.len()).map(drag).fold(None, Option::or)
}

/// Shows the handle on the apex of a Pythagoras tree's first triangle, which sets the tree's angle.
pub fn apex(board: &mut Board, pythagoras: &Pythagoras) {
    let side = pythagoras.side;
    let middle = DVec2::new(0.0, side * pythagoras.trunk_height);
    // By Thales's theorem, the apex lies on the semicircle over the hypotenuse, at twice the triangle's angle.
    let apex = middle + DVec2::from_angle(2.0 * pythagoras.angle.to_radians()) * side / 2.0;
    if let (_, Some(target)) = board.handle("apex", apex, TIP_RADIUS_POINTS, POINT) {
        let angle = (target - middle).abs().with_x(target.x).to_angle().to_degrees() / 2.0;
        board.edits.push(Edit::number(key!(pythagoras.angle), tidy(angle, 1).clamp(1.0, 89.0)));
    }
}
