//! Draws a figure with volume: the land, its shadow there, the cores of thick limbs, and then every sheet.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec2, Vec3A, Vec4};
use wgpu::{BufferUsages, TextureUsages};

use super::buffer::Buffer;
use super::device::Gpu;
use super::pipelines::{Blend, DEPTH_FORMAT, Pass, Pipelines};
use super::target::Target;
use crate::color;
use crate::frame::region::Region;
use crate::frame::space::daylight::albedo;
use crate::frame::space::{
    Scenery,
    instances::Sheet,
    land::Land,
    shadow,
    tuft::{self, Tuft},
};

const SKY_SAMPLES: usize = 32;
/// So many sheets in a row are worth a change to a cheaper pipeline.
const RUN: usize = 128;

/// Twin of `World` in `shaders/space.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct World {
    size: [f32; 2],
    corner: [f32; 2],
    middle: [f32; 2],
    px: f32,
    horizon: f32,
    closeness: f32,
    height: f32,
    crown: f32,
    foot: f32,
    /// Each is a vector of the shader's, in its order.
    vectors: [[f32; 4]; 19],
    sky: [[f32; 4]; SKY_SAMPLES],
}

impl World {
    fn new(scenery: &Scenery, region: Region) -> Self {
        let (land, shadow) = (&scenery.land, &scenery.shadow);
        let (light, wide) = (&land.daylight, |vector: Vec3A| vector.extend(0.0));
        let vectors = [
            wide(land.axes.x_axis),
            wide(land.axes.y_axis),
            wide(land.axes.z_axis),
            land.center.extend(0.0),
            land.plane,
            wide(light.to_sun),
            wide(light.up),
            wide(light.sun),
            wide(light.sky),
            wide(light.bounce),
            albedo(land.ground).extend(land.ground.w),
            wide(light.ground(Vec2::X)),
            wide(light.ground(Vec2::Y)),
            shadow.axes[0],
            shadow.axes[1],
            shadow.bounds,
            land.haze.extend(1.0),
            Vec2::from(land.sky_span()).extend(land.has_hills.into()).extend(land.floor()),
            albedo(land.pot).extend(land.pot.w),
        ];
        Self {
            size: region.size.as_vec2().to_array(),
            corner: region.corner.as_vec2().to_array(),
            middle: land.middle.to_array(),
            px: land.px,
            horizon: land.horizon,
            closeness: land.closeness,
            height: land.height,
            crown: land.crown,
            foot: land.foot,
            vectors: vectors.map(|vector| vector.to_array()),
            sky: std::array::from_fn(|index| {
                color::premultiplied(land.sky.at(index as f32 / (SKY_SAMPLES - 1) as f32)).to_array()
            }),
        }
    }
}

pub struct Space {
    gpu: Gpu,
    world: Buffer,
    cores: Buffer,
    sheets: Buffer,
    shadow: wgpu::Texture,
    tufts: wgpu::Texture,
    /// What that holds.
    tuft: Option<Tuft>,
    layout: wgpu::BindGroupLayout,
    group: wgpu::BindGroup,
    depth: Option<Target>,
    /// The last land, drawn.
    backdrop: Option<(Land, Region, Target)>,
}

