//! Generates the leaves on a simulated tree's twigs. Each twig has one `Cluster`, whose `chord` is the vector from the
//! twig's base to its tip. Lengths are in centimetres.
//!
//! `sprig::draw` looks up a leaf's random numbers in a precomputed table. The table also holds the leaf's angle about
//! the twig, which advances by the golden angle from leaf to leaf (phyllotaxis).

use std::f32::consts::{FRAC_PI_2, PI};

use glam::{FloatExt, Vec2, Vec3};
use rayon::prelude::*;

use crate::motion::smoothstep;
use crate::plant::growth::recursive::sprig::{Draw, draw};
use crate::plant::organs::set::{Cluster, Leaf, LeafPaint, OrganSet};
use crate::rules::plan::foliage::Foliage;

/// The minimum number of leaves on a twig.
const MIN_LEAVES: f32 = 3.0;
/// One over the standard deviation of a coordinate of a random point in the unit ball.
const BALL_DEVIATIONS: f32 = 2.236;
/// The cards that clothe a conifer's twig follow each other at this fraction of their length, and the last one reaches
/// past the tip by the second fraction.
const SHEATH_PITCH: f32 = 0.62;
const SHEATH_OVERHANG: f32 = 0.36;
/// The side shoots of a conifer in its first year.
const FIRST_WHORL: f32 = 16.0;
/// A seedling's first leaves stand on this upper fraction of its stem.
const ROSETTE_SHARE: f32 = 0.55;
/// A broadleaved seedling's leaves lie this much further toward the bright end of their colours.
const SEEDLING_TINT: f32 = 0.25;
/// A seedling spreads its leaves to the sky: their mean tilt is at most this.
const SEEDLING_TILT_DEGREES: f32 = 32.0;

/// How the leaves stand on a twig.
#[derive(Clone, Copy, PartialEq)]
pub enum Habit {
    /// As in scene version 1.
    Scattered,
    Broadleaf,
    /// The first cards lie along the twig, as the needles that it bears itself. The others are its side shoots.
    Conifer,
}

/// The parameters from which one cluster's leaves are generated.
pub struct Twig {
    pub hash: u64,
    pub habit: Habit,
    /// The number of leaves when mature, as a multiple of `leaves.count`.
    pub amount: f32,
    /// The twig's length once it has grown.
    pub full_length: f32,
    /// The fraction of their full length that the leaves have.
    pub opening: f32,
    /// From 0 to 1 through the twig's first summer, in which its leaves unfold from its base to its tip.
    pub unfolding: f32,
    /// From 0 on a seedling, whose leaves are few, small and stalkless, to 1 on a mature tree.
    pub maturity: f32,
    /// Whether it is the tree's first shoot.
    pub is_first: bool,
    /// A horizontal vector out of the crown, of length up to 1.
    pub outward: Vec3,
}

/// Where a leaf stands on its twig, and how it is turned.
struct Placement {
    /// From 0 at the twig's base to 1 at its tip.
    at: f32,
    /// From that point to the leaf's base, in mature leaves.
    stalk: Vec3,
    axis: Vec3,
    /// The direction to which the upper face turns, as far as `axis` lets it.
    facing: Vec3,
}

/// A normal at the species' angle from the vertical. It tips toward the horizontal part of `toward`.
fn tilted([mean, deviation]: [f32; 2], random: &Draw, toward: Vec3) -> Vec3 {
    let radians = (mean + deviation * BALL_DEVIATIONS * random.lean.y).abs().to_radians();
    let turn = Vec2::from_angle(radians.min(PI - radians).min(FRAC_PI_2));
    Vec3::Y * turn.x + toward.with_y(0.0).normalize_or(Vec3::X) * turn.y
}

impl Twig {
    /// The length of the twig's leaves over that of a mature one.
    fn size(&self) -> f32 {
        match self.habit {
            Habit::Scattered => 0.6 + 0.4 * self.maturity,
            Habit::Broadleaf => 0.8 + 0.2 * self.maturity,
            Habit::Conifer => 0.28 + 0.72 * self.maturity.powf(0.4),
        }
    }

