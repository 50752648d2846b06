//! The shears.

use super::tree::{Form, NEVER, Tree, Wound};
use crate::rules::plan::site::Cut;

impl Tree {
    /// As the year begins.
    pub fn cut(&mut self, year: u16, cut: Cut, forms: &mut [Form]) {
        let is_there =
            |tree: &Self, index: usize| tree.shoots[index].stands(year) && !tree.shoots[index].is_cut;
        let standing: Vec<usize> = (0..forms.len()).filter(|index| is_there(self, *index)).collect();
        let nearest = |point, form: &Form| {
            let chord = form.tip - form.base;
            let at = (chord.dot(point - form.base) / chord.length_squared()).min(form.kept).max(0.0);
            (at, (form.base + chord * at).distance(point) - form.radius())
        };
        let chosen = match cut {
            Cut::At(point) => standing
                .iter()
                .map(|index| (*index, nearest(point, &forms[*index])))
                .min_by(|a, b| a.1.1.total_cmp(&b.1.1)),
            Cut::Above(_) => None,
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
                Cut::At(_) => chosen.filter(|chosen| chosen.0 == index).map(|(_, (at, _))| at.min(0.98)),
                Cut::Above(height) => Some((height - form.base.y) / (form.tip.y - form.base.y))
                    .filter(|at| form.tip.y > height && *at < form.kept),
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
