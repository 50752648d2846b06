//! A group of simulated trees that grow together and shade each other. Each year, the leaves of all of them go into one
//! voxel grid of light, from which each tree then sheds and grows. Lengths are in centimetres.

use glam::{Vec2, Vec3Swizzles};

use super::light::{Light, Owners};
use super::maths::{random_unit, scatter, turn};
use super::stand;
use super::tree::Tree;
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::rules::plan::site::{Seedling, Site};

/// The light grid has about this many cells over the height of the tallest tree.
const CELLS_UP: f32 = 36.0;
/// The minimum cell size of the light grid.
const MIN_CELL_CM: f32 = 32.0;
/// In a forest stand, the light grid has at most this many cells from one tree to the next.
const CELLS_ACROSS_GAP: f32 = 10.0;
/// Beyond this distance between trees the cells get finer again, because a wide crown needs the light between its own
/// boughs to be resolved.
const CLOSE_GAP_CM: f32 = 750.0;

/// The number of discs in an `Outline`.
pub const RINGS: usize = 12;

/// A bounding volume of the crowns: a stack of equally thick discs from the ground up to `top`. It shrinks only slowly
/// after a loss.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outline {
    pub top: f32,
    pub radii: [f32; RINGS],
}

#[derive(Clone, Debug)]
pub struct Grove {
    pub site: Site,
    pub trees: Vec<Tree>,
    /// Twig length multipliers: for the first tree, and for all the others.
    coarseness: [f32; 2],
    /// The outline at each whole age that has been simulated, centred on `middle`.
    pub outlines: Vec<Outline>,
    /// The centre of the bounding box of the trees' feet, as (x, z).
    pub middle: Vec2,
    /// The number of shoots that were alive at the start of the last simulated year.
    pub alive: usize,
}

/// How enclosed tree `number` is by the others, from 0 to 1. A neighbour counts by its height over its distance.
/// Neighbours that all stand on one side leave the tree in the open.
fn crowding(trees: &[Tree], number: usize) -> f32 {
    let (tree, mut total, mut side) = (&trees[number], 0.0, Vec2::ZERO);
    for (_, other) in trees.iter().enumerate().filter(|(index, _)| *index != number) {
        let offset = (other.seedling.foot - tree.seedling.foot).xz();
        let weight = smoothstep(0.7, 2.0, other.height.min(tree.height) / (offset.length() + 1.0));
        (total, side) = (total + weight, side + offset.normalize_or_zero() * weight);
    }
    // Neighbours on opposite sides cancel in `side`. About four close ones, all around, enclose the tree fully.
    ((total - side.length()) / 3.5).clamp(0.0, 1.0)
}

impl Grove {
    pub fn new(site: Site, coarseness: f32) -> Self {
        let feet = site.seedlings.iter().map(|seedling| [seedling.foot.xz(); 2]);
        let [low, high] = feet.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        // The more neighbours there are, the fewer and longer are the twigs of each.
        let crowd = (site.seedlings.len() as f32 - 1.0).sqrt().sqrt().max(1.0);
        Self {
            trees: site.seedlings.iter().copied().map(Tree::new).collect(),
            site,
            coarseness: [coarseness, coarseness * crowd],
            outlines: vec![Outline::default()],
            middle: low.midpoint(high),
            alive: 0,
        }
    }

    pub fn age(&self) -> u16 {
        self.outlines.len() as u16 - 1
    }

    /// Returns the grove to `age`. Does nothing unless it is older than that.
    pub fn rewind(&mut self, age: u16) {
        if age < self.age() {
            self.trees.iter_mut().for_each(|tree| tree.rewind(age));
            self.outlines.truncate(usize::from(age) + 1);
            self.alive = 0;
        }
    }

