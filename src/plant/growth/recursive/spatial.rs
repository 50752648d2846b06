//! Places the children of a stem in a recursive 3D tree, for one moment of growth, wind and zoom. Every traversal of
//! such a tree goes through here.
//!
//! Growth and `leaves.follow_zoom` share one mechanism: both change the generation at which the tree ends, earlier for
//! a sapling and later under zoom. "Unit space" is the rest pose scaled so that the root has size 1.
//!
//! A generation is one level of branching. `Tiers` says how many generations follow a limb of a given level and size,
//! and `Habit` holds the settings that shape a 3D crown, such as its tropisms and its envelope.

use std::ops::ControlFlow;

use glam::{DQuat, DVec3, FloatExt, Vec3};

use super::stem::{RestAndPosed, Stem};
use super::summary::Summaries;
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::motion::wind::Wind;
use crate::plant::beam::Swing;
use crate::rules::curve::{Curve, MAX_BEND, bow, rotation};
use crate::rules::plan::habit::{Habit, Shoot};
use crate::rules::plan::{Child, Plan, Primitive};
use crate::rules::tiers::{Tiers, thinning_kept};

/// A sapling ends early, where its limbs are `stature^-TWIG_CONSTANCY` times as large, relative to the tree, as the
/// final twigs. At 1, twigs would keep the same absolute size throughout growth.
pub const TWIG_CONSTANCY: f64 = 0.8;
/// LOD falloff: at twice the camera's distance from its target, twigs are `2^COARSENING` times as large.
const COARSENING: f64 = 0.6;

/// The approximate reach of a limb's whole subtree, in lengths of that limb.
const REACH: f64 = 2.9;
/// Limbs under this size, in unit space, are not shortened to fit the crown's envelope.
const MIN_CONFINED: f64 = 0.14;

/// Everything needed to place the limbs of a 3D tree at one moment.
#[derive(Clone, Copy)]
pub struct SpatialPose<'a> {
    pub plan: &'a Plan,
    pub habit: &'a Habit,
    pub tiers: &'a Tiers,
    pub summaries: &'a Summaries,
    pub wind: &'a Wind,
    /// The tree's current size over its final size.
    pub stature: f64,
    /// The logarithm of the fraction of the figure in view, which decides what sways. See `Pose::focus`.
    pub focus: f64,
    /// The logarithm of the size, over the root's, of the limbs that a zoom has made as dark as the trunk. It is 0
    /// without zoom.
    pub renewal: f64,
    /// The logarithm of how much finer the zoom has made the twigs.
    pub refinement: f64,
    /// The camera's position in the rest pose, and the distance from it within which `refinement` applies in full.
    pub eye: Option<(DVec3, f64)>,
    /// The direction toward the sun.
    pub sun: Vec3,
}

/// The size of a growing tree over its final size, for a growth `progress` from 0 to 1.
pub fn stature(progress: f64) -> f64 {
    let progress = progress.clamp(0.0, 1.0);
    // Mostly a quadratic ease-out, with a little smoothstep.
    0.85 * progress * (2.0 - progress) + 0.15 * progress * progress * (3.0 - 2.0 * progress)
}

/// The trunk's thickness factor: a sapling is more slender than the grown tree.
pub fn root_girth(stature: f64) -> f64 {
    0.3.lerp(1.0, stature)
}

impl<'a> SpatialPose<'a> {
    /// The rest pose: fully grown, with no wind and no zoom.
    pub fn at_rest(plan: &'a Plan, habit: &'a Habit, tiers: &'a Tiers, summaries: &'a Summaries) -> Self {
        let (wind, sun) = (&Wind::STILL, Vec3::Y);
        Self {
            plan,
            habit,
            tiers,
            summaries,
            wind,
            sun,
            stature: 1.0,
            focus: 0.0,
            renewal: 0.0,
            refinement: 0.0,
            eye: None,
        }
    }

    /// The trunk, in scene units.
    pub fn root(&self, seed: u64) -> Stem {
        let (hash, stature) = (hash::child(seed, 0), self.stature);
        let crook = 0.3 * self.plan.form().crook * hash::signed(hash, Purpose::Bow) as f32;
        let mut root = Stem {
            base: RestAndPosed::default(),
            curve: Curve::default(),
            rest_curve: Curve::default(),
            frame: DQuat::IDENTITY,
            stature,
            swing: Swing::default(),
            bend: DVec3::Z
                * (f64::from(self.plan.rule(0).bend) + f64::from(crook) * (1.0 - self.habit.upright)),
            sway: DQuat::IDENTITY,
            flex: DVec3::ZERO,
            size: self.plan.root_size,
            swell: stature,
            log_size: 0.0,
            girth: root_girth(stature),
            unit_base: Vec3::ZERO,
            unit_size: 1.0,
            floor: if self.habit.is_grounded { 0.0 } else { f64::NEG_INFINITY },
            hash,
            rule: 0,
            level: 0,
            remaining: 0.0,
            refinement: 0.0,
            tones: [0.0; 2],
            tint: 0.0,
        };
        self.age(&mut root);
        self.shape(&mut root, 1.0);
        root.tones[0] = root.tones[1];
        root
    }

