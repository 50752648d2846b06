//! The buds that a shoot has in a year, and the shoots that they make.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::light::Light;
use super::maths::{chance, mix, scatter, turn};
use super::tree::{Form, NEVER, Shoot, TWIG_CM, Wound};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::rules::plan::site::{Traits, Wall};

/// A side bud can break in so many years after its own.
const BUD_YEARS: u16 = 3;
/// Each year a sleeping bud in full light wakes on this share of the old shoots.
const WAKING: f32 = 0.03;
/// The share of the shoots that fork, once the leader has let go.
const FORKING: f32 = 0.3;
/// Sap finds a side shoot up to so much further off, which rounds each bough.
const JUNCTION: f32 = 0.08;
/// A shoot keeps this far from a wall, and is no longer than this.
const WALL_GAP_CM: f32 = 8.0;
const LONGEST_CM: f32 = 300.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Tip,
    /// By its number from the tip.
    Side(u8),
    Woken,
}

#[derive(Clone, Copy)]
pub struct Bud {
    pub kind: Kind,
    pub hash: u64,
    pub at: f32,
    pub rank: f32,
}

/// One tree's spring.
pub struct Spring<'a> {
    pub traits: &'a Traits,
    pub light: &'a Light,
    pub walls: &'a [Wall],
    pub year: u16,
    /// Of this tree.
    pub age: f32,
    /// No shoot is shorter. A bud with less vigour grows only in some years.
    pub least_length: f32,
    /// Under about this height, no bough grows out or down.
    pub browse_line: f32,
    /// 1, or more after a loss.
    pub supply: f32,
    pub crowding: f32,
}

/// The share of the open sky's light under which a twig does not pay its way.
pub fn least_light(traits: &Traits) -> f32 {
    mix(0.33, 0.05, traits.tolerance)
}

