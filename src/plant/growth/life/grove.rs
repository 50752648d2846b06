//! Trees that grow together, in one light.

use glam::{Vec2, Vec3Swizzles};

use super::light::{Light, Owners};
use super::maths::{chance, scatter, turn};
use super::stand;
use super::tree::Tree;
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::rules::plan::site::{Seedling, Site};

/// The light's grid has about so many cells up the tallest tree, but none smaller than this.
const CELLS_UP: f32 = 36.0;
const LEAST_CELL_CM: f32 = 32.0;
/// In a stand it has no more than so many from one tree to the next. Beyond this gap they grow finer again: a wide
/// crown needs the light between its own boughs.
const CELLS_ACROSS_GAP: f32 = 10.0;
const CLOSE_GAP_CM: f32 = 750.0;

pub const RINGS: usize = 12;

/// What holds the crowns: a stack of discs from the ground up. It shrinks only slowly after a loss.
#[derive(Clone, Copy, Debug, Default)]
pub struct Outline {
    pub top: f32,
    pub radii: [f32; RINGS],
}

#[derive(Clone, Debug)]
pub struct Grove {
    pub site: Site,
    pub trees: Vec<Tree>,
    /// It multiplies the length of the first tree's twigs, and of the others'.
    coarseness: [f32; 2],
    /// At each whole age that it has reached, about `middle`.
    pub outlines: Vec<Outline>,
    pub middle: Vec2,
    /// The shoots that were alive in the last year.
    pub alive: usize,
}

/// A neighbour counts by its height over its distance. Those that all stand on one side leave a tree in the open.
fn crowding(trees: &[Tree], number: usize) -> f32 {
    let (own, mut total, mut side) = (&trees[number], 0.0, Vec2::ZERO);
    for (_, other) in trees.iter().enumerate().filter(|(index, _)| *index != number) {
        let way = (other.seedling.foot - own.seedling.foot).xz();
        let weight = smoothstep(0.7, 2.0, other.height.min(own.height) / (way.length() + 1.0));
        (total, side) = (total + weight, side + way.normalize_or_zero() * weight);
    }
    ((total - side.length()) / 3.5).clamp(0.0, 1.0)
}

impl Grove {
    pub fn new(site: Site, coarseness: f32) -> Self {
        let feet = site.seedlings.iter().map(|seedling| [seedling.foot.xz(); 2]);
        let [low, high] = feet.reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]).unwrap_or_default();
        // Many neighbours are each grown with fewer twigs.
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

    pub fn live_a_year(&mut self) {
        let (year, walls, mut leaves) = (self.age(), &self.site.walls, Vec::new());
        let (mut states, mut ends) = (Vec::new(), vec![0]);
        for (number, tree) in self.trees.iter_mut().enumerate() {
            tree.open_year();
            let mut forms = tree.forms(year, walls);
            for (_, cut) in self.site.cuts.iter().filter(|(when, _)| number == 0 && *when == year) {
                tree.cut(year, *cut, &mut forms);
            }
            let living = tree.living();
            tree.shade(year, &living, &forms, &mut leaves);
            // The grid takes in a stump too.
            leaves.extend(living.iter().step_by(8).map(|index| (forms[*index as usize].tip, 0.0)));
            states.push((living, forms));
            ends.push(leaves.len());
        }
        let Seedling { seed, traits, .. } = self.site.seedlings[0];
        let gap = self.site.stand.map(|gaps| gaps[0]).filter(|gap| traits.meets_at(*gap));
        let own_leaves = leaves.len();
        if let Some(gap) = gap {
            leaves.extend(stand::leaves(&leaves[..ends[1]], gap, seed));
            ends.push(leaves.len());
        }
        let hash = hash::child(!seed, year.into());
        let cell = (self.trees.iter().map(|tree| tree.height).fold(0.0, f32::max) / CELLS_UP)
            .max(LEAST_CELL_CM)
            .max(gap.map_or(0.0, |gap| gap.min(CLOSE_GAP_CM * CLOSE_GAP_CM / gap) / CELLS_ACROSS_GAP));
        let light = Light::new(&leaves, walls, cell, turn(90.0 * chance(hash, Purpose::Roll)), scatter(hash));
        let mut owners = Owners::new(&light);
        for (owner, range) in (1..).zip(ends.windows(2)).filter(|_| ends.len() > 2) {
            for (place, _) in leaves[range[0]..range[1]].iter().filter(|(_, area)| *area > 0.0) {
                owners.claim(light.block(*place), owner);
            }
        }
        leaves.truncate(own_leaves);
        for number in 0..self.trees.len() {
            let by_forest = gap.map_or(0.0, |gap| stand::crowding(self.trees[number].height, gap));
            self.trees[number].crowding = crowding(&self.trees, number).max(by_forest);
        }
        self.alive = states.iter().map(|(living, _)| living.len()).sum();
        for (number, (tree, (living, forms))) in self.trees.iter_mut().zip(states).enumerate() {
            if year == tree.seedling.planted {
                tree.germinate(year);
            } else if !living.is_empty() {
                tree.live(year, living, &forms, (&light, &owners), walls, self.coarseness[number.min(1)]);
            }
            tree.close_year();
            for shoot in &tree.shoots[forms.len()..] {
                let base = forms
                    .get(shoot.parent as usize)
                    .map_or(tree.seedling.foot, |form| form.base.lerp(form.tip, shoot.at));
                leaves.push((base + shoot.chord, 0.0));
            }
        }
        let before = self.outlines[usize::from(year)];
        let top = leaves.iter().map(|(place, _)| place.y).fold(before.top, f32::max);
        let mut radii = before.radii.map(|radius| 0.97 * radius);
        for (place, _) in leaves {
            let widest = &mut radii[((place.y / top * RINGS as f32) as usize).min(RINGS - 1)];
            *widest = widest.max(place.xz().distance(self.middle));
        }
        self.outlines.push(Outline { top, radii });
    }
}