    /// For a conifer: the number of cards that follow each other along the twig, and the number that cross at each.
    fn sheath(&self, length: f32) -> (u32, u32) {
        if self.habit != Habit::Conifer {
            return (0, 0);
        }
        let tiles =
            (self.full_length / (SHEATH_PITCH * length * self.size() + 1e-3)).clamp(1.0, 24.0).round();
        (tiles as u32, 2 + u32::from(self.maturity < 0.5) + u32::from(self.maturity < 0.1))
    }

    /// The number of leaves on the twig, before any budget. A seedling has about half as many as a mature tree. `length` is
    /// that of a mature leaf.
    fn count(&self, foliage: &Foliage, length: f32) -> f32 {
        let (tiles, crossing) = self.sheath(length);
        if self.habit == Habit::Conifer {
            let side_shoots = (self.amount * self.maturity.sqrt() * foliage.count as f32).round();
            return (tiles * crossing) as f32 + if self.is_first { FIRST_WHORL } else { side_shoots };
        }
        let share = if self.habit == Habit::Scattered {
            0.4 + 0.6 * self.maturity
        } else {
            0.55 + 0.45 * self.maturity
        };
        (self.amount * share * foliage.count as f32).round().max(MIN_LEAVES)
    }

    /// The total area of the twig's leaves once they are open.
    pub fn area(&self, foliage: &Foliage, length: f32) -> f32 {
        self.count(foliage, length) * foliage.area() * (length * self.size()).powi(2)
    }

    /// Places card `index` of those that clothe a conifer's twig. The first of each crossing lies flat.
    fn clothe(&self, along: Vec3, length: f32, index: u32, random: &Draw) -> Placement {
        let (tiles, crossing) = self.sheath(length);
        let last = (1.0 - (1.0 - SHEATH_OVERHANG) * length * self.size() / self.full_length).max(0.0);
        let span = if self.is_first { ROSETTE_SHARE } else { 1.0 };
        let step = if tiles > 1 { span * last / (tiles - 1) as f32 } else { 0.0 };
        let roll = Vec2::from_angle(PI * (index / tiles) as f32 / crossing as f32 + 0.4 * random.size);
        let lateral = along.cross(Vec3::Y).normalize_or(Vec3::X);
        Placement {
            at: (last - step * (index % tiles) as f32).max(0.0),
            stalk: Vec3::ZERO,
            axis: along,
            facing: lateral.cross(along) * roll.x + lateral * roll.y,
        }
    }

    /// Places leaf `index` in a spiral about the twig, which `sprays` flattens.
    fn spiral(&self, foliage: &Foliage, sprays: f32, along: Vec3, index: u32, random: &Draw) -> Placement {
        // Two random vectors in the unit ball: `stray` perturbs the leaf's axis, and `lean` the way that it faces.
        let (stray, lean) = (Vec3::from(random.stray), Vec3::from(random.lean));
        // A low-discrepancy sequence (multiples of 1 / the plastic number) spreads the leaves along the twig. They
        // crowd toward the tip, except on evergreens.
        let back = (index as f32 * 0.754_878).fract();
        let span = if self.is_first && self.habit != Habit::Scattered { ROSETTE_SHARE } else { 1.0 };
        let at = 1.0 - span * back * if foliage.is_evergreen { 1.0 } else { 0.55 + 0.45 * back };
        // An upright shoot is never flat.
        let flatness = sprays * if self.habit == Habit::Scattered { 1.0 } else { 1.0 - along.y * along.y };
        let lateral = along.cross(Vec3::Y).normalize_or(Vec3::X);
        let around = (lateral * random.around.x + lateral.cross(along) * random.around.y * (1.0 - flatness))
            .normalize_or(lateral);
        // `fan` is the cosine and sine of the angle between leaf and twig.
        let out = along * foliage.fan.x + around * foliage.fan.y;
        let mut axis =
            (out.lerp(Vec3::NEG_Y, foliage.droop) + stray * 1.2 * foliage.variety).normalize_or(out);
        // The upper face turns to the sky and out of the crown, with more scatter at a higher `variety`.
        let mut facing =
            0.75 * Vec3::Y + self.outward * (0.6 - 0.3 * sprays) + lean * (0.25 + 1.3 * foliage.variety);
        if let Some(degrees) = foliage.tilt_degrees {
            facing = tilted(
                degrees.map(|part| part.min(SEEDLING_TILT_DEGREES).lerp(part, self.maturity)),
                random,
                out + self.outward + stray,
            );
            axis =
                (axis + around).reject_from_normalized(facing).normalize_or(facing.any_orthonormal_vector());
        }
        // `foliage.stalk` is the greatest length of a stalk, of which `random.reach` picks a fraction.
        Placement { at, stalk: out * foliage.stalk * random.reach, axis, facing }
    }

