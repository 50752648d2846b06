//! What lies and grows on a forest's floor: beds of ferns, and fallen wood. Lengths are centimetres.

use std::f32::consts::TAU;

use glam::{DVec3, Quat, Vec3};

use super::rig::Grip;
use super::skeleton::{Cluster, Leaf, LeafPaint, Life, Piece, Skeleton};
use crate::color::{Color, Fill, Gradient};
use crate::hash::{self, Purpose};
use crate::rules::curve::Curve;
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::{Bark, LeafShape, Leaves};

/// A bed has so many ferns within this radius, and each frond so many pairs of leaflets.
const FERNS: u64 = 11;
pub const BED_CM: f32 = 210.0;
const PAIRS: u8 = 17;
/// A heap has so many dead leaves within this radius.
const DEAD_LEAVES: u64 = 640;
pub const HEAP_CM: f32 = 85.0;
/// The first is that of dead fronds.
const GREENS: [Color; 5] = [
    Color::new(0.4, 0.28, 0.15, 1.0),
    Color::new(0.19, 0.28, 0.11, 1.0),
    Color::new(0.22, 0.33, 0.13, 1.0),
    Color::new(0.27, 0.37, 0.14, 1.0),
    Color::new(0.35, 0.42, 0.17, 1.0),
];
const WITHERED: [Color; 3] =
    [Color::new(0.17, 0.13, 0.1, 1.0), Color::new(0.31, 0.23, 0.16, 1.0), Color::new(0.47, 0.37, 0.26, 1.0)];
const RUSTS: [Color; 2] = [Color::new(0.45, 0.27, 0.12, 1.0), Color::new(0.66, 0.48, 0.2, 1.0)];
const ROTTEN: [Color; 2] = [Color::new(0.34, 0.29, 0.24, 1.0), Color::new(0.42, 0.37, 0.31, 1.0)];

fn random(hash: u64) -> impl Fn(Purpose) -> f32 {
    move |purpose| hash::unit(hash, purpose) as f32
}

pub fn fern_foliage() -> Option<Foliage> {
    let leaves = Leaves {
        shape: LeafShape::Pinnate,
        color: GREENS.into(),
        autumn: RUSTS.into(),
        width: 0.3,
        gloss: 0.05,
        flutter: Some(0.25),
        ..Leaves::default()
    };
    Foliage::new(&leaves, GREENS[0])
}

/// Adds a straight piece, which starts `at` a share of the way along its parent. Returns its index.
fn add(skeleton: &mut Skeleton, parent: Option<(u32, f32)>, ends: [Vec3; 2], radii: [f32; 2]) -> u32 {
    let (id, chord) = (skeleton.wood.len() as u32, (ends[1] - ends[0]).as_dvec3());
    let lot = random(id.into())(Purpose::Delay);
    skeleton.wood.push(Piece {
        id,
        parent: parent.map(|(index, _)| index),
        at: parent.map_or(0.0, |(_, at)| at),
        base: ends[0].as_dvec3(),
        curve: Curve([chord, DVec3::ZERO, DVec3::ZERO]),
        radii: radii.map(f64::from),
        flare: 0.0,
        fills: radii.map(|radius| Fill::Tone(1.0 / (1.0 + 0.3 * radius))),
        level: 1,
        importance: chord.length(),
        weight: 1.0,
        lot,
        grip: Grip::default(),
        life: Life::ALWAYS,
    });
    id
}

/// It rises from `foot`, and arches over toward +z of `facing`.
fn frond(skeleton: &mut Skeleton, foot: Vec3, facing: Quat, length: f32, hash: u64) {
    let (own, first) = (random(hash), skeleton.leaves.len() as u32);
    let (start, arch) = (0.2 + 0.95 * own(Purpose::Angle), 0.7 + 1.1 * own(Purpose::Bow));
    let tint = if start > 1.02 { 0.0 } else { 0.25 + 0.55 * own(Purpose::Tint) };
    let (mut place, step) = (foot, length / f32::from(PAIRS + 3));
    for pair in 0..PAIRS + 3 {
        let share = f32::from(pair) / f32::from(PAIRS + 3);
        let frame = facing
            * Quat::from_rotation_x(start + arch * share * share)
            * Quat::from_rotation_z(0.8 * (own(Purpose::Fall) - 0.5) * share)
            * Quat::from_rotation_y(2.0 * (own(Purpose::Swing) - 0.5) * share);
        place = (place + frame * Vec3::Y * step).max(Vec3::new(f32::MIN, 3.0, f32::MIN));
        for side in [-1.0, 1.0].into_iter().filter(|_| pair >= 3) {
            let axis = (frame * Vec3::new(side, 0.15 + 0.5 * share * share, 0.15)).normalize();
            skeleton.leaves.push(Leaf {
                offset: place - foot,
                axis,
                normal: (frame * Vec3::NEG_Z).reject_from(axis).normalize(),
                length: length * (0.025 + 0.45 * share.sqrt() * (1.0 - share)),
                at: share,
                hang: 0.0,
                paint: LeafPaint::Tint(tint * (1.0 + 0.24 * share)),
            });
        }
    }
    skeleton.clusters.push(cluster(foot, length, first..skeleton.leaves.len() as u32, own(Purpose::Delay)));
}

