//! Turns a simulated tree's shoots into the tapered segments that are drawn, at a whole age. Laplacian smoothing
//! straightens thick limbs, as real wood overgrows its small kinks. Lengths are in centimetres.
//!
//! A shoot's `pipes` measure the foliage that it has ever fed, from which its radius follows (the pipe model). Its
//! `kept` is the fraction of its length that cuts have left.

use glam::Vec3;

use super::tree::{Tree, radius};
use crate::rules::plan::site::Wall;

const SMOOTHING_PASSES: usize = 10;
/// At the ground a trunk is wider by this fraction.
const FLARE: f32 = 0.3;
/// The height at which the flare has faded out, in trunk radii.
const FLARE_HEIGHT_RADII: f32 = 3.5;
/// A segment tapers to no less than this fraction of its radius, as at the end of a twig.
const TIP_SHARE: f32 = 0.6;

/// One shoot as a straight, tapered segment. Its pairs are [base, tip].
#[derive(Clone, Copy, Debug, Default)]
pub struct Stretch {
    pub ends: [Vec3; 2],
    pub radii: [f32; 2],
    /// Where the segment starts along its parent, from 0 to 1.
    pub at: f32,
    /// The shoot's size in the pipe model: see `ShootGeometry::pipes`.
    pub pipes: f32,
}

impl Tree {
    /// Returns a segment for each shoot index in `members`, which must include each one's parent. `slots` maps a shoot
    /// index to its position in `members`.
    ///
    /// Shoots not yet born at `age` are points on their parents. Cuts are applied as they are at `cut_age`.
    pub fn stretches(
        &self,
        (members, slots): (&[u32], &[u32]),
        age: u16,
        cut_age: u16,
        walls: &[Wall],
    ) -> Vec<Stretch> {
        let mut geometry = self.crown_at(age, walls).geometry;
        for wound in self.wounds.iter().filter(|wound| wound.year < cut_age) {
            geometry[wound.shoot as usize].kept = geometry[wound.shoot as usize].kept.min(wound.at);
        }
        let parent = |slot: usize| slots[self.shoots[members[slot] as usize].parent as usize] as usize;
        let mut all = vec![Stretch::default(); members.len()];
        // For each member: the pipes that continue from its tip, then the slot and the pipes of the child that has most
        // of them.
        let mut onward = vec![(0.0, 0, 0.0); members.len()];
        for (index, (shoot, form)) in self.shoots.iter().zip(&geometry).enumerate() {
            let (slot, bearer) = (slots[index] as usize, slots[shoot.parent as usize] as usize);
            let Some(onward) = onward.get_mut(bearer) else { continue };
            // A thick limb engulfs the end of its parent, so its attachment slides to the parent's tip.
            let (kept, shoot_radius) = (geometry[shoot.parent as usize].kept, form.radius());
            let left = (1.0 - shoot.at / kept).max(0.0);
            let at = 1.0
                - left
                    * (1.25
                        - 1.5 * shoot_radius
                            / (left * kept * self.shoots[shoot.parent as usize].chord.length() + 1e-3))
                        .clamp(0.0, 1.0);
            // A child counts as continuing its parent by the fourth power of how near the tip it starts.
            let pipes = form.pipes * at * at * at * at * f32::from(index > 0);
            onward.0 += pipes;
            if let Some(stretch) = all.get_mut(slot) {
                *stretch = Stretch {
                    ends: [form.base, form.base.lerp(form.tip, form.kept)],
                    radii: [shoot_radius; 2],
                    at,
                    pipes: form.pipes,
                };
                if pipes > onward.2 {
                    (onward.1, onward.2) = (slot, pipes);
                }
            }
        }
        let base = |all: &[Stretch], slot: usize| {
            if slot == 0 {
                self.seedling.foot
            } else {
                all[parent(slot)].ends[0].lerp(all[parent(slot)].ends[1], all[slot].at)
            }
        };
        // Smoothing moves the tip of each thick segment toward the line from its base to its main child's tip.
        let is_thick = |slot: &usize| onward[*slot].1 > 0 && all[*slot].radii[0] > 1.0;
        let thick: Vec<usize> = (0..members.len()).filter(is_thick).collect();
        for slot in (0..SMOOTHING_PASSES).flat_map(|_| thick.iter().copied()) {
            let [start, middle, end] = [base(&all, slot), all[slot].ends[1], all[onward[slot].1].ends[1]];
            let (before, after) = (start.distance(middle), middle.distance(end));
            // The thicker the child is for the length of the two segments, the more the kink is straightened.
            let limb_radius_of = (all[onward[slot].1].radii[0] - 1.0).max(0.0) / (before + after + 1e-3);
            let smooth = middle.lerp(
                start.lerp(end, before / (before + after + 1e-3)),
                (6.0 * limb_radius_of * limb_radius_of).min(0.8),
            );
            all[slot].ends =
                [start, if walls.iter().any(|wall| wall.holds(smooth, 0.0)) { middle } else { smooth }];
        }
        // Reattach each segment to its smoothed parent, and apply the taper and the trunk's flare.
        for (slot, index) in members.iter().map(|index| *index as usize).enumerate() {
            let is_born = index < geometry.len();
            all[slot].at = if is_born {
                all[slot].at
            } else {
                (self.shoots[index].at
                    / geometry.get(self.shoots[index].parent as usize).map_or(1.0, |form| form.kept))
                .min(1.0)
            };
            let start = base(&all, slot);
            let Stretch { ends, radii: [shoot_radius, _], .. } = all[slot];
            let (ends, tip) = (
                [start, if is_born { ends[1] } else { start }],
                radius(onward[slot].0).clamp(TIP_SHARE * shoot_radius, shoot_radius),
            );
            let tip =
                if geometry.get(index).is_some_and(|form| form.kept < 1.0) { shoot_radius } else { tip };
            let swell = |end: Vec3| {
                if self.shoots[index].order > 0 {
                    0.0
                } else {
                    (1.0 - end.y / (FLARE_HEIGHT_RADII * shoot_radius + 1e-6)).max(0.0)
                }
            };
            let [first, last] = ends.map(|end| 1.0 + FLARE * swell(end) * swell(end));
            all[slot] = Stretch { ends, radii: [shoot_radius * first, tip * last], ..all[slot] };
        }
        all
    }
}
