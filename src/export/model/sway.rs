//! What a vertex tells an engine's own wind shader. It runs on unbroken through every fork, so no limb comes loose.

use std::cell::OnceCell;

use glam::DVec3;
use rstar::{RTree, primitives::GeomWithData};

use crate::plant::skeleton::Skeleton;

/// Each from 0 to 1.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sway {
    /// The way along the wood from the trunk, over the longest that there is.
    pub reach: f32,
    /// The same for all that one bough bears.
    pub phase: f32,
    /// 0 where a leaf is held, and 1 at its point.
    pub flutter: f32,
}

pub struct Sways<'a> {
    skeleton: &'a Skeleton,
    /// For each piece: the way at its base and at its tip, and its phase.
    pieces: Vec<([f32; 2], f32)>,
    longest: f32,
    tips: OnceCell<RTree<GeomWithData<[f64; 3], u32>>>,
}

impl<'a> Sways<'a> {
    pub fn new(skeleton: &'a Skeleton) -> Self {
        let (continuations, mut pieces) = (skeleton.continuations(), Vec::<([f32; 2], f32)>::new());
        for (index, piece) in (0..).zip(&skeleton.wood) {
            let ([base, tip], phase) = piece.parent.map_or(([0.0; 2], 0.0), |parent| pieces[parent as usize]);
            let (start, is_on_trunk) = (base + (tip - base) * piece.at, tip == 0.0);
            let is_trunk = is_on_trunk
                && piece.parent.is_none_or(|parent| continuations[parent as usize] == Some(index));
            let end = if is_trunk { 0.0 } else { start + piece.curve.chord().length() as f32 };
            pieces.push((
                [start, end],
                if is_on_trunk && !is_trunk { (index as f32 * 0.618_034).fract() } else { phase },
            ));
        }
        let longest = pieces.iter().map(|(ways, _)| ways[1]).fold(f32::MIN_POSITIVE, f32::max);
        Self { skeleton, pieces, longest, tips: OnceCell::new() }
    }

    pub fn on(&self, piece: u32, share: f32) -> Sway {
        let ([base, tip], phase) = self.pieces[piece as usize];
        Sway { reach: (base + (tip - base) * share) / self.longest, phase, flutter: 0.0 }
    }

    /// The sway of the nearest tip, for a part that has no twig of its own.
    pub fn near(&self, point: DVec3) -> Sway {
        let tip = |(index, piece)| GeomWithData::new(self.skeleton.point(piece, 1.0).to_array(), index);
        let tips =
            self.tips.get_or_init(|| RTree::bulk_load((0..).zip(&self.skeleton.wood).map(tip).collect()));
        tips.nearest_neighbor(&point.to_array()).map(|tip| self.on(tip.data, 1.0)).unwrap_or_default()
    }
}
