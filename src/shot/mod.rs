//! A scene at one moment, seen through one view. A `Director` makes a shot, and nothing changes it afterward.

pub mod bounds;
pub mod cache;
pub mod camera;
pub mod director;
pub mod fractal;
pub mod growing;
pub mod overrides;
mod plant;
pub mod refinement;
pub mod stage;

use std::sync::Arc;

use glam::{DVec3, UVec2};

use crate::figure::Figure;
use crate::figure::fractal::Fractal;
use crate::motion::wind::Wind;
use crate::plant::touch::Touches;
use crate::rules::plan::ENDLESS;
use crate::scene::settings::Settings;
use bounds::Bounds;
use camera::View;
use stage::Stage;

#[derive(Clone, Debug)]
pub struct Shot {
    /// The scene's settings, with keyframes and the viewer's overrides applied.
    pub settings: Arc<Settings>,
    pub figure: Figure,
    pub wind: Wind,
    /// The user's pulls on limbs, and the cut limbs that are falling.
    pub touches: Touches,
    /// The progress of growth, from 0 to 1.
    pub progress: f64,
    pub seed: u64,
    /// The picture's size in pixels.
    pub size: UVec2,
    pub view: View,
    /// A box about the figure's whole motion, in scene units.
    pub bounds: Bounds,
    /// The view that frames the whole figure.
    pub fitted: View,
    /// The natural logarithm of the zoom factor over the fitted view.
    pub log_zoom: f64,
    /// The scene's own dive (its continuous zoom) has met the end of the figure's detail, and is coming to rest.
    pub is_dive_ending: bool,
    /// The logarithm of the fraction of the figure that is in view, at most 0. It decides which limbs sway.
    pub focus: f64,
    /// The logarithm of how much finer a zoom has made the last level. See [`refinement`].
    pub refinement: f64,
    /// The plant's age in years. It is 0 for a figure that grows by swelling.
    pub age: f64,
    /// The simulation has not yet reached this moment, so `age` is lower than it should be.
    pub is_behind: bool,
    /// The 3D camera, the light and the land. `None` for a flat figure.
    pub stage: Option<Stage>,
}

impl Shot {
    /// The width in scene units of lines that are drawn with a pen, but no less than `min_px` pixels. A pen has a fixed
    /// width in pixels at any zoom. `None` if the figure has no pen.
    pub fn pen_in_units(&self, min_px: f64) -> Option<f64> {
        let units_per_px = self.fitted.height / self.log_zoom.exp() / f64::from(self.size.y);
        self.figure.pen_px().map(|pen| pen.max(min_px) * units_per_px)
    }

    /// The view as `camera.drift` and the rolling ground have moved it.
    pub fn carried_view(&self) -> View {
        let carried = self.stage.as_ref().map_or(DVec3::ZERO, |stage| stage.carried);
        View::at(self.view.anchor.clone(), self.view.point() + carried, self.view.height)
    }

    /// Whether a dive finds more detail for ever.
    pub fn is_endless(&self) -> bool {
        self.figure
            .fractal()
            .is_some_and(|fractal| refinement::follows_zoom(fractal) || fractal.tiers.last == ENDLESS)
    }

    /// The logarithm of the size, over the trunk's, of the limbs that a zoom has made as dark as the trunk.
    pub fn renewal(&self) -> f64 {
        if self.figure.fractal().is_some_and(Fractal::has_no_tips) { self.focus } else { -self.refinement }
    }

    /// From 0 to 1: how far a dive has left the light of the whole crown for that among the boughs in view.
    pub fn immersion(&self) -> f32 {
        crate::motion::smoothstep(0.0, 1.1, -self.renewal() as f32)
    }
}
