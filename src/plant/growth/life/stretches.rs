//! A tree's wood at a whole age, as it looks: a limb that has thickened has swallowed its small kinks.

use glam::Vec3;

use super::tree::{Tree, radius};
use crate::rules::plan::site::Wall;

const SMOOTHINGS: usize = 10;
/// At the ground a trunk is wider by this share, which is gone so many radii up.
const BUTT: (f32, f32) = (0.3, 3.5);
/// A twig ends in this share of its radius.
const TIP_SHARE: f32 = 0.6;

#[derive(Clone, Copy, Debug, Default)]
pub struct Stretch {
    pub ends: [Vec3; 2],
    pub radii: [f32; 2],
    /// The share of the way along its parent at which it starts.
    pub at: f32,
    pub pipes: f32,
}

impl Tree {
    /// Of the shoots in `members`, which has the parent of each. Those not yet born are points on their parents.
    /// `places` says where in `members` each shoot is. Cuts are as they are at the age `cut_age`.
    pub fn stretches(
        &self,
        (members, places): (&[u32], &[u32]),
        age: u16,
        cut_age: u16,
        walls: &[Wall],
    ) -> Vec<Stretch> {
        let mut forms = self.forms(age, walls);
        for wound in self.wounds.iter().filter(|wound| wound.year < cut_age) {
            forms[wound.shoot as usize].kept = forms[wound.shoot as usize].kept.min(wound.at);
        }
        let parent = |place: usize| places[self.shoots[members[place] as usize].parent as usize] as usize;
        let mut all = vec![Stretch::default(); members.len()];
        // For each: the pipes that go on from its tip, and the place and the pipes of the limb that has most of them.
        let mut onward = vec![(0.0, 0, 0.0); members.len()];
        for (index, (shoot, form)) in self.shoots.iter().zip(&forms).enumerate() {
            let (place, bearer) = (places[index] as usize, places[shoot.parent as usize] as usize);
            let Some(onward) = onward.get_mut(bearer) else { continue };
            // A thick limb takes in the end of its parent, and so starts from there.
            let (kept, own) = (forms[shoot.parent as usize].kept, form.radius());
            let left = (1.0 - shoot.at / kept).max(0.0);
            let at = 1.0
                - left
                    * (1.25
                        - 1.5 * own
                            / (left * kept * self.shoots[shoot.parent as usize].chord.length() + 1e-3))
                        .clamp(0.0, 1.0);
            let pipes = form.pipes * at * at * at * at * f32::from(index > 0);
            onward.0 += pipes;
            if let Some(stretch) = all.get_mut(place) {
                *stretch = Stretch {
                    ends: [form.base, form.base.lerp(form.tip, form.kept)],
                    radii: [own; 2],
                    at,
                    pipes: form.pipes,
                };
                if pipes > onward.2 {
                    (onward.1, onward.2) = (place, pipes);
                }
            }
        }
        let base = |all: &[Stretch], place: usize| {
            if place == 0 {
                self.seedling.foot
            } else {
                all[parent(place)].ends[0].lerp(all[parent(place)].ends[1], all[place].at)
            }
        };
        let is_thick = |place: &usize| onward[*place].1 > 0 && all[*place].radii[0] > 1.0;
        let thick: Vec<usize> = (0..members.len()).filter(is_thick).collect();
        for place in (0..SMOOTHINGS).flat_map(|_| thick.iter().copied()) {
            let [start, middle, end] = [base(&all, place), all[place].ends[1], all[onward[place].1].ends[1]];
            let (before, after) = (start.distance(middle), middle.distance(end));
            let stoutness = (all[onward[place].1].radii[0] - 1.0).max(0.0) / (before + after + 1e-3);
            let smooth = middle.lerp(
                start.lerp(end, before / (before + after + 1e-3)),
                (6.0 * stoutness * stoutness).min(0.8),
            );
            all[place].ends =
                [start, if walls.iter().any(|wall| wall.holds(smooth, 0.0)) { middle } else { smooth }];
        }
        for (place, index) in members.iter().map(|index| *index as usize).enumerate() {
            let is_born = index < forms.len();
            all[place].at = if is_born {
                all[place].at
            } else {
                (self.shoots[index].at
                    / forms.get(self.shoots[index].parent as usize).map_or(1.0, |form| form.kept))
                .min(1.0)
            };
            let start = base(&all, place);
            let Stretch { ends, radii: [own, _], .. } = all[place];
            let (ends, tip) = (
                [start, if is_born { ends[1] } else { start }],
                radius(onward[place].0).clamp(TIP_SHARE * own, own),
            );
            let tip = if forms.get(index).is_some_and(|form| form.kept < 1.0) { own } else { tip };
            let swell = |end: Vec3| {
                if self.shoots[index].order > 0 {
                    0.0
                } else {
                    (1.0 - end.y / (BUTT.1 * own + 1e-6)).max(0.0)
                }
            };
            let [first, last] = ends.map(|end| 1.0 + BUTT.0 * swell(end) * swell(end));
            all[place] = Stretch { ends, radii: [own * first, tip * last], ..all[place] };
        }
        all
    }
}
