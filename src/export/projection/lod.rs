//! The LOD weights with which the projection and its shadow map draw the meshlets that culling has selected.

use crate::motion::smoothstep;
use crate::world::instance::Instance;

/// Stochastic LOD fades an item out until its rank is this multiple of the share that is kept.
const FADE_END: f32 = 1.15;
/// The length of that fade, as a multiple of the share that is kept.
const FADE_LENGTH: f32 = 0.3;
/// Leaves take over from tufts while they grow by this factor. Must match `HAND_OVER` in `render/volume/cull.rs`.
const LEAF_CROSSFADE: f32 = 1.2;
/// Keeps a divisor from being 0.
pub const EPSILON: f32 = 1e-9;

/// Stochastic LOD, where the fraction `share` of the items is kept: the factor on the area of the item with this rank.
/// It is 0 for an item that is dropped, and the others grow to keep the total area.
pub fn lod_weight(lod_rank: f32, share: f32) -> f32 {
    ((FADE_END * share - lod_rank) / (FADE_LENGTH * share)).clamp(0.0, 1.0) / share.min(1.0)
}

/// The fraction of a plant's foliage that is drawn as single leaves rather than as tufts. `scale` is the pixels per
/// unit, over the length in pixels of the smallest single leaf.
pub fn single_leaf_share(plant: &Instance, scale: f32) -> f32 {
    let mesh = &plant.mesh;
    let share = smoothstep(1.0, LEAF_CROSSFADE, mesh.leaf_length * plant.scale * scale);
    if mesh.tufts.is_empty() { 1.0 } else { share * f32::from(!mesh.leaves.is_empty()) }
}
