//! A recursive tree in the air. It may have no end, so a stem's load comes from its rule and its generations.

use glam::{DVec3, FloatExt, Vec3};

use super::spatial::{SpatialPose, TWIG_CONSTANCY};
use super::stem::Stem;
use crate::plant::beam::{self, Beam, Load, Stance, Strain, Swing};
use crate::rules::plan::{Child, Plan, Primitive, Rule};

/// A limb is weighed in so many stretches.
const STRETCHES: u8 = 8;
/// The share of a flat tree's leeway that each limb has. Saved scenes depend on it for their views.
const LEEWAY: f32 = 0.75;

/// Of a stem of 1 m and a girth of 1. `below` has its children's. A figure's leaves are drawn for their looks, so it is
/// weighed with those that its girth would feed.
pub fn weigh(plan: &Plan, rule: &Rule, below: impl Fn(&Child) -> Option<Load>) -> (Load, Beam) {
    let (length, widths, flare) = match rule.primitives.first() {
        Some(Primitive::Limb { length, widths, flare, .. }) => (*length, *widths, *flare),
        _ => (1.0, [0.0; 2], 0.0),
    };
    let (mut load, mut strain, count) = (Load::default(), Strain::default(), f64::from(STRETCHES));
    for step in (0..STRETCHES).rev().map(f64::from) {
        let is_here = |child: &&Child| (child.attached_at() * count).round().clamp(1.0, count) == step + 1.0;
        for (child, other) in
            rule.children.iter().filter(is_here).filter_map(|child| Some((child, below(child)?)))
        {
            let [size, girth, number, cosine] = [
                child.scale,
                child.girth,
                child.chance * (1.0 - plan.form().absence),
                (child.frame * DVec3::Y).y,
            ]
            .map(|number| number as f32);
            load.bear(&other.resized(size, girth, number, cosine), Vec3::ZERO);
        }
        let at = (step + 0.5) / count;
        let width = widths[0].lerp(widths[1], at) + widths[0] * flare * (1.0 - at).powi(6);
        if plan.foliage().is_some() {
            load.feed(width as f32 / 2.0);
        }
        load.extend(Vec3::Y * (length / count) as f32, width as f32 / 2.0, &mut strain);
    }
    (load, load.beam(&strain))
}

impl SpatialPose<'_> {
    /// The twigs that a zoom puts out are as large as the tree's own, and all else in proportion.
    pub fn beam(&self, stem: &Stem) -> Beam {
        let finer = TWIG_CONSTANCY * stem.stature.max(1e-9).ln() - self.renewal;
        let left = self.tiers.generations_after(stem.level, stem.log_size) + self.tiers.generations_in(finer);
        let ([fewer, more], share) = self.summaries.between(self, stem, left);
        let size = (stem.log_size - self.renewal).exp();
        let size_m = (size * stem.stature * self.root_m()).clamp(1e-3, 1e3);
        Beam {
            lever: stem.rest_curve.chord().normalize_or_zero().as_vec3(),
            ..fewer.beam.lerp(&more.beam, share).natural(size_m as f32, stem.girth as f32, size as f32)
        }
    }

    fn root_m(&self) -> f64 {
        self.plan.root_size * f64::from(self.plan.unit_m())
    }

    pub fn place_m(&self, stem: &Stem) -> Vec3 {
        stem.unit_base * self.root_m() as f32
    }

    /// The axis about which a stem is bent times the radians, and what it hands on. It still has its parent's swing.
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
        let stance = Stance {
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
