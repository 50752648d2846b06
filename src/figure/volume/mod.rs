//! Trees with volume: the same plan, placed in space.
//!
//! Space is right-handed, with y up. A [`stance::Stance`] is to it what a `Pose` is to the plane.

pub mod curve;
pub mod extent;
pub mod habit;
pub mod light;
pub mod specimen;
pub mod sprig;
pub mod stance;
pub mod stem;
pub mod summary;
