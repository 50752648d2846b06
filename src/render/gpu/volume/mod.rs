//! Draws a figure with volume: the shadow map, the air, the surfaces that are seen, their light, and the mean of
//! each pixel's samples.

pub mod effects;
pub mod passes;
pub mod pipelines;
mod store;
mod texels;
pub mod uniforms;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use glam::{UVec2, Vec2, Vec4};
use half::f16;
use wgpu::AddressMode::{ClampToEdge, Repeat};
use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::FilterMode::{Linear, Nearest};
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::{buffer::Buffer, device::Gpu, stopwatch::Stopwatch, target::Target};
use crate::color;
use crate::render::region::Region;
use crate::render::volume::Scenery;
use crate::render::volume::mesh::meshlet::ITEMS;
use crate::render::volume::select::{Batch, Kind};
use crate::scene::settings::Bark;
use crate::world::woodland::{MAP_CELLS, Woodland};
use crate::world::{daylight::SKY_TABLE, noise};
use effects::Effects;
use passes::{BYTES, DEPTH, IN_FLOWER, LARGE_FACES, LINEAR, Pass, SURFACES};
use pipelines::Pipelines;
use store::Store;
use uniforms::Uniforms;

/// Twins of those in `shaders/volume/ground.wgsl`.
const GROUND_COLUMNS: u32 = 64;
const GROUND_RINGS: u32 = 56;
/// Each set of uniforms starts at a multiple of this.
const SLOT_BYTES: usize = 768;
/// Where in a sample each of up to four passes looks.
const JITTERS: [[f32; 2]; 4] = [[-0.125, -0.375], [0.125, 0.375], [0.375, -0.125], [-0.375, 0.125]];

/// Batches of one pipeline and one mesh.
struct Run {
    pass: Pass,
    mesh: wgpu::BindGroup,
    batches: Range<u32>,
}

pub struct Volume {
    gpu: Gpu,
    pub pipelines: Pipelines,
    pub store: Store,
    pub stopwatch: Stopwatch,
    uniforms: Buffer,
    batches: Buffer,
    grass: Buffer,
    /// The corners of a meshlet's quads.
    quads: Buffer,
    noise: Target,
    /// One that repeats, one for the shadow map, one that stops at the edges, and one that does not blend either.
    samplers: [wgpu::Sampler; 4],
    frame_data: Option<Target>,
    sky: Target,
    /// The map of a forest, and the woodland that it is of.
    cover: (Target, Arc<Woodland>),
    /// The shadow map, the air, the depth, the surfaces' paint, their colours, the shafts, the mean of many passes, and
    /// the surfaces' exposure.
    targets: [Option<Target>; 8],
    /// How many frames have been gathered one over another.
    gathered: u32,
}

fn halves(values: Vec4) -> [u16; 4] {
    values.to_array().map(|value| f16::from_f32(value).to_bits())
}

/// What is drawn next is blended with this weight into the mean of what has been.
fn weigh(render: &mut wgpu::RenderPass, share: f32) {
    let share = share.into();
    render.set_blend_constant(wgpu::Color { r: share, g: share, b: share, a: share });
}

impl Volume {
    pub fn new(gpu: &Gpu) -> Self {
        let sampler = |address, filter, compare| {
            gpu.device.create_sampler(&wgpu::SamplerDescriptor {
                address_mode_u: address,
                address_mode_v: address,
                mag_filter: filter,
                min_filter: filter,
                compare,
                ..Default::default()
            })
        };
        let corners: Vec<u16> = (0..ITEMS as u16 * Kind::Blades.quads() as u16)
            .flat_map(|quad| [0, 1, 2, 2, 1, 3].map(|corner| 4 * quad + corner))
            .collect();
        let mut quads = Buffer::new(gpu, BufferUsages::INDEX, 4);
        quads.write(gpu, &corners);
        Self {
            gpu: gpu.clone(),
            pipelines: Pipelines::new(gpu),
            store: Store::default(),
            stopwatch: Stopwatch::default(),
            uniforms: Buffer::new(gpu, BufferUsages::UNIFORM, 4),
            batches: Buffer::new(gpu, BufferUsages::VERTEX, 256),
            grass: Buffer::new(gpu, BufferUsages::VERTEX, 256),
            quads,
            noise: store::picture(gpu, UVec2::splat(noise::SIDE), BYTES, noise::TEXELS.as_flattened()),
            samplers: [
                sampler(Repeat, Linear, None),
                sampler(ClampToEdge, Linear, Some(wgpu::CompareFunction::GreaterEqual)),
                sampler(ClampToEdge, Linear, None),
                sampler(ClampToEdge, Nearest, None),
            ],
            frame_data: None,
            sky: store::texture(gpu, SKY_TABLE, LINEAR),
            cover: (store::texture(gpu, UVec2::splat(MAP_CELLS), BYTES), Arc::default()),
            targets: Default::default(),
            gathered: 0,
        }
    }

