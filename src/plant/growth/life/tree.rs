//! A simulated tree's history, and its geometry at any age that it has reached. Radii follow the pipe model (Shinozaki
//! et al., 1964): every leaf adds a "pipe" to all the wood between it and the root. Lengths are in centimetres.
//!
//! Year n runs from age n to age n + 1. A shoot's record holds the years in which things happened to it, so simulating
//! later years never changes what is read for earlier ones.

use glam::{Vec2, Vec3, Vec3Swizzles};

use crate::rules::plan::site::{Seedling, Wall};

/// The year of an event that has not happened.
pub const NEVER: u16 = u16::MAX;
/// The unit of foliage is the leaves of a twig of this length.
pub const TWIG_CM: f32 = 20.0;
/// The radius of the pipe that serves one unit of foliage.
const PIPE_CM: f32 = 0.16;
/// The fraction of its area that a pipe gains for each year in leaf.
const YEARLY_PIPE: f32 = 0.06;
/// A limb of this radius has half of its species' full sag.
const SAGGING_CM: f32 = 2.5;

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
    /// Whether the shoot was pruned off, and so was already gone at the start of the year `fell`.
    pub is_cut: bool,
    /// Whether the shoot starts a new branch: it grew from a side bud or a dormant bud, not from a tip.
    pub starts_branch: bool,
    /// Branching order: 0 on the trunk.
    pub order: u8,
    /// Bit mask of the side buds that have already grown into shoots.
    pub broken: u8,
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
    /// From 0 in the open to 1 in a dense stand, where the tree sheds its low limbs and keeps its leader.
    pub crowding: f32,
    /// The undo log, with one entry for each year.
    pub journal: Vec<JournalEntry>,
}

/// The fields of a `Shoot` that later years change: `[passed, died, fell]`, `is_cut` and `broken`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ShootState(pub [u16; 3], pub bool, pub u8);

/// The state to restore in order to return a tree to the start of one year.
#[derive(Clone, Debug)]
pub struct JournalEntry {
    /// Shoot indices, each with that shoot's earlier state.
    pub fates: Vec<(u32, ShootState)>,
    pub height: f32,
    pub reserve: f32,
}

/// A shoot's geometry at one whole age.
#[derive(Clone, Copy, Debug, Default)]
pub struct ShootGeometry {
    pub base: Vec3,
    pub tip: Vec3,
    /// The pipes through the shoot: those of its own leaves and of every shoot that it has ever borne.
    pub pipes: f32,
    /// The fraction of the shoot's length that cuts have left.
    pub kept: f32,
}

/// The radius of wood that carries this many pipes. It is proportional to `pipes^(7/16)`, close to measured limbs. The
/// power is built from square roots, which give the same bits on every machine.
pub fn radius(pipes: f32) -> f32 {
    PIPE_CM * pipes.sqrt() / (pipes + 1e-9).sqrt().sqrt().sqrt().sqrt()
}

impl ShootGeometry {
    pub fn radius(&self) -> f32 {
        radius(self.pipes)
    }
}

impl Shoot {
    /// Whether the shoot is on the tree at this age, alive or dead.
    pub fn stands(&self, age: u16) -> bool {
        self.born < age && age <= self.fell
    }

    /// The year in which the shoot loses its leaves.
    pub fn bared(&self, leaf_years: u16) -> u16 {
        self.passed.saturating_add(leaf_years).min(self.died)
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
            crowding: 0.0,
            journal: Vec::new(),
        }
    }

    /// The pipes that one shoot's own leaves have added by this age.
    pub fn pipe(&self, shoot: &Shoot, age: u16) -> f32 {
        let traits = &self.seedling.traits;
        let years = f32::from(age.min(shoot.bared(traits.leaf_years).saturating_add(1)) - shoot.born);
        traits.girth * traits.girth * shoot.leaves * (1.0 + YEARLY_PIPE * years)
    }

    /// The geometry of every shoot born before `age`, by shoot index. Shoots that fell over a year earlier have pipes
    /// but no position.
    pub fn geometry(&self, age: u16, walls: &[Wall]) -> Vec<ShootGeometry> {
        let shoots = &self.shoots[..self.shoots.partition_point(|shoot| shoot.born < age)];
        let mut geometry = vec![ShootGeometry { kept: 1.0, ..ShootGeometry::default() }; shoots.len()];
        for (index, shoot) in shoots.iter().enumerate().rev() {
            geometry[index].pipes += self.pipe(shoot, age);
            if index > 0 {
                geometry[shoot.parent as usize].pipes += geometry[index].pipes;
            }
        }
        for wound in self.wounds.iter().filter(|wound| wound.year < age) {
            let form = &mut geometry[wound.shoot as usize];
            form.kept = form.kept.min(wound.at);
        }
        for (index, shoot) in
            shoots.iter().enumerate().filter(|(_, shoot)| age <= shoot.fell.saturating_add(1))
        {
            let (parent, radius) = (geometry[shoot.parent as usize], geometry[index].radius());
            let base = if index == 0 { self.seedling.foot } else { parent.base.lerp(parent.tip, shoot.at) };
            // Sag: the more a limb bears, the further it is pressed down from the slope at which it grew.
            let slope =
                self.seedling.traits.sag * radius / (radius + SAGGING_CM) * f32::from(shoot.order > 0);
            let mut tip = base + shoot.chord - Vec3::Y * slope * shoot.chord.xz().length();
            tip.y = tip.y.max(radius.min(base.y));
            for wall in walls {
                // A limb that would sag into a wall rests on its top.
                if wall.holds(tip, 0.0) {
                    tip.y = wall.0[1].y;
                }
            }
            (geometry[index].base, geometry[index].tip) = (base, tip);
        }
        geometry
    }
}
