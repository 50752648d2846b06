//! Up, Down, I and T: each changes what is seen, or says what stops it.

use super::{tuner, words::counted};
use crate::rules::plan::{ENDLESS, Plan};
use crate::scene::edit::{Edit, tidy};
use crate::scene::settings::{Dialect, Family, Mode, Settings, Tree};
use crate::scene::{Scene, key, value::Value};
use crate::shot::Shot;

/// A generation whose parts are smaller than this changes little more than a tint.
const PLAIN_PX: f64 = 1.5;
/// A flat tree's leaves grow with its last twigs only up to this share of its trunk.
const LARGEST_LEAF: f64 = 0.16;
const MOST_LEAVES: f64 = 1000.0;

pub fn reading(family: &Family) -> String {
    match (family, family.depth().1) {
        (Family::Ifs(ifs), _) if ifs.mode == Mode::Chaos => "finished".into(),
        (Family::Ifs(_), round) => format!("step {round}"),
        (Family::LSystem(_), order) => counted(order.into(), "rewriting"),
        (Family::Tree(tree), ENDLESS) if tree.min_length > 0.0 => {
            format!("twigs of {} cm", tidy(tree.min_length, i32::from(tree.min_length < 10.0)))
        }
        (_, ENDLESS) => "endless".into(),
        (_, depth) => counted(depth.into(), "level"),
    }
}

/// Leaves are measured by the last twigs. These edits keep their length as it is when those change by a generation,
/// and with volume the crown's cover too.
fn keep_leaves(shot: &Shot, settings: &Settings, direction: i8) -> Vec<Edit> {
    let (tiers, leaves) = (&shot.figure.tiers, &settings.leaves);
    if shot.figure.plan.foliage().is_none() || settings.tree.is_none() || tiers.last == ENDLESS {
        return Vec::new();
    }
    let factor = tiers.shrinkage(1).powi(-i32::from(direction));
    let is_largest = shot.settings.leaves.size.max(leaves.size) * tiers.shrinkage(tiers.last)
        > LARGEST_LEAF * tiers.shrinkage(1);
    let has_room = direction < 0 || (leaves.size < 1.0 && (leaves.count > 2 || !settings.has_volume()));
    if !(has_room && (is_largest || settings.has_volume())) {
        return Vec::new();
    }
    let count = (f64::from(leaves.count) / factor.powi(2)).round().clamp(1.0, MOST_LEAVES);
    let count = settings.has_volume().then(|| Edit::number(key!(leaves.count), count));
    let mut edits = vec![Edit::number(key!(leaves.size), tidy(leaves.size * factor, 5))];
    for (index, track) in
        settings.animate.iter().enumerate().filter(|(_, track)| track.key == key!(leaves.size))
    {
        for (frame, value) in track.values.iter().enumerate() {
            if let Some(Value::Number(size)) = value.0 {
                edits.push(Edit::number(key!(animate[index].values[frame]), tidy(size * factor, 5)));
            }
        }
    }
    edits.into_iter().chain(count).collect()
}

/// The edits for Up or Down, or why there are none. A chaos game has no depth, so either shows its rounds.
pub fn step(shot: &Shot, scene: &Scene, direction: i8) -> Result<Vec<Edit>, String> {
    let family = scene.settings().family();
    let (key, depth) = family.depth();
    let is_bare = depth == 0 || (matches!(family, Family::Tree(_)) && shot.figure.tiers.last == 0);
    let mut edits = match family {
        Family::Ifs(ifs) if ifs.mode == Mode::Chaos => vec![Edit::text(key!(ifs.mode), Mode::Rounds)],
        _ if direction < 0 && is_bare => return Err("There is no detail left to take away".into()),
        // The shortest length moves by a generation too, or it would take the key's effect away.
        Family::Tree(tree) if tree.min_length > 0.0 => {
            let shortest = tree.min_length * shot.figure.tiers.shrinkage(1).powi(direction.into());
            let shortest =
                Edit::number(key!(tree.min_length), format!("{shortest:.5e}").parse().unwrap_or(shortest));
            let own = tuner::step(scene.values(), key, direction, false).filter(|_| depth != ENDLESS);
            own.into_iter().chain([shortest]).collect()
        }
        _ if direction > 0 && depth == ENDLESS => {
            return Err("It is endless already. Down gives it an end".into());
        }
        _ => tuner::step(scene.values(), key, direction, false).into_iter().collect(),
    };
    edits.extend(keep_leaves(shot, scene.settings(), direction));
    Ok(edits)
}

