//! Edits a figure's recursion depth: a tree's levels, an IFS's rounds or an L-system's order. Every change either has a
//! visible effect or comes with a message that says why not.
//!
//! `Family::depth` gives the pair (scene key of the depth, its value). Of a compiled figure's `tiers`, `last` is the
//! last level that can be seen, and `shrinkage(n)` is an upper bound on a part's relative size `n` levels further down.

use std::cell::RefCell;

use super::words::counted;
use crate::figure::{fractal::Fractal, measures};
use crate::rules::plan::{ENDLESS, Plan};
use crate::rules::recipe::Recipe;
use crate::scene::edit::{Edit, tidy};
use crate::scene::param::MAX_DEPTH;
use crate::scene::settings::{Family, Mode, Settings, Tree};
use crate::scene::{key, value::Value};
use crate::shot::Shot;

/// A level whose parts are smaller than this adds little more than a tint.
const MIN_VISIBLE_PX: f64 = 1.5;
/// A flat tree's leaves scale with its last twigs only up to this fraction of the trunk's length.
const LARGEST_LEAF: f64 = 0.16;
const MAX_LEAVES: f64 = 1000.0;
/// `last_finite_depth` is the first depth of at least this many levels at which the last level has shrunk to
/// `LAST_LEVEL_SCALE` times the first.
const MIN_LAST_LEVEL: u32 = 24;
const LAST_LEVEL_SCALE: f64 = 1e-3;
/// The depth that a figure gets when infinite depth is toggled off.
const DEFAULT_LEVELS: u32 = 10;

/// Counts the levels that a figure draws. Caches the last answer as `(tree, seed, levels)`.
#[derive(Default)]
pub struct LevelCounter(RefCell<Option<(Tree, u64, u32)>>);

impl LevelCounter {
    /// For a tree the count can be less than `tree.depth`, as a minimum length or random branching may end it sooner.
    pub fn levels(&self, settings: &Settings) -> u32 {
        let Some(tree) = &settings.tree else { return settings.family().depth().1 };
        let mut last = self.0.borrow_mut();
        let known = last.take().filter(|(known, seed, _)| known == tree && *seed == settings.seed);
        last.insert(known.unwrap_or_else(|| (tree.clone(), settings.seed, drawn_levels(tree, settings)))).2
    }
}

