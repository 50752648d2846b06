//! From a flat figure to the instances that the GPU draws.
//!
//! Pixel space here has y up, like scene space, and its origin at a region's bottom left.

pub mod backdrop;
pub mod chaos;
pub mod clip;
pub mod clump;
mod hidden;
pub mod instances;
pub mod layer;
mod overlap;
pub mod painter;
pub mod walk;
