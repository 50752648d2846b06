//! The render targets of a frame. They are kept from one frame to the next while their sizes and formats stay.
//!
//! The coarse grid is a low-resolution grid over the picture, for what varies slowly across it. A subframe is one of
//! the jittered renderings whose mean is the picture.

use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages};

use super::effects::{self, Effects};
use crate::render::gpu::{device::Gpu, target::Target};
use crate::render::volume::VisibleSet;

/// The format of depth buffers. They use reversed Z: the nearest depth is the greatest, and the sky is 0.
pub const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;
/// The format of both G-buffer targets. Lavapipe writes two narrow targets far sooner than a wide one.
pub const GBUFFER_FORMAT: TextureFormat = TextureFormat::Rg32Uint;
/// The format of the motion vectors and of the clouds, which are each packed into one word.
pub const WORD_FORMAT: TextureFormat = TextureFormat::R32Uint;
/// The format of the occlusion mask and of the tiles of temporal antialiasing.
pub const FOUR_WORDS_FORMAT: TextureFormat = TextureFormat::Rgba32Uint;
pub const UNORM_FORMAT: TextureFormat = TextureFormat::Rgba8Unorm;
/// A colour target of this format receives linear radiance, with no tone mapping.
pub const HDR_FORMAT: TextureFormat = TextureFormat::Rgba16Float;

/// The samples from one texel of the occlusion mask to the next. Must match `MASK_STEP` in
/// `shaders/volume/raster/visibility.wgsl`.
pub const MASK_STEP: UVec2 = UVec2::new(24, 4);
/// Cells that the coarse grid has beyond those that cover the picture, for filtering at its edges.
const GRID_MARGIN_CELLS: u32 = 4;
/// With more subframes than this, eight bits would lose the small share that each of them adds.
const MAX_UNORM_SUBFRAMES: u32 = 4;

pub struct Targets {
    pub shadow_map: Target,
    /// On the coarse grid: the sunlit share of four stretches of each ray. Its last texel has the sun's visibility.
    pub light_shafts: Target,
    /// On the coarse grid: the clouds' opacity and how sunlit they are.
    pub clouds: PingPong,
    /// On the coarse grid: the sky with its clouds.
    pub sky_grid: Target,
    pub depth: Target,
    /// The G-buffer's first target: view depth and albedo.
    pub gbuffer_albedo: Target,
    /// The G-buffer's second target: normal and ambient occlusion.
    pub gbuffer_normals: Target,
    /// The G-buffer's third target: motion vectors.
    pub gbuffer_motion: Target,
    /// A bit for each sample in which further leaves could still show.
    pub occlusion_mask: Target,
    /// The lit samples, unless they go straight to the output.
    pub lit: Option<Target>,
    /// The running mean of the resolved subframes, unless that is kept in the output.
    pub accumulation: Option<Target>,
    /// `None` unless the frame is live.
    pub taa: Option<TaaTargets>,
}

/// Two targets that trade places, so that each frame can read what the last one drew.
pub struct PingPong {
    pub current: Target,
    /// It may have another size or format, and is blank in a first frame.
    pub previous: Target,
}

pub struct TaaTargets {
    /// For each 2 by 2 samples: the bounds of the colours nearby, and where the history is to be read.
    pub tiles: Target,
    pub history: PingPong,
}

/// Hands out the last frame's targets where they fit, and makes new ones where none does.
struct TargetPool<'a> {
    gpu: &'a Gpu,
    spare: Vec<&'a Target>,
}

impl TargetPool<'_> {
    fn take(&mut self, size: UVec2, format: TextureFormat) -> Target {
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING;
        let fitting = self.spare.iter().position(|old| old.size() == size && old.texture.format() == format);
        fitting.map_or_else(
            || Target::with(self.gpu, size, format, usage),
            |index| self.spare.remove(index).clone(),
        )
    }

    /// `previous` is what the last frame drew, which must not be among the spare targets.
    fn take_pair(&mut self, size: UVec2, format: TextureFormat, previous: Option<&Target>) -> PingPong {
        let previous = previous.cloned().unwrap_or_else(|| self.take(UVec2::ONE, format));
        PingPong { current: self.take(size, format), previous }
    }
}

