//! A simulated tree's history. Radii follow the pipe model (Shinozaki et al., 1964):
//! every leaf adds a "pipe" to all the wood between it and the root. Lengths are in centimetres.
//!
//! Year n runs from age n to age n + 1. A shoot's record holds the years in which things happened to it, so simulating
//! later years never changes what is read for earlier ones.

use glam::{Vec2, Vec3};

use crate::rules::plan::site::Seedling;

/// The year of an event that has not happened.
pub const NEVER: u16 = u16::MAX;
/// The unit of foliage is the leaves of a twig of this length.
pub const TWIG_CM: f32 = 20.0;
/// The radius of the pipe that serves one unit of foliage.
const PIPE_CM: f32 = 0.16;
/// The fraction of its area that a pipe gains for each year in leaf.
const YEARLY_PIPE: f32 = 0.06;

/// The straight piece of wood that one bud has grown in one year.
#[derive(Clone, Copy, Debug)]
pub struct Shoot {
    /// Index of the parent shoot, which comes earlier in `Tree::shoots`. Shoot 0 is its own parent.
    pub parent: u32,
    /// Where the shoot starts along its parent, from 0 to 1.
    pub at: f32,
    /// The vector from base to tip as it grew, before any sag.
    pub chord: Vec3,
    pub hash: u64,
    /// The amount of foliage, in units of a twig `TWIG_CM` long.
    pub leaves: f32,
    /// The pipes of the shoots that have fallen from this one. Only the simulation reads it, and only where wood follows
    /// light.
    pub shed_pipes: f32,
    /// The vigour of the tip bud relative to the leader's (the trunk's tip), from 0 to 1.
    pub rank: f32,
    /// The horizontal and vertical distances that sap travels to the tip, relative to the species' limits. Growth dies
    /// away as the length of this vector nears 1.
    pub way: Vec2,
    /// Multiplies the distance that each shoot of this bough adds to `way`.
    pub transport_cost: f32,
    /// The year in which the shoot grew.
    pub born: u16,
    /// The year in which its tip bud grew a further shoot or was cut off, or `NEVER`.
    pub passed: u16,
    /// The year in which the shoot died, or `NEVER`. Dead wood stays on the tree until it falls.
    pub died: u16,
    /// The year in which the shoot falls, or `NEVER`.
    pub fell: u16,
    /// The years for which the shoot stays in leaf after `passed`.
    pub leaf_years: u8,
    /// Whether the shoot was pruned off, and so was already gone at the start of the year `fell`.
    pub is_cut: bool,
    /// Whether the shoot starts a new branch: it grew from a side bud or a dormant bud, not from a tip.
    pub starts_branch: bool,
    /// Branching order: 0 on the trunk.
    pub order: u8,
    /// Bit mask of the side buds that have already grown into shoots.
    pub broken: u8,
}

/// The moment of a tree's life for which a skeleton is built.
#[derive(Clone, Copy)]
pub struct GrowthMoment {
    pub year: u16,
    /// The fraction of the year's growth that is done.
    pub share: f32,
    /// The skeleton serves for the whole year, and `share` is 1.
    pub is_yearly: bool,
}

/// Where a shoot has been cut through.
#[derive(Clone, Copy, Debug)]
pub struct Wound {
    pub shoot: u32,
    pub at: f32,
    pub year: u16,
    pub radius: f32,
}

#[derive(Clone, Debug)]
pub struct Tree {
    pub seedling: Seedling,
    /// Every shoot ever grown, sorted by year of birth.
    pub shoots: Vec<Shoot>,
    /// Indices of the shoots, alive or dead, that have not fallen yet.
    pub standing: Vec<u32>,
    pub wounds: Vec<Wound>,
    /// The greatest height that the tree has reached.
    pub height: f32,
    /// The light income that the roots are sized for: a decaying maximum over past years.
    pub reserve: f32,
    /// The most light that the tree has gathered in one year.
    pub best_income: f32,
    /// For each age: the pipes that a unit of foliage has added over the years before it, by the mean light on the
    /// tree's leaves.
    pub pipe_sums: Vec<f32>,
    /// From 0 in the open to 1 in a dense stand, where the tree sheds its low limbs and keeps its leader.
    pub crowding: f32,
    /// The undo log, with one entry for each year.
    pub journal: Vec<JournalEntry>,
    /// For each shoot of this year's `Crown`, its slot there.
    pub slots: Vec<u32>,
}

/// The fields of a `Shoot` that later years change: `[passed, died, fell]`, `is_cut`, `broken` and `shed_pipes`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShootState(pub [u16; 3], pub bool, pub u8, pub f32);

/// The state to restore in order to return a tree to the start of one year.
#[derive(Clone, Debug)]
pub struct JournalEntry {
    /// Shoot indices, each with that shoot's earlier state.
    pub fates: Vec<(u32, ShootState)>,
    pub height: f32,
    pub reserve: f32,
    pub best_income: f32,
}

/// The radius of wood that carries this many pipes. It is proportional to `pipes^(7/16)`, close to measured limbs. The
/// power is built from square roots, which give the same bits on every machine.
pub fn radius(pipes: f32) -> f32 {
    PIPE_CM * pipes.sqrt() / (pipes + 1e-9).sqrt().sqrt().sqrt().sqrt()
}

impl Shoot {
    /// Whether the shoot is on the tree at this age, alive or dead.
    pub fn stands(&self, age: u16) -> bool {
        self.born < age && age <= self.fell
    }

    /// The year in which the shoot loses its leaves.
    pub fn bared(&self) -> u16 {
        self.passed.saturating_add(self.leaf_years.into()).min(self.died)
    }

    /// The shoot's amount of foliage in `year`: 0 once it has lost its leaves.
    pub fn leaves_in(&self, year: u16) -> f32 {
        if year <= self.bared() { self.leaves } else { 0.0 }
    }
}

impl Tree {
    pub fn new(seedling: Seedling) -> Self {
        Self {
            seedling,
            shoots: Vec::new(),
            standing: Vec::new(),
            wounds: Vec::new(),
            height: 0.0,
            reserve: 0.0,
            best_income: 0.0,
            pipe_sums: vec![0.0],
            crowding: 0.0,
            journal: Vec::new(),
            slots: Vec::new(),
        }
    }

    /// The pipes that one shoot's own leaves have added by this age.
    pub fn pipe(&self, shoot: &Shoot, age: u16) -> f32 {
        let traits = &self.seedling.traits;
        let (last, pipes) =
            (age.min(shoot.bared().saturating_add(1)), traits.girth * traits.girth * shoot.leaves);
        if traits.model.wood_follows_light {
            let [first, last] =
                [shoot.born, last.min(shoot.died)].map(|age| self.pipe_sums[usize::from(age)]);
            pipes * (last - first)
        } else {
            pipes * (1.0 + YEARLY_PIPE * f32::from(last - shoot.born))
        }
    }

    /// The greatest height that the tree had reached when `year` began.
    pub fn height_in(&self, year: u16) -> f32 {
        self.journal.get(usize::from(year) + 1).map_or(self.height, |entry| entry.height)
    }
}
