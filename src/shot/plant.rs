//! A shot's figure as a skeleton. Exports come here, and so need not know what makes it.

use super::Shot;
use crate::error::{Error, Result};
use crate::figure::Figure;
use crate::flat;
use crate::motion::wind::Wind;
use crate::plant::growth::{self, walk::Scope};
use crate::plant::rig::{self, BonePose, Exposure};
use crate::plant::skeleton::Skeleton;
use crate::rules::recipe::Recipe;

/// A plain grammar's string is never built, so it can be far too long to list.
const MOST_STEPS: usize = 300_000;
/// A living trunk's typical radius, over the tree's height.
const LIVING_TRUNK_SHARE: f64 = 0.015;

impl Shot {
    /// About the radius of the trunk at its foot, in scene units. It is 0 for a flat figure.
    pub fn trunk_radius(&self) -> f64 {
        match (&self.stage, self.spatial()) {
            (Some(stage), _) if self.figure.lives.is_some() => LIVING_TRUNK_SHARE * stage.hull.top,
            (_, Some(spatial)) => spatial.radius(&spatial.root(self.seed), 0.0),
            _ => 0.0,
        }
    }

    /// With the whole figure, however close the view.
    pub fn unzoomed(mut self) -> Result<Self> {
        if self.refinement > 0.0 {
            self.figure = Figure::compile(&Recipe::new(&self.settings, self.seed))?.into();
        }
        Ok(Self { refinement: 0.0, ..self })
    }

    /// As far as it has grown, and as the wind has it.
    pub fn skeleton(&self, scope: &Scope) -> Result<Skeleton> {
        let plan = &self.figure.plan;
        if let Some((living, lives)) = self.figure.life() {
            let most_bones = if self.wind.is_still() { scope.most_bones } else { rig::MOST_BONES };
            let skeleton = lives.grove(0).skeleton(
                0,
                &living.looks[0],
                self.age,
                false,
                &Scope { most_bones, ..*scope },
            );
            return Ok(if self.wind.is_still() {
                skeleton
            } else {
                rig::posed(skeleton, self.wind.air(), self.focus as f32, &living.site.walls)
            });
        }
        if let Some(spatial) = self.spatial() {
            return growth::skeleton(&spatial.unzoomed(), &self.figure.subtrees, self.seed, scope);
        }
        if plan.is_traced()
            && plan.trace().is_none()
            && self.figure.count(self.seed, MOST_STEPS).exceeds(MOST_STEPS)
        {
            return Err(Error::new(format!(
                "it has more than {MOST_STEPS} lines and leaves. Lower lsystem.order"
            )));
        }
        flat::skeleton::of(&self.pose(), self.seed, scope)
    }

    /// The bones of this shot's skeleton in another wind. Its own must be still.
    pub fn pose_bones(&self, skeleton: &Skeleton, wind: &Wind) -> Vec<BonePose> {
        if skeleton.is_flat {
            return flat::skeleton::pose_bones(&skeleton.bones, &self.pose(), self.seed, wind);
        }
        let exposure = Exposure { focus: self.focus as f32, ..Exposure::default() };
        rig::pose(&skeleton.bones, skeleton.build(), wind.air(), exposure, &self.touches)
    }
}
