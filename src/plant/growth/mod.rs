//! The ways in which a skeleton is made.

pub mod extent;
pub mod grammar;
pub mod life;
pub mod recursive;
pub mod walk;

use super::skeleton::Skeleton;
use crate::error::Result;
use recursive::spatial::SpatialPose;
use recursive::summary::Summaries;
use walk::Scope;

/// Of a figure with volume, as far as it has grown and as the wind of `spatial` has it.
pub fn skeleton(spatial: &SpatialPose, summaries: &Summaries, seed: u64, scope: &Scope) -> Result<Skeleton> {
    match spatial.plan.trace() {
        Some(trace) => Ok(grammar::in_space(trace, spatial, seed, scope)),
        None => recursive::skeleton(spatial, summaries, &[], &[spatial.root(seed)], scope),
    }
}
