//! A shot of a living tree: its age at that moment, and the view that holds it then.

use std::sync::Arc;

use glam::{DVec2, DVec3};

use super::bounds::Bounds;
use super::cache::Extent;
use super::camera::hull::Hull;
use crate::error::Result;
use crate::figure::Figure;
use crate::motion::smoothstep;
use crate::plant::growth::life::{Lives, VARIANTS};
use crate::platform::Instant;

/// The land about a living tree is measured in this, whatever the tree's own size.
pub const LAND_CM: f64 = 2000.0;
/// Room for its leaves, and for the wind as a share of its height.
const MARGIN: (f32, f32) = (11.0, 0.02);
/// The camera looks down on a seedling by so many more degrees, and by none on a tree of this height.
const STOOP: (f64, f32) = (19.0, 600.0);

/// The first years take longer, as they change the most.
pub fn age(last: f64, progress: f64) -> f64 {
    let share = 0.07 * progress + 0.93 * progress * progress * (1.0 + 1.5 * progress * (1.0 - progress));
    if progress < 1.0 { last * share.min(1.0) } else { last }
}

pub fn extent(lives: &Lives, age: f64) -> Extent {
    let size = lives.size(age);
    let DVec2 { x: radius, y: top } = (size + MARGIN.0 + MARGIN.1 * size.y).as_dvec2();
    let (middle, top) = (lives.grove(0).middle.as_dvec2(), top.max(2.0 * f64::from(MARGIN.0)));
    let discs = (0..=24).map(|step| f64::from(step) / 24.0).map(|height| {
        let reach = radius
            * (1.0 - 0.9 * ((height - 0.45).max(0.0) / 0.55).powi(2)).sqrt()
            * (0.5 + 3.0 * height).min(1.0);
        (DVec3::new(middle.x, height * top, middle.y), DVec3::X * reach)
    });
    let rims = discs.flat_map(|(center, reach)| [(center - reach, 0.0), (center + reach, 0.0)]);
    let bounds = Bounds { low: DVec2::new(middle.x - radius, 0.0), high: DVec2::new(middle.x + radius, top) };
    Extent { bounds, hull: Hull::around(&rims.collect::<Vec<_>>()) }
}

/// In radians.
pub fn stoop(hull: &Hull) -> f64 {
    STOOP.0.to_radians() * f64::from(smoothstep(STOOP.1.ln(), 20f32.ln(), hull.top.ln() as f32))
}

/// Grows the living trees of a forest. Returns the age of each species that can be shown, and whether all are theirs.
pub fn grow_forest(
    species: &[Arc<Figure>],
    own_age: f64,
    has_own_kind: bool,
    deadline: Option<Instant>,
) -> Result<(Vec<f64>, bool)> {
    let (mut ages, mut is_done) = (vec![0.0; species.len()], true);
    for (kind, (living, lives)) in
        species.iter().enumerate().filter_map(|(kind, figure)| Some((kind, figure.life()?)))
    {
        let wanted = if kind == 0 { own_age } else { living.age };
        ages[kind] = wanted;
        for variant in (1..=VARIANTS).filter(|_| kind > 0 || has_own_kind) {
            ages[kind] = ages[kind].min(lives.reach(variant, wanted, deadline)?);
        }
        is_done &= ages[kind] == wanted;
    }
    Ok((ages, is_done))
}