    fn target(&mut self, slot: usize, size: UVec2, format: TextureFormat) -> Target {
        let old =
            self.targets[slot].take().filter(|old| old.size() == size && old.texture.format() == format);
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        self.targets[slot].insert(old.unwrap_or_else(|| Target::with(&self.gpu, size, format, usage))).clone()
    }

    /// Sends the bones, the palettes, the batches and the sky. Returns the runs of the camera and of the sun.
    fn send(&mut self, scenery: &Scenery) -> [Vec<Run>; 2] {
        let (gpu, mut texels) = (&self.gpu, texels::of_air(scenery.wind.air()));
        let palettes: Vec<u32> = scenery
            .palettes
            .iter()
            .map(|palette| (texels.len() as u32, texels.extend(palette.texels())).0)
            .collect();
        let (mut starts, mut known) = (Vec::new(), HashMap::new());
        for plant in &scenery.plants {
            let add = || {
                texels.extend(plant.walls.iter().flat_map(texels::of_wall));
                let first = if plant.poses.is_empty() { 0 } else { texels.len() as u32 };
                let bones = plant.poses.iter().zip(&plant.mesh.bones);
                texels.extend(bones.flat_map(|(pose, bone)| texels::of_bone(pose, bone)));
                first
            };
            starts.push([*known.entry(plant.poses.as_ptr()).or_insert_with(add), palettes[plant.palette]]);
        }
        let woodland = &scenery.land.woodland;
        if scenery.land.has_forest() && !Arc::ptr_eq(&self.cover.1, woodland) {
            store::write(
                gpu,
                &self.cover.0,
                UVec2::ZERO,
                UVec2::splat(MAP_CELLS),
                woodland.cover.as_flattened(),
            );
            self.store.bytes_sent += size_of_val(&woodland.cover[..]);
            self.cover.1 = woodland.clone();
        }
        self.frame_data = Some(store::data(gpu, self.frame_data.take(), &[&texels]));
        self.store.sweep();
        let mut batches: Vec<Batch> = Vec::new();
        let runs = [0, 1].map(|view| {
            let mesh = |plant: u32| &scenery.plants[plant as usize].mesh;
            let run = |picks: &[crate::render::volume::select::Pick]| {
                let (kind, mesh, first) = (picks[0].kind, mesh(picks[0].plant), batches.len() as u32);
                batches.extend(picks.iter().map(|pick| {
                    scenery.plants[pick.plant as usize].batch(pick, starts[pick.plant as usize])
                }));
                let style = match kind {
                    Kind::Blades | Kind::Leaves => {
                        let palette = &scenery.palettes[scenery.plants[picks[0].plant as usize].palette];
                        mesh.spray.map_or(1, |spray| spray.shape as u8)
                            + IN_FLOWER * u8::from(palette.is_in_flower)
                    }
                    Kind::Faces if view == 1 && mesh.has_large_faces => LARGE_FACES,
                    _ if kind.grid().is_some() && view == 0 => mesh.bark as u8,
                    _ => 0,
                };
                let mesh = self.store.mesh(gpu, self.pipelines.layout(1), mesh, &self.noise);
                Run {
                    pass: Pass::Plant { kind, style, is_shadow: view == 1 },
                    mesh,
                    batches: first..batches.len() as u32,
                }
            };
            scenery.picks[view]
                .chunk_by(|a, b| a.kind == b.kind && mesh(a.plant).id == mesh(b.plant).id)
                .map(run)
                .collect()
        });
        self.batches.write(gpu, &batches);
        self.grass.write(gpu, &scenery.grass);
        let sky = |index: u32| match &scenery.land.painted {
            Some(gradient) => color::premultiplied(
                gradient.at(1.0 - (index / SKY_TABLE.x) as f32 / (SKY_TABLE.y - 1) as f32),
            ),
            None => (scenery.daylight.table[index as usize] * scenery.shading.exposure).extend(1.0),
        };
        let sky: Vec<_> = (0..SKY_TABLE.element_product()).map(sky).map(halves).collect();
        store::write(gpu, &self.sky, UVec2::ZERO, SKY_TABLE, bytemuck::cast_slice(&sky));
        self.store.bytes_sent += size_of_val(&texels[..])
            + size_of_val(&batches[..])
            + size_of_val(&scenery.grass[..])
            + size_of_val(&sky[..]);
        runs
    }

