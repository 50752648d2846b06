//! Every variant of every shader, for finding out whether a driver's compiler takes them all.

use super::device::Gpu;
use super::globals::FEW_MAPS;
use super::ink::Program;
use super::layer::LayerBuffers;
use super::pipelines::{Blend, Pass, Pipelines};
use super::volume::passes::{self as spatial, BYTES};
use crate::error::Result;
use crate::scene::settings::LeafShape;

const PAIRS: [(bool, bool); 4] = [(false, false), (false, true), (true, false), (true, true)];

/// Each with the layouts of its bind groups.
fn passes(layer: &LayerBuffers) -> Vec<(Pass, Vec<Option<&wgpu::BindGroupLayout>>)> {
    let mut flat = vec![Pass::Sky, Pass::Ground, Pass::Limbs];
    flat.extend(
        [false, true]
            .map(|has_lines| Pass::Tiles { has_lines })
            .into_iter()
            .chain(LeafShape::ALL.map(Pass::Leaves)),
    );
    let uniform = Some(&layer.uniform_layout);
    let mut groups = vec![(flat, vec![uniform]), (vec![Pass::Polygons, Pass::Outlines], vec![uniform; 2])];
    let inks = vec![Pass::TonedInk, Pass::ColoredInk, Pass::Hits];
    groups.extend(layer.ink.as_ref().map(|ink| (inks, vec![uniform, Some(&ink.read_layout)])));
    groups
        .into_iter()
        .flat_map(|(passes, layouts)| passes.into_iter().map(move |pass| (pass, layouts.clone())))
        .collect()
}

fn programs() -> impl Iterator<Item = Program> {
    PAIRS.into_iter().flat_map(|(one, other)| {
        let games = (0..=FEW_MAPS).map(move |few_maps| Program::Chaos {
            is_spatial: one,
            colors_by_map: other,
            few_maps,
        });
        games.chain([Program::Impostor { has_wide_splats: one, is_toned: other }])
    })
}

/// Returns how many there are for this device.
pub async fn build_all(gpu: &Gpu) -> Result<usize> {
    let scopes = [wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::Validation];
    let [outer, inner] = scopes.map(|filter| gpu.device.push_error_scope(filter));
    let (layer, mut volume, mut count) =
        (LayerBuffers::new(gpu), super::volume::pipelines::Pipelines::new(gpu), 0);
    // With every effect, a pipeline holds all the code that it can.
    volume.effects = super::volume::effects::Effects::ALL;
    for pass in spatial::Pass::all() {
        volume.get(pass, BYTES);
        count += 1;
    }
    for (pass, layouts) in passes(&layer) {
        Pipelines::new(wgpu::TextureFormat::Rgba8Unorm).get(gpu, pass, Blend::Over, &layouts);
        count += 1;
    }
    for (program, ink) in programs().zip(layer.ink.iter().cycle()) {
        program.make(gpu, &layer.uniform_layout, &ink.write_layout);
        count += 1;
    }
    match inner.pop().await.or(outer.pop().await) {
        Some(error) => Err(gpu.fail(&error.to_string())),
        None => gpu.check().map(|()| count),
    }
}
