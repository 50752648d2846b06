//! The place in which a plant stands. Lengths have the size of the scene's own tree as their unit.

pub mod atmosphere;
pub mod clouds;
pub mod daylight;
pub mod forest;
mod hedges;
pub mod noise;
pub mod terrain;
pub mod woodland;

/// A pot's radius at its rim and at its foot, and its height.
pub const POT: glam::Vec3 = glam::Vec3::new(0.34, 0.28, 0.115);