    /// Calls `visit` with the index and the stem of each child that exists and has begun to grow.
    #[inline]
    pub fn children(&self, parent: &Stem, mut visit: impl FnMut(usize, &Stem)) {
        if parent.remaining <= 0.0 {
            return;
        }
        // No children are randomly dropped near the trunk, or from twigs that a zoom extends, which would leave stubs.
        let is_whole = parent.level < 2
            || (self.refinement > 0.0 && self.tiers.generations_after(parent.level, parent.log_size) <= 0.0);
        let absence = if is_whole { 0.0 } else { self.plan.form().absence };
        for (index, child) in self.plan.rule(parent.rule).children.iter().enumerate() {
            let hash = hash::child(parent.hash, index as u64);
            if hash::unit(hash, Purpose::LodRank) < child.chance * (1.0 - absence) && child.scale > 0.0 {
                // Early out: most children that lie past the last generation can be rejected before they are placed.
                let after = self
                    .tiers
                    .generations_after(parent.level.saturating_add(1), parent.log_size + child.log_scale);
                if after + self.tiers.generations_in(self.refinement) <= -1.0 {
                    continue;
                }
                let mut stem = self.attach(parent, child, hash);
                if stem.swell > 0.0 {
                    self.orient(parent, child, &mut stem);
                    if !self.is_pruned(&stem) {
                        visit(index, &stem);
                    }
                }
            }
        }
    }

    /// Places child `index` even if chance, growth or pruning omits it. `None` if the rule has no such child, or its
    /// scale is 0.
    pub fn child(&self, parent: &Stem, index: usize) -> Option<Stem> {
        let child = self.plan.rule(parent.rule).children.get(index).filter(|child| child.scale > 0.0)?;
        let mut stem = self.attach(parent, child, hash::child(parent.hash, index as u64));
        self.orient(parent, child, &mut stem);
        Some(stem)
    }

    /// Visits `root` and every stem under it in pre-order, until `visit` breaks. `visit` returns whether to descend
    /// into the stem's children.
    pub fn depth_first<B>(
        &self,
        root: &Stem,
        mut visit: impl FnMut(&Stem) -> ControlFlow<B, bool>,
    ) -> ControlFlow<B> {
        let mut stack = vec![*root];
        while let Some(stem) = stack.pop() {
            if visit(&stem)? {
                let first = stack.len();
                self.children(&stem, |_, child| stack.push(*child));
                stack[first..].reverse();
            }
        }
        ControlFlow::Continue(())
    }

    /// A limb's radius at `at` (0 at the base, 1 at the tip), including the flare at the trunk's base.
    pub fn radius(&self, stem: &Stem, at: f64) -> f64 {
        let Some(Primitive::Limb { flare, .. }) = self.plan.rule(stem.rule).primitives.first() else {
            return 0.0;
        };
        let plain = self.plain_radius(stem, at);
        if *flare == 0.0 { plain } else { plain + self.plain_radius(stem, 0.0) * flare * (1.0 - at).powi(6) }
    }

    /// A limb's radius at `at`, without the flare.
    pub fn plain_radius(&self, stem: &Stem, at: f64) -> f64 {
        let Some(Primitive::Limb { widths, .. }) = self.plan.rule(stem.rule).primitives.first() else {
            return 0.0;
        };
        0.5 * widths[0].lerp(widths[1], at) * stem.girth * stem.size * stem.swell
    }

    /// This pose without the extra detail that a zoom adds.
    pub fn unzoomed(&self) -> Self {
        Self { refinement: 0.0, renewal: 0.0, eye: None, ..*self }
    }

    /// This pose with no limit on generations, for following a path to any depth.
    pub fn boundless(&self) -> Self {
        Self { refinement: 1e9, eye: None, ..*self }
    }

