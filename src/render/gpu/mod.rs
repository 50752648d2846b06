//! Draws frames with wgpu. `volume` is the deferred renderer of figures with volume. `layer`, `ink`, `pass` and
//! `pipelines` draw flat figures as instanced quads and compute-shader splats. The other files serve both.
//!
//! Colour targets hold sRGB values and blend them without conversion to linear, as SVG does.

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
mod pass;
mod pipelines;
pub mod readback;
pub mod shaders;
pub mod target;
mod timer;
pub mod variants;
pub mod volume;
