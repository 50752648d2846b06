//! Draws frames with wgpu. Each pass has a shader of the same name in `shaders/`.
//!
//! Textures hold sRGB values and blend them as they are, as SVG does.

pub mod adapters;
mod buffer;
pub mod canvas;
pub mod device;
mod errands;
mod globals;
mod ink;
mod layer;
#[cfg(target_family = "wasm")]
pub mod page;
mod pipelines;
pub mod readback;
mod shaders;
mod stopwatch;
pub mod target;
pub mod variants;
pub mod volume;
