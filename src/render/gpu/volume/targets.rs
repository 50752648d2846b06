//! The render targets of a frame. They are kept from one frame to the next while their sizes and formats stay.
//!
//! The coarse grid is a low-resolution grid over the picture, for what varies slowly across it. A subframe is one of
//! the jittered renderings whose mean is the picture.

use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages};

use super::effects::{self, Effects};
use crate::render::gpu::{device::Gpu, target::Target};
use crate::world::level::Quality;

/// The format of depth buffers. They use reversed Z: the nearest depth is the greatest, and the sky is 0.
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
/// The format of both G-buffer targets. Lavapipe writes two narrow targets far sooner than a wide one.
pub const GBUFFER_FORMAT: TextureFormat = TextureFormat::Rg32Uint;
pub const UNORM_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
/// A colour target of this format receives linear radiance, with no tone mapping.
pub const HDR_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

/// Cells that the coarse grid has beyond those that cover the picture, for filtering at its edges.
const GRID_MARGIN_CELLS: u32 = 4;
/// With more subframes than this, eight bits would lose the small share that each of them adds.
const MAX_UNORM_SUBFRAMES: u32 = 4;

pub struct Targets {
    pub shadow_map: Target,
    /// On the coarse grid: the sunlit share of four stretches of each ray. Its last texel has the sun's visibility.
    pub light_shafts: Target,
    /// On the coarse grid: the sky with its clouds.
    pub sky_grid: Target,
    pub depth: Target,
    /// The G-buffer's first target: view depth and albedo.
    pub gbuffer_albedo: Target,
    /// The G-buffer's second target: normal and ambient occlusion.
    pub gbuffer_normals: Target,
    /// The lit samples, unless they go straight to the output.
    pub lit: Option<Target>,
    /// The running mean of the resolved subframes, where the output has too few bits for it.
    pub accumulation: Option<Target>,
}

/// All that decides the sizes and the formats of the targets.
pub struct TargetRequest<'a> {
    pub quality: &'a Quality,
    pub effects: Effects,
    /// The size of the G-buffer.
    pub samples: UVec2,
    pub output: &'a Target,
    pub needs_resolve: bool,
}

impl Targets {
    /// Creates the targets, and reuses those of the `old` ones that still fit.
    pub fn new(gpu: &Gpu, old: Option<&Self>, request: &TargetRequest) -> Self {
        let TargetRequest { quality, samples, output, .. } = *request;
        let mut spare: Vec<&Target> = old.iter().flat_map(|old| old.all()).collect();
        let mut target = |size: UVec2, format: TextureFormat| {
            let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
            let fitting = spare.iter().position(|old| old.size() == size && old.texture.format() == format);
            fitting
                .map_or_else(|| Target::with(gpu, size, format, usage), |index| spare.remove(index).clone())
        };
        let (cells, format) = (samples / quality.cloud_px + GRID_MARGIN_CELLS, output.texture.format());
        Self {
            shadow_map: target(UVec2::splat(quality.shadow_side), DEPTH_FORMAT),
            light_shafts: target(
                if request.effects.has(effects::MIST) { cells + 1 } else { UVec2::ONE },
                UNORM_FORMAT,
            ),
            sky_grid: target(cells, format),
            depth: target(samples, DEPTH_FORMAT),
            gbuffer_albedo: target(samples, GBUFFER_FORMAT),
            gbuffer_normals: target(samples, GBUFFER_FORMAT),
            lit: request.needs_resolve.then(|| target(samples, format)),
            accumulation: (quality.subframes > MAX_UNORM_SUBFRAMES)
                .then(|| target(output.size(), HDR_FORMAT)),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &Target> {
        [
            &self.shadow_map,
            &self.light_shafts,
            &self.sky_grid,
            &self.depth,
            &self.gbuffer_albedo,
            &self.gbuffer_normals,
        ]
        .into_iter()
        .chain(&self.lit)
        .chain(&self.accumulation)
    }
}
