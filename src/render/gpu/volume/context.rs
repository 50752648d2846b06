//! The interface of a render pass: the [`Context`] that it is given for each subframe, and the [`Pass`] that describes
//! it.

use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::TextureFormat;

use super::bindings::{self, BindGroupLayouts, Samplers};
use super::effects::Effects;
use super::program::Variant;
use super::runs::Runs;
use super::step::{Draw, RenderStep, Step};
use super::targets::Targets;
use super::upload::{self, Textures};
use crate::render::gpu::{device::Gpu, target::Target};
use crate::render::volume::VisibleSet;
use crate::world::World;

pub struct Pass {
    /// The pass's name in the output of `fractree bench`.
    pub name: &'static str,
    /// Returns the pass's work in one subframe. A pass that runs once a frame has steps in only one subframe.
    pub steps: for<'a> fn(&Context<'a>) -> Vec<Step<'a>>,
    /// Lists every pipeline variant that the pass can draw with, for an output of the given format, on an
    /// adapter with compute shaders. Those that another adapter cannot have are left out later.
    pub variants: fn(TextureFormat) -> Vec<Variant>,
}

/// One subframe. A picture is the mean of one or more, each jittered by a part of a sample or seen through another point of
/// the lens.
pub struct Context<'a> {
    pub gpu: &'a Gpu,
    pub world: &'a World,
    pub visible: &'a VisibleSet,
    pub effects: Effects,
    pub targets: &'a Targets,
    /// The render target that receives the finished picture.
    pub output: &'a Target,
    pub textures: &'a Textures,
    pub runs: &'a Runs,
    pub layouts: &'a BindGroupLayouts,
    pub samplers: &'a Samplers,
    pub subframe: u32,
}

impl<'a> Context<'a> {
    pub fn is_first_subframe(&self) -> bool {
        self.subframe == 0
    }

    pub fn is_last_subframe(&self) -> bool {
        self.subframe + 1 == self.world.quality.subframes
    }

    /// Whether this subframe completes a view. With depth of field each subframe is a view of its own, and is finished
    /// before it joins the mean. Otherwise only the last subframe completes one.
    pub fn finishes_view(&self) -> bool {
        self.has_depth_of_field() || self.is_last_subframe()
    }

    pub fn has_depth_of_field(&self) -> bool {
        self.world.blur > 0.0
    }

    /// The offset of the uniforms for what is drawn once for each view. That has no jitter if the view is the mean of
    /// several subframes.
    pub fn view_uniforms(&self) -> u32 {
        let is_own_view = self.has_depth_of_field() || self.world.quality.subframes == 1;
        if is_own_view { upload::subframe_uniforms(self.subframe) } else { upload::CAMERA_UNIFORMS }
    }

    /// The offset of the uniforms whose jitter `taa_input` has.
    pub fn taa_uniforms(&self) -> u32 {
        if self.has_depth_of_field() { upload::CAMERA_UNIFORMS } else { upload::subframe_uniforms(0) }
    }

    /// The finished samples of a live frame, which temporal antialiasing takes in.
    pub fn taa_input(&self) -> &'a Target {
        self.targets.accumulation.as_ref().unwrap_or(self.lit())
    }

    /// The target of lit samples.
    pub fn lit(&self) -> &'a Target {
        self.targets.lit.as_ref().unwrap_or(self.output)
    }

    /// Draws into the lit samples, tested against the G-buffer's depth. Where subframes are accumulated, each has an equal
    /// share.
    pub fn lit_step(&self, draws: Vec<Draw>) -> RenderStep<'a> {
        RenderStep {
            colors: vec![self.lit()],
            depth: Some(&self.targets.depth),
            lighting: Some(self.bind_lighting(&self.targets.light_shafts)),
            blend_weight: 1.0 / (self.subframe + 1) as f32,
            draws,
            ..RenderStep::default()
        }
    }

    /// Bind group 1 of a program that reads no mesh and no earlier pass.
    pub fn bind_nothing(&self) -> wgpu::BindGroup {
        self.bind_colors(&self.textures.noise)
    }

    pub fn format(&self) -> TextureFormat {
        self.output.texture.format()
    }

    /// Bind group 1 of a pass that reads only a texture of colours.
    pub fn bind_colors(&self, colors: &Target) -> wgpu::BindGroup {
        self.layouts.bind_inputs(self.gpu, &self.textures.frame_data, colors)
    }

    /// Bind group 2. The pass that writes the light shafts must bind another texture in their place.
    pub fn bind_lighting(&self, light_shafts: &Target) -> wgpu::BindGroup {
        let resources = [
            TextureView(&self.targets.shadow_map.view),
            Sampler(&self.samplers.shadow),
            TextureView(&light_shafts.view),
            TextureView(&self.targets.gbuffer_normals.view),
        ];
        bindings::bind(self.gpu, &self.layouts.lighting, &resources)
    }
}
