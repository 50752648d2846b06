//! A group of simulated trees that grow together and shade each other. Each year, their leaves go into voxel grids of
//! light, from which each tree then sheds and grows. Lengths are in centimetres.

use glam::{Vec2, Vec3, Vec3Swizzles};
use rayon::prelude::*;

use super::canopies::Canopies;
use super::crown::{Crown, ShootGeometry};
use super::outline::Outline;
use super::stand;
use super::surroundings::Canopy;
use super::tree::Tree;
use crate::motion::smoothstep;
use crate::rules::plan::site::{Seedling, Site};

#[derive(Clone, Debug)]
pub struct Grove {
    pub site: Site,
    pub trees: Vec<Tree>,
    /// The twig length multiplier of each tree.
    coarseness: Vec<f32>,
    /// The outline at each whole age that has been simulated.
    pub outlines: Vec<Outline>,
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
        // The more trees a neighbour stands among, the fewer and longer are its twigs. A tree with its own light counts
        // only those that it can touch.
        let of_neighbour = |seedling: &Seedling| {
            let counts = |other: &&Seedling| {
                !seedling.traits.model.has_own_light
                    || seedling.traits.meets_at(other.foot.distance(seedling.foot))
            };
            coarseness * (site.seedlings.iter().filter(counts).count() as f32 - 1.0).sqrt().sqrt().max(1.0)
        };
        Self {
            trees: site.seedlings.iter().copied().map(Tree::new).collect(),
            coarseness: std::iter::once(coarseness)
                .chain(site.seedlings[1..].iter().map(of_neighbour))
                .collect(),
            outlines: vec![Outline::of_seeds(&site.seedlings)],
            site,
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
        let (year, walls) = (self.age(), &self.site.walls);
        let open = |(number, tree): (usize, &mut Tree)| {
            let mut crown = tree.open_year(year, walls);
            for (_, cut) in self.site.cuts.iter().filter(|(when, _)| number == 0 && *when == year) {
                tree.cut(year, *cut, &mut crown);
            }
            let living = tree.living(&crown);
            let canopy = Canopy::new(tree.shade(year, &crown, &living));
            ((crown, living), canopy)
        };
        let (states, mut all): (Vec<(Crown, Vec<usize>)>, Vec<Canopy>) =
            self.trees.par_iter_mut().enumerate().map(open).unzip();
        let Seedling { seed, traits, .. } = self.site.seedlings[0];
        let gap = self.site.stand.map(|gaps| gaps[0]).filter(|gap| traits.meets_at(*gap));
        let forest = gap.map(|gap| stand::leaves(&all[0].leaves, gap, seed));
        all.extend(forest.into_iter().flatten().map(Canopy::new));
        let canopies = Canopies { all, trees: self.trees.len(), walls, gap, year };
        let tallest = self.trees.iter().map(|tree| tree.height).fold(0.0, f32::max);
        let shared = (!traits.model.has_own_light).then(|| canopies.shared_light(seed, tallest));
        for number in 0..self.trees.len() {
            let by_forest = gap.map_or(0.0, |gap| stand::crowding(self.trees[number].height, gap));
            self.trees[number].crowding = crowding(&self.trees, number).max(by_forest);
        }
        self.alive = states.iter().map(|(_, living)| living.len()).sum();
        let foot_radius = states[0].0.geometry.first().map_or(0.0, ShootGeometry::radius);
        // Returns the tips of the tree's new shoots.
        let grow = |(number, (tree, (crown, living))): (usize, (&mut Tree, (Crown, Vec<usize>)))| {
            let (known, mut mean_light) = (tree.shoots.len(), 1.0);
            if year == tree.seedling.planted {
                tree.germinate(year);
            } else if !living.is_empty() {
                let mut own = None;
                let (light, owners) =
                    shared.as_ref().unwrap_or_else(|| own.insert(canopies.own_light(number, tree)));
                mean_light =
                    tree.live(year, (&crown, living), (light, owners), walls, self.coarseness[number]);
            }
            tree.close_year(mean_light);
            let base = |parent, at| {
                crown.slot(parent).map_or(tree.seedling.foot, |slot| crown.geometry[slot].point(at))
            };
            tree.shoots[known..].iter().map(|shoot| base(shoot.parent, shoot.at) + shoot.chord).collect()
        };
        let tips: Vec<Vec<Vec3>> = self.trees.par_iter_mut().zip(states).enumerate().map(grow).collect();
        let points: Vec<Vec<Vec3>> = canopies
            .all
            .iter()
            .zip(tips)
            .map(|(canopy, tips)| canopy.leaves.iter().map(|leaf| leaf.0).chain(tips).collect())
            .collect();
        let outline = self.outlines[usize::from(year)].next(year, &self.site.seedlings, &points);
        self.outlines.push(Outline { foot_radius, ..outline });
    }
}
