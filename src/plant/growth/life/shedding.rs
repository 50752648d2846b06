//! The losses of one simulated year: limbs die of shade, of standing too low on the trunk, by accident or of old age,
//! and dead wood falls. Lengths are in centimetres.
//!
//! `Traits` holds the species' keys of `[life]`, and a shoot's `order` is 0 on the trunk.

use super::buds::min_light;
use super::crown::{Crown, ShootGeometry};
use super::maths::{mix, random_unit};
use super::stages;
use super::tree::{NEVER, Shoot, Tree};
use crate::hash::{self, Purpose};
use crate::motion::smoothstep;
use crate::rules::plan::site::Traits;

/// The upkeep of a shoot's wood, relative to that of its leaves.
const UPKEEP: f32 = 0.16;
/// The years for which dead wood stays on the tree, per centimetre of its radius.
const ROTTING_YEARS: f32 = 3.0;
/// A dead limb of more than this radius leaves a stub.
const STUB_CM: f32 = 1.2;
/// A trunk that is topped where it has at least this radius is kept clear up to the cut, as a pollard is.
const POLLARD_CM: f32 = 3.0;
/// With life stages, no limb that gathers more than this fraction of the tree's light is lost from the bole.
const MAINSTAY_SHARE: f32 = 0.35;
/// The most lasting limbs stay this far down the bole, as a fraction of its height.
const LINGERING: f32 = 0.35;
/// With life stages, a tree that gathers less than this fraction of its best income is spared accidents and dieback.
const SPARED_SHARE: f32 = 0.5;
/// With life stages, the yearly probability of an accident that old age adds for each branch.
const OLD_AGE_ACCIDENTS: f32 = 0.003;
/// Dieback takes limbs of at least this radius, which gather at most this fraction of the tree's light.
const DIEBACK_CM: f32 = 3.0;
const DIEBACK_SHARE: f32 = 0.2;
/// A large limb dies back though the middle of its foliage lies below the line: by this much of the line's height, times
/// the square root of its share of the light.
const DIEBACK_REACH: f32 = 0.6;
/// How often such a limb above the dieback line would die in the course of its species' lifespan.
const DIEBACKS_PER_LIFESPAN: f32 = 12.0;
/// Above this multiple of the dieback line, every shoot would die so often in the course of a lifespan.
const WITHERING_HEIGHT: f32 = 1.05;
const WITHERINGS_PER_LIFESPAN: f32 = 4.0;

/// The budget of a shoot and all that it bears, in units of foliage.
#[derive(Clone, Copy, Default)]
pub struct Account {
    /// The light gathered, and that together with the subsidies of fresh stumps.
    gathered: f32,
    pub income: f32,
    upkeep: f32,
    pub foliage: f32,
    /// The sum of the foliage times its `stages::exposure`.
    foliage_moment: f32,
}

/// The part of the trunk that is kept clear of limbs.
#[derive(Clone, Copy)]
pub struct Bole {
    pub height: f32,
    /// Whether a limb that the tree depends on stays, however low it is.
    spares_mainstays: bool,
}

impl Bole {
    /// The height below which this limb is lost. Where mainstays are spared, some other limbs last longer too.
    fn height_for(self, limb: &Shoot) -> f32 {
        let luck = random_unit(limb.hash, Purpose::Nearness) * f32::from(self.spares_mainstays);
        self.height * (1.0 - LINGERING * luck * luck * luck)
    }
}

/// What decides the fate of each of a tree's limbs in one year.
struct Hazards<'a> {
    traits: &'a Traits,
    year: u16,
    /// The light that the whole tree gathers.
    income: f32,
    /// From 0 to 1, as old age makes limbs more likely to die and their wood slower to fall.
    frailty: f32,
    dieback_line: f32,
    is_spared: bool,
}

