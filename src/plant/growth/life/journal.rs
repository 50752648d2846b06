//! An undo log of what each simulated year has changed in a tree's older shoots. After a new pruning cut the tree is
//! rewound to that year, so that only the later years are simulated again.

use super::crown::Crown;
use super::stages;
use super::tree::{JournalEntry, Shoot, ShootState, Tree};
use crate::rules::plan::site::Wall;

impl ShootState {
    fn of(shoot: &Shoot) -> Self {
        Self([shoot.passed, shoot.died, shoot.fell], shoot.is_cut, shoot.broken, shoot.shed_pipes)
    }
}

impl Tree {
    /// Starts a year's entry with a snapshot of every standing shoot, and returns the crown on which that year works.
    pub fn open_year(&mut self, year: u16, walls: &[Wall]) -> Crown {
        let present = self.present(year);
        self.slots.resize(self.shoots.len(), 0);
        for (slot, index) in (0..).zip(&present) {
            self.slots[*index as usize] = slot;
        }
        let snapshot = || {
            self.standing
                .iter()
                .map(|index| (*index, ShootState::of(&self.shoots[*index as usize])))
                .collect()
        };
        let (crown, fates) = rayon::join(|| self.present_crown(&present, year, walls), snapshot);
        self.journal.push(JournalEntry {
            fates,
            height: self.height,
            reserve: self.reserve,
            best_income: self.best_income,
        });
        crown
    }

    /// Ends the year's entry, dropping the shoots that have not changed. `mean_light` is that on the year's leaves.
    pub fn close_year(&mut self, mean_light: f32) {
        let year = self.pipe_sums.len() - 1;
        let age = (year as u16).saturating_sub(self.seedling.planted);
        self.pipe_sums.push(self.pipe_sums[year] + mean_light * stages::wood_yield(age.into()));
        if let Some(JournalEntry { fates, .. }) = self.journal.last_mut() {
            fates.retain(|(index, fate)| *fate != ShootState::of(&self.shoots[*index as usize]));
            fates.shrink_to_fit();
        }
    }

    /// Undoes every year from `age` on.
    pub fn rewind(&mut self, age: u16) {
        for entry in self.journal.drain(usize::from(age)..).rev() {
            (self.height, self.reserve, self.best_income) = (entry.height, entry.reserve, entry.best_income);
            for (index, ShootState(years, is_cut, broken, shed_pipes)) in entry.fates {
                let shoot = &mut self.shoots[index as usize];
                ([shoot.passed, shoot.died, shoot.fell], shoot.is_cut, shoot.broken, shoot.shed_pipes) =
                    (years, is_cut, broken, shed_pipes);
            }
        }
        self.shoots.truncate(self.shoots.partition_point(|shoot| shoot.born < age));
        self.pipe_sums.truncate(usize::from(age) + 1);
        self.wounds.retain(|wound| wound.year < age);
        self.standing =
            (0..).zip(&self.shoots).filter(|(_, shoot)| shoot.stands(age)).map(|(index, _)| index).collect();
    }
}
