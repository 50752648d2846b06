//! Simulates one year of one tree: it sheds the limbs that gather too little light for their upkeep, divides its vigour
//! among its buds, and grows new shoots from them. Lengths are in centimetres.
//!
//! `Traits` holds the species' keys of `[life]`, and a shoot's `order` is 0 on the trunk.

use glam::Vec3;

use super::buds::{Bud, GrowthConditions, Kind, min_light};
use super::light::{Light, Owners};
use super::maths::{random_unit, scatter};
use super::tree::{NEVER, Shoot, ShootGeometry, TWIG_CM, Tree};
use super::vigour;
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::rules::plan::site::Wall;

/// The projected area of the leaves of a twig `TWIG_CM` long, from a typical direction.
const TWIG_AREA_CM2: f32 = 150.0;
/// The upkeep of a shoot's wood, relative to that of its leaves.
const UPKEEP: f32 = 0.16;
/// The fraction of its light that counts for a twig that rubs against another tree.
const CHAFED_LIGHT: f32 = 0.45;
/// A branch counts as a bough if its pipes (see `ShootGeometry::pipes`) exceed this fraction of the trunk's, plus
/// `SMALLEST_BOUGH`.
const BOUGH_SHARE: f32 = 0.007;
const SMALLEST_BOUGH: f32 = 400.0;
/// The years for which dead wood stays on the tree, per centimetre of its radius.
const ROTTING_YEARS: f32 = 3.0;
/// A dead limb of more than this radius leaves a stub.
const STUB_CM: f32 = 1.2;

impl Tree {
    /// Indices of the living shoots, parents before children.
    pub fn living(&self) -> Vec<u32> {
        self.standing.iter().copied().filter(|index| self.shoots[*index as usize].died == NEVER).collect()
    }

    fn add(&mut self, shoot: Shoot) {
        self.standing.push(self.shoots.len() as u32);
        self.shoots.push(shoot);
    }

    /// The height up to which the trunk is kept clear of limbs. On a topped trunk this reaches up to the cut, within
    /// the species' limit.
    fn bole(&self, geometry: &[ShootGeometry]) -> f32 {
        let traits = &self.seedling.traits;
        let topped = self.wounds.iter().filter(|wound| self.shoots[wound.shoot as usize].order == 0);
        let head = topped
            .map(|wound| {
                let form = &geometry[wound.shoot as usize];
                form.base.lerp(form.tip, wound.at).y
            })
            .fold(0.0, f32::max);
        // In the open, the clear fraction of the trunk grows with the tree. In a dense stand it is at least half.
        let open = traits.bole.min(head.max(self.height * (0.12 + 0.5 * self.height / traits.height)));
        open.max(0.5 * self.height * self.crowding)
    }

    /// The shoot's amount of foliage in `year`: 0 once it has lost its leaves.
    fn leaves_in(&self, shoot: &Shoot, year: u16) -> f32 {
        if year <= shoot.bared(self.seedling.traits.leaf_years) { shoot.leaves } else { 0.0 }
    }

    /// Appends the tree's shadow casters to `leaves`, as pairs of position and leaf area in cm².
    pub fn shade(
        &self,
        year: u16,
        living: &[u32],
        geometry: &[ShootGeometry],
        leaves: &mut Vec<(Vec3, f32)>,
    ) {
        for index in living.iter().map(|index| *index as usize) {
            let (amount, form) = (self.leaves_in(&self.shoots[index], year), &geometry[index]);
            // A long shoot's leaves are spread along it.
            let parts =
                if amount > 0.0 { (self.shoots[index].chord.length() / (2.0 * TWIG_CM)).ceil() } else { 0.0 };
            let position = |part: u8| form.tip.lerp(form.base, f32::from(part) / parts);
            leaves.extend((0..parts as u8).map(|part| (position(part), amount * TWIG_AREA_CM2 / parts)));
        }
    }

    /// Adds the tree's first shoot.
    pub fn germinate(&mut self, year: u16) {
        let (hash, length) =
            (hash::child(self.seedling.seed, 0), (0.3 * self.seedling.traits.pace).clamp(6.0, 25.0));
        self.add(Shoot {
            parent: 0,
            at: 0.0,
            chord: (Vec3::Y + 0.08 * scatter(hash)).normalize() * length,
            hash,
            leaves: 0.75 * length / TWIG_CM,
            rank: 1.0,
            way: glam::Vec2::ZERO,
            transport_cost: 1.0,
            born: year,
            passed: NEVER,
            died: NEVER,
            fell: NEVER,
            is_cut: false,
            starts_branch: false,
            order: 0,
            broken: 0,
        });
    }