impl Hazards<'_> {
    /// A limb starves if its light falls short of its upkeep. A large limb gets by on as little as 40% of that.
    fn starves(&self, shoot: &Shoot, account: &Account, luck: f32) -> bool {
        let Account { income, upkeep, .. } = *account;
        self.year > shoot.born + 2
            && income < min_light(self.traits) * upkeep * (0.5 + luck) * (0.4 + 0.6 / (1.0 + upkeep / 40.0))
    }

    /// Accidents take branches that gather 0.3% to 10% of the tree's light: more often in old age, far out in the
    /// crown, and in species that need much light. With life stages, an old tree loses smaller ones too.
    fn breaks(&self, shoot: &Shoot, account: &Account, luck: f32) -> bool {
        let brittleness = 2.0 - 2.0 * self.traits.tolerance;
        let least = if self.traits.model.has_life_stages { mix(0.003, 0.0006, self.frailty) } else { 0.003 };
        let chance = if self.traits.model.has_life_stages {
            (0.003 * brittleness + OLD_AGE_ACCIDENTS * self.frailty) * (0.3 + shoot.way.length())
        } else {
            (0.003 + 0.025 * self.frailty) * (0.3 + shoot.way.length()) * brittleness
        };
        shoot.starts_branch
            && !self.is_spared
            && luck < chance
            && (least..0.1).contains(&(account.income / self.income))
    }

    /// A veteran soon loses whatever starts well above the dieback line. `exposure` is that of the shoot's base.
    fn withers(&self, exposure: f32, account: &Account, luck: f32) -> bool {
        exposure / self.dieback_line > WITHERING_HEIGHT
            && !self.is_spared
            && account.income < DIEBACK_SHARE * self.income
            && luck < WITHERINGS_PER_LIFESPAN / self.traits.lifespan
    }

    /// A veteran loses whole limbs whose foliage lies above the dieback line.
    fn dies_back(&self, shoot: &Shoot, form: &ShootGeometry, account: &Account, luck: f32) -> bool {
        account.foliage_moment / self.dieback_line
            > account.foliage * (1.0 - DIEBACK_REACH * (account.income / self.income).sqrt())
            && (shoot.starts_branch || shoot.order == 0)
            && !self.is_spared
            && account.income < DIEBACK_SHARE * self.income
            && luck < DIEBACKS_PER_LIFESPAN / self.traits.lifespan
            && form.radius() > DIEBACK_CM
    }

    /// The year in which wood of this radius that dies now will fall. A stub is the first shoot of a dead limb.
    fn falls(&self, radius: f32, is_stub: bool, luck: f32) -> u16 {
        let years = (ROTTING_YEARS * radius + 1.5 * luck) * (1.0 + 3.0 * self.frailty);
        match (self.traits.model.has_life_stages, is_stub) {
            (false, true) => NEVER,
            (false, false) => self.year + years.min(60.0) as u16,
            // Twigs are soon gone, and the heartwood of a great limb lasts for generations.
            (true, _) => {
                let durability = 1.6 * smoothstep(-1.0, 7.0, radius) * if is_stub { 2.0 } else { 1.0 };
                self.year + (years * durability).min(0.4 * self.traits.lifespan) as u16
            }
        }
    }
}

impl Tree {
    /// On a topped trunk the bole reaches up to the cut, within the species' limit.
    /// `top` is the height of the living wood.
    pub fn bole(&self, crown: &Crown, top: f32, age: f32) -> Bole {
        let traits = &self.seedling.traits;
        let has_stages = traits.model.has_life_stages;
        let topped = self.wounds.iter().filter(|wound| {
            self.shoots[wound.shoot as usize].order == 0
                && (!has_stages || (wound.radius > POLLARD_CM && traits.sprouting >= 0.5))
        });
        let head = topped
            .filter_map(|wound| Some(crown.geometry[crown.slot(wound.shoot)?].point(wound.at).y))
            .fold(0.0, f32::max);
        // In the open, the clear fraction of the trunk grows with the tree. In a dense stand it is at least half.
        let height = if has_stages {
            stages::open_bole(traits, top, age).max(head.min(traits.bole)).max(0.5 * top * self.crowding)
        } else {
            let open = traits.bole.min(head.max(self.height * (0.12 + 0.5 * self.height / traits.height)));
            open.max(0.5 * self.height * self.crowding)
        };
        Bole { height, spares_mainstays: has_stages && head == 0.0 }
    }

