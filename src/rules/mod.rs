//! What flat figures and plants share: the plan to which every family compiles, and what a turtle has drawn.

pub mod curve;
pub mod deepening;
pub mod plan;
pub mod recipe;
pub mod system;
pub mod tiers;
pub mod trace;
