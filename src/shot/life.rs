//! A shot of a living tree: its age at that moment, and the view that holds it then.

use std::sync::Arc;

use glam::{DVec2, Vec3};
use rayon::prelude::*;

use super::bounds::Bounds;
use super::cache::Extent;
use super::camera::{View, dive, hull::Hull};
use crate::error::Result;
use crate::figure::Figure;
use crate::motion::smoothstep;
use crate::plant::growth::life::{Lives, SAPLING};
use crate::platform::Instant;

/// The young trees in a forest's gaps have these ages.
pub const SAPLING_AGES: [f64; 3] = [8.0, 14.0, 23.0];
/// Room for its leaves: about a seedling, and from a tree of this height on.
const MARGIN_CM: (f32, f32) = (11.0, 48.0);
/// Room for a gale, as shares of its height: beside its top, and above that.
const LEEWAY: (f64, f64) = (0.25, 0.04);
const SAPLING_CM: f32 = 400.0;
/// The camera looks down on a seedling by so many more degrees, and by none on a tree of this height.
const STOOP: (f64, f32) = (19.0, 600.0);

/// A dive heads for this share of the tree's height, and rests when the view is this high.
const DIVE_HEIGHT_SHARE: f32 = 0.6;
const DIVE_END_CM: f64 = 70.0;

/// The first years take longer, as they change the most.
pub fn age(last: f64, progress: f64) -> f64 {
    let share = 0.07 * progress + 0.93 * progress * progress * (1.0 + 1.5 * progress * (1.0 - progress));
    if progress < 1.0 { last * share.min(1.0) } else { last }
}

pub fn extent(lives: &Lives, age: f64, wind_strength: f64) -> Extent {
    let (outline, middle) = (lives.outline(age), lives.grove(0).middle.as_dvec2());
    let margin = MARGIN_CM.0 + (MARGIN_CM.1 - MARGIN_CM.0) * smoothstep(0.0, SAPLING_CM, outline.top);
    let sway = wind_strength.min(0.6) * f64::from(outline.top);
    let top = f64::from(outline.top.max(margin) + margin) + LEEWAY.1 * sway;
    let mut radii = outline.radii.map(|radius| f64::from(radius + margin));
    for (ring, radius) in (1..).zip(&mut radii) {
        *radius += LEEWAY.0 * sway * (f64::from(ring) / outline.radii.len() as f64).sqrt();
    }
    let radius = radii.into_iter().fold(0.0, f64::max);
    let bounds = Bounds { low: DVec2::new(middle.x - radius, 0.0), high: DVec2::new(middle.x + radius, top) };
    Extent { bounds, hull: Some(Hull::of_discs(middle, top, &radii)) }
}

/// The view of a dive into the crown, and whether it is coming to rest. It closes in from `start` on a leafy twig that
/// faces an eye at `turn_degrees`. `log_zoom` is the logarithm of the zoom that has been asked for.
pub fn dive(start: &View, tips: &[Vec3], turn_degrees: f64, log_zoom: f64) -> (View, bool) {
    let top = tips.iter().map(|tip| tip.y).fold(0.0, f32::max);
    let (x, z) = (turn_degrees.to_radians() as f32).sin_cos();
    let merit = |tip: &Vec3| {
        let (offset, to_eye) = (*tip - Vec3::Y * DIVE_HEIGHT_SHARE * top, Vec3::new(x, 0.0, z));
        offset.dot(to_eye) - 2.0 * offset.reject_from_normalized(to_eye).length()
    };
    let goal =
        tips.iter().max_by(|a, b| merit(a).total_cmp(&merit(b))).map_or(start.point(), |tip| tip.as_dvec3());
    let (log_zoom, is_ending) = dive::braked(log_zoom, (start.height / DIVE_END_CM).ln());
    let center = goal + (start.point() - goal) * (-(1.0 + dive::SPATIAL_CENTERING) * log_zoom).exp();
    (View::at(Arc::default(), center, start.height * (-log_zoom).exp()), is_ending)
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
        if kind > 0 || has_own_kind {
            lives.reach(SAPLING, SAPLING_AGES[2], None)?;
            let reach = |variant| lives.reach(variant, wanted, deadline);
            let reached: Result<Vec<f64>> = (1..=lives.variants()).into_par_iter().map(reach).collect();
            ages[kind] = reached?.into_iter().fold(wanted, f64::min);
        }
        is_done &= ages[kind] == wanted;
    }
    Ok((ages, is_done))
}

#[cfg(test)]
mod tests {
    use crate::motion::Moment;
    use crate::scene::Scene;
    use crate::shot::director::Director;

    #[test]
    fn an_impatient_director_shows_the_tree_younger_until_it_has_caught_up() {
        let (mut scene, mut director) =
            (Scene::from_toml("test", "[life]\nage = 9.5").unwrap(), Director::default());
        director.patience = Some(std::time::Duration::ZERO);
        let mut shot = |scene: &Scene| {
            let shot = director.shot(scene, Moment::at(0.0), glam::UVec2::splat(100)).unwrap();
            (shot.age, shot.is_behind)
        };
        let shots: Vec<_> = (0..11).map(|_| shot(&scene)).collect();
        assert!(shots[..10].iter().zip(0..).all(|(shot, age)| *shot == (f64::from(age), true)), "{shots:?}");
        assert_eq!(shots[10], (9.5, false));
        // Neither another age nor other leaves make it wait again.
        scene.set("life.age", "7").unwrap();
        scene.set("leaves.shape", "round").unwrap();
        assert_eq!(shot(&scene), (7.0, false));
    }
}
