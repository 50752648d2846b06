//! Builds the skeleton of a simulated tree at any age, by linear interpolation between its geometry at the start and at
//! the end of a year. Lengths are in centimetres.
//!
//! A `Grove` is a group of trees that are simulated together, and a `Look` is a tree's colours, leaves and bark. A
//! `Stretch` is one shoot as a tapered segment.

use std::collections::HashMap;

use glam::{DVec3, FloatExt, Vec3};

use super::bones::{self, State};
use super::grove::Grove;
use super::leaves::{self, Habit, Twig};
use super::maths::random_unit;
use super::stretches::Stretch;
use super::tree::{GrowthMoment, Shoot, Tree, Wound};
use super::{bows, seed};
use crate::color::{Color, Fill};
use crate::hash::Purpose;
use crate::motion::smoothstep;
use crate::plant::growth::walk::Scope;
use crate::plant::lifespan::{Change, Lifespan};
use crate::plant::organs::{
    self,
    set::{Cluster, OrganSet},
};
use crate::plant::rig::SkinBinding;
use crate::plant::skeleton::{Piece, Skeleton};
use crate::rules::curve::Curve;
use crate::rules::plan::foliage::Foliage;
use crate::rules::plan::site::{LEAF_CM, Look};

/// The fraction at the start of each year in which nothing grows.
const DORMANCY: f64 = 0.02;
/// Wood of this radius is about halfway from the colour of the tips to that of the trunk.
const HALF_TONE_CM: f32 = 5.0;
const DEAD_WOOD: Color = Color::new(0.52, 0.49, 0.45, 1.0);
/// Twigs at this path length from the root, or more, have the leaves of a mature tree.
const MATURE_CM: f32 = 400.0;
/// Where buds unfold, the twigs that a tree grows once it has this height have the leaves of a mature tree.
const MATURE_TREE_CM: f32 = 800.0;
/// The part of its first year in which a seedling's stem rises, after its seed has split.
const RISING: [f32; 2] = [0.05, 0.8];
/// Wood of more than this radius bears no leaves once it has been cut through. A clipped twig keeps them.
const STUMP_CM: f32 = 1.0;

/// Splits an age into the year that is in progress and the fraction of that year's growth that is done. A whole age n
/// is the end of year n - 1.
pub fn year_of(age: f64) -> (u16, f32) {
    let year = (age.ceil() - 1.0).max(0.0);
    (year as u16, ((age - year - DORMANCY) / (1.0 - DORMANCY)).max(0.0) as f32)
}

/// Values that a piece of wood passes on to its children.
#[derive(Clone, Copy, Default)]
struct Lineage {
    /// Path length from the root to the piece's tip.
    path_length: f32,
    /// Leaf colour offset. It changes at each new branch, so whole boughs differ.
    tint: f32,
}

impl Lineage {
    fn after(self, shoot: &Shoot) -> Self {
        let branch_tint = 0.8 * self.tint + 0.2 * (random_unit(shoot.hash, Purpose::Tint) - 0.5);
        Self {
            path_length: self.path_length + shoot.chord.length(),
            tint: if shoot.starts_branch { branch_tint } else { self.tint },
        }
    }
}

