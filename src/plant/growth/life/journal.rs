//! An undo log of what each simulated year has changed in a tree's older shoots. After a new pruning cut the tree is
//! rewound to that year, so that only the later years are simulated again.

use super::tree::{JournalEntry, Shoot, ShootState, Tree};

impl ShootState {
    fn of(shoot: &Shoot) -> Self {
        Self([shoot.passed, shoot.died, shoot.fell], shoot.is_cut, shoot.broken)
    }
}

impl Tree {
    /// Starts a year's entry with a snapshot of every standing shoot.
    pub fn open_year(&mut self) {
        let fates = self.standing.iter().map(|index| (*index, ShootState::of(&self.shoots[*index as usize])));
        self.journal.push(JournalEntry {
            fates: fates.collect(),
            height: self.height,
            reserve: self.reserve,
        });
    }

    /// Ends the year's entry, dropping the shoots that have not changed.
    pub fn close_year(&mut self) {
        if let Some(JournalEntry { fates, .. }) = self.journal.last_mut() {
            fates.retain(|(index, fate)| *fate != ShootState::of(&self.shoots[*index as usize]));
            fates.shrink_to_fit();
        }
    }

    /// Undoes every year from `age` on.
    pub fn rewind(&mut self, age: u16) {
        for entry in self.journal.drain(usize::from(age)..).rev() {
            (self.height, self.reserve) = (entry.height, entry.reserve);
            for (index, ShootState(years, is_cut, broken)) in entry.fates {
                let shoot = &mut self.shoots[index as usize];
                ([shoot.passed, shoot.died, shoot.fell], shoot.is_cut, shoot.broken) =
                    (years, is_cut, broken);
            }
        }
        self.shoots.truncate(self.shoots.partition_point(|shoot| shoot.born < age));
        self.wounds.retain(|wound| wound.year < age);
        self.standing =
            (0..).zip(&self.shoots).filter(|(_, shoot)| shoot.stands(age)).map(|(index, _)| index).collect();
    }
}
