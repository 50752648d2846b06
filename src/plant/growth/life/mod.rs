//! Simulates trees year by year, with a form that emerges from buds competing for light, after Palubicki et al.,
//! "Self-organizing tree models for image synthesis" (2009). Lengths are in centimetres.
//!
//! Growth is chaotic, so saved scenes depend on every number in `buds`, `canopies`, `crown`, `cuts`, `grove`, `light`,
//! `maths`, `shedding`, `shoots`, `shyness`, `stages`, `stand`, `surroundings`, `tree`, `vigour` and `year`. Scene versions
//! 1 and 2 share this one simulation, and differ by the switches of `Model`.

mod bones;
mod bows;
mod buds;
mod canopies;
mod crown;
mod cuts;
pub mod grove;
mod journal;
mod leaves;
mod light;
mod lives;
mod maths;
mod outline;
mod seed;
mod shedding;
mod shoots;
mod shyness;
pub mod skeleton;
pub mod source;
mod stages;
mod stand;
mod stretches;
mod surfaces;
mod surroundings;
#[cfg(test)]
mod tests;
mod tree;
mod vigour;
mod year;
