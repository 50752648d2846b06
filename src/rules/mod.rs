//! The compiled forms that flat figures and plants share: the plan of rules to which a family compiles, and the trace
//! that a turtle has drawn.

pub mod curve;
pub mod deepening;
pub mod plan;
pub mod recipe;
pub mod system;
pub mod tiers;
pub mod trace;
