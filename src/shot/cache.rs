//! Remembers figures, fits and light. Each is kept with all that it was made from, and used again while that is equal.

use std::sync::Arc;

use rayon::prelude::*;

use super::bounds::Bounds;
use super::camera::fit;
use super::camera::hull::{self, Hull};
use crate::error::Result;
use crate::figure::Figure;
use crate::motion::wind::Wind;
use crate::motion::{Moment, keyframes};
use crate::rules::deepening::Deepening;
use crate::rules::recipe::Recipe;
use crate::scene::settings::{Settings, Species};
use crate::world::daylight::Daylight;
use crate::world::woodland::{Plot, Woodland};

/// One state that the fitted view must hold: a figure, its seed, and the extremes of its wind.
type State = (Recipe, u64, Vec<Wind>);

struct Fit {
    /// What `states` came from. While that is the same, they need not be listed again.
    source: (Arc<Settings>, u64),
    states: Vec<State>,
    extent: Extent,
}

/// What holds the whole motion of a figure.
#[derive(Clone, Copy)]
pub struct Extent {
    pub bounds: Bounds,
    /// If it has volume.
    pub hull: Option<Hull>,
}

#[derive(Default)]
pub struct Cache {
    /// The last two, as a figure that a zoom deepens has its own and a deeper one.
    figures: Vec<(Recipe, Arc<Figure>)>,
    /// The last two, as a repeating figure eases from one seed's to the next one's.
    fits: Vec<Fit>,
    /// Those of its forest.
    species: Vec<(Recipe, Arc<Figure>)>,
    daylight: Option<((f64, f32), Arc<Daylight>)>,
    woodland: Option<(Plot, Arc<Woodland>)>,
}

fn kept<K: PartialEq, V>(slot: &mut Option<(K, Arc<V>)>, key: K, make: impl FnOnce(&K) -> V) -> Arc<V> {
    let value =
        slot.take().filter(|(known, _)| *known == key).map_or_else(|| make(&key).into(), |known| known.1);
    slot.insert((key, value)).1.clone()
}

impl Cache {
    pub fn figure(&mut self, recipe: &Recipe) -> Result<Arc<Figure>> {
        let entry = if let Some(index) = self.figures.iter().position(|(known, _)| known == recipe) {
            self.figures.remove(index)
        } else {
            let mut figure = Figure::compile(recipe)?;
            // Other leaves or colours do not make it live its life again, and other cuts only a part of it.
            let site = figure.plan.living().map(|living| &living.site);
            let same =
                self.figures.iter().find(|(_, known)| known.plan.living().map(|living| &living.site) == site);
            let pruned = || Some(self.figures.first()?.1.lives.as_ref()?.pruned_as(site?)?.into());
            figure.lives = same.map_or_else(pruned, |(_, known)| known.lives.clone()).or(figure.lives.take());
            (recipe.clone(), Arc::new(figure))
        };
        self.figures.truncate((recipe.deepening != Deepening::default()).into());
        self.figures.insert(0, entry);
        Ok(self.figures[0].1.clone())
    }

    /// A box about the whole motion of one generation of a scene.
    pub fn fit(&mut self, base: &Arc<Settings>, generation: u64) -> Result<Extent> {
        let is_source = |fit: &&Fit| Arc::ptr_eq(&fit.source.0, base) && fit.source.1 == generation;
        if let Some(fit) = self.fits.iter().find(is_source) {
            return Ok(fit.extent);
        }
        let state = |seconds: f64| {
            let settings = keyframes::apply(base, Moment::at(seconds));
            let seed = settings.seed + generation;
            (Recipe::new(&settings, seed), seed, Wind::extremes(&settings.wind))
        };
        let mut states: Vec<State> = keyframes::samples(base).into_iter().map(state).collect();
        states.dedup();
        let extent = match self.fits.iter().position(|fit| fit.states == states) {
            Some(index) => self.fits.remove(index).extent,
            None => self.measure(&states)?,
        };
        self.fits.truncate(1);
        self.fits.insert(0, Fit { source: (base.clone(), generation), states, extent });
        Ok(extent)
    }

    /// The scene's own figure, and then each species of its forest. A living tree has a grown one too, for
    /// the hedges and the far woods.
    pub fn species(&mut self, figure: &Arc<Figure>, settings: &Settings) -> Result<Vec<Arc<Figure>>> {
        let known = std::mem::take(&mut self.species);
        let skyline = Species {
            preset: if settings.leaves.evergreen { "spruce" } else { "english-oak" }.into(),
            ..Species::default()
        };
        let wanted = settings.forest.species.iter().filter(|_| settings.forest.count > 0);
        let wanted = wanted.chain(settings.life.is_some().then_some(&skyline));
        for recipe in wanted.filter_map(|species| Recipe::of_species(settings, species)) {
            let figure = match known.iter().find(|(other, _)| *other == recipe) {
                Some((_, figure)) => figure.clone(),
                None => Figure::compile(&recipe)?.into(),
            };
            self.species.push((recipe, figure));
        }
        Ok([figure].into_iter().chain(self.species.iter().map(|(_, figure)| figure)).cloned().collect())
    }

    pub fn daylight(&mut self, elevation_degrees: f64, overcast: f32) -> Arc<Daylight> {
        kept(&mut self.daylight, (elevation_degrees, overcast), |_| {
            Daylight::new(elevation_degrees, overcast)
        })
    }

    pub fn woodland(&mut self, plot: Plot) -> Arc<Woodland> {
        kept(&mut self.woodland, plot, Woodland::new)
    }

    fn measure(&mut self, states: &[State]) -> Result<Extent> {
        let (mut bounds, mut balls) = (Bounds::EMPTY, Vec::new());
        for (recipe, seed, winds) in states {
            let figure = self.figure(recipe)?;
            if figure.plan.habit().is_some() {
                balls.par_extend(winds.par_iter().flat_map_iter(|wind| hull::balls(&figure, wind, *seed)));
            } else {
                for wind in winds {
                    fit::include(&mut bounds, &figure, wind, *seed);
                }
            }
        }
        let hull = Hull::around(&balls);
        for corner in hull.iter().flat_map(Hull::corners) {
            bounds.include(corner.truncate(), 0.0);
        }
        Ok(Extent { bounds: fit::usable(bounds), hull })
    }
}
