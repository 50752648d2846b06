//! Animates edits with critically damped springs. The document takes the exact new values at once; only the displayed
//! scene lags behind.
//!
//! Every continuous parameter of the figure is eased, whichever control changed it. An added branch or level grows from
//! nothing, and a removed one shrinks away.

use std::collections::BTreeMap;

use super::quantity::tree::{scale_edits, scales};
use crate::motion::{Moment, keyframes};
use crate::rules::plan::ENDLESS;
use crate::scene::edit::{Edit, toml_table};
use crate::scene::param::{MAX_DEPTH, Param};
use crate::scene::settings::Branch;
use crate::scene::value::Value;
use crate::scene::{Scene, key};

/// Natural frequencies of the springs, in radians per second: for parameters, and for branches and levels that grow or
/// shrink. Most of a change is over in 4 / frequency seconds.
const NUMBER_FREQUENCY: f64 = 20.0;
const SPROUT_FREQUENCY: f64 = 11.0;
/// A spring is at rest once it is within this fraction of its largest displacement.
const REST_FRACTION: f64 = 0.004;
/// A change of depth is eased over at most this many levels.
const MAX_EASED_LEVELS: f64 = 6.0;

/// A critically damped spring. `offset` is the displayed value minus the exact one.
#[derive(Clone, Copy, Debug, Default)]
struct Spring {
    offset: f64,
    velocity: f64,
    frequency: f64,
    peak: f64,
}

impl Spring {
    fn displace(&mut self, offset: f64, frequency: f64) {
        *self = Self { offset, frequency, peak: self.peak.max(offset.abs()), ..*self };
    }

    /// Steps by the closed-form solution, so the motion is framerate independent. Returns whether the spring still
    /// moves.
    fn advance(&mut self, seconds: f64) -> bool {
        let (push, decay) = (self.velocity + self.frequency * self.offset, (-self.frequency * seconds).exp());
        self.offset = (self.offset + push * seconds) * decay;
        self.velocity = (self.velocity - self.frequency * push * seconds) * decay;
        let is_moving =
            self.offset.abs() + (self.velocity / self.frequency).abs() > REST_FRACTION * self.peak;
        if !is_moving {
            *self = Self::default();
        }
        is_moving
    }
}

#[derive(Default)]
pub struct Easing {
    numbers: BTreeMap<String, Spring>,
    levels: Spring,
    /// Removed branches that are still shrinking. The displayed tree lists them after its remaining branches.
    withering: Vec<Branch>,
    /// The displayed scene. `None` at rest.
    shown: Option<Scene>,
}

fn is_eased(key: &str, table: &str) -> bool {
    let is_of_figure =
        key.split('.').next() == Some(table) || [key!(leaves.size), key!(style.line_width)].contains(&key);
    // `tree.min_length` follows the depth's spring instead.
    is_of_figure && key != key!(tree.min_length) && super::stepping::is_continuous(key)
}

/// The values that are drawn in place of those written in the scene: keyframed values, and the scales that
/// `tree.touching` derives.
fn replaced_numbers(scene: &Scene, moment: Moment) -> BTreeMap<String, f64> {
    let mut numbers: BTreeMap<String, f64> = keyframes::numbers(scene.settings(), moment).collect();
    if let Some(tree) = keyframes::apply(scene.settings(), moment).tree.as_ref().filter(|tree| tree.touching)
    {
        numbers.extend(scale_edits(scales(tree)).iter().map(|edit| edit.key().into()).zip(scales(tree)));
    }
    numbers
}

impl Easing {
    pub fn is_moving(&self) -> bool {
        self.shown.is_some()
    }

    /// The scene to draw in place of the exact one.
    pub fn shown(&self) -> Option<&Scene> {
        self.shown.as_ref()
    }

    /// The fraction of the displayed figure's last level that has yet to grow out.
    pub fn ungrown_fraction(&self) -> f64 {
        self.levels.offset.ceil() - self.levels.offset
    }

