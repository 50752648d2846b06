//! Sends the GPU what changes with each frame: bones, palettes, batches, the sky table and the uniforms.
//!
//! A batch is the per-instance data of one meshlet of one placed mesh. A subframe is one of the jittered renderings
//! whose mean is the picture.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{UVec2, Vec2, Vec4};
use half::f16;
use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::BufferUsages;

use super::batch::{PlantData, RasterBatch};
use super::bindings::{self, BindGroupLayouts, Samplers};
use super::raster_buffers::RasterBuffers;
use super::runs::{self, Runs};
use super::store::{self, Store};
use super::targets::{HDR_FORMAT, UNORM_FORMAT};
use super::texels;
use super::uniforms::{Jitter, Uniforms};
use crate::color;
use crate::environment::woodland::{MAP_CELLS, Woodland};
use crate::environment::{daylight::SKY_TABLE, noise};
use crate::render::gpu::{buffer::Buffer, device::Gpu, target::Target};
use crate::render::region::Region;
use crate::render::volume::VisibleSet;
use crate::render::volume::meshlet::DrawKind;
use crate::world::World;
use crate::world::mesh::meshlet::ITEMS;

/// Each set of uniforms starts at a multiple of this, as dynamic offsets must be multiples of 256.
const SLOT_BYTES: u32 = (size_of::<Uniforms>() as u32).next_multiple_of(256);
/// The offsets of the uniforms for the shadow map, and of those for the camera with no jitter.
pub const SUN_UNIFORMS: u32 = 0;
pub const CAMERA_UNIFORMS: u32 = SLOT_BYTES;
/// A rotated-grid pattern of offsets within a sample, for an export.
const JITTERS: [[f32; 2]; 4] = [[-0.125, -0.375], [0.125, 0.375], [0.375, -0.125], [-0.375, 0.125]];
/// A live frame's offsets follow the R2 low-discrepancy sequence, which advances by these fractions of a sample.
const LIVE_JITTER_STEP: Vec2 = Vec2::new(0.754_877_7, 0.569_840_3);
/// The numbers of live frames repeat with this period.
const LIVE_PERIOD: u32 = 256;
/// Each four subframes look through the ends of a cross on the lens, which is turned so far from the last.
const LENS_TURN_RADIANS: f32 = 0.97;

/// The offset of a subframe's uniforms.
pub fn subframe_uniforms(subframe: u32) -> u32 {
    CAMERA_UNIFORMS + (1 + subframe) * SLOT_BYTES
}

#[derive(Clone)]
pub struct Textures {
    /// The gusts, the palettes, the walls and the bones.
    pub frame_data: Target,
    pub noise: Target,
    /// The sky's radiance by direction, or a painted sky's gradient.
    pub sky_table: Target,
    /// How far a forest's crowns close over each place.
    canopy_cover: Target,
}

pub struct Uploads {
    pub textures: Textures,
    pub store: Store,
    pub batches: Buffer,
    pub grass_patches: Buffer,
    /// The indexes of the corners of a meshlet's quads.
    pub quad_indexes: Buffer,
    uniforms: Buffer,
    /// The woodland whose cover the texture holds.
    woodland: Arc<Woodland>,
    /// `None` without compute shaders.
    pub raster: Option<RasterBuffers>,
}

fn jitter(visible: &VisibleSet, subframe: u32) -> Jitter {
    let (subframes, has_blur) = (visible.world.quality.subframes, visible.world.blur > 0.0);
    let frame = visible.temporal.as_ref().map(|temporal| temporal.number % LIVE_PERIOD);
    let number = frame.unwrap_or(0) * subframes + subframe;
    let offset = match frame {
        Some(frame) if subframes == 1 => (LIVE_JITTER_STEP * frame as f32 + 0.5).fract() - 0.5,
        _ if subframes == 1 => Vec2::ZERO,
        // Opposite ends of the cross on the lens share their offset in the sample.
        _ => JITTERS[(if has_blur { number / 2 } else { number }) as usize % JITTERS.len()].into(),
    };
    let arm = [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y][subframe as usize % 4];
    // The square root spreads the crosses evenly over the area of the lens.
    let lens_radius = ((subframe / 4 * 4 + 2) as f32 / subframes as f32).sqrt();
    Jitter {
        number,
        offset,
        lens: Vec2::from_angle(LENS_TURN_RADIANS * (number / 4) as f32).rotate(arm) * lens_radius,
    }
}

