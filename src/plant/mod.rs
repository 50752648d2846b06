//! Plants as plain data, and their mechanics. A [`source::PlantSource`] builds a [`skeleton::Skeleton`] with one of the
//! generators in `growth`, and code that reads a skeleton does not need to know which.

mod age;
pub mod beam;
pub mod dimensions;
pub mod floor;
pub mod growth;
pub mod lifespan;
pub mod organs;
pub mod posing;
pub mod rig;
pub mod roots;
#[cfg(test)]
mod samples;
pub mod skeleton;
pub mod source;
pub mod touch;
