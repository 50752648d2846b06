//! How much a frame may cost.

use super::region::Region;
use super::volume::level::Level;

#[derive(Clone, Copy, Debug)]
pub struct Detail {
    /// The most nodes that are visited.
    pub budget: usize,
    /// In a figure whose parts pile up, a generation of more nodes than this has its hidden ones culled.
    pub crowd: usize,
    /// The optical depth behind which such a node counts as hidden.
    pub opaque_depth: f32,
    /// The most that the quads may cover between them, in regions of at least a million pixels.
    pub fill: f64,
    /// An outline fills as much more as it has more corners than usual.
    pub counts_corners: bool,
    /// Above 1, larger subtrees become impostors than is exact.
    pub coarseness: f64,
    /// The adapter has compute shaders.
    pub has_ink: bool,
    /// Of a figure with volume.
    pub level: Level,
    /// The most steps of a chaos game.
    pub points: f64,
}

impl Detail {
    /// The most pixels that the quads of a region may cover between them.
    pub fn most_fill_px(&self, region: Region) -> f64 {
        self.fill * region.size.as_dvec2().element_product().max(1e6)
    }

    pub fn exact(has_ink: bool) -> Self {
        Self {
            budget: 700_000,
            crowd: 60_000,
            opaque_depth: 12.0,
            fill: 2000.0,
            counts_corners: false,
            coarseness: 1.0,
            has_ink,
            level: Level::default(),
            points: f64::INFINITY,
        }
    }
}
