//! How far a figure goes: its levels, rounds or order. Each change is seen, or the reason why not is given.

use std::cell::RefCell;

use super::words::counted;
use crate::figure::{Figure, measures};
use crate::rules::plan::{ENDLESS, Plan};
use crate::rules::recipe::Recipe;
use crate::scene::edit::{Edit, tidy};
use crate::scene::param::MAX_DEPTH;
use crate::scene::settings::{Family, Mode, Settings, Tree};
use crate::scene::{key, value::Value};
use crate::shot::Shot;

/// A generation whose parts are smaller than this changes little more than a tint.
const PLAIN_PX: f64 = 1.5;
/// A flat tree's leaves grow with its last twigs only up to this share of its trunk.
const LARGEST_LEAF: f64 = 0.16;
const MOST_LEAVES: f64 = 1000.0;
/// Up goes from a number of levels to endless once there are at least so many, and the last is under this share of
/// the first. Down comes back there.
const LAST_COUNTED: (u32, f64) = (24, 1e-3);
/// The levels that I leaves of an endless figure.
const USUAL_LEVELS: u32 = 10;

/// Finds the levels that a figure draws, and remembers the answer for the last tree.
#[derive(Default)]
pub struct LevelCounter(RefCell<Option<(Tree, u64, u32)>>);

impl LevelCounter {
    /// For a tree this can be less than `tree.depth`, as a shortest length or chance may end it sooner.
    pub fn levels(&self, settings: &Settings) -> u32 {
        let Some(tree) = &settings.tree else { return settings.family().depth().1 };
        let mut last = self.0.borrow_mut();
        let known = last.take().filter(|(known, seed, _)| known == tree && *seed == settings.seed);
        last.insert(known.unwrap_or_else(|| (tree.clone(), settings.seed, drawn_levels(tree, settings)))).2
    }
}

/// The levels that `tree` would draw in place of the tree of `settings`.
fn drawn_levels(tree: &Tree, settings: &Settings) -> u32 {
    let compile = || {
        Figure::compile(&Recipe::new(
            &Settings { tree: Some(tree.clone()), ..settings.clone() },
            settings.seed,
        ))
    };
    measures::levels(tree, settings.seed, compile).unwrap_or(tree.depth)
}

pub fn name(family: &Family) -> &'static str {
    match family {
        Family::Ifs(_) => "Rounds",
        Family::LSystem(_) => "Order",
        _ => "Levels",
    }
}

pub fn reading(family: &Family, levels: u32) -> String {
    match family {
        Family::Ifs(ifs) if ifs.mode == Mode::Chaos => "endless".into(),
        _ if levels == ENDLESS => "endless".into(),
        _ => levels.to_string(),
    }
}