    /// The account of each living shoot, by slot.
    fn accounts(&self, year: u16, crown: &Crown, living: &[usize], lights: &[f32]) -> Vec<Account> {
        let mut accounts = vec![Account::default(); crown.nodes.len()];
        // A fresh stump is subsidised until its dormant buds have had a chance to sprout.
        for wound in self.wounds.iter().filter(|wound| year <= wound.year + 1) {
            if let Some(slot) = crown.slot(wound.shoot) {
                accounts[slot].income += 10.0 * self.seedling.traits.sprouting * wound.radius;
            }
        }
        for &slot in living.iter().rev() {
            let (node, form, borne) = (crown.nodes[slot], &crown.geometry[slot], accounts[slot]);
            let shoot = &self.shoots[node.index];
            let amount = self.foliage(shoot, form, year);
            let own = Account {
                gathered: borne.gathered + amount * lights[slot],
                income: borne.income + amount * lights[slot],
                upkeep: borne.upkeep + amount + UPKEEP * shoot.leaves,
                foliage: borne.foliage + amount,
                foliage_moment: borne.foliage_moment
                    + amount * stages::exposure(form.tip - self.seedling.foot),
            };
            accounts[slot] = own;
            if slot > 0 {
                let bearer = &mut accounts[node.parent];
                bearer.gathered += own.gathered;
                bearer.income += own.income;
                bearer.upkeep += own.upkeep;
                bearer.foliage += own.foliage;
                bearer.foliage_moment += own.foliage_moment;
            }
        }
        accounts
    }

    /// Kills this year's limbs, and drops rotten wood. Returns the account of the whole tree.
    pub fn shed(
        &mut self,
        year: u16,
        crown: &Crown,
        living: &[usize],
        lights: &[f32],
        bole: Bole,
    ) -> Account {
        let (traits, accounts) = (self.seedling.traits, self.accounts(year, crown, living, lights));
        let (has_stages, age) = (traits.model.has_life_stages, f32::from(year - self.seedling.planted));
        let hazards = Hazards {
            traits: &traits,
            year,
            income: accounts[0].income,
            frailty: smoothstep(0.35, 1.2, age / traits.lifespan),
            dieback_line: stages::dieback_line(&traits, age, self.height),
            is_spared: has_stages && accounts[0].income < SPARED_SHARE * self.best_income,
        };
        for &slot in &living[1..] {
            let (index, account, form) = (crown.nodes[slot].index, &accounts[slot], &crown.geometry[slot]);
            let (shoot, parent) = (&self.shoots[index], &self.shoots[self.shoots[index].parent as usize]);
            let luck = random_unit(hash::child(shoot.hash, year.into()), Purpose::Fall);
            // A limb on the clear part of the trunk is lost, unless it sprouted after a cut in the shoot that bears it.
            let is_browsed = parent.order == 0
                && shoot.order > 0
                && form.base.y < bole.height_for(shoot)
                && !(bole.spares_mainstays && account.income > MAINSTAY_SHARE * hazards.income)
                && !self.wounds.iter().any(|wound| wound.shoot == shoot.parent && wound.year <= shoot.born);
            let exposure = if hazards.dieback_line < f32::MAX {
                stages::exposure(form.base - self.seedling.foot)
            } else {
                0.0
            };
            let is_lost = if shoot.order > 0 {
                hazards.starves(shoot, account, luck) || hazards.breaks(shoot, account, luck)
            } else {
                // The top of a veteran's trunk dies once it bears nothing.
                account.income == 0.0 && exposure > hazards.dieback_line
            };
            let is_too_high =
                hazards.withers(exposure, account, luck) || hazards.dies_back(shoot, form, account, luck);
            if parent.died == year || is_browsed || is_lost || is_too_high {
                let radius = form.radius();
                let is_stub = parent.died == NEVER && radius > STUB_CM;
                // With life stages, what is lost from the bole goes at once, and leaves no dead skirt.
                let fell = if has_stages && is_browsed { year } else { hazards.falls(radius, is_stub, luck) };
                (self.shoots[index].fell, self.shoots[index].died) = (fell.min(parent.fell), year);
            }
        }
        self.drop_wood(year, crown);
        // Where wood follows light, what keeps a stump alive builds no wood.
        let income = if traits.model.wood_follows_light { accounts[0].gathered } else { accounts[0].income };
        Account { income, ..accounts[0] }
    }

    /// Takes the wood that falls this year off the list of what stands. It falls no later than the wood that bears it.
    fn drop_wood(&mut self, year: u16, crown: &Crown) {
        let pith = self.pith_pipes();
        let (shoots, keeps_pipes) = (&mut self.shoots, self.seedling.traits.model.wood_follows_light);
        self.standing.retain(|index| {
            let (shoot, parent) = (*index as usize, shoots[*index as usize].parent as usize);
            shoots[shoot].fell = shoots[shoot].fell.min(shoots[parent].fell);
            if keeps_pipes && shoots[shoot].fell <= year && shoots[parent].fell > year {
                shoots[parent].shed_pipes += crown.geometry[self.slots[shoot] as usize].pipes - pith;
            }
            shoots[shoot].fell > year
        });
    }
}
