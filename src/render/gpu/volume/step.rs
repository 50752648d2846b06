//! A pass's work as plain data: its draws with their attachments, or its dispatches. A frame's steps are all known before
//! any is encoded, so their pipelines can be compiled side by side.

use std::ops::Range;

use bytemuck::Zeroable;

use super::program::Variant;
use crate::render::gpu::target::Target;
use crate::render::layout::gpu_struct;
use crate::render::region::Region;

gpu_struct! { "volume/raster/visibility.wgsl",
    /// The parameters of one dispatch of the compute rasteriser, or of one draw that reads its results.
    pub struct RasterJob {
        /// The batches that are drawn or culled.
        pub first_batch: u32,
        pub batch_count: u32,
        /// See `Wave::base_key`.
        pub base_key: f32,
        /// See `Wave::near_z`.
        pub near_z: f32,
    }
}

impl Default for RasterJob {
    fn default() -> Self {
        Self::zeroed()
    }
}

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
    /// Limits the draw to a part of the attachments.
    pub scissor: Option<Region>,
    /// For a program that reads the compute rasteriser's results.
    pub job: Option<RasterJob>,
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
            scissor: None,
            job: None,
        }
    }
}

/// A list of draws with their attachments.
#[derive(Default)]
pub struct RenderStep<'a> {
    pub colors: Vec<&'a Target>,
    pub depth: Option<&'a Target>,
    /// Whether the attachments are cleared to 0, which spares a tiled GPU from loading them.
    pub clears_colors: bool,
    pub clears_depth: bool,
    /// Bind group 2, for the programs that read it.
    pub lighting: Option<wgpu::BindGroup>,
    /// The weight of what is drawn, for a program that keeps a running mean.
    pub blend_weight: f32,
    pub draws: Vec<Draw>,
}

impl<'a> RenderStep<'a> {
    /// One draw that replaces all of `target`.
    pub fn filling(target: &'a Target, draw: Draw) -> Self {
        Self { colors: vec![target], clears_colors: true, draws: vec![draw], ..Self::default() }
    }

    /// Whether this step can continue the render pass of the step `before`, which spares a load and a store of the
    /// attachments.
    pub fn continues(&self, before: &Self) -> bool {
        self.colors == before.colors
            && self.depth == before.depth
            && self.depth.is_some()
            && !(self.clears_colors || self.clears_depth)
    }
}

pub struct Dispatch {
    pub variant: Variant,
    /// As in [`Draw`].
    pub uniforms: u32,
    pub inputs: wgpu::BindGroup,
    pub job: RasterJob,
    pub workgroups: u32,
}

/// A list of the compute rasteriser's dispatches.
pub struct ComputeStep {
    /// The words of the sample buffer that are cleared to 0 before, and are shown to fragment shaders after.
    pub words: Range<u32>,
    /// Bind group 2, for the kernels that read it.
    pub lighting: Option<wgpu::BindGroup>,
    pub dispatches: Vec<Dispatch>,
}

pub enum Step<'a> {
    Render(RenderStep<'a>),
    Compute(ComputeStep),
}

impl<'a> From<RenderStep<'a>> for Step<'a> {
    fn from(step: RenderStep<'a>) -> Self {
        Self::Render(step)
    }
}

impl Step<'_> {
    /// The length of the sample buffer that this step needs.
    pub fn sample_words(&self) -> u32 {
        if let Self::Compute(step) = self { step.words.end } else { 0 }
    }

    /// The variant and the job of each draw or dispatch, in order.
    pub fn calls(&self) -> Vec<(Variant, Option<RasterJob>)> {
        match self {
            Self::Render(step) => step.draws.iter().map(|draw| (draw.variant, draw.job)).collect(),
            Self::Compute(step) => {
                step.dispatches.iter().map(|dispatch| (dispatch.variant, Some(dispatch.job))).collect()
            }
        }
    }
}
