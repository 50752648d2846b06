//! Shots of a plant that grows by age: how old it is at a moment, and the camera that follows its growth. Such a
//! plant is life-size, and lengths here are in centimetres.

use std::sync::Arc;

use glam::{DVec2, Vec3};
use rayon::prelude::*;

use super::bounds::Bounds;
use super::camera::{View, dive, hull::Extent, hull::Hull};
use crate::error::Result;
use crate::motion::smoothstep;
use crate::plant::source::{Envelope, Member, PlantSource};
use crate::platform::Instant;

/// The room that the view leaves for leaves about a seedling.
const SEEDLING_MARGIN_CM: f32 = 11.0;
/// The room that the view leaves for leaves about a plant of `SAPLING_CM` or taller.
const TREE_MARGIN_CM: f32 = 48.0;
const SAPLING_CM: f32 = 400.0;
/// The room for sway beside the top and above it, over the plant's height times the wind's strength.
const SIDE_LEEWAY: f64 = 0.25;
const TOP_LEEWAY: f64 = 0.04;
/// The camera looks down on a seedling by this many more degrees. The extra tilt fades with the logarithm of the
/// plant's height, and is gone at `LEVEL_VIEW_CM`.
const SEEDLING_TILT_DEGREES: f64 = 19.0;
const SEEDLING_CM: f32 = 20.0;
const LEVEL_VIEW_CM: f32 = 600.0;

/// Where the camera starts close: the room for leaves above a seed, and the least room beside a seedling.
const CLOSE_TOP_MARGIN_CM: f32 = 2.2;
const CLOSE_SIDE_MARGIN_CM: f32 = 7.0;
/// The room above grows by this much for each unit of height, up to `TREE_MARGIN_CM`.
const CLOSE_MARGIN_SHARE: f32 = 0.09;
/// Where the camera starts close: its extra downward tilt on a seed, a seedling and a sapling of these heights.
const CLOSE_TILTS_DEGREES: [f32; 3] = [36.0, 9.0, 0.0];
const CLOSE_HEIGHTS_CM: [f32; 3] = [4.5, 16.0, 250.0];

/// A dive (a continuous zoom) heads for this fraction of the plant's height.
const DIVE_HEIGHT_SHARE: f32 = 0.6;
/// A dive comes to rest when the view is this high.
const DIVE_END_CM: f64 = 70.0;

/// The envelope (the plant's radius at each height), padded for leaves and sway.
pub fn extent(envelope: &Envelope, is_seen_close: bool, wind_strength: f64) -> Extent {
    let (axis, sway) = (envelope.axis.as_dvec2(), wind_strength.min(0.6) * f64::from(envelope.top));
    let (margin, top) = if is_seen_close {
        let above = (CLOSE_TOP_MARGIN_CM + CLOSE_MARGIN_SHARE * envelope.top).min(TREE_MARGIN_CM);
        (above.max(CLOSE_SIDE_MARGIN_CM.min(envelope.top)), envelope.top + above)
    } else {
        let margin = SEEDLING_MARGIN_CM
            + (TREE_MARGIN_CM - SEEDLING_MARGIN_CM) * smoothstep(0.0, SAPLING_CM, envelope.top);
        (margin, envelope.top.max(margin) + margin)
    };
    let top = f64::from(top) + TOP_LEEWAY * sway;
    let padded = |(ring, radius): (u32, &f32)| {
        f64::from(radius + margin)
            + SIDE_LEEWAY * sway * (f64::from(ring) / envelope.radii.len() as f64).sqrt()
    };
    let radii: Vec<f64> = (1..).zip(&envelope.radii).map(padded).collect();
    let radius = radii.iter().copied().fold(0.0, f64::max);
    let bounds = Bounds { low: DVec2::new(axis.x - radius, 0.0), high: DVec2::new(axis.x + radius, top) };
    Extent { bounds, hull: Some(Hull::of_discs(axis, top, &radii)) }
}

/// The view of a dive into the crown, and whether it is coming to rest. It closes in from `start` on a leafy twig that
/// faces a camera at `turn_degrees`. `log_zoom` is the logarithm of the zoom that has been asked for.
pub fn dive(start: &View, tips: &[Vec3], turn_degrees: f64, log_zoom: f64) -> (View, bool) {
    let top = tips.iter().map(|tip| tip.y).fold(0.0, f32::max);
    let (x, z) = (turn_degrees.to_radians() as f32).sin_cos();
    // The best tip is far toward the camera, and near the line of sight through the crown's middle.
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

/// How much further the camera tilts down on a small plant, in radians.
pub fn extra_tilt(hull: &Hull, is_seen_close: bool) -> f64 {
    if is_seen_close {
        let ([seed, seedling, sapling], heights) = (CLOSE_TILTS_DEGREES, CLOSE_HEIGHTS_CM.map(f32::ln));
        let past = |stage: usize| smoothstep(heights[stage], heights[stage + 1], hull.top.ln() as f32);
        return (seed + (seedling - seed) * past(0) + (sapling - seedling) * past(1)).to_radians().into();
    }
    SEEDLING_TILT_DEGREES.to_radians()
        * f64::from(smoothstep(LEVEL_VIEW_CM.ln(), SEEDLING_CM.ln(), hull.top.ln() as f32))
}

/// Grows the members that a forest instances. The first species is the scene's own, which is `own_age` years old and
/// is in the forest only if `has_own_species`. Returns the age of each species that can be shown, and whether every
/// species has reached its own.
pub fn grow_forest(
    species: &[Arc<dyn PlantSource>],
    own_age: f64,
    has_own_species: bool,
    deadline: Option<Instant>,
) -> Result<(Vec<f64>, bool)> {
    let (mut ages, mut is_done) = (Vec::new(), true);
    for (index, source) in species.iter().enumerate() {
        let habit = &source.profile().forest;
        let wanted = if index == 0 { own_age } else { habit.age };
        let mut age = wanted;
        if index > 0 || has_own_species {
            if let Some(oldest) = habit.sapling_ages.last() {
                source.grow(Member::Sapling, *oldest, None)?;
            }
            let grow = |variant| source.grow(Member::Forest(variant), wanted, deadline);
            let reached: Result<Vec<f64>> = (1..=habit.variants).into_par_iter().map(grow).collect();
            age = reached?.into_iter().fold(wanted, f64::min);
        }
        is_done &= age == wanted;
        ages.push(age);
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
        director.time_budget = Some(std::time::Duration::ZERO);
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
