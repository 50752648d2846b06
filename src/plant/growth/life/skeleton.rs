//! Builds the skeleton of a simulated tree at any age, by linear interpolation between its geometry at the start and at
//! the end of a year. Lengths are in centimetres.
//!
//! A `Grove` is a group of trees that are simulated together, and a `Look` is a tree's colours, leaves and bark. A
//! `Stretch` is one shoot as a tapered segment.

use glam::{DVec3, FloatExt, Vec3};

use super::bones::{self, State};
use super::grove::Grove;
use super::leaves::{self, Twig};
use super::maths::random_unit;
use super::stretches::Stretch;
use super::tree::{Shoot, Tree};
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
use crate::plant::skeleton::{Detailing, Piece, Skeleton};
use crate::rules::curve::Curve;
use crate::rules::plan::site::{LEAF_CM, Look};

/// The fraction at the start of each year in which nothing grows.
const DORMANCY: f64 = 0.02;
/// Wood of this radius is about halfway from the colour of the tips to that of the trunk.
const HALF_TONE_CM: f32 = 5.0;
const DEAD_WOOD: Color = Color::new(0.52, 0.49, 0.45, 1.0);
/// Twigs at this path length from the root, or more, have the leaves of a mature tree.
const MATURE_CM: f32 = 400.0;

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
        let is_whole = share == 1.0 && !is_yearly;
        // The skeleton has the shoots that have begun to grow and have not yet fallen. A cut one is gone from the start
        // of its year, and one that rots only at the end.
        let is_member = |shoot: &Shoot| {
            (shoot.born < year || share > 0.0) && shoot.fell >= year + u16::from(shoot.is_cut || is_whole)
        };
        let born = &tree.shoots[..tree.shoots.partition_point(|shoot| shoot.born <= year)];
        // `members` maps a slot in `Skeleton::wood` to a shoot index, and `slots` is the inverse.
        let (mut members, mut slots) = (Vec::new(), vec![u32::MAX; born.len()]);
        for (index, _) in (0..).zip(born).filter(|(_, shoot)| is_member(shoot)) {
            slots[index as usize] = members.len() as u32;
            members.push(index);
        }
        let at = |age: u16| tree.stretches((&members, &slots), age, year + 1, &self.site.walls);
        let (ends, starts) = rayon::join(|| at(year + 1), || (!is_whole).then(|| at(year)));
        let mut skeleton = Skeleton {
            floor: 0.0,
            detailing: Detailing::NATURAL,
            ..Skeleton::new(look.gradient.clone(), look.bark)
        };
        let mut leaf_set = look.foliage.clone().map(OrganSet::leaves);
        let (mut lineages, mut twigs) = (Vec::<Lineage>::with_capacity(members.len()), Vec::new());
        let length = look.foliage.as_ref().map_or(0.0, |foliage| foliage.size as f32 * LEAF_CM);
        let mut states: Vec<_> =
            (0..=u8::from(is_yearly)).map(|_| State { stretches: Vec::new(), leaves: Vec::new() }).collect();
        for (slot, (index, end)) in members.iter().zip(&ends).enumerate() {
            let (shoot, mut start) =
                (&born[*index as usize], starts.as_ref().map_or(*end, |starts| starts[slot]));
            if shoot.born == year {
                start.radii = end.radii.map(|radius| 0.5 * radius);
            }
            let now = Stretch {
                ends: [0, 1].map(|side| end.ends[side] + (start.ends[side] - end.ends[side]) * (1.0 - share)),
                radii: [0, 1]
                    .map(|side| end.radii[side] + (start.radii[side] - end.radii[side]) * (1.0 - share)),
                ..*end
            };
            let parent = (slot > 0).then(|| slots[shoot.parent as usize]);
            let lineage =
                parent.map_or_else(Lineage::default, |parent| lineages[parent as usize]).after(shoot);
            lineages.push(lineage);
            skeleton.wood.push(piece(*index, shoot, &now, parent, f32::from(year) + share));
            // `side` is 0 for the piece's base and 1 for its tip.
            let change = |side: usize, scales| Change { shift: start.ends[side] - end.ends[side], scales };
            if is_yearly {
                // Wood that falls this year thins to nothing by the year's end.
                let last = f32::from(shoot.fell != year);
                skeleton
                    .changes
                    .push([0, 1].map(|side| change(side, [start.radii[side] / end.radii[side], last])));
            }
            // `areas` scales the leaves' area at the year's start and end, and `opening` scales their length.
            let areas = tree.leafiness(*index, year);
            let opening =
                if is_yearly { areas[0].max(areas[1]) } else { areas[0].lerp(areas[1], share).sqrt() };
            let outward = (now.ends[1] - tree.seedling.foot).with_y(0.0);
            let twig = Twig {
                hash: shoot.hash,
                amount: shoot.leaves,
                maturity: smoothstep(0.0, MATURE_CM, lineage.path_length),
                opening,
                outward: outward / (outward.length() + 30.0),
            };
            let area = look.foliage.as_ref().map_or(0.0, |foliage| twig.area(foliage, length));
            let moments =
                if is_yearly { [(start, areas[0]), (now, areas[1])] } else { [(now, opening * opening); 2] };
            for (state, (stretch, open)) in states.iter_mut().zip(moments) {
                state.stretches.push(stretch);
                state.leaves.push(area * open);
            }
            if let Some(set) = leaf_set.as_mut().filter(|_| opening > 0.0 && scope.max_leaves > 0) {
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
        bones::articulate(&mut skeleton, born, &states, scope.max_bones);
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
    /// Whether a shoot is in leaf (1) or not (0), at the start and at the end of `year`.
    fn leafiness(&self, index: u32, year: u16) -> [f32; 2] {
        let shoot = &self.shoots[index as usize];
        let is_stump = self.wounds.iter().any(|wound| wound.shoot == index && wound.year <= year);
        [year, year + 1].map(|age| {
            f32::from(shoot.born < age && age <= shoot.bared(self.seedling.traits.leaf_years) && !is_stump)
        })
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
