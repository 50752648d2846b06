//! The bud model of the tree simulation: which buds a shoot has in a year, how much vigour each claims, and the new
//! shoot that it grows, steered by gravitropism, phototropism and noise. Lengths are in centimetres.
//!
//! The "leader" is the trunk's growing tip, and a bud's "rank" is its vigour relative to the leader's. A shoot's
//! `order` is 0 on the trunk, 1 on a bough, and so on. `Traits` holds the species' keys of `[life]`. A `Purpose` only
//! selects an independent random number, whatever its name.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::crown::ShootGeometry;
use super::light::Light;
use super::maths::{mix, random_unit, scatter, turn};
use super::stages;
use super::tree::{NEVER, Shoot, TWIG_CM, Wound};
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
/// A junction lengthens a side shoot's sap path by up to this fraction, which rounds each bough.
const JUNCTION_COST: f32 = 0.08;
/// How strongly a leader turns back toward the vertical through the foot, for each unit of its lean.
const LEADER_BALANCE: f32 = 3.0;
/// A shoot's density of foliage in full shade, and what it gains under the open sky. The second pair holds with life
/// stages, and makes the sunlit side of each mass the dense one.
const LEAFINESS: [[f32; 2]; 2] = [[0.55, 0.8], [0.3, 1.3]];
/// The clearance that a new shoot keeps from a wall.
const WALL_GAP_CM: f32 = 8.0;
/// The maximum length of one year's shoot.
const LONGEST_CM: f32 = 300.0;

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
    fn release(&self) -> f32 {
        smoothstep(0.4 * self.traits.leader, 1.6 * self.traits.leader + 1.0, self.age)
            * (1.0 - 0.25 * self.crowding)
    }

    /// Whether apical control is still strong enough for a lost leader to be replaced.
    pub fn wants_leader(&self) -> bool {
        self.release() < 0.6 && self.senescence == 0.0
    }

    /// How near a shoot is to its species' limit of size, which is at 1. The limit is an ellipse, or for a flat-topped
    /// species more nearly a rectangle.
    fn sap_distance(&self, shoot: &Shoot) -> f32 {
        if self.traits.model.has_life_stages && self.traits.flat_top > 0.0 {
            mix(shoot.way.length(), (shoot.way * shoot.way).length().sqrt(), self.traits.flat_top)
        } else {
            shoot.way.length()
        }
    }

    /// Whether the shoot ends in a ring of side buds, as a fir's trunk does.
    fn is_whorled(&self, shoot: &Shoot) -> bool {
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

    /// The unit direction in which a bud points. Side buds form a whorl or a golden-angle spiral (phyllotaxis), which
    /// `Traits::sprays` flattens into two rows.
    fn heading(&self, shoot: &Shoot, bud: &Bud) -> Vec3 {
        let axis = shoot.chord.normalize();
        let number = match bud.kind {
            Kind::Tip => return axis,
            Kind::Woken => {
                return (scatter(!bud.hash).reject_from_normalized(axis).normalize_or(Vec3::X)
                    + (0.7 + 1.5 * random_unit(bud.hash, Purpose::Angle)) * Vec3::Y)
                    .normalize_or(axis);
            }
            Kind::Side(number) => number,
        };
        let horizontal = axis.cross(Vec3::Y).try_normalize().unwrap_or(Vec3::X);
        let step = if self.is_whorled(shoot) && number < self.traits.whorl {
            360.0 / f32::from(self.traits.whorl)
        } else {
            137.5
        };
        let roll = 360.0 * random_unit(shoot.hash, Purpose::Roll)
            + step * f32::from(number)
            + 25.0 * random_unit(bud.hash, Purpose::Roll);
        // In a flat spray the buds alternate left and right. One bit of the hash picks the first side.
        let side = if (shoot.hash >> 9 ^ u64::from(number)) & 1 == 0 { Vec2::X } else { Vec2::NEG_X };
        let flatness = self.traits.sprays * f32::from(shoot.order > 0);
        let around = turn(roll % 360.0 - 180.0).lerp(side, flatness).normalize_or(side);
        let angle = turn(self.traits.angle * (0.85 + 0.3 * random_unit(bud.hash, Purpose::Angle)));
        axis * angle.x + (horizontal * around.x + horizontal.cross(axis) * around.y) * angle.y
    }

    /// The direction of a new shoot of this `order` that starts at `base` along `heading`. It turns toward its species'
    /// preferred slope, toward the light, and at random.
    fn direction(
        &self,
        (shoot, bud): (&Shoot, &Bud),
        order: u8,
        base: Vec3,
        heading: Vec3,
        toward: Vec3,
    ) -> Vec3 {
        let (traits, release) = (self.traits, self.release());
        let out = heading.with_y(0.0).normalize_or(Vec3::X);
        let slope = turn(traits.rise * if order > 1 { 1.0 - 0.7 * traits.sprays } else { 1.0 });
        let (sought, seeking) = if order == 0 {
            (Vec3::Y, mix(0.9, 0.03, release))
        } else {
            (
                out * slope.x + Vec3::Y * slope.y,
                mix(0.12 + 0.3 * traits.sprays, 0.04, release * bud.rank.sqrt()),
            )
        };
        let seeking = seeking + 0.5 * smoothstep(55.0, 85.0, traits.rise);
        // In a weeping species, the weak twigs hang.
        let hanging = traits.weep * smoothstep(0.5, 0.2, bud.rank) * f32::from(order > 1);
        let stray = scatter(hash::child(bud.hash, self.year.into()))
            * traits.crook
            * if order == 0 { mix(0.45, 0.8, release) } else { 1.0 };
        // The pull toward the light is weaker vertically, most of all in flat sprays.
        let lighter = toward.with_y(0.6 * toward.y * (1.0 - traits.sprays * traits.sprays))
            * if order == 0 && traits.whorl > 0 { 0.2 } else { 0.4 };
        let mut sum = heading + sought * seeking + lighter + stray - Vec3::Y * 1.5 * hanging;
        if traits.model.has_life_stages && order == 0 {
            // A leader under apical control keeps the tree balanced over its foot.
            sum -= (base - self.foot).with_y(0.0) * (LEADER_BALANCE * (1.0 - release) / (base.y + 50.0));
        }
        if traits.model.has_life_stages && sum.y > 0.0 {
            // A flat-topped tree's shoots level out as they near its limit of height.
            sum.y *= 1.0 - 0.85 * traits.flat_top * release * smoothstep(0.5, 0.9, shoot.way.y);
        }
        sum.normalize_or(heading)
    }

    /// The `way` and the `transport_cost` of a new shoot.
    fn sap_path(&self, (shoot, bud): (&Shoot, &Bud), order: u8, base: Vec3, chord: Vec3) -> (Vec2, f32) {
        let (traits, starts_branch) = (self.traits, f32::from(bud.kind != Kind::Tip));
        let mut step = Vec2::new(chord.xz().length(), chord.y.abs());
        let mut junction =
            JUNCTION_COST * traits.shyness * random_unit(bud.hash, Purpose::Tint) * starts_branch;
        if traits.model.has_life_stages {
            // Near the limit only outward and upward growth counts. Twigs that turn aside can therefore renew an old crown
            // without end.
            let (from, nearness) = ((base - self.foot).xz(), smoothstep(0.7, 1.0, self.sap_distance(shoot)));
            step = step.lerp(Vec2::new((from + chord.xz()).length() - from.length(), chord.y), nearness);
            junction *= 1.0 - nearness;
        }
        // A random transport cost lets some boughs reach further than others. It is inherited, so the first forks
        // matter most.
        let luck = (random_unit(bud.hash, Purpose::Swing) - 0.4) * (0.5 + traits.crook) * starts_branch;
        let transport_cost = (shoot.transport_cost * (1.0 + luck)).clamp(0.7, 2.2);
        let cost = step / Vec2::new(0.75 * traits.spread, traits.height);
        let way = shoot.way * (1.0 + junction)
            + cost * transport_cost * if order == 0 { 1.0 + 0.45 * self.release() } else { 1.0 };
        (way.max(Vec2::ZERO), transport_cost)
    }

    /// The shoot that `bud` grows with this `vigour`. `None` if the bud stays dormant this year, or its shoot would be
    /// too low or blocked.
    pub fn grow(
        &self,
        (index, shoot, form): (u32, &Shoot, &ShootGeometry),
        bud: &Bud,
        vigour: f32,
    ) -> Option<Shoot> {
        let of_year = hash::child(bud.hash, self.year.into());
        // The leader and the buds of a whorl grow every year, unless they have almost no vigour.
        let is_sure = (shoot.order == 0 && bud.kind == Kind::Tip && vigour > 0.3 * self.min_length)
            || (self.is_whorled(shoot) && bud.at == 1.0 && vigour > 0.1 * self.min_length);
        // Weak twigs are shorter, but as leafy as the others, so that foliage comes in clumps.
        let least = self.min_length * (0.45 + 0.9 * bud.rank).min(1.0);
        if vigour < self.min_length * random_unit(of_year, Purpose::LodRank) && !is_sure {
            return None;
        }
        let length = (vigour.max(least * if is_sure { 0.5 } else { 1.0 })
            * (0.8 + 0.4 * random_unit(of_year, Purpose::Length)))
        .min(LONGEST_CM);
        let starts_branch = bud.kind != Kind::Tip;
        let order = match (starts_branch, bud.takes_over) {
            (false, true) => 0,
            (true, false) => shoot.order.saturating_add(1),
            _ => shoot.order,
        };
        let base = form.point(bud.at);
        let toward = self.light.toward(base);
        let dir = self.direction((shoot, bud), order, base, self.heading(shoot, bud), toward);
        // No branch grows level or downward to below the browse line, which varies by 30% from bud to bud.
        if order > 0
            && dir.y < 0.3
            && base.y + dir.y * length < self.browse_line * (0.7 + 0.6 * random_unit(bud.hash, Purpose::Fall))
        {
            return None;
        }
        let is_free = |dir: &Vec3| {
            base.y + dir.y * length > 2.0
                && self
                    .walls
                    .iter()
                    .all(|wall| !wall.meets(base, *dir * length, WALL_GAP_CM.min(0.2 * length)))
        };
        // If a wall or the ground blocks the shoot, it tries two other directions to slide past.
        let candidates =
            [dir, (dir + 2.0 * toward).normalize_or(dir), (dir + 2.0 * scatter(!of_year)).normalize_or(dir)];
        let chord = candidates.into_iter().find(is_free)? * length;
        let (way, transport_cost) = self.sap_path((shoot, bud), order, base, chord);
        let [in_shade, per_light] = LEAFINESS[usize::from(self.traits.model.has_life_stages)];
        Some(Shoot {
            parent: index,
            at: bud.at,
            chord,
            hash: bud.hash,
            // Foliage follows the length, with a short twig's shortfall made up, and is denser in good light.
            leaves: (length + self.min_length - least) / TWIG_CM
                * (self.min_length / TWIG_CM).max(0.9)
                * (in_shade + per_light * self.light.sample(base).0),
            shed_pipes: 0.0,
            rank: bud.rank,
            way,
            transport_cost,
            born: self.year,
            passed: NEVER,
            died: NEVER,
            fell: NEVER,
            leaf_years: stages::leaf_years(self.traits, self.height, random_unit(bud.hash, Purpose::Delay)),
            is_cut: false,
            starts_branch,
            order,
            broken: 0,
        })
    }
}
