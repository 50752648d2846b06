//! What a shot with volume (3D) has beyond a flat one: the camera, the sun, the land and the species that stand on it.

use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::camera::eye::OrbitCamera;
use super::camera::hull::Hull;
use super::camera::standpoint::Standpoint;
use crate::color::Color;
use crate::environment::clearing::Clearing;
use crate::environment::daylight::{Daylight, MOON_DEGREES, MOONRISE_DEGREES};
use crate::environment::terrain::Terrain;
use crate::environment::woodland::Woodland;
use crate::motion::{Moment, season::TimeOfYear, smoothstep};
use crate::plant::growth::recursive::spatial::stature;
use crate::plant::source::PlantSource;
use crate::scene::settings::{Light, Settings};

#[derive(Clone, Debug)]
pub struct Stage {
    pub eye: OrbitCamera,
    /// The first-person camera, if the scene has a `camera.eye`.
    pub standpoint: Option<Standpoint>,
    /// The solid of revolution that bounds the main plant, in scene units.
    pub hull: Hull,
    /// The direction toward the sun, or by night toward the moon.
    pub sun: Vec3,
    /// The main plant, and then each species of its forest. It is never empty.
    pub species: Vec<Arc<dyn PlantSource>>,
    /// The age of each species, in years.
    pub ages: Vec<f64>,
    /// The index of the species that stands in hedges and on the skyline, if that is not the forest's own mixture.
    pub filler: Option<usize>,
    pub maturity: Maturity,
    pub daylight: Arc<Daylight>,
    /// The point that is looked at, in scene units. A deep zoom rounds it.
    pub center: DVec3,
    /// The view's height at that point, in scene units.
    pub height: f64,
    /// How far `camera.drift` and the rolling ground have taken that point from the view's own centre.
    pub carried: DVec3,
    pub terrain: Terrain,
    pub woodland: Arc<Woodland>,
    pub moment: Moment,
}

impl Stage {
    /// The source of the scene's own plant.
    pub fn main(&self) -> &Arc<dyn PlantSource> {
        &self.species[0]
    }
}

/// How the land and the forest follow the main plant's growth.
#[derive(Clone, Copy, Debug)]
pub struct Maturity {
    /// The height of the forest's crowns, in ground space.
    pub canopy_height: f32,
    /// From 0 to 1, as the forest's trees grow wide enough to meet.
    pub canopy_closure: f32,
    pub clearing: Clearing,
    /// Whether the litter has the size and the number of the plant's own leaves.
    pub has_own_litter: bool,
}

impl Maturity {
    pub fn new(plant: &dyn PlantSource, settings: &Settings, hull: &Hull, age: f64, progress: f64) -> Self {
        // Only a life-size plant has a `land_unit`. For any other, the land is scaled to the plant.
        match plant.profile().land_unit {
            Some(unit) => Self {
                canopy_height: (0.85 * hull.top / unit) as f32,
                canopy_closure: smoothstep(
                    0.5,
                    1.5,
                    (hull.top / unit / settings.forest.spacing.min(0.6)) as f32,
                ),
                clearing: plant.envelope(age).map_or_else(Clearing::default, |envelope| {
                    Clearing::new(envelope.top, envelope.foot_radius, unit as f32)
                }),
                has_own_litter: true,
            },
            None => Self {
                canopy_height: (0.9 * stature(progress)) as f32,
                canopy_closure: progress.powi(2) as f32,
                clearing: Clearing::default(),
                has_own_litter: false,
            },
        }
    }
}

/// The direction toward the sun.
pub fn sun(light: &Light) -> Vec3 {
    let ((x, z), (y, level)) = (light.azimuth.to_radians().sin_cos(), light.elevation.to_radians().sin_cos());
    DVec3::new(x * level, y, z * level).as_vec3()
}

/// The direction toward the sun, or once its light has gone, toward the moon.
pub fn shining(light: &Light) -> Vec3 {
    if light.elevation > MOONRISE_DEGREES {
        sun(light)
    } else {
        sun(&Light { azimuth: light.azimuth + 180.0, elevation: MOON_DEGREES })
    }
}

/// The snow cover, from 0 to 1.
pub fn snow(settings: &Settings) -> f32 {
    TimeOfYear::of(settings).map_or(0.0, TimeOfYear::snow).max(settings.ground.snow as f32)
}

/// The ground's colour, with the season's dryness and the snow in it.
pub fn ground_color(settings: &Settings) -> Color {
    let (scene_color, dryness) =
        (settings.style.ground, TimeOfYear::of(settings).map_or(0.0, TimeOfYear::dryness));
    let withered = scene_color.lerp(Color::new(0.53, 0.47, 0.27, scene_color.w), 0.7 * dryness);
    // Snow is brighter than any paint.
    withered.lerp(Color::new(1.04, 1.06, 1.08, scene_color.w), snow(settings))
}
