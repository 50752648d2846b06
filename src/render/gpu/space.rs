//! Draws a figure with volume: the land, its shadow there, the cores of thick limbs, and then every sheet.

use std::ops::Range;

use glam::{UVec2, Vec4};
use wgpu::{BufferUsages, TextureUsages};

use super::buffer::Buffer;
use super::device::Gpu;
use super::pipelines::{Blend, DEPTH_FORMAT, Pass, Pipelines};
use super::target::Target;
use super::world::{SKY_SAMPLES, World};
use crate::color;
use crate::render::region::Region;
use crate::render::volume::instances::Sheet;
use crate::render::volume::land::Land;
use crate::render::volume::pictures::{ABREAST, COLUMNS, Picture};
use crate::render::volume::{Scenery, shadow, tuft};

/// Twins of those in `shaders/terrain.wgsl`.
const TERRAIN_COLUMNS: u32 = 48;
const TERRAIN_ROWS: usize = 56;
/// So many sheets in a row are worth a change to a cheaper pipeline.
const RUN: usize = 128;

pub struct Space {
    gpu: Gpu,
    world: Buffer,
    cores: Buffer,
    sheets: Buffer,
    shadow: wgpu::Texture,
    tufts: wgpu::Texture,
    /// What that holds.
    pictures: [Option<Picture>; COLUMNS as usize],
    pub layout: wgpu::BindGroupLayout,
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
        let tufts = Target::with(
            gpu,
            tuft::SHEET * UVec2::new(ABREAST, COLUMNS / ABREAST),
            wgpu::TextureFormat::Rgba8Unorm,
            usage,
        );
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
            pictures: [None; COLUMNS as usize],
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
            fill(gpu, &self.shadow, UVec2::ZERO, UVec2::splat(shadow::SIDE as u32), &scenery.shadow.texels);
        }
        for (column, picture) in &scenery.pictures {
            if self.pictures[usize::from(*column)].replace(*picture) != Some(*picture) {
                let corner =
                    tuft::SHEET * UVec2::new(u32::from(*column) % ABREAST, u32::from(*column) / ABREAST);
                fill(gpu, &self.tufts, corner, tuft::SHEET, picture.texels().as_flattened());
            }
        }
        let depth = self.depth.take().filter(|depth| depth.size() == region.size);
        let depth = depth.unwrap_or_else(|| {
            Target::with(gpu, region.size, DEPTH_FORMAT, TextureUsages::RENDER_ATTACHMENT)
        });

        let clear = self.lay_land(&scenery.land, region, target, pipelines, encoder);
        let mut render = target.begin_with_depth(encoder, clear, Some(&depth));
        render.set_bind_group(0, &self.group, &[]);
        let shadow = has_shadow.then_some(if scenery.land.relief > 0.0 {
            (Pass::Terrain, 0..TERRAIN_ROWS)
        } else {
            (Pass::Shadow { has_pot: scenery.land.pot.w > 0.0 }, 0..1)
        });
        let draws =
            runs(scenery).into_iter().chain(scenery.swatch.map(|bark| (Pass::Swatch(bark as u8), 0..1)));
        for (pass, range) in shadow.into_iter().chain(draws) {
            let (blend, buffer) = match pass {
                Pass::Cores(_) => (Blend::Over, Some(&self.cores)),
                Pass::Sheets { .. } => (Blend::Over, Some(&self.sheets)),
                Pass::Terrain | Pass::Swatch(_) => (Blend::Over, None),
                _ => (Blend::Multiply, None),
            };
            render.set_pipeline(pipelines.get(&self.gpu, pass, blend, &[Some(&self.layout)]));
            if let Some(buffer) = buffer {
                render.set_vertex_buffer(0, buffer.inner.slice(range.start as u64 * pass.stride()..));
            }
            render.draw(
                0..if pass == Pass::Terrain { 2 * TERRAIN_COLUMNS + 2 } else { 4 },
                0..range.len() as u32,
            );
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
                let passes = [
                    (Pass::Heavens, land.sun.is_some_and(|sun| sun.y < 0.6) && land.inverse_distance > 0.0),
                    (Pass::Land { has_pot: land.pot.w > 0.0 }, land.has_ground()),
                    (Pass::Pot, land.pot.w > 0.0),
                ];
                for (pass, _) in passes.into_iter().filter(|(_, is_wanted)| *is_wanted) {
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

fn fill(gpu: &Gpu, texture: &wgpu::Texture, corner: UVec2, size: UVec2, bytes: &[u8]) {
    let to = wgpu::TexelCopyTextureInfo {
        origin: wgpu::Origin3d { x: corner.x, y: corner.y, z: 0 },
        ..texture.as_image_copy()
    };
    let layout = wgpu::TexelCopyBufferLayout {
        bytes_per_row: Some(bytes.len() as u32 / size.y),
        ..Default::default()
    };
    gpu.queue.write_texture(
        to,
        bytes,
        layout,
        wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 },
    );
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
                has_tufts: chunk[..count].iter().any(Sheet::is_pictured),
                has_facets: chunk[..count].iter().any(|sheet| sheet.kind == Sheet::FACET),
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
