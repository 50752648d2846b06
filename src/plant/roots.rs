//! Buttress roots: the base of a trunk is displaced radially by a sum of cosines around its axis, which fades out with
//! height.

use std::f64::consts::TAU;

use super::skeleton::{Piece, Skeleton};

/// Height up to which the roots widen the trunk, in trunk radii.
const HEIGHT_RADII: f32 = 2.2;

/// Whether the roots reach `piece`: whether it belongs to the trunk and is low enough to be widened.
pub fn reach(skeleton: &Skeleton, piece: &Piece) -> bool {
    piece.level == 0
        && (piece.parent.is_none()
            || (skeleton.detailing.has_short_pieces
                && piece.base.y < f64::from(HEIGHT_RADII) * piece.radii[0]))
}

/// Amplitude of the root ridges relative to the radius, at the fraction `share` along a piece that the roots [`reach`].
/// `roots` is the value of the scene key of that name.
pub fn swelling(skeleton: &Skeleton, piece: &Piece, roots: f32, share: f32) -> f32 {
    let foot = if skeleton.detailing.has_short_pieces { piece.base.y as f32 } else { 0.0 };
    let height = foot + share * piece.curve.chord().length() as f32;
    (0.55 * roots).min(1.0) * (1.0 - height / (HEIGHT_RADII * piece.radius(0.0) as f32)).max(0.0).powi(3)
}

/// Factor on the trunk's radius at an angle of `turns` (1 is a full circle) from the seam of the bark, for an amplitude
/// from [`swelling`]. Must match `buttress` in the vertex shader for tubes of wood.
pub fn buttress(swelling: f64, turns: f64) -> f64 {
    let wave = |count: f64, phase: f64| -(TAU * (turns * count + phase)).cos();
    // Waves of 7, 4 and 1 ridges around the trunk add up to uneven roots. The signed square sharpens them.
    let ridge = 0.55 + 0.34 * wave(7.0, 0.1) + 0.3 * wave(4.0, 0.4) + 0.12 * wave(1.0, 0.75);
    1.0 + swelling * ridge * ridge.abs()
}
