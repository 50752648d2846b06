//! Where the trees of a forest stand. Each is a function of its number.

use glam::Vec2;

use super::hedges::Fields;
use crate::hash::{self, Purpose};
use crate::plant::growth::recursive::spatial::stature;
use crate::scene::settings::Forest;

/// The latest starts to grow after this share of the growth's time.
const LATEST: f64 = 0.55;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// With how many stand nearer the scene's own tree.
    Tree(u32),
    /// A young tree in a gap, or under the others.
    Sapling,
    Hedge,
    /// Of the far woods.
    Skyline,
}

#[derive(Clone, Copy, Debug)]
pub struct Plant {
    /// Of its foot, in sizes of the scene's own tree.
    pub place: Vec2,
    pub role: Role,
    /// Its stature when growth has ended.
    pub age: f32,
    /// 0 for the scene's own kind of tree, and then each species of the forest.
    pub kind: usize,
    pub seed: u64,
    /// Multiplies its lengths.
    pub size: f32,
    /// The share of its height that is under the ground, so that its leaves come down to there.
    pub sunk: f32,
}

impl Plant {
    /// Radians about the vertical.
    pub fn turn(&self) -> f32 {
        std::f32::consts::TAU * hash::unit(self.seed, Purpose::Roll) as f32
    }

    pub fn stature(&self, progress: f64) -> f32 {
        if progress >= 1.0 || matches!(self.role, Role::Hedge | Role::Skyline) {
            return self.age;
        }
        let delay = LATEST * f64::from(hash::unit(self.seed, Purpose::Delay) as f32);
        self.age * stature((progress - delay) / (1.0 - delay)) as f32
    }
}

/// From 0 to 1, and about evenly spread. It changes over a few units.
fn patchiness(place: Vec2, seed: u64) -> f32 {
    let (cell, within) = (place.floor().as_i64vec2(), place - place.floor());
    let corner = |x: i64, y: i64| {
        hash::unit(hash::child(seed ^ ((cell.x + x) << 32) as u64, (cell.y + y) as u64), Purpose::Presence)
            as f32
    };
    let share = within * within * (3.0 - 2.0 * within);
    let row = |y: i64| corner(0, y) + (corner(1, y) - corner(0, y)) * share.x;
    (0.5 + 1.45 * (row(0) + (row(1) - row(0)) * share.y - 0.5)).clamp(0.0, 1.0)
}

/// Those within `reach` of `middle`, and the radius of as much of the forest as that took in.
///
/// They lie on a sunflower's spiral, each moved a little, so they keep apart and more of them only go further out.
pub fn plants(
    forest: &Forest,
    seed: u64,
    fields: Option<Fields>,
    middle: Vec2,
    reach: f32,
) -> (Vec<Plant>, f32) {
    const GOLDEN_TURN: f64 = 2.399_963_229_728_653;
    let (spacing, variety) = (forest.spacing as f32, forest.variety as f32);
    let total: f64 = forest.species.iter().map(|species| species.share).sum();
    let seed = hash::child(seed, u64::MAX - 1);
    let (mut way, turn) = (glam::DVec2::X, glam::DVec2::from_angle(GOLDEN_TURN));
    let (mut plants, mut count, mut radius) = (Vec::new(), 0, 0.0);
    let saplings =
        forest.undergrowth as f32 * (0.55 / spacing).powi(4).min(1.0) * f32::from(fields.is_none());
    for site in 0.. {
        if count == forest.count || radius > middle.length() + reach + spacing {
            break;
        }
        radius = ((forest.glade as f32).powi(2)
            + spacing * spacing * (site as f32 + 0.5) / std::f32::consts::PI)
            .sqrt();
        way = turn.rotate(way);
        let hash = hash::child(seed, site);
        let random = |purpose| hash::unit(hash, purpose) as f32;
        let place = way.as_vec2() * radius
            + (Vec2::new(random(Purpose::Angle), random(Purpose::Bow)) - 0.5) * 0.5 * spacing;
        let is_gap = patchiness(place / (4.0 * spacing), seed) < forest.clearings as f32;
        count += u32::from(!is_gap);
        if place.distance(middle) > reach {
            continue;
        }
        let mut choice = total * f64::from(random(Purpose::Tint));
        let species = forest.species.iter().position(|species| {
            choice -= species.share;
            choice < 0.0
        });
        let tree = Plant {
            place: fields.map_or(place, |fields| fields.nearest(place)),
            role: Role::Tree(count.saturating_sub(1)),
            kind: species.map_or(0, |index| index + 1),
            age: 1.0 - variety * random(Purpose::Fall).powi(3),
            seed: hash,
            size: species.map_or(1.0, |index| forest.species[index].size as f32)
                * (1.0 + 0.4 * variety * (2.0 * random(Purpose::Length) - 1.0)),
            sunk: 0.0,
        };
        let is_crowding_own = fields.is_some() && tree.place.length() < forest.glade as f32;
        plants.extend((!is_gap && !is_crowding_own).then_some(tree));
        // They come up in drifts, most of all where there is light, and close the forest's edge.
        let is_edge = forest.count - count < (8.0 * (count as f32).sqrt()) as u32 && count > 60;
        let chance = saplings
            * if is_gap || is_edge { 2.0 } else { 1.2 * patchiness(place / (2.5 * spacing), !seed).powi(3) };
        for seed in (0..2).map(|number| hash::child(!hash, number)) {
            let random = |purpose| hash::unit(seed, purpose) as f32;
            plants.extend((random(Purpose::Presence) < chance).then(|| Plant {
                place: place
                    + Vec2::from_angle(std::f32::consts::TAU * random(Purpose::Angle)) * 0.45 * spacing,
                role: Role::Sapling,
                age: 1.0,
                seed,
                size: tree.size * (0.6 + 0.6 * random(Purpose::Length)),
                ..tree
            }));
        }
    }
    (plants, radius)
}
