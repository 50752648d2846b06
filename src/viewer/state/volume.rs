//! The edits that switch a figure between flat and 3D, which scene keys call `volume`.

use crate::scene::edit::Edit;
use crate::scene::key;
use crate::scene::settings::{Dialect, Settings, Tree};

/// Balances a tree that is being flattened. In 3D, rolls spread the branches, so all their angles may have the same
/// sign. In the plane some must be negated, so each branch, largest first, goes to the lighter side.
fn balance(tree: &Tree) -> Vec<Edit> {
    let (mut lean, mut edits) = (0.0, Vec::new());
    if tree.branches.iter().any(|branch| branch.angle < 0.0) {
        return edits;
    }
    let mut order: Vec<_> = tree.branches.iter().enumerate().collect();
    order.sort_by(|(_, a), (_, b)| (b.angle * b.scale).total_cmp(&(a.angle * a.scale)));
    for (index, branch) in order {
        let side = if lean > 0.0 { -1.0 } else { 1.0 };
        lean += side * branch.angle * branch.scale;
        edits.push(Edit::number(key!(tree.branches[index].angle), side * branch.angle));
    }
    edits.push(Edit::Set(key!(tree.alternate).into(), true.into()));
    edits
}

/// The edits that toggle 3D, or the reason why there are none. Branches that have no roll are given one, or the tree
/// would stay as flat as before.
pub fn toggle(settings: &Settings) -> Result<Vec<Edit>, String> {
    if let Some(lsystem) = settings.lsystem.as_ref().filter(|lsystem| lsystem.dialect != Dialect::Fractint) {
        if lsystem.is_spatial() && !lsystem.volume {
            return Err("This grammar turns in space, so it is always 3D".into());
        }
        return Ok(vec![Edit::Set(key!(lsystem.volume).into(), (!lsystem.volume).into())]);
    }
    if settings.life.is_some() {
        return Err("A living tree is always 3D".into());
    }
    let tree = settings.tree.as_ref().ok_or("This kind of figure is always flat")?;
    if tree.volume && (settings.forest.count > 0 || settings.camera.eye.is_some()) {
        return Err("A wood is always 3D. Only a tree that stands alone can be flat".into());
    }
    let mut edits = vec![Edit::Set(key!(tree.volume).into(), (!tree.volume).into())];
    if tree.volume {
        edits.extend(balance(tree));
    } else if tree.roll_jitter == 0.0 && tree.branches.iter().all(|branch| branch.roll == 0.0) {
        // Each pair of branches shares a roll: 100° for the first, and 75° more for each of the next three.
        edits.extend((0..tree.branches.len()).map(|index| {
            Edit::number(key!(tree.branches[index].roll), 100.0 + 75.0 * (index / 2 % 4) as f64)
        }));
    }
    Ok(edits)
}
