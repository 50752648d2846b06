//! The budgets and LOD settings that limit what a frame may cost.

use super::region::Region;
use crate::world::level::{Level, Lod};

#[derive(Clone, Copy, Debug)]
pub struct Detail {
    /// Limit on the nodes that the traversal visits.
    pub budget: usize,
    /// In a figure whose parts overlap more with each level, a generation of more nodes than this is occlusion culled.
    pub crowd: usize,
    /// The optical depth behind which that culling counts a node as hidden.
    pub opaque_depth: f32,
    /// Limit on overdraw: the quads' total area over the region's, which counts as at least a million pixels.
    pub fill: f64,
    /// Whether the overdraw limit shrinks for outlines with many corners, which cost more per pixel.
    pub counts_corners: bool,
    /// LOD bias: 1 is exact, and larger values replace larger subtrees by impostors.
    pub coarseness: f64,
    /// Whether the adapter has compute shaders, which splatting into the ink buffer and the compute rasteriser need.
    pub has_compute: bool,
    /// The quality level of a 3D figure.
    pub level: Level,
    /// Limit on the points of a chaos game.
    pub points: f64,
    pub pacing: Pacing,
}

/// The shortcuts that a window's frame may take. An export takes none, and is a pure function of its scene and time.
#[derive(Clone, Copy, Debug, Default)]
pub struct Pacing {
    /// Set if a figure with volume builds on the frames before it, with temporal antialiasing.
    pub live: Option<Live>,
    /// The frame may draw with a similar pipeline rather than wait for its own to be compiled.
    pub allows_fallback: bool,
}

/// A live frame's place in its sequence.
#[derive(Clone, Copy, Debug)]
pub struct Live {
    /// The time for which the previous frame was shown.
    pub interval_seconds: f32,
    /// The scene has been edited or replaced, so that nothing of the previous frames may stay.
    pub is_cut: bool,
}

impl Pacing {
    /// The pacing of a live film at `fps` frames a second.
    pub fn live_film(fps: f64) -> Self {
        Self {
            live: Some(Live { interval_seconds: fps.recip() as f32, is_cut: false }),
            allows_fallback: false,
        }
    }
}

impl Detail {
    /// Limit on the total area of a region's quads, in pixels.
    pub fn max_fill_px(&self, region: Region) -> f64 {
        self.fill * region.size.as_dvec2().element_product().max(1e6)
    }

    /// The LOD of the world that these settings draw.
    pub fn lod(&self) -> Lod {
        Lod {
            level: self.level,
            coarseness: self.coarseness,
            is_live: self.pacing.live.is_some(),
            has_compute: self.has_compute,
        }
    }

    /// The settings for export quality.
    pub fn exact(has_compute: bool) -> Self {
        Self {
            budget: 700_000,
            crowd: 60_000,
            opaque_depth: 12.0,
            fill: 2000.0,
            counts_corners: false,
            coarseness: 1.0,
            has_compute,
            level: Level::default(),
            points: f64::INFINITY,
            pacing: Pacing::default(),
        }
    }
}
