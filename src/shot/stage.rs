//! What a shot of a figure with volume has beyond a flat one.

use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::camera::eye::Eye;
use super::camera::hull::Hull;
use super::camera::standpoint::Standpoint;
use crate::color::Color;
use crate::figure::Figure;
use crate::motion::{Moment, season::TimeOfYear, smoothstep};
use crate::plant::growth::recursive::spatial::SpatialPose;
use crate::scene::settings::{Light, Settings};
use crate::world::daylight::{Daylight, MOON_DEGREES, MOONRISE_DEGREES};
use crate::world::terrain::Terrain;
use crate::world::woodland::Woodland;

#[derive(Clone, Debug)]
pub struct Stage {
    pub eye: Eye,
    /// If the scene has a `camera.eye`.
    pub standpoint: Option<Standpoint>,
    pub hull: Hull,
    /// Toward it, or by night toward the moon.
    pub sun: Vec3,
    /// The scene's own tree, each species of its forest, and beside a living tree that of the hedges and the far woods.
    pub species: Vec<Arc<Figure>>,
    /// Of those that are living trees.
    pub ages: Vec<f64>,
    pub daylight: Arc<Daylight>,
    /// The point that is looked at and the view's height, in scene units. A deep zoom rounds them.
    pub center: DVec3,
    pub height: f64,
    /// How far the drift and the rolling ground have taken that point from the view's own centre.
    pub carried: DVec3,
    pub terrain: Terrain,
    pub woodland: Arc<Woodland>,
    pub moment: Moment,
}

pub fn sun(light: &Light) -> Vec3 {
    let ((x, z), (y, level)) = (light.azimuth.to_radians().sin_cos(), light.elevation.to_radians().sin_cos());
    DVec3::new(x * level, y, z * level).as_vec3()
}

/// Toward the sun, or once its light has gone, toward the moon.
pub fn shining(light: &Light) -> Vec3 {
    if light.elevation > MOONRISE_DEGREES {
        sun(light)
    } else {
        sun(&Light { azimuth: light.azimuth + 180.0, elevation: MOON_DEGREES })
    }
}

pub fn snow(settings: &Settings) -> f32 {
    TimeOfYear::of(settings).map_or(0.0, TimeOfYear::snow).max(settings.ground.snow as f32)
}

/// The ground's colour, as the year and the snow have left it.
pub fn ground_color(settings: &Settings) -> Color {
    let (own, dryness) = (settings.style.ground, TimeOfYear::of(settings).map_or(0.0, TimeOfYear::dryness));
    let withered = own.lerp(Color::new(0.53, 0.47, 0.27, own.w), 0.7 * dryness);
    // Snow is brighter than any paint.
    withered.lerp(Color::new(1.04, 1.06, 1.08, own.w), snow(settings))
}

/// How far the light of the whole crown has given way to that among the boughs in view.
pub fn immersion(spatial: &SpatialPose) -> f32 {
    smoothstep(0.0, 1.1, -spatial.renewal as f32)
}
