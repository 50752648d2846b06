//! Simulates trees year by year, with a form that emerges from buds competing for light, after Palubicki et al.,
//! "Self-organizing tree models for image synthesis" (2009). Lengths are in centimetres.
//!
//! Growth is chaotic, so saved scenes depend on every number in `buds`, `cuts`, `grove`, `light`, `maths`, `stand`,
//! `tree`, `vigour` and `year`.

mod bones;
mod buds;
mod cuts;
pub mod grove;
mod journal;
mod leaves;
mod light;
mod lives;
mod maths;
pub mod skeleton;
pub mod source;
mod stand;
mod stretches;
#[cfg(test)]
mod tests;
mod tree;
mod vigour;
mod year;
