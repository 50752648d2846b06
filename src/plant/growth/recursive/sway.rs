//! Wind response of a recursive tree, with each limb modelled as a cantilever beam. The tree may be infinite, so a
//! stem's load is not summed over its subtree but looked up by its rule and its remaining generations.
//!
//! A generation is one level of branching. An "extreme" wind is a fixed pose that stands for any real wind, to which
//! the camera is fitted.

use glam::{DVec3, Vec3};

use super::spatial::{SpatialPose, TWIG_CONSTANCY};
use super::stem::Stem;
use crate::plant::beam::{self, Beam, LimbPlacement, Swing};

/// The room that camera fitting leaves for a limb's sway, as a fraction of that for a flat tree. The framing of saved
/// scenes depends on this value.
const LEEWAY: f32 = 0.75;

impl SpatialPose<'_> {
    /// A stem's beam, interpolated from the summaries. Under zoom, the added twigs get the physical size of the tree's
    /// own twigs, and all other limbs are scaled in proportion.
    pub fn beam(&self, stem: &Stem) -> Beam {
        let finer = TWIG_CONSTANCY * stem.stature.max(1e-9).ln() - self.renewal;
        let left = self.tiers.generations_after(stem.level, stem.log_size) + self.tiers.generations_in(finer);
        let ([fewer, more], share) = self.summaries.between(self.tiers, stem, left);
        let size = (stem.log_size - self.renewal).exp();
        let size_m = (size * stem.stature * self.root_m()).clamp(1e-3, 1e3);
        Beam {
            lever: stem.rest_curve.chord().normalize_or_zero().as_vec3(),
            ..fewer.beam.lerp(&more.beam, share).natural(size_m as f32, stem.girth as f32, size as f32)
        }
    }

    /// The size of the grown trunk, in metres.
    fn root_m(&self) -> f64 {
        self.plan.root_size * f64::from(self.plan.unit_m())
    }

    /// The rest position of a stem's base relative to the tree's foot, in metres.
    pub fn place_m(&self, stem: &Stem) -> Vec3 {
        stem.unit_base * self.root_m() as f32
    }

    /// Returns the wind's bend of a stem, as a rotation vector (axis times radians), and the swing that its children
    /// inherit. On entry `stem.swing` must still be the parent's.
    pub fn sway(&self, stem: &Stem) -> (DVec3, Swing) {
        let log_smallness = (self.focus - stem.log_size) as f32;
        if self.wind.is_extreme() {
            let leeway = self.wind.leeway(log_smallness, stem.curve.chord().normalize_or_zero().as_vec3());
            return ((leeway * (self.tiers.give * LEEWAY)).as_dvec3(), stem.swing);
        }
        if beam::freedom(log_smallness) == 0.0 {
            return (DVec3::ZERO, Swing::default());
        }
        let (beam, air) = (self.beam(stem), self.wind.air());
        let stance = LimbPlacement {
            hash: stem.hash,
            place: self.place_m(stem),
            direction: stem.sway.as_quat() * beam.lever,
            leafiness: air.leafiness(self.plan.foliage().is_some_and(|foliage| foliage.is_evergreen)),
            log_smallness,
        };
        let (bend, swing) = beam.sway(air, stance, stem.swing);
        (bend.as_dvec3(), swing)
    }
}
