//! Procedural skeletons for the forest floor: beds of ferns, heaps of dead leaves, and fallen wood. Lengths are in
//! centimetres, with y up and the ground at y = 0.
//!
//! A `Purpose` only selects an independent random number, whatever its name.

use std::f32::consts::TAU;

use glam::{DVec3, Quat, Vec3};

use super::lifespan::Lifespan;
use super::organs::set::{Cluster, Leaf, LeafPaint, OrganSet};
use super::rig::SkinBinding;
use super::skeleton::{Detailing, Piece, Skeleton};
use crate::color::{Color, Fill, Gradient};
use crate::hash::{self, Purpose};
use crate::rules::curve::Curve;
use crate::rules::plan::foliage::Foliage;
use crate::scene::settings::{Bark, LeafShape, Leaves};

/// Number of ferns in a bed.
const FERNS: u64 = 11;
/// Radius of a bed of ferns, and half the width of a patch of fallen wood.
pub const BED_CM: f32 = 210.0;
/// Number of leaflet pairs on a frond.
const PAIRS: u8 = 17;
/// Number of steps of bare stalk below a frond's first leaflets.
const STALK_STEPS: u8 = 3;
/// Approximately the golden angle, in radians. It spreads ferns and fronds evenly around a centre.
const GOLDEN_ANGLE: f32 = 2.4;
/// Number of dead leaves in a heap.
const DEAD_LEAVES: u64 = 640;
/// Radius of a heap of dead leaves.
pub const HEAP_CM: f32 = 85.0;
/// Colour gradient of ferns. The first entry is the brown of dead fronds.
const GREENS: [Color; 5] = [
    Color::new(0.4, 0.28, 0.15, 1.0),
    Color::new(0.19, 0.28, 0.11, 1.0),
    Color::new(0.22, 0.33, 0.13, 1.0),
    Color::new(0.27, 0.37, 0.14, 1.0),
    Color::new(0.35, 0.42, 0.17, 1.0),
];
/// Colour gradient of dead leaves.
const WITHERED: [Color; 3] =
    [Color::new(0.17, 0.13, 0.1, 1.0), Color::new(0.31, 0.23, 0.16, 1.0), Color::new(0.47, 0.37, 0.26, 1.0)];
/// Colour gradient of ferns in autumn.
const RUSTS: [Color; 2] = [Color::new(0.45, 0.27, 0.12, 1.0), Color::new(0.66, 0.48, 0.2, 1.0)];
/// Colour gradient of fallen wood.
const ROTTEN: [Color; 2] = [Color::new(0.34, 0.29, 0.24, 1.0), Color::new(0.42, 0.37, 0.31, 1.0)];

/// Returns a function that gives one repeatable uniform number in [0, 1) for each `Purpose`.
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

/// Adds a straight piece of wood and returns its index. `parent` is the parent's index, and the fraction along the
/// parent at which the piece starts.
fn add_piece(skeleton: &mut Skeleton, parent: Option<(u32, f32)>, ends: [Vec3; 2], radii: [f32; 2]) -> u32 {
    let (id, chord) = (skeleton.wood.len() as u32, (ends[1] - ends[0]).as_dvec3());
    let lod_rank = random(id.into())(Purpose::Delay);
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
        lod_rank,
        binding: SkinBinding::default(),
        lifespan: Lifespan::ALWAYS,
    });
    id
}

