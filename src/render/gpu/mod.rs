//! Draws frames with wgpu. `volume` has the frame of a figure with volume, and the other files that of a flat one.
//!
//! Colour targets hold sRGB values and blend them as they are, as SVG does.

pub mod adapters;
mod background;
mod buffer;
pub mod canvas;
pub mod device;
mod globals;
mod ink;
mod layer;
#[cfg(target_family = "wasm")]
pub mod page;
mod pipelines;
pub mod readback;
pub mod shaders;
pub mod target;
mod timer;
pub mod variants;
pub mod volume;
