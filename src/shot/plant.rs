//! A shot's figure as a skeleton, for exports.

use super::Shot;
use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::flat;
use crate::motion::wind::Wind;
use crate::plant::growth::recursive::spatial::stature;
use crate::plant::growth::walk::Scope;
use crate::plant::posing::{self, WindPlacement};
use crate::plant::rig::BonePose;
use crate::plant::skeleton::Skeleton;
use crate::plant::source::{Conditions, Specimen};
use crate::rules::recipe::Recipe;

/// The most steps of a flat grammar that are listed. Its string is never built, so it can be astronomically long.
const MAX_STEPS: usize = 300_000;
/// A typical trunk's radius over its tree's height, for a plant whose rules do not give it.
const TRUNK_RADIUS_SHARE: f64 = 0.015;

impl Shot {
    /// The main plant at this moment.
    pub fn specimen(&self) -> Specimen {
        Specimen { age: self.age, stature: stature(self.swelling()), ..Specimen::grown(self.seed) }
    }

    /// The progress of all that grows by swelling, which is by size and not by simulated years. Beside a plant that
    /// grows by age, that is fully grown from the start.
    pub fn swelling(&self) -> f64 {
        self.settings.family().rules().final_age().map_or(self.progress, |_| 1.0)
    }

    /// The approximate radius of the trunk at its foot, in scene units. It is 0 for a flat figure.
    pub fn trunk_radius(&self) -> f64 {
        let by_rules = self.spatial().map(|spatial| spatial.radius(&spatial.root(self.seed), 0.0));
        by_rules.or(self.stage.as_ref().map(|stage| TRUNK_RADIUS_SHARE * stage.hull.top)).unwrap_or(0.0)
    }

    /// How strongly the trunk spreads into roots. It is 0 for a flat figure.
    pub fn roots(&self) -> f32 {
        self.figure.plant().map_or(0.0, |plant| plant.profile().roots)
    }

    /// The same shot without the levels that a zoom has added.
    pub fn unzoomed(mut self) -> Result<Self> {
        if self.refinement > 0.0 {
            self.figure = Figure::compile(&Recipe::new(&self.settings, self.seed), None)?;
        }
        Ok(Self { refinement: 0.0, ..self })
    }

    /// The figure as far as it has grown, with the wind's pose baked in.
    pub fn skeleton(&self, scope: &Scope) -> Result<Skeleton> {
        if let Some(stage) = &self.stage {
            let conditions = Conditions { wind: &self.wind, focus: self.focus, sun: stage.sun };
            return stage.main().skeleton_in(&conditions, &self.specimen(), scope);
        }
        let flat = self.flat()?;
        let is_unlisted = flat.figure.plan.is_traced() && flat.figure.plan.trace().is_none();
        if is_unlisted && flat.figure.count(self.seed, MAX_STEPS).exceeds(MAX_STEPS) {
            return Err(Error::new(format!(
                "it has more than {MAX_STEPS} lines and leaves. Lower lsystem.order"
            )));
        }
        flat::skeleton::of(&flat.pose(), self.seed, scope)
    }

    /// Poses the bones of this shot's skeleton in another wind. The shot's own wind must be still.
    pub fn pose_bones(&self, skeleton: &Skeleton, wind: &Wind) -> Vec<BonePose> {
        if let Some(flat) = self.fractal().filter(|_| skeleton.is_flat) {
            return flat::skeleton::pose_bones(&skeleton.bones, &flat.pose(), self.seed, wind);
        }
        let placement = WindPlacement { focus: self.focus as f32, ..WindPlacement::default() };
        posing::pose(&skeleton.bones, skeleton.build(), wind.air(), placement, &self.touches)
    }
}
