//! The quality presets behind `--detail`: supersampling, LOD thresholds, shadow map size and so on. All three levels
//! drive the same pipeline with different numbers, so the plant and its lighting are the same in each.
//!
//! A sample is one point that is shaded. A pixel is the mean of several when supersampling.

use glam::UVec2;

use crate::environment::woodland::MAX_ROWS;

/// Supersampling is limited to this many samples per pass. An image with more pixels still gets one sample for each.
const MAX_SAMPLES: f32 = 9.5e6;
/// At low detail, an image with more pixels than this is rendered at a lower resolution and upscaled.
const LOW_PIXELS: f32 = 1e6;
/// The smallest resolution scale that `LOW_PIXELS` can cause.
const LOW_MIN_SCALE: f32 = 0.7;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Low,
    #[default]
    Medium,
    High,
}

/// LOD thresholds: the projected sizes at which one representation gives way to another.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::struct_field_names, reason = "it is their unit")]
pub struct Thresholds {
    /// A shorter leaf is drawn as part of a tuft, a billboard that replaces a group of leaves.
    pub leaf_px: f32,
    /// Smaller tufts get stochastic LOD: only some are drawn, with the leaves of all.
    pub tuft_px: f32,
    /// Wood with a smaller radius is drawn as a ribbon instead of a tube.
    pub tube_px: f32,
    /// Ribbons with a smaller radius get stochastic LOD.
    pub twig_px: f32,
    /// A longer leaf is folded and curled, and has a stalk.
    pub blade_px: f32,
    /// Wood with a larger radius is displaced by the relief of its bark.
    pub relief_px: f32,
}

/// The rendering parameters for one level at one image size.
#[derive(Clone, Copy, Debug)]
pub struct Quality {
    /// Samples along each side of a pixel: a whole number when supersampling, or below 1 when upscaling.
    pub resolution_scale: f32,
    /// The number of jittered passes that are averaged.
    pub subframes: u32,
    /// Thresholds for the camera, in samples.
    pub camera_lod: Thresholds,
    /// Thresholds for the shadow map, in its texels.
    pub shadow_lod: Thresholds,
    /// Tufts behind foliage of this optical depth are drawn as solid discs.
    pub hidden_depth: f32,
    /// Side of the shadow map, in texels.
    pub shadow_side: u32,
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
    /// Layers of dead leaves that the ground shader draws.
    pub litter_layers: u32,
    /// Sticks and heaps of dead leaves are drawn as meshes on the ground.
    pub has_small_litter: bool,
}

/// How much detail a world is built with.
#[derive(Clone, Copy, Debug)]
pub struct Lod {
    pub level: Level,
    /// LOD bias: 1 is exact, and larger values are coarser.
    pub coarseness: f64,
    /// The picture is drawn in tiles, so it cannot be upscaled.
    pub is_tiled: bool,
}

impl Lod {
    pub const MEDIUM: Self = Self { level: Level::Medium, coarseness: 1.0, is_tiled: false };
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Low, Self::Medium, Self::High];

    pub fn name(self) -> &'static str {
        ["low", "medium", "high"][self as usize]
    }

    /// The parameters for an image of `size` pixels. A `coarseness` above 1 lowers the quality below the level's own.
    /// `has_blur` means depth of field, for which each pass looks through a different point of the lens. An image that
    /// `is_tiled` is not upscaled for its size, as upscaling reads neighbouring pixels and would leave seams.
    pub fn quality(self, size: UVec2, coarseness: f32, has_blur: bool, is_tiled: bool) -> Quality {
        // Picks this level's value from `[low, medium, high]`.
        let of = |values: [f32; 3]| values[self as usize];
        // A small image can afford more samples per pixel.
        let wanted = (of([270.0, 700.0, 2160.0]) / size.y as f32).ceil().min(of([2.0, 3.0, 8.0]));
        let limit =
            (MAX_SAMPLES / size.as_vec2().element_product()).sqrt().min(4096.0 / size.max_element() as f32);
        let pixels = size.as_vec2().element_product();
        let is_stretched = self == Self::Low && pixels >= LOW_PIXELS && !is_tiled;
        let stretch = if is_stretched { (LOW_PIXELS / pixels).sqrt().max(LOW_MIN_SCALE) } else { 1.0 }
            * coarseness.powf(-0.3);
        let resolution_scale =
            if stretch < 1.0 || has_blur { stretch } else { wanted.min(limit.floor()).max(1.0) };
        let (coarser, rows) = (coarseness.sqrt(), size.y as f32 * resolution_scale);
        let thresholds = |coarser: f32, leaf_px, tuft_px, tube_px, twig_px| Thresholds {
            blade_px: of([70.0, 45.0, 15.0]) * coarser * resolution_scale.max(1.0),
            relief_px: of([900.0, 300.0, 65.0]) * coarser * resolution_scale.max(1.0),
            leaf_px: of(leaf_px) * coarser,
            tuft_px: of(tuft_px) * coarser,
            tube_px: of(tube_px),
            twig_px: of(twig_px) * coarser,
        };
        Quality {
            hidden_depth: of([1.4, 2.0, 3.0]),
            resolution_scale,
            subframes: (of(if has_blur { [4.0, 12.0, 32.0] } else { [1.0, 2.0, 4.0] })
                / resolution_scale.max(1.0).powi(2))
            .ceil() as u32,
            // The rows are `leaf_px`, `tuft_px`, `tube_px` and `twig_px`.
            camera_lod: thresholds(
                coarser,
                [17.0, 11.0, 3.0],
                [14.0, 8.0, 6.0],
                [2.2, 1.6, 1.4],
                [0.3, 0.2, 0.08],
            ),
            shadow_lod: Thresholds {
                blade_px: f32::MAX,
                relief_px: f32::MAX,
                // Coarseness already enlarges the shadow map's texels, so it is not applied again here.
                ..thresholds(1.0, [30.0, 14.0, 3.5], [10.0, 9.0, 8.0], [2.0, 2.0, 2.0], [0.5, 0.4, 0.2])
            },
            shadow_side: (of([512.0, 1024.0, 2560.0]) / coarser / 64.0).ceil() as u32 * 64,
            shadow_taps: of([1.0, 1.0, 6.0]) as u32,
            grass_blades: of([12.0, 16.0, 22.0]) as u32,
            grass_layers: of([3.0, 6.0, 11.0]) / coarser,
            grass_px: of([4.0, 3.0, 2.0]) * coarser,
            cloud_px: (rows / of([170.0, 300.0, 720.0])).ceil() as u32,
            cloud_slices: of([8.0, 24.0, 40.0]) as u32,
            shaft_steps: of([3.0, 6.0, 12.0]) as u32,
            forest_rows: of([16.0, 30.0, MAX_ROWS]),
            floor_reach: of([0.8, 1.8, 3.0]) / coarser,
            hidden_detail: of([0.25, 0.3, 0.35]),
            forest_detail: of([0.3, 0.7, 0.75]),
            has_small_litter: self > Self::Low,
            litter_layers: of([2.0, 4.0, 6.0]) as u32,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn low_detail_draws_every_large_window_smaller_and_no_tile() {
        for size in [UVec2::new(1920, 1080), UVec2::new(3840, 2160), UVec2::new(5120, 2880)] {
            let resolution_scale = |is_tiled| Level::Low.quality(size, 1.0, false, is_tiled).resolution_scale;
            assert_eq!([resolution_scale(false), resolution_scale(true)], [0.7, 1.0], "{size}");
        }
    }
}