impl Space {
    pub fn new(gpu: &Gpu) -> Self {
        let world = Buffer::new(gpu, BufferUsages::UNIFORM, size_of::<World>() as u64);
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        let shadow =
            Target::with(gpu, UVec2::splat(shadow::SIDE as u32), wgpu::TextureFormat::R8Unorm, usage);
        let tufts = Target::with(gpu, tuft::SHEET, wgpu::TextureFormat::Rgba8Unorm, usage);
        let picture = wgpu::BindingType::Texture {
            sample_type: wgpu::TextureSampleType::Float { filterable: true },
            view_dimension: wgpu::TextureViewDimension::D2,
            multisampled: false,
        };
        let linear = wgpu::FilterMode::Linear;
        let sampler = gpu.device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            ..Default::default()
        });
        let kinds = [
            wgpu::BindingType::Buffer {
                ty: wgpu::BufferBindingType::Uniform,
                has_dynamic_offset: false,
                min_binding_size: None,
            },
            picture,
            picture,
            wgpu::BindingType::Sampler(wgpu::SamplerBindingType::Filtering),
        ];
        let visibility = wgpu::ShaderStages::VERTEX_FRAGMENT;
        let entries: Vec<_> = (0..)
            .zip(kinds)
            .map(|(binding, ty)| wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None })
            .collect();
        let layout = gpu
            .device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries });
        let resources = [
            world.inner.as_entire_binding(),
            wgpu::BindingResource::TextureView(&shadow.view),
            wgpu::BindingResource::TextureView(&tufts.view),
            wgpu::BindingResource::Sampler(&sampler),
        ];
        let entries: Vec<_> = (0..)
            .zip(resources)
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        let group = gpu.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: None,
            layout: &layout,
            entries: &entries,
        });
        let [cores, sheets] = [(); 2].map(|()| Buffer::new(gpu, BufferUsages::VERTEX, 256));
        Self {
            gpu: gpu.clone(),
            world,
            cores,
            sheets,
            shadow: shadow.texture,
            tufts: tufts.texture,
            tuft: None,
            layout,
            group,
            depth: None,
            backdrop: None,
        }
    }

    pub fn draw(
        &mut self,
        scenery: &Scenery,
        region: Region,
        target: &Target,
        pipelines: &mut Pipelines,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let gpu = &self.gpu;
        self.world.write(gpu, &[World::new(scenery, region)]);
        self.cores.write(gpu, &scenery.cores);
        self.sheets.write(gpu, &scenery.sheets);
        let has_shadow = !scenery.shadow.texels.is_empty();
        if has_shadow {
            fill(gpu, &self.shadow, &scenery.shadow.texels);
        }
        if let Some(tuft) = scenery.tuft.filter(|tuft| self.tuft != Some(*tuft)) {
            fill(gpu, &self.tufts, tuft.sheet().as_flattened());
            self.tuft = Some(tuft);
        }
        let depth = self.depth.take().filter(|depth| depth.size() == region.size);
        let depth = depth.unwrap_or_else(|| {
            Target::with(gpu, region.size, DEPTH_FORMAT, TextureUsages::RENDER_ATTACHMENT)
        });

        let clear = self.lay_land(&scenery.land, region, target, pipelines, encoder);
        let mut render = target.begin_with_depth(encoder, clear, Some(&depth));
        render.set_bind_group(0, &self.group, &[]);
        let shadow = has_shadow.then_some((Pass::Shadow, 0..1));
        let draws = runs(scenery);
        for (pass, range) in shadow.into_iter().chain(draws) {
            let (blend, buffer) = match pass {
                Pass::Cores(_) => (Blend::Over, Some(&self.cores)),
                Pass::Sheets { .. } => (Blend::Over, Some(&self.sheets)),
                _ => (Blend::Multiply, None),
            };
            render.set_pipeline(pipelines.get(&self.gpu, pass, blend, &[Some(&self.layout)]));
            if let Some(buffer) = buffer {
                render.set_vertex_buffer(0, buffer.inner.slice(range.start as u64 * pass.stride()..));
            }
            render.draw(0..4, 0..range.len() as u32);
        }
        drop(render);
        self.depth = Some(depth);
    }

    /// Returns the colour to clear to, unless the land has been copied into the target.
    fn lay_land(
        &mut self,
        land: &Land,
        region: Region,
        target: &Target,
        pipelines: &mut Pipelines,
        encoder: &mut wgpu::CommandEncoder,
    ) -> Option<Vec4> {
        if land.sky.is_flat() && !land.has_ground() && land.pot.w == 0.0 {
            return Some(color::premultiplied(land.sky.at(0.0)));
        }
        let drawn = match self.backdrop.take() {
            Some((known, same, drawn)) if known.looks_like(land) && same == region => drawn,
            old => {
                let old = old.map(|(_, _, drawn)| drawn).filter(|drawn| drawn.size() == region.size);
                let drawn =
                    old.unwrap_or_else(|| Target::new(&self.gpu, region.size, target.texture.format()));
                let mut render = drawn.begin(encoder, Some(Vec4::ZERO));
                render.set_bind_group(0, &self.group, &[]);
                render.set_pipeline(pipelines.get(
                    &self.gpu,
                    Pass::Air,
                    Blend::Replace,
                    &[Some(&self.layout)],
                ));
                render.draw(0..2 * SKY_SAMPLES as u32 + 4, 0..1);
                for (pass, _) in [(Pass::Land, land.ground), (Pass::Pot, land.pot)]
                    .into_iter()
                    .filter(|(_, color)| color.w > 0.0)
                {
                    render.set_pipeline(pipelines.get(&self.gpu, pass, Blend::Over, &[Some(&self.layout)]));
                    render.draw(0..4, 0..1);
                }
                drop(render);
                drawn
            }
        };
        drawn.copy_to(encoder, &target.texture);
        self.backdrop = Some((land.clone(), region, drawn));
        None
    }
}

fn fill(gpu: &Gpu, texture: &wgpu::Texture, bytes: &[u8]) {
    let layout = wgpu::TexelCopyBufferLayout {
        bytes_per_row: Some(bytes.len() as u32 / texture.height()),
        ..Default::default()
    };
    gpu.queue.write_texture(texture.as_image_copy(), bytes, layout, texture.size());
}

/// Divides the instances among the cheapest pipelines that can draw them.
fn runs(scenery: &Scenery) -> Vec<(Pass, Range<usize>)> {
    let cores = scenery
        .cores
        .chunk_by(|a, b| a.bark() == b.bark())
        .map(|run| (Pass::Cores(run[0].bark()), run.len()));
    let mut passes: Vec<_> = cores.collect();
    let first_sheets = passes.len();
    for mut chunk in scenery.sheets.chunks(RUN) {
        while !chunk.is_empty() {
            let shape = chunk.iter().map(|sheet| sheet.shape).find(|shape| *shape != 0).unwrap_or(0);
            let count = chunk.iter().take_while(|sheet| [0, shape].contains(&sheet.shape)).count();
            let pass = Pass::Sheets {
                shape,
                has_tufts: chunk[..count].iter().any(|sheet| sheet.kind == Sheet::TUFT),
            };
            match passes.last_mut().filter(|last| last.0 == pass) {
                Some(last) => last.1 += count,
                None => passes.push((pass, count)),
            }
            chunk = &chunk[count..];
        }
    }
    let mut end = 0;
    let range = |(index, (pass, count)): (usize, (Pass, usize))| {
        end = count + if index == first_sheets { 0 } else { end };
        (pass, end - count..end)
    };
    passes.into_iter().enumerate().map(range).collect()
}
