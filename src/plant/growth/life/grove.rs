//! Trees that grow together, in one light.

use glam::{Vec2, Vec3Swizzles};

use super::light::Light;
use super::maths::{chance, scatter, turn};
use super::tree::Tree;
use crate::hash::{self, Purpose};
use crate::rules::plan::site::Site;

/// The light's grid has about so many cells up the tallest tree, but none smaller than this.
const CELLS_UP: f32 = 36.0;
const LEAST_CELL_CM: f32 = 22.0;

#[derive(Clone, Debug)]
pub struct Grove {
    pub site: Site,
    pub trees: Vec<Tree>,
    /// It multiplies the length of the first tree's twigs, and of the others'.
    coarseness: [f32; 2],
    /// At each whole age that it has reached: the most that it has been wide about `middle`, as a radius, and tall.
    pub sizes: Vec<Vec2>,
    pub middle: Vec2,
    /// The shoots that were alive in the last year.
    pub alive: usize,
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
            sizes: vec![Vec2::ZERO],
            middle: low.midpoint(high),
            alive: 0,
        }
    }

    pub fn age(&self) -> u16 {
        self.sizes.len() as u16 - 1
    }

    pub fn live_a_year(&mut self) {
        let (year, walls, mut leaves) = (self.age(), &self.site.walls, Vec::new());
        let mut states = Vec::new();
        for (number, tree) in self.trees.iter_mut().enumerate() {
            let mut forms = tree.forms(year, walls);
            for (_, cut) in self.site.cuts.iter().filter(|(when, _)| number == 0 && *when == year) {
                tree.cut(year, *cut, &mut forms);
            }
            let living = tree.living();
            tree.shade(year, &living, &forms, &mut leaves);
            // The grid takes in a stump too.
            leaves.extend(living.iter().step_by(8).map(|index| (forms[*index as usize].tip, 0.0)));
            states.push((living, forms));
        }
        let (hash, mut size) =
            (hash::child(!self.site.seedlings[0].seed, year.into()), self.sizes[usize::from(year)]);
        let cell =
            (self.trees.iter().map(|tree| tree.height).fold(0.0, f32::max) / CELLS_UP).max(LEAST_CELL_CM);
        let light = Light::new(&leaves, walls, cell, turn(90.0 * chance(hash, Purpose::Roll)), scatter(hash));
        self.alive = states.iter().map(|(living, _)| living.len()).sum();
        for (number, (tree, (living, forms))) in self.trees.iter_mut().zip(states).enumerate() {
            if year == tree.seedling.planted {
                tree.germinate(year);
            } else if !living.is_empty() {
                tree.live(year, living, &forms, &light, walls, self.coarseness[number.min(1)]);
            }
            for shoot in &tree.shoots[forms.len()..] {
                let base = forms
                    .get(shoot.parent as usize)
                    .map_or(tree.seedling.foot, |form| form.base.lerp(form.tip, shoot.at));
                size = size
                    .max(Vec2::new((base + shoot.chord).xz().distance(self.middle), base.y + shoot.chord.y));
            }
        }
        self.sizes.push(size);
    }
}
