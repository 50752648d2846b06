//! Well-known symmetric binary trees, marked on the mathematics panel's map of branching angle against scale ratio.

use std::f64::consts::FRAC_1_SQRT_2;

use crate::family::tree::symmetric::Symmetric;

/// (√5 − 1) / 2.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
/// 1 / √3.
const KOCH_RATIO: f64 = 0.577_350_269_189_626;

#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub name: &'static str,
    pub tree: Symmetric,
    /// The `tree.depth` and `tree.thickness` at which this tree looks best.
    pub levels: u32,
    pub thickness: f64,
}

const fn place(name: &'static str, angle_degrees: f64, ratio: f64, levels: u32, thickness: f64) -> Place {
    Place { name, tree: Symmetric { angle_degrees, ratio }, levels, thickness }
}

pub const PLACES: [Place; 7] = [
    place("Golden 60°", 60.0, GOLDEN_RATIO, 10, 0.14),
    place("Golden 108°", 108.0, GOLDEN_RATIO, 10, 0.08),
    place("Golden 120°", 120.0, GOLDEN_RATIO, 10, 0.06),
    place("Golden 144°", 144.0, GOLDEN_RATIO, 11, 0.03),
    place("H tree", 90.0, FRAC_1_SQRT_2, 9, 0.1),
    place("Koch curve", 150.0, KOCH_RATIO, 11, 0.02),
    place("Lévy's curve", 45.0, FRAC_1_SQRT_2, 13, 0.1),
];

impl Place {
    pub fn is_at(&self, tree: Symmetric) -> bool {
        (tree.angle_degrees - self.tree.angle_degrees).abs() < 0.05
            && (tree.ratio - self.tree.ratio).abs() < 5e-4
    }
}