    fn leaf(&self, foliage: &Foliage, length: f32, sprays: f32, cluster: &Cluster, index: u32) -> Leaf {
        let (random, along) = (draw(self.hash, index), cluster.chord.normalize_or(Vec3::Y));
        let (tiles, crossing) = self.sheath(length);
        let Placement { at, stalk, mut axis, facing } = if index < tiles * crossing {
            self.clothe(along, length, index, random)
        } else {
            self.spiral(foliage, sprays, along, index, random)
        };
        // A young leaf lies along its shoot, and swings out as it expands.
        let unfolded = smoothstep(0.1 + 0.3 * at, 0.5 + 0.35 * at, self.unfolding);
        if unfolded < 1.0 {
            axis = along.lerp(axis, 0.25f32.lerp(1.0, unfolded * unfolded)).normalize_or(along);
        }
        let side = axis.cross(facing).normalize_or(along.cross(Vec3::Y).normalize_or(Vec3::X));
        // Below its stalk the leaf may hang on a strand, as on a weeping willow. `foliage.strand` is the greatest length of
        // that in mature leaves, of which `random.tint`, which also varies the colour, picks a fraction.
        let strand = foliage.strand as f32 * random.tint;
        let mut offset = cluster.chord * at
            + (stalk - Vec3::Y * strand) * length * self.maturity * self.maturity * unfolded;
        let own_length =
            length * self.size() * self.opening * unfolded * (1.0 + 0.6 * foliage.variety * random.size);
        let freshness = SEEDLING_TINT * (1.0 - self.maturity) * f32::from(self.habit == Habit::Broadleaf);
        if self.habit != Habit::Scattered {
            // Neither end of the leaf lies under the ground.
            offset.y = offset.y.max((-axis.y * own_length).max(0.0) - cluster.origin.y as f32);
        }
        Leaf {
            offset,
            axis,
            normal: side.cross(axis).normalize_or(Vec3::Y),
            length: own_length,
            at,
            hang: strand * length * self.maturity * self.maturity * unfolded,
            paint: LeafPaint::Tint((cluster.tint + 0.4 * (random.tint - 0.5) + freshness).clamp(0.0, 0.999)),
        }
    }
}

/// Fills each of the set's clusters from the matching entry of `twigs`. `length` is that of a mature leaf, and `sprays`
/// (0 to 1) flattens the spiral into a plane.
///
/// If there would be more than `most` leaves, each cluster lists fewer. Its `weight` is the number that each listed
/// leaf stands for, by which the mesh enlarges that leaf's area. Counts are rounded up, so the total can exceed `most`
/// by up to one leaf for each cluster.
pub fn grow(set: &mut OrganSet, twigs: &[Twig], length: f32, sprays: f32, most: usize) {
    let foliage = &set.foliage;
    let (share, mut first) =
        ((most as f32 / twigs.iter().map(|twig| twig.count(foliage, length)).sum::<f32>()).min(1.0), 0);
    for (cluster, twig) in set.clusters.iter_mut().zip(twigs) {
        let count = (twig.count(foliage, length) * share).ceil();
        (cluster.items, cluster.weight) = (first..first + count as u32, twig.count(foliage, length) / count);
        // No leaf is longer than 1.6 times `length`, even at full `variety`.
        cluster.radius = cluster.chord.length() + length * (1.6 + foliage.stalk + foliage.strand as f32);
        first = cluster.items.end;
    }
    let clusters = set.clusters.par_iter().zip(twigs).with_min_len(512);
    set.items = clusters
        .flat_map_iter(|(cluster, twig)| {
            (0..cluster.items.len() as u32)
                .map(move |index| twig.leaf(foliage, length, sprays, cluster, index))
        })
        .collect();
}
