//! The bud model of the tree simulation: which buds a shoot has in a year, and how much vigour each claims.
//! Lengths are in centimetres.
//!
//! The "leader" is the trunk's growing tip, and a bud's "rank" is its vigour relative to the leader's. A shoot's
//! `order` is 0 on the trunk, 1 on a bough, and so on. `Traits` holds the species' keys of `[life]`. A `Purpose` only
//! selects an independent random number, whatever its name.

use glam::Vec3;

use super::crown::ShootGeometry;
use super::light::Light;
use super::maths::{mix, random_unit};
use super::stages;
use super::tree::{NEVER, Shoot, Wound};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::rules::plan::site::{Traits, Wall};

/// A side bud can sprout for this many years after its shoot grew.
const BUD_YEARS: u16 = 3;
/// The yearly probability that an older shoot offers a dormant bud, before scaling by `Traits::sprouting`. The bud
/// still needs light to grow.
const WAKE_CHANCE: f32 = 0.03;
/// With life stages: the yearly probability that an old twig which still has its tip offers its side buds again, in an
/// old tree or at the limit of its size.
const REFILL_CHANCE: f32 = 0.3;
/// With life stages: the probability of a dormant bud that old age adds on wood of more than `REITERATING_PIPES`.
const VETERAN_WAKE_CHANCE: f32 = 0.07;
const REITERATING_PIPES: f32 = 800.0;
/// The probability that a shoot forks into two equals, once apical control has ended.
const FORK_CHANCE: f32 = 0.3;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// The terminal bud, which continues the shoot's axis.
    Tip,
    /// A lateral bud, numbered from the tip.
    Side(u8),
    /// A dormant (epicormic) bud that has woken on old wood or at a cut.
    Woken,
}

#[derive(Clone, Copy)]
pub struct Bud {
    pub kind: Kind,
    pub hash: u64,
    /// Position along the shoot, from 0 at the base to 1 at the tip.
    pub at: f32,
    /// Vigour relative to the leader's, from 0 to 1.
    pub rank: f32,
    /// Whether its shoot continues the axis that bears it, in place of a tip that is lost. From a tip bud, that shoot
    /// becomes the leader.
    pub takes_over: bool,
}

/// The conditions under which one tree's buds grow in one year.
pub struct GrowthConditions<'a> {
    pub traits: &'a Traits,
    pub light: &'a Light,
    pub walls: &'a [Wall],
    pub year: u16,
    /// Years since this tree was planted.
    pub age: f32,
    pub foot: Vec3,
    /// The greatest height that the tree has reached.
    pub height: f32,
    /// The nominal minimum length of a shoot. A bud with less vigour than this grows only in some years.
    pub min_length: f32,
    /// Below about this height, no branch grows outward or downward.
    pub browse_line: f32,
    /// See `stages::dieback_line`.
    pub dieback_line: f32,
    /// See `stages::senescence`.
    pub senescence: f32,
    /// Vigour per unit of claim: 1, or more after the tree has lost part of its crown.
    pub supply: f32,
    /// From 0 in the open to 1 in a dense stand.
    pub crowding: f32,
}

/// The fraction of the open sky's light below which a twig costs more than it gathers.
pub fn min_light(traits: &Traits) -> f32 {
    mix(0.33, 0.05, traits.tolerance)
}

