//! A shot of a figure that repeats by rules, for the code that traverses those rules.

use std::ops::Deref;

use super::Shot;
use super::camera::View;
use crate::error::{Error, Result};
use crate::figure::fractal::Fractal;
use crate::flat::pose::Pose;
use crate::plant::growth::recursive::spatial::{SpatialPose, stature};

/// A shot whose figure is known to be a fractal. Its other fields are those of the [`Shot`] to which it dereferences.
#[derive(Clone, Copy)]
pub struct FractalShot<'a> {
    pub figure: &'a Fractal,
    shot: &'a Shot,
}

impl Deref for FractalShot<'_> {
    type Target = Shot;

    fn deref(&self) -> &Shot {
        self.shot
    }
}

impl Shot {
    /// `None` for a plant that has no rules. Every flat figure has them.
    pub fn fractal(&self) -> Option<FractalShot<'_>> {
        Some(FractalShot { figure: self.figure.fractal()?, shot: self })
    }

    /// Like `fractal`, for code that has already dealt with every figure that has volume.
    pub fn flat(&self) -> Result<FractalShot<'_>> {
        self.fractal().ok_or_else(|| Error::new("this figure is not flat"))
    }

    /// The pose of a fractal with volume (a 3D one). `None` for any other figure.
    pub fn spatial(&self) -> Option<SpatialPose<'_>> {
        Some(SpatialPose {
            wind: &self.wind,
            sun: self.stage.as_ref()?.sun,

            stature: stature(self.progress),
            focus: self.focus,
            renewal: self.renewal(),
            refinement: self.refinement,
            ..self.figure.fractal()?.spatial()?
        })
    }

    /// The view in scene units, with no anchor.
    pub fn unanchored_view(&self) -> View {
        match (self.spatial(), self.fractal()) {
            (Some(spatial), _) => self.view.unanchored(&spatial, self.seed),
            (None, Some(flat)) => self.view.unanchored(&flat.pose(), self.seed),
            (None, None) => self.view.clone(),
        }
    }
}

impl<'a> FractalShot<'a> {
    /// The 2D pose, for nodes in pixel space.
    pub fn pose(&self) -> Pose<'a> {
        Pose {
            focus: self.focus,
            refinement: self.refinement,
            pen: self.figure.plan.pen_px(),
            ..self.figure.pose(&self.shot.wind, self.progress)
        }
    }
}
