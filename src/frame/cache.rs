//! Remembers figures and fits. Each is kept with all that it was made from, and used again while that is equal.

use std::sync::Arc;

use super::bounds::Bounds;
use super::camera::fit;
use crate::error::Result;
use crate::figure::Figure;
use crate::figure::recipe::Recipe;
use crate::motion::wind::Wind;
use crate::motion::{Moment, keyframes};
use crate::scene::settings::Settings;

/// One state that the fitted view must hold: a figure, its seed, and the extremes of its wind.
type State = (Recipe, u64, Vec<Wind>);

struct Fit {
    /// What `states` came from. While that is the same, they need not be listed again.
    source: (Arc<Settings>, u64),
    states: Vec<State>,
    bounds: Bounds,
}

#[derive(Default)]
pub struct Cache {
    figure: Option<(Recipe, Arc<Figure>)>,
    /// The last two, as a repeating figure eases from one seed's to the next one's.
    fits: Vec<Fit>,
}

impl Cache {
    pub fn figure(&mut self, recipe: &Recipe) -> Result<Arc<Figure>> {
        if let Some((_, figure)) = self.figure.as_ref().filter(|(known, _)| known == recipe) {
            return Ok(figure.clone());
        }
        let figure = Arc::new(Figure::compile(recipe)?);
        self.figure = Some((recipe.clone(), figure.clone()));
        Ok(figure)
    }

    /// A box about the whole motion of one generation of a scene.
    pub fn fit(&mut self, base: &Arc<Settings>, generation: u64) -> Result<Bounds> {
        let is_source = |fit: &&Fit| Arc::ptr_eq(&fit.source.0, base) && fit.source.1 == generation;
        if let Some(fit) = self.fits.iter().find(is_source) {
            return Ok(fit.bounds);
        }
        let state = |seconds: f64| {
            let settings = keyframes::apply(base, Moment::at(seconds));
            let seed = settings.seed + generation;
            (Recipe::new(&settings, seed), seed, Wind::extremes(&settings.wind))
        };
        let mut states: Vec<State> = keyframes::samples(base).into_iter().map(state).collect();
        states.dedup();
        let bounds = match self.fits.iter().position(|fit| fit.states == states) {
            Some(index) => self.fits.remove(index).bounds,
            None => self.measure(&states)?,
        };
        self.fits.truncate(1);
        self.fits.insert(0, Fit { source: (base.clone(), generation), states, bounds });
        Ok(bounds)
    }

    fn measure(&mut self, states: &[State]) -> Result<Bounds> {
        let mut bounds = Bounds::EMPTY;
        for (recipe, seed, winds) in states {
            let figure = self.figure(recipe)?;
            for wind in winds {
                fit::include(&mut bounds, &figure, wind, *seed);
            }
        }
        Ok(fit::usable(bounds))
    }
}
