//! What each year has changed in a tree's older shoots, so that a cut need only regrow the years after it.

use super::grove::Grove;
use super::tree::{Shoot, Tree};

/// All of a shoot that later years change.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Fate([u16; 3], bool, u8);

/// A tree as a year began.
#[derive(Clone, Debug)]
pub struct Entry {
    fates: Vec<(u32, Fate)>,
    height: f32,
    reserve: f32,
}

impl Fate {
    fn of(shoot: &Shoot) -> Self {
        Self([shoot.passed, shoot.died, shoot.fell], shoot.is_cut, shoot.broken)
    }
}

impl Tree {
    pub fn open_year(&mut self) {
        let fates = self.standing.iter().map(|index| (*index, Fate::of(&self.shoots[*index as usize])));
        self.journal.push(Entry { fates: fates.collect(), height: self.height, reserve: self.reserve });
    }

    /// Forgets what has stayed as it was.
    pub fn close_year(&mut self) {
        if let Some(Entry { fates, .. }) = self.journal.last_mut() {
            fates.retain(|(index, fate)| *fate != Fate::of(&self.shoots[*index as usize]));
            fates.shrink_to_fit();
        }
    }

    fn rewind(&mut self, age: u16) {
        for entry in self.journal.drain(usize::from(age)..).rev() {
            (self.height, self.reserve) = (entry.height, entry.reserve);
            for (index, Fate(years, is_cut, broken)) in entry.fates {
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

impl Grove {
    /// Back to an age, if it is older.
    pub fn rewind(&mut self, age: u16) {
        if age < self.age() {
            self.trees.iter_mut().for_each(|tree| tree.rewind(age));
            self.outlines.truncate(usize::from(age) + 1);
            self.alive = 0;
        }
    }
}
