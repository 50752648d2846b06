//! Buttress roots: the base of a trunk is displaced radially by a sum of cosines around its axis, which fades out with
//! height.

use std::f64::consts::TAU;

use super::skeleton::{Piece, Skeleton};

/// Height up to which the roots widen the trunk, in trunk radii.
const HEIGHT_RADII: f32 = 2.2;
/// Height up to which a veteran's trunk is fluted, in trunk radii, and the amplitude of the flutes at its foot.
const FLUTED_RADII: f32 = 7.0;
const FLUTE_AMPLITUDE: f32 = 0.4;

/// Whether the roots reach `piece`: whether it belongs to the trunk and is low enough to be widened.
pub fn reach(skeleton: &Skeleton, piece: &Piece) -> bool {
    let height_radii = if skeleton.veteran.fluting > 0.0 { FLUTED_RADII } else { HEIGHT_RADII };
    piece.level == 0
        && (piece.parent.is_none()
            || (skeleton.detailing.has_short_pieces
                && piece.base.y < f64::from(height_radii) * piece.radii[0]))
}

/// Amplitude of the root ridges relative to the radius, at the fraction `share` along a piece that the roots [`reach`].
/// `roots` is the value of the scene key of that name.
pub fn swelling(skeleton: &Skeleton, piece: &Piece, roots: f32, share: f32) -> f32 {
    let foot = if skeleton.detailing.has_short_pieces { piece.base.y as f32 } else { 0.0 };
    let height = foot + share * piece.curve.chord().length() as f32;
    let below = |height_radii: f32| (1.0 - height / (height_radii * piece.radius(0.0) as f32)).max(0.0);
    let flutes = FLUTE_AMPLITUDE * skeleton.veteran.fluting * roots.min(1.0) * below(FLUTED_RADII);
    ((0.55 * roots).min(1.0) * below(HEIGHT_RADII).powi(3)).max(flutes)
}

/// The number of the main ridges, each of which runs out into a root.
pub const RIDGES: u8 = 7;

/// The angle of a main ridge from the seam of the bark, where 1 is a full circle.
pub fn ridge_turns(number: u8) -> f64 {
    (f64::from(number) + 0.4) / f64::from(RIDGES)
}

/// Factor on the trunk's radius at an angle of `turns` (1 is a full circle) from the seam of the bark, for an amplitude
/// from [`swelling`]. Must match `buttress` in the vertex shader for tubes of wood.
pub fn buttress(swelling: f64, turns: f64) -> f64 {
    let wave = |count: f64, phase: f64| -(TAU * (turns * count + phase)).cos();
    // Waves of 7, 4 and 1 ridges around the trunk add up to uneven roots. The signed square sharpens them.
    let ridge = 0.55 + 0.34 * wave(RIDGES.into(), 0.1) + 0.3 * wave(4.0, 0.4) + 0.12 * wave(1.0, 0.75);
    1.0 + swelling * ridge * ridge.abs()
}
