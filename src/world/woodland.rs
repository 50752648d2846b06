//! All the plants about the scene's own tree, and a map of how far their crowns close.

use glam::{DVec2, UVec2, Vec2};

use super::forest::{self, Plant, Role};
use super::hedges::{self, Fields};
use super::terrain::Terrain;
use crate::scene::settings::{Forest, Settings};

/// Twins of those in `shaders/volume/land.wgsl`: the map's side in cells and in tree sizes, and how far from its middle
/// it is read. A forest that gets so far goes on to the horizon.
pub const MAP_CELLS: u32 = 256;
const MAP_SIDE: f32 = 64.0;
const MAP_REACH: f32 = 30.0;
/// The map follows the view in steps of so many tree sizes.
const STEP: f64 = 4.0;
/// No view draws more rows of trees than this.
pub const MOST_ROWS: f32 = 50.0;
/// The ground that a tree of size 1 keeps to itself where crowns just meet.
const CROWN_AREA: f32 = 0.2;

/// All that a woodland is made from.
#[derive(Clone, Debug, PartialEq)]
pub struct Plot {
    forest: Forest,
    seed: u64,
    fields: Option<Fields>,
    has_skyline: bool,
    middle: Vec2,
}

#[derive(Debug, Default)]
pub struct Woodland {
    pub plants: Vec<Plant>,
    pub middle: Vec2,
    /// Row by row, in the first byte. Empty if there is no forest.
    pub cover: Vec<[u8; 4]>,
}

impl Plot {
    /// `center` is what is looked at, in scene units.
    pub fn new(settings: &Settings, seed: u64, terrain: Terrain, center: DVec2) -> Self {
        let (style, forest) = (&settings.style, &settings.forest);
        let has_land =
            style.ground.w > 0.0 && style.pot.w == 0.0 && style.background.iter().any(|color| color.w > 0.0);
        let hedges = settings.ground.hedges as f32;
        let middle =
            (center / terrain.unit / STEP).round().clamp(DVec2::splat(-1e3), DVec2::splat(1e3)) * STEP;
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
    pub fn new(plot: &Plot) -> Self {
        let Plot { forest, seed, fields, middle, .. } = plot;
        let reach = (MOST_ROWS * forest.spacing as f32).max(MAP_REACH) + 2.0 * STEP as f32;
        let (mut plants, radius) = forest::plants(forest, *seed, *fields, *middle, reach);
        let cover = if forest.count > 0 && fields.is_none() { cover(&plants, *middle) } else { Vec::new() };
        plants.extend(fields.iter().flat_map(|fields| fields.bushes(*seed)));
        let is_outside = |plant: &Plant| plant.place.length() > radius && radius < MAP_REACH;
        plants.extend(hedges::skyline(*seed).filter(|plant| plot.has_skyline && is_outside(plant)));
        Self { plants, middle: *middle, cover }
    }

    /// From 0 in the open to 1. Twin of `cover` in `shaders/volume/land.wgsl`.
    pub fn cover(&self, place: Vec2) -> f32 {
        if self.cover.is_empty() {
            return 0.0;
        }
        let corners = corners((place - self.middle).clamp_length_max(MAP_REACH));
        corners.iter().map(|(index, share)| share * f32::from(self.cover[*index][0]) / 255.0).sum()
    }
}

/// The four cells about an offset from the map's middle, with their shares.
fn corners(offset: Vec2) -> [(usize, f32); 4] {
    let place = (offset / MAP_SIDE + 0.5) * MAP_CELLS as f32 - 0.5;
    let cell = place.as_uvec2().min(UVec2::splat(MAP_CELLS - 2));
    [UVec2::ZERO, UVec2::X, UVec2::Y, UVec2::ONE].map(|step| {
        let shares = 1.0 - (place - (cell + step).as_vec2()).abs();
        (((cell.y + step.y) * MAP_CELLS + cell.x + step.x) as usize, shares.element_product())
    })
}

fn cover(plants: &[Plant], middle: Vec2) -> Vec<[u8; 4]> {
    let (side, cell_area) = (MAP_CELLS as usize, (MAP_SIDE / MAP_CELLS as f32).powi(2));
    let mut crowns = vec![0.0; side * side];
    let is_mapped = |plant: &&Plant| (plant.place - middle).abs().max_element() < MAP_REACH + 1.5;
    for plant in plants.iter().filter(|plant| plant.role != Role::Sapling).filter(is_mapped) {
        for (index, share) in corners(plant.place - middle) {
            crowns[index] += share * CROWN_AREA * plant.size.min(1.5).powi(2) / cell_area;
        }
    }
    // Each place sees the crowns within about half a tree's size.
    for stride in [1, side].repeat(3) {
        let at = |index: usize| crowns.get(index).copied().unwrap_or(0.0);
        crowns = (0..side * side)
            .map(|index| (at(index.wrapping_sub(stride)) + at(index) + at(index + stride)) / 3.0)
            .collect();
    }
    crowns.iter().map(|sum: &f32| [(255.0 * (1.0 - (-1.1 * sum * sum).exp())) as u8, 0, 0, 0]).collect()
}
