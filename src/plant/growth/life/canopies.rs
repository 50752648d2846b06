//! Builds the light grids of one simulated year from the trees' leaves: one for each tree, or in scene version 1, one for
//! them all. Lengths are in centimetres.

use glam::Vec3;

use super::light::{Light, Owners};
use super::maths::{random_unit, scatter, turn};
use super::surroundings::{Canopy, LOWEST_SLOPE, Surroundings};
use super::tree::Tree;
use crate::hash::{self, Purpose};
use crate::rules::plan::site::Wall;

/// The light grid has about this many cells over the height of its tallest tree.
const CELLS_UP: f32 = 36.0;
/// The minimum cell size of the light grid.
const MIN_CELL_CM: f32 = 32.0;
/// In a forest stand, the light grid has at most this many cells from one tree to the next.
const CELLS_ACROSS_GAP: f32 = 10.0;
/// Beyond this distance between trees the cells get finer again, because a wide crown needs the light between its own
/// boughs to be resolved.
const CLOSE_GAP_CM: f32 = 750.0;

/// Lights a grid that is turned and shifted at random, by `hash`. Its cells grow with `height`.
fn light(
    leaves: &[(Vec3, f32)],
    around: Surroundings,
    (height, gap): (f32, Option<f32>),
    hash: u64,
) -> Light {
    let cell = (height / CELLS_UP)
        .max(MIN_CELL_CM)
        .max(gap.map_or(0.0, |gap| gap.min(CLOSE_GAP_CM * CLOSE_GAP_CM / gap) / CELLS_ACROSS_GAP));
    Light::new(leaves, around, cell, turn(90.0 * random_unit(hash, Purpose::Roll)), scatter(hash))
}

/// Marks where the canopies touch within a grid. Their twigs rub there, which counts as shade.
fn owners<'a>(light: &Light, canopies: impl Iterator<Item = (u32, &'a Canopy)>) -> Owners {
    let mut owners = Owners::new(light);
    for (owner, canopy) in canopies {
        for (point, _) in canopy.leaves.iter().filter(|(point, area)| *area > 0.0 && light.holds(*point)) {
            owners.claim(light.sample(*point).1, owner);
        }
    }
    owners
}

/// The canopies of one year: one for each of a grove's trees, and then those of the forest about it.
pub struct Canopies<'a> {
    pub all: Vec<Canopy>,
    /// The number of the grove's own trees.
    pub trees: usize,
    pub walls: &'a [Wall],
    /// In a forest: the distance from this site to the trees about it, if their crowns can ever meet its own.
    pub gap: Option<f32>,
    pub year: u16,
}

impl Canopies<'_> {
    /// One grid for all of the trees. `height` is that of the tallest.
    pub fn shared_light(&self, seed: u64, height: f32) -> (Light, Owners) {
        let leaves: Vec<_> = self.all.iter().flat_map(|canopy| canopy.leaves.iter().copied()).collect();
        let around = Surroundings { walls: self.walls.to_vec(), ..Surroundings::default() };
        let light = light(&leaves, around, (height, self.gap), hash::child(!seed, self.year.into()));
        // The forest counts as one owner.
        let numbered =
            self.all.iter().enumerate().map(|(number, canopy)| (number.min(self.trees) as u32 + 1, canopy));
        let owners = owners(&light, numbered.filter(|_| self.all.len() > 1));
        (light, owners)
    }

    /// A grid about tree `number` alone, which the others shade.
    pub fn own_light(&self, number: usize, tree: &Tree) -> (Light, Owners) {
        let others = self
            .all
            .iter()
            .enumerate()
            .filter(|(other, canopy)| *other != number && !canopy.leaves.is_empty());
        let canopies: Vec<&Canopy> = others.map(|(_, canopy)| canopy).collect();
        let around = Surroundings {
            walls: self.walls.to_vec(),
            canopies: canopies.clone(),
            lowest_slope: LOWEST_SLOPE,
        };
        let (own, hash) = (&self.all[number], hash::child(!tree.seedling.seed, self.year.into()));
        let light = light(&own.leaves, around, (tree.height, self.gap), hash);
        let overlaps = |other: &&Canopy| {
            let gap = (other.bounds[0] - own.bounds[1]).max(own.bounds[0] - other.bounds[1]);
            gap.max_element() < light.block_diagonal()
        };
        let mut touching: Vec<_> = canopies.into_iter().filter(overlaps).map(|canopy| (2, canopy)).collect();
        touching.extend((!touching.is_empty()).then_some((1, own)));
        let owners = owners(&light, touching.into_iter());
        (light, owners)
    }
}
