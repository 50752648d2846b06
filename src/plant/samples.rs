//! Plants for the tests of this folder.

use super::growth::walk::Scope;
use super::skeleton::Skeleton;
use crate::figure::Figure;
use crate::motion::Moment;
use crate::motion::wind::Wind;
use crate::rules::recipe::Recipe;
use crate::scene::Scene;

pub fn figure(toml: &str) -> Figure {
    let scene = Scene::from_toml("test", toml).expect("it is valid");
    Figure::compile(&Recipe::new(scene.settings(), 0)).expect("it compiles")
}

/// Whole, grown and still.
pub fn skeleton(toml: &str) -> Skeleton {
    skeleton_in(&figure(toml), &Wind::STILL, &Scope { most_bones: 10_000, ..Scope::WHOLE })
}

pub fn skeleton_in(figure: &Figure, wind: &Wind, scope: &Scope) -> Skeleton {
    let spatial =
        super::growth::recursive::spatial::SpatialPose { wind, ..figure.spatial().expect("it has volume") };
    super::growth::skeleton(&spatial, &figure.subtrees, 0, scope).expect("nothing interrupts it")
}

pub fn gale() -> Wind {
    let scene = Scene::from_toml("test", "[tree]\nvolume = true\n[wind]\nstrength = 1\ndirection = 30")
        .expect("it is valid");
    Wind::at(scene.settings(), Moment::at(3.0))
}
