//! A scene at one moment, seen through one view.

use std::sync::Arc;

use glam::UVec2;

use super::bounds::Bounds;
use super::camera::View;
use super::space::setting::Setting;
use crate::figure::Figure;
use crate::figure::pose::Pose;
use crate::motion::wind::Wind;
use crate::scene::settings::Settings;

#[derive(Clone, Debug)]
pub struct Shot {
    /// With keyframes applied.
    pub settings: Arc<Settings>,
    pub figure: Arc<Figure>,
    pub wind: Wind,
    pub progress: f64,
    pub seed: u64,
    pub size: UVec2,
    pub view: View,
    /// Holds the whole motion, in scene units.
    pub bounds: Bounds,
    pub fitted: View,
    /// The logarithm of the zoom factor over the fitted view.
    pub log_zoom: f64,
    /// The scene's own dive has met the end of the figure.
    pub is_dive_ending: bool,
    /// See [`Pose::focus`].
    pub focus: f64,
    /// The logarithm of how much finer `leaves.follow_zoom` has made the twigs.
    pub refinement: f64,
    /// If the figure has volume.
    pub setting: Option<Setting>,
}

impl Shot {
    /// For nodes in pixel space.
    pub fn pose(&self) -> Pose<'_> {
        Pose {
            focus: self.focus,
            refinement: self.refinement,
            pen: self.figure.plan.pen_px(),
            ..self.figure.pose(&self.wind, self.progress)
        }
    }
}
