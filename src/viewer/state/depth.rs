//! Up, Down, I and T: each changes what is seen, or says what stops it.

use super::tuner;
use crate::rules::plan::{ENDLESS, Plan};
use crate::scene::edit::Edit;
use crate::scene::settings::{Dialect, Family, Mode, Settings};
use crate::scene::{Scene, key};
use crate::shot::Shot;

/// A generation whose parts are smaller than this changes little more than a tint.
const PLAIN_PX: f64 = 1.5;

/// The edits for Up or Down, or why there are none. A chaos game has no depth: Up shows its rounds, and Down
/// from round 0 returns to it.
pub fn step(shot: &Shot, scene: &Scene, direction: i8) -> Result<Vec<Edit>, String> {
    let family = scene.settings().family();
    let (key, depth) = family.depth();
    Ok(match family {
        Family::Ifs(ifs) if ifs.mode == Mode::Chaos => vec![Edit::text(key!(ifs.mode), Mode::Rounds)],
        Family::Ifs(_) if direction < 0 && depth == 0 => vec![Edit::text(key!(ifs.mode), Mode::Chaos)],
        _ if direction < 0 && depth == 0 => return Err(format!("{key} is 0 already")),
        // The shortest length moves by a generation too, or it would take the key's effect away.
        Family::Tree(tree) if tree.min_length > 0.0 && (direction > 0 || shot.figure.tiers.last > 0) => {
            let shortest = tree.min_length * shot.figure.tiers.shrinkage(1).powi(direction.into());
            let shortest =
                Edit::number(key!(tree.min_length), format!("{shortest:.5e}").parse().unwrap_or(shortest));
            let own = tuner::step(scene.values(), key, direction, false).filter(|_| depth != ENDLESS);
            own.into_iter().chain([shortest]).collect()
        }
        _ if direction > 0 && depth == ENDLESS => {
            return Err(format!("{key} is infinite already. Down makes it finite"));
        }
        _ => tuner::step(scene.values(), key, direction, false).into_iter().collect(),
    })
}

pub fn toggle_infinite(family: &Family) -> Result<Vec<Edit>, String> {
    Ok(vec![match (family, family.depth()) {
        (Family::Ifs(ifs), _) => {
            Edit::text(key!(ifs.mode), if ifs.mode == Mode::Chaos { Mode::Rounds } else { Mode::Chaos })
        }
        (Family::Life(_), _) => {
            return Err("A living tree has an age, and no depth. Up makes it older".into());
        }
        (Family::LSystem(_), _) => return Err("An L-system has no infinite order. Up raises it".into()),
        (Family::Tree(tree), _) if tree.min_length > 0.0 => {
            return Err("tree.min_length ends this tree. Up goes past it, and at 0 it ends nothing".into());
        }
        (_, (key, ENDLESS)) => Edit::number(key, 10.0),
        (_, (key, _)) => Edit::text(key, "infinite"),
    }])
}

/// A tree whose branches have no roll gets one, or it would be as flat as before.
pub fn toggle_volume(settings: &Settings) -> Result<Vec<Edit>, String> {
    if let Some(lsystem) = settings.lsystem.as_ref().filter(|lsystem| lsystem.dialect != Dialect::Fractint) {
        if lsystem.is_spatial() && !lsystem.volume {
            return Err("This grammar pitches or rolls, so it always has volume".into());
        }
        return Ok(vec![Edit::Set(key!(lsystem.volume).into(), (!lsystem.volume).into())]);
    }
    if settings.life.is_some() {
        return Err("A living tree always has volume".into());
    }
    let tree = settings.tree.as_ref().ok_or("Only a [tree], or an [lsystem] of the book, can have volume")?;
    let mut edits = vec![Edit::Set(key!(tree.volume).into(), (!tree.volume).into())];
    if !tree.volume && tree.roll_jitter == 0.0 && tree.branches.iter().all(|branch| branch.roll == 0.0) {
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
            Some("No rule applies any more at this order".into())
        }
        () if plan.chaos_game().is_some() || plan.trace().is_some() || plan.living().is_some() => None,
        () if plan.form().whole_lengths && plan.depth > tiers.last => {
            Some(format!("tree.whole_lengths ends this tree at depth {}", tiers.last))
        }
        () if rules_end(plan) => Some("Nothing sprouts at that level. Raise a sprout's last_level".into()),
        () if finest * px_per_unit < PLAIN_PX => {
            Some("The last generations are finer than a pixel. The wheel or D shows them".into())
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

#[cfg(test)]
mod tests {
    use glam::UVec2;

    use super::*;
    use crate::motion::Moment;
    use crate::render::Renderer;
    use crate::scene::presets;

    #[test]
    fn on_every_preset_each_key_changes_the_picture_or_says_why_not() {
        let mut renderer = Renderer::new().unwrap();
        renderer.canvas.gpu.level = Some(crate::render::volume::level::Level::Low);
        let mut draw = |scene: &Scene| {
            let shot = renderer.director.shot(scene, Moment::usual(scene), UVec2::new(320, 240)).unwrap();
            (crate::platform::block_on(renderer.pixels(&shot)).unwrap(), shot)
        };
        for preset in presets::ALL.iter().filter(|preset| !preset.text.contains("[forest]")) {
            let mut first = Scene::preset(preset.name).unwrap();
            if first.settings().life.is_some() {
                first.set("life.age", "9").unwrap();
            }
            let drawn = draw(&first);
            for presses in [&[1, 1][..], &[-1], &[0]] {
                let (mut scene, (mut before, mut shot)) = (first.clone(), drawn.clone());
                for direction in presses {
                    let edits = if *direction == 0 {
                        toggle_infinite(&scene.settings().family())
                    } else {
                        step(&shot, &scene, *direction)
                    };
                    let Ok(edits) = edits else {
                        assert!(*direction == 0 || shot.figure.plan.depth == ENDLESS, "{}", preset.name);
                        continue;
                    };
                    scene = scene.edited(&edits).unwrap();
                    let after;
                    (after, shot) = draw(&scene);
                    let changed = before.iter().zip(&after).filter(|(a, b)| a.abs_diff(**b) > 16).count();
                    assert!(
                        changed > 300 || why_unseen(&shot).is_some(),
                        "{} after {presses:?}: {changed}",
                        preset.name
                    );
                    before = after;
                }
            }
        }
    }
}
