//! The plant source of a fractal with volume: a recursive tree, or a grammar's 3D drawing.
//!
//! Such a plant has no history. It grows by swelling as a whole, so it reads a specimen's stature and not its age.

use std::sync::Arc;

use glam::{DVec3, Vec3};

use super::fractal::Fractal;
use crate::error::Result;
use crate::motion::wind::Wind;
use crate::plant::growth::extent::{BoundingSphere, bounding_spheres};
use crate::plant::growth::recursive::{self, spatial::SpatialPose, stem::RestAndPosed};
use crate::plant::growth::{grammar, walk::Scope};
use crate::plant::skeleton::Skeleton;
use crate::plant::source::{Conditions, PlantSource, Profile, Specimen};
use crate::rules::plan::site::Look;
use crate::rules::plan::{ENDLESS, habit::Habit};

/// After this many stems have been visited, the bounding spheres become coarser.
const STEM_BUDGET: usize = 3000;
/// The cost of a node in a tree whose branches shrink slowly and go on for long. Each subtree that is not expanded is
/// sampled along a long path, so fewer nodes are affordable.
const DENSE_NODE_COST: usize = 6;

#[derive(Debug)]
pub struct FractalPlant {
    fractal: Arc<Fractal>,
    habit: Habit,
    profile: Profile,
}

impl FractalPlant {
    /// The plant source of `fractal`, or `None` if the fractal is flat.
    pub fn new(fractal: &Arc<Fractal>) -> Option<Self> {
        let (Fractal { plan, tiers, .. }, habit) = (fractal.as_ref(), fractal.plan.habit()?.clone());
        let is_long = tiers.last > 30 && plan.form().min_length == 0.0;
        let is_dense =
            || tiers.shrinkage(1) > 0.65 || fractal.dimension().is_none_or(|dimension| dimension > 2.0);
        let look = Look::new(plan.gradient.clone(), plan.foliage().cloned(), habit.bark);
        let profile = Profile {
            unit_m: plan.unit_m(),
            roots: habit.roots as f32,
            gloss: plan.trace().map_or(0.0, |trace| trace.gloss),
            node_cost: if is_long && is_dense() { DENSE_NODE_COST } else { 1 },
            is_boundless: tiers.last == ENDLESS && tiers.shrinkage(1) >= 1.0,
            ..Profile::new(look)
        };
        Some(Self { fractal: fractal.clone(), habit, profile })
    }

    fn at_rest(&self) -> SpatialPose<'_> {
        let Fractal { plan, tiers, subtrees, .. } = self.fractal.as_ref();
        SpatialPose::at_rest(plan, &self.habit, tiers, subtrees)
    }

    fn posed(&self, pose: &SpatialPose, seed: u64, scope: &Scope) -> Result<Skeleton> {
        match self.fractal.plan.trace() {
            Some(trace) => Ok(grammar::in_space(trace, pose, seed, scope)),
            None => recursive::skeleton(pose, &self.fractal.subtrees, &[], &[pose.root(seed)], scope)
                .map(|(skeleton, _)| skeleton),
        }
    }
}

impl PlantSource for FractalPlant {
    fn profile(&self) -> &Profile {
        &self.profile
    }

    fn skeleton(&self, specimen: &Specimen, scope: &Scope) -> Result<Skeleton> {
        self.posed(&SpatialPose { stature: specimen.stature, ..self.at_rest() }, specimen.seed, scope)
    }

    /// The rules bend every limb exactly, so no bones are needed.
    fn skeleton_in(&self, conditions: &Conditions, specimen: &Specimen, scope: &Scope) -> Result<Skeleton> {
        let Conditions { wind, focus, sun } = *conditions;
        let pose = SpatialPose { wind, focus, sun, stature: specimen.stature, ..self.at_rest() };
        self.posed(&pose.unzoomed(), specimen.seed, scope)
    }

    fn bounding_spheres(&self, wind: &Wind, seed: u64) -> Result<Vec<(DVec3, f64)>> {
        let (pose, unit) = (SpatialPose { wind, ..self.at_rest() }, self.fractal.plan.root_size);
        let (root, summaries) =
            (pose.root(seed).reframed(RestAndPosed::default(), unit.recip()), &self.fractal.subtrees);
        let grain = 0.05 * f64::from(summaries.about(pose.tiers, &root)[0].spread).min(30.0);
        let mut spheres = vec![(DVec3::ZERO, 0.0)];
        bounding_spheres(
            &pose,
            summaries,
            &root,
            grain,
            STEM_BUDGET,
            |BoundingSphere { center, radius, .. }| {
                if center.is_finite() && radius.is_finite() {
                    let lowest = if self.habit.is_grounded { radius } else { f32::MIN };
                    let center = center.max(Vec3::new(f32::MIN, lowest, f32::MIN));
                    spheres.push((center.as_dvec3() * unit, f64::from(radius) * unit));
                }
            },
        );
        Ok(spheres)
    }
}