    /// Sheds and grows for one year. `living` and `geometry` describe the tree at the start of the year, and `owners`
    /// marks where different trees touch. `coarseness` multiplies the length of twigs.
    pub fn live(
        &mut self,
        year: u16,
        mut living: Vec<u32>,
        geometry: &[ShootGeometry],
        (light, owners): (&Light, &Owners),
        walls: &[Wall],
        coarseness: f32,
    ) {
        let traits = self.seedling.traits;
        let mut lights = vec![0.0; geometry.len()];
        for index in living.iter().map(|index| *index as usize) {
            lights[index] = light.at(geometry[index].tip)
                * if owners.is_shared(light.block(geometry[index].tip)) { CHAFED_LIGHT } else { 1.0 };
            self.height = self.height.max(geometry[index].tip.y);
        }
        self.chafe(year, &living, geometry, light, &mut lights);
        let (income, bole) = (self.shed(year, &living, geometry, &lights), self.bole(geometry));
        living.retain(|index| self.shoots[*index as usize].died == NEVER);
        // Roots that have lost part of their crown drive the rest harder, which raises `supply` above 1.
        self.reserve = income.max(0.72 * self.reserve);
        let supply = (self.reserve / (income + 1e-3)).sqrt().clamp(1.0, 2.2);
        let spring = GrowthConditions {
            traits: &traits,
            light,
            walls,
            year,
            age: (year - self.seedling.planted).into(),
            // Twigs lengthen with the tree, and have the species' length when it is 15 m tall.
            min_length: traits.twig * coarseness * (0.25 + 0.75 * self.height / 1500.0).min(1.4),
            browse_line: 0.9 * bole,
            supply,
            crowding: self.crowding,
        };
        let (mut buds, mut claims) = (Vec::<(u32, Bud, f32)>::new(), vec![0.0; geometry.len()]);
        // Enters a bud's claim, unless a cut has removed the bud. The bud's light counts as at least `least`.
        let mut add = |index: u32, bud: Bud, least: f32| {
            let claim = spring.claim(&self.shoots[index as usize], &bud, lights[index as usize].max(least));
            if bud.at <= geometry[index as usize].kept && claim > 0.0 {
                claims[index as usize] += claim;
                buds.push((index, bud, claim));
            }
        };
        for index in &living {
            spring.buds(&self.shoots[*index as usize], |bud| add(*index, bud, 0.0));
        }
        for wound in self
            .wounds
            .iter()
            .filter(|wound| wound.year == year && self.shoots[wound.shoot as usize].died == NEVER)
        {
            spring.wound_buds(&self.shoots[wound.shoot as usize], wound, |bud| add(wound.shoot, bud, 0.5));
        }
        let rates = vigour::share(&self.shoots, &living, &claims, supply);
        for (index, bud, claim) in buds {
            let (shoot, vigour) =
                (&mut self.shoots[index as usize], claim * rates[index as usize].min(1.1 * supply));
            let Some(new) = spring.grow((index, shoot, &geometry[index as usize]), &bud, vigour) else {
                continue;
            };
            match bud.kind {
                Kind::Tip => shoot.passed = year,
                Kind::Side(number) => shoot.broken |= 1 << number,
                Kind::Woken => {}
            }
            self.add(new);
        }
    }

    /// Crown shyness: where two boughs meet, the wind rubs their twigs together. This reduces those twigs' `lights` as
    /// shade would, and so keeps the boughs apart.
    fn chafe(
        &self,
        year: u16,
        living: &[u32],
        geometry: &[ShootGeometry],
        light: &Light,
        lights: &mut [f32],
    ) {
        let (mut boughs, mut owners) = (vec![0; geometry.len()], Owners::new(light));
        let mut twigs = Vec::new();
        for index in living.iter().map(|index| *index as usize) {
            let is_large = geometry[index].pipes > BOUGH_SHARE * geometry[0].pipes + SMALLEST_BOUGH;
            let shoot = &self.shoots[index];
            boughs[index] = if index == 0 || (is_large && shoot.starts_branch) {
                index as u32 + 1
            } else {
                boughs[shoot.parent as usize]
            };
            if self.leaves_in(shoot, year) > 0.0 {
                let cell = light.block(geometry[index].tip);
                owners.claim(cell, boughs[index]);
                twigs.push((index, cell));
            }
        }
        for (index, _) in twigs.into_iter().filter(|(_, cell)| owners.is_shared(*cell)) {
            lights[index] *= 1.0 - self.seedling.traits.shyness;
        }
    }

