//! Turns the meshlets that culling has selected into batches, and groups those into runs. A batch is the GPU's data for
//! one meshlet of one placed mesh, and a run is one draw call or one dispatch.

use std::ops::Range;

use super::batch::{Batch, PlantData, RasterBatch};
use super::program::Overrides;
use crate::render::volume::VisibleSet;
use crate::render::volume::cull::Selection;
use crate::render::volume::meshlet::{DrawKind, VisibleMeshlet};
use crate::scene::settings::{Bark, LeafShape};
use crate::world::World;
use crate::world::instance::Instance;

/// The most workgroups of one dispatch, on every adapter.
const MAX_WORKGROUPS: usize = 65_535;

/// What chooses among the variants of a mesh's programs.
#[derive(Clone, Copy)]
pub struct Material {
    pub leaf_shape: LeafShape,
    /// Some of the leaves are flowers.
    pub is_in_flower: bool,
    pub bark: Bark,
    /// The faces are too large for the shadow map's warp to be interpolated across them.
    pub has_large_faces: bool,
}

impl Material {
    fn of(world: &World, plant: &Instance) -> Self {
        Self {
            leaf_shape: plant.mesh.leaf_form.map_or(LeafShape::Leaf, |form| form.shape),
            is_in_flower: world.palettes[plant.palette].is_in_flower,
            bark: plant.mesh.bark,
            has_large_faces: plant.mesh.has_large_faces,
        }
    }

    pub fn leaf_style(self) -> Overrides {
        [Some(("SHAPE", self.leaf_shape as u32)), Some(("IN_FLOWER", self.is_in_flower.into()))]
    }
}

/// Consecutive batches of one kind and one mesh.
pub struct Run {
    pub kind: DrawKind,
    pub material: Material,
    /// Bind group 1, with the mesh's texture.
    pub mesh: wgpu::BindGroup,
    /// A range of `Batches::hardware`, or for the compute rasteriser of `Batches::compute`.
    pub batches: Range<u32>,
}

pub struct Runs {
    /// For the hardware rasteriser.
    pub camera: Vec<Run>,
    pub sun: Vec<Run>,
    /// For the compute rasteriser: the camera's leaves by wave, its twigs, and the sun's of both.
    pub leaf_waves: Vec<Vec<Run>>,
    pub twigs: Vec<Run>,
    pub small_casters: Vec<Run>,
}

#[derive(Default)]
pub struct Batches {
    pub hardware: Vec<Batch>,
    pub compute: Vec<RasterBatch>,
}

/// `plants` has an entry for each of the world's instances, and `bind` gives the bind group of an instance's mesh.
pub fn build(
    visible: &VisibleSet,
    plants: &[PlantData],
    mut bind: impl FnMut(&Instance) -> wgpu::BindGroup,
) -> (Runs, Batches) {
    let (world, mut batches) = (visible.world.as_ref(), Batches::default());
    let plant_of = |meshlet: &VisibleMeshlet| &world.plants[meshlet.plant as usize];
    let batch_of =
        |meshlet: &VisibleMeshlet| Batch::new(plant_of(meshlet), plants[meshlet.plant as usize], meshlet);
    // Groups meshlets whose batches start at `first`.
    let mut runs_of = |meshlets: &mut dyn Iterator<Item = &VisibleMeshlet>, first: usize| {
        let (mut runs, mut last) = (Vec::<Run>::new(), None);
        for (index, meshlet) in (first as u32..).zip(meshlets) {
            let (plant, kind) = (plant_of(meshlet), meshlet.kind);
            let is_same = last.replace((kind, plant.mesh.id)) == Some((kind, plant.mesh.id));
            match runs.last_mut().filter(|run| is_same && run.batches.len() < MAX_WORKGROUPS) {
                Some(run) => run.batches.end += 1,
                None => runs.push(Run {
                    kind,
                    material: Material::of(world, plant),
                    mesh: bind(plant),
                    batches: index..index + 1,
                }),
            }
        }
        runs
    };

    let [camera, sun] = [&visible.seen, &visible.shadow_casters].map(|Selection { hardware, .. }| {
        let first = batches.hardware.len();
        batches.hardware.extend(hardware.iter().map(batch_of));
        runs_of(&mut hardware.iter(), first)
    });

    let in_waves = &visible.waves.meshlets;
    batches
        .compute
        .extend(in_waves.iter().map(|place| RasterBatch::in_wave(batch_of(&place.meshlet), place)));
    let mut of_wave = |range: &Range<usize>| {
        runs_of(&mut in_waves[range.clone()].iter().map(|place| &place.meshlet), range.start)
    };
    let leaf_waves = visible.waves.waves.iter().map(|wave| of_wave(&wave.meshlets)).collect();

    let casters = &visible.shadow_casters;
    let [twigs, leaf_casters, twig_casters] =
        [&visible.seen.short_twigs, &casters.small_leaves, &casters.short_twigs].map(|meshlets| {
            let first = batches.compute.len();
            batches.compute.extend(meshlets.iter().map(batch_of).map(RasterBatch::new));
            runs_of(&mut meshlets.iter(), first)
        });
    let small_casters = leaf_casters.into_iter().chain(twig_casters).collect();
    (Runs { camera, sun, leaf_waves, twigs, small_casters }, batches)
}
