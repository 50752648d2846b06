//! What a plant bears on its wood: its leaves, and further organs such as fruit or cones.
//!
//! Each generator places its own leaves and hands them to [`attach`], which adds a set for each of the [`KINDS`] that
//! the plant bears. All later code loops over the sets. To add an organ, implement [`OrganKind`] in a file of this
//! folder, as `berries.rs` does for the tests, and list it.
//!
//! Blossom is a seasonal form of the leaves and has no set of its own: see `rules::plan::blossom`.

mod kind;
mod placement;
pub mod set;
#[cfg(test)]
mod tests;

use super::skeleton::Skeleton;
use crate::rules::plan::foliage::Foliage;
use kind::OrganKind;
use set::OrganSet;

/// Declares each kind's module, and lists the kinds.
macro_rules! kinds {
    ($($(#[$attribute:meta])* $module:ident::$kind:ident,)*) => {
        $($(#[$attribute])* mod $module;)*
        /// Every kind of organ but leaves.
        const KINDS: &[&dyn OrganKind] = &[$($(#[$attribute])* &$module::$kind),*];
    };
}

kinds! {
    #[cfg(test)] berries::Berries,
}

/// Gives a skeleton its leaves, and then every other organ that its scene asks for. Its wood must be finished. Each
/// further set lists about `max_items` items at most.
pub fn attach(skeleton: &mut Skeleton, leaves: OrganSet, max_items: usize) {
    let (settings, tips) = (leaves.foliage.settings.clone(), skeleton.gradient.at(1.0));
    skeleton.organs.push(leaves);
    for kind in KINDS {
        let Some(mut foliage) = kind.appearance(&settings).and_then(|keys| Foliage::new(&keys, tips)) else {
            continue;
        };
        foliage.presence = kind.presence();
        let mut set = OrganSet::new(kind.name(), foliage);
        kind.place(skeleton, &mut set, max_items);
        skeleton.organs.push(set);
    }
}