/// Adds one frond as a cluster of leaflets. The frond rises from `foot` and arches toward the +z axis of `facing`.
fn add_frond(fronds: &mut OrganSet, foot: Vec3, facing: Quat, length: f32, hash: u64) {
    let (rand, first) = (random(hash), fronds.items.len() as u32);
    // In radians: the frond's angle from the vertical at its foot, and how much further it has bent by its tip.
    let (lean, arch) = (0.2 + 0.95 * rand(Purpose::Angle), 0.7 + 1.1 * rand(Purpose::Bow));
    // A frond that starts out leaning far over is dead.
    let tint = if lean > 1.02 { 0.0 } else { 0.25 + 0.55 * rand(Purpose::Tint) };
    let (mut position, step) = (foot, length / f32::from(PAIRS + STALK_STEPS));
    for pair in 0..PAIRS + STALK_STEPS {
        let share = f32::from(pair) / f32::from(PAIRS + STALK_STEPS);
        let frame = facing
            * Quat::from_rotation_x(lean + arch * share * share)
            * Quat::from_rotation_z(0.8 * (rand(Purpose::Fall) - 0.5) * share)
            * Quat::from_rotation_y(2.0 * (rand(Purpose::Swing) - 0.5) * share);
        position = (position + frame * Vec3::Y * step).max(Vec3::new(f32::MIN, 3.0, f32::MIN));
        for side in [-1.0, 1.0].into_iter().filter(|_| pair >= STALK_STEPS) {
            let axis = (frame * Vec3::new(side, 0.15 + 0.5 * share * share, 0.15)).normalize();
            fronds.items.push(Leaf {
                offset: position - foot,
                axis,
                normal: (frame * Vec3::NEG_Z).reject_from(axis).normalize(),
                // Leaflets are longest a third of the way up, and taper to the frond's tip.
                length: length * (0.025 + 0.45 * share.sqrt() * (1.0 - share)),
                at: share,
                hang: 0.0,
                paint: LeafPaint::Tint(tint * (1.0 + 0.24 * share)),
            });
        }
    }
    fronds.clusters.push(cluster(foot, length, first..fronds.items.len() as u32, rand(Purpose::Delay)));
}

/// A round bed of ferns, laid out on a sunflower spiral.
pub fn ferns(seed: u64) -> Skeleton {
    let mut skeleton = Skeleton::new(Gradient::new(&GREENS), Bark::None);
    let Some(mut fronds) = fern_foliage().map(OrganSet::leaves) else { return skeleton };
    for fern in 0..FERNS {
        let rand = random(hash::child(seed, fern));
        let radius = BED_CM * ((fern as f32 + rand(Purpose::Bow)) / FERNS as f32).sqrt();
        let foot =
            Quat::from_rotation_y(GOLDEN_ANGLE * fern as f32 + rand(Purpose::Angle)) * Vec3::Z * radius;
        for number in 0..3 + (8.0 * rand(Purpose::Fall)) as u64 {
            let hash = hash::child(hash::child(seed, fern), number);
            let length = (40.0 + 70.0 * rand(Purpose::Length)) * (0.55 + 0.6 * random(hash)(Purpose::Length));
            add_frond(
                &mut fronds,
                foot,
                Quat::from_rotation_y(GOLDEN_ANGLE * number as f32 + TAU * rand(Purpose::Roll)),
                length,
                hash,
            );
        }
    }
    skeleton.organs.push(fronds);
    skeleton
}

/// The foliage for dead leaves that have fallen from a tree with leaves of this shape and width.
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

/// A heap of last year's leaves, which lie curled on top of one another.
pub fn heap(foliage: Option<Foliage>) -> Skeleton {
    let leaf = |number: u64| {
        let rand = random(hash::child(7, number));
        let facing = Quat::from_rotation_y(TAU * rand(Purpose::Roll))
            * Quat::from_rotation_x(-0.9 * rand(Purpose::Bow).powi(3))
            * Quat::from_rotation_z(1.3 * (rand(Purpose::Swing) - 0.5));
        let position = Quat::from_rotation_y(TAU * rand(Purpose::Angle))
            * Vec3::Z
            * HEAP_CM
            * rand(Purpose::Fall).powf(0.6);
        Leaf {
            offset: position.with_y(0.8 + 2.0 * rand(Purpose::Delay)),
            axis: facing * Vec3::Z,
            normal: facing * Vec3::Y,
            length: 5.0 + 4.5 * rand(Purpose::Length),
            at: 0.0,
            hang: 0.0,
            paint: LeafPaint::Tint(0.999 * rand(Purpose::Tint).powf(1.4)),
        }
    };
    let dead_leaves = |foliage| OrganSet {
        items: (0..DEAD_LEAVES).map(leaf).collect(),
        clusters: vec![cluster(Vec3::ZERO, HEAP_CM, 0..DEAD_LEAVES as u32, 0.5)],
        ..OrganSet::leaves(foliage)
    };
    Skeleton {
        organs: Vec::from_iter(foliage.map(dead_leaves)),
        detailing: Detailing::NATURAL,
        ..Skeleton::new(Gradient::new(&WITHERED), Bark::None)
    }
}