/// Leaves are measured by the last twigs. These edits keep their length as it is when those change by so many levels,
/// and with volume the crown's cover too.
fn keep_leaves(shot: &Shot, settings: &Settings, levels: i32) -> Vec<Edit> {
    let (tiers, leaves) = (&shot.figure.tiers, &settings.leaves);
    if shot.figure.plan.foliage().is_none() || settings.tree.is_none() || tiers.last == ENDLESS {
        return Vec::new();
    }
    let factor = tiers.shrinkage(1).powi(-levels);
    let is_largest = shot.settings.leaves.size.max(leaves.size) * tiers.shrinkage(tiers.last)
        > LARGEST_LEAF * tiers.shrinkage(1);
    let has_room = levels < 0 || (leaves.size < 1.0 && (leaves.count > 2 || !settings.has_volume()));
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

/// The last number of levels before endless.
fn last_counted(shot: &Shot) -> u32 {
    let by_size = LAST_COUNTED.1.ln() / shot.figure.tiers.shrinkage(1).min(0.99).ln();
    LAST_COUNTED.0.max(by_size.ceil() as u32)
}

/// The edits for Up or Down, or why there are none. `drawn` is the number of levels that the figure has now.
pub fn step(shot: &Shot, settings: &Settings, drawn: u32, direction: i8) -> Result<Vec<Edit>, String> {
    let family = settings.family();
    let can_be_endless = match family {
        // A shortest length shapes a tree of unlike branches, which would be another tree without it.
        Family::Tree(tree) => {
            tree.min_length == 0.0 || tree.branches.iter().all(|own| own.scale == tree.branches[0].scale)
        }
        Family::Pythagoras(_) | Family::Shape(_) => true,
        _ => false,
    };
    let wanted = match (family, drawn) {
        // A chaos game has no depth, so either key shows its rounds.
        (Family::Ifs(ifs), _) if ifs.mode == Mode::Chaos => {
            return Ok(vec![Edit::text(key!(ifs.mode), Mode::Rounds)]);
        }
        (_, 0) if direction < 0 => return Err("There is no detail left to take away".into()),
        (_, ENDLESS) if direction > 0 => {
            return Err("It is endless already. Fewer levels give it an end".into());
        }
        (_, ENDLESS) => last_counted(shot),
        _ if direction > 0 && can_be_endless && drawn == last_counted(shot) => ENDLESS,
        _ => drawn.saturating_add_signed(direction.signum().into()),
    };
    set(shot, settings, drawn, wanted)
}

/// The edits for I, or why there are none.
pub fn toggle_endless(shot: &Shot, settings: &Settings, drawn: u32) -> Result<Vec<Edit>, String> {
    match settings.family() {
        Family::Ifs(ifs) if ifs.mode == Mode::Chaos => Ok(vec![Edit::text(key!(ifs.mode), Mode::Rounds)]),
        _ => set(shot, settings, drawn, if drawn == ENDLESS { USUAL_LEVELS } else { ENDLESS }),
    }
}

/// The edits by which a figure that draws `drawn` levels comes to draw `wanted`, or why there are none.
pub fn set(shot: &Shot, settings: &Settings, drawn: u32, wanted: u32) -> Result<Vec<Edit>, String> {
    let family = settings.family();
    let depth = depth_edit(family.depth().0, wanted);
    match (family, wanted) {
        (Family::Life(_), _) => {
            Err("A living tree ends at its twigs. Up makes it older, and the gallery has endless trees"
                .into())
        }
        (Family::LSystem(_), ENDLESS) => {
            Err("A grammar cannot be rewritten without end. Up does it once more".into())
        }
        (Family::Ifs(_), ENDLESS) => Ok(vec![Edit::text(key!(ifs.mode), Mode::Chaos)]),
        _ if wanted != ENDLESS && wanted as usize > MAX_DEPTH => {
            Err(format!("The most is {}", counted(MAX_DEPTH as f64, "level")))
        }
        (Family::Ifs(_), _) => Ok(vec![depth, Edit::text(key!(ifs.mode), Mode::Rounds)]),
        (Family::Tree(tree), _) => {
            let changed = with_levels(tree, settings, drawn, wanted)
                .ok_or("No branch grows at that level. All settings has the tree's chances and limits")?;
            let mut edits = Vec::from_iter(
                (changed.depth != tree.depth).then(|| depth_edit(key!(tree.depth), changed.depth)),
            );
            edits.extend(
                (changed.min_length != tree.min_length)
                    .then(|| Edit::number(key!(tree.min_length), changed.min_length)),
            );
            edits.extend(
                (changed.whole_lengths != tree.whole_lengths)
                    .then(|| Edit::Set(key!(tree.whole_lengths).into(), false.into())),
            );
            if drawn.max(wanted) != ENDLESS {
                edits.extend(keep_leaves(shot, settings, wanted as i32 - drawn as i32));
            }
            Ok(edits)
        }
        _ => Ok(vec![depth]),
    }
}

fn depth_edit(key: &str, depth: u32) -> Edit {
    if depth == ENDLESS { Edit::text(key, "infinite") } else { Edit::number(key, depth.into()) }
}

/// The least changed tree that draws exactly `wanted` levels.
///
/// A shortest length moves with the levels, so that the short branches of an uneven tree gain and lose their twigs
/// too. Whole lengths are given up where they would end the tree too soon.
fn with_levels(tree: &Tree, settings: &Settings, drawn: u32, wanted: u32) -> Option<Tree> {
    /// The further levels by which the shortest length is moved, in the order in which they are tried.
    const ADJUSTMENTS: [f64; 11] = [0.0, 0.25, -0.25, 0.5, -0.5, 0.75, 1.0, 1.5, 2.0, 4.0, 8.0];
    if wanted == ENDLESS {
        return Some(Tree { depth: ENDLESS, min_length: 0.0, whole_lengths: false, ..tree.clone() });
    }
    let largest = tree.resolved().branches.iter().map(|branch| branch.scale).fold(0.0, f64::max).min(1.0);
    let gained = if drawn == ENDLESS { 0.0 } else { f64::from(wanted) - f64::from(drawn) };
    let shortest = |adjustment: f64| {
        let length = tree.min_length * largest.powf(gained + adjustment);
        format!("{length:.5e}").parse().unwrap_or(length)
    };
    // A tree that its shortest length alone ends stays so, if that can give the wanted level.
    let by_length = (tree.depth == ENDLESS && tree.min_length > 0.0).then_some((ENDLESS, tree.whole_lengths));
    let limits = by_length.into_iter().chain([(wanted, tree.whole_lengths), (wanted, false)]);
    let adjustments = &ADJUSTMENTS[..if tree.min_length > 0.0 { ADJUSTMENTS.len() } else { 1 }];
    let mut candidates = limits.flat_map(|(depth, whole_lengths)| {
        adjustments.iter().map(move |adjustment| Tree {
            depth,
            whole_lengths,
            min_length: shortest(*adjustment),
            ..tree.clone()
        })
    });
    candidates.find(|candidate| drawn_levels(candidate, settings) == wanted)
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
