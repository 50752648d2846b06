//! State of the mathematics panel: facts about the figure, the branch under the pointer, and the map of symmetric
//! binary trees by angle and ratio.

pub mod facts;
mod panel;
pub mod places;
pub mod pointing;
pub mod touching;

use std::sync::Arc;

use crate::rules::recipe::Recipe;
use facts::Fact;

/// The facts' cache key: the recipe, the seed and the counting limit.
type CacheKey = (Recipe, u64, usize);

#[derive(Default)]
pub struct Mathematics {
    pub is_open: bool,
    /// Whether the open panel stills the wind, so that the image matches the formulas. Cleared when the user changes
    /// the wind.
    pub is_calm: bool,
    known: Option<(CacheKey, Arc<[Fact]>)>,
}

impl Mathematics {
    pub fn calms_wind(&self) -> bool {
        self.is_open && self.is_calm
    }
}