impl Grove {
    /// Builds the skeleton of tree `number` at `age`.
    ///
    /// With `is_yearly` the skeleton serves for the whole year that contains `age`: it has the geometry at the year's
    /// end, and its `changes` lead back to the year's start, so that the GPU can interpolate.
    pub fn skeleton(&self, number: usize, look: &Look, age: f64, is_yearly: bool, scope: &Scope) -> Skeleton {
        let (tree, (year, share)) = (&self.trees[number], year_of(age));
        let share = if is_yearly { 1.0 } else { share };
        let (moment, is_whole) = (GrowthMoment { year, share, is_yearly }, share == 1.0 && !is_yearly);
        let (members, slots) = tree.members(moment);
        let at = |age: u16| tree.stretches((&members, &slots), age, year + 1, &self.site.walls);
        let (ends, starts) = rayon::join(|| at(year + 1), || (!is_whole).then(|| at(year)));
        let unfolds = tree.seedling.traits.model.unfolds;
        let own_age = age as f32 - f32::from(tree.seedling.planted);
        let mut skeleton = Skeleton {
            floor: 0.0,
            detailing: tree.detailing(),
            faces: seed::faces(tree.seedling.foot, look.seed_cm, own_age),
            veteran: tree.veteran(own_age, ends.first().map_or(0.0, |trunk| trunk.radii[0])),
            ..Skeleton::new(look.gradient.clone(), look.bark)
        };
        let mut leaf_set = look
            .foliage_at(age)
            .map(|foliage| OrganSet { clears_floor: unfolds, ..OrganSet::leaves(foliage) });
        let (mut lineages, mut twigs) = (Vec::<Lineage>::with_capacity(members.len()), Vec::new());
        let length = look.foliage.as_ref().map_or(0.0, |foliage| foliage.size as f32 * LEAF_CM);
        let mut states: Vec<_> =
            (0..=u8::from(is_yearly)).map(|_| State { stretches: Vec::new(), leaves: Vec::new() }).collect();
        // A shoot's last wound is the one that shows.
        let wounds: HashMap<u32, &Wound> =
            tree.wounds.iter().filter(|wound| wound.year <= year).map(|wound| (wound.shoot, wound)).collect();
        for (slot, (index, end)) in members.iter().zip(&ends).enumerate() {
            let (shoot, wound) = (&tree.shoots[*index as usize], wounds.get(index).copied());
            let (start, now) =
                tree.interpolate(*index, starts.as_ref().map_or(*end, |starts| starts[slot]), end, moment);
            let parent = (slot > 0).then(|| slots[shoot.parent as usize]);
            let lineage =
                parent.map_or_else(Lineage::default, |parent| lineages[parent as usize]).after(shoot);
            lineages.push(lineage);
            let mut piece = piece(*index, shoot, &now, parent, f32::from(year) + share);
            tree.soften(&mut piece, &look.gradient, moment);
            skeleton.wood.push(piece);
            skeleton.ends.push(tree.ending(shoot, wound, moment));
            // `side` is 0 for the piece's base and 1 for its tip.
            let change = |side: usize, scales| Change { shift: start.ends[side] - end.ends[side], scales };
            // Wood that falls this year is drawn thinning to nothing by the year's end.
            let left = 1.0 - share * f32::from(shoot.fell == year);
            if is_yearly {
                skeleton
                    .changes
                    .push([0, 1].map(|side| change(side, [start.radii[side] / end.radii[side], left])));
            } else if unfolds && !is_whole {
                skeleton.changes.push([Change { shift: Vec3::ZERO, scales: [left; 2] }; 2]);
            }
            // `areas` scales the leaves' area at the year's start and end.
            let areas = tree.leafiness(shoot, wound, year);
            let twig = look.foliage.as_ref().map(|foliage| {
                let outward = (now.ends[1] - tree.seedling.foot).with_y(0.0);
                Twig {
                    outward: outward / (outward.length() + 30.0),
                    ..tree.twig((*index, wound), foliage, areas, lineage, moment)
                }
            });
            let area = twig
                .as_ref()
                .zip(look.foliage.as_ref())
                .map_or(0.0, |(twig, foliage)| twig.area(foliage, length));
            let opening = areas[0].lerp(areas[1], share).sqrt();
            let moments =
                if is_yearly { [(start, areas[0]), (now, areas[1])] } else { [(now, opening * opening); 2] };
            for (state, (stretch, open)) in states.iter_mut().zip(moments) {
                state.stretches.push(stretch);
                state.leaves.push(area * open);
            }
            if let Some((set, twig)) =
                leaf_set.as_mut().zip(twig).filter(|(_, twig)| twig.opening > 0.0 && scope.max_leaves > 0)
            {
                twigs.push(twig);
                set.clusters.push(cluster(&skeleton.wood[slot], slot, lineage.tint));
                set.changes.extend(is_yearly.then(|| [0, 1].map(|side| change(side, areas))));
            }
        }
        // A piece's importance is the length of the longest path from its base to a tip.
        for slot in (1..skeleton.wood.len()).rev() {
            let Piece { importance, parent, .. } = skeleton.wood[slot];
            let bearer = &mut skeleton.wood[parent.unwrap_or(0) as usize];
            bearer.importance = bearer.importance.max(importance + bearer.curve.chord().length());
        }
        if unfolds {
            skeleton.bows = bows::of(&skeleton.wood, &tree.shoots, own_age);
        }
        bones::articulate(&mut skeleton, &tree.shoots, &states, scope.max_bones);
        let Some(mut set) = leaf_set else { return skeleton };
        for cluster in &mut set.clusters {
            cluster.binding =
                cluster.twig.map_or(cluster.binding, |twig| skeleton.wood[twig as usize].binding);
        }
        leaves::grow(&mut set, &twigs, length, tree.seedling.traits.sprays, scope.max_leaves);
        organs::attach(&mut skeleton, set, scope.max_leaves);
        skeleton
    }
}

impl Tree {
    /// The shoot index for each slot of `Skeleton::wood`, and the inverse of that map.
    ///
    /// A skeleton has the shoots that have begun to grow and have not yet fallen. A cut one is gone from the start of
    /// its year, and one that rots only at the end.
    fn members(&self, GrowthMoment { year, share, is_yearly }: GrowthMoment) -> (Vec<u32>, Vec<u32>) {
        let is_whole = share == 1.0 && !is_yearly;
        let is_member = |shoot: &Shoot| {
            (shoot.born < year || share > 0.0) && shoot.fell >= year + u16::from(shoot.is_cut || is_whole)
        };
        let born = &self.shoots[..self.shoots.partition_point(|shoot| shoot.born <= year)];
        let (mut members, mut slots) = (Vec::new(), vec![u32::MAX; born.len()]);
        for (index, _) in (0..).zip(born).filter(|(_, shoot)| is_member(shoot)) {
            slots[index as usize] = members.len() as u32;
            members.push(index);
        }
        (members, slots)
    }

