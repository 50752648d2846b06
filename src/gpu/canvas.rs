//! Draws a frame into a texture: uploads its instances and runs the passes in order.

use std::ops::Range;

use glam::UVec2;
use wgpu::BufferUsages;

use super::FORMAT;
use super::buffer::{self, Buffer};
use super::device::Gpu;
use super::globals::{GRADIENT_SAMPLES, Globals};
use super::ink::InkLayer;
use super::pipelines::{Blend, Pass, Pipelines};
use crate::color;
use crate::frame::Frame;
use crate::frame::instances::MAX_CORNERS;

pub struct Canvas {
    pub gpu: Gpu,
    /// Premultiplied. It has the size of the last frame drawn.
    pub texture: wgpu::Texture,
    pub view: wgpu::TextureView,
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

fn texture(gpu: &Gpu, size: UVec2) -> (wgpu::Texture, wgpu::TextureView) {
    let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
        label: Some("canvas"),
        size: wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: FORMAT,
        usage: wgpu::TextureUsages::RENDER_ATTACHMENT
            | wgpu::TextureUsages::COPY_SRC
            | wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    });
    let view = texture.create_view(&wgpu::TextureViewDescriptor::default());
    (texture, view)
}

/// A render pass that starts by filling `view` with `clear`.
pub fn begin_pass<'a>(
    encoder: &'a mut wgpu::CommandEncoder,
    view: &wgpu::TextureView,
    clear: glam::Vec4,
) -> wgpu::RenderPass<'a> {
    let [r, g, b, a] = clear.to_array().map(f64::from);
    let ops = wgpu::Operations {
        load: wgpu::LoadOp::Clear(wgpu::Color { r, g, b, a }),
        store: wgpu::StoreOp::Store,
    };
    let attachment = wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops };
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(attachment)],
        ..Default::default()
    })
}

impl Canvas {
    pub fn new(gpu: &Gpu) -> Self {
        let globals = Buffer::new(gpu, BufferUsages::UNIFORM, size_of::<Globals>() as u64);
        let corners = Buffer::new(gpu, BufferUsages::UNIFORM, 16 * MAX_CORNERS as u64);
        let stages = if gpu.has_compute { wgpu::ShaderStages::COMPUTE } else { wgpu::ShaderStages::NONE };
        let uniform_layout = buffer::layout(
            gpu,
            stages | wgpu::ShaderStages::VERTEX_FRAGMENT,
            &[wgpu::BufferBindingType::Uniform],
        );
        let (texture, view) = texture(gpu, UVec2::ONE);
        Self {
            gpu: gpu.clone(),
            texture,
            view,
            pipelines: Pipelines::default(),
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
        UVec2::new(self.texture.width(), self.texture.height())
    }

    /// Returns the commands, to which the caller adds what it wants done with the texture. They must
    /// be submitted before the next frame is drawn.
    pub fn draw(&mut self, frame: &Frame) -> wgpu::CommandEncoder {
        let gpu = &self.gpu;
        if self.size() != frame.region.size {
            (self.texture, self.view) = texture(gpu, frame.region.size);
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
        self.render(frame, &mut encoder);
        encoder
    }

    fn render(&mut self, frame: &Frame, encoder: &mut wgpu::CommandEncoder) {
        let is_cleared = frame.backdrop.sky.is_flat() && !frame.is_glassy;
        let clear =
            if is_cleared { color::premultiplied(frame.backdrop.sky.at(0.0)) } else { glam::Vec4::ZERO };
        let mut render = begin_pass(encoder, &self.view, clear);
        render.set_bind_group(0, &self.globals_group, &[]);
        for (pass, blend, range) in
            passes(frame, is_cleared).into_iter().filter(|(_, _, range)| !range.is_empty())
        {
            let corners = Some((&self.uniform_layout, &self.corners_group));
            let (buffer, extra) = match pass {
                Pass::Sky | Pass::Ground => (None, None),
                Pass::Polygons => (Some(0), corners),
                Pass::Limbs => (Some(1), None),
                Pass::Tiles => (Some(2), None),
                Pass::Outlines => (Some(3), corners),
                Pass::Leaves(_) => (Some(4), None),
                Pass::Stamps | Pass::Hits => {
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

/// What is drawn, in order.
fn passes(frame: &Frame, is_cleared: bool) -> [(Pass, Blend, Range<usize>); 9] {
    let instances = &frame.instances;
    let leaves = Pass::Leaves(frame.leaf_shape);
    let wood = if frame.is_glassy { Blend::Merge } else { Blend::Over };
    let mut passes = [
        (Pass::Sky, Blend::Replace, 0..usize::from(!is_cleared)),
        (Pass::Ground, Blend::Over, 0..usize::from(frame.backdrop.ground.is_some())),
        (leaves, Blend::Over, 0..frame.back_leaves),
        (Pass::Polygons, wood, 0..instances.polygons.len()),
        (Pass::Tiles, Blend::Over, 0..instances.tiles.len()),
        (Pass::Outlines, Blend::Over, 0..instances.outlines.len()),
        (Pass::Limbs, wood, 0..instances.limbs.len()),
        (leaves, Blend::Over, frame.back_leaves..instances.leaves.len()),
        (if frame.chaos.is_some() { Pass::Hits } else { Pass::Stamps }, Blend::Over, 0..frame.inked.len()),
    ];
    if frame.is_glassy {
        // Merging needs an empty canvas, so the backdrop is slid under afterwards.
        passes[..2].reverse();
        passes[..2].iter_mut().for_each(|(_, blend, _)| *blend = Blend::Under);
        passes.rotate_left(2);
    }
    passes
}
