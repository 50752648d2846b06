//! The LOD weights with which the projection and its shadow map draw the meshlets that culling has selected.

use crate::render::volume::cull::FADE_END;

/// The length of the fade of stochastic LOD, as a multiple of the share that is kept.
const FADE_LENGTH: f32 = 0.3;
/// Keeps a divisor from being 0.
pub const EPSILON: f32 = 1e-9;

/// Stochastic LOD, where the fraction `share` of the items is kept: the factor on the area of the item with this rank.
/// It is 0 for an item that is dropped, and the others grow to keep the total area.
pub fn lod_weight(lod_rank: f32, share: f32) -> f32 {
    ((FADE_END * share - lod_rank) / (FADE_LENGTH * share)).clamp(0.0, 1.0) / share.min(1.0)
}
