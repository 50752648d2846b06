//! Describes a render or compute pipeline as plain data, by which it is built and cached.

use wgpu::{CompareFunction, PrimitiveTopology, TextureFormat, VertexFormat};

use super::batch::Batch;
use super::bindings::BindGroupLayouts;
use super::effects::{self, Effects};
use super::targets::{DEPTH_FORMAT, GBUFFER_FORMAT, HDR_FORMAT, WORD_FORMAT};
use crate::render::gpu::{device::Gpu, pipelines::layout, shaders::Shader};
use crate::render::volume::grass::Patch;

/// The threads that a software adapter runs side by side.
const SOFTWARE_SIMD_WIDTH: f64 = 8.0;

/// Values of override constants, by name.
pub type Overrides = [Option<(&'static str, u32)>; 2];

/// The per-instance vertex buffer that a program reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Instances {
    None,
    /// One `Batch` for each meshlet of a placed mesh.
    Batches,
    GrassPatches,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Output {
    /// Depth alone, as the sun sees it.
    ShadowMap,
    /// Replaces the depths of the shadow map, with no test.
    ShadowMapReset,
    GBuffer,
    Color(TextureFormat),
    /// Colour that is drawn where the G-buffer's depth passes a test. Depth is not written.
    DepthTested(TextureFormat, CompareFunction),
    /// A compute kernel, which writes to buffers.
    Compute {
        is_shadow: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Blend {
    Replace,
    PremultipliedAlpha,
    /// Mixes with the target by the blend constant, which keeps a running mean.
    Mean,
}

/// The bind groups that a program reads. See [`BindGroupLayouts`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Groups {
    None,
    /// Groups 0 and 1.
    FrameAndInputs,
    /// Those, and group 2 with the shadow map.
    WithLighting,
    /// The same, for a program that finds the TAA history in group 2 and tone maps nothing.
    WithHistory,
    /// Groups 0 and 1, and group 3 with the compute rasteriser's results.
    RasterResults,
    /// Groups 0 and 1, and group 3 with the compute rasteriser's buffers.
    Kernel,
    /// All four groups.
    KernelWithLighting,
}

#[derive(Clone)]
pub enum Pipeline {
    Render(wgpu::RenderPipeline),
    Compute(wgpu::ComputePipeline),
}

/// The part of a pipeline that a draw depends on. Pipelines of one program can stand in for one another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Program {
    pub shader: Shader,
    /// The entry point of the vertex shader, or of a compute kernel.
    pub vertex: &'static str,
    pub fragment: Option<&'static str>,
    pub overrides: Overrides,
    pub instances: Instances,
    pub topology: PrimitiveTopology,
    pub culls_back_faces: bool,
    pub groups: Groups,
    pub output: Output,
    pub blend: Blend,
    /// The bits of the [`Effects`] that the program's shader reads.
    pub effects: u16,
}

/// All that a pipeline is built from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variant {
    pub program: Program,
    /// The overrides that change only how things look, such as a leaf's shape.
    pub style: Overrides,
    pub effects: Effects,
}

impl Program {
    /// A program that draws a list of triangles from no vertex buffer, with no blending and no effects.
    pub const fn new(
        shader: &'static str,
        vertex: &'static str,
        fragment: &'static str,
        output: Output,
    ) -> Self {
        Self {
            shader: Shader(shader),
            vertex,
            fragment: Some(fragment),
            overrides: [None; 2],
            instances: Instances::None,
            topology: PrimitiveTopology::TriangleList,
            culls_back_faces: false,
            groups: Groups::FrameAndInputs,
            output,
            blend: Blend::Replace,
            effects: 0,
        }
    }

    pub const fn kernel(shader: &'static str, entry: &'static str) -> Self {
        Self {
            fragment: None,
            groups: Groups::Kernel,
            ..Self::new(shader, entry, "", Output::Compute { is_shadow: false })
        }
    }

    /// Whether only an adapter with compute shaders draws with this program.
    pub fn needs_compute(&self) -> bool {
        matches!(self.groups, Groups::RasterResults | Groups::Kernel | Groups::KernelWithLighting)
            || (self.groups, self.output) == (Groups::WithHistory, Output::Color(HDR_FORMAT))
    }

    pub fn styled(self, style: Overrides) -> Variant {
        Variant { program: self, style, effects: Effects::default() }
    }
}

impl From<Program> for Variant {
    fn from(program: Program) -> Self {
        program.styled([None; 2])
    }
}

impl Variant {
    /// This variant, with those of a frame's effects that its shader reads.
    pub fn with(self, effects: Effects) -> Self {
        Self { effects: Effects(effects.0 & self.program.effects), ..self }
    }

    fn constants(&self) -> Vec<(&'static str, f64)> {
        let Program { output, groups, overrides, .. } = self.program;
        let is_linear = matches!(groups, Groups::WithLighting | Groups::RasterResults)
            && matches!(output, Output::Color(HDR_FORMAT) | Output::DepthTested(HDR_FORMAT, _));
        let derived = [
            matches!(
                output,
                Output::ShadowMap | Output::ShadowMapReset | Output::Compute { is_shadow: true }
            )
            .then_some(("SHADOW", 1)),
            is_linear.then_some(("LINEAR_OUTPUT", 1)),
            (self.effects.0 != 0).then_some(("EFFECTS", self.effects.0.into())),
        ];
        overrides
            .into_iter()
            .chain(self.style)
            .chain(derived)
            .flatten()
            .map(|(name, value)| (name, value.into()))
            .collect()
    }

    fn color_targets(&self) -> Vec<Option<wgpu::ColorTargetState>> {
        let mean = wgpu::BlendComponent {
            src_factor: wgpu::BlendFactor::Constant,
            dst_factor: wgpu::BlendFactor::OneMinusConstant,
            operation: wgpu::BlendOperation::Add,
        };
        let blend =
            match if self.effects.has(effects::ACCUMULATION) { Blend::Mean } else { self.program.blend } {
                Blend::Replace => None,
                Blend::PremultipliedAlpha => Some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING),
                Blend::Mean => Some(wgpu::BlendState { color: mean, alpha: mean }),
            };
        let target =
            |format| Some(wgpu::ColorTargetState { format, blend, write_mask: wgpu::ColorWrites::ALL });
        match self.program.output {
            Output::ShadowMap | Output::ShadowMapReset | Output::Compute { .. } => Vec::new(),
            Output::GBuffer => [GBUFFER_FORMAT, GBUFFER_FORMAT, WORD_FORMAT].map(target).into(),
            Output::Color(format) | Output::DepthTested(format, _) => vec![target(format)],
        }
    }

    fn depth_stencil(&self) -> Option<wgpu::DepthStencilState> {
        let (test, writes) = match self.program.output {
            Output::ShadowMap | Output::GBuffer => (CompareFunction::Greater, true),
            Output::DepthTested(_, test) => (test, false),
            Output::ShadowMapReset => (CompareFunction::Always, true),
            Output::Color(_) | Output::Compute { .. } => return None,
        };
        Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(writes),
            depth_compare: Some(test),
            stencil: wgpu::StencilState::default(),
            bias: wgpu::DepthBiasState::default(),
        })
    }

    fn layout(&self, gpu: &Gpu, layouts: &BindGroupLayouts) -> wgpu::PipelineLayout {
        let [frame, inputs, lighting, empty] =
            [&layouts.frame, &layouts.inputs, &layouts.lighting, &layouts.empty].map(Some);
        let (kernel, results) =
            layouts.raster.as_ref().map(|raster| (&raster.kernel, &raster.results)).unzip();
        let groups: &[_] = match self.program.groups {
            Groups::None => &[],
            Groups::FrameAndInputs => &[frame, inputs],
            Groups::WithLighting | Groups::WithHistory => &[frame, inputs, lighting],
            Groups::RasterResults => &[frame, inputs, empty, results],
            Groups::Kernel => &[frame, inputs, empty, kernel],
            Groups::KernelWithLighting => &[frame, inputs, lighting, kernel],
        };
        layout(gpu, groups)
    }

    /// Creates the pipeline. `module` is the compiled shader of the variant's program.
    pub fn build(&self, gpu: &Gpu, module: &wgpu::ShaderModule, layouts: &BindGroupLayouts) -> Pipeline {
        let (layout, mut constants) = (self.layout(gpu, layouts), self.constants());
        if matches!(self.program.output, Output::Compute { .. }) && gpu.is_software() {
            constants.push(("RASTER_THREADS", SOFTWARE_SIMD_WIDTH));
        }
        let compilation_options =
            wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        if let Output::Compute { .. } = self.program.output {
            return Pipeline::Compute(gpu.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(self.program.vertex),
                layout: Some(&layout),
                module,
                entry_point: Some(self.program.vertex),
                compilation_options,
                cache: None,
            }));
        }
        Pipeline::Render(self.build_render(gpu, module, &layout, compilation_options))
    }

    fn build_render(
        &self,
        gpu: &Gpu,
        module: &wgpu::ShaderModule,
        layout: &wgpu::PipelineLayout,
        compilation_options: wgpu::PipelineCompilationOptions,
    ) -> wgpu::RenderPipeline {
        use VertexFormat::{Float32, Float32x2, Float32x4, Uint32, Uint32x4};
        let program = &self.program;
        let (stride, formats): (usize, &[VertexFormat]) = match program.instances {
            Instances::None => (0, &[]),
            Instances::Batches => {
                (size_of::<Batch>(), &[Float32x4, Float32x4, Float32x4, Uint32x4, Float32x4])
            }
            Instances::GrassPatches => {
                (size_of::<Patch>(), &[Float32x2, Float32, Float32, Float32x2, Uint32])
            }
        };
        let attribute = |end: &mut u64, (shader_location, format): (u32, &VertexFormat)| {
            let offset = std::mem::replace(end, *end + format.size());
            Some(wgpu::VertexAttribute { format: *format, offset, shader_location })
        };
        let attributes: Vec<_> = (0..).zip(formats).scan(0, attribute).collect();
        let buffers = [Some(wgpu::VertexBufferLayout {
            array_stride: stride as u64,
            step_mode: wgpu::VertexStepMode::Instance,
            attributes: &attributes,
        })];
        let targets = self.color_targets();
        gpu.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(program.fragment.unwrap_or(program.vertex)),
            layout: Some(layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(program.vertex),
                compilation_options: compilation_options.clone(),
                buffers: if attributes.is_empty() { &[] } else { &buffers },
            },
            primitive: wgpu::PrimitiveState {
                topology: program.topology,
                front_face: wgpu::FrontFace::Cw,
                cull_mode: program.culls_back_faces.then_some(wgpu::Face::Back),
                ..Default::default()
            },
            depth_stencil: self.depth_stencil(),
            multisample: wgpu::MultisampleState::default(),
            fragment: program.fragment.map(|entry| wgpu::FragmentState {
                module,
                entry_point: Some(entry),
                compilation_options,
                targets: &targets,
            }),
            multiview_mask: None,
            cache: None,
        })
    }
}
