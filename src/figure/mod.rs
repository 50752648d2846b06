//! A compiled scene: either a flat figure or a plant with volume.

mod compile;
pub mod count;
pub mod fractal;
mod fractal_plant;
mod impostor;
pub mod limbs;
pub mod measures;
pub mod orders;
mod refine;

use std::sync::Arc;

use crate::error::Result;
use crate::plant::source::PlantSource;
use crate::rules::plan::site::Wall;
use crate::rules::recipe::Recipe;
use compile::Compiled;
use fractal::Fractal;
use fractal_plant::FractalPlant;

/// A compiled figure. Its clones share the compiled data.
#[derive(Clone, Debug)]
pub enum Figure {
    Flat(Arc<Fractal>),
    Plant {
        source: Arc<dyn PlantSource>,
        /// The plant's rules, if it has any. Deep zoom and the mathematics need them, and drawing does not.
        fractal: Option<Arc<Fractal>>,
    },
}

impl Figure {
    /// Compiles a recipe. A plant reuses what it can of the growth that `earlier` has simulated.
    pub fn compile(recipe: &Recipe, earlier: Option<&Self>) -> Result<Self> {
        match compile::family(recipe)? {
            Compiled::Rules(plan) => Ok(Fractal::from_plan(*plan, recipe)?.into()),
            Compiled::Plant(mut source) => {
                if let Some(earlier) = earlier.and_then(Self::plant) {
                    source.reuse(earlier.as_ref());
                }
                Ok(Self::Plant { source: source.into(), fractal: None })
            }
        }
    }

    pub fn fractal(&self) -> Option<&Fractal> {
        match self {
            Self::Flat(fractal) => Some(fractal),
            Self::Plant { fractal, .. } => fractal.as_deref(),
        }
    }

    pub fn plant(&self) -> Option<&Arc<dyn PlantSource>> {
        match self {
            Self::Flat(_) => None,
            Self::Plant { source, .. } => Some(source),
        }
    }

    /// The width in pixels of a pen that draws every line, if the scene has one.
    pub fn pen_px(&self) -> Option<f64> {
        self.fractal().and_then(|fractal| fractal.plan.pen_px())
    }

    pub fn walls(&self) -> &[Wall] {
        self.plant().map_or(&[], |plant| &plant.profile().walls)
    }
}

impl From<Fractal> for Figure {
    fn from(fractal: Fractal) -> Self {
        let fractal = Arc::new(fractal);
        match FractalPlant::new(&fractal) {
            Some(plant) => Self::Plant { source: Arc::new(plant), fractal: Some(fractal) },
            None => Self::Flat(fractal),
        }
    }
}