    /// The first slot is the sun's, the second the camera's own, and then each pass has one.
    fn send_uniforms(&mut self, scenery: &Scenery, region: Region, is_gathering: bool) -> wgpu::BindGroup {
        let (plain, passes) =
            (Uniforms::new(scenery, region, 0, Vec2::ZERO, Vec2::ZERO), scenery.quality.passes);
        let of_pass = |pass: u32| {
            let number = if is_gathering { self.gathered * passes + pass } else { pass };
            // Each four passes look through a cross on the lens, whose opposite ends share their place in the sample.
            let place = if scenery.blur > 0.0 { number / 2 } else { number };
            let jitter =
                if passes > 1 || is_gathering { Vec2::from(JITTERS[place as usize % 4]) } else { Vec2::ZERO };
            let arm = [Vec2::X, Vec2::NEG_X, Vec2::Y, Vec2::NEG_Y][pass as usize % 4];
            let lens = Vec2::from_angle(0.97 * (number / 4) as f32).rotate(arm)
                * ((pass / 4 * 4 + 2) as f32 / passes as f32).sqrt();
            Uniforms::new(scenery, region, number % passes.max(4), jitter, lens)
        };
        let mut bytes = Vec::new();
        for uniforms in [plain.for_shadows(scenery), plain].into_iter().chain((0..passes).map(of_pass)) {
            bytes.extend(bytemuck::bytes_of(&uniforms));
            bytes.resize(bytes.len().next_multiple_of(SLOT_BYTES), 0u8);
        }
        self.uniforms.write(&self.gpu, &bytes);
        self.store.bytes_sent += bytes.len();
        let slot = wgpu::BufferBinding {
            buffer: &self.uniforms.inner,
            offset: 0,
            size: wgpu::BufferSize::new(size_of::<Uniforms>() as u64),
        };
        let data = self.frame_data.as_ref().unwrap_or(&self.noise);
        let resources = [
            wgpu::BindingResource::Buffer(slot),
            TextureView(&data.view),
            TextureView(&self.noise.view),
            Sampler(&self.samplers[0]),
            TextureView(&self.cover.0.view),
            Sampler(&self.samplers[2]),
            Sampler(&self.samplers[3]),
        ];
        store::bind(&self.gpu, self.pipelines.layout(0), &resources)
    }

