//! The compute rasteriser's kernels for leaves, triangles and twigs, which the shadow, leaf and twig passes share.

use wgpu::TextureFormat;

use super::effects::{OF_SHADING, WALLS};
use super::geometry::for_every_material;
use super::program::{Groups, Output, Program, Variant};
use super::runs::{Material, Run};
use super::step::{Dispatch, RasterJob};
use super::targets::HDR_FORMAT;
use crate::render::volume::meshlet::DrawKind;

/// What leaves are rasterised for.
#[derive(Clone, Copy, PartialEq)]
pub enum LeafTarget {
    ShadowMap,
    Camera,
    /// The camera, where the occlusion mask lets them show.
    OccludedCamera,
}

/// The kernel for a kind of small leaves, or for small triangles.
pub fn leaves(kind: DrawKind, material: Material, target: LeafTarget) -> Variant {
    let kernel = |shader, entry, own_override| Program {
        overrides: [Some(("IS_OCCLUDED", (target == LeafTarget::OccludedCamera).into())), own_override],
        output: Output::Compute { is_shadow: target == LeafTarget::ShadowMap },
        effects: WALLS,
        ..Program::kernel(shader, entry)
    };
    if kind == DrawKind::SmallFaces {
        return kernel("volume/raster/faces.wgsl", "rasterize_faces", None).into();
    }
    let has_outline = kind == DrawKind::SmallLeaves;
    let program =
        kernel("volume/raster/leaves.wgsl", "rasterize_leaves", Some(("HAS_OUTLINE", has_outline.into())));
    let [shape, flowers] = material.leaf_style();
    program.styled([shape.filter(|_| has_outline), flowers])
}

/// Every variant of `leaves` for a target.
pub fn leaf_variants(target: LeafTarget) -> Vec<Variant> {
    let of_kind = |kind| for_every_material(|material| leaves(kind, material, target));
    [DrawKind::TinyLeaves, DrawKind::SmallLeaves, DrawKind::SmallFaces]
        .into_iter()
        .flat_map(of_kind)
        .collect()
}

/// The kernel for the camera's twigs, whose picture has this format.
pub fn twigs(format: TextureFormat) -> Program {
    Program {
        overrides: [Some(("LINEAR_OUTPUT", (format == HDR_FORMAT).into())), None],
        groups: Groups::KernelWithLighting,
        effects: OF_SHADING | WALLS,
        ..Program::kernel("volume/raster/twigs.wgsl", "rasterize_twigs")
    }
}

pub const TWIG_SHADOWS: Program = Program {
    output: Output::Compute { is_shadow: true },
    effects: WALLS,
    ..Program::kernel("volume/raster/twigs.wgsl", "rasterize_twig_shadows")
};

/// Dispatches a workgroup for each of a run's batches.
pub fn dispatch(variant: impl Into<Variant>, run: &Run, uniforms: u32, job: RasterJob) -> Dispatch {
    let batch_count = run.batches.len() as u32;
    Dispatch {
        variant: variant.into(),
        uniforms,
        inputs: run.mesh.clone(),
        job: RasterJob { first_batch: run.batches.start, batch_count, ..job },
        workgroups: batch_count,
    }
}