/// The size of a live frame's TAA history.
pub fn history_size(visible: &VisibleSet) -> UVec2 {
    if visible.world.quality.taa.upscales { visible.world.shot.size } else { visible.samples }
}

impl Targets {
    /// Creates the targets, and reuses those of the `old` ones that still fit.
    pub fn new(
        gpu: &Gpu,
        old: Option<&Self>,
        visible: &VisibleSet,
        effects: Effects,
        output: &Target,
    ) -> Self {
        let (quality, samples, is_live) =
            (&visible.world.quality, visible.samples, visible.temporal.is_some());
        let old_clouds = old.filter(|_| is_live).map(|old| &old.clouds.current);
        let old_history = old.and_then(|old| Some(&old.taa.as_ref()?.history.current));
        let is_spare = |target: &&Target| ![old_clouds, old_history].contains(&Some(*target));
        let mut pool =
            TargetPool { gpu, spare: old.iter().flat_map(|old| old.all()).filter(is_spare).collect() };

        let (cells, format) = (samples / quality.cloud_px + GRID_MARGIN_CELLS, output.texture.format());
        let has_blur = effects.has(effects::LENS);
        // Eight bits would lose the small share that each of many subframes, or of a still picture's frames, adds.
        let mean_format = if quality.subframes > MAX_UNORM_SUBFRAMES { HDR_FORMAT } else { UNORM_FORMAT };
        let is_still = visible.temporal.as_ref().is_some_and(|temporal| temporal.is_still);
        let history_format = if is_still && gpu.has_compute { HDR_FORMAT } else { UNORM_FORMAT };
        let accumulates = has_blur && (is_live || mean_format == HDR_FORMAT);
        Self {
            // The shadow map comes first, so that it is the last frame's, of which a live frame renews only a part.
            shadow_map: pool.take(UVec2::splat(quality.shadow_side), DEPTH_FORMAT),
            light_shafts: pool
                .take(if effects.has(effects::MIST) { cells + 1 } else { UVec2::ONE }, UNORM_FORMAT),
            clouds: pool.take_pair(
                if effects.has(effects::CLOUDS) { cells } else { UVec2::ONE },
                WORD_FORMAT,
                old_clouds,
            ),
            sky_grid: pool.take(cells, format),
            depth: pool.take(samples, DEPTH_FORMAT),
            gbuffer_albedo: pool.take(samples, GBUFFER_FORMAT),
            gbuffer_normals: pool.take(samples, GBUFFER_FORMAT),
            gbuffer_motion: pool.take(samples, WORD_FORMAT),
            occlusion_mask: pool.take(samples / MASK_STEP + 1, FOUR_WORDS_FORMAT),
            lit: (is_live || has_blur || quality.resolution_scale != 1.0).then(|| pool.take(samples, format)),
            accumulation: accumulates.then(|| pool.take(samples, mean_format)),
            taa: is_live.then(|| TaaTargets {
                tiles: pool.take((samples + 1) / 2, FOUR_WORDS_FORMAT),
                history: pool.take_pair(history_size(visible), history_format, old_history),
            }),
        }
    }

    pub fn gbuffer(&self) -> Vec<&Target> {
        vec![&self.gbuffer_albedo, &self.gbuffer_normals, &self.gbuffer_motion]
    }

    pub fn all(&self) -> impl Iterator<Item = &Target> {
        let taa = self.taa.iter().flat_map(|taa| [&taa.tiles, &taa.history.current, &taa.history.previous]);
        [
            &self.shadow_map,
            &self.light_shafts,
            &self.clouds.current,
            &self.clouds.previous,
            &self.sky_grid,
            &self.depth,
            &self.occlusion_mask,
        ]
        .into_iter()
        .chain(self.gbuffer())
        .chain(&self.lit)
        .chain(&self.accumulation)
        .chain(taa)
    }
}
