//! A plant as data. `growth` makes a [`skeleton::Skeleton`], and whatever reads one does not ask what made it.

mod age;
pub mod beam;
pub mod floor;
pub mod growth;
pub mod rig;
pub mod roots;
#[cfg(test)]
mod samples;
pub mod skeleton;
pub mod touch;