pub fn toggle_infinite(family: &Family) -> Result<Vec<Edit>, String> {
    Ok(vec![match (family, family.depth()) {
        (Family::Ifs(ifs), _) => {
            Edit::text(key!(ifs.mode), if ifs.mode == Mode::Chaos { Mode::Rounds } else { Mode::Chaos })
        }
        (Family::Life(_), _) => {
            return Err(
                "A living tree ends at its twigs. Up makes it older, and the gallery has endless trees"
                    .into(),
            );
        }
        (Family::LSystem(_), _) => {
            return Err("A grammar cannot be rewritten without end. Up does it once more".into());
        }
        (Family::Tree(tree), _) if tree.min_length > 0.0 => {
            return Err(
                "This tree ends where its twigs get too short (tree.min_length). Up allows shorter ones"
                    .into(),
            );
        }
        (_, (key, ENDLESS)) => Edit::number(key, 10.0),
        (_, (key, _)) => Edit::text(key, "infinite"),
    }])
}

/// In space it is their rolls that spread branches, so all may turn the same way. Flat, some must turn the other.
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

/// A tree whose branches have no roll gets one, or it would be as flat as before.
pub fn toggle_volume(settings: &Settings) -> Result<Vec<Edit>, String> {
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
        return Err("A wood is always 3D. A leaves this tree alone".into());
    }
    let mut edits = vec![Edit::Set(key!(tree.volume).into(), (!tree.volume).into())];
    if tree.volume {
        edits.extend(balance(tree));
    } else if tree.roll_jitter == 0.0 && tree.branches.iter().all(|branch| branch.roll == 0.0) {
        edits.extend((0..tree.branches.len()).map(|index| {
            Edit::number(key!(tree.branches[index].roll), 100.0 + 75.0 * (index / 2 % 4) as f64)
        }));
    }
    Ok(edits)
}

/// Why the last generation of `shot` does not show, if it does not.
pub fn why_unseen(shot: &Shot) -> Option<String> {
    let (plan, tiers) = (&shot.figure.plan, &shot.figure.tiers);
    let px_per_unit = shot.log_zoom.exp() * f64::from(shot.size.y) / shot.fitted.height;
    // A turtle's step is one unit.
    let finest =
        if plan.is_traced() { 1.0 } else { plan.root_size * tiers.shrinkage(tiers.last.min(10_000)) };
    match () {
        () if plan.trace().is_some_and(|trace| trace.is_final) => {
            Some("No rule has anything more to rewrite".into())
        }
        () if plan.chaos_game().is_some() || plan.trace().is_some() || plan.living().is_some() => None,
        () if plan.form().whole_lengths && plan.depth > tiers.last => Some(format!(
            "This tree ends after {} levels, as its lengths are whole numbers (tree.whole_lengths)",
            tiers.last
        )),
        () if rules_end(plan) => Some("Nothing sprouts at that level. Raise a sprout's last_level".into()),
        () if finest * px_per_unit < PLAIN_PX => {
            Some("The last twigs are finer than a pixel. Zoom in to see them".into())
        }
        () => None,
    }
}

/// Whether the rules give out before the depth does.
fn rules_end(plan: &Plan) -> bool {
    let mut rules = vec![0];
    for level in (1..=plan.depth.min(400)).filter(|_| !plan.is_traced()) {
        let children = rules.iter().flat_map(|rule| &plan.rule(*rule).children);
        rules = children.filter(|child| child.grows_at(level)).map(|child| child.rule).collect();
        rules.sort_unstable();
        rules.dedup();
    }
    rules.is_empty()
}
