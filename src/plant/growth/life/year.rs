//! Simulates one year of one tree: it sheds the limbs that gather too little light for their upkeep, divides its vigour
//! among its buds, and grows new shoots from them. Lengths are in centimetres.
//!
//! `Traits` holds the species' keys of `[life]`, and a shoot's `order` is 0 on the trunk.

use glam::Vec3;
use rayon::prelude::*;

use super::buds::{Bud, GrowthConditions, Kind};
use super::crown::{Crown, ShootGeometry};
use super::light::{Light, Owners};
use super::maths::scatter;
use super::tree::{NEVER, Shoot, TWIG_CM, Tree};
use super::{stages, vigour};
use crate::hash;
use crate::rules::plan::site::Wall;

/// The projected area of the leaves of a twig `TWIG_CM` long, from a typical direction.
const TWIG_AREA_CM2: f32 = 150.0;
/// Where wood follows light, a year's shoots together are at most `Traits::pace` times this long, for each unit of the
/// tree's reserve. A seed's store counts as a reserve of `SEED_STORE`.
const GROWTH_PER_RESERVE: f32 = 0.8;
const SEED_STORE: f32 = 5.0;
/// A bud at a cut grows as if it had at least this much light. Where wood follows light, that holds in full only from
/// this radius of the cut.
const WOUND_LIGHT: f32 = 0.5;
const STORING_WOUND_CM: f32 = 3.0;
/// One thread takes the buds of this many shoots at a time.
const BATCH_SHOOTS: usize = 2048;

/// A bud that asks to grow this year.
struct Claim {
    slot: usize,
    bud: Bud,
    /// The length that it would grow with a fair share of the tree's vigour.
    length: f32,
}

impl Tree {
    fn add(&mut self, shoot: Shoot) {
        self.standing.push(self.shoots.len() as u32);
        self.shoots.push(shoot);
    }

    /// The amount of foliage on a shoot in `year`. Where wood follows light, a cut takes its share of that.
    pub fn foliage(&self, shoot: &Shoot, form: &ShootGeometry, year: u16) -> f32 {
        shoot.leaves_in(year) * if self.seedling.traits.model.wood_follows_light { form.kept } else { 1.0 }
    }

    /// The point that stands for a shoot in the light grid: its tip, or where wood follows light, the cut.
    pub fn end(&self, form: &ShootGeometry) -> Vec3 {
        if form.kept < 1.0 && self.seedling.traits.model.wood_follows_light {
            form.point(form.kept)
        } else {
            form.tip
        }
    }

    /// The tree's shadow casters, as pairs of position and leaf area in cm². Points with no area mark leafless wood, such
    /// as a stump.
    pub fn shade(&self, year: u16, crown: &Crown, living: &[usize]) -> Vec<(Vec3, f32)> {
        let mut leaves = Vec::with_capacity(living.len());
        for &slot in living {
            let (shoot, form) = (&self.shoots[crown.nodes[slot].index], &crown.geometry[slot]);
            let amount = self.foliage(shoot, form, year);
            // A long shoot's leaves are spread along it.
            let parts = if amount > 0.0 { (shoot.chord.length() / (2.0 * TWIG_CM)).ceil() } else { 0.0 };
            let position = |part: u8| self.end(form).lerp(form.base, f32::from(part) / parts);
            leaves.extend((0..parts as u8).map(|part| (position(part), amount * TWIG_AREA_CM2 / parts)));
        }
        leaves.extend(living.iter().step_by(8).map(|slot| (self.end(&crown.geometry[*slot]), 0.0)));
        leaves
    }

    /// Adds the tree's first shoot.
    pub fn germinate(&mut self, year: u16) {
        let traits = &self.seedling.traits;
        let (hash, length) = (hash::child(self.seedling.seed, 0), stages::first_shoot(traits));
        self.add(Shoot {
            parent: 0,
            at: 0.0,
            chord: (Vec3::Y + 0.08 * scatter(hash)).normalize() * length,
            hash,
            leaves: if traits.model.has_life_stages { 1.25 } else { 0.75 } * length / TWIG_CM,
            shed_pipes: 0.0,
            rank: 1.0,
            way: glam::Vec2::ZERO,
            transport_cost: 1.0,
            born: year,
            passed: NEVER,
            died: NEVER,
            fell: NEVER,
            leaf_years: stages::leaf_years(traits, 0.0, 0.0),
            is_cut: false,
            starts_branch: false,
            order: 0,
            broken: 0,
        });
    }

