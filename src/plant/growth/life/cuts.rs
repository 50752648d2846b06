//! The shears.

use glam::Vec3;

use super::grove::Grove;
use super::tree::{Form, NEVER, Tree, Wound};
use crate::rules::plan::site::Cut;

/// Of the `standing` shoots, the one whose surface is nearest to a point, and the share of the way along it.
fn nearest(point: Vec3, standing: &[usize], forms: &[Form]) -> Option<(usize, f32)> {
    let gap = |index: &usize| {
        let (form, chord) = (&forms[*index], forms[*index].tip - forms[*index].base);
        let at = (chord.dot(point - form.base) / chord.length_squared()).min(form.kept).max(0.0);
        ((*index, at), (form.base + chord * at).distance(point) - form.radius())
    };
    standing.iter().map(gap).min_by(|a, b| a.1.total_cmp(&b.1)).map(|(found, _)| found)
}

impl Grove {
    /// Where to cut, in whole millimetres, to take off the limb of the first tree that starts with this shoot: as near
    /// to its fork as it stands clear of the wood about it. `None` if it is not there as that year begins.
    pub fn collar(&self, shoot: u32, year: u16) -> Option<Vec3> {
        let (tree, forms) = (&self.trees[0], self.trees[0].forms(year, &self.site.walls));
        let is_there = |index: &usize| {
            let shoot = &tree.shoots[*index];
            shoot.stands(year) && !(shoot.is_cut && shoot.fell == year)
        };
        let standing: Vec<usize> = (0..forms.len()).filter(is_there).collect();
        let onward = |index: &usize| {
            let borne = standing
                .iter()
                .copied()
                .filter(|other| other > index && tree.shoots[*other].parent as usize == *index);
            borne.max_by(|a, b| forms[*a].pipes.total_cmp(&forms[*b].pipes))
        };
        let limb = std::iter::successors(Some(shoot as usize).filter(is_there), onward);
        limb.take(12).flat_map(|index| [0.2, 0.7].map(|at| (index, at))).find_map(|(index, at)| {
            let point =
                (forms[index].base.lerp(forms[index].tip, at * forms[index].kept) * 10.0).round() / 10.0;
            (nearest(point, &standing, &forms)?.0 == index).then_some(point)
        })
    }
}

impl Tree {
    /// As the year begins.
    pub fn cut(&mut self, year: u16, cut: Cut, forms: &mut [Form]) {
        let is_there =
            |tree: &Self, index: usize| tree.shoots[index].stands(year) && !tree.shoots[index].is_cut;
        let standing: Vec<usize> = (0..forms.len()).filter(|index| is_there(self, *index)).collect();
        let chosen = match cut {
            Cut::At(point) => nearest(point, &standing, forms),
            Cut::Beyond { .. } => None,
        };
        for index in standing {
            let (shoot, form) = (self.shoots[index], forms[index]);
            let parent = shoot.parent as usize;
            if index > 0 && (self.shoots[parent].is_cut || shoot.at > forms[parent].kept) {
                let shoot = &mut self.shoots[index];
                (shoot.is_cut, shoot.died, shoot.fell) = (true, shoot.died.min(year), year);
                continue;
            }
            let at = match cut {
                Cut::At(_) => chosen.filter(|chosen| chosen.0 == index).map(|(_, at)| at.min(0.98)),
                Cut::Beyond { point, way } => {
                    Some((point - form.base).dot(way) / (form.tip - form.base).dot(way))
                        .filter(|at| (form.tip - point).dot(way) > 0.0 && *at < form.kept)
                }
            };
            if let Some(at) = at.map(|at| at.max(0.02)) {
                forms[index].kept = at;
                self.wounds.push(Wound { shoot: index as u32, at, year, radius: form.radius() });
                if shoot.passed == NEVER {
                    self.shoots[index].passed = year;
                }
            }
        }
    }
}
