//! Random variations of the figure: a new seed, or a mutation of its parameters.

use rand::{Rng, RngExt};

use super::app::App;
use super::opening::preset_cuts;
use super::words::Headline;
use crate::almanac::without_keyframes;
use crate::scene::edit::Edit;
use crate::scene::grammar::Grammar;
use crate::scene::settings::{Family, LeafShape, RandomMaps, Settings};
use crate::scene::{key, mutate};

pub fn new_seed(rng: &mut impl Rng) -> Edit {
    Edit::number(key!(seed), rng.random_range(1..1_000_000).into())
}

/// Whether another seed gives a different figure, rather than only different gusts of wind.
fn depends_on_seed(settings: &Settings) -> bool {
    let is_leafy = settings.leaves.shape != LeafShape::None && settings.leaves.variety > 0.0;
    match settings.family() {
        _ if settings.forest.count > 0 => true,
        Family::Life(_) => true,
        Family::Pythagoras(_) => false,
        Family::Ifs(ifs) => ifs.random != RandomMaps::None,
        Family::Shape(shape) => {
            shape.points.iter().flat_map(|point| &point.sprouts).any(|sprout| sprout.probability < 1.0)
        }
        Family::Tree(tree) => {
            let strays = [
                tree.crook,
                tree.angle_jitter,
                tree.length_jitter,
                tree.absence,
                tree.roll_jitter,
                tree.gnarl,
            ];
            is_leafy || strays != [0.0; 6] || tree.branches.iter().any(|branch| branch.probability < 1.0)
        }
        Family::LSystem(lsystem) => {
            let strays = lsystem.angle_jitter + lsystem.length_jitter > 0.0;
            is_leafy || strays || Grammar::read(lsystem).is_ok_and(|grammar| grammar.is_random())
        }
    }
}

impl App {
    pub(super) fn reseed(&mut self) {
        if !depends_on_seed(self.scene().settings()) {
            return self.notices.tell(
                "Nothing in this figure is left to chance. Mutate, under All settings, makes a near relative"
                    .into(),
            );
        }
        // The user's pruning cuts were made for the previous tree and would disfigure this one, so remove them.
        let cuts = self.scene().settings().life.as_ref().map_or(0, |life| life.cuts.len());
        let user_cuts = (preset_cuts(self.document.name())..cuts).rev();
        let mut edits: Vec<Edit> = user_cuts.map(|index| Edit::Remove(key!(life.cuts[index]))).collect();
        edits.push(new_seed(&mut self.tuning.rng));
        self.edit(&edits);
        let keys = format!("{} = {}", key!(seed), self.scene().settings().seed);
        self.announce_with_keys(Headline { words: "Another of its kind, from a new seed".into(), keys });
    }

    pub(super) fn mutate(&mut self) {
        let before = self.scene().clone();
        match mutate::relative(&before, &mut self.tuning.rng) {
            edits if edits.is_empty() => self.reseed(),
            edits => {
                self.edit(&without_keyframes(before.settings(), edits));
                self.announce_change("A near relative", &before);
            }
        }
    }
}