    fn draw_runs<'a>(
        &mut self,
        render: &mut wgpu::RenderPass,
        runs: impl Iterator<Item = &'a Run>,
        format: TextureFormat,
    ) {
        render.set_index_buffer(self.quads.inner.slice(..), wgpu::IndexFormat::Uint16);
        render.set_vertex_buffer(0, self.batches.inner.slice(..));
        for Run { pass, mesh, batches } in runs {
            render.set_pipeline(&self.pipelines.get(*pass, format));
            render.set_bind_group(1, mesh, &[]);
            let Pass::Plant { kind, .. } = *pass else { continue };
            match kind.grid() {
                // One strip, with two more vertices to get from each row to the next.
                Some([sides, rows]) => render.draw(0..(2 * sides + 4) * rows - 2, batches.clone()),
                None if kind == Kind::Faces => render.draw(0..3 * ITEMS as u32, batches.clone()),
                None => render.draw_indexed(0..6 * ITEMS as u32 * kind.quads(), 0, batches.clone()),
            }
        }
    }

    fn draw_land(&mut self, render: &mut wgpu::RenderPass, scenery: &Scenery, format: TextureFormat) {
        if !scenery.grass.is_empty() {
            render.set_pipeline(&self.pipelines.get(Pass::Grass, format));
            render.set_vertex_buffer(0, self.grass.inner.slice(..));
            render.draw_indexed(0..6 * ITEMS as u32, 0, 0..scenery.grass.len() as u32);
        }
        if scenery.land.has_ground() {
            render.set_pipeline(&self.pipelines.get(Pass::Ground, format));
            render.draw(0..2 * GROUND_COLUMNS + 2, 0..GROUND_RINGS);
        }
    }

    fn fill(&mut self, render: &mut wgpu::RenderPass, pass: Pass, format: TextureFormat) {
        render.set_pipeline(&self.pipelines.get(pass, format));
        render.draw(0..3, 0..1);
    }

    /// With a `memory` above 0, that share of what the target holds stays in it, so that frames gather samples.
    pub fn draw(
        &mut self,
        scenery: &Scenery,
        region: Region,
        target: &Target,
        memory: f32,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let (quality, land, format) = (&scenery.quality, &scenery.land, target.texture.format());
        let ([seen, cast], samples) = (self.send(scenery), uniforms::samples(scenery, region));
        let frame = self.send_uniforms(scenery, region, memory > 0.0);
        self.gathered = self.gathered.wrapping_add(1) % 4;
        let slot = |index: u32| [index * SLOT_BYTES as u32];
        let has_blur = scenery.blur > 0.0;
        let is_direct = quality.factor == 1.0 && !has_blur && memory == 0.0;
        let shadows = self.target(0, UVec2::splat(quality.shadow_side), DEPTH);
        let (effects, cells) = (Effects::of(scenery), samples / quality.cloud_px + 4);
        self.pipelines.effects = effects;
        let fixed =
            [Pass::Air, Pass::Sky, Pass::Light].into_iter().chain(land.has_ground().then_some(Pass::Ground));
        self.pipelines.prepare(seen.iter().chain(&cast).map(|run| run.pass).chain(fixed), format);
        let air = self.target(1, cells, format);
        // Its last texel is the sun's.
        let shafts = self.target(5, if effects.has(Effects::MIST) { cells + 1 } else { UVec2::ONE }, BYTES);
        // Eight bits would lose the small share that each of many passes adds.
        let mean = (quality.passes > 4).then(|| self.target(6, target.size(), LINEAR));
        let (depth, surfaces) = (self.target(2, samples, DEPTH), self.target(3, samples, SURFACES));
        let exposures = self.target(7, samples, SURFACES);
        let colors = if is_direct { target.clone() } else { self.target(4, samples, format) };
        let pictures = |pictures| store::bind_pictures(&self.gpu, self.pipelines.layout(1), pictures);
        let data = self.frame_data.as_ref().unwrap_or(&self.noise);
        let (blank, lit) = (pictures([data, &self.sky, &self.sky]), pictures([&surfaces, &air, &air]));
        let resolved = (!is_direct).then(|| pictures([data, &colors, &colors]));
        let [shadow_map, unshafted] = [&shafts, &self.noise].map(|third| {
            let resources = [
                TextureView(&shadows.view),
                Sampler(&self.samplers[1]),
                TextureView(&third.view),
                TextureView(&exposures.view),
            ];
            store::bind(&self.gpu, self.pipelines.layout(2), &resources)
        });
        let of_mean = mean.as_ref().map(|mean| pictures([data, mean, mean]));
        let is_twigs = |run: &&Run| matches!(run.pass, Pass::Plant { kind: Kind::Twigs, .. });

        let mut render =
            Target::begin_timed(&[], Some((&shadows, true)), encoder, self.stopwatch.lap("shadows"));
        render.set_bind_group(0, &frame, &slot(0));
        self.draw_runs(&mut render, cast.iter(), format);
        drop(render);
        let has_shafts = effects.has(Effects::MIST | Effects::GLARE);
        let coarse = [("shafts", &shafts, &unshafted, Pass::Shafts), ("air", &air, &shadow_map, Pass::Air)];
        for (name, target, shadows, pass) in coarse.into_iter().skip((!has_shafts).into()) {
            let mut render = Target::begin_timed(&[target], None, encoder, self.stopwatch.lap(name));
            render.set_bind_group(0, &frame, &slot(1));
            render.set_bind_group(1, &blank, &[]);
            render.set_bind_group(2, shadows, &[]);
            self.fill(&mut render, pass, target.texture.format());
        }
        for pass in 0..quality.passes {
            let mut render = Target::begin_timed(
                &[&surfaces, &exposures],
                Some((&depth, true)),
                encoder,
                self.stopwatch.lap("surfaces"),
            );
            render.set_bind_group(0, &frame, &slot(2 + pass));
            self.draw_runs(&mut render, seen.iter().filter(|run| !is_twigs(run)), format);
            render.set_bind_group(1, &blank, &[]);
            self.draw_land(&mut render, scenery, format);
            drop(render);

            let mut render =
                Target::begin_timed(&[&colors], Some((&depth, false)), encoder, self.stopwatch.lap("light"));
            render.set_bind_group(0, &frame, &slot(2 + pass));
            render.set_bind_group(1, &lit, &[]);
            render.set_bind_group(2, &shadow_map, &[]);
            weigh(&mut render, 1.0 / (pass + 1) as f32);
            self.fill(&mut render, Pass::Sky, format);
            self.fill(&mut render, Pass::Light, format);
            // Twigs smooth their own edges, so they are drawn once, unless each pass is a view of its own.
            if !has_blur && pass + 1 < quality.passes {
                continue;
            }
            render.set_bind_group(0, &frame, &slot(if has_blur { 2 + pass } else { 1 }));
            self.draw_runs(&mut render, seen.iter().filter(is_twigs), format);
            drop(render);

            let Some(resolved) = &resolved else { continue };
            // What the target held counts as so many passes.
            let before = if mean.is_some() { 0.0 } else { memory / (1.0 - memory) * quality.passes as f32 };
            let share = if has_blur { 1.0 / (before + pass as f32 + 1.0) } else { 1.0 - memory };
            self.resolve(
                [&frame, resolved],
                quality.factor as u8,
                mean.as_ref().unwrap_or(target),
                share,
                encoder,
            );
        }
        if let Some(mean) = &of_mean {
            self.resolve([&frame, mean], 1, target, 1.0 - memory, encoder);
        }
    }

    /// Of its textures.
    pub fn bytes_held(&self) -> u64 {
        let own = self.targets.iter().flatten().chain(&self.frame_data).chain([
            &self.noise,
            &self.sky,
            &self.cover.0,
        ]);
        own.chain(self.store.textures()).map(Target::bytes).sum()
    }

    /// Blends a `share` of the mean of a picture's samples into a target. The groups are the frame's and the picture's.
    fn resolve(
        &mut self,
        groups: [&wgpu::BindGroup; 2],
        factor: u8,
        target: &Target,
        share: f32,
        encoder: &mut wgpu::CommandEncoder,
    ) {
        let mut render = Target::begin_timed(&[target], None, encoder, self.stopwatch.lap("resolve"));
        weigh(&mut render, share);
        render.set_bind_group(0, groups[0], &[SLOT_BYTES as u32]);
        render.set_bind_group(1, groups[1], &[]);
        self.fill(&mut render, Pass::Resolve(factor, share < 1.0), target.texture.format());
    }

    pub fn draw_swatch(&mut self, bark: Bark, target: &Target, encoder: &mut wgpu::CommandEncoder) {
        self.fill(
            &mut target.begin(encoder, Some(Vec4::ZERO)),
            Pass::Swatch(bark as u8),
            target.texture.format(),
        );
    }
}
