//! The draw data of one 2D figure in a frame: its instanced quads, its colours and its ink.
//!
//! *Ink* is the coverage (area times opacity) of detail too small to have edges. A compute pass sums it in a buffer,
//! which is then composited over the quads.

use std::sync::Arc;

use glam::UVec2;

use super::chaos::jobs::Chaos;
use super::instances::Instances;
use crate::color::Gradient;
use crate::flat::lod::impostor::Splat;
use crate::scene::settings::LeafShape;

/// Side of the square patches by which the inked part of a region is tracked.
const PATCH_PX: usize = 16;

/// Below this estimate of a patch's ink, no pixel overflows the bits that ink has when it shares a word with its tone.
const CROWDED_INK: f32 = 1500.0;

#[derive(Debug, Default)]
pub struct Layer {
    /// The colours from trunk to tips. A *tone* is a position in this gradient.
    pub gradient: Gradient,
    pub instances: Instances,
    /// How many of the leaves, which are sorted back to front, are drawn behind the wood.
    pub back_leaves: usize,
    pub leaf_shape: LeafShape,
    /// Whether the limbs form one translucent body, whose overlaps must not darken.
    pub is_translucent: bool,
    pub ink: InkPlan,
    /// Whether the budget ran out, so that something visible is missing.
    pub is_cut_short: bool,
}

/// What the compute pass puts in the ink buffer, and where that is composited over the layer's quads.
#[derive(Debug, Default)]
pub struct InkPlan {
    pub source: InkSource,
    /// Opacity of the ink where it is thickest.
    pub opacity: f32,
    /// Rectangles that together hold all the ink: left, bottom, right and top, in pixels.
    pub rectangles: Vec<[f32; 4]>,
}

#[derive(Debug, Default)]
pub enum InkSource {
    #[default]
    None,
    Impostors {
        splats: Arc<Vec<Splat>>,
        /// Whether all ink takes its colour from the gradient, so that a pixel needs only one 32-bit word.
        is_toned: bool,
    },
    Chaos(Chaos),
}

impl Layer {
    pub fn chaos(&self) -> Option<&Chaos> {
        if let InkSource::Chaos(chaos) = &self.ink.source { Some(chaos) } else { None }
    }

    /// Finds the rectangles that the ink must be composited over, as horizontal runs of patches.
    ///
    /// Returns whether the ink is so thick somewhere that it cannot share a word with its tone.
    pub(super) fn find_ink(&mut self, size: UVec2) -> bool {
        let UVec2 { x: columns, y: rows } = size.map(|side| side.div_ceil(PATCH_PX as u32));
        let (columns, rows) = (columns as usize, rows as usize);
        // For each patch, an estimate of the most ink that any of its pixels can get.
        let mut patches = vec![0f32; columns * rows];
        for instance in &self.instances.impostors {
            let span = |center: f32, count: usize| {
                let patch = |px: f32| (px as usize / PATCH_PX).min(count - 1);
                patch(center - instance.reach)..patch(center + instance.reach) + 1
            };
            for row in span(instance.origin[1], rows) {
                patches[row * columns..][span(instance.origin[0], columns)]
                    .iter_mut()
                    .for_each(|patch| *patch += instance.most.max(0.01));
            }
        }
        for (row, patches) in patches.chunks(columns).enumerate() {
            let mut column = 0;
            for run in patches.chunk_by(|a, b| (*a > 0.0) == (*b > 0.0)) {
                let edges = [column, row, column + run.len(), row + 1];
                self.ink
                    .rectangles
                    .extend((run[0] > 0.0).then(|| edges.map(|patch| (patch * PATCH_PX) as f32)));
                column += run.len();
            }
        }
        patches.iter().any(|patch| *patch >= CROWDED_INK)
    }
}