impl Spring<'_> {
    /// From 0 while the leader rules, to 1.
    fn release(&self) -> f32 {
        smoothstep(0.4 * self.traits.leader, 1.6 * self.traits.leader + 1.0, self.age)
            * (1.0 - 0.25 * self.crowding)
    }

    fn is_whorled(&self, shoot: &Shoot) -> bool {
        self.traits.whorl > 0 && shoot.order == 0
    }

    pub fn buds(&self, shoot: &Shoot, mut take: impl FnMut(Bud)) {
        let bud = |kind, number: u64, at, share: f32| {
            let hash = hash::child(shoot.hash, number);
            let stray = if self.traits.whorl > 0 { 0.3 } else { 0.7 } * (chance(hash, Purpose::Length) - 0.5);
            Bud { kind, hash, at, rank: (shoot.rank * share * (1.0 + stray)).min(1.0) }
        };
        if shoot.passed == NEVER {
            take(Bud { rank: shoot.rank, ..bud(Kind::Tip, 0, 1.0, 1.0) });
        }
        if self.year > shoot.born + BUD_YEARS {
            if chance(hash::child(shoot.hash, self.year.into()), Purpose::Presence)
                < (WAKING + 0.6 * (self.supply - 1.0)) * self.traits.sprouting
            {
                take(bud(Kind::Woken, 100 + u64::from(self.year), 0.5, self.traits.sides));
            }
            return;
        }
        let along = (shoot.chord.length() / self.least_length + 1.2).min(6.0) as u8;
        let at_tip = match self.traits.whorl {
            0 => 1,
            whorl if shoot.order == 0 => whorl,
            _ => 2,
        };
        for number in (0..(at_tip + along - 1).min(8)).filter(|number| shoot.broken >> number & 1 == 0) {
            // The buds near the tip are the strongest.
            let down = f32::from((number + 1).saturating_sub(at_tip)) / f32::from(along);
            let share = if self.traits.whorl > 0 && down > 0.0 { 0.45 } else { 1.0 - 0.45 * down };
            let sides = if shoot.order == 0 { self.traits.sides } else { self.traits.sides.max(0.68) };
            let side = bud(Kind::Side(number), 1 + u64::from(number), 1.0 - 0.9 * down, sides * share);
            // Now and then an axis forks into two equals.
            let is_fork = number == 0
                && chance(side.hash, Purpose::Nearness)
                    < FORKING * self.release().max(0.2 * f32::from(self.traits.whorl == 0));
            take(Bud { rank: if is_fork { shoot.rank } else { side.rank }, ..side });
        }
    }

    /// Those that a cut wakes.
    pub fn wound_buds(&self, shoot: &Shoot, wound: &Wound, mut take: impl FnMut(Bud)) {
        let count = (self.traits.sprouting * (1.5 + 2.2 * wound.radius)).min(40.0)
            + f32::from(shoot.order == 0 && self.traits.sprouting > 0.0);
        for number in 0..count as u64 {
            let hash = hash::child(shoot.hash, 1000 * u64::from(self.year + 1) + number);
            let rank = if number == 0 { 1.0 } else { 0.6 + 0.4 * chance(hash, Purpose::Length) };
            take(Bud {
                kind: Kind::Woken,
                hash,
                at: wound.at * (1.0 - 0.12 * chance(hash, Purpose::Delay)),
                rank,
            });
        }
    }

    /// The length that it would make with a fair share of the tree's vigour.
    pub fn claim(&self, shoot: &Shoot, bud: &Bud, light: f32) -> f32 {
        let youth = (0.3 + 0.14 * self.age).min(1.0);
        let way = shoot.way.length();
        let sap = (1.0 - way).max(0.0) + 0.14 * smoothstep(1.12, 0.85, way);
        // Once the leader has let go, a weak twig is weak still, but a bough is nearly the leader's equal.
        let rank = mix(bud.rank, (0.1 + 1.25 * bud.rank).min(0.95), self.release());
        let least = if bud.kind == Kind::Tip { 0.0 } else { 0.8 * least_light(self.traits) };
        let lit = smoothstep(least, mix(1.0, 0.6, self.traits.tolerance), light);
        let is_leader = shoot.order == 0 && bud.kind == Kind::Tip;
        self.traits.pace
            * youth
            * sap
            * rank
            * if is_leader { mix(1.0, lit, 0.3 + 0.7 * self.release()) } else { lit }
    }

    /// The way in which a bud points.
    fn heading(&self, shoot: &Shoot, bud: &Bud) -> Vec3 {
        let axis = shoot.chord.normalize();
        let number = match bud.kind {
            Kind::Tip => return axis,
            Kind::Woken => {
                return (scatter(!bud.hash).reject_from_normalized(axis).normalize_or(Vec3::X)
                    + (0.7 + 1.5 * chance(bud.hash, Purpose::Angle)) * Vec3::Y)
                    .normalize_or(axis);
            }
            Kind::Side(number) => number,
        };
        let level = axis.cross(Vec3::Y).try_normalize().unwrap_or(Vec3::X);
        let step = if self.is_whorled(shoot) && number < self.traits.whorl {
            360.0 / f32::from(self.traits.whorl)
        } else {
            137.5
        };
        let roll = 360.0 * chance(shoot.hash, Purpose::Roll)
            + step * f32::from(number)
            + 25.0 * chance(bud.hash, Purpose::Roll);
        let side = if (shoot.hash >> 9 ^ u64::from(number)) & 1 == 0 { Vec2::X } else { Vec2::NEG_X };
        let flatness = self.traits.sprays * f32::from(shoot.order > 0);
        let around = turn(roll % 360.0 - 180.0).lerp(side, flatness).normalize_or(side);
        let angle = turn(self.traits.angle * (0.85 + 0.3 * chance(bud.hash, Purpose::Angle)));
        axis * angle.x + (level * around.x + level.cross(axis) * around.y) * angle.y
    }

    /// What a bud makes with this vigour, if anything.
    pub fn grow(&self, (index, shoot, form): (u32, &Shoot, &Form), bud: &Bud, vigour: f32) -> Option<Shoot> {
        let (traits, of_year) = (self.traits, hash::child(bud.hash, self.year.into()));
        let is_sure = (shoot.order == 0 && bud.kind == Kind::Tip && vigour > 0.3 * self.least_length)
            || (self.is_whorled(shoot) && bud.at == 1.0 && vigour > 0.1 * self.least_length);
        // Weak twigs are short, and as leafy as the others, so that foliage comes in clumps.
        let least = self.least_length * (0.45 + 0.9 * bud.rank).min(1.0);
        if vigour < self.least_length * chance(of_year, Purpose::Presence) && !is_sure {
            return None;
        }
        let length = (vigour.max(least * if is_sure { 0.5 } else { 1.0 })
            * (0.8 + 0.4 * chance(of_year, Purpose::Length)))
        .min(LONGEST_CM);
        let is_first = bud.kind != Kind::Tip;
        let takes_over = bud.kind == Kind::Woken && bud.rank == 1.0;
        let order = shoot.order.saturating_add((is_first && !takes_over).into());
        let (base, heading) = (form.base.lerp(form.tip, bud.at), self.heading(shoot, bud));

        // It turns toward the slope that its kind seeks, toward the light, and at random.
        let (toward, out) = (self.light.toward(base), heading.with_y(0.0).normalize_or(Vec3::X));
        let slope = turn(traits.rise * if order > 1 { 1.0 - 0.7 * traits.sprays } else { 1.0 });
        let (sought, seeking) = if order == 0 {
            (Vec3::Y, mix(0.9, 0.03, self.release()))
        } else {
            (
                out * slope.x + Vec3::Y * slope.y,
                mix(0.12 + 0.3 * traits.sprays, 0.04, self.release() * bud.rank.sqrt()),
            )
        };
        let seeking = seeking + 0.5 * smoothstep(55.0, 85.0, traits.rise);
        let hanging = traits.weep * smoothstep(0.5, 0.2, bud.rank) * f32::from(order > 1);
        let stray =
            scatter(of_year) * traits.crook * if order == 0 { mix(0.45, 0.8, self.release()) } else { 1.0 };
        let lighter = toward.with_y(0.6 * toward.y * (1.0 - traits.sprays * traits.sprays))
            * if order == 0 && traits.whorl > 0 { 0.2 } else { 0.4 };
        let way =
            (heading + sought * seeking + lighter + stray - Vec3::Y * 1.5 * hanging).normalize_or(heading);
        if order > 0
            && way.y < 0.3
            && base.y + way.y * length < self.browse_line * (0.7 + 0.6 * chance(bud.hash, Purpose::Fall))
        {
            return None;
        }
        let is_free = |way: &Vec3| {
            base.y + way.y * length > 2.0
                && self
                    .walls
                    .iter()
                    .all(|wall| !wall.meets(base, *way * length, WALL_GAP_CM.min(0.2 * length)))
        };
        // At a wall it tries to slide past.
        let ways =
            [way, (way + 2.0 * toward).normalize_or(way), (way + 2.0 * scatter(!of_year)).normalize_or(way)];
        let chord = ways.into_iter().find(is_free)? * length;
        let cost = Vec2::new(chord.xz().length() / (0.75 * traits.spread), chord.y.abs() / traits.height);
        // Some boughs go further than others, and the first forks matter most.
        let luck = (chance(bud.hash, Purpose::Swing) - 0.4) * (0.5 + traits.crook) * f32::from(is_first);
        let junction = JUNCTION * traits.shyness * chance(bud.hash, Purpose::Tint) * f32::from(is_first);
        let toll = (shoot.toll * (1.0 + luck)).clamp(0.7, 2.2);
        Some(Shoot {
            parent: index,
            at: bud.at,
            chord,
            hash: bud.hash,
            leaves: (length + self.least_length - least) / TWIG_CM
                * (self.least_length / TWIG_CM).max(0.9)
                * (0.55 + 0.8 * self.light.at(base)),
            rank: bud.rank,
            way: shoot.way * (1.0 + junction)
                + cost * toll * if order == 0 { 1.0 + 0.45 * self.release() } else { 1.0 },
            toll,
            born: self.year,
            passed: NEVER,
            died: NEVER,
            fell: NEVER,
            is_cut: false,
            is_first,
            order,
            broken: 0,
        })
    }
}