    /// Kills the limbs that are starved of light, too low on the trunk, or lost by accident, and drops rotten wood.
    /// Returns the total light that the tree's leaves have gathered.
    fn shed(&mut self, year: u16, living: &[u32], geometry: &[ShootGeometry], lights: &[f32]) -> f32 {
        let traits = self.seedling.traits;
        // For each shoot, [light gathered, upkeep], summed over its subtree.
        let mut accounts = vec![[0.0; 2]; geometry.len()];
        // A fresh stump is subsidised until its dormant buds have had a chance to sprout.
        for wound in self.wounds.iter().filter(|wound| year <= wound.year + 1) {
            accounts[wound.shoot as usize][0] += 10.0 * traits.sprouting * wound.radius;
        }
        for index in living.iter().rev().map(|index| *index as usize) {
            let (shoot, [income, cost]) = (&self.shoots[index], accounts[index]);
            let amount = self.leaves_in(shoot, year);
            accounts[index] = [income + amount * lights[index], cost + amount + UPKEEP * shoot.leaves];
            if index > 0 {
                accounts[shoot.parent as usize] =
                    [0, 1].map(|part| accounts[shoot.parent as usize][part] + accounts[index][part]);
            }
        }
        let (needed, bole) = (min_light(&traits), self.bole(geometry));
        // `frailty` rises from 0 to 1 with old age, and `whole` is the light that the whole tree gathers.
        let frailty = smoothstep(0.35, 1.2, f32::from(year - self.seedling.planted) / traits.lifespan);
        let whole = accounts.first().map_or(0.0, |account| account[0]);
        for index in living.iter().skip(1).map(|index| *index as usize) {
            let (shoot, [income, cost], form) = (self.shoots[index], accounts[index], geometry[index]);
            let (parent, luck) = (
                self.shoots[shoot.parent as usize],
                random_unit(hash::child(shoot.hash, year.into()), Purpose::Fall),
            );
            // A limb starves if its light falls short of its upkeep. A large limb gets by on as little as 40% of that.
            let is_starved = year > shoot.born + 2
                && income < needed * cost * (0.5 + luck) * (0.4 + 0.6 / (1.0 + cost / 40.0));
            // A limb on the clear part of the trunk is lost, unless it sprouted after a cut in the shoot that bears it.
            let is_browsed = parent.order == 0
                && form.base.y < bole
                && !self.wounds.iter().any(|wound| wound.shoot == shoot.parent && wound.year <= shoot.born);
            // Accidents take branches that gather 0.3% to 10% of the tree's light: more often in old age, far out in
            // the crown, and in species that need much light.
            let is_worn_out = shoot.starts_branch
                && (0.003..0.1).contains(&(income / whole))
                && luck
                    < (0.003 + 0.025 * frailty) * (0.3 + shoot.way.length()) * (2.0 - 2.0 * traits.tolerance);
            if parent.died == year || (shoot.order > 0 && (is_starved || is_browsed || is_worn_out)) {
                let radius = form.radius();
                let fell =
                    year + ((ROTTING_YEARS * radius + 1.5 * luck) * (1.0 + 3.0 * frailty)).min(60.0) as u16;
                let is_stub = parent.died == NEVER && radius > STUB_CM;
                self.shoots[index].died = year;
                self.shoots[index].fell = if is_stub { NEVER } else { fell.min(parent.fell) };
            }
        }
        // Dead wood falls no later than the wood that bears it.
        let shoots = &mut self.shoots;
        self.standing.retain(|index| {
            let index = *index as usize;
            shoots[index].fell = shoots[index].fell.min(shoots[shoots[index].parent as usize].fell);
            shoots[index].fell > year
        });
        whole
    }
}
