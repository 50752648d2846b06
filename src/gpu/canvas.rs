//! Draws a frame into a texture: uploads its instances and runs the passes in order.

use std::ops::Range;

use glam::{UVec2, Vec4};
use wgpu::BufferUsages;

use super::buffer::{self, Buffer};
use super::device::Gpu;
use super::globals::{GRADIENT_SAMPLES, Globals};
use super::ink::InkLayer;
use super::pipelines::{Blend, Pass, Pipelines};
use super::target::Target;
use crate::color;
use crate::frame::backdrop::Backdrop;
use crate::frame::instances::MAX_CORNERS;
use crate::frame::{Frame, Region};

pub struct Canvas {
    pub gpu: Gpu,
    /// Premultiplied. It has the size of the last frame drawn.
    pub target: Target,
    /// The last backdrop, drawn. Copying it costs a software adapter a tenth of drawing it again.
    backdrop: Option<(Backdrop, Region, Target)>,
    pipelines: Pipelines,
    globals: Buffer,
    corners: Buffer,
    uniform_layout: wgpu::BindGroupLayout,
    globals_group: wgpu::BindGroup,
    corners_group: wgpu::BindGroup,
    /// Polygons, limbs, tiles, outlines, leaves, inked rectangles.
    instances: [Buffer; 6],
    ink: Option<InkLayer>,
}

impl Canvas {
    pub fn new(gpu: &Gpu, format: wgpu::TextureFormat) -> Self {
        let globals = Buffer::new(gpu, BufferUsages::UNIFORM, size_of::<Globals>() as u64);
        let corners = Buffer::new(gpu, BufferUsages::UNIFORM, 16 * MAX_CORNERS as u64);
        let stages = if gpu.has_compute { wgpu::ShaderStages::COMPUTE } else { wgpu::ShaderStages::NONE };
        let uniform_layout = buffer::layout(
            gpu,
            stages | wgpu::ShaderStages::VERTEX_FRAGMENT,
            &[wgpu::BufferBindingType::Uniform],
        );
        Self {
            gpu: gpu.clone(),
            target: Target::new(gpu, UVec2::ONE, format),
            backdrop: None,
            pipelines: Pipelines::new(format),
            globals_group: buffer::bind(gpu, &uniform_layout, &[&globals]),
            corners_group: buffer::bind(gpu, &uniform_layout, &[&corners]),
            globals,
            corners,
            uniform_layout,
            instances: [(); 6].map(|()| Buffer::new(gpu, BufferUsages::VERTEX, 256)),
            ink: gpu.has_compute.then(|| InkLayer::new(gpu)),
        }
    }

    pub fn size(&self) -> UVec2 {
        self.target.size()
    }

    /// Returns the commands, to which the caller adds what it wants done with the texture. They must
    /// be submitted before the next frame is drawn.
    pub fn draw(&mut self, frame: &Frame) -> wgpu::CommandEncoder {
        let gpu = &self.gpu;
        if self.size() != frame.region.size {
            self.target = Target::new(gpu, frame.region.size, self.target.texture.format());
        }
        let [polygons, limbs, tiles, outlines, leaves, inked] = &mut self.instances;
        self.globals.write(gpu, &[Globals::new(frame)]);
        self.corners.write(gpu, &frame.instances.corners);
        polygons.write(gpu, &frame.instances.polygons);
        limbs.write(gpu, &frame.instances.limbs);
        tiles.write(gpu, &frame.instances.tiles);
        outlines.write(gpu, &frame.instances.outlines);
        leaves.write(gpu, &frame.instances.leaves);
        inked.write(gpu, &frame.inked);

        let mut encoder = gpu.device.create_command_encoder(&wgpu::CommandEncoderDescriptor::default());
        if let Some(ink) = self.ink.as_mut().filter(|_| !frame.inked.is_empty()) {
            ink.fill(gpu, frame, (&self.uniform_layout, &self.globals_group), &mut encoder);
        }
        let target = self.target.clone();
        let clear = self.lay_backdrop(frame, &mut encoder);
        self.render(target.begin(&mut encoder, clear), &passes(frame));
        encoder
    }

