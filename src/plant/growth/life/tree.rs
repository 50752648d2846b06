//! One tree's history, and its form at any age that it has reached.
//!
//! Year n runs from age n to age n + 1. A shoot's record says in which years things happened to it, so later years
//! never change what is read of earlier ones.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::journal::Entry;
use crate::rules::plan::site::{Seedling, Wall};

pub const NEVER: u16 = u16::MAX;
/// Leaves are counted in those of a twig of this length.
pub const TWIG_CM: f32 = 20.0;
/// The radius of the pipe that serves so many leaves, and the share of its area that each year in leaf adds.
const PIPE_CM: f32 = 0.16;
const YEARLY_PIPE: f32 = 0.06;
/// A limb of this radius has half of its sag.
const SAGGING_CM: f32 = 2.5;

/// What one bud has made in one year.
#[derive(Clone, Copy, Debug)]
pub struct Shoot {
    /// It comes earlier, but the first is its own. And the share of the way along it at which this starts.
    pub parent: u32,
    pub at: f32,
    pub chord: Vec3,
    pub hash: u64,
    pub leaves: f32,
    /// How well its tip grows beside the leader's.
    pub rank: f32,
    /// How far its sap has come, level and up, over the furthest that it can. And what a step costs on its bough.
    pub way: Vec2,
    pub toll: f32,
    /// The years in which it grew, its tip grew on, it died, and it fell.
    pub born: u16,
    pub passed: u16,
    pub died: u16,
    pub fell: u16,
    /// It was gone as that year began.
    pub is_cut: bool,
    /// It comes from a side bud.
    pub is_first: bool,
    /// 0 on the stem.
    pub order: u8,
    /// A bit for each side bud that has broken.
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
    /// In the order of their years.
    pub shoots: Vec<Shoot>,
    /// Those that have not fallen yet.
    pub standing: Vec<u32>,
    pub wounds: Vec<Wound>,
    /// The most that it has been tall, and the light that its roots are used to.
    pub height: f32,
    pub reserve: f32,
    /// From 0 in the open to 1 in a close stand, where it gives up its low limbs and keeps its leader.
    pub crowding: f32,
    /// By year.
    pub journal: Vec<Entry>,
}

/// A shoot at one whole age.
#[derive(Clone, Copy, Debug, Default)]
pub struct Form {
    pub base: Vec3,
    pub tip: Vec3,
    /// By the pipe model: those of its own leaves, and of all that it has ever borne.
    pub pipes: f32,
    /// The share of its length that cuts have left.
    pub kept: f32,
}

/// Of wood with so many pipes. It goes as their number to the power of 7/16, as measured limbs nearly do.
pub fn radius(pipes: f32) -> f32 {
    PIPE_CM * pipes.sqrt() / (pipes + 1e-9).sqrt().sqrt().sqrt().sqrt()
}

impl Form {
    pub fn radius(&self) -> f32 {
        radius(self.pipes)
    }
}

impl Shoot {
    pub fn stands(&self, age: u16) -> bool {
        self.born < age && age <= self.fell
    }

    /// The year in which it loses its leaves.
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

    /// Of the leaves of one shoot.
    pub fn pipe(&self, shoot: &Shoot, age: u16) -> f32 {
        let traits = &self.seedling.traits;
        let years = f32::from(age.min(shoot.bared(traits.leaf_years).saturating_add(1)) - shoot.born);
        traits.girth * traits.girth * shoot.leaves * (1.0 + YEARLY_PIPE * years)
    }

    /// Of each shoot that has been born by then, whether it still stands or not.
    pub fn forms(&self, age: u16, walls: &[Wall]) -> Vec<Form> {
        let shoots = &self.shoots[..self.shoots.partition_point(|shoot| shoot.born < age)];
        let mut forms = vec![Form { kept: 1.0, ..Form::default() }; shoots.len()];
        for (index, shoot) in shoots.iter().enumerate().rev() {
            forms[index].pipes += self.pipe(shoot, age);
            if index > 0 {
                forms[shoot.parent as usize].pipes += forms[index].pipes;
            }
        }
        for wound in self.wounds.iter().filter(|wound| wound.year < age) {
            let form = &mut forms[wound.shoot as usize];
            form.kept = form.kept.min(wound.at);
        }
        for (index, shoot) in
            shoots.iter().enumerate().filter(|(_, shoot)| age <= shoot.fell.saturating_add(1))
        {
            let (parent, radius) = (forms[shoot.parent as usize], forms[index].radius());
            let base = if index == 0 { self.seedling.foot } else { parent.base.lerp(parent.tip, shoot.at) };
            // The more it bears, the further it is pressed down from the slope at which it grew.
            let slope =
                self.seedling.traits.sag * radius / (radius + SAGGING_CM) * f32::from(shoot.order > 0);
            let mut tip = base + shoot.chord - Vec3::Y * slope * shoot.chord.xz().length();
            tip.y = tip.y.max(radius.min(base.y));
            for wall in walls {
                if wall.holds(tip, 0.0) {
                    tip.y = wall.0[1].y;
                }
            }
            (forms[index].base, forms[index].tip) = (base, tip);
        }
        forms
    }
}