    /// Whether a bough is shed: because it ends below the ground clearance, or stays in the crown's hollow interior.
    fn is_pruned(&self, stem: &Stem) -> bool {
        if self.plan.rule(stem.rule).is_stem || stem.log_size < -5.0 {
            return false;
        }
        let (habit, chance) = (self.habit, hash::unit(stem.hash, Purpose::Fall));
        (habit.clearance > 0.0 && f64::from(stem.unit_point(1.0).y) < habit.clearance * (0.6 + 0.4 * chance))
            || (stem.unit_size > MIN_CONFINED / 2.0
                && habit.is_smothered(
                    stem.unit_base.as_dvec3(),
                    stem.frame * DVec3::Y,
                    stem.unit_size * REACH * (0.8 + 0.5 * chance),
                ))
    }

    /// The first half of placing a child: its position, size and growth, which decide whether it exists. `orient`
    /// completes the stem.
    #[inline]
    fn attach(&self, parent: &Stem, child: &Child, hash: u64) -> Stem {
        let at = child.attached_at();
        let (form, habit) = (self.plan.form(), self.habit);
        let random = |purpose| hash::signed(hash, purpose);
        // `upright` takes the randomness out of the limbs that continue the trunk.
        let freedom = if self.plan.rule(child.rule).is_stem { 1.0 - habit.upright } else { 1.0 };
        let frame = rotation(parent.bend * (at - 0.5))
            * parent.frame
            * rotation(DVec3::Y * habit.roll_jitter * random(Purpose::Roll))
            * child.frame
            * rotation(DVec3::Z * f64::from(form.angle_jitter) * freedom * random(Purpose::Angle));
        let (unit_base, natural) = (parent.unit_point(at), parent.unit_size * child.scale);
        // `share` is the fraction of its natural size that the child keeps.
        let mut share = 1.0;
        if natural > MIN_CONFINED {
            let reach = natural * (REACH + 0.8 * random(Purpose::Nearness));
            share = habit.confinement(unit_base.as_dvec3(), frame * DVec3::Y, reach);
        }
        let after = self.tiers.generations_after(parent.level, parent.log_size);
        if after <= 0.0 {
            // Shrink the generations that only a zoom adds. The first few shrink most, so that they are the sparsest,
            // because the tree's own twigs are already dense.
            share *= child.zoomed_share * if after > -5.0 { child.zoomed_share } else { 1.0 };
        }
        let length = self.plan.root_size * natural * share;
        if form.whole_lengths && length >= 1.0 - 1e-9 {
            share *= (length + 1e-9).floor() / length;
        }
        let scale = child.scale * share;
        let log_size = parent.log_size + child.log_scale + if share == 1.0 { 0.0 } else { share.ln() };
        let thinned = thinning_kept(parent.log_size, log_size, self.renewal);
        let mut stem = Stem {
            base: parent.place(at),
            size: parent.size * scale,
            log_size,
            frame,
            unit_base,
            unit_size: natural * share,
            girth: parent.girth * 1.0.lerp(child.girth, thinned),
            hash,
            rule: child.rule,
            level: parent.level.saturating_add(1),
            ..*parent
        };
        self.age(&mut stem);
        // A new generation grows out from zero size, each child after a random delay.
        let start = 0.4 * hash::unit(hash, Purpose::Delay) as f32;
        let out = stem.remaining.min(parent.remaining - 1.0) as f32 + 1.0;
        stem.swell *= f64::from(smoothstep(start, start + 0.6, out));
        stem
    }

    /// Sets a stem's `refinement`, its `remaining` generations, and the gradient position of its tip.
    #[inline]
    fn age(&self, stem: &mut Stem) {
        let further = self.eye.map_or(0.0, |(eye, distance)| {
            // Measure to the nearest point of the subtree, so that no child is finer than its parent allows.
            let gap = stem.base.rest.distance(eye) - 3.0 * stem.size;
            COARSENING * (gap / distance).max(1.0).ln()
        });
        let youth = if stem.stature < 1.0 { TWIG_CONSTANCY * stem.stature.max(1e-9).ln() } else { 0.0 };
        stem.refinement = (self.refinement - further).max(0.0) + youth;
        let more = self.tiers.generations_in(stem.refinement) - self.tiers.deepening.ungrown_fraction;
        stem.remaining = self.tiers.generations_after(stem.level, stem.log_size) + more;
        if stem.level == 0 {
            stem.remaining = stem.remaining.max(0.0);
        }
        let shift = self.renewal - youth;
        let level = f64::from(stem.level) + self.tiers.generations_in(shift);
        stem.tones[1] = self.tiers.tone(level as f32, stem.log_size - shift, 0.0).max(0.0);
    }

