//! Uploads the instances of one 2D layer of a frame, and records its draw calls from back to front.

use std::ops::Range;

use glam::{UVec2, Vec2};
use wgpu::BufferUsages;

use super::buffer::{self, Buffer};
use super::device::Gpu;
use super::globals::{GRADIENT_SAMPLES, Globals};
use super::ink::InkBuffer;
use super::pass::{Blend, Pass};
use super::pipelines::Pipelines;
use crate::render::flat::instances::{MAX_CORNERS, PathCorner};
use crate::render::flat::layer::{InkSource, Layer};
use crate::render::frame::Frame;

/// Limit on the outline work in one submission, counted as pixels shaded times corners in the outline.
const CORNER_PIXELS_PER_SUBMISSION: f32 = 2e8;

/// One draw call: its pass, its blend mode and its range of instances.
pub type Draw = (Pass, Blend, Range<usize>);

pub struct LayerBuffers {
    gpu: Gpu,
    globals: Buffer,
    corners: Buffer,
    pub uniform_layout: wgpu::BindGroupLayout,
    globals_group: wgpu::BindGroup,
    corners_group: wgpu::BindGroup,
    /// Vertex buffers of polygons, limbs, tiles, outlines, leaves and ink rectangles, in that order.
    instances: [Buffer; 6],
    /// The ink buffer, or `None` without compute shaders.
    pub ink: Option<InkBuffer>,
}

impl LayerBuffers {
    pub fn new(gpu: &Gpu) -> Self {
        let globals = Buffer::new(gpu, BufferUsages::UNIFORM, size_of::<Globals>() as u64);
        let corners = Buffer::new(gpu, BufferUsages::UNIFORM, size_of::<[PathCorner; MAX_CORNERS]>() as u64);
        let compute = if gpu.has_compute { wgpu::ShaderStages::COMPUTE } else { wgpu::ShaderStages::NONE };
        let uniform_layout = buffer::layout(
            gpu,
            compute | wgpu::ShaderStages::VERTEX_FRAGMENT,
            &[wgpu::BufferBindingType::Uniform],
        );
        Self {
            gpu: gpu.clone(),
            globals_group: buffer::bind(gpu, &uniform_layout, &[&globals]),
            corners_group: buffer::bind(gpu, &uniform_layout, &[&corners]),
            globals,
            corners,
            uniform_layout,
            instances: [(); 6].map(|()| Buffer::new(gpu, BufferUsages::VERTEX, 256)),
            ink: gpu.has_compute.then(|| InkBuffer::new(gpu)),
        }
    }

    /// Uploads a layer's uniforms and instances, and runs the compute pass that fills the ink buffer.
    pub fn upload(
        &mut self,
        frame: &Frame,
        layer: &Layer,
        pipelines: &Pipelines,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let gpu = &self.gpu;
        let [polygons, limbs, tiles, outlines, leaves, inked] = &mut self.instances;
        self.globals.write(gpu, &[Globals::new(frame, layer)]);
        self.corners.write(gpu, &layer.instances.corners);
        polygons.write(gpu, &layer.instances.polygons);
        limbs.write(gpu, &layer.instances.limbs);
        tiles.write(gpu, &layer.instances.tiles);
        outlines.write(gpu, &layer.instances.outlines);
        leaves.write(gpu, &layer.instances.leaves);
        inked.write(gpu, &layer.ink.rectangles);
        if let Some(ink) = self.ink.as_mut().filter(|_| !layer.ink.rectangles.is_empty()) {
            ink.fill(
                gpu,
                layer,
                frame.region.size,
                (&self.uniform_layout, &self.globals_group, pipelines),
                encoder,
            );
        }
    }