    /// Sheds and grows for one year, and returns the mean light on the leaves. `crown` and `living` describe the tree at
    /// the start of the year, and `owners` marks where different trees touch. `coarseness` multiplies the length of twigs.
    pub fn live(
        &mut self,
        year: u16,
        (crown, mut living): (&Crown, Vec<usize>),
        (light, owners): (&Light, &Owners),
        walls: &[Wall],
        coarseness: f32,
    ) -> f32 {
        let (traits, age) = (self.seedling.traits, f32::from(year - self.seedling.planted));
        let lights = self.lights(year, crown, &living, light, owners);
        let top = living.iter().map(|slot| self.end(&crown.geometry[*slot]).y).fold(0.0, f32::max);
        self.height = self.height.max(top);
        let bole = self.bole(crown, top, age);
        let account = self.shed(year, crown, &living, &lights, bole);
        living.retain(|slot| self.shoots[crown.nodes[*slot].index].died == NEVER);
        // Roots that have lost part of their crown drive the rest harder, which raises `supply` above 1.
        self.reserve = account.income.max(0.72 * self.reserve);
        self.best_income = self.best_income.max(account.income);
        let spring = GrowthConditions {
            traits: &traits,
            light,
            walls,
            year,
            age,
            foot: self.seedling.foot,
            height: self.height,
            // Twigs lengthen with the tree, and have the species' length when it is 15 m tall.
            min_length: traits.twig * coarseness * (0.25 + 0.75 * self.height / 1500.0).min(1.4),
            browse_line: 0.9 * bole.height,
            dieback_line: stages::dieback_line(&traits, age, self.height),
            senescence: stages::senescence(&traits, age),
            supply: (self.reserve / (account.income + 1e-3)).sqrt().clamp(1.0, 2.2),
            crowding: self.crowding,
        };
        let claims = self.claims(&spring, crown, &living, &lights);
        self.sprout(&spring, crown, &living, &claims);
        // A stump with no leaves lives on its reserve.
        if account.foliage > 0.0 { (account.income / account.foliage).min(1.0) } else { 1.0 }
    }

    /// The buds that ask to grow this year, in batches for the threads to share.
    fn claims(
        &self,
        spring: &GrowthConditions,
        crown: &Crown,
        living: &[usize],
        lights: &[f32],
    ) -> Vec<Vec<Claim>> {
        // A bud's claim, unless a cut has removed the bud. The bud's light counts as at least `least`.
        let claim = |slot: usize, bud: Bud, least: f32| {
            let (shoot, form) = (&self.shoots[crown.nodes[slot].index], &crown.geometry[slot]);
            let length = spring.claim((shoot, form), &bud, lights[slot].max(least));
            (bud.at <= form.kept && length > 0.0).then_some(Claim { slot, bud, length })
        };
        let successor = if spring.wants_leader() { self.successor(crown, living) } else { None };
        let of_shoots = |slots: &[usize]| {
            let mut claims = Vec::with_capacity(2 * slots.len());
            for &slot in slots {
                spring.buds(&self.shoots[crown.nodes[slot].index], &crown.geometry[slot], |bud| {
                    let leads = successor == Some(slot) && bud.kind == Kind::Tip;
                    claims.extend(claim(
                        slot,
                        if leads { Bud { rank: 1.0, takes_over: true, ..bud } } else { bud },
                        0.0,
                    ));
                });
            }
            claims
        };
        let mut batches: Vec<Vec<Claim>> = living.par_chunks(BATCH_SHOOTS).map(of_shoots).collect();
        let mut at_wounds = Vec::new();
        for wound in self.wounds.iter().filter(|wound| wound.year == spring.year) {
            let (shoot, follows_light) =
                (&self.shoots[wound.shoot as usize], spring.traits.model.wood_follows_light);
            let least =
                WOUND_LIGHT * if follows_light { (wound.radius / STORING_WOUND_CM).min(1.0) } else { 1.0 };
            if let Some(slot) = crown.slot(wound.shoot).filter(|_| shoot.died == NEVER) {
                spring.wound_buds(shoot, wound, |bud| at_wounds.extend(claim(slot, bud, least)));
            }
        }
        batches.extend((!at_wounds.is_empty()).then_some(at_wounds));
        batches
    }

    /// The slot of the highest growing tip, if the tree has lost its leader and that tip is to take over.
    fn successor(&self, crown: &Crown, living: &[usize]) -> Option<usize> {
        let shoot = |slot: usize| &self.shoots[crown.nodes[slot].index];
        let tips = || living.iter().copied().filter(|slot| shoot(*slot).passed == NEVER);
        if !self.seedling.traits.model.has_life_stages || tips().any(|slot| shoot(slot).order == 0) {
            return None;
        }
        tips().max_by(|a, b| crown.geometry[*a].tip.y.total_cmp(&crown.geometry[*b].tip.y))
    }

    /// Shares out the tree's vigour among the claims, and adds the shoots that grow from them.
    fn sprout(&mut self, spring: &GrowthConditions, crown: &Crown, living: &[usize], claims: &[Vec<Claim>]) {
        let (mut totals, mut supply) = (vec![0.0; crown.nodes.len()], spring.supply);
        for claim in claims.iter().flatten() {
            totals[claim.slot] += claim.length;
        }
        if spring.traits.model.wood_follows_light {
            let budget = spring.traits.pace * GROWTH_PER_RESERVE * (self.reserve + SEED_STORE);
            supply = supply.min(budget / (totals.iter().sum::<f32>() + 1e-3));
        }
        let rates = vigour::share(&self.shoots, &crown.nodes, living, &totals, supply);
        let grow = |Claim { slot, bud, length }: &Claim| {
            let (index, vigour) = (crown.nodes[*slot].index, length * rates[*slot].min(1.1 * supply));
            Some((
                bud.kind,
                spring.grow((index as u32, &self.shoots[index], &crown.geometry[*slot]), bud, vigour)?,
            ))
        };
        let grown: Vec<Vec<(Kind, Shoot)>> =
            claims.par_iter().map(|batch| batch.iter().filter_map(grow).collect()).collect();
        for (kind, new) in grown.into_iter().flatten() {
            let parent = &mut self.shoots[new.parent as usize];
            match kind {
                Kind::Tip => parent.passed = spring.year,
                Kind::Side(number) => parent.broken |= 1 << number,
                Kind::Woken => {}
            }
            self.add(new);
        }
    }
}
