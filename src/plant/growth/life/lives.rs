//! The growth simulations of a site, which run lazily and are kept for every age that they have reached.
//!
//! A site is what a scene plants and builds: its seedlings, walls and cuts. A grove is one simulation, of trees that
//! shade each other. A site has a `stand` if it lies in a forest.

use std::sync::{Arc, Mutex, PoisonError, RwLock, RwLockReadGuard};

use glam::{Vec2, Vec3};

use super::grove::Grove;
use super::outline::Outline;
use super::stand;
use crate::error::{Error, Result};
use crate::platform::Instant;
use crate::rules::plan::site::{Seedling, Site};
use crate::{hash, interrupt};

/// Limit on the shoots that are alive at once, over all the trees of a grove.
const MAX_ALIVE: usize = 400_000;
/// Limit on the shoots ever grown, including shed ones, over all the trees of a grove.
const MAX_EVER: usize = 3_000_000;
/// The number of distinct trees of each species that a dense forest instances.
const STAND_VARIANTS: usize = 4;
/// The number of distinct trees of each species that an open forest instances.
const OPEN_VARIANTS: usize = 2;
/// Twig length multiplier for an open forest's trees. They grow far larger, so they get fewer, longer twigs.
const FOREST_COARSENESS: f32 = 1.5;
/// The outline runs this far ahead of the growth. The second holds where the camera starts close to the seed.
const LEAD_YEARS: [f32; 2] = [0.3, 0.08];
/// Index of the grove that holds the young tree for a forest's gaps.
pub const SAPLING: usize = 1 + STAND_VARIANTS;

/// The growth simulations of a site, each run lazily up to the greatest age requested. Grove 0 is the site itself, and
/// each of the others holds one tree for a forest to instance.
#[derive(Debug)]
pub struct Lives {
    groves: [RwLock<Grove>; 1 + SAPLING],
    /// The last result of [`Self::tips`], cached with its age.
    tips: Mutex<(u16, Arc<[Vec3]>)>,
}

impl Lives {
    pub fn new(site: &Site) -> Self {
        let grove = |number: usize| {
            let seedling =
                Seedling { seed: hash::child(!site.seedlings[0].seed, number as u64), ..site.seedlings[0] };
            let alone = Site { seedlings: vec![seedling], ..Site::default() };
            match (number, site.stand) {
                (0, _) => Grove::new(site.clone(), 1.0),
                (SAPLING, _) => Grove::new(Site { seedlings: vec![stand::in_shade(seedling)], ..alone }, 1.0),
                // A forest's own trees have neighbours at the forest's spacing, the second number of `stand`.
                (_, Some([_, gap])) => Grove::new(Site { stand: Some([gap; 2]), ..alone }, 1.0),
                (_, None) => Grove::new(alone, FOREST_COARSENESS),
            }
        };
        Self { groves: std::array::from_fn(|number| grove(number).into()), tips: Mutex::default() }
    }

    /// The number of distinct trees for a forest. They are in groves 1 to this number, inclusive.
    pub fn variants(&self) -> usize {
        if self.grove(0).site.stand.is_some() { STAND_VARIANTS } else { OPEN_VARIANTS }
    }

    /// Reuses these simulations for a site that differs only in its cuts, keeping the years before the first cut that
    /// differs. `None` if the site differs in anything else.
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

    /// Simulates grove `number` until a year past `age`, or until the deadline. Returns the age that can be shown,
    /// which is lower than `age` if time ran out.
    pub fn simulate_to(&self, number: usize, age: f64, deadline: Option<Instant>) -> Result<f64> {
        while f64::from(self.grove(number).age()) < age.ceil() + 1.0 {
            interrupt::check()?;
            let mut grove = self.groves[number].write().unwrap_or_else(PoisonError::into_inner);
            let ever: usize = grove.trees.iter().map(|tree| tree.shoots.len()).sum();
            let excess = match () {
                () if grove.alive > MAX_ALIVE => Some("400,000 living pieces of wood"),
                () if ever > MAX_EVER => Some("3 million pieces of wood, living and shed,"),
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

    /// The bounding outline of the site's trees at an age that has been simulated. A quadratic B-spline over the yearly
    /// outlines makes it change smoothly.
    pub fn outline(&self, age: f64) -> Outline {
        let grove = self.grove(0);
        let lead = LEAD_YEARS[usize::from(grove.site.seedlings[0].traits.model.unfolds)];
        let position = age as f32 + lead;
        let years = [-1.0, 0.0, 1.0].map(|step| {
            grove.outlines[((position.round() + step).max(0.0) as usize).min(grove.outlines.len() - 1)]
        });
        let share = position - position.round();
        let weights =
            Vec3::new(0.5 * (0.5 - share).powi(2), 0.75 - share * share, 0.5 * (0.5 + share).powi(2));
        let blend = |value: &dyn Fn(Outline) -> f32| weights.dot(years.map(value).into());
        Outline {
            middle: Vec2::new(blend(&|year| year.middle.x), blend(&|year| year.middle.y)),
            top: blend(&|year| year.top),
            foot_radius: blend(&|year| year.foot_radius),
            radii: std::array::from_fn(|ring| blend(&|year| year.radii[ring])),
        }
    }

    /// The tip positions of the leafy shoots of the site's first tree, at an age that has been simulated.
    pub fn tips(&self, age: f64) -> Arc<[Vec3]> {
        let (age, mut known) = (age.ceil() as u16, self.tips.lock().unwrap_or_else(PoisonError::into_inner));
        if known.0 != age {
            let grove = self.grove(0);
            let (tree, geometry) =
                (&grove.trees[0], grove.trees[0].crown_at(age, &grove.site.walls).geometry);
            let leafy = tree.shoots.iter().zip(geometry).filter(|(shoot, _)| age <= shoot.bared());
            *known = (age, leafy.map(|(_, form)| form.tip).collect());
        }
        known.1.clone()
    }
}
