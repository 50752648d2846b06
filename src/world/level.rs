//! The quality presets behind `--detail`: resolution, samples, LOD thresholds, shadow map size and so on. All three
//! levels drive the same pipeline with different numbers, so the plant and its lighting are the same in each.
//!
//! A sample is one point that is shaded. An export's pixel is the mean of several. A live frame has one subframe, often
//! of fewer samples than pixels, and gathers more over time by temporal antialiasing (TAA).

use glam::UVec2;

use crate::environment::woodland::MAX_ROWS;

/// Supersampling is limited to this many samples per pass. An image with more pixels still gets one sample for each.
const MAX_SAMPLES: f32 = 9.5e6;
/// Supersampling keeps a pass's longer side within this many samples.
const MAX_SAMPLED_SIDE: f32 = 4096.0;
/// A live frame's resolution scale has this many steps up to 1, so that a slight change of coarseness makes no new targets.
/// The shadow map's side has steps for the same reason.
const LIVE_SCALE_STEPS: f32 = 20.0;
const SHADOW_SIDE_STEP: u32 = 128;
const MIN_LIVE_SCALE: f32 = 0.4;
/// At low detail, a live frame with more pixels than this is not sharpened.
const LOW_SHARPENED_PIXELS: f32 = 1.3e6;
/// The resolution scale of a live frame falls with its coarseness to this power.
const COARSENESS_EXPONENT: f32 = -0.2;
/// An export with no more rows than this has more samples in each pixel.
const SMALL_PICTURE_ROWS: f32 = 360.0;
/// PCF taps per shadow lookup in an export, at each level.
const EXPORT_TAPS: [f32; 3] = [2.0, 2.0, 4.0];
/// The compute rasteriser takes leaves up to this length, in samples.
const MAX_COMPUTE_PX: f32 = 24.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Low,
    #[default]
    Medium,
    High,
}

/// LOD thresholds: the projected sizes at which one representation gives way to another.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Thresholds {
    /// Leaves that show a smaller area get stochastic LOD: only some are drawn, with the area of all.
    pub leaf_area_px: f32,
    /// Stochastic LOD leaves the scene's own trees at least this many leaves each.
    pub min_own_leaves: usize,
    /// Triangles whose projected area is less than the square of this get stochastic LOD.
    pub face_px: f32,
    /// Wood with a smaller radius is drawn as a ribbon instead of a tube.
    pub tube_px: f32,
    /// Ribbons with a smaller radius get stochastic LOD.
    pub twig_px: f32,
    /// A longer leaf is folded and curled, and has a stalk.
    pub blade_px: f32,
    /// Wood with a larger radius is displaced by the relief of its bark.
    pub relief_px: f32,
    /// A shorter leaf is drawn by the compute rasteriser. It is 0 where there is none.
    pub compute_px: f32,
}

/// The parameters of temporal antialiasing.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TaaQuality {
    /// The history has the output's resolution, and not the samples'.
    pub upscales: bool,
    /// The history is resampled with a bicubic filter.
    pub is_bicubic: bool,
    /// The strength of the unsharp mask that follows.
    pub sharpening: f32,
}

/// The rendering parameters for one level at one image size.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Quality {
    /// Samples along each side of a pixel: a whole number when supersampling, or below 1 when upscaling.
    pub resolution_scale: f32,
    /// The number of jittered passes that are averaged.
    pub subframes: u32,
    pub taa: TaaQuality,
    /// Thresholds for the camera, in samples.
    pub camera_lod: Thresholds,
    /// Thresholds for the shadow map, in its texels.
    pub shadow_lod: Thresholds,
    /// Side of the shadow map, in texels.
    pub shadow_side: u32,
    /// A live frame renews enough of the shadow map that no part of it is older than this.
    pub shadow_age_seconds: f32,
    /// PCF taps per shadow lookup.
    pub shadow_taps: u32,
    /// Blades on one grass billboard.
    pub grass_blades: u32,
    /// Target depth complexity of grass: how many billboards lie behind one another.
    pub grass_layers: f32,
    /// Height in samples below which grass is not drawn.
    pub grass_px: f32,
    /// Samples along the side of one texel of the low-resolution cloud texture.
    pub cloud_px: u32,
    /// Slices through the cloud layer along each ray.
    pub cloud_slices: u32,
    /// Shadow map lookups along each quarter of a ray through mist, for light shafts.
    pub shaft_steps: u32,
    /// How many rows of a forest's trees are drawn.
    pub forest_rows: f32,
    /// Draw distance of the undergrowth, in tree sizes.
    pub floor_reach: f32,
    /// LOD bias of a tree that others occlude completely.
    pub hidden_detail: f32,
    /// LOD bias of the twigs of every tree in a closed canopy.
    pub forest_detail: f32,
    /// LOD bias of the twigs of a bare tree, which has no leaves to pay for.
    pub bare_twig_detail: f32,
    /// Layers of dead leaves that the ground shader draws.
    pub litter_layers: u32,
    /// Draw distance of the heaps of dead leaves, in tree sizes. At 0 there are none, and no sticks either.
    pub litter_reach: f32,
    /// Ferns and fallen wood cast shadows.
    pub has_floor_shadows: bool,
}

