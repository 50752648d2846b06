//! Memoises compiled figures, their extents, the daylight and the forest's layout. Each is stored with all of its
//! inputs, and is reused while they are equal.
//!
//! A figure whose growth repeats starts again with the next seed each time. Its generation counts those restarts. A fit
//! is the extent that the view must frame to show the whole figure.

use std::sync::Arc;

use rayon::prelude::*;

use super::bounds::Bounds;
use super::camera::fit;
use super::camera::hull::{Extent, Hull};
use crate::environment::daylight::Daylight;
use crate::environment::woodland::{Woodland, WoodlandKey};
use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::motion::wind::Wind;
use crate::motion::{Moment, keyframes};
use crate::plant::source::PlantSource;
use crate::rules::deepening::Deepening;
use crate::rules::recipe::Recipe;
use crate::scene::settings::{Settings, Species};

/// One state that the fitted view must hold: a figure, its seed, and the extremes of its wind.
type State = (Recipe, u64, Vec<Wind>);

struct Fit {
    /// The settings and the generation that `states` came from. While they stay, the states need not be listed again.
    source: (Arc<Settings>, u64),
    states: Vec<State>,
    extent: Extent,
}

#[derive(Default)]
pub struct Cache {
    /// The figure that was asked for last. If a zoom may deepen it, or its depth is being eased, the one before it is
    /// kept too: a figure that a zoom deepens is needed both at its own depth and deeper.
    figures: Vec<(Recipe, Figure)>,
    /// The last two fits, as a repeating figure eases from one seed's to the next one's.
    fits: Vec<Fit>,
    /// The species of the forest.
    species: Vec<(Recipe, Arc<dyn PlantSource>)>,
    daylight: Option<((f64, f32), Arc<Daylight>)>,
    woodland: Option<(WoodlandKey, Arc<Woodland>)>,
}

fn memoised<K: PartialEq, V>(slot: &mut Option<(K, Arc<V>)>, key: K, make: impl FnOnce(&K) -> V) -> Arc<V> {
    let value =
        slot.take().filter(|(known, _)| *known == key).map_or_else(|| make(&key).into(), |known| known.1);
    slot.insert((key, value)).1.clone()
}

impl Cache {
    pub fn figure(&mut self, recipe: &Recipe) -> Result<Figure> {
        let entry = match self.figures.iter().position(|(known, _)| known == recipe) {
            Some(index) => self.figures.remove(index),
            None => {
                // The last figure is passed on, so that a plant can reuse the growth that it has simulated.
                (recipe.clone(), Figure::compile(recipe, self.figures.first().map(|(_, figure)| figure))?)
            }
        };
        // This leaves one other figure if the recipe's `deepening` is not the default, and otherwise none.
        self.figures.truncate((recipe.deepening != Deepening::default()).into());
        self.figures.insert(0, entry);
        Ok(self.figures[0].1.clone())
    }

    /// The extent of one generation of a scene, over all of its keyframes and the extremes of its wind.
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

    /// The main plant, and then each species of its forest. With `needs_filler`, the last is a recursive tree for the
    /// hedges and the far woods.
    pub fn species(
        &mut self,
        main: &Arc<dyn PlantSource>,
        settings: &Settings,
        needs_filler: bool,
    ) -> Result<Vec<Arc<dyn PlantSource>>> {
        let known = std::mem::take(&mut self.species);
        let filler = Species {
            preset: if settings.leaves.evergreen { "spruce" } else { "english-oak" }.into(),
            ..Species::default()
        };
        let wanted = settings.forest.species.iter().filter(|_| settings.forest.count > 0);
        let wanted = wanted.chain(needs_filler.then_some(&filler));
        for recipe in wanted.filter_map(|species| Recipe::of_species(settings, species)) {
            let source = match known.iter().find(|(other, _)| *other == recipe) {
                Some((_, source)) => Some(source.clone()),
                None => Figure::compile(&recipe, None)?.plant().cloned(),
            };
            self.species
                .push((recipe, source.ok_or_else(|| Error::new("a forest's species must have volume"))?));
        }
        Ok([main].into_iter().chain(self.species.iter().map(|(_, source)| source)).cloned().collect())
    }

    pub fn daylight(&mut self, elevation_degrees: f64, overcast: f32) -> Arc<Daylight> {
        memoised(&mut self.daylight, (elevation_degrees, overcast), |_| {
            Daylight::new(elevation_degrees, overcast)
        })
    }

    pub fn woodland(&mut self, plot: WoodlandKey) -> Arc<Woodland> {
        memoised(&mut self.woodland, plot, Woodland::new)
    }

    /// The extent that holds every one of the `states`.
    fn measure(&mut self, states: &[State]) -> Result<Extent> {
        let (mut bounds, mut spheres) = (Bounds::EMPTY, Vec::new());
        for (recipe, seed, winds) in states {
            match self.figure(recipe)? {
                Figure::Flat(fractal) => {
                    for wind in winds {
                        fit::include(&mut bounds, &fractal, wind, *seed);
                    }
                }
                Figure::Plant { source, .. } => {
                    let posed: Result<Vec<_>> =
                        winds.par_iter().map(|wind| source.bounding_spheres(wind, *seed)).collect();
                    spheres.extend(posed?.into_iter().flatten());
                }
            }
        }
        let hull = Hull::around(&spheres);
        for corner in hull.iter().flat_map(Hull::corners) {
            bounds.include(corner.truncate(), 0.0);
        }
        Ok(Extent { bounds: fit::usable(bounds), hull })
    }
}