/// The number of levels that `tree` would draw if it replaced the tree in `settings`.
fn drawn_levels(tree: &Tree, settings: &Settings) -> u32 {
    let compile = || {
        Fractal::compile(&Recipe::new(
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

/// Leaves are sized relative to the last twigs. These edits keep the leaves' absolute length when the depth changes by
/// `levels`, and in 3D also the crown's total leaf area.
fn keep_leaves(shot: &Shot, settings: &Settings, levels: i32) -> Vec<Edit> {
    let Some(shot) = shot.fractal() else { return Vec::new() };
    let (tiers, leaves) = (&shot.figure.tiers, &settings.leaves);
    if shot.figure.plan.foliage().is_none() || settings.tree.is_none() || tiers.last == ENDLESS {
        return Vec::new();
    }
    // The old last twigs' length over the new ones'.
    let factor = tiers.shrinkage(1).powi(-levels);
    // Whether the leaves, scaled with the twigs of one level fewer, would be longer than `LARGEST_LEAF` allows.
    let is_largest = shot.settings.leaves.size.max(leaves.size) * tiers.shrinkage(tiers.last)
        > LARGEST_LEAF * tiers.shrinkage(1);
    // More levels make leaves longer relative to their twigs, and in 3D fewer on each. There is room for that only
    // while a leaf is shorter than its twig and, in 3D, a twig has more than two.
    let has_room = levels < 0 || (leaves.size < 1.0 && (leaves.count > 2 || !settings.has_volume()));
    if !(has_room && (is_largest || settings.has_volume())) {
        return Vec::new();
    }
    let count = (f64::from(leaves.count) / factor.powi(2)).round().clamp(1.0, MAX_LEAVES);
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

/// The depth from which the Up key steps to infinite, and to which the Down key returns. A figure that is already
/// deeper just gains another level.
fn last_finite_depth(shot: &Shot) -> u32 {
    let by_size = LAST_LEVEL_SCALE.ln()
        / shot.figure.fractal().map_or(1.0, |fractal| fractal.tiers.shrinkage(1)).min(0.99).ln();
    MIN_LAST_LEVEL.max(by_size.ceil() as u32)
}

/// The edits for one level more or fewer, or the reason why there are none. `drawn` is the current number of levels.
pub fn step(shot: &Shot, settings: &Settings, drawn: u32, direction: i8) -> Result<Vec<Edit>, String> {
    let family = settings.family();
    let can_be_endless = match family {
        // A minimum length shapes a tree with unequal branches, which would be a different tree without it.
        Family::Tree(tree) => {
            tree.min_length == 0.0
                || tree.branches.iter().all(|branch| branch.scale == tree.branches[0].scale)
        }
        Family::Pythagoras(_) | Family::Shape(_) => true,
        _ => false,
    };
    let wanted = match (family, drawn) {
        // The chaos game has no depth, so either direction switches to drawing in rounds.
        (Family::Ifs(ifs), _) if ifs.mode == Mode::Chaos => {
            return Ok(vec![Edit::text(key!(ifs.mode), Mode::Rounds)]);
        }
        (_, 0) if direction < 0 => return Err("There is no detail left to take away".into()),
        (_, ENDLESS) if direction > 0 => {
            return Err("It is endless already. Fewer levels give it an end".into());
        }
        (_, ENDLESS) => last_finite_depth(shot),
        _ if direction > 0 && can_be_endless && drawn == last_finite_depth(shot) => ENDLESS,
        _ => drawn.saturating_add_signed(direction.signum().into()),
    };
    set(shot, settings, drawn, wanted)
}

/// The edits that toggle infinite depth, or the reason why there are none.
pub fn toggle_endless(shot: &Shot, settings: &Settings, drawn: u32) -> Result<Vec<Edit>, String> {
    match settings.family() {
        Family::Ifs(ifs) if ifs.mode == Mode::Chaos => Ok(vec![Edit::text(key!(ifs.mode), Mode::Rounds)]),
        _ => set(shot, settings, drawn, if drawn == ENDLESS { DEFAULT_LEVELS } else { ENDLESS }),
    }
}

/// The edits that take a figure from `drawn` levels to `wanted`, or the reason why there are none.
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

/// The first of a fixed list of variants of `tree` that draws exactly `wanted` levels, or `None` if none does. The list
/// varies `depth`, `whole_lengths` and `min_length`.
///
/// `min_length` scales with the depth, so that the short branches of an uneven tree gain and lose twigs too.
/// `whole_lengths` is turned off where it would end the tree too soon.
fn with_levels(tree: &Tree, settings: &Settings, drawn: u32, wanted: u32) -> Option<Tree> {
    /// Extra levels by which `min_length` is scaled, in the order in which they are tried.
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
    // A tree that is limited only by `min_length` stays that way, if that can give the wanted depth.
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

/// A message that explains why the last level of `shot` is not visible, or `None` if it is.
pub fn why_unseen(shot: &Shot) -> Option<String> {
    let Fractal { plan, tiers, .. } = shot.figure.fractal()?;
    let px_per_unit = shot.log_zoom.exp() * f64::from(shot.size.y) / shot.fitted.height;
    // `is_traced` means that the figure consists of a turtle's steps, each one unit long. `trace()` is another test: it
    // is `Some` if the L-system's string had to be rewritten in full, whether into steps or into limbs.
    let finest =
        if plan.is_traced() { 1.0 } else { plan.root_size * tiers.shrinkage(tiers.last.min(10_000)) };
    match () {
        () if plan.trace().is_some_and(|trace| trace.is_final) => {
            Some("No rule has anything more to rewrite".into())
        }
        () if plan.chaos_game().is_some() || plan.trace().is_some() => None,
        () if rules_end(plan) => Some("Nothing sprouts at that level. Raise a sprout's last_level".into()),
        () if finest * px_per_unit < MIN_VISIBLE_PX => {
            Some("The last twigs are finer than a pixel. Zoom in to see them".into())
        }
        () => None,
    }
}

/// Whether the rules stop producing children before the depth limit is reached.
fn rules_end(plan: &Plan) -> bool {
    // The rules in use at each level in turn, starting from the root's. A turtle's steps have no levels to follow.
    let mut rules = vec![0];
    for level in (1..=plan.depth.min(400)).filter(|_| !plan.is_traced()) {
        let children = rules.iter().flat_map(|rule| &plan.rule(*rule).children);
        rules = children.filter(|child| child.grows_at(level)).map(|child| child.rule).collect();
        rules.sort_unstable();
        rules.dedup();
    }
    rules.is_empty()
}