    /// Simulates one year: applies its cuts, computes the light, lets each tree shed and grow, and records the outline.
    pub fn live_a_year(&mut self) {
        let (year, walls, mut leaves) = (self.age(), &self.site.walls, Vec::new());
        // Tree n's entries in `leaves` are `ends[n]..ends[n + 1]`.
        let (mut states, mut ends) = (Vec::new(), vec![0]);
        for (number, tree) in self.trees.iter_mut().enumerate() {
            tree.open_year();
            let mut geometry = tree.geometry(year, walls);
            for (_, cut) in self.site.cuts.iter().filter(|(when, _)| number == 0 && *when == year) {
                tree.cut(year, *cut, &mut geometry);
            }
            let living = tree.living();
            tree.shade(year, &living, &geometry, &mut leaves);
            // Points with no area extend the grid over leafless wood, such as a stump.
            leaves.extend(living.iter().step_by(8).map(|index| (geometry[*index as usize].tip, 0.0)));
            states.push((living, geometry));
            ends.push(leaves.len());
        }
        let Seedling { seed, traits, .. } = self.site.seedlings[0];
        // In a forest: the distance from this site to the trees about it, if their crowns can ever meet its own.
        let gap = self.site.stand.map(|gaps| gaps[0]).filter(|gap| traits.meets_at(*gap));
        let own_leaves = leaves.len();
        if let Some(gap) = gap {
            leaves.extend(stand::leaves(&leaves[..ends[1]], gap, seed));
            ends.push(leaves.len());
        }
        let hash = hash::child(!seed, year.into());
        // The light grid's cells grow with the tallest tree. The grid is turned and shifted at random each year.
        let cell = (self.trees.iter().map(|tree| tree.height).fold(0.0, f32::max) / CELLS_UP)
            .max(MIN_CELL_CM)
            .max(gap.map_or(0.0, |gap| gap.min(CLOSE_GAP_CM * CLOSE_GAP_CM / gap) / CELLS_ACROSS_GAP));
        let light =
            Light::new(&leaves, walls, cell, turn(90.0 * random_unit(hash, Purpose::Roll)), scatter(hash));
        // Mark where different trees touch. Their twigs rub there, which counts as shade.
        let mut owners = Owners::new(&light);
        for (owner, range) in (1..).zip(ends.windows(2)).filter(|_| ends.len() > 2) {
            for (point, _) in leaves[range[0]..range[1]].iter().filter(|(_, area)| *area > 0.0) {
                owners.claim(light.block(*point), owner);
            }
        }
        leaves.truncate(own_leaves);
        for number in 0..self.trees.len() {
            let by_forest = gap.map_or(0.0, |gap| stand::crowding(self.trees[number].height, gap));
            self.trees[number].crowding = crowding(&self.trees, number).max(by_forest);
        }
        self.alive = states.iter().map(|(living, _)| living.len()).sum();
        for (number, (tree, (living, geometry))) in self.trees.iter_mut().zip(states).enumerate() {
            if year == tree.seedling.planted {
                tree.germinate(year);
            } else if !living.is_empty() {
                tree.live(year, living, &geometry, (&light, &owners), walls, self.coarseness[number.min(1)]);
            }
            tree.close_year();
            // The tips of this year's new shoots count toward the outline too.
            for shoot in &tree.shoots[geometry.len()..] {
                let base = geometry
                    .get(shoot.parent as usize)
                    .map_or(tree.seedling.foot, |form| form.base.lerp(form.tip, shoot.at));
                leaves.push((base + shoot.chord, 0.0));
            }
        }
        let before = self.outlines[usize::from(year)];
        let top = leaves.iter().map(|(point, _)| point.y).fold(before.top, f32::max);
        // A disc of the outline shrinks by at most 3% a year.
        let mut radii = before.radii.map(|radius| 0.97 * radius);
        for (point, _) in leaves {
            let widest = &mut radii[((point.y / top * RINGS as f32) as usize).min(RINGS - 1)];
            *widest = widest.max(point.xz().distance(self.middle));
        }
        self.outlines.push(Outline { top, radii });
    }
}