/// What the cost of a picture depends on, besides its level.
#[derive(Clone, Copy)]
pub struct Content {
    /// In pixels.
    pub size: UVec2,
    /// Depth of field, for which each subframe looks through another point of the lens.
    pub has_blur: bool,
    /// Leaves lie many deep over the whole picture.
    pub has_forest: bool,
}

/// How much detail a world is built with.
#[derive(Clone, Copy, Debug)]
pub struct Lod {
    pub level: Level,
    /// LOD bias: 1 is exact, and larger values are coarser.
    pub coarseness: f64,
    /// The frame is one of a sequence with temporal antialiasing.
    pub is_live: bool,
    /// Small leaves and twigs can go to the compute rasteriser, which affords far more of them.
    pub has_compute: bool,
}

impl Lod {
    /// The detail of the vector exports, which draw on the CPU.
    pub const MEDIUM: Self =
        Self { level: Level::Medium, coarseness: 1.0, is_live: false, has_compute: false };

    /// Picks the level's value from `[low, medium, high]`.
    fn of(self, values: [f32; 3]) -> f32 {
        values[self.level as usize]
    }

    /// Like `of`, but with other values where there is no compute rasteriser.
    fn by_path(self, with_compute: [f32; 3], without: [f32; 3]) -> f32 {
        self.of(if self.has_compute { with_compute } else { without })
    }

    /// The resolution scale of a live frame.
    fn live_scale(self, content: Content) -> f32 {
        let budget = self.of(if content.has_forest {
            [0.28e6, 0.67e6, MAX_SAMPLES]
        } else {
            [0.5e6, 1.15e6, MAX_SAMPLES]
        });
        let affordable = (budget / content.size.as_vec2().element_product()).sqrt().min(1.0);
        let scale = (affordable * (self.coarseness as f32).powf(COARSENESS_EXPONENT)).max(MIN_LIVE_SCALE);
        // A small image can afford more samples than pixels.
        if scale == 1.0 && content.size.y as f32 <= self.of([200.0, 320.0, 540.0]) && !content.has_blur {
            return 2.0;
        }
        (scale * LIVE_SCALE_STEPS).round() / LIVE_SCALE_STEPS
    }

    /// The resolution scale and the number of subframes.
    fn sampling(self, content: Content) -> (f32, u32) {
        match (self.is_live, content.has_blur) {
            (true, true) => (self.live_scale(content), self.of([4.0, 8.0, 16.0]) as u32),
            (true, false) => (self.live_scale(content), 1),
            (false, true) => (1.0, self.of([4.0, 12.0, 32.0]) as u32),
            (false, false) => {
                let size = content.size.as_vec2();
                let wanted = (self.of([270.0, 700.0, 1440.0]) / size.y).ceil().min(self.of([2.0, 3.0, 8.0]));
                let limit =
                    (MAX_SAMPLES / size.element_product()).sqrt().min(MAX_SAMPLED_SIDE / size.max_element());
                let scale = wanted.min(limit.floor()).max(1.0);
                let samples = self.by_path([2.0, 4.0, 8.0], [1.0, 2.0, 4.0]);
                // A small picture's leaves are far smaller than its pixels, and would shimmer in a film.
                let samples = if size.y <= SMALL_PICTURE_ROWS {
                    samples * self.by_path([1.0, 4.0, 4.0], [1.0; 3])
                } else {
                    samples
                };
                (scale, (samples / (scale * scale)).ceil() as u32)
            }
        }
    }

    /// The subset of the leaves changes whenever a growing tree is meshed again. An export has no history to hide that,
    /// so it thins a tree only when it has very many.
    fn min_own_leaves(self) -> usize {
        if self.is_live { 0 } else { self.by_path([2e4, 1.5e5, 1e6], [4e3, 1.5e4, 6e4]) as usize }
    }

    fn camera_thresholds(self, content: Content, resolution_scale: f32) -> Thresholds {
        let coarser = (self.coarseness as f32).sqrt();
        // From under a canopy, the dark twigs count for more of the picture than the single leaves do.
        let (leaf_areas, twig_radii) = if content.has_forest {
            ([4.0, 4.2, 1.5], [0.08, 0.063, 0.063])
        } else {
            ([3.0, 2.0, 1.0], [0.14, 0.1, 0.08])
        };
        Thresholds {
            leaf_area_px: self.by_path(leaf_areas, [24.0, 10.0, 4.0]) * coarser.sqrt(),
            min_own_leaves: self.min_own_leaves(),
            face_px: self.of([5.6, 3.2, 2.4]) * coarser,
            tube_px: self.by_path([2.4, 2.0, 1.4], [2.2, 1.6, 1.4]),
            twig_px: self.by_path(twig_radii, [0.3 * coarser, 0.2 * coarser, 0.08 * coarser]),
            blade_px: self.of([70.0, 45.0, 15.0]) * coarser * resolution_scale.max(1.0),
            relief_px: self.of([900.0, 300.0, 65.0]) * coarser * resolution_scale.max(1.0),
            compute_px: if self.has_compute { MAX_COMPUTE_PX } else { 0.0 },
        }
    }

