//! Walks the trees from the front to the back, in waves, so that each wave knows what the last ones hide.

use std::collections::VecDeque;

use glam::{DVec3, Vec2, Vec3, Vec3A, Vec3Swizzles};

use super::cover::Cover;
use super::land::Land;
use super::shadow;
use super::sight::{FAR, NEARBY, Sight};
use super::survey::{Part, Role, Survey};
use crate::motion::smoothstep;
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::plant::growth::recursive::stem::RestAndPosed;
use crate::shot::Shot;
use crate::shot::camera::approach;
use crate::shot::stage::Stage;
use crate::world::forest::{self, Plant};

/// Each wave ends this far behind the point looked at, in sizes of the scene's own tree.
const WAVES: [f32; 4] = [0.8, 2.5, 6.0, f32::INFINITY];
/// A tree under so many grains high is distant, and over so many is walked.
const DISTANT_GRAINS: (f32, f32) = (8.0, 9.5);
/// The trees of a forest have this much coarser a grain than the scene's own.
const COARSENESS: f32 = 1.25;
/// A gust takes the delays of the wind's table to cross so many sizes.
const GUST_SIZES: f32 = 7.0;

/// The trees that are in view, or whose shadows may be.
pub fn plants(shot: &Shot, stage: &Stage, sight: &Sight, land: &Land) -> Vec<Plant> {
    if shot.settings.forest.count == 0 || sight.tree_size > 1e4 {
        return Vec::new();
    }
    let largest = (0..shot.settings.forest.species.len()).map(|index| {
        let specimen = &stage.specimens[(index + 1).min(stage.specimens.len() - 1)];
        (specimen.figure.plan.root_size * shot.settings.forest.species[index].size / stage.terrain.unit)
            as f32
            * specimen.top
    });
    let (reach, shaded) = (1.5 * largest.fold(1.0, f32::max), shadow::middle(land).xz());
    forest::plants(
        shot,
        stage,
        (land.center + (land.eye() - land.center).clamp_length_max(NEARBY)).xz(),
        |place: Vec2| {
            let foot = land.seen(Vec3::new(place.x, 0.0, place.y));
            place.distance(shaded) < 1.5 * shadow::FOREST_REACH || sight.shows(foot, reach * sight.tree_size)
        },
    )
}

/// Returns whether the walks stayed within `budget` stems.
pub fn walk(
    sights: &[Sight],
    stage: &Stage,
    plants: &[Plant],
    budget: usize,
    survey: &mut Survey,
    cover: &mut Cover,
) -> bool {
    let (own, shot) = (&sights[0], sights[0].shot);
    survey.clear();
    cover.clear(own);
    let reach = 1.5 * f64::from(FAR.1) * own.eye.distance().max(own.half.length().into());
    let starts = approach::starts(
        own.figure,
        &SpatialPose { eye: None, ..own.spatial },
        shot.seed,
        &shot.carried_view(),
        reach,
    );
    let start = |start: &approach::Start| {
        Part::new(&start.stem, 0, if start.is_opened { Role::Opened } else { Role::Own })
    };
    let mut own_parts: VecDeque<_> = starts.iter().filter(|_| shot.progress > 0.0).map(start).collect();

    let foot = |place: Vec3| (place.as_dvec3() * stage.terrain.unit - stage.center) / stage.height;
    let wave = |place: Vec3| WAVES.iter().position(|end| -own.view(foot(place)).z / own.tree_size < *end);
    for index in 0..WAVES.len() {
        let mut queue = if wave(Vec3::ZERO).unwrap_or(0) == index {
            std::mem::take(&mut own_parts)
        } else {
            VecDeque::new()
        };
        for plant in plants.iter().filter(|plant| wave(plant.place) == Some(index)) {
            enter(&sights[plant.kind], plant, foot(plant.place), stage.height, cover, &mut queue);
        }
        let Some(found) = survey.walk(sights, queue, budget) else { return false };
        cover.measure(sights, found);
    }
    true
}

/// Adds a tree's trunk to the walk, or the whole of it as a distant one, or a share of each.
fn enter(sight: &Sight, plant: &Plant, foot: DVec3, height: f64, cover: &Cover, queue: &mut VecDeque<Part>) {
    let (specimen, zoom) = (sight.specimen, f64::from(plant.size) / height);
    let unit = (sight.figure.plan.root_size * zoom) as f32 * plant.stature;
    let (base, up) = (sight.view(foot), sight.turn.y_axis * specimen.top * unit);
    let weight = sight.standing(base.z + 0.5 * up.z);
    if weight == 0.0 || !sight.shows(base + 0.5 * up, (0.65 * specimen.top).hypot(specimen.radius) * unit) {
        return;
    }
    let aside = Vec3A::X * 0.7 * specimen.radius * unit;
    let crown = [0.95 * up, 0.6 * up, 0.5 * up + aside, 0.5 * up - aside];
    let coarseness = COARSENESS
        * (1.0
            + 2.0 * smoothstep(0.5, 0.05, cover.seen(sight, crown.into_iter().map(|offset| base + offset))));
    let grains = specimen.top * unit * sight.scale(base.z) / (sight.grain * coarseness);
    // A trace thins out by itself.
    let walked = if sight.figure.plan.trace().is_some() {
        1.0
    } else {
        smoothstep(DISTANT_GRAINS.0, DISTANT_GRAINS.1, grains)
    };

    // Far out, the gusts come back the other way, which no eye can tell.
    let downwind = plant.place.dot(sight.spatial.wind.along_ground()) / GUST_SIZES;
    let downwind = 1.5 * (((downwind - 1.0).rem_euclid(4.0) - 2.0).abs() - 1.0);
    let spatial = sight.spatial.unzoomed();
    let mut root = spatial
        .planted(plant.seed, plant.turn.into(), plant.stature.into(), downwind)
        .reframed(RestAndPosed::default(), zoom);
    (root.base, root.floor) = (RestAndPosed { now: foot, rest: foot }, foot.y);
    root.tint = 0.4 * (plant.turn / std::f32::consts::TAU - 0.5);
    let part = Part { coarseness, ..Part::new(&root, sight.kind, Role::Neighbour) };
    queue.extend((walked > 0.0).then_some(Part { weight: weight * walked, ..part }));
    queue.extend((walked < 1.0).then_some(Part {
        weight: 0.0,
        cloud: weight * (1.0 - walked),
        role: Role::Distant,
        ..part
    }));
}
