//! The stages of a tree's life, from scene version 2 on: how its youth and its old age differ from its prime. Lengths
//! are in centimetres.
//!
//! A sapling keeps its leaves longer and its low limbs. A veteran "retrenches": its top dies back, and dormant buds on
//! its thick wood build a lower crown. Without `Model::has_life_stages`, a tree is always in its prime.

use glam::Vec3;

use super::maths::mix;
use crate::motion::smoothstep;
use crate::rules::plan::site::Traits;

/// The fractions of `Traits::lifespan` over which old age sets in.
const AGEING: [f32; 2] = [0.35, 1.0];
/// The fractions of `Traits::lifespan` over which the dieback line falls.
const RETRENCHING: [f32; 2] = [0.5, 1.1];
/// The height of the dieback line over the tree's greatest height: in its prime, and in a veteran that sprouts freely.
const DIEBACK_LINE: [f32; 2] = [1.3, 0.62];
/// How much a distance from the trunk counts against that line, beside a height.
const DOME: f32 = 0.5;
/// The share of that fall of the line that a species has which never sprouts from old wood.
const LEAST_RETRENCHMENT: f32 = 0.25;
/// The greatest fraction of its height that a tree in the open clears of limbs.
const MAX_BOLE_SHARE: f32 = 0.64;
/// The fraction of its height over which a veteran that cannot sprout has lost its limbs.
const VETERAN_BOLE_SHARE: f32 = 0.34;
/// A sapling grows faster than its species' pace by this fraction, until that dies away between these ages.
const SAPLING_SURGE: f32 = 0.25;
const SURGE_END_YEARS: [f32; 2] = [6.0, 20.0];
/// See `low_bough`.
const LOW_BOUGH_RANK: f32 = 0.85;
/// Forks are as likely as ever from this height, or from that of the species' bole if it is lower.
const LOWEST_FORK_CM: f32 = 300.0;
/// The fractions of `Traits::height` over which the bole clears.
const CLEARING: [f32; 2] = [0.06, 0.75];
/// A sapling's shoots stay in leaf this many years longer. That has ended when the tree has the second height.
const SAPLING_LEAF_YEARS: f32 = 4.0;
const SAPLING_CM: [f32; 2] = [200.0, 1200.0];
/// The radii over which a limb becomes too heavy to hold its slope, and the sag that it then gains over its species'.
const HEAVY_LIMB_CM: [f32; 2] = [12.0, 45.0];
const HEAVY_LIMB_SAG: f32 = 0.9;

/// The pipes that a unit of foliage adds in a year under the open sky, in a very old tree. A younger one has less living
/// wood to keep up, and adds this many more over its age.
const OLD_WOOD_YIELD: f32 = 0.17;
const YOUNG_WOOD_YIELD: f32 = 34.0;
/// The yield of a seedling, which puts most into its roots, and what that gains each year.
const SEEDLING_WOOD_YIELD: [f32; 2] = [0.8, 0.7];

/// The pipes that a unit of foliage adds in a year under the open sky, where wood follows light.
pub fn wood_yield(age: f32) -> f32 {
    (OLD_WOOD_YIELD + YOUNG_WOOD_YIELD / (age + 1.0))
        .min(SEEDLING_WOOD_YIELD[0] + SEEDLING_WOOD_YIELD[1] * age)
}

/// How far old age has come: from 0 in a tree's prime to 1 at the end of its span, and ever after.
pub fn senescence(traits: &Traits, age: f32) -> f32 {
    smoothstep(AGEING[0], AGEING[1], age / traits.lifespan) * f32::from(traits.model.has_life_stages)
}

/// From 0 to 1: how well a species can build a new crown from its old wood.
fn renewal(traits: &Traits) -> f32 {
    (2.5 * traits.sprouting).min(1.0)
}

/// The height above which limbs die back and buds stop growing. `height` is the greatest that the tree has reached.
pub fn dieback_line(traits: &Traits, age: f32, height: f32) -> f32 {
    let progress = smoothstep(RETRENCHING[0], RETRENCHING[1], age / traits.lifespan)
        * f32::from(traits.model.has_life_stages);
    let retrenchment = progress * mix(LEAST_RETRENCHMENT, 1.0, renewal(traits));
    if retrenchment > 0.0 { height * mix(DIEBACK_LINE[0], DIEBACK_LINE[1], retrenchment) } else { f32::MAX }
}

/// The height that counts against the dieback line, for a point relative to the foot. It is greater far out on a limb,
/// so that the crown which is left is a dome.
pub fn exposure(offset: Vec3) -> f32 {
    (offset * Vec3::new(DOME, 1.0, DOME)).length()
}

/// The height up to which a tree in the open has lost its limbs, when its living top is at `top`.
pub fn open_bole(traits: &Traits, top: f32, age: f32) -> f32 {
    let of_age = VETERAN_BOLE_SHARE * senescence(traits, age) * (1.0 - renewal(traits));
    traits
        .bole
        .min(top * MAX_BOLE_SHARE * smoothstep(CLEARING[0], CLEARING[1], top / traits.height))
        .max(top * of_age)
}

/// The factor on the probability of a fork at this height. A sapling keeps one stem until it is clear of the ground.
pub fn forking(traits: &Traits, height: f32) -> f32 {
    if traits.model.has_life_stages {
        smoothstep(0.5, 1.0, height / (traits.bole.min(LOWEST_FORK_CM) + 1.0))
    } else {
        1.0
    }
}

/// The factor on the rank of a bough that leaves the trunk at this height. One that the bole will lose stays small,
/// except in a species with whorls.
pub fn low_bough(traits: &Traits, height: f32) -> f32 {
    let is_held_back = traits.model.has_life_stages && traits.whorl == 0;
    if is_held_back {
        mix(LOW_BOUGH_RANK, 1.0, smoothstep(0.3, 1.0, height / (traits.bole + 1.0)))
    } else {
        1.0
    }
}

/// The length of the shoot that springs from the seed.
pub fn first_shoot(traits: &Traits) -> f32 {
    if traits.model.has_life_stages {
        (6.0 + 0.12 * traits.pace).min(20.0)
    } else {
        (0.3 * traits.pace).clamp(6.0, 25.0)
    }
}

/// The fraction of its species' pace at which a tree of this age grows. A seedling starts at 30%. With life stages a
/// sapling then outgrows that pace for some years.
pub fn pace_share(traits: &Traits, age: f32) -> f32 {
    if traits.model.has_life_stages {
        (0.3 + 0.19 * age).min(1.0 + SAPLING_SURGE * smoothstep(SURGE_END_YEARS[1], SURGE_END_YEARS[0], age))
    } else {
        (0.3 + 0.14 * age).min(1.0)
    }
}

/// The years for which a new shoot of a tree of this height stays in leaf once it has grown on. On a sapling, the short
/// shoots of the older wood are still in the light.
pub fn leaf_years(traits: &Traits, height: f32, luck: f32) -> u8 {
    let youth = smoothstep(SAPLING_CM[1], SAPLING_CM[0], height) * f32::from(traits.model.has_life_stages);
    traits.leaf_years.max((1.0 + SAPLING_LEAF_YEARS * youth * (0.5 + luck)) as u8)
}

/// The slope by which a limb of this radius has sunk, beyond the sag that all limbs have.
pub fn sinking(traits: &Traits, radius: f32) -> f32 {
    if radius > HEAVY_LIMB_CM[0] && traits.model.has_life_stages {
        HEAVY_LIMB_SAG * traits.sag * smoothstep(HEAVY_LIMB_CM[0], HEAVY_LIMB_CM[1], radius)
    } else {
        0.0
    }
}
