//! Curves the shoots of a sapling, which is seen from so close that their straightness would show. The simulation's shoots
//! stay straight: only pictures have the curves.

use glam::Vec3;

use super::maths::scatter;
use super::tree::Shoot;
use crate::motion::smoothstep;
use crate::plant::skeleton::{Bow, Piece};

/// The tree's ages in years over which the curves die away.
const FADING_YEARS: [f32; 2] = [6.0, 11.0];
/// The radii over which a shoot grows too thick to be curved.
const STIFFENING_CM: [f32; 2] = [0.4, 2.0];
/// In shoot lengths: how far a level shoot dips before its tip turns up, and the random amplitudes of its arc and its
/// S-curve.
const DIP: f32 = 0.07;
const ARC: f32 = 0.04;
const SNAKE: f32 = 0.022;

/// The bow of each piece of a tree of this age. It is empty once the tree has none. A piece's id is its index in `shoots`.
pub fn of(wood: &[Piece], shoots: &[Shoot], age: f32) -> Vec<Bow> {
    let youth = smoothstep(FADING_YEARS[1], FADING_YEARS[0], age);
    let mut bows = Vec::<Bow>::new();
    for piece in wood.iter().filter(|_| youth > 0.0) {
        let (chord, hash) = (piece.curve.chord().as_vec3(), shoots[piece.id as usize].hash);
        let size =
            youth * chord.length() * smoothstep(STIFFENING_CM[1], STIFFENING_CM[0], piece.radii[0] as f32);
        let across = |offset: Vec3| offset.reject_from_normalized(chord.normalize_or(Vec3::Y)) * size;
        bows.push(Bow {
            base: piece.parent.map_or(Vec3::ZERO, |parent| bows[parent as usize].offset(piece.at)),
            arc: across(ARC * scatter(hash.rotate_left(16)) - DIP * Vec3::Y),
            snake: across(SNAKE * scatter(hash.rotate_left(32))),
        });
    }
    bows
}
