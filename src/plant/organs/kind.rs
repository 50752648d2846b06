//! The interface that a kind of organ implements.

use super::placement;
use super::set::OrganSet;
use crate::plant::skeleton::Skeleton;
use crate::rules::plan::presence::Presence;
use crate::scene::settings::Leaves;

pub trait OrganKind {
    /// The [`OrganSet::name`] of the kind's sets.
    fn name(&self) -> &'static str;

    /// Reads a plant's `[leaves]` table, and returns `None` if the plant does not bear this organ. Otherwise it
    /// describes the organ in the same keys: its shape, colours, gloss, number and so on.
    fn appearance(&self, leaves: &Leaves) -> Option<Leaves>;

    /// The part of the year in which the organ is there. With `None` it opens, turns and falls as a leaf does, unless
    /// its appearance is `evergreen`.
    fn presence(&self) -> Option<Presence> {
        None
    }

    /// Fills an empty set with about `max_items` items at most. The skeleton has its wood and its leaves, in whatever
    /// pose the generator has built them.
    fn place(&self, skeleton: &Skeleton, set: &mut OrganSet, max_items: usize) {
        placement::on_leafy_twigs(skeleton, set, max_items, 1.0);
    }
}
