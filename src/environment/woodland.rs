//! Gathers all the plants around the scene's main tree (forest, hedges and skyline), and builds the canopy cover map: a
//! top-down texture of how closed the forest's canopy is, made by splatting crown areas and blurring them.
//!
//! Lengths are in tree sizes: 1 is the size of the main tree.

use glam::{DVec2, UVec2, Vec2};

use super::fields::Fields;
use super::forest::{self, Plant, Role};
use super::hedges;
use super::terrain::Terrain;
use crate::scene::settings::{Forest, Settings};

/// Width and height of the cover map, in texels.
pub const MAP_CELLS: u32 = 256;
/// Width of the ground that the cover map spans. Must match the shader constant `MAP_SIDE`.
const MAP_SIDE: f32 = 64.0;
/// Lookups are clamped to this distance from the map's centre, so a forest that extends this far seems to go on to the
/// horizon. Must match the shader constant `MAP_REACH`.
const MAP_REACH: f32 = 30.0;
/// The map's centre follows the camera's target, snapped to a grid of this spacing.
const MAP_SNAP: f64 = 4.0;
/// Greatest draw distance of a forest, in multiples of the spacing between its trees.
pub const MAX_ROWS: f32 = 50.0;
/// Ground area per tree of size 1 when crowns just touch.
const CROWN_AREA: f32 = 0.2;

/// All the inputs from which a [`Woodland`] is built. Equal keys give equal woodlands.
#[derive(Clone, Debug, PartialEq)]
pub struct WoodlandKey {
    forest: Forest,
    seed: u64,
    fields: Option<Fields>,
    has_skyline: bool,
    middle: Vec2,
}

/// The plants around the main tree, and their canopy cover map.
#[derive(Debug, Default)]
pub struct Woodland {
    pub plants: Vec<Plant>,
    /// Ground position of the cover map's centre.
    pub middle: Vec2,
    /// The cover map as row-major RGBA8 texels, with the cover in the red channel. Empty if there is no forest, or if
    /// its trees stand in hedges.
    pub cover: Vec<[u8; 4]>,
}

impl WoodlandKey {
    /// `center` is the ground position of the camera's target, in scene units.
    pub fn new(settings: &Settings, seed: u64, terrain: Terrain, center: DVec2) -> Self {
        let (style, forest) = (&settings.style, &settings.forest);
        // Land needs a ground, a sky and no pot. A colour's `w` is its opacity: 0 means none.
        let has_land =
            style.ground.w > 0.0 && style.pot.w == 0.0 && style.background.iter().any(|color| color.w > 0.0);
        let hedges = settings.ground.hedges as f32;
        let middle = (center / terrain.unit / MAP_SNAP).round().clamp(DVec2::splat(-1e3), DVec2::splat(1e3))
            * MAP_SNAP;
        Self {
            forest: Forest { undergrowth: forest.undergrowth * f64::from(has_land), ..forest.clone() },
            seed,
            fields: (has_land && hedges > 0.0).then_some(Fields { side: hedges.max(2.0) }),
            has_skyline: has_land && style.hills,
            middle: if forest.count > 0 { middle.as_vec2() } else { Vec2::ZERO },
        }
    }
}

impl Woodland {
    pub fn new(plot: &WoodlandKey) -> Self {
        let WoodlandKey { forest, seed, fields, middle, .. } = plot;
        let reach = (MAX_ROWS * forest.spacing as f32).max(MAP_REACH) + 2.0 * MAP_SNAP as f32;
        let (mut plants, radius) = forest::plants(forest, *seed, *fields, *middle, reach);
        let cover =
            if forest.count > 0 && fields.is_none() { build_cover_map(&plants, *middle) } else { Vec::new() };
        plants.extend(fields.iter().flat_map(|fields| hedges::bushes(*fields, *seed)));
        // The skyline's trees stand only beyond the forest, and not at all if that seems to reach the horizon.
        let is_outside = |plant: &Plant| plant.place.length() > radius && radius < MAP_REACH;
        plants.extend(hedges::skyline(*seed).filter(|plant| plot.has_skyline && is_outside(plant)));
        Self { plants, middle: *middle, cover }
    }

    /// Canopy cover at a ground position, from 0 in the open to 1 under a closed canopy. Must match the shader function
    /// `grown_cover`.
    pub fn cover(&self, position: Vec2) -> f32 {
        if self.cover.is_empty() {
            return 0.0;
        }
        let taps = bilinear_taps((position - self.middle).clamp_length_max(MAP_REACH));
        taps.iter().map(|(index, weight)| weight * f32::from(self.cover[*index][0]) / 255.0).sum()
    }
}

/// Indices and bilinear weights of the four texels around a point, given as an offset from the map's centre.
fn bilinear_taps(offset: Vec2) -> [(usize, f32); 4] {
    let texel = (offset / MAP_SIDE + 0.5) * MAP_CELLS as f32 - 0.5;
    let cell = texel.as_uvec2().min(UVec2::splat(MAP_CELLS - 2));
    [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE].map(|step| {
        let weights = 1.0 - (texel - (cell + step).as_vec2()).abs();
        (((cell.y + step.y) * MAP_CELLS + cell.x + step.x) as usize, weights.element_product())
    })
}

/// Builds the cover map that is centred on `middle`.
fn build_cover_map(plants: &[Plant], middle: Vec2) -> Vec<[u8; 4]> {
    let (side, cell_area) = (MAP_CELLS as usize, (MAP_SIDE / MAP_CELLS as f32).powi(2));
    let mut crowns = vec![0.0; side * side];
    let is_mapped = |plant: &&Plant| (plant.place - middle).abs().max_element() < MAP_REACH + 1.5;
    for plant in plants.iter().filter(|plant| plant.role != Role::Sapling).filter(is_mapped) {
        for (index, weight) in bilinear_taps(plant.place - middle) {
            crowns[index] += weight * CROWN_AREA * plant.size.min(1.5).powi(2) / cell_area;
        }
    }
    // Three separable box blurs approximate a Gaussian, so that each texel takes in the crowns within about half a tree
    // size.
    for stride in [1, side].repeat(3) {
        let at = |index: usize| crowns.get(index).copied().unwrap_or(0.0);
        crowns = (0..side * side)
            .map(|index| (at(index.wrapping_sub(stride)) + at(index) + at(index + stride)) / 3.0)
            .collect();
    }
    // Cover saturates with the crowns' density: it is two thirds where they just touch.
    crowns.iter().map(|sum: &f32| [(255.0 * (1.0 - (-1.1 * sum * sum).exp())) as u8, 0, 0, 0]).collect()
}