fn cluster(origin: Vec3, radius: f32, items: std::ops::Range<u32>, lod_rank: f32) -> Cluster {
    let (origin, binding, lifespan) = (origin.as_dvec3(), SkinBinding::default(), Lifespan::ALWAYS);
    Cluster {
        origin,
        chord: Vec3::Y,
        radius,
        items,
        twig: None,
        level: 0,
        tint: 0.5,
        weight: 1.0,
        lod_rank,
        binding,
        lifespan,
    }
}

/// Adds a crooked limb that lies along the ground, with the broken stubs of its side branches.
fn add_fallen_limb(skeleton: &mut Skeleton, start: Vec3, radius: f32, hash: u64) {
    const PIECES: u8 = 8;
    let (mut position, mut bearing, mut parent) =
        (start.with_y(0.3 * radius), TAU * random(hash)(Purpose::Roll), None);
    // A thin stick is 55 radii long, and a log relatively shorter. Both taper to half their radius.
    let step = (55.0 * radius).min(200.0 + 20.0 * radius) / f32::from(PIECES);
    for number in 0..PIECES {
        let rand = random(hash::child(hash, number.into()));
        let radii = [number, number + 1].map(|end| radius * (1.0 - 0.5 * f32::from(end) / f32::from(PIECES)));
        // The thinner the limb, the more it zigzags.
        bearing += (rand(Purpose::Angle) - 0.5) * 9.0 / (6.0 + radius);
        let direction = Quat::from_rotation_y(bearing) * Vec3::Z;
        let end = (position + direction * step).with_y(0.2 * step * rand(Purpose::Bow));
        let index = add_piece(skeleton, parent, [position, end], radii);
        if rand(Purpose::LodRank) < 0.5 {
            let aside = Quat::from_axis_angle(direction, 3.0 * rand(Purpose::Swing) - 1.5) * Vec3::Y
                + 0.8 * direction;
            let (middle, length) = (position.midpoint(end), step * (0.3 + rand(Purpose::Length)));
            add_piece(
                skeleton,
                Some((index, 0.5)),
                [middle, middle + aside * length],
                [0.35 * radii[1], 0.18 * radii[1]],
            );
        }
        (position, parent) = (end, Some((index, 1.0)));
    }
}

/// A patch of scattered sticks. With `has_log`, one of them is a fallen trunk.
pub fn fallen_wood(seed: u64, has_log: bool, bark: Bark) -> Skeleton {
    let mut skeleton = Skeleton { is_turtle_path: true, ..Skeleton::new(Gradient::new(&ROTTEN), bark) };
    for number in 0..20 {
        let (hash, rand) = (hash::child(seed, number), random(hash::child(!seed, number)));
        let start = (Vec3::new(rand(Purpose::Angle), 0.5, rand(Purpose::Bow)) - 0.5) * 2.0 * BED_CM;
        let radius = if has_log && number == 0 { 17.0 } else { 0.6 + 3.0 * rand(Purpose::Length).powi(5) };
        add_fallen_limb(&mut skeleton, start, radius, hash);
    }
    skeleton
}
