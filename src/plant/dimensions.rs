//! The measures by which foresters describe a tree, taken from a life-size skeleton.

use glam::{DVec3, Vec3Swizzles};

use super::organs::set::Cluster;
use super::skeleton::{Piece, Skeleton};

/// A trunk is measured at breast height.
const BREAST_HEIGHT_M: f64 = 1.3;
/// The crown's radius is the one that holds this fraction of the twigs' tips.
const SPREAD_QUANTILE: f64 = 0.95;

#[derive(Clone, Copy, Debug, Default)]
pub struct Dimensions {
    /// The height of the highest wood.
    pub height_m: f64,
    /// The diameter of the thickest stem at breast height, or 0 if the tree is lower.
    pub trunk_diameter_m: f64,
    pub spread_m: f64,
    /// The area of one side of all its leaves, in summer.
    pub leaf_area_m2: f64,
}

impl Dimensions {
    pub fn of(skeleton: &Skeleton) -> Self {
        let (Some(trunk), unit_m) = (skeleton.wood.first(), f64::from(skeleton.unit_m)) else {
            return Self::default();
        };
        let tip = |piece: &Piece| -> DVec3 { piece.base + piece.curve.chord() };
        let at_breast_height = |piece: &Piece| {
            let share = (BREAST_HEIGHT_M / unit_m - piece.base.y) / piece.curve.chord().y;
            (0.0..=1.0).contains(&share).then(|| piece.radius(share))
        };
        let mut is_tip = vec![true; skeleton.wood.len()];
        for parent in skeleton.wood.iter().filter_map(|piece| piece.parent) {
            is_tip[parent as usize] = false;
        }
        let tips = skeleton.wood.iter().zip(is_tip).filter(|(_, is_tip)| *is_tip);
        let mut radii: Vec<f64> = tips.map(|(piece, _)| (tip(piece) - trunk.base).xz().length()).collect();
        let rank = (SPREAD_QUANTILE * (radii.len() - 1) as f64).round() as usize;
        let leaf_area = skeleton.leaves().map_or(0.0, |set| {
            let of_cluster = |cluster: &Cluster| {
                f64::from(
                    cluster.weight
                        * set.items_of(cluster).iter().map(|leaf| leaf.length.powi(2)).sum::<f32>(),
                )
            };
            f64::from(set.foliage.area()) * set.clusters.iter().map(of_cluster).sum::<f64>()
        });
        Self {
            height_m: unit_m * skeleton.wood.iter().map(|piece| tip(piece).y).fold(0.0, f64::max),
            trunk_diameter_m: 2.0
                * unit_m
                * skeleton.wood.iter().filter_map(at_breast_height).fold(0.0, f64::max),
            spread_m: 2.0 * unit_m * *radii.select_nth_unstable_by(rank, f64::total_cmp).1,
            leaf_area_m2: unit_m * unit_m * leaf_area,
        }
    }
}
