//! Generators that produce a plant's `Skeleton`: `recursive` for trees that follow branching rules, `grammar` for an
//! L-system's turtle drawing, and `life` for trees that are simulated year by year.

pub mod extent;
pub mod grammar;
pub mod life;
pub mod recursive;
pub mod walk;
