//! Pruning of a simulated tree: applies a cut at a point or along a plane, and finds the point at which to cut off a
//! given limb. Lengths are in centimetres.

use glam::Vec3;

use super::crown::{Crown, Node, ShootGeometry};
use super::grove::Grove;
use super::tree::{NEVER, Tree, Wound};
use crate::rules::plan::site::Cut;

/// Finds the `standing` shoot whose surface is nearest to `point`. Returns its slot, and the nearest position along
/// it, from 0 to 1.
fn nearest(point: Vec3, standing: &[usize], geometry: &[ShootGeometry]) -> Option<(usize, f32)> {
    let gap = |index: &usize| {
        let (form, chord) = (&geometry[*index], geometry[*index].tip - geometry[*index].base);
        let at = (chord.dot(point - form.base) / chord.length_squared()).min(form.kept).max(0.0);
        ((*index, at), (form.base + chord * at).distance(point) - form.radius())
    };
    standing.iter().map(gap).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(found, _)| found)
}

impl Grove {
    /// The point at which a cut removes the first tree's limb that starts with `shoot`, rounded to whole millimetres.
    /// It is as near to the fork as it can be while no other wood is nearer to it. `None` if the shoot is not there at
    /// the start of `year`, or no such point is found.
    pub fn collar(&self, shoot: u32, year: u16) -> Option<Vec3> {
        let (tree, geometry) = (&self.trees[0], self.trees[0].crown_at(year, &self.site.walls).geometry);
        let is_there = |index: &usize| {
            let shoot = &tree.shoots[*index];
            shoot.stands(year) && !(shoot.is_cut && shoot.fell == year)
        };
        let standing: Vec<usize> = (0..geometry.len()).filter(is_there).collect();
        // The limb continues into its thickest child: the one with most `pipes` (see `ShootGeometry`).
        let onward = |index: &usize| {
            let borne = standing
                .iter()
                .copied()
                .filter(|other| other > index && tree.shoots[*other].parent as usize == *index);
            borne.max_by(|a, b| geometry[*a].pipes.total_cmp(&geometry[*b].pipes))
        };
        let limb = std::iter::successors(Some(shoot as usize).filter(is_there), onward);
        // Try two points on each of the limb's first 12 shoots. `kept` is the fraction that earlier cuts left.
        limb.take(12).flat_map(|index| [0.2, 0.7].map(|at| (index, at))).find_map(|(index, at)| {
            let point = (geometry[index].base.lerp(geometry[index].tip, at * geometry[index].kept) * 10.0)
                .round()
                / 10.0;
            (nearest(point, &standing, &geometry)?.0 == index).then_some(point)
        })
    }
}

impl Tree {
    /// Applies a cut at the start of `year`: records a wound on each severed shoot, shortens it in `crown`, and removes
    /// everything beyond it.
    pub fn cut(&mut self, year: u16, cut: Cut, Crown { nodes, geometry }: &mut Crown) {
        let is_there = |slot: &usize| {
            let shoot = &self.shoots[nodes[*slot].index];
            shoot.stands(year) && !shoot.is_cut
        };
        let standing: Vec<usize> = (0..nodes.len()).filter(is_there).collect();
        let chosen = match cut {
            Cut::At(point) => nearest(point, &standing, geometry),
            Cut::Beyond { .. } => None,
        };
        for slot in standing {
            let Node { index, parent } = nodes[slot];
            let (shoot, form) = (self.shoots[index], geometry[slot]);
            // A shoot goes with its parent, or if it starts beyond the part of its parent that is kept.
            if index > 0 && (self.shoots[shoot.parent as usize].is_cut || shoot.at > geometry[parent].kept) {
                let shoot = &mut self.shoots[index];
                (shoot.is_cut, shoot.died, shoot.fell) = (true, shoot.died.min(year), year);
                continue;
            }
            let at = match cut {
                Cut::At(_) => chosen.filter(|chosen| chosen.0 == slot).map(|(_, at)| at.min(0.98)),
                Cut::Beyond { point, way } => {
                    Some((point - form.base).dot(way) / (form.tip - form.base).dot(way))
                        .filter(|at| (form.tip - point).dot(way) > 0.0 && *at < form.kept)
                }
            };
            if let Some(at) = at.map(|at| at.max(0.02)) {
                geometry[slot].kept = at;
                self.wounds.push(Wound { shoot: index as u32, at, year, radius: form.radius() });
                // The tip bud is lost with the end of the shoot.
                if shoot.passed == NEVER {
                    self.shoots[index].passed = year;
                }
            }
        }
    }
}