impl Uploads {
    pub fn new(gpu: &Gpu) -> Self {
        let indexes: Vec<u16> = (0..ITEMS as u16 * DrawKind::Blades.quads() as u16)
            .flat_map(|quad| [0, 1, 2, 2, 1, 3].map(|corner| 4 * quad + corner))
            .collect();
        let mut quad_indexes = Buffer::new(gpu, BufferUsages::INDEX, 4);
        quad_indexes.write(gpu, &indexes);
        Self {
            textures: Textures {
                frame_data: store::data(gpu, None, &[]),
                noise: store::filled(
                    gpu,
                    UVec2::splat(noise::SIDE),
                    UNORM_FORMAT,
                    noise::TEXELS.as_flattened(),
                ),
                sky_table: store::texture(gpu, SKY_TABLE, HDR_FORMAT),
                canopy_cover: store::texture(gpu, UVec2::splat(MAP_CELLS), UNORM_FORMAT),
            },
            store: Store::default(),
            batches: Buffer::new(gpu, BufferUsages::VERTEX, 256),
            grass_patches: Buffer::new(gpu, BufferUsages::VERTEX, 256),
            quad_indexes,
            uniforms: Buffer::new(gpu, BufferUsages::UNIFORM, 4),
            woodland: Arc::default(),
            raster: gpu.has_compute.then(|| RasterBuffers::new(gpu)),
        }
    }

    pub fn all_textures(&self) -> impl Iterator<Item = &Target> {
        let Textures { frame_data, noise, sky_table, canopy_cover } = &self.textures;
        [frame_data, noise, sky_table, canopy_cover].into_iter().chain(self.store.textures())
    }

    /// Sends all but the uniforms and the compute rasteriser's data. Returns the meshes' draw calls and dispatches, and the
    /// batches of those dispatches.
    pub fn send_geometry(
        &mut self,
        gpu: &Gpu,
        layouts: &BindGroupLayouts,
        visible: &VisibleSet,
    ) -> (Runs, Vec<RasterBatch>) {
        let plants = self.send_frame_data(gpu, visible);
        self.send_sky_and_cover(gpu, &visible.world);
        self.store.sweep();
        let (runs, batches) = runs::build(visible, &plants, |plant| {
            self.store.mesh(gpu, layouts, &plant.mesh, &self.textures.noise)
        });
        self.batches.write(gpu, &batches.hardware);
        self.grass_patches.write(gpu, &visible.grass);
        self.store.bytes_sent += size_of_val(&batches.hardware[..])
            + size_of_val(&batches.compute[..])
            + size_of_val(&visible.grass[..]);
        (runs, batches.compute)
    }

    /// Returns where each plant's data start. Plants that share their poses share their texels.
    fn send_frame_data(&mut self, gpu: &Gpu, visible: &VisibleSet) -> Vec<PlantData> {
        let world = visible.world.as_ref();
        let (mut texels, mut palettes) = (texels::of_air(world.shot.wind.air()), Vec::new());
        for palette in &world.palettes {
            palettes.push(texels.len() as u32);
            texels.extend(palette.texels());
        }
        let (mut plants, mut known) = (Vec::new(), HashMap::new());
        for plant in &world.plants {
            let previous =
                visible.temporal.as_ref().and_then(|temporal| temporal.previous_poses.get(&plant.identity));
            let add_bones = || {
                texels.extend(plant.walls.iter().flat_map(texels::of_wall));
                // The ground's bone is at texel 0, and stands for all the bones of a plant that is not posed.
                let first = if plant.poses.is_empty() { 0 } else { texels.len() as u32 };
                for (index, (pose, bone)) in plant.poses.iter().zip(&plant.mesh.bones).enumerate() {
                    texels.extend(texels::of_bone(
                        pose,
                        previous.and_then(|previous| previous.poses.get(index)),
                        bone,
                    ));
                }
                first
            };
            plants.push(PlantData {
                bones_texel: *known.entry(plant.poses.as_ptr()).or_insert_with(add_bones),
                palette_texel: palettes[plant.palette],
                lean_change: previous.map_or(Vec2::ZERO, |previous| plant.lean - previous.lean),
            });
        }
        self.textures.frame_data = store::data(gpu, Some(self.textures.frame_data.clone()), &[&texels]);
        self.store.bytes_sent += size_of_val(&texels[..]);
        plants
    }

