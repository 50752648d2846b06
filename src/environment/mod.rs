//! The environment around a plant: sky, clouds, terrain and the placement of other trees.
//!
//! Unless stated otherwise, lengths are in tree sizes: 1 is the size of the scene's main tree, which stands at the
//! origin. A `Vec2` position is a point (x, z) on the ground.

pub mod atmosphere;
pub mod clearing;
pub mod clouds;
pub mod daylight;
mod fields;
pub mod forest;
mod hedges;
pub mod noise;
pub mod terrain;
pub mod woodland;

/// Dimensions of a pot, in tree sizes: x is the radius at the rim, y the radius at the foot, and z the height.
pub const POT: glam::Vec3 = glam::Vec3::new(0.34, 0.28, 0.115);
