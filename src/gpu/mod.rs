//! Draws frames with wgpu. Each pass has a shader of the same name in `shaders/`.

mod buffer;
pub mod canvas;
pub mod device;
mod globals;
mod ink;
mod pipelines;
pub mod readback;
mod shaders;

/// The format of every canvas. It holds sRGB values and blends them as they are, as SVG does.
pub const FORMAT: wgpu::TextureFormat = wgpu::TextureFormat::Rgba8Unorm;
