//! Sample plants and wind for the unit tests of `plant`.

use super::growth::walk::Scope;
use super::skeleton::Skeleton;
use super::source::{Conditions, Specimen};
use crate::figure::Figure;
use crate::figure::fractal::Fractal;
use crate::motion::Moment;
use crate::motion::wind::Wind;
use crate::rules::recipe::Recipe;
use crate::scene::Scene;

pub fn figure(toml: &str) -> Fractal {
    let scene = Scene::from_toml("test", toml).expect("it is valid");
    Fractal::compile(&Recipe::new(scene.settings(), 0)).expect("it compiles")
}

/// The complete, fully grown skeleton of a scene, in still air.
pub fn skeleton(toml: &str) -> Skeleton {
    skeleton_in(figure(toml), &Wind::STILL, &Scope { max_bones: 10_000, ..Scope::WHOLE })
}

pub fn skeleton_in(fractal: Fractal, wind: &Wind, scope: &Scope) -> Skeleton {
    let (figure, conditions) = (Figure::from(fractal), Conditions { wind, focus: 0.0, sun: glam::Vec3::Y });
    let source = figure.plant().expect("it has volume");
    source.skeleton_in(&conditions, &Specimen::grown(0), scope).expect("nothing interrupts it")
}

pub fn gale() -> Wind {
    let scene = Scene::from_toml("test", "[tree]\nvolume = true\n[wind]\nstrength = 1\ndirection = 30")
        .expect("it is valid");
    Wind::at(scene.settings(), Moment::at(3.0))
}