    /// The second half of placing a child: its bend under the tropisms of `Habit`, its curve and its colours.
    #[inline]
    fn orient(&self, parent: &Stem, child: &Child, stem: &mut Stem) {
        let (form, habit, rule) = (self.plan.form(), self.habit, self.plan.rule(child.rule));
        let at = child.attached_at();
        let hash = stem.hash;
        let random = |purpose| hash::signed(hash, purpose);
        let freedom = if rule.is_stem { 1.0 - habit.upright } else { 1.0 };
        let stretch = 1.0 + f64::from(form.length_jitter) * random(Purpose::Length);
        let shoot = Shoot {
            place: stem.unit_base.as_dvec3(),
            direction: stem.frame * DVec3::Y,
            log_size: stem.log_size,
            length: stem.unit_size * stretch,
            is_stem: rule.is_stem,
        };
        let base_bend = f64::from(rule.bend) + f64::from(form.crook) * freedom * random(Purpose::Bow);
        // Tropisms fade out past the tree's own twigs, or every limb in a deep zoom would point the same way.
        let force =
            f64::from(smoothstep(-3.0, 0.0, self.tiers.generations_after(stem.level, stem.log_size) as f32));
        let forced = if force > 0.0 { habit.bend(form, &shoot) * force } else { DVec3::ZERO };
        stem.bend = (stem.frame * DVec3::Z * base_bend + forced).clamp_length_max(MAX_BEND.into());
        stem.sway = rotation(parent.flex * at) * parent.sway;
        self.shape(stem, stretch);

        stem.tones[0] = parent.tones[0].lerp(parent.tones[1], at as f32);
        // The leaves' colour takes a damped random walk from fork to fork, so whole boughs differ.
        stem.tint = 0.9 * parent.tint + 0.085 * random(Purpose::Tint) as f32;
    }

    /// Builds a stem's rest curve and posed curve. `stem.frame` comes in as the frame at the base, and leaves aligned
    /// with the chord. `stretch` multiplies the length.
    #[inline]
    fn shape(&self, stem: &mut Stem, stretch: f64) {
        let rule = self.plan.rule(stem.rule);
        let length =
            if let Some(Primitive::Limb { length, .. }) = rule.primitives.first() { *length } else { 1.0 };
        stem.frame = (rotation(stem.bend / 2.0) * stem.frame).normalize();
        let chord = stem.frame * DVec3::Y * (stem.size * length * stretch);
        let radians = stem.bend.length();
        let bowed = if radians > 0.0 {
            chord.cross(stem.bend) * (bow(radians as f32) / radians)
        } else {
            DVec3::ZERO
        };
        // `bowed` curves the limb into an arc, and `snake` adds a random sideways wiggle.
        let mut snake = DVec3::ZERO;
        if self.habit.gnarl > 0.0 {
            let [x, z] = [Purpose::Snake, Purpose::Gnarl].map(|purpose| hash::signed(stem.hash, purpose));
            let freedom = if rule.is_stem { 1.0 - self.habit.upright } else { 1.0 };
            let footing = if stem.level == 0 { 0.3 } else { 1.0 };
            snake = stem.frame * DVec3::new(x, 0.0, z) * (self.habit.gnarl * freedom * footing * stem.size);
        }
        if !rule.is_stem {
            stem.frame = self.habit.levelled(stem.frame);
        }
        stem.rest_curve = Curve::new(chord, bowed, snake);
        if self.wind.is_still() {
            stem.curve = stem.rest_curve.map(|factor| factor * stem.swell);
            return;
        }
        stem.curve = stem.rest_curve.map(|factor| stem.sway * factor * stem.swell);
        (stem.flex, stem.swing) = self.sway(stem);
        // Bend the curve as `BonePose::skin_point` does, as closely as a cubic can. `curve.0` holds the coefficients of
        // t, t² and t³. The extreme poses used for camera fitting take the chord in place of the base tangent.
        let (chord, half) = (stem.curve.chord(), stem.flex / 2.0);
        let first = if self.wind.is_extreme() { chord } else { stem.curve.0[0] };
        stem.curve.0[1] += half.cross(first);
        stem.curve.0[2] += half.cross(chord - first) + half.cross(half.cross(chord)) * (2.0 / 3.0);
    }
}

#[cfg(test)]
mod tests {
    use glam::{DMat3, DVec3};

    use crate::plant::samples::figure;

    #[test]
    fn a_child_is_rolled_about_its_parent_and_then_turned_from_it() {
        let tree =
            figure("[tree]\nvolume = true\nbranches = [{ angle = 35, roll = 110, scale = 0.5, at = 0.25 }]");
        let spatial = tree.spatial().unwrap();
        let child = spatial.child(&spatial.root(0), 0).unwrap();
        let frame = DMat3::from_rotation_y(110f64.to_radians()) * DMat3::from_rotation_z(35f64.to_radians());
        assert!(child.point(1.0).distance(DVec3::Y * 50.0 + frame.y_axis * 100.0) < 1e-9);
    }
}