    /// Starts easing from the displayed state of `before` to `after`, which draws `gained_levels` more levels.
    pub fn begin(&mut self, before: &Scene, after: &Scene, gained_levels: f64, moment: Moment) {
        let (old, new) = (before.settings(), after.settings());
        let table = new.family().table();
        // A living tree is not eased, as its whole life would have to be simulated again on every frame.
        if new.life.is_some() || old.family().table() != table || old.has_volume() != new.has_volume() {
            *self = Self::default();
            return;
        }
        let shown = self.shown.clone().unwrap_or_else(|| before.clone());
        let (was_replaced, is_replaced) = (replaced_numbers(&shown, moment), replaced_numbers(after, moment));
        let is_held_touching = old.tree.iter().chain(&new.tree).all(|tree| tree.touching);
        for (key, value) in after.values().iter() {
            let Value::Number(written) = value else { continue };
            let is_scale = key.starts_with(key!(tree.branches)) && key.ends_with("scale");
            let from = was_replaced.get(key).copied().or_else(|| shown.values().number(key));
            let (is_new, to) = (from.is_none(), is_replaced.get(key).unwrap_or(written));
            let offset = from.or(is_scale.then_some(0.0)).map_or(0.0, |from| from - to);
            let is_displaced = offset != 0.0 || self.numbers.contains_key(key);
            if is_displaced
                && !(is_scale && is_held_touching)
                && is_eased(key, table)
                && !new.is_animated(key)
            {
                let spring = self.numbers.entry(key.into()).or_default();
                let is_sprouting = is_new || spring.frequency == SPROUT_FREQUENCY;
                spring.displace(offset, if is_sprouting { SPROUT_FREQUENCY } else { NUMBER_FREQUENCY });
            }
        }
        let branches = |scene: &Scene| {
            scene.settings().tree.as_ref().map(|tree| tree.resolved().branches.clone()).unwrap_or_default()
        };
        let kept = branches(after).len();
        self.withering = branches(&shown).into_iter().skip(kept).collect();
        for (index, branch) in (kept..).zip(&self.withering) {
            self.numbers
                .entry(key!(tree.branches[index].scale))
                .or_default()
                .displace(branch.scale, SPROUT_FREQUENCY);
        }
        if gained_levels != 0.0 {
            let offset = (self.levels.offset - gained_levels).clamp(-MAX_EASED_LEVELS, MAX_EASED_LEVELS);
            self.levels.displace(offset, SPROUT_FREQUENCY);
        }
        // The displayed scene stays as it is until the next `advance`.
        self.shown = (!self.numbers.is_empty() || self.levels.offset != 0.0).then_some(shown);
    }

    /// Steps the springs by `elapsed` seconds, and rebuilds the displayed scene from `exact`, the document's scene.
    pub fn advance(&mut self, exact: &Scene, elapsed: f64, moment: Moment) {
        if !self.is_moving() {
            return;
        }
        self.numbers.retain(|_, spring| spring.advance(elapsed));
        let is_moving = self.levels.advance(elapsed) || !self.numbers.is_empty();
        self.shown = is_moving.then(|| exact.edited(&self.edits(exact, moment)).ok()).flatten();
        if self.shown.is_none() {
            *self = Self::default();
        }
    }

    /// The edits that turn the exact scene into the displayed one.
    fn edits(&self, exact: &Scene, moment: Moment) -> Vec<Edit> {
        let (settings, replaced, mut edits) = (exact.settings(), replaced_numbers(exact, moment), Vec::new());
        let kept_branches = settings.tree.as_ref().map_or(0, |tree| tree.branches.len());
        let is_scale_eased = |index: usize| self.numbers.contains_key(&key!(tree.branches[index].scale));
        for (index, branch) in
            (kept_branches..).zip(&self.withering).take_while(|(index, _)| is_scale_eased(*index))
        {
            let Branch { angle, at, probability, roll, girth, on, .. } = *branch;
            let numbers = [
                ("angle", angle),
                ("at", at),
                ("probability", probability),
                ("roll", roll),
                ("girth", girth),
            ];
            let fields = numbers
                .map(|(name, number)| (name, number.into()))
                .into_iter()
                .chain([("on", <&str>::from(on).into())]);
            edits.push(Edit::Insert(key!(tree.branches[index]), toml_table(fields)));
        }
        let shown_branches = kept_branches + edits.len();
        if let Some(tree) =
            settings.tree.as_ref().filter(|tree| tree.touching && (0..kept_branches).any(is_scale_eased))
        {
            edits.push(Edit::Set(key!(tree.touching).into(), false.into()));
            edits.extend(scale_edits(scales(tree)));
        }
        for (key, spring) in &self.numbers {
            let is_withering =
                (kept_branches..shown_branches).any(|index| *key == key!(tree.branches[index].scale));
            let target = replaced
                .get(key)
                .copied()
                .or_else(|| exact.values().number(key))
                .or(is_withering.then_some(0.0));
            if let Some((target, range)) = target.zip(Param::find(key).and_then(Param::range)) {
                edits.push(Edit::number(key, (target + spring.offset).clamp(range.min, range.max)));
            }
        }
        let (extra_levels, (depth_key, depth)) = (self.levels.offset.ceil(), settings.family().depth());
        if extra_levels != 0.0 && depth != ENDLESS {
            edits.push(Edit::number(
                depth_key,
                (f64::from(depth) + extra_levels).clamp(0.0, MAX_DEPTH as f64),
            ));
        }
        if let Some(tree) = settings.tree.as_ref().filter(|tree| extra_levels != 0.0 && tree.min_length > 0.0)
        {
            let largest = scales(tree).into_iter().fold(0.01, f64::max).min(1.0);
            edits.push(Edit::number(key!(tree.min_length), tree.min_length * largest.powf(extra_levels)));
        }
        edits
    }
}
