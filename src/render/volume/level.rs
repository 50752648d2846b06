//! The three levels of `--detail`. They are numbers for one pipeline: the plant and its light are the same in each.

use glam::UVec2;

use crate::world::woodland::MOST_ROWS;

/// A picture has no more samples than this in one pass, unless it has more pixels.
const MOST_SAMPLES: f32 = 9.5e6;
/// At low detail a picture with more pixels than this is drawn smaller and stretched, by no more than this factor.
const LOW_SAMPLES: (f32, f32) = (1e6, 0.7);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Low,
    #[default]
    Medium,
    High,
}

/// The sizes in pixels at which one way of drawing gives way to another.
#[derive(Clone, Copy, Debug)]
#[expect(clippy::struct_field_names, reason = "it is their unit")]
pub struct Thresholds {
    /// A shorter leaf is part of a tuft.
    pub leaf_px: f32,
    /// Of smaller tufts only some are drawn, with the leaves of all.
    pub tuft_px: f32,
    /// The radius under which wood is a ribbon, and that under which only some ribbons are drawn.
    pub tube_px: f32,
    pub twig_px: f32,
    /// A longer leaf is folded and curled and has a stalk. On a larger radius, bark stands out.
    pub blade_px: f32,
    pub relief_px: f32,
}

#[derive(Clone, Copy, Debug)]
pub struct Quality {
    /// Samples along each side of a pixel, which is a whole number or under 1. And how often they are all taken, each
    /// time at another place.
    pub factor: f32,
    pub passes: u32,
    /// In samples, and in texels of the shadow map.
    pub seen: Thresholds,
    pub cast: Thresholds,
    /// Behind foliage of this optical depth, tufts become solid.
    pub hidden_depth: f32,
    pub shadow_side: u32,
    pub shadow_taps: u32,
    /// The blades on one card of grass, how many cards lie behind one another, and the height of the smallest.
    pub grass_blades: u32,
    pub grass_layers: f32,
    pub grass_px: f32,
    /// Samples along the side of a texel of the clouds, and the slices through them.
    pub cloud_px: u32,
    pub cloud_slices: u32,
    /// The looks at the shadow map along each quarter of a ray through mist.
    pub shaft_steps: u32,
    /// The rows of a forest's trees that are drawn, and in tree sizes how far its ferns are.
    pub forest_rows: f32,
    pub floor_reach: f32,
    /// The least share of its detail that is left to a tree which others hide.
    pub hidden_detail: f32,
    /// And the share that is left to the twigs of every tree in a closed canopy.
    pub forest_detail: f32,
    /// The layers of dead leaves that are drawn on the ground, and whether sticks and more leaves stand out from it.
    pub litter_layers: u32,
    pub has_small_litter: bool,
}

impl Level {
    pub const ALL: [Self; 3] = [Self::Low, Self::Medium, Self::High];

    pub fn name(self) -> &'static str {
        ["low", "medium", "high"][self as usize]
    }

    /// For a picture of this size. A `coarseness` above 1 gives up more than the level does. With
    /// `has_blur`, each pass looks through another point of the lens. A picture that `is_tiled` is never stretched, as
    /// that reads neighbouring pixels, and its tiles would not meet.
    pub fn quality(self, size: UVec2, coarseness: f32, has_blur: bool, is_tiled: bool) -> Quality {
        let of = |values: [f32; 3]| values[self as usize];
        // A small picture can afford more samples.
        let wanted = (of([270.0, 700.0, 2160.0]) / size.y as f32).ceil().min(of([2.0, 3.0, 8.0]));
        let room =
            (MOST_SAMPLES / size.as_vec2().element_product()).sqrt().min(4096.0 / size.max_element() as f32);
        let pixels = size.as_vec2().element_product();
        let is_stretched = self == Self::Low && pixels >= LOW_SAMPLES.0 && !is_tiled;
        let stretch = if is_stretched { (LOW_SAMPLES.0 / pixels).sqrt().max(LOW_SAMPLES.1) } else { 1.0 }
            * coarseness.powf(-0.3);
        let factor = if stretch < 1.0 || has_blur { stretch } else { wanted.min(room.floor()).max(1.0) };
        let (finer, rows) = (coarseness.sqrt(), size.y as f32 * factor);
        let thresholds = |finer: f32, leaf_px, tuft_px, tube_px, twig_px| Thresholds {
            blade_px: of([70.0, 45.0, 15.0]) * finer * factor.max(1.0),
            relief_px: of([900.0, 300.0, 65.0]) * finer * factor.max(1.0),
            leaf_px: of(leaf_px) * finer,
            tuft_px: of(tuft_px) * finer,
            tube_px: of(tube_px),
            twig_px: of(twig_px) * finer,
        };
        Quality {
            hidden_depth: of([1.4, 2.0, 3.0]),
            factor,
            passes: (of(if has_blur { [4.0, 12.0, 32.0] } else { [1.0, 2.0, 4.0] }) / factor.max(1.0).powi(2))
                .ceil() as u32,
            seen: thresholds(finer, [17.0, 11.0, 3.0], [14.0, 8.0, 6.0], [2.2, 1.6, 1.4], [0.3, 0.2, 0.08]),
            cast: Thresholds {
                blade_px: f32::MAX,
                relief_px: f32::MAX,
                // The map's own texels grow with the coarseness.
                ..thresholds(1.0, [30.0, 14.0, 3.5], [10.0, 9.0, 8.0], [2.0, 2.0, 2.0], [0.5, 0.4, 0.2])
            },
            shadow_side: (of([512.0, 1024.0, 2560.0]) / finer / 64.0).ceil() as u32 * 64,
            shadow_taps: of([1.0, 1.0, 6.0]) as u32,
            grass_blades: of([12.0, 16.0, 22.0]) as u32,
            grass_layers: of([3.0, 6.0, 11.0]) / finer,
            grass_px: of([4.0, 3.0, 2.0]) * finer,
            cloud_px: (rows / of([170.0, 300.0, 720.0])).ceil() as u32,
            cloud_slices: of([8.0, 24.0, 40.0]) as u32,
            shaft_steps: of([3.0, 6.0, 12.0]) as u32,
            forest_rows: of([16.0, 30.0, MOST_ROWS]),
            floor_reach: of([0.8, 1.8, 3.0]) / finer,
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
            let factor = |is_tiled| Level::Low.quality(size, 1.0, false, is_tiled).factor;
            assert_eq!([factor(false), factor(true)], [0.7, 1.0], "{size}");
        }
    }
}