    /// Returns the colour to clear to, unless the backdrop has been copied into the target.
    fn lay_backdrop(&mut self, frame: &Frame, encoder: &mut wgpu::CommandEncoder) -> Option<Vec4> {
        let backdrop = &frame.backdrop;
        if frame.is_glassy {
            return Some(Vec4::ZERO);
        }
        if backdrop.sky.is_flat() && backdrop.ground.is_none() {
            return Some(color::premultiplied(backdrop.sky.at(0.0)));
        }
        let drawn = match self.backdrop.take() {
            Some((known, region, drawn)) if known == *backdrop && region == frame.region => drawn,
            old => {
                let old = old.map(|(_, _, drawn)| drawn).filter(|drawn| drawn.size() == self.size());
                let drawn =
                    old.unwrap_or_else(|| Target::new(&self.gpu, self.size(), self.target.texture.format()));
                let passes = [
                    (Pass::Sky, Blend::Replace, 0..1),
                    (Pass::Ground, Blend::Over, 0..backdrop.ground.iter().len()),
                ];
                self.render(drawn.begin(encoder, Some(Vec4::ZERO)), &passes);
                drawn
            }
        };
        drawn.copy_to(encoder, &self.target.texture);
        self.backdrop = Some((backdrop.clone(), frame.region, drawn));
        None
    }

    fn render(&mut self, mut render: wgpu::RenderPass, passes: &[(Pass, Blend, Range<usize>)]) {
        render.set_bind_group(0, &self.globals_group, &[]);
        for (pass, blend, range) in passes.iter().filter(|&(_, _, range)| !range.is_empty()).cloned() {
            let corners = Some((&self.uniform_layout, &self.corners_group));
            let (buffer, extra) = match pass {
                Pass::Sky | Pass::Ground => (None, None),
                Pass::Polygons => (Some(0), corners),
                Pass::Limbs => (Some(1), None),
                Pass::Tiles { .. } => (Some(2), None),
                Pass::Outlines => (Some(3), corners),
                Pass::Leaves(_) => (Some(4), None),
                Pass::TonedInk | Pass::ColoredInk | Pass::Hits => {
                    (Some(5), self.ink.as_ref().map(|ink| (&ink.read_layout, &ink.read_group)))
                }
            };
            let layouts = [Some(&self.uniform_layout), extra.map(|extra| extra.0)];
            render.set_pipeline(self.pipelines.get(
                &self.gpu,
                pass,
                blend,
                &layouts[..=usize::from(extra.is_some())],
            ));
            if let Some((_, group)) = extra {
                render.set_bind_group(1, group, &[]);
            }
            if let Some(index) = buffer {
                // An offset works everywhere, where a first instance other than 0 does not.
                render.set_vertex_buffer(
                    0,
                    self.instances[index].inner.slice(range.start as u64 * pass.stride()..),
                );
            }
            let vertices = if pass == Pass::Sky { 2 * GRADIENT_SAMPLES as u32 } else { 4 };
            render.draw(0..vertices, 0..range.len() as u32);
        }
    }
}

/// What is drawn over the backdrop, in order.
fn passes(frame: &Frame) -> [(Pass, Blend, Range<usize>); 9] {
    let instances = &frame.instances;
    let leaves = Pass::Leaves(frame.leaf_shape);
    let ink = match frame.chaos {
        Some(_) => Pass::Hits,
        None if frame.is_ink_toned => Pass::TonedInk,
        None => Pass::ColoredInk,
    };
    let has_lines = instances.tiles.iter().any(|tile| tile.paint.line_width > 0.0);
    let wood = if frame.is_glassy { Blend::Merge } else { Blend::Over };
    [
        (leaves, Blend::Over, 0..frame.back_leaves),
        (Pass::Polygons, wood, 0..instances.polygons.len()),
        (Pass::Tiles { has_lines }, Blend::Over, 0..instances.tiles.len()),
        (Pass::Outlines, Blend::Over, 0..instances.outlines.len()),
        (Pass::Limbs, wood, 0..instances.limbs.len()),
        (leaves, Blend::Over, frame.back_leaves..instances.leaves.len()),
        (ink, Blend::Over, 0..frame.inked.len()),
        // Merging needs an empty canvas, so then the backdrop is slid under afterwards.
        (Pass::Ground, Blend::Under, 0..usize::from(frame.is_glassy && frame.backdrop.ground.is_some())),
        (Pass::Sky, Blend::Under, 0..usize::from(frame.is_glassy)),
    ]
}
