//! The patch of bare earth and short turf in which a living tree is sown. The grass about it has its true size, and
//! rises with the distance, so that a seedling stands among it and can still be seen.

use crate::motion::smoothstep;

/// The radius of the bare earth about a seed, and what it gains for each unit of the trunk's radius.
const BARE_CM: f32 = 8.5;
const BARE_TRUNK_RADII: f32 = 1.5;
/// The tree's heights over which the short turf grows in.
const CLOSING_CM: [f32; 2] = [120.0, 800.0];
/// At the middle of the turf, the grass has this fraction of its height. It has all of it from this distance, in ground
/// space. Both must match the constants in `shaders/volume/geometry/grass.wgsl`.
const SHORTEST_SHARE: f32 = 0.07;
const RAMP: f32 = 0.13;

/// Lengths are in ground space, from the main tree's foot. The default is no clearing.
#[derive(Clone, Copy, Debug, Default)]
pub struct Clearing {
    pub bare_radius: f32,
    /// From 1 about a seedling to 0 where the grass has closed in.
    pub openness: f32,
}

impl Clearing {
    /// For a tree of this height and this radius of trunk. `unit_cm` is the unit of ground space.
    pub fn new(height_cm: f32, trunk_cm: f32, unit_cm: f32) -> Self {
        Self {
            bare_radius: (BARE_CM + BARE_TRUNK_RADII * trunk_cm) / unit_cm,
            openness: smoothstep(CLOSING_CM[1], CLOSING_CM[0], height_cm),
        }
    }

    /// The factor on the size of the grass at a distance from the tree. Must match `turf_scale` in
    /// `shaders/volume/geometry/grass.wgsl`.
    pub fn grass_scale(self, distance: f32) -> f32 {
        let open = (SHORTEST_SHARE + distance.max(0.0) / RAMP).min(1.0);
        1.0 + self.openness * (open - 1.0)
    }
}