    pub fn render(&self, pipelines: &Pipelines, render: &mut wgpu::RenderPass, passes: &[Draw]) {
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
            render.set_pipeline(&pipelines.get(
                &self.gpu,
                pass,
                blend,
                &layouts[..=usize::from(extra.is_some())],
            ));
            if let Some((_, group)) = extra {
                render.set_bind_group(1, group, &[]);
            }
            if let Some(index) = buffer {
                // A buffer offset works on every back end, whereas a first instance other than 0 does not.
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

/// Splits a layer's draw calls into groups to submit separately, as a driver's watchdog resets a device that is busy
/// too long. Only outlines are counted, since each of their pixels loops over all their corners.
pub fn submissions(layer: &Layer, size: UVec2, merges: bool) -> Vec<Vec<Draw>> {
    let mut parts = Vec::new();
    let mut draws = Vec::new();
    for (pass, blend, mut range) in passes(layer, merges) {
        let mut work = 0.0;
        for (index, outline) in layer.instances.outlines.iter().enumerate().filter(|_| pass == Pass::Outlines)
        {
            let [left, bottom, right, top] = outline.bounds;
            let sides =
                Vec2::new(right - left, top - bottom) * Vec2::from_slice(&outline.linear).length() + 1.0;
            work += sides.element_product().min(size.as_vec2().element_product()) * outline.corners[1] as f32;
            if work > CORNER_PIXELS_PER_SUBMISSION {
                draws.push((pass, blend, range.start..index + 1));
                parts.push(std::mem::take(&mut draws));
                (range.start, work) = (index + 1, 0.0);
            }
        }
        draws.push((pass, blend, range));
    }
    parts.push(draws);
    parts
}

/// A layer's draw calls, from back to front. With `merges`, overlaps of translucent wood do not darken.
fn passes(layer: &Layer, merges: bool) -> [Draw; 7] {
    let instances = &layer.instances;
    let leaves = Pass::Leaves(layer.leaf_shape);
    let ink = match layer.ink.source {
        InkSource::Chaos(_) => Pass::Hits,
        InkSource::Impostors { is_toned: true, .. } => Pass::TonedInk,
        _ => Pass::ColoredInk,
    };
    let has_lines = instances.tiles.iter().any(|tile| tile.paint.line_width > 0.0);
    let wood = if merges { Blend::Merge } else { Blend::Over };
    [
        (leaves, Blend::Over, 0..layer.back_leaves),
        (Pass::Polygons, wood, 0..instances.polygons.len()),
        (Pass::Tiles { has_lines }, Blend::Over, 0..instances.tiles.len()),
        (Pass::Outlines, Blend::Over, 0..instances.outlines.len()),
        (Pass::Limbs, wood, 0..instances.limbs.len()),
        (leaves, Blend::Over, layer.back_leaves..instances.leaves.len()),
        (ink, Blend::Over, 0..layer.ink.rectangles.len()),
    ]
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::motion::Moment;
    use crate::render::detail::Detail;
    use crate::render::region::Region;
    use crate::scene::Scene;
    use crate::shot::director::Director;

    #[test]
    fn many_corners_are_shared_among_submissions_and_count_in_a_moving_frame() {
        let (size, mut frame) = (UVec2::new(1920, 1080), Frame::default());
        let mut compose = |corners: u32, detail: Detail| {
            let point = |index: u32| {
                let sprouts = if index == 0 { "{ scale = 0.9 }, { scale = 0.9, angle = 9 }" } else { "" };
                format!(
                    "{{ at = {}, sprouts = [{sprouts}] }}",
                    Vec2::from_angle(6.2 * index as f32 / corners as f32)
                )
            };
            let toml =
                format!("[shape]\npoints = [{}]", (0..corners).map(point).collect::<Vec<_>>().join(","));
            let shot = Director::default()
                .shot(&Scene::from_toml("test", &toml).unwrap(), Moment::at(0.0), size)
                .unwrap();
            frame.compose(&shot, None, Region::whole(size), detail);
            let parts = submissions(&frame.layers[0], size, false);
            let outlines = parts
                .iter()
                .flatten()
                .filter(|draw| draw.0 == Pass::Outlines)
                .flat_map(|draw| draw.2.clone());
            assert!(outlines.eq(0..frame.layers[0].instances.outlines.len()));
            (parts.len(), frame.is_cut_short())
        };
        let (exact, moving) =
            (Detail::exact(true), Detail { fill: 40.0, counts_corners: true, ..Detail::exact(true) });
        assert_eq!(compose(4, moving), (1, false));
        assert!(compose(512, moving).1);
        assert!(matches!(compose(512, exact), (4.., false)));
    }
}