    /// The stretch of shoot `index` at the start of the year and at the moment, from those at the year's two ends.
    fn interpolate(
        &self,
        index: u32,
        mut start: Stretch,
        end: &Stretch,
        moment: GrowthMoment,
    ) -> (Stretch, Stretch) {
        let (shoot, unfolds) = (&self.shoots[index as usize], self.seedling.traits.model.unfolds);
        let mut share = moment.share;
        if shoot.born == moment.year {
            // A side bud swells from nothing.
            start.radii =
                end.radii.map(|radius| if unfolds && shoot.starts_branch { 0.0 } else { 0.5 * radius });
            share =
                if unfolds && index == 0 { smoothstep(RISING[0], RISING[1], share).max(1e-3) } else { share };
        }
        let now = Stretch {
            ends: [0, 1].map(|side| end.ends[side] + (start.ends[side] - end.ends[side]) * (1.0 - share)),
            radii: [0, 1].map(|side| end.radii[side] + (start.radii[side] - end.radii[side]) * (1.0 - share)),
            ..*end
        };
        (start, now)
    }

    /// Whether a shoot is in leaf (1) or not (0), at the start and at the end of `year`.
    fn leafiness(&self, shoot: &Shoot, wound: Option<&Wound>, year: u16) -> [f32; 2] {
        let is_stump =
            wound.is_some_and(|wound| wound.radius > STUMP_CM || !self.seedling.traits.model.unfolds);
        [year, year + 1].map(|age| f32::from(shoot.born < age && age <= shoot.bared() && !is_stump))
    }

    /// The parameters of a shoot's leaves, but for `Twig::outward`. `areas` is its `leafiness`.
    fn twig(
        &self,
        (index, wound): (u32, Option<&Wound>),
        foliage: &Foliage,
        areas: [f32; 2],
        lineage: Lineage,
        moment: GrowthMoment,
    ) -> Twig {
        let (shoot, unfolds) = (&self.shoots[index as usize], self.seedling.traits.model.unfolds);
        let is_unfolding = unfolds && shoot.born == moment.year && !moment.is_yearly;
        let kept = wound.map_or(1.0, |wound| wound.at);
        Twig {
            hash: shoot.hash,
            habit: match (unfolds, foliage.shape.is_needled_twig()) {
                (false, _) => Habit::Scattered,
                (true, false) => Habit::Broadleaf,
                (true, true) => Habit::Conifer,
            },
            amount: shoot.leaves * kept,
            full_length: shoot.chord.length() * kept,
            opening: if moment.is_yearly || is_unfolding {
                areas[0].max(areas[1])
            } else {
                areas[0].lerp(areas[1], moment.share).sqrt()
            },
            unfolding: if is_unfolding { moment.share } else { 1.0 },
            maturity: if unfolds {
                (self.height_in(shoot.born) / MATURE_TREE_CM).min(1.0)
            } else {
                smoothstep(0.0, MATURE_CM, lineage.path_length)
            },
            is_first: index == 0,
            outward: Vec3::ZERO,
        }
    }
}

fn piece(id: u32, shoot: &Shoot, now: &Stretch, parent: Option<u32>, age: f32) -> Piece {
    let chord = (now.ends[1] - now.ends[0]).as_dvec3();
    // Dead wood turns grey after two years, unless it is a thin twig.
    let is_weathered = age > f32::from(shoot.died) + 2.0 && now.radii[0] > 0.8;
    Piece {
        id,
        parent,
        at: now.at,
        base: now.ends[0].as_dvec3(),
        curve: Curve([chord, DVec3::ZERO, DVec3::ZERO]),
        radii: now.radii.map(f64::from),
        flare: 0.0,
        fills: now.radii.map(|radius| {
            if is_weathered {
                Fill::Color(DEAD_WOOD)
            } else {
                Fill::Tone((1.15 * HALF_TONE_CM / (HALF_TONE_CM + radius) - 0.13).clamp(0.0, 1.0))
            }
        }),
        level: shoot.order.into(),
        importance: chord.length(),
        weight: 1.0,
        lod_rank: random_unit(shoot.hash, Purpose::Delay),
        binding: SkinBinding::default(),
        lifespan: Lifespan::ALWAYS,
    }
}

/// The leaf cluster for the piece at index `slot`. `leaves::grow` fills in its leaves and radius.
fn cluster(twig: &Piece, slot: usize, tint: f32) -> Cluster {
    Cluster {
        origin: twig.base,
        chord: twig.curve.chord().as_vec3() + Vec3::Y * 1e-6,
        radius: 0.0,
        items: 0..0,
        twig: Some(slot as u32),
        level: twig.level,
        tint: 0.5 + 1.6 * tint,
        weight: 1.0,
        // A large multiplier decorrelates the leaves' rank from their twig's.
        lod_rank: (twig.lod_rank * 977.0).fract(),
        binding: twig.binding,
        lifespan: Lifespan::ALWAYS,
    }
}
