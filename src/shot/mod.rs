//! A scene at one moment, seen through one view.

pub mod bounds;
pub mod cache;
pub mod camera;
pub mod director;
pub mod life;
mod plant;
pub mod refinement;
pub mod stage;

use std::sync::Arc;

use glam::{DVec3, UVec2};

use crate::figure::Figure;
use crate::flat::pose::Pose;
use crate::motion::season::TimeOfYear;
use crate::motion::wind::Wind;
use crate::plant::growth::recursive::spatial::{SpatialPose, stature};
use crate::plant::touch::Touches;
use crate::scene::settings::Settings;
use bounds::Bounds;
use camera::View;
use stage::Stage;

#[derive(Clone, Debug)]
pub struct Shot {
    /// With keyframes applied.
    pub settings: Arc<Settings>,
    pub figure: Arc<Figure>,
    pub wind: Wind,
    pub touches: Touches,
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
    /// The logarithm of how much finer a zoom has made the last level.
    pub refinement: f64,
    /// Of a living tree. It is behind if the years until this moment have not all been worked out yet.
    pub age: f64,
    pub is_behind: bool,
    /// If the figure has volume.
    pub stage: Option<Stage>,
}

impl Shot {
    /// The width in scene units of lines that have theirs in pixels, though no less than so many.
    pub fn pen_in_units(&self, least_px: f64) -> Option<f64> {
        let units_per_px = self.fitted.height / self.log_zoom.exp() / f64::from(self.size.y);
        self.figure.plan.pen_px().map(|pen| pen.max(least_px) * units_per_px)
    }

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

impl Shot {
    /// The view as the drift and the rolling ground have moved it.
    pub fn carried_view(&self) -> View {
        let carried = self.stage.as_ref().map_or(DVec3::ZERO, |stage| stage.carried);
        View::at(self.view.anchor.clone(), self.view.point() + carried, self.view.height)
    }

    /// For what swells as it grows. Beside a living tree, all that is grown from the start.
    pub fn swelling(&self) -> f64 {
        if self.figure.lives.is_some() { 1.0 } else { self.progress }
    }

    /// Whether a dive finds more for ever.
    pub fn is_endless(&self) -> bool {
        refinement::follows_zoom(&self.figure) || self.figure.tiers.last == crate::rules::plan::ENDLESS
    }

    /// See [`SpatialPose::renewal`].
    fn renewal(&self) -> f64 {
        if self.figure.has_no_tips() { self.focus } else { -self.refinement }
    }

    /// If the figure has volume.
    pub fn spatial(&self) -> Option<SpatialPose<'_>> {
        let (spatial, stage) = (self.figure.spatial()?, self.stage.as_ref()?);

        Some(SpatialPose {
            wind: &self.wind,
            sun: stage.sun,
            season: TimeOfYear::of(&self.settings),
            stature: stature(self.progress),
            focus: self.focus,
            renewal: self.renewal(),
            refinement: self.refinement,
            ..spatial
        })
    }
}
