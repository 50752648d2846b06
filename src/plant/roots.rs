//! How a trunk spreads into its roots.

use std::f64::consts::TAU;

use super::skeleton::{Piece, Skeleton};

/// Roots reach so many radii up the trunk.
const ROOTS_RADII: f32 = 2.2;

/// Whether a piece is low enough on the trunk to have any.
pub fn reach(skeleton: &Skeleton, piece: &Piece) -> bool {
    piece.level == 0
        && (piece.parent.is_none()
            || (skeleton.is_living && piece.base.y < f64::from(ROOTS_RADII) * piece.radii[0]))
}

/// How far they stand out at a share of the way along such a piece. `roots` is the scene's key of that name.
pub fn swelling(skeleton: &Skeleton, piece: &Piece, roots: f32, share: f32) -> f32 {
    let foot = if skeleton.is_living { piece.base.y as f32 } else { 0.0 };
    let height = foot + share * piece.curve.chord().length() as f32;
    (0.55 * roots).min(1.0) * (1.0 - height / (ROOTS_RADII * piece.radius(0.0) as f32)).max(0.0).powi(3)
}

/// What the radius is multiplied by, so many turns round from the bark's seam. Twin of `roots` in
/// `shaders/volume/tubes.wgsl`.
pub fn buttress(swelling: f64, turns: f64) -> f64 {
    let wave = |count: f64, phase: f64| -(TAU * (turns * count + phase)).cos();
    let ridge = 0.55 + 0.34 * wave(7.0, 0.1) + 0.3 * wave(4.0, 0.4) + 0.12 * wave(1.0, 0.75);
    1.0 + swelling * ridge * ridge.abs()
}