pub fn ferns(seed: u64) -> Skeleton {
    let mut skeleton = Skeleton::new(Gradient::new(&GREENS), fern_foliage(), Bark::None);
    for fern in 0..FERNS {
        let own = random(hash::child(seed, fern));
        let radius = BED_CM * ((fern as f32 + own(Purpose::Bow)) / FERNS as f32).sqrt();
        let foot = Quat::from_rotation_y(2.4 * fern as f32 + own(Purpose::Angle)) * Vec3::Z * radius;
        for number in 0..3 + (8.0 * own(Purpose::Fall)) as u64 {
            let hash = hash::child(hash::child(seed, fern), number);
            let length = (40.0 + 70.0 * own(Purpose::Length)) * (0.55 + 0.6 * random(hash)(Purpose::Length));
            frond(
                &mut skeleton,
                foot,
                Quat::from_rotation_y(2.4 * number as f32 + TAU * own(Purpose::Roll)),
                length,
                hash,
            );
        }
    }
    skeleton
}

/// Of a tree with leaves of this shape and width.
pub fn dead_foliage(shape: LeafShape, width: f32) -> Option<Foliage> {
    let leaves = Leaves {
        shape,
        width: width.into(),
        color: WITHERED.into(),
        gloss: 0.03,
        flutter: Some(0.0),
        ..Leaves::default()
    };
    Foliage::new(&leaves, WITHERED[0])
}

/// Last year's leaves, which lie curled and heaped on one another.
pub fn heap(foliage: Option<Foliage>) -> Skeleton {
    let mut skeleton =
        Skeleton { is_living: true, ..Skeleton::new(Gradient::new(&WITHERED), foliage, Bark::None) };
    let leaf = |number: u64| {
        let own = random(hash::child(7, number));
        let facing = Quat::from_rotation_y(TAU * own(Purpose::Roll))
            * Quat::from_rotation_x(-0.9 * own(Purpose::Bow).powi(3))
            * Quat::from_rotation_z(1.3 * (own(Purpose::Swing) - 0.5));
        let place = Quat::from_rotation_y(TAU * own(Purpose::Angle))
            * Vec3::Z
            * HEAP_CM
            * own(Purpose::Fall).powf(0.6);
        Leaf {
            offset: place.with_y(0.8 + 2.0 * own(Purpose::Delay)),
            axis: facing * Vec3::Z,
            normal: facing * Vec3::Y,
            length: 5.0 + 4.5 * own(Purpose::Length),
            at: 0.0,
            hang: 0.0,
            paint: LeafPaint::Tint(0.999 * own(Purpose::Tint).powf(1.4)),
        }
    };
    skeleton.leaves = (0..DEAD_LEAVES).map(leaf).collect();
    skeleton.clusters.push(cluster(Vec3::ZERO, HEAP_CM, 0..DEAD_LEAVES as u32, 0.5));
    skeleton
}

fn cluster(origin: Vec3, radius: f32, leaves: std::ops::Range<u32>, lot: f32) -> Cluster {
    let (origin, grip, life) = (origin.as_dvec3(), Grip::default(), Life::ALWAYS);
    Cluster {
        origin,
        chord: Vec3::Y,
        radius,
        leaves,
        twig: None,
        level: 0,
        tint: 0.5,
        weight: 1.0,
        lot,
        grip,
        life,
    }
}

/// A crooked limb that lies along the ground, with the broken ends of what it bore.
fn limb(skeleton: &mut Skeleton, start: Vec3, radius: f32, hash: u64) {
    const PIECES: u8 = 8;
    let (mut place, mut bearing, mut parent) =
        (start.with_y(0.3 * radius), TAU * random(hash)(Purpose::Roll), None);
    let step = (55.0 * radius).min(200.0 + 20.0 * radius) / f32::from(PIECES);
    for number in 0..PIECES {
        let own = random(hash::child(hash, number.into()));
        let radii = [number, number + 1].map(|end| radius * (1.0 - 0.5 * f32::from(end) / f32::from(PIECES)));
        bearing += (own(Purpose::Angle) - 0.5) * 9.0 / (6.0 + radius);
        let way = Quat::from_rotation_y(bearing) * Vec3::Z;
        let end = (place + way * step).with_y(0.2 * step * own(Purpose::Bow));
        let index = add(skeleton, parent, [place, end], radii);
        if own(Purpose::Presence) < 0.5 {
            let aside = Quat::from_axis_angle(way, 3.0 * own(Purpose::Swing) - 1.5) * Vec3::Y + 0.8 * way;
            let (middle, length) = (place.midpoint(end), step * (0.3 + own(Purpose::Length)));
            add(
                skeleton,
                Some((index, 0.5)),
                [middle, middle + aside * length],
                [0.35 * radii[1], 0.18 * radii[1]],
            );
        }
        (place, parent) = (end, Some((index, 1.0)));
    }
}

/// Sticks, and with `has_log` a fallen stem among them.
pub fn fallen_wood(seed: u64, has_log: bool, bark: Bark) -> Skeleton {
    let mut skeleton = Skeleton { is_stepped: true, ..Skeleton::new(Gradient::new(&ROTTEN), None, bark) };
    for number in 0..20 {
        let (hash, own) = (hash::child(seed, number), random(hash::child(!seed, number)));
        let start = (Vec3::new(own(Purpose::Angle), 0.5, own(Purpose::Bow)) - 0.5) * 2.0 * BED_CM;
        let radius = if has_log && number == 0 { 17.0 } else { 0.6 + 3.0 * own(Purpose::Length).powi(5) };
        limb(&mut skeleton, start, radius, hash);
    }
    skeleton
}
