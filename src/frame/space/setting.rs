//! What a shot of a figure with volume has beyond a flat one.

use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::eye::Eye;
use super::hull::Hull;
use crate::figure::Figure;
use crate::figure::volume::light::Lighting;
use crate::figure::volume::stance::{Stance, stature};
use crate::frame::shot::Shot;
use crate::motion::smoothstep;
use crate::scene::settings::Light;

/// With `leaves.follow_zoom`, leaves grow on screen to this share of the picture's height.
const LARGEST_LEAF: f64 = 1.0 / 42.0;
/// Twigs start to branch on no sooner than at this zoom over the whole figure.
const LEAST_ZOOM: f64 = 2.0;

#[derive(Clone, Debug)]
pub struct Setting {
    pub eye: Eye,
    pub hull: Hull,
    /// Toward it.
    pub sun: Vec3,
    pub lighting: Arc<Lighting>,
    /// The point that is looked at and the view's height, in scene units. A deep zoom rounds them.
    pub center: DVec3,
    pub height: f64,
}

pub fn sun(light: &Light) -> Vec3 {
    let ((x, z), (y, level)) = (light.azimuth.to_radians().sin_cos(), light.elevation.to_radians().sin_cos());
    DVec3::new(x * level, y, z * level).as_vec3()
}

/// Whether `leaves.follow_zoom` is on, and the figure is one on which it can act.
pub fn follows_zoom(figure: &Figure) -> bool {
    figure.plan.form().further.is_some() && !figure.has_no_tips() && figure.tiers.shrinkage(1) < 1.0
}

/// The logarithm of how much finer `leaves.follow_zoom` makes the twigs in a view of this height.
/// `whole` is a height that takes in the whole figure.
pub fn refinement(figure: &Figure, log_height: f64, whole: f64) -> f64 {
    let Some(foliage) = figure.plan.foliage().filter(|_| follows_zoom(figure)) else { return 0.0 };
    let twig = figure.plan.root_size * figure.tiers.shrinkage(figure.tiers.last);
    let past =
        (foliage.size * twig / LARGEST_LEAF).min(whole / LEAST_ZOOM).max(1e-3 * whole).ln() - log_height;
    // It sets in gently.
    if past < 0.5 { past.max(0.0).powi(2) } else { past - 0.25 }
}

impl Shot {
    /// Whether a dive finds more for ever.
    pub fn is_endless(&self) -> bool {
        follows_zoom(&self.figure) || self.figure.tiers.last == crate::figure::plan::ENDLESS
    }

    /// If the figure has volume.
    pub fn stance(&self) -> Option<Stance<'_>> {
        let (stance, setting) = (self.figure.stance()?, self.setting.as_ref()?);

        Some(Stance {
            wind: &self.wind,
            sun: setting.sun,
            stature: stature(self.progress),
            focus: self.focus,
            renewal: if self.figure.has_no_tips() { self.focus } else { -self.refinement },
            refinement: self.refinement,
            ..stance
        })
    }
}

/// How far the light of the whole crown has given way to that among the boughs in view.
pub fn immersion(stance: &Stance) -> f32 {
    smoothstep(0.0, 1.1, -stance.renewal as f32)
}
