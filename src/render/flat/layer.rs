//! One figure of a frame, with its own colours and ink.

use std::sync::Arc;

use glam::UVec2;

use super::chaos::jobs::Chaos;
use super::instances::Instances;
use crate::color::Gradient;
use crate::flat::lod::impostor::Splat;
use crate::scene::settings::LeafShape;

/// The side of the squares by which the inked part of a region is tracked.
const PATCH_PX: usize = 16;

/// Under this much ink in a patch, no pixel overflows the bits that it has beside its tone.
const CROWDED_INK: f32 = 1500.0;

#[derive(Debug, Default)]
pub struct Layer {
    pub gradient: Gradient,
    pub instances: Instances,
    /// How many of the leaves lie behind the wood.
    pub back_leaves: usize,
    pub leaf_shape: LeafShape,
    /// Limbs are one translucent body, so their overlaps must not darken.
    pub is_glassy: bool,
    pub ink: InkPlan,
    /// The budget ran out, and something visible is missing.
    pub is_cut_short: bool,
}

/// What a compute pass lays over the layer's quads.
#[derive(Debug, Default)]
pub struct InkPlan {
    pub source: InkSource,
    /// Where it is thickest.
    pub opacity: f32,
    /// They hold all of it: left, bottom, right, top.
    pub rectangles: Vec<[f32; 4]>,
}

#[derive(Debug, Default)]
pub enum InkSource {
    #[default]
    None,
    Impostors {
        splats: Arc<Vec<Splat>>,
        /// All ink takes its colour from the gradient, so a pixel needs only one word.
        is_toned: bool,
    },
    Chaos(Chaos),
}

impl Layer {
    pub fn chaos(&self) -> Option<&Chaos> {
        if let InkSource::Chaos(chaos) = &self.ink.source { Some(chaos) } else { None }
    }

    /// Finds the rectangles that the ink must be composited over.
    /// Returns whether ink is so thick somewhere that it needs a word of its own.
    pub(super) fn find_ink(&mut self, size: UVec2) -> bool {
        let UVec2 { x: columns, y: rows } = size.map(|side| side.div_ceil(PATCH_PX as u32));
        let (columns, rows) = (columns as usize, rows as usize);
        // For each patch, about the most ink that a pixel of it can get.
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
