//! The new shoot that a bud grows, steered by gravitropism, phototropism and noise. Lengths are in centimetres.
//!
//! `buds.rs` explains a bud's rank, a shoot's order and the leader.

use glam::{Vec2, Vec3, Vec3Swizzles};

use super::buds::{Bud, GrowthConditions, Kind};
use super::crown::ShootGeometry;
use super::maths::{mix, random_unit, scatter, turn};
use super::stages;
use super::tree::{NEVER, Shoot, TWIG_CM};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;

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

impl GrowthConditions<'_> {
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
