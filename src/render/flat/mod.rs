//! The CPU side of the 2D renderer: turns a flat figure into the instances that the GPU draws.
//!
//! Large primitives become instanced quads. Detail too small to have edges becomes *ink* (area times opacity), which a
//! compute pass splats into a buffer.
//!
//! Pixel space here has y up, like scene space, and its origin at the bottom left of the region being drawn.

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