    fn send_sky_and_cover(&mut self, gpu: &Gpu, world: &World) {
        let woodland = &world.land.woodland;
        if world.land.has_forest() && !Arc::ptr_eq(&self.woodland, woodland) {
            let size = UVec2::splat(MAP_CELLS);
            store::write(gpu, &self.textures.canopy_cover, UVec2::ZERO, size, woodland.cover.as_flattened());
            self.store.bytes_sent += size_of_val(&woodland.cover[..]);
            self.woodland = woodland.clone();
        }
        let texel = |index: u32| match &world.land.painted {
            Some(gradient) => color::premultiplied(
                gradient.at(1.0 - (index / SKY_TABLE.x) as f32 / (SKY_TABLE.y - 1) as f32),
            ),
            None => (world.stage.daylight.table[index as usize] * world.shading.exposure).extend(1.0),
        };
        let halves = |texel: Vec4| texel.to_array().map(|value| f16::from_f32(value).to_bits());
        let sky: Vec<_> = (0..SKY_TABLE.element_product()).map(texel).map(halves).collect();
        store::write(gpu, &self.textures.sky_table, UVec2::ZERO, SKY_TABLE, bytemuck::cast_slice(&sky));
        self.store.bytes_sent += size_of_val(&sky[..]);
    }

    /// Sends the uniforms of the sun, of the camera and of each subframe.
    pub fn send_uniforms(&mut self, gpu: &Gpu, visible: &VisibleSet, region: Region) {
        let world = visible.world.as_ref();
        let (sun, camera) = (world.sun.thresholds, world.camera.thresholds);
        let subframes = (0..world.quality.subframes).map(|subframe| (jitter(visible, subframe), camera));
        // The shadows of thinned leaves would flicker if their subset changed, except in a still picture's long mean.
        let still_frame =
            visible.temporal.as_ref().filter(|temporal| temporal.is_still).map(|temporal| temporal.number);
        let for_sun = Jitter { number: still_frame.unwrap_or(0) / 4 % LIVE_PERIOD, ..Jitter::default() };
        let unjittered = Jitter { number: jitter(visible, 0).number, ..Jitter::default() };
        let mut bytes = Vec::new();
        for (jitter, thresholds) in [(for_sun, sun), (unjittered, camera)].into_iter().chain(subframes) {
            bytes.extend(bytemuck::bytes_of(&Uniforms::new(visible, region, jitter, thresholds)));
            bytes.resize(bytes.len().next_multiple_of(SLOT_BYTES as usize), 0u8);
        }
        self.uniforms.write(gpu, &bytes);
        self.store.bytes_sent += bytes.len();
    }

    /// Bind group 0.
    pub fn bind_frame(&self, gpu: &Gpu, layouts: &BindGroupLayouts, samplers: &Samplers) -> wgpu::BindGroup {
        let size = wgpu::BufferSize::new(size_of::<Uniforms>() as u64);
        let resources = [
            wgpu::BindingResource::Buffer(wgpu::BufferBinding {
                buffer: &self.uniforms.inner,
                offset: 0,
                size,
            }),
            TextureView(&self.textures.frame_data.view),
            TextureView(&self.textures.noise.view),
            Sampler(&samplers.repeat),
            TextureView(&self.textures.canopy_cover.view),
            Sampler(&samplers.clamp),
        ];
        bindings::bind(gpu, &layouts.frame, &resources)
    }
}
