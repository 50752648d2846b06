//! Lists every variant of every pipeline, so that a window can compile them ahead of need, and a check can find whether
//! a driver accepts them all.

use super::device::Gpu;
use super::globals::FEW_MAPS;
use super::layer::LayerBuffers;
use super::pass::{Blend, Pass};
use super::pipelines::{Pipelines, Program};
use super::volume::Volume;
use crate::error::Result;
use crate::scene::settings::LeafShape;

const PAIRS: [(bool, bool); 4] = [(false, false), (false, true), (true, false), (true, true)];

/// Every flat pass, with the layouts of its bind groups.
fn passes(layer: &LayerBuffers) -> Vec<(Pass, Vec<wgpu::BindGroupLayout>)> {
    let mut flat = vec![Pass::Sky, Pass::Ground, Pass::Limbs];
    flat.extend(
        [false, true]
            .map(|has_lines| Pass::Tiles { has_lines })
            .into_iter()
            .chain(LeafShape::ALL.map(Pass::Leaves)),
    );
    let uniform = &layer.uniform_layout;
    let mut groups = vec![(flat, vec![uniform]), (vec![Pass::Polygons, Pass::Outlines], vec![uniform; 2])];
    let inks = vec![Pass::TonedInk, Pass::ColoredInk, Pass::Hits];
    groups.extend(layer.ink.as_ref().map(|ink| (inks, vec![uniform, &ink.read_layout])));
    groups
        .into_iter()
        .flat_map(|(passes, layouts)| {
            passes.into_iter().map(move |pass| (pass, layouts.iter().copied().cloned().collect()))
        })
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

/// A job for each pipeline of flat figures, which compiles it.
pub fn flat(gpu: &Gpu, pipelines: &Pipelines) -> Vec<Box<dyn FnOnce() + Send>> {
    let (layer, mut all) = (LayerBuffers::new(gpu), Vec::<Box<dyn FnOnce() + Send>>::new());
    for (pass, layouts) in passes(&layer) {
        let blends = match pass {
            Pass::Sky => &[Blend::Replace, Blend::Under][..],
            Pass::Ground => &[Blend::Over, Blend::Under],
            Pass::Polygons | Pass::Limbs => &[Blend::Over, Blend::Merge],
            _ => &[Blend::Over],
        };
        for blend in blends {
            let (gpu, pipelines, layouts) = (gpu.clone(), pipelines.clone(), layouts.clone());
            all.push(Box::new(move || {
                pipelines.get(&gpu, pass, *blend, &layouts.iter().map(Some).collect::<Vec<_>>());
            }));
        }
    }
    for (program, ink) in programs().zip(layer.ink.iter().cycle()) {
        let (gpu, pipelines) = (gpu.clone(), pipelines.clone());
        let layouts = [&layer.uniform_layout, &ink.write_layout].map(Clone::clone);
        all.push(Box::new(move || drop(pipelines.program(&gpu, program, layouts.each_ref()))));
    }
    all
}

/// Compiles every variant that this device can have, and returns their number.
pub async fn build_all(gpu: &Gpu) -> Result<usize> {
    let scopes = [wgpu::ErrorFilter::Internal, wgpu::ErrorFilter::Validation];
    let [outer, inner] = scopes.map(|filter| gpu.device.push_error_scope(filter));
    let mut count = Volume::new(gpu).compile_all();
    for make in flat(gpu, &Pipelines::new(wgpu::TextureFormat::Rgba8Unorm)) {
        make();
        count += 1;
    }
    match inner.pop().await.or(outer.pop().await) {
        Some(error) => Err(gpu.fail(&error.to_string())),
        None => gpu.check().map(|()| count),
    }
}
