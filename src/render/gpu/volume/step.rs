//! A pass's work as plain data: its attachments and its draws. A frame's steps are all known before any is encoded, so
//! their pipelines can be compiled side by side.

use std::ops::Range;

use super::program::Variant;
use crate::render::gpu::target::Target;

#[derive(Clone)]
pub enum Vertices {
    Count(u32),
    /// This many quads of four vertices each, through the shared index buffer.
    Quads(u32),
}

#[derive(Clone)]
pub struct Draw {
    pub variant: Variant,
    /// The dynamic offset, in bytes, of the uniforms that the draw reads.
    pub uniforms: u32,
    /// Bind group 1.
    pub inputs: wgpu::BindGroup,
    pub vertices: Vertices,
    /// A range of the vertex buffer that the program reads, if it reads one.
    pub instances: Range<u32>,
}

impl Draw {
    /// One triangle over the whole target.
    pub fn fullscreen(variant: impl Into<Variant>, uniforms: u32, inputs: &wgpu::BindGroup) -> Self {
        Self {
            variant: variant.into(),
            uniforms,
            inputs: inputs.clone(),
            vertices: Vertices::Count(3),
            instances: 0..1,
        }
    }
}

/// A list of draws with their attachments. Colour attachments are loaded, not cleared.
#[derive(Default)]
pub struct Step<'a> {
    pub colors: Vec<&'a Target>,
    pub depth: Option<&'a Target>,
    pub clears_depth: bool,
    /// Bind group 2, for the programs that read it.
    pub lighting: Option<wgpu::BindGroup>,
    /// The weight of what is drawn, for a program that keeps a running mean.
    pub blend_weight: f32,
    pub draws: Vec<Draw>,
}

impl Step<'_> {
    /// Whether this step can continue the render pass of the step `before`, which spares a load and a store of the
    /// attachments.
    pub fn continues(&self, before: &Self) -> bool {
        self.colors == before.colors
            && self.depth == before.depth
            && self.depth.is_some()
            && !self.clears_depth
    }
}
