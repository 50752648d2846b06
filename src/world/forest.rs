//! Where the trees of a forest stand. Nothing is stored: each is a function of its number.

use glam::{Vec2, Vec3};

use super::terrain::Terrain;
use crate::hash::{self, Purpose};
use crate::plant::growth::recursive::spatial::stature;
use crate::scene::settings::Settings;

/// Trees fade out between these distances from the eye, in sizes of the scene's own tree.
pub const HORIZON: (f32, f32) = (20.0, 26.0);
/// The latest starts to grow after this share of the growth's time.
const LATEST: f64 = 0.55;

#[derive(Clone, Copy, Debug)]
pub struct Plant {
    /// Of its foot, in sizes of the scene's own tree.
    pub place: Vec3,
    /// How many stand nearer the scene's own tree.
    pub number: u32,
    pub is_skyline: bool,
    /// Its stature when growth has ended.
    pub age: f32,
    /// 0 for the scene's own kind of tree, and then each species of the forest.
    pub kind: usize,
    pub seed: u64,
    /// Radians about the vertical.
    pub turn: f32,
    /// Multiplies its lengths.
    pub size: f32,
    pub stature: f32,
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

/// Those that stand within the horizon of `eye`, and for which `is_wanted` holds of their place.
///
/// They lie on a sunflower's spiral, each moved a little, so they keep apart and more of them only go further out.
pub fn plants(
    settings: &Settings,
    seed: u64,
    progress: f64,
    terrain: &Terrain,
    eye: Vec2,
    is_wanted: impl Fn(Vec2) -> bool,
) -> Vec<Plant> {
    const GOLDEN_TURN: f64 = 2.399_963_229_728_653;
    let forest = &settings.forest;
    let (spacing, variety) = (forest.spacing as f32, forest.variety as f32);
    let total: f64 = forest.species.iter().map(|species| species.share).sum();
    let seed = hash::child(seed, u64::MAX - 1);
    let (mut way, turn) = (glam::DVec2::X, glam::DVec2::from_angle(GOLDEN_TURN));
    let (mut plants, mut count) = (Vec::new(), 0);
    for site in 0.. {
        let radius = ((forest.glade as f32).powi(2)
            + spacing * spacing * (site as f32 + 0.5) / std::f32::consts::PI)
            .sqrt();
        if count == forest.count || radius > eye.length() + HORIZON.1 + 1.0 {
            break;
        }
        way = turn.rotate(way);
        let hash = hash::child(seed, site);
        let random = |purpose| hash::unit(hash, purpose) as f32;
        let place = way.as_vec2() * radius
            + (Vec2::new(random(Purpose::Angle), random(Purpose::Bow)) - 0.5) * 0.5 * spacing;
        let density = patchiness(place / (4.0 * spacing), seed);
        if density < forest.clearings as f32 {
            continue;
        }
        count += 1;
        if place.distance(eye) > HORIZON.1 + 1.0 || !is_wanted(place) {
            continue;
        }
        let mut choice = total * f64::from(random(Purpose::Tint));
        let species = forest.species.iter().position(|species| {
            choice -= species.share;
            choice < 0.0
        });
        let delay = LATEST * f64::from(random(Purpose::Delay));
        let age = 1.0 - variety * random(Purpose::Fall).powi(3);
        plants.push(Plant {
            place: Vec3::new(place.x, terrain.rise(place), place.y),
            kind: species.map_or(0, |index| index + 1),
            number: count - 1,
            is_skyline: false,
            age,
            seed: hash,
            turn: std::f32::consts::TAU * random(Purpose::Roll),
            size: species.map_or(1.0, |index| forest.species[index].size as f32)
                * (1.0 + 0.4 * variety * (2.0 * random(Purpose::Length) - 1.0)),
            stature: age * stature((progress - delay) / (1.0 - delay)) as f32,
        });
    }
    plants.retain(|plant| plant.stature > 0.0);
    plants
}

/// Hedgerows and copses of the scene's own kind of tree, far enough off to leave it the picture.
pub fn skyline(seed: u64, terrain: &Terrain) -> impl Iterator<Item = Plant> {
    const ROWS: u64 = 70;
    const TREES_IN_ROW: u64 = 14;
    (0..ROWS * TREES_IN_ROW).map(move |index| {
        let (row, own) = (hash::child(!seed, index / TREES_IN_ROW), hash::child(seed, !index));
        let [of_row, random] = [row, own].map(|hash| move |purpose| hash::unit(hash, purpose) as f32);
        let bearing = Vec2::from_angle(
            std::f32::consts::TAU * ((index / TREES_IN_ROW) as f32 + of_row(Purpose::Angle)) / ROWS as f32,
        );
        let along = Vec2::from_angle(2.0 * of_row(Purpose::Roll) - 1.0).rotate(bearing.perp())
            * (2.0 + 4.0 * of_row(Purpose::Bow));
        let place = bearing * (20.0 + 24.0 * of_row(Purpose::Length))
            + along * (random(Purpose::Angle) - 0.5)
            + bearing * random(Purpose::Bow);
        let size = 0.35 + 0.65 * random(Purpose::Length).powi(2);
        // Undergrowth hides their trunks.
        let height = terrain.rise(place) - size * (0.1 + 0.2 * random(Purpose::Fall));
        let turn = std::f32::consts::TAU * random(Purpose::Roll);
        Plant {
            place: Vec3::new(place.x, height, place.y),
            number: u32::MAX,
            is_skyline: true,
            age: 1.0,
            kind: 0,
            seed: own,
            turn,
            size,
            stature: 1.0,
        }
    })
}
