//! The LOD weights with which the projection and its shadow map draw the meshlets that culling has selected.

use crate::render::volume::cull::FADE_END;

/// The length of the fade of stochastic LOD, as a multiple of the share that is kept.
const FADE_LENGTH: f32 = 0.3;
/// Keeps a divisor from being 0.
pub const EPSILON: f32 = 1e-9;
/// Leaves that stand for a bunch lose area at this rate once its crowding exceeds the threshold, up to the limit.
const CROWDING_KEPT_BY_LOD: f32 = 0.35;
const CROWDING_AREA_LOSS_RATE: f32 = 3.0;
const CROWDING_MAX_AREA_LOSS: f32 = 0.9;

/// The factor on the area of a leaf that stands for `count` leaves, which partly hide one another. Must match the shader
/// function `shown_share`.
pub fn leaf_weight(count: f32, crowding: f32) -> f32 {
    let loss =
        (CROWDING_AREA_LOSS_RATE * (crowding - CROWDING_KEPT_BY_LOD)).clamp(0.0, CROWDING_MAX_AREA_LOSS);
    count * (1.0 - loss * (1.0 - count.max(1.0).sqrt().recip()))
}

/// Stochastic LOD, where the fraction `share` of the items is kept: the factor on the area of the item with this rank.
/// It is 0 for an item that is dropped, and the others grow to keep the total area.
pub fn lod_weight(lod_rank: f32, share: f32) -> f32 {
    ((FADE_END * share - lod_rank) / (FADE_LENGTH * share)).clamp(0.0, 1.0) / share.min(1.0)
}