impl GrowthConditions<'_> {
    /// Release from apical control: 0 while the leader dominates, rising with age to at most 1.
    pub fn release(&self) -> f32 {
        smoothstep(0.4 * self.traits.leader, 1.6 * self.traits.leader + 1.0, self.age)
            * (1.0 - 0.25 * self.crowding)
    }

    /// Whether apical control is still strong enough for a lost leader to be replaced.
    pub fn wants_leader(&self) -> bool {
        self.release() < 0.6 && self.senescence == 0.0
    }

    /// How near a shoot is to its species' limit of size, which is at 1. The limit is an ellipse, or for a flat-topped
    /// species more nearly a rectangle.
    pub fn sap_distance(&self, shoot: &Shoot) -> f32 {
        if self.traits.model.has_life_stages && self.traits.flat_top > 0.0 {
            mix(shoot.way.length(), (shoot.way * shoot.way).length().sqrt(), self.traits.flat_top)
        } else {
            shoot.way.length()
        }
    }

    /// Whether the shoot ends in a ring of side buds, as a fir's trunk does.
    pub fn is_whorled(&self, shoot: &Shoot) -> bool {
        self.traits.whorl > 0 && shoot.order == 0
    }

    /// Calls `emit` with each bud of `shoot` that could grow this year.
    pub fn buds(&self, shoot: &Shoot, form: &ShootGeometry, mut emit: impl FnMut(Bud)) {
        let bud = |kind, number: u64, at, share: f32| {
            let hash = hash::child(shoot.hash, number);
            let stray =
                if self.traits.whorl > 0 { 0.3 } else { 0.7 } * (random_unit(hash, Purpose::Length) - 0.5);
            Bud { kind, hash, at, rank: (shoot.rank * share * (1.0 + stray)).min(1.0), takes_over: false }
        };
        // The tip bud is there until it has grown or been cut off.
        if shoot.passed == NEVER {
            emit(Bud { rank: shoot.rank, ..bud(Kind::Tip, 0, 1.0, 1.0) });
        }
        if self.year > shoot.born + BUD_YEARS {
            let luck = random_unit(hash::child(shoot.hash, self.year.into()), Purpose::LodRank);
            let of_age = VETERAN_WAKE_CHANCE * self.senescence * f32::from(form.pipes > REITERATING_PIPES);
            if luck < (WAKE_CHANCE + 0.6 * (self.supply - 1.0) + of_age) * self.traits.sprouting {
                let woken = bud(Kind::Woken, 100 + u64::from(self.year), 0.5, self.traits.sides);
                // Stored trees of version 1 depend on this: there, any dormant bud of full rank continues its axis.
                emit(Bud { takes_over: woken.rank == 1.0 && !self.traits.model.has_life_stages, ..woken });
            }
            let refills = self.traits.model.has_life_stages
                && shoot.passed == NEVER
                && luck
                    > 1.0
                        - REFILL_CHANCE
                            * self.senescence.max(smoothstep(0.85, 1.0, self.sap_distance(shoot)));
            if !refills {
                return;
            }
        }
        // A shoot has `at_tip` side buds at its tip and `along - 1` spaced below them, up to the 8 bits of `broken`,
        // which marks those that have already grown.
        let along = (shoot.chord.length() / self.min_length + 1.2).min(6.0) as u8;
        let at_tip = match self.traits.whorl {
            0 => 1,
            whorl if shoot.order == 0 => whorl,
            _ => 2,
        };
        for number in (0..(at_tip + along - 1).min(8)).filter(|number| shoot.broken >> number & 1 == 0) {
            // The buds near the tip are the strongest.
            let down = f32::from((number + 1).saturating_sub(at_tip)) / f32::from(along);
            let share = if self.traits.whorl > 0 && down > 0.0 { 0.45 } else { 1.0 - 0.45 * down };
            let sides = if shoot.order == 0 {
                self.traits.sides * stages::low_bough(self.traits, form.tip.y)
            } else {
                self.traits.sides.max(0.68)
            };
            let side = bud(Kind::Side(number), 1 + u64::from(number), 1.0 - 0.9 * down, sides * share);
            // Occasionally the first side bud gets the tip's full rank, so that the axis forks into two equals.
            let is_fork = number == 0
                && random_unit(side.hash, Purpose::Nearness)
                    < FORK_CHANCE
                        * self.release().max(0.2 * f32::from(self.traits.whorl == 0))
                        * stages::forking(self.traits, form.tip.y);
            emit(Bud { rank: if is_fork { shoot.rank } else { side.rank }, ..side });
        }
    }

    /// Calls `emit` with each dormant bud that a cut wakes, just below the wound.
    pub fn wound_buds(&self, shoot: &Shoot, wound: &Wound, mut emit: impl FnMut(Bud)) {
        // A wider wound wakes more buds. The first has the leader's rank, so it continues the axis that was cut.
        let count = (self.traits.sprouting * (1.5 + 2.2 * wound.radius)).min(40.0)
            + f32::from(shoot.order == 0 && self.traits.sprouting > 0.0);
        for number in 0..count as u64 {
            let hash = hash::child(shoot.hash, 1000 * u64::from(self.year + 1) + number);
            let rank = if number == 0 { 1.0 } else { 0.6 + 0.4 * random_unit(hash, Purpose::Length) };
            emit(Bud {
                kind: Kind::Woken,
                hash,
                at: wound.at * (1.0 - 0.12 * random_unit(hash, Purpose::Delay)),
                rank,
                takes_over: rank == 1.0,
            });
        }
    }

    /// The length that a bud would grow with a fair share of the tree's vigour. `light` is 1 under the open sky.
    pub fn claim(&self, (shoot, form): (&Shoot, &ShootGeometry), bud: &Bud, light: f32) -> f32 {
        let youth = stages::pace_share(self.traits, self.age);
        let sap_distance = self.sap_distance(shoot);
        // Growth slows as the sap's path nears the species' limit of 1, and a trickle goes on just beyond it.
        let sap = (1.0 - sap_distance).max(0.0) + 0.14 * smoothstep(1.12, 0.85, sap_distance);
        let sap = if self.senescence > 0.0 {
            sap * smoothstep(1.0, 0.85, stages::exposure(form.tip - self.foot) / self.dieback_line)
        } else {
            sap
        };
        // Once apical control has ended, a weak twig is still weak, but a bough is nearly the leader's equal.
        let rank = mix(bud.rank, (0.1 + 1.25 * bud.rank).min(0.95), self.release());
        let least = if bud.kind == Kind::Tip { 0.0 } else { 0.8 * min_light(self.traits) };
        // A species that tolerates shade reaches full growth in less light.
        let lit = smoothstep(least, mix(1.0, 0.6, self.traits.tolerance), light);
        // Shade slows the leader only a little while apical control lasts.
        let is_leader = shoot.order == 0 && bud.kind == Kind::Tip;
        self.traits.pace
            * youth
            * sap
            * rank
            * if is_leader { mix(1.0, lit, 0.3 + 0.7 * self.release()) } else { lit }
    }
}
