//! Trees whose form comes from buds that compete for light, after Palubicki and others, "Self-organizing tree models
//! for image synthesis" (2009). Saved scenes depend on every number in `buds`, `cuts`, `grove`, `light`, `maths`,
//! `stand`, `tree`, `vigour` and `year`.

mod bones;
mod buds;
mod cuts;
pub mod grove;
mod journal;
mod leaves;
mod light;
mod maths;
pub mod skeleton;
mod stand;
mod stretches;
#[cfg(test)]
mod tests;
mod tree;
mod vigour;
mod year;

use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard};

use glam::Vec3;

use crate::error::{Error, Result};
use crate::platform::Instant;
use crate::rules::plan::site::{Seedling, Site};
use crate::{hash, interrupt};
use grove::{Grove, Outline};

/// Of all the trees of a scene: the pieces of wood that are alive at once, and those that ever were.
const MOST_ALIVE: usize = 400_000;
const MOST_EVER: usize = 3_000_000;
/// A forest has so many trees of a species that have grown in a stand, or in the open. The latter are far larger, and
/// have twigs so much longer.
const VARIANTS: (usize, usize) = (4, 2);
const FOREST_COARSENESS: f32 = 1.5;
/// The grove of the young tree that stands in a forest's gaps.
pub const SAPLING: usize = 1 + VARIANTS.0;

/// A site's lives, as far as they have been asked for. The first grove is the site's own, and the others are a forest's.
#[derive(Debug)]
pub struct Lives {
    groves: [RwLock<Grove>; 1 + SAPLING],
    /// For the last age that was asked for.
    tips: Mutex<(u16, Arc<[Vec3]>)>,
}

impl Lives {
    pub fn new(site: &Site) -> Self {
        let grove = |number: usize| {
            let own =
                Seedling { seed: hash::child(!site.seedlings[0].seed, number as u64), ..site.seedlings[0] };
            let alone = Site { seedlings: vec![own], ..Site::default() };
            match (number, site.stand) {
                (0, _) => Grove::new(site.clone(), 1.0),
                (SAPLING, _) => Grove::new(Site { seedlings: vec![stand::in_shade(own)], ..alone }, 1.0),
                (_, Some([_, gap])) => Grove::new(Site { stand: Some([gap; 2]), ..alone }, 1.0),
                (_, None) => Grove::new(alone, FOREST_COARSENESS),
            }
        };
        Self { groves: std::array::from_fn(|number| grove(number).into()), tips: Mutex::default() }
    }

    /// A forest's trees are those of the groves from 1 to this.
    pub fn variants(&self) -> usize {
        if self.grove(0).site.stand.is_some() { VARIANTS.0 } else { VARIANTS.1 }
    }

    /// Those of a site that differs only in its cuts. They share the years before the first of those.
    pub fn pruned_as(&self, site: &Site) -> Option<Self> {
        let known = &self.grove(0).site.clone();
        (known.seedlings == site.seedlings && known.walls == site.walls && known.stand == site.stand).then(
            || {
                let same = known.cuts.iter().zip(&site.cuts).take_while(|(a, b)| a == b).count();
                let parting =
                    known.cuts[same..].iter().chain(&site.cuts[same..]).map(|(year, _)| *year).min();
                let mut groves: [Grove; 1 + SAPLING] =
                    std::array::from_fn(|number| self.grove(number).clone());
                groves[0].rewind(parting.unwrap_or(u16::MAX));
                groves[0].site = site.clone();
                Self { groves: groves.map(RwLock::new), tips: Mutex::default() }
            },
        )
    }

    pub fn grove(&self, number: usize) -> RwLockReadGuard<'_, Grove> {
        self.groves[number].read().unwrap_or_else(PoisonError::into_inner)
    }

    /// Lets a grove live until a year past an age, or until the deadline. Returns the age that can be shown.
    pub fn reach(&self, number: usize, age: f64, deadline: Option<Instant>) -> Result<f64> {
        while f64::from(self.grove(number).age()) < age.ceil() + 1.0 {
            interrupt::check()?;
            let mut grove = self.groves[number].write().unwrap_or_else(PoisonError::into_inner);
            let ever: usize = grove.trees.iter().map(|tree| tree.shoots.len()).sum();
            let excess = match () {
                () if grove.alive > MOST_ALIVE => Some("400,000 living pieces of wood"),
                () if ever > MOST_EVER => Some("3 million pieces of wood, living and shed,"),
                () => None,
            };
            if let Some(limit) = excess {
                return Err(Error::new(format!(
                    "by age {} there are more than the {limit} that a scene may have. Raise life.twig, or lower \
                     life.age, life.tolerance or the number of neighbours",
                    grove.age()
                )));
            }
            grove.live_a_year();
            if deadline.is_some_and(|deadline| Instant::now() > deadline) {
                return Ok(age.min((grove.age() - 1).into()));
            }
        }
        Ok(age)
    }

    /// Of the site's trees at an age that it has reached. It changes smoothly, as a quadratic B-spline.
    pub fn outline(&self, age: f64) -> Outline {
        let (grove, place) = (self.grove(0), age as f32 + 0.3);
        let years = [-1.0, 0.0, 1.0].map(|step| {
            grove.outlines[((place.round() + step).max(0.0) as usize).min(grove.outlines.len() - 1)]
        });
        let share = place - place.round();
        let weights =
            Vec3::new(0.5 * (0.5 - share).powi(2), 0.75 - share * share, 0.5 * (0.5 + share).powi(2));
        let blend = |value: &dyn Fn(Outline) -> f32| weights.dot(years.map(value).into());
        Outline {
            top: blend(&|year| year.top),
            radii: std::array::from_fn(|ring| blend(&|year| year.radii[ring])),
        }
    }

    /// The ends of the shoots that the site's own tree has in leaf at an age that it has reached.
    pub fn tips(&self, age: f64) -> Arc<[Vec3]> {
        let (age, mut known) = (age.ceil() as u16, self.tips.lock().unwrap_or_else(PoisonError::into_inner));
        if known.0 != age {
            let grove = self.grove(0);
            let (tree, forms) = (&grove.trees[0], grove.trees[0].forms(age, &grove.site.walls));
            let leafy = tree
                .shoots
                .iter()
                .zip(forms)
                .filter(|(shoot, _)| age <= shoot.bared(tree.seedling.traits.leaf_years));
            *known = (age, leafy.map(|(_, form)| form.tip).collect());
        }
        known.1.clone()
    }
}