    /// Coarseness enlarges the shadow map's texels, so it is not applied again here.
    fn shadow_thresholds(self, content: Content) -> Thresholds {
        let leaf_areas = if content.has_forest { [4.0, 1.25, 1.25] } else { [3.0, 2.2, 1.25] };
        Thresholds {
            leaf_area_px: self.by_path(leaf_areas, [20.0, 16.0, 8.0]),
            min_own_leaves: self.min_own_leaves(),
            face_px: self.of([4.0, 3.6, 3.2]),
            tube_px: 2.0,
            twig_px: self.of([0.5, 0.4, 0.2]),
            blade_px: f32::MAX,
            relief_px: f32::MAX,
            compute_px: if self.has_compute { MAX_COMPUTE_PX } else { 0.0 },
        }
    }

    pub fn quality(self, content: Content) -> Quality {
        let (resolution_scale, subframes) = self.sampling(content);
        let (coarser, rows) = ((self.coarseness as f32).sqrt(), content.size.y as f32 * resolution_scale);
        let of = |values| self.of(values);
        // Temporal antialiasing makes up for fewer taps and steps in a live frame, which also renews only a quarter of
        // its clouds.
        let live_or_export = |live, export| of(if self.is_live { live } else { export }) as u32;
        let shadow_sides =
            if content.has_forest { [1024.0, 1664.0, 2560.0] } else { [768.0, 1280.0, 2560.0] };
        let shadow_side = self.by_path(shadow_sides, [512.0, 1024.0, 2560.0]) / coarser.sqrt();
        let is_large = content.size.as_vec2().element_product() > LOW_SHARPENED_PIXELS;
        Quality {
            resolution_scale,
            subframes,
            taa: TaaQuality {
                upscales: resolution_scale < 1.0 && self.level > Level::Low,
                is_bicubic: self.level == Level::High,
                sharpening: of([if is_large { 0.0 } else { 1.0 }, 0.45, 0.3]),
            },
            camera_lod: self.camera_thresholds(content, resolution_scale),
            shadow_lod: self.shadow_thresholds(content),
            shadow_side: (shadow_side as u32).next_multiple_of(SHADOW_SIDE_STEP),
            shadow_age_seconds: of([f32::INFINITY, 0.11, 0.11]),
            // Fewer taps come out a little darker after tone mapping, so a picture that is small enough to be supersampled has
            // as many as its export.
            shadow_taps: live_or_export(
                if resolution_scale > 1.0 { EXPORT_TAPS } else { [1.0, 2.0, 2.0] },
                EXPORT_TAPS,
            ),
            grass_blades: of([12.0, 16.0, 22.0]) as u32,
            grass_layers: of([3.0, 5.0, 11.0]) / coarser,
            grass_px: of([4.0, 3.0, 2.0]) * coarser,
            cloud_px: (rows / of([170.0, 300.0, 720.0])).ceil() as u32,
            cloud_slices: live_or_export([24.0, 32.0, 40.0], [16.0, 24.0, 40.0]),
            shaft_steps: live_or_export([2.0, 3.0, 4.0], [3.0, 6.0, 12.0]),
            forest_rows: self.by_path([24.0, 40.0, MAX_ROWS], [16.0, 30.0, MAX_ROWS]),
            floor_reach: self.by_path([2.2, 2.6, 3.0], [0.8, 1.8, 3.0]) / coarser.sqrt(),
            hidden_detail: self.by_path([0.5, 0.7, 0.7], [0.25, 0.3, 0.35]),
            forest_detail: self.by_path([0.5, 0.7, 0.75], [0.3, 0.7, 0.75]),
            bare_twig_detail: self.by_path([2.6, 2.2, 1.5], [1.0; 3]),
            litter_layers: of([2.0, 4.0, 6.0]) as u32,
            litter_reach: self.by_path([0.4, 0.66, 0.66], [0.0, 0.4, 0.66]),
            has_floor_shadows: self.level >= if self.has_compute { Level::Medium } else { Level::High },
        }
    }
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Low, Self::Medium, Self::High];

    pub fn name(self) -> &'static str {
        ["low", "medium", "high"][self as usize]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn low_detail_draws_every_large_window_smaller_and_no_export() {
        for size in [UVec2::new(1920, 1080), UVec2::new(3840, 2160), UVec2::new(5120, 2880)] {
            let scale = |is_live| {
                Lod { level: Level::Low, is_live, ..Lod::MEDIUM }
                    .quality(Content { size, has_blur: false, has_forest: false })
                    .resolution_scale
            };
            assert!(scale(true) < 0.7 && scale(false) == 1.0, "{size}");
        }
    }
}
